//! The unit of storage, one cache line, and its form in vector registers.

use std::ops::{Add, Mul, Sub};

use fearless_simd::{Simd, f64x4, prelude::*};

/// Complex numbers in a cell.
pub(super) const LANES: usize = 4;

/// Limbs in a cell, which is the number of segments in a number.
pub(crate) const SEGMENTS: usize = 2 * LANES;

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
    pub(super) fn from_lanes(lanes: [Complex; LANES]) -> Self {
        Self([lanes.map(|z| z.re), lanes.map(|z| z.im)])
    }

    pub(super) fn map(&self, change: impl Fn(Complex) -> Complex) -> Self {
        Self::from_lanes(std::array::from_fn(|lane| change(self.lane(lane))))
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
}

/// A cell in registers.
#[derive(Clone, Copy)]
pub(super) struct Lanes<S: Simd> {
    pub(super) re: f64x4<S>,
    pub(super) im: f64x4<S>,
}

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    pub(super) fn load(simd: S, cell: &Cell) -> Self {
        Self { re: f64x4::load_array(simd, cell.0[0]), im: f64x4::load_array(simd, cell.0[1]) }
    }

    #[inline(always)]
    pub(super) fn splat(simd: S, z: Complex) -> Self {
        Self { re: f64x4::splat(simd, z.re), im: f64x4::splat(simd, z.im) }
    }

    #[inline(always)]
    pub(super) fn store(self, cell: &mut Cell) {
        self.re.store_array(&mut cell.0[0]);
        self.im.store_array(&mut cell.0[1]);
    }

    /// Lanes 2, 3, 0 and 1.
    #[inline(always)]
    pub(super) fn halves_swapped(self) -> Self {
        Self { re: self.re.slide::<2>(self.re), im: self.im.slide::<2>(self.im) }
    }

    /// Lanes 1, 0, 3 and 2.
    #[inline(always)]
    pub(super) fn neighbours_swapped(self) -> Self {
        let Self { re, im } = self;
        Self { re: re.slide_within_blocks::<1>(re), im: im.slide_within_blocks::<1>(im) }
    }

    /// `self · conjugate(w)`.
    #[inline(always)]
    pub(super) fn mul_conjugate(self, w: Self) -> Self {
        Self {
            re: self.re.mul_add(w.re, self.im * w.im),
            im: self.im.mul_sub(w.re, self.re * w.im),
        }
    }

    /// `self · w + addend`.
    #[inline(always)]
    pub(super) fn mul_add(self, w: Self, addend: Self) -> Self {
        Self {
            re: self.re.mul_add(w.re, (-self.im).mul_add(w.im, addend.re)),
            im: self.re.mul_add(w.im, self.im.mul_add(w.re, addend.im)),
        }
    }

    /// `2·self - other`.
    #[inline(always)]
    pub(super) fn twice_minus(self, other: Self) -> Self {
        Self { re: self.re.mul_sub(2.0, other.re), im: self.im.mul_sub(2.0, other.im) }
    }

    #[inline(always)]
    pub(super) fn square(self) -> Self {
        Self { re: self.re.mul_sub(self.re, self.im * self.im), im: (self.re + self.re) * self.im }
    }

    /// `(self + i·other, self - i·other)`.
    #[inline(always)]
    pub(super) fn plus_minus_i(self, other: Self) -> (Self, Self) {
        (
            Self { re: self.re - other.im, im: self.im + other.re },
            Self { re: self.re + other.im, im: self.im - other.re },
        )
    }
}

impl<S: Simd> Add for Lanes<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<S: Simd> Sub for Lanes<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl<S: Simd> Mul for Lanes<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, w: Self) -> Self {
        Self {
            re: self.re.mul_sub(w.re, self.im * w.im),
            im: self.re.mul_add(w.im, self.im * w.re),
        }
    }
}
