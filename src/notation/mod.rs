//! Parsing and printing of the two notations: expressions, and program text with one step a line. No
//! arithmetic is done here: `translate` turns what has been parsed into a program.
//!
//! `cursor` reads characters, and `tokenizer` makes tokens of them. `parser` puts the tokens into a
//! syntax tree (`tree`), and refuses what can be read in two ways (`ambiguity`).
//!
//! Program text is read by `listing`, with the same literals and operators, and written by `print`.

mod ambiguity;
mod arrows;
mod brackets;
mod characters;
mod closing;
mod comparison;
mod cursor;
mod formula;
mod groups;
mod hints;
pub(crate) mod listing;
mod literal;
mod names;
mod open_call;
mod open_series;
mod operands;
mod parser;
mod pending;
mod place;
mod print;
mod reals;
mod relation;
mod series;
mod token;
mod tokenizer;
mod tree;

pub(crate) use comparison::{ParsedComparison, parse_comparison};
pub(crate) use literal::Literal;
pub(crate) use parser::parse;
pub(crate) use place::Place;
pub(crate) use print::print;
pub(crate) use relation::{Relation, has_relation};
pub(crate) use tree::{Binary, Rounding, SeriesHead, Syntax, SyntaxTree};

#[cfg(test)]
mod tests;
