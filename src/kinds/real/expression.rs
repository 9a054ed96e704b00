//! Real numbers as expressions over integers, and their evaluation in ball arithmetic.

use std::sync::Arc;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{One, ToPrimitive};

use super::node::{NodeId, RealNode};
use crate::big;
use crate::circuit::{Measured, Need, Nesting};
use crate::control::{CancelHandle, Cost, ProductKind};
use crate::error::{Error, Result};
use crate::primitive::cast;
use crate::ring::real::{
    Reals, e_cost, exp_cost, ln_cost, ln_integers_cost, pi_cost, power_cost, root_cost,
};
use crate::ring::{Ball, Balls, FixedBall};

/// The index of `item` in `list`. Only the last `SEARCHED` entries are searched, and if it is not among
/// them it is appended.
fn find_or_push<T: PartialEq>(list: &mut Vec<T>, item: T) -> u32 {
    const SEARCHED: usize = 256;
    for index in (list.len().saturating_sub(SEARCHED)..list.len()).rev() {
        if list[index] == item {
            return cast::saturate(index);
        }
    }
    list.push(item);
    cast::saturate(list.len() - 1)
}

/// One real number, as a list of nodes in which operands come before their uses. The last node is the
/// result.
#[derive(Debug, Default)]
pub(super) struct Expression {
    nodes: Vec<RealNode>,
    /// For each node, the last node that has it as an operand. Its ball is freed there.
    last_use: Vec<NodeId>,
    /// The integers that `RealNode::Integer` refers to.
    leaves: Vec<Arc<Measured>>,
}

/// The result of evaluating an expression: a ball, or the reason why more precision is needed.
pub(super) enum Evaluation {
    Ball(Ball),
    /// A divisor, or the argument of a root or a logarithm, cannot be told from 0.
    NearZero,
    /// The argument of an exponential has this many bits before the point, and too few of its bits after
    /// the point are known.
    LongArgument(u64),
}

impl Expression {
    /// Adds an integer that nodes can refer to, and returns its index.
    pub(super) fn push_leaf(&mut self, leaf: Arc<Measured>) -> u32 {
        find_or_push(&mut self.leaves, leaf)
    }

    /// Adds a node whose operands are in the expression already, and returns its id. If an equal node
    /// was added recently, that node's id is returned instead.
    pub(super) fn push(&mut self, node: RealNode) -> NodeId {
        let (operands, id) = (node.operands(), find_or_push(&mut self.nodes, node));
        if id as usize == self.last_use.len() {
            self.last_use.push(NodeId::MAX);
            for operand in operands.into_iter().flatten() {
                self.last_use[operand as usize] = id;
            }
        }
        id
    }

    /// Whether the expression has only roots and arithmetic. Such a number is either an integer, or
    /// differs from every integer by an amount that its own length roughly bounds from below.
    pub(super) fn is_algebraic(&self) -> bool {
        !self
            .nodes
            .iter()
            .any(|node| matches!(node, RealNode::Exp(_) | RealNode::Ln(_) | RealNode::Pi))
    }

    /// The memory of the expression, where `leaf_bytes` returns the memory of each integer.
    pub(super) fn bytes(&self, leaf_bytes: fn(&Measured) -> u64) -> u64 {
        (self.nodes.capacity() * (size_of::<RealNode>() + size_of::<NodeId>())) as u64
            + self.leaves.iter().map(|leaf| leaf_bytes(leaf)).sum::<u64>()
    }

    pub(super) fn nesting(&self) -> Nesting {
        self.leaves.iter().map(|leaf| leaf.nesting).fold(Nesting::default(), Nesting::beside)
    }

    pub(super) fn evaluate(&self, precision: u64, cancel: &CancelHandle) -> Result<Evaluation> {
        self.evaluate_watched(Reals { precision, cancel }, &mut |_| {})
    }

    /// Evaluates the expression, and calls `watch` with each intermediate value. `watch` does not get
    /// the result, nor its two factors if the result is a product.
    pub(super) fn evaluate_watched(
        &self,
        reals: Reals,
        watch: &mut dyn FnMut(&Ball),
    ) -> Result<Evaluation> {
        let ends_in_product = matches!(self.nodes.last(), Some(RealNode::Mul(..)));
        let mut balls: Vec<Ball> = Vec::with_capacity(self.nodes.len());
        for (id, node) in (0..).zip(&self.nodes) {
            match self.apply(node, &balls, reals)? {
                Evaluation::Ball(ball) => balls.push(ball),
                unclear => return Ok(unclear),
            }
            for operand in node.operands().into_iter().flatten() {
                if self.last_use[operand as usize] == id {
                    let ball = std::mem::take(&mut balls[operand as usize]);
                    if !ends_in_product || balls.len() < self.nodes.len() {
                        watch(&ball);
                    }
                }
            }
        }
        Ok(Evaluation::Ball(balls.pop().unwrap_or_default()))
    }

