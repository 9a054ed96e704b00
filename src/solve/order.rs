//! Finding only the sign of a number n. A comparison uses this on the difference of its two sides.

use num_bigint::Sign;

use super::measure::{find_sign_and_bounds, measure};
use super::questions::Questions;
use super::search;
use crate::control::Plan;
use crate::control::tuning::PEEK_NANOS;
use crate::error::{Error, Result};
use crate::number::{Number, Setting, Stop};
use crate::slp::Slp;

/// The sign of the program's value: from measuring it, or failing that from a search by passes of the
/// sum.
pub(crate) fn sign(program: &Slp, setting: Setting) -> Result<Sign> {
    let mut n = measure(program, &Questions::default(), setting, f64::INFINITY)?;
    if let Some(sign) = n.bounds.sign {
        return Ok(sign);
    }
    forecast(&n)?;
    Stop::outcome(find_sign_and_bounds(&mut n))?
        .ok_or(Error::check("a comparison stopped like a shard"))
}

/// What [`sign`] would do.
pub(crate) fn plan_sign(program: &Slp, setting: Setting) -> Result<Plan> {
    forecast(&measure(program, &Questions::default(), setting, PEEK_NANOS)?)
}

/// The plan of the measuring, and of a search if that left the sign unknown. Fails if they do not
/// fit the limits.
fn forecast(n: &Number) -> Result<Plan> {
    let (control, measuring) =
        (n.setting.control, Plan { cost: n.account.spent(), ..Plan::NOTHING });
    if n.bounds.sign.is_some() {
        return control.admit(measuring.cost).map(|()| measuring);
    }
    let search = search::forecast(n)?;
    control.admit(measuring.cost.then(search.ranking_cost))?;
    Ok(measuring.then(search.plan))
}
