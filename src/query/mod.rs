//! What users call: a query, its answer, and a job that keeps its finished terms.

mod answer;
mod builder;
mod chunk;
mod decimal;
mod fraction;
mod job;
mod order;
mod parts;
mod pull;
mod push;
mod real;
mod run;
mod settings;
mod split;
mod summary;
mod turn;

pub use answer::Answer;
#[cfg(feature = "serde")]
pub(crate) use answer::SummaryPart;
pub use builder::DigitQuery;
pub use chunk::Chunk;
pub use decimal::{Bignum, to_decimal};
pub use job::Job;
pub use order::Comparison;
pub use pull::{DigitIter, DigitReader};
