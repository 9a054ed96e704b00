//! The ways to read digits, behind one interface.
//!
//! A method gets the measured number and some sorted spans. It makes an [`Offer`], which says what
//! reading them would cost and can then read them, or it declines. It holds no state of the query,
//! and calls no other method.

mod every;
pub(crate) mod exact;
pub(crate) mod high_end;
mod high_limbs;
mod limbs;
pub(crate) mod low_end;
mod packing;
pub(crate) mod past_zeros;
mod reading;
mod stretch;
pub(crate) mod sum;

pub(crate) use reading::{Reading, Span, extract, nearest};
pub(crate) use stretch::Stretch;

use crate::control::{Cost, Method, Plan};
use crate::error::{Error, Result};
use crate::number::Number;

pub(crate) const READERS: &[Reader] = &[
    Reader { method: Method::Exact, reach: Reach::Whole, offer: exact::offer },
    Reader { method: Method::LowEnd, reach: Reach::Low, offer: low_end::offer },
    Reader { method: Method::LowEnd, reach: Reach::Low, offer: past_zeros::offer },
    Reader { method: Method::HighEnd, reach: Reach::High, offer: high_end::offer },
    Reader { method: Method::Sum, reach: Reach::Middle, offer: sum::offer },
];

/// The methods that read one wide span as packed digits, with no big integer on the way.
pub(crate) const STRETCH_READERS: &[StretchReader] = &[
    StretchReader { method: Method::Every, offer: every::offer },
    StretchReader { method: Method::LowEnd, offer: low_end::stretch_offer },
    StretchReader { method: Method::HighEnd, offer: high_limbs::offer },
];

pub(crate) struct StretchReader {
    pub(crate) method: Method,
    pub(crate) offer: for<'a> fn(&'a Number, &'a Span) -> Result<Option<Offer<'a, Stretch>>>,
}

pub(crate) struct Reader {
    pub(crate) method: Method,
    pub(crate) reach: Reach,
    pub(crate) offer: for<'a> fn(&'a Number, &'a [Span]) -> Result<Option<Offer<'a>>>,
}

/// Which spans a method is good for, and so how the planner combines it with others.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    /// Any, and further ones cost nothing.
    Whole,
    Low,
    High,
    /// Any, but planning it takes time.
    Middle,
}

/// A planned way to read some spans.
pub(crate) struct Offer<'a, T = Vec<Reading>> {
    pub(crate) plan: Plan,
    /// The cost on a fixed number of threads, by which offers are compared on any machine.
    pub(crate) scored: Cost,
    /// Gives readings for the spans, in their order, or a stretch.
    pub(crate) read: Box<dyn FnOnce() -> Flow<T> + 'a>,
}

impl<'a, T> Offer<'a, T> {
    /// An offer of work on one thread, unless its cost is infinite.
    fn serial(
        n: &Number,
        method: Method,
        cost: Cost,
        read: impl FnOnce() -> Result<T> + 'a,
    ) -> Option<Self> {
        let cost = n.held() + cost;
        let plan = Plan { method, cost, ..Plan::NOTHING };
        cost.bytes.is_finite().then(|| Self { plan, scored: cost, read: Box::new(|| Ok(read()?)) })
    }
}

/// Why a query stops short of its answer.
pub(crate) enum Stop {
    /// It was to compute one shard, and has.
    ShardDone,
    Failed(Error),
}

/// The result of a stage that may run a pass of the sum.
pub(crate) type Flow<T> = Result<T, Stop>;

impl Stop {
    /// The result of a whole run, or `None` for that of a shard.
    pub(crate) fn outcome<T>(flow: Flow<T>) -> Result<Option<T>> {
        match flow {
            Ok(value) => Ok(Some(value)),
            Err(Self::ShardDone) => Ok(None),
            Err(Self::Failed(error)) => Err(error),
        }
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}
