//! Helpers on machine words, bytes and indices, which every layer uses.

mod base;
pub(crate) mod cast;
pub(crate) mod encoding;
pub(crate) mod indices;
mod random;
pub(crate) mod word;

pub(crate) use base::{Base, digits_for};
pub(crate) use random::{Random, mix};
