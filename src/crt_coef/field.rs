//! The integers modulo a 62-bit prime that has roots of unity for transforms.

use crate::primitive::{cast, word};

/// Every prime is 1 modulo 2^`TWO_ADICITY`, so transforms can have up to that length.
const TWO_ADICITY: u32 = 20;

/// A residue in Montgomery's form: the number times 2^64.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Element(u64);

/// Arithmetic modulo one prime, by Montgomery multiplication.
#[derive(Clone, Copy, Debug)]
pub(super) struct Field {
    pub(super) prime: u64,
    /// 1/prime modulo 2^64.
    inverse: u64,
    /// 2^128 modulo the prime.
    montgomery_square: u64,
}

impl Field {
    /// Each prime exceeds 2 to this power.
    pub(super) const BITS: f64 = 61.9;

    /// The primes below 2^62 that are 1 modulo 2^`TWO_ADICITY`, largest first.
    pub(super) fn primes() -> impl Iterator<Item = u64> {
        let candidates = (1..1u64 << (62 - TWO_ADICITY)).rev().map(|high| high << TWO_ADICITY | 1);
        candidates.filter(|&candidate| primal::is_prime(candidate))
    }

    pub(super) fn new(prime: u64) -> Self {
        // Each step of Newton's method doubles the correct low bits of 1/prime.
        let newton = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(prime.wrapping_mul(x)));
        let radix = prime.wrapping_neg() % prime;
        Self {
            prime,
            inverse: (0..6).fold(1, newton),
            montgomery_square: word::mul_mod(radix, radix, prime),
        }
    }

    /// The element for a number whose magnitude is less than the prime.
    pub(super) fn element(self, value: i64) -> Element {
        let least = if value < 0 { self.prime - value.unsigned_abs() } else { value as u64 };
        self.mul(Element(least), Element(self.montgomery_square))
    }

    pub(super) fn least_residue(self, element: Element) -> u64 {
        self.mul(element, Element(1)).0
    }

    pub(super) fn add(self, a: Element, b: Element) -> Element {
        let sum = a.0 + b.0;
        Element(sum.min(sum.wrapping_sub(self.prime)))
    }

    pub(super) fn sub(self, a: Element, b: Element) -> Element {
        let difference = a.0.wrapping_sub(b.0);
        Element(difference.min(difference.wrapping_add(self.prime)))
    }

    pub(super) fn mul(self, a: Element, b: Element) -> Element {
        let product = u128::from(a.0) * u128::from(b.0);
        let multiple =
            u128::from(cast::low_word(product).wrapping_mul(self.inverse)) * u128::from(self.prime);
        self.sub(Element((product >> 64) as u64), Element((multiple >> 64) as u64))
    }

    pub(super) fn pow(self, base: Element, exponent: u64) -> Element {
        word::power(self.element(1), exponent, |&x| self.mul(x, x), |x| self.mul(x, base))
    }

    pub(super) fn reciprocal(self, element: Element) -> Element {
        self.pow(element, self.prime - 2)
    }

    /// A root of unity whose order is exactly `order`, a power of two of at least 2.
    pub(super) fn root_of_unity(self, order: usize) -> Element {
        let roots = (2..).map(|base| self.pow(self.element(base), (self.prime - 1) / order as u64));
        let mut primitive =
            roots.filter(|&root| self.pow(root, order as u64 / 2) != self.element(1));
        primitive.next().unwrap_or_default()
    }
}
