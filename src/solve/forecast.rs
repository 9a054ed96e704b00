//! The plan of a whole query: what each stage of `pipeline` would take, without running it.

use num_bigint::{BigUint, Sign};

use super::delivery_plan::{DeliveryOptions, WindowOffsets};
use super::estimate::Estimate;
use super::length::forecast_length;
use super::mode::Mode;
use super::problem::{OffsetNumber, Problem, measure_closely, measure_with_offsets, needs_length};
use super::questions::Fact;
use super::{pattern, search, size, zeros};
use crate::control::tuning::PEEK_NANOS;
use crate::control::{Control, Cost, Plan};
use crate::error::{Error, Result};
use crate::fft::LimbStatistics;
use crate::number::{Number, Setting};
use crate::primitive::cast;
use crate::program::Effort;

/// The plan for the size alone.
fn plan_size(problem: Problem) -> Result<Plan> {
    let (program, control) = (problem.program, problem.setting.control);
    let survey = size::survey(program, control, Effort::Plan { nanos: PEEK_NANOS })?;
    // A plan skips a long prime sieve, so a size may be missing here that a run would find.
    if survey.size.is_some() || (survey.has_sign_but_no_ball && survey.plan.cost.nanos > PEEK_NANOS)
    {
        return Ok(survey.plan);
    }
    let leading = size::with_leading_query(problem.questions, control, |questions, setting| {
        plan(Problem { program, questions, mode: Mode::Kept, setting })
    })?;
    Ok(leading.then(survey.plan))
}

/// What solving the problem would do, as far as that can be seen without a long computation.
pub(crate) fn plan(problem: Problem) -> Result<Plan> {
    if !problem.questions.asks(Fact::Size) {
        return plan_within(problem, PEEK_NANOS);
    } else if problem.questions.ask_only_size() {
        return plan_size(problem);
    }
    match (plan_size(problem), plan_within(problem, PEEK_NANOS)) {
        // The limit that the memory error names must be enough for both the size and the digits.
        (
            Err(Error::MemoryLimit { limit, needed }),
            Err(Error::MemoryLimit { needed: other, .. }),
        ) => Err(Error::MemoryLimit { limit, needed: needed.max(other) }),
        (size, digits) => Ok(digits?.then(size?)),
    }
}

/// The plan for all but the size. Each computation that is done to make it takes at most `max_nanos`.
fn plan_within(problem: Problem, max_nanos: f64) -> Result<Plan> {
    /// Work that is this quick takes next to no memory, whatever the limit.
    const SHORT_NANOS: f64 = 5e6;
    let OffsetNumber { mut n, offsets } = measure_with_offsets(problem, max_nanos)?;
    match forecast(&mut n, offsets.shift, problem) {
        // The lowering passed over another circuit for lack of memory. A somewhat higher limit leads to
        // that circuit, which may need far less than this one, so the error should name the lesser need.
        Err(Error::MemoryLimit { limit, needed }) if n.least_rejected_bytes < needed as f64 => {
            // The margin is for values that the plan guessed, which differ a little from the true ones.
            let memory_limit = cast::floor(1.01 * n.least_rejected_bytes) + 1;
            drop(n);
            let control = &Control { memory_limit, ..problem.setting.control.clone() };
            let other = Problem { setting: Setting { control, ..problem.setting }, ..problem };
            let needed = match plan_within(other, SHORT_NANOS) {
                Ok(_) => needed.min(memory_limit),
                Err(Error::MemoryLimit { needed: other, .. }) => needed.min(other),
                Err(_) => needed,
            };
            Err(Error::MemoryLimit { limit, needed })
        }
        outcome => outcome,
    }
}

/// Plans every stage after measuring. Fails if they do not fit the limits.
pub(super) fn forecast<'a>(n: &mut Number<'a>, shift: u64, problem: Problem<'a>) -> Result<Plan> {
    let Problem { questions, mode, setting, .. } = problem;
    let mut offsets = WindowOffsets { shift, zeros: BigUint::ZERO };
    let mut zero_count = zeros::ZerosForecast::NOTHING;
    if questions.need_zeros()
        && let Some(zeros) = pattern::trailing_zeros(n)?
    {
        offsets.zeros = zeros;
    } else if questions.need_zeros() && n.bounds.sign.is_some_and(|sign| sign != Sign::NoSign) {
        zero_count = zeros::forecast(n)?;
        offsets.zeros = zero_count.zeros.clone();
        if n.bounds.zeros.is_some() && !n.bounds.wants_tight && needs_length(n, &offsets, questions)
        {
            measure_closely(n, problem, PEEK_NANOS)?;
        }
    }
    // Each schedule includes the time that is already spent, and the total must have it only once.
    let mut counted_nanos = 0.0;
    let measuring = if !n.bounds.is_settled() {
        search::forecast(n)?
    } else if n.bounds.wants_tight && needs_length(n, &offsets, questions) {
        counted_nanos = n.account.spent().nanos.min(f64::MAX);
        forecast_length(n)?
    } else {
        Estimate::NOTHING
    };
    let reading = n.account.holding(zero_count.kept, || {
        DeliveryOptions::new(n, questions, &offsets, mode)?
            .best(n)
            .map(|delivery| Estimate { plan: delivery.plan, ranking_cost: delivery.ranking_cost })
    })?;
    let mut ranking_cost =
        zero_count.ranking_cost.then(measuring.ranking_cost).then(reading.ranking_cost);
    // A number whose limbs do not look random is likely to have long runs of 0s or 9s, so the limit that
    // a memory error names must leave room to search them.
    if !setting.control.fits(ranking_cost)
        && n.sum_input().is_ok_and(|subject| subject.limbs == LimbStatistics::Dithered)
    {
        ranking_cost = ranking_cost
            .then(search::forecast(n).map_or(Cost::default(), |search| search.ranking_cost));
    }
    let mut plan = reading.plan.then(measuring.plan).then(zero_count.plan);
    plan.cost.nanos -= counted_nanos;
    ranking_cost.nanos -= counted_nanos;
    setting.control.admit(ranking_cost).map(|()| plan)
}
