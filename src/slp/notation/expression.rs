//! The grammar of expressions: operator precedence, on an explicit stack so that nothing recurses.

use std::ops::Range;

use super::cursor::{Cursor, Gap, is_invisible};
use super::emitter::{Emitter, Operand};
use super::number::Number;
use super::place::Place;
use super::token::{Bracket, Operator, Sequence, Token};
use crate::control::limits::NESTING;
use crate::error::{Error, Result};
use crate::slp::program::Program;

/// The marks that set a formula off from the text around it.
const DELIMITERS: [(&str, &str); 5] =
    [("$$", "$$"), ("$", "$"), ("\\(", "\\)"), ("\\[", "\\]"), ("`", "`")];

/// How tightly an operation holds its operands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Sum,
    Product,
    Sign,
    Power,
}

/// An operation that waits for the operand being read.
#[derive(Clone, Copy)]
enum Pending {
    Bracket(Bracket, Contents),
    Negate,
    Binary(Operand, Operator),
}

/// What a pair of brackets holds.
#[derive(Clone, Copy)]
enum Contents {
    Group,
    Index(Sequence),
    Numerator,
    Denominator(Operand),
}

impl Operator {
    fn binding(self) -> Binding {
        match self {
            Self::Plus | Self::Minus => Binding::Sum,
            Self::Times | Self::Divide => Binding::Product,
            Self::Power | Self::Tower => Binding::Power,
        }
    }
}

struct Parser<'a> {
    cursor: Cursor<'a>,
    emitter: Emitter<'a>,
    pending: Vec<(Pending, Place<'a>)>,
    /// How many calls such as `Fibonacci[n]` are open. In them a comma starts a second argument.
    square_calls: usize,
}

pub(super) fn parse(text: &str) -> Result<Program> {
    let cursor = Cursor::new(text, formula(text));
    Parser { cursor, emitter: Emitter::default(), pending: Vec::new(), square_calls: 0 }.run()
}

/// The part of the text inside its delimiters and before its closing punctuation.
fn formula(text: &str) -> Range<usize> {
    let blank = |c: char| c.is_whitespace() || is_invisible(c);
    let end_of = |part: &str| {
        let part = part.trim_end_matches(blank);
        let bare = part.strip_suffix(['.', ';']).filter(|bare| !bare.ends_with(['.', '\\']));
        bare.unwrap_or(part).trim_end_matches(blank).len()
    };
    let outer = &text[..end_of(text)];
    let body = outer.trim_start_matches(blank);
    let start = outer.len() - body.len();
    let inner = DELIMITERS.iter().find_map(|(open, close)| {
        let inside = body.strip_prefix(open)?.strip_suffix(close)?;
        Some(start + open.len()..start + open.len() + end_of(inside))
    });
    inner.unwrap_or(start..outer.len())
}

impl<'a> Parser<'a> {
    fn run(mut self) -> Result<Program> {
        let mut operand = self.operand()?;
        let mut after_superscript = false;
        loop {
            let gap = self.cursor.skip_space();
            let before = self.cursor;
            let (token, place) = self.next()?;
            let was_raised = after_superscript;
            after_superscript = matches!(token, Token::Superscript(_));
            operand = match token {
                Token::Superscript(_) | Token::Operator(Operator::Power | Operator::Tower)
                    if was_raised =>
                {
                    return Err(place.error(
                        "a power after a superscript is ambiguous; write (a^b)^c or a^(b^c)",
                    ));
                }
                Token::Superscript(exponent) => {
                    self.wait(Pending::Binary(operand, Operator::Power), place)?;
                    self.number(exponent, place)?
                }
                Token::Operator(operator) => self.infix(operand, operator, place)?,
                Token::Open(Bracket::Round) | Token::Call(_) if gap != Gap::LineBreak => {
                    self.cursor = before;
                    self.implicit_product(operand, place)?
                }
                Token::Close(bracket) => self.close(operand, bracket, place)?,
                Token::End => return self.finish(operand),
                _ => return Err(place.error("an operator is missing; write * for a product")),
            };
        }
    }

    fn next(&mut self) -> Result<(Token<'a>, Place<'a>)> {
        self.cursor.skip_space();
        let place = self.cursor.place();
        Ok((self.cursor.token()?, place))
    }

