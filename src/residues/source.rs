//! Step 7 of Algorithm 1: n modulo each node's modulus, in FFT limbs where possible, and otherwise
//! in plain integers.

use std::sync::Mutex;

use super::engine::TermSchedule;
use super::fft_residue::FftResidues;
use super::group::GroupResidues;
use super::input::SumInput;
use super::limbs::LimbResidues;
use super::pass::Pass;
use super::plain::PlainResidues;
use super::read::{Read, ResidueReads};
use crate::big::Divisor;
use crate::control::threads::locked;
use crate::control::{Control, Cost};
use crate::crt_coef::Node;
use crate::error::Result;
use crate::fft::{PackedResidue, Wrapped};

/// Computes and reads the residues of one pass. All threads share it.
pub(crate) struct ResidueSource<'a> {
    /// `None` if the schedule uses plain integers for every residue.
    fft: Option<FftResidues>,
    plain: PlainResidues<'a>,
    /// The cost of the pass while one thread falls back on plain integers. That thread holds the lock.
    fallback_cost: Mutex<Cost>,
    control: &'a Control,
}

impl<'a> ResidueSource<'a> {
    /// Does the work that all terms share. `common_modulus` must be a multiple of every small modulus
    /// that will be passed to `read_residue`.
    pub(crate) fn new(
        input: SumInput<'a>,
        pass: &'a Pass,
        schedule: &TermSchedule,
        reads: &'a [Read],
        common_modulus: &Divisor,
        control: &'a Control,
    ) -> Result<Self> {
        let (layout, cancel) = (&pass.layout, &control.cancel);
        let in_limbs = |sharing| {
            let limbs = LimbResidues::new(input, sharing, schedule.threads, cancel)?;
            FftResidues::new(limbs, input.radix, reads, schedule.fold, common_modulus, cancel)
        };
        let plain = PlainResidues { circuit: input.circuit, layout, reads };
        let fallback_cost = Mutex::new(schedule.cost + PlainResidues::cost(input, pass));
        Ok(Self { fft: schedule.sharing.map(in_limbs).transpose()?, plain, fallback_cost, control })
    }

    /// Computes the residues of a [group](TermSchedule::group) of nodes, to be passed to `read_residue`
    /// as `ready`. The list is empty if the residues are plain integers.
    pub(crate) fn of_group(
        &self,
        nodes: &[Node],
        pool: &mut Vec<Wrapped>,
    ) -> Result<GroupResidues> {
        let in_limbs = |fft: &FftResidues| fft.limbs.of_group(nodes, pool, &self.control.cancel);
        self.fft.as_ref().map_or(Ok(Vec::new()), in_limbs)
    }

    /// Answers every read of the pass from the residue of `node`. `ready` is that residue, if its group
    /// has computed it already. `modulus` is the term's small modulus, by which integer parts are
    /// reduced, and `pool` holds the thread's spare buffers.
    pub(crate) fn read_residue(
        &self,
        node: Node,
        ready: Option<PackedResidue>,
        modulus: &Divisor,
        pool: &mut Vec<Wrapped>,
    ) -> Result<ResidueReads> {
        let cancel = &self.control.cancel;
        let Some(fft) = &self.fft else { return self.plain.read_residue(node, modulus, cancel) };
        if let Some(reads) = fft.read_residue(node, ready, modulus, pool, cancel)? {
            return Ok(reads);
        }
        // The FFT's round-off was unsafe on every try. Plain integers are always safe, but take
        // more memory, so only one thread at a time uses them.
        let fallback_cost = locked(&self.fallback_cost);
        self.control.admit(*fallback_cost)?;
        self.plain.read_residue(node, modulus, cancel)
    }
}
