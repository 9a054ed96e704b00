//! The windows that are read together as numbers, and then turned into digits.

use num_bigint::{BigUint, Sign};

use super::schedule::MethodSchedule;
use super::signs::Signs;
use crate::big::{self, Digits};
use crate::control::Cost;
use crate::error::{Error, Result};
use crate::methods::{Reading, Span, extract};
use crate::number::{Number, StageResult};
use crate::primitive::indices;

/// The digits of the window that has this index in the query.
pub(super) struct WindowDigits {
    pub(super) window: usize,
    pub(super) digits: Digits,
}

/// A window that a placement includes.
struct ChosenWindow {
    /// Its index in the query.
    window: usize,
    /// Its number of digits.
    count: u64,
}

/// A choice of windows to read together, and where they lie in n.
pub(super) struct Placement {
    windows: Vec<ChosenWindow>,
    /// The spans of those windows, sorted, and without any digits that are known to lie above the
    /// number.
    parts: Vec<Span>,
    /// For each part, the index of its window in `windows`.
    places: Vec<usize>,
}

impl Placement {
    /// The placement of those `spans` whose indices pass the test.
    pub(super) fn new(n: &Number, spans: &[Span], is_included: &dyn Fn(usize) -> bool) -> Self {
        let mut windows = Vec::new();
        for (window, span) in spans.iter().enumerate() {
            if is_included(window) {
                windows.push(ChosenWindow { window, count: span.count });
            }
        }
        let span_at = |place: usize| &spans[windows[place].window];
        let order = indices::sorted(windows.len(), &|a, b| span_at(a).cmp(span_at(b)));
        let (mut parts, mut places) =
            (Vec::with_capacity(order.len()), Vec::with_capacity(order.len()));
        for &place in &order {
            // Cutting off the digits above the number keeps the spans in order.
            if let Some(part) = span_at(place).below(&n.bounds.max_length) {
                parts.push(part);
                places.push(place);
            }
        }
        Self { windows, parts, places }
    }

    pub(super) fn includes(&self, window: usize) -> bool {
        self.windows.binary_search_by_key(&window, |chosen| chosen.window).is_ok()
    }

    /// Chooses the methods that read the windows. The cost includes turning the values into digits.
    pub(super) fn schedule<'a>(&'a self, n: &'a Number) -> Result<MethodSchedule<'a>> {
        let base = n.setting.base;
        let mut printing = Cost::default();
        for part in &self.parts {
            printing =
                printing.then(big::to_digits_cost(part.count as f64 * base.bits(), base.value));
        }
        for chosen in &self.windows {
            printing = printing + Digits::storage(base.value, chosen.count);
        }
        n.account.holding(self.values_memory(n), || MethodSchedule::best(n, &self.parts, printing))
    }

    /// The digits of each window, in the order of the query.
    pub(super) fn read(
        &self,
        n: &Number,
        schedule: MethodSchedule,
        signs: &mut Signs,
    ) -> StageResult<Vec<WindowDigits>> {
        self.digits_of(n, self.readings(n, schedule, signs, None)?, signs)
    }

    /// As [`read`](Self::read), but returns an empty list if a long run of 0s or 9s under a window
    /// leaves its digits in doubt, and attempts of at most `max_nanos` do not resolve that.
    pub(super) fn read_quickly(
        &self,
        n: &Number,
        schedule: MethodSchedule,
        signs: &mut Signs,
        max_nanos: f64,
    ) -> StageResult<Vec<WindowDigits>> {
        let readings = self.readings(n, schedule, signs, Some(max_nanos))?;
        if readings.iter().any(|reading| reading.below.is_none()) {
            return Ok(Vec::new());
        }
        self.digits_of(n, readings, signs)
    }

    /// Runs the schedule, and then finds the sign of the remainder under each reading that lacks it.
    fn readings(
        &self,
        n: &Number,
        schedule: MethodSchedule,
        signs: &mut Signs,
        max_nanos: Option<f64>,
    ) -> StageResult<Vec<Reading>> {
        n.account.holding(self.values_memory(n), || {
            let mut readings = schedule.read(n)?;
            signs.resolve_runs(n, &mut readings, max_nanos).map(|()| readings)
        })
    }

    /// Cuts the digits of each window out of the readings, and returns them in the order of the query.
    fn digits_of(
        &self,
        n: &Number,
        readings: Vec<Reading>,
        signs: &Signs,
    ) -> StageResult<Vec<WindowDigits>> {
        let (base, cancel) = (n.setting.base, &n.setting.control.cancel);
        let mut values = vec![BigUint::ZERO; self.windows.len()];
        let mut start = 0;
        for reading in readings {
            reading.below.ok_or(Error::check("the sign under a long run was not found"))?;
            let end = start + reading.span_count;
            let quotient = reading.into_quotient(signs.of_n);
            for part in start..end {
                cancel.poll()?;
                values[self.places[part]] = extract(&quotient, &self.parts[part], base);
            }
            start = end;
        }
        let mut read = Vec::with_capacity(values.len());
        for (place, &ChosenWindow { window, count }) in self.windows.iter().enumerate() {
            let value = std::mem::take(&mut values[place]);
            read.push(WindowDigits {
                window,
                digits: Digits::new(value, base.value, count, cancel)?,
            });
        }
        Ok(read)
    }

    /// The digits of the first window as a number. A long run below it is not searched, so the
    /// number can be one too high.
    pub(super) fn read_roughly(&self, n: &Number, sign: Sign) -> StageResult<BigUint> {
        let schedule = self.schedule(n)?;
        let reading = n.account.holding(self.values_memory(n), || schedule.read(n))?.pop();
        Ok(reading
            .map(|reading| extract(&reading.into_quotient(sign), &self.parts[0], n.setting.base))
            .unwrap_or_default())
    }

    /// Runs only the passes of the sum, which are all that a shard takes part in.
    pub(super) fn read_sum(&self, n: &Number) -> StageResult<()> {
        let schedule = self.schedule(n)?;
        n.account.holding(self.values_memory(n), || schedule.read_sum(n))
    }

    /// The memory of the parts as numbers.
    #[inline(never)]
    fn values_memory(&self, n: &Number) -> Cost {
        Cost::bits(
            self.parts.iter().map(|part| part.count as f64).sum::<f64>() * n.setting.base.bits(),
        )
    }
}
