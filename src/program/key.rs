//! Keys, by which the lowering recognises a number that it has met before.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::argument::Natural;
use crate::circuit::StepId;
use crate::primitive::{Random, cast};

/// The name of a number that is not written as steps. Two keys must be equal only if the numbers
/// are, so a key may hold nothing that is rounded or cut off.
#[derive(PartialEq, Eq)]
pub(crate) struct Key {
    pub(crate) name: &'static str,
    /// A `Long` one may here be any circuit, also a short or a negative one.
    pub(crate) arguments: Vec<Natural>,
}

impl Key {
    /// A few words that are hashed in place of the key. Equal keys have equal summaries. Unequal
    /// keys may too, which is harmless, since a lookup goes on to compare the keys in full.
    fn summary(&self) -> Vec<u64> {
        let mut words = Vec::new();
        for argument in &self.arguments {
            match argument {
                Natural::Short(value) => {
                    words.push(Random::derived(value.iter_u64_digits()).word())
                }
                Natural::Long(number) => {
                    let circuit = &number.circuit;
                    words.push(Random::derived(circuit.words()).word());
                    words.push(circuit.divisor_bits());
                    // `Circuit::words` leaves out deferred constants, which are compared by address.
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

/// A derived `Hash` would inline the hasher at every field of a circuit, which is slow to compile.
impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        u64::hash_slice(&self.summary(), state);
    }
}
