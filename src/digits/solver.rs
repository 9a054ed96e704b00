//! One query from start to end: the size, the length, then the windows.

use std::collections::HashMap;
use std::sync::Mutex;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::ToPrimitive;

use super::reading::{Reading, extract};
use super::runs::Fingerprints;
use super::size::Size;
use super::window::{Questions, Span, Window};
use crate::base::Base;
use crate::big;
use crate::circuit::{Circuit, StepId};
use crate::control::Control;
use crate::cost::Cost;
use crate::digit_string::Digits;
use crate::error::{Error, Result};
use crate::partial_sum::{Ledger, Shard};
use crate::plan::{Method, Plan};

/// Everything about a query but the number and the questions.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub(crate) base: Base,
    pub(crate) control: &'a Control,
    /// The method that the caller insists on.
    pub(crate) method: Option<Method>,
    pub(crate) ledger: &'a Mutex<Ledger>,
    /// With a shard, the first pass computes only that part, and ends the run.
    pub(crate) shard: Option<Shard>,
}

/// The other files of this module add the methods.
pub(crate) struct Solver<'a> {
    pub(super) setting: Setting<'a>,
    /// The program for n. It becomes a constant if n turns out to be short.
    pub(super) circuit: Circuit,
    pub(super) size: Size,
    /// The memory that the answer and its bookkeeping will take.
    pub(super) answer_bytes: f64,
    pub(super) fingerprints: Option<Fingerprints>,
    /// The sign of each remainder that has been found, by its fingerprint.
    pub(super) known_signs: HashMap<BigUint, Sign>,
    pub(super) shard_is_done: bool,
}

impl<'a> Solver<'a> {
    pub(crate) fn new(circuit: Circuit, setting: Setting<'a>) -> Result<Self> {
        setting.control.validate()?;
        let size = Size::first(&circuit, &setting.control.cancel)?;
        let (fingerprints, known_signs) = Default::default();
        Ok(Self {
            setting,
            circuit,
            size,
            answer_bytes: 0.0,
            fingerprints,
            known_signs,
            shard_is_done: false,
        })
    }

    /// The sign, the digits of each window, and the length if it was asked for.
    pub(crate) fn answer(
        &mut self,
        questions: &Questions,
    ) -> Result<(Sign, Vec<Digits>, Option<BigUint>)> {
        // Planning it all first turns a late refusal into an early one.
        self.prepare(questions, f64::INFINITY)?;
        let needs_length = self.needs_length(questions);
        if needs_length || !self.size.is_settled() {
            self.plan_prepared(questions)?;
        }
        let sign = self.sign()?;
        let length = if needs_length { self.length(sign)? } else { self.size.max_length.clone() };
        let spans = questions
            .windows
            .iter()
            .map(|window| window.span(&length))
            .collect::<Result<Vec<_>>>()?;
        let values = self.values(&spans, sign)?;
        let digits = values.into_iter().zip(&spans).map(|(value, span)| {
            self.setting.control.cancel.poll()?;
            Ok(Digits::new(value, self.setting.base.value, span.count))
        });
        Ok((sign, digits.collect::<Result<_>>()?, questions.wants_length.then_some(length)))
    }

    /// The paper's approximation to {|n|/b^position}, as a numerator of `level` + 1 digits.
    pub(crate) fn approximation(&mut self, position: u64, level: u64) -> Result<BigUint> {
        let (count, base) = (position.min(level + 1), self.setting.base);
        let window = Window::At { position, count };
        self.prepare(&Questions { windows: vec![window], wants_length: false }, f64::INFINITY)?;
        let sign = self.sign()?;
        let spans = self.nonzero_parts(&[window.span(&BigUint::ZERO)?]).0;
        let Some(reading) = self.read(&spans, sign)?.pop() else { return Ok(BigUint::ZERO) };
        // A run that hides the last digit moves the value by one unit, which the level allows.
        let quotient =
            Reading::quotient(reading.nearest, sign, reading.below.unwrap_or(Sign::NoSign));
        Ok(big::mul(
            &extract(&quotient, &reading.low, &spans[0], base),
            &big::pow(base.value, level + 1 - count),
        ))
    }

    /// Does the work of the setting's shard. A query with no sum has none.
    pub(crate) fn run_shard(&mut self, questions: &Questions) -> Result<()> {
        let has_pass = !crate::threads::locked(self.setting.ledger).passes.is_empty();
        let outcome = if has_pass { self.finish_pass(0) } else { self.answer(questions).map(drop) };
        if self.shard_is_done { Ok(()) } else { outcome }
    }

    pub(crate) fn plan(&mut self, questions: &Questions) -> Result<Plan> {
        self.prepare(questions, crate::tuning::PEEK_NANOS)?;
        self.plan_prepared(questions)
    }

    fn prepare(&mut self, questions: &Questions, max_peek_nanos: f64) -> Result<()> {
        /// A window's spans, probes and readings.
        const WINDOW_BYTES: f64 = 400.0;
        let base = self.setting.base;
        let min_length = self.size.min_length;
        self.measure(
            questions.wants_length
                || questions.windows.iter().any(|window| window.needs_length(min_length)),
            max_peek_nanos,
        )?;
        let bytes = questions.windows.iter().map(|window| {
            let present = self.size.max_length.to_u64().unwrap_or(u64::MAX).min(window.count());
            let stored = if matches!(window, Window::At { .. }) { window.count() } else { present };
            Digits::storage(base.value, stored).bytes
                + present as f64 * base.bits() / 8.0
                + WINDOW_BYTES
        });
        self.answer_bytes = bytes.sum();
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
        let mut plan = self.assign(&self.nonzero_parts(&spans).0)?.plan;
        if !self.size.is_settled() {
            plan = plan.then(self.search_plan()?);
        } else if self.needs_length(questions) {
            plan = self.assign(&[self.length_span()])?.plan.then(plan);
        }
        Ok(plan)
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
            let zeros = Digits::new(top, base.value, span.count)
                .values()
                .take_while(|&digit| digit == 0)
                .count();
            (&span.low + (span.count - zeros as u64)).max(1u8.into())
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

    /// The whole of n.
    pub(super) fn exact(&self) -> Result<BigInt> {
        let mut on_step = self.reporter(Method::Exact);
        self.circuit.evaluate(&mut crate::ring::Exact { max_bits: u64::MAX }, |id, _| on_step(id))
    }

    /// Reports each step of an evaluation, and stops it if the query is cancelled.
    pub(super) fn reporter(&self, method: Method) -> impl FnMut(StepId) -> Result<()> {
        let (control, total, mut done) =
            (self.setting.control, self.circuit.step_count() as u64, 0);
        move |_| {
            done += 1;
            control.report(method, done, total)
        }
    }

    /// The memory that stays in use beside any method.
    pub(super) fn held(&self) -> Cost {
        /// The solver's own small values, and the planner's.
        const FIXED_BYTES: f64 = 3000.0;
        let saved = crate::threads::locked(self.setting.ledger).bytes();
        Cost::memory(
            (self.circuit.bytes() + 2 * self.size.steps.bytes() + saved) as f64
                + self.answer_bytes
                + FIXED_BYTES,
        )
    }
}
