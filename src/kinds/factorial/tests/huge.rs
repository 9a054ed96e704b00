//! Numbers that cannot be multiplied out.

use super::*;
use crate::error::Error;
use crate::ring::real::Reals;
use crate::ring::{Balls, FixedBall};

fn integer(text: &str) -> BigUint {
    text.parse().unwrap()
}

/// The first `count` digits in base 10, of a number with `length` digits.
fn leading(number: &Factorial, length: &BigUint, count: u32) -> BigUint {
    let (cancel, precision) = (CancelHandle::new(), 4 * u64::from(count) + 64);
    let mut ring = Balls { precision: precision + length.bits() };
    let power = ring.pow(10, &(length - count), &cancel).unwrap();
    let digits = ring.quotient(&number.ball(precision, &cancel).unwrap(), &power).unwrap();
    let FixedBall { mid, radius } = digits.in_units(&BigInt::from(-32));
    let [low, high] = [mid.magnitude() - &radius, mid.magnitude() + &radius].map(|x| x >> 32u8);
    assert_eq!(low, high);
    low
}

/// Lengths and first digits by MPFR, and last digits by a separate program in Python.
#[test]
fn huge_factorials_have_their_known_ends() {
    let cancel = CancelHandle::new();
    for (n, length, first, last) in [
        (
            integer("6928999308"),
            "65176773050",
            "885056575166978905562468432043275436030330106181026012280578",
            ["795623682048", "16ab14a448a8"],
        ),
        (
            integer("86925819306941224941"),
            "1695475441433350091858",
            "132964948712778959595460637620588038342893238326799612259872",
            ["546771132416", "342b14309a03"],
        ),
        (
            ten_to(100) + 55u8,
            "995657055180967481723488710810833949177056029941963334338855462168341353507911292252707750506615688068",
            "162940433245933737341793465298354217282188842671486623036236",
            ["520822431744", "1221781aab68"],
        ),
    ] {
        let number = factorial(n);
        assert_eq!(leading(&number, &integer(length), 60), integer(first));
        let bits = number.ball(64, &cancel).unwrap().ceiling_log2();
        assert!(number.bit_bounds().contains(bits.magnitude()));
        for (base, digits) in [10, 12].into_iter().zip(last) {
            let found = number.last_nonzero(base.into(), 12, &cancel).unwrap();
            assert_eq!(found.to_str_radix(base), digits);
        }
    }
    // Project Euler 160.
    assert_eq!(factorial(ten_to(12)).last_nonzero(10, 5, &cancel), Ok(16_576u32.into()));
}

#[test]
fn huge_numbers_obey_their_identities() {
    let (cancel, n) = (CancelHandle::new(), ten_to(40) + 7u8);
    let reals = Reals { precision: 300, cancel: &cancel };
    let triple = |less: u8| Factorial::Multiple { n: &n - less, step: 3u8.into() };
    let central = Factorial::Binomial { n: &n * 2u8, k: n.clone() };
    let next = Factorial::Binomial { n: &n + 1u8, k: BigUint::one() };
    for (whole, parts) in [
        (factorial(n.clone()), vec![triple(0), triple(1), triple(2)]),
        (factorial(&n * 2u8), vec![central.clone(), factorial(n.clone()), factorial(n.clone())]),
        (central, vec![Factorial::Catalan { n: n.clone() }, next]),
    ] {
        let ball = |number: &Factorial| number.ball(reals.precision, &cancel).unwrap();
        let one =
            parts.iter().fold(ball(&whole), |x, part| reals.quotient(&x, &ball(part)).unwrap());
        let FixedBall { mid, radius } = one.in_units(&BigInt::from(-280));
        assert!(*(mid - (BigInt::one() << 280u32)).magnitude() <= radius && radius.bits() < 3);
        for prime in [2, 3, 7] {
            let unit = |number: &Factorial| number.last_nonzero(prime, 9, &cancel).unwrap();
            assert_eq!(parts.iter().map(unit).product::<BigUint>() % prime.pow(9), unit(&whole));
            let exponents = parts.iter().map(|part| part.exponent(prime));
            assert_eq!(exponents.sum::<BigUint>(), whole.exponent(prime));
        }
    }
}

#[test]
fn what_is_out_of_reach_costs_infinity_and_is_refused() {
    let cancel = CancelHandle::new();
    let (huge, primorial) = (factorial(ten_to(50)), Factorial::Primorial { n: ten_to(18) });
    let prime = Factored::new(&((BigUint::one() << 521u32) - 1u8));
    for cost in [
        huge.value_cost(),
        huge.pieces_cost(1 << 20),
        huge.residue_cost(&prime),
        primorial.ball_cost(64),
        primorial.last_nonzero_cost(10, 5),
    ] {
        assert_eq!(cost.nanos, f64::INFINITY);
    }
    assert!(matches!(huge.pieces(1 << 20, &cancel), Err(Error::LimitExceeded { .. })));
    assert!(matches!(primorial.ball(64, &cancel), Err(Error::LimitExceeded { .. })));
    // A divisor of the number needs no product.
    let divisors =
        [Factored::new(&((BigUint::one() << 127u8) - 1u8)), Factored::power(10, 1 << 40)];
    assert!(divisors.iter().all(|divisor| huge.residue(divisor, &cancel) == Ok(BigUint::ZERO)));
    assert_eq!(primorial.residue(&Factored::power(30, 1), &cancel), Ok(BigUint::ZERO));
}

#[test]
fn long_work_can_be_cancelled() {
    let (cancel, number) = (CancelHandle::new(), factorial(ten_to(12)));
    cancel.cancel();
    assert_eq!(number.value(&cancel), Err(Error::Cancelled));
    assert_eq!(number.last_nonzero(10, 50, &cancel), Err(Error::Cancelled));
    assert!(matches!(number.ball(1000, &cancel), Err(Error::Cancelled)));
    assert!(matches!(number.pieces(1 << 20, &cancel), Err(Error::Cancelled)));
}
