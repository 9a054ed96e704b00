//! Bounds on non-negative reals of any size, as towers of twos under a double.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

/// A top that reaches 2 to this power moves up a level.
const TOP_BITS: f64 = 64.0;

/// The relative step by which a bound is moved outwards. It is far above the error of a double's
/// logarithm, and from the second level on it also covers any factor that memory could hold.
const MARGIN: f64 = 1e-12;

/// A lower bound stops at this level, so that only an upper one can be infinite.
const MAX_LEVEL: u64 = 1 << 62;

/// The side on which a bound may err.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Below,
    Above,
}

/// 2^2^…^`top`, with `level` twos. Above level 0 the top is at least 64, so the order is that of
/// the fields.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(super) struct Scale {
    level: u64,
    top: f64,
}

impl Scale {
    const INFINITE: Self = Self { level: u64::MAX, top: TOP_BITS };

    pub(super) fn new(value: f64, side: Side) -> Self {
        Self { level: 0, top: value.max(0.0) }.rounded(side)
    }

    pub(super) fn of(value: &BigUint, side: Side) -> Self {
        let shift = value.bits().saturating_sub(u64::BITS.into());
        let leading = (value >> shift).to_f64().unwrap_or_default();
        match shift {
            0 => Self::new(leading, side),
            _ => Self { level: 1, top: leading.log2() + shift as f64 }.rounded(side),
        }
    }

    pub(super) fn larger(self, other: Self) -> Self {
        if self < other { other } else { self }
    }

    pub(super) fn plus(self, other: Self, side: Side) -> Self {
        let (large, small) = if self < other { (other, self) } else { (self, other) };
        let top = match (large.level, small.level) {
            (0, _) => large.top + small.top,
            (1, level) => {
                let small_log2 = if level == 0 { small.top.log2() } else { small.top };
                large.top + (1.0 + (small_log2 - large.top).exp2()).log2()
            }
            _ => large.top,
        };
        Self { top, ..large }.rounded(side)
    }

    /// A lower bound on this number less `amount`, or 0.
    pub(super) fn minus(self, amount: f64) -> Self {
        let top = match self.level {
            0 => (self.top - amount).max(0.0),
            1 => self.top + (1.0 - amount / self.top.exp2()).log2(),
            _ => self.top,
        };
        Self { top, ..self }.rounded(Side::Below)
    }

    /// The logarithm, or 0 for a number below 1.
    pub(super) fn log2(self, side: Side) -> Self {
        match self.level {
            0 => Self::new(self.top.max(1.0).log2(), side),
            u64::MAX => self,
            level => Self { level: level - 1, ..self }.rounded(side),
        }
    }

    /// This number with `times` more twos under it. The greatest `times` means at least that many.
    pub(super) fn exp2(self, times: u64, side: Side) -> Self {
        match (self.level.saturating_add(times), side) {
            (MAX_LEVEL.., Side::Above) => Self::INFINITE,
            (level, _) => Self { level: level.min(MAX_LEVEL), ..self }.rounded(side),
        }
    }

    fn rounded(self, side: Side) -> Self {
        let factor = if side == Side::Below { 1.0 - MARGIN } else { 1.0 + MARGIN };
        let normal = self.normalised();
        Self { top: normal.top * factor, ..normal }.normalised()
    }

    fn normalised(mut self) -> Self {
        while self.level > 0 && self.top < TOP_BITS {
            self = Self { level: self.level - 1, top: self.top.exp2() };
        }
        if self.top >= TOP_BITS.exp2() {
            self = Self { level: self.level.saturating_add(1), top: self.top.log2() };
        }
        self
    }
}
