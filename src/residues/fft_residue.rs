//! Reading the large residue in FFT limbs, where a product with a power of the radix a only moves
//! the point.
//!
//! The modulus is q = u·X + w, where X = a^S, and the residue is r. The ring stores ρ = r/u, so r/q =
//! ρ/(X + w/u). The digits of that fraction are the limbs of ρ, followed by the digits of -w/u times
//! the same fraction.

use std::borrow::Cow;

use num_bigint::{BigInt, BigUint};

use super::fft_shape::FftShape;
use super::limbs::LimbResidues;
use super::read::{Read, ReadValue, ResidueReads};
use super::upper_parts::{ReducedParts, UpperParts};
use crate::big::{self, Divisor};
use crate::control::CancelHandle;
use crate::crt_coef::Node;
use crate::error::Result;
use crate::fft::{FoldShape, PackedResidue, Wrapped};
use crate::primitive::cast;

/// Computes residues in FFT limbs, and answers the reads from them. All the terms of a pass share it.
pub(super) struct FftResidues {
    pub(super) limbs: LimbResidues,
    radix: u64,
    reads: Vec<Read>,
    upper_parts: UpperParts,
}

impl FftResidues {
    /// Builds the tables for `reads`. `common_modulus` must be a multiple of every small modulus that
    /// will be passed to `read_residue`.
    pub(super) fn new(
        limbs: LimbResidues,
        radix: u64,
        reads: &[Read],
        fold: Option<FoldShape>,
        common_modulus: &Divisor,
        cancel: &CancelHandle,
    ) -> Result<Self> {
        let upper_parts =
            UpperParts::new(&limbs.cyclic, limbs.shape, fold, reads, common_modulus, cancel)?;
        Ok(Self { limbs, radix, reads: reads.to_vec(), upper_parts })
    }

    /// Computes the residue of `node`, and does every read of it. `None` if the round-off was
    /// unsafe under every dither.
    pub(super) fn read_residue(
        &self,
        node: Node,
        ready: Option<PackedResidue>,
        small_modulus: &Divisor,
        pool: &mut Vec<Wrapped>,
        cancel: &CancelHandle,
    ) -> Result<Option<ResidueReads>> {
        self.limbs.with_residue(node, ready, pool, cancel, |ring, value| {
            let number = ring.balanced(Cow::Owned(value))?;
            let reads = self.read(node, &number, small_modulus, cancel);
            ring.recycle(number);
            reads
        })
    }

    /// Answers every read from `number`, which is ρ in balanced limbs.
    fn read(
        &self,
        node: Node,
        number: &Wrapped,
        small_modulus: &Divisor,
        cancel: &CancelHandle,
    ) -> Result<ResidueReads> {
        let reduced = |number: BigUint| small_modulus.div_rem(number).1;
        let ReducedParts { total, mut uppers } =
            self.upper_parts.reduce(&self.limbs.cyclic, number, small_modulus, cancel)?;
        let mut reads = Vec::with_capacity(self.reads.len());
        for (place, &read) in self.reads.iter().enumerate() {
            cancel.poll()?;
            let shift_in_limb = cast::saturate::<u32>(read.shift % self.limbs.shape.limb_digits);
            let whole = reduced(std::mem::take(&mut uppers[place]) * self.radix.pow(shift_in_limb));
            reads.push(ReadValue { whole, fraction: self.below_cut(node, number, read)? });
        }
        Ok(ResidueReads { reads, remainder: reduced(total * node.u) })
    }

    /// The part of a read that comes from the limbs below its [cut](FftShape::cut), in units of its
    /// last digit.
    fn below_cut(&self, node: Node, number: &Wrapped, read: Read) -> Result<BigInt> {
        let FftShape { limbs, limb_digits, limb_radix, .. } = self.limbs.shape;
        let block_digits = limbs * limb_digits;
        let depth = read.shift + read.digits;
        let lowest = block_digits.saturating_sub(depth);
        let below = number.limbs(
            cast::index(lowest / limb_digits)..cast::index(self.limbs.shape.cut(read.shift)),
        )?;
        let below = big::from_limbs(&below, limb_radix);
        if depth <= block_digits {
            return Ok(below / self.radix.pow(cast::saturate::<u32>(lowest % limb_digits)));
        }
        // The read runs past the lowest limb, where the fraction repeats, times -w/u.
        let digits = depth - block_digits;
        let scale = BigInt::from(big::pow(self.radix, digits));
        let repeated =
            &scale * number.overflow() + self.below_cut(node, number, Read { shift: 0, digits })?;
        Ok(big::mul_signed(&below, &scale) + repeated * node.v / node.u)
    }
}
