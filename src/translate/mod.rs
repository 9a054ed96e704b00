//! Turning the output of `notation`, a syntax tree or a parsed program text, into a program. Arguments
//! that are small and quick to compute are evaluated on the way, so that an invalid argument is
//! reported with its place in the text.

mod expression;
mod fraction;
mod listing;
mod operators;
mod powers;
mod range;
mod series;
mod short;
mod walk;

pub(crate) use expression::{Translation, translate, translate_integer};
pub(crate) use listing::translate_listing;
