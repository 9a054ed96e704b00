//! The planner: which method reads which window.

use std::ops::Range;

use crate::control::threads::locked;
use crate::control::tuning::{METHOD_TRADEOFF, PLANNING_NANOS_PER_STEP, SHORT_BITS, TRIVIAL_NANOS};
use crate::control::{Cost, Method, Plan, limits};
use crate::error::Result;
use crate::main_theorem::too_large;
use crate::methods::{Flow, Offer, READERS, Reach, Reader, Reading, Span, sum};
use crate::number::Number;

/// A window goes to an end if that costs less than this share of a pass, about one probe's worth.
const PROBE_SHARE: f64 = 0.02;

/// Memory beyond which a refusal blames the size of the number, not the memory limit.
const HOPELESS_BYTES: f64 = (1u64 << 40) as f64;

/// Offers for consecutive ranges of the sorted spans.
pub(super) struct Schedule<'a> {
    offers: Vec<Offer<'a>>,
    /// The cost on a fixed number of threads, by which schedules are compared.
    pub(super) scored: Cost,
    pub(super) plan: Plan,
}

impl<'a> Schedule<'a> {
    /// The best schedule within the memory limit, or else the leanest. `afterwards` is the cost of
    /// what is done with the readings.
    pub(super) fn best(n: &'a Number, spans: &'a [Span], afterwards: Cost) -> Result<Self> {
        let options =
            Planner { n, spans, common: n.spent.then(n.held() + afterwards) }.options()?;
        let is_in_reach = n.size.bits() <= limits::SUM_BITS as f64;
        let best =
            n.setting
                .control
                .choose(options.into_iter().flatten(), METHOD_TRADEOFF, |option| option.scored);
        best.filter(|best| is_in_reach || best.scored.bytes <= HOPELESS_BYTES)
            .ok_or_else(|| n.out_of_reach().unwrap_or_else(|| too_large(n.size.bits())))
    }

    pub(super) fn read(self, n: &Number) -> Flow<Vec<Reading>> {
        n.setting.control.admit(self.scored)?;
        n.setting.control.reserve(self.plan.cost, n.held())?;
        let readings: Flow<Vec<_>> = self.offers.into_iter().map(|offer| (offer.read)()).collect();
        Ok(readings?.into_iter().flatten().collect())
    }

    /// Runs only what a shard has a part in.
    pub(super) fn read_sum(self, n: &Number) -> Flow<()> {
        n.setting.control.admit(self.scored)?;
        let mut sums = self.offers.into_iter().filter(|offer| offer.plan.sum.is_some());
        sums.try_for_each(|offer| (offer.read)().map(drop))
    }
}

struct Planner<'a> {
    n: &'a Number<'a>,
    spans: &'a [Span],
    /// What every schedule costs.
    common: Cost,
}

impl<'a> Planner<'a> {
    /// The schedules that are worth comparing. One that a method declines is `None`.
    fn options(&self) -> Result<Vec<Option<Schedule<'a>>>> {
        let (n, all) = (self.n, 0..self.spans.len());
        let is_short = n.size.steps.peak_bits() <= SHORT_BITS;
        // That method reads only stretches.
        let insisted_on = n.setting.method.filter(|&method| method != Method::Every);
        if let Some(saved) = self.saved_range() {
            return Ok(vec![self.around(saved)?]);
        } else if let Some(method) = insisted_on.or(is_short.then_some(Method::Exact)) {
            let method = if method == Method::Paper { Method::Sum } else { method };
            return Ok(vec![self.joined([(&|reader| reader.method == method, all)])?]);
        }
        let nanos = |reach, index: usize| {
            let offer = self.best_offer(&|reader| reader.reach == reach, index..index + 1);
            offer.ok().flatten().map_or(f64::INFINITY, |offer| offer.scored.nanos)
        };
        let split =
            partition(all.clone(), |index| nanos(Reach::Low, index) <= nanos(Reach::High, index));
        let whole = self.joined([(&|reader| reader.reach == Reach::Whole, all.clone())])?;
        let mut options = vec![whole, self.around(split..split)?];
        let planning = TRIVIAL_NANOS + PLANNING_NANOS_PER_STEP * n.circuit.step_count() as f64;
        let is_trivial = |option: &Schedule| {
            option.scored.nanos < n.spent.nanos + planning && n.setting.control.fits(option.scored)
        };
        if !options.iter().flatten().any(is_trivial)
            && let Some(pass) = self.around(all.clone())?
        {
            let is_cheap = |reach, index| nanos(reach, index) < PROBE_SHARE * pass.scored.nanos;
            let low = partition(0..split, |index| is_cheap(Reach::Low, index));
            let high = partition(split..all.end, |index| !is_cheap(Reach::High, index));
            if (1..all.end).contains(&(high - low)) {
                options.push(self.around(low..high)?);
            }
            options.push(Some(pass));
        }
        Ok(options)
    }

    /// The spans from the first to the last that a resumed pass already works on.
    fn saved_range(&self) -> Option<Range<usize>> {
        let (ledger, base) = (locked(self.n.setting.ledger), self.n.setting.base);
        let is_saved = |span: &Span| ledger.find(sum::probe(span, base)).is_some();
        Some(self.spans.iter().position(is_saved)?..self.spans.iter().rposition(is_saved)? + 1)
    }

    /// The sum for the `middle` spans, and the two ends for the others.
    fn around(&self, middle: Range<usize>) -> Result<Option<Schedule<'a>>> {
        self.joined([
            (&|reader| reader.reach == Reach::Low, 0..middle.start),
            (&|reader| reader.reach == Reach::Middle, middle.clone()),
            (&|reader| reader.reach == Reach::High, middle.end..self.spans.len()),
        ])
    }

    fn joined<const PARTS: usize>(
        &self,
        parts: [(Suits, Range<usize>); PARTS],
    ) -> Result<Option<Schedule<'a>>> {
        let (mut offers, mut plan, mut scored) = (Vec::new(), Plan::NOTHING, self.common);
        for (suits, range) in parts.into_iter().filter(|(_, range)| !range.is_empty()) {
            let Some(offer) = self.best_offer(suits, range)? else { return Ok(None) };
            (plan, scored) = (offer.plan.clone().then(plan), scored.then(offer.scored));
            offers.push(offer);
        }
        plan.cost = plan.cost.then(self.common);
        Ok(Some(Schedule { offers, scored, plan }))
    }

    fn best_offer(&self, suits: Suits, range: Range<usize>) -> Result<Option<Offer<'a>>> {
        let readers = READERS.iter().filter(|reader| suits(reader));
        let offers = readers
            .filter_map(|reader| (reader.offer)(self.n, &self.spans[range.clone()]).transpose());
        Ok(self.n.setting.control.choose(
            offers.collect::<Result<Vec<_>>>()?,
            METHOD_TRADEOFF,
            |offer| offer.scored,
        ))
    }
}

/// Which methods may take a part.
type Suits<'a> = &'a dyn Fn(&Reader) -> bool;

/// The first index of `range` that fails a test which holds for some first part of it.
fn partition(range: Range<usize>, holds: impl Fn(usize) -> bool) -> usize {
    range.start + range.collect::<Vec<_>>().partition_point(|&index| holds(index))
}
