//! The forms that a residue modulo u·X + v takes, where X is a power of the radix and u and v are
//! small. They differ in how the limbs are stored, and in how much work on them has been put off.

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
    /// A long constant, in blocks as long as a residue. It is reduced into a buffer only while it is in
    /// use.
    LimbBlocks(Arc<LimbBlocks>),
    /// Like `LimbBlocks`, but packed into less memory, and slower to load.
    Packed(Arc<PackedBlocks>),
    /// A residue in a buffer of limbs. The `Arc` is shared only with the deferred sums that will read
    /// it.
    Long(Arc<LazyResidue>),
    /// A sum whose limbs may not have been worked out yet.
    Sum(Arc<WaitingSum>),
}

/// The coefficients `[a, b, c]` of the sum a·x + b·y + c, where x and y are two residues and c is
/// small.
pub(super) type SumFactors = [i64; 3];

/// A deferred sum of multiples of two residues, its *sources*, which `WaitingSums` stores. `value` is
/// set once the sum is worked out.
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
    /// The residue in its buffer. `None` for a constant, or for a sum that is not yet worked out.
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

    /// Like [`constant`](Self::constant), but from packed limbs. A long constant stays packed.
    pub(crate) fn packed(limbs: PackedLimbs, radix: u32, length: u64) -> Result<Self> {
        /// No small constant has more limbs.
        const FEW_LIMBS: usize = 16;
        if limbs.count() <= FEW_LIMBS {
            return Self::constant(limbs.unpacked()?, radix, length);
        }
        Ok(Self::Packed(Arc::new(PackedBlocks::new(limbs, radix, length)?)))
    }
}

/// The residue u·`factor`·`number`, with the u of the modulus. A small factor is not applied, and a sum
/// is not carried, until that is needed.
#[derive(Clone)]
pub(crate) struct LazyResidue {
    pub(super) number: Wrapped,
    pub(super) factor: i64,
    /// A bound on the limbs, or `None` if they have just been carried.
    pub(super) uncarried_bound: Option<u64>,
}

impl LazyResidue {
    /// The residue u·`number`, for limbs that have just been carried.
    pub(super) fn carried(number: Wrapped) -> Self {
        Self { number, factor: 1, uncarried_bound: None }
    }

    /// A bound on the limbs times the factor.
    pub(super) fn bound(&self, radix: u32) -> u64 {
        self.uncarried_bound.unwrap_or(radix.into()) * self.factor.unsigned_abs()
    }
}
