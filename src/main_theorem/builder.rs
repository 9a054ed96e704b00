//! The Main Theorem's inputs, and steps 1, 2 and 10 of Algorithm 1.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::approximation::ApproximationMod1;
use super::bound::{Request, Sizing};
use super::sum::PassSum;
use super::workers::compute;
use crate::big;
use crate::circuit::{Circuit, Measurement, Sizes};
use crate::control::tuning::PEEK_NANOS;
use crate::control::{CancelHandle, Control, Cost, Method, Plan, limits};
use crate::error::{Error, Result};
use crate::primitive::{Base, digits_for, word};
use crate::program::{Effort, Lowered};
use crate::residues::{CHECK_PRIME_BITS, Engine, Pass, PreparedCircuit, Probe};
use crate::slp::Slp;

/// An upper bound on the extra bits that the sum carries beyond the level.
const GUARD_BITS: f64 = 256.0;

/// How the block length S and the number of terms T are chosen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Parameters {
    /// S·T just above the length of n, with the best balance of time and memory.
    #[default]
    Tight,
    /// The paper's choice: T = N^(1/3) and S = N^(2/3), where N is three times the number of digits
    /// involved.
    Paper,
    /// The caller's S and T, which are checked against the error bound. An S that is a power of two
    /// times a small number, such as 5·2^12 for a = 10, is several times faster than any other.
    Given {
        /// S, in base-a digits.
        block_digits: u64,
        /// T, the number of terms.
        node_count: u64,
    },
}

/// Theorem 1's A, a number above half the digits of n: the caller's, or one that the crate proves.
#[derive(Clone, Copy, Debug)]
pub(crate) enum LengthEstimate {
    Given(u64),
    WorkedOut,
}

/// A request for {b^μ·n/a^t}, where the braces mean the fractional part. The [module](super) has an
/// example.
#[derive(Clone, Debug)]
#[must_use = "this does nothing until it is run"]
pub struct MainTheorem {
    n: Slp,
    radix: u64,
    position: u64,
    base: u64,
    shift: u64,
    level: u64,
    parameters: Parameters,
    pub(crate) length_estimate: Option<LengthEstimate>,
    control: Control,
}

/// Checks that `level`, the digits of accuracy asked for, is at least 1 and within the limit.
pub(crate) fn check_level(level: u64) -> Result<()> {
    match level {
        0 => Err(Error::invalid("level", "it is 0, and must be at least 1")),
        1..limits::DIGITS => Ok(()),
        _ => Err(Error::limit("the level", level, limits::DIGITS - 1, "ask for fewer digits")),
    }
}

impl MainTheorem {
    /// The request for {n/a^t} at level 20, with `radix` as a and `position` as t. The base b
    /// starts equal to a.
    pub fn new(n: impl Into<Slp>, radix: u64, position: u64) -> Self {
        Self {
            n: n.into(),
            radix,
            position,
            base: radix,
            shift: 0,
            level: 20,
            parameters: Parameters::default(),
            length_estimate: None,
            control: Control::default(),
        }
    }

    /// Sets b, the base of the result's digits.
    pub fn base(self, base: u64) -> Self {
        Self { base, ..self }
    }

    /// Sets μ, so that n is multiplied by b^μ.
    pub fn shift(self, shift: u64) -> Self {
        Self { shift, ..self }
    }

    /// Sets y, so that the result is within b^-y.
    pub fn level(self, level: u64) -> Self {
        Self { level, ..self }
    }

    /// Sets how S and T are chosen.
    pub fn parameters(self, parameters: Parameters) -> Self {
        Self { parameters, ..self }
    }

    /// As [`DigitQuery::threads`](crate::DigitQuery::threads). The result does not depend on it.
    pub fn threads(mut self, threads: usize) -> Self {
        self.control.threads = Some(threads);
        self
    }

    /// As [`DigitQuery::memory_limit`](crate::DigitQuery::memory_limit).
    pub fn memory_limit(mut self, bytes: u64) -> Self {
        self.control.memory_limit = bytes;
        self
    }

    /// As [`DigitQuery::cancel_with`](crate::DigitQuery::cancel_with).
    pub fn cancel_with(mut self, handle: &CancelHandle) -> Self {
        self.control.cancel = handle.clone();
        self
    }

    /// S, T and the estimated cost, without running.
    ///
    /// # Errors
    ///
    /// As for [`run`](Self::run), except that no check can fail and work of over a year is not
    /// refused.
    ///
    /// ```
    /// use digitscope::{main_theorem::MainTheorem, slp::Slp};
    ///
    /// let plan = MainTheorem::new(Slp::parse("3^(10^9)")?, 10, 240_000_000).plan()?;
    /// let digits = plan.block_digits().unwrap() * plan.node_count().unwrap();
    /// assert!((477_000_000..490_000_000).contains(&digits)); // 3^(10^9) has 477,121,255
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    pub fn plan(&self) -> Result<Plan> {
        Ok(self.prepare(Effort::Plan { nanos: PEEK_NANOS })?.plan)
    }

