//! A patterned number, and how its digits are read. It is a few short multiples of powers of one
//! *root*, over a short divisor. Digits are counted with the root as their base.

use std::borrow::Cow;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{One, ToPrimitive, Zero};

use crate::big;
use crate::control::{CancelHandle, Cost, ProductKind};
use crate::error::Result;
use crate::primitive::{cast, word};
use crate::ring::Modular;

/// `coefficient`·root^`exponent`.
#[derive(Clone)]
pub(super) struct Monomial {
    pub(super) exponent: BigUint,
    pub(super) coefficient: BigInt,
}

/// The integer (Σ `terms`)/`divisor`.
///
/// The exponents rise, and the root divides no coefficient. The terms lie so far apart that those
/// below an exponent e add up to less than root^e/2 in magnitude.
#[derive(Clone)]
pub(crate) struct Sparse {
    pub(super) root: u64,
    pub(super) terms: Vec<Monomial>,
    pub(super) divisor: BigUint,
}

impl Sparse {
    pub(crate) fn sign(&self) -> Sign {
        self.terms.last().map_or(Sign::NoSign, |term| term.coefficient.sign())
    }

    /// How many digits the magnitude has. Zero has none.
    pub(crate) fn length(&self, cancel: &CancelHandle) -> Result<BigUint> {
        let Some(top) = self.terms.last() else { return Ok(BigUint::ZERO) };
        let under = self.digits_over(self.divisor.bits());
        let low = &top.exponent - top.exponent.clone().min(under.into());
        let count = under + self.digits_over(top.coefficient.bits());
        let leading = self.digits(&low, count, cancel)?.into_parts().1;
        let estimate = cast::floor(leading.bits() as f64 / word::log2(self.root as f64));
        let mut digits = estimate.saturating_sub(2);
        while big::pow(self.root, digits) <= leading {
            digits += 1;
        }
        Ok(low + digits)
    }

    /// How many zeros the number ends in.
    pub(crate) fn trailing_zeros(&self, cancel: &CancelHandle) -> Result<BigUint> {
        let Some(lowest) = self.terms.first() else { return Ok(BigUint::ZERO) };
        // The divisor takes away fewer zeros than it has bits.
        let most = self.divisor.bits();
        let low = &lowest.exponent - lowest.exponent.clone().min(most.into());
        let mut digits = self.digits(&low, most + 1, cancel)?;
        Ok(low + strip(&mut digits, self.root))
    }

    /// The magnitude divided by root^`low` and rounded down, so that its lowest `count` digits are the
    /// window that starts at place `low`. The result is right modulo root^`count`, and is exact if no
    /// term has an exponent of `low` + `count` or more.
    pub(crate) fn digits(
        &self,
        low: &BigUint,
        count: u64,
        cancel: &CancelHandle,
    ) -> Result<BigInt> {
        let (top, sign) = (low + count, self.sign());
        let signed = |value: BigInt| if sign == Sign::Minus { -value } else { value };
        let (below, rest) = self.terms.split_at(self.terms_under(low));
        let (inside, above) = rest.split_at(self.terms_under(&top) - below.len());
        let distance = |from: &BigUint, to: &BigUint| (to - from).to_u64().unwrap_or(u64::MAX);

        // The terms above the window matter only by their remainder.
        let (mut total, mut place) = (self.remainder(above, &top, cancel)?.into(), &top);
        for term in inside.iter().rev() {
            cancel.poll()?;
            total = raised(&total, self.root, distance(&term.exponent, place)) + &term.coefficient;
            place = &term.exponent;
        }
        total = signed(raised(&total, self.root, distance(low, place)));

        // Of the terms below the window, the highest can reach into the window. The next one can only
        // borrow 1 from the highest, which it does if its sign is not that of the number.
        if let [lower @ .., first] = below {
            let borrows = lower.last().is_some_and(|second| second.coefficient.sign() != sign);
            let value = signed(first.coefficient.clone()) - u8::from(borrows);
            let gap = distance(&first.exponent, low).min(self.digits_over(value.bits()));
            total += big::div_floor(value, &big::pow(self.root, gap));
        }
        big::try_div_floor(total, &self.divisor, cancel)
    }

