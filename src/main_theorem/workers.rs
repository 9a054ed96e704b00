//! Steps 3 and 9 of Algorithm 1: the loop over the nodes, shared among threads.

use std::sync::Mutex;

use num_bigint::BigUint;

use super::term::Terms;
use super::term_set::TermSet;
use crate::control::Control;
use crate::control::threads::{self, locked};
use crate::crt_coef::Coefficients;
use crate::error::{Error, Result};
use crate::residues::{Engine, Pass, Residues, Subject};

/// Receives each finished term, by its number, one call at a time. An error stops the pass.
pub(crate) type Sink<'a> = &'a mut (dyn FnMut(u64, &[BigUint]) -> Result<()> + Send);

struct Queue<'a> {
    waiting: TermSet,
    sink: Sink<'a>,
    failure: Option<Error>,
}

/// Computes the `wanted` terms of a pass.
pub(crate) fn compute(
    subject: Subject,
    (pass, prime): (&Pass, &BigUint),
    wanted: TermSet,
    control: &Control,
    sink: Sink,
) -> Result<()> {
    if wanted.count() == 0 {
        return Ok(());
    }
    let (cancel, engine) = (&control.cancel, Engine::new(subject, pass));
    let thread_count = engine.threads(control, wanted.count());
    control.admit(engine.cost(thread_count))?;

    let terms = Terms::new(subject.circuit, pass, prime, cancel)?;
    let coefficients = Coefficients::new(&terms.nodes);
    let reads = (&terms.reads[..], &terms.common_modulus);
    let residues = Residues::new(subject, (pass, &engine, thread_count), reads, control)?;
    let queue = Mutex::new(Queue { waiting: wanted, sink, failure: None });

    let next_batch = || {
        let mut queue = locked(&queue);
        // Batches shrink towards the end, so that the threads finish together.
        let fair_share = queue.waiting.count().div_ceil(2 * thread_count as u64 - 1);
        queue.waiting.take_first(fair_share.min(engine.batch))
    };
    let work = || {
        let mut pool = Vec::new();
        while let Some(batch) = next_batch() {
            let nodes = &terms.nodes[batch.start as usize..batch.end as usize];
            let coefficients = coefficients.batch(&terms.nodes, nodes, &terms.blocks, cancel)?;
            for (index, coefficients) in batch.zip(coefficients.chunks(terms.blocks.len())) {
                let expand = |node, modulus: &_| residues.expand(node, modulus, &mut pool);
                let term = terms.term(index as usize, coefficients, expand)?;
                let mut queue = locked(&queue);
                (queue.sink)(index, &term)?;
                if queue.failure.is_some() {
                    return Ok(());
                }
            }
        }
        Ok(())
    };
    threads::run(thread_count, &|| {
        if let Err(error) = work() {
            let mut queue = locked(&queue);
            queue.failure.get_or_insert(error);
            queue.waiting = TermSet::default();
        }
    });
    locked(&queue).failure.take().map_or(Ok(()), Err)
}
