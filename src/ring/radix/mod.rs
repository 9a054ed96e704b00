//! Integers as balanced limbs of a radix, whole or cut to their lowest limbs. Balanced limbs are
//! signed, and about half the radix at most.

mod division;
mod limbs;
mod operations;
#[cfg(test)]
mod tests;
mod tree;

pub(super) use division::DividedPower;
pub(crate) use limbs::Radix;
