//! Floating-point balls: a midpoint and a radius that are proved to enclose a number.

mod arithmetic;
mod fixed;
mod kept;
mod limbs;
mod value;

pub(crate) use arithmetic::Balls;
pub(crate) use fixed::{FixedBall, IntegerBounds};
pub(crate) use kept::KeptBall;
pub(super) use kept::with_spare_bits;
pub(crate) use limbs::{LimbBall, LimbBalls, RADIUS_LIMBS};
pub(crate) use value::{Ball, LowerBound, too_vast};
