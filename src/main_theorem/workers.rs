//! Steps 3 and 9 of Algorithm 1: the loop over the nodes, shared among threads.

use std::ops::Range;
use std::sync::Mutex;

use num_bigint::BigUint;

use super::term::TermTables;
use super::term_set::TermSet;
use crate::control::threads::{self, locked};
use crate::control::{CancelHandle, Control};
use crate::crt_coef::{Coefficients, Node};
use crate::error::{Error, Result};
use crate::primitive::cast;
use crate::residues::{Engine, Pass, ResidueSource, SumInput, TermSchedule};

/// Receives each finished term, by its number, one call at a time. An error stops the pass.
pub(crate) type TermSink<'a> = &'a mut (dyn FnMut(u64, &[BigUint]) -> Result<()> + Send);

/// The state that the threads change, under one lock.
struct TermQueue<'a> {
    waiting: TermSet,
    sink: TermSink<'a>,
    failure: Option<Error>,
}

/// Computes the `wanted` terms of a pass modulo the check's `prime`, and gives each to `sink`.
pub(crate) fn compute(
    input: SumInput,
    pass: &Pass,
    prime: &BigUint,
    wanted: TermSet,
    control: &Control,
    sink: TermSink,
) -> Result<()> {
    if wanted.count() == 0 {
        return Ok(());
    }
    let cancel = &control.cancel;
    let schedule = Engine::new(input, pass).schedule(control, wanted.count());
    control.reserve(schedule.cost, input.held)?;

    let terms = TermTables::new(input.circuit, pass, prime, cancel)?;
    let coefficients = Coefficients::new(&terms.nodes);

    let residues =
        ResidueSource::new(input, pass, &schedule, &terms.reads, &terms.common_modulus, control)?;
    let workers = TermWorkers {
        terms: &terms,
        coefficients,
        residues,
        even_share: wanted.count().div_ceil(schedule.threads as u64),
        schedule: &schedule,
        queue: Mutex::new(TermQueue { waiting: wanted, sink, failure: None }),
        cancel,
    };
    let fail = |error: Error| {
        let mut queue = locked(&workers.queue);
        queue.failure.get_or_insert(error);
        queue.waiting = TermSet::default();
    };
    threads::run(schedule.threads, &|| threads::stopping_others(|| workers.work(), fail));
    locked(&workers.queue).failure.take().map_or(Ok(()), Err)
}

/// What the threads of a pass share.
struct TermWorkers<'a, 'sink> {
    terms: &'a TermTables,
    coefficients: Coefficients,
    residues: ResidueSource<'a>,
    schedule: &'a TermSchedule,
    /// The number of terms for each thread, if all take equally many.
    even_share: u64,
    queue: Mutex<TermQueue<'sink>>,
    cancel: &'a CancelHandle,
}

impl TermWorkers<'_, '_> {
    /// Takes the next terms for one thread from the queue.
    fn take_terms(&self) -> Option<Range<u64>> {
        let (mut queue, share) = (locked(&self.queue), self.even_share);
        // Each group of nodes computes the factors of the deferred constants again, so a thread's share
        // is cut into as few groups as possible.
        if let Some(most) = self.schedule.group {
            return queue.waiting.take_first(share.div_ceil(share.div_ceil(most)));
        }
        // Batches shrink towards the end, so that the threads finish together.
        let fair_share = queue.waiting.count().div_ceil(2 * self.schedule.threads as u64 - 1);
        queue.waiting.take_first(fair_share.min(self.schedule.batch))
    }

    fn nodes_of(&self, terms: &Range<u64>) -> &[Node] {
        &self.terms.nodes[cast::index(terms.start)..cast::index(terms.end)]
    }

    /// Computes terms on this thread, until none is left or another thread has failed.
    fn work(&self) -> Result<()> {
        let Self { terms, residues, schedule, cancel, .. } = self;
        let mut pool = Vec::new();
        while let Some(group) = self.take_terms() {
            let mut ready = match schedule.group {
                Some(_) => residues.of_group(self.nodes_of(&group), &mut pool)?,
                None => Vec::new(),
            };
            for start in group.clone().step_by(cast::index(schedule.batch)) {
                let batch = start..group.end.min(start + schedule.batch);
                let nodes = self.nodes_of(&batch);
                let coefficients =
                    self.coefficients.batch(&terms.nodes, nodes, &terms.blocks, cancel)?;
                for (index, coefficients) in batch.zip(coefficients.chunks(terms.blocks.len())) {
                    let place = cast::index(index - group.start);
                    let ready = ready.get_mut(place).and_then(Option::take);
                    let read_residue =
                        |node, modulus: &_| residues.read_residue(node, ready, modulus, &mut pool);
                    let term = terms.term(cast::index(index), coefficients, read_residue)?;
                    // The lock is poisoned if the sink has panicked on another thread. That panic
                    // reaches the caller, so this thread only stops.
                    let Ok(mut queue) = self.queue.lock() else { return Ok(()) };
                    (queue.sink)(index, &term)?;
                    if queue.failure.is_some() {
                        return Ok(());
                    }
                }
            }
        }
        Ok(())
    }
}
