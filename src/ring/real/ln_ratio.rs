//! The logarithm of a ratio x/y of integers that is near 1.
//!
//! With u = x + y and v = x - y, the logarithm is 2·atanh(v/u). Each term of the series here gains
//! three times as many bits as a term of Taylor's, and has twice as many factors that depend on the
//! index. The logarithm is uv/4 times the sum, from n = 1, of a(n)·p(1)···p(n - 1)/(q(1)···q(n)), where
//!
//! - a(n) = 2(3u² - 4v²)(3u² - v²)·n - u²(3u² - 5v²),
//! - p(n) = v⁶·n(2n - 1),
//! - q(n) = 6(uxy)²·(6n - 5)(6n - 1).

use num_bigint::BigInt;

use super::arithmetic::Reals;
use super::series::{Series, SeriesSize};
use super::term_tree::AffineMap;
use crate::big;
use crate::control::{Cost, ProductKind};
use crate::error::Result;
use crate::primitive::word;
use crate::ring::Ball;

/// The ratio of two different positive integers, from 1/2 to 2.
pub(super) struct NearOne {
    pub(super) x: BigInt,
    pub(super) y: BigInt,
}

/// The logarithms to base 2 of the parts of p(n) and q(n) that do not depend on n.
struct ConstantBits {
    p: f64,
    q: f64,
}

impl NearOne {
    fn constant_bits(&self) -> ConstantBits {
        let log2 = |number: &BigInt| big::log2(number.magnitude());
        let product = log2(&(&self.x + &self.y)) + log2(&self.x) + log2(&self.y);
        ConstantBits { p: 6.0 * log2(&(&self.x - &self.y)), q: 2.0 * product + word::log2(6.0) }
    }

    /// The bits that each term gains: a lower bound on -log2 ρ, where ρ = v⁶/(108·(uxy)²) is the limit
    /// of p/q.
    fn bits_per_term(&self) -> f64 {
        let ConstantBits { p, q } = self.constant_bits();
        q * (1.0 - 1e-9) - p + word::log2(18.0)
    }

    /// The natural logarithm of x/y. `progress` is told the share of the terms that is done.
    pub(super) fn ln(&self, reals: Reals, progress: &dyn Fn(f64) -> Result<()>) -> Result<Ball> {
        let (mul, square) = (big::mul_signed, |a: &BigInt| big::mul_signed(a, a));
        let (u, v) = (&self.x + &self.y, &self.x - &self.y);
        let (uu, vv) = (square(&u), square(&v));
        let slope = mul(&(&uu * 6u8 - &vv * 8u8), &(&uu * 3u8 - &vv));
        let offset = mul(&uu, &(&uu * 3u8 - &vv * 5u8));
        let p = mul(&square(&vv), &vv);
        let q = square(&mul(&u, &mul(&self.x, &self.y))) * 6u8;
        let term = |index: u64| {
            let n = u128::from(index) + 1;
            AffineMap {
                addend: &slope * n - &offset,
                numerator: &p * (n * (2 * n - 1)),
                denominator: &q * ((6 * n - 5) * (6 * n - 1)),
                shift: 0,
            }
        };
        // The product of p/q up to n is at most 3.6n·ρⁿ, by induction. As |v| ≤ u/3, a(n) is from 0
        // to 18u⁴n, and xy is at least 2u²/9. So term n is below 13ρⁿ⁻¹/u², and ρ is below 1/3000.
        let (top_log2, gain) = (4.0 - 2.0 * big::log2(u.magnitude()), self.bits_per_term());
        let tail_log2 = |index: u64| top_log2 - gain * index as f64;
        let sum = reals.sum(&Series { term: &term, tail_log2: &tail_log2 }, progress)?;
        Ok(reals.shifted(&reals.times(&sum, mul(&u, &v))?, -2))
    }

    /// The cost of [`ln`](Self::ln), with the memory of its result.
    pub(super) fn cost(&self, precision: f64) -> Cost {
        let terms = precision / self.bits_per_term() + 1.0;
        let (constant, index_bits) = (self.constant_bits(), 2.0 * word::log2(terms));
        let (p, q) = (constant.p + index_bits, constant.q + index_bits);
        let size = SeriesSize { terms, denominator_bits: q + 7.0, numerator_bits: p + 2.0 };
        let constants = big::mul_cost(q / 2.0, q / 2.0, ProductKind::Square).repeated(3.0);
        constants.then(size.cost(precision)) + Cost::bits(5.0 * q)
    }
}
