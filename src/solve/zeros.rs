//! How many zeros a number ends in: from the powers of the base's primes in it if those can be
//! found, or else by a search with passes of the sum.

use num_bigint::{BigUint, Sign};
use num_traits::{ToPrimitive, Zero};

use super::attempts::EndAttempts;
use crate::big;
use crate::control::tuning::{PEEK_NANOS, SEARCH_PROBES};
use crate::control::{Cost, Plan};
use crate::error::Result;
use crate::number::probing::{ProbeValue, Probing, guard_digits};
use crate::number::{Number, StageResult, nearest, valuation};
use crate::primitive::digits_for;
use crate::residues::Probe;

/// The memory that a finished pass of the sum keeps, for itself and for each of its probes.
const PASS_BYTES: f64 = 400.0;
const PROBE_BYTES: f64 = 150.0;

/// What counting the zeros will take, beside the attempts that have been made.
pub(super) struct ZerosForecast {
    /// The count, or a guess if it cannot be known without running the query.
    pub(super) zeros: BigUint,
    pub(super) plan: Plan,
    pub(super) ranking_cost: Cost,
    /// The memory that stays in use afterwards.
    pub(super) kept: Cost,
}

impl ZerosForecast {
    pub(super) const NOTHING: Self = {
        let free = Cost { nanos: 0.0, bytes: 0.0 };
        Self { zeros: BigUint::ZERO, plan: Plan::NOTHING, ranking_cost: free, kept: free }
    };
}

/// The number of zeros that n ends in. Zero itself counts as ending in none.
pub(super) fn trailing_zeros(n: &mut Number, sign: Sign) -> StageResult<BigUint> {
    match sign {
        Sign::NoSign => Ok(BigUint::ZERO),
        _ => match count_by_primes(n, f64::INFINITY)? {
            PrimeCount::Counted(zeros) => Ok(zeros),
            PrimeCount::Unknown | PrimeCount::TooSlow => search(n),
        },
    }
}

/// What [`trailing_zeros`] would do, for a number that is not zero.
pub(super) fn forecast(n: &mut Number) -> Result<ZerosForecast> {
    match count_by_primes(n, PEEK_NANOS)? {
        PrimeCount::Counted(zeros) => Ok(ZerosForecast { zeros, ..ZerosForecast::NOTHING }),
        PrimeCount::TooSlow => Ok(ZerosForecast::NOTHING),
        PrimeCount::Unknown => forecast_search(n),
    }
}

/// The outcome of counting the zeros from the primes of the base.
enum PrimeCount {
    Counted(BigUint),
    /// Too many of the lowest digits cancel.
    Unknown,
    /// The first attempt is too slow for a plan, which counts its cost and assumes that it succeeds.
    TooSlow,
}

/// Counts the zeros from how often each prime of the base divides n. Each attempt keeps more low digits
/// of every intermediate value, in case they cancel. An attempt must be cheap compared with a pass of
/// the sum, and take at most `max_nanos`.
fn count_by_primes(n: &mut Number, max_nanos: f64) -> Result<PrimeCount> {
    // No digits are needed for a product, or for addends with different powers of each prime.
    let mut attempts = EndAttempts::new(max_nanos);
    let exponents = valuation::cost(n, 0);
    n.setting.control.reserve(n.account.held() + exponents, n.account.held())?;
    n.account.spend(exponents);
    n.bounds.zeros = valuation::count_zeros(n, 0)?;
    while n.bounds.zeros.is_none()
        && let Some(bits) = attempts.next_bits(n)?
    {
        let digits = digits_for(bits as f64, n.setting.base.value);
        let cost = valuation::cost(n, digits);
        if attempts.affords(n, cost) {
            n.account.spend(cost);
            if cost.nanos > max_nanos {
                return Ok(PrimeCount::TooSlow);
            }
            n.bounds.zeros = valuation::count_zeros(n, digits)?;
        }
    }
    Ok(n.bounds
        .zeros
        .as_ref()
        .map_or(PrimeCount::Unknown, |zeros| PrimeCount::Counted(zeros.count.clone())))
}

