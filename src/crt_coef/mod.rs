//! Algorithm 2 of the paper: one coefficient of a long product, without the whole product.
//!
//! H is the coefficient of x^(k-1) in the product of (x - h) over 1 <= h <= T, h != j. The whole
//! polynomial has about T² log T bits. Here it is formed modulo one word-size prime at a time,
//! and the Chinese remainder theorem adds each prime's share to H as it comes.
//!
//! ```
//! use digitscope::crt_coef::coefficient;
//!
//! // (x - 1)(x - 3)(x - 4) = x³ - 8x² + 19x - 12
//! assert_eq!(coefficient(4, 2, 2)?, 19.into());
//! # Ok::<(), digitscope::Error>(())
//! ```

mod consecutive;
mod field;
mod polynomial;
mod stream;

pub(crate) use consecutive::check_node_count;
pub use consecutive::{coefficient, coefficients};
pub(crate) use polynomial::Node;
pub(crate) use stream::Coefficients;
