//! The powers, quotients and sequences that code can build.

use num_bigint::BigInt;
use num_traits::Zero;

use super::division::{self, nonzero_divisor};
use super::form::{Argument, Call, Form};
use super::program::Line;
use super::{Slp, lower};
use crate::control::limits::RECURRENCE_ORDER;
use crate::error::{Error, Result};

impl Slp {
    /// This number to a power, which may be any primitive or big integer. 0^0 is 1.
    ///
    /// ```
    /// use digitscope::{BigUint, slp::Slp};
    ///
    /// assert_eq!(Slp::from(-3).pow(5)?.evaluate(64)?, (-243).into());
    ///
    /// let googolplex = Slp::from(10).pow(BigUint::from(10_u8).pow(100))?;
    /// assert!(googolplex.step_count() < 500);
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if the exponent is negative, and [`Error::LimitExceeded`] if it
    /// has more than 131,072 bits.
    ///
    /// # Complexity
    ///
    /// At most two steps for each bit of the exponent.
    pub fn pow(&self, exponent: impl Into<BigInt>) -> Result<Self> {
        let call = Call::new(Form::Power, vec![Argument::Line(0)], exponent.into())?;
        Ok(if call.index.is_zero() {
            1.into()
        } else {
            Self::line(Line::Call(Box::new(call)), [self])
        })
    }

    /// This number divided by one of its factors.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// let nines = Slp::from(10).pow(6)? - 1;
    /// assert_eq!(nines.exact_div(9)?.evaluate(64)?, 111_111.into());
    /// assert!(nines.exact_div(2).is_err());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InexactDivision`] if there is a remainder, [`Error::InvalidArgument`] if `divisor`
    /// is 0, and [`Error::LimitExceeded`] if the program has too many steps or divisions.
    ///
    /// # Complexity
    ///
    /// One run of the program modulo the product of its divisors.
    pub fn exact_div(&self, divisor: u64) -> Result<Self> {
        let quotient = Self::line(Line::Div(0, nonzero_divisor(divisor)?), [self]);
        division::check(&quotient.0.program()).map(|()| quotient)
    }

    /// The Fibonacci number F(`index`), where F(0) = 0 and F(1) = 1.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// assert_eq!(Slp::fibonacci(30)?.evaluate(64)?, 832_040.into());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`](crate::Error::InvalidArgument) if the index is negative, and
    /// [`Error::LimitExceeded`](crate::Error::LimitExceeded) if it has more than 131,072 bits.
    ///
    /// # Complexity
    ///
    /// Seven steps for each bit of the index, two of them squares.
    pub fn fibonacci(index: impl Into<BigInt>) -> Result<Self> {
        Self::term(Form::Fibonacci, Vec::new(), index.into())
    }

    /// The Lucas number L(`index`), where L(0) = 2 and L(1) = 1.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// assert_eq!(Slp::lucas(10)?.evaluate(64)?, 123.into());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`fibonacci`](Self::fibonacci).
    ///
    /// # Complexity
    ///
    /// At most five steps for each bit of the index, two of them squares.
    pub fn lucas(index: impl Into<BigInt>) -> Result<Self> {
        Self::term(Form::Lucas, Vec::new(), index.into())
    }

    /// Term `index` of the sequence that starts with `initial` at index 0, and goes on by
    /// a(n) = c\[0\] a(n-1) + c\[1\] a(n-2) + ..., where c is `coefficients`.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// // The Pell numbers: 0, 1, 2, 5, 12, 29, 70, ...
    /// let pell = Slp::linear_recurrence(&[2, 1], &[0, 1], 6)?;
    /// assert_eq!(pell.evaluate(64)?, 70.into());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if the lists are empty or differ in length, or the index is
    /// negative. [`Error::LimitExceeded`] for more than 128 coefficients, an index of more than
    /// 131,072 bits, or too many steps.
    ///
    /// # Complexity
    ///
    /// O(d² log `index`) steps and O(d) live values, for d coefficients.
    pub fn linear_recurrence(
        coefficients: &[impl Clone + Into<BigInt>],
        initial: &[impl Clone + Into<BigInt>],
        index: impl Into<BigInt>,
    ) -> Result<Self> {
        check_order(coefficients.len(), initial.len())?;
        let coefficients = coefficients.iter().map(|value| value.clone().into());
        let values = coefficients.chain(initial.iter().map(|value| value.clone().into()));
        Self::term(Form::Recurrence, values.map(Argument::Known).collect(), index.into())
    }

    fn term(form: Form, arguments: Vec<Argument>, index: BigInt) -> Result<Self> {
        let term = Self::line(Line::Call(Box::new(Call::new(form, arguments, index)?)), []);
        lower::admit(&term.0.program()).map(|()| term)
    }
}

fn check_order(order: usize, initial_terms: usize) -> Result<()> {
    if order == 0 {
        return Err(Error::invalid("coefficients", "there are none; give at least one"));
    }
    if order > RECURRENCE_ORDER {
        return Err(Error::limit("the order of the recurrence", order, RECURRENCE_ORDER));
    }
    if initial_terms != order {
        let message = format!("{initial_terms} given, but {order} needed: one a coefficient");
        return Err(Error::invalid("initial terms", message));
    }
    Ok(())
}
