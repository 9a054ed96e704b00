//! What a term of the sum needs from the large residue r = n mod q, where q is the term's modulus.
//!
//! Integer parts are only needed modulo the term's *small modulus*, a short number that
//! `main_theorem/term.rs` defines.

use num_bigint::{BigInt, BigUint};

/// A request for a^`shift`·r/q, to `digits` digits after the point. Here a is the radix.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Read {
    /// From 0 to the block length S. The paper's letter for the shift is r, which here is the residue.
    pub(crate) shift: u64,
    pub(crate) digits: u64,
}

/// The answer to a [`Read`]: `whole` + `fraction`/a^digits, within a few thousand units of the last
/// digit.
pub(crate) struct ReadValue {
    /// Reduced by the term's small modulus.
    pub(crate) whole: BigUint,
    pub(crate) fraction: BigInt,
}

/// All that a term needs from its large residue.
pub(crate) struct ResidueReads {
    /// r, reduced by the term's small modulus. r need not be the least residue.
    pub(crate) remainder: BigUint,
    pub(crate) reads: Vec<ReadValue>,
}
