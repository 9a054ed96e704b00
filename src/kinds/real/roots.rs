//! Roots of real numbers. A perfect root comes out as a fraction, and a square root as a surd.

use num_bigint::{BigUint, Sign};
use num_integer::Integer;
use num_traits::{One, ToPrimitive};

use super::expression::negative_root;
use super::node::RealNode;
use super::ratio::{MAX_BUILT_BITS, Ratio, constant, opposite, product};
use super::surd::Surd;
use super::value::{Quadratic, Real, RealLowering, quadratic};
use crate::circuit::{ONE, ZERO};
use crate::error::Result;
use crate::kinds::quotient::{RaisedFactor, factors_of};

/// A root as `factor` times the root of `radicand`, which is 1 or has no integer root.
struct SplitRoot {
    factor: Ratio,
    radicand: BigUint,
}

impl RealLowering<'_> {
    /// The root of a number that is not negative, for an index of 2 or more.
    pub(super) fn root(&mut self, x: &Real, index: u32) -> Result<Real> {
        let node = RealNode::Root(self.node_of(x), index);
        let node = self.push(node);
        let Real::Rational(ratio) = x else { return Ok(Real::Other(node)) };
        match self.lowering.sign(ratio.numerator)? {
            Sign::Minus => return Err(negative_root()),
            Sign::NoSign => return Ok(Real::integer(ZERO)),
            Sign::Plus => {}
        }
        if let Some(SplitRoot { factor, radicand }) = self.take_out_root(*ratio, index)? {
            if radicand.is_one() {
                return Ok(Real::Rational(factor));
            } else if index == 2 {
                let conjugate = self.negated_node(node);
                let (offset, surd) = (Ratio::integer(ZERO), Surd::root(factor, radicand));
                return Ok(quadratic(Quadratic { offset, surd, node, conjugate }));
            }
        }
        // The fourth root of 4 is a square root.
        if index > 2
            && index.is_even()
            && let half @ Real::Rational(_) = self.root(x, index / 2)?
        {
            return self.root(&half, 2);
        }
        Ok(Real::Other(node))
    }

    /// Takes the perfect powers out of the root of a positive fraction. `None` if the radicand that
    /// is left would be long.
    fn take_out_root(&mut self, x: Ratio, index: u32) -> Result<Option<SplitRoot>> {
        let Some(factors) = factors_of(&self.lowering.draft, x.numerator, x.denominator) else {
            return Ok(None);
        };
        let (mut outside, mut rest, mut bits) = (Ratio::integer(ONE), BigUint::one(), 0.0);
        for RaisedFactor { base, exponent } in factors {
            if base == ONE {
                continue;
            }
            let (whole, left) = exponent.div_mod_floor(&index.into());
            let is_negative = self.lowering.sign(base)? == Sign::Minus;
            let base = if is_negative { opposite(&mut self.lowering.draft, base) } else { base };
            let whole = constant(&mut self.lowering.draft, whole);
            let power = Ratio::integer(base).power(self.lowering, whole)?;
            outside = outside.times(&mut self.lowering.draft, power);
            if let Some(left) = left.to_u32().filter(|&left| left > 0) {
                let base = self.lowering.measured(base)?;
                bits += f64::from(left) * base.bits();
                if bits > MAX_BUILT_BITS {
                    return Ok(None);
                }
                rest *= self.lowering.value_or_guess(&base)?.magnitude().pow(left);
            }
        }
        let root =
            if u64::from(index) < rest.bits() { rest.nth_root(index) } else { BigUint::one() };
        if root.pow(index) == rest {
            let root = constant(&mut self.lowering.draft, root);
            outside.numerator = product(&mut self.lowering.draft, outside.numerator, root);
            rest = BigUint::one();
        }
        Ok(Some(SplitRoot { factor: outside, radicand: rest }))
    }
}
