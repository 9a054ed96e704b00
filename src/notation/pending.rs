//! The parser's stack: operators whose right operand is not complete, and brackets that are open.

use super::open_call::OpenCall;
use super::open_series::{OpenSeries, SeriesPart};
use super::place::Place;
use super::token::{Bracket, Operator};
use super::tree::{Binary, Syntax, SyntaxTree};
use crate::control::limits::NESTING;
use crate::error::Result;
use crate::program::Function;

/// The precedence of an operation, from the lowest to the highest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Binding {
    /// The words `mod` and `choose`.
    Word,
    Shift,
    Sum,
    Product,
    Sign,
    Power,
}

impl Binding {
    pub(super) fn of(operator: &Operator) -> Self {
        match operator {
            Operator::Mod(_) | Operator::Choose(_) => Self::Word,
            Operator::ShiftLeft | Operator::ShiftRight => Self::Shift,
            Operator::Plus | Operator::Minus => Self::Sum,
            Operator::Times | Operator::Divide | Operator::FloorDivide | Operator::Remainder => {
                Self::Product
            }
            Operator::Power | Operator::Arrows(_) => Self::Power,
        }
    }
}

/// What waits on the stack for the operand that is being read.
pub(super) enum Pending {
    /// An open bracket. Its details are in `Stack::pairs`.
    Bracket,
    Negate,
    /// A function whose last argument has no brackets, as in `√2` and `\ln 2`.
    Prefix(&'static Function),
    Binary(Operator),
    /// A series that starts with a symbol such as `\sum`. Its term extends to the next `+` or `-`.
    Series,
}

/// What a pair of brackets holds.
pub(super) enum Contents {
    /// A sub-expression, as in `2 * (3 + 4)`.
    Group,
    /// The m of `(mod m)` or `\pmod{m}`.
    Modulus,
    Call(OpenCall),
    /// A list of arguments inside a call, as in `recurrence([1,1], [0,1], n)`.
    List,
    /// The first part of `\frac` or `\binom`, with the operation that joins the two parts.
    Upper(Binary),
    /// The second part of `\frac` or `\binom`.
    Lower(Binary),
    Series(SeriesPart),
}

/// An entry of the stack, and where it stands in the text.
struct PlacedPending<'a> {
    operation: Pending,
    place: Place<'a>,
}

struct OpenBracket {
    bracket: Bracket,
    contents: Contents,
}

/// A pair of brackets that has just been closed.
pub(super) struct ClosedPair<'a> {
    pub(super) contents: Contents,
    /// The place of the opening bracket, or of the name before it.
    pub(super) start: Place<'a>,
}

/// A function whose last argument has no brackets, and the place of its name.
pub(super) struct PrefixCall<'a> {
    pub(super) function: &'static Function,
    pub(super) place: Place<'a>,
}

/// Everything that the parser has started and not yet finished.
#[derive(Default)]
pub(super) struct Stack<'a> {
    pending: Vec<PlacedPending<'a>>,
    /// The open brackets, the innermost last.
    pairs: Vec<OpenBracket>,
    /// How many calls of one argument in square brackets, such as `Fibonacci[n]`, are open. Inside
    /// them, a comma between digits is refused, since it could be meant to start a second argument.
    square_calls: usize,
    /// The series that are being read, the innermost last.
    pub(super) series: Vec<OpenSeries<'a>>,
}

impl<'a> Stack<'a> {
    pub(super) fn push(&mut self, operation: Pending, place: Place<'a>) -> Result<()> {
        if self.pending.len() == NESTING {
            let advice = "write the number as a program file";
            return Err(place.too_deep("the nesting of the expression", NESTING, advice));
        }
        self.pending.push(PlacedPending { operation, place });
        Ok(())
    }

    /// Pushes a unary minus. Two in a row cancel.
    pub(super) fn negate(&mut self, place: Place<'a>) -> Result<()> {
        match self.pending.pop_if(|last| matches!(last.operation, Pending::Negate)) {
            Some(_) => Ok(()),
            None => self.push(Pending::Negate, place),
        }
    }

    /// Pushes an opening bracket.
    #[inline(never)]
    pub(super) fn open(
        &mut self,
        bracket: Bracket,
        contents: Contents,
        place: Place<'a>,
    ) -> Result<()> {
        self.square_calls += usize::from(is_square_call(bracket, &contents));
        self.pairs.push(OpenBracket { bracket, contents });
        self.push(Pending::Bracket, place)
    }

