//! The paper's approximation, by whichever method suits the position.

use num_bigint::BigUint;

use super::measure::{find_sign_and_bounds, measure};
use super::placement::Placement;
use super::questions::Questions;
use super::search;
use super::window::Window;
use crate::big;
use crate::error::Result;
use crate::main_theorem::ApproximationMod1;
use crate::number::{Setting, Stop, nearest};
use crate::primitive::digits_for;
use crate::slp::Slp;

/// The paper's approximation to the fractional part of |n|/b^position, as a numerator of `level` + 1
/// digits. Here n is the program's value and b is the base.
pub(crate) fn approximate(
    program: &Slp,
    position: u64,
    level: u64,
    setting: Setting,
) -> Result<BigUint> {
    let base = setting.base;
    // Some more digits are read than are returned, so that the result can be rounded.
    let rounded_away = digits_for(64.0, base.value);
    let precision = level + 1 + rounded_away;
    let count = position.min(precision);
    let window = Window::At { position, count };
    let finishing = ApproximationMod1::cost(base, precision);
    let questions = Questions::of(vec![window]);
    let read_window = || {
        let mut n = measure(program, &questions, setting, f64::INFINITY)?;
        n.account.spend(finishing);
        if !n.bounds.is_settled() {
            setting.control.admit(n.account.spent().then(search::forecast(&n)?.ranking_cost))?;
        }
        let (sign, span) =
            (find_sign_and_bounds(&mut n)?, window.span(&BigUint::ZERO, &BigUint::ZERO)?);
        // A long run below the window is not searched: it can change only
        // the last of the digits that are rounded away.
        Placement::new(&n, &[span], &|_| true).read_roughly(&n, sign)
    };
    let digits = Stop::outcome(read_window())?.unwrap_or_default();
    let digits = big::mul(&digits, &big::pow(base.value, precision - count));
    let rounded = nearest(digits.into(), &big::pow(base.value, rounded_away)).nearest;
    Ok(big::mod_floor(rounded, &big::pow(base.value, level + 1)))
}
