//! The time and memory of running a circuit.

use num_traits::One;

use super::operation::{Input, Operation, OperationKind};
use super::step::present;
use super::{Circuit, Deferred, Need, Sizes, Step, StepSet};
use crate::big;
use crate::control::{Cost, ProductKind, cost, limits};
use crate::ring::{Balls, Factored, Modular, Radix};

/// The memory that a big integer takes for each of its bits.
const PACKED_BYTES_PER_BIT: f64 = 0.125;

/// The memory that the evaluator takes for a live value, apart from its digits.
const ENTRY_BYTES: f64 = 200.0;

/// The cost of the whole number, a ball or a residue, without the memory of a modulus.
pub(crate) fn cost_of(circuit: &Circuit, sizes: &Sizes, need: Need) -> Cost {
    let width = match need {
        Need::Whole => sizes.peak_bits(),
        Need::Ball { precision } => precision,
        Need::Residue { bits, .. } => bits + circuit.divisor_bits() as f64,
    };
    if width > limits::SUM_BITS as f64 {
        return Cost::INFINITE;
    }
    let mul_cost = |a, b, kind| match need {
        Need::Whole => big::mul_cost(a, b, kind),
        Need::Ball { .. } => Balls::mul_cost(a, b, kind),
        Need::Residue { .. } => Modular::mul_cost(a, b, kind, width),
    };
    /// The divisors' bits are stored three times: in their product, in the working modulus, and in the
    /// reciprocal of that modulus.
    const DIVISOR_COPIES: f64 = 3.0;
    let widening = if let Need::Residue { bits, .. } = need { width - bits } else { 0.0 };
    evaluation_cost(circuit.operations(sizes), width, PACKED_BYTES_PER_BIT, mul_cost)
        .then(deferred_cost(circuit, sizes, need))
        + Cost::bits(DIVISOR_COPIES * widening)
}

impl Circuit {
    /// Calls [`Deferred::assume_ball_made`] on each deferred constant. The caller's plan must have
    /// counted the cost of a short ball of the circuit.
    pub(crate) fn assume_balls_made(&self) {
        self.deferred_constants().for_each(Deferred::assume_ball_made);
    }

    /// The [`size_bits`](Deferred::size_bits) of the constants that have them.
    pub(crate) fn long_power_sizes(&self) -> impl Iterator<Item = f64> {
        self.deferred_constants().filter_map(Deferred::size_bits)
    }

    /// The cost of an evaluation modulo a number of `bits` bits, without that number's memory.
    pub(crate) fn residue_cost(&self, sizes: &Sizes, bits: f64) -> Cost {
        cost_of(self, sizes, Need::Residue { bits, factored: None })
    }
}

/// The cost of [`Circuit::survey`], which works out no deferred constant.
pub(crate) fn survey_cost(circuit: &Circuit, sizes: &Sizes, precision: f64) -> Cost {
    evaluation_cost(circuit.operations(sizes), precision, PACKED_BYTES_PER_BIT, Balls::mul_cost)
}

/// The cost of computing the deferred constants, including the memory of the values that are live when
/// each is loaded.
#[inline(never)]
fn deferred_cost(circuit: &Circuit, sizes: &Sizes, need: Need) -> Cost {
    if !circuit.has_deferred() {
        return Cost::default();
    }
    let widened;
    let (need, width) = match need {
        Need::Whole => (need, f64::MAX),
        Need::Ball { precision } => (need, precision),
        Need::Residue { bits, factored } => {
            // The ring works modulo the modulus times all the divisors.
            let bits = bits + circuit.divisor_bits() as f64;
            let divisors = circuit.divisor_product();
            widened = factored
                .filter(|_| !divisors.is_one())
                .map(|factored| factored.times(&Factored::new(&divisors)));
            (Need::Residue { bits, factored: widened.as_ref().or(factored) }, bits)
        }
    };
    let bytes = |bits: f64| bits.min(width) * PACKED_BYTES_PER_BIT + ENTRY_BYTES;
    let cost = |id| circuit.deferred_at(id).map_or(Cost::default(), |number| number.cost(need));
    // A circuit of one constant has no operation that loads it.
    let mut total = cost(circuit.outputs[0]);
    for_each_with_live(&mut circuit.operations(sizes), &bytes, &mut |_, loaded, live| {
        for input in present(loaded) {
            total = total.then(cost(input.id) + Cost::memory(live - bytes(input.bits)));
        }
    });
    total
}

/// The cost of bringing the constants into the limbs of `ring`, one at a time.
pub(crate) fn limb_constants_cost(circuit: &Circuit, sizes: &Sizes, ring: &Radix) -> Cost {
    let (mut integers, mut word_products) = (ConstantGroup::EMPTY, ConstantGroup::EMPTY);
    let (mut listing, mut others) = (Cost::default(), Cost::default());
    for (id, step) in (0..).zip(&circuit.steps) {
        let bits = sizes.bits(id);
        match circuit.deferred_at(id).map(|number| (number, number.words_cost())) {
            Some((_, Some(words))) => {
                word_products.add(bits);
                listing = listing.then(words);
            }
            Some((number, None)) => {
                let converting = ring.constant_cost(bits) + Cost::bits(2.0 * bits);
                others = others.then(number.cost(Need::Whole)).then(converting);
            }
            None if matches!(step, Step::Constant(_)) => integers.add(bits),
            None => {}
        }
    }
    let products =
        ring.words_cost(word_products.longest_bits).repeated(word_products.count()) + listing;
    ring.constant_cost(integers.longest_bits).repeated(integers.count()).then(products).then(others)
}

