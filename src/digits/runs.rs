//! Exact digits above a long run of 0s or of b - 1.
//!
//! Such a run hides the sign of δ = n - nearest·b^low. Its residue modulo a random prime is known,
//! though, and is a fingerprint: any number with the same one is δ. The program's smaller addends
//! are tried first, then the ends at growing sizes, and last the sum searches for the bottom.

use num_bigint::{BigUint, Sign};
use num_traits::ToPrimitive;

use super::peek::{FIRST_PEEK_BITS, Peeks};
use super::reading::Reading;
use super::solver::Solver;
use crate::circuit::FIRST_PRECISION;
use crate::error::Result;

/// A query with more different runs than this does not have them all from its addends.
const MAX_RUNS_BY_ADDENDS: usize = 16;

impl Solver<'_> {
    /// Fills in `below` wherever it is open.
    pub(super) fn resolve(&mut self, readings: &mut [Reading]) -> Result<()> {
        let mut open = Vec::new();
        for reading in readings.iter_mut().filter(|reading| reading.below.is_none()) {
            let base = self.setting.base.value;
            open.push((
                self.fingerprints()?.of_rest(&reading.nearest, base, &reading.low),
                reading,
            ));
        }
        // One run can lie under many windows. It is traced from the lowest.
        let mut runs: Vec<_> = open
            .iter()
            .map(|(fingerprint, reading)| (fingerprint.clone(), reading.low.clone()))
            .collect();
        runs.sort_unstable();
        runs.dedup_by(|later, first| later.0 == first.0);
        self.known_signs.insert(BigUint::ZERO, Sign::NoSign);

        // Under the run of 10^k - 10^j - 1 lie the addends -10^j - 1, whose sign is plain.
        for (fingerprint, _) in runs.iter().take(MAX_RUNS_BY_ADDENDS) {
            if !self.known_signs.contains_key(fingerprint)
                && let Some(sum) = self.lower_sum_with(fingerprint)?
            {
                let precision = FIRST_PRECISION + self.size.ceiling_log2.bits();
                let ball = sum.enclose(precision, |_| self.setting.control.cancel.poll())?.0;
                self.known_signs
                    .extend(ball.floor().map(|floor| (fingerprint.clone(), floor.sign)));
            }
        }
        let mut peeks = Peeks::new(f64::INFINITY);
        loop {
            runs.retain(|(fingerprint, _)| !self.known_signs.contains_key(fingerprint));
            match if runs.is_empty() { None } else { peeks.next_bits(self)? } {
                Some(bits) => self.peek_at_ends(&runs, bits, &mut peeks)?,
                None => break,
            }
        }
        for (found, (fingerprint, _)) in self.search(runs.clone())?.into_iter().zip(runs) {
            self.known_signs.insert(fingerprint, found.sign);
        }
        for (fingerprint, reading) in open {
            reading.below = self.known_signs.get(&fingerprint).copied();
        }
        Ok(())
    }

    /// Finds the runs that end within `bits` of the last digit, or of their own top.
    fn peek_at_ends(
        &mut self,
        runs: &[(BigUint, BigUint)],
        bits: u64,
        peeks: &mut Peeks,
    ) -> Result<()> {
        if peeks.affords(self, self.low_peek_cost(bits)) {
            let (residue, digits) = self.low_peek(bits)?;
            for (_, low) in runs {
                let rest = self.balanced(&residue, low.to_u64().unwrap_or(u64::MAX).min(digits));
                let fingerprint = self.fingerprints()?.of(&rest);
                self.known_signs.insert(fingerprint, rest.sign());
            }
        }
        for (fingerprint, low) in runs {
            let cost = || self.division_cost(low, bits).repeated(runs.len() as f64);
            if bits > FIRST_PEEK_BITS
                && !self.known_signs.contains_key(fingerprint)
                && peeks.affords(self, cost())
                && let (_, Some(sign)) = self.divide_down(low, bits)?
            {
                self.known_signs.insert(fingerprint.clone(), sign);
            }
        }
        Ok(())
    }
}
