//! Towers: powers with exponents of any size, Knuth's arrows, Ackermann's function and Graham's number.
//!
//! A tower is b^b^…^b^t. Each b is a base, or storey. The number of bases is the tower's height, and t
//! is its top.

mod arrows;
mod constant;
mod describe;
mod long_power;
mod order;
mod periods;
mod shape;
mod storeys;

pub(super) use arrows::KIND;
pub(crate) use arrows::{ACKERMANN, ARROWS, GRAHAM};
pub(super) use storeys::{power, power_in_exponent};
