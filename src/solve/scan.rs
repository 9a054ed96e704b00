//! What is found by looking at every digit, from the left: counts, their sum, and patterns.

use super::questions::{Fact, Questions};
use super::solution::Findings;
use crate::big::{DigitSlice, MAX_LETTER_BASE};
use crate::control::{Cost, memory};
use crate::error::{Error, Result};
use crate::primitive::cast;

/// One pass over the digits, for all the facts that need one.
pub(super) struct Scan {
    tally: Option<Tally>,
    wants_sum: bool,
    finders: Vec<Finder>,
    /// Whether further digits could change nothing.
    pub(super) is_finished: bool,
}

impl Scan {
    /// Checks that the patterns are digits of `base`, and that the base is small enough for any digit
    /// counts.
    pub(super) fn validate(questions: &Questions, base: u64) -> Result<()> {
        questions.patterns.iter().try_for_each(|text| Finder::parse(text, base).map(drop))?;
        if questions.asks(Fact::Counts) { Tally::validate(base) } else { Ok(()) }
    }

    pub(super) fn new(questions: &Questions, base: u64) -> Result<Self> {
        let (wants_sum, wants_counts) =
            (questions.asks(Fact::DigitSum), questions.asks(Fact::Counts));
        let tally =
            (wants_sum || wants_counts).then(|| Tally::new(base, wants_counts)).transpose()?;
        let mut finders = Vec::with_capacity(questions.patterns.len());
        for text in &questions.patterns {
            finders.push(Finder::new(text, base)?);
        }
        Ok(Self { tally, wants_sum, finders, is_finished: false })
    }

    /// The cost of scanning `digits` digits for these questions.
    pub(super) fn cost(questions: &Questions, base: u64, digits: u64) -> Cost {
        let finders = questions.patterns.iter().map(|text| Finder::cost(text, digits));
        let wants_counts = questions.asks(Fact::Counts);
        finders.fold(Tally::cost(base, wants_counts, digits), |total, cost| total + cost)
    }

    /// Takes in the next digits.
    pub(super) fn feed(&mut self, digits: DigitSlice) {
        if let Some(tally) = &mut self.tally {
            tally.feed(digits);
        }
        for finder in &mut self.finders {
            finder.feed(digits);
        }
        self.is_finished =
            self.tally.is_none() && self.finders.iter().all(|finder| finder.found.is_some());
    }

    /// Restarts the search for the patterns at the leading digit. Matches that were found are kept.
    pub(super) fn rewind(&mut self) {
        self.finders.iter_mut().for_each(|finder| (finder.matched, finder.seen) = (0, 0));
    }

    /// Moves the results into `findings`, and ends the scan.
    pub(super) fn finish(&mut self, findings: &mut Findings) {
        if let Some(Tally { sum, counts }) = self.tally.take() {
            (findings.digit_sum, findings.counts) = (self.wants_sum.then_some(sum), counts);
        }
        findings.matches = Vec::with_capacity(self.finders.len());
        for finder in &self.finders {
            findings.matches.push(finder.found);
        }
        self.is_finished = true;
    }
}

/// The sum of the digits so far, and how often each occurred if that is asked.
struct Tally {
    sum: u128,
    counts: Option<Vec<u64>>,
}

impl Tally {
    /// The largest base whose counts are listed.
    const MAX_BASE: u64 = 1 << 20;

    fn validate(base: u64) -> Result<()> {
        let what = "a base whose digits are counted one by one";
        (base <= Self::MAX_BASE)
            .then_some(())
            .ok_or_else(|| Error::limit(what, base, Self::MAX_BASE, "use a smaller base"))
    }

    fn new(base: u64, wants_counts: bool) -> Result<Self> {
        Ok(Self {
            sum: 0,
            counts: wants_counts.then(|| memory::filled(0, cast::index(base))).transpose()?,
        })
    }

    fn cost(base: u64, wants_counts: bool, digits: u64) -> Cost {
        let counting =
            Cost { nanos: 0.6 * digits as f64, bytes: base as f64 * size_of::<u64>() as f64 };
        if wants_counts { counting } else { Cost::time(0.1 * digits as f64) }
    }

    fn feed(&mut self, digits: DigitSlice) {
        let Some(bytes) = digits.as_bytes() else {
            return digits.values().for_each(|digit| self.add(digit, 1));
        };
        if self.counts.is_none() {
            let sum = |bytes: &[u8]| bytes.iter().map(|&digit| u32::from(digit)).sum::<u32>();
            self.sum += bytes.chunks(1 << 16).map(|bytes| u128::from(sum(bytes))).sum::<u128>();
            return;
        }
        // Four tables, so that a run of one digit does not wait on one counter.
        let (mut tables, (fours, rest)) = ([[0u64; 256]; 4], bytes.as_chunks::<4>());
        for four in fours {
            tables.iter_mut().zip(four).for_each(|(table, &digit)| table[usize::from(digit)] += 1);
        }
        for &digit in rest {
            self.add(digit.into(), 1);
        }
        for digit in 0..digits.base {
            let index = cast::index(digit);
            self.add(
                digit,
                tables[0][index] + tables[1][index] + tables[2][index] + tables[3][index],
            );
        }
    }

