//! The ring of limbs against num-bigint.

use std::borrow::Cow;

use fastrand::Rng;
use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;

use super::Radix;
use crate::big;
use crate::control::CancelHandle;
use crate::error::Error;
use crate::fft::Limb;
use crate::ring::{Addend, Ring};

fn random(rng: &mut Rng, bits: u64) -> BigInt {
    let words = (0..bits.div_ceil(32)).map(|_| rng.u32(..)).collect();
    BigInt::new(rng.choice([Sign::Minus, Sign::Plus]).unwrap(), words) >> (bits.wrapping_neg() % 32)
}

fn assert_holds(ring: &Radix, limbs: &[Limb], expected: &BigInt) {
    let bound = ring.radix * 3 / 4 + 1;
    assert!(limbs.iter().all(|limb| limb.unsigned_abs() <= bound) && limbs.last() != Some(&0));
    let difference = big::from_limbs(limbs, ring.radix) - expected;
    match ring.max_limbs {
        usize::MAX => assert_eq!(difference, BigInt::ZERO),
        cut => assert!(difference.is_multiple_of(&big::pow(ring.radix.into(), cut as u64).into())),
    }
}

#[test]
fn every_operation_in_any_memory() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..300 {
        let radix = rng.choice([64, 81, 1000, 100_000, 1 << 18]).unwrap();
        let cut = rng.choice([usize::MAX, usize::MAX, 1, 150, 700]).unwrap();
        let mut ring =
            Radix::cut(radix, cut).with_buffer_limit(rng.choice([0, 20_000, u64::MAX]).unwrap());
        let [x, y] = [(); 2].map(|()| {
            let most = rng.choice([20, 3000, 60_000]).unwrap();
            let bits = rng.u64(..most);
            if rng.u8(..4) == 0 { (BigInt::from(1) << bits) / 3 } else { random(&mut rng, bits) }
        });
        let [a, b] = [&x, &y].map(|value| ring.constant(value).unwrap());
        assert_holds(&ring, &a, &x);
        let mut operand =
            |limbs| if rng.bool() { Cow::Borrowed(limbs) } else { Cow::Owned(Vec::clone(limbs)) };
        let results = [
            (ring.mul(operand(&a), operand(&b)), &x * &y),
            (ring.square(operand(&a)), &x * &x),
            (ring.add(operand(&a), Addend::Minus, operand(&b)), &x - &y),
            (ring.add(operand(&a), Addend::Minus, operand(&a)), BigInt::ZERO),
        ];
        results.into_iter().for_each(|(limbs, value)| assert_holds(&ring, &limbs.unwrap(), &value));
    }
}

#[test]
fn limbs_stay_bounded_through_many_small_products() {
    let (mut rng, mut ring) = (Rng::with_seed(2), Radix::whole(64));
    let (mut limbs, mut value) = (vec![48; 5], big::from_limbs(&[48; 5], 64));
    for _ in 0..500 {
        let factor = rng.choice([-48, -17, 16, 3, 48]).unwrap();
        (limbs, value) =
            (ring.mul(Cow::Owned(limbs), Cow::Owned(vec![factor])).unwrap(), value * factor);
        assert_holds(&ring, &limbs, &value);
    }
}

#[test]
fn trees_on_several_threads() {
    let (mut rng, cancel) = (Rng::with_seed(3), CancelHandle::new());
    let mut ring = Radix::whole(100).with_threads(3, &cancel);
    let number = random(&mut rng, 2_700_000);
    let limbs = ring.constant(&number).unwrap();
    assert_holds(&ring, &limbs, &number);

    for count in [0, 1, 13, 14, 2000] {
        let words: Vec<u64> = (0..count).map(|_| (rng.u64(..) >> rng.u32(..64)).max(1)).collect();
        let limbs = ring.product_of_words(words.iter().copied()).unwrap();
        assert_holds(&ring, &limbs, &words.iter().copied().product::<BigUint>().into());
    }
    cancel.cancel();
    assert_eq!(ring.constant(&number), Err(Error::Cancelled));
}