    /// Reads signs and opening brackets up to the next number, and returns that.
    fn operand(&mut self) -> Result<Operand> {
        loop {
            let (token, place) = self.next()?;
            match token {
                Token::Number(number) => return self.number(number, place),
                Token::Term(sequence, index) => {
                    let index = self.number(index, place)?;
                    return self.emitter.term(sequence, index).map_err(|e| place.locate(e));
                }
                Token::Operator(Operator::Plus) => {}
                Token::Operator(Operator::Minus) => {
                    if self.pending.pop_if(|(last, _)| matches!(last, Pending::Negate)).is_none() {
                        self.wait(Pending::Negate, place)?;
                    }
                }
                Token::Open(bracket) => {
                    self.wait(Pending::Bracket(bracket, Contents::Group), place)?;
                }
                Token::Call(sequence) => self.open(Contents::Index(sequence), place)?,
                Token::Fraction => self.open(Contents::Numerator, place)?,
                Token::End => return Err(place.error("expected a number, but the text ends")),
                Token::Superscript(_) => {
                    return Err(place.error("a superscript needs a base; write 2^9, or 2^^9"));
                }
                Token::Operator(_) | Token::Close(_) => {
                    return Err(place.error("expected a number or an opening bracket"));
                }
            }
        }
    }

    fn number(&mut self, number: Number, place: Place) -> Result<Operand> {
        if let Some(comma) = number.comma.filter(|_| self.square_calls > 0) {
            return Err(comma.error(
                "this comma could start a second argument, which is not supported; \
                 write the index without commas",
            ));
        }
        self.emitter.number(number).map_err(|error| place.locate(error))
    }

    /// Takes in a binary operator, and returns the first number after it.
    fn infix(&mut self, left: Operand, operator: Operator, place: Place<'a>) -> Result<Operand> {
        let left = match operator.binding() {
            Binding::Power => left,
            binding => self.reduce(left, binding)?,
        };
        self.wait(Pending::Binary(left, operator), place)?;
        self.operand()
    }

    fn implicit_product(&mut self, left: Operand, place: Place<'a>) -> Result<Operand> {
        let left = self.reduce(left, Binding::Sign)?;
        if let Some((Pending::Binary(_, Operator::Divide), _)) = self.pending.last() {
            return Err(place.error("a/b(c) is ambiguous; write a/b*c or a/(b*c)"));
        }
        self.infix(left, Operator::Times, place)
    }

    /// Takes the opening bracket that must follow the name at `name`.
    fn open(&mut self, contents: Contents, name: Place<'a>) -> Result<()> {
        let bracket = match (contents, self.next()?) {
            (Contents::Index(_), (Token::Open(bracket), _)) => bracket,
            (Contents::Index(_), _) => {
                return Err(name.error("this name needs an index, as in fib(10) or M127"));
            }
            (_, (Token::Open(Bracket::Curly), _)) => Bracket::Curly,
            (_, (_, place)) => return Err(place.error("expected {, as in \\frac{6}{2}")),
        };
        self.square_calls += usize::from(bracket == Bracket::Square);
        self.wait(Pending::Bracket(bracket, contents), name)
    }

    fn close(&mut self, last: Operand, bracket: Bracket, place: Place) -> Result<Operand> {
        let inside = self.reduce(last, Binding::Sum)?;
        let Some((Pending::Bracket(opened, contents), start)) = self.pending.pop() else {
            return Err(place.error("this bracket closes nothing; remove it, or open one"));
        };
        if opened != bracket {
            return Err(place.error(format_args!("expected {} here", opened.closer())));
        }
        match contents {
            Contents::Group => Ok(inside),
            Contents::Index(sequence) => {
                self.square_calls -= usize::from(bracket == Bracket::Square);
                self.emitter.term(sequence, inside).map_err(|error| start.locate(error))
            }
            Contents::Numerator => {
                self.open(Contents::Denominator(inside), start)?;
                self.operand()
            }
            Contents::Denominator(numerator) => self
                .emitter
                .binary(numerator, (Operator::Divide, start), inside)
                .map_err(|error| start.locate(error)),
        }
    }

    fn finish(mut self, last: Operand) -> Result<Program> {
        let whole = self.reduce(last, Binding::Sum)?;
        if let Some((Pending::Bracket(bracket, _), place)) = self.pending.pop() {
            let closer = bracket.closer();
            return Err(place.error(format_args!("this bracket is never closed; add {closer}")));
        }
        self.emitter.finish(whole)
    }

    fn wait(&mut self, operation: Pending, place: Place<'a>) -> Result<()> {
        if self.pending.len() == NESTING {
            let (asked, limit) =
                (format!("more than {NESTING} levels"), format!("{NESTING} levels"));
            return Err(place.locate(Error::limit("the nesting of the expression", asked, limit)));
        }
        self.pending.push((operation, place));
        Ok(())
    }

    /// Applies the waiting operations that bind at least as tightly as `weakest`.
    fn reduce(&mut self, mut right: Operand, weakest: Binding) -> Result<Operand> {
        while let Some(&(operation, place)) = self.pending.last() {
            right = match operation {
                Pending::Negate if Binding::Sign >= weakest => self.emitter.negate(right),
                Pending::Binary(left, operator) if operator.binding() >= weakest => {
                    self.emitter.binary(left, (operator, place), right)
                }
                _ => break,
            }
            .map_err(|error| place.locate(error))?;
            self.pending.pop();
        }
        Ok(right)
    }
}
