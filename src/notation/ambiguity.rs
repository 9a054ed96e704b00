//! The parser's checks for sequences of tokens that people read in two ways. Each check returns an
//! error message that says what to type instead, or `None` if there is no ambiguity.

use std::ptr;

use super::cursor::Cursor;
use super::reals::is_root;
use super::token::{Callee, ChooseSpelling, ModSpelling, Operator, Token};
use crate::kinds::real::{CONSTANT_E, CONSTANT_PI};
use crate::program::Function;

const AFTER_MODULUS: &str = "what follows a modulus could belong to it or to the remainder; \
                             write (a mod m) + b or a mod (m + b)";
const AFTER_CHOOSE: &str =
    "this could apply to k or to all of n choose k; write C(n, k) - 1 or C(n, k - 1)";
const BEFORE_CHOOSE: &str = "choose could take all that is before it, or only the last number; \
                             write C(2*n, k) or 2*C(n, k)";
const MOD_IN_CHOOSE: &str =
    "this could apply to k or to all of n choose k; write C(n, k) mod m or C(n, k mod m)";
const AFTER_BARE_ARGUMENT: &str = "this could belong to the argument before it; \
                                   put brackets around the argument, as in √(2)*π or ln(2^3)";

/// How an operand ended, which decides what may follow it without ambiguity.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    Plain,
    Superscript,
    /// The closing brace of an exponent, as in `2^{10}`, which LaTeX prints as a superscript.
    RaisedBrace,
    /// The closing bracket of `(mod m)` or `\pmod{m}`.
    Modulus,
    /// The argument of a function, with no brackets, as in `\ln 2`.
    BareArgument,
    /// The argument of a root, with no brackets, as in `√2`. A power may follow, since (√a)^b is
    /// √(a^b).
    BareRadicand,
}

/// The error message, if `next` is ambiguous after an operand. `waiting` is the operator before
/// that operand.
pub(super) fn after_operand(
    ending: Ending,
    waiting: Option<&Operator>,
    next: &Token,
) -> Option<&'static str> {
    match (ending, next) {
        (Ending::Superscript, _) if next.is_power() => {
            Some("a power after a superscript is ambiguous; write (a^b)^c or a^(b^c)")
        }
        (Ending::Superscript | Ending::RaisedBrace, Token::Factorial { .. } | Token::Primorial) => {
            Some("this sign after a superscript is ambiguous; write (a^b)! or a^(b!)")
        }
        (Ending::BareRadicand, Token::Superscript { .. } | Token::Operator(Operator::Power)) => {
            None
        }
        (Ending::BareRadicand, Token::Call(Callee::Function(next))) if is_root(next) => None,
        (Ending::BareArgument | Ending::BareRadicand, _)
            if next.is_power()
                || next.starts_factor()
                || matches!(next, Token::Factorial { .. } | Token::Primorial) =>
        {
            Some(AFTER_BARE_ARGUMENT)
        }
        (_, Token::Close(_) | Token::Comma | Token::End) => None,
        (_, Token::OpenMod | Token::Operator(Operator::Mod(_))) => None,
        (Ending::Modulus, _) => Some(AFTER_MODULUS),
        (_, Token::Factorial { .. } | Token::Primorial)
            if waiting == Some(&Operator::Mod(ModSpelling::Bracketed)) =>
        {
            Some(AFTER_MODULUS)
        }
        _ => None,
    }
}

/// The error message, if a product written without `*` is ambiguous. `ending` and `is_in_exponent`
/// describe its first factor. `factor` is the token that starts the second, and `rest` is the text
/// after that token.
pub(super) fn before_factor(
    ending: Ending,
    is_in_exponent: bool,
    factor: &Token,
    mut rest: Cursor,
) -> Option<&'static str> {
    let is_raised = matches!(ending, Ending::Superscript | Ending::RaisedBrace);
    if is_in_exponent && !is_raised && factor.starts_real_factor() {
        return Some("this factor could belong to the exponent; write e^(2π) or e^2*π");
    }
    if is_in_exponent && !is_raised && matches!(factor, Token::Index(_)) {
        return Some("this factor could belong to the exponent; write 3^(2k) or 3^2*k");
    }
    let is_e = matches!(factor, Token::Constant(name) if ptr::eq(*name, &CONSTANT_E));
    (is_e && (rest.eat("+") || rest.eat("-")) && rest.at_digit())
        .then_some("this e could mark a power of ten; write 2e+3 with no space, or 2*e + 3")
}

/// The error message for `π(x)`, which could be a product or the prime-counting function. `rest` is the
/// text after `constant`.
pub(super) fn after_constant(constant: &Function, mut rest: Cursor) -> Option<&'static str> {
    rest.skip_space();
    (ptr::eq(constant, &CONSTANT_PI) && rest.eat("("))
        .then_some("π(x) could count the primes up to x; write π*(x) for a product")
}

/// The error message, if `a first b second c` is ambiguous. Neither operator is a power.
pub(super) fn between_operators(
    first: &Operator,
    second: &Operator,
    is_in_braces: bool,
) -> Option<&'static str> {
    match (first, second) {
        (Operator::Choose(ChooseSpelling::Command), Operator::Mod(_)) if is_in_braces => {
            Some(MOD_IN_CHOOSE)
        }
        (_, Operator::Mod(_)) => None,
        (Operator::Mod(ModSpelling::Bracketed), _) => Some(AFTER_MODULUS),
        (Operator::Choose(ChooseSpelling::Word), _) => Some(AFTER_CHOOSE),
        (Operator::Choose(_), Operator::Choose(_)) => Some(AFTER_CHOOSE),
        (_, Operator::Choose(ChooseSpelling::Word)) => Some(BEFORE_CHOOSE),
        _ => None,
    }
}
