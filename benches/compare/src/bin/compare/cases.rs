//! The cases, and the suites that group them.

use digitscope_compare::Window;

use crate::Result;
use crate::library::Library::{self, Dashu, Gmp, Malachite, NumBigint};

/// One question, and who is asked it.
pub struct Case {
    pub name: &'static str,
    pub expression: &'static str,
    pub window: Window,
    /// The peers that answer in reasonable time and memory.
    pub peers: &'static [Library],
    /// digitscope runs once for each thread count.
    pub threads: &'static [u32],
    pub suites: &'static [&'static str],
}

const EVERY_PEER: &[Library] = &[Gmp, Malachite, Dashu, NumBigint];
const FAST_PEERS: &[Library] = &[Gmp, Malachite];

/// 20 digits on 2 threads, against the fast peers, in the standard suite.
const fn large(name: &'static str, expression: &'static str, base: u32, at: usize) -> Case {
    let window = Window { base, at, count: 20 };
    Case { name, expression, window, peers: FAST_PEERS, threads: &[2], suites: &["standard"] }
}

/// A case of a large one's shape that every peer answers at once.
const fn smoke(name: &'static str, expression: &'static str, base: u32, at: usize) -> Case {
    Case { peers: EVERY_PEER, suites: &["smoke"], ..large(name, expression, base, at) }
}

const CASES: &[Case] = &[
    Case { suites: &["standard", "quick", "smoke"], ..smoke("pow3-1e6", "3^(10^6)", 10, 240_000) },
    Case { suites: &["standard", "quick"], ..smoke("pow3-1e7", "3^(10^7)", 10, 2_400_000) },
    Case { peers: &[Gmp, Malachite, Dashu], ..large("pow3-1e8", "3^(10^8)", 10, 24_000_000) },
    Case { threads: &[2, 1], ..large("pow3-1e9", "3^(10^9)", 10, 240_000_000) },
    large("pow2-1e9", "2^(10^9)", 10, 150_000_000),
    large("fib-1e9", "fib(10^9)", 10, 104_000_000),
    large("base16-1e9", "3^(10^9)", 16, 200_000_000),
    large("base7-1e9", "3^(10^9)", 7, 280_000_000),
    Case { peers: &[Gmp], suites: &["huge"], ..large("pow3-1e10", "3^(10^10)", 10, 2_400_000_000) },
    Case { threads: &[2, 1], ..smoke("pow2-1e6", "2^(10^6)", 10, 150_000) },
    smoke("fib-1e6", "fib(10^6)", 10, 104_000),
    smoke("base16-1e6", "3^(10^6)", 16, 200_000),
    smoke("base7-1e6", "3^(10^6)", 7, 280_000),
];

impl Case {
    fn goes_by(&self, name: &str) -> bool {
        self.name == name || self.suites.contains(&name)
    }
}

/// The cases that have one of these names or are in one of these suites, each once.
pub fn select(names: &[String]) -> Result<Vec<&'static Case>> {
    if let Some(name) = names.iter().find(|name| !CASES.iter().any(|case| case.goes_by(name))) {
        return Err(format!("no case or suite is called `{name}`\n\n{}", listing()).into());
    }
    Ok(CASES.iter().filter(|case| names.iter().any(|name| case.goes_by(name))).collect())
}

/// Every case with its suites, for the help text.
pub fn listing() -> String {
    CASES.iter().fold("Cases and their suites:".to_owned(), |text, case| {
        let Case { name, expression, window: Window { base, at, .. }, .. } = case;
        let suites = case.suites.join(", ");
        format!("{text}\n  {name:<11} {expression:<10} base {base:<2} at {at:<11} {suites}")
    })
}
