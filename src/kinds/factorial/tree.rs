//! The product of a stream of factors, by a tree that is built as they arrive.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

use crate::big;
use crate::control::{CancelHandle, Cost, ProductKind};
use crate::error::Result;

/// The size at which a leaf of the tree is finished. Until then, factors are multiplied into it one by
/// one.
pub(super) const LEAF_BITS: u64 = 2048;

/// One factor of a stream. Only a term of more than 64 bits is `Long`.
#[derive(Clone, Debug)]
pub(crate) enum StreamedFactor {
    Word(u64),
    Long(BigUint),
}

impl From<BigUint> for StreamedFactor {
    fn from(number: BigUint) -> Self {
        number.to_u64().map_or(Self::Long(number), Self::Word)
    }
}

/// A running product that multiplies partial products of similar size, so that long products are
/// balanced.
pub(super) struct ProductTree<'a> {
    leaf: BigUint,
    /// Finished subtrees, each much shorter than the one before.
    subtrees: Vec<BigUint>,
    subtree_bits: u64,
    cancel: &'a CancelHandle,
}

impl<'a> ProductTree<'a> {
    pub(super) fn new(cancel: &'a CancelHandle) -> Self {
        Self { leaf: BigUint::one(), subtrees: Vec::new(), subtree_bits: 0, cancel }
    }

    /// About the bits of the product so far, without the unfinished leaf.
    pub(super) fn bits(&self) -> u64 {
        self.subtree_bits
    }

    pub(super) fn push(&mut self, factor: StreamedFactor) -> Result<()> {
        match factor {
            StreamedFactor::Word(word) => self.leaf *= word,
            StreamedFactor::Long(long) => self.leaf *= long,
        }
        if self.leaf.bits() >= LEAF_BITS {
            self.subtree_bits += self.leaf.bits();
            let merged = self.merged(|last, product| 2 * last.bits() <= 3 * product.bits())?;
            self.subtrees.push(merged);
        }
        Ok(())
    }

    /// The product of the factors since the last call.
    pub(super) fn take(&mut self) -> Result<BigUint> {
        self.subtree_bits = 0;
        self.merged(|_, _| true)
    }

    /// Removes the leaf, and multiplies it by subtrees from the end of the list for as long as
    /// `should_merge` accepts the subtree and the product so far.
    fn merged(&mut self, should_merge: impl Fn(&BigUint, &BigUint) -> bool) -> Result<BigUint> {
        let mut product = std::mem::replace(&mut self.leaf, BigUint::one());
        while let Some(last) = self.subtrees.pop_if(|last| should_merge(last, &product)) {
            self.cancel.poll()?;
            product = big::mul(&last, &product);
        }
        Ok(product)
    }
}

/// The cost of a product of `bits` bits, with the memory of its result.
#[inline(never)]
pub(super) fn cost(bits: f64) -> Cost {
    let mut total = Cost::time(0.4 * bits);
    let mut size = bits;
    while size > 1.5 * LEAF_BITS as f64 {
        total = total.then(
            big::mul_cost(size / 2.0, size / 2.0, ProductKind::General).repeated(bits / size),
        );
        size /= 2.0;
    }
    total + Cost::memory(bits / 4.0 + LEAF_BITS as f64)
}
