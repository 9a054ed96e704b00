//! Keys, by which the lowering recognises a number that it has met before.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use num_bigint::BigUint;

use super::argument::Natural;
use crate::circuit::StepId;
use crate::primitive::{Random, cast};

/// Identifies a number by a name and its arguments, so that the lowering writes it only once. Two keys
/// may be equal only if the numbers are equal, so a key must hold nothing that is rounded or cut off.
#[derive(PartialEq, Eq)]
pub(crate) struct Key {
    /// The name of the operation. It tells apart numbers that have the same arguments, so no two kinds
    /// of number may use the same name.
    pub(crate) name: &'static str,
    /// The arguments of the operation. In a key, unlike elsewhere, `Natural::Long` may hold any
    /// circuit, even one whose value is small or negative.
    pub(crate) arguments: Vec<Natural>,
}

impl Key {
    /// A few words that are hashed in place of the key. Equal keys have equal summaries. Unequal keys
    /// may have them too, since a lookup goes on to compare the keys in full. But if all the terms of a
    /// series had the same summary, lowering it would take quadratic time. So the summary depends on
    /// every word of every number in the key.
    fn summary(&self) -> Vec<u64> {
        let mut words = Vec::new();
        for argument in &self.arguments {
            match argument {
                Natural::Short(value) => words.push(digest(value)),
                Natural::Long(number) => {
                    let circuit = &number.circuit;
                    words.push(Random::derived(circuit.words()).word());
                    // `Circuit::words` has only the sum of each divisor's words, so hash the divisors
                    // in full.
                    for divisor in circuit.step_divisors() {
                        words.push(digest(divisor));
                    }
                    // `Circuit::words` also leaves out deferred constants. They are compared by
                    // address, so their addresses are hashed.
                    for id in 0..cast::saturate::<StepId>(circuit.step_count()) {
                        if let Some(constant) = circuit.deferred_at(id) {
                            words.push(Arc::as_ptr(constant).addr() as u64);
                        }
                    }
                }
            }
        }
        words
    }
}

/// A 64-bit hash of all the words of a number.
fn digest(number: &BigUint) -> u64 {
    Random::derived(number.iter_u64_digits()).word()
}

/// A derived `Hash` would inline the hasher at every field of a circuit, which is slow to compile.
impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        u64::hash_slice(&self.summary(), state);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::circuit::{Circuit, Context, Draft, Measured, ZERO};
    use crate::control::Control;

    #[test]
    fn divisors_with_the_same_length_and_sum_of_words_give_different_summaries() {
        let context = Arc::new(Context::new(&Control::default(), Context::DEFAULT_BASE));
        let summary = |multiple: u8| {
            let mut draft = Draft::new();
            let quotient = draft.div(ZERO, BigUint::from(u64::MAX) * multiple);
            let number = Measured::new(Circuit::new(&draft, quotient), context.clone()).unwrap();
            Key { name: "argument", arguments: vec![Natural::Long(Arc::new(number))] }.summary()
        };
        assert_eq!(summary(5), summary(5));
        assert_ne!(summary(5), summary(6));
    }
}
