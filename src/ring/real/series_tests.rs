//! Tests of π, e and the logarithms of integers.

use num_bigint::{BigInt, BigUint};

use super::arithmetic::Reals;
use crate::big;
use crate::control::{CancelHandle, threads};
use crate::error::Error;
use crate::ring::{Addend, Ball};

fn ln(reals: Reals, number: &BigUint) -> Ball {
    reals.ln_integers(std::slice::from_ref(number), &|_, _| Ok(())).unwrap().remove(0)
}

/// Checks that `rough` has nearly the precision, and holds the midpoint of `fine`.
fn assert_holds(rough: &Ball, fine: &Ball, precision: u64) {
    assert!(rough.accuracy().unwrap() + 8 >= precision, "{:?} of {precision}", rough.accuracy());
    let unit = fine.ceiling_log2() - precision - 40;
    let (rough, fine) = (rough.in_units(&unit), fine.in_units(&unit));
    assert!(*(rough.mid - fine.mid).magnitude() <= rough.radius, "at {precision} bits");
}

#[test]
fn constants_have_their_published_digits() {
    let reals = Reals { precision: 200, cancel: &CancelHandle::new() };
    for (ball, digits) in [
        (reals.pi().unwrap(), "31415926535897932384626433832795028841971"),
        (reals.e().unwrap(), "27182818284590452353602874713526624977572"),
        (ln(reals, &2u8.into()), "6931471805599453094172321214581765680755"),
        (ln(reals, &10u8.into()), "23025850929940456840179914546843642076011"),
    ] {
        let scaled = reals.times(&ball, big::pow(10, 40)).unwrap();
        assert_eq!(scaled.in_units(&BigInt::ZERO).mid.to_string(), digits);
    }
    assert!(ln(reals, &1u8.into()).is_zero());
}

#[test]
fn a_rough_ball_holds_a_fine_one() {
    let (cancel, _threads) = (&CancelHandle::new(), threads::allowing(Some(4)));
    for precision in (10..200).step_by(7).chain([1000, 3333, 20_000, 300_000]) {
        let values = |precision| {
            let reals = Reals { precision, cancel };
            [reals.pi().unwrap(), reals.e().unwrap(), ln(reals, &33u8.into())]
        };
        for (rough, fine) in values(precision).iter().zip(values(precision * 5 / 4 + 100)) {
            assert_holds(rough, &fine, precision);
        }
    }
}

#[test]
fn ln_two_is_as_narrow_as_the_sum_of_its_series() {
    let cancel = &CancelHandle::new();
    for precision in [33, 100, 336, 638, 639, 640, 641, 800, 2967, 2968, 5000] {
        let reals = Reals { precision, cancel };
        let (ball, summed) = (reals.ln_two().unwrap(), ln(reals, &2u8.into()));
        assert!(ball.accuracy() >= summed.accuracy(), "at {precision} bits");
        assert_holds(&ball, &ln(reals.with_precision(precision + 100), &2u8.into()), precision);
    }
}

#[test]
fn the_exponential_undoes_the_logarithm_of_an_integer() {
    let (cancel, mut random) = (&CancelHandle::new(), fastrand::Rng::with_seed(22));
    let words: Vec<_> = (0..127).map(|shift| (random.u128(..) >> shift).max(2)).collect();
    let near_powers = [2, 3, 5, 6, 7, 10].into_iter().flat_map(|base| {
        [big::pow(base, 200), big::pow(base, 200) + 12_345u32, big::pow(base, 150) - 1u8]
    });
    for number in (2..60).chain(words).map(BigUint::from).chain(near_powers) {
        let reals = Reals { precision: random.u64(700..4000), cancel };
        let ln = ln(reals, &number);
        assert!(ln.accuracy().unwrap() + 16 >= reals.precision, "{number}");
        let number = Ball::exact(number.into());
        let error = reals.add(&reals.exp(&ln).unwrap(), Addend::Minus, &number);
        assert!(error.lower_bound().is_none(), "{number:?}");
    }
}

#[test]
fn logarithms_tell_their_progress_and_can_be_cancelled() {
    let (cancel, told) = (&CancelHandle::new(), std::cell::Cell::new((0, 0)));
    let (reals, numbers) = (Reals { precision: 10_000, cancel }, [11u8.into(), 10u8.into()]);
    let progress = |done, total| {
        assert!(told.replace((done, total)).0 <= done);
        Ok(())
    };
    reals.ln_integers(&numbers, &progress).unwrap();
    assert_eq!(told.get(), (1250, 1250));
    let stop = |_, _| {
        cancel.cancel();
        Ok(())
    };
    assert_eq!(reals.ln_integers(&numbers, &stop).unwrap_err(), Error::Cancelled);
}
