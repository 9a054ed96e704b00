//! The Main Theorem's conditions on the block length S and the number of terms T.
//!
//! Term j has the modulus u_j·X - v_j, where X = a^S for the radix a. Let W be the product of the
//! moduli, and C that of the u_j + |v_j|. The sum for n/a^t is off by at most |n|·C/W. The proof is in
//! `docs/algorithm.md`.

use num_integer::Roots;

use crate::control::{Control, limits};
use crate::crt_coef::{self, Node};
use crate::error::{Error, Result};
use crate::primitive::{Base, cast, digits_for, word};
use crate::residues::{self, CHECK_BITS, Family, Layout, Pass, Probe, SumInput};

/// How S and T are found.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Sizing {
    /// S·T just above the length of n, with the best balance of time and memory.
    Tight,
    /// The paper's T = N^(1/3) and S = N^(2/3), with `product` as N. This S counts digits in the
    /// caller's base, each of which is `base_digits` digits of the radix.
    Paper { product: u64, base_digits: u64 },
    /// The caller's S and T. This S too counts digits in the caller's base.
    Given { block_digits: u64, node_count: u64, base_digits: u64 },
}

impl Sizing {
    /// The paper's parameters, for a number and a level that have `digits` digits together.
    pub(crate) fn paper(digits: f64, base: Base) -> Self {
        Self::Paper { product: cast::floor((3.0 * digits).round()), base_digits: base.exponent }
    }

    /// The 3A + μ that the paper's Theorem 1 counts as the digits of the number. A is `length`, m is
    /// `position`, and μ = t - m for that theorem's t = max(2A, m).
    pub(crate) fn theorem_one_digits(length: f64, position: f64) -> f64 {
        3.0 * length + (2.0 * length - position).max(0.0)
    }
}

/// What a pass must deliver.
#[derive(Clone, Debug)]
pub(crate) struct Request {
    pub(crate) probes: Vec<Probe>,
    /// |n| is below 2 to this power.
    pub(crate) bound_bits: f64,
    /// False if the bound is a caller's estimate. The check is then made precise enough to prove
    /// it.
    pub(crate) bound_is_proved: bool,
    /// The sum may be off by 2 to minus this power, before rounding.
    pub(crate) accuracy_bits: f64,
    pub(crate) sizing: Sizing,
}

impl Request {
    /// The pass that scores best within the memory limit, or else the one that takes the least
    /// memory. It does not depend on the machine.
    pub(crate) fn best_pass(&self, input: SumInput, control: &Control) -> Result<Pass> {
        if self.bound_bits > limits::SUM_BITS as f64 {
            return Err(too_large(self.bound_bits));
        }
        self.checked(match self.sizing {
            Sizing::Tight => residues::best_layout(
                input,
                &self.probes,
                self.needed_bits(input.radix, limits::NODES),
                control,
            )
            .ok_or_else(|| too_large(self.bound_bits))?,
            Sizing::Paper { product, base_digits } => {
                self.paper_layout(input, product, base_digits)
            }
            Sizing::Given { block_digits, node_count, base_digits } => {
                crt_coef::check_node_count(node_count)?;
                residues::given_layout(input, block_digits.saturating_mul(base_digits), node_count)
            }
        })
    }

    /// The layout for [`Sizing::Paper`].
    fn paper_layout(&self, input: SumInput, product: u64, base_digits: u64) -> Layout {
        let block_digits =
            (cast::saturate::<u64>(u128::from(product).pow(2).cbrt()) + 1) * base_digits;
        let mut layout = input.layout(Family::Consecutive, block_digits, product.cbrt() + 1);
        // The paper's proof holds only if S·T is large enough. For the smallest numbers it is not.
        while layout.node_count <= limits::NODES
            && self.slack(&layout).is_none_or(|slack| slack < 0.0)
        {
            layout.block_digits += base_digits;
        }
        layout
    }

    /// The bits that log2(W/C) must reach, for a sum of `node_count` terms.
    fn needed_bits(&self, radix: u64, node_count: u64) -> f64 {
        let proof = word::log2(node_count as f64 + 4.0) + 2.0 * word::log2(radix as f64);
        self.bound_bits + self.accuracy_bits + if self.bound_is_proved { 0.0 } else { proof }
    }

    /// By how many bits the log2(W/C) of a layout exceeds what is needed. `None` if the layout is not
    /// valid.
    fn slack(&self, layout: &Layout) -> Option<f64> {
        let ErrorTerms { product_bits, coefficient_bits } = ErrorTerms::of(layout)?;
        Some(product_bits - coefficient_bits - self.needed_bits(layout.radix, layout.node_count))
    }

