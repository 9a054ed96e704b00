//! Answers and plans as JSON. It streams, since a window can have any length.

use std::fmt::Display;
use std::io::{self, Write};
use std::ops::ControlFlow;

use digitscope::{Answer, Chunk, DigitQuery, Error, Plan, Sign};

use crate::args::Args;
use crate::question::{HELD_DIGITS, Place, Window};

/// The largest integer that a reader with only doubles, such as JavaScript, takes in unchanged.
const MAX_SAFE_INTEGER: u64 = (1 << 53) - 1;

/// A window of all the digits has them as a list too if it is no longer than this.
const LISTED_OF_ALL: u64 = 1 << 20;

/// Writes the object of an answer, window by window.
pub(crate) struct Writer<'a, W> {
    out: W,
    args: &'a Args,
    requests: Vec<Window>,
    /// How many windows have been begun.
    begun: usize,
    /// The digits of the last of those: their count, and their list unless it is too long to hold.
    count: u64,
    list: Option<Vec<u8>>,
}

impl<'a, W: Write> Writer<'a, W> {
    pub(crate) fn new(out: W, args: &'a Args) -> Self {
        Self { out, args, requests: args.windows().collect(), begun: 0, count: 0, list: None }
    }

    /// Runs the query, and writes its windows as they come.
    pub(crate) fn stream(mut self, query: &DigitQuery) -> Result<io::Result<()>, Error> {
        // A summary's windows are not known until it has run, so it is not streamed.
        if self.requests.is_empty() && !self.args.is_stream() {
            return Ok(self.finish(&query.run()?));
        }
        let mut written = Ok(());
        let answer = query.for_each_chunk(|chunk: Chunk| {
            written = self.digits(chunk.sign(), chunk.window(), chunk, chunk.values());
            if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        if written.is_err() { Ok(written) } else { Ok(self.finish(&answer?)) }
    }

    /// Writes the windows that the answer holds, and the rest of it.
    pub(crate) fn finish(mut self, answer: &Answer) -> io::Result<()> {
        let ends = [(Place::First, answer.summary_first()), (Place::Last, answer.summary_last())];
        self.requests.extend(ends.into_iter().filter_map(|(place, digits)| {
            Some(Window { place, count: digits?.values().len() as u64 })
        }));
        for (window, digits) in answer.windows().iter().enumerate() {
            self.digits(answer.sign(), window, digits, digits.values())?;
        }
        self.end_part(answer.sign())?;
        let out = &mut self.out;
        out.write_all(b"]")?;
        if let Some(sum) = answer.digit_sum() {
            write!(out, r#","digit_sum":{}"#, integer(sum))?;
        }
        if let Some(counts) = answer.digit_counts() {
            write!(out, r#","counts":[{}]"#, list(counts.iter().copied().map(integer)))?;
        }
        if !answer.matches().is_empty() {
            let matches = self.args.find.iter().zip(answer.matches()).map(|(text, position)| {
                // The library has checked that the text is digits and white space.
                let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
                format!(
                    r#"{{"text":"{text}","position":{}}}"#,
                    position.map_or("null".into(), integer)
                )
            });
            write!(out, r#","find":[{}]"#, list(matches))?;
        }
        if let Some(zeros) = answer.trailing_zeros() {
            write!(out, r#","trailing_zeros":"{zeros}""#)?;
        }
        if let Some(size) = answer.size() {
            write!(out, r#","size":"{size}""#)?;
        }
        match answer.length() {
            Some(length) => writeln!(out, r#","length":"{length}"}}"#),
            None => writeln!(out, r#","length":null}}"#),
        }
    }

    /// Writes the next digits of a window.
    fn digits(
        &mut self,
        sign: Sign,
        window: usize,
        text: impl Display,
        values: impl ExactSizeIterator<Item = u64>,
    ) -> io::Result<()> {
        if window == self.begun {
            self.end_part(sign)?;
            self.begin_window()?;
        }
        self.count += values.len() as u64;
        let is_all = matches!(self.requests.get(window), Some(Window { place: Place::All, .. }));
        let room = self.args.memory.map_or(u64::MAX, |bytes| bytes / 4 / self.digit_bytes() as u64);
        if self.count > room.min(if is_all { LISTED_OF_ALL } else { HELD_DIGITS }) {
            self.list = None;
        }
        let width = self.digit_bytes();
        if let Some(list) = &mut self.list {
            values.for_each(|digit| list.extend(&digit.to_le_bytes()[..width]));
        }
        write!(self.out, "{text}")
    }

    fn begin_window(&mut self) -> io::Result<()> {
        let Window { place, count } = self.requests[self.begun];
        let comma = if self.begun == 0 { "" } else { "," };
        write!(self.out, r#"{comma}{{"request":{{"kind":"{}""#, place.name())?;
        if let Some(position) = place.position() {
            write!(self.out, r#","position":{}"#, integer(position))?;
        }
        if !matches!(place, Place::All) {
            write!(self.out, r#","count":{}"#, integer(count))?;
        }
        (self.begun, self.count, self.list) = (self.begun + 1, 0, Some(Vec::new()));
        self.out.write_all(br#"},"text":""#)
    }

    /// Ends the last window, or before the first, writes the start of the object.
    fn end_part(&mut self, sign: Sign) -> io::Result<()> {
        if self.begun == 0 {
            let sign = match sign {
                Sign::Minus => -1,
                Sign::NoSign => 0,
                Sign::Plus => 1,
            };
            return write!(
                self.out,
                r#"{{"sign":{sign},"base":{},"windows":["#,
                integer(self.args.base)
            );
        }
        let Some(list) = self.list.take() else {
            return self.out.write_all(br#"","digits":null}"#);
        };
        // The base decides, so that all the digits have one type.
        let quote = quote_for(self.args.base.into());
        self.out.write_all(br#"","digits":["#)?;
        for (index, bytes) in list.chunks(self.digit_bytes()).enumerate() {
            let digit = bytes.iter().rev().fold(0, |digit, &byte| digit << 8 | u64::from(byte));
            write!(self.out, "{}{quote}{digit}{quote}", if index == 0 { "" } else { "," })?;
        }
        self.out.write_all(b"]}")
    }

    fn digit_bytes(&self) -> usize {
        (self.args.base - 1).ilog2() as usize / 8 + 1
    }
}

pub(crate) fn comparison(holds: bool) -> impl Display {
    format!(r#"{{"holds":{holds}}}"#)
}

pub(crate) fn plan(plan: &Plan) -> impl Display {
    let optional = |value: Option<u64>| value.map_or("null".into(), integer);
    format!(
        r#"{{"method":"{}","radix":{},"block_digits":{},"node_count":{},"threads":{},"memory_bytes":{},"seconds":{}}}"#,
        plan.method(),
        optional(plan.radix()),
        optional(plan.block_digits()),
        optional(plan.node_count()),
        plan.threads(),
        integer(plan.memory_bytes()),
        plan.time().as_secs_f64(),
    )
}

/// The start of the object for a line of a list, up to the comma after the expression.
pub(crate) fn list_label(line: u64, expression: &str) -> String {
    format!(r#"{{"line":{line},"expression":{},"#, string(expression))
}

pub(crate) fn string(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' => quoted.extend(['\\', character]),
            '\n' => quoted.push_str("\\n"),
            ..' ' => quoted.push_str(&format!("\\u{:04x}", u32::from(character))),
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}

fn list(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(",")
}

/// A number, or a string where a double would round it.
fn integer(value: impl Into<u128>) -> String {
    let value = value.into();
    let quote = quote_for(value);
    format!("{quote}{value}{quote}")
}

fn quote_for(largest: u128) -> &'static str {
    if largest > MAX_SAFE_INTEGER.into() { "\"" } else { "" }
}
