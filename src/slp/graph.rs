//! How an `Slp` is stored: as a graph in which each vertex is one operation and points to its
//! operands. Vertices are shared, so `a + b` makes one new vertex and copies neither operand.

use std::borrow::Cow;
use std::cmp;
use std::collections::BinaryHeap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use num_bigint::BigInt;

use crate::circuit::StepId;
use crate::program::{FIRST_FREE, Line, Program};

/// A serial number, unique in the process. One that is made later is larger.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Serial(u64);

impl Serial {
    pub(super) fn next() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self(NEXT.fetch_add(1, Ordering::Relaxed))
    }
}

/// One value in the graph: how it is computed, and the vertices that it is computed from.
pub(super) struct Vertex {
    /// When this vertex was made. `program` lists the vertices in that order, so running the program
    /// keeps no more values alive at once than the caller's code did. A depth-first order could keep
    /// many more.
    serial: Serial,
    definition: Definition,
    operands: Vec<Arc<Vertex>>,
}

pub(super) enum Definition {
    /// A whole program, such as one that was parsed. It has no operands.
    Program(Program),
    /// One operation. Its operands are indices into `Vertex::operands`, and not line numbers.
    Line(Line),
}

impl Vertex {
    #[inline(never)]
    pub(super) fn new(definition: Definition, operands: Vec<Arc<Self>>) -> Arc<Self> {
        Arc::new(Self { serial: Serial::next(), definition, operands })
    }

    /// The value of a vertex that is a constant.
    pub(super) fn constant(&self) -> Option<&BigInt> {
        if let Definition::Line(Line::Constant(value)) = &self.definition {
            Some(value)
        } else {
            None
        }
    }

    /// The graph as a list of lines. The limit on steps is not checked here.
    pub(super) fn program(&self) -> Cow<'_, Program> {
        if let Definition::Program(program) = &self.definition {
            return Cow::Borrowed(program);
        }
        let vertices = self.vertices();
        let mut program = Program::default();
        // The line that holds the value of each vertex so far.
        let mut lines: Vec<StepId> = Vec::with_capacity(vertices.len());
        for vertex in &vertices {
            let line_of_operand = |index: StepId| {
                let serial = vertex.operands[index as usize].serial;
                lines[vertices.partition_point(|earlier| earlier.serial < serial)]
            };
            lines.push(match &vertex.definition {
                Definition::Program(other) => program.append(other, FIRST_FREE, other.last()),
                Definition::Line(Line::Constant(value)) => program.shared_constant(*value.clone()),
                Definition::Line(line) => program.push(line.renumbered(&line_of_operand)),
            });
        }
        program.end_at(lines[lines.len() - 1]);
        Cow::Owned(program)
    }

    /// This vertex and all that it depends on, each once, the oldest first.
    fn vertices(&self) -> Vec<&Self> {
        let mut vertices: Vec<&Self> = Vec::new();
        let mut waiting = BinaryHeap::new();
        waiting.push(self);
        // The newest comes out first, so the copies of a shared vertex come out one after another.
        while let Some(vertex) = waiting.pop() {
            if vertices.last() != Some(&vertex) {
                vertex.operands.iter().for_each(|operand| waiting.push(operand));
                vertices.push(vertex);
            }
        }
        vertices.reverse();
        vertices
    }
}

/// Vertices are ordered by age.
impl Ord for Vertex {
    fn cmp(&self, other: &Self) -> cmp::Ordering {
        self.serial.cmp(&other.serial)
    }
}

impl PartialOrd for Vertex {
    fn partial_cmp(&self, other: &Self) -> Option<cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Vertex {
    fn eq(&self, other: &Self) -> bool {
        self.serial == other.serial
    }
}

impl Eq for Vertex {}

/// Frees the graph in a loop, since recursion would overflow the stack on a long chain.
impl Drop for Vertex {
    fn drop(&mut self) {
        while let Some(operand) = self.operands.pop() {
            if let Some(mut vertex) = Arc::into_inner(operand) {
                self.operands.append(&mut vertex.operands);
            }
        }
    }
}
