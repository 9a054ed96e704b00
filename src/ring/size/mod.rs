//! The sign and size of a number, however large it is.
//!
//! Each file builds on the one before. `fixed` bounds logarithms and powers in fixed point, `tower_bound`
//! is one bound as a tower of twos, and `interval` is a pair of those. `decimal` turns a ball or an
//! interval into the public [`Size`], and `extent` is the ring that uses whichever of the two fits.

mod decimal;
mod extent;
mod fixed;
mod interval;
mod tower_bound;

pub use decimal::Size;
pub(crate) use extent::{Extent, Extents};
pub(crate) use interval::Interval;

#[cfg(test)]
mod tests;
