//! Reading a text character by character, past white space and LaTeX's layout commands.

use std::ops::Range;

use super::characters::{fold, is_invisible};
use super::place::Place;

/// LaTeX commands that only affect layout, separated by spaces.
const LAYOUT_COMMANDS: &str = "left right big bigl bigr bigg biggl biggr quad qquad thinspace \
                               displaystyle textstyle scriptstyle mathrm mathit operatorname text";

/// The most letters that are read as one word. Every known name is shorter.
const MAX_WORD_LETTERS: usize = 24;

/// The white space that was skipped between two tokens. A line break ranks above a space.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Gap {
    None,
    Space,
    LineBreak,
}

/// A position in a text, which moves forward as it reads. To look ahead, read from a copy.
///
/// Characters are *folded* as they are read: capitals, dashes, full-width forms and the like become
/// their plain ASCII form. Invisible characters are skipped.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    place: Place<'a>,
    /// The byte offset at which reading stops.
    end: usize,
    /// Whether a comma starts the next argument, and so cannot group digits.
    pub(super) splits_at_commas: bool,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str, part: Range<usize>) -> Self {
        let mut cursor = Self {
            place: Place { text, offset: part.start },
            end: part.end,
            splits_at_commas: false,
        };
        cursor.skip_invisible();
        cursor
    }

    pub(super) fn place(&self) -> Place<'a> {
        self.place
    }

    /// The next character as it was typed.
    pub(super) fn peek_raw(&self) -> Option<char> {
        self.place.text[self.place.offset..self.end].chars().next()
    }

    /// The next character, folded.
    pub(super) fn peek(&self) -> Option<char> {
        self.peek_raw().map(fold)
    }

    pub(super) fn at_digit(&self) -> bool {
        self.peek().is_some_and(|c| c.is_ascii_digit())
    }

    /// Passes the next character to `read`, and moves past it if the result is `Some`.
    pub(super) fn take<T>(&mut self, read: impl FnOnce(char) -> Option<T>) -> Option<T> {
        let raw = self.peek_raw()?;
        let value = read(fold(raw))?;
        self.pass(raw);
        Some(value)
    }

    /// Moves past the next character, which was typed as `raw`.
    fn pass(&mut self, raw: char) {
        self.place.offset += raw.len_utf8();
        self.skip_invisible();
    }

    /// Runs `read`. If it returns `None`, the cursor stays where it was.
    #[inline(never)]
    pub(super) fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        let value = read(&mut ahead);
        if value.is_some() {
            *self = ahead;
        }
        value
    }

    /// Moves past `expected` if it comes next, and says whether it did. It is compared with folded
    /// characters, so it must be written in their plain, lower-case form.
    pub(super) fn eat(&mut self, expected: &str) -> bool {
        let mut ahead = *self;
        for wanted in expected.chars() {
            match ahead.peek_raw() {
                Some(raw) if fold(raw) == wanted => ahead.pass(raw),
                _ => return false,
            }
        }
        *self = ahead;
        true
    }

    /// Reads a run of letters, in lower case. It may be empty.
    pub(super) fn word(&mut self) -> String {
        let mut word = String::new();
        while word.len() < MAX_WORD_LETTERS
            && let Some(letter) = self.take(|c| c.is_ascii_alphabetic().then_some(c))
        {
            word.push(letter);
        }
        word
    }

    /// Moves past a LaTeX command if it is one of `names`, a list separated by spaces.
    pub(super) fn eat_command(&mut self, names: &str) -> bool {
        let command = |ahead: &mut Self| {
            let word = ahead.eat("\\").then(|| ahead.word())?;
            names.split(' ').any(|name| name == word).then_some(())
        };
        self.attempt(command).is_some()
    }

    /// Skips white space, LaTeX layout commands and line continuations, and says what it skipped.
    pub(super) fn skip_space(&mut self) -> Gap {
        let mut gap = Gap::None;
        loop {
            gap = gap.max(match self.peek() {
                Some('\n') if self.eat("\n") => Gap::LineBreak,
                Some(' ') if self.eat(" ") => Gap::Space,
                Some('\\') if self.eat_continuation() || self.eat_layout() => Gap::Space,
                _ => return gap,
            });
        }
    }

    /// Moves past a line continuation: a backslash at the end of a line, and the blanks after it.
    pub(super) fn eat_continuation(&mut self) -> bool {
        let found = self.eat("\\\n");
        while found && (self.eat("\n") || self.eat(" ")) {}
        found
    }

    /// Moves past a LaTeX space such as `\,`, or one of the `LAYOUT_COMMANDS`.
    fn eat_layout(&mut self) -> bool {
        ["\\,", "\\;", "\\:", "\\!", "\\ "].iter().any(|space| self.eat(space))
            || self.eat_command(LAYOUT_COMMANDS)
    }

    fn skip_invisible(&mut self) {
        while let Some(c) = self.peek_raw().filter(|&c| is_invisible(c)) {
            self.place.offset += c.len_utf8();
        }
    }
}
