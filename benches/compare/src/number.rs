//! The numbers that the benchmark asks about, in digitscope's notation.

use std::f64::consts::{LN_2, TAU};
use std::str::FromStr;

/// A huge number, written as in `3^1000`, `3^(10^9)`, `fib(10^9)`, `(10^8)!` or `random(10^8)`.
/// The last is not digitscope's notation: it stands for [`random_words`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Power { base: u32, exponent: usize },
    Fibonacci { index: usize },
    Factorial { argument: usize },
    Random { bits: usize },
}

impl Number {
    /// The digit count in `radix`, from a floating-point logarithm: good for an axis of a plot.
    pub fn estimated_length(self, radix: u32) -> u64 {
        let root_five = 5_f64.sqrt();
        let log = match self {
            Self::Power { base, exponent } => exponent as f64 * f64::from(base).ln(),
            Self::Fibonacci { index } => {
                index as f64 * 1_f64.midpoint(root_five).ln() - root_five.ln()
            }
            Self::Factorial { argument } => {
                let n = argument as f64;
                n * (n.ln() - 1.0) + (TAU * n).ln() / 2.0
            }
            Self::Random { bits } => bits as f64 * LN_2,
        };
        (log / f64::from(radix).ln()) as u64 + 1
    }
}

impl FromStr for Number {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let power = || {
            let (base, exponent) = text.split_once('^')?;
            Some(Self::Power { base: base.parse().ok()?, exponent: parse_size(exponent)? })
        };
        let number = if let Some(index) = text.strip_prefix("fib") {
            parse_size(index).map(|index| Self::Fibonacci { index })
        } else if let Some(bits) = text.strip_prefix("random") {
            parse_size(bits).map(|bits| Self::Random { bits })
        } else if let Some(argument) = text.strip_suffix('!') {
            parse_size(argument).map(|argument| Self::Factorial { argument })
        } else {
            power()
        };
        number.ok_or_else(|| format!("`{text}` is not of the form A^N, fib(N), N! or random(N)"))
    }
}

/// The same number without a pattern on every run, lowest word first, in whole words.
pub fn random_words(bits: usize) -> Vec<u32> {
    // The upper halves of Knuth's 64-bit linear congruential generator.
    let mut state = 1_u64;
    let next = || {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 32) as u32
    };
    std::iter::repeat_with(next).take(bits.div_ceil(32)).collect()
}

/// Reads `1000`, `(1000)` or `(10^3)`.
fn parse_size(text: &str) -> Option<usize> {
    let Some(inner) = text.strip_prefix('(') else { return text.parse().ok() };
    let inner = inner.strip_suffix(')')?;
    let (base, exponent) = inner.split_once('^').unwrap_or((inner, "1"));
    base.parse::<usize>().ok()?.checked_pow(exponent.parse().ok()?)
}
