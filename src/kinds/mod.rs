//! The kinds of number, such as powers, factorials and quotients. Each module contains all the code for
//! its kind: its names in expressions (a `Function`) and in program text (a `Form`), and its lowering to
//! circuit steps. A kind that has no short list of steps also has a deferred constant, with the
//! mathematics that evaluates it and the cost estimates.
//!
//! "Adding a kind of number" in `docs/architecture.md` says what a new kind needs.

pub(crate) mod binomial;
pub(crate) mod concatenation;
pub(crate) mod cyclotomic;
pub(crate) mod divisors;
pub(crate) mod factorial;
mod nesting;
pub(crate) mod power;
pub(crate) mod quotient;
pub(crate) mod real;
pub(crate) mod sequence;
mod sized;
pub(crate) mod tower;

use crate::program::{Form, Function, Kind};

/// Every kind. Expressions and program text look their names up here.
static KINDS: &[&Kind] = &[
    &binomial::KIND,
    &concatenation::KIND,
    &cyclotomic::KIND,
    &divisors::KIND,
    &factorial::KIND,
    &power::KIND,
    &quotient::KIND,
    &real::KIND,
    &sequence::KIND,
    &tower::KIND,
];

/// The form with this name in program text, in any case.
pub(crate) fn form_named(name: &str) -> Option<&'static Form> {
    for kind in KINDS {
        for &form in kind.forms {
            if form.name.eq_ignore_ascii_case(name) {
                return Some(form);
            }
        }
    }
    None
}

/// The function with this lower-case name in an expression.
pub(crate) fn function_named(name: &str) -> Option<&'static Function> {
    for kind in KINDS {
        for &function in kind.functions {
            if function.names.contains(&name) {
                return Some(function);
            }
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_name_hides_another() {
        for kind in KINDS {
            for &form in kind.forms {
                assert!(std::ptr::eq(form_named(form.name).unwrap(), form), "{}", form.name);
            }
            for &function in kind.functions {
                for name in function.names {
                    assert!(std::ptr::eq(function_named(name).unwrap(), function), "{name}");
                }
            }
        }
    }
}
