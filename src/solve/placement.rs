//! The windows that are read together as numbers, and then turned into digits.

use num_bigint::{BigUint, Sign};

use super::runs::Runs;
use super::schedule::Schedule;
use crate::big::{self, Digits};
use crate::control::Cost;
use crate::error::{Error, Result};
use crate::methods::{Flow, Span, extract};
use crate::number::Number;

pub(super) struct Placement {
    /// Each of these windows, by its place among all, with its count.
    windows: Vec<(usize, u64)>,
    /// Their parts that are not surely above the number, sorted.
    parts: Vec<Span>,
    /// For each part, its place in `windows`.
    places: Vec<usize>,
}

impl Placement {
    /// The placement of those `spans` whose places pass the test.
    pub(super) fn new(n: &Number, spans: &[Span], is_included: impl Fn(usize) -> bool) -> Self {
        let included = || spans.iter().enumerate().filter(|&(window, _)| is_included(window));
        let parts = included()
            .zip(0..)
            .filter_map(|((_, span), place)| Some((span.below(&n.size.max_length)?, place)));
        let mut parts: Vec<_> = parts.collect();
        parts.sort_unstable();
        let (parts, places) = parts.into_iter().unzip();
        Self {
            windows: included().map(|(window, span)| (window, span.count)).collect(),
            parts,
            places,
        }
    }

    pub(super) fn includes(&self, window: usize) -> bool {
        self.windows.binary_search_by_key(&window, |&(own, _)| own).is_ok()
    }

    pub(super) fn schedule<'a>(&'a self, n: &'a Number) -> Result<Schedule<'a>> {
        let base = n.setting.base;
        let printing = self
            .parts
            .iter()
            .map(|part| big::to_digits_cost(part.count as f64 * base.bits(), base.value));
        let stored = self.windows.iter().map(|&(_, count)| Digits::storage(base.value, count));
        let printing =
            stored.fold(printing.fold(Cost::default(), Cost::then), |total, digits| total + digits);
        n.holding(self.values_memory(n), || Schedule::best(n, &self.parts, printing))
    }

    /// The digits of each window, with its place among all.
    pub(super) fn read(
        &self,
        n: &Number,
        schedule: Schedule,
        (runs, sign): (&mut Runs, Sign),
    ) -> Flow<Vec<(usize, Digits)>> {
        let (base, cancel) = (n.setting.base, &n.setting.control.cancel);
        let readings = n.holding(self.values_memory(n), || {
            let mut readings = schedule.read(n)?;
            runs.settle(n, &mut readings).map(|()| readings)
        })?;
        let (mut values, mut parts) =
            (vec![BigUint::ZERO; self.windows.len()], self.parts.iter().zip(&self.places));
        for reading in readings {
            reading.below.ok_or(Error::check("a long run was left open"))?;
            let (span_count, quotient) = (reading.span_count, reading.into_quotient(sign));
            for (part, &place) in parts.by_ref().take(span_count) {
                cancel.poll()?;
                values[place] = extract(&quotient, part, base);
            }
        }
        let digits = values.into_iter().zip(&self.windows).map(|(value, &(window, count))| {
            Ok((window, Digits::new(value, base.value, count, cancel)?))
        });
        digits.collect()
    }

    /// The digits of the first window as a number. A run that is left open moves only the last.
    pub(super) fn read_roughly(&self, n: &Number, sign: Sign) -> Flow<BigUint> {
        let schedule = self.schedule(n)?;
        let reading = n.holding(self.values_memory(n), || schedule.read(n))?.pop();
        Ok(reading
            .map(|reading| extract(&reading.into_quotient(sign), &self.parts[0], n.setting.base))
            .unwrap_or_default())
    }

    /// Runs only what a shard has a part in.
    pub(super) fn read_sum(&self, n: &Number) -> Flow<()> {
        let schedule = self.schedule(n)?;
        n.holding(self.values_memory(n), || schedule.read_sum(n))
    }

    /// The memory of the parts as numbers.
    fn values_memory(&self, n: &Number) -> Cost {
        Cost::bits(
            self.parts.iter().map(|part| part.count as f64).sum::<f64>() * n.setting.base.bits(),
        )
    }
}