    /// Evaluates one node, given the `balls` of the nodes before it.
    #[inline(never)]
    fn apply(&self, node: &RealNode, balls: &[Ball], reals: Reals) -> Result<Evaluation> {
        let of = |id: &NodeId| &balls[*id as usize];
        Ok(Evaluation::Ball(match node {
            RealNode::Integer(index) => {
                let leaf = &self.leaves[*index as usize];
                let ball = leaf.ball(reals.precision + leaf.lost_bits())?;
                // The midpoint of an exact ball drops its trailing zero bits, which makes a power of
                // ten a third shorter.
                if ball.accuracy().is_none() { ball.midpoint() } else { ball }
            }
            RealNode::Add(a, sign, b) => reals.add(of(a), *sign, of(b)),
            RealNode::Mul(a, b) => reals.mul(of(a), of(b))?,
            RealNode::Div(a, b) => match clear_sign(of(b)) {
                Some(Sign::Plus) => reals.quotient(of(a), of(b))?,
                Some(Sign::Minus) => reals.quotient(&of(a).negated(), &of(b).negated())?,
                Some(Sign::NoSign) => return Err(Error::invalid("divisor", "it is 0")),
                None => return Ok(Evaluation::NearZero),
            },
            RealNode::Power(a, exponent) => reals.power(of(a), exponent)?,
            RealNode::Root(a, index) => match clear_sign(of(a)) {
                Some(Sign::Plus) => reals.root(of(a), *index)?,
                Some(Sign::NoSign) => Ball::default(),
                Some(Sign::Minus) => return Err(negative_root()),
                None => return Ok(Evaluation::NearZero),
            },
            RealNode::Exp(a) if self.is_one(*a) => reals.e()?,
            RealNode::Exp(a) => {
                let whole_bits = of(a).ceiling_log2().max(0.into()).to_u64().unwrap_or(u64::MAX);
                if of(a).accuracy().unwrap_or(reals.precision)
                    < whole_bits.saturating_add(CLEAR_BITS)
                    && whole_bits > 0
                {
                    return Ok(Evaluation::LongArgument(whole_bits));
                }
                reals.exp(of(a))?
            }
            RealNode::Ln(a) => match clear_sign(of(a)) {
                Some(Sign::Plus) => reals.ln(of(a))?,
                Some(_) => return Err(no_logarithm()),
                None => return Ok(Evaluation::NearZero),
            },
            RealNode::Pi => reals.pi()?,
        }))
    }

    /// The value of a node, if it is a positive integer that fits in 64 bits.
    fn word(&self, id: NodeId) -> Option<BigUint> {
        let RealNode::Integer(index) = self.nodes[id as usize] else { return None };
        let ball = self.leaves[index as usize].extent.ball()?;
        let is_word = ball.accuracy().is_none() && ball.bits() <= f64::from(u64::BITS);
        let FixedBall { mid, radius } = is_word.then(|| ball.in_units(&BigInt::ZERO))?;
        mid.to_biguint().filter(|value| value.bits() > 0 && radius.bits() == 0)
    }

    fn is_one(&self, id: NodeId) -> bool {
        self.word(id).is_some_and(|word| word.is_one())
    }

    /// The cost of [`evaluate`](Self::evaluate), including the memory of its result.
    pub(super) fn cost(&self, precision: f64) -> Cost {
        /// Up to this precision, a logarithm may come from Newton's method whatever its argument.
        const NEWTON_BITS: f64 = 4000.0;
        let bits = |id: NodeId| match self.nodes[id as usize] {
            RealNode::Integer(index) => {
                let leaf = &self.leaves[index as usize];
                leaf.bits().min(precision + leaf.lost_bits() as f64)
            }
            _ => precision,
        };
        let (mut total, mut live_bits) = (Cost::default(), 0.0);
        for (id, node) in (0..).zip(&self.nodes) {
            let work = match node {
                RealNode::Integer(index) => {
                    let leaf = &self.leaves[*index as usize];
                    leaf.cost(Need::Ball { precision: precision + leaf.lost_bits() as f64 })
                        .then(Cost::bits(3.0 * bits(id)))
                }
                RealNode::Add(..) => Cost::time(precision / 16.0) + Cost::bits(4.0 * precision),
                RealNode::Mul(a, b) => Balls::mul_cost(bits(*a), bits(*b), ProductKind::General),
                RealNode::Div(_, b) => {
                    big::div_cost(precision, bits(*b)) + Cost::bits(6.0 * precision)
                }
                RealNode::Power(_, exponent) => power_cost(precision, exponent.bits() as f64),
                RealNode::Root(_, index) => root_cost(precision, *index),
                RealNode::Exp(a) if self.is_one(*a) => e_cost(precision),
                RealNode::Exp(_) => exp_cost(precision),
                RealNode::Ln(a) => match self.word(*a).filter(|_| precision > NEWTON_BITS) {
                    Some(word) => ln_integers_cost(&[word], precision) + Cost::bits(precision),
                    None => ln_cost(precision),
                },
                RealNode::Pi => pi_cost(precision),
            };
            if work.bytes.is_infinite() {
                return Cost::INFINITE;
            }
            total = total.then(work + Cost::bits(live_bits));
            let [a, b] = node.operands();
            let freed_bits = |operand: Option<NodeId>| match operand {
                Some(operand) if self.last_use[operand as usize] == id => bits(operand),
                _ => 0.0,
            };
            live_bits += bits(id) - (freed_bits(a) + if a == b { 0.0 } else { freed_bits(b) });
        }
        total + Cost::memory((self.nodes.len() * size_of::<Ball>()) as f64)
    }
}

/// A ball with this many correct leading bits is far enough from 0 to be a divisor, or the argument of a
/// root or a logarithm. The argument of an exponential needs this many after the point.
const CLEAR_BITS: u64 = 16;

/// The sign of a ball. `None` unless the ball is exact or has at least `CLEAR_BITS` correct bits.
fn clear_sign(ball: &Ball) -> Option<Sign> {
    if ball.is_zero() {
        return Some(Sign::NoSign);
    }
    let is_clear = ball.accuracy().is_none_or(|bits| bits >= CLEAR_BITS);
    ball.lower_bound().filter(|_| is_clear).map(|bound| bound.sign)
}

pub(super) fn negative_root() -> Error {
    let message = "it is negative; a root or a fractional power needs 0 or more, as in -cbrt(8)";
    Error::invalid("argument of a root", message)
}

pub(super) fn no_logarithm() -> Error {
    Error::invalid("argument of a logarithm", "it is 0 or negative, and must be above 0")
}
