//! The planner: which method reads which window. Each method makes an offer (a cost, and a function that
//! reads) for a range of spans, and the planner compares combinations of offers.

use std::ops::Range;

use crate::control::threads::locked;
use crate::control::tuning::{
    METHOD_TRADEOFF, PLANNING_NANOS_PER_STEP, SERIES_BITS, SERIES_STEPS, SHORT_BITS,
    SUM_PLANNING_NANOS,
};
use crate::control::{Cost, Method, Plan, limits};
use crate::error::Result;
use crate::main_theorem::too_large;
use crate::methods::{Offer, Reach, Reading, SPAN_METHODS, Span, SpanMethod};
use crate::number::{Number, StageResult};
use crate::primitive::indices::partition;

/// A window is read from an end of the number if that costs less than this share of a pass of the
/// sum. That is about what one more window adds to a pass.
const PROBE_SHARE: f64 = 0.02;

/// Memory beyond which a refusal blames the size of the number, not the memory limit.
const HOPELESS_BYTES: f64 = (1u64 << 40) as f64;

/// One way to read all the spans: an offer for each consecutive range of them, in sorted order.
pub(super) struct MethodSchedule<'a> {
    offers: Vec<Offer<'a>>,
    /// The cost on a fixed number of threads, by which schedules are compared.
    pub(super) ranking_cost: Cost,
    pub(super) plan: Plan,
}

impl<'a> MethodSchedule<'a> {
    /// The best schedule within the memory limit, or else the one that needs least memory.
    /// `afterwards` is the cost of what is done with the readings.
    pub(super) fn best(n: &'a Number, spans: &'a [Span], afterwards: Cost) -> Result<Self> {
        let options = SchedulePlanner {
            n,
            spans,
            common: n.account.spent().then(n.account.held() + afterwards),
        }
        .options()?;
        let is_in_reach = n.bounds.bits() <= limits::SUM_BITS as f64;
        let best =
            n.setting.control.choose(options.into_iter().flatten(), METHOD_TRADEOFF, |option| {
                option.ranking_cost
            });
        // The size that an error names. If n itself is small enough for the sum, the obstacle must be an
        // intermediate value.
        let bits = if is_in_reach { n.step_sizes().peak_bits() } else { n.bounds.bits() };
        best.filter(|best| is_in_reach || best.ranking_cost.bytes <= HOPELESS_BYTES)
            .ok_or_else(|| n.out_of_reach().unwrap_or_else(|| too_large(bits)))
    }

    /// Checks the limits, runs each offer, and returns the readings in the order of the spans.
    pub(super) fn read(self, n: &Number) -> StageResult<Vec<Reading>> {
        n.setting.control.admit(self.ranking_cost)?;
        n.setting.control.reserve(self.plan.cost, n.account.held())?;
        let mut readings = Vec::new();
        for offer in self.offers {
            readings.append(&mut (offer.read)()?);
        }
        Ok(readings)
    }

    /// Runs only the passes of the sum, which are all that a shard takes part in.
    pub(super) fn read_sum(self, n: &Number) -> StageResult<()> {
        n.setting.control.admit(self.ranking_cost)?;
        for offer in self.offers {
            if offer.plan.sum.is_some() {
                (offer.read)()?;
            }
        }
        Ok(())
    }
}

/// Builds the candidate schedules for some sorted spans of n.
struct SchedulePlanner<'a> {
    n: &'a Number<'a>,
    spans: &'a [Span],
    /// What every schedule costs.
    common: Cost,
}

