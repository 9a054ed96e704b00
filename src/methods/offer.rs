//! What a method answers when it is asked for digits: a price, and the means to read them.

use super::reading::Reading;
use crate::big;
use crate::control::{Cost, Method, Plan};
use crate::error::Result;
use crate::number::{Number, StageResult};

/// A planned way to read some spans.
pub(crate) struct Offer<'a, T = Vec<Reading>> {
    pub(crate) plan: Plan,
    /// The cost on a fixed number of threads, by which offers are compared on any machine.
    pub(crate) ranking_cost: Cost,
    /// Does the work. It returns the readings of the spans in their order, or else packed digits.
    pub(crate) read: Box<dyn FnOnce() -> StageResult<T> + 'a>,
}

impl<'a, T> Offer<'a, T> {
    /// An offer of work whose steps run one after another, so that only its long products use
    /// threads. `None` if the cost is infinite.
    pub(super) fn serial(
        n: &Number,
        method: Method,
        cost: Cost,
        read: impl FnOnce() -> Result<T> + 'a,
    ) -> Option<Self> {
        let plan = serial_plan(n, method, cost)?;
        Some(Self { ranking_cost: plan.cost, plan, read: Box::new(|| Ok(read()?)) })
    }
}

/// The plan of [`Offer::serial`].
#[inline(never)]
fn serial_plan(n: &Number, method: Method, cost: Cost) -> Option<Plan> {
    let (threads, cost) = (big::threads_within(cost), n.account.held() + cost);
    cost.bytes.is_finite().then_some(Plan { method, threads, cost, ..Plan::NOTHING })
}
