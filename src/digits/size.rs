//! The sign of n and bounds on its size, however much its program cancels.

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{One, ToPrimitive};

use super::solver::Solver;
use crate::base::Base;
use crate::cancel::CancelHandle;
use crate::circuit::{Circuit, FIRST_PRECISION, Sizes};
use crate::error::Result;
use crate::plan::Method;
use crate::ring::{Ball, Balls};

/// A program with no longer value than this is simply evaluated.
const SHORT_BITS: f64 = 8192.0;

/// Bounds this close together are tight.
const TIGHT_BITS: u32 = 16;

/// No position can lie near the top of a number whose bit length has more bits than this.
const REACHABLE_SIZE_BITS: u64 = 80;

/// Below 2^this, a bit length is exact enough in a double to be turned into digits.
const FLOAT_SIZE_BITS: u64 = 44;

/// What is proved about the size of n.
pub(super) struct Size {
    pub(super) steps: Sizes,
    /// `None` while the ball covers zero.
    pub(super) sign: Option<Sign>,
    /// |n| < 2^`ceiling_log2`, and unless n may be 0, |n| >= 2^`floor_log2`.
    pub(super) ceiling_log2: BigUint,
    floor_log2: BigUint,
    /// The precision of the best ball so far, and how many of its bits were wrong.
    precision: u64,
    pub(super) lost_bits: f64,
    wants_tight: bool,
    /// Bounds on the number of digits.
    pub(super) min_length: u64,
    pub(super) max_length: BigUint,
}

impl Size {
    pub(super) fn first(circuit: &Circuit, cancel: &CancelHandle) -> Result<Self> {
        let (ball, steps) = circuit.enclose(FIRST_PRECISION, |_| cancel.poll())?;
        Ok(Self::new(&ball, steps, FIRST_PRECISION))
    }

    fn new(ball: &Ball, steps: Sizes, precision: u64) -> Self {
        let natural = |log2: BigInt| log2.to_biguint().unwrap_or_default();
        let ceiling_log2 = natural(ball.ceiling_log2());
        let floor_log2 = ball.floor().map(|floor| natural(floor.log2.clone())).unwrap_or_default();
        // An integer of less than 1 in magnitude is 0.
        let sign = ball
            .floor()
            .map(|floor| floor.sign)
            .or((ceiling_log2 == BigUint::ZERO).then_some(Sign::NoSign));
        let lost_bits = precision.saturating_sub(ball.accuracy().unwrap_or(precision)) as f64;
        // Any base has at most 64 bits to a digit.
        let min_length = (&floor_log2 >> 6u8).to_u64().unwrap_or(u64::MAX).max(1);
        let max_length = &ceiling_log2 + 1u8;
        Self {
            steps,
            sign,
            ceiling_log2,
            floor_log2,
            precision,
            lost_bits,
            wants_tight: true,
            min_length,
            max_length,
        }
    }

    pub(super) fn bits(&self) -> f64 {
        self.ceiling_log2.to_f64().unwrap_or(f64::INFINITY)
    }

    /// Whether the sign is known, and the bounds are as close as the query needs.
    pub(super) fn is_settled(&self) -> bool {
        self.sign.is_some()
            && (!self.wants_tight || self.ceiling_log2 <= &self.floor_log2 + TIGHT_BITS)
    }

    /// How many digits below `max_length` the leading one can be, for tight bounds.
    pub(super) fn length_spread(&self, base: Base) -> u64 {
        let spread = (f64::from(TIGHT_BITS) / base.bits()) as u64 + 5;
        self.max_length.to_u64().map_or(spread, |length| length.min(spread))
    }

