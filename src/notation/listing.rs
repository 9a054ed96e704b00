//! Reading program text, which has one step a line, as in `s5 = s3 * s4`.

use std::fmt;
use std::num::NonZeroU64;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::characters::is_line_break;
use super::cursor::Cursor;
use super::hints;
use super::literal::{number, subscript};
use super::place::{Place, admit_length};
use super::print::StepName;
use super::token::Operator;
use super::tokenizer::operator;
use crate::circuit::StepId;
use crate::control::limits::{PROGRAM_TEXT_BYTES, admit_steps};
use crate::error::{Error, Result};
use crate::kinds::form_named;
use crate::kinds::quotient::QUOTIENT;
use crate::program::{Argument, Line, Program};
use crate::ring::Addend;

/// Checks the length of a program text against the limit. `count` is its bytes before any decoding.
pub(crate) fn admit_bytes(count: usize) -> Result<()> {
    admit_length("the program text", count, PROGRAM_TEXT_BYTES)
}

/// Whether the first line that is not blank or a comment defines a step, as `s3 =` does. No expression
/// starts that way, so this tells the two notations apart.
pub(crate) fn starts_with_step(text: &str) -> bool {
    let mut cursor = Cursor::new(text, 0..text.len());
    cursor.skip_space();
    while cursor.eat("#") {
        while cursor.take(|c| (!is_line_break(c)).then_some(())).is_some() {}
        cursor.skip_space();
    }
    step_name(&mut cursor).is_some() && (cursor.eat("=") || cursor.eat(":="))
}

/// Reads a program text. A `#` starts a comment, and a line may end in a semicolon or a comma.
pub(crate) fn parse(text: &str) -> Result<Listing<'_>> {
    let mut listing = Listing::default();
    let mut start = 0;
    for line in text.split_inclusive(is_line_break) {
        let code = line.split('#').next().unwrap_or(line).trim_end();
        let is_punctuated = matches!(code.as_bytes(), [.., b';' | b',']);
        let mut cursor = Cursor::new(text, start..start + code.len() - usize::from(is_punctuated));
        cursor.skip_space();
        if cursor.peek().is_some() {
            listing.line(cursor)?;
        }
        start += line.len();
    }
    match listing.last {
        Some(last) if listing.program.is_real(last) => {
            let place = Place { text, offset: text.trim_end().len() };
            Err(place.error(
                "the last step is not known to be an integer; \
                 add a step that calls roundDown on it",
            ))
        }
        Some(_) => Ok(listing),
        None => Err(Place { text, offset: 0 }.error("there are no steps; start with s3 = s2 + s2")),
    }
}

/// A program text as it was read. Its divisions are not yet proved exact.
#[derive(Default)]
pub(crate) struct Listing<'a> {
    pub(crate) program: Program,
    /// Where the `/` of each `Line::Div` stands in the text, in order.
    pub(crate) division_signs: Vec<Place<'a>>,
    /// The step that was read last.
    pub(crate) last: Option<StepId>,
}

impl<'a> Listing<'a> {
    /// Reads a line that is not blank. It defines the next step, or repeats `s1 = 0` or `s2 = 1`.
    #[inline(never)]
    fn line(&mut self, mut cursor: Cursor<'a>) -> Result<()> {
        let (place, next) = (cursor.place(), self.program.last() + 1);
        let Some(id) = cursor.attempt(step_name) else {
            return Err(expected(
                &cursor,
                format_args!("a step, such as {} = s2 + s2", StepName(next)),
            ));
        };
        if id > next || Some(id) <= self.last {
            let next = StepName(next);
            return Err(place.error(format_args!("expected {next}; number the steps in order")));
        }
        if !(cursor.eat("=") || cursor.eat(":=")) {
            return Err(expected(&cursor, "= after the name of the step"));
        }
        cursor.skip_space();
        if id == next {
            self.step(&mut cursor).map_err(|error| place.locate(error))?;
            if self.program.reads_real_as_integer(&self.program.lines[id as usize]) {
                return Err(place.error(
                    "an operand is not known to be an integer; \
                     use plus, minus, times and divide on it, or call roundDown on it first",
                ));
            }
        } else if constant(&mut cursor)? != Some(id.into()) {
            let name = StepName(id);
            return Err(place.error(format_args!("{name} is always {id}; start your own at s3")));
        }
        cursor.skip_space();
        if cursor.peek().is_some() {
            return Err(expected(&cursor, "the end of the line, since a step is one operation"));
        }
        self.last = Some(id);
        Ok(())
    }

