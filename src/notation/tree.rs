//! The syntax tree of an expression.
//!
//! It is a flat list in postfix order: each node follows its operands. So however deep an expression
//! is, walking it and dropping it take no recursion.

use std::ops::Range;

use num_bigint::BigUint;

use super::literal::Literal;
use super::place::Place;
use crate::control::limits::admit_steps;
use crate::error::Result;
use crate::primitive::cast;
use crate::program::Function;

/// What a node does with the values that come before it.
pub(crate) enum Syntax {
    /// An integer that fits a `u64`. It is kept apart from the other literals to save memory.
    Word(u64),
    Literal(Box<Literal>),
    Negate,
    Binary(Binary),
    /// Knuth's arrows between two values. It holds the number of arrows, which is at least 2.
    Arrows(Box<BigUint>),
    Round(Rounding),
    /// Marks the value before it as the next argument of a call. The argument must be an integer.
    Argument,
    /// Like `Argument`, for a function that also takes real numbers.
    RealArgument,
    /// A call with the last `count` arguments.
    Call {
        function: &'static Function,
        count: u32,
    },
    /// The index variable of an enclosing series (a sum or a product over an index). The number is the
    /// nesting level of that series, 0 for the outermost.
    Index(u8),
    Series(Box<SeriesHead>),
}

/// The node of a sum or a product over an index. Unlike every other node, it comes before its operands:
/// it is followed by the nodes of the bounds, and then by those of the term.
pub(crate) struct SeriesHead {
    /// `Add` for a sum, or `Multiply` for a product.
    pub(crate) operation: Binary,
    /// The number of bounds: 1 for the last index alone, 2 for the first and the last, 3 with a step.
    pub(crate) bounds: u8,
    /// The number of nodes in all the bounds together.
    pub(crate) bound_nodes: usize,
    pub(crate) term_nodes: usize,
}

impl SeriesHead {
    /// The nodes of the term, if the series is node `at`.
    pub(crate) fn term(&self, at: usize) -> Range<usize> {
        let start = at + 1 + self.bound_nodes;
        start..start + self.term_nodes
    }
}

impl Syntax {
    /// Whether the node computes something, unlike a literal, an index or an argument marker.
    pub(crate) fn is_operation(&self) -> bool {
        !matches!(
            self,
            Self::Word(_) | Self::Literal(_) | Self::Index(_) | Self::Argument | Self::RealArgument
        )
    }

    /// The node that marks a value as an argument of `function`.
    pub(super) fn argument_of(function: Option<&Function>) -> Self {
        if function.is_some_and(|function| function.takes_reals) {
            Self::RealArgument
        } else {
            Self::Argument
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    FloorDivide,
    Modulo,
    ShiftLeft,
    ShiftRight,
    Choose,
    Power,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rounding {
    Floor,
    Ceiling,
}

struct SyntaxNode {
    syntax: Syntax,
    /// The place in the text that an error in this node points to, in bytes.
    offset: u32,
}

/// The nodes of an expression, with its text so that errors can point into it.
pub(crate) struct SyntaxTree<'a> {
    text: &'a str,
    nodes: Vec<SyntaxNode>,
    /// How many nodes are sums, differences, products or calls. Each will be a step of the program.
    steps: u64,
}

impl<'a> SyntaxTree<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, nodes: Vec::new(), steps: 0 }
    }

    /// Adds a node. A text that has too many steps is refused before all of it is in memory.
    pub(super) fn push(&mut self, syntax: Syntax, place: Place) -> Result<()> {
        if let Syntax::Binary(Binary::Add | Binary::Subtract | Binary::Multiply)
        | Syntax::Call { .. } = syntax
        {
            self.steps += 1;
            admit_steps(self.steps).map_err(|error| place.locate(error))?;
        }
        self.nodes.push(SyntaxNode { syntax, offset: cast::saturate(place.offset) });
        Ok(())
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Moves the `count` nodes that begin at index `start` to the end of the list.
    pub(super) fn rotate(&mut self, start: usize, count: usize) {
        self.nodes[start..].rotate_left(count);
    }

    pub(super) fn ends_in_literal(&self) -> bool {
        self.nodes
            .last()
            .is_some_and(|node| matches!(node.syntax, Syntax::Word(_) | Syntax::Literal(_)))
    }

    pub(crate) fn syntax(&self, at: usize) -> &Syntax {
        &self.nodes[at].syntax
    }

    /// The place in the text that an error in node `at` points to.
    pub(crate) fn place(&self, at: usize) -> Place<'a> {
        Place { text: self.text, offset: self.nodes[at].offset as usize }
    }
}
