//! Rebuilding the blocks of one span: the residues are computed batch by batch, added into the
//! blocks, and checked. The letters are those of the [parent module](super).

use std::ops::Range;

use num_bigint::{BigInt, BigUint, Sign};

use super::check::RebuildCheck;
use super::combine::{Matrix, Spill, add_spill, balanced_words, value_of};
use super::nodes::coprime_nodes;
use super::shape::RebuildShape;
use super::writer::{ResidueSummary, ResidueWriter};
use crate::big;
use crate::control::{CancelHandle, Method, memory, threads};
use crate::crt_coef::{Coefficients, Node};
use crate::error::Result;
use crate::methods::{Accuracy, PackedDigits};
use crate::number::{Number, Rounded, nearest};
use crate::primitive::cast;
use crate::residues::SumInput;

/// Computes the blocks of |n| that `shape` names, and checks them against the fingerprint of n.
pub(super) fn rebuild(n: &Number, input: SumInput, shape: &RebuildShape) -> Result<PackedDigits> {
    let (control, fingerprints) = (n.setting.control, n.fingerprints()?);
    let nodes = coprime_nodes(&shape.layout, cast::index(shape.node_count));
    control.report(Method::Every, 0, shape.node_count)?;
    let writer = ResidueWriter::new(n, input, shape, &nodes, &fingerprints.prime)?;
    let mut sum = BlockSum::new(shape, &nodes, &writer)?;
    for batch in shape.batches() {
        sum.add_batch(cast::index(batch.start)..cast::index(batch.end), &control.cancel)?;
    }
    let sign = if n.bounds.sign == Some(Sign::Minus) { Sign::Minus } else { Sign::Plus };
    sum.finish(BigInt::from_biguint(sign, fingerprints.of_n.clone()))
}

/// The blocks of the span, as the sum over the nodes that have been added so far.
struct BlockSum<'a> {
    shape: &'a RebuildShape,
    nodes: &'a [Node],
    writer: &'a ResidueWriter<'a>,
    coefficients: Coefficients,
    /// The index k, counted from 1, of the coefficients that each block of the span needs. If there is
    /// a block below the span, its index comes first.
    indices: Vec<u64>,
    block_count: usize,
    /// The radix of a word.
    radix: i64,
    /// A row for each block, and then rows for a batch of residues.
    rows: Vec<Vec<i64>>,
    check: RebuildCheck<'a>,
    /// The sum of each σ/q.
    fractions: f64,
    /// The block below the span, summed from only the top words of each residue. It yields the carry
    /// into the span.
    below: BigInt,
    /// What overflows the top of the span.
    above: BigInt,
}

/// What the lower blocks carry into the span.
struct CarryIn {
    value: BigInt,
    /// Whether a long run of equal digits below the span leaves the value in doubt.
    accuracy: Accuracy,
}

impl<'a> BlockSum<'a> {
    fn new(shape: &'a RebuildShape, nodes: &'a [Node], writer: &'a ResidueWriter) -> Result<Self> {
        let coefficients = Coefficients::new(nodes);
        let indices = (shape.blocks.start.max(1)..shape.blocks.end + 1).collect();
        // The rows are allocated on this thread, so that each span reuses the pages of the last.
        let mut rows = Vec::with_capacity(cast::index(shape.rows));
        for _ in 0..shape.rows {
            rows.push(memory::with_capacity(cast::index(shape.row_words()))?);
        }
        Ok(Self {
            shape,
            nodes,
            writer,
            coefficients,
            indices,
            block_count: cast::index(shape.block_count()),
            radix: shape.packing.word_radix(),
            rows,
            check: RebuildCheck::new(&writer.reducer),
            fractions: 0.0,
            below: BigInt::ZERO,
            above: BigInt::ZERO,
        })
    }

