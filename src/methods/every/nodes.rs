//! Nodes whose moduli are pairwise coprime, so that n can be rebuilt from its residues alone.

use num_integer::Integer;

use crate::crt_coef::Node;
use crate::primitive::{cast, word};
use crate::residues::{Layout, ReducedX};

/// A small prime that at most one of the chosen moduli may be a multiple of.
struct SievePrime {
    x: ReducedX,
    /// Whether it divides a chosen modulus already.
    is_taken: bool,
}

/// The first `count` nodes of the layout's family whose moduli are coprime to those of all the nodes
/// chosen before.
///
/// A prime that divides two moduli divides the cross product of their nodes, which is small. So it
/// is enough to know X modulo the small primes.
pub(super) fn coprime_nodes(layout: &Layout, count: usize) -> Vec<Node> {
    let (candidates, mut nodes) = (layout.nodes(), Vec::with_capacity(count));
    let height = candidates.last().map_or(0, |node| node.u.max(node.v.unsigned_abs()));
    let mut primes = Vec::new();
    for prime in word::primes_below(u64::from(height).pow(2) + 1) {
        primes.push(SievePrime { x: layout.x_modulo(prime), is_taken: false });
    }
    for node in candidates {
        if !primes.iter().any(|prime| prime.is_taken && prime.x.remainder(node) == 0) {
            for prime in &mut primes {
                prime.is_taken |= prime.x.remainder(node) == 0;
            }
            nodes.push(node);
        }
        if nodes.len() == count {
            return nodes;
        }
    }
    drop((primes, nodes));
    coprime_nodes(&Layout { node_count: layout.node_count * 5 / 4 + 1, ..layout.clone() }, count)
}

/// How many candidates must be tried for each of `count` coprime nodes, estimated a little high. Each
/// prime up to about `count` rules out its share of the candidates.
pub(super) fn candidates_per_coprime_node(count: u64) -> f64 {
    1.0 + 0.85 * word::log2(count as f64)
}

/// The fraction u^T/F that a node's residue is multiplied by, as a sign and lists of factors. The
/// letters are those of the parent module.
pub(super) struct NodeWeight {
    pub(super) numerator: Vec<u32>,
    pub(super) denominator: Vec<u32>,
    pub(super) is_negative: bool,
}

/// The weight of `node` among T `nodes`. F is the product of its cross products with the others.
pub(super) fn weight(nodes: &[Node], node: Node) -> NodeWeight {
    let (mut numerator, mut denominator, mut is_negative) = (vec![node.u], Vec::new(), false);
    for other in nodes.iter().filter(|&&other| other != node) {
        let cross = node.cross(*other);
        let size: u32 = cast::saturate(cross.unsigned_abs());
        let common = size.gcd(&node.u);
        numerator.push(node.u / common);
        denominator.push(size / common);
        is_negative ^= cross < 0;
    }
    NodeWeight { numerator, denominator, is_negative }
}