impl<'a> SchedulePlanner<'a> {
    /// The schedules that are worth comparing. An entry is `None` if no suitable method made an offer.
    #[inline(never)]
    fn options(&self) -> Result<Vec<Option<MethodSchedule<'a>>>> {
        let (n, all) = (self.n, 0..self.spans.len());
        let is_short = n.step_sizes().peak_bits() <= SHORT_BITS;
        // `Every` gives only packed digits, so insisting on it changes nothing here.
        let insisted_on = n.setting.method.filter(|&method| method != Method::Every);
        if let Some(saved) = self.saved_range() {
            return Ok(vec![self.with_sum_for(saved)?]);
        } else if let Some(method) = insisted_on.or(is_short.then_some(Method::Exact)) {
            let method = if method == Method::Paper { Method::Sum } else { method };
            return Ok(vec![self.all_by(MethodFilter::Named(method))?]);
        } else if n.pattern.is_some() {
            let by = |reach| self.all_by(MethodFilter::Reaching(reach));
            return Ok(vec![by(Reach::Pattern)?, by(Reach::Whole)?]);
        }
        if is_wide_in_series(n, self.spans)
            && let Some(whole) = self.all_by(MethodFilter::Reaching(Reach::Whole))?
            && n.setting.control.fits(whole.ranking_cost)
        {
            return Ok(vec![Some(whole)]);
        }
        let nanos = |reach, index: usize| {
            let offer = self.best_offer(MethodFilter::Reaching(reach), index..index + 1);
            offer.ok().flatten().map_or(f64::INFINITY, |offer| offer.ranking_cost.nanos)
        };
        // The spans before `split` are cheaper from the low end, and the rest from the high end.
        let split =
            partition(all.clone(), &|index| nanos(Reach::Low, index) <= nanos(Reach::High, index));
        let without_sum = || -> Result<_> {
            let whole = self.all_by(MethodFilter::Reaching(Reach::Whole))?;
            Ok(vec![whole, self.with_sum_for(split..split)?])
        };
        let (mut options, held) = (without_sum()?, n.account.held());
        // Planning the sum takes time, so it is skipped if another option is quicker than that.
        let planning =
            SUM_PLANNING_NANOS + PLANNING_NANOS_PER_STEP * n.circuit().step_count() as f64;
        let is_trivial = |option: &MethodSchedule| {
            option.ranking_cost.nanos < n.account.spent().nanos + planning
                && n.setting.control.fits(option.ranking_cost)
        };
        if !options.iter().any(|option| option.as_ref().is_some_and(is_trivial))
            && let Some(pass) = self.with_sum_for(all.clone())?
        {
            // The factors that were listed to plan the sum stay in memory, whichever method runs.
            if n.account.held() != held {
                options = without_sum()?;
            }
            let is_cheap =
                |reach, index| nanos(reach, index) < PROBE_SHARE * pass.ranking_cost.nanos;
            let low = partition(0..split, &|index| is_cheap(Reach::Low, index));
            let high = partition(split..all.end, &|index| !is_cheap(Reach::High, index));
            if (1..all.end).contains(&(high - low)) {
                options.push(self.with_sum_for(low..high)?);
            }
            options.push(Some(pass));
        }
        Ok(options)
    }

    /// The range of indices from the first to the last span that a saved pass of the sum already works
    /// on, or `None` if there is no such span.
    fn saved_range(&self) -> Option<Range<usize>> {
        let (ledger, base) = (locked(self.n.setting.ledger), self.n.setting.base);
        let mut saved: Option<Range<usize>> = None;
        for (index, span) in self.spans.iter().enumerate() {
            if ledger.find(span.probe(base)).is_some() {
                saved = Some(saved.map_or(index, |saved| saved.start)..index + 1);
            }
        }
        saved
    }

    /// The schedule that reads the `middle` spans by the sum, those below them from the low end, and
    /// those above them from the high end.
    fn with_sum_for(&self, middle: Range<usize>) -> Result<Option<MethodSchedule<'a>>> {
        let by = |reach, range| SpanRange { methods: MethodFilter::Reaching(reach), range };
        self.joined(&[
            by(Reach::Low, 0..middle.start),
            by(Reach::Middle, middle.clone()),
            by(Reach::High, middle.end..self.spans.len()),
        ])
    }

    /// The schedule that reads all the spans by the best of `methods`.
    fn all_by(&self, methods: MethodFilter) -> Result<Option<MethodSchedule<'a>>> {
        self.joined(&[SpanRange { methods, range: 0..self.spans.len() }])
    }

    /// The schedule that reads each range of spans by the best method that its filter allows.
    fn joined(&self, parts: &[SpanRange]) -> Result<Option<MethodSchedule<'a>>> {
        let (mut offers, mut plan, mut ranking_cost) = (Vec::new(), Plan::NOTHING, self.common);
        for SpanRange { methods, range } in parts.iter().filter(|part| !part.range.is_empty()) {
            let Some(offer) = self.best_offer(*methods, range.clone())? else { return Ok(None) };
            plan = offer.plan.clone().then(plan);
            ranking_cost = ranking_cost.then(offer.ranking_cost);
            offers.push(offer);
        }
        plan.cost = plan.cost.then(self.common);
        Ok(Some(MethodSchedule { offers, ranking_cost, plan }))
    }

    /// The best offer for this range of spans among `methods`, or `None` if they all decline.
    fn best_offer(&self, methods: MethodFilter, range: Range<usize>) -> Result<Option<Offer<'a>>> {
        let mut offers = Vec::new();
        for entry in SPAN_METHODS {
            if methods.allows(entry)
                && let Some(offer) = (entry.offer)(self.n, &self.spans[range.clone()])?
            {
                offers.push(offer);
            }
        }
        Ok(self.n.setting.control.choose(offers, METHOD_TRADEOFF, |offer| offer.ranking_cost))
    }
}

/// Whether n has many steps, all with short values, and the spans total at least half the length of the
/// longest value. Building n is then quicker than estimating the other methods.
pub(super) fn is_wide_in_series(n: &Number, spans: &[Span]) -> bool {
    let digits: f64 = spans.iter().map(|span| span.count as f64).sum();
    n.circuit().step_count() >= SERIES_STEPS
        && n.step_sizes().peak_bits() <= SERIES_BITS.min(2.0 * digits * n.setting.base.bits())
}

/// Says which methods may read a range of spans.
#[derive(Clone, Copy)]
enum MethodFilter {
    Named(Method),
    Reaching(Reach),
}

impl MethodFilter {
    fn allows(self, entry: &SpanMethod) -> bool {
        match self {
            Self::Named(method) => entry.method == method,
            Self::Reaching(reach) => entry.reach == reach,
        }
    }
}

/// Consecutive spans, by their indices, and the methods that may read them.
struct SpanRange {
    methods: MethodFilter,
    range: Range<usize>,
}
