//! The forms that a residue takes, by how much of it is stored and carried.

use std::sync::{Arc, OnceLock};

use crate::error::Result;
use crate::fft::{Limb, LimbBlocks, PackedBlocks, PackedLimbs, Wrapped};

/// Uncarried limbs stay under this, so that the sum of two is still exact and safe to carry.
pub(super) const MAX_LIMB: u64 = 1 << 48;

/// A value of the ring modulo u·X + v.
#[derive(Clone)]
pub(crate) enum WrappingValue {
    /// A constant that multiplies or adds without a transform.
    Small(i64),
    /// A constant that takes a buffer only while it is in use.
    LimbBlocks(Arc<LimbBlocks>),
    /// The same in less memory, and slower to load.
    Packed(Arc<PackedBlocks>),
    /// A residue in a buffer of limbs. It is shared only with the sums that wait for it.
    Long(Arc<LazyResidue>),
    /// A sum whose limbs may not have been worked out yet.
    Sum(Arc<WaitingSum>),
}

/// The factors of the two sources, and then a small addend.
pub(super) type SumFactors = [i64; 3];

/// A sum of multiples of two residues, its *sources*. It has a `value` once it is worked out.
pub(crate) struct WaitingSum {
    pub(super) coefficients: SumFactors,
    pub(super) value: OnceLock<WrappingValue>,
}

impl From<LazyResidue> for WrappingValue {
    fn from(long: LazyResidue) -> Self {
        Self::Long(Arc::new(long))
    }
}

impl WrappingValue {
    /// The limbs of a value that has them.
    pub(super) fn long(&self) -> Option<&Arc<LazyResidue>> {
        match self {
            Self::Long(long) => Some(long),
            Self::Sum(sum) => sum.value.get()?.long(),
            _ => None,
        }
    }

    /// The largest constant that counts as small.
    pub(crate) fn max_small(radix: u32) -> u64 {
        MAX_LIMB / u64::from(radix)
    }

    /// The constant with these limbs, for every modulus of this radix and length.
    pub(crate) fn constant(limbs: Vec<Limb>, radix: u32, length: u64) -> Result<Self> {
        let horner =
            |above: i64, &limb: &Limb| above.checked_mul(radix.into())?.checked_add(limb.into());
        let small = limbs.iter().rev().try_fold(0, horner);
        Ok(match small.filter(|small| small.unsigned_abs() <= Self::max_small(radix)) {
            Some(small) => Self::Small(small),
            None => Self::LimbBlocks(Arc::new(LimbBlocks::new(limbs, length)?)),
        })
    }

    /// Like [`constant`](Self::constant), but a long one stays packed.
    pub(crate) fn packed(limbs: PackedLimbs, radix: u32, length: u64) -> Result<Self> {
        /// No small constant has more limbs.
        const FEW_LIMBS: usize = 16;
        if limbs.count() <= FEW_LIMBS {
            return Self::constant(limbs.unpacked()?, radix, length);
        }
        Ok(Self::Packed(Arc::new(PackedBlocks::new(limbs, radix, length)?)))
    }
}

/// The value u·`factor`·`number`. Additions and small factors leave their carries for later.
#[derive(Clone)]
pub(crate) struct LazyResidue {
    pub(super) number: Wrapped,
    pub(super) factor: i64,
    /// A bound on the limbs, or `None` if they have just been carried.
    pub(super) uncarried_bound: Option<u64>,
}

impl LazyResidue {
    pub(super) fn carried(number: Wrapped) -> Self {
        Self { number, factor: 1, uncarried_bound: None }
    }

    /// A bound on the limbs times the factor.
    pub(super) fn bound(&self, radix: u32) -> u64 {
        self.uncarried_bound.unwrap_or(radix.into()) * self.factor.unsigned_abs()
    }
}
