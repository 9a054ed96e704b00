//! Powers of real numbers. A power stays a fraction or a surd where it can, and is otherwise the
//! exponential of a multiple of the logarithm.

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::expression::negative_root;
use super::node::{NodeId, RealNode};
use super::ratio::{Ratio, ShortRatio, constant};
use super::surd::Surd;
use super::value::{FractionPower, Quadratic, Radical, Real, RealLowering, quadratic};
use crate::circuit::{ONE, StepId, ZERO};
use crate::error::Result;

impl RealLowering<'_> {
    pub(super) fn raise(&mut self, base: &Real, exponent: &Real) -> Result<Real> {
        let (base, exponent) = (self.narrowed(base.clone())?, self.narrowed(exponent.clone())?);
        if let Real::Rational(exponent) = exponent {
            if let Some(short) = exponent.short(self.lowering)? {
                if let Some(power) = self.short_power(&base, short)? {
                    return Ok(power);
                }
            } else if exponent.denominator == ONE {
                return self.long_power(&base, exponent.numerator);
            }
        }
        if matches!(base, Real::Rational(_) | Real::Quadratic(_)) {
            match self.sign(&base)? {
                Sign::Minus => return Err(negative_root()),
                Sign::NoSign => {
                    // A power of 0 depends only on the sign of the exponent.
                    let sign = self.sign(&exponent)?;
                    let unit = BigInt::from_biguint(sign, BigUint::one());
                    let unit = constant(&mut self.lowering.draft, unit);
                    return Ratio::integer(ZERO).power(self.lowering, unit).map(Real::Rational);
                }
                Sign::Plus => {}
            }
        }
        self.by_logarithm(&base, &exponent)
    }

    /// A power whose exponent is an integer that is too long to become steps.
    fn long_power(&mut self, base: &Real, exponent: StepId) -> Result<Real> {
        if let Real::Rational(base) = base {
            return base.power(self.lowering, exponent).map(Real::Rational);
        }
        let mut is_negative = self.sign(base)? == Sign::Minus;
        let magnitude = if is_negative { self.negated(base) } else { base.clone() };
        let power = self.by_logarithm(&magnitude, &Real::integer(exponent))?;
        if is_negative {
            let exponent = self.lowering.measured(exponent)?;
            is_negative = self.lowering.is_odd(&exponent)?;
        }
        Ok(if is_negative { self.negated(&power) } else { power })
    }

    /// The power as exp(`exponent`·ln(`base`)).
    fn by_logarithm(&mut self, base: &Real, exponent: &Real) -> Result<Real> {
        let logarithm = self.ln(base)?;
        let argument = self.mul(&logarithm, exponent);
        self.exp(&argument)
    }

    /// A power with the exponent p/q, as a q-th root raised to p. `None` if q does not fit in 32 bits,
    /// or if the base is some exp(x), whose power is better computed as exp(x·p/q).
    #[inline(never)]
    fn short_power(&mut self, base: &Real, exponent: ShortRatio) -> Result<Option<Real>> {
        let (base, exponent) = match base {
            Real::Radical(_) | Real::Quadratic(_) => match self.as_fraction_power(base)? {
                Some(FractionPower { base, exponent: ShortRatio { numerator, denominator } }) => {
                    let both = ShortRatio::new(
                        exponent.numerator * numerator,
                        exponent.denominator * denominator,
                    );
                    (Real::Rational(base), both)
                }
                None => (base.clone(), exponent),
            },
            Real::Other(node) if self.is_exponential(*node) && !exponent.numerator.is_zero() => {
                return Ok(None);
            }
            _ => (base.clone(), exponent),
        };
        let Some(index) = exponent.denominator.to_u32() else { return Ok(None) };
        let mut power = if index == 1 { base.clone() } else { self.root(&base, index)? };
        if exponent.numerator.is_negative() {
            power = self.div(&Real::integer(ONE), &power)?;
        }
        Ok(Some(match (self.natural_power(&power, exponent.numerator.magnitude())?, base) {
            (Real::Other(node), Real::Rational(base)) => {
                Real::Radical(Box::new(Radical { power: FractionPower { base, exponent }, node }))
            }
            (power, _) => power,
        }))
    }

    fn is_exponential(&self, node: NodeId) -> bool {
        matches!(self.table.draft.nodes[node as usize], RealNode::Exp(_))
    }

    /// A power whose exponent is a known integer of 0 or more.
    #[inline(never)]
    fn natural_power(&mut self, base: &Real, exponent: &BigUint) -> Result<Real> {
        Ok(match base {
            Real::Other(node) if exponent.is_zero() => {
                // The result is 1, but an undefined base must still be an error. Only evaluating the
                // base shows that.
                let power = self.push(RealNode::Power(*node, BigUint::ZERO));
                self.leading_bits(Real::Other(power)).map(|_| Real::integer(ONE))?
            }
            _ if exponent.is_zero() => Real::integer(ONE),
            _ if exponent.is_one() => base.clone(),
            Real::Rational(ratio) => {
                let exponent = constant(&mut self.lowering.draft, exponent.clone());
                Real::Rational(ratio.power(self.lowering, exponent)?)
            }
            Real::Quadratic(x) => {
                let x = self.with_offset_in_surd(x);
                quadratic(Quadratic {
                    offset: x.offset,
                    surd: self.surd_power(&x.surd, exponent)?,
                    node: self.push(RealNode::Power(x.node, exponent.clone())),
                    conjugate: self.push(RealNode::Power(x.conjugate, exponent.clone())),
                })
            }
            _ => {
                let node = RealNode::Power(self.node_of(base), exponent.clone());
                Real::Other(self.push(node))
            }
        })
    }

    /// A power of a surd. For c·√d it is written with a power of the fraction c²·d, whose factors a
    /// later root or logarithm can then find.
    fn surd_power(&mut self, surd: &Surd, exponent: &BigUint) -> Result<Surd> {
        let draft = &mut self.lowering.draft;
        if surd.rational != ZERO {
            return surd.power(draft, exponent);
        }
        let (square, half) =
            (surd.times(draft, surd).rational_part(), constant(draft, exponent >> 1_u8));
        let even = square.power(self.lowering, half)?;
        Ok(match exponent.bit(0) {
            true => surd.times_ratio(&mut self.lowering.draft, even),
            false => Surd {
                rational: even.numerator,
                coefficient: ZERO,
                denominator: even.denominator,
                ..surd.clone()
            },
        })
    }
}
