//! The type [`Slp`]: reading it, printing it, and building on it.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::graph::{Definition, Vertex};
use crate::error::{Error, Result};
use crate::notation::{self, listing};
use crate::primitive::{cast, encoding};
use crate::program::{Argument, Form, Line, Program, Unrolled};
use crate::translate::{translate_integer, translate_listing};

/// An integer, held as the steps that compute it.
///
/// Make one from text ([`parse`](Self::parse), [`from_text`](Self::from_text)), from an integer
/// (`From`), from a sequence ([`fibonacci`](Self::fibonacci), [`lucas`](Self::lucas),
/// [`linear_recurrence`](Self::linear_recurrence)) or with a [`Builder`](super::Builder). Then combine
/// them with `+`, `-`, `*`, [`pow`](Self::pow) and [`exact_div`](Self::exact_div). `Display` prints the
/// steps, in the form that `from_text` and `FromStr` read. There is no `==`, since comparing two
/// programs can take a whole query: use [`compare`](Self::compare).
///
/// Cloning and the operators take constant time, and a value used twice is computed once. The
/// operators never fail: a program that they grow past 4,194,304 steps is refused when it is
/// evaluated.
///
/// ```
/// use digitscope::slp::Slp;
///
/// // The Lucas-Lehmer sequence doubles in length at each turn.
/// let mut term = Slp::from(4);
/// for _ in 0..125 {
///     term = &term * &term - 2;
/// }
/// let mersenne = u128::MAX >> 1;
/// assert_eq!(term.evaluate_mod(&mersenne.into())?, 0_u8.into());
/// # Ok::<(), digitscope::Error>(())
/// ```
///
/// The assigning operators, `sum` and `product` take programs, integers, and references to either.
///
/// ```
/// use digitscope::slp::Slp;
///
/// let mut number: Slp = (1..=20).product();
/// number += [1, 2, 3].iter().sum::<Slp>();
/// assert_eq!(number.evaluate(64)?, 2_432_902_008_176_640_006_u64.into());
/// # Ok::<(), digitscope::Error>(())
/// ```
///
/// # Arguments
///
/// Most constructors take programs as arguments, as well as integers. An integer argument is checked at
/// once. A program argument is evaluated when a query runs, under the query's limits. If its value is
/// one that the constructor would have refused, the query returns that error.
#[derive(Clone)]
pub struct Slp(pub(super) Arc<Vertex>);

impl Slp {
    /// Reads an expression, as it is typed or pasted from Python, OEIS, Wikipedia, Mathematica
    /// or LaTeX.
    ///
    /// It has integers, `+ - * / ^`, brackets, `//`, `%`, `mod`, shifts, `floor` and `ceil`,
    /// Knuth's arrows, `n!`, `p#`, and functions such as `fib(n)`, `binomial(n, k)` and
    /// `Phi(n, x)`. `^` binds to the right, and more tightly than a minus sign.
    /// [The notation](crate::manual::notation) lists every spelling.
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
    /// that includes `sqrt(2)` and a division with a remainder, unless finding that
    /// takes long and is left to the query.
    /// [`Error::LimitExceeded`] for an expression past one of the limits.
    ///
    /// # Complexity
    ///
    /// Near-linear in the length of the text. At most half a second is spent on evaluating small
    /// arguments and on proving divisions exact.
    pub fn parse(expression: &str) -> Result<Self> {
        translate_integer(&notation::parse(expression)?).map(Self::from_program)
    }

    /// Reads a program with one step a line, as `Display` prints it. The last step is the result.
    ///
    /// A step is a sum, difference or product of two earlier steps, a constant, an exact division, or a
    /// call such as `binomial(s4, 10)`. `s1 = 0` and `s2 = 1` may be left out. Blank lines and `#`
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
    /// remainder. [`Error::LimitExceeded`] for too many bytes or steps.
    /// [`Error::InvalidArgument`] if the proof of a division comes upon a faulty argument of a call.
    ///
    /// # Complexity
    ///
    /// Near-linear in the length of the text.
    pub fn from_text(text: &str) -> Result<Self> {
        listing::admit_bytes(text.len())?;
        translate_listing(listing::parse(text)?).map(Self::from_program)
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
        listing::admit_bytes(bytes.len())?;
        translate_listing(listing::parse(&encoding::decode(bytes))?).map(Self::from_program)
    }

    /// The number of steps, s1 and s2 included: the paper's L. A tower, a factorial and any
    /// other call that `Display` prints counts as one.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// assert_eq!(Slp::from_text("s3 = s2 + s2\ns4 = s3 * s3")?.step_count(), 4);
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Complexity
    ///
    /// Near-linear in the number of steps.
    pub fn step_count(&self) -> usize {
        Unrolled::of(&self.0.program()).map_or(usize::MAX, |own| own.draft.steps.len())
    }

    /// A call of `form`. The arguments that are constants are checked at once.
    pub(super) fn call(form: &'static Form, arguments: Vec<Self>) -> Result<Self> {
        let (mut operands, mut call_arguments) = (Vec::new(), Vec::with_capacity(arguments.len()));
        for Self(vertex) in arguments {
            call_arguments.push(match vertex.constant() {
                Some(value) => Argument::known(value.clone()),
                None => {
                    operands.push(vertex);
                    Argument::Line(cast::saturate(operands.len() - 1))
                }
            });
        }
        let call = Line::call(form, call_arguments)?;
        let has_only_constants = operands.is_empty();
        let term = Self(Vertex::new(Definition::Line(call), operands));
        if has_only_constants {
            Unrolled::admit(&term.0.program())?;
        }
        Ok(term)
    }

    /// The value of the last line of a program whose divisions are exact.
    #[inline(never)]
    pub(super) fn from_program(program: Program) -> Self {
        Self(Vertex::new(Definition::Program(program), Vec::new()))
    }

    /// An `Slp` for one operation. The operand numbers in `line` are indices into `operands`.
    #[inline(never)]
    pub(super) fn line(line: Line, operands: &[&Self]) -> Self {
        let mut vertices = Vec::with_capacity(operands.len());
        for operand in operands {
            vertices.push(operand.0.clone());
        }
        Self(Vertex::new(Definition::Line(line), vertices))
    }
}

/// Reads an expression, as [`Slp::parse`] does, or what `Display` prints: a text that starts with a
/// step such as `s3 =` goes to [`Slp::from_text`].
///
/// ```
/// # use digitscope::slp::Slp;
/// let number: Slp = "2^10 - 1".parse()?;
/// assert_eq!(number.to_string().parse::<Slp>()?.evaluate(64)?, 1023.into());
/// # Ok::<(), digitscope::Error>(())
/// ```
impl FromStr for Slp {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if listing::starts_with_step(text) { Self::from_text(text) } else { Self::parse(text) }
    }
}

/// Prints one step a line, as [`Slp::from_text`] reads them. s1 and s2 are left out unless one of
/// them is the result, and a constant of more than 65,536 bits is in hexadecimal.
impl fmt::Display for Slp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        notation::print(&self.0.program(), f)
    }
}

impl fmt::Debug for Slp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Slp").field("steps", &self.step_count()).finish_non_exhaustive()
    }
}
