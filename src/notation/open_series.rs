//! What the parser keeps of a sum or a product over an index, until all of it is read.

use super::place::Place;
use super::tree::{Binary, SeriesHead, Syntax, SyntaxTree};
use crate::error::Result;

/// What a pair of brackets in a series holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SeriesPart {
    /// All the arguments, as in `sum(term, k, a, b)`.
    Arguments,
    /// The `{k, a, b}` of `Sum[term, {k, a, b}]`.
    Range,
    /// The `{k=a}` below `\sum`.
    Below,
    /// The upper bound above `\sum`.
    Above,
}

/// The order in which the parts of a series are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Spelling {
    /// `sum(term, k, a, b)`.
    Plain,
    /// `Sum[term, {k, a, b}]`.
    Listed,
    /// `sum(k = a, b, term)` and `\sum_{k=a}^{b} term`.
    TermLast,
}

/// A series that is being read.
pub(super) struct OpenSeries<'a> {
    pub(super) operation: Binary,
    pub(super) spelling: Spelling,
    /// The name of the index variable.
    pub(super) index: &'a str,
    pub(super) place: Place<'a>,
    /// The position in the tree of the first node of the series.
    pub(super) start: usize,
    /// The position in the tree of the first node of the term or of the bounds, whichever is written
    /// second.
    pub(super) middle: usize,
    /// How many bounds have been read. The step of the index, if it is given, counts as a bound.
    pub(super) bounds: u8,
    /// Whether the term is being read. Only there does the index have a value.
    pub(super) is_in_term: bool,
}

impl OpenSeries<'_> {
    /// Adds the node of the series, and puts the nodes in the order that [`SeriesHead`] describes.
    pub(super) fn finish(self, tree: &mut SyntaxTree) -> Result<()> {
        let (first, second) = (self.middle - self.start, tree.len() - self.middle);
        let is_term_last = self.spelling == Spelling::TermLast;
        let (bound_nodes, term_nodes) =
            if is_term_last { (first, second) } else { (second, first) };
        tree.rotate(self.start, if is_term_last { 0 } else { first });
        let series =
            SeriesHead { operation: self.operation, bounds: self.bounds, bound_nodes, term_nodes };
        tree.push(Syntax::Series(series.into()), self.place)?;
        tree.rotate(self.start, first + second);
        Ok(())
    }
}
