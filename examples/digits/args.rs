//! The flags, and the query that they describe.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser};
use digitscope::{DigitQuery, Method};

use crate::failure::Failure;
use crate::input;
use crate::quantity::{bytes, integer};
use crate::shard::Shard;
use crate::window::{Place, Window};

const EXAMPLES: &str = "\
With no question, it prints the sign, the first and last 20 digits, and the length.
Numbers may be written 1e9, 10^9, 1_000 or 1,000.

Examples:
  digits '9^9^9'
  digits '3^(10^9)' --at 240000000 --count 20
  digits 'fib(10^9)' --first 10 --middle 10 --length --json";

/// `None` leaves the choice to the planner.
type MethodChoice = Option<Method>;

const METHODS: [(&str, MethodChoice); 6] = [
    ("auto", None),
    ("exact", Some(Method::Exact)),
    ("low-end", Some(Method::LowEnd)),
    ("high-end", Some(Method::HighEnd)),
    ("sum", Some(Method::Sum)),
    ("paper", Some(Method::Paper)),
];

/// Exact digits from any position of an integer too large to write down
#[derive(Parser)]
#[command(name = "digits", version, after_help = EXAMPLES, arg_required_else_help = true)]
#[command(override_usage = "digits <EXPR | --program FILE> [OPTIONS]")]
pub(crate) struct Args {
    /// The number, such as '3^(10^9)', 'fib(10^21)' or '(10^1031 - 1)/9'
    #[arg(value_name = "EXPR", required_unless_present = "program", conflicts_with = "program")]
    expression: Option<String>,
    /// Read the number from a program with one step a line; - is standard input
    #[arg(long, value_name = "FILE")]
    program: Option<PathBuf>,
    /// The base, from 2 to 2^64 - 1
    #[arg(long, value_name = "B", value_parser = integer, default_value = "10")]
    pub(crate) base: u64,

    /// Digits from position M rightwards, where 1 is the last digit
    #[arg(long, value_name = "M", value_parser = integer, help_heading = "Questions")]
    at: Vec<u64>,
    /// Digits from position M rightwards, where 1 is the leading digit
    #[arg(long, value_name = "M", value_parser = integer, help_heading = "Questions")]
    from_left: Vec<u64>,
    /// Digits at each --at and --from-left: once for all, or once for each [default: 1]
    #[arg(long, value_name = "K", value_parser = integer, help_heading = "Questions")]
    count: Vec<u64>,
    /// The first K digits
    #[arg(long, value_name = "K", value_parser = integer, help_heading = "Questions")]
    first: Vec<u64>,
    /// The last K digits
    #[arg(long, value_name = "K", value_parser = integer, help_heading = "Questions")]
    last: Vec<u64>,
    /// The middle K digits
    #[arg(long, value_name = "K", value_parser = integer, help_heading = "Questions")]
    middle: Vec<u64>,
    /// The number of digits
    #[arg(long, help_heading = "Questions")]
    length: bool,

    /// Print one JSON object
    #[arg(long)]
    pub(crate) json: bool,
    /// Print the method and the estimated memory and time, and do not run
    #[arg(long, conflicts_with_all = ["checkpoint", "shard", "merge"])]
    pub(crate) plan: bool,
    /// Use at most N threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = integer)]
    threads: Option<u64>,
    /// Keep the heap under SIZE, such as 64MiB or 1.5GB [default: 4GiB]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    memory: Option<u64>,
    /// How to reach the digits; all give the same answer
    #[arg(long, value_parser = method_parser(), default_value = "auto")]
    method: MethodChoice,

    /// Save finished work in FILE, and resume from it
    #[arg(long, value_name = "FILE", help_heading = "Long runs")]
    pub(crate) checkpoint: Option<PathBuf>,
    /// Compute part I of N, counted from 1, and print it as a partial sum
    #[arg(long, value_name = "I/N", conflicts_with = "merge", help_heading = "Long runs")]
    pub(crate) shard: Option<Shard>,
    /// Answer from the partial sums of all the shards, in any order
    #[arg(long, value_name = "FILE", num_args = 1.., help_heading = "Long runs")]
    pub(crate) merge: Vec<PathBuf>,

    /// The windows of all the question flags, in the order given.
    #[arg(skip)]
    pub(crate) windows: Vec<Window>,
}

impl Args {
    pub(crate) fn from_command_line() -> Result<Self, Failure> {
        let words: Vec<OsString> = std::env::args_os().collect();
        // Allowing hyphens always would turn a misspelt flag into a value, with a worse message.
        let has_minus = words
            .iter()
            .any(|word| matches!(word.as_encoded_bytes(), [b'-', next, ..] if *next != b'-'));
        let mut command = Self::command().mut_args(|arg| {
            let takes_one_value = arg.get_action().takes_values() && arg.get_id() != "merge";
            arg.allow_hyphen_values(has_minus && takes_one_value)
        });
        let matches = command.try_get_matches_from_mut(words)?;
        let mut args = Self::from_arg_matches(&matches)?;
        args.windows = args
            .ordered_windows(&matches)
            .map_err(|message| command.error(ErrorKind::ArgumentConflict, message))?;
        Ok(args)
    }

    fn ordered_windows(&self, matches: &ArgMatches) -> Result<Vec<Window>, String> {
        let indices = |id| matches.indices_of(id).into_iter().flatten();
        let positioned =
            |place: fn(u64) -> Place| move |&position| Window { place: place(position), count: 1 };
        let counted = |place| move |&count| Window { place, count };
        let ordered: BTreeMap<usize, Window> = (indices("at")
            .zip(self.at.iter().map(positioned(Place::At))))
        .chain(indices("from_left").zip(self.from_left.iter().map(positioned(Place::FromLeft))))
        .chain(indices("first").zip(self.first.iter().map(counted(Place::First))))
        .chain(indices("last").zip(self.last.iter().map(counted(Place::Last))))
        .chain(indices("middle").zip(self.middle.iter().map(counted(Place::Middle))))
        .collect();
        let mut windows: Vec<Window> = ordered.into_values().collect();
        match (self.count.len(), self.at.len() + self.from_left.len()) {
            (1.., 0) => return Err("--count needs --at or --from-left; --first, --last and --middle take their own count".into()),
            (counts @ 2.., positions) if counts != positions => {
                return Err(format!("--count is given {counts} times; give it once, or once for each --at and --from-left ({positions} here)"));
            }
            _ => {}
        }
        let positioned = windows.iter_mut().filter(|window| window.place.position().is_some());
        positioned.zip(self.count.iter().cycle()).for_each(|(window, &count)| window.count = count);
        Ok(windows)
    }

    pub(crate) fn query(&self) -> Result<DigitQuery, Failure> {
        let mut query = match &self.program {
            Some(path) => DigitQuery::new(input::program(path)?),
            None => DigitQuery::parse(self.expression.as_deref().unwrap_or_default())?,
        };
        query =
            self.windows.iter().fold(query.base(self.base), |query, window| window.add_to(query));
        if self.length {
            query = query.length();
        }
        if let Some(threads) = self.threads {
            query = query.threads(threads.try_into().unwrap_or(usize::MAX));
        }
        if let Some(bytes) = self.memory {
            query = query.memory_limit(bytes);
        }
        if let Some(method) = self.method {
            query = query.method(method);
        }
        Ok(query)
    }
}

fn method_parser() -> impl TypedValueParser<Value = MethodChoice> {
    PossibleValuesParser::new(METHODS.map(|(name, _)| name))
        .map(|chosen| METHODS.iter().find(|(name, _)| *name == chosen).and_then(|entry| entry.1))
}
