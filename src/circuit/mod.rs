//! Programs in the form that is run, and the one evaluator that runs them in any ring.
//!
//! Steps are written into a [`Draft`], which is compiled to a [`Circuit`]. Running that on balls
//! gives the [`Sizes`] of its values, and the cost of any other run follows from those.

mod addends;
mod compile;
mod constant;
mod costs;
mod dominant;
mod draft;
mod evaluate;
mod extract;
mod graph;
mod instruction;
mod like_terms;
mod load;
mod measured;
mod operation;
mod polynomial;
mod sizes;
mod slots;
mod step;
mod step_set;

pub(crate) use constant::{Constant, Deferred, Need, Nesting};
pub(crate) use costs::{cost_of, evaluation_cost, limb_constants_cost, survey_cost};
pub(crate) use draft::{Draft, ONE, ZERO, zero_or_one_step};
pub(crate) use graph::Circuit;
pub(crate) use like_terms::CollectedCircuit;
pub(crate) use load::Load;
pub(crate) use measured::{Context, Measured};
pub(crate) use operation::{Input, Operation, OperationKind};
pub(crate) use sizes::{FIRST_PRECISION, Measurement, Sizes};
pub(crate) use step::{Step, StepId};
pub(crate) use step_set::StepSet;
