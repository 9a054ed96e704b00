//! The residues n mod q that the sum needs: how they are computed, what that costs, and so which
//! block length S and number of terms T are best.
//!
//! The sum is the paper's weighted sum of residues of the number n, which yields digits in radix a.
//! Each term of it has a *node*, a linear polynomial whose value at X = a^S is the term's modulus q.
//! A *pass* computes all T terms once, for any number of digit positions. See `docs/algorithm.md`.

mod choice;
mod engine;
mod fft_residue;
mod fft_shape;
mod group;
mod input;
mod layout;
mod limbs;
mod limbs_cost;
mod packed_ring;
mod pass;
mod plain;
mod preference;
mod prepared;
mod read;
mod read_cost;
mod sharing;
mod small_cost;
mod source;
mod tail;
mod upper_parts;

pub(crate) use choice::{best_layout, given_layout};
pub(crate) use engine::{Engine, TermSchedule};
pub(crate) use fft_shape::FftShape;
pub(crate) use input::SumInput;
pub(crate) use layout::{Family, Layout, MAX_DIVISOR_BITS, ReducedX};
pub(crate) use limbs::LimbResidues;
pub(crate) use limbs_cost::{PricedSharing, ResidueCosts, sharings};
pub(crate) use pass::{CHECK_BITS, CHECK_PRIME_BITS, Pass, Probe};
pub(crate) use prepared::PreparedCircuit;
pub(crate) use read::{Read, ResidueReads};
pub(crate) use sharing::Sharing;
pub(crate) use small_cost::ROUNDING_GUARD_BITS;
pub(crate) use source::ResidueSource;
#[cfg(test)]
pub(crate) use {plain::PlainResidues, prepared::limb_statistics, small_cost::SmallSizes};
