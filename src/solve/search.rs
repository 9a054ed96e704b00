//! The search for the bottom of a long run of equal digits, by passes of the sum with many probes each.
//! A probe reads a few digits of the query's number n at one position. `signs.rs` uses the search to
//! make digits exact, and `measure.rs` to find the sign and size of an n that cancels.
//!
//! Let a be the root of the base (the least number that the base is a power of), and δ(t) be n minus its
//! nearest multiple of a^t. A run of 0s or of a - 1 under position `high` reaches down to t exactly when
//! δ(t) = δ(`high`). That is tested by comparing fingerprints: residues modulo a random prime. A probe
//! just above the end of the run reads the leading digits of δ.

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::ToPrimitive;

use super::estimate::Estimate;
use crate::big;
use crate::circuit::OperationKind;
use crate::control::Cost;
use crate::control::tuning::SEARCH_PROBES;
use crate::error::{Error, Result};
use crate::number::probing::{
    ProbeValue, Probing, VISIBLE_OFFSET, best_pass, distinct_probes, guard_digits,
};
use crate::number::{Number, Rounded, StageResult, nearest};
use crate::primitive::{cast, digits_for, word};
use crate::residues::{Engine, Pass, Probe};

/// The width in bits of a probe at a guessed position, which is how far off the guess may be. It is also
/// the least width that is allowed for the last, wide probe.
const NARROW_BITS: f64 = 1024.0;

/// The most bits that the last, wide probe reads.
const MAX_WIDE_BITS: f64 = 1e6;

/// A bound on the memory that finished passes keep, in a search with the fewest probes.
const RESULTS_BYTES: f64 = 32e3;

/// The sign of δ, and log2 |δ| to within 1.
#[derive(Clone, Copy)]
pub(super) struct RunBottom {
    pub(super) sign: Sign,
    pub(super) log2: f64,
}

/// A run whose bottom is sought. Its δ is not zero, and has a^`low`/2 <= |δ| < a^`high`/2.
pub(super) struct LongRun {
    fingerprint: BigUint,
    low: u64,
    high: u64,
    /// The value of `gap()` before the latest pass. A pass that neither resolves the run nor narrows the
    /// gap is a failed check.
    earlier_gap: u64,
    found: Option<RunBottom>,
}

/// How many probes one pass may use for each run, and how wide they may be.
#[derive(Clone, Copy, PartialEq)]
struct ProbeBudget {
    probes: u64,
    /// A run that is known to end within this many digits is finished by one wide probe.
    wide_digits: u64,
}

/// Which pass of a search is planned. Only the first one tries guesses.
#[derive(Clone, Copy, PartialEq)]
enum SearchRound {
    First,
    Later,
}

/// Finds the sign and size of each run's δ, in the order of `runs`.
pub(super) fn search(n: &Number, runs: &mut [LongRun]) -> StageResult<Vec<RunBottom>> {
    let (root, digit_bits) = (n.setting.base.root, word::log2(n.setting.base.root as f64));
    let (mut bound_bits, mut round) = (n.bounds.bits(), SearchRound::First);
    while runs.iter().any(LongRun::is_unresolved) {
        let fingerprints = n.fingerprints()?;
        for run in &mut *runs {
            run.earlier_gap = run.gap();
        }
        let probing = affordable_pass(n, runs, bound_bits, round)?;
        round = SearchRound::Later;
        for ProbeValue { probe, value } in probing.run(n)? {
            let Rounded { nearest, offset } = nearest(value, &big::pow(root, probe.precision));
            let fingerprint = fingerprints.of_rest(&nearest, root, &probe.position.into());
            for run in &mut *runs {
                run.learn(probe, &fingerprint, &offset, digit_bits);
            }
        }
        if runs.iter().any(|run| run.is_unresolved() && run.gap() >= run.earlier_gap) {
            return Err(Error::check("the probes of a long run contradict each other").into());
        }
        // If some run's δ is n itself, the bound on that δ is a bound on n, which shortens the later
        // passes.
        if let Some(whole) = runs.iter().find(|run| run.fingerprint == fingerprints.of_n) {
            bound_bits = bound_bits.min((whole.high as f64 * digit_bits).floor() + 2.0);
        }
    }
    let mut bottoms = Vec::with_capacity(runs.len());
    for run in runs {
        if let Some(bottom) = run.found {
            bottoms.push(bottom);
        }
    }
    Ok(bottoms)
}

/// The estimate for the first pass of a search from the top of the number. If that pass does not fit in
/// memory, the cost includes the later passes, so that the error names a limit that is enough for all.
pub(super) fn forecast(n: &Number) -> Result<Estimate> {
    let whole = [LongRun::of_whole(n, BigUint::ZERO)];
    let Probing { plan, ranking_cost, .. } =
        affordable_pass(n, &whole, n.bounds.bits(), SearchRound::First)?;
    // Later passes need more memory: they hold the earlier results, and cut the residue in other places.
    let later = ranking_cost + Cost::memory(RESULTS_BYTES + ranking_cost.bytes / 3.0);
    let ranking_cost = if n.setting.control.fits(ranking_cost) { ranking_cost } else { later };
    Ok(Estimate { plan, ranking_cost })
}

/// A pass with one narrow probe, for an n below 2^`bound_bits`.
pub(super) fn lone_pass(n: &Number, bound_bits: f64) -> Result<Pass> {
    let probe = Probe { position: 1, precision: guard_digits(n.setting.base) };
    best_pass(n, vec![probe], bound_bits)
}

