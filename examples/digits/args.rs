//! The flags, and the query that they describe.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser};
use digitscope::{DigitQuery, Method};

use crate::failure::Failure;
use crate::quantity::{bytes, integer};
use crate::question::{HELD_DIGITS, Place, Question, Window};
use crate::shard::Shard;

const EXAMPLES: &str = "\
With no question, it prints the sign, the first and last 20 digits, and the length or size.
Numeric flags take expressions: 1e9, 10^9, 1_000 or 1,000.

Examples:
  digits '9^9^9'
  digits '3^(10^9)' --at 240000000 --count 20
  digits 'fib(10^9)' --first 10 --middle 10 --length --json
  digits '2^136279841 - 1' --all --output prime.txt
  digits '2^(100!) > (2^100)!'
  digits 'sqrt(2)' --after-point 1e6 --count 20
  digits --each numbers.txt --last 10 --length
  digits '(10^6)!' --digit-sum --trailing-zeros --find 123456";

/// `None` leaves the choice to the planner.
type MethodChoice = Option<Method>;

/// Exact digits from any position of an integer too large to write down
#[derive(Parser)]
#[command(name = "digits", version, after_help = EXAMPLES, arg_required_else_help = true)]
#[command(override_usage = "digits <EXPR | --program FILE | --each FILE> [OPTIONS]")]
pub(crate) struct Args {
    /// The number, such as '3^(10^9)', 'fib(10^21)' or 'sqrt(2)/7'; or a comparison
    #[arg(value_name = "EXPR", required_unless_present_any = ["program", "each"])]
    #[arg(conflicts_with = "program")]
    pub(crate) expression: Option<String>,
    /// Read the number from a program with one step a line; - is standard input
    #[arg(long, value_name = "FILE")]
    pub(crate) program: Option<PathBuf>,
    /// Ask the same of each line of FILE, and print one line for each; - is standard input
    #[arg(long, value_name = "FILE")]
    #[arg(conflicts_with_all = ["expression", "program", "checkpoint", "shard", "merge"])]
    pub(crate) each: Option<PathBuf>,
    /// The base, from 2 to 2^64 - 1
    #[arg(long, value_name = "B", value_parser = integer, default_value = "10")]
    pub(crate) base: u64,

    /// Digits from position M rightwards, where 1 is the last digit
    #[arg(long, value_name = "M", value_parser = integer, help_heading = "Questions")]
    at: Vec<u64>,
    /// Digits from position M rightwards, where 1 is the leading digit
    #[arg(long, value_name = "M", value_parser = integer, help_heading = "Questions")]
    from_left: Vec<u64>,
    /// Digits from the M-th place after the point, cut and never rounded
    #[arg(long, value_name = "M", value_parser = integer, help_heading = "Questions")]
    after_point: Vec<u64>,
    /// How many digits --at, --from-left and --after-point give; one count for all, or one each [default: 1]
    #[arg(long, value_name = "K", value_parser = integer, help_heading = "Questions")]
    count: Vec<u64>,
    /// The first K significant digits
    #[arg(long, value_name = "K", value_parser = integer, help_heading = "Questions")]
    first: Vec<u64>,
    /// The last K digits
    #[arg(long, value_name = "K", value_parser = integer, help_heading = "Questions")]
    last: Vec<u64>,
    /// The middle K digits
    #[arg(long, value_name = "K", value_parser = integer, help_heading = "Questions")]
    middle: Vec<u64>,
    /// The K digits before the trailing zeros
    #[arg(long, value_name = "K", value_parser = integer, help_heading = "Questions")]
    last_nonzero: Vec<u64>,
    /// Every digit
    #[arg(long, help_heading = "Questions")]
    all: bool,
    /// The sum of the digits
    #[arg(long, help_heading = "Questions")]
    digit_sum: bool,
    /// How often each digit occurs, from 0 up
    #[arg(long, help_heading = "Questions")]
    counts: bool,
    /// Where the digits TEXT first occur, with 1 for the leading digit; `none` if they do not
    #[arg(long, value_name = "TEXT", help_heading = "Questions")]
    pub(crate) find: Vec<String>,
    /// How many zeros the number ends in
    #[arg(long, help_heading = "Questions")]
    trailing_zeros: bool,
    /// How big the number is: ten decimal digits, as in 4.281247731e369693099
    #[arg(long, help_heading = "Questions")]
    size: bool,
    /// The number of digits
    #[arg(long, help_heading = "Questions")]
    length: bool,

