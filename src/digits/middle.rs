//! Digits far from both ends: passes of the sum, taken up where the ledger left them.

use std::ops::Range;

use num_bigint::{BigInt, BigUint};

use super::reading::{GUARD_BITS, Reading, nearest};
use super::solver::Solver;
use super::window::Span;
use crate::big;
use crate::control::threads::locked;
use crate::control::{Cost, Method, Plan};
use crate::error::{Error, Result};
use crate::main_theorem::{Pass, PassSum, Probe, Request, Sizing, Subject, compute};
use crate::primitive::{digits_for, word};

/// An offset above this has its sign, and its size to within a half.
pub(super) const VISIBLE_OFFSET: u64 = 4 * PassSum::MAX_ERROR;

impl Solver<'_> {
    /// The digits of the root that a probe reads below what it is asked for.
    pub(super) fn guard_digits(&self) -> u64 {
        digits_for(GUARD_BITS as f64, self.setting.base.root)
    }

    pub(super) fn probe(&self, span: &Span) -> Probe {
        let exponent = self.setting.base.exponent;
        Probe {
            position: span.top().saturating_mul(exponent),
            precision: span.count * exponent + self.guard_digits(),
        }
    }

    pub(super) fn read_middle(
        &mut self,
        spans: &[Span],
        range: Range<usize>,
    ) -> Result<Vec<Reading>> {
        let probes: Vec<Probe> = spans[range.clone()].iter().map(|span| self.probe(span)).collect();
        let unit = big::pow(self.setting.base.root, self.guard_digits());
        let readings = range.zip(self.sum(&probes)?).map(|(index, value)| {
            let (nearest, offset) = nearest(value, &unit);
            let below = (*offset.magnitude() > VISIBLE_OFFSET.into()).then_some(offset.sign());
            Reading { spans: index..index + 1, low: spans[index].low.clone(), nearest, below }
        });
        Ok(readings.collect())
    }

    /// For each probe, n/a^position modulo the prime, in units of its last digit and checked.
    pub(super) fn sum(&mut self, probes: &[Probe]) -> Result<Vec<BigInt>> {
        let (ledger, root) = (self.setting.ledger, self.setting.base.root);
        let unsaved: Vec<Probe> =
            probes.iter().copied().filter(|&probe| locked(ledger).find(probe).is_none()).collect();
        if !unsaved.is_empty() {
            let (pass, cost) = self.new_pass(self.subject()?, unsaved)?;
            self.setting.control.admit(cost)?;
            let prime = self.fingerprints()?.prime.clone();
            let mut ledger = locked(ledger);
            ledger.prime = Some(prime);
            ledger.passes.push(PassSum::empty(pass));
        }
        let places: Vec<_> =
            probes.iter().filter_map(|&probe| locked(ledger).find(probe)).collect();
        let pass_count = locked(ledger).passes.len();
        for index in (0..pass_count).filter(|&index| places.iter().any(|place| place.0 == index)) {
            self.finish_pass(index)?;
        }
        let ledger = locked(ledger);
        let values = probes.iter().zip(places).map(|(wanted, (index, place))| {
            let PassSum { pass, sums, .. } = &ledger.passes[index];
            big::div_floor(
                sums[place].clone().into(),
                &big::pow(root, pass.probes[place].precision - wanted.precision),
            )
        });
        Ok(values.collect())
    }

    /// Computes the terms that a pass of the ledger lacks, and checks the total. A shard computes
    /// only its own, and then ends the run with [`Error::Cancelled`] and `shard_is_done`.
    pub(super) fn finish_pass(&mut self, index: usize) -> Result<()> {
        let (setting, prime) = (self.setting, self.fingerprints()?.prime.clone());
        let (pass, share, wanted) = {
            let sum = &locked(setting.ledger).passes[index];
            let share = setting.shard.map_or(sum.all_terms(), |shard| shard.terms(sum));
            (sum.pass.clone(), share.clone(), sum.terms.missing(share))
        };
        if pass.layout.radix != setting.base.root {
            return Err(Error::partial_sum("its radix does not suit the base"));
        }
        let (method, total) = (self.sum_method(), share.end - share.start);
        let mut done = total - wanted.count();
        setting.control.report(method, done, total)?;
        compute(self.subject()?, (&pass, &prime), wanted, setting.control, &mut |term, sums| {
            locked(setting.ledger).passes[index].add(&(term..term + 1).into(), sums);
            done += 1;
            setting.control.report(method, done, total)
        })?;
        self.passes_bytes += pass.sums_bytes();
        self.shard_is_done = setting.shard.is_some();
        if self.shard_is_done {
            Err(Error::Cancelled)
        } else {
            locked(setting.ledger).passes[index].check(&prime)
        }
    }

    /// The plan of a pass for these probes, and its cost as the planner scores it.
    pub(super) fn pass_plan(&self, probes: Vec<Probe>) -> Result<(Plan, Cost)> {
        let (subject, control) = (self.subject()?, self.setting.control);
        let saved = {
            let ledger = locked(self.setting.ledger);
            probes.iter().find_map(|&probe| ledger.find(probe)).map(|(index, _)| {
                let sum = &ledger.passes[index];
                (sum.pass.clone(), sum.terms.count() == sum.all_terms().end)
            })
        };
        let (pass, scored) = match saved {
            Some((pass, true)) => {
                return Ok((
                    Plan { cost: self.held(), ..pass.plan(subject, control, self.sum_method()) },
                    self.held(),
                ));
            }
            Some((pass, false)) => (pass.clone(), pass.scored_cost(subject, control)),
            None => self.new_pass(subject, probes)?,
        };
        Ok((pass.plan(subject, control, self.sum_method()), scored))
    }

    pub(super) fn subject(&self) -> Result<Subject<'_>> {
        Subject::new(
            &self.circuit,
            &self.size.steps,
            self.setting.base.root,
            self.held(),
            &self.setting.control.cancel,
        )
    }

    pub(super) fn new_pass(
        &self,
        subject: Subject,
        mut probes: Vec<Probe>,
    ) -> Result<(Pass, Cost)> {
        let base = self.setting.base;
        probes.sort_unstable();
        probes.dedup();
        let precision = probes.iter().map(|probe| probe.precision).max().unwrap_or_default();
        let accuracy_bits = precision as f64 * word::log2(base.root as f64);
        let sizing = match self.sum_method() {
            Method::Paper => {
                let position = probes.first().map_or(0, |probe| probe.position / base.exponent);
                let length = digits_for(self.size.bits(), base.value) as f64;
                Sizing::paper(
                    Sizing::theorem_one_digits(length, position as f64)
                        + accuracy_bits / base.bits()
                        + 2.0,
                    base,
                )
            }
            _ => Sizing::Tight,
        };
        let request = Request {
            radix: base.root,
            probes,
            bound_bits: self.size.bits(),
            bound_is_proved: true,
            accuracy_bits,
            sizing,
        };
        request.best_pass(subject, self.setting.control)
    }

    fn sum_method(&self) -> Method {
        self.setting.method.filter(|&method| method == Method::Paper).unwrap_or(Method::Sum)
    }

    /// Tells the solver that |n| is below 2^`bits`, which shortens later passes.
    pub(super) fn lower_ceiling(&mut self, bits: u64) {
        self.size.ceiling_log2 = BigUint::from(bits).min(self.size.ceiling_log2.clone());
    }
}
