//! One query from start to end: measure the number, place the windows, plan, read, settle runs.

mod deliver;
mod length;
mod measure;
mod peek;
mod placement;
mod runs;
mod scan;
mod schedule;
mod search;
mod solution;
mod stream;
mod window;
mod zeros;

use num_bigint::{BigUint, Sign};

use deliver::Routes;
pub(crate) use deliver::{Mode, Output, Sink};
use length::{forecast_length, read_length};
use measure::{measure, settle};
use placement::Placement;
use runs::Runs;
use scan::Scan;
use solution::Findings;
pub(crate) use solution::Solution;
pub(crate) use window::{Fact, Line, Questions, Window};

use crate::big;
use crate::control::threads::locked;
use crate::control::tuning::PEEK_NANOS;
use crate::control::{Cost, Plan};
use crate::error::{Error, Result};
use crate::fft::LimbStatistics;
use crate::main_theorem::ApproximationMod1;
use crate::methods::{Flow, Stop, nearest, sum};
use crate::number::{Number, Setting};
use crate::primitive::digits_for;
use crate::slp::Slp;

/// A query, as the pipeline takes it.
#[derive(Clone, Copy)]
pub(crate) struct Problem<'a> {
    pub(crate) program: &'a Slp,
    pub(crate) questions: &'a Questions,
    pub(crate) mode: Mode,
    pub(crate) setting: Setting<'a>,
}

/// The solution, or `None` once the setting's shard has done its part.
pub(crate) fn solve(problem: Problem, sink: Sink) -> Result<Option<Solution>> {
    outcome(pipeline(problem, sink)).or_else(|error| match error {
        // The plan of all the stages names a limit that does for all.
        Error::MemoryLimit { .. } => plan(problem).and(Err(error)),
        error => Err(error),
    })
}

fn pipeline(problem: Problem, sink: Sink) -> Flow<Solution> {
    let Problem { program, questions, mode, setting } = problem;
    Scan::validate(questions, setting.base.value)?;
    let mut n = measure(program, questions, setting, f64::INFINITY)?;
    if setting.shard.is_some() && !locked(setting.ledger).passes.is_empty() {
        sum::finish_pass(&n, 0)?;
    }
    if !n.size.is_settled() {
        // The search takes whole passes, so a refusal should come before it.
        forecast(&mut n, problem)?;
    }
    let (sign, mut runs) = (settle(&mut n)?, Runs::default());
    let zeros =
        if questions.need_zeros() { zeros::trailing_zeros(&mut n, sign)? } else { BigUint::ZERO };
    let nonzero_bits = (&zeros + questions.most_nonzero()) * (setting.base.value.ilog2() + 1);
    let nears_the_top = questions.most_nonzero() > 0 && nonzero_bits > n.size.floor_log2;
    if nears_the_top && !n.size.wants_tight {
        let zeros = n.size.zeros.take();
        n = measure(
            program,
            &Questions { wants_length: true, ..questions.clone() },
            setting,
            f64::INFINITY,
        )?;
        settle(&mut n)?;
        n.size.zeros = zeros;
    }
    if nears_the_top || questions.need_length(n.size.min_length) {
        n.size.max_length = read_length(&n, sign, &mut runs)?;
    }
    let (routes, whole) = Routes::new(&n, questions, &zeros, mode)?;
    if setting.shard.is_some() {
        return routes.placements[0].read_sum(&n).and(Err(Stop::ShardDone));
    }
    let trailing_zeros = questions.asks(Fact::TrailingZeros).then_some(zeros);
    let (findings, length) = (
        Findings { trailing_zeros, ..Findings::default() },
        questions.wants_length.then(|| n.size.max_length.clone()),
    );
    let known = Solution { sign, windows: Vec::new(), findings, length };
    routes.best(&n, whole.iter().flatten().next())?.run(&n, whole, &mut runs, known, sink)
}

/// What [`solve`] would do, as far as that can be seen without a long computation.
pub(crate) fn plan(problem: Problem) -> Result<Plan> {
    Scan::validate(problem.questions, problem.setting.base.value)?;
    forecast(
        &mut measure(problem.program, problem.questions, problem.setting, PEEK_NANOS)?,
        problem,
    )
}

fn forecast(n: &mut Number, Problem { questions, mode, setting, .. }: Problem) -> Result<Plan> {
    let (before, scored) = match n.size.is_settled() {
        false => search::forecast(n)?,
        true if questions.need_length(n.size.min_length) => forecast_length(n)?,
        true => (Plan::NOTHING, Cost::default()),
    };
    let has_zeros = questions.need_zeros() && n.size.sign.is_some_and(|sign| sign != Sign::NoSign);
    let zeros = if has_zeros { zeros::by_units(n, PEEK_NANOS)? } else { None };
    let (routes, whole) = Routes::new(n, questions, &zeros.unwrap_or_default(), mode)?;
    let delivery = routes.best(n, whole.iter().flatten().next())?;
    let mut scored = scored.then(delivery.scored);
    // The limit that a refusal names must also do for any run that is likely to be met.
    if !setting.control.fits(scored) && n.subject()?.limbs == LimbStatistics::Dithered {
        scored = scored.then(search::forecast(n).map_or(Cost::default(), |search| search.1));
    }
    setting.control.admit(scored).map(|()| delivery.plan.then(before))
}

/// The paper's approximation to {|n|/b^position}, as a numerator of `level` + 1 digits.
pub(crate) fn approximate(
    program: &Slp,
    position: u64,
    level: u64,
    setting: Setting,
) -> Result<BigUint> {
    let (base, rounded_away) = (setting.base, digits_for(64.0, setting.base.value));
    let (read, count) = (level + 1 + rounded_away, position.min(level + 1 + rounded_away));
    let (window, finishing) = (Window::At { position, count }, ApproximationMod1::cost(base, read));
    let questions = Questions::of(vec![window], false);
    let read_window = || {
        let mut n = measure(program, &questions, setting, f64::INFINITY)?;
        n.spend(finishing);
        if !n.size.is_settled() {
            forecast(&mut n, Problem { program, questions: &questions, mode: Mode::Job, setting })?;
        }
        let (sign, span) = (settle(&mut n)?, window.span(&BigUint::ZERO, &BigUint::ZERO)?);
        // A run that is left open moves only the last of the digits that are rounded away.
        Placement::new(&n, &[span], |_| true).read_roughly(&n, sign)
    };
    let digits = outcome(read_window())?.unwrap_or_default();
    let digits = big::mul(&digits, &big::pow(base.value, read - count));
    let rounded = nearest(digits.into(), &big::pow(base.value, rounded_away)).0;
    Ok(big::mod_floor(rounded, &big::pow(base.value, level + 1)))
}

fn outcome<T>(flow: Flow<T>) -> Result<Option<T>> {
    match flow {
        Ok(value) => Ok(Some(value)),
        Err(Stop::ShardDone) => Ok(None),
        Err(Stop::Failed(error)) => Err(error),
    }
}
