//! Step 4 of Algorithm 2: the product of the linear factors modulo a prime, by a product tree.

use num_bigint::{BigInt, BigUint};

use super::field::{Element, Field};
use crate::control::tuning::PRODUCT_TREE_LEAF;
use crate::primitive::{cast, word};

/// The linear factor u·x - v. The paper's are x - j.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Node {
    pub(crate) u: u32,
    pub(crate) v: i32,
}

impl Node {
    /// The factor's value at `x`.
    pub(crate) fn at(self, x: &BigUint) -> BigInt {
        BigInt::from(x * self.u) - self.v
    }

    /// The cross product of two nodes: the other's value at this one's root, times this one's u. A
    /// term's denominator is the product of these over the other nodes.
    pub(crate) fn cross(self, other: Self) -> i64 {
        i64::from(other.u) * i64::from(self.v) - i64::from(self.u) * i64::from(other.v)
    }

    /// log2 of the product of u + |v| over `nodes`. That product bounds each coefficient of the nodes'
    /// product polynomial, and also the sum of the coefficients.
    #[inline(never)]
    pub(crate) fn coefficient_bits(nodes: &[Self]) -> f64 {
        nodes.iter().map(|node| word::log2(f64::from(node.u + node.v.unsigned_abs()))).sum()
    }
}

/// The coefficients of the product, constant term first.
pub(super) fn product(field: Field, nodes: &[Node]) -> Vec<Element> {
    if nodes.len() <= PRODUCT_TREE_LEAF {
        return product_one_by_one(field, nodes);
    }
    let length = (nodes.len() + 1).next_power_of_two();
    let root = field.root_of_unity(length);
    let (mut roots, mut power) = (Vec::with_capacity(length / 2), field.element(1));
    for _ in 0..length / 2 {
        roots.push(power);
        power = field.mul(power, root);
    }
    Transform { field, roots }.product_tree(nodes)
}

fn product_one_by_one(field: Field, nodes: &[Node]) -> Vec<Element> {
    let mut product = Vec::with_capacity(nodes.len() + 1);
    product.push(field.element(1));
    for node in nodes {
        let (u, v) = (field.element(node.u.into()), field.element(node.v.into()));
        product.push(Element::default());
        let mut lower = Element::default();
        for coefficient in &mut product {
            let next = field.sub(field.mul(lower, u), field.mul(*coefficient, v));
            lower = std::mem::replace(coefficient, next);
        }
    }
    product
}

/// A number-theoretic transform, for lengths up to twice the number of roots.
struct Transform {
    field: Field,
    roots: Vec<Element>,
}

impl Transform {
    fn product_tree(&self, nodes: &[Node]) -> Vec<Element> {
        let field = self.field;
        if nodes.len() <= PRODUCT_TREE_LEAF {
            return product_one_by_one(field, nodes);
        }
        let (left, right) = nodes.split_at(nodes.len() / 2);
        let length = (nodes.len() + 1).next_power_of_two();
        let values_of = |half| {
            let mut values = self.product_tree(half);
            values.resize(length, Element::default());
            self.to_values(&mut values);
            values
        };
        let (mut product, other) = (values_of(left), values_of(right));
        // 1/length, because the length divides prime - 1.
        let scale = field.element(-cast::saturate::<i64>(field.prime / length as u64));
        for (value, &other) in product.iter_mut().zip(&other) {
            *value = field.mul(field.mul(*value, other), scale);
        }
        self.to_coefficients(&mut product);
        product.truncate(nodes.len() + 1);
        product
    }

    /// The values at the roots of unity, in bit-reversed order.
    fn to_values(&self, data: &mut [Element]) {
        let field = self.field;
        for level in (0..data.len().ilog2()).rev() {
            self.butterflies(data, 1 << level, |a, b, root| {
                (field.add(a, b), field.mul(field.sub(a, b), root))
            });
        }
    }

    /// Undoes `to_values`, times the length.
    fn to_coefficients(&self, data: &mut [Element]) {
        let field = self.field;
        for level in 0..data.len().ilog2() {
            self.butterflies(data, 1 << level, |a, b, root| {
                let b = field.mul(b, root);
                (field.add(a, b), field.sub(a, b))
            });
        }
        data[1..].reverse();
    }

    /// One level of a transform: applies `butterfly` to each pair that is `half` apart, with its root
    /// of unity.
    fn butterflies(
        &self,
        data: &mut [Element],
        half: usize,
        butterfly: impl Fn(Element, Element, Element) -> (Element, Element),
    ) {
        let stride = self.roots.len() / half;
        for block in data.chunks_exact_mut(2 * half) {
            let (low, high) = block.split_at_mut(half);
            for (index, (a, b)) in low.iter_mut().zip(high).enumerate() {
                (*a, *b) = butterfly(*a, *b, self.roots[index * stride]);
            }
        }
    }
}