/// Constants that are priced as if they were all as long as the longest, with the same total length.
struct ConstantGroup {
    longest_bits: f64,
    total_bits: f64,
}

impl ConstantGroup {
    const EMPTY: Self = Self { longest_bits: 1.0, total_bits: 0.0 };

    fn add(&mut self, bits: f64) {
        self.longest_bits = self.longest_bits.max(bits);
        self.total_bits += bits;
    }

    /// How many constants of the longest length would add up to the total length.
    fn count(&self) -> f64 {
        self.total_bits / self.longest_bits
    }
}

/// The cost of running `operations` in a ring whose values stop growing at `max_bits` bits.
/// `mul_cost` takes the sizes of two factors, and whether the product is a square.
#[inline(never)]
pub(crate) fn evaluation_cost(
    mut operations: impl Iterator<Item = Operation>,
    max_bits: f64,
    bytes_per_bit: f64,
    mul_cost: impl Fn(f64, f64, ProductKind) -> Cost,
) -> Cost {
    operations_cost(&mut operations, max_bits, bytes_per_bit, &mul_cost)
}

/// The body of [`evaluation_cost`], compiled once for all callers.
#[inline(never)]
fn operations_cost(
    operations: &mut dyn Iterator<Item = Operation>,
    max_bits: f64,
    bytes_per_bit: f64,
    mul_cost: &dyn Fn(f64, f64, ProductKind) -> Cost,
) -> Cost {
    /// The fixed time of any step, apart from its arithmetic.
    const STEP_NANOS: f64 = 200.0;
    let capped = |bits: f64| bits.min(max_bits);
    let bytes = |bits: f64| capped(bits) * bytes_per_bit + ENTRY_BYTES;
    // Long programs repeat the same sizes, so the most recent cost of a sum and of a product are
    // cached.
    let remembering_last = || {
        let (mut last_arguments, mut last_cost) =
            ((0.0, 0.0, ProductKind::General), Cost::default());
        move |a, b, kind| {
            if last_arguments != (a, b, kind) {
                last_arguments = (a, b, kind);
                last_cost = mul_cost(a, b, kind);
            }
            last_cost
        }
    };
    let (mut sum_cost, mut product_cost) = (remembering_last(), remembering_last());
    let mut total = Cost::default();
    for_each_with_live(operations, &bytes, &mut |operation, _, live| {
        let mut sizes = operation.inputs().map(|input| capped(input.bits));
        let (a, b) = (sizes.next().unwrap_or_default(), sizes.next());
        let step = match operation.kind {
            OperationKind::Constant => Cost::default(),
            OperationKind::Quotient if operation.divisor_bits > u64::BITS.into() => {
                long_division_cost(a, operation.divisor_bits, bytes_per_bit)
            }
            // A sum or a short division is one pass over a value, which takes about as long as a
            // product by one word. The size is rounded up, so that the cached cost can usually be
            // reused.
            OperationKind::Sum | OperationKind::Quotient => {
                let rounded = (cost::capped_size(capped(operation.bits)) | 1023) as f64;
                Cost {
                    bytes: bytes(operation.bits),
                    ..sum_cost(rounded, 16.0, ProductKind::General)
                }
            }
            OperationKind::Square | OperationKind::Product => match b {
                Some(b) => product_cost(a, b, ProductKind::General),
                None => product_cost(a, a, ProductKind::Square),
            },
        };
        total = total.then(step + Cost { nanos: STEP_NANOS, bytes: live });
    });
    total
}

/// Visits each operation with the constants that it is the first to load, and the memory of the
/// values that are then live.
#[inline(never)]
fn for_each_with_live(
    operations: &mut dyn Iterator<Item = Operation>,
    bytes: &dyn Fn(f64) -> f64,
    visit: &mut dyn FnMut(Operation, [Option<Input>; 2], f64),
) {
    let (mut live, mut loaded) = (0.0, StepSet::default());
    for operation in operations {
        let mut newly_loaded = [None; 2];
        for input in operation.inputs() {
            if input.is_constant && loaded.insert(input.id) {
                newly_loaded[usize::from(newly_loaded[0].is_some())] = Some(input);
                live += bytes(input.bits);
            }
        }
        visit(operation, newly_loaded, live);
        for input in operation.inputs() {
            if input.is_last_use {
                live -= bytes(input.bits);
            }
        }
        live += if operation.kind == OperationKind::Constant { 0.0 } else { bytes(operation.bits) };
    }
}

/// The cost of a division by more than a word. A ring of limbs does it on big integers.
fn long_division_cost(bits: f64, divisor_bits: f64, bytes_per_bit: f64) -> Cost {
    /// The dividend, its copy and a multiple of the modulus are held at once, and as many numbers
    /// of the divisor's size.
    const COPIES: f64 = 3.0;
    let division = big::div_cost(bits, divisor_bits) + Cost::bits(COPIES * (bits + divisor_bits));
    if bytes_per_bit <= PACKED_BYTES_PER_BIT {
        return division;
    }
    let limbs = Cost::memory(2.0 * bits * bytes_per_bit);
    big::from_limbs_cost(bits).then(division).then(big::to_digits_cost(bits, 10) + limbs)
}
