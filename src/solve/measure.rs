//! The first stage of a query: lowering the program, and finding the sign of its value n and tight
//! bounds on the size of n, however much the program cancels.

use num_bigint::Sign;

use super::attempts::{self, EndAttempts};
use super::questions::Questions;
use super::search::{LongRun, search};
use super::window::Window;
use super::{long_powers, pattern};
use crate::circuit::{Circuit, FIRST_PRECISION, OperationKind, ZERO};
use crate::control::tuning::{PEEK_NANOS, SHORT_BITS};
use crate::control::{Cost, Method, limits};
use crate::error::Result;
use crate::number::{Fingerprints, Number, Setting, StageResult, unproved_sign};
use crate::primitive::{Base, cast};
use crate::program::Effort;
use crate::slp::{Slp, StepLimits};

/// No position can lie near the top of a number whose bit length has more bits than this.
const REACHABLE_SIZE_BITS: u64 = 80;

/// If only the last digits are asked for, a power whose exponent has more bits than this is lowered as a
/// tower (one deferred constant), which is quicker than a list of squarings. For the first digits, a
/// power is lowered to squarings as long as it is small enough for fingerprints, which resolve long runs
/// of 0s or 9s.
const LAST_DIGITS_STEP_BITS: u64 = 1024;

/// Lowers the program and returns its number. The sign and tight bounds are filled in if computing
/// leading or last digits can find them. Each such computation takes at most `max_nanos`, which is
/// finite only for a plan.
pub(super) fn measure<'a>(
    program: &Slp,
    questions: &Questions,
    setting: Setting<'a>,
    max_nanos: f64,
) -> Result<Number<'a>> {
    setting.control.validate()?;
    let mut n = compile(program, questions, setting, max_nanos)?;
    if n.pattern.is_some() || pattern::find(&mut n)? {
        n.account.keep(questions.bookkeeping_memory());
        return Ok(n);
    }
    let needs_length = questions.need_length(n.bounds.min_length);
    if n.bounds.sign.is_none()
        && n.bounds.is_beyond_balls
        && !(needs_length && long_powers::has_ball(&n))
    {
        return Err(unproved_sign());
    }
    if n.bounds.is_beyond_balls && needs_length {
        while let Some(simpler) = without_zero_products(&n)? {
            n.replace(simpler)?;
        }
        if n.bounds.is_beyond_balls {
            long_powers::enclose(&mut n, questions, max_nanos)?;
        }
    }
    while let Some(simpler) = simplify(&mut n, needs_length, max_nanos)? {
        n.replace(simpler)?;
    }
    skip_slow_ball(&mut n, needs_length, max_nanos)?;
    try_both_ends(&mut n, max_nanos)?;
    if n.bounds.sign.is_none()
        && !n.has_cheap_balls_and_residues()
        && n.bounds.bits() > limits::SUM_BITS as f64
    {
        return Err(unproved_sign());
    }
    if !n.bounds.is_tight() {
        n.bounds.lost_bits = n.step_sizes().peak_bits();
    }
    n.count_digits(max_nanos)?;
    n.account.keep(questions.bookkeeping_memory());
    Ok(n)
}

/// Lowers the program, and bounds its value by one evaluation on low-precision balls.
fn compile<'a>(
    program: &Slp,
    questions: &Questions,
    setting: Setting<'a>,
    max_nanos: f64,
) -> Result<Number<'a>> {
    let (control, base) = (setting.control, setting.base.value);
    // A power with a long exponent is quicker as a tower, but cancellation can be resolved only if it is
    // lowered to steps. So the tower form is kept only if it shows the sign.
    let needs_length = questions.need_length(u64::MAX);
    let end = if needs_length { Method::HighEnd } else { Method::LowEnd };
    if setting.method.is_none_or(|method| method == end)
        && !questions.need_zeros()
        && let Some(lowered) =
            program.compile_as_tower(control, base, step_limits(questions, setting.base))
        && let Ok(mut n) = Number::new(lowered, setting)
        && is_settled_with_towers(&mut n, questions, max_nanos)?
    {
        return Ok(n);
    }
    let effort =
        if max_nanos.is_finite() { Effort::Plan { nanos: max_nanos } } else { Effort::Full };
    Number::new(program.compile(control, base, effort)?, setting)
}

