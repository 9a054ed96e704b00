//! Linear recurrences with constant coefficients.
//!
//! If x^n = r(0) + r(1) x + ... modulo the characteristic polynomial, then term n is
//! r(0) a(0) + r(1) a(1) + ... The power of x comes from squaring and shifting.

use num_bigint::BigInt;

use super::Slp;
use super::power::Exponent;
use super::program::{ONE, Program, ZERO};
use crate::circuit::StepId;
use crate::control::limits::RECURRENCE_ORDER;
use crate::error::{Error, Result};

/// The steps that hold a polynomial's coefficients, lowest degree first.
type Polynomial = Vec<StepId>;

impl Slp {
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
        let index = Exponent::new("index", index)?;
        let mut program = Program::default();
        let coefficients = program.constant_list(coefficients)?;
        let initial = program.constant_list(initial)?;

        let mut power = vec![ONE];
        for place in (0..index.value().bits()).rev() {
            power = program.square_polynomial(&power)?;
            if index.value().bit(place) {
                power.insert(0, ZERO);
            }
            program.reduce(&mut power, &coefficients)?;
        }
        let mut pairs = power.into_iter().zip(initial);
        let result = pairs.try_fold(ZERO, |sum, (a, b)| program.add_product(sum, a, b))?;
        Ok(Self::from_program(program, result))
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

impl Program {
    fn constant_list(&mut self, values: &[impl Clone + Into<BigInt>]) -> Result<Vec<StepId>> {
        values.iter().map(|value| self.shared_constant(value.clone().into())).collect()
    }

    /// `sum + a * b`, with no step for a 0 or a 1.
    fn add_product(&mut self, sum: StepId, a: StepId, b: StepId) -> Result<StepId> {
        let product = match (a, b) {
            (ZERO, _) | (_, ZERO) => return Ok(sum),
            (ONE, other) | (other, ONE) => other,
            _ => self.mul(a, b)?,
        };
        if sum == ZERO { Ok(product) } else { self.add(sum, product) }
    }

    fn square_polynomial(&mut self, factor: &[StepId]) -> Result<Polynomial> {
        let coefficient = |degree: usize| {
            let mut sum = ZERO;
            for low in (degree + 1).saturating_sub(factor.len())..degree.div_ceil(2) {
                sum = self.add_product(sum, factor[low], factor[degree - low])?;
            }
            let doubled = self.add_product(sum, sum, ONE)?;
            let middle = if degree.is_multiple_of(2) { factor[degree / 2] } else { ZERO };
            self.add_product(doubled, middle, middle)
        };
        (0..2 * factor.len() - 1).map(coefficient).collect()
    }

    /// Lowers the degree below the order, by x^d = c\[0\] x^(d-1) + c\[1\] x^(d-2) + ...
    fn reduce(&mut self, polynomial: &mut Polynomial, coefficients: &[StepId]) -> Result<()> {
        while polynomial.len() > coefficients.len()
            && let Some(leading) = polynomial.pop()
        {
            for (lower, &coefficient) in polynomial.iter_mut().rev().zip(coefficients) {
                *lower = self.add_product(*lower, leading, coefficient)?;
            }
        }
        Ok(())
    }
}
