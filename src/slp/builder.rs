//! Writing a program one step at a time.

use std::fmt;

use num_bigint::BigInt;

use super::graph::Serial;
use super::number::Slp;
use crate::circuit::{ONE, StepId, ZERO};
use crate::control::limits::admit_steps;
use crate::error::{Error, Result};
use crate::kinds::power;
use crate::kinds::quotient::{nonzero_divisor, prove_divisions};
use crate::program::{FIRST_FREE, Line, Program};
use crate::ring::Addend;

/// Writes an [`Slp`] one step at a time, in constant time a step.
///
/// ```
/// use digitscope::slp::Builder;
///
/// let mut builder = Builder::new();
/// let two = builder.add(builder.one(), builder.one())?;
/// let four = builder.mul(two, two)?;
/// let three = builder.sub(four, builder.one())?;
/// let program = builder.finish(three)?;
///
/// assert_eq!(program.to_string(), "s3 = s2 + s2\ns4 = s3 * s3\ns5 = s4 - s2");
/// assert_eq!(program.evaluate(64)?, 3.into());
/// # Ok::<(), digitscope::Error>(())
/// ```
///
/// # Errors
///
/// Each method returns [`Error::InvalidArgument`] for a [`Value`] from another builder, and
/// [`Error::LimitExceeded`] if the program would pass 4,194,304 steps. A call that fails adds no
/// step.
pub struct Builder {
    serial: Serial,
    program: Program,
    /// An upper bound on the number of steps so far. It can exceed the number of lines, since a power
    /// is one line and many steps.
    steps: u64,
}

/// The value of one step of a [`Builder`]. Two are equal if they name the same step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Value {
    builder: Serial,
    step: StepId,
}

impl Builder {
    /// A program of the two steps s1 = 0 and s2 = 1.
    pub fn new() -> Self {
        Self { serial: Serial::next(), program: Program::default(), steps: FIRST_FREE.into() }
    }

    /// The step s1.
    pub fn zero(&self) -> Value {
        Value { builder: self.serial, step: ZERO }
    }

    /// The step s2.
    pub fn one(&self) -> Value {
        Value { builder: self.serial, step: ONE }
    }

    /// Adds a constant of any size.
    ///
    /// # Errors
    ///
    /// Those of [every method](Self#errors).
    pub fn constant(&mut self, value: impl Into<BigInt>) -> Result<Value> {
        self.push(Line::constant(value))
    }

    /// Adds the step `a + b`.
    ///
    /// # Errors
    ///
    /// Those of [every method](Self#errors).
    pub fn add(&mut self, a: Value, b: Value) -> Result<Value> {
        self.push(Line::Add(self.step(a)?, Addend::Plus, self.step(b)?))
    }

    /// Adds the step `a - b`.
    ///
    /// # Errors
    ///
    /// Those of [every method](Self#errors).
    pub fn sub(&mut self, a: Value, b: Value) -> Result<Value> {
        self.push(Line::Add(self.step(a)?, Addend::Minus, self.step(b)?))
    }

    /// Adds the step `a * b`.
    ///
    /// # Errors
    ///
    /// Those of [every method](Self#errors).
    pub fn mul(&mut self, a: Value, b: Value) -> Result<Value> {
        self.push(Line::Mul(self.step(a)?, self.step(b)?))
    }

    /// Adds the step `a / divisor`. [`finish`](Self::finish) checks that it is exact.
    ///
    /// # Errors
    ///
    /// Those of [every method](Self#errors), and [`Error::InvalidArgument`] if `divisor` is 0.
    pub fn exact_div(&mut self, a: Value, divisor: u64) -> Result<Value> {
        self.push(Line::Div(self.step(a)?, nonzero_divisor(divisor)?))
    }

    /// Adds the steps of a power: at most two for each bit of the exponent.
    ///
    /// # Errors
    ///
    /// Those of [every method](Self#errors), and those of [`Slp::pow`].
    pub fn pow(&mut self, base: Value, exponent: impl Into<BigInt>) -> Result<Value> {
        let (base, last) = (self.step(base)?, self.program.last());
        let power = power::push(&mut self.program, base, exponent.into())?;
        let steps = self.program.lines.get(last as usize + 1).map_or(0, Line::max_steps);
        self.count(steps).inspect_err(|_| self.program.end_at(last))?;
        Ok(Value { builder: self.serial, step: power })
    }

    /// Copies in the steps of another program, and returns its result.
    ///
    /// ```
    /// use digitscope::slp::{Builder, Slp};
    ///
    /// let mut builder = Builder::new();
    /// let term = builder.embed(&Slp::fibonacci(10)?)?;
    /// let square = builder.pow(term, 2)?;
    /// let quotient = builder.exact_div(square, 25)?;
    /// assert_eq!(builder.finish(quotient)?.evaluate(64)?, 121.into());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of [every method](Self#errors).
    pub fn embed(&mut self, slp: &Slp) -> Result<Value> {
        self.count((slp.step_count() as u64).saturating_sub(FIRST_FREE.into()))?;
        let other = slp.0.program();
        Ok(Value {
            builder: self.serial,
            step: self.program.append(&other, FIRST_FREE, other.last()),
        })
    }

    /// The program that ends at `result`. Later steps are dropped.
    ///
    /// # Errors
    ///
    /// Those of [every method](Self#errors), and [`Error::InexactDivision`] if a division leaves a
    /// remainder. If that would take seconds to find out, it is left to the query.
    ///
    /// # Complexity
    ///
    /// One run of the program modulo the product of its divisors, if it has any.
    pub fn finish(mut self, result: Value) -> Result<Slp> {
        self.program.end_at(self.step(result)?);
        prove_divisions(&mut self.program).map(|()| Slp::from_program(self.program))
    }

    /// The step that `value` names, or an error if `value` comes from another builder.
    fn step(&self, value: Value) -> Result<StepId> {
        if value.builder != self.serial {
            let message = format!("s{} belongs to another builder", value.step + 1);
            return Err(Error::invalid("value", message));
        }
        Ok(value.step)
    }

    fn push(&mut self, line: Line) -> Result<Value> {
        self.count(1).map(|()| Value { builder: self.serial, step: self.program.push(line) })
    }

    /// Adds to the count of steps, unless that would pass the limit.
    fn count(&mut self, more_steps: u64) -> Result<()> {
        admit_steps(self.steps.saturating_add(more_steps)).map(|()| self.steps += more_steps)
    }
}

impl Default for Builder {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Builder").field("steps", &self.steps).finish_non_exhaustive()
    }
}
