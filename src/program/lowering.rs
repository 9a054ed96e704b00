//! The state of a lowering, which turns the lines of a program into the steps of a circuit. It holds
//! the *draft*, which is the list of steps written so far, and counts the time and memory that the work
//! takes. The loop over the lines is in `compile`.

use std::any::Any;
use std::collections::HashMap;
use std::sync::Arc;

use super::key::Key;
use super::runs::{TermRatio, TermRuns};
use crate::circuit::{Circuit, CollectedCircuit, Context, Deferred, Draft, StepId};
use crate::control::limits::EXPONENT_BITS;
use crate::control::{Account, Control, Cost};
use crate::error::{Error, Result};

/// Work that takes at most this much memory counts as small. Planning may do such work under any memory
/// limit, so that a query that is refused can still report the limit that it would need.
pub(crate) const SMALL_WORK_BYTES: f64 = 4e6;

/// What the lowering does when an argument takes long to work out.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Effort {
    /// It works the argument out, however long that takes.
    Full,
    /// Once this much time is used up, it only counts the cost, and guesses the value from its size.
    /// The circuit is then good only for a plan.
    Plan { nanos: f64 },
    /// Once this much time is used up, it stops with [`Error::LimitExceeded`].
    Quick { nanos: f64 },
}

/// What a circuit is made for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    /// Any query, including one for digits.
    Digits,
    /// Only the size of the number, quickly. A term of a sequence with a large index is only bounded,
    /// and not written as steps. So the size of a difference of nearly equal terms may not be found.
    QuickSize,
    /// Only the size. Bounds that need a sieve for primes are computed during the lowering, so that the
    /// size of a tower can be found from them.
    SievedSize,
}

/// A program in the form that is run.
pub(crate) struct Lowered {
    pub(crate) circuit: Circuit,
    pub(crate) context: Arc<Context>,
    /// The time and memory that the lowering took.
    pub(crate) cost: Cost,
    /// The least memory that was needed by any option that the lowering rejected for exceeding the
    /// memory limit. With that limit, another circuit would have been made. Infinity if no option was
    /// rejected.
    pub(crate) least_rejected_bytes: f64,
}

/// Adds a number to the draft, and returns its step.
type WriteStep<'a> = Box<dyn FnOnce(&mut Lowering) -> Result<StepId> + 'a>;

/// A program that is being lowered.
pub(crate) struct Lowering {
    pub(crate) draft: Draft,
    pub(crate) context: Arc<Context>,
    /// Whether `Effort::Plan` has skipped some work, so that a value was guessed. After that, an
    /// invalid argument may be due to the guess, and does not prove that the program is wrong.
    pub(crate) has_guessed: bool,
    /// A power whose exponent has more bits than this is not written as steps. It becomes a deferred
    /// constant, which is computed later and only in the form that is needed.
    pub(crate) max_step_bits: u64,
    /// The same limit for the index of a term of a sequence, if that term has a deferred form.
    pub(crate) max_index_bits: u64,
    pub(crate) goal: Goal,
    /// Data that a kind of number keeps between the lines that it lowers. The real numbers keep their
    /// table of values here.
    pub(crate) state: Option<Box<dyn Any>>,
    pub(super) effort: Effort,
    /// The step of each number that was written through `once`. Equal numbers share one step, so that
    /// they can cancel.
    named_steps: HashMap<Key, StepId>,
    /// The recent terms of sequences such as k!, from which `term` derives the next ones.
    runs: TermRuns,
    /// The memory that `affords` last tested the system for, by a trial allocation.
    tried_bytes: f64,
    /// The cost of the work so far, and the memory that stays in use.
    account: Account,
    /// The memory of the arguments of the line that is being lowered.
    pub(super) argument_bytes: u64,
    /// The memory of the program's lines, which are freed before the circuit is made.
    pub(super) line_bytes: u64,
    least_rejected_bytes: f64,
}

impl Lowering {
    /// A lowering for a query in `base`.
    pub(crate) fn new(control: &Control, base: u64, effort: Effort) -> Self {
        Self {
            draft: Draft::new(),
            context: Arc::new(Context::new(control, base)),
            has_guessed: false,
            max_step_bits: EXPONENT_BITS,
            max_index_bits: EXPONENT_BITS,
            goal: Goal::Digits,
            state: None,
            effort,
            named_steps: HashMap::new(),
            runs: TermRuns::default(),
            tried_bytes: 0.0,
            account: Account::default(),
            argument_bytes: 0,
            line_bytes: 0,
            least_rejected_bytes: f64::INFINITY,
        }
    }

    /// The account of costs, updated with the memory that the draft, the arguments and the lines now
    /// take.
    #[inline(never)]
    pub(super) fn account(&self) -> &Account {
        self.account.set_program_bytes(self.draft.bytes() + self.argument_bytes + self.line_bytes);
        &self.account
    }

    /// The cost of the work so far.
    pub(crate) fn spent(&self) -> Cost {
        self.account().spent()
    }

    /// Counts memory that stays in use until the circuit is made.
    pub(crate) fn keep(&self, bytes: u64) {
        self.account.keep(Cost::memory(bytes as f64));
    }

