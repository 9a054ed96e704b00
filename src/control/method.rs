//! The methods that a query can use to reach digits, and their names.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result};

/// A way to reach digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Build the whole number. For small numbers.
    Exact,
    /// Evaluate modulo a power of the base. Memory follows the distance from the last digit.
    LowEnd,
    /// Evaluate in ball arithmetic. Memory follows the distance from the first digit.
    HighEnd,
    /// The paper's sum, with the tightest parameters. Memory is a small fraction of the number.
    Sum,
    /// The same sum, with Theorem 1's own S and T. It is far slower, and never the planner's pick.
    Paper,
    /// Rebuild a long run of digits from the residues, in little more memory than the run takes.
    Every,
    /// Read a few multiples of powers of the base term by term. For patterned numbers of any size.
    Sparse,
}

impl Method {
    /// Every method. A later release may have more.
    pub const ALL: &[Self] = &[
        Self::Exact,
        Self::LowEnd,
        Self::HighEnd,
        Self::Sum,
        Self::Paper,
        Self::Every,
        Self::Sparse,
    ];

    /// The name that `Display` prints, such as `low-end`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::LowEnd => "low-end",
            Self::HighEnd => "high-end",
            Self::Sum => "sum",
            Self::Paper => "paper",
            Self::Every => "every",
            Self::Sparse => "sparse",
        }
    }
}

/// Reads the name that `Display` prints. Any other text is an [`Error::InvalidArgument`].
///
/// ```
/// assert_eq!("low-end".parse(), Ok(digitscope::Method::LowEnd));
/// ```
impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let mut names = String::new();
        for &method in Self::ALL {
            if method.name() == name {
                return Ok(method);
            }
            if !names.is_empty() {
                names += ", ";
            }
            names += method.name();
        }
        Err(Error::invalid(
            "method",
            format_args!("there is none called {name:.40}; use one of {names}"),
        ))
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
