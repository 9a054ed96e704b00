//! Fibonacci and Lucas numbers, by doubling the index.
//!
//! A doubling costs two squares and keeps two values alive. Each linear step is the last use of
//! one of its operands, so a ring can do it in place.

use num_bigint::{BigInt, BigUint};

use super::Slp;
use super::power::{Exponent, bits_below_leading};
use super::program::{ONE, Program, ZERO};
use crate::circuit::{Step, StepId};
use crate::error::Result;
use crate::ring::Addend;

/// Adding (-1)^k times a value.
fn alternating(k_is_odd: bool) -> Addend {
    if k_is_odd { Addend::Minus } else { Addend::Plus }
}

impl Program {
    pub(super) fn fibonacci(&mut self, index: &Exponent) -> Result<StepId> {
        let n = index.value();
        if n.bits() == 0 {
            return Ok(ZERO);
        }
        let k = (n + 1_u8) >> 1_u8;
        let (previous, current) = self.fibonacci_pair(&k)?;
        if n.bit(0) {
            // F(2k-1) = F(k) (2 F(k) - F(k-1)) + (-1)^k
            let difference = self.sub(current, previous)?;
            let factor = self.add(difference, current)?;
            let product = self.mul(current, factor)?;
            self.push(Step::Add(product, alternating(k.bit(0)), ONE))
        } else {
            // F(2k) = F(k) (2 F(k-1) + F(k))
            let two = self.constant(2)?;
            let doubled = self.mul(previous, two)?;
            let factor = self.add(doubled, current)?;
            self.mul(current, factor)
        }
    }

    /// F(index - 1) and F(index), for an index of at least 1.
    fn fibonacci_pair(&mut self, index: &BigUint) -> Result<(StepId, StepId)> {
        let (two, five) = (self.constant(2)?, self.constant(5)?);
        let (mut previous, mut current, mut k_is_odd) = (ZERO, ONE, true);
        for bit in bits_below_leading(index) {
            // F(2k-1) = F(k-1)^2 + F(k)^2 and F(2k+1) = 5 F(k)^2 - F(2k-1) + 2 (-1)^k
            let previous_squared = self.mul(previous, previous)?;
            let current_squared = self.mul(current, current)?;
            let below = self.add(previous_squared, current_squared)?;
            let scaled = self.mul(current_squared, five)?;
            let difference = self.sub(scaled, below)?;
            let above = self.push(Step::Add(difference, alternating(k_is_odd), two))?;
            let middle = self.sub(above, below)?;
            (previous, current) = if bit { (middle, above) } else { (below, middle) };
            k_is_odd = bit;
        }
        Ok((previous, current))
    }

    pub(super) fn lucas(&mut self, index: &Exponent) -> Result<StepId> {
        let two = self.constant(2)?;
        let Some(doublings) = index.value().trailing_zeros() else { return Ok(two) };
        // L(2k) = L(k)^2 - 2 (-1)^k
        let double = |program: &mut Self, term: StepId, k_is_odd: bool| {
            let square = program.mul(term, term)?;
            program.push(Step::Add(square, alternating(!k_is_odd), two))
        };

        // L(k) and L(k+1), as k grows to half the odd part of the index.
        let half = index.value() >> (doublings + 1);
        let (mut current, mut next, mut k_is_odd) = (two, ONE, false);
        for bit in (0..half.bits()).rev().map(|place| half.bit(place)) {
            let below = double(self, current, k_is_odd)?;
            let above = double(self, next, !k_is_odd)?;
            let middle = self.sub(above, below)?;
            (current, next) = if bit { (middle, above) } else { (below, middle) };
            k_is_odd = bit;
        }

        // L(2k+1) = L(k) L(k+1) - (-1)^k
        let product = self.mul(current, next)?;
        let odd_term = self.push(Step::Add(product, alternating(!k_is_odd), ONE))?;
        (0..doublings).try_fold(odd_term, |term, done| double(self, term, done == 0))
    }
}

impl Slp {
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
        let mut program = Program::default();
        let result = program.fibonacci(&Exponent::new("index", index)?)?;
        Ok(Self::from_program(program, result))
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
        let mut program = Program::default();
        let result = program.lucas(&Exponent::new("index", index)?)?;
        Ok(Self::from_program(program, result))
    }
}
