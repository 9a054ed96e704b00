//! The public entry points of Algorithm 2, for the paper's nodes x - 1, x - 2, …, x - T.

use num_bigint::BigInt;

use super::polynomial::Node;
use super::stream::Coefficients;
use crate::control::{CancelHandle, limits};
use crate::error::{Error, Result};
use crate::primitive::cast;

/// The coefficient of x^(`index` - 1) in the product of (x - h) over h from 1 to `node_count`,
/// leaving out h = `omitted`. The paper calls the three arguments T, k and j. For k > T it is 0.
///
/// # Errors
///
/// [`Error::InvalidArgument`] if k is 0 or j is not from 1 to T, [`Error::LimitExceeded`] if T is
/// above 2^18, and [`Error::CheckFailed`] if the result is wrong modulo a spare prime.
///
/// # Complexity
///
/// O(T² log³ T) word operations, and O(T) words of memory.
///
/// ```
/// use digitscope::crt_coef::coefficient;
///
/// assert_eq!(coefficient(21, 1, 21)?, 2_432_902_008_176_640_000u64.into()); // 20!
/// # Ok::<(), digitscope::Error>(())
/// ```
pub fn coefficient(node_count: u64, index: u64, omitted: u64) -> Result<BigInt> {
    Ok(coefficients(node_count, index, &[omitted])?.swap_remove(0))
}

/// [`coefficient`] for each j in `omitted`, in that order. One product polynomial for each prime
/// serves them all.
///
/// # Errors
///
/// As for [`coefficient`].
///
/// # Complexity
///
/// That of one coefficient, plus O(T² log T) word operations and O(T log T) bits for each j.
///
/// ```
/// use digitscope::crt_coef::coefficients;
///
/// assert_eq!(coefficients(3, 2, &[1, 2, 3])?, [(-5).into(), (-4).into(), (-3).into()]);
/// # Ok::<(), digitscope::Error>(())
/// ```
pub fn coefficients(node_count: u64, index: u64, omitted: &[u64]) -> Result<Vec<BigInt>> {
    check_node_count(node_count)?;
    if index == 0 {
        return Err(Error::invalid("coefficient index", "it is 0, and k counts from 1"));
    }
    if let Some(j) = omitted.iter().find(|j| !(1..=node_count).contains(j)) {
        let message = format!("j = {j} is not from 1 to T = {node_count}");
        return Err(Error::invalid("omitted node", message));
    }
    let node = |h: u64| Node { u: 1, v: cast::saturate::<i32>(h) };
    let mut nodes = Vec::with_capacity(cast::index(node_count));
    for h in 0..node_count {
        nodes.push(node(h + 1));
    }
    let mut omitted_nodes = Vec::with_capacity(omitted.len());
    for &j in omitted {
        omitted_nodes.push(node(j));
    }
    Coefficients::new(&nodes).batch(&nodes, &omitted_nodes, &[index], &CancelHandle::new())
}

/// Checks that the node count T is from 1 to `limits::NODES`.
pub(crate) fn check_node_count(node_count: u64) -> Result<()> {
    match node_count {
        0 => Err(Error::invalid("node count", "T is 0, and must be at least 1")),
        1..=limits::NODES => Ok(()),
        _ => Err(Error::limit("the node count T", node_count, limits::NODES, "use fewer nodes")),
    }
}