/// The pass with the most probes for the unresolved runs that fits in memory.
fn affordable_pass(
    n: &Number,
    runs: &[LongRun],
    bound_bits: f64,
    round: SearchRound,
) -> Result<Probing> {
    let root = n.setting.base.root;
    let pass = lone_pass(n, bound_bits)?;
    let engine = Engine::new(n.sum_input()?, &pass);
    let least = ProbeBudget { probes: 2, wide_digits: digits_for(NARROW_BITS, root) };
    let mut run_count = 0;
    for run in runs {
        run_count += u64::from(run.is_unresolved());
    }
    let mut most = SEARCH_PROBES / if engine.has_limbs() { 1 } else { 8 } / run_count;
    let mut widest =
        (pass.layout.block_digits / 4).min(digits_for(MAX_WIDE_BITS, root)) / run_count;
    loop {
        let budget = ProbeBudget {
            probes: most.max(least.probes),
            wide_digits: widest.max(least.wide_digits),
        };
        let mut probes = Vec::new();
        for run in runs {
            if run.is_unresolved() {
                probes.append(&mut run.probes(n, budget, round));
            }
        }
        probes = distinct_probes(&probes);
        let probing = Probing::new(n, probes, bound_bits)?;
        if budget == least
            || n.setting.control.fits(probing.ranking_cost + Cost::memory(RESULTS_BYTES))
        {
            return Ok(probing);
        }
        most /= 2;
        widest /= 4;
    }
}

impl LongRun {
    /// The run with this fingerprint that lies under a position in the query's base.
    pub(super) fn under(n: &Number, position: &BigUint, fingerprint: BigUint) -> Self {
        let high = (position * n.setting.base.exponent).to_u64().unwrap_or(u64::MAX);
        Self { fingerprint, low: 0, high, earlier_gap: high, found: None }
    }

    /// The run of zeros above n, whose δ is n.
    pub(super) fn of_whole(n: &Number, fingerprint: BigUint) -> Self {
        Self::under(n, &(&n.bounds.max_length + 2u8), fingerprint)
    }

    fn is_unresolved(&self) -> bool {
        self.found.is_none()
    }

    /// How many positions the bottom can still be at.
    fn gap(&self) -> u64 {
        self.high - self.low
    }

    /// The probes for this run in the next pass: a single wide probe, or narrow probes that cut the gap
    /// evenly.
    fn probes(&self, n: &Number, budget: ProbeBudget, round: SearchRound) -> Vec<Probe> {
        let (gap, guard) = (self.gap(), guard_digits(n.setting.base));
        if gap <= budget.wide_digits {
            return vec![Probe { position: self.high, precision: gap + guard }];
        }
        // The fewest parts that narrow the gap in the fewest passes.
        let ratio = gap.div_ceil(budget.wide_digits);
        let passes = (ratio - 1).ilog(budget.probes) + 1;
        let parts = (2..budget.probes)
            .find(|parts| parts.saturating_pow(passes) >= ratio)
            .unwrap_or(budget.probes);
        let mut probes =
            if round == SearchRound::First { self.guesses(n, budget) } else { Vec::new() };
        for part in 1..parts {
            probes.push(Probe { position: self.low + gap / parts * part, precision: guard });
        }
        probes
    }

    /// Probes at the likeliest ends of the run. Most runs are short, or end at the leading digit of an
    /// addend of the program.
    fn guesses(&self, n: &Number, budget: ProbeBudget) -> Vec<Probe> {
        let root = n.setting.base.root;
        let narrow = digits_for(NARROW_BITS, root);
        let precision = narrow + guard_digits(n.setting.base);
        let (mut probes, most) = (Vec::new(), cast::index(budget.probes) / 6);
        let operations = n.circuit().operations(n.step_sizes()).rev();
        'sums: for sum in operations.filter(|operation| operation.kind == OperationKind::Sum) {
            for addend in sum.inputs() {
                if probes.len() == most {
                    break 'sums;
                }
                let position = digits_for(addend.bits, root).saturating_add(narrow / 4);
                if (narrow..self.high).contains(&position) {
                    probes.push(Probe { position, precision });
                }
            }
        }
        probes.push(Probe { position: self.high, precision });
        probes
    }

    /// Narrows the gap, or records the bottom of the run, from the result of one probe. `fingerprint` is
    /// that of δ at the probe's position, and `offset` is that δ in units of the probe's last digit.
    fn learn(&mut self, probe: Probe, fingerprint: &BigUint, offset: &BigInt, digit_bits: f64) {
        if !(self.low..=self.high).contains(&probe.position) {
            return;
        }
        let unit_position = probe.position as f64 - probe.precision as f64;
        if *fingerprint != self.fingerprint {
            self.low = probe.position;
        } else if *offset.magnitude() > VISIBLE_OFFSET.into() {
            self.found = Some(RunBottom {
                sign: offset.sign(),
                log2: offset.bits() as f64 - 0.5 + unit_position * digit_bits,
            });
        } else {
            let hidden_digits = word::log2(4.0 * VISIBLE_OFFSET as f64) / digit_bits + 1.0;
            self.high = cast::floor(unit_position + hidden_digits).clamp(self.low, probe.position);
        }
    }
}
