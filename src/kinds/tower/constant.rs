//! The deferred constant for a tower: a power whose exponent is too long for square-and-multiply.
//!
//! Modulo m, such a power depends only on its exponent modulo the period with which powers repeat modulo
//! m, and that exponent may be a tower again. So the periods are taken on the way up the tower, and the
//! powers on the way down. The periods soon reach 1, and what stands above that height makes no
//! difference.

use std::any::Any;
use std::fmt;
use std::sync::{Arc, OnceLock};

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::One;

use super::long_power::{BUILT_EXPONENT_BITS, LongPower, is_word};
use super::shape::{Shape, SizeAndShape};
use super::{order, periods};
use crate::circuit::{Deferred, Measured, Need, Nesting};
use crate::control::Cost;
use crate::error::{Error, Result};
use crate::kinds::nesting::NESTING_NAME;
use crate::ring::{
    Adic, Adics, Ball, Extent, Factored, Interval, Modular, PrimePower, Sparse, Sparses,
    no_pattern, too_vast,
};

/// `base`^…^`base`^`top`. The base is at least 2 in magnitude, and the top at least 2^64.
pub(super) struct Tower {
    base: Arc<Measured>,
    /// How many bases there are. `u64::MAX` means at least that many.
    height: u64,
    top: Top,
    /// The same number as a `LongPower`, if the height is 1 and the exponent can be computed in full.
    power: Option<LongPower>,
    extent: Extent,
    /// How it was written, if it is tall.
    pub(super) shape: OnceLock<Arc<Shape>>,
    /// `nesting` and `bytes` are totals over this tower and all the towers in its exponent.
    nesting: Nesting,
    bytes: u64,
}

/// A base that was passed on the way up, and the modulus that its power is wanted for.
struct PassedBase<'a> {
    base: &'a Measured,
    modulus: Factored,
}

/// The exponent of a tower's highest base.
enum Top {
    Measured(Arc<Measured>),
    Tower(Arc<Tower>),
}

impl Tower {
    /// If `top` is itself a tower, `above` is that tower.
    pub(super) fn new(
        sign: Sign,
        base: Arc<Measured>,
        height: u64,
        top: Arc<Measured>,
        above: Option<Arc<Self>>,
    ) -> Self {
        let extent = Extent::of_tower(sign, &base.extent, height, &top.extent);
        let power = LongPower::new(sign, &base, &top).filter(|_| height == 1);
        let (nesting, bytes, top) = match above {
            Some(tower) => (tower.nesting, tower.bytes, Top::Tower(tower)),
            None => (top.nesting, top.bytes(), Top::Measured(top)),
        };
        let (nesting, bytes) = (
            nesting.beside(base.nesting),
            bytes + base.bytes() + size_of::<Self>() as u64 + Interval::HEAP_BYTES,
        );
        Self { base, height, top, power, extent, shape: OnceLock::new(), nesting, bytes }
    }

    /// This tower, then its top if that is a tower too, and so on upwards.
    fn storeys(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |tower| match &tower.top {
            Top::Tower(above) => Some(above),
            Top::Measured(_) => None,
        })
    }

    /// Goes up the tower, from each modulus to its period, until the residue of the remaining upper part
    /// can be computed directly. Returns that residue, and adds each base on the way to `passed`.
    #[inline(never)]
    fn climb<'a>(
        &'a self,
        mut modulus: Factored,
        passed: &mut Vec<PassedBase<'a>>,
    ) -> Result<BigUint> {
        let cancel = &self.base.context.control.cancel;
        for tower in self.storeys() {
            let base = &*tower.base;
            for remaining in (1..=tower.height).rev() {
                cancel.poll()?;
                if modulus.rest.is_one()
                    && (modulus.powers.is_empty() || remaining >= periods::stable_height(&modulus))
                {
                    return periods::endless_tower(
                        &|modulus| base.residue(modulus),
                        &modulus,
                        cancel,
                    );
                }
                let period = periods::period(&mut modulus, &|rest| base.residue(rest), cancel)?;
                let Some(period) = period else {
                    return tower.with_built_exponent(remaining, &modulus);
                };
                passed.push(PassedBase { base, modulus });
                modulus = period;
            }
            if let Top::Measured(top) = &tower.top {
                return top.residue(&modulus.value());
            }
        }
        Ok(BigUint::ZERO)
    }

    /// The residue of the highest `height` bases and the top, for a modulus with no known period.
    /// That is possible only for one base, under an exponent that is short enough to build.
    fn with_built_exponent(&self, height: u64, modulus: &Factored) -> Result<BigUint> {
        let top = match &self.top {
            Top::Measured(top) if height == 1 && top.bits() <= BUILT_EXPONENT_BITS => top,
            _ => return Err(unfactored(modulus)),
        };
        let control = &self.base.context.control;
        let ring = Modular::cancellable(modulus.value(), &control.cancel);
        let bits = ring.working_modulus().bits() as f64;
        control.reserve(built_power_cost(top, bits), Cost::default())?;
        ring.pow(&self.base.residue(ring.working_modulus())?, top.value()?.magnitude())
    }
}

/// The extent of any deferred constant, and its shape if it is a tall tower.
pub(super) fn size_and_shape(number: &dyn Deferred) -> SizeAndShape {
    let tower = (number as &dyn Any).downcast_ref::<Tower>();
    SizeAndShape {
        extent: number.extent(),
        shape: tower.and_then(|tower| tower.shape.get().cloned()),
    }
}

pub(super) fn sizes_and_shapes(numbers: &[&dyn Deferred]) -> Vec<SizeAndShape> {
    let mut parts = Vec::with_capacity(numbers.len());
    for &number in numbers {
        parts.push(size_and_shape(number));
    }
    parts
}

