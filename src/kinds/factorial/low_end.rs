//! The residue of a factorial or a related number, which gives its last digits. Some factors of the
//! modulus's primes may be divided out first, to skip the trailing zeros.
//!
//! The modulus is split into coprime parts, by how the residue is found. The prime powers that divide
//! the number give 0. A prime power for which the block polynomials of `blocks.rs` are faster is a part
//! of its own. All the rest is one part, for which the factors are multiplied out. The Chinese
//! remainder theorem joins the parts.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

use super::blocks;
use super::factors::FactorLevels;
use super::formula::ProductFormula;
use super::monitor::Monitor;
use super::progression::Progression;
use crate::big;
use crate::control::{CancelHandle, Cost};
use crate::error::Result;
use crate::ring::{Congruence, Factored, Modular, PrimePower};

/// How the residue modulo a part of the modulus is found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum ResidueRoute {
    /// The part divides the number, so the residue is 0.
    Zero,
    /// By the block polynomials of this prime.
    Blocks(u64),
    /// By multiplying out all the factors.
    Direct,
}

/// The power of one prime in the modulus.
struct ModulusPart {
    power: PrimePower,
    /// How many factors of the prime are taken out of the number.
    removed: BigUint,
    /// How many factors of the prime remain in the number after that.
    kept: u64,
    route: ResidueRoute,
}

impl ModulusPart {
    /// The power modulo which the number is needed, once all its factors of this prime are set
    /// aside.
    fn unit_power(&self) -> PrimePower {
        PrimePower { exponent: self.power.exponent - self.kept, ..self.power }
    }
}

/// A modulus in parts, with the route for each.
pub(super) struct ResiduePlan {
    formula: ProductFormula,
    parts: Vec<ModulusPart>,
    /// The part of the modulus whose primes are not known.
    rest: BigUint,
    rest_route: ResidueRoute,
}

impl ResiduePlan {
    /// `removed` says how many factors of each prime of the modulus to take out of the number.
    pub(super) fn new(
        formula: ProductFormula,
        modulus: &Factored,
        removed: &dyn Fn(u64) -> BigUint,
    ) -> Self {
        let mut parts = Vec::with_capacity(modulus.powers.len());
        for &power in &modulus.powers {
            let removed = removed(power.prime);
            let kept = (formula.exponent(power.prime) - &removed).to_u64().unwrap_or(u64::MAX);
            let mut part = ModulusPart { power, removed, kept, route: ResidueRoute::Zero };
            if kept < power.exponent && !matches!(formula, ProductFormula::Zero) {
                let by_blocks = blocks_cost(&formula, part.unit_power()).nanos;
                let is_direct = direct_residue_cost(&formula, power.bits()).nanos <= by_blocks;
                part.route = if is_direct {
                    ResidueRoute::Direct
                } else {
                    ResidueRoute::Blocks(power.prime)
                };
            }
            parts.push(part);
        }
        let rest = modulus.rest.clone();
        let rest_route = if formula.is_known_multiple_of(&rest) {
            ResidueRoute::Zero
        } else {
            ResidueRoute::Direct
        };
        Self { formula, parts, rest, rest_route }
    }

    pub(super) fn residue(&self, monitor: Monitor) -> Result<BigUint> {
        let routes = self.routes();
        if routes.is_empty() {
            return Ok(BigUint::ZERO);
        }
        let mut known = Congruence::trivial();
        if routes.contains(&ResidueRoute::Direct) {
            let residue = self.cofactor(ResidueRoute::Direct, monitor)?;
            known = Congruence { residue, modulus: self.modulus(ResidueRoute::Direct) };
        }
        for part in self.parts.iter().filter(|part| matches!(part.route, ResidueRoute::Blocks(_))) {
            known.join(self.cofactor(part.route, monitor)?, part.power, monitor.cancel)?;
        }
        Ok(big::mul(&known.residue, &self.modulus(ResidueRoute::Zero)))
    }

    pub(super) fn cost(&self) -> Cost {
        let all_bits = self.bits(&|_| true);
        let route_cost = |route: ResidueRoute| {
            let bits = self.bits(&|other| other == route);
            let unit = match self.blocks_part(route) {
                Some(part) => blocks_cost(&self.formula, part.unit_power()),
                None => direct_residue_cost(&self.formula, bits),
            };
            let mut squarings = 0.0;
            for part in &self.parts {
                if part.route != route {
                    squarings += (&part.removed + part.power.exponent).bits() as f64;
                }
            }
            let powers = Modular::product_cost(bits, bits, bits).repeated(1.5 * squarings + 4.0);
            let rest_inverse = big::euclid_time(self.rest.bits() as f64, bits);
            let joining =
                Modular::product_cost(all_bits / 2.0, all_bits / 2.0, all_bits).repeated(3.0);
            unit.then(powers + rest_inverse).then(joining) + Cost::memory(all_bits + bits + 4096.0)
        };
        let mut total = Cost::default();
        for &route in &self.routes() {
            total = total.then(route_cost(route));
        }
        total
    }

