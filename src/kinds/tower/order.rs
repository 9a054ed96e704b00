//! Proving that one tall tower is far larger than another, from the formulas (shapes) that the two were
//! written with. x is *far above* y if x has a lead over y.
//!
//! A *lead* of x over y is a number g such that x is at least 2^…^2^y with g twos, and is also at least
//! y to the power 2↑↑7. So even a lead of 0 makes x larger than any circuit built from y.
//!
//! With a, c ≥ 2 and n ≥ 2 arrows, the rules rest on these facts:
//!
//! 1. a ↑ⁿ b grows strictly with each of a, n and b, once it is above 4 and b is 2 or more.
//! 2. a ↑ⁿ b = a ↑ⁿ⁻¹ (a ↑ⁿ (b - 1)).
//! 3. Let k = 2·(bits of c) + 2, so that 2^k ≥ k·c. If x ≥ k·y then 2^x ≥ k·c^y. So if
//!    a ↑↑ (s + 1) ≥ k·c, then a ↑↑ (d + s) ≥ k·(c ↑↑ d) for every d, and s = c is always enough. By
//!    induction on n, a ↑ⁿ (d + s) > c ↑ⁿ d + c as well.
//! 4. If a, n and b are at most a small power of Graham's g_i, then a ↑ⁿ b < g_(i+2).

use std::cell::Cell;

use num_bigint::BigUint;
use num_traits::{Signed, ToPrimitive};

use super::shape::{
    Formula, Hyperoperation, Shape, SizeAndShape, TALL, TowerArgument, exact, tower_of,
};
use crate::ring::Extent;

/// Leads, and the differences that `margin` returns, are capped at this. A tall tower has this lead over
/// a tower of half its height.
const FAR: u64 = TALL / 4;

/// The deepest nesting of shapes. By fact 4, a shape that does not have Graham's number in it is
/// then below g_62.
pub(super) const MAX_DEPTH: u32 = 30;

/// Whether `shape` has a lead over each of `others`.
pub(super) fn is_far_above(shape: &Shape, others: &[SizeAndShape]) -> bool {
    /// The most pairs of towers that are compared.
    const MAX_PAIRS: u32 = 1000;
    let proof = Proof { pairs_left: Cell::new(MAX_PAIRS) };
    others.iter().all(|other| proof.over_constant(shape, other).is_some())
}

/// A search for a proof that x is far above y. Each method that takes an `x` and a `y` returns a lead of x
/// over y, or `None` if it finds none.
struct Proof {
    /// How many more pairs of shapes may be compared before the search gives up.
    pairs_left: Cell<u32>,
}

impl Proof {
    fn over_constant(&self, x: &Shape, y: &SizeAndShape) -> Option<u64> {
        if x.far_below.exceeds(&y.extent) { Some(FAR) } else { self.over(x, y.shape.as_ref()?) }
    }

    #[inline(never)]
    fn over_argument(&self, x: &Shape, y: &TowerArgument) -> Option<u64> {
        let mut lead = FAR;
        for part in y.parts() {
            lead = lead.min(self.over_constant(x, part)?);
        }
        // The argument is a circuit over these constants, which is less than one storey above the
        // largest of them. So the lead drops by 1.
        Some(lead.saturating_sub(1))
    }

    fn over(&self, x: &Shape, y: &Shape) -> Option<u64> {
        self.pairs_left.set(self.pairs_left.get().checked_sub(1)?);
        let by_formulas = match (&x.formula, &y.formula) {
            _ if std::ptr::eq(x, y) => return None,
            // By fact 3, y is below a tower of `height` + 1 twos whose top is the larger of y's base and
            // y's top.
            (_, Formula::Powers { base, height, top }) => self
                .over_argument(x, top)
                .and_then(|lead| lead.min(self.over_argument(x, base)?).checked_sub(*height))
                .and_then(|lead| (lead > 1).then(|| lead - 1)),
            (Formula::Graham, Formula::Arrows(Hyperoperation { base, arrows, operand })) => {
                let is_below = |argument| self.over_argument(x, argument).is_some();
                (is_below(base) && is_below(arrows) && is_below(operand)).then_some(FAR)
            }
            (Formula::Arrows(x), Formula::Arrows(y)) => self.between_arrows(x, y),
            _ => None,
        };
        by_formulas.or_else(|| self.by_an_argument(x, y))
    }

