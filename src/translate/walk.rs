//! The walk through a syntax tree, which appends the program lines for each node in turn.
//!
//! The nodes are in postfix order, so each takes its operands from a stack and puts its value there.

use std::ops::Range;

use num_bigint::BigInt;

use super::fraction::Fraction;
use crate::error::{Error, Result};
use crate::kinds::divisors::POW;
use crate::notation::{Binary, Literal, Place, Syntax, SyntaxTree};
use crate::program::{Argument, Fragment, Function, Writer};

/// Writes the lines of a whole expression, and returns its value.
pub(super) fn walk<'a>(tree: &SyntaxTree<'a>, writer: &mut Writer) -> Result<Fraction<'a>> {
    let mut walk = Walk {
        tree,
        writer,
        values: Vec::new(),
        arguments: Vec::new(),
        indices: Vec::new(),
        series_steps: 0,
        is_in_series: false,
    };
    walk.visit_all(0..tree.len())?;
    walk.pop()
}

/// The state of a walk through the nodes.
pub(super) struct Walk<'t, 'a> {
    pub(super) tree: &'t SyntaxTree<'a>,
    pub(super) writer: &'t mut Writer,
    /// The values that no node has used yet.
    values: Vec<Fraction<'a>>,
    /// The arguments of the calls that are not yet complete.
    arguments: Vec<WaitingArgument<'a>>,
    /// The current value of the index of each series (a sum or a product over an index) whose term is
    /// being written, the outermost first.
    pub(super) indices: Vec<BigInt>,
    /// An estimate of the steps in all the series so far, which is checked against the limit on steps.
    pub(super) series_steps: u64,
    /// Whether the walk is inside a series. Only the outermost series counts steps, and its count
    /// includes the series nested in it.
    pub(super) is_in_series: bool,
}

/// An argument whose call has not been reached yet.
struct WaitingArgument<'a> {
    argument: Argument,
    /// The lines that were written for the argument. If its value is known, they have been removed from
    /// the program again.
    lines: Fragment,
    /// The argument as a fraction. It is used by `pow(a, b)`, which is translated as `a^b` is.
    operand: Fraction<'a>,
}

impl<'a> Walk<'_, 'a> {
    pub(super) fn pop(&mut self) -> Result<Fraction<'a>> {
        self.values.pop().ok_or(Error::check("a syntax tree lacks an operand"))
    }

    /// Pops the last argument, as a fraction. Its function must take real numbers, since the lines of
    /// an integer argument may have been removed.
    fn pop_argument(&mut self) -> Result<Fraction<'a>> {
        let waiting = self.arguments.pop().ok_or(Error::check("a call lacks an argument"))?;
        Ok(waiting.operand)
    }

    /// Visits the nodes in order. Only a series recurses, and the parser limits their depth.
    pub(super) fn visit_all(&mut self, mut nodes: Range<usize>) -> Result<()> {
        while let Some(at) = nodes.next() {
            let (syntax, place) = (self.tree.syntax(at), self.tree.place(at));
            if let Syntax::Series(series) = syntax {
                let value = self.series(at, series, place)?;
                self.values.push(value);
                nodes.start = series.term(at).end;
            } else {
                self.visit(syntax, place).map_err(|error| place.locate(error))?;
            }
        }
        Ok(())
    }

    /// Writes the lines of one node that is not a series.
    pub(super) fn visit(&mut self, syntax: &Syntax, place: Place<'a>) -> Result<()> {
        let value = match syntax {
            Syntax::Series(_) => return Err(Error::check("a series was taken for one node")),
            Syntax::Index(level) => {
                let index = self.indices[usize::from(*level)].clone();
                Fraction::constant(self.writer, Argument::Known(index))
            }
            Syntax::Binary(operation) if self.is_in_series => {
                let (right, left) = (self.pop()?, self.pop()?);
                left.folded_binary(self.writer, *operation, place, right)?
            }
            Syntax::Word(value) => Fraction::literal(self.writer, &Literal::from(*value), place)?,
            Syntax::Literal(literal) => Fraction::literal(self.writer, literal, place)?,
            Syntax::Negate => self.pop()?.negated(self.writer)?,
            Syntax::Binary(operation) => {
                let (right, left) = (self.pop()?, self.pop()?);
                left.binary(self.writer, *operation, place, right)?
            }
            Syntax::Arrows(count) => {
                let (right, left) = (self.pop()?, self.pop()?);
                left.arrows(self.writer, count, right)?
            }
            Syntax::Round(rounding) => self.pop()?.rounded(self.writer, *rounding)?.into(),
            Syntax::Argument => {
                let lines = self.pop()?.integer(self.writer)?;
                let argument = self.writer.argument(lines)?;
                self.arguments.push(WaitingArgument { argument, lines, operand: lines.into() });
                return Ok(());
            }
            Syntax::RealArgument => {
                let operand = self.pop()?;
                let lines = operand.as_single_line(self.writer)?;
                let argument = Argument::Line(lines.result);
                self.arguments.push(WaitingArgument { argument, lines, operand });
                return Ok(());
            }
            Syntax::Call { function, count: 2 } if std::ptr::eq(*function, &POW) => {
                let (exponent, base) = (self.pop_argument()?, self.pop_argument()?);
                base.binary(self.writer, Binary::Power, place, exponent)?
            }
            Syntax::Call { function, count } => self.call(function, *count as usize)?.into(),
        };
        self.values.push(value);
        Ok(())
    }

    /// Writes a call of `function` on the last `count` arguments.
    fn call(&mut self, function: &Function, count: usize) -> Result<Fragment> {
        let first = self.arguments.len() - count;
        let start = self.arguments.get(first).map_or(self.writer.begin(), |own| own.lines).start;
        let (mut arguments, mut is_slow) = (Vec::with_capacity(count), false);
        for WaitingArgument { argument, lines, .. } in self.arguments.split_off(first) {
            is_slow |=
                if function.takes_reals { lines.is_slow } else { argument.value().is_none() };
            arguments.push(argument);
        }
        Ok(Fragment { start, result: (function.write)(self.writer, arguments)?, is_slow })
    }
}
