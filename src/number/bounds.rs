//! The sign of the query's number n and bounds on its size, in bits and in digits.

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{One, ToPrimitive};

use crate::big;
use crate::circuit::{Context, FIRST_PRECISION, Measured};
use crate::control::Cost;
use crate::error::{Error, Result};
use crate::primitive::{Base, cast, word};
use crate::ring::{Ball, Balls, Extent, FixedBall, LowerBound};

/// The bounds are called tight if `ceiling_log2` exceeds `floor_log2` by at most this.
const TIGHT_BITS: u32 = 16;

/// A bit length below 2^`FLOAT_SIZE_BITS` can be turned into a number of digits accurately enough in
/// `f64`.
const FLOAT_SIZE_BITS: u64 = 44;

/// The precision of a second measurement, for a number with a tower whose sign the first missed.
const SECOND_PRECISION: u64 = 4096;

/// What is proved about the size of n.
pub(crate) struct Bounds {
    /// `None` while the ball covers zero.
    pub(crate) sign: Option<Sign>,
    /// |n| < 2^`ceiling_log2`, and unless n may be 0, |n| >= 2^`floor_log2`.
    pub(crate) ceiling_log2: BigUint,
    pub(crate) floor_log2: BigUint,
    /// Whether n is so large, like a tower of powers, that it has not been enclosed in a ball. Only its
    /// last digits can then be read.
    pub(crate) is_beyond_balls: bool,
    /// Whether the bounds are placeholders, because a plan counted the cost of the first ball of a power
    /// with a long exponent but did not compute that ball.
    pub(crate) is_assumed: bool,
    /// How many bits of its precision the best ball so far lost on the way to n.
    pub(crate) lost_bits: f64,
    /// Whether the query needs close bounds, and not only the sign.
    pub(crate) wants_tight: bool,
    /// Bounds on the number of digits.
    pub(crate) min_length: u64,
    pub(crate) max_length: BigUint,
    /// Whether `max_length` is the length itself, from the terms of a patterned number.
    pub(crate) has_exact_length: bool,
    /// The trailing zeros, if they have been counted from the powers of the base's primes.
    pub(crate) zeros: Option<Zeros>,
}

/// The number of zeros that n ends in.
#[derive(Clone, Default)]
pub(crate) struct Zeros {
    pub(crate) count: BigUint,
    /// How many more digits must be computed than are wanted, because the lowest ones can cancel.
    pub(crate) lost_digits: u64,
}

/// The error for a difference whose terms cannot be told apart.
pub(crate) fn unproved_sign() -> Error {
    let cause = "the known bounds on its terms overlap, so its sign cannot be proved";
    Error::out_of_reach("a difference", cause, "ask for its remainder, as in (a - b) mod 10^20")
}

impl Bounds {
    /// The bounds from a first measurement. If that shows neither a ball nor a huge value, the circuit
    /// is measured once more.
    pub(crate) fn first(measured: &mut Measured) -> Result<Self> {
        if let Some(bounds) = Self::of(measured) {
            return Ok(bounds);
        }
        measured.measure(SECOND_PRECISION)?;
        // The balls of long powers can still show the sign.
        let has_long_power = measured.circuit.long_power_sizes().next().is_some();
        Self::of(measured)
            .or_else(|| has_long_power.then(|| Self::beyond_balls(&measured.extent)))
            .ok_or_else(unproved_sign)
    }

    /// The bounds that the measured extent shows, or `None` if it is neither a ball nor proved to be
    /// huge.
    fn of(measured: &Measured) -> Option<Self> {
        match &measured.extent {
            Extent::Ball(ball) => {
                let bounds = Self::new(ball, measured.precision);
                let needs_long_ball = bounds.bits().is_infinite()
                    && !bounds.is_tight()
                    && measured.circuit.long_power_sizes().next().is_some();
                Some(if needs_long_ball { Self::beyond_balls(&measured.extent) } else { bounds })
            }
            extent => extent.reaches(u64::MAX).then(|| Self::beyond_balls(extent)),
        }
    }

    /// The bounds for a number that is too large for a ball. They are placeholders above any position,
    /// so the sign and the floor are left out unless the number is proved to be huge.
    fn beyond_balls(extent: &Extent) -> Self {
        let log2 = BigInt::one() << f64::MAX_EXP;
        let sign = extent.sign().filter(|_| extent.reaches(u64::MAX));
        let floor = sign.map(|sign| LowerBound { sign, log2: log2.clone() });
        Self { is_beyond_balls: true, ..Self::new(&Ball::bounded(log2, floor), FIRST_PRECISION) }
    }

