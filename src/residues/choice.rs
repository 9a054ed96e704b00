//! Choosing the block length S and the number of terms T, by what their residues cost.

use super::engine::Engine;
use super::fft_shape::FftShape;
use super::input::SumInput;
use super::layout::{Family, Layout};
use super::pass::{CHECK_BITS, Pass, Probe};
use super::preference::Preference;
use crate::control::{Control, Cost, limits};
use crate::fft;
use crate::primitive::{cast, digits_for, word};

/// The most limbs in a residue. A residue of this length takes 128 GiB.
const MAX_LIMBS: u64 = 1 << 34;

/// The layout that scores best within the memory limit, or else the one that takes the least
/// memory.
///
/// Only layouts with log2(W/C) of at least `needed_bits` are accurate enough. W is the product of the
/// moduli u·X - v of the nodes, and C is the product of their u + |v|.
pub(crate) fn best_layout(
    input: SumInput,
    probes: &[Probe],
    needed_bits: f64,
    control: &Control,
) -> Option<Layout> {
    let layouts = tight_layouts(input, needed_bits * (1.0 + 1e-12) + 1.0);
    let check_precision = digits_for(CHECK_BITS, input.radix);
    let mut best_score = f64::INFINITY;
    let preference = Preference::new(input);
    let priced = layouts.into_iter().rev().map_while(|layout| {
        let pass = Pass { layout, probes: probes.to_vec(), check_precision };
        let cost = Engine::new(input, &pass).scored_cost(control);
        if control.fits(cost) {
            best_score = best_score.min(preference.score(cost));
        }
        // Shorter blocks only get slower. Stop at a layout that would score worse than the best so far
        // even if it took no memory and two thirds of its time.
        (preference.score(Cost::time(cost.nanos / 1.5)) <= best_score)
            .then_some((cost, pass.layout))
    });
    preference.choose(priced, control, |(cost, _)| *cost).map(|(_, layout)| layout)
}

/// The layout for a caller's S and T: with rational nodes if S digits split into FFT limbs, and
/// otherwise with the paper's.
pub(crate) fn given_layout(input: SumInput, block_digits: u64, node_count: u64) -> Layout {
    let fast = input.layout(Family::Rational, block_digits, node_count);
    let suits = FftShape::split(&fast, input.limbs).is_some();
    if suits { fast } else { Layout { family: Family::Consecutive, ..fast } }
}

/// The [`tight_layout`] of each FFT length that is worth pricing, the shortest first.
fn tight_layouts(input: SumInput, needed_bits: f64) -> Vec<Layout> {
    let mut layouts = Vec::new();
    for limbs in fft::lengths() {
        if limbs > MAX_LIMBS {
            break;
        }
        let layout = tight_layout(input, needed_bits, limbs);
        let node_count = layout.node_count;
        // With too many nodes, the coefficients and denominators grow longer than the residue.
        if node_count <= limits::NODES && 8.0 * (node_count as f64) < layout.block_bits() {
            layouts.push(layout);
            // Once one block holds the number, a longer block gains nothing.
            if node_count == 1 {
                break;
            }
        }
    }
    layouts
}

/// The layout whose residues have `limbs` limbs, with just enough nodes to reach `needed_bits`. Its
/// limbs are the largest whose round-off is safe. If no limb size is safe, it has blocks of about 8
/// bits for each limb, and its residues will be plain integers.
fn tight_layout(input: SumInput, needed_bits: f64, limbs: u64) -> Layout {
    let with_block = |block_digits: u64| {
        // Each rational node multiplies W/C by at least a^S/3.
        let node_bits = block_digits as f64 * word::log2(input.radix as f64) - word::log2(3.0);
        input.layout(Family::Rational, block_digits, cast::floor(needed_bits / node_bits) + 1)
    };
    let widest = u64::from(fft::max_radix(limbs, 1, input.limbs)).ilog(input.radix);
    for limb_digits in (1..u64::from(widest) + 1).rev() {
        let layout = with_block(limb_digits * limbs);
        if FftShape::split(&layout, input.limbs).is_some_and(|split| split.limbs == limbs) {
            return layout;
        }
    }
    with_block(digits_for(8.0 * limbs as f64, input.radix))
}