    /// Closes the innermost bracket. `reduce` must already have moved the operators inside it to the
    /// tree.
    pub(super) fn close(&mut self, bracket: Bracket, place: Place) -> Result<ClosedPair<'a>> {
        let (Some(OpenBracket { bracket: opened, contents }), Some(opening)) =
            (self.pairs.pop(), self.pending.pop())
        else {
            return Err(place.error("this bracket closes nothing; remove it, or open one"));
        };
        if opened != bracket {
            return Err(place.error(format_args!("expected {} here", opened.closer())));
        }
        self.square_calls -= usize::from(is_square_call(bracket, &contents));
        Ok(ClosedPair { contents, start: opening.place })
    }

    /// Checks that no pair is left open.
    pub(super) fn finish(&self) -> Result<()> {
        let (Some(open), Some(opening)) = (self.pairs.last(), self.pending.last()) else {
            return Ok(());
        };
        let closer = open.bracket.closer();
        Err(opening.place.error(format_args!("this bracket is never closed; add {closer}")))
    }

    /// Adds to the tree the waiting operations that bind at least as tightly as `weakest`.
    pub(super) fn reduce(&mut self, tree: &mut SyntaxTree, weakest: Binding) -> Result<()> {
        let is_due = |last: &mut PlacedPending| match &last.operation {
            Pending::Bracket | Pending::Prefix(_) => false,
            Pending::Series => Binding::Sum >= weakest,
            Pending::Negate => Binding::Sign >= weakest,
            Pending::Binary(operator) => Binding::of(operator) >= weakest,
        };
        while let Some(PlacedPending { operation, place }) = self.pending.pop_if(is_due) {
            match operation {
                Pending::Binary(operator) => tree.push(syntax_of(operator), place)?,
                Pending::Series => self.finish_series(tree)?,
                _ => tree.push(Syntax::Negate, place)?,
            }
        }
        Ok(())
    }

    /// Ends the innermost series, and adds its node to the tree.
    pub(super) fn finish_series(&mut self, tree: &mut SyntaxTree) -> Result<()> {
        self.series.pop().map_or(Ok(()), |series| series.finish(tree))
    }

    /// Whether the innermost bracket holds the arguments of a series.
    pub(super) fn is_in_series_call(&self) -> bool {
        matches!(
            self.pairs.last().map(|open| &open.contents),
            Some(Contents::Series(SeriesPart::Arguments | SeriesPart::Range))
        )
    }

    /// Pops the top of the stack if it is a function whose argument has no brackets, as in `√2`.
    pub(super) fn take_prefix(&mut self) -> Option<PrefixCall<'a>> {
        let &PlacedPending { operation: Pending::Prefix(function), place } = self.pending.last()?
        else {
            return None;
        };
        self.pending.pop();
        Some(PrefixCall { function, place })
    }

    /// The call that the innermost bracket belongs to, directly or as one of its lists.
    pub(super) fn call(&mut self) -> Option<&mut OpenCall> {
        let is_in_list = matches!(self.pairs.last()?.contents, Contents::List);
        match &mut self.pairs.iter_mut().nth_back(usize::from(is_in_list))?.contents {
            Contents::Call(call) => Some(call),
            _ => None,
        }
    }

    /// Whether a comma here starts the next argument, and so cannot group digits.
    pub(super) fn splits_at_commas(&mut self) -> bool {
        self.is_in_series_call() || self.call().is_some_and(|call| call.takes_several())
    }

    pub(super) fn is_in_square_call(&self) -> bool {
        self.square_calls > 0
    }

    pub(super) fn awaits_divisor(&self) -> bool {
        matches!(
            self.operator(),
            Some(Operator::Divide | Operator::FloorDivide | Operator::Remainder)
        )
    }

    pub(super) fn awaits_exponent(&self) -> bool {
        self.operator() == Some(&Operator::Power)
    }

    /// Whether the last operand is an exponent, perhaps after a sign, with no brackets around it.
    pub(super) fn is_in_exponent(&self) -> bool {
        let last = self.pending.iter().rfind(|last| !matches!(last.operation, Pending::Negate));
        matches!(
            last.map(|last| &last.operation),
            Some(Pending::Binary(Operator::Power | Operator::Arrows(_)))
        )
    }

    pub(super) fn is_in_braces(&self) -> bool {
        self.pairs.last().is_some_and(|open| open.bracket == Bracket::Curly)
    }

    /// The binary operator on top of the stack, whose right operand is being read. `None` if something
    /// else is on top, such as a bracket or a unary minus.
    pub(super) fn operator(&self) -> Option<&Operator> {
        match &self.pending.last()?.operation {
            Pending::Binary(operator) => Some(operator),
            _ => None,
        }
    }
}

/// Whether the brackets are those of a call such as `Fibonacci[n]`, which takes one argument.
fn is_square_call(bracket: Bracket, contents: &Contents) -> bool {
    bracket == Bracket::Square && matches!(contents, Contents::Call(call) if !call.takes_several())
}

fn syntax_of(operator: Operator) -> Syntax {
    Syntax::Binary(match operator {
        Operator::Plus => Binary::Add,
        Operator::Minus => Binary::Subtract,
        Operator::Times => Binary::Multiply,
        Operator::Divide => Binary::Divide,
        Operator::FloorDivide => Binary::FloorDivide,
        Operator::Remainder | Operator::Mod(_) => Binary::Modulo,
        Operator::ShiftLeft => Binary::ShiftLeft,
        Operator::ShiftRight => Binary::ShiftRight,
        Operator::Choose(_) => Binary::Choose,
        Operator::Power => Binary::Power,
        Operator::Arrows(count) => return Syntax::Arrows(count.into()),
    })
}
