//! Division by long divisors, in each ring that holds a residue.

use std::borrow::Cow;

use fastrand::Rng;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use super::{Modular, Radix, Ring};
use crate::big::{self, testing};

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
