//! Reading roots, logarithms and π where they are not a plain name, as in `√`, `\sqrt[3]` and `log_2`.

use std::ptr;

use super::cursor::Cursor;
use super::hints;
use super::literal::{plain_number, subscript};
use super::token::{Callee, Token};
use crate::error::Result;
use crate::kinds::function_named;
use crate::kinds::real::{
    CONSTANT_PI, CUBE_ROOT, FOURTH_ROOT, LOG_WITH_BASE, NATURAL_LOG, ROOT_WITH_INDEX,
    SQUARE_BRACKET_LOG, SQUARE_ROOT,
};
use crate::program::Function;

/// Reads a symbol or a LaTeX command for a root, a logarithm or π, or one of `\exp` and `\gcd`, if it
/// comes next. It also reads `log` with a base or with square brackets.
pub(super) fn real_token(cursor: &mut Cursor) -> Result<Option<Token>> {
    let (place, mut ahead) = (cursor.place(), *cursor);
    let is_command = ahead.eat("\\");
    let sign = |c| match c {
        'π' => Some(Token::Constant(&CONSTANT_PI)),
        '√' => Some(call(&SQUARE_ROOT)),
        '∛' => Some(call(&CUBE_ROOT)),
        '∜' => Some(call(&FOURTH_ROOT)),
        _ => None,
    };
    let token = match (is_command, ahead.word().as_str()) {
        (false, "") => return Ok(cursor.take(sign)),
        // `log2` and `log10` are plain names.
        (false, "log") if ahead.at_digit() => return Ok(None),
        (false, "log") if ahead.peek() == Some('[') => call(&SQUARE_BRACKET_LOG),
        (_, "log") => logarithm(&mut ahead).ok_or_else(|| place.error(hints::LOG))?,
        (true, "pi") => Token::Constant(&CONSTANT_PI),
        (true, name @ ("ln" | "exp" | "gcd")) => {
            return Ok(function_named(name).map(call).inspect(|_| *cursor = ahead));
        }
        (true, "sqrt") => {
            ahead.skip_space();
            let mut digits = ahead;
            if digits.take(|c| c.to_digit(10)).is_some()
                && (digits.at_digit() || digits.eat(".") && digits.at_digit())
            {
                return Err(place.error("LaTeX puts only one digit under \\sqrt; write \\sqrt{23}"));
            }
            call(if ahead.peek() == Some('[') { &ROOT_WITH_INDEX } else { &SQUARE_ROOT })
        }
        _ => return Ok(None),
    };
    *cursor = ahead;
    Ok(Some(token))
}

/// Reads the base after `log`, as in `log_2` or `log₂`, and returns the token for the logarithm. A base
/// in brackets is left for the parser to read. Returns `None` if there is no valid base.
fn logarithm(cursor: &mut Cursor) -> Option<Token> {
    let base = if !cursor.eat("_") {
        subscript(cursor)
    } else if cursor.eat("e") {
        return Some(call(&NATURAL_LOG));
    } else if matches!(cursor.peek(), Some('{' | '(')) {
        return Some(call(&LOG_WITH_BASE));
    } else {
        plain_number(cursor).filter(|_| cursor.peek() != Some('.'))
    };
    base.map(|base| Token::Indexed(&LOG_WITH_BASE, base))
}

fn call(function: &'static Function) -> Token {
    Token::Call(Callee::Function(function))
}

pub(super) fn is_root(function: &Function) -> bool {
    [&SQUARE_ROOT, &CUBE_ROOT, &FOURTH_ROOT, &ROOT_WITH_INDEX]
        .iter()
        .any(|&root| ptr::eq(root, function))
}