/// Counts the zeros by searching for the greatest t such that b^t divides n, where b is the base. b^t
/// divides n exactly when n less its nearest multiple of b^t has the fingerprint 0. Each pass of the sum
/// asks that of many t.
#[inline(never)]
fn search(n: &Number) -> StageResult<BigUint> {
    n.setting.control.admit(forecast_search(n)?.ranking_cost)?;
    let (base, guard) = (n.setting.base, guard_digits(n.setting.base));
    let (mut range, mut parts) = (ZeroCountRange::new(n), SEARCH_PROBES);
    while range.gap() > 1 {
        for ProbeValue { probe, value } in range.affordable_pass(n, &mut parts)?.run(n)? {
            let multiple = nearest(value, &big::pow(base.root, guard)).nearest;
            let zeros = probe.position / base.exponent;
            match n.fingerprints()?.of_rest(&multiple, base.value, &zeros.into()).is_zero() {
                true => range.divides = range.divides.max(zeros),
                false => range.does_not_divide = range.does_not_divide.min(zeros),
            }
        }
    }
    Ok(range.divides.into())
}

/// The forecast for [`search`]. Every pass is assumed to cost as much as the first, and the zeros are
/// guessed to be half of the digits.
fn forecast_search(n: &Number) -> Result<ZerosForecast> {
    n.out_of_reach().map_or(Ok(()), Err)?;
    let (range, mut parts, control) = (ZeroCountRange::new(n), SEARCH_PROBES, n.setting.control);
    if range.gap() <= 1 {
        return Ok(ZerosForecast::NOTHING);
    }
    let Probing { mut plan, ranking_cost, .. } = range.affordable_pass(n, &mut parts)?;
    let (passes, kept) = (range.passes(parts), range.results_memory(parts));
    // Later passes cut the residue in other places, which can take more memory.
    let with_room = |pass: Cost| pass.bytes * 4.0 / 3.0 + range.results_memory(SEARCH_PROBES).bytes;
    let (mut bytes, limit) = (with_room(ranking_cost), control.memory_limit as f64);
    if bytes > limit {
        // Planning as if no memory were left gives the pass that needs least.
        let smallest = n.account.holding(Cost::memory(limit), || range.pass(n, 2))?.ranking_cost;
        bytes = with_room(Cost::memory(smallest.bytes - limit)).max(limit);
    }
    plan.cost = plan.cost.repeated(passes).then(Cost::memory(bytes));
    let ranking_cost = Cost { nanos: ranking_cost.nanos * passes, bytes };
    Ok(ZerosForecast { zeros: (range.does_not_divide / 2).into(), plan, ranking_cost, kept })
}

/// The range that the count of zeros is known to lie in: b^`divides` divides n, and b^`does_not_divide`
/// does not.
struct ZeroCountRange {
    divides: u64,
    does_not_divide: u64,
}

impl ZeroCountRange {
    /// The range from 0 to the greatest possible length of n. A length that overflows a `u64` is out of
    /// reach of the sum, so that bound is never used.
    fn new(n: &Number) -> Self {
        Self { divides: 0, does_not_divide: n.bounds.max_length.to_u64().unwrap_or(u64::MAX) }
    }

    fn gap(&self) -> u64 {
        self.does_not_divide - self.divides
    }

    /// How many passes close a gap of at least 2, if each cuts it into `parts`.
    fn passes(&self, parts: u64) -> f64 {
        ((self.gap() - 1).ilog(parts) + 1).into()
    }

    /// The memory that those passes keep.
    fn results_memory(&self, parts: u64) -> Cost {
        Cost::memory(self.passes(parts) * (PASS_BYTES + parts as f64 * PROBE_BYTES))
    }

    /// A pass whose probes cut the range into `parts` nearly equal parts.
    fn pass(&self, n: &Number, parts: u64) -> Result<Probing> {
        let (base, step) = (n.setting.base, self.gap().div_ceil(parts));
        let mut probes = Vec::new();
        for part in 1..parts {
            let zeros = self.divides + part * step;
            if zeros >= self.does_not_divide {
                break;
            }
            probes.push(Probe {
                position: zeros.saturating_mul(base.exponent),
                precision: guard_digits(base),
            });
        }
        Probing::new(n, probes, n.bounds.bits())
    }

    /// The next pass. `parts` is lowered until that fits in memory.
    #[inline(never)]
    fn affordable_pass(&self, n: &Number, parts: &mut u64) -> Result<Probing> {
        loop {
            let probing = self.pass(n, *parts)?;
            if *parts == 2 || n.setting.control.fits(probing.ranking_cost) {
                return Ok(probing);
            }
            *parts = (*parts / 2).max(2);
        }
    }
}
