//! What a term needs from the large residue r = n mod q, and how plain big integers compute it.

use num_bigint::{BigInt, BigUint};

use super::input::SumInput;
use super::layout::Layout;
use super::pass::Pass;
use super::small_cost::SmallSizes;
use crate::big::{self, Divisor};
use crate::circuit::Circuit;
use crate::control::{CancelHandle, Cost};
use crate::crt_coef::Node;
use crate::error::Result;
use crate::primitive::word;
use crate::ring::Modular;

/// A request for a^`shift`·r/q, to `digits` digits after the point. Here a is the radix.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Read {
    /// From 0 to the block length S. The paper calls this r.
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

/// Residues as plain big integers, reduced by division. This works for any layout, but takes
/// several times as long as FFT limbs.
pub(crate) struct PlainResidues<'a> {
    pub(crate) circuit: &'a Circuit,
    pub(crate) layout: &'a Layout,
    pub(crate) reads: &'a [Read],
}

impl PlainResidues<'_> {
    /// The cost of one [`read_residue`](Self::read_residue).
    pub(super) fn cost(input: SumInput, pass: &Pass) -> Cost {
        /// The modulus in two forms, each with its reciprocal, and the residue.
        const KEPT_BLOCKS: f64 = 5.0;
        const HEADER_BYTES: f64 = 6e3;
        let (bits, sizes) = (pass.layout.block_bits(), SmallSizes::estimate(&pass.layout));
        let reduce =
            |excess: f64| Modular::mul_cost(bits, excess, false, bits) + Cost::bits(bits + excess);
        let reads = pass.shifts().chain([0]).zip(pass.widths()).map(|(shift, width)| {
            let shift = shift as f64 * word::log2(input.radix as f64);
            let whole = big::pow_cost(input.radix, shift).then(reduce(shift));
            whole.then(big::reduction_cost(shift, sizes.modulus)).then(reduce(width + sizes.extra))
        });
        let residue = input.circuit.residue_cost(input.sizes, bits).then(big::div_cost(bits, bits));
        reads.fold(residue.then(big::reduction_cost(bits, sizes.modulus)), Cost::then)
            + Cost::bits(KEPT_BLOCKS * bits)
            + Cost::memory(HEADER_BYTES)
    }

    pub(crate) fn read_residue(
        &self,
        node: Node,
        small_modulus: &Divisor,
        cancel: &CancelHandle,
    ) -> Result<ResidueReads> {
        let radix = self.layout.radix;
        let modulus = node.at(&big::pow(radix, self.layout.block_digits)).into_parts().1;
        let mut ring = Modular::new(&modulus, &self.circuit.divisor_product());
        let value = self.circuit.evaluate(&mut ring, &mut |_, _| cancel.poll())?;
        let residue = big::mod_floor(value, &modulus);
        // Without divisors in the program, the ring's reciprocal serves the reads too.
        let modulus = Some(ring.into_divisor())
            .filter(|kept| *kept.value() == modulus)
            .unwrap_or_else(|| Divisor::new(modulus));
        let mut reads = Vec::with_capacity(self.reads.len());
        for read in self.reads {
            cancel.poll()?;
            let (whole, rest) = modulus.div_rem(big::mul(&residue, &big::pow(radix, read.shift)));
            let fraction = modulus.div_rem(big::mul(&rest, &big::pow(radix, read.digits))).0;
            reads.push(ReadValue {
                whole: small_modulus.div_rem(whole).1,
                fraction: fraction.into(),
            });
        }
        Ok(ResidueReads { reads, remainder: small_modulus.div_rem(residue).1 })
    }
}
