//! The rings of residues and the balls of limbs, against exact integers.

use std::borrow::Cow;

use fastrand::Rng;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use super::*;
use crate::big::{self, testing};
use crate::fft::{Cyclic, Dither, Modulus};
use crate::primitive::cast;

fn quotient<R: Ring<Constant = BigInt>>(mut ring: R, a: &BigInt, divisor: &BigUint) -> R::Value {
    let a = ring.constant(a).unwrap();
    ring.div(Cow::Owned(a), divisor).unwrap()
}

#[test]
fn long_divisors() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..200 {
        let radix = rng.choice([1000, 1024, 1296, 2187]).unwrap();
        let shared = BigUint::from(rng.choice([2_u8, 3, 10]).unwrap()).pow(rng.u32(..200));
        let rest = if rng.bool() { testing::number(&mut rng, 900) } else { BigUint::ZERO };
        let divisor = (rest + 1_u8) * shared;
        let expected = BigInt::from(testing::number(&mut rng, 30_000)) * rng.i8(-1..=1);
        let dividend = &expected * BigInt::from(divisor.clone());

        let whole = quotient(Radix::whole(radix), &dividend, &divisor);
        assert_eq!(big::from_limbs(&whole, radix), expected);

        let modulus = BigUint::from(radix).pow(20);
        let max_limbs = 20 + usize::try_from(divisor.bits()).unwrap();
        let cut = quotient(Radix::cut(radix, max_limbs), &dividend, &divisor);
        let reduced = quotient(Modular::new(&modulus, &divisor), &dividend, &divisor);
        for residue in [big::from_limbs(&cut, radix), reduced] {
            assert!((residue - &expected).is_multiple_of(&modulus.clone().into()));
        }
    }
}

#[test]
fn long_divisors_modulo_a_node() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..100 {
        let (radix, limbs) =
            (rng.choice([81, 100_000]).unwrap(), rng.choice([128, 384, 2048]).unwrap());
        let (u, v) = rng.choice([(1, 1), (2, 3), (29, 17)]).unwrap();
        let q = BigInt::from(big::pow(radix.into(), limbs)) * u + v;
        let most_bits = rng.choice([40, 700, 9000]).unwrap();
        let divisor = (testing::number(&mut rng, most_bits) + (1u64 << 30)) * rng.u8(2..=10);
        let dividend = BigInt::from(testing::number(&mut rng, 200_000));

        let mut exact = Radix::whole(radix);
        let long_divisors = [LongDivisor::new(&mut exact, &divisor, limbs).unwrap()];
        let a = WrappingValue::constant(exact.constant(&dividend).unwrap(), radix, limbs).unwrap();
        let (cyclic, mut pool) = (Cyclic::new(limbs).unwrap(), Vec::new());
        let ring =
            Wrapping::new(&cyclic, Modulus { radix, limbs, u, v }, Dither::full(0), &mut pool);
        let mut ring = ring.with_divisors(&long_divisors);
        let found =
            ring.div(Cow::Owned(a), &divisor).and_then(|value| ring.balanced(Cow::Owned(value)));
        assert_eq!(found.is_ok(), q.magnitude().gcd(&divisor) == 1u8.into());
        if let Ok(number) = found {
            let found = big::from_limbs(&number.limbs(0..cast::index(limbs + 1)).unwrap(), radix);
            assert!((found * u * BigInt::from(divisor) - dividend).is_multiple_of(&q));
        }
    }
}

