//! How many zeros a number ends in.

use num_bigint::{BigUint, Sign};
use num_traits::{ToPrimitive, Zero};

use super::peek::Peeks;
use crate::big;
use crate::control::tuning::SEARCH_PROBES;
use crate::error::Result;
use crate::methods::sum::{Probing, guard_digits};
use crate::methods::{Flow, nearest, past_zeros};
use crate::number::Number;
use crate::primitive::digits_for;
use crate::residues::Probe;

/// Zero counts as ending in none, since its one digit is its last nonzero part.
pub(super) fn trailing_zeros(n: &mut Number, sign: Sign) -> Flow<BigUint> {
    match sign {
        Sign::NoSign => Ok(BigUint::ZERO),
        _ => by_units(n, f64::INFINITY)?.map_or_else(|| search(n), Ok),
    }
}

/// The zeros, if they show in units that are cheap beside a pass and take at most `max_nanos`.
pub(super) fn by_units(n: &mut Number, max_nanos: f64) -> Result<Option<BigUint>> {
    // The exponents alone settle a product, and a sum of unlike addends.
    let mut peeks = Peeks::new(max_nanos);
    n.setting.control.admit(n.held() + past_zeros::cost(n, 0))?;
    n.size.zeros = past_zeros::count_zeros(n, 0)?;
    while n.size.zeros.is_none()
        && let Some(bits) = peeks.next_bits(n)?
    {
        let digits = digits_for(bits as f64, n.setting.base.value);
        let cost = past_zeros::cost(n, digits);
        if cost.nanos <= max_nanos && peeks.affords(n, cost) {
            n.size.zeros = past_zeros::count_zeros(n, digits)?;
        }
    }
    Ok(n.size.zeros.as_ref().map(|zeros| zeros.count.clone()))
}

/// b^t divides n exactly when n less its nearest multiple of b^t has the fingerprint 0. Each pass
/// of the sum asks that of many t.
fn search(n: &Number) -> Flow<BigUint> {
    n.out_of_reach().map_or(Ok(()), Err)?;
    let (base, guard) = (n.setting.base, guard_digits(n.setting.base));
    let (mut divides, mut does_not) = (0, n.size.max_length.to_u64().unwrap_or(u64::MAX));
    let mut most = SEARCH_PROBES;
    while does_not - divides > 1 {
        let step = (does_not - divides).div_ceil(most);
        let positions =
            (1..most).map(|part| divides + part * step).take_while(|&zeros| zeros < does_not);
        let probes = positions
            .map(|zeros| Probe { position: zeros.saturating_mul(base.exponent), precision: guard });
        let probing = Probing::new(n, probes.collect(), n.size.bits())?;
        if most > 2 && !n.setting.control.fits(probing.scored) {
            most = (most / 2).max(2);
            continue;
        }
        for (probe, value) in probing.run(n)? {
            let (multiple, zeros) =
                (nearest(value, &big::pow(base.root, guard)).0, probe.position / base.exponent);
            match n.fingerprints()?.of_rest(&multiple, base.value, &zeros.into()).is_zero() {
                true => divides = divides.max(zeros),
                false => does_not = does_not.min(zeros),
            }
        }
    }
    Ok(divides.into())
}
