//! Floating-point convolution of balanced limbs, modulo u·B^L + v.
//!
//! B is the radix of a limb, L the number of limbs, and u and v are small. A limb is *balanced* if
//! it is within about B/2 of zero.
//!
//! A number of L limbs is cut into eight segments, and a [`Cell`](cell::Cell) holds one limb of
//! each. Carries then run down all segments at once, and so does every butterfly. The positive v
//! makes the product a right-angle convolution: the upper four segments are imaginary parts, and
//! no real-transform step is needed. Nothing is reordered, and nothing is copied.
//!
//! | file | job |
//! |---|---|
//! | `cell`, `lanes` | eight limbs in memory, and as four complex numbers in registers |
//! | `dispatch` | running a kernel on the processor's vector unit |
//! | `roots`, `butterfly`, `leaf`, `cyclic` | a cyclic transform of every lane |
//! | `modulus`, `weights`, `grid`, `columns` | from the modulus to rows in that cyclic form, and back |
//! | `carry`, `roundoff` | from inexact sums to limbs; how large a limb may be |
//! | `wrapped`, `divide`, `convolution` | a residue, its linear operations and its products |
//! | `limbs`, `blocks`, `scaled` | loading multiples of plain limbs into a residue, and reading them back |
//! | `packed` | compact storage for limbs that are not in use |
//! | `fold` | a long run of limbs modulo a short number |
//! | `integer`, `cutting`, `product` | plain integers: sums, and exact, checked products |
//! | `wraparound` | a product of plain integers modulo B^L + 1 |

mod blocks;
mod butterfly;
mod carry;
mod cell;
mod columns;
mod convolution;
mod cutting;
mod cyclic;
mod dispatch;
mod divide;
mod fold;
mod grid;
mod integer;
mod lanes;
mod leaf;
mod limbs;
mod modulus;
mod packed;
mod product;
mod roots;
mod roundoff;
mod scaled;
mod weights;
mod wraparound;
mod wrapped;

pub(crate) use blocks::LimbBlocks;
pub(crate) use carry::Dither;
pub(crate) use cell::{Limb, SEGMENTS};
pub(crate) use convolution::Convolution;
pub(crate) use cutting::{Products, product_length, product_max_radix};
pub(crate) use cyclic::Cyclic;
pub(crate) use fold::{Fold, FoldShape};
pub(crate) use integer::{combine, max_factor};
pub(crate) use modulus::{MIN_RADIX, Modulus, lengths};
pub(crate) use packed::{PackedBlocks, PackedLimbs, PackedResidue};
pub(crate) use product::Multiplier;
pub(crate) use roundoff::{LimbStatistics, ROUNDOFF_ERROR, max_radix};
pub(crate) use scaled::Scaled;
pub(crate) use wraparound::{wraparound_cost, wraparound_product};
pub(crate) use wrapped::Wrapped;

#[cfg(test)]
mod tests;
