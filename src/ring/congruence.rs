//! Joining residues by the Chinese remainder theorem, one prime power at a time.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

use super::{Modular, PrimePower};
use crate::big;
use crate::control::CancelHandle;
use crate::error::Result;

/// What is known of a number so far: its least non-negative residue modulo `modulus`.
pub(crate) struct Congruence {
    pub(crate) residue: BigUint,
    pub(crate) modulus: BigUint,
}

impl Congruence {
    /// The congruence modulo 1, which every number satisfies.
    pub(crate) fn trivial() -> Self {
        Self { residue: BigUint::ZERO, modulus: BigUint::one() }
    }

    /// Adds the fact that the number is `residue` modulo `power`. The prime of `power` must not divide
    /// the modulus so far.
    pub(crate) fn join(
        &mut self,
        residue: BigUint,
        power: PrimePower,
        cancel: &CancelHandle,
    ) -> Result<()> {
        let ring = Modular::cancellable(power.value(), cancel);
        let missing = ring.difference(residue, self.residue.clone());
        let multiple =
            ring.product(&missing, &inverse_modulo_power(&self.modulus, power, cancel)?)?;
        self.residue += big::mul(&multiple, &self.modulus);
        self.modulus = big::mul(&self.modulus, ring.working_modulus());
        Ok(())
    }
}

/// The inverse of `unit` modulo `power`, whose prime must not divide `unit`. Newton's method takes a
/// few products, where Euclid's algorithm would take quadratic time.
pub(crate) fn inverse_modulo_power(
    unit: &BigUint,
    power: PrimePower,
    cancel: &CancelHandle,
) -> Result<BigUint> {
    let ring = Modular::cancellable(power.value(), cancel);
    let unit = ring.reduced(unit.clone());
    if power.exponent == 1 || unit.to_u64().is_some() {
        return ring.inverse(unit);
    }
    let half = PrimePower { exponent: power.exponent.div_ceil(2), ..power };
    let rough = inverse_modulo_power(&unit, half, cancel)?;
    ring.product(&rough, &ring.difference(2_u8.into(), ring.product(&unit, &rough)?))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::big::testing;

    #[test]
    fn joined_residues_give_the_residue_modulo_the_product() {
        let (mut rng, cancel) = (fastrand::Rng::with_seed(1), CancelHandle::default());
        for _ in 0..50 {
            let number = testing::number(&mut rng, 9000);
            let (mut known, mut modulus) = (Congruence::trivial(), BigUint::one());
            for prime in [2, 5, 257, u64::MAX - 58] {
                let power = PrimePower { prime, exponent: rng.u64(..100) };
                known.join(&number % power.value(), power, &cancel).unwrap();
                modulus *= power.value();
            }
            assert_eq!((known.residue, known.modulus), (number % &modulus, modulus));
        }
    }
}
