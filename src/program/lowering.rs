//! The state of a program's lowering: the circuit so far, and the time and memory that it may take.

use std::any::Any;
use std::collections::HashMap;
use std::sync::Arc;

use super::key::Key;
use super::runs::{TermRatio, TermRuns};
use crate::circuit::{Circuit, CollectedCircuit, Context, Deferred, Draft, StepId};
use crate::control::limits::EXPONENT_BITS;
use crate::control::{Account, Control, Cost};
use crate::error::{Error, Result};

/// Planning may use this much memory under any limit, so that a refusal can name the limit that the
/// query needs.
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
    /// Any question.
    Digits,
    /// Only the size, quickly. A term with a long index is bounded, and not written as steps, so
    /// nearly equal terms may fail to cancel.
    QuickSize,
    /// Only the size. Balls that need a sieve are computed during the lowering, so that a tower can
    /// be sized from them.
    SievedSize,
}

/// A program in the form that is run.
pub(crate) struct Lowered {
    pub(crate) circuit: Circuit,
    pub(crate) context: Arc<Context>,
    /// What it took to make.
    pub(crate) cost: Cost,
    /// The least memory limit under which another circuit would have been made, or infinity.
    pub(crate) passed_over_bytes: f64,
}

/// Adds a number to the draft, and returns its step.
type WriteStep<'a> = Box<dyn FnOnce(&mut Lowering) -> Result<StepId> + 'a>;

/// A program that is being lowered.
pub(crate) struct Lowering {
    pub(crate) draft: Draft,
    pub(crate) context: Arc<Context>,
    /// Whether a value has been guessed. After that, an invalid value does not prove an error.
    pub(crate) has_guessed: bool,
    /// A power whose exponent has more bits than this is deferred, and not written as steps.
    pub(crate) max_step_bits: u64,
    pub(crate) goal: Goal,
    /// What a kind keeps from one of its lines to the next.
    pub(crate) state: Option<Box<dyn Any>>,
    pub(super) effort: Effort,
    /// The steps that have a key. Equal numbers share one step, so that they can cancel.
    named_steps: HashMap<Key, StepId>,
    runs: TermRuns,
    /// The memory that the system was last asked to reserve, as a test that it has that much.
    tried_bytes: f64,
    account: Account,
    /// The memory of the arguments of the line that is being lowered.
    pub(super) argument_bytes: u64,
    /// The memory of the program's lines, which are freed before the circuit is made.
    pub(super) line_bytes: u64,
    passed_over_bytes: f64,
}

impl Lowering {
    /// A lowering for a query in `base`.
    pub(crate) fn new(control: &Control, base: u64, effort: Effort) -> Self {
        Self {
            draft: Draft::new(),
            context: Arc::new(Context::new(control, base)),
            has_guessed: false,
            max_step_bits: EXPONENT_BITS,
            goal: Goal::Digits,
            state: None,
            effort,
            named_steps: HashMap::new(),
            runs: TermRuns::default(),
            tried_bytes: 0.0,
            account: Account::default(),
            argument_bytes: 0,
            line_bytes: 0,
            passed_over_bytes: f64::INFINITY,
        }
    }

    /// The account, brought up to date with the draft.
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

    /// Adds some work to the cost, and says whether to do it. Only [`Effort::Plan`] can get false.
    pub(crate) fn affords(&mut self, work: Cost) -> Result<bool> {
        self.account().spend(work);
        let (control, cost) = (&self.context.control, work + self.account.held());
        control.cancel.poll()?;
        match &mut self.effort {
            Effort::Full => {
                // A series does small work for each term, so for small work the system is asked
                // again only once the memory has grown by an eighth.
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

    /// Counts work that even a plan does, because it cannot do without the result.
    #[inline(never)]
    pub(crate) fn charge(&mut self, work: Cost) -> Result<()> {
        let has_guessed = self.has_guessed;
        self.affords(work).map(|_| self.has_guessed = has_guessed)
    }

    /// Whether work of this cost is within the memory limit. If not, the caller takes another way,
    /// and [`Lowered::passed_over_bytes`] records what this one needed.
    #[inline(never)]
    pub(crate) fn has_room_for(&mut self, work: Cost) -> bool {
        let cost = work + self.account().held();
        let fits = self.context.control.fits(cost);
        if !fits {
            self.passed_over_bytes = self.passed_over_bytes.min(cost.bytes);
        }
        fits
    }

    /// Takes out the [`state`](Self::state), or makes it at the first call.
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

    /// The step for the term whose index is step `index`, of a sequence with this `ratio`. In a
    /// series it comes from the term before, and otherwise from `write`.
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
        /// This struct, and the small values of the query.
        const SMALL_BYTES: f64 = 2000.0;
        /// The time to list and write a step.
        const STEP_NANOS: f64 = 200.0;
        // A list is copied when it grows.
        let nanos = STEP_NANOS * self.draft.steps.len() as f64;
        self.account().spend(Cost { nanos, bytes: self.draft.bytes() as f64 / 2.0 });
        self.line_bytes = 0;

        let circuit = Circuit::new(&self.draft, result);
        let making = circuit.cost_from(&self.draft);
        let CollectedCircuit { circuit, cost: collecting } =
            circuit.with_like_terms_collected(&self.context.control.cancel)?;
        self.account().spend(making.then(collecting) + Cost::memory(SMALL_BYTES));
        let Self { context, account, passed_over_bytes, .. } = self;
        Ok(Lowered { circuit, context, cost: account.spent(), passed_over_bytes })
    }
}
