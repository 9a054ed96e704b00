//! Running passes of the sum. A pass adds up all the terms once. The ledger records the finished terms,
//! and a pass resumes from those.
//!
//! A probe asks for the digits of n at one position, in base a, where a is the root of the query's base:
//! the least number that the base is a power of. One pass answers many probes.

use num_bigint::BigInt;

use super::rounding::GUARD_BITS;
use super::state::{Number, Setting};
use super::stop::{StageResult, Stop};
use crate::big;
use crate::control::threads::locked;
use crate::control::{Cost, Method, Plan};
use crate::error::{Error, Result};
use crate::main_theorem::{PassSum, Request, Sizing, compute};
use crate::partial_sum::ProbePlace;
use crate::primitive::{Base, digits_for, indices, word};
use crate::residues::{Engine, Pass, Probe};

/// If a probe's value is further than this from the nearest integer, in units of its last digit, then
/// despite the sum's error that offset has the right sign, and its size is right to within a half.
pub(crate) const VISIBLE_OFFSET: u64 = 4 * PassSum::MAX_ERROR;

/// How many extra digits, in base a, a probe reads below the digits that are wanted.
#[inline(never)]
pub(crate) fn guard_digits(base: Base) -> u64 {
    digits_for(GUARD_BITS as f64, base.root)
}

/// The probes in ascending order, without repeats.
pub(crate) fn distinct_probes(probes: &[Probe]) -> Vec<Probe> {
    let order = indices::distinct(probes.len(), &|a, b| probes[a].cmp(&probes[b]));
    let mut distinct = Vec::with_capacity(order.len());
    for &index in &order {
        distinct.push(probes[index]);
    }
    distinct
}

/// A planned way to answer some probes: by the ledger's passes, and a new one for the rest.
pub(crate) struct Probing {
    probes: Vec<Probe>,
    new_pass: Option<Pass>,
    pub(crate) plan: Plan,
    pub(crate) ranking_cost: Cost,
}

/// What a probe read.
pub(crate) struct ProbeValue {
    pub(crate) probe: Probe,
    /// n/a^position modulo the prime, in units of the probe's last digit.
    pub(crate) value: BigInt,
}

impl Probing {
    /// Plans how to answer `probes`, for an n that is known to be below 2^`bound_bits`.
    pub(crate) fn new(n: &Number, probes: Vec<Probe>, bound_bits: f64) -> Result<Self> {
        let (Setting { control, ledger, .. }, subject) = (n.setting, n.sum_input()?);
        let saved = locked(ledger).passes_for(&probes);
        let unsaved = distinct_probes(&locked(ledger).unanswered(&probes));
        let new_pass =
            if unsaved.is_empty() { None } else { Some(best_pass(n, unsaved, bound_bits)?) };
        let (mut plan, mut ranking_cost, ledger) = (Plan::NOTHING, Cost::default(), locked(ledger));
        let mut add = |pass: &Pass, is_finished: bool| {
            let engine = Engine::new(subject, pass);
            let mut pass_plan = engine.plan(control, method(n));
            let mut cost = engine.scored_cost(control);
            if is_finished {
                pass_plan.cost = n.account.held();
                cost = n.account.held();
            }
            plan = pass_plan.then(std::mem::replace(&mut plan, Plan::NOTHING));
            ranking_cost = ranking_cost.then(cost);
        };
        for &index in &saved {
            let sum = &ledger.passes[index];
            add(&sum.pass, sum.terms.count() == sum.all_terms().end);
        }
        if let Some(pass) = &new_pass {
            add(pass, false);
        }
        Ok(Self { probes, new_pass, plan, ranking_cost })
    }

    /// Finishes and checks the passes, and gives the value of each probe in order.
    pub(crate) fn run(self, n: &Number) -> StageResult<Vec<ProbeValue>> {
        let Setting { base, control, ledger, .. } = n.setting;
        control.admit(self.ranking_cost)?;
        if let Some(pass) = self.new_pass {
            let fingerprints = n.fingerprints()?;
            locked(ledger).begin(pass, &fingerprints.prime, &fingerprints.of_n);
        }
        let passes = locked(ledger).passes_for(&self.probes);
        for &index in &passes {
            finish_pass(n, index)?;
        }
        let ledger = locked(ledger);
        let mut values = Vec::with_capacity(self.probes.len());
        for &wanted in &self.probes {
            let Some(ProbePlace { pass: index, probe: place }) = ledger.find(wanted) else {
                continue;
            };
            let PassSum { pass, sums, .. } = &ledger.passes[index];
            // Drop the digits that the pass has beyond the wanted precision. A saved pass may state any
            // precision, so the count is capped: dropping more digits than the sum has bits leaves 0
            // anyway.
            let digits = (pass.probes[place].precision - wanted.precision).min(sums[place].bits());
            let excess = big::pow(base.root, digits);
            let value = big::div_floor(sums[place].clone().into(), &excess);
            values.push(ProbeValue { probe: wanted, value });
        }
        Ok(values)
    }
}

/// Computes the terms that a pass of the ledger lacks, and checks the total. A shard computes only
/// its share of them, and ends the query.
pub(crate) fn finish_pass(n: &Number, index: usize) -> StageResult<()> {
    let (Setting { base, control, ledger, shard, .. }, prime) =
        (n.setting, &n.fingerprints()?.prime);
    let (pass, share, wanted) = {
        let sum = &locked(ledger).passes[index];
        let share = shard.map_or(sum.all_terms(), |shard| shard.terms(sum));
        (sum.pass.clone(), share.clone(), sum.terms.missing(share))
    };
    if pass.layout.radix != base.root {
        return Err(Error::partial_sum("its radix does not suit the base").into());
    }
    let (method, total) = (method(n), share.end - share.start);
    let mut done = total - wanted.count();
    control.report(method, done, total)?;
    compute(n.sum_input()?, &pass, prime, wanted, control, &mut |term, sums| {
        locked(ledger).passes[index].add(&(term..term + 1).into(), sums);
        done += 1;
        control.report(method, done, total)
    })?;
    n.account.keep(Cost::memory(pass.sums_bytes()));
    if shard.is_some() {
        return Err(Stop::ShardDone);
    }
    Ok(locked(ledger).passes[index].check(prime)?)
}

/// The cheapest pass that answers `probes`, for an n below 2^`bound_bits`. The probes must be ascending
/// and distinct.
pub(crate) fn best_pass(n: &Number, probes: Vec<Probe>, bound_bits: f64) -> Result<Pass> {
    let (base, mut precision) = (n.setting.base, 0);
    for probe in &probes {
        precision = probe.precision.max(precision);
    }
    let accuracy_bits = precision as f64 * word::log2(base.root as f64);
    let mut sizing = Sizing::Tight;
    if method(n) == Method::Paper {
        let (length, position) =
            (digits_for(bound_bits, base.value), probes[0].position / base.exponent);
        let digits = Sizing::theorem_one_digits(length as f64, position as f64);
        sizing = Sizing::paper(digits + accuracy_bits / base.bits() + 2.0, base);
    }
    let request = Request { probes, bound_bits, bound_is_proved: true, accuracy_bits, sizing };
    request.best_pass(n.sum_input()?, n.setting.control)
}

/// The name under which the sum is planned and reported.
fn method(n: &Number) -> Method {
    n.setting.method.filter(|&method| method == Method::Paper).unwrap_or(Method::Sum)
}
