//! Exact digits above a long run of 0s or of b - 1.
//!
//! Such a run hides the sign of δ = n - nearest·b^low. Its residue modulo a random prime is known,
//! though, and is a fingerprint: any small number with the same one is δ. The ends are tried
//! first, at growing sizes, and then the sum searches for the bottom of the run.

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::ToPrimitive;

use super::reading::{Reading, nearest};
use super::solver::Solver;
use super::window::Span;
use crate::base::digits_for;
use crate::cost::Cost;
use crate::error::{Error, Result};
use crate::main_theorem::CHECK_PRIME_BITS;
use crate::plan::Method;
use crate::random::Random;
use crate::threads::locked;
use crate::tuning::{PEEK_NANOS, PEEK_SHARE};
use crate::{big, limits};

const FIRST_PEEK_BITS: u64 = 256;

/// Residues modulo the query's random prime, which is also that of the sum's check.
pub(super) struct Fingerprints {
    pub(super) prime: BigUint,
    pub(super) of_n: BigUint,
}

impl Fingerprints {
    pub(super) fn of(&self, number: &BigInt) -> BigUint {
        big::mod_floor(number.clone(), &self.prime)
    }

    /// The fingerprint of n - `nearest`·`radix`^`position`.
    pub(super) fn of_rest(&self, nearest: &BigInt, radix: u64, position: &BigUint) -> BigUint {
        let multiple = self.of(nearest) * BigUint::from(radix).modpow(position, &self.prime);
        self.of(&(BigInt::from(self.of_n.clone()) - BigInt::from(multiple)))
    }
}

/// Tries at the ends, each four times as deep as the last, while any is cheap beside a pass.
pub(super) struct Peeks {
    bits: u64,
    max_nanos: f64,
    /// What one try may take. The first is always made.
    budget_nanos: f64,
    was_afforded: bool,
}

impl Peeks {
    /// The depth of the next round of tries, if the last round had any.
    pub(super) fn next_bits(&mut self, solver: &Solver) -> Result<Option<u64>> {
        if self.bits == FIRST_PEEK_BITS {
            self.budget_nanos = solver.peek_budget()?.min(self.max_nanos);
        }
        self.bits = (4 * self.bits).max(FIRST_PEEK_BITS);
        Ok(std::mem::take(&mut self.was_afforded)
            .then_some(self.bits)
            .filter(|&bits| bits <= limits::SUM_BITS))
    }

    pub(super) fn affords(&mut self, solver: &Solver, cost: Cost) -> bool {
        let is_afforded =
            cost.nanos <= self.budget_nanos && solver.setting.control.fits(solver.held() + cost);
        self.was_afforded |= is_afforded;
        is_afforded
    }
}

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

        let mut peeks = self.peeks(f64::INFINITY);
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

    pub(super) fn peeks(&self, max_nanos: f64) -> Peeks {
        Peeks { bits: 0, max_nanos, budget_nanos: f64::INFINITY, was_afforded: true }
    }

    fn peek_budget(&self) -> Result<f64> {
        if matches!(self.setting.method, Some(Method::Sum | Method::Paper)) {
            return Ok(0.0);
        }
        match self.lone_pass() {
            Ok((_, cost)) if self.setting.control.fits(cost) => Ok(PEEK_SHARE * cost.nanos),
            Err(Error::Cancelled) => Err(Error::Cancelled),
            _ => Ok(PEEK_NANOS),
        }
    }

    fn low_peek_span(&self, bits: u64) -> [Span; 1] {
        [Span { low: BigUint::ZERO, count: digits_for(bits as f64, self.setting.base.value) }]
    }

    pub(super) fn low_peek_cost(&self, bits: u64) -> Cost {
        self.low_end_cost(&self.low_peek_span(bits))
            .then(big::div_cost(bits as f64 / 2.0, bits as f64) + Cost::memory(bits as f64 / 2.0))
    }

    /// A number with the same lowest digits as n, and how many: about `bits` bits of them.
    pub(super) fn low_peek(&self, bits: u64) -> Result<(BigInt, u64)> {
        let span = self.low_peek_span(bits);
        Ok((self.read_low_end(&span, 0..1, Sign::Plus)?.swap_remove(0).nearest, span[0].count))
    }

    /// The residue modulo b^`digits` that is nearest to zero.
    pub(super) fn balanced(&self, number: &BigInt, digits: u64) -> BigInt {
        nearest(number.clone(), &big::pow(self.setting.base.value, digits)).1
    }

    /// Draws the prime at its first use. It has at least 80 bits more than the bit length of n
    /// has, so it divides a given nonzero number of that size with probability below 2^-78.
    pub(super) fn fingerprints(&mut self) -> Result<&Fingerprints> {
        let fingerprints = match self.fingerprints.take() {
            Some(fingerprints) => fingerprints,
            None => {
                let saved = locked(self.setting.ledger).prime.clone();
                let prime = saved.map_or_else(|| self.draw_prime(), Ok)?;
                Fingerprints {
                    of_n: self.circuit.residue(&prime, &self.setting.control.cancel)?,
                    prime,
                }
            }
        };
        Ok(self.fingerprints.insert(fingerprints))
    }

    fn draw_prime(&self) -> Result<BigUint> {
        let size_bits = self.size.ceiling_log2.bits();
        if size_bits > limits::FINGERPRINT_SIZE_BITS {
            let (asked, limit) = (
                format!("about 2^{size_bits} bits"),
                format!("2^{} bits", limits::FINGERPRINT_SIZE_BITS),
            );
            return Err(Error::limit("a number that cancels or has a long run here", asked, limit));
        }
        // Shards must agree on the prime without talking to each other.
        let mut random = if self.setting.shard.is_some() {
            Random::derived(self.circuit.words())
        } else {
            Random::fresh()
        };
        big::random_prime(
            CHECK_PRIME_BITS.max(size_bits + 80),
            &mut random,
            &self.setting.control.cancel,
        )
    }
}
