//! What a query takes from an [`Slp`]: its circuit, and a few facts about how it is written.

use num_bigint::BigUint;

use super::number::Slp;
use crate::circuit::{Circuit, Context};
use crate::control::Control;
use crate::control::tuning::PEEK_NANOS;
use crate::error::Result;
use crate::kinds::cyclotomic::REPUNIT;
use crate::kinds::power::POWER;
use crate::kinds::quotient::{PROOF_NANOS, as_shift};
use crate::kinds::sequence::{FIBONACCI, LUCAS, LUCAS_U, LUCAS_V};
use crate::kinds::tower::{ACKERMANN, ARROWS};
use crate::primitive::{Base, Random};
use crate::program::{Argument, Effort, Folder, Goal, Line, Lowered, Lowering, compile};

/// When only the size of a number is wanted, a power or a sequence term whose exponent or index has
/// more bits than this is not written as steps. Its size is quicker to find from logarithms.
const SIZE_STEP_BITS: u64 = 256;

/// The longest exponent of a power, and the longest index of a term of a sequence, that are written as
/// steps.
#[derive(Clone, Copy)]
pub(crate) struct StepLimits {
    pub(crate) exponent_bits: u64,
    /// At least `exponent_bits`.
    pub(crate) index_bits: u64,
}

/// A number of the form floor(`dividend`/base^`shift`). If the dividend is not negative, the digits of
/// this number are those of the dividend without the last `shift`.
pub(crate) struct ShiftedNumber {
    pub(crate) dividend: Slp,
    pub(crate) shift: u64,
}

impl Slp {
    /// The circuit for a query in `base`, and what it costs to make.
    pub(crate) fn compile(&self, control: &Control, base: u64, effort: Effort) -> Result<Lowered> {
        compile(self.0.program(), Lowering::new(control, base, effort))
    }

    /// Like [`compile`](Self::compile), in the default base and for a given `goal`, which may be only
    /// the size of the number.
    pub(crate) fn compile_for(
        &self,
        goal: Goal,
        control: &Control,
        effort: Effort,
    ) -> Result<Lowered> {
        let mut lowering = Lowering::new(control, Context::DEFAULT_BASE, effort);
        lowering.goal = goal;
        if goal != Goal::Digits {
            lowering.max_step_bits = SIZE_STEP_BITS;
        }
        compile(self.0.program(), lowering)
    }

    /// Like [`compile`](Self::compile), but each power or term that is past `limits` is
    /// treated as a tower: it becomes one deferred constant, and is not written as steps. Returns
    /// `None` if there is no such power, if compiling fails or takes long, or if a divisor has over 64
    /// bits, which may be too long for a tower.
    pub(crate) fn compile_as_tower(
        &self,
        control: &Control,
        base: u64,
        limits: StepLimits,
    ) -> Option<Lowered> {
        let program = self.0.program();
        if !program.lines.iter().any(|line| may_have_long_exponent(line, limits.exponent_bits)) {
            return None;
        }
        let mut lowering = Lowering::new(control, base, Effort::Quick { nanos: PEEK_NANOS });
        lowering.max_step_bits = limits.exponent_bits;
        lowering.max_index_bits = limits.index_bits;
        let is_word = |divisor: &BigUint| divisor.bits() <= u64::BITS.into();
        compile(program, lowering)
            .ok()
            .filter(|lowered| lowered.circuit.step_divisors().all(is_word))
    }

    /// The circuit, if it is quick to make and has no deferred constant, such as a tower or a large
    /// factorial.
    pub(crate) fn plain_circuit(&self) -> Result<Option<Circuit>> {
        Folder::new(PROOF_NANOS).plain_circuit(&self.0.program())
    }

    /// The number as floor(a/`base`^k) with k of at least 1, if it is written so.
    pub(crate) fn as_shifted(&self, base: Base) -> Option<ShiftedNumber> {
        let mut program = self.0.program().into_owned();
        let shift = as_shift(&program, base)?;
        program.end_at(shift.line);
        Some(ShiftedNumber { dividend: Self::from_program(program), shift: shift.places })
    }

    /// A 128-bit hash of the program's printed text.
    pub(crate) fn text_hash(&self) -> BigUint {
        let mut random = Random::derived(self.to_string().bytes().map(u64::from));
        BigUint::from(random.word()) << u64::BITS | BigUint::from(random.word())
    }
}

/// Whether a line could be a power or a term whose exponent or index has over `max_bits` bits.
fn may_have_long_exponent(line: &Line, max_bits: u64) -> bool {
    let is_long = |index: &Argument| index.value().is_none_or(|value| value.bits() > max_bits);
    let indexed = [&POWER, &FIBONACCI, &LUCAS, &LUCAS_U, &LUCAS_V];
    indexed.iter().filter_map(|form| line.arguments_of(form)?.last()).any(is_long)
        || [&ARROWS, &ACKERMANN, &REPUNIT].iter().any(|form| line.arguments_of(form).is_some())
}
