//! Exact digits from any position of an integer too large to write down.

mod big;
mod cancel;
mod circuit;
mod error;
mod fft;
mod limits;
mod random;
#[cfg(test)]
mod testing;
mod tuning;
mod word;
mod ring;
pub mod slp;

pub use cancel::CancelHandle;
pub use error::Error;
pub use num_bigint::{BigInt, BigUint, Sign};
