//! Roots of unity, accurate to about one unit in the last place.

use std::f64::consts::TAU;

use super::cell::Complex;
use crate::control::memory;
use crate::error::Result;

/// The point `steps`/`whole` of the way round the unit circle.
#[inline(never)]
pub(super) fn unit(steps: u64, whole: u64) -> Complex {
    // Whole quarters come off exactly, so only a small angle is rounded.
    let quarters = (8 * steps + whole) / (2 * whole);
    let rest = (4 * steps).wrapping_sub(quarters * whole).cast_signed();
    let (im, re) = (rest as f64 / (4 * whole) as f64 * TAU).sin_cos();
    match quarters % 4 {
        0 => Complex { re, im },
        1 => Complex { re: -im, im: re },
        2 => Complex { re: -re, im: -im },
        _ => Complex { re: im, im: -re },
    }
}

/// The twiddle factors w, w² and w³ for one block of a transform. A block of m cells is a polynomial in
/// t, modulo t^m - w⁴.
pub(super) type Twiddles = [Complex; 3];

/// The twiddles of blocks `0..count`, for `count` a power of two. A block's twiddles depend on
/// its index alone, not on its level, so one table serves every shorter transform too.
pub(super) fn twiddles(count: usize) -> Result<Vec<Twiddles>> {
    const WHOLE: u64 = 1 << 34;
    let steps = |block: usize, power: u64| ((block as u64).reverse_bits() >> 32) * power;
    let coarse_count = 1 << count.ilog2().div_ceil(2);
    let mut table = memory::with_capacity(count)?;
    for block in 0..coarse_count {
        let w = |power| unit(steps(block, power), WHOLE);
        table.push([w(1), w(2), w(3)]);
    }
    for start in (coarse_count..count).step_by(coarse_count) {
        // A later block is an early one rotated by a small angle a. Computing w + w·(e^(ia) - 1)
        // keeps it as accurate as a direct sine and cosine.
        let offset = |power| {
            let angle = steps(start, power) as f64 / WHOLE as f64 * TAU;
            Complex { re: -2.0 * (angle / 2.0).sin().powi(2), im: angle.sin() }
        };
        let rotated = |w: Complex, offset: Complex| Complex {
            re: w.re + (w.re * offset.re - w.im * offset.im),
            im: w.im + (w.re * offset.im + w.im * offset.re),
        };
        let [x, y, z] = [offset(1), offset(2), offset(3)];
        for block in 0..coarse_count {
            let [a, b, c] = table[block];
            table.push([rotated(a, x), rotated(b, y), rotated(c, z)]);
        }
    }
    Ok(table)
}
