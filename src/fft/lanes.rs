//! Complex arithmetic on a cell in vector registers.
//!
//! With AVX-512 a cell is one register, and a product swaps its halves. On a narrower unit each
//! half has registers of its own, and the swap costs nothing.

use std::ops::{Add, Mul, Sub};

use fearless_simd::{Simd, f64x4, f64x8, prelude::*};

use super::cell::{Cell, Complex};

/// Four complex numbers: the real parts, and then the imaginary parts.
#[derive(Clone, Copy)]
pub(super) struct Lanes<S: Simd>(f64x8<S>);

/// Four complex numbers, laid out to multiply by: `re` holds the real parts twice, and `im` the
/// imaginary parts twice.
#[derive(Clone, Copy)]
pub(super) struct Spread<S: Simd> {
    re: f64x8<S>,
    im: f64x8<S>,
}

/// Whether a whole cell fits one register of this vector unit.
#[inline(always)]
fn is_one_register<S: Simd>() -> bool {
    size_of::<S::f64s>() == size_of::<Cell>()
}

/// The signs that turn (im, re) into (-im, re), which is a product with i.
#[inline(always)]
fn signs<S: Simd>(simd: S) -> f64x8<S> {
    f64x4::splat(simd, -1.0).combine(f64x4::splat(simd, 1.0))
}

impl<S: Simd> Spread<S> {
    #[inline(always)]
    pub(super) fn splat(simd: S, z: Complex) -> Self {
        Self { re: f64x8::splat(simd, z.re), im: f64x8::splat(simd, z.im) }
    }

    #[inline(always)]
    pub(super) fn load(simd: S, cell: &Cell) -> Self {
        Self {
            re: doubled(f64x4::load_array(simd, cell.0[0])),
            im: doubled(f64x4::load_array(simd, cell.0[1])),
        }
    }
}

#[inline(always)]
fn doubled<S: Simd>(half: f64x4<S>) -> f64x8<S> {
    half.combine(half)
}

impl<S: Simd> Lanes<S> {
    #[inline(always)]
    pub(super) fn load(simd: S, cell: &Cell) -> Self {
        Self(cell.load(simd))
    }

    #[inline(always)]
    pub(super) fn store(self, cell: &mut Cell) {
        cell.store(self.0);
    }

    #[inline(always)]
    pub(super) fn spread(self) -> Spread<S> {
        let (re, im) = self.0.split();
        Spread { re: doubled(re), im: doubled(im) }
    }

    #[inline(always)]
    fn parts_swapped(self) -> f64x8<S> {
        let (re, im) = self.0.split();
        im.combine(re)
    }

    /// Two vectors whose lane-wise product is `i·self·Im(w)`. If a cell is one register, applying the
    /// signs costs an operation, so they are applied to `w`, which many cells share. Otherwise they
    /// merge with the product at no cost.
    #[inline(always)]
    fn cross_factors(self, w: Spread<S>) -> (f64x8<S>, f64x8<S>) {
        let (swapped, signs) = (self.parts_swapped(), signs(self.0.simd));
        if is_one_register::<S>() { (swapped, w.im * signs) } else { (swapped * signs, w.im) }
    }

    /// Lanes 2, 3, 0 and 1.
    #[inline(always)]
    pub(super) fn halves_swapped(self) -> Self {
        let z = self.0;
        if is_one_register::<S>() {
            return Self(f64x8::from_fn(z.simd, |lane| z[lane ^ 2]));
        }
        let (re, im) = z.split();
        Self(re.slide::<2>(re).combine(im.slide::<2>(im)))
    }

    /// Lanes 1, 0, 3 and 2.
    #[inline(always)]
    pub(super) fn neighbours_swapped(self) -> Self {
        Self(self.0.slide_within_blocks::<1>(self.0))
    }

    #[inline(always)]
    pub(super) fn imaginary_scaled(self, factor: f64) -> Self {
        let simd = self.0.simd;
        Self(self.0 * f64x4::splat(simd, 1.0).combine(f64x4::splat(simd, factor)))
    }

    /// `self · conjugate(w)`.
    #[inline(always)]
    pub(super) fn mul_conjugate(self, w: Spread<S>) -> Self {
        let (a, b) = self.cross_factors(w);
        Self((-a).mul_add(b, self.0 * w.re))
    }

    /// `self · w + addend`.
    #[inline(always)]
    pub(super) fn mul_add(self, w: Spread<S>, addend: Self) -> Self {
        let (a, b) = self.cross_factors(w);
        Self(a.mul_add(b, self.0.mul_add(w.re, addend.0)))
    }

    /// `2·self - other`.
    #[inline(always)]
    pub(super) fn twice_minus(self, other: Self) -> Self {
        Self(self.0.mul_sub(2.0, other.0))
    }

    #[inline(always)]
    pub(super) fn square(self) -> Self {
        self * self.spread()
    }

    /// `(self + i·other, self - i·other)`.
    #[inline(always)]
    pub(super) fn plus_minus_i(self, other: Self) -> (Self, Self) {
        let turned = Self(other.parts_swapped() * signs(self.0.simd));
        (self + turned, self - turned)
    }
}

impl<S: Simd> Add for Lanes<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl<S: Simd> Sub for Lanes<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl<S: Simd> Mul<Spread<S>> for Lanes<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, w: Spread<S>) -> Self {
        let (a, b) = self.cross_factors(w);
        Self(a.mul_add(b, self.0 * w.re))
    }
}
