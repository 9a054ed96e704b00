//! Helpers on machine words and bytes, which every layer uses.

mod base;
pub(crate) mod cast;
pub(crate) mod encoding;
mod random;
pub(crate) mod word;

pub(crate) use base::{Base, digits_for};
pub(crate) use random::{Random, mix};
