//! The convolution against num-bigint, on every vector unit of this processor.

use fastrand::Rng;
use fearless_simd::Level;
use num_bigint::BigInt;
use num_integer::Integer;

use super::blocks::Block;
use super::scaled::Scaled;
use super::*;
use crate::big::from_limbs;
use crate::control::CancelHandle;
use crate::control::threads::Threads;
use crate::primitive::cast;

/// The widest vector unit here, the least and none, and AVX2 if there is a wider one.
fn levels() -> Vec<Level> {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let narrower = Level::new().as_avx512().and(Level::new().as_avx2()).map(Level::Avx2);
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    let narrower = None;
    [Level::new(), Level::baseline(), Level::fallback()].into_iter().chain(narrower).collect()
}

fn loaded(modulus: Modulus, mut limb: impl FnMut() -> Limb) -> Wrapped {
    let (mut number, cyclic) = (Wrapped::zero(modulus).unwrap(), Cyclic::new(128).unwrap());
    let limbs: Vec<Limb> = (0..modulus.limbs).map(|_| limb()).collect();
    Convolution::new(&cyclic, modulus, Dither::NONE).accumulate(
        &mut number,
        0,
        &[Scaled::new(1, Block::Plain(&limbs))],
    );
    number
}

fn random(rng: &mut Rng, modulus: Modulus) -> Wrapped {
    let half = cast::saturate::<Limb>(modulus.radix / 2);
    let number = loaded(modulus, || rng.i32(-half..=half));
    Wrapped { overflow: rng.i64(-modulus.u / 2..=modulus.u / 2), ..number }
}

fn value(number: &Wrapped, modulus: Modulus) -> BigInt {
    from_limbs(&number.limbs(0..cast::index(modulus.limbs + 1)).unwrap(), modulus.radix)
}

fn assert_congruent(found: BigInt, expected: BigInt, modulus: Modulus) {
    let q = BigInt::from(modulus.radix).pow(cast::saturate(modulus.limbs)) * modulus.u + modulus.v;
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
        let cyclic = Cyclic::at_level(modulus.limbs, level).unwrap();
        let dither = rng.choice([Dither::NONE, Dither::FAINT, Dither::full(1)]).unwrap();
        let mut ring = Convolution::new(&cyclic, modulus, dither);
        let (mut a, b) = (random(&mut rng, modulus), random(&mut rng, modulus));
        let (y, radix_factor) = (value(&b, modulus), i64::from(radix) - 1);
        let mut check = |operation: &mut dyn FnMut(&mut Wrapped),
                         relation: &dyn Fn(BigInt, BigInt) -> BigInt| {
            let before = value(&a, modulus);
            operation(&mut a);
            assert_congruent(relation(before, value(&a, modulus)), BigInt::ZERO, modulus);
        };
        check(&mut |a| ring.product(a, None, 1).unwrap(), &|x, z| &x * &x * u - z);
        check(&mut |a| ring.product(a, None, -radix_factor).unwrap(), &|x, z| {
            &x * &x * u * radix_factor + z
        });
        check(&mut |a| ring.product(a, Some(&mut b.clone()), 1).unwrap(), &|x, z| x * &y * u - z);
        check(&mut |a| ring.combine(a, [3, -7], &b), &|x, z| x * 3 - &y * 7 - z);
        let mut words = vec![0; cast::index(limbs / 2)];
        let overflow = b.pack(radix, 2, 1, &mut words);
        let spread = words.iter().flat_map(|&word| [word, 0]).chain([overflow]);
        assert_eq!(from_limbs(&spread.collect::<Vec<_>>(), radix), y);
        // Limbs far out of balance, and a carry into them.
        let mut loose_sum = |a: &mut Wrapped| {
            ring.combine(a, [1 << 20, 5], &b);
            a.add_over_u(modulus, 1 << 40);
            ring.carry(a, 1).unwrap();
        };
        check(&mut loose_sum, &|x, z| ((x << 20u8) + &y * 5 - z) * u + (1i64 << 40));
        check(&mut |a| ring.carry(a, -999_999).unwrap(), &|x, z| x * -999_999 - z);
        check(&mut |a| a.add_over_u(modulus, -1 << 60), &|x, z| x * u - (1i64 << 60) - z * u);
        for divisor in [u.unsigned_abs(), 1_000_000_007] {
            check(&mut |a| ring.divide(a, -5, divisor).unwrap(), &|x, z| x * 5 + z * divisor);
        }
    }
}

