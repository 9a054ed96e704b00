//! Arithmetic on patterned numbers, which are a few short multiples of powers of one *root*, over a
//! short divisor. An operation fails as soon as its result is too long in this form, or the budget is
//! spent.

use std::borrow::Cow;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{One, ToPrimitive, Zero};

use super::value::{Monomial, Sparse, raised, strip};
use crate::big;
use crate::control::{CancelHandle, Cost};
use crate::error::{Error, Result};
use crate::ring::{Addend, Operand, Ring};

/// The most terms in a patterned number.
const MAX_TERMS: usize = 512;

/// The most bits in a coefficient or a divisor.
const MAX_BITS: u64 = 1 << 16;

/// A single term is squared only up to this many bits. Most powers with no pattern fail here.
const MAX_SQUARED_BITS: u64 = 1 << 12;

/// The time to make one term of a few words.
const TERM_NANOS: f64 = 150.0;

/// The ring of [`Sparse`] numbers in one root.
pub(crate) struct Sparses<'a> {
    root: u64,
    pub(crate) cancel: &'a CancelHandle,
    budget: Cost,
    /// The time so far, and the peak memory.
    pub(crate) spent: Cost,
    /// The memory of the values that have been made and not yet freed.
    live_bytes: u64,
}

/// The error for a number that is not patterned.
pub(crate) fn no_pattern() -> Error {
    let cause =
        "the number is not a few short multiples of powers of the base, over a short divisor";
    Error::out_of_reach("the sparse method", cause, "let the planner choose the method")
}

impl<'a> Sparses<'a> {
    pub(crate) fn new(root: u64, budget: Cost, cancel: &'a CancelHandle) -> Self {
        Self { root, cancel, budget, spent: Cost::default(), live_bytes: 0 }
    }

    /// Counts work that is about to be done, or fails if it is over the budget.
    #[inline(never)]
    pub(crate) fn spend(&mut self, work: Cost) -> Result<()> {
        let total = self.spent.then(work + Cost::memory(self.live_bytes as f64));
        require(total.nanos <= self.budget.nanos && total.bytes <= self.budget.bytes)?;
        self.spent = total;
        Ok(())
    }

    /// `base` to the power that `exponent` returns. It fails, without calling `exponent`, unless `base`
    /// is plus or minus a power of the root.
    pub(crate) fn power(
        &mut self,
        base: &Sparse,
        exponent: &dyn Fn(&mut Self) -> Result<BigUint>,
    ) -> Result<Sparse> {
        let [term] = &base.terms[..] else { return Err(no_pattern()) };
        require(*term.coefficient.magnitude() == base.divisor)?;
        let exponent = exponent(self)?;
        let sign = if exponent.bit(0) { term.coefficient.sign() } else { Sign::Plus };
        let coefficient = BigInt::from_biguint(sign, BigUint::one());
        let term = Monomial { exponent: big::mul(&term.exponent, &exponent), coefficient };
        self.normalised(vec![term], BigUint::one())
    }

    /// Charges the budget for making `count` terms from the terms of `a` and `b`.
    fn spend_on_terms(&mut self, count: usize, a: &Sparse, b: &Sparse) -> Result<()> {
        let (a_bits, b_bits) = (a.longest_bits(), b.longest_bits());
        let bits = (a_bits + b_bits + a.exponent_bits().max(b.exponent_bits())) as f64;
        let nanos = TERM_NANOS + bits / 16.0 + a_bits as f64 * b_bits as f64 / 4096.0;
        let held = (count.min(MAX_TERMS) + 2) as f64;
        self.spend(Cost { nanos: count as f64 * nanos, bytes: held * (bits / 4.0 + 240.0) })
    }

    /// Counts an operand as freed, if this is its last use.
    fn release(&mut self, operand: Operand<Self>) {
        if let Cow::Owned(value) = operand {
            self.live_bytes = self.live_bytes.saturating_sub(value.bytes());
        }
    }