    /// The lead that x has because one of its arguments is y, or is far above y.
    fn by_an_argument(&self, x: &Shape, y: &Shape) -> Option<u64> {
        let is_y =
            |argument: &TowerArgument| argument.shape().is_some_and(|own| std::ptr::eq(own, y));
        let reach = |argument: &TowerArgument| {
            if is_y(argument) { Some(0) } else { self.over(argument.shape()?, y) }
        };
        match &x.formula {
            Formula::Arrows(Hyperoperation { base, arrows, operand }) => {
                let reaches = |argument| reach(argument).is_some();
                (reaches(operand) || reaches(arrows) || reaches(base)).then_some(FAR)
            }
            Formula::Powers { base, height, top } => reach(top)
                .map(|lead| lead.saturating_add(height - 1).min(FAR))
                .or_else(|| reach(base).filter(|_| top.shape().is_some() || !is_y(base))),
            Formula::Graham => None,
        }
    }

    fn between_arrows(&self, x: &Hyperoperation, y: &Hyperoperation) -> Option<u64> {
        let more_arrows = self.margin(&x.arrows, &y.arrows)?;
        // Turns an excess in the operand into a lead. With two arrows, adding 1 to the operand adds one
        // storey. With more arrows, it at least doubles the height.
        let storeys = |spare| if spare == 0 || x.arrows.saturated() == 2 { spare } else { FAR };
        let by_growth = self.margin(&x.operand, &y.operand).and_then(|more_operand| {
            match self.margin(&x.base, &y.base) {
                Some(_) if more_arrows > 0 => Some(FAR),
                Some(0) if more_operand == 0 => None,
                Some(_) => Some(storeys(more_operand)),
                None => more_operand
                    .checked_sub(extra_height(x.base.saturated(), &y.base)?)
                    .map(storeys),
            }
        });
        // Let y be c ↑ⁿ d, and let a be x's base. By fact 3, y is below a ↑ⁿ (c + d). So x is far above
        // y if its operand is well above both c and d.
        let small = [&y.base, &y.operand];
        let is_far = || {
            let (extent, shape) = (x.operand.rough_extent(), x.operand.shape());
            small.iter().all(|small| self.is_well_above(&extent, shape, small))
                || more_arrows > 0 && self.unrolls_above(x, small, more_arrows)
        };
        if by_growth != Some(FAR) && is_far() { Some(FAR) } else { by_growth }
    }

    /// Whether rewriting x by fact 2 makes its operand well above both numbers in `small`. Each
    /// rewriting removes one arrow, and at most `spare_arrows` may be removed.
    fn unrolls_above(
        &self,
        x: &Hyperoperation,
        small: [&TowerArgument; 2],
        spare_arrows: u64,
    ) -> bool {
        let mut inner = x.clone();
        inner.operand.offset -= 1;
        let height = inner.height();
        let extent = tower_of(x.base.saturated(), height.min(TALL));
        let shape = (height >= TALL).then(|| Shape::new(Formula::Arrows(inner.clone()), height));
        let is_equal = |a, b| self.margin(a, b) == Some(0) && self.margin(b, a) == Some(0);
        small.iter().all(|small| match small.shape().map(|shape| &shape.formula) {
            // The new operand is about as large as `small`. Applying fact 2 once more makes it far
            // larger.
            Some(Formula::Arrows(other))
                if spare_arrows > 1
                    && is_equal(&inner.base, &other.base)
                    && is_equal(&inner.arrows, &other.arrows)
                    && is_equal(&inner.operand, &other.operand) =>
            {
                true
            }
            _ => self.is_well_above(&extent, shape.as_ref(), small),
        })
    }

