//! A query as the solver takes it, and the first steps that running it and planning it share.

use num_bigint::{BigUint, Sign};

use super::delivery_plan::WindowOffsets;
use super::measure::measure;
use super::mode::Mode;
use super::questions::Questions;
use super::scan::Scan;
use crate::error::Result;
use crate::number::{Number, Setting};
use crate::slp::{ShiftedNumber, Slp};

/// A query about an integer.
#[derive(Clone, Copy)]
pub(crate) struct Problem<'a> {
    pub(crate) program: &'a Slp,
    pub(crate) questions: &'a Questions,
    pub(crate) mode: Mode,
    pub(crate) setting: Setting<'a>,
}

/// The measured number, and where the windows lie in it.
pub(super) struct OffsetNumber<'a> {
    pub(super) n: Number<'a>,
    pub(super) offsets: WindowOffsets,
}

/// Finds the sign and size of the number. If it is a quotient by a power of the base, the dividend is
/// measured instead where possible, and the windows are shifted. `max_nanos` limits each computation of
/// the measuring.
pub(super) fn measure_with_offsets<'a>(
    problem: Problem<'a>,
    max_nanos: f64,
) -> Result<OffsetNumber<'a>> {
    let Problem { program, questions, setting, .. } = problem;
    Scan::validate(questions, setting.base.value)?;
    if !questions.need_zeros()
        && let Some(ShiftedNumber { dividend, shift }) = program.as_shifted(setting.base)
    {
        let n = measure(&dividend, questions, setting, max_nanos)?;
        let offsets = WindowOffsets { shift, zeros: BigUint::ZERO };
        let can_place_windows = || n.bounds.wants_tight || !needs_length(&n, &offsets, questions);
        if n.bounds.sign == Some(Sign::Plus) && n.bounds.min_length > shift && can_place_windows() {
            return Ok(OffsetNumber { n, offsets });
        }
    }
    let n = measure(program, questions, setting, max_nanos)?;
    Ok(OffsetNumber { n, offsets: WindowOffsets::default() })
}

/// Whether the exact length must still be read, as an answer or to place a window.
pub(super) fn needs_length(n: &Number, offsets: &WindowOffsets, questions: &Questions) -> bool {
    let (digits, digit_bits) = (questions.max_last_nonzero(), n.setting.base.value.ilog2() + 1);
    let may_pass_the_top =
        digits > 0 && (&offsets.zeros + digits) * digit_bits > n.bounds.floor_log2;
    !n.bounds.has_exact_length
        && (may_pass_the_top || questions.need_length(n.bounds.min_length - offsets.shift))
}

/// Measures n again with tight bounds, and keeps its count of trailing zeros. This is for when that
/// count shows that a `last_nonzero` window may reach the leading digit, so that the length is needed
/// after all.
pub(super) fn measure_closely<'a>(
    n: &mut Number<'a>,
    problem: Problem<'a>,
    max_nanos: f64,
) -> Result<()> {
    let questions = Questions { wants_length: true, ..problem.questions.clone() };
    let zeros = n.bounds.zeros.take();
    *n = measure(problem.program, &questions, problem.setting, max_nanos)?;
    n.bounds.zeros = zeros;
    Ok(())
}
