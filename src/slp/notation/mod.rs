//! Programs as text: expressions, and program files with one step a line.
//!
//! Characters (`cursor`) become numbers (`number`, `groups`) and other tokens (`token`). The
//! grammar (`expression`) hands each operation to `emitter`, which writes the steps. Program files
//! (`listing`) share the characters and tokens.

mod cursor;
mod emitter;
mod expression;
mod groups;
mod hints;
mod listing;
mod number;
mod place;
mod token;

use std::str::FromStr;

use super::Slp;
use crate::control::limits::{EXPRESSION_BYTES, PROGRAM_TEXT_BYTES};
use crate::error::{Error, Result};
use crate::primitive::encoding;

impl Slp {
    /// Reads an expression, as it is typed or pasted from Python, OEIS, Wikipedia, Mathematica
    /// or LaTeX.
    ///
    /// It has integers, `+ - * ^`, exact division by a small integer, brackets, towers `a^^n`,
    /// `fib(n)`, `lucas(n)`, `fermat(n)` and Mersenne numbers such as `M127`. `^` binds to the
    /// right, and more tightly than a minus sign. `docs/notation.md` lists every spelling.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// for text in ["2**31 - 1", "2³¹ − 1", "$2^{31}-1$", "M31", "2,147,483,647"] {
    ///     assert_eq!(Slp::parse(text)?.evaluate(64)?, i32::MAX.into());
    /// }
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Syntax`], with the place, for whatever is malformed, ambiguous or not an integer;
    /// that includes a negative exponent and a division with a remainder.
    /// [`Error::LimitExceeded`] for an expression past one of the limits.
    ///
    /// # Complexity
    ///
    /// Near-linear in the length of the text and the number of steps it stands for.
    pub fn parse(expression: &str) -> Result<Self> {
        admit_length("the expression", expression.len(), EXPRESSION_BYTES)?;
        expression::parse(expression)
    }

    /// Reads a program with one step a line, as `Display` prints it. The last step is the result.
    ///
    /// A step is a sum, difference or product of two earlier steps, a constant, or an exact
    /// division by a small integer. `s1 = 0` and `s2 = 1` may be left out. Blank lines and `#`
    /// comments are skipped.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// let text = "s3 = 10\ns4 = s3 * s3\ns5 = s4 - s2\ns6 = s5 / 9";
    /// let program = Slp::from_text(text)?;
    /// assert_eq!(program.evaluate(64)?, 11.into());
    /// assert_eq!(program.to_string(), text);
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Syntax`], with the place, for a malformed or misnumbered step or a division with a
    /// remainder. [`Error::LimitExceeded`] for too many bytes, steps or divisions.
    ///
    /// # Complexity
    ///
    /// Near-linear in the length of the text.
    pub fn from_text(text: &str) -> Result<Self> {
        admit_length("the program text", text.len(), PROGRAM_TEXT_BYTES)?;
        listing::parse(text)
    }

    /// Like [`from_text`](Self::from_text), for the contents of a file in UTF-8 or UTF-16, with or
    /// without a byte-order mark.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// let file: Vec<u8> = "s3 = s2 + s2\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    /// assert_eq!(Slp::from_bytes(&file)?.evaluate(64)?, 2.into());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for `from_text`. Bytes in another encoding are an [`Error::Syntax`], except in a comment.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        admit_length("the program text", bytes.len(), PROGRAM_TEXT_BYTES)?;
        listing::parse(&encoding::decode(bytes))
    }
}

/// Reads an expression, as [`Slp::parse`] does.
impl FromStr for Slp {
    type Err = Error;

    fn from_str(expression: &str) -> Result<Self> {
        Self::parse(expression)
    }
}

fn admit_length(what: &'static str, bytes: usize, limit: usize) -> Result<()> {
    if bytes > limit {
        return Err(Error::limit(what, format!("{bytes} bytes"), format!("{limit} bytes")));
    }
    Ok(())
}
