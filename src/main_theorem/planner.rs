//! Choosing S and T, or checking a caller's.

use num_integer::Roots;

use super::engine::Engine;
use super::fft_shape::FftShape;
use super::layout::{ErrorTerms, Family, Layout};
use super::pass::{Pass, Probe};
use super::subject::Subject;
use crate::control::tuning::{LAYOUT_TRADEOFF, SCORED_THREADS};
use crate::control::{Control, Cost, Method, Plan, SumShape, limits};
use crate::error::{Error, Result};
use crate::primitive::{Base, digits_for, word};
use crate::{crt_coef, fft};

/// The precision of the check when the size bound is proved. Its strength is in the prime.
const CHECK_BITS: f64 = 64.0;

/// No plan has a longer residue: it would take 128 GiB.
const MAX_LIMBS: u64 = 1 << 34;

/// How S and T are found.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Sizing {
    Tight,
    /// The paper's T = N^(1/3) and S = N^(2/3), for this N. Its S counts digits in a base that
    /// has `base_digits` digits of the radix.
    Paper {
        product: u64,
        base_digits: u64,
    },
    /// The caller's, with S counted likewise.
    Given {
        block_digits: u64,
        node_count: u64,
        base_digits: u64,
    },
}

impl Sizing {
    /// The paper's parameters, for a number and a level that have `digits` digits together.
    pub(crate) fn paper(digits: f64, base: Base) -> Self {
        Self::Paper { product: (3.0 * digits).round() as u64, base_digits: base.exponent }
    }

    /// The 3A + μ that Theorem 1 counts as the digits of the number, for its t = max(2A, m).
    pub(crate) fn theorem_one_digits(length: f64, position: f64) -> f64 {
        3.0 * length + (2.0 * length - position).max(0.0)
    }
}

/// What a pass must deliver.
#[derive(Clone, Debug)]
pub(crate) struct Request {
    pub(crate) radix: u64,
    pub(crate) probes: Vec<Probe>,
    /// |n| is below 2 to this power.
    pub(crate) bound_bits: f64,
    /// If the bound is only a caller's word, the check is made fine enough to prove it.
    pub(crate) bound_is_proved: bool,
    /// The sum may be off by 2 to minus this power, before rounding.
    pub(crate) accuracy_bits: f64,
    pub(crate) sizing: Sizing,
}

impl Request {
    /// The pass that scores best within the memory limit, or else the leanest, with its cost.
    /// It does not depend on the machine.
    pub(crate) fn best_pass(&self, subject: Subject, control: &Control) -> Result<(Pass, Cost)> {
        if self.bound_bits > limits::SUM_BITS as f64 {
            return Err(too_large(self.bound_bits));
        }
        let layout = match self.sizing {
            Sizing::Tight => {
                self.best_layout(subject, control).ok_or_else(|| too_large(self.bound_bits))?
            }
            Sizing::Paper { product, base_digits } => {
                let block_digits = (u128::from(product).pow(2).cbrt() as u64 + 1) * base_digits;
                let mut layout =
                    self.layout(subject, Family::Consecutive, block_digits, product.cbrt() + 1);
                // The paper's proof is "for ST large enough". For the smallest numbers it is not.
                while layout.node_count <= limits::NODES
                    && self.slack(&layout).is_none_or(|slack| slack < 0.0)
                {
                    layout.block_digits += base_digits;
                }
                layout
            }
            Sizing::Given { block_digits, node_count, base_digits } => {
                crt_coef::check_node_count(node_count)?;
                let paper = self.layout(
                    subject,
                    Family::Consecutive,
                    block_digits.saturating_mul(base_digits),
                    node_count,
                );
                let fast = Layout { family: Family::Rational, ..paper.clone() };
                if FftShape::split(&fast, subject.limbs).is_some() { fast } else { paper }
            }
        };
        let pass = self.checked(layout)?;
        let cost = pass.scored_cost(subject, control);
        Ok((pass, cost))
    }

    fn best_layout(&self, subject: Subject, control: &Control) -> Option<Layout> {
        let layouts: Vec<Layout> = self.tight_layouts(subject).collect();
        let mut best_score = f64::INFINITY;
        let priced = layouts.into_iter().rev().map_while(|layout| {
            let check_precision = digits_for(CHECK_BITS, self.radix);
            let pass = Pass { layout, probes: self.probes.clone(), check_precision };
            let cost = pass.scored_cost(subject, control);
            if control.fits(cost) {
                best_score = best_score.min(LAYOUT_TRADEOFF.score(cost));
            }
            // Shorter blocks only get slower. Once no saving of memory could make up for it, stop.
            (LAYOUT_TRADEOFF.score(Cost::time(cost.nanos / 1.5)) <= best_score)
                .then_some((cost, pass.layout))
        });
        control.choose(priced, LAYOUT_TRADEOFF, |(cost, _)| *cost).map(|(_, layout)| layout)
    }

    fn layout(
        &self,
        subject: Subject,
        family: Family,
        block_digits: u64,
        node_count: u64,
    ) -> Layout {
        Layout {
            radix: self.radix,
            block_digits,
            node_count,
            family,
            coprime_to: subject.circuit.divisor_product(),
        }
    }

