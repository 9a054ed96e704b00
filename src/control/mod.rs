//! The caller's control over a computation: limits, threads, progress and cancellation. Also the
//! estimates of cost that are checked against those limits.

mod account;
mod cancel;
pub(crate) mod cost;
#[cfg(feature = "parallel")]
mod helpers;
pub(crate) mod limits;
pub(crate) mod memory;
mod method;
mod plan;
mod progress;
mod settings;
pub(crate) mod threads;
pub(crate) mod time;
pub(crate) mod tuning;

pub(crate) use account::Account;
pub use cancel::CancelHandle;
pub(crate) use cost::{Cost, ProductKind};
pub use method::Method;
pub use plan::Plan;
pub(crate) use plan::SumShape;
pub use progress::Progress;
pub(crate) use settings::Control;
