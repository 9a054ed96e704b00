//! Which values of a program are computed once for all nodes, and how they are stored.
//!
//! The steps that are left to each node are the program's *tail*. A *piece* is one of the factors
//! into which a deferred constant, such as a large factorial, has been split.

use super::fft_shape::FftShape;
use crate::circuit::Deferred;
use crate::control::CancelHandle;
use crate::error::Result;
use crate::fft::{Modulus, PackedLimbs, Wrapped};
use crate::ring::Radix;

/// The shape of a residue, and how much of the program is computed once for all nodes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sharing {
    pub(crate) shape: FftShape,
    /// Values up to this size are computed once for all nodes.
    pub(super) bits: f64,
    /// The memory allowed for FFT buffers while the shared values are computed.
    pub(super) buffer_bytes: u64,
    /// The most residues that are alive at once while a node runs the tail.
    pub(super) tail_buffers: u64,
    pub(super) storage: Storage,
}

/// How the shared values are kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Storage {
    /// As an ordinary list of limbs.
    Plain,
    /// Bit-packed, in about half the memory.
    Packed,
    /// Plain, except that the long pieces of deferred constants are not kept. Each group of
    /// nodes makes them again.
    Recomputed,
}

impl Storage {
    /// The memory of a shared value, per bit.
    pub(super) fn bytes_per_bit(self, shape: FftShape) -> f64 {
        match self {
            Self::Packed => {
                f64::from(PackedLimbs::width(shape.limb_radix)) / 8.0 / shape.limb_bits()
            }
            Self::Plain | Self::Recomputed => Radix::bytes_per_bit(shape.limb_radix),
        }
    }
}

/// Whether a deferred constant is a product of words, and has more than `shared_bits` bits.
pub(super) fn is_long_piece(number: &dyn Deferred, shared_bits: f64) -> bool {
    number.words_cost().is_some() && number.extent().bits() > shared_bits
}

impl Sharing {
    /// Allocates the residue buffers that one thread needs to run the tail of any node.
    pub(crate) fn pool(self) -> Result<Vec<Wrapped>> {
        let modulus = Modulus { radix: self.shape.limb_radix, limbs: self.shape.limbs, u: 1, v: 1 };
        let mut pool = Vec::new();
        for _ in 0..self.tail_buffers {
            pool.push(Wrapped::zero(modulus)?);
        }
        Ok(pool)
    }

    /// The ring in which the shared values are computed.
    pub(super) fn ring(self, threads: usize, cancel: &CancelHandle) -> Radix {
        Radix::whole(self.shape.limb_radix)
            .with_threads(threads, cancel)
            .with_buffer_limit(self.buffer_bytes)
    }
}
