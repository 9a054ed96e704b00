//! What a term needs from the large residue r = n mod q, and the way to it that suits any modulus.

use num_bigint::{BigInt, BigUint};

use super::layout::Layout;
use crate::big::{self, Divisor};
use crate::circuit::Circuit;
use crate::control::CancelHandle;
use crate::crt_coef::Node;
use crate::error::Result;

/// A request for a^`shift`·r/q, to `digits` digits after the point.
#[derive(Clone, Copy, Debug)]
pub(super) struct Read {
    /// The paper's r, from 0 to S.
    pub(super) shift: u64,
    pub(super) digits: u64,
}

/// `whole` + `fraction`/a^digits, within a few thousand units of the last digit.
pub(super) struct Expansion {
    /// Reduced by the term's small modulus.
    pub(super) whole: BigUint,
    pub(super) fraction: BigInt,
}

pub(super) struct Expansions {
    /// r, reduced by the term's small modulus. r need not be the least residue.
    pub(super) remainder: BigUint,
    pub(super) reads: Vec<Expansion>,
}

/// Residues as plain big integers, reduced by division. This serves any a, S and node, at several
/// times the cost of the FFT's own moduli.
pub(super) struct PlainResidues<'a> {
    pub(super) circuit: &'a Circuit,
    pub(super) layout: &'a Layout,
    pub(super) reads: &'a [Read],
}

impl PlainResidues<'_> {
    pub(super) fn expand(
        &self,
        node: Node,
        small_modulus: &Divisor,
        cancel: &CancelHandle,
    ) -> Result<Expansions> {
        let radix = self.layout.radix;
        let modulus = node.at(&big::pow(radix, self.layout.block_digits)).into_parts().1;
        let residue = self.circuit.residue(&modulus, cancel)?;
        let modulus = Divisor::new(modulus);
        let reads = self.reads.iter().map(|read| {
            cancel.poll()?;
            let (whole, rest) = modulus.div_rem(big::mul(&residue, &big::pow(radix, read.shift)));
            let fraction = modulus.div_rem(big::mul(&rest, &big::pow(radix, read.digits))).0;
            Ok(Expansion { whole: small_modulus.div_rem(whole).1, fraction: fraction.into() })
        });
        Ok(Expansions {
            reads: reads.collect::<Result<_>>()?,
            remainder: small_modulus.div_rem(residue).1,
        })
    }
}
