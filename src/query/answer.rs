//! What a query returns.

use std::fmt;

use num_bigint::{BigUint, Sign};

use crate::big::Digits;
use crate::solve::Solution;

/// The exact digits, length and sign that a [`DigitQuery`](crate::DigitQuery) asked for.
///
/// It prints each window on a line, and then the length if that was asked for. The answer to a
/// query with no question prints as a labelled summary.
///
/// ```
/// use digitscope::{DigitQuery, Sign};
///
/// let answer = DigitQuery::parse("1 - 2^100")?.first(3).last(4).length().run()?;
/// assert_eq!(answer.to_string(), "126\n5375\n31");
/// assert_eq!(answer.windows()[1].values().collect::<Vec<_>>(), [5, 3, 7, 5]);
/// assert_eq!(answer.length(), Some(&31u8.into()));
/// assert_eq!(answer.sign(), Sign::Minus);
/// # Ok::<(), digitscope::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    pub(super) solution: Solution,
    pub(super) is_summary: bool,
}

impl Answer {
    /// The sign of the number. Digits are those of its magnitude.
    pub fn sign(&self) -> Sign {
        self.solution.sign
    }

    /// The windows, in the order they were asked for. A summary has the first and last 20 digits.
    pub fn windows(&self) -> &[Digits] {
        &self.solution.windows
    }

    /// The digits as numbers, in reading order, window after window.
    pub fn digits(&self) -> Vec<u64> {
        self.solution.windows.iter().flat_map(Digits::values).collect()
    }

    /// The number of digits, if it was asked for or this is a summary. Zero has one digit.
    pub fn length(&self) -> Option<&BigUint> {
        self.solution.length.as_ref()
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Solution { sign, windows, length } = &self.solution;
        if let (true, [first, last], Some(length)) = (self.is_summary, &windows[..], length) {
            let sign = match sign {
                Sign::Minus => "negative",
                Sign::NoSign => "zero",
                Sign::Plus => "positive",
            };
            return write!(f, "sign: {sign}\nfirst: {first}\nlast: {last}\nlength: {length}");
        }
        let windows = windows.iter().map(|window| window as &dyn fmt::Display);
        for (index, line) in windows.chain(length.iter().map(|length| length as _)).enumerate() {
            f.write_str(if index == 0 { "" } else { "\n" })?;
            line.fmt(f)?;
        }
        Ok(())
    }
}