    /// The level-y approximation.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] for a base below 2, level 0, no threads, or an S and T that are
    /// too small. [`Error::LimitExceeded`] if b^μ·n may have over 2^46 bits, or the work would
    /// take over a year. [`Error::MemoryLimit`], [`Error::Cancelled`] and [`Error::CheckFailed`] as
    /// they describe.
    ///
    /// # Complexity
    ///
    /// T terms, each of O(S log S) operations for every product of the program that is longer
    /// than S digits, and O(T² log T) for the rest. Each thread holds O(S) digits for every live
    /// value, and O(T log T) more.
    ///
    /// ```
    /// use digitscope::main_theorem::MainTheorem;
    ///
    /// assert_eq!(MainTheorem::new(22, 7, 1).base(10).level(5).run()?.to_string(), "0.142857");
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    pub fn run(&self) -> Result<ApproximationMod1> {
        let PreparedPass { circuit, sizes, prepared, held, pass, .. } =
            &self.prepare(Effort::Full)?;
        let (control, cancel) = (&self.control, &self.control.cancel);
        let input = prepared.input(circuit, sizes, pass.layout.radix, *held);
        let prime = big::random_prime(CHECK_PRIME_BITS, &mut control.random(), cancel)?;
        let mut sum = PassSum::empty(pass.clone());
        let wanted = sum.all_terms().into();
        compute(input, pass, &prime, wanted, control, &mut |index, term| {
            sum.add(&(index..index + 1).into(), term);
            cancel.poll()
        })?;
        sum.check(&prime)?;
        let unit = big::pow(pass.layout.radix, pass.probes[0].precision);
        let denominator = big::pow(self.base, self.level + 1);
        let scaled = big::mul(&sum.sums[0], &denominator) + (&unit >> 1u8);
        let numerator: BigUint = big::div_rem(big::div_rem(scaled, &unit).0, &denominator).1;
        ApproximationMod1::new(numerator, self.base, self.level, cancel)
    }

    /// Checks the inputs, lowers n and plans the pass.
    fn prepare(&self, effort: Effort) -> Result<PreparedPass> {
        self.control.validate()?;
        check_level(self.level)?;
        let (a, b, cancel) = (Base::new(self.radix)?, Base::new(self.base)?, &self.control.cancel);
        let scale = ScaleFactor::new(b, self.shift, a, self.position);
        let compile = |n: &Slp| n.compile(&self.control, a.value, effort);
        let Lowered { circuit, cost: compiling, .. } = match scale.up {
            0 => compile(&self.n)?,
            exponent => compile(&(&self.n * Slp::from(b.root).pow(exponent)?))?,
        };
        let Measurement { result: ball, sizes } = circuit.enclose_roughly(cancel)?;
        let proved_bits = ball.ceiling_log2().to_f64().unwrap_or(f64::INFINITY).max(1.0);
        let request = self.request(scale, proved_bits);

        let prepared = PreparedCircuit::new(&circuit, &sizes, a.root, cancel)?;
        let held = Cost::memory((circuit.bytes() + sizes.bytes() + prepared.bytes()) as f64);
        let input = prepared.input(&circuit, &sizes, a.root, held);
        let pass = request.best_pass(input, &self.control)?;
        let method = if self.parameters == Parameters::Paper { Method::Paper } else { Method::Sum };
        let mut plan = Engine::new(input, &pass).plan(&self.control, method);
        let rounding = ApproximationMod1::cost(b, self.level + digits_for(GUARD_BITS, b.value));
        plan.cost = compiling.then(plan.cost).then(held + rounding);
        self.control.admit(plan.cost)?;
        Ok(PreparedPass { circuit, sizes, prepared, held, pass, plan })
    }

    /// What the sum must deliver. `proved_bits` is an upper bound on the bits of n times the numerator
    /// of `scale`.
    fn request(&self, scale: ScaleFactor, proved_bits: f64) -> Request {
        let ScaleFactor { a, b, up, down } = scale;
        let up_bits = up as f64 * word::log2(b.root as f64);
        let (n_bits, level_bits) = (proved_bits - up_bits, (self.level + 2) as f64 * b.bits());
        let (bound_bits, length) = match self.length_estimate {
            None => (proved_bits, None),
            Some(LengthEstimate::WorkedOut) => (proved_bits, Some(digits_for(n_bits, a.value))),
            Some(LengthEstimate::Given(length)) => {
                (2.0 * length as f64 * a.bits() + up_bits, Some(length))
            }
        };
        let sizing = match self.parameters {
            Parameters::Tight => Sizing::Tight,
            Parameters::Given { block_digits, node_count } => {
                Sizing::Given { block_digits, node_count, base_digits: a.exponent }
            }
            Parameters::Paper => {
                let for_theorem_one =
                    |length| Sizing::theorem_one_digits(length as f64, self.position as f64);
                let digits = length.map_or(n_bits / a.bits(), for_theorem_one);
                Sizing::paper(digits + (self.shift as f64 * b.bits() + level_bits) / a.bits(), a)
            }
        };
        // The sum and the terms are each off by at most b^-(y+2), and the rounding by b^-(y+1)/2.
        let precision = digits_for(level_bits + word::log2(PassSum::MAX_ERROR as f64), a.root);
        let probes = vec![Probe { position: u64::try_from(down).unwrap_or(u64::MAX), precision }];
        let bound_is_proved = !matches!(self.length_estimate, Some(LengthEstimate::Given(_)));
        Request { probes, bound_bits, bound_is_proved, accuracy_bits: level_bits, sizing }
    }
}

/// A planned pass, with the number that it runs on.
struct PreparedPass {
    circuit: Circuit,
    sizes: Sizes,
    prepared: PreparedCircuit,
    /// The memory of the three fields above.
    held: Cost,
    pass: Pass,
    plan: Plan,
}

/// b^μ/a^t with common powers cancelled: `b.root`^`up` / `a.root`^`down`.
#[derive(Clone, Copy)]
struct ScaleFactor {
    a: Base,
    b: Base,
    up: u128,
    down: u128,
}

impl ScaleFactor {
    fn new(b: Base, shift: u64, a: Base, position: u64) -> Self {
        let up = u128::from(shift) * u128::from(b.exponent);
        let down = u128::from(position) * u128::from(a.exponent);
        let cancelled = if a.root == b.root { up.min(down) } else { 0 };
        Self { a, b, up: up - cancelled, down: down - cancelled }
    }
}
