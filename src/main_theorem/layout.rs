//! The moduli of a sum, and the error that they leave.
//!
//! With X = a^S, node j has the modulus q_j = u_j·X - v_j, and W is their product. The sum for
//! n/a^t is off by at most |n|·C/W, where C is the product of the u_j + |v_j|. The proof is in
//! `docs/algorithm.md`.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use crate::crt_coef::Node;
use crate::primitive::word;

/// Which nodes a sum takes, and in what order. Saved partial sums depend on both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Family {
    /// The paper's X - j, for j = 1, 2, 3, …
    Consecutive,
    /// u·X + w, for coprime u and w within a factor of 2, by their maximum, then by their minimum,
    /// then by u. The FFT's weights stay near 1, so a limb holds more digits.
    Rational,
}

/// Everything that fixes the moduli.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    /// The paper's a.
    pub(crate) radix: u64,
    /// The paper's S.
    pub(crate) block_digits: u64,
    /// The paper's T.
    pub(crate) node_count: u64,
    pub(crate) family: Family,
    /// Nodes whose modulus shares a factor with this are passed over. It is the product of the
    /// program's divisors, so that every division has one answer modulo every q_j.
    pub(crate) coprime_to: BigUint,
}

impl Layout {
    /// log2 X.
    pub(super) fn block_bits(&self) -> f64 {
        self.block_digits as f64 * word::log2(self.radix as f64)
    }

    pub(super) fn nodes(&self) -> Vec<Node> {
        let candidates: Box<dyn Iterator<Item = Node>> = match self.family {
            Family::Consecutive => Box::new((1..).map(|v| Node { u: 1, v })),
            Family::Rational => Box::new((1..).flat_map(rational_nodes)),
        };
        let x = BigUint::from(self.radix).modpow(&self.block_digits.into(), &self.coprime_to);
        let is_usable = |node: &Node| {
            self.coprime_to.is_one() || node.at(&x).magnitude().gcd(&self.coprime_to).is_one()
        };
        let mut nodes = Vec::with_capacity(self.node_count as usize);
        nodes.extend(candidates.filter(is_usable).take(self.node_count as usize));
        nodes
    }

    /// About how many candidates there are for each node.
    pub(super) fn rarity(&self) -> f64 {
        let divides =
            |prime: &u32| primal::is_prime((*prime).into()) && (&self.coprime_to % prime).is_zero();
        let bound = self.coprime_to.to_u32().unwrap_or(u32::MAX).min(100);
        // A prime p divides one in p of the paper's moduli, and one in p + 1 of the others.
        let spared = |prime: u32| f64::from(prime - u32::from(self.family == Family::Consecutive));
        (2..=bound).filter(divides).map(|prime| 1.0 + 1.0 / spared(prime)).product()
    }

    /// About the largest u or |v|, without listing the nodes.
    pub(super) fn height(&self) -> u32 {
        let candidates = self.node_count as f64 * self.rarity();
        match self.family {
            Family::Consecutive => candidates as u32,
            // The coprime pairs within a factor of 2 have the density 3/π².
            Family::Rational => (candidates / 0.304).sqrt() as u32 + 1,
        }
    }

    /// A lower bound on log2 W, and an upper bound on log2 C; `None` unless X > T², as the paper
    /// asks, and every modulus is positive.
    pub(super) fn error_terms(&self) -> Option<ErrorTerms> {
        let (nodes, block_bits) = (self.nodes(), self.block_bits());
        let x =
            u32::try_from(self.block_digits).ok().and_then(|digits| self.radix.checked_pow(digits));
        let x = x.unwrap_or(u64::MAX) as f64;
        let shrink = |node: &Node| f64::from(node.u) - f64::from(node.v.max(0)) / x;
        if x <= (self.node_count * self.node_count) as f64
            || nodes.iter().any(|node| shrink(node) <= 0.0)
        {
            return None;
        }
        let shrinkage: f64 = nodes.iter().map(|node| word::log2(shrink(node))).sum();
        let product_bits = self.node_count as f64 * block_bits + shrinkage;
        Some(ErrorTerms {
            // The margins cover the rounding of these logarithms.
            product_bits: product_bits * (1.0 - 1e-13) - 0.01,
            coefficient_bits: Node::coefficient_bits(&nodes) + 0.01,
        })
    }
}

/// log2 W and log2 C.
#[derive(Clone, Copy, Debug)]
pub(super) struct ErrorTerms {
    pub(super) product_bits: f64,
    pub(super) coefficient_bits: f64,
}

/// The rational nodes whose larger part is `height`.
fn rational_nodes(height: u32) -> impl Iterator<Item = Node> {
    let others = (height.div_ceil(2)..=height).filter(move |other| other.gcd(&height) == 1);
    let pairs = others.flat_map(move |other| {
        [(other, height), (height, other)].into_iter().take(height as usize)
    });
    pairs.map(|(u, w)| Node { u, v: -(w as i32) })
}
