//! A real number during the lowering, and its sums, products and quotients.

use num_bigint::Sign;

use super::draft::RealDraft;
use super::node::{NodeId, RealNode};
use super::ratio::{FOLDED_BITS, Ratio, ShortRatio, constant};
use super::surd::Surd;
use crate::circuit::{ONE, StepId, ZERO};
use crate::error::Result;
use crate::program::Lowering;
use crate::ring::Addend;

/// A real number, in the most specific type that is known to represent it.
#[derive(Clone)]
pub(super) enum Real {
    Rational(Ratio),
    Quadratic(Box<Quadratic>),
    /// A number with no exact form, known only as a node that can be evaluated to a ball.
    Other(NodeId),
    /// A fraction to a fractional power. The base and exponent are kept, because a further power of it
    /// may be exact.
    Radical(Box<Radical>),
}

impl Real {
    pub(super) const fn integer(step: StepId) -> Self {
        Self::Rational(Ratio::integer(step))
    }
}

/// `offset` + `surd`.
///
/// The two terms of a surd a + c·√d can nearly cancel, and a ball computed from them then loses its
/// precision. So `node` and `conjugate` keep the surd and its conjugate a - c·√d as the expressions that
/// they were written as. A fraction that is added goes into `offset`, since adding it to a would hide
/// the fact that the conjugate is tiny.
#[derive(Clone)]
pub(super) struct Quadratic {
    pub(super) offset: Ratio,
    pub(super) surd: Surd,
    pub(super) node: NodeId,
    pub(super) conjugate: NodeId,
}

/// A fractional power of a fraction, and the node that evaluates it.
#[derive(Clone)]
pub(super) struct Radical {
    pub(super) power: FractionPower,
    pub(super) node: NodeId,
}

/// `base`^`exponent`, where both are fractions.
#[derive(Clone)]
pub(super) struct FractionPower {
    /// It is positive.
    pub(super) base: Ratio,
    pub(super) exponent: ShortRatio,
}

/// The real numbers of a program. The table is kept in `Lowering::state` from one program line to the
/// next.
#[derive(Default)]
pub(super) struct RealTable {
    pub(super) draft: RealDraft,
    /// The lines that need not be integers, in the order of their steps.
    lines: Vec<RealLine>,
}

/// The value of a line, and the dummy step that stands for it in the circuit's draft.
struct RealLine {
    step: StepId,
    value: Real,
}

/// The context of an operation on real numbers: the lowering, which takes integer steps, and the table,
/// which takes nodes.
pub(super) struct RealLowering<'a> {
    pub(super) lowering: &'a mut Lowering,
    pub(super) table: &'a mut RealTable,
}