    /// Whether the number with this `extent` and `shape` is proved to be at least 4 times `small`.
    fn is_well_above(&self, extent: &Extent, shape: Option<&Shape>, small: &TowerArgument) -> bool {
        extent.interval().exceeds(&small.rough_extent().interval().times(&exact(8).interval()))
            || shape.is_some_and(|shape| self.over_argument(shape, small).is_some())
    }

    /// A lower bound on a - b for two positive numbers, if that is proved not to be negative.
    fn margin(&self, a: &TowerArgument, b: &TowerArgument) -> Option<u64> {
        let step =
            |argument: &TowerArgument| argument.long_part.as_ref().map(|long_part| long_part.step);
        if step(a) == step(b) {
            let margin = Some(&a.offset - &b.offset).filter(|margin| !margin.is_negative())?;
            return Some(margin.to_u64().map_or(FAR, |margin| margin.min(FAR)));
        }
        let difference = a.rough_extent().interval().minus(&b.rough_extent().interval());
        let is_far = difference.exceeds(&exact(1_u128 << 80).interval())
            || a.shape().is_some_and(|shape| self.over_argument(shape, b).is_some());
        is_far.then_some(FAR)
    }
}

/// The s of fact 3, for a = `own` and c = `other`: how much must be added to the operand so that a tower
/// with the base `own` exceeds a tower with the base `other`.
fn extra_height(own: u64, other: &TowerArgument) -> Option<u64> {
    /// The s for any `other` that has a ball: a tower of `PAST_BALLS` + 1 twos is far above such a
    /// number.
    const PAST_BALLS: u64 = 8;
    if let Some(long_part) = &other.long_part {
        return long_part.extent.ball().map(|_| PAST_BALLS);
    }
    let other = other.offset.magnitude();
    let needed = other * (2 * other.bits() + 2);
    let mut tower = BigUint::from(own);
    for shift in 1.. {
        let bits = &tower * own.ilog2();
        if bits >= needed.bits().into() {
            return Some(shift);
        }
        tower = BigUint::from(own).pow(tower.to_u32()?);
        if tower >= needed {
            return Some(shift);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The rules between arrows, on all those small cases whose towers have a size.
    #[test]
    fn a_lead_agrees_with_the_sizes() {
        let mut cases = Vec::new();
        for base in [2, 3, 4, 9, 100] {
            for (arrows, operand) in
                [(2, 2), (2, 3), (2, 5), (2, 6), (2, 9), (3, 2), (3, 3), (3, 4), (4, 2), (4, 3)]
            {
                let [base_argument, arrows, operand] =
                    [base, arrows, operand].map(TowerArgument::short);
                let hyper = Hyperoperation { base: base_argument, arrows, operand };
                if (3..TALL).contains(&hyper.height()) {
                    cases.push((tower_of(base, hyper.height()), hyper));
                }
            }
        }
        let mut proved = 0;
        for (i, (x_size, x)) in cases.iter().enumerate() {
            for (j, (y_size, y)) in cases.iter().enumerate() {
                if (Proof { pairs_left: Cell::new(100) }).between_arrows(x, y).is_some() {
                    assert!(x_size.exceeds(y_size), "cases {i} and {j}");
                    proved += 1;
                }
            }
        }
        assert!(4 * proved > cases.len().pow(2), "{proved} of {} squared", cases.len());
    }

    /// Fact 3, by the sizes of towers that are not tall.
    #[test]
    fn a_shift_makes_up_for_a_smaller_base() {
        for own in [2, 3, 4, 10, 32] {
            for other in [3, 4, 5, 11, 16, 27, 33, 255, 65_536, 7_625_597_484_987, u64::MAX] {
                let shift = extra_height(own, &TowerArgument::short(other)).unwrap();
                for height in 1..9 {
                    let is_above = tower_of(own, height + shift).exceeds(&tower_of(other, height));
                    assert!(is_above, "{own} {other} {height}");
                }
            }
        }
        assert_eq!(extra_height(32, &TowerArgument::short(33)), Some(1));
        assert_eq!(extra_height(2, &TowerArgument::short(10)), Some(3));
    }
}
