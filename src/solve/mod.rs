//! One query from start to end: measure the number, place the windows, plan, read, settle runs.

mod length;
mod measure;
mod peek;
mod runs;
mod schedule;
mod search;
mod window;

use num_bigint::{BigUint, Sign};

use length::{forecast_length, read_length};
use measure::{measure, settle};
use runs::Runs;
use schedule::Schedule;
use window::Placement;
pub(crate) use window::{Questions, Window};

use crate::big::{self, Digits};
use crate::control::threads::locked;
use crate::control::tuning::PEEK_NANOS;
use crate::control::{Cost, Plan};
use crate::error::{Error, Result};
use crate::fft::LimbStatistics;
use crate::main_theorem::ApproximationMod1;
use crate::methods::{Flow, Stop, extract, nearest, sum};
use crate::number::{Number, Setting};
use crate::primitive::digits_for;
use crate::slp::Slp;

/// The answers to a query's questions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Solution {
    pub(crate) sign: Sign,
    pub(crate) windows: Vec<Digits>,
    pub(crate) length: Option<BigUint>,
}

/// The solution, or `None` once the setting's shard has done its part.
pub(crate) fn solve(
    program: &Slp,
    questions: &Questions,
    setting: Setting,
) -> Result<Option<Solution>> {
    outcome(pipeline(program, questions, setting)).or_else(|error| match error {
        // The plan of all the stages names a limit that does for all.
        Error::MemoryLimit { .. } => plan(program, questions, setting).and(Err(error)),
        error => Err(error),
    })
}

fn pipeline(program: &Slp, questions: &Questions, setting: Setting) -> Flow<Solution> {
    let mut n = measure(program, questions, setting, f64::INFINITY)?;
    if setting.shard.is_some() && !locked(setting.ledger).passes.is_empty() {
        sum::finish_pass(&n, 0)?;
    }
    if !n.size.is_settled() {
        // The search takes whole passes, so a refusal should come before it.
        forecast(&mut n, questions)?;
    }
    let (sign, mut runs) = (settle(&mut n)?, Runs::default());
    if questions.need_length(n.size.min_length) {
        n.size.max_length = read_length(&n, sign, &mut runs)?;
    }
    let placement = Placement::new(&n, questions)?;
    let schedule = Schedule::best(&n, &placement.parts, placement.printing)?;
    if setting.shard.is_some() {
        return schedule.read_sum().and(Err(Stop::ShardDone));
    }
    let mut readings = schedule.read(&n)?;
    runs.settle(&n, &mut readings)?;
    let windows = placement.digits(&n, readings, sign)?;
    Ok(Solution { sign, windows, length: questions.wants_length.then_some(n.size.max_length) })
}

/// What [`solve`] would do, as far as that can be seen without a long computation.
pub(crate) fn plan(program: &Slp, questions: &Questions, setting: Setting) -> Result<Plan> {
    forecast(&mut measure(program, questions, setting, PEEK_NANOS)?, questions)
}

fn forecast(n: &mut Number, questions: &Questions) -> Result<Plan> {
    let control = n.setting.control;
    let (before, scored) = match n.size.is_settled() {
        false => search::forecast(n)?,
        true if questions.need_length(n.size.min_length) => forecast_length(n)?,
        true => (Plan::NOTHING, Cost::default()),
    };
    let placement = Placement::new(n, questions)?;
    let windows = Schedule::best(n, &placement.parts, placement.printing)?;
    let mut scored = scored.then(windows.scored);
    // The limit that a refusal names must also do for any run that is likely to be met.
    if !control.fits(scored) && n.subject()?.limbs == LimbStatistics::Dithered {
        scored = scored.then(search::forecast(n).map_or(Cost::default(), |search| search.1));
    }
    control.admit(scored).map(|()| windows.plan.then(before))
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
    let questions =
        Questions { windows: vec![Window::At { position, count }], wants_length: false };
    let finishing = ApproximationMod1::cost(base, read);
    let read_window = || {
        let mut n = measure(program, &questions, setting, f64::INFINITY)?;
        n.spend(finishing);
        if !n.size.is_settled() {
            forecast(&mut n, &questions)?;
        }
        let (sign, Placement { parts, .. }) = (settle(&mut n)?, Placement::new(&n, &questions)?);
        let reading = Schedule::best(&n, &parts, finishing)?.read(&n)?.pop();
        // A run that is left open moves only the last of the digits that are rounded away.
        Ok(reading.map(|reading| extract(&reading.into_quotient(sign), &parts[0], base)))
    };
    let digits = outcome(read_window())?.flatten().unwrap_or_default();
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