    /// A quick test that is true only if any choice of rational nodes would meet the bound, with the
    /// check at full precision. Each such node has a modulus q > X, and q/(u + |v|) > X/3. The test
    /// saves listing the nodes, which is slow if the program's divisors are long.
    fn passes_quick_bound(&self, layout: &Layout) -> bool {
        let (count, block_bits) = (layout.node_count as f64, layout.block_bits());
        let product_bits = rounded_down(count * block_bits);
        let check_bits = CHECK_BITS + 2.0 * word::log2(layout.radix as f64);
        layout.family == Family::Rational
            && self.bound_is_proved
            && block_bits > 2.0 * word::log2(count) + 1.0
            && product_bits - count * word::log2(3.0)
                >= self.needed_bits(layout.radix, layout.node_count)
            && product_bits >= self.bound_bits + check_bits
    }

    /// The pass for a layout, if that meets the error bound.
    fn checked(&self, layout: Layout) -> Result<Pass> {
        crt_coef::check_node_count(layout.node_count)?;
        let (s, t) = (layout.block_digits, layout.node_count);
        let digit_bits = word::log2(layout.radix as f64);
        if layout.block_bits() > limits::SUM_BITS as f64 {
            let asked = format!("{:.0} bits", layout.block_bits());
            return Err(Error::limit("the block a^S", asked, "2^46 bits", "use a smaller S"));
        }
        if self.passes_quick_bound(&layout) {
            let check_precision = digits_for(CHECK_BITS, layout.radix);
            return Ok(Pass { layout, probes: self.probes.clone(), check_precision });
        }
        let Some(ErrorTerms { product_bits, coefficient_bits }) = ErrorTerms::of(&layout) else {
            let message = format!("a^S must exceed T², but a = {}, S = {s}, T = {t}", layout.radix);
            return Err(Error::invalid("S and T", message));
        };
        let shortfall = self.needed_bits(layout.radix, t) - (product_bits - coefficient_bits);
        if shortfall > 0.0 {
            let enough = s + digits_for(shortfall / t as f64, layout.radix);
            let message = format!(
                "S = {s} and T = {t} leave too large an error; with a = {}, S = {enough} would do",
                layout.radix
            );
            return Err(Error::invalid("S and T", message));
        }
        // A unit of the check is the last digit of its precision. n/W must be below one unit, which
        // limits that precision. For the check to prove an estimated bound on n, T units times C must
        // also be below the error allowed.
        let finest = cast::floor((product_bits - self.bound_bits) / digit_bits);
        let proving_bits = self.accuracy_bits + coefficient_bits + word::log2(t as f64 + 4.0);
        let wanted =
            digits_for(if self.bound_is_proved { CHECK_BITS } else { proving_bits }, layout.radix);
        Ok(Pass { layout, probes: self.probes.clone(), check_precision: wanted.min(finest) })
    }
}

/// A sum of logarithms, less a margin that covers their rounding.
fn rounded_down(bits: f64) -> f64 {
    bits * (1.0 - 1e-13) - 0.01
}

/// A lower bound on log2 W, and an upper bound on log2 C.
pub(crate) struct ErrorTerms {
    product_bits: f64,
    coefficient_bits: f64,
}

impl ErrorTerms {
    /// `None` unless X > T², as the paper asks, and every modulus is positive.
    pub(crate) fn of(layout: &Layout) -> Option<Self> {
        let (nodes, count) = (layout.nodes(), layout.node_count as f64);
        let x = layout.radix.saturating_pow(layout.block_digits.min(64) as u32) as f64;
        if x <= count * count {
            return None;
        }
        let mut over_x_bits = 0.0;
        for node in &nodes {
            // The node's modulus, divided by X.
            let over_x = f64::from(node.u) - f64::from(node.v.max(0)) / x;
            if over_x <= 0.0 {
                return None;
            }
            over_x_bits += word::log2(over_x);
        }
        Some(Self {
            product_bits: rounded_down(count * layout.block_bits() + over_x_bits),
            coefficient_bits: Node::coefficient_bits(&nodes) + 0.01,
        })
    }
}

/// The error for a number of `bits` bits that is too long for its middle digits to be read.
pub(crate) fn too_large(bits: f64) -> Error {
    let asked = match bits.is_finite() {
        true => format!("about 2^{:.1} bits", word::log2(bits)),
        false => "over 2^1024 bits".into(),
    };
    let limit = format!("2^{} bits", limits::SUM_BITS.ilog2());
    let advice = "ask for its first or last digits, or its length";
    Error::limit("a number that must be read far from both ends", asked, limit, advice)
}
