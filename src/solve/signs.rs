//! Exact digits above a long run of 0s or of b - 1.
//!
//! Such a run hides the sign of δ = n - nearest·b^low. Its residue modulo a random prime is known,
//! though, and is a fingerprint: any number with the same one is δ. The program's smaller addends
//! are tried first, then the ends at growing sizes, and last the sum searches for the bottom of the run.

use std::collections::{BTreeMap, HashMap};

use num_bigint::{BigUint, Sign};
use num_traits::ToPrimitive;

use super::attempts::{self, EndAttempts, FIRST_ATTEMPT_BITS};
use super::search::{LongRun, search};
use crate::circuit::FIRST_PRECISION;
use crate::control::limits;
use crate::error::Result;
use crate::methods::Reading;
use crate::number::{Number, StageResult, leading, valuation};

/// The addends are tried for at most this many runs. If there are more, most have another cause.
const MAX_RUNS_BY_ADDENDS: usize = 16;

/// The signs that turn a reading into exact digits.
pub(super) struct Signs {
    pub(super) of_n: Sign,
    /// The sign of each δ that has been found, by its fingerprint.
    by_fingerprint: HashMap<BigUint, Sign>,
}

/// A run whose δ has a known fingerprint, but no known sign.
struct UnknownRun {
    fingerprint: BigUint,
    /// A position that the run lies under.
    low: BigUint,
}

impl Signs {
    pub(super) fn new(of_n: Sign) -> Self {
        Self { of_n, by_fingerprint: HashMap::new() }
    }

    /// Finds the sign of δ for each reading that lacks it. With `max_nanos`, only attempts that
    /// quick are made, and a sign may stay unknown.
    pub(super) fn settle(
        &mut self,
        n: &Number,
        readings: &mut [Reading],
        max_nanos: Option<f64>,
    ) -> StageResult<()> {
        let (mut waiting, mut distinct) = (Vec::new(), BTreeMap::new());
        for reading in readings.iter_mut().filter(|reading| reading.below.is_none()) {
            // Only the high end reads this far up, and it misses the sign of δ only if δ is tiny.
            if reading.low.bits() > limits::FINGERPRINT_SIZE_BITS / 4 {
                reading.below = valuation::sign_of_rest(n, &reading.low)?;
                if reading.below.is_some() {
                    continue;
                }
            }
            let fingerprint =
                n.fingerprints()?.of_rest(&reading.nearest, n.setting.base.value, &reading.low);
            distinct.entry(fingerprint.clone()).or_insert_with(|| reading.low.clone());
            waiting.push((fingerprint, reading));
        }
        let mut unknown = Vec::with_capacity(distinct.len());
        for (fingerprint, low) in distinct {
            unknown.push(UnknownRun { fingerprint, low });
        }
        self.by_fingerprint.insert(BigUint::ZERO, Sign::NoSign);
        self.try_addends(n, &unknown)?;
        let mut attempts = EndAttempts::new(max_nanos.unwrap_or(f64::INFINITY));
        loop {
            unknown.retain(|run| !self.by_fingerprint.contains_key(&run.fingerprint));
            if unknown.is_empty() {
                break;
            }
            let Some(bits) = attempts.next_bits(n)? else { break };
            self.try_both_ends(n, &unknown, bits, &mut attempts)?;
        }
        unknown.retain(|_| max_nanos.is_none());
        let runs = unknown.iter().map(|run| LongRun::under(n, &run.low, run.fingerprint.clone()));
        let found = search(n, runs.collect())?;
        for (run, bottom) in unknown.into_iter().zip(found) {
            self.by_fingerprint.insert(run.fingerprint, bottom.sign);
        }
        for (fingerprint, reading) in waiting {
            reading.below = self.by_fingerprint.get(&fingerprint).copied();
        }
        Ok(())
    }

    /// Tests whether δ is a sum of the program's smaller addends, whose sign a ball shows. For
    /// example, under the run of nines in 10^k - 10^j - 1, δ is -10^j - 1.
    fn try_addends(&mut self, n: &Number, unknown: &[UnknownRun]) -> Result<()> {
        for UnknownRun { fingerprint, .. } in unknown.iter().take(MAX_RUNS_BY_ADDENDS) {
            if !self.by_fingerprint.contains_key(fingerprint)
                && let Some(sum) = attempts::lower_sum_with(n, fingerprint)?
            {
                let precision = FIRST_PRECISION + n.bounds.ceiling_log2.bits();
                let ball = sum.enclose(precision, &mut |_| n.setting.control.cancel.poll())?.result;
                self.by_fingerprint
                    .extend(ball.lower_bound().map(|floor| (fingerprint.clone(), floor.sign)));
            }
        }
        Ok(())
    }

    /// Finds the runs that end within `bits` of the last digit, or of where they start.
    fn try_both_ends(
        &mut self,
        n: &Number,
        unknown: &[UnknownRun],
        bits: u64,
        attempts: &mut EndAttempts,
    ) -> Result<()> {
        if let Some(lowest) = attempts.lowest_digits(n, bits)? {
            for UnknownRun { low, .. } in unknown {
                let rest = lowest.balanced(low.to_u64().unwrap_or(u64::MAX));
                self.by_fingerprint.insert(n.fingerprints()?.of(&rest), rest.sign());
            }
        }
        for UnknownRun { fingerprint, low } in unknown {
            if bits > FIRST_ATTEMPT_BITS
                && !self.by_fingerprint.contains_key(fingerprint)
                && attempts
                    .affords(n, leading::division_cost(n, low, bits).repeated(unknown.len() as f64))
                && let Some(sign) = leading::divide_down(n, low, bits)?.below
            {
                self.by_fingerprint.insert(fingerprint.clone(), sign);
            }
        }
        Ok(())
    }
}
