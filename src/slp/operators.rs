//! Conversions from integers, and the arithmetic operators.

use std::ops::{Add, Mul, Neg, Sub};

use num_bigint::{BigInt, BigUint};

use super::Slp;
use super::graph::Operation;
use crate::ring::Addend;

impl From<&Slp> for Slp {
    fn from(slp: &Slp) -> Self {
        slp.clone()
    }
}

impl<T: Into<Slp>> Add<T> for Slp {
    type Output = Slp;

    fn add(self, other: T) -> Slp {
        Slp::new(Operation::Add(self, Addend::Plus, other.into()))
    }
}

impl<T: Into<Slp>> Sub<T> for Slp {
    type Output = Slp;

    fn sub(self, other: T) -> Slp {
        Slp::new(Operation::Add(self, Addend::Minus, other.into()))
    }
}

impl<T: Into<Slp>> Mul<T> for Slp {
    type Output = Slp;

    fn mul(self, other: T) -> Slp {
        Slp::new(Operation::Mul(self, other.into()))
    }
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

/// The three operators for a left operand that converts to an `Slp`.
macro_rules! operators {
    ($(<$generic:ident>)? ($left:ty, $right:ty)) => {
        operators!($(<$generic>)? ($left, $right) Add add);
        operators!($(<$generic>)? ($left, $right) Sub sub);
        operators!($(<$generic>)? ($left, $right) Mul mul);
    };
    ($(<$generic:ident>)? ($left:ty, $right:ty) $operator:ident $method:ident) => {
        impl$(<$generic: Into<Slp>>)? $operator<$right> for $left {
            type Output = Slp;

            fn $method(self, other: $right) -> Slp {
                Slp::from(self).$method(other)
            }
        }
    };
}

macro_rules! integers {
    ($($integer:ty)*) => {$(
        impl From<$integer> for Slp {
            fn from(value: $integer) -> Self {
                Self::new(Operation::Constant(value.into()))
            }
        }

        operators!(($integer, Slp));
        operators!(($integer, &Slp));
    )*};
}

operators!(<T>(&Slp, T));
integers!(BigInt BigUint i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
