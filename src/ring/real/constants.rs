//! The constants π and e.

use std::f64::consts::LOG2_E;

use num_bigint::BigInt;
use num_traits::One;

use super::arithmetic::{GUARD_BITS, Reals};
use super::root::root_cost;
use super::series::{Series, SeriesSize, UndividedSum};
use super::term_tree::AffineMap;
use crate::control::{Cost, ProductKind};
use crate::error::Result;
use crate::primitive::word;
use crate::ring::{Ball, Balls};

/// The bits of π that each term of its series adds. Term k is below (k + 1)·2^(30 - 47k), and the terms
/// alternate in sign and decrease.
const PI_BITS_PER_TERM: f64 = 47.0;

impl Reals<'_> {
    /// π, by the Chudnovskys' series: it is 426880·√10005 over the sum.
    pub(crate) fn pi(self) -> Result<Ball> {
        let term = |index: u64| {
            let k = i128::from(index);
            AffineMap {
                addend: (545_140_134 * k + 13_591_409).into(),
                numerator: BigInt::from(-(6 * k + 1) * (6 * k + 5)) * (2 * index + 1),
                denominator: match index {
                    0 => BigInt::one(),
                    _ => BigInt::from(k * k) * (k * (640_320_i128.pow(3) / 24)),
                },
                shift: 0,
            }
        };
        let tail_log2 = |k: u64| word::log2(k as f64 + 1.0) + 30.0 - PI_BITS_PER_TERM * k as f64;
        let series = Series { term: &term, tail_log2: &tail_log2 };
        let UndividedSum { dividend, divisor } = self.undivided_sum(&series, &|_| Ok(()))?;
        let work = self.with_precision(self.precision + GUARD_BITS);
        let root = work.root(&work.integer(426_880u64.pow(2) * 10_005), 2)?;
        self.quotient(&work.mul(&{ root }, &{ divisor })?, &dividend)
    }

    /// e, as the sum of 1/k!.
    pub(crate) fn e(self) -> Result<Ball> {
        let term = |k: u64| AffineMap {
            addend: BigInt::one(),
            numerator: BigInt::one(),
            denominator: k.max(1).into(),
            shift: 0,
        };
        self.sum(&Series { term: &term, tail_log2: &e_tail_log2 }, &|_| Ok(()))
    }
}

/// A bound on log2 of the sum of the terms from 1/k! on. That sum is below 4/k!, and k! is at least
/// (k/e)^k.
#[inline(never)]
fn e_tail_log2(k: u64) -> f64 {
    2.0 - k as f64 * (word::log2(k.max(1) as f64) - LOG2_E).max(0.0)
}

/// The cost of [`Reals::pi`], with the memory of its result.
pub(crate) fn pi_cost(precision: f64) -> Cost {
    let bits = precision + GUARD_BITS as f64;
    let terms = bits / PI_BITS_PER_TERM + 2.0;
    let index_bits = 3.0 * word::log2(terms);
    let size =
        SeriesSize { terms, denominator_bits: index_bits + 55.0, numerator_bits: index_bits + 7.0 };
    let root = root_cost(bits, 2).then(Balls::mul_cost(bits, bits, ProductKind::General));
    size.cost(bits).then(root + Cost::bits(4.0 * bits)) + Cost::bits(2.0 * bits)
}

/// The cost of [`Reals::e`], with the memory of its result.
pub(crate) fn e_cost(precision: f64) -> Cost {
    let index_bits = word::log2(precision + 64.0);
    let terms = (precision + 64.0) / (index_bits - word::log2(index_bits) - LOG2_E);
    SeriesSize { terms, denominator_bits: word::log2(terms) + 1.0, numerator_bits: 0.0 }
        .cost(precision)
}
