//! Random programs with their values, and digits by plain num-bigint.

#![allow(dead_code, reason = "each test binary uses its own part")]

use digitscope::slp::Slp;
use fastrand::Rng;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

pub(crate) const BASES: [u64; 16] =
    [2, 3, 6, 7, 10, 10, 10, 16, 36, 60, 255, 1000, 65_537, 1_000_003, 10_000_000_000, u64::MAX];

/// How many cases a property gets. `DIGITSCOPE_ROUNDS` multiplies it, for a longer hunt.
pub(crate) fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("DIGITSCOPE_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap())
}

/// An expression and its value.
#[derive(Clone, Debug)]
pub(crate) struct Number {
    pub(crate) text: String,
    pub(crate) value: BigInt,
}

impl Number {
    fn constant(value: impl Into<BigInt>) -> Self {
        let value = value.into();
        Self { text: format!("({value})"), value }
    }

    fn pow(self, exponent: u32) -> Self {
        Self { text: format!("({}^{exponent})", self.text), value: self.value.pow(exponent) }
    }

    fn with(self, operator: char, other: Self) -> Self {
        let value = match operator {
            '+' => self.value + other.value,
            '-' => self.value - other.value,
            '*' => self.value * other.value,
            _ => self.value / other.value,
        };
        Self { text: format!("({}{operator}{})", self.text, other.text), value }
    }

    pub(crate) fn slp(&self) -> Slp {
        Slp::parse(&self.text).unwrap()
    }

    /// Any kind of program, of about `bits` bits.
    pub(crate) fn random(rng: &mut Rng, bits: u32) -> Self {
        let sign = |rng: &mut Rng| rng.choice(['+', '-']).unwrap();
        let part = rng.u32(0..=bits);
        match rng.u32(..if bits < 200 { 3 } else { 15 }) {
            9 | 10 => Self::divided(rng, bits),
            11 | 12 => Self::sequence(rng, bits),
            13 | 14 => Self::factorial(rng, bits),
            0 => Self::power_of(rng.i64(-20..20), bits),
            1 => Self::power_of(rng.i64(..) >> rng.u32(..60), bits),
            2 => {
                let words = (0..bits.min(20_000) / 32).map(|_| rng.u32(..)).collect();
                Self::constant(BigUint::new(words))
            }
            3 => {
                let index = bits.min(30_000);
                let sums = (0..index)
                    .fold((BigInt::zero(), BigInt::one()), |(a, b), _| (b.clone(), a + b));
                Self { text: format!("fib({index})"), value: sums.0 }
            }
            4 | 5 => Self::random(rng, bits).with(sign(rng), Self::random(rng, part / 2)),
            6 => Self::random(rng, bits - part).with('*', Self::random(rng, part)),
            7 => {
                let exponent = rng.u32(2..12);
                Self::random(rng, bits / exponent).pow(exponent)
            }
            _ => {
                let divisor = BigInt::from(
                    rng.choice([2, 3, 9, 10, 30_030, 1_000_000_007, u64::MAX]).unwrap(),
                );
                let dividend = Self::random(rng, bits * 9 / 10);
                let remainder = Self::constant(dividend.value.mod_floor(&divisor));
                dividend.with('-', remainder).with('/', Self::constant(divisor))
            }
        }
    }

    /// A quotient or a remainder, by a divisor of any length.
    fn divided(rng: &mut Rng, bits: u32) -> Self {
        let size = rng.choice([40, 100, 3000, bits / 3, bits]).unwrap().min(bits * 4 / 5);
        let divisor = Some(Self::random(rng, size)).filter(|divisor| !divisor.value.is_zero());
        let (a, b) = (Self::random(rng, bits * 9 / 10), divisor.unwrap_or(Self::constant(-7)));
        let (x, y, shift) = (&a.text, &b.text, rng.u32(..=size));
        let (text, value) = match rng.u32(..8) {
            0 | 1 => (format!("({x}//{y})"), a.value.div_floor(&b.value)),
            2 => (format!("({x}%{y})"), a.value.mod_floor(&b.value)),
            3 => (format!("ceil({x}/{y})"), Integer::div_ceil(&a.value, &b.value)),
            4 => (format!("({x}/{y}*({y}*3))"), a.value * 3),
            5 => (
                format!("floor({x}/{y}+1/2)"),
                (a.value * 2_u8 + &b.value).div_floor(&(b.value * 2)),
            ),
            6 => (format!("({x}>>{shift})"), a.value >> shift),
            _ => (format!("({y}<<{shift})"), b.value << shift),
        };
        Self { text, value }
    }

