//! The large residue in FFT limbs, where multiplying by a power of a only moves the point.
//!
//! The ring holds ρ = r/u. Then r/q = ρ/(X + w/u), whose digits are the limbs of ρ, followed by
//! those of -w/u times the same fraction again.

use std::borrow::Cow;

use num_bigint::{BigInt, BigUint};

use super::fft_shape::FftShape;
use super::limbs::LimbResidues;
use super::plain::{Expansion, Expansions, Read};
use super::upper_parts::UpperParts;
use crate::big::{self, Divisor};
use crate::control::CancelHandle;
use crate::crt_coef::Node;
use crate::error::Result;
use crate::fft::{FoldShape, Wrapped};
use crate::primitive::cast;

/// What all the terms of a pass share.
pub(super) struct FftResidues {
    limbs: LimbResidues,
    radix: u64,
    reads: Vec<Read>,
    upper_parts: UpperParts,
}

impl FftResidues {
    /// `common_modulus` is a multiple of every small modulus that a term will bring.
    pub(super) fn new(
        limbs: LimbResidues,
        radix: u64,
        (reads, fold, common_modulus): (&[Read], Option<FoldShape>, &Divisor),
        cancel: &CancelHandle,
    ) -> Result<Self> {
        let cuts = reads.iter().map(|read| limbs.shape.cut(read.shift)).collect();
        let upper_parts =
            UpperParts::new(&limbs.cyclic, (limbs.shape, fold), cuts, common_modulus, cancel)?;
        Ok(Self { limbs, radix, reads: reads.to_vec(), upper_parts })
    }

    /// The expansions, or `None` if the round-off was unsafe under every dither.
    pub(super) fn expand(
        &self,
        node: Node,
        small_modulus: &Divisor,
        pool: &mut Vec<Wrapped>,
        cancel: &CancelHandle,
    ) -> Result<Option<Expansions>> {
        self.limbs.with_residue(node, pool, cancel, |ring, value| {
            let number = ring.balanced(Cow::Owned(value))?;
            let expansions = self.read(node, &number, small_modulus, cancel);
            ring.recycle(number);
            expansions
        })
    }

    fn read(
        &self,
        node: Node,
        number: &Wrapped,
        small_modulus: &Divisor,
        cancel: &CancelHandle,
    ) -> Result<Expansions> {
        let reduced = |number: BigUint| small_modulus.div_rem(number).1;
        let (total, uppers) =
            self.upper_parts.reduce(&self.limbs.cyclic, number, small_modulus, cancel)?;
        let reads = self.reads.iter().zip(uppers).map(|(read, upper)| {
            cancel.poll()?;
            let whole = reduced(
                upper
                    * self
                        .radix
                        .pow(cast::saturate::<u32>(read.shift % self.limbs.shape.limb_digits)),
            );
            Ok(Expansion { whole, fraction: self.below_cut(node, number, *read)? })
        });
        Ok(Expansions { reads: reads.collect::<Result<_>>()?, remainder: reduced(total * node.u) })
    }

    /// What the limbs below the read's cut add to it, in units of its last digit.
    fn below_cut(&self, node: Node, number: &Wrapped, read: Read) -> Result<BigInt> {
        let FftShape { limbs, limb_digits, limb_radix, .. } = self.limbs.shape;
        let block_digits = limbs * limb_digits;
        let depth = read.shift + read.digits;
        let lowest = block_digits.saturating_sub(depth);
        let own = number.limbs(
            cast::index(lowest / limb_digits)..cast::index(self.limbs.shape.cut(read.shift)),
        )?;
        let own = big::from_limbs(&own, limb_radix);
        if depth <= block_digits {
            return Ok(own / self.radix.pow(cast::saturate::<u32>(lowest % limb_digits)));
        }
        let digits = depth - block_digits;
        let scale = BigInt::from(big::pow(self.radix, digits));
        let again =
            &scale * number.overflow() + self.below_cut(node, number, Read { shift: 0, digits })?;
        Ok(big::mul_signed(&own, &scale) + again * node.v / node.u)
    }
}
