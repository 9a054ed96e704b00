//! Real numbers as balls: the exponential, logarithms and constants, each with its proved error.

mod arithmetic;
mod constants;
mod exp;
mod ln;
mod ln_integer;
mod ln_ratio;
mod root;
mod series;
mod taylor;
mod term_tree;

pub(crate) use arithmetic::Reals;
pub(crate) use constants::{e_cost, pi_cost};
pub(crate) use exp::exp_cost;
pub(crate) use ln::ln_cost;
pub(crate) use ln_integer::ln_integers_cost;
pub(crate) use root::{power_cost, root_cost};

#[cfg(test)]
mod function_tests;
#[cfg(test)]
mod series_tests;
