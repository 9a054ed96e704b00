//! Writing out a sum or a product over an index, term by term.

use std::ops::Range;

use super::fraction::Fraction;
use super::range::IndexRange;
use super::walk::Walk;
use crate::control::limits::admit_steps;
use crate::error::{Error, Result};
use crate::notation::{Binary, Place, SeriesHead, Syntax};
use crate::program::Argument;

/// The time that each syntax node of a term adds to the writer's budget for constant folding. Without
/// it a long series would use up the budget, and only its first terms would be folded.
const TERM_NODE_NANOS: f64 = 2e4;

impl<'a> Walk<'_, 'a> {
    /// Writes the lines of every term of the series at node `at`, and adds or multiplies the terms in a
    /// balanced tree.
    pub(super) fn series(
        &mut self,
        at: usize,
        series: &SeriesHead,
        place: Place<'a>,
    ) -> Result<Fraction<'a>> {
        let was_in_series = std::mem::replace(&mut self.is_in_series, true);
        if !was_in_series {
            self.count_steps(at..at + 1)?;
        }
        let (range, join) = (self.range(at, series)?, Syntax::Binary(series.operation));
        for rank in 0..range.count {
            self.writer.add_folding_time(TERM_NODE_NANOS * series.term_nodes as f64);
            self.indices.push(range.at(rank));
            self.visit_all(series.term(at))?;
            self.indices.pop();
            // The stack holds one subtree of 2^i terms for each bit i that is set in the count so far.
            // Two subtrees of the same size are joined at once, and the rest are joined after the last
            // term.
            let done = rank + 1;
            let last_joins = if done == range.count { done.count_ones() - 1 } else { 0 };
            for _ in 0..done.trailing_zeros() + last_joins {
                self.visit(&join, place).map_err(|error| place.locate(error))?;
            }
        }
        self.is_in_series = was_in_series;
        if range.count > 0 {
            return self.pop();
        }
        let empty = u8::from(series.operation == Binary::Multiply);
        Ok(Fraction::constant(self.writer, Argument::known(empty)))
    }

    /// Works out the bounds of the series at node `at`.
    fn range(&mut self, at: usize, series: &SeriesHead) -> Result<IndexRange> {
        self.writer.add_folding_time(TERM_NODE_NANOS * series.bound_nodes as f64);
        self.visit_all(at + 1..series.term(at).start)?;
        self.take_bounds(series.bounds).map_err(|error| self.tree.place(at).locate(error))
    }

    /// Takes the last `count` values off the stack, as the bounds of a series.
    fn take_bounds(&mut self, count: u8) -> Result<IndexRange> {
        let mut bounds = Vec::new();
        for _ in 0..count {
            let lines = self.pop()?.integer(self.writer)?;
            let Argument::Known(bound) = self.writer.argument(lines)? else {
                let (what, cause) = ("a bound of a sum or a product", "it is too long to work out");
                return Err(Error::out_of_reach(what, cause, "use a shorter one"));
            };
            bounds.insert(0, bound);
        }
        IndexRange::new(bounds)
    }

    /// Estimates the steps of every series that starts in `nodes`, nested ones included, and checks the
    /// total against the limit. This runs before any term is written.
    fn count_steps(&mut self, mut nodes: Range<usize>) -> Result<()> {
        while let Some(at) = nodes.next() {
            let Syntax::Series(series) = self.tree.syntax(at) else { continue };
            let term = series.term(at);
            self.count_steps(at + 1..term.start)?;
            let range = self.range(at, series)?;
            let (mut steps, mut has_series) = (1, false);
            for inner in term.clone() {
                let syntax = self.tree.syntax(inner);
                steps += u64::from(syntax.is_operation());
                has_series |= matches!(syntax, Syntax::Series(_));
            }
            // A large index takes memory in every term, so each 512 bits of it count as one more step.
            steps += range.at(0).bits().max(range.at(range.count).bits()) / 512;
            self.series_steps = self.series_steps.saturating_add(range.count.saturating_mul(steps));
            admit_steps(self.series_steps).map_err(|error| self.tree.place(at).locate(error))?;
            for rank in 0..if has_series { range.count } else { 0 } {
                self.indices.push(range.at(rank));
                self.count_steps(term.clone())?;
                self.indices.pop();
            }
            nodes.start = term.end;
        }
        Ok(())
    }
}