/// Random steps on a few values, whose operands are freed or kept, so that sums wait in every way.
#[test]
fn sums_and_products_modulo_a_node() {
    let mut rng = Rng::with_seed(4);
    let (radix, limbs) = (10_000, 128);
    let cyclic = Cyclic::new(limbs).unwrap();
    for _ in 0..300 {
        let (u, v) = rng.choice([(1, 1), (2, 3), (29, 17)]).unwrap();
        let q = BigInt::from(big::pow(radix.into(), limbs)) * u + v;
        let (dither, mut pool) = (rng.choice([Dither::NONE, Dither::full(0)]).unwrap(), Vec::new());
        let mut ring = Wrapping::new(&cyclic, Modulus { radix, limbs, u, v }, dither, &mut pool);
        let constant = |x: BigInt| {
            let digits = Radix::whole(radix).constant(&x).unwrap();
            (WrappingValue::constant(digits, radix, limbs).unwrap(), x)
        };
        let mut values = Vec::new();
        for _ in 0..40 {
            let mut operands = [(); 2].map(|()| match rng.u8(..10) {
                0 => Some(constant((rng.i64(..) >> rng.u8(32..64)).into())),
                _ if values.len() < 2 => Some(constant(testing::number(&mut rng, 3000).into())),
                1..5 => None,
                _ => Some(values.swap_remove(rng.usize(..values.len()))),
            });
            let [(a, x), (b, y)] = operands.each_mut().map(|operand| match operand.take() {
                Some((value, x)) => (Cow::Owned(value), x),
                None => {
                    rng.choice(&values).map(|(kept, x)| (Cow::Borrowed(kept), x.clone())).unwrap()
                }
            });
            let (value, expected) = match rng.u8(..9) {
                0..3 => (ring.add(a, Addend::Plus, b), x + y),
                3..6 => (ring.add(a, Addend::Minus, b), x - y),
                6 => (ring.mul(a, Cow::Owned(WrappingValue::Small(-5))), x * -5),
                7 => (ring.mul(a, b), x * y),
                _ => (ring.square(a), &x * &x),
            };
            values.push((value.unwrap(), expected % &q));
        }
        for (value, expected) in values {
            let number = ring.balanced(Cow::Owned(value)).unwrap();
            let found = big::from_limbs(&number.limbs(0..cast::index(limbs + 1)).unwrap(), radix);
            assert!((found * u - expected).is_multiple_of(&q));
        }
    }
}

#[test]
fn a_ball_of_limbs_encloses_its_number() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..300 {
        let (radix, precision) = (rng.choice([64, 1000, 100_000]).unwrap(), rng.usize(8..150));
        let mut ring = LimbBalls { exact: Radix::whole(radix), precision };
        let mut values = Vec::new();
        for bits in [0, 5, 300, 4000] {
            let value = BigInt::from(testing::number(&mut rng, bits + 1)) * rng.i8(-1..=1);
            values.push((ring.constant(&value).unwrap(), value));
        }
        for _ in 0..12 {
            let [(a, x), (b, y)] = [(); 2].map(|()| rng.choice(&values).unwrap());
            let (a, b) = (Cow::Borrowed(a), Cow::Borrowed(b));
            let (ball, value) = match rng.u8(..if x.bits() + y.bits() < 20_000 { 5 } else { 2 }) {
                0 => (ring.add(a, Addend::Plus, b), x + y),
                1 => (ring.add(a, Addend::Minus, b), x - y),
                2 => (ring.mul(a, b), x * y),
                3 => (ring.square(a), x * x),
                _ => {
                    let divisor = testing::number(&mut rng, 400) + 1u8;
                    let factor = ring.constant(&divisor.clone().into()).unwrap();
                    let product = ring.mul(a, Cow::Owned(factor)).unwrap();
                    (ring.div(Cow::Owned(product), &divisor), x.clone())
                }
            };
            let ball = ball.unwrap();
            assert!(ball.mid.len() <= precision && ball.radius < f64::from(radix).powi(4));
            let exponent = i64::try_from(&ball.exponent).unwrap();
            let power =
                |exponent: i64| BigInt::from(big::pow(radix.into(), cast::saturate(exponent)));
            let error =
                big::from_limbs(&ball.mid, radix) * power(exponent) - &value * power(-exponent);
            let radius = power(exponent) * cast::saturate::<u128>(ball.radius * 1024.0);
            assert!(error.magnitude() * 1024u32 <= *radius.magnitude());
            values.push((ball, value));
        }
    }
}