    /// A term of a sequence, a primitive part or a small tower.
    fn sequence(rng: &mut Rng, bits: u32) -> Self {
        let (p, q, n) =
            (rng.i64(3..9), rng.choice([-5, -1, 1, 2, 23]).unwrap(), bits.min(12_000) / 3);
        let u = |n| recurrence(&[p, -q], &[0, 1], n);
        let (text, value) = match rng.u32(..9) {
            0 => (format!("U({p},{q},{n})"), u(n)),
            1 => (format!("V({p},{q},{n})"), recurrence(&[p, -q], &[2, p], n)),
            2 => (format!("primU({p},{q},{n})"), primitive_part(n, u)),
            3 => (format!("primV({p},{q},{})", n / 2), primitive_part(n / 2 * 2, u)),
            4 => (
                format!("recurrence([{p},0,{q}],[1,-2,3],{n})"),
                recurrence(&[p, 0, q], &[1, -2, 3], n),
            ),
            5 => (format!("R({})", bits / 4), (BigInt::from(10).pow(bits / 4) - 1) / 9),
            6 => (format!("({p}^^2^^1*2^^(8/2))"), BigInt::from(p).pow(p as u32) << 16),
            _ => {
                let index = rng.u32(1..=(bits / 8).min(3000)) >> rng.choice([0, 3, 6]).unwrap();
                let (index, root) = (index.max(1), rng.choice([-3, 2, 10]).unwrap());
                let x = Self::constant(root).pow(bits / 2 / index + 1);
                (format!("Phi({index},{})", x.text), primitive_part(index, |k| x.value.pow(k) - 1))
            }
        };
        Self { text, value }
    }

    /// A factorial, or one of its kin.
    fn factorial(rng: &mut Rng, bits: u32) -> Self {
        let (n, step) = ((bits / bits.ilog2()).min(30_000), rng.u32(2..6));
        let (k, wide) = (rng.u32(..=n), bits.min(40_000));
        let falling = |n: u32, step: u32| product((1..=n).rev().step_by(step as usize));
        let choose = |n: u32, k: u32| product(n - k + 1..=n) / falling(k, 1);
        let (text, value) = match rng.u32(..8) {
            0 | 1 => (format!("{n}!"), falling(n, 1)),
            2 => (format!("{}!{step}", n * step), falling(n * step, step)),
            3 => (format!("{wide}#"), product((2..=wide).filter(|&p| is_prime(p)))),
            4 => (format!("C({wide},{k})"), choose(wide, k)),
            5 => (format!("catalan({n})"), choose(2 * n, n) / (n + 1)),
            6 => (format!("{}!/({n}!*{k}!)", 2 * n), product(n + 1..=2 * n) / falling(k, 1)),
            _ => (format!("{k}!//{}!!+2^4!", n / 2), falling(k, 1) / falling(n / 2, 2) + (1 << 24)),
        };
        Self { text: format!("({text})"), value }
    }

    fn power_of(base: impl Into<BigInt>, bits: u32) -> Self {
        let base = Self::constant(base);
        let exponent = bits / base.value.bits().max(1) as u32;
        base.pow(exponent)
    }

    /// A few short numbers at random places in `base`, so that long runs lie between them.
    pub(crate) fn with_runs(rng: &mut Rng, base: u64, bits: u32) -> Self {
        let term = |rng: &mut Rng, shift: u32| {
            let factor = match rng.u32(..4) {
                0 => Self::power_of(rng.i64(2..9), rng.u32(..bits / 4 + 1)),
                1 => Self::constant(rng.u64(..)),
                _ => Self::constant(1),
            };
            factor.with('*', Self::power_of(base, shift))
        };
        let mut sum = term(rng, bits);
        for _ in 0..rng.u32(..4) {
            let shift = if rng.bool() { rng.u32(..=bits) } else { rng.u32(..100) };
            sum = sum.with(rng.choice(['+', '-', '-']).unwrap(), term(rng, shift));
        }
        match rng.u32(..8) {
            0 => Self::constant(0).with('-', sum),
            1 => sum.pow(2),
            2 => {
                // The digits of a repunit, times a digit: every limb is the same.
                let nines = Self::power_of(base, bits / 2).with('-', Self::constant(1));
                nines.with('/', Self::constant(base - 1)).with('*', Self::constant(base / 2)).pow(2)
            }
            3 => Self::disguised(rng, sum, bits),
            _ => sum,
        }
    }

