//! The cell: the FFT's unit of storage, which is eight limbs in one cache line. A number is cut into
//! eight equal *segments*, and cell i holds limb i of each.

use fearless_simd::{Simd, f64x8, prelude::*};

/// A digit of a balanced radix: at most about half the radix in magnitude.
pub(crate) type Limb = i32;

/// Complex numbers in a cell.
pub(super) const LANES: usize = 4;

/// Limbs in a cell, which is the number of segments in a number.
pub(crate) const SEGMENTS: usize = 2 * LANES;

/// Adding this to a double below 2^51 in magnitude rounds it to an integer, because the sum's last bit
/// has the value 1. Subtracting it again leaves that integer.
pub(super) const ROUNDER: f64 = (3u64 << 51) as f64;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Complex {
    pub(super) re: f64,
    pub(super) im: f64,
}

impl Complex {
    pub(super) fn scaled(self, factor: f64) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }

    pub(super) fn reciprocal(self) -> Self {
        let norm = self.re * self.re + self.im * self.im;
        Self { re: self.re / norm, im: -self.im / norm }
    }

    pub(super) fn conjugate(self) -> Self {
        Self { re: self.re, im: -self.im }
    }
}

/// Four complex numbers, or eight limbs: segments 0 to 3 are real parts, 4 to 7 imaginary.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C, align(64))]
pub(super) struct Cell(pub(super) [[f64; LANES]; 2]);

impl Cell {
    /// The cell that has `value(lane)` in each lane.
    pub(super) fn from_lanes(value: impl Fn(usize) -> Complex) -> Self {
        let mut cell = Self::default();
        for lane in 0..LANES {
            Complex { re: cell.0[0][lane], im: cell.0[1][lane] } = value(lane);
        }
        cell
    }

    pub(super) fn map(&self, change: impl Fn(Complex) -> Complex) -> Self {
        Self::from_lanes(|lane| change(self.lane(lane)))
    }

    #[inline(always)]
    pub(super) fn lane(&self, lane: usize) -> Complex {
        Complex { re: self.0[0][lane], im: self.0[1][lane] }
    }

    #[inline(always)]
    pub(super) fn limbs(&self) -> &[f64] {
        self.0.as_flattened()
    }

    #[inline(always)]
    pub(super) fn limbs_mut(&mut self) -> &mut [f64] {
        self.0.as_flattened_mut()
    }

    #[inline(always)]
    pub(super) fn load<S: Simd>(&self, simd: S) -> f64x8<S> {
        f64x8::from_slice(simd, self.limbs())
    }

    #[inline(always)]
    pub(super) fn store<S: Simd>(&mut self, limbs: f64x8<S>) {
        limbs.store_slice(self.limbs_mut());
    }
}
