//! The windows that a query can ask for, and the positions that each one covers.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::error::{Error, Result};
use crate::methods::Span;

/// A run of digits as the user names it. Positions count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Window {
    At {
        position: u64,
        count: u64,
    },
    FromLeft {
        position: u64,
        count: u64,
    },
    /// Places after the point. The solver never sees this variant: the query turns it into a window of
    /// an integer.
    AfterPoint {
        position: u64,
        count: u64,
    },
    First(u64),
    Last(u64),
    Middle(u64),
    LastNonzero(u64),
    All,
}

impl Window {
    /// The number of digits that are asked for, or `u64::MAX` for `All`.
    pub(crate) fn count(self) -> u64 {
        match self {
            Self::At { count, .. } | Self::FromLeft { count, .. } => count,
            Self::AfterPoint { count, .. } => count,
            Self::First(count) | Self::Last(count) | Self::Middle(count) => count,
            Self::LastNonzero(count) => count,
            Self::All => u64::MAX,
        }
    }

    /// The digits that this window covers, in a number of `length` digits that ends in `zeros` zeros.
    /// Either argument may have any value if this window does not depend on it.
    pub(super) fn span(self, length: &BigUint, zeros: &BigUint) -> Result<Span> {
        let clamped_count = length.to_u64().unwrap_or(u64::MAX).min(self.count());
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
            Self::AfterPoint { .. } => {
                return Err(Error::check("a place after the point reached the solver"));
            }
            Self::First(_) => Span { low: length - clamped_count, count: clamped_count },
            Self::Last(_) | Self::All => Span { low: BigUint::ZERO, count: clamped_count },
            Self::LastNonzero(count) => Span {
                low: zeros.clone(),
                count: (length - zeros).to_u64().unwrap_or(u64::MAX).min(count),
            },
            Self::Middle(_) => {
                Span { low: (length + 1u8 - clamped_count) >> 1u8, count: clamped_count }
            }
        })
    }

    /// The window's count, if it is a kind of window whose count
    /// [`DigitQuery::count`](crate::DigitQuery::count) sets.
    pub(crate) fn count_mut(&mut self) -> Option<&mut u64> {
        match self {
            Self::At { count, .. }
            | Self::FromLeft { count, .. }
            | Self::AfterPoint { count, .. } => Some(count),
            _ => None,
        }
    }

    pub(super) fn validate(self) -> Result<()> {
        match self {
            Self::At { position: 0, .. }
            | Self::FromLeft { position: 0, .. }
            | Self::AfterPoint { position: 0, .. } => {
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