    fn add(&mut self, digit: u64, times: u64) {
        self.sum += u128::from(digit) * u128::from(times);
        if let Some(counts) = &mut self.counts {
            counts[cast::index(digit)] += times;
        }
    }
}

/// A search for the first place of a pattern, by the method of Knuth, Morris and Pratt.
struct Finder {
    pattern: Vec<u64>,
    /// For each length matched, the longest shorter match that is left after a mismatch.
    fallbacks: Vec<usize>,
    /// How many digits of the pattern match the latest digits.
    matched: usize,
    /// How many digits have been fed in.
    seen: u64,
    /// Where the pattern starts, counting the leading digit as 1.
    found: Option<u64>,
}

impl Finder {
    /// The digits of a pattern, which is written as digits of `base` are printed.
    fn parse(text: &str, base: u64) -> Result<Vec<u64>> {
        let is_lettered = base <= MAX_LETTER_BASE;
        let form = if is_lettered { "0-9 and a-z" } else { "decimal numbers with spaces between" };
        let digit = |word: &str, radix: u32| {
            let digit = u64::from_str_radix(word, radix)
                .ok()
                .filter(|&digit| digit < base && !word.starts_with('+'));
            digit.ok_or_else(|| {
                Error::invalid(
                    "pattern",
                    format!(
                        "{word:.30?} is not a digit of base {base}; digits are written as {form}"
                    ),
                )
            })
        };
        let mut digits = Vec::new();
        if is_lettered {
            for letter in text.trim().chars() {
                digits.push(digit(letter.encode_utf8(&mut [0; 4]), 36)?);
            }
        } else {
            for word in text.split_whitespace() {
                digits.push(digit(word, 10)?);
            }
        }
        if digits.is_empty() { Err(Error::invalid("pattern", "it is empty")) } else { Ok(digits) }
    }

    fn new(text: &str, base: u64) -> Result<Self> {
        let pattern = Self::parse(text, base)?;
        let mut finder = Self {
            fallbacks: vec![0; pattern.len() + 1],
            pattern,
            matched: 0,
            seen: 0,
            found: None,
        };
        for length in 2..=finder.pattern.len() {
            finder.fallbacks[length] =
                finder.advanced(finder.fallbacks[length - 1], finder.pattern[length - 1]);
        }
        Ok(finder)
    }

    fn cost(text: &str, digits: u64) -> Cost {
        /// The memory for each digit of the pattern: its entry in a list that doubles as it grows, and
        /// its fallback.
        const DIGIT_BYTES: f64 = 32.0;
        Cost { nanos: 0.5 * digits as f64, bytes: (text.len() + 8) as f64 * DIGIT_BYTES }
    }

    fn feed(&mut self, digits: DigitSlice) {
        let (mut place, count) = (0, digits.len());
        while place < count && self.found.is_none() {
            if self.matched == 0 {
                place += self.skippable_digits(digits.part(place..count));
            }
            for digit in digits.part(place..count).values() {
                place += 1;
                self.matched = self.advanced(self.matched, digit);
                if self.matched == self.pattern.len() {
                    self.found = Some(self.seen + place as u64 + 1 - self.matched as u64);
                }
                if self.matched == 0 || self.found.is_some() {
                    break;
                }
            }
        }
        self.seen += count as u64;
    }

    /// How many digits at the start of `digits` can be skipped, because the first four digits of the
    /// pattern do not start at any of them.
    fn skippable_digits(&self, digits: DigitSlice) -> usize {
        let (Some(bytes), &[a, b, c, d, ..]) = (digits.as_bytes(), &self.pattern[..]) else {
            return 0;
        };
        let start: [u8; 4] =
            [cast::saturate(a), cast::saturate(b), cast::saturate(c), cast::saturate(d)];
        bytes.windows(4).position(|four| four == start).unwrap_or(bytes.len().saturating_sub(3))
    }

    /// How many digits of the pattern match after `digit`, if `matched` did before it.
    fn advanced(&self, mut matched: usize, digit: u64) -> usize {
        while matched > 0 && self.pattern[matched] != digit {
            matched = self.fallbacks[matched];
        }
        matched + usize::from(self.pattern[matched] == digit)
    }
}
