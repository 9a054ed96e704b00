//! Error messages for names, commands and characters that the notation does not have.

use super::cursor::Cursor;
use crate::error::Error;

pub(super) const LOG: &str =
    "log could have the base e, 2 or 10; write ln(x), log2(x), log10(x), or log_{b}(x) for base b";
const ROOT: &str = "root takes its arguments in either order in other tools; write x^(1/n)";
const ELLIPSIS: &str = "an ellipsis cannot be filled in; write out every digit, \
                        and write a series as sum(k^2, k, 1, 100) or prod(2k-1, k, 1, 100)";

pub(super) fn unknown_name(name: &str) -> String {
    advice_on_name(name).map(String::from).unwrap_or_else(|| {
        format!(
            "unknown name `{name}`; put a number in place of a variable, \
             or use a function such as fib(n), lucas(n), binomial(n, k) or Phi(n, x)"
        )
    })
}

fn unknown_command(name: &str) -> String {
    advice_on_name(name).map(String::from).unwrap_or_else(|| {
        format!(
            "the command \\{name} is not supported; use + - \\times \\cdot \\frac \\binom \\sqrt and ^"
        )
    })
}

/// A specific message for a name that is well known, but is ambiguous or not supported.
fn advice_on_name(name: &str) -> Option<&'static str> {
    Some(match name {
        "f" => "F could mean a Fibonacci or a Fermat number; write fib(n) or fermat(n)",
        "l" => "L is ambiguous; write lucas(n) for a Lucas number, and no suffix after an integer",
        "partition" | "partitions" | "partitionsp" | "npartitions" | "numbpart" | "bell"
        | "bellb" | "bernoulli" | "bernoullib" | "bernfrac" => {
            "partition, Bell and Bernoulli numbers are not supported; FLINT computes them"
        }
        "log" | "lg" => LOG,
        "i" => "complex numbers are not supported",
        "sin" | "cos" | "tan" | "arcsin" | "arccos" | "arctan" | "asin" | "acos" | "atan" => {
            "trigonometric functions are not supported"
        }
        "primorial" => {
            "primorial(n) is the product of the first n primes in some tools, and of the \
             primes up to n in others; write p# for the primes up to p"
        }
        "round" => "round is not supported; write floor(x + 1/2)",
        "root" => ROOT,
        "dots" | "ldots" | "cdots" => ELLIPSIS,
        _ => return None,
    })
}

/// The error for the next character, which starts no token.
pub(super) fn unexpected(mut cursor: Cursor) -> Error {
    let (place, typed) = (cursor.place(), cursor.peek_raw().unwrap_or(' '));
    let hint = match cursor.take(Some).unwrap_or(' ') {
        '…' | '⋯' => ELLIPSIS,
        '.' if cursor.eat(".") => ELLIPSIS,
        '.' => "a decimal point needs a digit after it, as in 1.5; write a product with *",
        ',' => "a comma can only split digits into threes, as in 1,000,000; give a single number",
        '=' | '≈' => "an equation is not a number; give one side of it only",
        '<' | '>' | '≤' | '≥' | '≠' => {
            "a comparison is not a number; a shift is written << or >>"
        }
        '±' | '∓' => "this sign gives two numbers; choose + or -",
        '⁻' | '⁺' | '⁽' | '⁾' | 'ⁿ' => {
            "only digits and a minus before them can be raised; write the exponent as in 2^(9+1)"
        }
        '$' => "a $ needs its partner, and the pair must enclose the whole expression",
        '\0' | char::REPLACEMENT_CHARACTER => "these bytes are not text; save the file as UTF-8",
        '\\' => match cursor.word().as_str() {
            "" => "unexpected backslash; a pair \\( \\) must enclose the whole expression",
            name => return place.error(unknown_command(name)),
        },
        _ => {
            return place.error(format_args!(
                "unexpected character {typed:?} (U+{:04X}); use the digits 0-9 and + - * / ^ ( )",
                u32::from(typed)
            ));
        }
    };
    place.error(hint)
}
