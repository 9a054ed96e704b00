//! The planner: which method reads which window.

use std::ops::Range;

use num_bigint::{BigUint, Sign};

use super::reading::{Reading, extraction_cost};
use super::solver::Solver;
use super::window::Span;
use crate::big;
use crate::circuit::evaluation_cost;
use crate::control::threads::locked;
use crate::control::tuning::{METHOD_TRADEOFF, PLANNING_NANOS_PER_STEP, SHORT_BITS, TRIVIAL_NANOS};
use crate::control::{Cost, Method, Plan, limits};
use crate::error::Result;
use crate::main_theorem::too_large;

/// A window goes to an end if that costs less than this share of a pass, about one probe's worth.
const PROBE_SHARE: f64 = 0.02;

/// Memory beyond which a refusal blames the size of the number, not the memory limit.
const HOPELESS_BYTES: f64 = (1u64 << 40) as f64;

/// Methods for consecutive ranges of the sorted spans.
pub(super) struct Assignment {
    parts: Vec<(Method, Range<usize>)>,
    /// The cost on a fixed number of threads, by which assignments are compared.
    pub(super) scored: Cost,
    pub(super) plan: Plan,
}

impl Solver<'_> {
    /// Readings for all the sorted `spans`, each by the method that the planner picks.
    pub(super) fn read(&mut self, spans: &[Span], sign: Sign) -> Result<Vec<Reading>> {
        let mut readings = Vec::new();
        let Assignment { parts, scored, .. } = self.assign(spans)?;
        self.setting.control.admit(scored)?;
        for (method, range) in parts {
            match method {
                Method::Sum | Method::Paper => readings.extend(self.read_middle(spans, range)?),
                Method::LowEnd => readings.extend(self.read_low_end(spans, range, sign)?),
                Method::HighEnd => readings.push(self.read_high_end(spans, range)?),
                Method::Exact => {
                    let (low, below) = (BigUint::ZERO, Some(Sign::NoSign));
                    readings.push(Reading { spans: range, low, nearest: self.exact()?, below });
                }
            }
        }
        Ok(readings)
    }

    /// The best assignment within the memory limit, or else the leanest.
    pub(super) fn assign(&self, spans: &[Span]) -> Result<Assignment> {
        let (control, all) = (self.setting.control, 0..spans.len());
        let ends = |low: usize, high: usize| {
            [(Method::LowEnd, 0..low), (Method::HighEnd, high..spans.len())]
        };
        let with_sum = |middle: Range<usize>| {
            let [low, high] = ends(middle.start, middle.end);
            // The sum comes first, so that a shard stops before the ends.
            self.priced(spans, [(Method::Sum, middle), low, high])
        };
        let is_short = self.size.steps.peak_bits() <= SHORT_BITS;
        let best = if let Some(saved) = self.saved_range(spans) {
            with_sum(saved)?
        } else if let Some(method) = self.setting.method.or(is_short.then_some(Method::Exact)) {
            self.priced(spans, [(method, all)])?
        } else {
            let end_nanos =
                |method, index: usize| self.end_cost(method, &spans[index..=index]).nanos;
            let split = partition(all.clone(), |index| {
                end_nanos(Method::LowEnd, index) <= end_nanos(Method::HighEnd, index)
            });
            let mut options = vec![
                self.priced(spans, [(Method::Exact, all.clone())])?,
                self.priced(spans, ends(split, split))?,
            ];
            let planning =
                TRIVIAL_NANOS + PLANNING_NANOS_PER_STEP * self.circuit.step_count() as f64;
            let is_trivial = |option: &Assignment| {
                option.scored.nanos < self.spent.nanos + planning && control.fits(option.scored)
            };
            if !spans.is_empty()
                && !options.iter().any(is_trivial)
                && self.size.bits() <= limits::SUM_BITS as f64
            {
                let whole = with_sum(all)?;
                let is_cheap =
                    |method, index| end_nanos(method, index) < PROBE_SHARE * whole.scored.nanos;
                let low = partition(0..split, |index| is_cheap(Method::LowEnd, index));
                let high = partition(split..spans.len(), |index| !is_cheap(Method::HighEnd, index));
                if (1..spans.len()).contains(&(high - low)) {
                    options.push(with_sum(low..high)?);
                }
                options.push(whole);
            }
            control
                .choose(options, METHOD_TRADEOFF, |option| option.scored)
                .ok_or_else(|| too_large(self.size.bits()))?
        };
        if best.scored.bytes > HOPELESS_BYTES && self.size.bits() > limits::SUM_BITS as f64 {
            return Err(too_large(self.size.bits()));
        }
        Ok(best)
    }

    /// The spans from the first to the last that a resumed pass already works on.
    fn saved_range(&self, spans: &[Span]) -> Option<Range<usize>> {
        let ledger = locked(self.setting.ledger);
        let is_saved = |span: &Span| ledger.find(self.probe(span)).is_some();
        Some(spans.iter().position(is_saved)?..spans.iter().rposition(is_saved)? + 1)
    }

    fn priced(
        &self,
        spans: &[Span],
        parts: impl IntoIterator<Item = (Method, Range<usize>)>,
    ) -> Result<Assignment> {
        let parts: Vec<_> = parts.into_iter().filter(|(_, range)| !range.is_empty()).collect();
        let (base, held) = (self.setting.base, self.held());
        let printing = spans
            .iter()
            .map(|span| big::to_digits_cost(span.count as f64 * base.bits(), base.value));
        let mut scored = self.spent.then(
            held + Cost::memory(self.digits_bytes) + printing.fold(Cost::default(), Cost::then),
        );
        let mut plan = Plan { method: Method::Exact, sum: None, threads: 1, cost: Cost::default() };
        let common = scored;
        for (method, range) in &parts {
            let (part, cost) = match method {
                Method::Sum | Method::Paper => self.pass_plan(
                    spans[range.clone()].iter().map(|span| self.probe(span)).collect(),
                )?,
                _ => {
                    let cost = held + self.end_cost(*method, &spans[range.clone()]);
                    (Plan { method: *method, sum: None, threads: 1, cost }, cost)
                }
            };
            (plan, scored) = (part.then(plan), scored.then(cost));
        }
        plan.cost = plan.cost.then(common);
        Ok(Assignment { parts, scored, plan })
    }

    /// The cost of reading sorted spans by a method other than the sum.
    fn end_cost(&self, method: Method, spans: &[Span]) -> Cost {
        match method {
            Method::LowEnd => self.low_end_cost(spans),
            Method::HighEnd => self.high_end_cost(spans),
            _ if self.size.steps.peak_bits() > limits::SUM_BITS as f64 => Cost::INFINITE,
            _ => {
                let evaluation = evaluation_cost(
                    self.circuit.operations(&self.size.steps),
                    f64::MAX,
                    0.125,
                    big::mul_cost,
                );
                let digits =
                    extraction_cost(self.size.bits(), &BigUint::ZERO, spans, self.setting.base);
                // A value that outgrows its vector by one word is given twice the room.
                evaluation.then(digits) + Cost::memory(self.size.steps.peak_bits() / 16.0)
            }
        }
    }
}

/// The first index of `range` that fails a test which holds for some first part of it.
fn partition(range: Range<usize>, holds: impl Fn(usize) -> bool) -> usize {
    range.start + range.collect::<Vec<_>>().partition_point(|&index| holds(index))
}
