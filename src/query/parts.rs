//! Planning and running the parts that `split.rs` cuts a query into, and joining their answers.

use std::sync::Mutex;

use super::builder::DigitQuery;
use super::split::{QueryPart, SplitQuery};
use crate::big::{Digits, digit_bytes};
use crate::control::{Cost, Plan, threads};
use crate::error::{Error, Result};
use crate::solve::{self, AnswerPart, Mode, Outlet, Solution, WindowPart};

/// Where a part stands in the whole answer.
#[derive(Clone, Copy)]
struct PartPlace {
    /// The index of its first window.
    window: usize,
    /// The memory of the earlier windows that are kept.
    held_bytes: u64,
    /// Whether the part starts its line of the answer, and whether it ends that line. A piece from the
    /// middle of a window does neither.
    is_start: bool,
    is_end: bool,
}

impl PartPlace {
    /// Advances past the part `query`, and counts the memory of the windows that its `solution` keeps.
    fn move_past(&mut self, query: &DigitQuery, solution: &Solution) {
        let kept: usize = solution.windows.iter().map(Digits::len).sum();
        self.held_bytes += (kept * digit_bytes(query.base)) as u64;
        self.window += query.questions.windows.len();
    }
}

impl SplitQuery {
    /// The joint plan of the parts. Each part is planned with the memory that the earlier windows leave.
    pub(super) fn plan(&self, mode: Mode) -> Result<Plan> {
        let (mut plan, mut held) = (Plan { cost: self.cost, ..Plan::NOTHING }, 0);
        for part in &self.parts {
            let query = match part {
                QueryPart::Query(query) => query,
                QueryPart::Stream(stream) => {
                    plan = stream.plan.clone().then(plan);
                    continue;
                }
                QueryPart::Size(_) => continue,
            };
            let own = query.with_memory_held(held).plan_in(mode, &Mutex::default());
            let mut own = own.or_else(|error| match error {
                // Keep planning, so that the error names a limit that is enough for the other parts too.
                Error::MemoryLimit { needed, .. } => {
                    Ok(Plan { cost: Cost::memory(needed as f64), ..Plan::NOTHING })
                }
                error => Err(error),
            })?;
            let kept = query.kept_bytes(mode).min(own.memory_bytes());
            own.cost.bytes += held as f64;
            (plan, held) = (own.then(plan), held.saturating_add(kept));
        }
        self.control.admit(plan.cost).map(|()| plan)
    }

    /// Runs the parts, and joins their solutions.
    pub(super) fn run(&self, mode: Mode) -> Result<Solution> {
        let _threads = threads::allowing(self.control.threads);
        let outlet = &mut Outlet { receive: &mut |_| Ok(()), max_digits: usize::MAX };
        solve::run_to_end(self.stream(mode, outlet))
    }

    /// As [`run`](Self::run), and hands the answer to `outlet` as it comes.
    pub(super) async fn stream(&self, mode: Mode, outlet: &mut Outlet<'_>) -> Result<Solution> {
        self.admit(mode)?;
        let mut whole = Solution::new(self.sign);
        let mut place = PartPlace { window: 0, held_bytes: 0, is_start: true, is_end: true };
        for part in &self.parts {
            match part {
                QueryPart::Query(query) => {
                    let solution = self.stream_part(query, place, mode, outlet).await?;
                    place.move_past(query, &solution);
                    whole.append(solution);
                }
                QueryPart::Stream(stream) => {
                    self.control.admit_time(stream.plan.cost)?;
                    for index in 0..stream.piece_count() {
                        let (is_start, is_end) = (index == 0, index + 1 == stream.piece_count());
                        let place = PartPlace { is_start, is_end, ..place };
                        self.stream_part(&stream.piece(index)?, place, mode, outlet).await?;
                    }
                    place.window += 1;
                }
                QueryPart::Size(size) => {
                    outlet.send_line(size)?.await;
                    whole.findings.size = Some(size.clone());
                }
            }
        }
        Ok(whole)
    }

    /// Checks the limits before any digit goes out. A memory error names a limit that is enough for
    /// every part.
    fn admit(&self, mode: Mode) -> Result<()> {
        if self.parts.len() > 1 || !self.control.fits(self.cost) {
            self.plan(mode)?;
        }
        Ok(())
    }

    /// Runs one part, and forwards its output to `outlet` with the sign and the window indices of the
    /// whole answer. Text, such as the line feed, is forwarded only if the part ends its line.
    async fn stream_part(
        &self,
        query: &DigitQuery,
        place: PartPlace,
        mode: Mode,
        outlet: &mut Outlet<'_>,
    ) -> Result<Solution> {
        let max_digits = outlet.max_digits;
        let receive = &mut |piece: AnswerPart| match piece {
            AnswerPart::Digits(part) => (outlet.receive)(AnswerPart::Digits(WindowPart {
                sign: self.sign,
                window: place.window + part.window,
                is_first: place.is_start && part.is_first,
                ..part
            })),
            AnswerPart::Text(_) if !place.is_end => Ok(()),
            other => (outlet.receive)(other),
        };
        let query = query.with_memory_held(place.held_bytes);
        let outcome = query.stream_whole(mode, &mut Outlet { receive, max_digits }).await;
        outcome.map_err(|error| with_held_bytes(error, self.control.memory_limit, place.held_bytes))
    }

    /// The query of the only part, for a job to run. Fails unless there is exactly one part and it is a
    /// query.
    pub(super) fn into_single(mut self) -> Result<DigitQuery> {
        match self.parts.pop() {
            Some(QueryPart::Query(query)) if self.parts.is_empty() => Ok(*query),
            _ => {
                let message = "with places after the point, or a number that is not an integer, it \
                               can have only one window and no other question";
                Err(Error::invalid("job", message))
            }
        }
    }
}

/// Corrects a memory error from work that ran with `held` bytes taken off `limit`, so that the error
/// names the whole limit and the whole need. Any other error is unchanged.
pub(super) fn with_held_bytes(error: Error, limit: u64, held: u64) -> Error {
    match error {
        Error::MemoryLimit { needed, .. } => {
            Error::MemoryLimit { limit, needed: needed.saturating_add(held) }
        }
        error => error,
    }
}

impl DigitQuery {
    /// This query, with `held` bytes of its limit taken by the windows of earlier parts.
    fn with_memory_held(&self, held: u64) -> Self {
        self.clone().memory_limit(self.control.memory_limit.saturating_sub(held))
    }

    /// A bound on the memory of the windows in the answer.
    fn kept_bytes(&self, mode: Mode) -> u64 {
        let windows = self.questions.windows.iter().filter(|_| mode.keeps());
        windows.fold(0, |sum, own| {
            own.count().saturating_mul(digit_bytes(self.base) as u64).saturating_add(sum)
        })
    }
}
