//! The numbers that the benchmark asks about, in digitscope's notation.

use std::str::FromStr;

/// A huge number, written as in `3^1000`, `3^(10^9)` or `fib(10^9)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Power { base: u32, exponent: usize },
    Fibonacci { index: usize },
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
        match text.strip_prefix("fib") {
            Some(index) => parse_size(index).map(|index| Self::Fibonacci { index }),
            None => power(),
        }
        .ok_or_else(|| format!("`{text}` is not of the form 3^1000, 3^(10^9) or fib(10^9)"))
    }
}

/// Reads `1000`, `(1000)` or `(10^3)`.
fn parse_size(text: &str) -> Option<usize> {
    let Some(inner) = text.strip_prefix('(') else { return text.parse().ok() };
    let inner = inner.strip_suffix(')')?;
    let (base, exponent) = inner.split_once('^').unwrap_or((inner, "1"));
    base.parse::<usize>().ok()?.checked_pow(exponent.parse().ok()?)
}
