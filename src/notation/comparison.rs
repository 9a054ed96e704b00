//! Reading two expressions with a comparison sign between them.

use super::parser::{Grammar, Parser};
use super::relation::Relation;
use super::tree::{Binary, Syntax, SyntaxTree};
use crate::error::Result;

pub(crate) struct ParsedComparison<'a> {
    /// The left side minus the right side.
    pub(crate) difference: SyntaxTree<'a>,
    pub(crate) relation: Relation,
}

/// Reads a text such as `2^10 > 10^3`, which must have exactly one comparison sign.
pub(crate) fn parse_comparison(text: &str) -> Result<ParsedComparison<'_>> {
    let mut parser = Parser::new(text, Grammar::Comparison)?;
    let left = parser.run()?;
    let missing = || left.place.error("expected a comparison sign: <, <=, ==, !=, >= or >");
    let (relation, right) = (left.relation.ok_or_else(missing)?, parser.run()?);
    if right.relation.is_some() {
        return Err(right.place.error("comparisons cannot be chained; make one at a time"));
    }
    if matches!(relation, Relation::Equal | Relation::Unequal)
        && right.is_remainder
        && !left.is_remainder
    {
        let advice = "a == b mod m is ambiguous; write a == (b mod m), or a mod m == b mod m";
        return Err(left.place.error(advice));
    }
    parser.tree.push(Syntax::Binary(Binary::Subtract), left.place)?;
    Ok(ParsedComparison { difference: parser.tree, relation })
}
