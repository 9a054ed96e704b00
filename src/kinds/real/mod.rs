//! Numbers that need not be integers: fractions, roots, logarithms, π and e.
//!
//! A value is stored as the most specific of three types that can represent it (`value`). Only its
//! floor, which is an integer again, reaches the circuit (`floor`).
//!
//! | Type | It is | Its floor is |
//! |---|---|---|
//! | A fraction (`ratio`) | two steps | a quotient |
//! | A quadratic surd, a + c·√d (`surd`) | three steps and d | a quotient, by way of the conjugate |
//! | Any other real (`expression`) | a ball, at any precision | a deferred constant (`constant`) |
//!
//! The first two types are exact, so their floor is known even at or very near an integer. For the
//! third, the precision is raised until all numbers in the ball have the same floor (`precision`).

mod base_exponents;
mod constant;
mod draft;
mod expression;
mod floor;
mod forms;
mod functions;
mod logarithms;
mod node;
mod places;
mod powers;
mod precision;
mod ratio;
mod roots;
mod rounding;
mod surd;
mod survey;
mod value;

pub(crate) use forms::{
    DIVIDE, INTEGER, MINUS, PLACES, PLUS, RAISE, ROUND_DOWN, ROUND_UP, SIGN, TIMES,
};
pub(super) use functions::KIND;
pub(crate) use functions::{
    CONSTANT_E, CONSTANT_PI, CUBE_ROOT, FOURTH_ROOT, LOG_WITH_BASE, NATURAL_LOG, PYTHON_LOG,
    ROOT_WITH_INDEX, SQUARE_BRACKET_LOG, SQUARE_ROOT,
};
pub(crate) use places::{ENDING, FRACTION_PLACES};
pub(crate) use survey::RealSurvey;
