//! The part of the parser that reads the start of an operand: signs, opening brackets and the names
//! of functions, up to the first number.

use super::ambiguity;
use super::brackets::argument_bracket;
use super::literal::Literal;
use super::open_call::OpenCall;
use super::parser::{Parser, PlacedToken};
use super::pending::{Contents, Pending};
use super::place::Place;
use super::series::check_literal;
use super::token::{Bracket, Callee, Operator, Token};
use super::tree::{Binary, Rounding, Syntax};
use crate::error::Result;
use crate::kinds::{binomial, quotient};
use crate::program::{Function, IndexPlace};

impl<'a> Parser<'a> {
    /// Reads signs and opening brackets, and the first number after them.
    pub(super) fn operand(&mut self) -> Result<()> {
        loop {
            let PlacedToken { token, place } = self.next()?;
            match token {
                Token::Literal(literal) => {
                    check_literal(&self.stack.series, place, self.cursor.place())?;
                    return self.literal(literal, place);
                }
                Token::Index(level) => return self.tree.push(Syntax::Index(level), place),
                Token::Series(name) => self.series().open(name, place)?,
                Token::Constant(function) => {
                    place.refuse(ambiguity::after_constant(function, self.cursor))?;
                    return self.tree.push(Syntax::Call { function, count: 0 }, place);
                }
                Token::Indexed(function, index) => {
                    self.literal(index, place)?;
                    if function.index == IndexPlace::Only {
                        return self.call_on_last(function, 1, place);
                    }
                    self.open_after_index(function, place)?;
                }
                Token::Operator(Operator::Plus) => {}
                Token::Operator(Operator::Minus) => self.stack.negate(place)?,
                Token::Open(bracket) => {
                    let rounded = |rounding| Contents::Call(OpenCall::new(Callee::Round(rounding)));
                    let contents = match bracket {
                        Bracket::Floor => rounded(Rounding::Floor),
                        Bracket::Ceiling => rounded(Rounding::Ceiling),
                        _ => Contents::Group,
                    };
                    self.stack.open(bracket, contents, place)?;
                }
                Token::Call(callee) => self.open_call(OpenCall::new(callee), place)?,
                Token::Operator(Operator::Mod(_)) => {
                    self.open_call(OpenCall::new(Callee::Function(&quotient::MOD)), place)?
                }
                Token::Operator(Operator::Choose(_)) => {
                    self.open_call(OpenCall::new(Callee::Function(&binomial::CHOOSE)), place)?
                }
                Token::Fraction => self.open_brace(Contents::Upper(Binary::Divide), place)?,
                Token::Binom => self.open_brace(Contents::Upper(Binary::Choose), place)?,
                Token::End => return Err(place.error("expected a number, but the text ends")),
                Token::Superscript { .. } => {
                    return Err(place.error("a superscript needs a base; write 2^9, or 2^^9"));
                }
                _ => return Err(place.error("expected a number or an opening bracket")),
            }
        }
    }

    /// Adds the node of a literal. Commas between its digits are refused in a call such as
    /// `Fibonacci[n]`.
    pub(super) fn literal(&mut self, literal: Literal, place: Place) -> Result<()> {
        if let Some(offset) = literal.comma.filter(|_| self.stack.is_in_square_call()) {
            return Err(Place { offset, ..place }.error(
                "this comma could start a second argument, which is not supported; \
                 write the index without commas",
            ));
        }
        let syntax = literal.to_u64().map_or_else(|| Syntax::Literal(literal.into()), Syntax::Word);
        self.tree.push(syntax, place)
    }

    /// Reads the opening bracket of a call whose name stands at `name`. If there is none and the
    /// function allows that, as in `\ln 2`, the function is pushed as a prefix of the next operand.
    fn open_call(&mut self, call: OpenCall, name: Place<'a>) -> Result<()> {
        let Some(bracket) = self.cursor.attempt(argument_bracket) else {
            self.cursor.skip_space();
            if let Some(function) = call.takes_bare_argument()
                && !matches!(self.cursor.peek(), None | Some('+' | '-'))
            {
                return self.stack.push(Pending::Prefix(function), name);
            }
            let needs = if call.callee.index() == IndexPlace::None || call.count > 0 {
                "arguments"
            } else {
                "an index"
            };
            let usage = call.callee.usage();
            return Err(name.error(format_args!("this name needs {needs}, as in {usage}")));
        };
        self.stack.open(bracket, Contents::Call(call), name)?;
        self.open_list()
    }

    /// Opens the brackets of `Φ₃(x)`, whose index has just been read.
    pub(super) fn open_after_index(
        &mut self,
        function: &'static Function,
        name: Place<'a>,
    ) -> Result<()> {
        self.tree.push(Syntax::argument_of(Some(function)), name)?;
        self.open_call(OpenCall { count: 1, ..OpenCall::new(Callee::Function(function)) }, name)
    }

    /// Reads the opening bracket of a list, if the innermost call needs a list as its next argument.
    pub(super) fn open_list(&mut self) -> Result<()> {
        let Some(usage) = self.stack.call().and_then(|call| call.awaited_list()) else {
            return Ok(());
        };
        let PlacedToken { token, place } = self.next()?;
        match token {
            Token::Open(bracket) => self.stack.open(bracket, Contents::List, place),
            _ => Err(place.error(format_args!("expected a list, as in {usage}"))),
        }
    }

    /// Reads the `{` that opens a part of `\frac` or `\binom`.
    pub(super) fn open_brace(&mut self, contents: Contents, name: Place<'a>) -> Result<()> {
        self.cursor.skip_space();
        let place = self.cursor.place();
        match argument_bracket(&mut self.cursor) {
            Some(Bracket::Curly) => self.stack.open(Bracket::Curly, contents, name),
            _ => Err(place.error("expected {, as in \\frac{6}{2}")),
        }
    }
}
