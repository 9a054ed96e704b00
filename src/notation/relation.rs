//! The signs that compare two expressions.

use std::cmp::Ordering;

use super::cursor::{Cursor, Gap};
use crate::error::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

/// The ways to write one relation.
struct RelationSpelling {
    relation: Relation,
    signs: &'static [&'static str],
    /// LaTeX commands, separated by spaces.
    commands: &'static str,
}

/// The spellings of all the relations. They are tried in order, so `<=` must come before `<`.
const SPELLINGS: [RelationSpelling; 6] = [
    RelationSpelling {
        relation: Relation::AtMost,
        signs: &["<=", "≤", "⩽"],
        commands: "le leq leqslant",
    },
    RelationSpelling {
        relation: Relation::AtLeast,
        signs: &[">=", "≥", "⩾"],
        commands: "ge geq geqslant",
    },
    RelationSpelling { relation: Relation::Unequal, signs: &["!=", "≠"], commands: "ne neq" },
    RelationSpelling { relation: Relation::Less, signs: &["<"], commands: "lt" },
    RelationSpelling { relation: Relation::Greater, signs: &[">"], commands: "gt" },
    RelationSpelling { relation: Relation::Equal, signs: &["=="], commands: "" },
];

impl Relation {
    /// Whether the relation is true, given the `order` of the left side relative to the right.
    pub(crate) fn holds(self, order: Ordering) -> bool {
        match self {
            Self::Less => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Equal => order.is_eq(),
            Self::Unequal => order.is_ne(),
            Self::AtLeast => order.is_ge(),
            Self::Greater => order.is_gt(),
        }
    }
}

fn eat_shift(cursor: &mut Cursor) -> bool {
    cursor.eat("<<") || cursor.eat(">>")
}

/// Reads a comparison sign, if one comes next. The shifts `<<` and `>>` are not such signs.
fn sign(cursor: &mut Cursor) -> Option<Relation> {
    let is_plain = |next: char| {
        next.is_ascii_alphanumeric() || matches!(next, '+' | '-' | '*' | '(' | ')' | ' ')
    };
    if cursor.peek().is_none_or(is_plain) || eat_shift(&mut { *cursor }) {
        return None;
    }
    for RelationSpelling { relation, signs, commands } in &SPELLINGS {
        if signs.iter().any(|sign| cursor.eat(sign))
            || !commands.is_empty() && cursor.eat_command(commands)
        {
            return Some(*relation);
        }
    }
    None
}

/// Reads a comparison sign after an operand, as [`sign`] does, but refuses a lone `=` and the ambiguous
/// `5!=120`. `gap` is the white space between the operand and the cursor.
pub(super) fn relation(cursor: &mut Cursor, gap: Gap) -> Result<Option<Relation>> {
    let (place, mut ahead) = (cursor.place(), *cursor);
    if gap == Gap::None && ahead.eat("!") {
        while ahead.eat("!") {}
        if ahead.eat("=") {
            return Err(place.error("5!=120 is ambiguous; write 5! == 120 or 5 != 120"));
        }
    }
    if let Some(relation) = sign(cursor) {
        return Ok(Some(relation));
    }
    match cursor.peek() {
        Some('=') => Err(place.error("write == to compare two numbers")),
        _ => Ok(None),
    }
}

/// Whether a comparison sign stands anywhere in the text.
pub(crate) fn has_relation(text: &str) -> bool {
    let mut cursor = Cursor::new(text, 0..text.len());
    while sign(&mut cursor).is_none() {
        if !eat_shift(&mut cursor) && cursor.take(Some).is_none() {
            return false;
        }
    }
    true
}
