//! Zeros, units and residues against plain products.

use super::*;
use crate::kinds::factorial::low_end::blocks_unit;
use crate::ring::PrimePower;

#[test]
fn low_ends_agree_with_plain_products() {
    let (mut rng, cancel) = (Rng::with_seed(5), CancelHandle::new());
    for (kind, value) in samples(&mut rng, 200) {
        let odd_bases = [360, 1031 * 1031, 4_294_967_291 * 65_521, u64::MAX];
        let base = if rng.u8(..5) > 0 { rng.u64(2..37) } else { odd_bases[rng.usize(..4)] };
        let (count, mut zeros, mut rest) = (rng.u32(..25), 0u32, value.clone());
        while !rest.is_zero() && (&rest % base).is_zero() {
            (zeros, rest) = (zeros + 1, rest / base);
        }
        let (power, what) = (BigUint::from(base).pow(count), format!("{kind:?}, {base}^{count}"));
        assert_eq!(kind.trailing_zeros(base), zeros.into(), "{what}");
        assert_eq!(kind.last_nonzero(base, count.into(), &cancel), Ok(rest % &power), "{what}");
        let modulus = Factored::power(base, count.into());
        assert_eq!(kind.residue(&modulus, &cancel), Ok(&value % &power), "{what}");
        let bits = rng.u64(1..3000) >> rng.u32(..6);
        let any = (number(&mut rng, bits) + 1u8) * power;
        assert_eq!(kind.residue(&Factored::new(&any), &cancel), Ok(value % any), "{what}");
    }
}

#[test]
fn block_polynomials_give_the_unit() {
    let (mut rng, cancel) = (Rng::with_seed(6), CancelHandle::new());
    for (number, value) in samples(&mut rng, 300) {
        let ProductFormula::Quotient { top, bottom } = number.formula() else { continue };
        let prime = [2, 2, 3, 5, 7, 31, 257][rng.usize(..7)];
        let power = PrimePower { prime, exponent: (rng.u64(..20) >> rng.u32(..3)) + 1 };
        let exponent = u32::try_from(number.exponent(prime)).unwrap();
        let (value, rest) = value.div_rem(&BigUint::from(prime).pow(exponent));
        assert!(rest.is_zero() && !(&value % prime).is_zero(), "{number:?}, {prime}");
        let unit = blocks_unit(&top, &bottom, power, &cancel);
        assert_eq!(unit, Ok(value % power.value()), "{number:?}, {power:?}");
    }
}

#[test]
fn a_residue_joins_all_three_routes() {
    let cancel = CancelHandle::new();
    let number = Factorial::Catalan { n: 400_000u32.into() };
    let dividing = BigUint::from(2u8).pow(u32::try_from(number.exponent(2)).unwrap());
    let modulus = dividing * 3u64.pow(15) * 7u64.pow(9) * ((BigUint::one() << 127u8) - 1u8);
    let parts = Factored::new(&modulus);
    assert_eq!(ResiduePlan::new(number.formula(), &parts, &|_| BigUint::ZERO).routes().len(), 3);
    assert_eq!(number.residue(&parts, &cancel), Ok(number.value(&cancel).unwrap() % modulus));
}
