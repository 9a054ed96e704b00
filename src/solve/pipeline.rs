//! One query from start to end: measure the number, place the windows, plan, read, and hand out
//! the answer.

use super::deliver::Delivery;
use super::delivery_plan::{DeliveryOptions, WindowOffsets};
use super::forecast::{forecast, plan};
use super::length::read_length;
use super::measure::find_sign_and_bounds;
use super::mode::Mode;
use super::outlet::{Outlet, run_to_end};
use super::problem::{OffsetNumber, Problem, measure_closely, measure_with_offsets, needs_length};
use super::questions::Fact;
use super::signs::Signs;
use super::solution::Solution;
use super::{pattern, size, zeros};
use crate::control::threads::locked;
use crate::error::{Error, Result};
use crate::number::{Number, StageResult, Stop, probing};
use crate::program::Effort;
use crate::ring::Size;

/// Answers the problem. Returns `None` if the setting names a shard, and that shard has computed its
/// terms.
pub(crate) fn solve(problem: Problem) -> Result<Option<Solution>> {
    run_to_end(deliver(problem, &mut Outlet { receive: &mut |_| Ok(()), max_digits: usize::MAX }))
}

/// As [`solve`], and hands each part of the answer to `outlet` when it is known.
pub(crate) async fn deliver(
    problem: Problem<'_>,
    outlet: &mut Outlet<'_>,
) -> Result<Option<Solution>> {
    Stop::outcome(run_stages(problem, outlet).await)
        .map_err(|error| with_whole_query_limit(problem, error))
}

/// Corrects a memory error, which names a limit that is enough for only one stage. Planning all the
/// stages finds a limit that is enough for the whole query. Any other error is unchanged.
fn with_whole_query_limit(problem: Problem, error: Error) -> Error {
    match error {
        Error::MemoryLimit { .. } => plan(problem).err().unwrap_or(error),
        error => error,
    }
}

async fn run_stages(problem: Problem<'_>, outlet: &mut Outlet<'_>) -> StageResult<Solution> {
    if problem.questions.ask_only_size() {
        let size = size_if_asked(problem)?.ok_or(Stop::ShardDone)?;
        for _ in &problem.questions.facts {
            outlet.send_line(&size)?.await;
        }
        return Ok(Solution::of_size(size));
    }
    let mut delivery = prepare(problem)?;
    delivery.run(outlet).await?;
    Ok(delivery.into_solution())
}

/// Runs every stage that comes before the first part of the answer is handed out.
fn prepare(problem: Problem<'_>) -> StageResult<Delivery<'_>> {
    let Problem { questions, mode, setting, .. } = problem;
    let size = size_if_asked(problem)?;

    let OffsetNumber { mut n, mut offsets } = measure_with_offsets(problem, f64::INFINITY)?;
    if setting.shard.is_some() && !locked(setting.ledger).passes.is_empty() {
        probing::finish_pass(&n, 0)?;
    }
    if !n.bounds.is_settled() {
        // Finding the sign takes whole passes of the sum, so refuse first if the query cannot fit.
        forecast(&mut n, offsets.shift, problem)?;
    }
    let mut signs = Signs::new(find_sign_and_bounds(&mut n)?);

    find_zeros_and_length(&mut n, &mut offsets, &mut signs, problem)?;
    let options = DeliveryOptions::new(&n, questions, &offsets, mode)?;
    if setting.shard.is_some() {
        options.placements[0].read_sum(&n)?;
        return Err(Stop::ShardDone);
    }

    let mut solution = Solution::new(signs.of_n);
    solution.length = questions.wants_length.then(|| offsets.length(&n));
    solution.findings.trailing_zeros = questions.asks(Fact::TrailingZeros).then_some(offsets.zeros);
    solution.findings.size = size;
    Delivery::start(n, signs, options, solution)
}

/// Finds the trailing zeros and the exact length, if an answer or the place of a window needs them.
fn find_zeros_and_length<'a>(
    n: &mut Number<'a>,
    offsets: &mut WindowOffsets,
    signs: &mut Signs,
    problem: Problem<'a>,
) -> StageResult<()> {
    if problem.questions.need_zeros() {
        offsets.zeros = match pattern::trailing_zeros(n)? {
            Some(zeros) => zeros,
            None => zeros::trailing_zeros(n, signs.of_n)?,
        };
    }
    if needs_length(n, offsets, problem.questions) {
        if !n.bounds.wants_tight {
            measure_closely(n, problem, f64::INFINITY)?;
            find_sign_and_bounds(n)?;
        }
        n.bounds.max_length = read_length(n, signs)?;
    }
    Ok(())
}

/// The size, if it is asked for. A shard leaves it to the job that merges the shards.
fn size_if_asked(problem: Problem) -> Result<Option<Size>> {
    let (program, control) = (problem.program, problem.setting.control);
    if !problem.questions.asks(Fact::Size) || problem.setting.shard.is_some() {
        return Ok(None);
    }
    if let Some(size) = size::survey(program, control, Effort::Full)?.size {
        return Ok(Some(size));
    }
    let leading = size::with_leading_query(problem.questions, control, |questions, setting| {
        solve(Problem { program, questions, mode: Mode::Kept, setting })
    })?;
    size::of_leading(leading, &control.cancel).map(Some)
}
