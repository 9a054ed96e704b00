//! One query from start to end: the size, the length, then the windows.

use num_bigint::{BigUint, Sign};
use num_traits::ToPrimitive;

use super::assignment::Assignment;
use super::reading::{Reading, extract, nearest};
use super::solver::Solver;
use super::window::{Questions, Span, Window};
use crate::big::{self, Digits};
use crate::control::threads::locked;
use crate::control::tuning::PEEK_NANOS;
use crate::control::{Cost, Plan, limits};
use crate::error::{Error, Result};
use crate::primitive::digits_for;

impl Solver<'_> {
    /// The sign, the digits of each window, and the length if it was asked for.
    pub(crate) fn answer(
        &mut self,
        questions: &Questions,
    ) -> Result<(Sign, Vec<Digits>, Option<BigUint>)> {
        self.prepare(questions, f64::INFINITY)?;
        let needs_length = self.needs_length(questions);
        let is_limited = self.setting.control.memory_limit < limits::DEFAULT_MEMORY_BYTES;
        // Planning it all first turns a late refusal into an early one.
        if needs_length || is_limited || !self.size.is_settled() {
            self.plan_prepared(questions)?;
        }
        let sign = self.sign()?;
        if needs_length {
            self.size.max_length = self.length(sign)?;
        }
        let length = self.size.max_length.clone();
        let spans = questions
            .windows
            .iter()
            .map(|window| window.span(&length))
            .collect::<Result<Vec<_>>>()?;
        let values = self.values(&spans, sign)?;
        let digits = values.into_iter().zip(&spans).map(|(value, span)| {
            Digits::new(value, self.setting.base.value, span.count, &self.setting.control.cancel)
        });
        Ok((sign, digits.collect::<Result<_>>()?, questions.wants_length.then_some(length)))
    }

    /// The paper's approximation to {|n|/b^position}, as a numerator of `level` + 1 digits.
    pub(crate) fn approximation(&mut self, position: u64, level: u64) -> Result<BigUint> {
        let base = self.setting.base;
        let rounded_away = digits_for(64.0, base.value);
        let read = level + 1 + rounded_away;
        let window = Window::At { position, count: position.min(read) };
        self.prepare(&Questions { windows: vec![window], wants_length: false }, f64::INFINITY)?;
        let sign = self.sign()?;
        let spans = self.nonzero_parts(&[window.span(&BigUint::ZERO)?]).0;
        let Some(reading) = self.read(&spans, sign)?.pop() else { return Ok(BigUint::ZERO) };
        // A run that is left open moves only the last of the digits that are rounded away.
        let quotient =
            Reading::quotient(reading.nearest, sign, reading.below.unwrap_or(Sign::NoSign));
        let digits = big::mul(
            &extract(&quotient, &reading.low, &spans[0], base),
            &big::pow(base.value, read - window.count()),
        );
        let rounded = nearest(digits.into(), &big::pow(base.value, rounded_away)).0;
        Ok(big::mod_floor(rounded, &big::pow(base.value, level + 1)))
    }

    /// Does the work of the setting's shard. A query with no sum has none.
    pub(crate) fn run_shard(&mut self, questions: &Questions) -> Result<()> {
        let has_pass = !locked(self.setting.ledger).passes.is_empty();
        let outcome = if has_pass { self.finish_pass(0) } else { self.answer(questions).map(drop) };
        if self.shard_is_done { Ok(()) } else { outcome }
    }

    pub(crate) fn plan(&mut self, questions: &Questions) -> Result<Plan> {
        self.prepare(questions, PEEK_NANOS)?;
        self.plan_prepared(questions)
    }

    fn prepare(&mut self, questions: &Questions, max_peek_nanos: f64) -> Result<()> {
        /// A window's spans, probes and readings.
        const WINDOW_BYTES: f64 = 400.0;
        let base = self.setting.base;
        self.measure(self.needs_length(questions), max_peek_nanos)?;
        (self.values_bytes, self.digits_bytes) = (0.0, 0.0);
        for window in &questions.windows {
            let present = self.size.max_length.to_u64().unwrap_or(u64::MAX).min(window.count());
            let stored = if matches!(window, Window::At { .. }) { window.count() } else { present };
            self.values_bytes += present as f64 * base.bits() / 8.0 + WINDOW_BYTES;
            self.digits_bytes += Digits::storage(base.value, stored).bytes;
        }
        Ok(())
    }

    fn needs_length(&self, questions: &Questions) -> bool {
        questions.wants_length
            || questions.windows.iter().any(|window| window.needs_length(self.size.min_length))
    }

    /// The plan for the number's greatest possible length.
    fn plan_prepared(&self, questions: &Questions) -> Result<Plan> {
        let spans = questions.windows.iter().map(|window| window.span(&self.size.max_length));
        let spans: Vec<Span> = spans.filter_map(Result::ok).collect();
        let Assignment { mut plan, mut scored, .. } = self.assign(&self.nonzero_parts(&spans).0)?;
        if !self.size.is_settled() {
            let search = self.search_plan()?;
            (plan, scored) = (plan.then(search.0), scored.then(search.1));
        } else if self.needs_length(questions) {
            let length = self.assign(&[self.length_span()])?;
            (plan, scored) = (length.plan.then(plan), scored.then(length.scored));
        }
        // The limit that a refusal names must also do for any run that is likely to be met.
        if !self.setting.control.fits(scored) && self.subject()?.has_patterns() {
            scored = scored.then(self.search_plan().map_or(Cost::default(), |search| search.1));
        }
        self.setting.control.admit(scored).map(|()| plan)
    }

    /// Digits that include the leading one.
    fn length_span(&self) -> Span {
        let count = self.size.length_spread(self.setting.base);
        Span { low: &self.size.max_length - count, count }
    }

    fn length(&mut self, sign: Sign) -> Result<BigUint> {
        let (span, base) = (self.length_span(), self.setting.base);
        let mut readings = self.read(std::slice::from_ref(&span), sign)?;
        let length_if = |reading: &Reading, below: Sign| {
            let top = extract(
                &Reading::quotient(reading.nearest.clone(), sign, below),
                &reading.low,
                &span,
                base,
            );
            let powers = std::iter::successors(Some(BigUint::from(base.value)), |power| {
                Some(power * base.value)
            });
            let is_zero = top == BigUint::ZERO && span.low != BigUint::ZERO;
            &span.low + powers.take_while(|power| *power <= top).count() + u8::from(!is_zero)
        };
        // A run matters only if it starts right under the leading digit.
        if length_if(&readings[0], Sign::Plus) != length_if(&readings[0], Sign::Minus) {
            self.resolve(&mut readings)?;
        }
        Ok(length_if(&readings[0], readings[0].below.unwrap_or(Sign::NoSign)))
    }

    /// The parts of the spans that are not surely above the number, sorted, and for each its
    /// place in `spans`.
    fn nonzero_parts(&self, spans: &[Span]) -> (Vec<Span>, Vec<usize>) {
        let max_length = &self.size.max_length;
        let present = spans.iter().zip(0..).filter(|(span, _)| span.low < *max_length).map(
            |(span, place)| {
                let count = (max_length - &span.low).to_u64().unwrap_or(u64::MAX).min(span.count);
                (Span { low: span.low.clone(), count }, place)
            },
        );
        let mut parts: Vec<_> = present.collect();
        parts.sort_unstable();
        parts.into_iter().unzip()
    }

    /// The digits of each span, as a number.
    fn values(&mut self, spans: &[Span], sign: Sign) -> Result<Vec<BigUint>> {
        let (parts, places) = self.nonzero_parts(spans);
        let mut readings = self.read(&parts, sign)?;
        self.resolve(&mut readings)?;
        let mut values = vec![BigUint::ZERO; spans.len()];
        for Reading { spans, low, nearest, below } in readings {
            let below = below.ok_or(Error::check("a long run was left open"))?;
            let quotient = Reading::quotient(nearest, sign, below);
            for index in spans {
                self.setting.control.cancel.poll()?;
                values[places[index]] = extract(&quotient, &low, &parts[index], self.setting.base);
            }
        }
        Ok(values)
    }
}