    /// Turns the bounds in bits into bounds in digits. `max_length` is at most 3 too high.
    fn count_digits(&mut self, base: Base, cancel: &CancelHandle) -> Result<()> {
        let floor = self
            .floor_log2
            .clone()
            .min(BigUint::one() << FLOAT_SIZE_BITS)
            .to_f64()
            .unwrap_or_default();
        self.min_length = ((floor / base.bits()) as u64).max(1);
        let size_bits = self.ceiling_log2.bits();
        self.max_length = if size_bits <= FLOAT_SIZE_BITS {
            ((self.bits() / base.bits()) as u64 + 2).into()
        } else if self.wants_tight && self.is_settled() {
            // The bit length of b^(2^k) is log2 b to k binary places.
            let places = size_bits + 8;
            let power = Balls { precision: places + 64 }.pow(
                base.value,
                &(BigUint::one() << places),
                cancel,
            )?;
            (&self.ceiling_log2 << places) / power.ceiling_log2().magnitude() + 2u8
        } else {
            &self.ceiling_log2 / base.value.ilog2() + 1u8
        };
        Ok(())
    }
}

impl Solver<'_> {
    /// Settles the size if the two ends can, each try taking at most `max_peek_nanos`.
    pub(super) fn measure(&mut self, needs_length: bool, max_peek_nanos: f64) -> Result<()> {
        let is_free = matches!(self.setting.method, None | Some(Method::Exact));
        if is_free && self.size.steps.peak_bits() <= SHORT_BITS && self.circuit.step_count() > 1 {
            self.become_constant(self.exact()?)?;
        }
        self.size.wants_tight = needs_length || self.size.floor_log2.bits() <= REACHABLE_SIZE_BITS;
        // Each squaring costs a bit, so a huge power needs that many before anything cancels.
        let depth = self.size.ceiling_log2.bits() + FIRST_PRECISION;
        if !self.size.is_settled() && depth > FIRST_PRECISION * 3 / 2 {
            self.enclose(depth)?;
        }
        let mut peeks = self.peeks(max_peek_nanos);
        while !self.size.is_settled()
            && let Some(bits) = peeks.next_bits(self)?
        {
            if self.size.sign.is_none() && peeks.affords(self, self.low_peek_cost(bits)) {
                let (residue, digits) = self.low_peek(bits)?;
                let (candidate, fingerprint) =
                    (self.balanced(&residue, digits), self.fingerprints()?.of_n.clone());
                if self.fingerprints()?.of(&candidate) == fingerprint {
                    self.become_constant(candidate)?;
                    break;
                }
            }
            let precision = depth + bits;
            if peeks.affords(self, self.ball_cost(precision as f64)) {
                self.enclose(precision)?;
            }
        }
        if self.size.ceiling_log2 > &self.size.floor_log2 + TIGHT_BITS {
            self.size.lost_bits = self.size.steps.peak_bits();
        }
        self.size.count_digits(self.setting.base, &self.setting.control.cancel)
    }

    /// The sign of n. If the ends could not tell it, the sum does, and the size too.
    pub(super) fn sign(&mut self) -> Result<Sign> {
        if let Some(sign) = self.size.sign.filter(|_| self.size.is_settled()) {
            return Ok(sign);
        }
        let fingerprint = self.fingerprints()?.of_n.clone();
        let found = self.search(vec![(fingerprint, &self.size.max_length + 2u8)])?[0];
        self.size.sign = Some(found.sign);
        self.size.floor_log2 = ((found.log2 - 1.0) as u64).into();
        self.size.ceiling_log2 = ((found.log2 + 2.0) as u64).into();
        self.size.lost_bits = self.size.steps.peak_bits() - found.log2 + FIRST_PRECISION as f64;
        self.size.count_digits(self.setting.base, &self.setting.control.cancel)?;
        Ok(found.sign)
    }

    fn enclose(&mut self, precision: u64) -> Result<()> {
        if precision > self.size.precision {
            let (ball, steps) = self.circuit.enclose(precision, self.reporter(Method::HighEnd))?;
            self.size =
                Size { wants_tight: self.size.wants_tight, ..Size::new(&ball, steps, precision) };
        }
        Ok(())
    }

    fn become_constant(&mut self, value: BigInt) -> Result<()> {
        self.circuit = Circuit::constant(value);
        self.size = Size::first(&self.circuit, &self.setting.control.cancel)?;
        Ok(())
    }
}
