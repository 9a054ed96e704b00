//! Powers by logarithms: a^e is 2^(e·log2 a).
//!
//! The logarithm needs as many bits as the exponent has, and is most of the work. So the logarithms of
//! integers that fit a word are cached for the whole query.

use std::sync::{Arc, Mutex};

use num_bigint::{BigInt, BigUint};
use num_traits::{ToPrimitive, Zero};

use super::ball::with_spare_bits;
use super::real::{Reals, exp_cost, ln_cost, ln_integers_cost};
use super::{Addend, Ball, Balls, FixedBall};
use crate::big;
use crate::control::threads::locked;
use crate::control::tuning::PEEK_NANOS;
use crate::control::{Control, Cost, Method, ProductKind};
use crate::error::Result;
use crate::primitive::cast;

/// Extra bits of precision. They cover the rounding of e·log2 a, and the bits that log2 a has before
/// the point.
const GUARD_BITS: u64 = 32;

/// The binary logarithms of odd numbers that a query has worked out.
#[derive(Debug)]
pub(crate) struct Logarithms {
    /// The odd part of the base that the query's digits are in. Its logarithm is computed together with
    /// the first other logarithm that is needed, since the two share their series.
    odd_base: u64,
    kept: Mutex<KeptLogarithms>,
}

/// The cache: the logarithm for the query's base, and the latest other logarithm. Keeping only two
/// bounds the memory.
#[derive(Debug, Default)]
struct KeptLogarithms {
    of_base: Option<KeptLogarithm>,
    latest_other: Option<KeptLogarithm>,
}

/// The binary logarithm of `odd`, and the precision that it was computed with.
#[derive(Debug)]
struct KeptLogarithm {
    odd: u64,
    precision: u64,
    log2: Arc<Ball>,
}

impl Logarithms {
    pub(crate) fn new(base: u64) -> Self {
        Self { odd_base: odd_part(base), kept: Mutex::default() }
    }

    /// A ball around `base`^`exponent`, for a `base` of at least 1 that is known to `precision`
    /// more bits than the exponent has. It is exact for a power of two.
    pub(crate) fn power(
        &self,
        base: &Ball,
        exponent: &BigUint,
        precision: u64,
        control: &Control,
    ) -> Result<Ball> {
        let short = Reals { precision: precision + GUARD_BITS, cancel: &control.cancel };
        let long = short.with_precision(short.precision + exponent.bits());
        // Write the base as 2^twos·m, where log2 m has only a few bits before the point.
        let (twos, log2) = match ShiftedWord::of(base) {
            Some(ShiftedWord { odd, twos }) => (twos, self.odd_log2(odd, long.precision, control)?),
            None => {
                let twos = base.ceiling_log2() - 2_u64;
                let ln = long.ln(&long.shifted(base, -&twos))?;
                (twos, Arc::new(long.quotient(&ln, &long.ln_two()?)?))
            }
        };
        let exponent = BigInt::from(exponent.clone());
        let shift = big::mul_signed(&twos, &exponent);
        if log2.is_zero() {
            return Ok(short.shifted(&short.integer(1), shift));
        }
        let product = long.times(&log2, exponent)?;
        let whole = product.in_units(&BigInt::ZERO).mid;
        let fraction = long.add(&product, Addend::Minus, &long.integer(whole.clone()));
        drop(product);
        Ok(short.shifted(&short.exp(&short.mul(&fraction, &short.ln_two()?)?)?, whole + shift))
    }

    /// The cost of [`power`](Self::power), without the memory of the base.
    pub(crate) fn power_cost(&self, base: Option<&Ball>, bits: f64, precision: f64) -> Cost {
        /// How many long numbers are in memory: the exponent, its product with the logarithm, and the
        /// whole and fractional parts of that product.
        const COPIES: f64 = 6.0;
        let (short, long) = (precision + GUARD_BITS as f64, precision + GUARD_BITS as f64 + bits);
        let logarithm = match base.and_then(ShiftedWord::of).map(|word| word.odd) {
            Some(1) => return Cost { nanos: bits / 8.0, ..Cost::bits(COPIES * long) },
            Some(odd) => self.log2_cost(odd, long),
            None => ln_cost(long).then(quotients_cost(&[2], long)) + Cost::bits(3.0 * long),
        };
        let exponential = exp_cost(short).then(quotients_cost(&[2], short));
        let rest = Balls::mul_cost(long, bits, ProductKind::General).then(exponential);
        logarithm.then(rest + Cost::bits(COPIES * long))
    }

