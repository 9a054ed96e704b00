//! The numbers that have no short program. Each is a constant of the circuit, which a method gets
//! in full, as a ball or as a residue.

mod estimate;
mod factorial;
mod part;
mod periods;
mod quotient;
mod tower;

pub(super) use estimate::Estimate;
pub(super) use factorial::WholeFactorial;
pub(crate) use factorial::in_pieces;
pub(super) use part::{Part, Site};
pub(super) use quotient::Quotient;
pub(super) use tower::Tower;
