//! The number n of a query, with all that is known of it so far.

use std::cell::OnceCell;
use std::sync::{Arc, Mutex};

use num_bigint::{BigInt, BigUint};

use super::bounds::Bounds;
use super::fingerprint::Fingerprints;
use crate::big;
use crate::circuit::{Circuit, FIRST_PRECISION, Load, Measured, Need, Sizes};
use crate::control::threads::locked;
use crate::control::{Account, Control, Cost, Method, limits};
use crate::error::{Error, Result};
use crate::partial_sum::{Ledger, Shard};
use crate::primitive::{Base, Random};
use crate::program::Lowered;
use crate::residues::{PreparedCircuit, SumInput};
use crate::ring::{Exact, Factored, Logarithms, Sparse, too_vast};

/// Everything about a query but the number and the questions.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub(crate) base: Base,
    pub(crate) control: &'a Control,
    /// The method that the caller insists on.
    pub(crate) method: Option<Method>,
    /// The terms of the sum that are finished.
    pub(crate) ledger: &'a Mutex<Ledger>,
    /// If this is set, the first pass of the sum computes only this shard's terms, and the run then
    /// ends.
    pub(crate) shard: Option<Shard>,
}

/// The number n as a circuit, with its bounds, the query's settings and the cost so far. This is all
/// that a method is told of a query, beside the digits that it is to read.
pub(crate) struct Number<'a> {
    pub(crate) setting: Setting<'a>,
    pub(crate) bounds: Bounds,
    /// The time and memory spent so far, which every plan includes. The memory of saved passes that a
    /// resumed query has not reached yet is not counted, so that the query makes the choices that it
    /// made before.
    pub(crate) account: Account,
    /// The least memory limit under which the lowering would have chosen another circuit, or infinity.
    pub(crate) least_rejected_bytes: f64,
    /// The terms of n, if it is patterned: a sum of a few short multiples of powers, such as (10^k -
    /// 1)/9. Its sign and its length are then exact.
    pub(crate) pattern: Option<Sparse>,
    measured: Measured,
    fingerprints: OnceCell<Fingerprints>,
    /// What the sum needs to take residues of n. `subject` makes it at its first call.
    prepared: OnceCell<PreparedCircuit>,
}

impl<'a> Number<'a> {
    /// The number that a lowered program computes, with bounds from one evaluation on low-precision
    /// balls.
    pub(crate) fn new(lowered: Lowered, setting: Setting<'a>) -> Result<Self> {
        let mut measured = Measured::new(lowered.circuit, lowered.context)?;
        let number = Self {
            setting,
            bounds: Bounds::first(&mut measured)?,
            account: Account::after(lowered.cost),
            least_rejected_bytes: lowered.least_rejected_bytes,
            pattern: None,
            measured,
            fingerprints: OnceCell::new(),
            prepared: OnceCell::new(),
        };
        number.count_program_memory();
        number.account.spend(number.measured.survey_cost(FIRST_PRECISION));
        Ok(number)
    }

    /// Replaces the circuit by a simpler one with the same value, and measures it afresh.
    pub(crate) fn replace(&mut self, circuit: Circuit) -> Result<()> {
        self.measured = Measured::new(circuit, Arc::clone(&self.measured.context))?;
        self.bounds = Bounds::first(&mut self.measured)?;
        self.fingerprints.take();
        self.prepared.take();
        self.count_program_memory();
        Ok(())
    }

    /// Tightens the bounds with balls of `precision` bits, unless at least that precision has been used
    /// already.
    pub(crate) fn enclose(&mut self, precision: u64) -> Result<()> {
        if precision > self.measured.precision || self.bounds.is_beyond_balls {
            self.account.spend(self.ball_cost(precision as f64));
            self.setting.control.reserve(self.account.spent(), self.account.held())?;
            let ball = self.measured.enclose(precision)?;
            self.bounds =
                Bounds { wants_tight: self.bounds.wants_tight, ..Bounds::new(&ball, precision) };
            self.count_program_memory();
        }
        Ok(())
    }

    pub(crate) fn circuit(&self) -> &Circuit {
        &self.measured.circuit
    }

    /// The logarithms that the query has worked out.
    pub(crate) fn logarithms(&self) -> &Logarithms {
        &self.measured.context.logarithms
    }

    /// A bound on how many bits it takes to write the bit length of any intermediate value: about log2
    /// log2 of the largest.
    pub(crate) fn size_bits(&self) -> f64 {
        self.measured.size_bits()
    }

    /// Turns the bounds in bits into bounds in digits. If that would take over `max_nanos`, as in a
    /// plan, the full cost is recorded but a rough logarithm is used, so only the leading bits of
    /// `max_length` are right.
    pub(crate) fn count_digits(&mut self, max_nanos: f64) -> Result<()> {
        let context = &self.measured.context;
        let cost = self.bounds.counting_cost(context);
        self.account.spend(cost);
        let max_places = if cost.nanos <= max_nanos { u64::MAX } else { FIRST_PRECISION };
        self.bounds.count_digits(self.setting.base, max_places, context)
    }

    /// Bounds on the value of each step of the circuit.
    pub(crate) fn step_sizes(&self) -> &Sizes {
        self.measured.sizes()
    }

    /// Whether the circuit can be run on limbs of the base. A deferred constant has no such form.
    pub(crate) fn has_limb_form(&self) -> bool {
        !self.circuit().has_deferred()
    }