    /// Reads the right-hand side of a new step.
    #[inline(never)]
    fn step(&mut self, cursor: &mut Cursor<'a>) -> Result<StepId> {
        admit_steps(self.program.lines.len() as u64 + 1)?;
        if let Some(value) = constant(cursor)? {
            return Ok(self.program.push(Line::constant(value)));
        }
        if let Some(form) = cursor.attempt(|ahead| form_named(&ahead.word())) {
            let call = Line::call(form, self.arguments(cursor)?)?;
            return Ok(self.program.push(call));
        }
        let left = self.earlier_step(cursor)?;
        let at_sign = *cursor;
        let operator = operator(cursor)?;
        cursor.skip_space();
        let step = match operator {
            Some(Operator::Plus) => Line::Add(left, Addend::Plus, self.earlier_step(cursor)?),
            Some(Operator::Minus) => Line::Add(left, Addend::Minus, self.earlier_step(cursor)?),
            Some(Operator::Times) => Line::Mul(left, self.earlier_step(cursor)?),
            Some(Operator::Divide | Operator::FloorDivide) => {
                let (place, divisor) = (cursor.place(), self.argument(cursor)?);
                match divisor.value().and_then(BigInt::to_u64).and_then(NonZeroU64::new) {
                    Some(word) => {
                        self.division_signs.push(at_sign.place());
                        Line::Div(left, word)
                    }
                    None => Line::call(&QUOTIENT, vec![Argument::Line(left), divisor])
                        .map_err(|error| place.locate(error))?,
                }
            }
            _ => return Err(expected(&at_sign, "one of + - * / and a second operand")),
        };
        Ok(self.program.push(step))
    }

    /// Reads the arguments of a call, with their brackets.
    fn arguments(&self, cursor: &mut Cursor) -> Result<Vec<Argument>> {
        let mut arguments = Vec::new();
        cursor.splits_at_commas = true;
        cursor.skip_space();
        while cursor.eat(if arguments.is_empty() { "(" } else { "," }) {
            cursor.skip_space();
            if arguments.is_empty() && cursor.eat(")") {
                return Ok(arguments);
            }
            arguments.push(self.argument(cursor)?);
            cursor.skip_space();
        }
        if !arguments.is_empty() && cursor.eat(")") {
            return Ok(arguments);
        }
        Err(expected(cursor, "arguments in brackets, as in binomial(s3, 10)"))
    }

    /// Reads a constant, or the name of an earlier step.
    fn argument(&self, cursor: &mut Cursor) -> Result<Argument> {
        constant(cursor)?.map_or_else(
            || self.earlier_step(cursor).map(Argument::Line),
            |value| Ok(Argument::Known(value)),
        )
    }

    fn earlier_step(&self, cursor: &mut Cursor) -> Result<StepId> {
        let place = cursor.place();
        match cursor.attempt(step_name) {
            Some(id) if id <= self.program.last() => Ok(id),
            Some(_) => Err(place.error(format_args!(
                "this step is not defined yet; use one from s1 to {}",
                StepName(self.program.last())
            ))),
            None if cursor.at_digit() => {
                Err(place.error("an operand must be a step; give this constant a line of its own"))
            }
            None => Err(expected(cursor, "an earlier step, such as s2")),
        }
    }
}

/// Reads `s3`, `s_3`, `s_{3}` or `s₃`, and the space after it. Names count from 1 and ids from 0, so
/// `s3` has the id 2.
fn step_name(cursor: &mut Cursor) -> Option<StepId> {
    cursor.eat("s").then_some(())?;
    cursor.eat("_");
    let braced = cursor.eat("{");
    let number = if cursor.at_digit() {
        let mut number = 0_u32;
        while let Some(digit) = cursor.take(|c| c.to_digit(10)) {
            number = number.saturating_mul(10).saturating_add(digit);
        }
        number
    } else {
        subscript(cursor)?.to_u64()?.try_into().ok()?
    };
    (!braced || cursor.eat("}")).then_some(())?;
    cursor.skip_space();
    number.checked_sub(1)
}

/// Reads a signed integer, if one comes next.
fn constant(cursor: &mut Cursor) -> Result<Option<BigInt>> {
    let place = cursor.place();
    let Some(negative) = cursor.attempt(|ahead| {
        let negative = !ahead.eat("+") && ahead.eat("-");
        ahead.skip_space();
        ahead.at_digit().then_some(negative)
    }) else {
        return Ok(None);
    };
    let number = number(cursor)?;
    if number.is_fraction() {
        return Err(place.error("a constant must be an integer; write 2.5 as divide(25, 10)"));
    } else if number.zeros.is_some() {
        return Err(place.error("this power of 10 is too long for a constant; use products"));
    }
    let magnitude = BigInt::from(number.mantissa);
    Ok(Some(if negative { -magnitude } else { magnitude }))
}

/// The error for a line in which `what` was expected at the cursor.
#[inline(never)]
fn expected(cursor: &Cursor, what: impl fmt::Display) -> Error {
    match cursor.peek() {
        Some('\0' | char::REPLACEMENT_CHARACTER) => hints::unexpected(*cursor),
        _ => cursor.place().error(format_args!("expected {what}")),
    }
}
