//! What is asked of a number, and which positions that means.

use std::fmt;

use num_bigint::{BigUint, Sign};
use num_traits::ToPrimitive;

use crate::big::{self, Digits};
use crate::control::{Cost, limits};
use crate::error::{Error, Result};
use crate::methods::{Reading, Span, extract};
use crate::number::Number;

/// A run of digits as the user names it. Positions count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Window {
    At { position: u64, count: u64 },
    FromLeft { position: u64, count: u64 },
    First(u64),
    Last(u64),
    Middle(u64),
}

impl Window {
    pub(super) fn count(self) -> u64 {
        match self {
            Self::At { count, .. } | Self::FromLeft { count, .. } => count,
            Self::First(count) | Self::Last(count) | Self::Middle(count) => count,
        }
    }

    /// The span, in a number of this length. Any length will do that is not needed.
    pub(super) fn span(self, length: &BigUint) -> Result<Span> {
        let fitted = length.to_u64().unwrap_or(u64::MAX).min(self.count());
        Ok(match self {
            Self::At { position, count } => Span { low: (position - count).into(), count },
            Self::FromLeft { position, count } => {
                let last = BigUint::from(position - 1) + count;
                if last > *length {
                    let end = format!("digit {last} of a number with {length}");
                    return Err(Error::invalid(
                        "window",
                        format!("it runs off the right end, to {end}"),
                    ));
                }
                Span { low: length - last, count }
            }
            Self::First(_) => Span { low: length - fitted, count: fitted },
            Self::Last(_) => Span { low: BigUint::ZERO, count: fitted },
            Self::Middle(_) => Span { low: (length + 1u8 - fitted) >> 1u8, count: fitted },
        })
    }

    fn validate(self) -> Result<()> {
        match self {
            Self::At { position: 0, .. } | Self::FromLeft { position: 0, .. } => {
                Err(Error::invalid("position", "it is 0, and positions count from 1"))
            }
            _ if self.count() == 0 => {
                Err(Error::invalid("count", "it is 0, and must be at least 1"))
            }
            Self::At { position, count } if count > position => {
                let fault =
                    format!("{count} digits from position {position} run off the right end");
                Err(Error::invalid("window", format!("{fault}; at most {position} fit")))
            }
            _ => Ok(()),
        }
    }
}

/// All that one query asks.
#[derive(Clone, Debug, Default)]
pub(crate) struct Questions {
    pub(crate) windows: Vec<Window>,
    pub(crate) wants_length: bool,
}

impl Questions {
    /// Whether an answer depends on the length of a number with at least `min_length` digits.
    pub(super) fn need_length(&self, min_length: u64) -> bool {
        self.wants_length
            || self.windows.iter().any(|window| match *window {
                Window::At { .. } => false,
                Window::Last(count) => count > min_length,
                _ => true,
            })
    }

    /// The memory of the windows as numbers, with their bookkeeping.
    pub(super) fn values_memory(&self, n: &Number) -> Cost {
        /// A window's spans, probes and readings.
        const WINDOW_BYTES: f64 = 400.0;
        let length = n.size.max_length.to_u64().unwrap_or(u64::MAX);
        let digits: f64 = self.windows.iter().map(|window| length.min(window.count()) as f64).sum();
        Cost::bits(digits * n.setting.base.bits())
            + Cost::memory(WINDOW_BYTES * self.windows.len() as f64)
    }

    pub(crate) fn validate(&self) -> Result<()> {
        if self.windows.len() > limits::WINDOWS {
            return Err(Error::limit("the number of windows", self.windows.len(), limits::WINDOWS));
        }
        let digits: u128 = self.windows.iter().map(|window| u128::from(window.count())).sum();
        if digits > limits::DIGITS.into() {
            let limit = format!("{} digits", limits::DIGITS);
            return Err(Error::limit("the count", format!("{digits} digits"), limit));
        }
        self.windows.iter().try_for_each(|window| window.validate())
    }
}

/// The words by which a saved partial sum names the questions.
impl fmt::Display for Questions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let windows = self.windows.iter().map(|window| match window {
            Window::At { position, count } => format!("at:{position}:{count}"),
            Window::FromLeft { position, count } => format!("from-left:{position}:{count}"),
            Window::First(count) => format!("first:{count}"),
            Window::Last(count) => format!("last:{count}"),
            Window::Middle(count) => format!("middle:{count}"),
        });
        let length = self.wants_length.then(|| "length".into());
        f.write_str(&windows.chain(length).collect::<Vec<_>>().join(" "))
    }
}

/// Where the windows lie in a number whose length is known as well as they need.
pub(super) struct Placement {
    counts: Vec<u64>,
    /// The parts of the windows that are not surely above the number, sorted.
    pub(super) parts: Vec<Span>,
    /// The window of each part.
    places: Vec<usize>,
    /// The cost of [`digits`](Self::digits).
    pub(super) printing: Cost,
}

impl Placement {
    pub(super) fn new(n: &Number, questions: &Questions) -> Result<Self> {
        let (base, length) = (n.setting.base, &n.size.max_length);
        let (mut counts, mut parts, mut stored) = (Vec::new(), Vec::new(), Cost::default());
        for (place, window) in questions.windows.iter().enumerate() {
            let Span { low, count } = window.span(length)?;
            counts.push(count);
            stored = stored + Digits::storage(base.value, count);
            if low < *length {
                let count = (length - &low).to_u64().unwrap_or(u64::MAX).min(count);
                parts.push((Span { low, count }, place));
            }
        }
        parts.sort_unstable();
        let (parts, places): (Vec<Span>, _) = parts.into_iter().unzip();
        let conversions = parts
            .iter()
            .map(|part| big::to_digits_cost(part.count as f64 * base.bits(), base.value));
        Ok(Self {
            counts,
            places,
            printing: conversions.fold(Cost::default(), Cost::then) + stored,
            parts,
        })
    }

    /// The digits of each window, from settled readings of the parts.
    pub(super) fn digits(
        &self,
        n: &Number,
        readings: Vec<Reading>,
        sign: Sign,
    ) -> Result<Vec<Digits>> {
        let (base, cancel) = (n.setting.base, &n.setting.control.cancel);
        let (mut values, mut parts) =
            (vec![BigUint::ZERO; self.counts.len()], self.parts.iter().zip(&self.places));
        for reading in readings {
            reading.below.ok_or(Error::check("a long run was left open"))?;
            let (span_count, quotient) = (reading.span_count, reading.into_quotient(sign));
            for (part, &place) in parts.by_ref().take(span_count) {
                cancel.poll()?;
                values[place] = extract(&quotient, part, base);
            }
        }
        values
            .into_iter()
            .zip(&self.counts)
            .map(|(value, &count)| Digits::new(value, base.value, count, cancel))
            .collect()
    }
}
