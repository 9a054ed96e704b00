//! The crate's one error type.

use std::fmt::Display;
use std::io::{self, ErrorKind};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why there is no answer. Each message names the cause and the offending value.
///
/// ```
/// use digitscope::{Error, slp::Slp};
///
/// let error = Slp::parse("2^^").unwrap_err();
/// assert!(matches!(error, Error::Syntax { line: 1, .. }));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An expression or a program text cannot be read.
    #[error("{message}, at line {line}, column {column}\n{excerpt}")]
    #[non_exhaustive]
    Syntax {
        /// What is wrong, and what to type instead.
        message: String,
        /// The line of the fault, from 1.
        line: usize,
        /// The column of the fault in characters, from 1.
        column: usize,
        /// The text around the fault, with a marker on the line below it.
        excerpt: String,
    },

    /// An argument has a value that means nothing, such as base 1 or position 0.
    #[error("invalid {name}: {message}")]
    #[non_exhaustive]
    InvalidArgument {
        /// The argument at fault.
        name: &'static str,
        /// What is wrong with its value.
        message: String,
    },

    /// A division in the program leaves a remainder.
    #[error(
        "the division by {divisor} is not exact: it leaves the remainder {remainder}; \
         write floor(...) around the whole quotient to round down, \
         or ask for its first digits, size or places after the point"
    )]
    #[non_exhaustive]
    InexactDivision {
        /// The divisor.
        divisor: u64,
        /// The least non-negative remainder.
        remainder: u64,
    },

    /// The request is past one of the crate's documented limits, or out of reach of its methods.
    #[error("{message}")]
    #[non_exhaustive]
    LimitExceeded {
        /// The quantity that is limited.
        what: &'static str,
        /// What was asked for, with its unit, or what puts it out of reach.
        asked: String,
        /// The limit, with its unit. It is empty if the limit is not a number.
        limit: String,
        /// A sentence with all of these, and with what to ask instead.
        message: String,
    },

    /// No method fits in the memory limit.
    #[error(
        "the memory limit of {limit} bytes is too small: this query needs {needed} bytes, \
         so a limit of {}KiB would do",
        needed.div_ceil(1024)
    )]
    #[non_exhaustive]
    MemoryLimit {
        /// The limit in force, in bytes.
        limit: u64,
        /// The least limit that fits, in bytes.
        needed: u64,
    },

    /// A result failed its check and was withheld. The cause is a wrong size estimate from the
    /// caller, a damaged partial sum, a hardware fault or a bug.
    #[error("the result failed its check: {message}")]
    #[non_exhaustive]
    CheckFailed {
        /// Which check failed.
        message: &'static str,
    },

    /// A saved partial sum is damaged, or does not belong with this query or the other parts.
    #[error("unusable partial sum: {message}")]
    #[non_exhaustive]
    PartialSum {
        /// What is wrong with it.
        message: String,
    },

    /// A [`CancelHandle`](crate::CancelHandle) stopped the work.
    #[error("cancelled")]
    Cancelled,

    /// The system has less memory to give than the memory limit allows.
    #[error("the system cannot allocate {bytes} bytes; a lower memory limit selects a leaner plan")]
    #[non_exhaustive]
    OutOfMemory {
        /// The size of the request that failed.
        bytes: u64,
    },

    /// The writer that the digits were streamed to failed.
    #[error("cannot write the digits: {message}")]
    #[non_exhaustive]
    Io {
        /// The kind of the writer's error.
        kind: ErrorKind,
        /// Its message.
        message: String,
    },

    /// A real number cannot be told from a value at which the answer changes, such as
    /// `ln(2) + ln(3) - ln(6)` from 0. It may be exactly that value, which no precision can show.
    #[error("{message}")]
    #[non_exhaustive]
    Undecided {
        /// How close the number is to which value.
        message: String,
    },
}

/// Lets `?` pass an error on as an [`io::Error`], from which `downcast` gets it back.
///
/// A writer's error keeps its kind. A faulty or oversized request is `InvalidInput`, a failed check
/// or a damaged partial sum is `InvalidData`, and a lack of memory is `OutOfMemory`. A cancellation
/// is `Other`, since readers and writers try again after `Interrupted`.
///
/// ```
/// let error = std::io::Error::from(digitscope::DigitQuery::parse("2^^").unwrap_err());
/// assert_eq!(error.kind(), std::io::ErrorKind::InvalidInput);
/// assert!(matches!(error.downcast(), Ok(digitscope::Error::Syntax { .. })));
/// ```
impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match error {
            Error::Syntax { .. }
            | Error::InvalidArgument { .. }
            | Error::InexactDivision { .. }
            | Error::LimitExceeded { .. }
            | Error::Undecided { .. } => ErrorKind::InvalidInput,
            Error::CheckFailed { .. } | Error::PartialSum { .. } => ErrorKind::InvalidData,
            Error::MemoryLimit { .. } | Error::OutOfMemory { .. } => ErrorKind::OutOfMemory,
            Error::Cancelled => ErrorKind::Other,
            Error::Io { kind, .. } => kind,
        };
        Self::new(kind, error)
    }
}

impl Error {
    #[cold]
    pub(crate) fn io(error: io::Error) -> Self {
        Self::Io { kind: error.kind(), message: text(&error) }
    }

    #[cold]
    pub(crate) fn invalid(name: &'static str, message: impl Display) -> Self {
        Self::InvalidArgument { name, message: text(&message) }
    }

    /// "`what` is too large: it comes to `asked`, and the limit is `limit`; `advice`"
    #[cold]
    pub(crate) fn limit(
        what: &'static str,
        asked: impl Display,
        limit: impl Display,
        advice: &str,
    ) -> Self {
        Self::too_large(what, &asked, &limit, advice)
    }

    /// The body of [`limit`](Self::limit), compiled once for all callers.
    #[cold]
    fn too_large(
        what: &'static str,
        asked: &dyn Display,
        limit: &dyn Display,
        advice: &str,
    ) -> Self {
        let (asked, limit) = (text(asked), text(limit));
        let message =
            format!("{what} is too large: it comes to {asked}, and the limit is {limit}; {advice}");
        Self::LimitExceeded { what, asked, limit, message }
    }

    /// "`what` is out of reach: `cause`; `advice`"
    #[cold]
    pub(crate) fn out_of_reach(what: &'static str, cause: impl Display, advice: &str) -> Self {
        Self::beyond_methods(what, &cause, advice)
    }

    /// The body of [`out_of_reach`](Self::out_of_reach), compiled once for all callers.
    #[cold]
    fn beyond_methods(what: &'static str, cause: &dyn Display, advice: &str) -> Self {
        let message = format!("{what} is out of reach: {cause}; {advice}");
        Self::LimitExceeded { what, asked: text(cause), limit: String::new(), message }
    }

    #[cold]
    pub(crate) fn undecided(message: impl Display) -> Self {
        Self::Undecided { message: text(&message) }
    }

    /// `verb` is "is not", or "is not known to be".
    #[cold]
    pub(crate) fn not_an_integer(verb: &str) -> Self {
        let advice =
            "put floor( ) around it, or ask for its first digits, size or places after the point";
        Self::invalid("number", format_args!("it {verb} an integer; {advice}"))
    }

    #[cold]
    pub(crate) fn check(message: &'static str) -> Self {
        Self::CheckFailed { message }
    }

    #[cold]
    pub(crate) fn partial_sum(message: impl Display) -> Self {
        Self::PartialSum { message: text(&message) }
    }
}

/// `to_string`, compiled once for all types.
#[inline(never)]
fn text(value: &dyn Display) -> String {
    value.to_string()
}
