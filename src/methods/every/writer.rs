//! Computing the residues σ on several threads, each into a row of words. The letters are those of
//! the [parent module](super).

use std::borrow::Cow;
use std::sync::Mutex;

use num_bigint::{BigInt, BigUint, Sign};

use super::check::Reducer;
use super::nodes::{NodeWeight, weight};
use super::shape::RebuildShape;
use crate::control::threads::{self, locked};
use crate::control::{Control, Method, memory};
use crate::crt_coef::Node;
use crate::error::{Error, Result};
use crate::fft::{ROUNDOFF_ERROR, Wrapped};
use crate::number::Number;
use crate::primitive::cast;
use crate::residues::{LimbResidues, SumInput};

/// What is known of a residue σ beside its row of words.
#[derive(Clone, Default)]
pub(super) struct ResidueSummary {
    /// The part of σ above the row: σ is the row plus this times X.
    pub(super) overflow: i64,
    /// The row modulo the check's prime. It is left 0 if all of n is rebuilt, since that check does not
    /// need it.
    pub(super) fingerprint: BigInt,
}

/// Computes residues into rows.
pub(super) struct ResidueWriter<'a> {
    residues: LimbResidues,
    pub(super) reducer: Reducer<'a>,
    is_negative: bool,
    /// How many residues are finished.
    done: Mutex<u64>,
    /// The spare buffers of each thread that is not at work. They last from batch to batch.
    pools: Mutex<Vec<Vec<Wrapped>>>,
    nodes: &'a [Node],
    shape: &'a RebuildShape,
    control: &'a Control,
}

impl<'a> ResidueWriter<'a> {
    /// A writer for any of `nodes`, which takes fingerprints modulo `prime`.
    pub(super) fn new(
        n: &'a Number,
        input: SumInput,
        shape: &'a RebuildShape,
        nodes: &'a [Node],
        prime: &'a BigUint,
    ) -> Result<Self> {
        let control = n.setting.control;
        let residues = LimbResidues::new(input, shape.sharing, shape.threads, &control.cancel)?;
        let reducer =
            Reducer::new(prime, shape.packing.word_radix(), cast::index(shape.row_words()));
        // An allocator may keep the pages of every helper thread apart. So small buffers are
        // allocated on this thread, where each span reuses the pages of the last. A large buffer
        // always gets fresh pages, so each thread makes its own, and they share the page faults.
        let is_large = Wrapped::bytes(shape.sharing.shape.limbs) as f64 >= memory::LARGE_BYTES;
        let mut pools = Vec::new();
        while !is_large && pools.len() < shape.threads {
            pools.push(shape.sharing.pool()?);
        }
        Ok(Self {
            residues,
            reducer,
            is_negative: n.bounds.sign == Some(Sign::Minus),
            done: Mutex::new(0),
            pools: Mutex::new(pools),
            nodes,
            shape,
            control,
        })
    }

    /// Writes the σ of each of `nodes` to its row, and reports the progress.
    pub(super) fn fill(
        &self,
        nodes: &[Node],
        rows: &mut [Vec<i64>],
    ) -> Result<Vec<ResidueSummary>> {
        let mut residues = vec![ResidueSummary::default(); nodes.len()];
        let items = nodes.iter().zip(rows).zip(&mut residues);
        threads::try_for_each(
            self.shape.threads,
            items,
            || (),
            |(), ((&node, row), residue)| {
                let mut pool = locked(&self.pools).pop().unwrap_or_default();
                *residue = self.residue(node, row, &mut pool)?;
                locked(&self.pools).push(pool);
                // The lock is poisoned if the callback has panicked, and it is not called again.
                let mut done =
                    self.done.lock().map_err(|_| Error::check("the progress callback panicked"))?;
                *done += 1;
                self.control.report(Method::Every, *done, self.shape.node_count)
            },
        )?;
        Ok(residues)
    }

    /// Writes the σ of `node`, for |n|, to `row`. `pool` holds the thread's spare buffers.
    fn residue(
        &self,
        node: Node,
        row: &mut Vec<i64>,
        pool: &mut Vec<Wrapped>,
    ) -> Result<ResidueSummary> {
        let RebuildShape { sharing, packing, .. } = self.shape;
        let NodeWeight { numerator, denominator, is_negative } = weight(self.nodes, node);
        let sign = if is_negative == self.is_negative { 1 } else { -1 };
        row.resize(cast::index(self.shape.row_words()), 0);
        // The ring stores each value divided by u, so the factor that yields σ is u^T/F and not
        // u^(T-1)/F.
        let overflow =
            self.residues.with_residue(node, None, pool, &self.control.cancel, |ring, value| {
                let number = ring.rescale(Cow::Owned(value), &numerator, &denominator)?;
                let overflow = number.pack(sharing.shape.limb_radix, packing.word_limbs, sign, row);
                ring.recycle(number);
                Ok(overflow)
            });
        let overflow = overflow?.ok_or(ROUNDOFF_ERROR)?;
        let fingerprint = if self.shape.is_whole() { BigInt::ZERO } else { self.reducer.row(row) };
        Ok(ResidueSummary { overflow, fingerprint })
    }
}
