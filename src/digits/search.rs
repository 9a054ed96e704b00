//! The search for the bottom of a long run, by passes of the sum with many probes each.
//!
//! Let δ(t) be n less its nearest multiple of a^t. A run under position `high` reaches down to t
//! exactly when δ(t) = δ(`high`), which their fingerprints tell. Where it ends, δ is visible.

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::ToPrimitive;

use super::middle::VISIBLE_OFFSET;
use super::reading::nearest;
use super::solver::Solver;
use crate::big;
use crate::circuit::Kind;
use crate::control::tuning::SEARCH_PROBES;
use crate::control::{Cost, Plan};
use crate::error::{Error, Result};
use crate::main_theorem::{Pass, Probe};
use crate::primitive::{digits_for, word};

/// The bits that a narrow probe sees, and that a guess may be off by.
const NARROW_BITS: f64 = 1024.0;

/// The most bits that the last, wide probe reads.
const MAX_WIDE_BITS: f64 = 1e6;

/// What the finished passes of the leanest search can add up to.
const RESULTS_BYTES: f64 = 32e3;

/// The sign of δ, and log2 |δ| to within 1.
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub(super) sign: Sign,
    pub(super) log2: f64,
}

/// A nonzero δ with a^`low`/2 <= |δ| < a^`high`/2.
struct Run {
    fingerprint: BigUint,
    low: u64,
    high: u64,
    found: Option<Found>,
}

/// How much one pass spends on each run.
#[derive(Clone, Copy)]
struct Effort {
    probes: u64,
    /// A run that is known to end within this many digits is finished by one wide probe.
    wide_digits: u64,
}

