//! Straight-line programs: short recipes for huge integers.
//!
//! The paper calls them *computations*: s1 = 0, s2 = 1, and each later step is the sum, the
//! difference or the product of two earlier ones. The last step is the number. An [`Slp`] may
//! also hold constants of any size, and exact divisions by small integers.
//!
//! ```
//! use digitscope::{BigUint, slp::Slp};
//!
//! let parsed = Slp::parse("28433 × 2^7830457 + 1")?;
//! let built = Slp::from(2).pow(7_830_457)? * 28433 + 1;
//! let printed = Slp::from_text(&built.to_string())?;
//!
//! let modulus = BigUint::from(10_000_000_000_u64);
//! for prime in [parsed, built, printed] {
//!     assert_eq!(prime.evaluate_mod(&modulus)?, BigUint::from(8_739_992_577_u64));
//! }
//! # Ok::<(), digitscope::Error>(())
//! ```
//!
//! [`Builder`] writes a program one step at a time.

mod builder;
mod constructors;
mod division;
mod form;
mod graph;
mod lower;
mod notation;
mod operators;
mod program;

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

pub use builder::{Builder, Value};
use graph::{Node, Operation};
use program::{Line, Program, admit_steps};

use crate::circuit::{Circuit, Draft, Step, digit_bytes};
use crate::control::{CancelHandle, Cost};
use crate::error::{Error, Result};

/// An integer, held as the steps that compute it.
///
/// Make one from text ([`parse`](Self::parse), [`from_text`](Self::from_text)), from an integer
/// (`From`), from a sequence ([`fibonacci`](Self::fibonacci), [`lucas`](Self::lucas),
/// [`linear_recurrence`](Self::linear_recurrence)) or with a [`Builder`]. Then combine them with
/// `+`, `-`, `*`, [`pow`](Self::pow) and [`exact_div`](Self::exact_div). `Display` prints the
/// steps, in the form that `from_text` reads.
///
/// Cloning and the operators take constant time, and a value used twice is computed once. The
/// operators never fail: a program that they grow past 4,194,304 steps or 256 divisions is refused
/// when it is evaluated.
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
#[derive(Clone)]
pub struct Slp(Arc<Node>);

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
        notation::expression(expression).map(Self::from_program)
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
        notation::listing(text).map(Self::from_program)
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
        notation::file(bytes).map(Self::from_program)
    }

    /// The number of steps, s1 and s2 included: the paper's L.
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
        lower::unroll(&self.0.program(), |_| Ok(())).map_or(usize::MAX, |draft| draft.steps.len())
    }

    /// The least non-negative residue of the number.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// let last_three = Slp::parse("9^9^9")?.evaluate_mod(&1000_u32.into())?;
    /// assert_eq!(last_three, 289_u32.into());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if `modulus` is 0, and [`Error::LimitExceeded`] if the program
    /// has too many steps or divisions.
    ///
    /// # Complexity
    ///
    /// One operation a step, modulo `modulus` times the program's divisors. A value is freed at
    /// its last use.
    pub fn evaluate_mod(&self, modulus: &BigUint) -> Result<BigUint> {
        if modulus.is_zero() {
            return Err(Error::invalid("modulus", "it is 0, and must be at least 1"));
        }
        self.circuit()?.residue(modulus, &CancelHandle::new())
    }

    /// The whole number, if no value on the way to it has more than `max_bits` bits. A limit
    /// above 2^32 counts as 2^32.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// assert_eq!(Slp::parse("1 - 2^10")?.evaluate(64)?, (-1023).into());
    /// assert!(Slp::parse("9^9^9")?.evaluate(64).is_err());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::LimitExceeded`] at the first larger value, or if the program has too many steps or
    /// divisions.
    ///
    /// # Complexity
    ///
    /// One operation a step, on integers of at most `max_bits` bits. A value is freed at its last
    /// use.
    pub fn evaluate(&self, max_bits: u64) -> Result<BigInt> {
        self.circuit()?.exact(max_bits)
    }

    /// The program in the form that is run, if it is within the limits.
    pub(crate) fn circuit(&self) -> Result<Circuit> {
        Ok(self.compile()?.0)
    }

    /// The [`circuit`](Self::circuit), and what it cost to make.
    pub(crate) fn compile(&self) -> Result<(Circuit, Cost)> {
        let program = self.0.program();
        division::admit_divisions(division::divisors(&program).count())?;
        let draft = lower::unroll(&program, admit_steps)?;
        let Draft { steps, constants, .. } = &draft;
        let drafted = steps.capacity() * size_of::<Step>()
            + constants.capacity() * size_of::<BigInt>()
            + digit_bytes(constants);
        let listed = match program {
            Cow::Owned(program) => {
                program.lines.capacity() * size_of::<Line>()
                    + constants.len() * size_of::<BigInt>()
                    + digit_bytes(constants)
            }
            Cow::Borrowed(_) => 0,
        };
        // A list is copied when it grows, and for a moment holds half as much again.
        let unrolling =
            Cost { nanos: 200.0 * steps.len() as f64, bytes: (listed + drafted * 3 / 4) as f64 };
        let cost = Cost::memory(drafted as f64)
            + unrolling.then(Circuit::compile_cost(steps.len(), constants));
        Ok((Circuit::new(&draft, draft.last()), cost))
    }

    /// The value of the last line of a program whose divisions are exact.
    fn from_program(program: Program) -> Self {
        Self(Node::new(Operation::Program(program), Vec::new()))
    }

    /// The value of a line that reads `operands`, numbered from 0.
    fn line<const N: usize>(line: Line, operands: [&Self; N]) -> Self {
        Self(Node::new(Operation::Line(line), operands.map(|operand| operand.0.clone()).into()))
    }
}

/// Reads an expression, as [`Slp::parse`] does.
impl FromStr for Slp {
    type Err = Error;

    fn from_str(expression: &str) -> Result<Self> {
        Self::parse(expression)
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
