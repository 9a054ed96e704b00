//! Finding the sign of n and tight bounds on its size, however much its program cancels.

use num_bigint::Sign;

use super::peek::{self, Peeks};
use super::search::{Run, search};
use super::window::Questions;
use crate::circuit::{Circuit, FIRST_PRECISION};
use crate::control::Method;
use crate::control::tuning::SHORT_BITS;
use crate::error::Result;
use crate::methods::{Flow, exact};
use crate::number::{Number, Setting, Size};
use crate::primitive::cast;
use crate::slp::Slp;

/// No position can lie near the top of a number whose bit length has more bits than this.
const REACHABLE_SIZE_BITS: u64 = 80;

/// The number, with its size settled if the ends can do that in tries of at most `max_peek_nanos`.
pub(super) fn measure<'a>(
    program: &Slp,
    questions: &Questions,
    setting: Setting<'a>,
    max_peek_nanos: f64,
) -> Result<Number<'a>> {
    setting.control.validate()?;
    let (circuit, spent) = program.compile()?;
    let mut n = Number::new(circuit, spent, setting)?;
    let needs_length = questions.need_length(n.size.min_length);
    while let Some(simpler) = simplify(&mut n, needs_length)? {
        n.replace(simpler)?;
    }
    peek_at_ends(&mut n, Peeks::new(max_peek_nanos))?;
    if !n.size.is_tight() {
        n.size.lost_bits = n.size.steps.peak_bits();
    }
    n.size.count_digits(setting.base, &setting.control.cancel)?;
    n.keep(questions.values_memory(&n));
    Ok(n)
}

/// The sign of n. If the ends could not tell it, the sum does, and the size too.
pub(super) fn settle(n: &mut Number) -> Flow<Sign> {
    if let Some(sign) = n.size.sign.filter(|_| n.size.is_settled()) {
        return Ok(sign);
    }
    let found = search(n, vec![Run::of_whole(n, n.fingerprints()?.of_n.clone())])?[0];
    n.size.sign = Some(found.sign);
    n.size.floor_log2 = cast::floor(found.log2 - 1.0).into();
    n.size.ceiling_log2 = cast::floor(found.log2 + 2.0).into();
    n.size.lost_bits = n.size.steps.peak_bits() - found.log2 + FIRST_PRECISION as f64;
    n.size.count_digits(n.setting.base, &n.setting.control.cancel)?;
    Ok(found.sign)
}

/// Measures with a ball that is deep enough for the program, or finds a simpler program.
fn simplify(n: &mut Number, needs_length: bool) -> Result<Option<Circuit>> {
    let is_free = matches!(n.setting.method, None | Some(Method::Exact));
    if is_free && n.size.steps.peak_bits() <= SHORT_BITS && n.circuit.step_count() > 1 {
        n.spend(n.ball_cost(SHORT_BITS));
        return Ok(Some(Circuit::constant(exact::build(n)?)));
    }
    n.size.wants_tight = needs_length || n.size.floor_log2.bits() <= REACHABLE_SIZE_BITS;
    if !n.size.is_settled() && depth(n) > FIRST_PRECISION * 3 / 2 {
        enclose(n, depth(n))?;
    }
    if n.size.sign.is_some() { Ok(None) } else { peek::lower_sum_with(n, &n.fingerprints()?.of_n) }
}

fn peek_at_ends(n: &mut Number, mut peeks: Peeks) -> Result<()> {
    let depth = depth(n);
    while !n.size.is_settled()
        && let Some(bits) = peeks.next_bits(n)?
    {
        if n.size.sign.is_none()
            && let Some(lowest) = peeks.lowest_digits(n, bits)?
        {
            let (candidate, fingerprints) = (lowest.balanced(u64::MAX), n.fingerprints()?);
            if fingerprints.of(&candidate) == fingerprints.of_n {
                return n.replace(Circuit::constant(candidate));
            }
        }
        if peeks.affords(n, n.ball_cost((depth + bits) as f64)) {
            enclose(n, depth + bits)?;
        }
    }
    Ok(())
}

/// Each squaring costs a bit, so a huge power needs that many before anything cancels.
fn depth(n: &Number) -> u64 {
    n.size.ceiling_log2.bits() + FIRST_PRECISION
}

fn enclose(n: &mut Number, precision: u64) -> Result<()> {
    if precision > n.size.precision {
        n.spend(n.ball_cost(precision as f64));
        n.setting.control.reserve(n.spent, n.held())?;
        let (ball, steps) = n.circuit.enclose(precision, n.reporter(Method::HighEnd))?;
        n.size = Size { wants_tight: n.size.wants_tight, ..Size::new(&ball, steps, precision) };
    }
    Ok(())
}
