//! Digits by way of the whole number: one shift, one division and a small remainder.
//!
//! With base = 2^twos * odd and `low` digits below the window, the window is
//! (n >> twos * low) / odd^low mod base^count. Only for every digit does a peer convert the
//! number to a string.

use std::fmt::Display;
use std::ops::{Add, BitAnd, Div, Mul, Rem, Shl, Shr, Sub};
use std::process::ExitCode;

use crate::{Number, Window, random_words};

/// A big-integer library. Operands are passed by value, so each is freed at its last use.
pub trait Peer {
    type Natural: Clone
        + Display
        + From<u128>
        + Add<Output = Self::Natural>
        + Sub<Output = Self::Natural>
        + Mul<Output = Self::Natural>
        + Div<Output = Self::Natural>
        + Rem<Output = Self::Natural>
        + BitAnd<Output = Self::Natural>
        + Shl<usize, Output = Self::Natural>
        + Shr<usize, Output = Self::Natural>;

    fn power(base: u32, exponent: usize) -> Self::Natural;

    fn square(n: Self::Natural) -> Self::Natural;

    /// `None` if `n` does not fit.
    fn to_u128(n: &Self::Natural) -> Option<u128>;

    /// Gives back the spare capacity of `n`, for a library that would keep it.
    fn shrink(n: Self::Natural) -> Self::Natural {
        n
    }

    /// `None` for a library that is not asked about factorials.
    fn factorial(_argument: usize) -> Option<Self::Natural> {
        None
    }

    /// The number with these words, lowest first. `None` for a library that is not asked for it.
    fn from_words(_words: Vec<u32>) -> Option<Self::Natural> {
        None
    }

    /// Fast doubling, for a library without a Fibonacci function of its own: two squarings for
    /// each bit of the index, and a single product for the last.
    fn fibonacci(index: usize) -> Self::Natural {
        if index < 2 {
            return (index as u128).into();
        }
        let half = index / 2;
        let (previous, current) = fibonacci_pair::<Self>(half);
        if index.is_multiple_of(2) {
            current.clone() * (current + (previous << 1))
        } else {
            let twice = current << 1;
            let product = (twice.clone() + previous.clone()) * (twice - previous);
            add_signed_two::<Self>(product, half)
        }
    }
}

/// The `main` of a peer's binary: `EXPRESSION BASE AT COUNT` prints a window, and `EXPRESSION`
/// alone every decimal digit.
pub fn peer_main<P: Peer>() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let Some((number, window)) = parse(&arguments) else {
        eprintln!("expected EXPRESSION [BASE AT COUNT], as in: '3^(10^6)' 10 240000 20");
        eprintln!("with 2 <= BASE <= 36, 1 <= COUNT <= AT and BASE^COUNT < 2^128");
        return ExitCode::FAILURE;
    };
    let Some(n) = build::<P>(number) else {
        eprintln!("this peer does not build {number:?}");
        return ExitCode::FAILURE;
    };
    match window {
        Some(window) => println!("{}", digits::<P>(n, window)),
        None => println!("{n}"),
    }
    ExitCode::SUCCESS
}

fn parse(arguments: &[String]) -> Option<(Number, Option<Window>)> {
    let (number, rest) = arguments.split_first()?;
    let window = match rest {
        [] => None,
        [base, at, count] => Some(Window {
            base: base.parse().ok()?,
            at: at.parse().ok()?,
            count: count.parse().ok()?,
        }),
        _ => return None,
    };
    window.is_none_or(Window::is_valid).then_some((number.parse().ok()?, window))
}

fn build<P: Peer>(number: Number) -> Option<P::Natural> {
    match number {
        Number::Power { base: 2, exponent } => Some(P::Natural::from(1) << exponent),
        Number::Power { base, exponent } => Some(P::power(base, exponent)),
        Number::Fibonacci { index } => Some(P::fibonacci(index)),
        Number::Factorial { argument } => P::factorial(argument),
        Number::Random { bits } => P::from_words(random_words(bits)),
    }
}

fn digits<P: Peer>(mut n: P::Natural, window: Window) -> String {
    let twos = window.base.trailing_zeros();
    let odd = window.base >> twos;
    let low = window.digits_below();
    if twos > 0 {
        n = P::shrink(n >> (twos as usize * low));
    }
    let value = if odd == 1 {
        n & (window.modulus() - 1).into()
    } else {
        P::shrink(n / P::power(odd, low)) % window.modulus().into()
    };
    window.format(P::to_u128(&value).expect("the value is below the modulus"))
}

/// (F(index - 1), F(index)), from F(2k - 1) = F(k)^2 + F(k - 1)^2 and
/// F(2k + 1) = 4 F(k)^2 - F(k - 1)^2 + 2 (-1)^k.
fn fibonacci_pair<P: Peer + ?Sized>(index: usize) -> (P::Natural, P::Natural) {
    if index == 0 {
        return (1.into(), 0.into());
    }
    let half = index / 2;
    let (previous, current) = fibonacci_pair::<P>(half);
    let (previous, current) = (P::square(previous), P::square(current));
    let below = current.clone() + previous.clone();
    let above = add_signed_two::<P>(current << 2, half) - previous;
    if index.is_multiple_of(2) {
        (below.clone(), above - below)
    } else {
        (above.clone() - below, above)
    }
}

/// n + 2 (-1)^k.
fn add_signed_two<P: Peer + ?Sized>(n: P::Natural, k: usize) -> P::Natural {
    if k.is_multiple_of(2) { n + 2.into() } else { n - 2.into() }
}
