//! Printing a big integer that the caller already holds.

use num_bigint::{BigInt, BigUint, Sign};

use super::builder::DigitQuery;
use crate::primitive::cast;

/// From this size a query prints faster than num-bigint. `cargo bench -- decimal` compares them.
const QUERY_BITS: u64 = 1 << 19;

/// The same threshold for a round number (a multiple of a large power of ten), for which num-bigint
/// skips most of its divisions.
const ROUND_QUERY_BITS: u64 = 1 << 23;

/// The integers that [`to_decimal`] prints: [`BigUint`], [`BigInt`] and references to them. Other
/// crates cannot implement it.
pub trait Bignum: sealed::SignAndMagnitude {}

impl<T: sealed::SignAndMagnitude> Bignum for T {}

mod sealed {
    use super::{BigInt, BigUint, Sign};

    #[derive(Debug)]
    pub struct IntegerParts<'a> {
        pub is_negative: bool,
        pub magnitude: &'a BigUint,
    }

    pub trait SignAndMagnitude {
        fn parts(&self) -> IntegerParts<'_>;
    }

    impl SignAndMagnitude for BigUint {
        fn parts(&self) -> IntegerParts<'_> {
            IntegerParts { is_negative: false, magnitude: self }
        }
    }

    impl SignAndMagnitude for BigInt {
        fn parts(&self) -> IntegerParts<'_> {
            IntegerParts { is_negative: self.sign() == Sign::Minus, magnitude: self.magnitude() }
        }
    }

    impl<T: SignAndMagnitude> SignAndMagnitude for &T {
        fn parts(&self) -> IntegerParts<'_> {
            T::parts(self)
        }
    }
}

/// Exactly the text of `number.to_string()`, with its sign, and far sooner if the number is long.
///
/// A short number is printed by num-bigint. A long one is printed by [`DigitQuery::all`], on every
/// core and with no memory limit. For another base, a limit or a stream, use that query itself.
///
/// ```
/// use digitscope::{BigInt, to_decimal};
///
/// let number = BigInt::from(-3).pow(1001);
/// assert_eq!(to_decimal(&number), number.to_string());
/// ```
///
/// # Complexity
///
/// Near-linear in the length of the number.
#[must_use]
pub fn to_decimal(number: &impl Bignum) -> String {
    decimal(number.parts())
}

fn decimal(sealed::IntegerParts { is_negative, magnitude }: sealed::IntegerParts) -> String {
    // If the system refuses the query its memory, num-bigint may still manage.
    let long = if is_quicker_by_query(magnitude) { by_query(magnitude) } else { None };
    let mut text = long.unwrap_or_else(|| magnitude.to_str_radix(10));
    if is_negative {
        text.insert(0, '-');
    }
    text
}

/// Whether a query prints `magnitude` faster than num-bigint. Between the two thresholds, it does unless
/// the number looks round.
fn is_quicker_by_query(magnitude: &BigUint) -> bool {
    let bits = magnitude.bits();
    if !(QUERY_BITS..ROUND_QUERY_BITS).contains(&bits) {
        return bits >= QUERY_BITS;
    }
    // The low 30% of the bits of 10^n are zeros, so a number looks round if 1/7 to 1/3 of its bits are
    // low zeros. The lowest word is skipped, for the likes of 10^n + 1.
    let (mut words, mut zero_bits) = (magnitude.iter_u64_digits(), 0);
    words.next();
    while words.next() == Some(0) {
        zero_bits += 64;
    }
    !(bits / 7..bits / 3).contains(&zero_bits)
}

/// The decimal digits of `magnitude` from a query, or `None` if the query or the allocation fails.
fn by_query(magnitude: &BigUint) -> Option<String> {
    let mut text = Vec::new();
    // A digit holds more than 3.3 bits. The rest is room for the line feed or the sign.
    text.try_reserve_exact(cast::index(magnitude.bits() / 33 * 10 + 12)).ok()?;
    DigitQuery::new(magnitude).all().memory_limit(u64::MAX).write_to(&mut text).ok()?;
    text.pop_if(|last| *last == b'\n');
    String::from_utf8(text).ok()
}