    /// The number with these terms, whose exponents rise, in normal form: terms whose digits could
    /// overlap are merged, and factors of the root move from coefficients to exponents. Its memory is
    /// charged to the budget.
    fn normalised(&mut self, terms: Vec<Monomial>, divisor: BigUint) -> Result<Sparse> {
        let root = self.root;
        let mut number = Sparse { root, terms: Vec::with_capacity(terms.len()), divisor };
        for mut term in terms {
            if let Some(last) = number.terms.last()
                && let Some(gap) = (&term.exponent - &last.exponent).to_u64()
                && gap < number.digits_over(last.coefficient.bits())
            {
                term.coefficient = raised(&term.coefficient, root, gap) + &last.coefficient;
                term.exponent -= gap;
                number.terms.pop();
                let bits = term.coefficient.bits();
                require(bits <= MAX_BITS)?;
                self.spend(Cost::time(bits as f64))?;
            }
            if !term.coefficient.is_zero() {
                number.terms.push(term);
            }
        }
        for term in &mut number.terms {
            term.exponent += strip(&mut term.coefficient, root);
        }
        require(number.longest_bits() <= MAX_BITS)?;
        self.live_bytes += number.bytes();
        self.spend(Cost::default()).map(|()| number)
    }

    fn product(&mut self, a: &Sparse, b: &Sparse) -> Result<Sparse> {
        self.spend_on_terms(a.terms.len() * b.terms.len(), a, b)?;
        let mut terms = Vec::new();
        for left in &a.terms {
            for right in &b.terms {
                let coefficient = big::mul_signed(&left.coefficient, &right.coefficient);
                insert(&mut terms, &left.exponent + &right.exponent, coefficient)?;
            }
        }
        self.normalised(terms, big::mul(&a.divisor, &b.divisor))
    }
}

impl Ring for Sparses<'_> {
    type Constant = BigInt;
    type Value = Sparse;

    fn constant(&mut self, constant: &BigInt) -> Result<Sparse> {
        require(constant.bits() <= MAX_BITS)?;
        self.spend(Cost { nanos: TERM_NANOS, bytes: constant.bits() as f64 / 4.0 })?;
        let term = Monomial { exponent: BigUint::ZERO, coefficient: constant.clone() };
        self.normalised(vec![term], BigUint::one())
    }

    fn add(&mut self, a: Operand<Self>, sign: Addend, b: Operand<Self>) -> Result<Sparse> {
        self.spend_on_terms(a.terms.len() + b.terms.len(), &a, &b)?;
        let common = big::gcd(a.divisor.clone(), &b.divisor);
        let (for_a, for_b) = (&b.divisor / &common, &a.divisor / &common);
        let (divisor, mut terms) = (&a.divisor * &for_a, Vec::new());
        for (side, factor) in [(&a, for_a.into()), (&b, BigInt::from(for_b) * sign.factor())] {
            for term in &side.terms {
                insert(&mut terms, term.exponent.clone(), &term.coefficient * &factor)?;
            }
        }
        self.release(a);
        self.release(b);
        self.normalised(terms, divisor)
    }

    fn mul(&mut self, a: Operand<Self>, b: Operand<Self>) -> Result<Sparse> {
        let product = self.product(&a, &b);
        self.release(a);
        self.release(b);
        product
    }

    fn square(&mut self, a: Operand<Self>) -> Result<Sparse> {
        require(a.terms.len() > 1 || a.longest_bits() <= MAX_SQUARED_BITS)?;
        let square = self.product(&a, &a);
        self.release(a);
        square
    }

    fn div(&mut self, a: Operand<Self>, divisor: &BigUint) -> Result<Sparse> {
        require(divisor.bits() <= MAX_BITS)?;
        self.spend(Cost::memory((a.bytes() + divisor.bits()) as f64))?;
        let quotient = self.normalised(a.terms.clone(), big::mul(&a.divisor, divisor))?;
        self.release(a);
        // If the division leaves a remainder, give up on the pattern. Another ring will report the
        // error.
        self.spend(quotient.remainder_cost())?;
        require(quotient.remainder(&quotient.terms, &BigUint::ZERO, self.cancel)?.is_zero())?;
        Ok(quotient)
    }
}

/// Gives up on the pattern unless the condition holds.
fn require(is_short: bool) -> Result<()> {
    if is_short { Ok(()) } else { Err(no_pattern()) }
}

/// Adds a term to a list whose exponents rise.
fn insert(terms: &mut Vec<Monomial>, exponent: BigUint, coefficient: BigInt) -> Result<()> {
    match terms.binary_search_by(|term| term.exponent.cmp(&exponent)) {
        Ok(index) => terms[index].coefficient += coefficient,
        Err(index) => terms.insert(index, Monomial { exponent, coefficient }),
    }
    require(terms.len() <= MAX_TERMS)
}
