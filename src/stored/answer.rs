//! The stored form of an answer: its sign, and its lines with their values.

use std::borrow::Cow;

use num_bigint::{BigUint, Sign};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::{FORMAT, check_format, damaged};
use crate::big::{self, Digits};
use crate::error::Result;
use crate::query::{Answer, SummaryPart};
use crate::solve::{AnswerLine, Fact, Solution};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Answer", deny_unknown_fields)]
struct StoredAnswer<'a> {
    format: u32,
    #[serde(with = "StoredSign")]
    sign: Sign,
    lines: Vec<StoredLine<'a>>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Sign", rename = "Sign")]
enum StoredSign {
    #[serde(rename = "negative")]
    Minus,
    #[serde(rename = "zero")]
    NoSign,
    #[serde(rename = "positive")]
    Plus,
}

/// One line of a stored answer. A window is `None` if its digits were streamed.
///
/// A new kind of line or window is a new variant at the end, with its arm in `lines` and in `add`. That
/// needs no new format number.
#[derive(PartialEq, Serialize, Deserialize)]
#[serde(rename = "Line", rename_all = "snake_case")]
enum StoredLine<'a> {
    Window(Option<Cow<'a, Digits>>),
    DigitSum(Option<String>),
    DigitCounts(Option<Cow<'a, [u64]>>),
    Match(Option<u64>),
    TrailingZeros(Option<String>),
    Length(String),
    SummaryFirst(Option<Cow<'a, Digits>>),
    SummaryLast(Option<Cow<'a, Digits>>),
    SummaryLength(Option<String>),
    Size(Option<String>),
    SummarySize(Option<String>),
}

/// The lines of `answer` in their stored form, in order.
fn lines(answer: &Answer) -> Vec<StoredLine<'_>> {
    let length = answer.length().map(BigUint::to_string);
    let size = answer.size().map(ToString::to_string);
    if !answer.summary.is_empty() {
        let parts = SummaryPart::ALL.iter().filter(|part| answer.summary.contains(part));
        let line = |part: &_| match part {
            SummaryPart::First => {
                StoredLine::SummaryFirst(answer.summary_first().map(Cow::Borrowed))
            }
            SummaryPart::Last => StoredLine::SummaryLast(answer.summary_last().map(Cow::Borrowed)),
            SummaryPart::Length => StoredLine::SummaryLength(length.clone()),
            SummaryPart::Size => StoredLine::SummarySize(size.clone()),
        };
        return parts.map(line).collect();
    }
    let line = |&line| match line {
        AnswerLine::Window(index) => {
            StoredLine::Window(answer.windows().get(index).map(Cow::Borrowed))
        }
        AnswerLine::Fact(Fact::DigitSum) => {
            StoredLine::DigitSum(answer.digit_sum().map(|sum| sum.to_string()))
        }
        AnswerLine::Fact(Fact::Counts) => {
            StoredLine::DigitCounts(answer.digit_counts().map(Cow::Borrowed))
        }
        AnswerLine::Fact(Fact::Match(index)) => {
            StoredLine::Match(answer.matches().get(index).copied().flatten())
        }
        AnswerLine::Fact(Fact::Size) => StoredLine::Size(size.clone()),
        AnswerLine::Fact(Fact::TrailingZeros) => {
            StoredLine::TrailingZeros(answer.trailing_zeros().map(BigUint::to_string))
        }
    };
    answer.lines.iter().map(line).chain(length.map(StoredLine::Length)).collect()
}

/// Parses a count that is stored as decimal digits.
fn integer(text: &str) -> Result<BigUint> {
    if text.is_empty() || !text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(damaged("a count is not a decimal integer"));
    }
    Ok(big::from_digits(&text.bytes().map(|byte| byte - b'0').collect::<Vec<_>>(), 10))
}

/// Adds a line to an answer that has had `window_count` windows, streamed ones included.
fn add(answer: &mut Answer, window_count: &mut usize, line: &StoredLine) -> Result<()> {
    let Answer { solution: Solution { windows, findings, length, sign: _ }, lines, summary } =
        answer;
    match line {
        StoredLine::Window(digits) => {
            windows.extend(digits.as_deref().cloned());
            lines.push(AnswerLine::Window(*window_count));
            *window_count += 1;
        }
        StoredLine::DigitSum(sum) => {
            let sum = sum.as_deref().map(str::parse).transpose();
            findings.digit_sum =
                sum.map_err(|_| damaged("the digit sum is not a 128-bit count"))?;
            lines.push(AnswerLine::Fact(Fact::DigitSum));
        }
        StoredLine::DigitCounts(counts) => {
            findings.counts = counts.as_deref().map(<[u64]>::to_vec);
            lines.push(AnswerLine::Fact(Fact::Counts));
        }
        StoredLine::Match(Some(0)) => {
            return Err(damaged("a match is at 0, and places start at 1"));
        }
        StoredLine::Match(place) => {
            lines.push(AnswerLine::Fact(Fact::Match(findings.matches.len())));
            findings.matches.push(*place);
        }
        StoredLine::TrailingZeros(zeros) => {
            findings.trailing_zeros = zeros.as_deref().map(integer).transpose()?;
            lines.push(AnswerLine::Fact(Fact::TrailingZeros));
        }
        StoredLine::Length(text) => *length = Some(integer(text)?),
        StoredLine::SummaryFirst(digits) => {
            windows.extend(digits.as_deref().cloned());
            summary.push(SummaryPart::First);
        }
        StoredLine::SummaryLast(digits) => {
            windows.extend(digits.as_deref().cloned());
            summary.push(SummaryPart::Last);
        }
        StoredLine::SummaryLength(text) => {
            *length = text.as_deref().map(integer).transpose()?;
            summary.push(SummaryPart::Length);
        }
        StoredLine::Size(text) => {
            findings.size = text.as_deref().map(str::parse).transpose()?;
            lines.push(AnswerLine::Fact(Fact::Size));
        }
        StoredLine::SummarySize(text) => {
            findings.size = text.as_deref().map(str::parse).transpose()?;
            summary.push(SummaryPart::Size);
        }
    }
    Ok(())
}

impl StoredAnswer<'_> {
    /// Rebuilds the answer, and checks that it is consistent and would be stored as these same lines.
    fn open(&self) -> Result<Answer> {
        check_format(self.format)?;
        let solution = Solution::new(self.sign);
        let mut answer = Answer { solution, lines: Vec::new(), summary: Vec::new() };
        let mut window_count = 0;
        for line in &self.lines {
            add(&mut answer, &mut window_count, line)?;
        }
        if answer.length() == Some(&BigUint::ZERO) {
            return Err(damaged("the length is 0, and every number has a digit"));
        }
        if answer.size().is_some_and(|size| size.sign() != self.sign) {
            return Err(damaged("its size and its sign disagree"));
        }
        if lines(&answer) != self.lines {
            return Err(damaged("its lines disagree, or are not as an answer has them"));
        }
        Ok(answer)
    }
}

impl Serialize for Answer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        StoredAnswer { format: FORMAT, sign: self.sign(), lines: lines(self) }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Answer {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        StoredAnswer::deserialize(deserializer)?.open().map_err(de::Error::custom)
    }
}
