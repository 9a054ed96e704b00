//! The exponential, the logarithm, roots and powers, against integers and against each other.

use fastrand::Rng;
use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{One, Zero};

use super::Reals;
use crate::big::testing::number;
use crate::control::CancelHandle;
use crate::ring::{Addend, Ball, FixedBall, too_vast};

fn with(precision: u64, test: &dyn Fn(Reals)) {
    test(Reals { precision, cancel: &CancelHandle::new() });
}

/// Asserts that the balls meet. The radius of `narrow` should be far less, or 0.
#[track_caller]
fn assert_holds(wide: &Ball, narrow: &Ball) {
    let unit = wide.unit_log2() - 40;
    let (outer, inner) = (wide.in_units(&unit), narrow.in_units(&unit));
    assert!(
        *(outer.mid - inner.mid).magnitude() <= outer.radius + inner.radius,
        "{wide:?} lacks {narrow:?}"
    );
    if let Some(least) = wide.lower_bound() {
        assert!(narrow.sign() == Some(least.sign) && narrow.ceiling_log2() > least.log2);
    }
}

#[track_caller]
fn assert_narrow(ball: &Ball, precision: u64) {
    assert!(ball.accuracy().is_none_or(|bits| bits + 4 >= precision), "{precision}: {ball:?}");
}

/// A positive exact ball of up to `bits` bits, below 2^`size`.
fn sample(rng: &mut Rng, bits: u64, size: i64) -> Ball {
    let length = rng.u64(1..=bits);
    let mid = BigInt::from(number(rng, length) + 1u8);
    let shift = BigInt::from(size) - mid.bits();
    Ball::exact(mid).scaled(&shift)
}

#[test]
fn known_digits() {
    with(200, &|reals| {
        let digits = |x: Ball| {
            let scaled = reals.times(&x, BigInt::from(10).pow(40)).unwrap();
            scaled.in_units(&BigInt::ZERO).mid.to_string()
        };
        let [one, two, ten] = [1, 2, 10].map(|n| reals.integer(n));
        assert_eq!(digits(reals.exp(&one).unwrap()), "27182818284590452353602874713526624977572");
        assert_eq!(digits(reals.ln(&ten).unwrap()), "23025850929940456840179914546843642076011");
        assert_eq!(digits(reals.ln_two().unwrap()), "6931471805599453094172321214581765680755");
        assert_eq!(
            digits(reals.root(&two, 2).unwrap()),
            "14142135623730950488016887242096980785696"
        );
        assert!(reals.ln(&one).unwrap().is_zero());
        let power = reals.exp(&Ball::default()).unwrap();
        assert_eq!(
            power.in_units(&BigInt::ZERO),
            FixedBall { mid: BigInt::one(), radius: BigUint::ZERO }
        );
    });
}

#[test]
fn exp_and_ln_undo_each_other_at_every_precision() {
    for precision in (1..=200).chain([700, 900, 3100, 7000, 12_500, 40_000]) {
        with(precision, &|reals| {
            let (mut rng, fine) =
                (Rng::with_seed(precision), reals.with_precision(precision + 500));
            for size in [-100_000, -150, -20, -1, 0, 1, 5, 24, 25, 300] {
                let bits = if rng.bool() { 64 } else { precision + 100 };
                let x = sample(&mut rng, bits, size);
                let x = fine.times(&x, if rng.bool() { 1 } else { -1 }).unwrap();
                let (power, fine_power) = (reals.exp(&x).unwrap(), fine.exp(&x).unwrap());
                assert_holds(&power, &fine_power);
                assert_narrow(&power, precision);
                assert_holds(&fine.ln(&power).unwrap(), &x);
                let ln = reals.ln(&fine_power).unwrap();
                assert_holds(&ln, &x);
                assert_narrow(&ln, if size < -400 { 0 } else { precision });
            }
        });
    }
}

