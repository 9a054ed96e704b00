//! Exact digits from any position of an integer too large to write down.

mod big;
mod cancel;
mod circuit;
mod error;
mod limits;
mod ring;
pub mod slp;

pub use cancel::CancelHandle;
pub use error::Error;
pub use num_bigint::{BigInt, BigUint, Sign};
