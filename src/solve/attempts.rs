//! Cheap attempts to find a value that cancellation hides, from the leading or the last digits of the
//! query's number n, or from its addends. They are made before any pass of the sum, which costs far
//! more.

use num_bigint::{BigInt, BigUint};

use super::search::lone_pass;
use crate::big;
use crate::circuit::Circuit;
use crate::control::tuning::{PEEK_NANOS, PEEK_SHARE};
use crate::control::{Cost, Method, limits, memory};
use crate::error::{Error, Result};
use crate::methods::{Span, lowest_digits_offer};
use crate::number::{Number, Stop, nearest};
use crate::primitive::digits_for;
use crate::residues::Engine;

/// The bits that the first round of attempts works with.
pub(super) const FIRST_ATTEMPT_BITS: u64 = 256;

/// Rounds of attempts at the two ends of n. Each round uses four times the bits of the last, and
/// they go on while some attempt is cheap compared with a pass of the sum.
pub(super) struct EndAttempts {
    bits: u64,
    max_nanos: f64,
    /// The time that one attempt may take. The first round has no limit.
    budget_nanos: f64,
    /// Whether an attempt was made in the current round.
    was_afforded: bool,
}

impl EndAttempts {
    /// No attempt after the first round may take more than `max_nanos`.
    pub(super) fn new(max_nanos: f64) -> Self {
        Self { bits: 0, max_nanos, budget_nanos: f64::INFINITY, was_afforded: true }
    }

    /// The bits for the next round, or `None` if no attempt of the last round could be afforded.
    pub(super) fn next_bits(&mut self, n: &Number) -> Result<Option<u64>> {
        if self.bits == FIRST_ATTEMPT_BITS {
            self.budget_nanos = budget_nanos(n)?.min(self.max_nanos);
        }
        self.bits = (4 * self.bits).max(FIRST_ATTEMPT_BITS);
        Ok(std::mem::take(&mut self.was_afforded)
            .then_some(self.bits)
            .filter(|&bits| bits <= limits::SUM_BITS))
    }

    /// Whether an attempt of this cost should be made. If so, another round may follow.
    pub(super) fn affords(&mut self, n: &Number, cost: Cost) -> bool {
        let is_afforded = cost.nanos.is_finite()
            && cost.nanos <= self.budget_nanos
            && n.has_room_for(cost)
            && n.setting.control.admit_time(cost).is_ok()
            && memory::check_allocatable(cost.bytes).is_ok();
        self.was_afforded |= is_afforded;
        is_afforded
    }

    /// Computes the lowest digits of n, about `bits` bits of them. Returns `None` if that costs too
    /// much.
    pub(super) fn lowest_digits(&mut self, n: &Number, bits: u64) -> Result<Option<LowestDigits>> {
        /// The numbers in memory during `LowestDigits::balanced`: the residue, the power of the base,
        /// half that power, and the shifted residue.
        const BALANCING_COPIES: f64 = 4.0;
        let (base, bits) = (n.setting.base.value, bits as f64);
        let span = [Span { low: BigUint::ZERO, count: digits_for(bits, base) }];
        let balancing = big::div_cost(bits / 2.0, bits) + Cost::bits(BALANCING_COPIES * bits);
        let Some(offer) = lowest_digits_offer(n, &span) else { return Ok(None) };
        // An offer includes the memory that is already held.
        let held = n.account.held();
        let reading = Cost {
            nanos: offer.ranking_cost.nanos - held.nanos,
            bytes: offer.ranking_cost.bytes - held.bytes,
        };
        if !self.affords(n, reading.then(balancing)) {
            return Ok(None);
        }
        let Some(mut readings) = Stop::outcome((offer.read)())? else { return Ok(None) };
        let residue = readings.swap_remove(0).nearest;
        Ok(Some(LowestDigits { residue, base, digits: span[0].count }))
    }
}

/// A number that is congruent to n modulo `base`^`digits`.
pub(super) struct LowestDigits {
    residue: BigInt,
    base: u64,
    digits: u64,
}

impl LowestDigits {
    /// The number nearest to zero that agrees with n in `digits` digits, or in all that are known.
    pub(super) fn balanced(&self, digits: u64) -> BigInt {
        nearest(self.residue.clone(), &big::pow(self.base, digits.min(self.digits))).offset
    }
}

/// Looks for a sum of the program's smallest addends that has this fingerprint (residue modulo the
/// query's random prime), and so equals the value that the fingerprint was taken of.
pub(super) fn lower_sum_with(n: &Number, fingerprint: &BigUint) -> Result<Option<Circuit>> {
    if insists_on_sum(n) || !n.has_room_for(n.circuit().lower_sum_cost()) {
        return Ok(None);
    }
    for sum in n.circuit().lower_sums(n.step_sizes()) {
        if sum.residue(&n.fingerprints()?.prime, &n.setting.control.cancel)? == *fingerprint {
            return Ok(Some(sum));
        }
    }
    Ok(None)
}

fn insists_on_sum(n: &Number) -> bool {
    matches!(n.setting.method, Some(Method::Sum | Method::Paper))
}

/// The most time that one attempt may take: a share of a pass of the sum, or a fixed time if no pass is
/// possible. It is 0 if the caller insists on the sum.
fn budget_nanos(n: &Number) -> Result<f64> {
    let control = n.setting.control;
    let cost_of = |pass| Ok(Engine::new(n.sum_input()?, &pass).scored_cost(control));
    match lone_pass(n, n.bounds.bits()).and_then(cost_of) {
        _ if insists_on_sum(n) => Ok(0.0),
        Ok(cost) if control.fits(cost) => Ok(PEEK_SHARE * cost.nanos),
        Err(Error::Cancelled) => Err(Error::Cancelled),
        _ => Ok(PEEK_NANOS),
    }
}