impl Solver<'_> {
    /// Finds each δ, given its fingerprint and the base-b position that its run lies under.
    pub(super) fn search(&mut self, runs: Vec<(BigUint, BigUint)>) -> Result<Vec<Found>> {
        let (base, digit_bits) = (self.setting.base, word::log2(self.setting.base.root as f64));
        let runs = runs.into_iter().map(|(fingerprint, position)| {
            let high = (position * base.exponent).to_u64().unwrap_or(u64::MAX);
            Run { fingerprint, low: 0, high, found: None }
        });
        let (mut runs, mut is_first): (Vec<Run>, _) = (runs.collect(), true);
        while runs.iter().any(|run| run.found.is_none()) {
            let open: Vec<&Run> = runs.iter().filter(|run| run.found.is_none()).collect();
            let probes = self.affordable_probes(&open, std::mem::take(&mut is_first))?;
            let gaps: Vec<u64> = runs.iter().map(|run| run.high - run.low).collect();
            for (probe, value) in probes.iter().zip(self.sum(&probes)?) {
                let (nearest, offset) = nearest(value, &big::pow(base.root, probe.precision));
                let fingerprint =
                    self.fingerprints()?.of_rest(&nearest, base.root, &probe.position.into());
                runs.iter_mut()
                    .for_each(|run| run.learn(*probe, &fingerprint, &offset, digit_bits));
            }
            if runs
                .iter()
                .zip(gaps)
                .any(|(run, gap)| run.found.is_none() && run.high - run.low >= gap)
            {
                return Err(Error::check("the probes of a long run contradict each other"));
            }
            let of_n = self.fingerprints()?.of_n.clone();
            if let Some(whole) = runs.iter().find(|run| run.fingerprint == of_n) {
                self.lower_ceiling((whole.high as f64 * digit_bits) as u64 + 2);
            }
        }
        Ok(runs.into_iter().filter_map(|run| run.found).collect())
    }

    /// The first pass of a search from the top of the number. If that does not fit, the cost has
    /// room for the later passes, so that a refusal names a limit that does.
    pub(super) fn search_plan(&self) -> Result<(Plan, Cost)> {
        let high = ((&self.size.max_length + 2u8) * self.setting.base.exponent)
            .to_u64()
            .unwrap_or(u64::MAX);
        let run = Run { fingerprint: BigUint::ZERO, low: 0, high, found: None };
        let (plan, scored) = self.pass_plan(self.affordable_probes(&[&run], true)?)?;
        if self.setting.control.fits(scored) {
            return Ok((plan, scored));
        }
        // Later passes hold the earlier results, and cut the residue in other places.
        Ok((plan, scored + Cost::memory(RESULTS_BYTES + scored.bytes / 3.0)))
    }

    /// A pass with one narrow probe.
    pub(super) fn lone_pass(&self) -> Result<(Pass, Cost)> {
        self.new_pass(self.subject()?, vec![Probe { position: 1, precision: self.guard_digits() }])
    }

    /// The most probes for one pass that fit in memory.
    fn affordable_probes(&self, runs: &[&Run], is_first: bool) -> Result<Vec<Probe>> {
        let (root, subject, pass) = (self.setting.base.root, self.subject()?, self.lone_pass()?.0);
        let least = Effort { probes: 2, wide_digits: digits_for(NARROW_BITS, root) };
        let shared_by = runs.len() as u64;
        let mut effort = Effort {
            probes: if pass.has_cheap_probes(subject) { SEARCH_PROBES } else { SEARCH_PROBES / 8 }
                / shared_by,
            wide_digits: (pass.layout.block_digits / 4).min(digits_for(MAX_WIDE_BITS, root))
                / shared_by,
        };
        loop {
            effort = Effort {
                probes: effort.probes.max(least.probes),
                wide_digits: effort.wide_digits.max(least.wide_digits),
            };
            let mut probes: Vec<Probe> =
                runs.iter().flat_map(|run| self.probes_for(run, effort, is_first)).collect();
            probes.sort_unstable();
            probes.dedup();
            let is_least = effort.probes == least.probes && effort.wide_digits == least.wide_digits;
            if is_least
                || self
                    .setting
                    .control
                    .fits(self.new_pass(subject, probes.clone())?.1 + Cost::memory(RESULTS_BYTES))
            {
                return Ok(probes);
            }
            effort = Effort { probes: effort.probes / 2, wide_digits: effort.wide_digits / 4 };
        }
    }

    fn probes_for(&self, run: &Run, effort: Effort, is_first: bool) -> Vec<Probe> {
        let (root, gap, guard) = (self.setting.base.root, run.high - run.low, self.guard_digits());
        if gap <= effort.wide_digits {
            return vec![Probe { position: run.high, precision: gap + guard }];
        }
        // The fewest parts that narrow the gap in the fewest passes.
        let ratio = gap.div_ceil(effort.wide_digits);
        let passes = (ratio - 1).ilog(effort.probes) + 1;
        let parts = (2..effort.probes)
            .find(|parts| parts.saturating_pow(passes) >= ratio)
            .unwrap_or(effort.probes);
        let even = (1..parts)
            .map(|part| Probe { position: run.low + gap / parts * part, precision: guard });
        if !is_first {
            return even.collect();
        }
        // Most runs are short, or end where something that the program adds in begins.
        let narrow = digits_for(NARROW_BITS, root);
        let sums = self
            .circuit
            .operations(&self.size.steps)
            .rev()
            .filter(|operation| operation.kind == Kind::Sum);
        let addends = sums
            .flat_map(|sum| sum.inputs())
            .map(|input| digits_for(input.bits, root).saturating_add(narrow / 4));
        let guesses = addends
            .filter(|position| (narrow..run.high).contains(position))
            .take(effort.probes as usize / 6);
        guesses
            .chain([run.high])
            .map(|position| Probe { position, precision: narrow + guard })
            .chain(even)
            .collect()
    }
}

impl Run {
    /// Takes in what a probe saw: the fingerprint of δ there, and δ in units of its last digit.
    fn learn(&mut self, probe: Probe, fingerprint: &BigUint, offset: &BigInt, digit_bits: f64) {
        if !(self.low..=self.high).contains(&probe.position) {
            return;
        }
        let unit_position = probe.position as f64 - probe.precision as f64;
        if *fingerprint != self.fingerprint {
            self.low = probe.position;
        } else if *offset.magnitude() > VISIBLE_OFFSET.into() {
            self.found = Some(Found {
                sign: offset.sign(),
                log2: offset.bits() as f64 - 0.5 + unit_position * digit_bits,
            });
        } else {
            let hidden_digits = word::log2(4.0 * VISIBLE_OFFSET as f64) / digit_bits + 1.0;
            self.high = ((unit_position + hidden_digits) as u64).clamp(self.low, probe.position);
        }
    }
}
