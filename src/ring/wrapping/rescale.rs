//! Multiplying a residue by a ratio of many small factors, several in each pass over the limbs.

use std::borrow::Cow;

use super::value::{LazyResidue, WrappingValue};
use super::workspace::Wrapping;
use crate::error::Result;
use crate::fft::{Convolution, Modulus, Wrapped};
use crate::ring::Operand;

impl Wrapping<'_> {
    /// Like [`balanced`](Self::balanced), for the value times the product of `numerator` and over
    /// the product of `denominator`. Each factor is from 1 to [`Modulus::MAX_DIVISOR`], and those
    /// of the denominator are coprime to the modulus.
    pub(crate) fn rescale(
        &mut self,
        value: Operand<Self>,
        numerator: &[u32],
        denominator: &[u32],
    ) -> Result<Wrapped> {
        let (mut numerator, mut denominator) = (numerator, denominator);
        let mut long = LazyResidue::carried(self.balanced(value)?);
        while let Some((&first, rest)) = denominator.split_first() {
            denominator = rest;
            let divisor = u64::from(first)
                * take_product(&mut denominator, Modulus::MAX_DIVISOR / u64::from(first));
            // A factor well below the divisor leaves the limbs in balance.
            let factor = take_product(&mut numerator, divisor / 4).cast_signed();
            long = self.divided(long.number, factor, divisor)?;
        }
        while let Some((&first, rest)) = numerator.split_first() {
            numerator = rest;
            let most = WrappingValue::max_small(self.modulus.radix) / u64::from(first);
            let factor = u64::from(first) * take_product(&mut numerator, most);
            long = self.scaled(Cow::Owned(long.into()), factor.cast_signed())?;
        }
        self.balanced(Cow::Owned(long.into()))
    }

    /// The time of [`rescale`](Self::rescale), if the products of the numerator's and of the
    /// denominator's factors have these lengths.
    pub(crate) fn rescale_nanos(limbs: u64, numerator_bits: f64, denominator_bits: f64) -> f64 {
        /// The bits of the factors that one pass over the limbs handles, on average.
        const SWEEP_BITS: f64 = 26.0;
        /// The time of a pass, in squarings.
        const SWEEP_SQUARINGS: f64 = 0.15;
        let sweeps = (numerator_bits.max(denominator_bits) / SWEEP_BITS).ceil() + 1.0;
        sweeps * SWEEP_SQUARINGS * Convolution::square_nanos(limbs)
    }
}

/// Removes the longest prefix of `factors` whose product is at most `most`, and returns that product.
fn take_product(factors: &mut &[u32], most: u64) -> u64 {
    let mut product = 1;
    while let Some(next) = factors.first().map(|&factor| product * u64::from(factor))
        && next <= most
    {
        product = next;
        *factors = &factors[1..];
    }
    product
}
