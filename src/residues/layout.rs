//! The moduli of a sum: with X = a^S, node j has the modulus q_j = u_j·X - v_j. Here a is the radix of
//! the digits, S is the number of digits in a block, and u_j and v_j are small integers.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use crate::big::{self, Divisor};
use crate::crt_coef::Node;
use crate::primitive::{cast, word};

/// The most bits that a program's divisors can have together, for its residues to be in limbs.
pub(crate) const MAX_DIVISOR_BITS: u64 = 1 << 17;

/// The primes below 1000, used to sieve out nodes whose modulus shares a factor with the program's
/// divisors. Larger primes rule out too few nodes to matter.
const SMALL_PRIMES: [u32; 168] = {
    let (mut primes, mut found, mut candidate) = ([0; 168], 0, 2);
    while found < primes.len() {
        let mut index = 0;
        while index < found && candidate % primes[index] != 0 {
            index += 1;
        }
        if index == found {
            primes[found] = candidate;
            found += 1;
        }
        candidate += 1;
    }
    primes
};

/// Which nodes a sum takes, and in what order. Saved partial sums depend on both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    /// The paper's X - j, for j = 1, 2, 3, …
    Consecutive,
    /// u·X + w, for coprime u and w within a factor of 2 of each other. They are ordered by max(u, w),
    /// then by min(u, w), then by u. As w/u is near 1, so are the FFT's weights, and a limb can hold
    /// more digits.
    Rational,
}

/// Everything that fixes the moduli.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    /// The radix of the digits, the paper's a.
    pub(crate) radix: u64,
    /// The digits in a block, the paper's S.
    pub(crate) block_digits: u64,
    /// The number of terms, the paper's T.
    pub(crate) node_count: u64,
    pub(crate) family: Family,
    /// Nodes whose modulus shares a factor with this number are skipped. It is the product of the
    /// program's divisors, so that every division has one answer modulo every q_j. If that product has
    /// more than [`MAX_DIVISOR_BITS`] bits, this is 1 instead: the residues are then plain integers,
    /// which can divide modulo anything.
    pub(crate) coprime_to: BigUint,
}

/// X modulo a small number, below 2^32. Any node's modulus u·X - v can be reduced by that small number
/// from this alone.
#[derive(Clone, Copy)]
pub(crate) struct ReducedX {
    modulus: i64,
    x: i64,
}

impl ReducedX {
    pub(crate) fn modulus(self) -> u64 {
        self.modulus.cast_unsigned()
    }

    /// A number that is congruent to the node's modulus u·X - v, modulo the small number.
    pub(crate) fn congruent_modulus(self, node: Node) -> i64 {
        i64::from(node.u) * self.x - i64::from(node.v)
    }

    /// The remainder of the node's modulus divided by the small number. It can be negative.
    pub(crate) fn remainder(self, node: Node) -> i64 {
        self.congruent_modulus(node) % self.modulus
    }
}

impl Layout {
    pub(crate) fn x_modulo(&self, modulus: u64) -> ReducedX {
        let x = word::pow_mod(self.radix, self.block_digits, modulus);
        ReducedX { modulus: modulus.cast_signed(), x: x.cast_signed() }
    }

    /// log2 X.
    #[inline(never)]
    pub(crate) fn block_bits(&self) -> f64 {
        self.block_digits as f64 * word::log2(self.radix as f64)
    }

    /// The first `node_count` nodes of the family that are not skipped.
    pub(crate) fn nodes(&self) -> Vec<Node> {
        let mut candidates = CandidateNodes { family: self.family, height: 0, pending: Vec::new() };
        let count = cast::index(self.node_count);
        if !self.coprime_to.is_one() {
            return self.coprime_to_divisors(&mut candidates, count);
        }
        let mut nodes = Vec::with_capacity(count);
        for _ in 0..count {
            nodes.push(candidates.next_node());
        }
        nodes
    }