    /// The bits that log2(W/C) must reach, for a sum of `node_count` terms.
    fn needed_bits(&self, node_count: u64) -> f64 {
        let proof = word::log2(node_count as f64 + 4.0) + 2.0 * word::log2(self.radix as f64);
        self.bound_bits + self.accuracy_bits + if self.bound_is_proved { 0.0 } else { proof }
    }

    /// By how many bits a layout is better than needed.
    fn slack(&self, layout: &Layout) -> Option<f64> {
        let ErrorTerms { product_bits, coefficient_bits } = layout.error_terms()?;
        Some(product_bits - coefficient_bits - self.needed_bits(layout.node_count))
    }

    /// For each transform length, the layout with the largest safe limbs, or one for plain
    /// integers of about that size.
    fn tight_layouts(&self, subject: Subject) -> impl Iterator<Item = Layout> {
        let (digit_bits, needed_bits) =
            (word::log2(self.radix as f64), self.needed_bits(limits::NODES) * (1.0 + 1e-12) + 1.0);
        let sized = move |block_digits: u64| {
            // Each rational node puts at least X/3 into W/C.
            let node_count =
                (needed_bits / (block_digits as f64 * digit_bits - word::log2(3.0))) as u64 + 1;
            self.layout(subject, Family::Rational, block_digits, node_count)
        };
        let lengths =
            fft::lengths().map(|limbs| limbs as u64).take_while(|&limbs| limbs <= MAX_LIMBS);
        let layouts = lengths.map(move |limbs| {
            let widest =
                u64::from(fft::max_radix(limbs as usize, 1, subject.limbs)).ilog(self.radix);
            let mut layouts = (1..=u64::from(widest)).rev().map(|digits| sized(digits * limbs));
            let is_safe = |layout: &Layout| {
                FftShape::split(layout, subject.limbs).is_some_and(|split| split.0 as u64 == limbs)
            };
            layouts
                .find(is_safe)
                .unwrap_or_else(|| sized(digits_for(8.0 * limbs as f64, self.radix)))
        });
        // Past the square root of a block, the small numbers outgrow the residue itself.
        let is_sensible = |layout: &Layout| {
            layout.node_count <= limits::NODES
                && 8.0 * (layout.node_count as f64) < layout.block_bits()
        };
        let mut is_one_block = false;
        layouts
            .filter(is_sensible)
            .take_while(move |layout| !std::mem::replace(&mut is_one_block, layout.node_count == 1))
    }

    /// The pass for a layout, if that meets the error bound.
    fn checked(&self, layout: Layout) -> Result<Pass> {
        crt_coef::check_node_count(layout.node_count)?;
        let (s, t, digit_bits) =
            (layout.block_digits, layout.node_count, word::log2(self.radix as f64));
        if layout.block_bits() > limits::SUM_BITS as f64 {
            return Err(Error::limit(
                "the block a^S",
                format!("{:.0} bits", layout.block_bits()),
                "2^46 bits",
            ));
        }
        let Some(ErrorTerms { product_bits, coefficient_bits }) = layout.error_terms() else {
            return Err(Error::invalid(
                "S and T",
                format!("a^S must exceed T², but a = {}, S = {s}, T = {t}", self.radix),
            ));
        };
        let shortfall = -self.slack(&layout).unwrap_or_default();
        if shortfall > 0.0 {
            let enough = s + digits_for(shortfall / t as f64, self.radix);
            let message = format!(
                "S = {s} and T = {t} leave too large an error; with a = {}, S = {enough} would do",
                self.radix
            );
            return Err(Error::invalid("S and T", message));
        }
        // n/W must be below one unit of the check. To prove the bound, T units of it times C must
        // be below the error allowed.
        let finest = ((product_bits - self.bound_bits) / digit_bits) as u64;
        let proving_bits = self.accuracy_bits + coefficient_bits + word::log2(t as f64 + 4.0);
        let wanted =
            digits_for(if self.bound_is_proved { CHECK_BITS } else { proving_bits }, self.radix);
        Ok(Pass { layout, probes: self.probes.clone(), check_precision: wanted.min(finest) })
    }
}

impl Pass {
    /// The cost on a fixed number of threads, which is the same on every machine.
    pub(crate) fn scored_cost(&self, subject: Subject, control: &Control) -> Cost {
        let engine = Engine::new(subject, self);
        engine.cost(engine.useful_threads(control, self.layout.node_count, || SCORED_THREADS))
    }

    /// What this pass will do on this machine.
    pub(crate) fn plan(&self, subject: Subject, control: &Control, method: Method) -> Plan {
        let (Layout { radix, block_digits, node_count, .. }, engine) =
            (self.layout.clone(), Engine::new(subject, self));
        let threads = engine.threads(control, node_count);
        Plan {
            method,
            sum: Some(SumShape { radix, block_digits, node_count }),
            threads,
            cost: engine.cost(threads),
        }
    }

    /// Whether one more probe costs little beside the residue.
    pub(crate) fn has_cheap_probes(&self, subject: Subject) -> bool {
        Engine::new(subject, self).fft.is_some()
    }
}

/// The error for a number of `bits` bits that is wanted away from its ends.
pub(crate) fn too_large(bits: f64) -> Error {
    let asked = match bits.is_finite() {
        true => format!("about 2^{:.1} bits", word::log2(bits)),
        false => "over 2^1024 bits".into(),
    };
    Error::limit(
        "a number that must be read far from both ends",
        asked,
        format!("2^{} bits", limits::SUM_BITS.ilog2()),
    )
}