    /// Computes the residues of the nodes at `batch`, and adds them into the blocks.
    fn add_batch(&mut self, batch: Range<usize>, cancel: &CancelHandle) -> Result<()> {
        let (nodes, block_count, radix) =
            (&self.nodes[batch.clone()], self.block_count, self.radix);
        let first_row = if batch.start == 0 { 0 } else { block_count };
        let inputs = first_row..first_row + nodes.len();
        let mut residues = self.writer.fill(nodes, &mut self.rows[inputs.clone()])?;
        for (place, residue) in residues.iter().enumerate() {
            let row = &self.rows[first_row + place];
            self.fractions += (residue.overflow as f64 + row[row.len() - 1] as f64 / radix as f64)
                / f64::from(nodes[place].u);
        }
        if batch.end == self.nodes.len() {
            self.correct_last(&mut residues[nodes.len() - 1], inputs.end - 1);
        }

        let mut multipliers = self.coefficients.batch(self.nodes, nodes, &self.indices, cancel)?;
        let (per_node, mut overflows) = (self.indices.len(), Vec::with_capacity(nodes.len()));
        for (place, own) in multipliers.chunks_mut(per_node).enumerate() {
            for multiplier in own.iter_mut() {
                *multiplier /= nodes[place].u;
            }
            self.record(nodes[place], &residues[place], first_row + place, own);
            overflows.push(residues[place].overflow);
        }
        let entry = |residue, block| &multipliers[(residue + 1) * per_node - block_count + block];
        let matrix = Matrix::new(nodes.len(), block_count, radix, &entry);
        let rows = &mut self.rows[..inputs.end];
        for spill in matrix.apply(rows, inputs, &overflows, self.shape.threads, cancel)? {
            self.above += add_spill(&mut self.rows[..block_count], &spill, radix);
        }
        Ok(())
    }

    /// Subtracts from the last σ, which is in `row`, the multiple of its modulus that makes the
    /// total n. As n/W is below a quarter, the sum of the fractions rounds to that multiple.
    fn correct_last(&mut self, residue: &mut ResidueSummary, row: usize) {
        let node = self.nodes[self.nodes.len() - 1];
        let times = cast::saturate::<i64>(self.fractions.round());
        let low = times * i64::from(node.v);
        self.rows[row][0] += low;
        residue.fingerprint += low;
        residue.overflow -= times * i64::from(node.u);
    }

    /// Adds the residue in `row` to the check, and to the top of the block below the span.
    /// `multipliers` are its own, one for each of the `indices`.
    fn record(&mut self, node: Node, residue: &ResidueSummary, row: usize, multipliers: &[BigInt]) {
        let (lower, in_span) = multipliers.split_at(multipliers.len() - self.block_count);
        if !self.shape.is_whole() {
            let parts = [residue.fingerprint.clone(), residue.overflow.into()];
            self.check.add(node, &self.writer.reducer.at_x(&parts), in_span);
        }
        if let [multiplier] = lower {
            let row = &self.rows[row];
            let top_words = cast::index(self.shape.top_words());
            let mut top = Vec::with_capacity(top_words + 1);
            top.extend_from_slice(&row[row.len() - top_words..]);
            top.push(residue.overflow);
            self.below += big::mul_signed(multiplier, &value_of(&top, self.radix));
        }
    }

    /// Adds the carry from below, and checks the blocks. `magnitude` is |n| modulo the check's prime.
    #[inline(never)]
    fn finish(self, magnitude: BigInt) -> Result<PackedDigits> {
        let Self {
            shape,
            nodes,
            writer,
            block_count,
            radix,
            mut rows,
            check,
            below,
            mut above,
            ..
        } = self;
        rows.truncate(block_count);
        let carry = carry_from_below(below, shape, nodes);
        let spill = Spill { start: 0, words: balanced_words(&carry.value, radix) };
        above += add_spill(&mut rows, &spill, radix);
        let mut blocks = vec![BigInt::ZERO; block_count];
        threads::for_each(shape.threads, blocks.iter_mut().zip(&rows), |(block, row)| {
            *block = writer.reducer.row(row)
        });
        blocks[0] -= carry.value;
        blocks.push(above);
        match shape.is_whole() {
            true => check.finish_whole(magnitude, &blocks)?,
            false => check.finish(magnitude, &blocks)?,
        }
        let low = shape.blocks.start * shape.layout.block_digits;
        Ok(PackedDigits::new(shape.packing, rows, low.into(), carry.accuracy))
    }
}

/// The carry into the span, given the top of the block below it.
fn carry_from_below(below: BigInt, shape: &RebuildShape, nodes: &[Node]) -> CarryIn {
    let unit = big::pow(shape.packing.word_radix().unsigned_abs(), shape.top_words());
    let Rounded { nearest, offset } = nearest(below, &unit);
    // The multipliers of a block add up to less than T·C/2, where C bounds the coefficients of the
    // nodes' product. Each is multiplied by a residue from which under 4 units were cut off.
    let error = BigUint::from(2 * nodes.len()) << (cast::floor(Node::coefficient_bits(nodes)) + 2);
    let is_certain = shape.blocks.start == 0 || *offset.magnitude() > error;
    let borrow = u8::from(is_certain && offset.sign() == Sign::Minus);
    let accuracy = if is_certain { Accuracy::Exact } else { Accuracy::MaybeOneHigh };
    CarryIn { value: nearest - borrow, accuracy }
}