/// The cost of building the exponent `top`, and of the power modulo a number of `bits` bits.
fn built_power_cost(top: &Measured, bits: f64) -> Cost {
    top.cost(Need::Whole) + Modular::product_cost(bits, bits, bits).repeated(1.5 * top.bits())
}

/// The error for a modulus that could not be factored far enough to find a period.
fn unfactored(modulus: &Factored) -> Error {
    let cause = format!(
        "it needs the primes of a number of {} bits, which are too hard to find",
        modulus.rest.bits()
    );
    let advice = "use a modulus below 2^64, or a power of the base";
    Error::out_of_reach("the remainder of a tower", cause, advice)
}

impl Deferred for Tower {
    fn extent(&self) -> Extent {
        self.extent.clone()
    }

    fn residue(&self, modulus: &BigUint) -> Result<BigInt> {
        let (context, mut passed) = (&self.base.context, Vec::new());
        let mut power = self.climb(context.factored(modulus), &mut passed)?;
        while let Some(PassedBase { base, modulus }) = passed.pop() {
            let base = base.residue(&modulus.value())?;
            power = periods::power(&base, &power, &modulus, &context.control.cancel)?;
        }
        Ok(power.into())
    }

    /// The error for a tower whose residues cannot be computed. That is the case if those of a base or
    /// of the top cannot, unless that part is too high in the tower to affect the result.
    fn residue_refusal(&self) -> Option<Error> {
        let mut useful_height = periods::stable_height(&Factored::new(&BigUint::one()));
        for tower in self.storeys() {
            if let Some(refusal) = tower.base.residue_refusal() {
                return Some(refusal);
            }
            useful_height = useful_height.saturating_sub(tower.height);
            match &tower.top {
                _ if useful_height == 0 => break,
                Top::Measured(top) => return top.residue_refusal(),
                Top::Tower(_) => {}
            }
        }
        None
    }

    fn ball(&self, precision: u64) -> Result<Ball> {
        self.power.as_ref().ok_or_else(too_vast)?.ball(precision)
    }

    fn sparse(&self, ring: &mut Sparses) -> Result<Sparse> {
        self.power.as_ref().ok_or_else(no_pattern)?.sparse(ring)
    }

    fn size_bits(&self) -> Option<f64> {
        self.power.as_ref().map(LongPower::size_bits)
    }

    fn assume_ball_made(&self) {
        self.power.iter().for_each(LongPower::assume_ball_made);
    }

    fn adic(&self, ring: &Adics) -> Result<Adic> {
        if let Some(power) = &self.power
            && let Some(adic) = power.adic(ring)?
        {
            return Ok(adic);
        }
        Ok(ring.normalised(BigUint::ZERO, self.residue(ring.units.working_modulus())?, ring.digits))
    }

    fn adic_cost(&self, power: PrimePower) -> Cost {
        let modulus = Factored::power(power.prime, power.exponent);
        let counting = self.power.as_ref().map_or(Cost::default(), |own| own.adic_cost(power));
        self.cost(Need::Residue { bits: power.bits(), factored: Some(&modulus) }).then(counting)
    }

    fn cost(&self, need: Need) -> Cost {
        if let (Need::Ball { precision }, Some(power)) = (need, &self.power) {
            return power.ball_cost(precision);
        }
        let Need::Residue { bits, factored: Some(factored) } = need else { return Cost::INFINITE };
        let (mut total, mut levels) = (Cost::default(), 0.0);
        let mut useful_height = periods::stable_height(factored);
        for tower in self.storeys() {
            let is_endless = tower.height >= useful_height && factored.rest.is_one();
            let powers = if is_endless { 3.0 } else { tower.height.min(useful_height) as f64 };
            let divides_base = |prime: u64| {
                is_word(&tower.base) && tower.base.residue(&prime.into()) == Ok(BigUint::ZERO)
            };
            let power = periods::power_cost(bits, factored, &divides_base);
            let level = tower.base.cost(need).then(power);
            total = total.then(level.repeated(powers));
            levels += powers;
            useful_height = useful_height.saturating_sub(tower.height);
            match &tower.top {
                _ if useful_height == 0 => break,
                Top::Measured(top) => total = total.then(top.cost(need)),
                Top::Tower(_) => {}
            }
        }
        // The primes of a long modulus may not be found. The exponent is then built.
        if let Top::Measured(top) = &self.top
            && self.height == 1
            && top.bits() <= BUILT_EXPONENT_BITS
            && factored.rest.bits() > u64::BITS.into()
        {
            total.nanos += built_power_cost(top, bits).nanos;
        }
        total + periods::chain_memory(factored, levels) + Cost::bits(3.0 * bits)
    }

    fn bytes(&self) -> u64 {
        self.bytes
    }

    fn is_far_above(&self, others: &[&dyn Deferred]) -> bool {
        self.shape.get().is_some_and(|shape| order::is_far_above(shape, &sizes_and_shapes(others)))
    }

    fn nesting(&self) -> Nesting {
        self.nesting
    }

    fn nesting_name(&self) -> &'static str {
        NESTING_NAME
    }
}

impl fmt::Debug for Tower {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tower").field("height", &self.height).finish_non_exhaustive()
    }
}

/// Frees the storeys in a loop, since recursion would overflow the stack on a tall tower.
impl Drop for Tower {
    fn drop(&mut self) {
        let mut top = std::mem::replace(&mut self.top, Top::Measured(self.base.clone()));
        while let Top::Tower(above) = top
            && let Some(mut tower) = Arc::into_inner(above)
        {
            top = std::mem::replace(&mut tower.top, Top::Measured(self.base.clone()));
        }
    }
}
