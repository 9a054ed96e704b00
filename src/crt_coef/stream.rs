//! Steps 1 to 10 of Algorithm 2: the Chinese remainder theorem, one prime at a time.

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{One, ToPrimitive};

use super::field::{Element, Field};
use super::polynomial::{self, Node};
use crate::control::CancelHandle;
use crate::error::{Error, Result};
use crate::primitive::cast;

/// Computes coefficients of the product of a list of nodes, with one node left out. It holds the
/// primes that the list needs.
pub(crate) struct Coefficients {
    primes: Vec<u64>,
    /// The product of the primes, the paper's Δ. It is more than twice any coefficient.
    modulus: BigUint,
    /// A further prime, which checks the results.
    spare_prime: u64,
}

impl Coefficients {
    pub(crate) fn new(nodes: &[Node]) -> Self {
        let count = cast::index((Node::coefficient_bits(nodes) + 2.0) / Field::BITS) + 1;
        let (mut primes, mut modulus) = (Vec::new(), BigUint::one());
        for prime in Field::primes().take(count + 1) {
            primes.push(prime);
        }
        let spare_prime = primes.swap_remove(count);
        for &prime in &primes {
            modulus *= prime;
        }
        Self { primes, modulus, spare_prime }
    }

    /// Returns u times the coefficient of x^(k-1) in the product of all `nodes` but one, where u·x - v
    /// is the node left out. The results are listed for each node of `omitted`, and within that for
    /// each k of `indices`, which must ascend.
    pub(crate) fn batch(
        &self,
        nodes: &[Node],
        omitted: &[Node],
        indices: &[u64],
        cancel: &CancelHandle,
    ) -> Result<Vec<BigInt>> {
        // Each sum starts as a long multiple of the modulus whose top word is 1. So it never gains
        // a word, which would double its allocation.
        let start = &self.modulus << (129 - self.modulus.bits() % 64);
        let mut sums = vec![start; omitted.len() * indices.len()];
        for &prime in &self.primes {
            cancel.poll()?;
            let field = Field::new(prime);
            self.add_shares(&mut sums, field, &residues(field, nodes, omitted, indices));
        }
        let spare = Field::new(self.spare_prime);
        let mut values = Vec::with_capacity(sums.len());
        for (place, &expected) in residues(spare, nodes, omitted, indices).iter().enumerate() {
            let value = self.nearest_to_zero(std::mem::take(&mut sums[place]));
            let size = reduced(spare, value.magnitude());
            let is_negative = value.sign() == Sign::Minus;
            let found = if is_negative { spare.sub(Element::default(), size) } else { size };
            if found != expected {
                return Err(Error::check("a coefficient is wrong modulo the spare prime"));
            }
            // A copy has no spare capacity.
            values.push(value.clone());
        }
        Ok(values)
    }

    /// Adds to each sum a number that has its residue in `field`, and is 0 modulo the other primes.
    fn add_shares(&self, sums: &mut [BigUint], field: Field, residues: &[Element]) {
        let cofactor = &self.modulus / field.prime;
        let cofactor_inverse = field.reciprocal(reduced(field, &cofactor));
        for (sum, &residue) in sums.iter_mut().zip(residues) {
            *sum += &cofactor * field.least_residue(field.mul(residue, cofactor_inverse));
        }
    }

    /// The residue of `sum` that has the least magnitude.
    fn nearest_to_zero(&self, sum: BigUint) -> BigInt {
        let least = sum % &self.modulus;
        let gap = &self.modulus - &least;
        if gap < least { BigInt::from_biguint(Sign::Minus, gap) } else { least.into() }
    }
}

fn reduced(field: Field, number: &BigUint) -> Element {
    field.element((number % field.prime).to_i64().unwrap_or_default())
}

/// The results of `Coefficients::batch` modulo one prime. Dividing the whole product by x - v/u is
/// Horner's rule at v/u, whose partial results are the coefficients of the quotient, from the top down.
fn residues(field: Field, nodes: &[Node], omitted: &[Node], indices: &[u64]) -> Vec<Element> {
    let product = polynomial::product(field, nodes);
    let roots = roots(field, omitted);
    let mut partial = vec![Element::default(); omitted.len()];
    let mut results = vec![Element::default(); omitted.len() * indices.len()];
    let mut next = product.len();
    for (place, &index) in indices.iter().enumerate().rev() {
        let stop = cast::index(index.min(next as u64));
        for &coefficient in product[stop..next].iter().rev() {
            for (partial, &root) in partial.iter_mut().zip(&roots) {
                *partial = field.add(field.mul(*partial, root), coefficient);
            }
        }
        next = stop;
        for (results, &partial) in results.chunks_exact_mut(indices.len()).zip(&partial) {
            results[place] = partial;
        }
    }
    results
}

/// The root v/u of each node, with one inversion for all.
fn roots(field: Field, nodes: &[Node]) -> Vec<Element> {
    let mut earlier_u_product = field.element(1);
    let mut roots = Vec::with_capacity(nodes.len());
    for node in nodes {
        roots.push(field.mul(earlier_u_product, field.element(node.v.into())));
        earlier_u_product = field.mul(earlier_u_product, field.element(node.u.into()));
    }
    let mut reciprocal = field.reciprocal(earlier_u_product);
    for (root, node) in roots.iter_mut().zip(nodes).rev() {
        *root = field.mul(*root, reciprocal);
        reciprocal = field.mul(reciprocal, field.element(node.u.into()));
    }
    roots
}
