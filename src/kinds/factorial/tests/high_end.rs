//! Balls against plain products.

use super::*;
use crate::kinds::factorial::stirling::StirlingSeries;
use crate::ring::real::Reals;
use crate::ring::{Addend, FixedBall};

fn assert_holds(ball: &Ball, value: &BigUint, precision: u64, what: &dyn std::fmt::Debug) {
    let FixedBall { mid, radius } = ball.in_units(&BigInt::from(-64));
    let error = mid - BigInt::from(value << 64u8);
    assert!(*error.magnitude() <= radius, "{what:?} is outside its ball");
    assert!(ball.accuracy().is_none_or(|bits| bits + 4 >= precision), "{what:?} is not narrow");
}

#[test]
fn balls_hold_the_number_and_are_exact_when_it_fits() {
    let (mut rng, cancel) = (Rng::with_seed(3), CancelHandle::new());
    for (number, value) in samples(&mut rng, 150) {
        let precision = rng.u64(8..900);
        assert_holds(&number.ball(precision, &cancel).unwrap(), &value, precision, &number);
        let exact = number.ball(value.bits().max(1), &cancel).unwrap();
        let wanted = FixedBall { mid: value.into(), radius: BigUint::ZERO };
        assert!(exact.in_units(&BigInt::ZERO) == wanted, "{number:?}");
    }
}

#[test]
fn stirlings_series_holds_the_product() {
    let (mut rng, cancel, mut tried) = (Rng::with_seed(4), CancelHandle::new(), 0);
    for _ in 0..150 {
        let [first, step] = [160, 60].map(|most| {
            let bits = rng.u64(1..most) >> rng.u32(..6);
            number(&mut rng, bits) + 1u8
        });
        let first = if rng.u8(..4) == 0 { step.clone() } else { first };
        let (count, precision) = (rng.u32(1..500), rng.u64(8..3000) >> rng.u32(..3));
        let terms = Progression::new(first, step, count.into());
        let value = (0..count).map(|index| terms.term(&index.into())).product();
        if let Some(series) = StirlingSeries::new(terms.clone(), precision) {
            assert_holds(&series.ball(&cancel).unwrap(), &value, precision, &terms);
            tried += 1;
        }
    }
    assert!(tried > 60);
}

#[test]
fn a_widened_ball_reaches_its_error() {
    let reals = Reals { precision: 100, cancel: &CancelHandle::new() };
    for error_log2 in [-70, -1, 0, 3] {
        let ball = reals.widened(&reals.integer(5), error_log2.into());
        let error = reals.add(&ball, Addend::Minus, &reals.integer(5));
        let one_unit = FixedBall { mid: BigInt::ZERO, radius: BigUint::one() };
        assert_eq!(error.in_units(&error_log2.into()), one_unit);
    }
}

#[test]
fn the_routes_to_the_high_end_agree() {
    let cancel = CancelHandle::new();
    let n = BigUint::from(300_007u32);
    for number in [
        factorial(n.clone()),
        Factorial::Multiple { n: n.clone(), step: 2u8.into() },
        Factorial::Multiple { n: &n * 100u8, step: 1001u32.into() },
        Factorial::Binomial { n: &n * 3u8, k: n.clone() },
        Factorial::Binomial { n: ten_to(30), k: 5000u32.into() },
        Factorial::Catalan { n },
    ] {
        let value = number.value(&cancel).unwrap();
        for precision in [64, 400, 3000] {
            assert_holds(&number.ball(precision, &cancel).unwrap(), &value, precision, &number);
        }
    }
}
