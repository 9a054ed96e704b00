//! Conversions between number types that never wrap, whatever the target's word size.

use num_traits::Bounded;

/// A number that [`saturate`] can convert to the integer type `T`.
pub(crate) trait Saturate<T> {
    fn saturate(self) -> T;
}

/// Implements the conversions from each of these types to the others, and from `f64` to it.
macro_rules! integer_conversions {
    ($($integer:ty),*) => {$(
        impl<T: TryFrom<$integer> + Bounded> Saturate<T> for $integer {
            #[inline]
            fn saturate(self) -> T {
                match T::try_from(self) {
                    Ok(value) => value,
                    Err(_) if self > 0 => T::max_value(),
                    Err(_) => T::min_value(),
                }
            }
        }

        impl Saturate<$integer> for f64 {
            #[expect(clippy::cast_possible_truncation, reason = "the fraction is to be dropped")]
            #[inline]
            fn saturate(self) -> $integer {
                // `as` stops at both ends too, but it takes NaN to 0.
                if self < <$integer>::MAX as f64 { self as $integer } else { <$integer>::MAX }
            }
        }
    )*};
}

integer_conversions!(u8, u16, u32, u64, u128, usize, i32, i64, i128);

/// Converts a number, dropping any fraction. One that is out of range becomes the nearest value of
/// the type, and NaN the greatest. A size that stops at `usize::MAX` fails its allocation or its
/// bounds check, where a wrapped one would give wrong digits.
#[inline]
pub(crate) fn saturate<T>(value: impl Saturate<T>) -> T {
    value.saturate()
}

/// [`saturate`] to a length or an index.
#[inline]
pub(crate) fn index(value: impl Saturate<usize>) -> usize {
    value.saturate()
}

/// [`saturate`] to a count.
#[inline]
pub(crate) fn floor(value: f64) -> u64 {
    value.saturate()
}

/// The value modulo 2^64.
#[expect(clippy::cast_possible_truncation, reason = "the low word is what is asked for")]
#[inline]
pub(crate) const fn low_word(value: u128) -> u64 {
    value as u64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_stop_at_the_ends_of_their_type() {
        assert_eq!([-1.5, 2.9, 1e30, f64::INFINITY].map(floor), [0, 2, u64::MAX, u64::MAX]);
        assert_eq!([i64::MIN, -7, 1 << 32].map(saturate::<i32>), [i32::MIN, -7, i32::MAX]);
        assert_eq!([-1e30, -2.9, f64::NAN].map(saturate::<i32>), [i32::MIN, -2, i32::MAX]);
        assert_eq!([index(-1), index(u128::MAX)], [0, usize::MAX]);
    }
}