/// The longest exponents and indices for which steps answer the questions sooner than towers do.
fn step_limits(questions: &Questions, base: Base) -> StepLimits {
    let mut index_bits = limits::FINGERPRINT_SIZE_BITS;
    if questions.need_length(u64::MAX) {
        return StepLimits { exponent_bits: index_bits, index_bits };
    }
    // Measuring the steps of a term takes time quadratic in the length of its index, but they then give
    // wide windows faster. So they are kept if the windows reach over more bits than the index has.
    for &window in &questions.windows {
        if let Window::At { position: digits, .. } | Window::Last(digits) = window {
            index_bits = index_bits.max(cast::floor(digits as f64 * base.bits()));
        }
    }
    StepLimits { exponent_bits: LAST_DIGITS_STEP_BITS, index_bits }
}

/// Whether a number whose long powers are towers can answer the questions in that form.
fn is_settled_with_towers(n: &mut Number, questions: &Questions, max_nanos: f64) -> Result<bool> {
    if !n.bounds.is_beyond_balls {
        // Equal towers may have cancelled, and left a short number.
        return Ok(!n.circuit().has_deferred() && n.step_sizes().peak_bits() <= SHORT_BITS);
    }
    let needs_length = questions.need_length(u64::MAX);
    Ok((!needs_length || long_powers::has_ball(n))
        && (pattern::find(n)?
            || n.bounds.sign.is_some()
            || needs_length
                && long_powers::enclose(n, questions, max_nanos).is_ok()
                && n.bounds.is_settled()))
}

/// The sign of n. If [`measure`] left the sign or the bounds unknown, passes of the sum find both.
pub(super) fn find_sign_and_bounds(n: &mut Number) -> StageResult<Sign> {
    if let Some(sign) = n.bounds.sign.filter(|_| n.bounds.is_settled()) {
        return Ok(sign);
    }
    let found = search(n, &mut [LongRun::of_whole(n, n.fingerprints()?.of_n.clone())])?[0];
    n.bounds.sign = Some(found.sign);
    n.bounds.floor_log2 = cast::floor(found.log2 - 1.0).into();
    n.bounds.ceiling_log2 = cast::floor(found.log2 + 2.0).into();
    n.bounds.lost_bits = n.step_sizes().peak_bits() - found.log2 + FIRST_PRECISION as f64;
    n.count_digits(f64::INFINITY)?;
    Ok(found.sign)
}

/// Returns a simpler circuit for n if one is found. On the way it may tighten the bounds, with balls of
/// the precision that the program needs.
fn simplify(n: &mut Number, needs_length: bool, max_nanos: f64) -> Result<Option<Circuit>> {
    if let Some(simpler) = without_zero_products(n)? {
        return Ok(Some(simpler));
    }
    let may_build =
        matches!(n.setting.method, None | Some(Method::Exact)) && n.has_cheap_balls_and_residues();
    if may_build && n.step_sizes().peak_bits() <= SHORT_BITS && n.circuit().step_count() > 1 {
        n.account.spend(n.ball_cost(SHORT_BITS));
        return Ok(Some(Circuit::constant(n.value()?)));
    }
    n.bounds.wants_tight = needs_length || n.bounds.floor_log2.bits() <= REACHABLE_SIZE_BITS;
    if !n.bounds.is_settled() && has_many_squarings(n) {
        let cost = n.ball_cost(needed_precision(n) as f64);
        let is_quick = n.has_cheap_balls_and_residues();
        if cost.nanos <= if is_quick { max_nanos } else { PEEK_NANOS } {
            n.enclose(needed_precision(n))?;
        } else if is_quick {
            assume_settled(n, cost);
        }
    }
    let drawing = Fingerprints::drawing_cost(n.step_sizes().peak_size_bits());
    if n.bounds.sign.is_none() && drawing.nanos > max_nanos {
        assume_settled(n, drawing.then(n.fingerprint_cost()));
    }
    if n.bounds.sign.is_some() || !is_fingerprint_affordable(n, max_nanos) {
        return Ok(None);
    }
    attempts::lower_sum_with(n, &n.fingerprints()?.of_n)
}

