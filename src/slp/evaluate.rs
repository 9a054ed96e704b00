//! Evaluating an [`Slp`] with no query: in full, or modulo a number.

use num_bigint::{BigInt, BigUint};
use num_traits::Zero;

use super::number::Slp;
use crate::circuit::{Context, Measured};
use crate::control::{Control, Cost, limits};
use crate::error::{Error, Result};
use crate::program::{Effort, Lowered};
use crate::ring::too_long_to_build;

impl Slp {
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
    /// [`Error::InvalidArgument`] if `modulus` is 0, and [`Error::LimitExceeded`] if the program has
    /// too many steps, or has a part whose residue cannot be computed for this modulus. An invalid
    /// [argument](Self#arguments) of a constructor is also reported here.
    ///
    /// # Complexity
    ///
    /// One operation a step, modulo `modulus` times the program's divisors. A value is freed at
    /// its last use.
    pub fn evaluate_mod(&self, modulus: &BigUint) -> Result<BigUint> {
        if modulus.is_zero() {
            return Err(Error::invalid("modulus", "it is 0, and must be at least 1"));
        }
        let Lowered { circuit, context, .. } =
            self.compile(&Control::default(), Context::DEFAULT_BASE, Effort::Full)?;
        if !circuit.has_deferred() {
            return circuit.residue(modulus, &context.control.cancel);
        }
        let number = Measured::new(circuit, context)?;
        number.context.control.reserve(number.reachable_residue_cost(modulus)?, Cost::default())?;
        number.residue(modulus)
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
    /// [`Error::LimitExceeded`] at the first value of more than `max_bits` bits, or if the program has
    /// too many steps. An invalid [argument](Self#arguments) of a constructor is also reported here.
    ///
    /// # Complexity
    ///
    /// One operation a step, on integers of at most `max_bits` bits. A value is freed at its last
    /// use.
    pub fn evaluate(&self, max_bits: u64) -> Result<BigInt> {
        /// The memory that working out the arguments may take, for each bit of `max_bits`.
        const BYTES_PER_BIT: u64 = 2;
        /// The memory that working out the arguments may take in addition, whatever `max_bits` is.
        const LEAST_BYTES: u64 = 1 << 28;
        let max_bits = max_bits.min(limits::EXACT_BITS);
        let memory_limit = LEAST_BYTES + BYTES_PER_BIT * max_bits;
        let control = Control { memory_limit, ..Control::default() };
        match self.compile(&control, Context::DEFAULT_BASE, Effort::Full) {
            Err(Error::MemoryLimit { .. }) => Err(too_long_to_build(max_bits + 1, max_bits)),
            compiled => compiled?.circuit.exact(max_bits),
        }
    }
}
