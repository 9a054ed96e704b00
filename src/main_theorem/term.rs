//! Steps 4 to 8 of Algorithm 1: the term of one node, for every probe and for the check.
//!
//! A probe's term is a^r·n·u^T·H/(F·q) modulo the check's prime p, and the check's term is
//! n·u^(T-1)/(F·q). Here a is the radix, T the number of nodes, q = u·X - v the node's modulus, F its
//! denominator, H its coefficient from Algorithm 2, and r the probe's shift. Both terms need only n
//! modulo F·p·q. That is the large residue n mod q, plus q·z for a z below F·p.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Zero;

use super::denominators::{Denominators, denominator};
use crate::big::{self, Divisor};
use crate::circuit::Circuit;
use crate::control::CancelHandle;
use crate::crt_coef::Node;
use crate::error::{Error, Result};
use crate::primitive::digits_for;
use crate::residues::{Pass, ROUNDING_GUARD_BITS, Read, ResidueReads};

/// What a probe, or the check, needs in every term.
struct SumOutput {
    /// The index of its coefficient in a node's list of coefficients. The check has none.
    coefficient: Option<usize>,
    /// a^shift modulo the common modulus.
    shift_factor: BigUint,
    /// The place of a^precision in `units`.
    unit: usize,
}

/// The small numbers that all the terms of a pass share.
pub(super) struct TermTables {
    pub(super) nodes: Vec<Node>,
    /// The distinct blocks k of the probes. Each needs one coefficient for each node.
    pub(super) blocks: Vec<u64>,
    pub(super) reads: Vec<Read>,
    /// A multiple of every term's small modulus F·p·g.
    pub(super) common_modulus: Divisor,
    /// For each node, g: the part of q that is made of primes small enough to divide F.
    shared_parts: Vec<BigUint>,
    prime: BigUint,
    /// n and X modulo the common modulus.
    n: BigUint,
    x: BigUint,
    outputs: Vec<SumOutput>,
    /// a^precision for each distinct precision, where a is the radix.
    units: Vec<BigUint>,
    /// a raised to the number of guard digits that a read has beyond its precision.
    extra_unit: BigUint,
}

impl TermTables {
    pub(super) fn new(
        circuit: &Circuit,
        pass: &Pass,
        prime: &BigUint,
        cancel: &CancelHandle,
    ) -> Result<Self> {
        let layout = &pass.layout;
        let (nodes, blocks) = (layout.nodes(), pass.blocks());
        let Denominators { shared_parts, common_multiple, max_weight_bits } =
            Denominators::new(layout, &nodes, cancel)?;
        let common_modulus = Divisor::new(common_multiple * prime);
        let multiplier_bits = (max_weight_bits + Node::coefficient_bits(&nodes)).max(0.0);
        let extra_digits = digits_for(multiplier_bits + ROUNDING_GUARD_BITS, layout.radix);

        let precisions = pass.precisions();
        let mut units = Vec::with_capacity(precisions.len());
        for &precision in &precisions {
            units.push(big::pow(layout.radix, precision));
        }
        let (mut outputs, mut reads) = (Vec::new(), Vec::new());
        for place in 0..pass.output_count() {
            cancel.poll()?;
            let (shift, precision) = (pass.shift(place), pass.precision(place));
            // The last output is the check, which has no probe.
            let coefficient = pass
                .probes
                .get(place)
                .and_then(|probe| blocks.binary_search(&probe.block(layout.block_digits)).ok());
            let shift_factor = common_modulus.pow(layout.radix, shift);
            let unit = precisions.binary_search(&precision).unwrap_or_default();
            outputs.push(SumOutput { coefficient, shift_factor, unit });
            reads.push(Read { shift, digits: precision + extra_digits });
        }
        Ok(Self {
            n: circuit.residue(common_modulus.value(), cancel)?,
            x: common_modulus.pow(layout.radix, layout.block_digits),
            extra_unit: big::pow(layout.radix, extra_digits),
            prime: prime.clone(),
            nodes,
            blocks,
            reads,
            common_modulus,
            shared_parts,
            outputs,
            units,
        })
    }

    /// The term of node `index` for each output. `coefficients` has u·H for each block, and
    /// `read_residue` reads the large residue, given the small modulus.
    pub(super) fn term(
        &self,
        index: usize,
        coefficients: &[BigInt],
        read_residue: impl FnOnce(Node, &Divisor) -> Result<ResidueReads>,
    ) -> Result<Vec<BigUint>> {
        let (node, shared_part) = (self.nodes[index], &self.shared_parts[index]);
        let (sign, f) = denominator(&self.nodes, node).into_parts();
        let modulus = Divisor::new(&f * &self.prime);
        let small_modulus = Divisor::new(modulus.value() * shared_part);
        let ResidueReads { remainder, reads } = read_residue(node, &small_modulus)?;

        // q·z = n - remainder modulo F·p·g. Both sides are multiples of g, and q/g is then
        // invertible.
        let over_g = |value: BigInt| {
            let (quotient, rest) =
                big::mod_floor(value, small_modulus.value()).div_rem(shared_part);
            rest.is_zero().then_some(quotient)
        };
        let z = over_g(BigInt::from(self.n.clone()) - BigInt::from(remainder))
            .zip(over_g(node.at(&self.x)).and_then(|q| big::inverse(q, modulus.value())))
            .map(|(difference, inverse)| modulus.div_rem(big::mul(&difference, &inverse)).1)
            .ok_or(Error::check("a large residue disagrees with the small one"))?;

        let weight =
            BigInt::from_biguint(sign, big::pow(node.u.into(), self.nodes.len() as u64 - 1));
        let divisor = big::mul(&f, &self.extra_unit);
        let half = BigInt::from(&divisor >> 1u8);
        let mut terms = Vec::with_capacity(self.outputs.len());
        for (output, read) in self.outputs.iter().zip(reads) {
            let unit = &self.units[output.unit];
            let whole = modulus.div_rem(big::mul(&z, &output.shift_factor) + read.whole).1;
            let value =
                BigInt::from(big::mul(&big::mul(&whole, &self.extra_unit), unit)) + read.fraction;
            let multiplier =
                output.coefficient.map(|place| big::mul_signed(&weight, &coefficients[place]));
            let product = big::mul_signed(&value, multiplier.as_ref().unwrap_or(&weight));
            drop(value);
            let rounded = big::div_floor(product + &half, &divisor);
            terms.push(big::mod_floor(rounded, &(unit * &self.prime)));
        }
        Ok(terms)
    }
}
