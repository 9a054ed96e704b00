//! The convolution against num-bigint, on every vector unit of this processor.

use fastrand::Rng;
use fearless_simd::Level;
use num_bigint::BigInt;
use num_integer::Integer;

use super::butterfly::Factor;
use super::weights::Weights;
use super::*;
use crate::big::from_limbs;

fn levels() -> [Level; 3] {
    [Level::new(), Level::baseline(), Level::fallback()]
}

fn loaded(modulus: Modulus, mut limb: impl FnMut() -> Limb) -> Wrapped {
    let mut number = Wrapped::zero(modulus);
    number.set(&(0..modulus.limbs).map(|_| limb()).collect::<Vec<_>>());
    number
}

fn random(rng: &mut Rng, modulus: Modulus) -> Wrapped {
    let half = modulus.radix as Limb / 2;
    let number = loaded(modulus, || rng.i32(-half..=half));
    Wrapped { overflow: rng.i64(-modulus.u / 2..=modulus.u / 2), ..number }
}

fn value(number: &Wrapped, modulus: Modulus) -> BigInt {
    from_limbs(&number.limbs(0..modulus.limbs + 1), modulus.radix)
}

fn assert_congruent(found: BigInt, expected: BigInt, modulus: Modulus) {
    let q = BigInt::from(modulus.radix).pow(modulus.limbs as u32) * modulus.u + modulus.v;
    assert!((found - expected).is_multiple_of(&q), "{modulus:?}");
}

#[test]
fn every_operation_at_every_level() {
    let mut rng = Rng::with_seed(1);
    for (level, limbs) in
        levels().into_iter().flat_map(|level| lengths().take(13).map(move |limbs| (level, limbs)))
    {
        let (u, v) = rng.choice([(1, 1), (2, 1), (1, 2), (29, 56), (55, 28), (16, 15)]).unwrap();
        let radix = rng.choice([101, 1 << 16, 100_000]).unwrap();
        let modulus = Modulus { radix, limbs, u, v };
        let cyclic = Cyclic::at_level(modulus.limbs, level);
        let dither = rng.choice([Dither::NONE, Dither::FAINT, Dither::full(1)]).unwrap();
        let mut ring = Convolution::new(&cyclic, modulus, dither);
        let (mut a, b) = (random(&mut rng, modulus), random(&mut rng, modulus));
        let y = value(&b, modulus);
        let mut check = |operation: &mut dyn FnMut(&mut Wrapped),
                         relation: &dyn Fn(BigInt, BigInt) -> BigInt| {
            let before = value(&a, modulus);
            operation(&mut a);
            assert_congruent(relation(before, value(&a, modulus)), BigInt::ZERO, modulus);
        };
        check(&mut |a| ring.square(a).unwrap(), &|x, z| &x * &x * u - z);
        check(&mut |a| ring.multiply(a, &mut b.clone()).unwrap(), &|x, z| x * &y * u - z);
        check(&mut |a| ring.combine(a, [3, -7], &b), &|x, z| x * 3 - &y * 7 - z);
        // Limbs far out of balance, and a carry into them.
        let mut loose_sum = |a: &mut Wrapped| {
            ring.combine(a, [1 << 20, 5], &b);
            a.add_over_u(modulus, 1 << 40);
            ring.carry(a, 1).unwrap();
        };
        check(&mut loose_sum, &|x, z| ((x << 20u8) + &y * 5 - z) * u + (1i64 << 40));
        check(&mut |a| ring.carry(a, -999_999).unwrap(), &|x, z| x * -999_999 - z);
        check(&mut |a| a.add_over_u(modulus, -1 << 60), &|x, z| x * u - (1i64 << 60) - z * u);
        for divisor in [u as u64, 1_000_000_007] {
            check(&mut |a| ring.divide(a, divisor).unwrap(), &|x, z| x - z * divisor);
        }
    }
}

#[test]
fn transforms_of_many_rows_agree_between_levels() {
    let mut rng = Rng::with_seed(2);
    for limbs in [1 << 17, 3 << 16, 1 << 19, 3 << 17] {
        let modulus = Modulus { radix: 100_000, limbs, u: 23, v: 31 };
        let (a, b) = (random(&mut rng, modulus), random(&mut rng, modulus));
        let [best, baseline, fallback] = levels().map(|level| {
            let (cyclic, mut product) = (Cyclic::at_level(limbs, level), a.clone());
            let mut ring = Convolution::new(&cyclic, modulus, Dither::NONE);
            ring.multiply(&mut product, &mut b.clone()).unwrap();
            value(&product, modulus)
        });
        let q = BigInt::from(crate::big::pow(100_000, limbs as u64)) * 23 + 31;
        let expected = crate::big::mul_signed(&value(&a, modulus), &value(&b, modulus)) * 23;
        assert_eq!(crate::big::mod_floor(expected - &best, BigInt::magnitude(&q)), 0u8.into());
        assert!(best == baseline && best == fallback);
    }
}

#[test]
fn equal_limbs_are_refused_until_dithered() {
    let modulus = Modulus { radix: 100_000, limbs: 1 << 15, u: 29, v: 40 };
    let cyclic = Cyclic::new(modulus.limbs);
    let fours = loaded(modulus, || 44_444);
    let square = |dither| {
        let (mut ring, mut number) = (Convolution::new(&cyclic, modulus, dither), fours.clone());
        ring.carry(&mut number, 1).and_then(|()| ring.square(&mut number)).map(|()| number)
    };
    assert!(square(Dither::NONE).is_err());
    let found = value(&square(Dither::full(0)).unwrap(), modulus);
    assert_congruent(found, value(&fours, modulus).pow(2) * modulus.u, modulus);
}

#[test]
fn the_worst_limbs_multiply_at_the_largest_radix() {
    for length in [1 << 7, 3 << 7, 1 << 10, 3 << 10, 1 << 14] {
        let radix = product_max_radix(length);
        for limb in [radix / 2, radix / 3, radix - 1] {
            let limbs = vec![limb as Limb; length / 2 - 2];
            let square = product(&limbs, None, radix).unwrap();
            assert_eq!(from_limbs(&square, radix), from_limbs(&limbs, radix).pow(2));
        }
    }
}

#[test]
fn roundoff_follows_the_model() {
    let mut rng = Rng::with_seed(3);
    for (level, limbs) in levels()
        .into_iter()
        .flat_map(|level| [1 << 9, 3 << 8, 1 << 12, 3 << 13, 1 << 18].map(|limbs| (level, limbs)))
    {
        for (u, v) in [(29, 57), (57, 29), (56, 57)] {
            let modulus =
                Modulus { radix: max_radix(limbs, 57, LimbStatistics::Random), limbs, u, v };
            let (weights, mut number) = (Weights::new(modulus), random(&mut rng, modulus));
            Cyclic::at_level(limbs, level).convolve(
                &mut number.cells,
                Factor::Itself,
                |start, run| weights.apply(level, start, run),
                |start, run| weights.remove(level, start, run),
            );
            let sums = number.cells.iter().flat_map(|cell| cell.limbs());
            let variance = sums.map(|sum| (sum - sum.round()).powi(2)).sum::<f64>() / limbs as f64;
            assert!((0.035..0.06).contains(&variance.sqrt()), "{modulus:?}: {}", variance.sqrt());
        }
    }
}
