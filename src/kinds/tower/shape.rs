//! The *shape* of a tall tower: the formula that it was written with. The extent (the size bounds) of
//! such a tower says only that it is tall, so two tall towers are compared by their shapes.

use std::sync::Arc;

use num_bigint::{BigInt, Sign};
use num_traits::ToPrimitive;

use crate::circuit::StepId;
use crate::ring::{Ball, Extent};

/// A tower of this height or more is tall. An extent can describe a somewhat greater height.
pub(super) const TALL: u64 = 1 << 56;

/// When a shape is compared with another number by size, its height is capped at this.
const MAX_COMPARED_HEIGHT: u64 = 1 << 59;

/// The formula of a tall tower, with a lower bound on its size.
pub(super) struct Shape {
    pub(super) formula: Formula,
    /// The extent of a tower of twos that is at least `TALL`/2 storeys lower than this tower.
    pub(super) far_below: Extent,
    /// How deep shapes are nested in this one, itself included.
    pub(super) depth: u32,
}

/// How a tall tower was written: with Knuth's arrows, as repeated powers, or as Graham's number.
pub(super) enum Formula {
    Arrows(Hyperoperation),
    /// `base`^…^`base`^`top`, with `height` bases. The base or the top is tall.
    Powers {
        base: TowerArgument,
        height: u64,
        top: TowerArgument,
    },
    Graham,
}

/// `base` ↑…↑ `operand`. The base and the number of arrows are at least 2, and the operand at least 1.
#[derive(Clone)]
pub(super) struct Hyperoperation {
    pub(super) base: TowerArgument,
    pub(super) arrows: TowerArgument,
    pub(super) operand: TowerArgument,
}

/// An argument of a formula: `offset`, plus `long_part` if there is one. If there is a long part, the
/// offset has at most 70 bits.
#[derive(Clone)]
pub(super) struct TowerArgument {
    pub(super) long_part: Option<Arc<LongPart>>,
    pub(super) offset: BigInt,
}

/// A number of at least 2^`LongPart::MIN_BITS` in magnitude.
pub(super) struct LongPart {
    /// Two long parts with the same step are equal.
    pub(super) step: StepId,
    pub(super) extent: Extent,
    /// The deferred constants that its circuit has.
    pub(super) parts: Vec<SizeAndShape>,
    /// The shape of this number, if it is a single tall tower.
    pub(super) shape: Option<Arc<Shape>>,
}

impl LongPart {
    pub(super) const MIN_BITS: u64 = 128;
}

/// What is known of a deferred constant.
pub(super) struct SizeAndShape {
    pub(super) extent: Extent,
    pub(super) shape: Option<Arc<Shape>>,
}

impl Shape {
    /// The shape of a number that is at least a tower of `height` twos, which is tall.
    pub(super) fn new(formula: Formula, height: u64) -> Self {
        let arguments: &[&TowerArgument] = match &formula {
            Formula::Arrows(Hyperoperation { base, arrows, operand }) => &[base, arrows, operand],
            Formula::Powers { base, top, .. } => &[base, top],
            Formula::Graham => &[],
        };
        let mut depth = 1;
        for argument in arguments {
            for part in argument.parts() {
                depth = depth.max(part.shape.as_ref().map_or(0, |shape| shape.depth) + 1);
            }
        }
        Self { formula, far_below: tower_of(2, height.min(MAX_COMPARED_HEIGHT) / 2), depth }
    }

    /// The shape of a tower of powers, if its extent shows that it is tall.
    pub(super) fn of_powers(formula: Formula, extent: &Extent) -> Option<Self> {
        let is_tall = extent.exceeds(&tower_of(2, MAX_COMPARED_HEIGHT));
        is_tall.then(|| Self::new(formula, MAX_COMPARED_HEIGHT))
    }
}

impl Hyperoperation {
    /// The height of its tower, or `u64::MAX` if it is at least that.
    pub(super) fn height(&self) -> u64 {
        tower_height(self.base.saturated(), self.arrows.saturated(), self.operand.saturated())
    }
}

impl TowerArgument {
    pub(super) fn short(value: impl Into<BigInt>) -> Self {
        Self { long_part: None, offset: value.into() }
    }

    /// The value, or `u64::MAX` if it is at least that. It must not be negative.
    pub(super) fn saturated(&self) -> u64 {
        self.offset.to_u64().filter(|_| self.long_part.is_none()).unwrap_or(u64::MAX)
    }

    /// The extent of the argument. If there is a long part, the offset is ignored.
    pub(super) fn rough_extent(&self) -> Extent {
        self.long_part
            .as_ref()
            .map_or_else(|| exact(self.offset.clone()), |long_part| long_part.extent.clone())
    }

    /// The deferred constants in the long part, if there is one.
    pub(super) fn parts(&self) -> &[SizeAndShape] {
        self.long_part.as_ref().map_or(&[], |long_part| &long_part.parts)
    }

    /// The shape of the long part, if that is a single tall tower. The offset is ignored.
    pub(super) fn shape(&self) -> Option<&Shape> {
        self.long_part.as_ref()?.shape.as_deref()
    }
}

/// The extent of a known integer.
#[inline(never)]
pub(super) fn exact(value: impl Into<BigInt>) -> Extent {
    Extent::Ball(Ball::exact(value.into()))
}

/// The extent of `base` ↑↑ `height`.
pub(super) fn tower_of(base: u64, height: u64) -> Extent {
    Extent::of_tower(Sign::Plus, &exact(base), height, &exact(1))
}

/// The height of the tower that `base`, two or more `arrows` and `operand` make, or `u64::MAX` if it
/// is at least that. The base is at least 2, and the operand at least 1.
pub(super) fn tower_height(base: u64, arrows: u64, operand: u64) -> u64 {
    /// With more arrows or a larger operand than this, the height fits a word only for 2 ↑…↑ 2.
    const COUNTABLE: u64 = 4;
    if arrows == 2 || operand == 1 || (base, operand) == (2, 2) {
        return operand;
    } else if arrows.max(operand) > COUNTABLE {
        return u64::MAX;
    }
    let height = tower_height(base, arrows, operand - 1).min(COUNTABLE + 1);
    let raise = |top: u64, _| base.saturating_pow(top.try_into().unwrap_or(u32::MAX));
    tower_height(base, arrows - 1, (0..height).fold(1, raise))
}
