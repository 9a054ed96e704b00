//! How many zeros a number ends in.

use num_bigint::{BigUint, Sign};
use num_traits::{ToPrimitive, Zero};

use crate::big;
use crate::control::tuning::SEARCH_PROBES;
use crate::methods::sum::{Probing, guard_digits};
use crate::methods::{Flow, nearest};
use crate::number::Number;
use crate::residues::Probe;

/// Zero counts as ending in none, since its one digit is its last nonzero part.
pub(super) fn trailing_zeros(n: &Number, sign: Sign) -> Flow<BigUint> {
    if sign == Sign::NoSign {
        return Ok(BigUint::ZERO);
    }
    search(n)
}

/// b^t divides n exactly when n less its nearest multiple of b^t has the fingerprint 0. Each pass
/// of the sum asks that of many t.
fn search(n: &Number) -> Flow<BigUint> {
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
