//! Reading the next token of an expression. Operators are read here. Numbers, names and brackets
//! have a module each.

use num_traits::One;

use super::brackets::bracket;
use super::cursor::Cursor;
use super::literal::{number, plain_number, superscript};
use super::names::{braced_name, name, with_index};
use super::reals::real_token;
use super::token::{Callee, ChooseSpelling, ModSpelling, Operator, Token};
use super::{arrows, hints};
use crate::error::Result;
use crate::kinds::cyclotomic::PHI;

/// Reads the token that starts at the next character.
pub(super) fn token(cursor: &mut Cursor) -> Result<Token> {
    let Some(first) = cursor.peek() else { return Ok(Token::End) };
    let mut ahead = *cursor;
    if first.is_ascii_digit() || ahead.eat(".") && ahead.at_digit() {
        return number(cursor).map(Token::Literal);
    }
    if let Some(token) =
        cursor.attempt(braced_name).or_else(|| cursor.attempt(open_mod)).or_else(|| bracket(cursor))
    {
        return Ok(token);
    }
    if let Some(operator) = operator(cursor)? {
        return Ok(Token::Operator(operator));
    }
    if let Some(token) = real_token(cursor)? {
        return Ok(token);
    }
    Ok(match first {
        'a'..='z' | 'Φ' | 'φ' | 'ϕ' => return name(cursor),
        '!' | '‼' => Token::Factorial { step: factorial_signs(cursor)? },
        '#' if cursor.eat("#") => Token::Primorial,
        ',' if cursor.splits_at_commas && cursor.eat(",") => Token::Comma,
        '\\' if cursor.eat("\\#") => Token::Primorial,
        '\\' if cursor.eat_command("frac dfrac tfrac") => Token::Fraction,
        '\\' if cursor.eat_command("binom dbinom tbinom") => Token::Binom,
        '\\' if cursor.eat_command("phi varphi") => {
            return with_index(cursor, Callee::Function(&PHI));
        }
        _ => cursor.attempt(raised).ok_or_else(|| hints::unexpected(*cursor))?,
    })
}

/// Reads an exponent in raised characters.
fn raised(cursor: &mut Cursor) -> Option<Token> {
    Some(Token::Superscript { is_negative: cursor.eat("⁻"), digits: superscript(cursor)? })
}

/// Reads the `(mod` of `a (mod m)`. In `(mod(a, b))` the word is a function instead.
fn open_mod(cursor: &mut Cursor) -> Option<Token> {
    cursor.eat("(").then(|| cursor.skip_space())?;
    (cursor.word() == "mod" || cursor.eat_command("mod bmod")).then_some(())?;
    (!matches!(cursor.peek(), Some('(' | '['))).then_some(Token::OpenMod)
}

/// Reads a binary operator, if one comes next.
pub(super) fn operator(cursor: &mut Cursor) -> Result<Option<Operator>> {
    let place = cursor.place();
    let eat_word = |cursor: &mut Cursor, words: &[&str]| {
        cursor.attempt(|ahead| words.contains(&ahead.word().as_str()).then_some(())).is_some()
    };
    Ok(Some(match cursor.peek() {
        Some('+') if cursor.eat("+") => Operator::Plus,
        Some('-') if cursor.eat("-") => Operator::Minus,
        Some('*') if cursor.eat("**") => Operator::Power,
        Some('*') if cursor.eat("*^") => {
            return Err(place.error("*^ needs digits on both sides, as in 1.5*^9; a power is a^b"));
        }
        Some('*' | '×') if cursor.eat("*") || cursor.eat("×") => Operator::Times,
        Some('x') if cursor.attempt(letter_x).is_some() => Operator::Times,
        Some('/') if cursor.eat("//") => Operator::FloorDivide,
        Some('/') if cursor.eat("/") => Operator::Divide,
        Some('%' | '\\') if cursor.eat("%") || cursor.eat("\\%") => Operator::Remainder,
        Some('<' | '≪') if cursor.eat("<<") || cursor.eat("≪") => Operator::ShiftLeft,
        Some('>' | '≫') if cursor.eat(">>") || cursor.eat("≫") => Operator::ShiftRight,
        Some('m') if eat_word(cursor, &["mod", "modulo"]) => Operator::Mod(ModSpelling::Word),
        Some('c') if eat_word(cursor, &["choose"]) => Operator::Choose(ChooseSpelling::Word),
        Some('\\') if cursor.eat_command("times cdot ast") => Operator::Times,
        Some('\\') if cursor.eat_command("div") => Operator::Divide,
        Some('\\') if cursor.eat_command("mod bmod") => Operator::Mod(ModSpelling::Command),
        Some('\\') if cursor.eat_command("pmod") => Operator::Mod(ModSpelling::Bracketed),
        Some('\\') if cursor.eat_command("choose") => Operator::Choose(ChooseSpelling::Command),
        Some('\\') if cursor.eat_command("ll") => Operator::ShiftLeft,
        Some('\\') if cursor.eat_command("gg") => Operator::ShiftRight,
        _ => match arrows::count(cursor)? {
            None => return Ok(None),
            Some(count) if count.is_one() => Operator::Power,
            Some(count) => Operator::Arrows(count),
        },
    }))
}

/// Reads an `x` that stands for a product, as in `2 x 3`. An operand must follow it: the x of
/// `3x - 1` is a variable.
fn letter_x(cursor: &mut Cursor) -> Option<()> {
    (cursor.word() == "x").then(|| cursor.skip_space())?;
    let next = cursor.peek()?;
    (next.is_ascii_alphanumeric() || matches!(next, '(' | 'π' | '√' | '∛' | '∜')).then_some(())
}

/// Reads `!`, `!!` and so on, or `!3`. Returns the step between the factors, which is 1, 2 and 3
/// in these examples.
fn factorial_signs(cursor: &mut Cursor) -> Result<u64> {
    let (place, mut step) = (cursor.place(), 0);
    let marks_in = |c| match c {
        '!' => Some(1),
        '‼' => Some(2),
        _ => None,
    };
    while let Some(marks) = cursor.take(marks_in) {
        step += marks;
    }
    if step == 1
        && let Some(number) = plain_number(cursor)
    {
        let mut ahead = *cursor;
        ahead.skip_space();
        if matches!(ahead.peek(), Some('!' | '‼' | '#')) || ahead.eat("\\#") {
            return Err(
                place.error("3!4! could hold the multifactorial 3!4; write 3!*4! for a product")
            );
        }
        if ahead.attempt(raised).is_some()
            || ahead.eat("**")
            || arrows::count(&mut ahead)?.is_some()
        {
            return Err(
                place.error("10!2^3 could hold the multifactorial 10!2; write 10!*2^3 or (10!2)^3")
            );
        }
        step = number.to_u64().ok_or_else(|| {
            place.error("this step is too long to follow a !; write multifactorial(n, step)")
        })?;
    }
    Ok(step)
}