#[test]
fn long_transforms_agree_between_levels_and_threads() {
    let mut rng = Rng::with_seed(2);
    for limbs in [1 << 17, 3 << 16, 1 << 19, 3 << 18] {
        let modulus = Modulus { radix: 100_000, limbs, u: 23, v: 31 };
        let (a, b) = (random(&mut rng, modulus), random(&mut rng, modulus));
        let mut products = levels().into_iter().zip(1..).map(|(level, threads)| {
            let threads = Threads::new(threads);
            let (cyclic, mut product) = (Cyclic::at_level(limbs, level).unwrap(), a.clone());
            let mut ring = Convolution::new(&cyclic, modulus, Dither::NONE).on_threads(&threads);
            ring.product(&mut product, Some(&mut b.clone()), 1).unwrap();
            value(&product, modulus)
        });
        let best = products.next().unwrap();
        let q = BigInt::from(crate::big::pow(100_000, limbs)) * 23 + 31;
        let expected = crate::big::mul_signed(&value(&a, modulus), &value(&b, modulus)) * 23;
        assert_eq!(crate::big::mod_floor(expected - &best, BigInt::magnitude(&q)), 0u8.into());
        assert!(products.all(|product| product == best));
    }
}

#[test]
fn equal_limbs_are_refused_until_dithered() {
    let modulus = Modulus { radix: 100_000, limbs: 1 << 15, u: 29, v: 40 };
    let cyclic = Cyclic::new(modulus.limbs).unwrap();
    let fours = loaded(modulus, || 44_444);
    let square = |dither| {
        let (mut ring, mut number) = (Convolution::new(&cyclic, modulus, dither), fours.clone());
        ring.carry(&mut number, 1)
            .and_then(|()| ring.product(&mut number, None, 1))
            .map(|()| number)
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
            let limbs = vec![cast::saturate::<Limb>(limb); cast::index(length / 2 - 2)];
            let square = Multiplier::new(Products::new(radix))
                .product(&limbs, None, &CancelHandle::new())
                .unwrap();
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
            let (cyclic, mut number) =
                (Cyclic::at_level(limbs, level).unwrap(), random(&mut rng, modulus));
            Convolution::new(&cyclic, modulus, Dither::NONE).convolve(
                &mut number.cells,
                None,
                |_, _, _| (),
            );
            let sums = number.cells.rows().flatten().flat_map(|cell| cell.limbs());
            let variance = sums.map(|sum| (sum - sum.round()).powi(2)).sum::<f64>() / limbs as f64;
            // Two standard errors of the sample are allowed.
            let most = 0.065 * (1.0 + 2.0 / (2.0 * limbs as f64).sqrt());
            assert!((0.035..most).contains(&variance.sqrt()), "{modulus:?}: {}", variance.sqrt());
        }
    }
}

/// Rows with gaps between them, and steps within the parts of the columns.
#[test]
fn many_rows_multiply_and_divide() {
    const PRIME: u64 = (1 << 61) - 1;
    let (mut rng, threads) = (Rng::with_seed(4), Threads::new(2));
    for limbs in [3 << 21, 3 << 22] {
        let modulus = Modulus { radix: 100_000, limbs, u: 1, v: 1 };
        let half: Vec<Limb> = (0..limbs / 2 - 2).map(|_| rng.i32(-50_000..=50_000)).collect();
        let (cyclic, mut number) = (Cyclic::new(limbs).unwrap(), Wrapped::zero(modulus).unwrap());
        let mut ring = Convolution::new(&cyclic, modulus, Dither::NONE).on_threads(&threads);
        ring.load(&mut number, &[Scaled::new(1, &half)]).unwrap();
        ring.product(&mut number, None, 49).unwrap();
        ring.divide(&mut number, 1, 7).unwrap();
        let residue = |limbs: &[Limb]| {
            let down =
                |above: i128, &limb| (above * 100_000 + i128::from(limb)) % i128::from(PRIME);
            limbs.iter().rev().fold(0, down)
        };
        let found = residue(&number.limbs(0..cast::index(limbs + 1)).unwrap());
        assert_eq!((found - residue(&half).pow(2) % i128::from(PRIME) * 7) % i128::from(PRIME), 0);
    }
}

#[test]
fn a_checksum_sees_one_wrong_limb() {
    let (checksum, mut limbs) = (integer::Checksum::new(1000), vec![-700; 2000]);
    let (one, right) = ([1], limbs.clone());
    assert!(checksum.agrees(&limbs, &right, Some(&one), &Threads::new(3)));
    limbs[1999] += 1;
    assert!(!checksum.agrees(&limbs, &right, Some(&one), &Threads::new(3)));
}