    /// Whether a low-precision ball of n, or a residue by a short modulus, is sure to be quick. For a
    /// deferred constant either can take long, as when it needs every prime up to a bound.
    pub(crate) fn has_cheap_balls_and_residues(&self) -> bool {
        !self.circuit().has_deferred()
    }

    /// Records in the account the memory that the circuit and its tables take now.
    fn count_program_memory(&self) {
        /// An allowance for the small values of the query and of the planner.
        const FIXED_BYTES: u64 = 4000;
        let prepared = self.prepared.get().map_or(0, PreparedCircuit::bytes);
        let program = self.circuit().bytes() + 2 * self.step_sizes().bytes() + prepared;
        self.account.set_program_bytes(program + FIXED_BYTES);
    }

    /// Whether work of this cost fits in the memory that is left.
    pub(crate) fn has_room_for(&self, cost: Cost) -> bool {
        self.setting.control.fits(self.account.held() + cost)
    }

    /// The query's random prime and the residue of n modulo it, computed at the first call. The prime is
    /// the one saved in the ledger, or else is drawn now.
    pub(crate) fn fingerprints(&self) -> Result<&Fingerprints> {
        let Setting { control, ledger, shard, .. } = self.setting;
        remembered(&self.fingerprints, || {
            Fingerprints::admit(self.step_sizes().peak_size_bits())?;
            // Shards must agree on the prime without talking to each other.
            let random =
                shard.map_or_else(|| control.random(), |_| Random::derived(self.circuit().words()));
            // The prime must tell apart any two intermediate values. A saved prime that is too short for
            // that was drawn for a simpler program, and is not used.
            let size_bits = self.step_sizes().peak_size_bits();
            let draw = || big::fingerprint_prime(size_bits, random, &control.cancel);
            let is_within_sum = self.bounds.bits() <= limits::SUM_BITS as f64;
            let is_long_enough =
                |prime: &BigUint| is_within_sum || prime.bits() >= big::fingerprint_bits(size_bits);
            let saved = locked(ledger).prime.clone().filter(is_long_enough);
            if !self.has_cheap_balls_and_residues() {
                let cost = self.fingerprint_cost();
                if !cost.bytes.is_finite() {
                    return Err(no_fingerprint());
                }
                control.reserve(self.account.held() + cost, self.account.held())?;
            }
            let prime = saved.map_or_else(draw, Ok)?;
            Ok(Fingerprints { of_n: self.circuit().residue(&prime, &control.cancel)?, prime })
        })
    }

    /// The error to give if not even the leading digits can be computed.
    pub(crate) fn out_of_reach(&self) -> Option<Error> {
        if self.bounds.is_beyond_balls {
            return Some(self.measured.residue_refusal().unwrap_or_else(too_vast));
        }
        self.measured.ball_refusal()
    }

    /// The cost of computing n modulo the random prime.
    pub(crate) fn fingerprint_cost(&self) -> Cost {
        let bits = big::fingerprint_bits(self.step_sizes().peak_size_bits()) as f64;
        self.cost(Need::Residue { bits, factored: None })
    }

    /// The cost of the residue modulo the base to the power `digits`.
    pub(crate) fn low_residue_cost(&self, digits: u64) -> Cost {
        let base = self.setting.base;
        let factored =
            self.measured.needs_factored_modulus().then(|| Factored::power(base.value, digits));
        self.cost(Need::Residue { bits: digits as f64 * base.bits(), factored: factored.as_ref() })
    }

    /// The number, prepared for taking its residues in the sum.
    pub(crate) fn sum_input(&self) -> Result<SumInput<'_>> {
        let (radix, cancel) = (self.setting.base.root, &self.setting.control.cancel);
        let (circuit, sizes) = (self.circuit(), self.step_sizes());
        let is_new = self.prepared.get().is_none();
        let prepared =
            remembered(&self.prepared, || PreparedCircuit::new(circuit, sizes, radix, cancel))?;
        if is_new {
            self.count_program_memory();
        }
        Ok(prepared.input(circuit, sizes, radix, self.account.held()))
    }

    /// Runs the program in a ring, as a stage of `method`.
    #[inline(never)]
    pub(crate) fn evaluate<R: Load>(&self, ring: &mut R, method: Method) -> Result<R::Value> {
        let mut on_step = self.measured.reporter(method);
        self.circuit().evaluate(ring, &mut |id, _| on_step(id))
    }

    /// The whole value of n.
    pub(crate) fn value(&self) -> Result<BigInt> {
        self.evaluate(&mut Exact { max_bits: u64::MAX }, Method::Exact)
    }

    /// The cost of running the program on balls of `precision` bits.
    pub(crate) fn ball_cost(&self, precision: f64) -> Cost {
        self.cost(Need::Ball { precision })
    }

    /// The cost of running the program to get n in the form that `need` names.
    pub(crate) fn cost(&self, need: Need) -> Cost {
        self.measured.evaluation_cost(need)
    }
}

/// The error for when a fingerprint is needed and no amount of memory is enough to compute it.
fn no_fingerprint() -> Error {
    let cause = "a long run or a cancellation lies under it, and a factorial in the number has too \
                 many primes to settle that";
    Error::out_of_reach("this digit", cause, "ask for other digits")
}

/// The value in `cell`, which is made at the first call.
#[inline(never)]
fn remembered<T>(cell: &OnceCell<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    if let Some(value) = cell.get() {
        return Ok(value);
    }
    let value = make()?;
    Ok(cell.get_or_init(|| value))
}
