//! Errors that show a place in the text.

use std::fmt::Display;

use super::characters::{is_full_width, is_invisible, is_line_break};
use crate::error::{Error, Result};

/// How many characters an error shows on each side of its place.
const CONTEXT: usize = 32;

/// A position in a text.
#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    pub(super) text: &'a str,
    /// In bytes, from the start of the text.
    pub(super) offset: usize,
}

impl Place<'_> {
    /// A syntax error at this place.
    pub(crate) fn error(self, message: impl Display) -> Error {
        self.syntax_error(&message)
    }

    fn syntax_error(self, message: &dyn Display) -> Error {
        let (line, column) = (self.line(), self.column());
        Error::Syntax { message: message.to_string(), line, column, excerpt: self.excerpt() }
    }

    /// The error for opening one more level than `limit` here.
    pub(super) fn too_deep(self, what: &'static str, limit: usize, advice: &'static str) -> Error {
        let asked = format!("{} levels", limit + 1);
        self.locate(Error::limit(what, asked, format!("{limit} levels"), advice))
    }

    /// Fails with a syntax error at this place if `message` is `Some`.
    pub(super) fn refuse(self, message: Option<&str>) -> Result<()> {
        message.map_or(Ok(()), |message| Err(self.error(message)))
    }

    /// Adds this place to an error. An invalid argument or an inexact division becomes a syntax error,
    /// and an exceeded limit gets the line and column in its message. Other errors are unchanged.
    pub(crate) fn locate(self, error: Error) -> Error {
        match error {
            Error::LimitExceeded { what, asked, limit, message } => {
                let (line, column) = (self.line(), self.column());
                let message = format!("{message}, at line {line}, column {column}");
                Error::LimitExceeded { what, asked, limit, message }
            }
            Error::InvalidArgument { .. } | Error::InexactDivision { .. } => self.error(error),
            _ => error,
        }
    }

    /// The part of this line that comes before the place.
    fn line_so_far(&self) -> &str {
        let before = &self.text[..self.offset];
        before.rsplit(is_line_break).next().unwrap_or(before).trim_start_matches('\u{feff}')
    }

    /// The number of the line, from 1.
    fn line(self) -> usize {
        let (mut line, mut previous) = (1, ' ');
        for c in self.text[..self.offset].chars() {
            // A carriage return and a line feed are one break.
            line += usize::from(is_line_break(c) && (previous, c) != ('\r', '\n'));
            previous = c;
        }
        line
    }

    /// The number of the character in its line, from 1.
    fn column(self) -> usize {
        self.line_so_far().chars().count() + 1
    }

    /// The text around this place, with a caret under it.
    fn excerpt(self) -> String {
        let (mut line, mut indent) = (String::new(), 0);
        for c in clipped(&mut self.line_so_far().chars().rev()).chars().rev() {
            line.push(c);
            indent += 1 + usize::from(is_full_width(c));
        }
        let after = clipped(&mut self.text[self.offset..].chars());
        format!("  {line}{after}\n  {:indent$}^", "")
    }
}

/// The first few characters before any line break, in a form that is safe to print on a terminal.
fn clipped(characters: &mut dyn Iterator<Item = char>) -> String {
    let (mut text, mut count) = (String::new(), 0);
    for c in characters {
        if is_line_break(c) {
            break;
        } else if is_invisible(c) {
            continue;
        } else if count == CONTEXT {
            return text + "...";
        }
        count += 1;
        text.push(match c {
            _ if c.is_whitespace() => ' ',
            _ if c.is_control() || matches!(c, '\u{202a}'..='\u{202e}') => {
                char::REPLACEMENT_CHARACTER
            }
            _ => c,
        });
    }
    text
}

/// Refuses a text of more than `limit` bytes.
pub(super) fn admit_length(what: &'static str, bytes: usize, limit: usize) -> Result<()> {
    if bytes > limit {
        let advice = "build a longer number in code, with `Slp::from` and the operators";
        return Err(Error::limit(what, format!("{bytes} bytes"), format!("{limit} bytes"), advice));
    }
    Ok(())
}