#[test]
fn wide_balls_hold_the_images_of_their_ends() {
    with(120, &|reals| {
        let (mut rng, fine) = (Rng::with_seed(1), reals.with_precision(300));
        for _ in 0..1500 {
            let [mid, radius] = [50, 31].map(|most| rng.u64(1..1 << most) >> rng.u32(..most) | 1);
            let (unit, index) = (BigInt::from(rng.i32(-70..10)), rng.u32(2..9));
            let x = reals.ring().around(mid.into(), radius.into(), unit.clone());
            for end in [BigInt::from(mid) - radius, BigInt::from(mid) + radius] {
                let (is_positive, end) = (end.sign() == Sign::Plus, Ball::exact(end).scaled(&unit));
                assert_holds(&reals.exp(&x).unwrap(), &fine.exp(&end).unwrap());
                if is_positive || index % 2 == 1 {
                    assert_holds(&reals.root(&x, index).unwrap(), &fine.root(&end, index).unwrap());
                }
                assert_eq!(reals.ln(&x).is_ok(), mid > radius);
                if mid > radius {
                    assert_holds(&reals.ln(&x).unwrap(), &fine.ln(&end).unwrap());
                    let a = sample(&mut rng, 400, 3);
                    assert_holds(
                        &reals.quotient(&a, &x).unwrap(),
                        &fine.quotient(&a, &end).unwrap(),
                    );
                }
            }
        }
    });
}

#[test]
fn roots_agree_with_integer_roots_and_are_exact_for_powers() {
    for precision in (1..=200).chain([470, 600, 2000, 9000]) {
        with(precision, &|reals| {
            let mut rng = Rng::with_seed(precision);
            for index in [1, 2, 3, rng.u32(4..12)] {
                let length = rng.u64(1..3 * precision + 9);
                let (x, extra) = (number(&mut rng, length) + 1u8, precision + 60);
                let root = reals.root(&Ball::exact(x.clone().into()), index).unwrap();
                let floor = (x << (extra * u64::from(index))).nth_root(index);
                let floor = reals.with_precision(u64::MAX).ring().around(
                    floor.into(),
                    1u8.into(),
                    -BigInt::from(extra),
                );
                assert_holds(&root, &floor);
                assert_narrow(&root, precision);

                let exact = reals.with_precision(precision * 12);
                let root = sample(&mut rng, precision, -77);
                let power = exact.power(&root, &index.into()).unwrap();
                let found = reals.root(&power, index).unwrap();
                assert!(exact.add(&found, Addend::Minus, &root).is_zero());
            }
        });
    }
}

#[test]
fn large_indices_and_exponents() {
    for precision in [1, 60, 500, 3000] {
        with(precision, &|reals| {
            let fine = reals.with_precision(precision + 300);
            let x = Ball::exact((-3).into()).scaled(&BigInt::from(10).pow(30));
            let root = reals.root(&x, u32::MAX).unwrap();
            assert_narrow(&root, precision);
            assert_holds(&root, &fine.root(&x, u32::MAX).unwrap());
            assert_holds(
                &fine.power(&fine.root(&x, u32::MAX).unwrap(), &u32::MAX.into()).unwrap(),
                &x,
            );

            let factor = BigUint::from(3u8).pow(70);
            let twice = fine.power(&fine.power(&x, &factor).unwrap(), &factor).unwrap();
            let once = reals.power(&x, &factor.pow(2)).unwrap();
            assert_holds(&once, &twice);
            assert_narrow(&once, precision);

            let vast = Ball::exact(1.into()).scaled(&BigInt::from(10).pow(30));
            assert_eq!(reals.exp(&vast).err(), Some(too_vast()));
            assert!(reals.root(&x, 2).is_err() && reals.root(&x, 0).is_err());
            assert!(
                reals
                    .power(&Ball::default(), &factor.pow(2))
                    .unwrap()
                    .in_units(&0.into())
                    .mid
                    .is_zero()
            );
        });
    }
}
