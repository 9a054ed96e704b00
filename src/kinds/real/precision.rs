//! Raising the precision until a ball is narrow enough, or until that is hopeless.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::expression::{Evaluation, Expression};
use crate::control::{CancelHandle, Cost, limits};
use crate::error::{Error, Result};
use crate::primitive::cast;
use crate::ring::{Ball, too_vast};

/// The extra bits of precision in the first try. Each further try has four times as many extra bits.
pub(super) const FIRST_GUARD_BITS: u64 = 128;

/// The most time for a further try, if no precision is known to be enough. All such tries together
/// then take under a second, also on a slow machine.
pub(super) const MAX_TRY_NANOS: f64 = 1e8;

/// The most time for a try that only looks for the leading bits (`least_bits` is 0). Planning a query
/// runs such tries too.
const MAX_LEADING_NANOS: f64 = 2e10;

/// A search for a ball that is narrow enough.
pub(super) struct Refinement<'a> {
    pub(super) expression: &'a Expression,
    /// The precision that is known to be needed.
    pub(super) least_bits: u64,
    /// Whether the search is sure to end, because the number is known not to lie exactly where the
    /// answer changes (0 for a sign, an integer for a floor).
    pub(super) is_sure_to_end: bool,
    pub(super) cancel: &'a CancelHandle,
}

/// The result of a `Refinement`.
pub(super) enum Refined {
    /// The ball, and the precision that gave it.
    Narrow { ball: Ball, precision: u64 },
    /// The narrowest ball that there was time for.
    Wide(Ball),
}

impl Refinement<'_> {
    /// Evaluates the expression at rising precision until the ball `is_narrow`, or a further try would
    /// take too long. `admit` is called with the cost of each try before it is made, and can stop the
    /// search with an error.
    pub(super) fn run(
        &self,
        admit: &mut dyn FnMut(Cost) -> Result<()>,
        is_narrow: &dyn Fn(&Ball) -> bool,
    ) -> Result<Refined> {
        let (mut least_bits, mut guard_bits) = (self.least_bits, FIRST_GUARD_BITS);
        loop {
            let precision = least_bits.saturating_add(guard_bits);
            let cost = match precision {
                ..=limits::SUM_BITS => self.expression.cost(precision as f64),
                _ => Cost::INFINITE,
            };
            if cost.bytes.is_infinite() || (self.least_bits == 0 && cost.nanos > MAX_LEADING_NANOS)
            {
                return Err(too_vast());
            }
            admit(cost)?;
            let last_ball = match self.expression.evaluate(precision, self.cancel)? {
                Evaluation::Ball(ball) if is_narrow(&ball) => {
                    return Ok(Refined::Narrow { ball, precision });
                }
                Evaluation::Ball(ball) => Some(ball),
                Evaluation::LongArgument(bits)
                    if self.least_bits.saturating_add(bits) > least_bits =>
                {
                    least_bits = self.least_bits.saturating_add(bits);
                    continue;
                }
                Evaluation::LongArgument(_) | Evaluation::NearZero => None,
            };
            guard_bits *= 4;
            let is_quick =
                self.expression.cost((least_bits + guard_bits) as f64).nanos <= MAX_TRY_NANOS;
            // The root of a long integer may first differ from an integer about as many bits after the
            // point as it has before it. It is found to be exact once the precision covers all bits of
            // the radicand. So an algebraic number gets one more try, with three times the bits.
            if self.expression.is_algebraic() && !is_quick && least_bits < 3 * self.least_bits {
                least_bits = 3 * self.least_bits;
            } else if !is_quick && !self.is_sure_to_end {
                let near_zero = || {
                    Error::undecided(format_args!(
                        "a divisor, or the argument of a root or a logarithm, cannot be told from 0 \
                         with {} digits; if it is 0, write it so",
                        decimal_digits(&precision.into())
                    ))
                };
                return last_ball.map(Refined::Wide).ok_or_else(near_zero);
            }
        }
    }
}

/// The error for a ball around a number that may be exactly `boundary`, where the answer changes.
pub(super) fn on_boundary(radius_log2: &BigInt, boundary: &str) -> Error {
    Error::undecided(format_args!(
        "the value is within 10^{} of {boundary}, where its digits change, and it cannot be told \
         on which side it lies; if it is exactly that, write it so",
        -decimal_digits(&-radius_log2)
    ))
}

/// The error for a ball that contains 0, when there is no time for a narrower one.
pub(super) fn unclear_sign(ball: &Ball) -> Error {
    if !ball.ceiling_log2().is_positive() {
        return on_boundary(&ball.ceiling_log2(), "0");
    }
    let cause = "its terms are too long to be computed down to where they stop cancelling";
    Error::out_of_reach("a difference of real numbers", cause, "use smaller terms")
}

/// About the number of decimal digits in `bits` bits, a little low. The factor is log10(2) to 18 places.
fn decimal_digits(bits: &BigInt) -> BigInt {
    bits * 301_029_995_663_981_195_u64 / 10_u64.pow(18) - u8::from(bits.is_negative())
}

/// A ball's midpoint to about 15 digits, for a message.
pub(super) fn shown(ball: &Ball) -> String {
    /// Within this many bits of 1, a double prints without many zeros.
    const PLAIN_BITS: i32 = 48;
    let unit = ball.ceiling_log2() - f64::MANTISSA_DIGITS;
    let mantissa = ball.in_units(&unit).mid.to_f64().unwrap_or_default();
    match ball.ceiling_log2().to_i32() {
        _ if ball.lower_bound().is_none() => "0".into(),
        Some(log2) if log2.abs() <= PLAIN_BITS => {
            let value = mantissa * 2_f64.powi(log2 - cast::saturate::<i32>(f64::MANTISSA_DIGITS));
            format!("{value:.14e}").parse::<f64>().unwrap_or(value).to_string()
        }
        _ => format!("a number near 10^{}", decimal_digits(&ball.ceiling_log2())),
    }
}