    /// The binary logarithm of a positive `number`.
    pub(crate) fn log2(&self, number: u64, precision: u64, control: &Control) -> Result<Ball> {
        let reals = Reals { precision, cancel: &control.cancel };
        let odd = self.odd_log2(odd_part(number), precision, control)?;
        Ok(reals.add(&odd, Addend::Plus, &reals.integer(number.trailing_zeros())))
    }

    /// The cost of [`log2`](Self::log2). It is nothing for a logarithm that is kept.
    pub(crate) fn log2_cost(&self, number: u64, precision: f64) -> Cost {
        let (odd, precision) = (odd_part(number), cast::floor(precision));
        if self.find(odd, precision).is_some() {
            return Cost::default();
        }
        quotients_cost(&self.wanted_with(odd, precision), with_spare_bits(precision) as f64)
    }

    /// The cached binary logarithm of `odd`, if it has at least this precision. That of 1 is always
    /// known.
    fn find(&self, odd: u64, precision: u64) -> Option<Arc<Ball>> {
        let kept = locked(&self.kept);
        match if odd == self.odd_base { &kept.of_base } else { &kept.latest_other } {
            Some(kept) if kept.odd == odd && kept.precision >= precision => Some(kept.log2.clone()),
            _ => (odd == 1).then(|| Arc::new(Ball::default())),
        }
    }

    /// The numbers whose natural logarithms are taken together with that of `odd`. The first is 2.
    fn wanted_with(&self, odd: u64, precision: u64) -> Vec<u64> {
        let lacks_base = odd != self.odd_base && self.find(self.odd_base, precision).is_none();
        if lacks_base { vec![2, odd, self.odd_base] } else { vec![2, odd] }
    }

    /// The binary logarithm of an odd number, which is worked out unless it is kept.
    fn odd_log2(&self, odd: u64, precision: u64, control: &Control) -> Result<Arc<Ball>> {
        loop {
            if let Some(log2) = self.find(odd, precision) {
                return Ok(log2);
            }
            let is_slow = self.log2_cost(odd, precision as f64).nanos > PEEK_NANOS;
            let progress = |done, total| match is_slow {
                true => control.report(Method::HighEnd, done, total),
                false => Ok(()),
            };
            let (wanted, precision) =
                (self.wanted_with(odd, precision), with_spare_bits(precision));
            let reals = Reals { precision, cancel: &control.cancel };
            let lns = reals.ln_integers(&integers(&wanted), &progress)?;
            for index in 1..wanted.len() {
                let (odd, log2) = (wanted[index], Arc::new(reals.quotient(&lns[index], &lns[0])?));
                let kept = &mut *locked(&self.kept);
                let place =
                    if odd == self.odd_base { &mut kept.of_base } else { &mut kept.latest_other };
                *place = Some(KeptLogarithm { odd, precision, log2 });
            }
        }
    }
}

fn odd_part(number: u64) -> u64 {
    number >> number.trailing_zeros()
}

/// The number `odd`·2^`twos`.
struct ShiftedWord {
    odd: u64,
    twos: BigInt,
}

impl ShiftedWord {
    /// The magnitude of a ball, if the ball is exact, not zero, and a word times a power of two.
    fn of(ball: &Ball) -> Option<Self> {
        let unit = ball.ceiling_log2() - u64::BITS;
        let FixedBall { mid, radius } = ball.in_units(&unit);
        let word = mid.magnitude().to_u64().filter(|&word| word > 0 && radius.is_zero())?;
        Some(Self { odd: odd_part(word), twos: unit + word.trailing_zeros() })
    }
}

/// The words as big integers.
fn integers(words: &[u64]) -> Vec<BigUint> {
    let mut numbers = Vec::with_capacity(words.len());
    for &word in words {
        numbers.push(word.into());
    }
    numbers
}

/// The cost of the natural logarithms of `words`, and of dividing each later one by the first. At least
/// one division is counted.
fn quotients_cost(words: &[u64], precision: f64) -> Cost {
    let count = words.len() as f64;
    let division =
        big::div_cost(precision, precision) + Cost::bits((2.0 * count + 4.0) * precision);
    ln_integers_cost(&integers(words), precision).then(division.repeated((count - 1.0).max(1.0)))
}
