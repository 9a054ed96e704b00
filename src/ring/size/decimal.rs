//! The size of a number, to ten proved digits.

use std::fmt;
use std::str::FromStr;

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use super::fixed::Side::{Above, Below};
use super::fixed::{self, FRACTION_BITS};
use super::interval::Interval;
use super::tower_bound::TowerBound;
use crate::error::{Error, Result};
use crate::ring::Ball;

/// The exponent after `e` stays below this. A number that needs more than this many tens (leading
/// `10^`) gets only a lower bound as its size.
const LIMIT: u64 = 10_u64.pow(18);

/// The ten digits of 1.000000000, as an integer.
const UNIT: u64 = 10_u64.pow(9);

/// From this many tens on, they print as `(10^)^n` and not as `10^10^…`.
const COUNTED_TENS: u64 = 5;

/// How large a number is: 10^10^…^(d.ddddddddd·10^exponent).
///
/// It is always decimal, and less than one unit of the tenth digit away from the true value. The digits
/// are truncated, except that a value just under a ten-digit number may show as that number: 10^100 - 1
/// may show as `1.000000000e100`. The *tens* are the leading `10^`, and a size has the fewest tens that
/// keep the exponent under 10^18.
///
/// | Number | Size |
/// |---|---|
/// | `0` | `0` |
/// | `-9^9^9` | `-4.281247731e369693099` |
/// | `(10^100)!` | `10^9.956570551e101` |
/// | `3↑↑↑3` | `(10^)^7625597484983 6.002253567e3638334640023` |
/// | `graham` | `more than (10^)^1000000000000000000 1.000000000e18` |
///
/// The last row is only a bound. For a negative number such a bound begins `less than -`. Two numbers
/// with equal sizes need not be equal.
///
/// ```
/// let size: digitscope::Size = "10^9.956570551e101".parse()?;
/// assert_eq!((size.tens(), size.digits(), size.exponent()), (1, 9_956_570_551, 101));
/// # Ok::<(), digitscope::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Size {
    sign: Sign,
    tens: u64,
    /// Whether a minus follows the first `10^`.
    is_tiny: bool,
    digits: u64,
    exponent: i64,
    is_lower_bound: bool,
}

impl Size {
    pub(crate) const ZERO: Self = Self {
        sign: Sign::NoSign,
        tens: 0,
        is_tiny: false,
        digits: 0,
        exponent: 0,
        is_lower_bound: false,
    };

    /// The sign of the number.
    pub fn sign(&self) -> Sign {
        self.sign
    }

    /// How many times `10^` stands before the digits.
    pub fn tens(&self) -> u64 {
        self.tens
    }

    /// The ten digits, without the point after the first. For zero it is 0.
    pub fn digits(&self) -> u64 {
        self.digits
    }

    /// The exponent after `e`.
    pub fn exponent(&self) -> i64 {
        self.exponent
    }

    /// Whether the number is so close to 0 that its size has the form `10^-1.234567890e30`.
    pub fn is_tiny(&self) -> bool {
        self.is_tiny
    }

    /// Whether the magnitude is only proved to be more than this.
    pub fn is_lower_bound(&self) -> bool {
        self.is_lower_bound
    }

    /// The size of the real in a ball, or `None` if the ball is too wide for ten digits.
    pub(crate) fn of_ball(ball: &Ball) -> Option<Self> {
        if ball.is_zero() {
            return Some(Self::ZERO);
        }
        let lower_bound = ball.lower_bound()?;
        let unit = ball.ceiling_log2() - FRACTION_BITS;
        let ends = ball.in_units(&unit).abs().ends();
        let shift = fixed::integer(unit + FRACTION_BITS);
        let mut low = fixed::integer(lower_bound.log2.clone());
        if ends.low.is_positive() {
            low = low.max(fixed::log2(&ends.low, Below) + &shift);
        }
        let high = fixed::log2(&ends.high, Above) + &shift;
        let start = Self { sign: lower_bound.sign, ..Self::ZERO };
        let (is_tiny, low, high) = match start.with_log2(&low, &high) {
            TenDigits::TooLarge if high.is_negative() => (true, -high, -low),
            TenDigits::TooLarge => (false, low, high),
            TenDigits::TooWide => return None,
            TenDigits::Shown(size) => return Some(size),
        };
        let log2 =
            Interval { low: TowerBound::new(low, Below), high: TowerBound::new(high, Above) };
        Self { tens: 1, is_tiny, ..start }.with_top(log2.over(&Interval::integer(10).log2()))
    }

    /// The size of a number with a magnitude of 1 or more, unless the interval is too wide.
    pub(super) fn of_interval(sign: Sign, interval: &Interval) -> Option<Self> {
        /// From this level on, a factor of 4 is less than the rounding.
        const HIGH_LEVEL: u64 = 5;
        // If y is from z/4 to z, then log10 y is from (log2 z)/4 to log2 z. So each two of the tower
        // above `HIGH_LEVEL` can be replaced by a ten, and what remains is known within a factor of 4.
        let tens = interval.low.level().saturating_sub(HIGH_LEVEL);
        let lowered =
            Interval { low: interval.low.lowered(tens), high: interval.high.lowered(tens) };
        let top =
            if tens == 0 { lowered } else { lowered.over(&Interval::integer(4)).up_to(&lowered) };
        Self { sign, tens, ..Self::ZERO }.with_top(top)
    }

