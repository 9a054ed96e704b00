//! What users call: a query, its answer, and a job that keeps its finished terms.

mod answer;
mod builder;
mod job;
mod run;

pub use answer::Answer;
pub use builder::DigitQuery;
pub use job::Job;
