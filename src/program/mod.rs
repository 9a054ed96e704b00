//! Programs as they were written, and their lowering to the circuit that is run.
//!
//! A [`Program`] is a list of lines. Most are sums and products, and the others are calls of a
//! [`Form`], such as a power or a factorial. *Lowering* turns the lines into the steps of a circuit,
//! which has only constants, sums, products and exact divisions. This module refers to no particular
//! form: each form supplies the function that lowers it, with the help of a [`Lowering`].

mod argument;
mod compile;
mod evaluation;
mod folding;
mod form;
mod key;
mod kind;
mod lines;
mod lowering;
mod runs;
mod unrolled;
mod writer;

pub(crate) use argument::{Argument, Natural, Role, too_long_index};
pub(crate) use compile::{compile, lower_lines};
pub(crate) use folding::Folder;
pub(crate) use form::{Form, Operands, Unrolling, short_index};
pub(crate) use key::Key;
pub(crate) use kind::{Function, IndexPlace, Kind};
pub(crate) use lines::{Call, FIRST_FREE, Line, Program};
pub(crate) use lowering::{Effort, Goal, Lowered, Lowering, SMALL_WORK_BYTES};
pub(crate) use runs::TermRatio;
pub(crate) use unrolled::Unrolled;
pub(crate) use writer::{Fragment, Writer};