/// The circuit with each product of 0 and a huge value replaced by 0, or `None` if it has no such
/// product. No method could work out the huge value.
fn without_zero_products(n: &Number) -> Result<Option<Circuit>> {
    if n.step_sizes().peak_bits().is_finite() {
        return Ok(None);
    }
    // A product with an unbounded input can be bounded by 1 bit only if its other factor is 0.
    let (mut is_zero, mut has_any) = (Vec::with_capacity(n.circuit().step_count()), false);
    for step in n.circuit().operations(n.step_sizes()) {
        let mut has_huge_input = false;
        for input in step.inputs() {
            has_huge_input |= input.bits.is_infinite();
        }
        let is_zero_product =
            step.kind == OperationKind::Product && has_huge_input && step.bits <= 1.0;
        has_any |= is_zero_product;
        is_zero.push(is_zero_product);
    }
    if !has_any {
        return Ok(None);
    }
    n.circuit().rewritten(&mut |_, id, _| Ok(is_zero[id as usize].then_some(ZERO))).map(Some)
}

/// Whether the residue of n modulo a random prime is quick enough to compute. The residue of a deferred
/// constant can be very slow.
fn is_fingerprint_affordable(n: &Number, max_nanos: f64) -> bool {
    const MAX_NANOS: f64 = 1e10;
    n.has_cheap_balls_and_residues() || n.fingerprint_cost().nanos <= max_nanos.min(MAX_NANOS)
}

/// Avoids computing a slow ball where possible. Some constants have loose bounds at once, and a ball
/// only after long work. That work is skipped if the length is not needed. A plan counts its cost
/// without doing it.
fn skip_slow_ball(n: &mut Number, needs_length: bool, max_nanos: f64) -> Result<()> {
    if n.bounds.is_settled() || n.has_cheap_balls_and_residues() {
        return Ok(());
    }
    let cost = n.ball_cost(needed_precision(n) as f64);
    if n.bounds.sign.is_some() && !needs_length && cost.nanos > PEEK_NANOS {
        n.bounds.wants_tight = false;
    } else if let Some(error) = n.out_of_reach() {
        return Err(error);
    } else if cost.nanos > max_nanos {
        assume_settled(n, cost);
        n.circuit().assume_balls_made();
    }
    Ok(())
}

/// Only for a plan: counts the work that would find the sign and tight bounds, and goes on as if
/// n were as large as its upper bound.
fn assume_settled(n: &mut Number, work: Cost) {
    n.account.spend(work);
    n.bounds.sign.get_or_insert(Sign::Plus);
    n.bounds.floor_log2 = n.bounds.ceiling_log2.clone();
    // A step loses about one bit of precision.
    let lost_bits = needed_precision(n).min(n.circuit().step_count() as u64);
    n.bounds.lost_bits = n.bounds.lost_bits.max(lost_bits as f64);
}

/// Tries balls of ever higher precision, until the bounds are settled or that costs too much. While the
/// sign is unknown, it also tests whether so much cancels that n equals its lowest digits.
fn try_both_ends(n: &mut Number, max_nanos: f64) -> Result<()> {
    let precision = needed_precision(n);
    let mut attempts = EndAttempts::new(max_nanos);
    while !n.bounds.is_settled()
        && let Some(bits) = attempts.next_bits(n)?
    {
        if n.bounds.sign.is_none()
            && is_fingerprint_affordable(n, max_nanos)
            && let Some(lowest) = attempts.lowest_digits(n, bits)?
        {
            let (candidate, fingerprints) = (lowest.balanced(u64::MAX), n.fingerprints()?);
            if fingerprints.of(&candidate) == fingerprints.of_n {
                return n.replace(Circuit::constant(candidate));
            }
        }
        if attempts.affords(n, n.ball_cost((precision + bits) as f64)) {
            n.enclose(precision + bits)?;
        }
    }
    Ok(())
}

/// Whether the squarings alone use up over half the precision of the first ball. Each loses about a bit.
fn has_many_squarings(n: &Number) -> bool {
    n.bounds.ceiling_log2.bits() > FIRST_PRECISION / 2
}

/// The precision that a program needs if nothing cancels deeply. Each squaring costs a bit, and
/// the sums between the squarings of a recurrence cost under half a bit each.
fn needed_precision(n: &Number) -> u64 {
    /// Any further sums are assumed not to feed the squarings, so their losses do not add up.
    const MAX_SUMS_PER_SQUARING: u64 = 16;
    let squarings = n.bounds.ceiling_log2.bits().min(n.circuit().step_count() as u64);
    let mut sums = 0;
    if has_many_squarings(n) {
        for step in n.circuit().operations(n.step_sizes()) {
            sums += u64::from(step.kind == OperationKind::Sum);
        }
    }
    FIRST_PRECISION + squarings + sums.min(MAX_SUMS_PER_SQUARING * squarings) / 2
}