    /// The bounds from a ball around n that was computed with `precision` bits. The bounds in digits are
    /// rough until `count_digits` is called.
    pub(crate) fn new(ball: &Ball, precision: u64) -> Self {
        let natural = |log2: BigInt| log2.to_biguint().unwrap_or_default();
        let ceiling_log2 = natural(ball.ceiling_log2());
        let floor_log2 =
            ball.lower_bound().map(|floor| natural(floor.log2.clone())).unwrap_or_default();
        let sign = ball.integer_sign();
        let lost_bits = precision.saturating_sub(ball.accuracy().unwrap_or(precision)) as f64;
        // Any base has at most 64 bits to a digit.
        let min_length = (&floor_log2 >> 6u8).to_u64().unwrap_or(u64::MAX).max(1);
        let max_length = &ceiling_log2 + 1u8;
        Self {
            sign,
            ceiling_log2,
            floor_log2,
            is_beyond_balls: false,
            is_assumed: false,
            lost_bits,
            wants_tight: true,
            min_length,
            max_length,
            has_exact_length: false,
            zeros: None,
        }
    }

    /// Sets the exact sign and length. `root_digits` is the length of n when it is written in base
    /// `base.root`.
    pub(crate) fn set_exactly(&mut self, sign: Sign, root_digits: &BigUint, base: Base) {
        /// The binary places of log2 of the root that are used.
        const PLACES: u8 = 40;
        if sign != Sign::NoSign && (self.is_beyond_balls || self.sign.is_none() || !self.is_tight())
        {
            let log2 = cast::floor(word::log2(base.root as f64) * (1_u64 << PLACES) as f64);
            self.floor_log2 = ((root_digits - 1_u8) * (log2 - 1)) >> PLACES;
            self.ceiling_log2 = ((root_digits * (log2 + 2)) >> PLACES) + 1_u8;
        }
        self.max_length =
            ((root_digits + base.exponent - 1_u8) / base.exponent).max(BigUint::one());
        self.min_length = self.max_length.to_u64().unwrap_or(u64::MAX);
        (self.sign, self.is_beyond_balls, self.has_exact_length) = (Some(sign), false, true);
    }

    /// An upper bound on the bits of n.
    #[inline(never)]
    pub(crate) fn bits(&self) -> f64 {
        self.ceiling_log2.to_f64().unwrap_or(f64::INFINITY)
    }

    /// Whether the sign is known, and the bounds are as close as the query needs.
    pub(crate) fn is_settled(&self) -> bool {
        self.sign.is_some() && (!self.wants_tight || self.is_tight())
    }

    pub(crate) fn is_tight(&self) -> bool {
        self.has_exact_length || self.ceiling_log2 <= &self.floor_log2 + TIGHT_BITS
    }

    /// How many digits below `max_length` the leading one can be, for tight bounds.
    pub(crate) fn length_spread(&self, base: Base) -> u64 {
        let spread = cast::floor(f64::from(TIGHT_BITS) / base.bits()) + 5;
        self.max_length.to_u64().map_or(spread, |length| length.min(spread))
    }

    /// Only for a plan: treats the placeholder bounds as tight, as if a ball had proved them.
    pub(crate) fn assume_ball(&mut self) {
        (self.is_beyond_balls, self.is_assumed) = (false, true);
        self.sign.get_or_insert(Sign::Plus);
        self.floor_log2 = self.ceiling_log2.clone();
    }

    /// The cost of [`count_digits`](Self::count_digits).
    pub(super) fn counting_cost(&self, context: &Context) -> Cost {
        let places = self.log_places() as f64;
        if places == 0.0 || context.base.is_power_of_two() {
            return Cost::default();
        }
        let division = big::div_cost(places, places) + Cost::bits(6.0 * places);
        context.logarithms.log2_cost(context.base, places).then(division)
    }

    /// How many binary places of log2 of the base are needed to bound the length, or 0 if `f64`
    /// arithmetic or a rough bound is enough.
    fn log_places(&self) -> u64 {
        let size_bits = self.ceiling_log2.bits();
        let is_needed = size_bits > FLOAT_SIZE_BITS && self.wants_tight && self.is_settled();
        if is_needed { size_bits + 32 } else { 0 }
    }

    /// Turns the bounds in bits into bounds in digits. `max_length` is at most 3 too high, unless
    /// that needs over `max_places` places of a logarithm.
    #[inline(never)]
    pub(super) fn count_digits(
        &mut self,
        base: Base,
        max_places: u64,
        context: &Context,
    ) -> Result<()> {
        /// The bits after the point of the quotient.
        const FRACTION_BITS: i8 = 8;
        let places = self.log_places().min(max_places);
        let floor = self.floor_log2.to_u64().unwrap_or(u64::MAX).min(1 << FLOAT_SIZE_BITS) as f64;
        self.min_length = cast::floor(floor / base.bits()).max(1);
        self.max_length = if self.ceiling_log2.bits() <= FLOAT_SIZE_BITS {
            (cast::floor(self.bits() / base.bits()) + 2).into()
        } else if places > 0 && !base.value.is_power_of_two() {
            let log2 = context.logarithms.log2(base.value, places, &context.control)?;
            let bits = Ball::exact(self.ceiling_log2.clone().into());
            let digits = Balls { precision: places }.quotient(&bits, &log2)?;
            let FixedBall { mid, radius } = digits.in_units(&BigInt::from(-FRACTION_BITS));
            ((mid.into_parts().1 + radius) >> FRACTION_BITS) + 2u8
        } else {
            &self.ceiling_log2 / base.value.ilog2() + 1u8
        };
        Ok(())
    }
}
