//! The large residue in FFT limbs, where multiplying by a power of a only moves the point.
//!
//! The ring holds ρ = r/u. Then r/q = ρ/(X + w/u), whose digits are the limbs of ρ, followed by
//! those of -w/u times the same fraction again.

use std::borrow::Cow;
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};

use super::fft_shape::FftShape;
use super::plain::{Expansion, Expansions, Read};
use super::subject::Subject;
use super::upper_parts::UpperParts;
use crate::big::{self, Divisor};
use crate::circuit::Circuit;
use crate::control::CancelHandle;
use crate::crt_coef::Node;
use crate::error::Result;
use crate::fft::{Cyclic, Dither, Limb, LimbStatistics, Modulus, Wrapped};
use crate::primitive::cast;
use crate::ring::{Radix, UNSAFE, Wrapping};

/// What all the terms of a pass share.
pub(super) struct FftResidues {
    shape: FftShape,
    radix: u64,
    reads: Vec<Read>,
    limbs: LimbStatistics,
    cyclic: Cyclic,
    /// The steps that differ between nodes. Its constants are the values that are shared.
    tail: Circuit<Arc<Vec<Limb>>>,
    upper_parts: UpperParts,
}

impl FftResidues {
    /// `common_modulus` is a multiple of every small modulus that a term will bring.
    pub(super) fn new(
        subject: Subject,
        shape: FftShape,
        reads: &[Read],
        common_modulus: &Divisor,
        cancel: &CancelHandle,
    ) -> Result<Self> {
        let is_shared = |id| subject.sizes.reach(id) <= shape.shared_bits;
        let tail = subject.circuit.after(is_shared, |shared| {
            let values =
                shared.evaluate_all(&mut Radix::whole(shape.limb_radix), |_, _| cancel.poll())?;
            Ok(values.into_iter().map(Arc::new).collect())
        })?;
        let cyclic = Cyclic::new(shape.limbs);
        let cuts = reads.iter().map(|read| shape.cut(read.shift)).collect();
        let upper_parts = UpperParts::new(&cyclic, shape, cuts, common_modulus, cancel)?;
        let (Subject { radix, limbs, .. }, reads) = (subject, reads.to_vec());
        Ok(Self { shape, radix, reads, limbs, cyclic, tail, upper_parts })
    }

    /// The expansions, or `None` if the round-off was unsafe under every dither.
    pub(super) fn expand(
        &self,
        node: Node,
        small_modulus: &Divisor,
        pool: &mut Vec<Wrapped>,
        cancel: &CancelHandle,
    ) -> Result<Option<Expansions>> {
        let dithers: &[Dither] = match self.limbs {
            LimbStatistics::Random => &[Dither::NONE, Dither::FAINT, Dither::full(0)],
            LimbStatistics::Dithered => &[Dither::full(0), Dither::full(1)],
        };
        let (u, v) = (node.u.into(), (-node.v).into());
        let modulus = Modulus { radix: self.shape.limb_radix, limbs: self.shape.limbs, u, v };
        for &dither in dithers {
            let mut ring = Wrapping::new(&self.cyclic, modulus, dither, pool);
            let value = self.tail.evaluate(&mut ring, |_, _| cancel.poll());
            let outcome =
                value.and_then(|value| ring.balanced(Cow::Owned(value))).and_then(|number| {
                    let expansions = self.read(node, &number, small_modulus, cancel);
                    pool.push(number);
                    expansions
                });
            if !matches!(&outcome, Err(error) if *error == UNSAFE) {
                return outcome.map(Some);
            }
        }
        Ok(None)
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
            self.upper_parts.reduce(&self.cyclic, number, small_modulus, cancel)?;
        let reads = self.reads.iter().zip(uppers).map(|(read, upper)| {
            cancel.poll()?;
            let whole = reduced(
                upper * self.radix.pow(cast::saturate::<u32>(read.shift % self.shape.limb_digits)),
            );
            Ok(Expansion { whole, fraction: self.below_cut(node, number, *read) })
        });
        Ok(Expansions { reads: reads.collect::<Result<_>>()?, remainder: reduced(total * node.u) })
    }

    /// What the limbs below the read's cut add to it, in units of its last digit.
    fn below_cut(&self, node: Node, number: &Wrapped, read: Read) -> BigInt {
        let FftShape { limbs, limb_digits, limb_radix, .. } = self.shape;
        let block_digits = limbs as u64 * limb_digits;
        let depth = read.shift + read.digits;
        let lowest = block_digits.saturating_sub(depth);
        let own = number.limbs(cast::index(lowest / limb_digits)..self.shape.cut(read.shift));
        let own = big::from_limbs(&own, limb_radix);
        if depth <= block_digits {
            return own / self.radix.pow(cast::saturate::<u32>(lowest % limb_digits));
        }
        let digits = depth - block_digits;
        let scale = BigInt::from(big::pow(self.radix, digits));
        let again = &scale * number.limbs(limbs..limbs + 1)[0]
            + self.below_cut(node, number, Read { shift: 0, digits });
        big::mul_signed(&own, &scale) + again * node.v / node.u
    }
}