    /// The first `count` of the `candidates` whose moduli are coprime to the divisors.
    #[inline(never)]
    fn coprime_to_divisors(&self, candidates: &mut CandidateNodes, count: usize) -> Vec<Node> {
        /// The most candidates that are tried together.
        const BATCH: usize = 64;
        /// The candidates that a batch takes beyond the number still needed.
        const SPARE: usize = 2;
        let divisor = Divisor::new(self.coprime_to.clone());
        let x = divisor.pow(self.radix, self.block_digits);
        // Small primes rule out the most, and are the quickest to try.
        let mut small = Vec::new();
        for &prime in &self.small_primes() {
            small.push(self.x_modulo(prime.into()));
        }
        let at = |node: Node, x: &BigUint| node.at(x).into_parts().1;
        let mut nodes = Vec::with_capacity(count);
        while nodes.len() < count {
            let size = BATCH.min(count - nodes.len() + SPARE);
            let (mut batch, mut product) = (Vec::with_capacity(size), BigUint::one());
            while batch.len() < size {
                let node = candidates.next_node();
                if small.iter().all(|x| x.remainder(node) != 0) {
                    product = divisor.div_rem(big::mul(&product, &at(node, &x))).1;
                    batch.push(node);
                }
            }
            // One long gcd finds every factor that the batch's moduli share with the divisors. The
            // result is usually small, so each node is then quick to test against it.
            let shared = big::gcd(product, &self.coprime_to);
            let x = &x % &shared;
            for &node in &batch {
                if nodes.len() < count && big::gcd(at(node, &x) % &shared, &shared).is_one() {
                    nodes.push(node);
                }
            }
        }
        nodes
    }

    /// The primes below 1000 that divide `coprime_to`.
    fn small_primes(&self) -> Vec<u32> {
        let bound = self.coprime_to.to_u32().unwrap_or(u32::MAX);
        let (mut count, mut product) = (0, BigUint::one());
        while count < SMALL_PRIMES.len() && SMALL_PRIMES[count] <= bound {
            product *= SMALL_PRIMES[count];
            count += 1;
        }
        let (rest, mut primes) = (&self.coprime_to % &product, Vec::new());
        for &prime in &SMALL_PRIMES[..count] {
            if (&rest % prime).is_zero() {
                primes.push(prime);
            }
        }
        primes
    }

    /// About how many nodes of the family must be tried for each one that is not skipped.
    #[inline(never)]
    pub(super) fn candidates_per_node(&self) -> f64 {
        let mut candidates = 1.0;
        for &prime in &self.small_primes() {
            // A prime p divides one in p of the paper's moduli, and one in p + 1 of the others.
            let usable_per_multiple = prime - u32::from(self.family == Family::Consecutive);
            candidates *= 1.0 + 1.0 / f64::from(usable_per_multiple);
        }
        candidates
    }

    /// About the largest u or |v|, without listing the nodes.
    #[inline(never)]
    pub(crate) fn height(&self) -> u32 {
        let candidates = self.node_count as f64 * self.candidates_per_node();
        match self.family {
            Family::Consecutive => cast::saturate::<u32>(candidates),
            // The coprime pairs within a factor of 2 have the density 3/π².
            Family::Rational => cast::saturate::<u32>((candidates / 0.304).sqrt()) + 1,
        }
    }
}

/// All the nodes of a family in order, without end.
struct CandidateNodes {
    family: Family,
    /// The largest u or |v| so far.
    height: u32,
    /// The nodes of that height that are still to come, the next one last.
    pending: Vec<Node>,
}

impl CandidateNodes {
    fn next_node(&mut self) -> Node {
        loop {
            if let Some(node) = self.pending.pop() {
                return node;
            }
            self.height += 1;
            if self.family == Family::Consecutive {
                return Node { u: 1, v: cast::saturate(self.height) };
            }
            self.pending = rational_nodes(self.height);
            self.pending.reverse();
        }
    }
}

/// The rational nodes u·X + w with max(u, w) = `height`.
fn rational_nodes(height: u32) -> Vec<Node> {
    let node = |u: u32, w: u32| Node { u, v: -cast::saturate::<i32>(w) };
    let mut nodes = Vec::new();
    for other in height.div_ceil(2)..=height {
        if other.gcd(&height) == 1 {
            nodes.push(node(other, height));
            if other != height {
                nodes.push(node(height, other));
            }
        }
    }
    nodes
}
