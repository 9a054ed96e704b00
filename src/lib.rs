//! Exact digits from any position of an integer too large to write down.

#![forbid(unsafe_code)]

pub mod crt_coef;
pub mod digits;
pub mod main_theorem;
pub mod slp;

mod base;
mod big;
mod cancel;
mod circuit;
mod control;
mod cost;
mod digit_string;
mod encoding;
mod error;
mod fft;
mod limits;
mod partial_sum;
mod plan;
mod query;
mod random;
mod ring;
#[cfg(test)]
mod testing;
mod threads;
mod tuning;
mod word;

pub use cancel::CancelHandle;
pub use control::Progress;
pub use digit_string::Digits;
pub use error::Error;
#[doc(no_inline)]
pub use num_bigint::{BigInt, BigUint, Sign};
pub use partial_sum::PartialSum;
pub use plan::{Method, Plan};
pub use query::{Answer, DigitQuery, Job};
