//! Finding the formula in a pasted text, which may have LaTeX or Markdown delimiters around it and
//! punctuation after it.

use std::ops::Range;

use super::characters::is_invisible;

/// The marks that set a formula off from the text around it.
const DELIMITERS: [(&str, &str); 5] =
    [("$$", "$$"), ("$", "$"), ("\\(", "\\)"), ("\\[", "\\]"), ("`", "`")];

/// The part of the text inside its delimiters and before its closing punctuation.
pub(super) fn formula(text: &str) -> Range<usize> {
    let blank = |c: char| c.is_whitespace() || is_invisible(c);
    // The length without final blanks and one full stop or semicolon. `..` and `\;` are kept.
    let end_of = |part: &str| {
        let part = part.trim_end_matches(blank);
        let unpunctuated = match part.as_bytes() {
            [.., b'.' | b'\\', b'.' | b';'] => part,
            [.., b'.' | b';'] => &part[..part.len() - 1],
            _ => part,
        };
        unpunctuated.trim_end_matches(blank).len()
    };
    let outer = &text[..end_of(text)];
    let body = outer.trim_start_matches(blank);
    let start = outer.len() - body.len();
    for &(open, close) in &DELIMITERS {
        if let Some(rest) = body.strip_prefix(open)
            && let Some(inside) = rest.strip_suffix(close)
        {
            return start + open.len()..start + open.len() + end_of(inside);
        }
    }
    start..outer.len()
}
