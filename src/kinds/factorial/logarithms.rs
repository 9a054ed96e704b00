//! Bounds on the base-2 logarithms of factorials, primorials, binomial coefficients and Catalan
//! numbers, for arguments of any size.

use super::family::Factorial;
use crate::ring::Interval;

impl Factorial {
    /// Bounds on the base-2 logarithm of the number, which get relatively tighter as the arguments
    /// grow. `None` if n fits in 64 bits, or if the number is a binomial coefficient equal to 0 or 1.
    pub(super) fn log2(&self) -> Option<Interval> {
        let (Self::Multiple { n, .. }
        | Self::Primorial { n }
        | Self::Binomial { n, .. }
        | Self::Catalan { n }) = self;
        let whole = (n.bits() > u64::BITS.into()).then(|| Interval::integer(n.clone()))?;
        Some(match self {
            Self::Multiple { step, .. } => {
                multifactorial_log2(&whole, &Interval::integer(step.clone()))
            }
            Self::Primorial { .. } => primorial_log2(&whole),
            Self::Binomial { k, .. } if k >= n || k.bits() == 0 => return None,
            Self::Binomial { k, .. } => {
                binomial_log2(&whole, &Interval::integer(k.clone()), &Interval::integer(n - k))
            }
            Self::Catalan { .. } => catalan_log2(&whole),
        })
    }
}

/// Bounds on log2 of n·(n - step)·(n - 2·step)···.
///
/// The sum of the logarithms of the factors is within log n + 2 of the integral (n/step)·log(n/e), for
/// n ≥ 3. Each factor but the last is 2 or more.
pub(super) fn multifactorial_log2(n: &Interval, step: &Interval) -> Interval {
    let (log2, count) = (n.log2(), n.over(step));
    let integral = count.times(&log2.minus(&Interval::log2_e()));
    integral.widened(&log2.plus(&Interval::integer(2))).larger(&count.minus(&Interval::integer(1)))
}

/// Bounds on log2 of the product of the primes up to n.
///
/// The natural logarithm is Chebyshev's θ(n). By Dusart's bound (2018), that is within 151.3·n/(ln n)^4
/// of n, and so within 656·n/(log n)^4.
pub(super) fn primorial_log2(n: &Interval) -> Interval {
    let square = n.log2().times(&n.log2());
    let mut share = Interval::integer(656).over(&square.times(&square));
    // From e^65 on, Dusart's table has Chebyshev's ψ(n) within 2.039e-11·n of n, and ψ - θ is below
    // 2·√n.
    if n.exceeds(&Interval::integer(1_u128 << 94)) {
        share = share.smaller(&Interval::integer(1).over(&Interval::integer(48_000_000_000_u64)));
    }
    n.times(&Interval::integer(1).widened(&share)).times(&Interval::log2_e())
}

/// Bounds on log2 of Catalan number n.
///
/// The number is from 4^n/(8·n²) to 4^n, for n ≥ 1. It is also at least 2^(n - 1).
pub(super) fn catalan_log2(n: &Interval) -> Interval {
    n.widened(&n.log2().plus(&Interval::integer(2)))
        .times(&Interval::integer(2))
        .larger(&n.minus(&Interval::integer(1)))
}

/// Bounds on log2 of n choose k, where `rest` is n - k.
///
/// With k ≤ r = n - k, the logarithm is at most k·log(n/k) + r·log(n/r), and at least that less
/// log(8·k). It is also at least k.
pub(super) fn binomial_log2(n: &Interval, k: &Interval, rest: &Interval) -> Interval {
    /// If r is longer than k by this many bits, n/r is too close to 1 to take its logarithm accurately.
    const FAR_BITS: u8 = 50;
    let (k, rest, one) = (k.smaller(rest), k.larger(rest), Interval::integer(1));
    let far = Interval::integer(1_u64 << FAR_BITS);
    // With x = k/r, ln(1 + x) is from x·(1 - x) to x.
    let most = k.times(&Interval::log2_e());
    let of_rest = match rest.exceeds(&k.times(&far)) {
        true => most.times(&one.minus(&one.over(&far))).up_to(&most),
        false => rest.times(&n.over(&rest).log2()).smaller(&most),
    };
    let entropy = k.times(&n.over(&k).log2()).plus(&of_rest);
    entropy.widened(&k.log2().plus(&Interval::integer(3))).larger(&k)
}

#[cfg(test)]
mod tests {
    use num_bigint::BigUint;

    use super::*;
    use crate::control::CancelHandle;

    #[test]
    fn the_bounds_hold_for_short_arguments() {
        let (mut rng, cancel) = (fastrand::Rng::with_seed(1), CancelHandle::default());
        for _ in 0..60 {
            let n = rng.u32(3..2000);
            let (k, step) = (rng.u32(1..n), rng.choice([1, 2, 7, n - 1, n + 5]).unwrap());
            let [whole, part, rest] = [n, k, n - k].map(Interval::integer);
            let n = BigUint::from(n);
            for (log2, number) in [
                (
                    multifactorial_log2(&whole, &Interval::integer(step)),
                    Factorial::Multiple { n: n.clone(), step: step.into() },
                ),
                (primorial_log2(&whole), Factorial::Primorial { n: n.clone() }),
                (catalan_log2(&whole), Factorial::Catalan { n: n.clone() }),
                (binomial_log2(&whole, &part, &rest), Factorial::Binomial { n, k: k.into() }),
            ] {
                let exact = Interval::integer(number.value(&cancel).unwrap()).log2();
                assert!(!log2.exceeds(&exact) && !exact.exceeds(&log2), "{number:?}");
            }
        }
    }
}
