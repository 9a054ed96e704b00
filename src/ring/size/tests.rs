//! `Interval`, `Extent` and `Size` against exact integers, and against towers whose order is known.

use std::borrow::Cow;

use fastrand::Rng;
use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{ToPrimitive, Zero};

use super::{Extent, Extents, Interval, Size};
use crate::big::{self, testing};
use crate::ring::{Addend, Ball, Balls, Ring};

fn exact(value: impl Into<BigInt>) -> Extent {
    Extent::Ball(Ball::exact(value.into()))
}

fn tower(base: u64, height: u64, top: u64) -> Extent {
    Extent::of_tower(Sign::Plus, &exact(base), height, &exact(top))
}

fn ring() -> Extents {
    Extents(Balls { precision: 128 })
}

fn difference(a: &Extent, b: &Extent) -> Extent {
    ring().add(Cow::Borrowed(a), Addend::Minus, Cow::Borrowed(b)).unwrap()
}

fn product(a: &Extent, b: &Extent) -> Extent {
    ring().mul(Cow::Borrowed(a), Cow::Borrowed(b)).unwrap()
}

#[test]
fn intervals_are_close_bounds() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..200 {
        let [a, b] = [(); 2].map(|()| {
            let bits = rng.choice([1, 6, 64, 256, 257, 511, 512, 513, 514, 700, 3000]).unwrap();
            testing::number(&mut rng, bits) + 2u8
        });
        let check = |interval: Interval, value: BigUint| {
            let (exact, slack) = (Interval::integer(value.clone()), (&value >> 250u8) + 1u8);
            assert!(!interval.exceeds(&exact) && !exact.exceeds(&interval), "{a} {b}");
            assert!(Interval::integer(&value + &slack).exceeds(&interval), "{a} {b}");
            assert!(
                value < slack || interval.exceeds(&Interval::integer(value - slack)),
                "{a} {b}"
            );
        };
        let [x, y] = [&a, &b].map(|value| Interval::integer(value.clone()));
        check(x.plus(&y), &a + &b);
        check(x.minus(&y), (&a).max(&b) - &b);
        check(x.times(&y), &a * &b);
        check(x.times(&y).over(&y), a.clone());
        check(x.log2().exp2(), a.clone());
        let small = rng.u32(1..9);
        check(
            x.plus(&Interval::integer(1)).tower(1, &Interval::integer(small)),
            (&a + 1u8).pow(small),
        );
    }
}

#[test]
fn sizes_are_the_first_ten_digits() {
    let mut rng = Rng::with_seed(4);
    for round in 0..300 {
        let (bits, power) = (rng.u64(1..2000), big::pow(10, rng.u64(12..400)));
        let value = match round % 4 {
            0 => power - rng.u8(..2),
            1 => power * rng.u64(99_999_999_980..100_000_000_020) - 1u8,
            _ => testing::number(&mut rng, bits) | BigUint::from(1u8),
        };
        let text = value.to_string();
        let cut = |text: &str| format!("{}.{:0<9.9}e{}", &text[..1], &text[1..], text.len() - 1);
        // A value just under a step may show as that step.
        let is_near_a_step = text.get(10..).is_some_and(|rest| rest.starts_with("999"));
        let step = is_near_a_step
            .then(|| cut(&(&value + big::pow(10, text.len() as u64 - 10)).to_string()));
        let vast = Extent::within(Some(Sign::Plus), Interval::integer(value.clone()));
        for extent in [exact(value), vast] {
            let size = extent.size().unwrap().unwrap().to_string();
            assert!(size == cut(&text) || Some(&size) == step.as_ref(), "{size} for {text}");
        }
    }
}

#[test]
fn sizes_change_form_at_their_limits() {
    let limit = 10_u64.pow(18);
    let inverse = |exponent: u128| {
        let mut ring = Balls { precision: 256 };
        let power = ring.pow(10, &exponent.into(), &Default::default()).unwrap();
        Size::of_ball(&ring.quotient(&Ball::exact((-3).into()), &power).unwrap())
    };
    let size = |extent: Extent| extent.size().unwrap();
    for (size, text) in [
        (size(exact(0)), "0"),
        (size(exact(-1)), "-1.000000000e0"),
        (size(tower(10, 1, limit - 1)), "1.000000000e999999999999999999"),
        (size(tower(10, 1, limit)), "10^1.000000000e18"),
        (size(tower(10, 5, 18)), "10^10^10^10^1.000000000e18"),
        (size(tower(10, 6, 18)), "(10^)^5 1.000000000e18"),
        (size(tower(3, 7_625_597_484_987, 1)), "(10^)^7625597484983 6.002253567e3638334640023"),
        (size(tower(10, limit + 3, 1)), "(10^)^1000000000000000000 1.000000000e10000000000"),
        (size(tower(10, limit + 4, 1)), "more than (10^)^1000000000000000000 1.000000000e18"),
        (size(tower(2, u64::MAX, 1)), "more than (10^)^1000000000000000000 1.000000000e18"),
        (inverse(2399), "-3.000000000e-2399"),
        (inverse(u128::from(limit) - 1), "-3.000000000e-999999999999999999"),
        (inverse(10_u128.pow(30)), "-10^-9.999999999e29"),
    ] {
        assert_eq!(size.as_ref().map(Size::to_string).as_deref(), Some(text));
        assert_eq!(text.parse().ok(), size);
    }
    assert_eq!(size(difference(&tower(9, 9, 1), &tower(9, 9, 1))), None);
    for text in ["", "-0", "1e5", "0.100000000e5", "10^1.000000000e5", "more than 1.000000000e0"] {
        assert!(text.parse::<Size>().is_err(), "{text}");
    }
}

