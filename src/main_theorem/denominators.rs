//! The small factors of the terms' denominators.
//!
//! Term j has the modulus q_j = u_j·X - v_j. Its denominator F_j is the product of u_h·v_j - u_j·v_h
//! over the other nodes h. For the paper's T nodes that is ±(j-1)!(T-j)!. F_j can share primes with
//! q_j, so g_j is defined as the part of q_j that is made of primes small enough to divide a
//! denominator.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use crate::big::{self, Divisor};
use crate::control::CancelHandle;
use crate::crt_coef::Node;
use crate::error::Result;
use crate::primitive::{cast, word};
use crate::residues::{Layout, ReducedX};

/// What the terms of a pass need to know about all the F_j and g_j.
pub(super) struct Denominators {
    /// g_j for each node.
    pub(super) shared_parts: Vec<BigUint>,
    /// The least common multiple of every F_j·g_j.
    pub(super) common_multiple: BigUint,
    /// The largest log2 of u_j^T/|F_j|.
    pub(super) max_weight_bits: f64,
}

/// The factors of F_j, for the node j.
fn differences(nodes: &[Node], node: Node) -> impl Iterator<Item = i64> {
    let others = nodes.iter().filter(move |&&other| other != node);
    others.map(move |&other| node.cross(other))
}

/// F_j, multiplied out a word at a time.
pub(super) fn denominator(nodes: &[Node], node: Node) -> BigInt {
    let (mut product, mut word) = (BigInt::one(), 1i64);
    for difference in differences(nodes, node) {
        word = word.checked_mul(difference).unwrap_or_else(|| {
            product *= word;
            difference
        });
    }
    product * word
}

impl Denominators {
    pub(super) fn new(layout: &Layout, nodes: &[Node], cancel: &CancelHandle) -> Result<Self> {
        let (mut max_u, mut max_v) = (1, 1);
        for node in nodes {
            (max_u, max_v) = (max_u.max(node.u), max_v.max(node.v.unsigned_abs()));
        }
        let bound = max_u as usize * max_v as usize;
        let factors = FactorTable::up_to(bound);
        let mut primes = Vec::new();
        for &[prime, cofactor] in &factors.0 {
            if cofactor == 1 {
                primes.push(DenominatorPrime::new(layout, prime));
            }
        }
        let (mut shared_parts, mut max_weight_bits) = (Vec::with_capacity(nodes.len()), f64::MIN);
        let mut exponents = vec![0u32; bound + 1];
        for &node in nodes {
            cancel.poll()?;
            factors.factorize_denominator(nodes, node, &mut exponents);
            let mut shared_part = BigUint::one();
            let mut weight_bits = nodes.len() as f64 * word::log2(node.u.into());
            for entry in &mut primes {
                let (in_f, in_q) =
                    (exponents[entry.prime as usize], entry.exponent_in(layout, node));
                for _ in 0..in_q {
                    shared_part *= entry.prime;
                }
                entry.max_exponent = entry.max_exponent.max(in_f + in_q);
                weight_bits -= f64::from(in_f) * entry.bits;
            }
            shared_parts.push(shared_part);
            max_weight_bits = max_weight_bits.max(weight_bits);
        }
        let mut common_multiple = BigUint::one();
        for entry in &primes {
            common_multiple =
                &common_multiple * &BigUint::from(entry.prime).pow(entry.max_exponent);
        }
        Ok(Self { shared_parts, common_multiple, max_weight_bits })
    }
}

/// For each number up to a bound, a prime factor and the cofactor.
struct FactorTable(Vec<[u32; 2]>);

impl FactorTable {
    fn up_to(bound: usize) -> Self {
        let mut table = vec![[0, 0]; bound + 1];
        for prime in 2..=bound {
            if table[prime][0] == 0 {
                for cofactor in 1..=bound / prime {
                    table[prime * cofactor] =
                        [cast::saturate::<u32>(prime), cast::saturate(cofactor)];
                }
            }
        }
        Self(table)
    }

    /// Sets `exponents[p]` to the exponent of each prime p in the F_j of `node`. The other entries
    /// are scratch space.
    fn factorize_denominator(&self, nodes: &[Node], node: Node, exponents: &mut [u32]) {
        exponents.fill(0);
        for difference in differences(nodes, node) {
            exponents[cast::index(difference.unsigned_abs())] += 1;
        }
        // From the top down, each composite number passes its count to its two factors.
        for (number, &[prime, cofactor]) in self.0.iter().enumerate().rev() {
            if cofactor > 1 {
                exponents[prime as usize] += exponents[number];
                exponents[cofactor as usize] += exponents[number];
            }
        }
    }
}

/// A small prime, and the highest power of it that the common multiple needs.
struct DenominatorPrime {
    prime: u32,
    bits: f64,
    /// X modulo the highest power of the prime below 2^32.
    x: ReducedX,
    max_exponent: u32,
}

impl DenominatorPrime {
    fn new(layout: &Layout, prime: u32) -> Self {
        let exponent = u64::from(u32::MAX).ilog(prime.into());
        let x = layout.x_modulo(u64::from(prime).pow(exponent));
        Self { prime, bits: word::log2(prime.into()), x, max_exponent: 0 }
    }

    /// How often the prime divides the node's modulus.
    fn exponent_in(&self, layout: &Layout, node: Node) -> u32 {
        let low = self.x.congruent_modulus(node);
        if low % i64::from(self.prime) != 0 {
            return 0;
        }
        // Square the power of the prime until it no longer divides the modulus. The prime then divides
        // the remainder as often as it divides the modulus.
        let mut power = Divisor::new(self.x.modulus().into());
        let mut rest = BigUint::from(self.x.remainder(node).unsigned_abs());
        while rest.is_zero() {
            power = Divisor::new(big::mul(power.value(), power.value()));
            let x = power.pow(layout.radix, layout.block_digits);
            rest = big::mod_floor(node.at(&x), power.value());
        }
        let mut exponent = 0;
        while (&rest % self.prime).is_zero() {
            rest /= self.prime;
            exponent += 1;
        }
        exponent
    }
}
