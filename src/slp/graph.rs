//! How an `Slp` is stored: as a graph of shared nodes, so that an operator copies nothing.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::mem;
use std::num::NonZeroU64;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use num_bigint::BigInt;

use super::Slp;
use super::program::{Program, given_step};
use crate::circuit::{Step, StepId};
use crate::control::Cost;
use crate::ring::Addend;

/// A number given out once only. A later one is larger.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Serial(u64);

impl Serial {
    pub(super) fn next() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

pub(super) struct Node {
    /// Nodes are run in the order they were made. The program then keeps no more values alive
    /// than the code that built it, which no fixed order of visiting the graph can promise.
    serial: Serial,
    operation: Operation,
}

pub(super) enum Operation {
    Constant(BigInt),
    Program(Box<Program>),
    Add(Slp, Addend, Slp),
    Mul(Slp, Slp),
    Div(Slp, NonZeroU64),
}

impl Operation {
    fn operands(&self) -> impl Iterator<Item = &Slp> {
        match self {
            Self::Constant(_) | Self::Program(_) => [None, None],
            Self::Add(a, _, b) | Self::Mul(a, b) => [Some(a), Some(b)],
            Self::Div(a, _) => [Some(a), None],
        }
        .into_iter()
        .flatten()
    }
}

impl Slp {
    pub(super) fn new(operation: Operation) -> Self {
        Self(Arc::new(Node { serial: Serial::next(), operation }))
    }

    /// The value of step `result` of a program whose divisions are exact.
    pub(super) fn from_program(program: Program, result: StepId) -> Self {
        Self::new(Operation::Program(Box::new(program.ending_at(result))))
    }

    /// The graph as a list of steps, however long.
    pub(super) fn program(&self) -> Cow<'_, Program> {
        if let Operation::Program(program) = &self.0.operation {
            return Cow::Borrowed(program);
        }
        let nodes = self.nodes();
        let mut program = Program::default();
        let mut ids: Vec<StepId> = Vec::with_capacity(nodes.len());
        for (_, operation) in &nodes {
            let id = |of: &Self| ids[nodes.partition_point(|(serial, _)| *serial < of.0.serial)];
            ids.push(match operation {
                Operation::Constant(value) => {
                    given_step(value).unwrap_or_else(|| program.constant_unlimited(value.clone()))
                }
                Operation::Program(other) => program.append_unlimited(other),
                Operation::Add(a, sign, b) => {
                    program.push_unlimited(Step::Add(id(a), *sign, id(b)))
                }
                Operation::Mul(a, b) => program.push_unlimited(Step::Mul(id(a), id(b))),
                Operation::Div(a, divisor) => program.push_unlimited(Step::Div(id(a), *divisor)),
            });
        }
        Cow::Owned(program.ending_at(ids[ids.len() - 1]))
    }

    /// The cost of [`program`](Self::program), and of the work that is `then` done beside its result.
    pub(super) fn listing_cost(&self, program: &Program, then: Cost) -> Cost {
        let nodes = self.nodes().len();
        let walk = nodes.next_power_of_two() * size_of::<(Serial, &Operation)>()
            + nodes * size_of::<StepId>();
        // A list is copied when it grows, and for a moment holds half as much again.
        let listed = program.bytes() as f64;
        Cost::memory(listed)
            + Cost { nanos: 200.0 * nodes as f64, bytes: walk as f64 + listed / 2.0 }.then(then)
    }

    /// This node and each one below it, once, oldest first.
    fn nodes(&self) -> Vec<(Serial, &Operation)> {
        let mut nodes = Vec::new();
        let mut waiting = BTreeMap::from([(self.0.serial, &self.0.operation)]);
        while let Some((serial, operation)) = waiting.pop_last() {
            waiting.extend(operation.operands().map(|Self(node)| (node.serial, &node.operation)));
            nodes.push((serial, operation));
        }
        nodes.reverse();
        nodes
    }
}

impl Node {
    fn release_operands(&mut self, released: &mut Vec<Slp>) {
        match mem::replace(&mut self.operation, Operation::Constant(BigInt::ZERO)) {
            Operation::Constant(_) | Operation::Program(_) => {}
            Operation::Add(a, _, b) | Operation::Mul(a, b) => released.extend([a, b]),
            Operation::Div(a, _) => released.push(a),
        }
    }
}

/// Frees the graph in a loop, since recursion would overflow the stack on a long chain.
impl Drop for Node {
    fn drop(&mut self) {
        let mut released = Vec::new();
        self.release_operands(&mut released);
        while let Some(Slp(node)) = released.pop() {
            if let Some(mut node) = Arc::into_inner(node) {
                node.release_operands(&mut released);
            }
        }
    }
}
