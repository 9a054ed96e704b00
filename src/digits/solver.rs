//! What is known while one query is being answered.

use std::collections::HashMap;
use std::sync::Mutex;

use num_bigint::{BigInt, BigUint, Sign};

use super::fingerprint::Fingerprints;
use super::size::Size;
use crate::circuit::{Circuit, FIRST_PRECISION, StepId};
use crate::control::threads::locked;
use crate::control::{Control, Cost, Method};
use crate::error::Result;
use crate::partial_sum::{Ledger, Shard};
use crate::primitive::{Base, Random};
use crate::ring::Exact;
use crate::slp::Slp;

/// Everything about a query but the number and the questions.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub(crate) base: Base,
    pub(crate) control: &'a Control,
    /// The method that the caller insists on.
    pub(crate) method: Option<Method>,
    pub(crate) ledger: &'a Mutex<Ledger>,
    /// With a shard, the first pass computes only that part, and ends the run.
    pub(crate) shard: Option<Shard>,
}

/// The other files of this module add the methods.
pub(crate) struct Solver<'a> {
    pub(super) setting: Setting<'a>,
    /// The program for n. It is replaced if a simpler one turns out to have the same value.
    pub(super) circuit: Circuit,
    pub(super) size: Size,
    /// The cost of compiling and measuring the program, which every plan includes.
    pub(super) spent: Cost,
    /// The memory of the windows: as numbers with their bookkeeping, and at last as digits.
    pub(super) values_bytes: f64,
    pub(super) digits_bytes: f64,
    /// The memory of the passes that have been read. Passes that wait in a resumed ledger are left
    /// out, so that a resumed query makes the choices that it made before.
    pub(super) passes_bytes: f64,
    pub(super) fingerprints: Option<Fingerprints>,
    /// The sign of each remainder that has been found, by its fingerprint.
    pub(super) known_signs: HashMap<BigUint, Sign>,
    pub(super) shard_is_done: bool,
}

impl<'a> Solver<'a> {
    pub(crate) fn new(number: &Slp, setting: Setting<'a>) -> Result<Self> {
        setting.control.validate()?;
        let (circuit, spent) = number.compile()?;
        let size = Size::first(&circuit, &setting.control.cancel)?;
        let (values_bytes, digits_bytes, passes_bytes, fingerprints, known_signs, shard_is_done) =
            Default::default();
        let mut solver = Self {
            setting,
            circuit,
            size,
            spent,
            values_bytes,
            digits_bytes,
            passes_bytes,
            fingerprints,
            known_signs,
            shard_is_done,
        };
        solver.spend(solver.ball_cost(FIRST_PRECISION as f64));
        Ok(solver)
    }

    /// Counts work that was done before any plan could be made.
    pub(super) fn spend(&mut self, cost: Cost) {
        self.spent = self.spent.then(self.held() + cost);
    }

    /// The prime is that of the ledger, or is drawn at its first use.
    pub(super) fn fingerprints(&mut self) -> Result<&Fingerprints> {
        if let Some(fingerprints) = self.fingerprints.take() {
            return Ok(self.fingerprints.insert(fingerprints));
        }
        let (cancel, saved) =
            (&self.setting.control.cancel, locked(self.setting.ledger).prime.clone());
        let draw = || {
            // Shards must agree on the prime without talking to each other.
            let random = if self.setting.shard.is_some() {
                Random::derived(self.circuit.words())
            } else {
                Random::fresh()
            };
            Fingerprints::draw_prime(self.size.ceiling_log2.bits(), random, cancel)
        };
        let prime = saved.map_or_else(draw, Ok)?;
        Ok(self
            .fingerprints
            .insert(Fingerprints { of_n: self.circuit.residue(&prime, cancel)?, prime }))
    }

    /// The whole of n.
    pub(super) fn exact(&self) -> Result<BigInt> {
        let mut on_step = self.reporter(Method::Exact);
        self.circuit.evaluate(&mut Exact { max_bits: u64::MAX }, |id, _| on_step(id))
    }

    /// Reports each step of an evaluation, and stops it if the query is cancelled.
    pub(super) fn reporter(&self, method: Method) -> impl FnMut(StepId) -> Result<()> {
        let (control, total, mut done) =
            (self.setting.control, self.circuit.step_count() as u64, 0);
        move |_| {
            done += 1;
            control.report(method, done, total)
        }
    }

    /// The memory that stays in use beside any method.
    pub(super) fn held(&self) -> Cost {
        /// The solver's own small values, and the planner's.
        const FIXED_BYTES: f64 = 4000.0;
        Cost::memory(
            (self.circuit.bytes() + 2 * self.size.steps.bytes()) as f64
                + self.passes_bytes
                + self.values_bytes
                + FIXED_BYTES,
        )
    }
}
