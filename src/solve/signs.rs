//! Exact digits above a long run of 0s or of b - 1, where b is the base.
//!
//! A method reads n/b^low rounded to an integer, `nearest`. The exact digits also need the sign of δ =
//! n - nearest·b^low, and a long run under position `low` hides that sign. The residue of δ modulo a
//! random prime is known, though, and is a fingerprint: any number with the same residue is taken to be
//! δ. Sums of the program's smaller addends are tried first, then more and more digits from the two ends
//! of n, and last the sum searches for the bottom of the run.

use std::collections::HashMap;

use num_bigint::{BigUint, Sign};
use num_traits::ToPrimitive;

use super::attempts::{self, EndAttempts, FIRST_ATTEMPT_BITS};
use super::search::{LongRun, search};
use crate::circuit::FIRST_PRECISION;
use crate::control::limits;
use crate::error::Result;
use crate::methods::Reading;
use crate::number::{Number, StageResult, leading, valuation};
use crate::primitive::indices;

/// The addends are tried for at most this many runs. If there are more, most have another cause.
const MAX_RUNS_BY_ADDENDS: usize = 16;

/// The signs that turn a reading into exact digits.
pub(super) struct Signs {
    pub(super) of_n: Sign,
    /// The sign of each δ that has been found, by its fingerprint.
    by_fingerprint: HashMap<BigUint, Sign>,
}

/// A run whose δ has a known fingerprint, but no known sign.
struct UnknownRun<'a> {
    fingerprint: &'a BigUint,
    /// A position that the run lies under.
    low: &'a BigUint,
}

impl Signs {
    pub(super) fn new(of_n: Sign) -> Self {
        Self { of_n, by_fingerprint: HashMap::new() }
    }

    /// Finds the sign of δ for each reading that lacks it. With `max_nanos`, slower attempts and the
    /// search by the sum are skipped, so a sign may stay unknown.
    pub(super) fn resolve_runs(
        &mut self,
        n: &Number,
        readings: &mut [Reading],
        max_nanos: Option<f64>,
    ) -> StageResult<()> {
        // The indices of the readings that wait for a sign, and the fingerprint of each one's δ.
        let (mut waiting, mut fingerprints) = (Vec::new(), Vec::new());
        for (index, reading) in readings.iter_mut().enumerate() {
            // Only the high-end method reads at so high a position, and it misses the sign of δ only if
            // δ is tiny. `sign_of_rest` handles that case without a fingerprint.
            if reading.below.is_none() && reading.low.bits() > limits::FINGERPRINT_SIZE_BITS / 4 {
                reading.below = valuation::sign_of_rest(n, &reading.low)?;
            }
            if reading.below.is_none() {
                let base = n.setting.base.value;
                fingerprints.push(n.fingerprints()?.of_rest(&reading.nearest, base, &reading.low));
                waiting.push(index);
            }
        }
        let mut unknown = Vec::with_capacity(waiting.len());
        for &run in &indices::distinct(waiting.len(), &|a, b| fingerprints[a].cmp(&fingerprints[b]))
        {
            unknown.push(UnknownRun {
                fingerprint: &fingerprints[run],
                low: &readings[waiting[run]].low,
            });
        }
        self.find(n, unknown, max_nanos)?;
        for (run, &index) in waiting.iter().enumerate() {
            readings[index].below = self.by_fingerprint.get(&fingerprints[run]).copied();
        }
        Ok(())
    }

    /// Records the sign of each run's δ, by the quickest way that shows it.
    #[inline(never)]
    fn find(
        &mut self,
        n: &Number,
        mut unknown: Vec<UnknownRun>,
        max_nanos: Option<f64>,
    ) -> StageResult<()> {
        self.by_fingerprint.insert(BigUint::ZERO, Sign::NoSign);
        self.try_addends(n, &unknown)?;
        let mut attempts = EndAttempts::new(max_nanos.unwrap_or(f64::INFINITY));
        loop {
            unknown.retain(|run| !self.by_fingerprint.contains_key(run.fingerprint));
            if unknown.is_empty() {
                break;
            }
            let Some(bits) = attempts.next_bits(n)? else { break };
            self.try_both_ends(n, &unknown, bits, &mut attempts)?;
        }
        if max_nanos.is_none() {
            let mut runs = Vec::with_capacity(unknown.len());
            for run in &unknown {
                runs.push(LongRun::under(n, run.low, run.fingerprint.clone()));
            }
            for (run, bottom) in search(n, &mut runs)?.iter().enumerate() {
                self.by_fingerprint.insert(unknown[run].fingerprint.clone(), bottom.sign);
            }
        }
        Ok(())
    }

    /// Tests whether δ is a sum of the program's smaller addends, whose sign a ball shows. For
    /// example, under the run of nines in 10^k - 10^j - 1, δ is -10^j - 1.
    fn try_addends(&mut self, n: &Number, unknown: &[UnknownRun]) -> Result<()> {
        for &UnknownRun { fingerprint, .. } in &unknown[..unknown.len().min(MAX_RUNS_BY_ADDENDS)] {
            if !self.by_fingerprint.contains_key(fingerprint)
                && let Some(sum) = attempts::lower_sum_with(n, fingerprint)?
            {
                let precision = FIRST_PRECISION + n.bounds.ceiling_log2.bits();
                let ball = sum.enclose(precision, &mut |_| n.setting.control.cancel.poll())?.result;
                if let Some(floor) = ball.lower_bound() {
                    self.by_fingerprint.insert(fingerprint.clone(), floor.sign);
                }
            }
        }
        Ok(())
    }

    /// Records the sign of δ for the runs that end within `bits` bits of the last digit of n, or within
    /// `bits` bits of where they start.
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
        for &UnknownRun { fingerprint, low } in unknown {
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