    /// Adds `work` to the cost, and returns whether the caller should do the work. It returns false
    /// only under [`Effort::Plan`], when the work exceeds the time left or the memory limit. Under the
    /// other efforts, work that exceeds a limit is an error.
    pub(crate) fn affords(&mut self, work: Cost) -> Result<bool> {
        self.account().spend(work);
        let (control, cost) = (&self.context.control, work + self.account.held());
        control.cancel.poll()?;
        match &mut self.effort {
            Effort::Full => {
                // A series does small work for each term, and a trial allocation each time would be
                // slow. So for small work the trial is repeated only once the memory has grown by an
                // eighth.
                let is_tried =
                    work.bytes <= SMALL_WORK_BYTES && cost.bytes <= 1.125 * self.tried_bytes;
                if !is_tried {
                    self.tried_bytes = cost.bytes;
                }
                control.reserve(cost, if is_tried { cost } else { Cost::default() }).map(|()| true)
            }
            Effort::Plan { nanos } | Effort::Quick { nanos }
                if cost.nanos <= *nanos
                    && (control.fits(cost) || cost.bytes <= SMALL_WORK_BYTES) =>
            {
                *nanos -= cost.nanos;
                Ok(true)
            }
            Effort::Plan { .. } => {
                self.has_guessed = true;
                Ok(false)
            }
            Effort::Quick { .. } => {
                Err(Error::out_of_reach("a quick result", "it takes too long", "run a query"))
            }
        }
    }

    /// Like `affords`, for work that the caller does even when it is only planning, because it needs
    /// the result. So this never sets `has_guessed`.
    #[inline(never)]
    pub(crate) fn charge(&mut self, work: Cost) -> Result<()> {
        let has_guessed = self.has_guessed;
        self.affords(work).map(|_| self.has_guessed = has_guessed)
    }

    /// Whether `work` fits within the memory limit. If not, the caller must choose another method, and
    /// [`Lowered::least_rejected_bytes`] records the memory that this work would have needed.
    #[inline(never)]
    pub(crate) fn has_room_for(&mut self, work: Cost) -> bool {
        let cost = work + self.account().held();
        let fits = self.context.control.fits(cost);
        if !fits {
            self.least_rejected_bytes = self.least_rejected_bytes.min(cost.bytes);
        }
        fits
    }

    /// Removes and returns the [`state`](Self::state), or a default value if there is none of type `T`.
    pub(crate) fn take_state<T: Any + Default>(&mut self) -> Box<T> {
        self.state.take().and_then(|state| state.downcast().ok()).unwrap_or_default()
    }

    /// The step for the number that `key` names. `write` is called only the first time.
    pub(crate) fn once(
        &mut self,
        key: Key,
        write: impl FnOnce(&mut Self) -> Result<StepId>,
    ) -> Result<StepId> {
        self.find_or_write(key, Box::new(write))
    }

    fn find_or_write(&mut self, key: Key, write: WriteStep) -> Result<StepId> {
        if let Some(&step) = self.named_steps.get(&key) {
            return Ok(step);
        }
        let step = write(self)?;
        self.named_steps.insert(key, step);
        Ok(step)
    }

    /// Returns the step for one term of a sequence such as k! or a^k. The step `index` holds k, and
    /// `ratio` is the quotient of consecutive terms. If the term continues a long run of consecutive
    /// terms, as in a sum over k, it is computed from an earlier term. Otherwise `write` writes it.
    pub(crate) fn term(
        &mut self,
        ratio: Option<TermRatio>,
        index: StepId,
        write: &dyn Fn(&mut Self) -> Result<StepId>,
    ) -> Result<StepId> {
        let index = self.draft.integer_at(index).and_then(|index| u64::try_from(index).ok());
        let Some((ratio, index)) = ratio.zip(index) else { return write(self) };
        let step =
            self.runs.write(&mut self.draft, ratio, index).map_or_else(|| write(self), Ok)?;
        self.runs.record(ratio, index, step);
        Ok(step)
    }

    /// Adds a deferred constant to the draft. Call it inside [`once`](Self::once), so that equal
    /// numbers can cancel, and count the constant's memory with [`keep`](Self::keep).
    pub(crate) fn defer(&mut self, number: Arc<dyn Deferred>) -> Result<StepId> {
        number.nesting().admit(number.nesting_name())?;
        Ok(self.draft.deferred(number))
    }

    /// The circuit of `result`, and the cost of all that led to it.
    pub(super) fn finish(mut self, result: StepId) -> Result<Lowered> {
        /// An allowance for the memory of this struct and of the query's other small values.
        const SMALL_BYTES: f64 = 2000.0;
        /// The time to list and write a step.
        const STEP_NANOS: f64 = 200.0;
        // A `Vec` is copied when it grows, so half of the draft's memory is counted again.
        let nanos = STEP_NANOS * self.draft.steps.len() as f64;
        self.account().spend(Cost { nanos, bytes: self.draft.bytes() as f64 / 2.0 });
        self.line_bytes = 0;

        let circuit = Circuit::new(&self.draft, result);
        let making = circuit.cost_from(&self.draft);
        let CollectedCircuit { circuit, cost: collecting } =
            circuit.with_like_terms_collected(&self.context.control.cancel)?;
        self.account().spend(making.then(collecting) + Cost::memory(SMALL_BYTES));
        let Self { context, account, least_rejected_bytes, .. } = self;
        Ok(Lowered { circuit, context, cost: account.spent(), least_rejected_bytes })
    }
}
