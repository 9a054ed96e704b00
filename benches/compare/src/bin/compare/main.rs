//! Compares digitscope with libraries that build the whole number, one process at a time.
//!
//! ```text
//! cargo run --release --manifest-path benches/compare/Cargo.toml -- quick
//! ```
//!
//! It needs a Unix system, and a C compiler, `make` and `m4` to build GMP. `RUSTFLAGS` applies to
//! the peers only: digitscope is always built with the default flags.

mod cases;
mod library;
mod measure;
mod process;
mod programs;
mod report;

use std::fs::File;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;

use crate::library::Library;
use crate::measure::Comparison;
use crate::programs::{Executables, Program};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Compares the time and memory of digitscope and its peers, and confirms that they agree.
#[derive(Parser)]
#[command(after_help = cases::listing())]
struct Options {
    /// Suites or cases to run; `huge` needs 11 GB for GMP
    #[arg(default_value = "standard")]
    names: Vec<String>,
    /// Runs of each program [default: short ones are repeated for a few seconds]
    #[arg(long, value_name = "N")]
    runs: Option<NonZeroUsize>,
    /// Peers to run, separated by commas; each skips the cases that are too large for it
    #[arg(long, value_delimiter = ',', default_value = "gmp,malachite,dashu,num-bigint")]
    peers: Vec<Library>,
    /// Run digitscope alone
    #[arg(long, conflicts_with = "peers")]
    no_peers: bool,
    /// Use this program instead of building the `digits` example
    #[arg(long, value_name = "PATH")]
    digits: Option<PathBuf>,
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

/// Reports each case as it ends, so a late failure loses none of the earlier figures.
fn compare(options: Options) -> Result<()> {
    let cases = cases::select(&options.names)?;
    let peers = if options.no_peers { Vec::new() } else { options.peers };
    let executables = Executables::build(options.digits)?;
    let mut tsv = options.tsv.as_deref().map(create_tsv).transpose()?;
    let mut out = io::stdout();

    writeln!(out, "{}", report::MARKDOWN_HEADER)?;
    for case in cases {
        let ours = case.threads.iter().map(|&threads| Program::Digitscope { threads });
        let theirs = case.peers.iter().copied().filter(|peer| peers.contains(peer));
        let programs = ours.chain(theirs.map(Program::Peer));
        let comparison = Comparison::run(case, programs, &executables, options.runs)?;
        report::write_markdown(&mut out, &comparison)?;
        if let Some(file) = &mut tsv {
            report::write_tsv(file, &comparison)?;
        }
    }
    writeln!(out, "\n{}", report::MARKDOWN_LEGEND)?;
    if !peers.is_empty() {
        let versions: Vec<_> =
            peers.iter().map(|peer| format!("{} {}", peer.name(), peer.version())).collect();
        let flags = option_env!("RUSTFLAGS").unwrap_or("default flags");
        writeln!(out, "Peers: {}; built with {flags}.", versions.join(", "))?;
    }
    Ok(())
}

fn create_tsv(path: &Path) -> Result<File> {
    let mut file = File::create(path).map_err(|error| format!("{}: {error}", path.display()))?;
    writeln!(file, "{}", report::TSV_HEADER)?;
    Ok(file)
}
