//! The large residue n mod q, computed and read with plain big integers.

use super::input::SumInput;
use super::layout::Layout;
use super::pass::Pass;
use super::read::{Read, ReadValue, ResidueReads};
use super::small_cost::SmallSizes;
use crate::big::{self, Divisor};
use crate::circuit::Circuit;
use crate::control::{CancelHandle, Cost, ProductKind};
use crate::crt_coef::Node;
use crate::error::Result;
use crate::primitive::word;
use crate::ring::Modular;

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
        /// A fixed allowance for small allocations.
        const HEADER_BYTES: f64 = 6e3;
        let (bits, sizes) = (pass.layout.block_bits(), SmallSizes::estimate(&pass.layout));
        let reduce = |excess: f64| {
            Modular::mul_cost(bits, excess, ProductKind::General, bits) + Cost::bits(bits + excess)
        };
        let residue = input.circuit.residue_cost(input.sizes, bits).then(big::div_cost(bits, bits));
        let mut cost = residue.then(big::reduction_cost(bits, sizes.modulus));
        for (output, width) in pass.widths().iter().enumerate() {
            let shift = pass.shift(output) as f64 * word::log2(input.radix as f64);
            let whole = big::pow_cost(input.radix, shift).then(reduce(shift));
            let reduced = whole.then(big::reduction_cost(shift, sizes.modulus));
            cost = cost.then(reduced.then(reduce(width + sizes.extra)));
        }
        cost + Cost::bits(KEPT_BLOCKS * bits) + Cost::memory(HEADER_BYTES)
    }

    /// Computes n modulo the modulus of `node`, and answers every read from it. Integer parts are
    /// reduced by `small_modulus`.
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
        // If the program has no divisions, the ring has this same modulus, so its reciprocal is reused.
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