    /// The cost of [`digits`](Self::digits), with its result.
    pub(crate) fn digits_cost(&self, low: &BigUint, count: u64) -> Cost {
        let inside = self.terms_under(&(low + count)) - self.terms_under(low);
        let (width, divisor_bits) =
            (count as f64 * word::log2(self.root as f64), self.divisor.bits() as f64);
        let bits = width + self.longest_bits() as f64;
        let shift =
            big::pow_cost(self.root, bits).then(big::mul_cost(bits, bits, ProductKind::General));
        let work = shift.repeated(inside as f64 + 1.0).then(big::div_cost(bits, divisor_bits));
        work + Cost::bits(5.0 * bits) + self.remainder_cost()
    }

    /// The sum of `terms` divided by root^`low`, modulo the divisor. No exponent may be less than
    /// `low`.
    pub(super) fn remainder(
        &self,
        terms: &[Monomial],
        low: &BigUint,
        cancel: &CancelHandle,
    ) -> Result<BigUint> {
        if self.divisor.is_one() {
            return Ok(BigUint::ZERO);
        }
        let ring = Modular::cancellable(self.divisor.clone(), cancel);
        let (root, mut total) = (ring.reduced(self.root.into()), BigUint::ZERO);
        for (index, term) in terms.iter().enumerate().rev() {
            let next = terms[..index].last().map_or(low, |next| &next.exponent);
            let sum = big::mod_floor(BigInt::from(total) + &term.coefficient, &self.divisor);
            total = ring.product(&sum, &ring.pow(&root, &(&term.exponent - next))?)?;
        }
        Ok(total)
    }

    pub(super) fn remainder_cost(&self) -> Cost {
        let (bits, longest) = (self.divisor.bits() as f64, self.exponent_bits() as f64);
        let products = if self.divisor.is_one() { 0.0 } else { 1.5 * longest };
        Modular::product_cost(bits, bits, bits).repeated(products * self.terms.len() as f64)
            + Cost::bits(8.0 * bits + 4.0 * longest)
    }

    /// The memory that the number takes, with room for spare capacity.
    pub(crate) fn bytes(&self) -> u64 {
        /// The overhead of a term: its slot in a `Vec` with spare capacity, and the spare words of its
        /// two numbers.
        const TERM_BYTES: u64 = 160;
        let bits = self.terms.iter().map(|term| term.exponent.bits() + term.coefficient.bits());
        (bits.sum::<u64>() + self.divisor.bits()) / 4 + TERM_BYTES * self.terms.len() as u64
    }

    /// The most bits in any coefficient or in the divisor.
    #[inline(never)]
    pub(crate) fn longest_bits(&self) -> u64 {
        self.terms.iter().map(|term| term.coefficient.bits()).fold(self.divisor.bits(), u64::max)
    }

    /// The bits of the largest exponent.
    pub(super) fn exponent_bits(&self) -> u64 {
        self.terms.last().map_or(0, |term| term.exponent.bits())
    }

    /// A number of digits d for which root^d is at least 2^(`bits` + 1).
    pub(super) fn digits_over(&self, bits: u64) -> u64 {
        bits / u64::from(self.root.ilog2()) + 1
    }

    /// How many terms have an exponent below `exponent`.
    fn terms_under(&self, exponent: &BigUint) -> usize {
        self.terms.partition_point(|term| term.exponent < *exponent)
    }
}

/// `value`·`root`^`exponent`.
pub(super) fn raised(value: &BigInt, root: u64, exponent: u64) -> BigInt {
    let twos = root.trailing_zeros();
    let odd = match root >> twos {
        odd if odd == 1 || value.is_zero() => Cow::Borrowed(value),
        odd => Cow::Owned(big::mul_signed(value, &big::pow(odd, exponent).into())),
    };
    &*odd << (u64::from(twos) * exponent)
}

/// Divides by `root` as often as that is exact, and returns how often. Zero is left as it is.
pub(super) fn strip(value: &mut BigInt, root: u64) -> u64 {
    let mut count = 0;
    for digits in [u64::MAX.ilog(root), 1] {
        let power = root.pow(digits);
        while !value.is_zero() && (value.magnitude() % power).is_zero() {
            *value /= power;
            count += u64::from(digits);
        }
    }
    count
}
