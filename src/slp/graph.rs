//! How an `Slp` is stored: as a graph of shared nodes, so that an operator copies nothing.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use num_bigint::BigInt;

use super::program::{FIRST_FREE, Line, Program};
use crate::circuit::StepId;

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
    operands: Vec<Arc<Node>>,
}

pub(super) enum Operation {
    Program(Program),
    /// A line whose operands are places in the node's own list.
    Line(Line),
}

impl Node {
    pub(super) fn new(operation: Operation, operands: Vec<Arc<Self>>) -> Arc<Self> {
        Arc::new(Self { serial: Serial::next(), operation, operands })
    }

    /// The value of a node that is a constant.
    pub(super) fn constant(&self) -> Option<&BigInt> {
        if let Operation::Line(Line::Constant(value)) = &self.operation {
            Some(value)
        } else {
            None
        }
    }

    /// The graph as a list of lines, however long.
    pub(super) fn program(&self) -> Cow<'_, Program> {
        if let Operation::Program(program) = &self.operation {
            return Cow::Borrowed(program);
        }
        let nodes = self.nodes();
        let mut program = Program::default();
        let mut ids: Vec<StepId> = Vec::with_capacity(nodes.len());
        for node in &nodes {
            let id = |place: StepId| {
                let serial = node.operands[place as usize].serial;
                ids[nodes.partition_point(|earlier| earlier.serial < serial)]
            };
            ids.push(match &node.operation {
                Operation::Program(other) => program.append(other, FIRST_FREE, other.last()),
                Operation::Line(Line::Constant(value)) => program.shared_constant(*value.clone()),
                Operation::Line(line) => program.push(line.clone().renumbered(id)),
            });
        }
        program.end_at(ids[ids.len() - 1]);
        Cow::Owned(program)
    }

    /// This node and each one below it, once, oldest first.
    fn nodes(&self) -> Vec<&Self> {
        let mut nodes = Vec::new();
        let mut waiting = BTreeMap::from([(self.serial, self)]);
        while let Some((_, node)) = waiting.pop_last() {
            waiting.extend(node.operands.iter().map(|operand| (operand.serial, &**operand)));
            nodes.push(node);
        }
        nodes.reverse();
        nodes
    }
}

/// Frees the graph in a loop, since recursion would overflow the stack on a long chain.
impl Drop for Node {
    fn drop(&mut self) {
        while let Some(operand) = self.operands.pop() {
            if let Some(mut node) = Arc::into_inner(operand) {
                self.operands.append(&mut node.operands);
            }
        }
    }
}