    /// The same value, as a product of two large numbers less its own expansion.
    pub(crate) fn disguised(rng: &mut Rng, number: Self, bits: u32) -> Self {
        let (a, b) = (Self::power_of(rng.i64(3..8), bits), Self::power_of(11, rng.u32(..=bits)));
        let product = a.clone().with('+', b.clone()).with('*', a.clone().with('-', b.clone()));
        product.with('+', number).with('-', a.pow(2)).with('+', b.pow(2))
    }

    /// The digits of the magnitude, least significant first. Zero has one.
    pub(crate) fn digits(&self, base: u64) -> Vec<u64> {
        let per_word = u64::MAX.ilog(base);
        let (mut rest, mut digits, word) =
            (self.value.magnitude().clone(), Vec::new(), BigUint::from(base.pow(per_word)));
        while !rest.is_zero() {
            let (quotient, remainder) = rest.div_rem(&word);
            digits.extend(
                (0..per_word).map(|place| remainder.to_u64().unwrap() / base.pow(place) % base),
            );
            rest = quotient;
        }
        digits.resize(digits.iter().rposition(|&digit| digit != 0).unwrap_or(0) + 1, 0);
        digits
    }
}

/// A term of a linear recurrence, by its definition.
pub(crate) fn recurrence(coefficients: &[i64], initial: &[i64], index: u32) -> BigInt {
    let mut terms: Vec<BigInt> = initial.iter().map(|&term| term.into()).collect();
    for _ in 0..index {
        terms.push(terms.iter().rev().zip(coefficients).map(|(term, c)| term * c).sum());
        terms.remove(0);
    }
    terms.swap_remove(0)
}

/// The product of `term`(n/d)^μ(d) over the divisors d of n.
pub(crate) fn primitive_part(n: u32, term: impl Fn(u32) -> BigInt) -> BigInt {
    let mut sides = [vec![n], vec![]];
    for prime in (2..=n).filter(|&p| n.is_multiple_of(p) && is_prime(p)) {
        let [above, below] = sides.clone();
        sides[0].extend(below.iter().map(|k| k / prime));
        sides[1].extend(above.iter().map(|k| k / prime));
    }
    let [above, below] = sides.map(|side| side.into_iter().map(&term).product::<BigInt>());
    above / below
}

fn is_prime(n: u32) -> bool {
    (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor))
}

fn product(factors: impl Iterator<Item = u32>) -> BigInt {
    let factors: Vec<_> = factors.collect();
    factors.chunks(256).map(|chunk| chunk.iter().product::<BigInt>()).product()
}

/// Digits `position`, `position` - 1, … of a list that is least significant first.
pub(crate) fn window(digits: &[u64], position: u64, count: u64) -> Vec<u64> {
    (position - count..position)
        .rev()
        .map(|index| digits.get(index as usize).copied().unwrap_or(0))
        .collect()
}

/// Asserts that `gamma` is within base^-level of `numerator`/`denominator`, modulo 1.
pub(crate) fn assert_close(
    gamma: &digitscope::main_theorem::ApproximationMod1,
    (numerator, denominator): (BigInt, BigInt),
    context: &str,
) {
    let (own, scale) = (BigInt::from(gamma.numerator().clone()), BigInt::from(gamma.denominator()));
    assert!(own < scale, "{context}");
    let whole = &scale * &denominator;
    let distance = (own * &denominator - numerator * &scale).mod_floor(&whole);
    let distance = (&whole - &distance).min(distance);
    assert!(distance < denominator * gamma.digits().base(), "{gamma} for {context}");
}