    /// The size of 10^…^10^`top`, with `self.tens` tens. Until its exponent is short enough, `top` is
    /// replaced by its decimal logarithm and one more ten is counted. `None` if `top` is too wide for
    /// ten digits.
    fn with_top(mut self, mut top: Interval) -> Option<Self> {
        let log2_ten = Interval::integer(10).log2();
        while self.tens <= LIMIT {
            if top.low < TowerBound::integer(1, Below) {
                return None;
            }
            let log2 = top.log2();
            if let Some(low) = log2.low.plain() {
                // If the upper end is above level 0, the bounds are too far apart for digits at this
                // count of tens. `far` stands in for that end, and is also too far.
                let far = low + fixed::integer(1);
                match self.with_log2(low, log2.high.plain().unwrap_or(&far)) {
                    TenDigits::Shown(size) => return Some(size),
                    TenDigits::TooWide => return None,
                    TenDigits::TooLarge => {}
                }
            }
            (self.tens, top) = (self.tens + 1, log2.over(&log2_ten));
        }
        Some(Self::beyond(self.sign))
    }

    /// The bound for a number that has more tens than are counted.
    fn beyond(sign: Sign) -> Self {
        Self { sign, tens: LIMIT, digits: UNIT, exponent: 18, is_lower_bound: true, is_tiny: false }
    }

    /// This size with the digits and the exponent of the number after its tens. The binary logarithm of
    /// that number is from `low` to `high`, in fixed point.
    fn with_log2(&self, low: &BigInt, high: &BigInt) -> TenDigits {
        let ten = fixed::integer(10);
        let (below, above) = (fixed::log2(&ten, Below), fixed::log2(&ten, Above));
        let (small, large) = if low.is_negative() { (&above, &below) } else { (&below, &above) };
        let limit = LIMIT.cast_signed();
        let exponent = match low.div_floor(large).to_i64() {
            Some(exponent) if (-limit..limit).contains(&exponent) => exponent,
            _ => return TenDigits::TooLarge,
        };
        let one = fixed::integer(1);
        if high - low >= one {
            return TenDigits::TooWide;
        }
        let least = fixed::exp2(&(low - large * exponent), Below) * UNIT;
        let most = fixed::exp2(&(high - small * exponent), Above) * UNIT;
        if (&most - &least) * 2_u64 >= one {
            return TenDigits::TooWide;
        }
        // Cutting the upper bound gives the true digits, unless they are just about to carry.
        let digits: BigInt = most >> FRACTION_BITS;
        let (digits, exponent) = match digits.to_u64() {
            Some(digits) if digits < 10 * UNIT => (digits, exponent),
            _ => (UNIT, exponent + 1),
        };
        match exponent.unsigned_abs() < LIMIT {
            true => TenDigits::Shown(Self { digits, exponent, ..self.clone() }),
            false => TenDigits::TooLarge,
        }
    }

    /// Reads the fields from text. It accepts some spellings that `Display` never writes, which
    /// `from_str` then rejects.
    fn parse(text: &str) -> Option<Self> {
        let bound = text.strip_prefix("more than ").or(text.strip_prefix("less than "));
        let mut text = bound.unwrap_or(text);
        let sign = if take_minus(&mut text) { Sign::Minus } else { Sign::Plus };
        if bound.is_some() {
            return Some(Self::beyond(sign));
        } else if text == "0" {
            return Some(Self::ZERO);
        }
        let mut tens = 0;
        if let Some(rest) = text.strip_prefix("(10^)^") {
            text = rest;
            tens = take_number(&mut text, ' ')?;
        } else {
            while let Some(rest) = text.strip_prefix("10^") {
                (tens, text) = (tens + 1, rest);
            }
        }
        let is_tiny = take_minus(&mut text);
        let first = take_number(&mut text, '.')?;
        let decimals = take_number(&mut text, 'e')?;
        let digits = first.checked_mul(UNIT)?.checked_add(decimals)?;
        let is_below_one = take_minus(&mut text);
        let distance = text.parse::<u64>().ok().filter(|&distance| distance < LIMIT)?.cast_signed();
        let exponent = if is_below_one { -distance } else { distance };
        let is_usual = (UNIT..10 * UNIT).contains(&digits)
            && (tens == 0 || exponent >= 18)
            && if is_tiny { tens == 1 } else { tens <= LIMIT };
        is_usual.then_some(Self { sign, tens, is_tiny, digits, exponent, is_lower_bound: false })
    }
}

/// Removes a minus from the start of `text`, and returns whether there was one.
fn take_minus(text: &mut &str) -> bool {
    let Some(rest) = text.strip_prefix('-') else { return false };
    *text = rest;
    true
}

/// Removes a number and the `separator` after it from the start of `text`, and returns the number.
fn take_number(text: &mut &str, separator: char) -> Option<u64> {
    let (number, rest) = text.split_once(separator)?;
    *text = rest;
    number.parse().ok()
}

/// The outcome of reading ten digits at one count of tens.
enum TenDigits {
    Shown(Size),
    /// The exponent has too many digits.
    TooLarge,
    /// The bounds are too far apart to prove ten digits.
    TooWide,
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let start = match (self.sign, self.is_lower_bound) {
            (Sign::NoSign, _) => return f.pad("0"),
            (Sign::Plus, false) => "",
            (Sign::Minus, false) => "-",
            (Sign::Plus, true) => "more than ",
            (Sign::Minus, true) => "less than -",
        };
        let tens = match self.tens {
            COUNTED_TENS.. => format!("(10^)^{} ", self.tens),
            _ if self.is_tiny => "10^-".into(),
            tens => (0..tens).map(|_| "10^").collect(),
        };
        let (first, rest) = self.digits.div_rem(&UNIT);
        f.pad(&format!("{start}{tens}{first}.{rest:09}e{}", self.exponent))
    }
}

/// Reads exactly the text that `Display` writes.
impl FromStr for Size {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text).filter(|size| size.to_string() == text).ok_or_else(|| {
            Error::invalid("size", "write it as 4.281247731e369693099 or 10^9.956570551e101")
        })
    }
}
