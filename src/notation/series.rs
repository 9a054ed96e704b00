//! Reading sums and products over an index, in each of their spellings:
//!
//! ```text
//! sum(term, k, a, b)    Sum[term, {k, a, b}]    sum(k = a, b, term)    \sum_{k=a}^{b} term
//! ```

use super::brackets::{argument_bracket, bracket};
use super::cursor::Cursor;
use super::literal::{plain_number, superscript};
use super::open_series::{OpenSeries, SeriesPart, Spelling};
use super::pending::{Contents, Pending, Stack};
use super::place::Place;
use super::token::{Bracket, Callee, SeriesName, Token};
use super::tree::{Binary, Syntax, SyntaxTree};
use crate::control::limits::SERIES_DEPTH;
use crate::error::{Error, Result};
use crate::primitive::cast;

const CALL_USAGE: &str =
    "a sum or a product needs a term, an index and two bounds, as in sum(k^2, k, 1, 100)";
const SIGN_USAGE: &str =
    "a sum or a product needs an index and two bounds, as in \\sum_{k=1}^{100} k^2";

/// Reads a run of ASCII letters, and returns it as it was typed: `k` and `K` are different indices.
fn letters<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    let Place { text, offset } = cursor.place();
    let count = cursor.word().len();
    let run = text[offset..].get(..count);
    run.filter(|run| run.bytes().all(|c| c.is_ascii_alphabetic())).unwrap_or("")
}

/// Reads the name of an index, and the `sign` after it.
fn index_before<'a>(cursor: &mut Cursor<'a>, sign: &str) -> Option<&'a str> {
    cursor.skip_space();
    let name = letters(cursor);
    cursor.skip_space();
    (!name.is_empty() && cursor.eat(sign)).then_some(name)
}

/// Moves past the first comma that is outside all brackets.
fn skip_term(cursor: &mut Cursor) -> Option<()> {
    let mut depth = 0_usize;
    loop {
        cursor.skip_space();
        match bracket(cursor) {
            Some(Token::Open(_)) => depth += 1,
            Some(_) => depth = depth.checked_sub(1)?,
            None if cursor.take(Some)? == ',' && depth == 0 => return Some(()),
            None => {}
        }
    }
}

/// The level of the innermost series whose term is being read and whose index is `name`. Levels count
/// only the series whose terms are being read, from 0 for the outermost.
fn level_of(name: &str, open: &[OpenSeries]) -> Option<usize> {
    let mut found = None;
    for (level, series) in open.iter().filter(|series| series.is_in_term).enumerate() {
        if series.index == name {
            found = Some(level);
        }
    }
    found
}

/// Reads the index of an enclosing series, and returns the level of that series.
fn index_in_term(cursor: &mut Cursor, open: &[OpenSeries]) -> Option<usize> {
    let start = *cursor;
    let name = letters(cursor);
    if let Some(level) = level_of(name, open) {
        return Some(level);
    }
    // `jk` is a product of two indices, unless a function has that name. Only the `j` is read here.
    let is_product = (0..name.len()).all(|at| level_of(&name[at..at + 1], open).is_some());
    if !is_product || Callee::named(&name.to_ascii_lowercase()).is_some() {
        return None;
    }
    *cursor = start;
    cursor.take(Some);
    level_of(name.get(..1)?, open)
}

/// Reads the name or the sign of a series, or an index, if one comes next.
pub(super) fn series_token(cursor: &mut Cursor, open: &[OpenSeries]) -> Option<Token> {
    if !open.is_empty()
        && let Some(level) = cursor.attempt(|ahead| index_in_term(ahead, open))
    {
        return Some(Token::Index(cast::saturate(level)));
    }
    matches!(cursor.peek()?, 's' | 'p' | '\\' | '∑' | 'Σ' | '∏' | 'Π').then_some(())?;
    cursor.attempt(|ahead| {
        let is_command = ahead.eat("\\");
        let (operation, is_sign) = match ahead.word().as_str() {
            "sum" => (Binary::Add, is_command),
            "prod" | "product" => (Binary::Multiply, is_command),
            "" if ahead.eat("∑") || ahead.eat("Σ") => (Binary::Add, true),
            "" if ahead.eat("∏") || ahead.eat("Π") => (Binary::Multiply, true),
            _ => return None,
        };
        Some(Token::Series(SeriesName { operation, is_sign }))
    })
}

/// The parser's state, borrowed to read a part of a series. After `open` and `next_argument` the caller
/// must read an operand, and after `close` it must if that returns true.
pub(super) struct SeriesReader<'p, 'a> {
    pub(super) cursor: &'p mut Cursor<'a>,
    pub(super) stack: &'p mut Stack<'a>,
    pub(super) tree: &'p mut SyntaxTree<'a>,
}

