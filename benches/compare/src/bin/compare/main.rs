//! Compares digitscope with libraries that build the whole number, one process at a time.
//!
//! ```text
//! cargo run --release --manifest-path benches/compare/Cargo.toml -- smoke
//! ```
//!
//! It needs Linux on x86-64 with AVX2, a C compiler, `make`, `m4`, and the headers of GMP and MPFR
//! for FLINT, which `flint/build` describes. `RUSTFLAGS` applies to the peers only: digitscope is
//! always built with the default flags.

mod case;
mod executables;
mod library;
mod measure;
mod output;
mod process;
mod report;
mod suites;

use std::fs::File;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;

use crate::executables::Executables;
use crate::library::Library;
use crate::measure::{Comparison, Effort};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Compares the time and memory of digitscope and its peers, and confirms that they agree.
#[derive(Parser)]
#[command(after_help = suites::listing())]
struct Options {
    /// Suites or cases to run; `huge` needs 16 GB for FLINT
    #[arg(default_values = ["windows", "every", "factorials"])]
    names: Vec<String>,
    /// Timed runs of each program, at most
    #[arg(long, value_name = "N", default_value = "9")]
    runs: NonZeroUsize,
    /// Stop repeating a program once it has taken this long on a case
    #[arg(long, value_name = "S", default_value = "20")]
    seconds: f64,
    /// Peers to run, separated by commas; each skips the cases that are too large for it
    #[arg(long, value_delimiter = ',', default_value = "flint,gmp")]
    peers: Vec<Library>,
    /// Run digitscope alone
    #[arg(long, conflicts_with = "peers")]
    no_peers: bool,
    /// Use this program instead of building the `digits` example
    #[arg(long, value_name = "PATH")]
    digits: Option<PathBuf>,
    /// Build the programs that the cases need, and stop
    #[arg(long)]
    build_only: bool,
    /// Also save the figures as tab-separated values
    #[arg(long, value_name = "FILE")]
    tsv: Option<PathBuf>,
}

fn main() -> ExitCode {
    if let Err(error) = compare(Options::parse()) {
        eprintln!("error: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

/// Reports each case as it ends and goes on after a failure, which so loses no other figure.
fn compare(options: Options) -> Result<()> {
    let cases = suites::select(&options.names)?;
    let peers = if options.no_peers { Vec::new() } else { options.peers };
    let executables = Executables::build(&cases, &peers, options.digits)?;
    if options.build_only {
        return Ok(());
    }
    let effort = Effort { runs: options.runs.get(), seconds: options.seconds };
    let mut tsv = options.tsv.as_deref().map(create_tsv).transpose()?;
    let mut out = io::stdout();
    let mut failed = Vec::new();

    writeln!(out, "{}", report::MARKDOWN_HEADER)?;
    for case in cases {
        match Comparison::run(case, &case.programs(&peers), &executables, effort) {
            Ok(comparison) => {
                report::write_markdown(&mut out, &comparison)?;
                tsv.iter_mut().try_for_each(|file| report::write_tsv(file, &comparison))?;
            }
            Err(error) => {
                eprintln!("error: {}: {error}", case.name);
                failed.push(case.name);
            }
        }
    }
    writeln!(out, "\n{}", report::MARKDOWN_LEGEND)?;
    if !peers.is_empty() {
        let versions: Vec<_> =
            peers.iter().map(|peer| format!("{} {}", peer.title(), peer.version())).collect();
        writeln!(out, "Peers: {}.", versions.join(", "))?;
    }
    if let Some(flags) = option_env!("RUSTFLAGS") {
        writeln!(out, "The Rust peers were built with {flags}.")?;
    }
    if failed.is_empty() { Ok(()) } else { Err(format!("failed: {}", failed.join(", ")).into()) }
}

fn create_tsv(path: &Path) -> Result<File> {
    let mut file = File::create(path).map_err(|error| format!("{}: {error}", path.display()))?;
    writeln!(file, "{}", report::TSV_HEADER)?;
    Ok(file)
}
