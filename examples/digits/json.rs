//! Answers and plans as JSON. It streams, since a window can have 10^8 digits. No text here needs
//! escaping.

use std::fmt::{self, Display, Formatter};

use digitscope::{Answer, Digits, Plan, Sign};

use crate::window::{Place, Window};

/// The largest integer that a reader with only doubles, such as JavaScript, takes in unchanged.
const MAX_SAFE_INTEGER: u64 = (1 << 53) - 1;

/// The windows of a query with no question.
const SUMMARY: [Place; 2] = [Place::First, Place::Last];

pub(crate) fn answer(answer: &Answer, base: u64, requests: &[Window]) -> impl Display {
    Streamed(move |f: &mut Formatter<'_>| {
        let sign = match answer.sign() {
            Sign::Minus => -1,
            Sign::NoSign => 0,
            Sign::Plus => 1,
        };
        write!(f, r#"{{"sign":{sign},"base":{},"windows":["#, integer(base))?;
        for (index, digits) in answer.windows().iter().enumerate() {
            let summary =
                || Window { place: SUMMARY[index % 2], count: digits.values().len() as u64 };
            f.write_str(separator(index))?;
            window(f, requests.get(index).copied().unwrap_or_else(summary), digits)?;
        }
        match answer.length() {
            Some(length) => write!(f, r#"],"length":"{length}"}}"#),
            None => f.write_str(r#"],"length":null}"#),
        }
    })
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

fn window(f: &mut Formatter<'_>, request: Window, digits: &Digits) -> fmt::Result {
    write!(f, r#"{{"request":{{"kind":"{}","#, request.place.name())?;
    if let Some(position) = request.place.position() {
        write!(f, r#""position":{},"#, integer(position))?;
    }
    write!(f, r#""count":{}}},"text":"{digits}","digits":["#, integer(request.count))?;
    // The base decides, so that all the digits have one type.
    let quote = quote_for(digits.base());
    for (index, digit) in digits.values().enumerate() {
        write!(f, "{}{quote}{digit}{quote}", separator(index))?;
    }
    f.write_str("]}")
}

/// A number, or a string where a double would round it.
fn integer(value: u64) -> String {
    let quote = quote_for(value);
    format!("{quote}{value}{quote}")
}

fn quote_for(largest: u64) -> &'static str {
    if largest > MAX_SAFE_INTEGER { "\"" } else { "" }
}

fn separator(index: usize) -> &'static str {
    if index == 0 { "" } else { "," }
}

struct Streamed<F>(F);

impl<F: Fn(&mut Formatter<'_>) -> fmt::Result> Display for Streamed<F> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0(f)
    }
}
