//! What is asked of a number, and which positions that means.

use std::fmt;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::control::limits;
use crate::error::{Error, Result};

/// A run of digits as the user names it. Positions count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Window {
    At { position: u64, count: u64 },
    FromLeft { position: u64, count: u64 },
    First(u64),
    Last(u64),
    Middle(u64),
}

/// The `count` digits that have `low` digits below them.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Span {
    pub(super) low: BigUint,
    pub(super) count: u64,
}

impl Span {
    /// The position of the highest digit, or `u64::MAX` if that is less.
    pub(super) fn top(&self) -> u64 {
        (&self.low + self.count).to_u64().unwrap_or(u64::MAX)
    }
}

impl Window {
    pub(super) fn count(self) -> u64 {
        match self {
            Self::At { count, .. } | Self::FromLeft { count, .. } => count,
            Self::First(count) | Self::Last(count) | Self::Middle(count) => count,
        }
    }

    /// Whether the span depends on the length of a number with at least `min_length` digits.
    pub(super) fn needs_length(self, min_length: u64) -> bool {
        match self {
            Self::At { .. } => false,
            Self::Last(count) => count > min_length,
            _ => true,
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
                    let message = format!(
                        "it runs off the right end, to digit {last} of a number with {length}"
                    );
                    return Err(Error::invalid("window", message));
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
            Self::At { position, count } if count > position => Err(Error::invalid(
                "window",
                format!(
                    "{count} digits from position {position} run off the right end; at most {position} fit"
                ),
            )),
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
    pub(crate) fn validate(&self) -> Result<()> {
        if self.windows.len() > limits::WINDOWS {
            return Err(Error::limit("the number of windows", self.windows.len(), limits::WINDOWS));
        }
        let digits: u128 = self.windows.iter().map(|window| u128::from(window.count())).sum();
        if digits > limits::DIGITS.into() {
            return Err(Error::limit(
                "the count",
                format!("{digits} digits"),
                format!("{} digits", limits::DIGITS),
            ));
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
        f.write_str(
            &windows
                .chain(self.wants_length.then(|| "length".into()))
                .collect::<Vec<_>>()
                .join(" "),
        )
    }
}
