//! From what the notation has read to a program. Short arguments are worked out on the way, so that a
//! fault in one is reported with its place in the text.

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
