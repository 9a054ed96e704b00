//! Reading digits that are written in groups, as in `1,000,000` or `1 000 000`.
//!
//! A comma could also be a decimal comma, and a space could separate two numbers. So groups are
//! read as one number only if their widths follow a usual pattern.

use super::cursor::{Cursor, Gap};
use crate::error::Result;

/// Tables print long constants in equal blocks, as in `31415 92653 58979 32384`. Such blocks are one
/// number if there are at least this many of them.
const TABLE_BLOCKS: usize = 4;
/// The fewest digits that each block of such a table must have.
const TABLE_WIDTH: usize = 5;

/// Equal lines of at least this many digits are read as one number that was wrapped.
const WRAPPED_WIDTH: usize = 40;

/// The digits of a number, most significant first.
pub(super) struct DigitRun {
    pub(super) values: Vec<u8>,
    /// The offset in the text of the first comma between groups, if any.
    pub(super) comma: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Separator {
    Underscore,
    Comma,
    Apostrophe,
    Space,
}

/// What stands between two groups of digits.
#[derive(Clone, Copy)]
struct GroupBreak {
    separator: Separator,
    has_line_break: bool,
}

/// The pattern of the groups read so far. A group's width is its number of digits.
struct Grouping {
    separator: Separator,
    group_count: usize,
    line_breaks: usize,
    first_width: usize,
    /// The width of the groups between the first and the last.
    inner_width: Option<usize>,
    last_width: usize,
    /// Whether all separators are the same, and all inner groups have the same width.
    is_regular: bool,
}

impl Grouping {
    fn new(separator: Separator, first_width: usize) -> Self {
        Self {
            separator,
            group_count: 1,
            line_breaks: 0,
            first_width,
            inner_width: None,
            last_width: first_width,
            is_regular: true,
        }
    }

    /// Adds a group of `width` digits.
    fn push(&mut self, before: GroupBreak, width: usize) {
        self.is_regular &= before.separator == self.separator;
        // The group that was last becomes an inner one. Underscores allow groups of any width.
        if self.group_count > 1 && before.separator != Separator::Underscore {
            self.is_regular &= *self.inner_width.get_or_insert(self.last_width) == self.last_width;
        }
        self.group_count += 1;
        self.line_breaks += usize::from(before.has_line_break);
        self.last_width = width;
    }

    /// Whether the groups follow one of the usual patterns for a single number.
    fn is_one_number(&self, leading_digit: u8) -> bool {
        let outer_width = self.first_width.max(self.last_width);
        let width = self.inner_width.unwrap_or(outer_width);
        // The first and the last group may be shorter than the others, but not longer.
        let ends_fit = outer_width <= width;
        let is_in_threes = ends_fit && width == 3 && self.last_width == 3 && leading_digit != 0;
        let is_table = ends_fit && self.group_count >= TABLE_BLOCKS && width >= TABLE_WIDTH;
        let is_one_group_a_line = self.line_breaks == self.group_count - 1;
        self.is_regular
            && match self.separator {
                Separator::Underscore => true,
                Separator::Comma | Separator::Apostrophe => is_in_threes,
                Separator::Space if is_one_group_a_line => ends_fit && width >= WRAPPED_WIDTH,
                Separator::Space => is_in_threes || is_table,
            }
    }

    /// The error message for groups that are not one number.
    fn advice(&self) -> &'static str {
        match self.separator {
            Separator::Underscore => "this number mixes separators; use one kind, as in 1_000_000",
            Separator::Comma => {
                "a comma must split digits into threes, as in 1,000,000; decimal commas and lists \
                 are not supported, and an exponent that was raised before pasting needs a ^"
            }
            Separator::Apostrophe => "an apostrophe must split digits into threes, as in 1'000'000",
            Separator::Space => {
                "these digits could be one number or several; join them, group them in threes, or \
                 put an operator such as * between them"
            }
        }
    }
}

/// Appends digits to `values` up to the next separator, and returns how many there were.
pub(super) fn plain_digits(cursor: &mut Cursor, radix: u32, values: &mut Vec<u8>) -> usize {
    let start = values.len();
    loop {
        values
            .extend(std::iter::from_fn(|| cursor.take(|c| u8::try_from(c.to_digit(radix)?).ok())));
        let continues = |ahead: &mut Cursor| {
            (ahead.eat_continuation() && ahead.peek()?.is_digit(radix)).then_some(())
        };
        if cursor.attempt(continues).is_none() {
            return values.len() - start;
        }
    }
}

/// Reads digits with their separators. Outside base 10 the only separator is `_`.
pub(super) fn grouped_digits(cursor: &mut Cursor, radix: u32) -> Result<DigitRun> {
    let mut values = Vec::new();
    let first_width = plain_digits(cursor, radix, &mut values);
    let (place, mut grouping) = (cursor.place(), None);
    while let Some(before) = cursor.attempt(|ahead| group_break(ahead, radix)) {
        let width = plain_digits(cursor, radix, &mut values);
        grouping.get_or_insert(Grouping::new(before.separator, first_width)).push(before, width);
    }
    let Some(grouping) = grouping else { return Ok(DigitRun { values, comma: None }) };
    if !grouping.is_one_number(values[0]) {
        return Err(place.error(grouping.advice()));
    }
    Ok(DigitRun { values, comma: (grouping.separator == Separator::Comma).then_some(place.offset) })
}

/// Reads a separator, if a digit follows it.
fn group_break(cursor: &mut Cursor, radix: u32) -> Option<GroupBreak> {
    let separator = match cursor.peek()? {
        '_' if cursor.eat("_") => Separator::Underscore,
        _ if radix != 10 => return None,
        ',' if cursor.eat(",\\!") || (!cursor.splits_at_commas && cursor.eat(",")) => {
            Separator::Comma
        }
        '{' if cursor.eat("{,}") => Separator::Comma,
        '\'' if cursor.eat("'") => Separator::Apostrophe,
        _ => Separator::Space,
    };
    // A line may break after any separator. A space may not follow one: `1, 000` is a list.
    let gap = cursor.skip_space();
    let usual_gap = if separator == Separator::Space { Gap::Space } else { Gap::None };
    let has_line_break = gap == Gap::LineBreak;
    ((gap == usual_gap || has_line_break) && cursor.peek()?.is_digit(radix))
        .then_some(GroupBreak { separator, has_line_break })
}
