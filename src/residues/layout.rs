//! The moduli of a sum: with X = a^S, node j has the modulus q_j = u_j·X - v_j.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use crate::crt_coef::Node;
use crate::primitive::{cast, word};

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
    pub(crate) fn block_bits(&self) -> f64 {
        self.block_digits as f64 * word::log2(self.radix as f64)
    }

    pub(crate) fn nodes(&self) -> Vec<Node> {
        let candidates: Box<dyn Iterator<Item = Node>> = match self.family {
            Family::Consecutive => Box::new((1..).map(|v| Node { u: 1, v })),
            Family::Rational => Box::new((1..).flat_map(rational_nodes)),
        };
        let x = BigUint::from(self.radix).modpow(&self.block_digits.into(), &self.coprime_to);
        let is_usable = |node: &Node| {
            self.coprime_to.is_one() || node.at(&x).magnitude().gcd(&self.coprime_to).is_one()
        };
        let mut nodes = Vec::with_capacity(cast::index(self.node_count));
        nodes.extend(candidates.filter(is_usable).take(cast::index(self.node_count)));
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
    pub(crate) fn height(&self) -> u32 {
        let candidates = self.node_count as f64 * self.rarity();
        match self.family {
            Family::Consecutive => cast::saturate::<u32>(candidates),
            // The coprime pairs within a factor of 2 have the density 3/π².
            Family::Rational => cast::saturate::<u32>((candidates / 0.304).sqrt()) + 1,
        }
    }
}

/// The rational nodes whose larger part is `height`.
fn rational_nodes(height: u32) -> impl Iterator<Item = Node> {
    let others = (height.div_ceil(2)..=height).filter(move |other| other.gcd(&height) == 1);
    let pairs = others.flat_map(move |other| {
        [(other, height), (height, other)].into_iter().take(height as usize)
    });
    pairs.map(|(u, w)| Node { u, v: -cast::saturate::<i32>(w) })
}