impl<'a> SeriesReader<'_, 'a> {
    /// Starts a series whose name or symbol stands at `place`. This reads the opening bracket, and
    /// finds the spelling and the name of the index. If the term comes first, it looks ahead past the
    /// term for them.
    pub(super) fn open(self, name: SeriesName, place: Place<'a>) -> Result<()> {
        let SeriesName { operation, is_sign } = name;
        if self.stack.series.len() == SERIES_DEPTH {
            return Err(place.too_deep(
                "the nesting of sums and products",
                SERIES_DEPTH,
                "use fewer",
            ));
        }
        if is_sign && self.stack.take_prefix().is_some() {
            return Err(place.error("put brackets around this argument, as in √(2)"));
        }
        let usage = || place.error(if is_sign { SIGN_USAGE } else { CALL_USAGE });
        self.cursor.skip_space();
        self.cursor.eat_command("limits nolimits");
        self.cursor.skip_space();
        let is_sign = self.cursor.eat("_") || is_sign;
        let opener = argument_bracket(self.cursor).ok_or_else(usage)?;
        let (spelling, index) = match self.cursor.attempt(|ahead| index_before(ahead, "=")) {
            Some(index) => (Spelling::TermLast, index),
            None if is_sign => return Err(usage()),
            None => {
                let mut ahead = *self.cursor;
                skip_term(&mut ahead).ok_or_else(usage)?;
                let list = ahead.attempt(argument_bracket);
                let index = index_before(&mut ahead, ",").ok_or_else(usage)?;
                (list.map_or(Spelling::Plain, |_| Spelling::Listed), index)
            }
        };
        let (start, is_in_term) = (self.tree.len(), spelling != Spelling::TermLast);
        let (middle, bounds) = (start, 0);
        let series =
            OpenSeries { operation, spelling, index, place, start, middle, bounds, is_in_term };
        self.stack.series.push(series);
        let part = if is_sign { SeriesPart::Below } else { SeriesPart::Arguments };
        self.stack.open(opener, Contents::Series(part), place)
    }

    fn innermost(&mut self) -> Result<&mut OpenSeries<'a>> {
        self.stack.series.last_mut().ok_or(Error::check("no series is open"))
    }

    /// Moves on to the next part of the series, after a comma that has just been read.
    pub(super) fn next_argument(mut self) -> Result<()> {
        let (place, nodes) = (self.cursor.place(), self.tree.len());
        let series = self.innermost()?;
        match (series.spelling, series.is_in_term, series.bounds) {
            (Spelling::TermLast, false, 1) => return self.start_term(),
            (_, false, 0) | (Spelling::Listed, false, 1) => series.bounds += 1,
            (Spelling::Plain | Spelling::Listed, true, _) => {
                (series.middle, series.is_in_term) = (nodes, false);
                let index = series.index;
                if let Some(opener) = self.cursor.attempt(argument_bracket) {
                    self.stack.open(opener, Contents::Series(SeriesPart::Range), place)?;
                }
                if index_before(self.cursor, ",") != Some(index) {
                    return Err(place.error(CALL_USAGE));
                }
            }
            _ => return Err(place.error(CALL_USAGE)),
        }
        Ok(())
    }

    /// Records that both bounds have been read, and that the term comes next.
    fn start_term(&mut self) -> Result<()> {
        let nodes = self.tree.len();
        let series = self.innermost()?;
        (series.bounds, series.middle, series.is_in_term) = (2, nodes, true);
        Ok(())
    }

    /// Handles the closing bracket of `part`. Returns whether an operand must come next.
    pub(super) fn close(mut self, part: SeriesPart, place: Place<'a>) -> Result<bool> {
        if let SeriesPart::Below | SeriesPart::Above = part {
            if part == SeriesPart::Above || !self.read_upper_bound(place)? {
                self.start_term()?;
                self.stack.push(Pending::Series, place)?;
            }
            return Ok(true);
        }
        let series = self.innermost()?;
        match (part, series.spelling) {
            (SeriesPart::Range, _) => {
                series.bounds += 1;
                self.cursor.skip_space();
                let end = self.cursor.place();
                let Some(Token::Close(closer)) = bracket(self.cursor) else {
                    return Err(
                        end.error("expected a closing bracket; each index takes its own sum")
                    );
                };
                self.stack.close(closer, end)?;
            }
            (_, Spelling::TermLast) if series.is_in_term => {}
            (_, Spelling::Plain) if series.bounds == 1 => series.bounds = 2,
            _ => return Err(place.error(CALL_USAGE)),
        }
        self.stack.finish_series(self.tree).map(|()| false)
    }

    /// Reads the upper bound of `\sum` or the like. If the bound is in brackets, this reads only the
    /// opening bracket and returns true, and the parser reads the bound as an expression.
    fn read_upper_bound(&mut self, place: Place<'a>) -> Result<bool> {
        self.cursor.skip_space();
        let has_caret = self.cursor.eat("^");
        self.cursor.skip_space();
        let here = self.cursor.place();
        let bound = if !has_caret {
            superscript(self.cursor).map(|bound| Syntax::Literal(bound.into()))
        } else if let Some(opener @ (Bracket::Curly | Bracket::Round)) =
            self.cursor.attempt(argument_bracket)
        {
            return self
                .stack
                .open(opener, Contents::Series(SeriesPart::Above), place)
                .map(|()| true);
        } else if self.cursor.at_digit() {
            plain_number(self.cursor).map(|bound| Syntax::Literal(bound.into()))
        } else if let Some(Token::Index(level)) = series_token(self.cursor, &self.stack.series) {
            Some(Syntax::Index(level))
        } else {
            None
        };
        self.tree.push(bound.ok_or_else(|| here.error(SIGN_USAGE))?, here).map(|()| false)
    }
}

/// Refuses a literal such as `2e+1` inside a series whose index is named `e`, where it could also mean
/// `2*e + 1`. The literal lies between `start` and `end`.
pub(super) fn check_literal(open: &[OpenSeries], start: Place, end: Place) -> Result<()> {
    let text = &start.text[start.offset..end.offset];
    for series in open {
        if series.is_in_term
            && let &[letter @ (b'e' | b'E')] = series.index.as_bytes()
            && let Some(at) = text.bytes().position(|byte| byte == letter)
            && let Some('+' | '-' | '−') = text[at + 1..].chars().next()
        {
            return Err(start.error("this e could mark a power of ten; write 2*e + 3 or 2*10^3"));
        }
    }
    Ok(())
}
