//! Conversions from integers, the arithmetic operators, and sums and products of iterators.

use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use num_bigint::{BigInt, BigUint};

use super::number::Slp;
use crate::program::Line;
use crate::ring::Addend;

impl From<&Slp> for Slp {
    fn from(slp: &Slp) -> Self {
        slp.clone()
    }
}

/// Zero.
impl Default for Slp {
    fn default() -> Self {
        Self::from(0)
    }
}

impl<T: Into<Slp>> AddAssign<T> for Slp {
    fn add_assign(&mut self, other: T) {
        *self = &*self + other;
    }
}

impl<T: Into<Slp>> SubAssign<T> for Slp {
    fn sub_assign(&mut self, other: T) {
        *self = &*self - other;
    }
}

impl<T: Into<Slp>> MulAssign<T> for Slp {
    fn mul_assign(&mut self, other: T) {
        *self = &*self * other;
    }
}

/// Adds in a balanced tree. The sum of nothing is 0.
impl<T: Into<Slp>> Sum<T> for Slp {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        balanced(&mut terms.map(T::into), Self::add).unwrap_or_default()
    }
}

/// Multiplies in a balanced tree. The product of nothing is 1.
impl<T: Into<Slp>> Product<T> for Slp {
    fn product<I: Iterator<Item = T>>(factors: I) -> Self {
        balanced(&mut factors.map(T::into), Self::mul).unwrap_or_else(|| 1.into())
    }
}

/// Combines the items with `join` in a balanced tree, or returns `None` if there are none. Combining
/// them from left to right would instead cost one operation on a large value for every item.
fn balanced(items: &mut dyn Iterator<Item = Slp>, join: fn(Slp, Slp) -> Slp) -> Option<Slp> {
    // There is one full tree for each bit that is set in the count so far, the largest first.
    let (mut trees, mut count) = (Vec::new(), 0_u64);
    for mut tree in items {
        for _ in 0..count.trailing_ones() {
            tree = join(trees.pop()?, tree);
        }
        trees.push(tree);
        count += 1;
    }
    let mut tree = trees.pop()?;
    while let Some(larger) = trees.pop() {
        tree = join(larger, tree);
    }
    Some(tree)
}

impl Neg for Slp {
    type Output = Slp;

    fn neg(self) -> Slp {
        Slp::from(0) - self
    }
}

impl Neg for &Slp {
    type Output = Slp;

    fn neg(self) -> Slp {
        -self.clone()
    }
}

/// Implements `+`, `-` and `*` for a pair of types that convert to an `Slp`. There are about a hundred
/// of these functions. They are `#[inline]` so that only those that a caller uses are compiled.
macro_rules! operators {
    ($(<$generic:ident>)? ($left:ty, $right:ty)) => {
        operators!($(<$generic>)? ($left, $right) Add add Line::Add(0, Addend::Plus, 1));
        operators!($(<$generic>)? ($left, $right) Sub sub Line::Add(0, Addend::Minus, 1));
        operators!($(<$generic>)? ($left, $right) Mul mul Line::Mul(0, 1));
    };
    ($(<$generic:ident>)? ($left:ty, $right:ty) $operator:ident $method:ident $line:expr) => {
        impl$(<$generic: Into<Slp>>)? $operator<$right> for $left {
            type Output = Slp;

            #[inline]
            fn $method(self, other: $right) -> Slp {
                Slp::line($line, &[&self.into(), &other.into()])
            }
        }
    };
}

/// Implements the conversion from each integer type, and the operators with that type on the left.
macro_rules! integers {
    ($($integer:ty)*) => {$(
        impl From<$integer> for Slp {
            #[inline]
            fn from(value: $integer) -> Self {
                Self::line(Line::constant(value), &[])
            }
        }

        impl From<&$integer> for Slp {
            #[inline]
            fn from(value: &$integer) -> Self {
                value.to_owned().into()
            }
        }

        operators!(($integer, Slp));
        operators!(($integer, &Slp));
    )*};
}

operators!(<T>(Slp, T));
operators!(<T>(&Slp, T));
operators!((&BigInt, Slp));
operators!((&BigInt, &Slp));
operators!((&BigUint, Slp));
operators!((&BigUint, &Slp));
integers!(BigInt BigUint i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