    /// The routes that have work to do.
    pub(super) fn routes(&self) -> Vec<ResidueRoute> {
        let mut routes = Vec::new();
        let mut add = |route| {
            if route != ResidueRoute::Zero && !routes.contains(&route) {
                routes.push(route);
            }
        };
        for part in &self.parts {
            add(part.route);
        }
        add(self.rest_route);
        routes
    }

    /// The prime power that takes `route`, if that is a `Blocks` route.
    fn blocks_part(&self, route: ResidueRoute) -> Option<&ModulusPart> {
        self.parts.iter().find(|part| route == ResidueRoute::Blocks(part.power.prime))
    }

    /// The part of the modulus that takes `route`.
    fn modulus(&self, route: ResidueRoute) -> BigUint {
        let rest = if self.rest_route == route { self.rest.clone() } else { BigUint::one() };
        let parts = self.parts.iter().filter(|part| part.route == route);
        parts.fold(rest, |product, part| big::mul(&product, &part.power.value()))
    }

    /// A bound on the bits of the parts of the modulus whose route `is_chosen`.
    #[inline(never)]
    fn bits(&self, is_chosen: &dyn Fn(ResidueRoute) -> bool) -> f64 {
        let rest = if is_chosen(self.rest_route) { self.rest.bits() as f64 } else { 0.0 };
        let parts = self.parts.iter().filter(|part| is_chosen(part.route));
        rest + parts.map(|part| part.power.bits()).sum::<f64>()
    }

    /// The number without its removed factors, divided by the part of the modulus whose route is
    /// `Zero`. The result is modulo the part that takes `route`.
    fn cofactor(&self, route: ResidueRoute, monitor: Monitor) -> Result<BigUint> {
        let cancel = monitor.cancel;
        let ring = Modular::cancellable(self.modulus(route), cancel);
        let mut cofactor = match (self.blocks_part(route), &self.formula) {
            (Some(part), ProductFormula::Quotient { top, bottom }) => {
                blocks_unit(top, bottom, part.unit_power(), cancel)?
            }
            _ => {
                let mut primes = Vec::new();
                for part in &self.parts {
                    if part.route == route {
                        primes.push(part.power.prime);
                    }
                }
                direct_unit(&self.formula, primes, &ring, monitor)?
            }
        };
        for part in &self.parts {
            let PrimePower { prime, exponent } = part.power;
            let factor = if part.route == route {
                big::pow(prime, part.kept)
            } else {
                let in_divisor = if part.route == ResidueRoute::Zero { exponent } else { 0 };
                ring.pow(&ring.inverse(prime.into())?, &(&part.removed + in_divisor))?
            };
            cofactor = ring.product(&cofactor, &factor)?;
        }
        if self.rest_route != ResidueRoute::Zero {
            return Ok(cofactor);
        }
        ring.product(&cofactor, &ring.inverse(self.rest.clone())?)
    }
}

/// The product of `top` divided by `bottom`!, with all factors of the prime of `power` divided out,
/// modulo `power`.
pub(super) fn blocks_unit(
    top: &Progression,
    bottom: &BigUint,
    power: PrimePower,
    cancel: &CancelHandle,
) -> Result<BigUint> {
    let ring = Modular::cancellable(power.value(), cancel);
    let unit = blocks::unit(top, power, &ring)?;
    if bottom.is_one() {
        return Ok(unit);
    }
    ring.product(&unit, &ring.inverse(blocks::unit(&Progression::up_to(bottom), power, &ring)?)?)
}

fn blocks_cost(formula: &ProductFormula, power: PrimePower) -> Cost {
    match formula {
        ProductFormula::Quotient { top, bottom } if bottom.is_one() => {
            blocks::unit_cost(top, power)
        }
        ProductFormula::Quotient { top, bottom } => blocks::unit_cost(top, power)
            .then(blocks::unit_cost(&Progression::up_to(bottom), power)),
        _ => Cost::INFINITE,
    }
}

/// The number with all factors of `primes` divided out, multiplied out in `ring`.
fn direct_unit(
    formula: &ProductFormula,
    primes: Vec<u64>,
    ring: &Modular,
    monitor: Monitor,
) -> Result<BigUint> {
    FactorLevels::of(formula)?.without(primes).fold(
        BigUint::one(),
        ring.working_modulus().bits(),
        monitor,
        &|value| ring.product(value, value),
        &|value, chunk| ring.product(value, &chunk),
    )
}

/// The cost of multiplying out all the factors, modulo a number of `bits` bits.
pub(super) fn direct_residue_cost(formula: &ProductFormula, bits: f64) -> Cost {
    FactorLevels::cost(formula, &|factors| {
        factors.fold_cost(bits, &|a, b, _| Modular::product_cost(a, b, bits))
    })
}