impl RealLowering<'_> {
    /// Runs `work` with the lowering's table.
    pub(super) fn run<T>(
        lowering: &mut Lowering,
        work: impl FnOnce(&mut RealLowering) -> Result<T>,
    ) -> Result<T> {
        let mut table = lowering.take_state::<RealTable>();
        let result = work(&mut RealLowering { lowering, table: &mut table });
        lowering.state = Some(table);
        result
    }

    /// The real number that `step` stands for. A step that is not in the table is an ordinary integer.
    pub(super) fn value_of(&mut self, step: StepId) -> Real {
        match self.table.lines.binary_search_by_key(&step, |line| line.step) {
            Ok(index) => self.table.lines[index].value.clone(),
            Err(_) => {
                let draft = &mut self.lowering.draft;
                let small = draft.integer_at(step).filter(|value| value.bits() <= 1).cloned();
                Real::integer(small.map_or(step, |value| constant(draft, value)))
            }
        }
    }

    /// Stores `value` in the table, and returns a new dummy step by which later lines refer to it.
    pub(super) fn remember(&mut self, value: Real) -> StepId {
        /// The memory of one table entry and of the nodes that one operation adds, allowing for lists
        /// that double as they grow.
        const ENTRY_BYTES: u64 = 600;
        self.lowering.keep(ENTRY_BYTES);
        // A surd whose √d has the coefficient 0 is stored as a fraction, which combines with a surd of
        // any field.
        let value = match value {
            Real::Quadratic(x) if x.surd.coefficient == ZERO => self.without_root(&x),
            other => other,
        };
        let step = self.lowering.draft.constant(0);
        self.table.lines.push(RealLine { step, value });
        step
    }

    #[inline(never)]
    pub(super) fn push(&mut self, node: RealNode) -> NodeId {
        self.table.draft.push(node)
    }

    /// The node that evaluates `value`, which is added to the draft if necessary.
    #[inline(never)]
    pub(super) fn node_of(&mut self, value: &Real) -> NodeId {
        match value {
            Real::Rational(ratio) => self.ratio_node(*ratio),
            Real::Quadratic(quadratic) => self.with_offset(quadratic.offset, quadratic.node),
            Real::Other(node) => *node,
            Real::Radical(radical) => radical.node,
        }
    }

    pub(super) fn ratio_node(&mut self, ratio: Ratio) -> NodeId {
        let numerator = self.push(RealNode::Integer(ratio.numerator));
        if ratio.denominator == ONE {
            return numerator;
        }
        let denominator = self.push(RealNode::Integer(ratio.denominator));
        self.push(RealNode::Div(numerator, denominator))
    }

    /// The fraction from which [`ratio_node`](Self::ratio_node) made this node, if it did.
    pub(super) fn node_as_ratio(&self, node: NodeId) -> Option<Ratio> {
        let integer = |node: NodeId| match self.table.draft.nodes[node as usize] {
            RealNode::Integer(step) => Some(step),
            _ => None,
        };
        match self.table.draft.nodes[node as usize] {
            RealNode::Div(a, b) => Some(Ratio { numerator: integer(a)?, denominator: integer(b)? }),
            _ => integer(node).map(Ratio::integer),
        }
    }

    pub(super) fn negated_node(&mut self, node: NodeId) -> NodeId {
        let zero = self.push(RealNode::Integer(ZERO));
        self.push(RealNode::Add(zero, Addend::Minus, node))
    }

    /// The node for `offset` + `node`.
    #[inline(never)]
    fn with_offset(&mut self, offset: Ratio, node: NodeId) -> NodeId {
        if offset.numerator == ZERO {
            return node;
        }
        let offset = self.ratio_node(offset);
        self.push(RealNode::Add(offset, Addend::Plus, node))
    }

    /// The same number with its offset inside the surd.
    #[inline(never)]
    pub(super) fn with_offset_in_surd(&mut self, x: &Quadratic) -> Quadratic {
        Quadratic {
            offset: Ratio::integer(ZERO),
            surd: x.surd.plus_ratio(&mut self.lowering.draft, x.offset),
            node: self.with_offset(x.offset, x.node),
            conjugate: self.with_offset(x.offset, x.conjugate),
        }
    }

    /// Turns a surd whose √d has the coefficient 0 into a fraction. Any other value is returned as it
    /// is.
    pub(super) fn narrowed(&mut self, value: Real) -> Result<Real> {
        match &value {
            Real::Quadratic(x) if self.lowering.is_zero(x.surd.coefficient)? => {
                Ok(self.without_root(x))
            }
            _ => Ok(value),
        }
    }

    /// The number as a fractional power of a fraction, if it is seen to be one.
    pub(super) fn as_fraction_power(&mut self, x: &Real) -> Result<Option<FractionPower>> {
        Ok(match x {
            Real::Radical(radical) => Some(radical.power.clone()),
            Real::Quadratic(x)
                if x.offset.numerator == ZERO
                    && x.surd.rational == ZERO
                    && self.lowering.sign(x.surd.coefficient)? == Sign::Plus =>
            {
                let base = x.surd.times(&mut self.lowering.draft, &x.surd).rational_part();
                Some(FractionPower { base, exponent: ShortRatio::new(1.into(), 2.into()) })
            }
            _ => None,
        })
    }

    /// The rational part of `x`, including its offset.
    fn without_root(&mut self, x: &Quadratic) -> Real {
        let draft = &mut self.lowering.draft;
        Real::Rational(x.surd.rational_part().plus(draft, Addend::Plus, x.offset))
    }

    pub(super) fn add(&mut self, a: &Real, sign: Addend, b: &Real) -> Real {
        let draft = &mut self.lowering.draft;
        match (a, b) {
            (Real::Rational(a), Real::Rational(b)) => {
                return Real::Rational(a.plus(draft, sign, *b));
            }
            (Real::Quadratic(a), Real::Rational(b)) => {
                return quadratic(Quadratic {
                    offset: a.offset.plus(draft, sign, *b),
                    ..*a.clone()
                });
            }
            (Real::Rational(_), Real::Quadratic(_)) => {
                let b = if sign == Addend::Minus { self.negated(b) } else { b.clone() };
                return self.add(&b, Addend::Plus, a);
            }
            (Real::Quadratic(a), Real::Quadratic(b)) => {
                if let Some(other) = b.surd.in_field_of(draft, &a.surd) {
                    return quadratic(Quadratic {
                        offset: a.offset.plus(draft, sign, b.offset),
                        surd: a.surd.plus(draft, sign, &other),
                        node: self.push(RealNode::Add(a.node, sign, b.node)),
                        conjugate: self.push(RealNode::Add(a.conjugate, sign, b.conjugate)),
                    });
                }
            }
            _ => {}
        }
        let node = RealNode::Add(self.node_of(a), sign, self.node_of(b));
        Real::Other(self.push(node))
    }

    pub(super) fn negated(&mut self, a: &Real) -> Real {
        let minus_one = constant(&mut self.lowering.draft, -1);
        self.mul(a, &Real::integer(minus_one))
    }

    pub(super) fn mul(&mut self, a: &Real, b: &Real) -> Real {
        match (a, b) {
            (Real::Rational(a), Real::Rational(b)) => {
                return Real::Rational(a.times(&mut self.lowering.draft, *b));
            }
            (Real::Rational(_), _) => return self.mul(b, a),
            (_, Real::Rational(Ratio { numerator: ONE, denominator: ONE })) => return a.clone(),
            (Real::Quadratic(a), Real::Rational(b)) => {
                let factor = self.ratio_node(*b);
                return quadratic(Quadratic {
                    offset: a.offset.times(&mut self.lowering.draft, *b),
                    surd: a.surd.times_ratio(&mut self.lowering.draft, *b),
                    node: self.push(RealNode::Mul(a.node, factor)),
                    conjugate: self.push(RealNode::Mul(a.conjugate, factor)),
                });
            }
            (Real::Quadratic(a), Real::Quadratic(b)) => {
                if let Some(product) = self.quadratic_product(a, b) {
                    return quadratic(product);
                }
            }
            _ => {}
        }
        let node = RealNode::Mul(self.node_of(a), self.node_of(b));
        Real::Other(self.push(node))
    }

    /// The product as a single surd. `None` unless both lie in one quadratic field, or both have the
    /// form c·√d with short radicands.
    fn quadratic_product(&mut self, a: &Quadratic, b: &Quadratic) -> Option<Quadratic> {
        let (a, b) = (self.with_offset_in_surd(a), self.with_offset_in_surd(b));
        let node = self.push(RealNode::Mul(a.node, b.node));
        let draft = &mut self.lowering.draft;
        if let Some(other) = b.surd.in_field_of(draft, &a.surd) {
            let surd = a.surd.times(draft, &other);
            let conjugate = self.push(RealNode::Mul(a.conjugate, b.conjugate));
            return Some(Quadratic { surd, node, conjugate, ..a });
        }
        // The product of c·√d and c′·√e, from different fields, is c·c′·√(d·e).
        let is_short = a.surd.radicand.bits() + b.surd.radicand.bits() <= FOLDED_BITS;
        (is_short && a.surd.rational == ZERO && b.surd.rational == ZERO).then_some(())?;
        let factor =
            |surd: &Surd| Ratio { numerator: surd.coefficient, denominator: surd.denominator };
        let factor = factor(&a.surd).times(draft, factor(&b.surd));
        let surd = Surd::root(factor, a.surd.radicand * b.surd.radicand);
        let conjugate = self.push(RealNode::Mul(a.conjugate, b.node));
        Some(Quadratic { offset: a.offset, surd, node, conjugate })
    }

    pub(super) fn div(&mut self, a: &Real, b: &Real) -> Result<Real> {
        let b = self.narrowed(b.clone())?;
        let is_exact = matches!(a, Real::Rational(_) | Real::Quadratic(_));
        if let Some(inverse) = self.exact_inverse(&b)?.filter(|_| is_exact) {
            return Ok(self.mul(a, &inverse));
        }
        let node = RealNode::Div(self.node_of(a), self.node_of(&b));
        Ok(Real::Other(self.push(node)))
    }

    /// 1/`b` in exact form, if `b` is a fraction, or a surd whose norm is proved nonzero by its size
    /// bounds. Otherwise `None`.
    fn exact_inverse(&mut self, b: &Real) -> Result<Option<Real>> {
        let b = match b {
            Real::Rational(ratio) => {
                return Ok(Some(Real::Rational(ratio.inverse(self.lowering)?)));
            }
            Real::Quadratic(b) => self.with_offset_in_surd(b),
            Real::Other(_) | Real::Radical(_) => return Ok(None),
        };
        let norm = b.surd.norm(&mut self.lowering.draft);
        if !matches!(
            self.lowering.measured(norm.numerator)?.extent.sign(),
            Some(Sign::Plus | Sign::Minus)
        ) {
            return Ok(None);
        }
        let (factor, one) = (norm.inverse(self.lowering)?, self.push(RealNode::Integer(ONE)));
        let draft = &mut self.lowering.draft;
        Ok(Some(quadratic(Quadratic {
            offset: b.offset,
            surd: b.surd.conjugate(draft).times_ratio(draft, factor),
            node: self.push(RealNode::Div(one, b.node)),
            conjugate: self.push(RealNode::Div(one, b.conjugate)),
        })))
    }
}

pub(super) fn quadratic(value: Quadratic) -> Real {
    Real::Quadratic(Box::new(value))
}