    /// Print one JSON object
    #[arg(long)]
    pub(crate) json: bool,
    /// Write to FILE, which appears only when it is complete
    #[arg(long, value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,
    /// Print the method and the estimated memory and time, and do not run
    #[arg(long, conflicts_with_all = ["checkpoint", "shard", "merge"])]
    pub(crate) plan: bool,
    /// Use at most N threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = integer)]
    threads: Option<u64>,
    /// Keep the heap under SIZE, such as 64MiB or 1.5GB [default: 4GiB]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    pub(crate) memory: Option<u64>,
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

    /// The questions other than `--length`, in the order given.
    #[arg(skip)]
    questions: Vec<Question>,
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
        args.questions = args
            .ordered_questions(&matches)
            .map_err(|message| command.error(ErrorKind::ArgumentConflict, message))?;
        Ok(args)
    }

    fn ordered_questions(&self, matches: &ArgMatches) -> Result<Vec<Question>, String> {
        let window = |place, count| Question::Window(Window { place, count });
        let each = |values: &[u64], question: &dyn Fn(u64) -> Question| {
            values.iter().copied().map(question).collect()
        };
        let once = |is_asked: bool, question| Vec::from_iter(is_asked.then_some(question));
        let flags: [(&str, Vec<Question>); _] = [
            ("at", each(&self.at, &|position| window(Place::At(position), 1))),
            ("from_left", each(&self.from_left, &|position| window(Place::FromLeft(position), 1))),
            (
                "after_point",
                each(&self.after_point, &|position| window(Place::AfterPoint(position), 1)),
            ),
            ("first", each(&self.first, &|count| window(Place::First, count))),
            ("last", each(&self.last, &|count| window(Place::Last, count))),
            ("middle", each(&self.middle, &|count| window(Place::Middle, count))),
            ("last_nonzero", each(&self.last_nonzero, &|count| window(Place::LastNonzero, count))),
            ("all", once(self.all, window(Place::All, u64::MAX))),
            ("digit_sum", once(self.digit_sum, Question::DigitSum)),
            ("counts", once(self.counts, Question::Counts)),
            ("find", self.find.iter().cloned().map(Question::Find).collect()),
            ("trailing_zeros", once(self.trailing_zeros, Question::TrailingZeros)),
            ("size", once(self.size, Question::Size)),
        ];
        let placed = flags
            .into_iter()
            .flat_map(|(id, own)| matches.indices_of(id).into_iter().flatten().zip(own));
        let mut questions: Vec<Question> =
            placed.collect::<BTreeMap<_, _>>().into_values().collect();
        match (self.count.len(), self.at.len() + self.from_left.len() + self.after_point.len()) {
            (1.., 0) => return Err("--count needs --at, --from-left or --after-point; --first, --last and --middle take their own count".into()),
            (counts @ 2.., positions) if counts != positions => {
                return Err(format!("--count is given {counts} times; give it once, or once for each --at, --from-left and --after-point ({positions} here)"));
            }
            _ => {}
        }
        let positioned = questions.iter_mut().filter_map(|question| match question {
            Question::Window(window) if window.place.position().is_some() => Some(window),
            _ => None,
        });
        positioned.zip(self.count.iter().cycle()).for_each(|(window, &count)| window.count = count);
        Ok(questions)
    }

    /// The windows among the questions.
    pub(crate) fn windows(&self) -> impl Iterator<Item = Window> {
        self.questions.iter().filter_map(|question| match question {
            Question::Window(window) => Some(*window),
            _ => None,
        })
    }

    /// Whether the answer may take a stream of all the digits, or windows too long to be held.
    pub(crate) fn is_stream(&self) -> bool {
        let digits: u128 = self.windows().map(|window| u128::from(window.count)).sum();
        digits > HELD_DIGITS.into() || self.digit_sum || self.counts || !self.find.is_empty()
    }

    /// Whether finished terms are read from files, or written to one.
    pub(crate) fn is_job(&self) -> bool {
        self.checkpoint.is_some() || self.shard.is_some() || !self.merge.is_empty()
    }

    /// Adds the questions and the options to a query.
    pub(crate) fn apply_to(&self, mut query: DigitQuery) -> DigitQuery {
        query = self
            .questions
            .iter()
            .fold(query.base(self.base), |query, question| question.add_to(query));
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
        query
    }
}

fn method_parser() -> impl TypedValueParser<Value = MethodChoice> {
    let names = Method::ALL.iter().map(|method| method.name());
    // Of these, only `auto` is not a method.
    PossibleValuesParser::new(std::iter::once("auto").chain(names)).map(|name| name.parse().ok())
}
