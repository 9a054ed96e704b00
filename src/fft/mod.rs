//! Floating-point convolution of balanced limbs, modulo u·B^L + v.
//!
//! A number of L limbs is cut into eight segments, and a [`Cell`](cell::Cell) holds one limb of
//! each. Carries then run down all segments at once, and so does every butterfly. The positive v
//! makes the product a right-angle convolution: the upper four segments are imaginary parts, and
//! no real-transform step is needed. Nothing is reordered, and nothing is copied.
//!
//! | file | job |
//! |---|---|
//! | `roots`, `butterfly`, `cyclic` | a cyclic transform of every lane |
//! | `weights` | from the modulus to that cyclic form, and back |
//! | `carry`, `roundoff` | from inexact sums to limbs; how large a limb may be |
//! | `wrapped`, `convolution` | a residue and its linear operations; its products |
//! | `fold` | a long run of limbs modulo a short number |
//! | `product` | exact, checked products of plain integers |

mod butterfly;
mod carry;
mod cell;
mod convolution;
mod cyclic;
mod fold;
mod product;
mod roots;
mod roundoff;
mod weights;
mod wrapped;

pub(crate) use carry::Dither;
pub(crate) use cell::SEGMENTS;
pub(crate) use convolution::Convolution;
pub(crate) use cyclic::{Cyclic, lengths};
pub(crate) use fold::{Fold, FoldShape};
pub(crate) use product::{product, product_cost, product_length, product_max_radix};
pub(crate) use roundoff::{Limbs as LimbStatistics, max_radix};
pub(crate) use wrapped::{Modulus, Wrapped};

/// A digit of a balanced radix: at most about half the radix in magnitude.
pub(crate) type Limb = i32;

/// The fewest limbs that a transform takes.
const MIN_LIMBS: usize = 16 * SEGMENTS;

/// The least radix. With a smaller one, a carry would not die out within a row.
pub(crate) const MIN_RADIX: u32 = 64;

/// A product's round-off was too near one half to trust, or its sums too large to be exact.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct UnsafeRoundoff;

#[cfg(test)]
mod tests;
