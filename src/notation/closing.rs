//! The part of the parser that reads commas and closing brackets, which end an argument, a list, a
//! call or a group.

use super::ambiguity::Ending;
use super::open_call::OpenCall;
use super::parser::{Parser, PlacedToken};
use super::pending::{Binding, ClosedPair, Contents};
use super::place::Place;
use super::token::{Bracket, Callee, Token};
use super::tree::Syntax;
use crate::error::Result;
use crate::program::IndexPlace;

impl Parser<'_> {
    /// Ends an argument at a comma, and reads the first number of the next.
    pub(super) fn next_argument(&mut self) -> Result<()> {
        self.stack.reduce(&mut self.tree, Binding::Word)?;
        let (place, mut ahead) = (self.cursor.place(), self.cursor);
        if ahead.eat("0") && ahead.at_digit() {
            let advice = "a comma here starts another argument; write 1000000 or 1_000_000";
            return Err(place.error(advice));
        }
        if self.stack.is_in_series_call() {
            self.series().next_argument()?;
        } else {
            self.end_argument(place)?;
        }
        self.operand()
    }

    /// Counts the argument that has just been read, and marks it as an argument in the tree.
    fn end_argument(&mut self, place: Place) -> Result<()> {
        let mut function = None;
        if let Some(call) = self.stack.call() {
            call.count += 1;
            function = call.callee.function();
        }
        self.tree.push(Syntax::argument_of(function), place)
    }

    /// Handles a closing bracket, and returns how the operand ends. If another part must follow, as
    /// after the numerator of `\frac`, this reads on to the first number of that part.
    #[inline(never)]
    pub(super) fn close(&mut self, bracket: Bracket, place: Place) -> Result<Ending> {
        self.stack.reduce(&mut self.tree, Binding::Word)?;
        let ClosedPair { contents, start } = self.stack.close(bracket, place)?;
        match contents {
            Contents::Modulus => return Ok(Ending::Modulus),
            Contents::Group if bracket == Bracket::Curly && self.stack.awaits_exponent() => {
                return Ok(Ending::RaisedBrace);
            }
            Contents::Group => {}
            // The first brackets of Φ_{3}(x) and \sqrt[3]{x} hold only the index.
            Contents::Call(OpenCall { callee: Callee::Function(function), count: 0, .. })
                if function.index == IndexPlace::First
                    && (bracket == Bracket::Curly || function.takes_reals) =>
            {
                self.open_after_index(function, start)?;
                self.operand()?;
            }
            Contents::Call(call) => self.close_call(call, start)?,
            Contents::Series(part) => {
                if self.series().close(part, start)? {
                    self.operand()?;
                }
            }
            Contents::List => self.close_list(start)?,
            Contents::Upper(operation) => {
                self.open_brace(Contents::Lower(operation), start)?;
                self.operand()?;
            }
            Contents::Lower(operation) => self.tree.push(Syntax::Binary(operation), start)?,
        }
        Ok(Ending::Plain)
    }

    fn close_call(&mut self, call: OpenCall, name: Place) -> Result<()> {
        let function = match call.callee {
            Callee::Round(rounding) => return self.tree.push(Syntax::Round(rounding), name),
            Callee::Function(function) => function,
        };
        call.check_count(function, name)?;
        self.call_on_last(function, call.count + 1, name)
    }

    /// Ends a list inside a call, and reads on to the first number of the next argument.
    fn close_list(&mut self, start: Place) -> Result<()> {
        self.end_argument(start)?;
        let usage = self.stack.call().map_or("", |call| {
            call.list_ends.push(call.count);
            call.callee.usage()
        });
        let PlacedToken { token, place } = self.next()?;
        match token {
            Token::Comma => self.open_list().and_then(|()| self.operand()),
            _ => Err(place.error(format_args!("expected a comma, as in {usage}"))),
        }
    }
}
