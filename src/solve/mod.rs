//! Answering a query: measuring the number, choosing methods, and handing out the digits.
//! `pipeline` has the stages in their order, and `forecast` plans the same stages.

mod approximate;
mod attempts;
mod deliver;
mod delivery_plan;
mod estimate;
mod forecast;
mod length;
mod long_powers;
mod measure;
mod mode;
mod order;
mod outlet;
mod pattern;
mod piece;
mod pipeline;
mod placement;
mod prefix;
mod problem;
mod questions;
mod scan;
mod schedule;
mod search;
mod signs;
mod size;
mod solution;
mod stream;
mod window;
mod zeros;

pub(crate) use approximate::approximate;
pub(crate) use forecast::plan;
pub(crate) use mode::Mode;
pub(crate) use order::{plan_sign, sign};
pub(crate) use outlet::{AnswerPart, Outlet, WindowPart, advance, run_to_end};
pub(crate) use pipeline::{deliver, solve};
pub(crate) use problem::Problem;
pub(crate) use questions::{AnswerLine, Fact, Questions};
pub(crate) use solution::Solution;
pub(crate) use window::Window;
