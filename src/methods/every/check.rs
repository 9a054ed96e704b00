//! The check on a rebuilt span of digits, modulo the query's random prime.
//!
//! X is the radix of a block, and W the product of the moduli. The residues must add up to n, and
//! each block must be the right linear combination of them. If every block is made, it is enough
//! that the blocks add up to n.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, ToPrimitive};

use crate::big;
use crate::control::Cost;
use crate::crt_coef::Node;
use crate::error::{Error, Result};
use crate::number::{Rounded, nearest};

/// Words that are reduced together, by one table of weights.
const RUN_WORDS: usize = 256;

/// Reduces rows of words modulo the prime.
pub(super) struct Reducer<'a> {
    prime: &'a BigUint,
    /// The weight of word i of a run is radix^i modulo the prime. Entry k holds the k-th signed 64-bit
    /// part of every weight.
    weights: Vec<[i64; RUN_WORDS]>,
    /// The weights of a whole run, and of a whole row, which is X.
    run_weight: BigInt,
    x: BigInt,
}

impl<'a> Reducer<'a> {
    pub(super) fn new(prime: &'a BigUint, radix: i64, row_words: usize) -> Self {
        let (radix, mut weight) = (BigUint::from(radix.unsigned_abs()), BigUint::one());
        let mut weights: Vec<[i64; RUN_WORDS]> = Vec::new();
        for place in 0..RUN_WORDS {
            let (mut rest, mut level) = (nearest(weight.clone().into(), prime).offset, 0);
            while rest != BigInt::ZERO {
                if level == weights.len() {
                    weights.push([0; RUN_WORDS]);
                }
                let Rounded { nearest: above, offset: low } =
                    nearest(rest, &(BigUint::one() << u64::BITS));
                weights[level][place] = low.to_i64().unwrap_or_default();
                rest = above;
                level += 1;
            }
            weight = weight * &radix % prime;
        }
        Self {
            prime,
            weights,
            run_weight: weight.into(),
            x: radix.modpow(&row_words.into(), prime).into(),
        }
    }

    /// The time to reduce `words` words, and the table for a prime of up to 256 bits.
    pub(super) fn cost(words: f64) -> Cost {
        Cost { nanos: 2e5 + 1.6 * words, bytes: 6.0 * size_of::<[i64; RUN_WORDS]>() as f64 }
    }

    pub(super) fn reduced(&self, number: BigInt) -> BigInt {
        big::mod_floor(number, self.prime).into()
    }

    /// The number that `words` form, the lowest first, modulo the prime.
    pub(super) fn row(&self, words: &[i64]) -> BigInt {
        let mut value = BigInt::ZERO;
        for run in words.chunks(RUN_WORDS).rev() {
            let mut sum = BigInt::ZERO;
            for weights in self.weights.iter().rev() {
                // Go from high addresses to low, as the loop over runs does, so that the processor can
                // prefetch.
                let pairs = run.iter().zip(weights).rev();
                let products = pairs.map(|(&word, &weight)| i128::from(word) * i128::from(weight));
                sum = (sum << u64::BITS) + products.sum::<i128>();
            }
            value = self.reduced(sum + value * &self.run_weight);
        }
        value
    }

    /// The value at X of the polynomial with these coefficients, the lowest first.
    pub(super) fn at_x(&self, coefficients: &[BigInt]) -> BigInt {
        let mut value = BigInt::ZERO;
        for coefficient in coefficients.iter().rev() {
            value = self.reduced(value * &self.x + coefficient);
        }
        value
    }
}

/// The values that n and the span must have modulo the prime, according to the residues added so far.
pub(super) struct RebuildCheck<'a> {
    reducer: &'a Reducer<'a>,
    /// The sum of each residue over its modulus, as a fraction. At the end it is |n|/W.
    numerator: BigInt,
    denominator: BigInt,
    /// What the blocks of the span must come to, as one number.
    expected_blocks: BigInt,
}

impl<'a> RebuildCheck<'a> {
    pub(super) fn new(reducer: &'a Reducer) -> Self {
        Self {
            reducer,
            numerator: BigInt::ZERO,
            denominator: BigInt::one(),
            expected_blocks: BigInt::ZERO,
        }
    }

    /// Adds the residue of a node, modulo the prime. `multipliers` has its multiplier in each block of
    /// the span.
    pub(super) fn add(&mut self, node: Node, residue: &BigInt, multipliers: &[BigInt]) {
        let (reducer, modulus) = (self.reducer, node.at(self.reducer.x.magnitude()));
        self.numerator = reducer.reduced(&self.numerator * &modulus + residue * &self.denominator);
        self.denominator = reducer.reduced(&self.denominator * modulus);
        self.expected_blocks =
            reducer.reduced(&self.expected_blocks + residue * reducer.at_x(multipliers));
    }

    /// Checks that all the blocks add up to |n|, which needs no residue. The last of `blocks` is what
    /// overflowed their top.
    pub(super) fn finish_whole(self, magnitude: BigInt, blocks: &[BigInt]) -> Result<()> {
        (self.reducer.reduced(magnitude) == self.reducer.at_x(blocks))
            .then_some(())
            .ok_or(Error::check("the digits do not add up to the number"))
    }

    /// Checks the residues against |n|, and the blocks against the residues. `blocks` are those of
    /// the span without the carry from below, followed by what overflowed their top.
    pub(super) fn finish(self, magnitude: BigInt, blocks: &[BigInt]) -> Result<()> {
        if self.numerator != self.reducer.reduced(magnitude) {
            return Err(Error::check("the residues do not add up to the number"));
        }
        (self.expected_blocks == self.reducer.at_x(blocks))
            .then_some(())
            .ok_or(Error::check("the digits do not agree with the residues"))
    }
}
