//! The number that a query is about, and the mathematics on it that both the methods and the
//! solver use.

mod bounds;
mod fingerprint;
pub(crate) mod leading;
pub(crate) mod probing;
mod rounding;
mod state;
mod stop;
pub(crate) mod valuation;

pub(crate) use bounds::{Zeros, unproved_sign};
pub(crate) use fingerprint::Fingerprints;
pub(crate) use rounding::{GUARD_BITS, Rounded, nearest};
pub(crate) use state::{Number, Setting};
pub(crate) use stop::{StageResult, Stop};