#[test]
fn extents_claim_only_what_is_true() {
    let (mut rng, mut proved) = (Rng::with_seed(2), 0);
    for _ in 0..60 {
        let mut ring = Extents(Balls { precision: rng.choice([8, 40, 128]).unwrap() });
        let mut values = Vec::new();
        for bits in [0, 1, 7, 64, 300] {
            let value =
                BigInt::from(testing::number(&mut rng, bits)) * rng.choice([-1, 1]).unwrap();
            values.push((ring.constant(&value).unwrap(), value));
        }
        // A tower is never a ball, however small it is.
        for (base, height, top) in
            [(rng.u64(2..99), 1, rng.u64(1..99)), (rng.u64(2..5), 2, 3), (2, 4, 1)]
        {
            let power = |top: BigUint, _| big::pow(base, top.to_u64().unwrap());
            values.push((tower(base, height, top), (0..height).fold(top.into(), power).into()));
        }
        for _ in 0..25 {
            let [(a, x), (b, y)] = [(); 2].map(|()| rng.choice(&values).unwrap());
            assert!(!a.exceeds(b) || x.magnitude() > y.magnitude(), "{x} {y}");
            let (a, b) = (Cow::Borrowed(a), Cow::Borrowed(b));
            let (extent, value) = match rng.u8(..if x.bits() + y.bits() < 5000 { 4 } else { 2 }) {
                0 => (ring.add(a, Addend::Plus, b), x + y),
                1 => (ring.add(a, Addend::Minus, b), x - y),
                2 if !y.is_zero() => {
                    let multiple = ring.mul(a, b).unwrap();
                    (
                        ring.div(Cow::Owned(multiple), y.magnitude()),
                        x * y / BigInt::from(y.magnitude().clone()),
                    )
                }
                _ => (ring.mul(a, b), x * y),
            };
            let extent = extent.unwrap();
            assert!(extent.sign().is_none_or(|sign| sign == value.sign()), "{extent:?} {value}");
            assert!(!extent.reaches(value.bits()) && extent.bits() >= value.bits() as f64);
            let same = exact(value.clone());
            assert!(!extent.exceeds(&same) && !same.exceeds(&extent), "{extent:?} {value}");
            proved += u32::from(extent.ball().is_none() && extent.reaches(value.bits() / 2));
            values.push((extent, value));
        }
    }
    assert!(proved > 200, "{proved}");
}

#[test]
fn one_tower_built_in_two_ways_has_no_order() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..100 {
        let (base, top) = (rng.choice([2, 3, 10, u64::MAX]).unwrap(), rng.u64(1..100));
        let [lower, upper] = [(); 2].map(|()| rng.choice([1, 2, 5, 8, 9, 1000, 1 << 59]).unwrap());
        let whole = tower(base, lower + upper, top);
        let stacked = Extent::of_tower(Sign::Plus, &exact(base), lower, &tower(base, upper, top));
        assert!(!whole.exceeds(&stacked) && !stacked.exceeds(&whole));
        assert_eq!(difference(&whole, &stacked).sign(), None);
        let taller = tower(base, lower + upper + 2, top);
        assert!(taller.exceeds(&stacked) && !stacked.exceeds(&taller));
        assert_eq!(difference(&stacked, &taller).sign(), Some(Sign::Minus));
    }
}

#[test]
fn saturated_heights_have_no_order() {
    let heights = [(1 << 62) + 99, 1 << 63, u64::MAX - 1, u64::MAX];
    let (endless, low) = (tower(2, u64::MAX, 1), tower(99, 1 << 61, 99));
    for height in heights {
        let own = tower(99, height, 99);
        let stacked = Extent::of_tower(Sign::Plus, &own, height, &own);
        for extent in [&product(&stacked, &own), &own, &stacked] {
            assert!(extent.exceeds(&low) && !low.exceeds(extent) && extent.reaches(u64::MAX));
            assert!(!extent.exceeds(&endless) && !endless.exceeds(extent));
            assert_eq!(difference(extent, &endless).sign(), None);
        }
    }
}

#[test]
fn a_product_with_zero_is_zero() {
    let vast = tower(9, 9, 1);
    for other in [&difference(&vast, &vast), &vast] {
        for zero in [product(other, &exact(0)), product(&exact(0), other)] {
            assert!(zero.ball().is_some_and(Ball::is_zero));
        }
    }
}
