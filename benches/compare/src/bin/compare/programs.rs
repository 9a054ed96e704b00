//! Builds the programs under test and gives their command lines.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use digitscope_compare::Window;

use crate::Result;
use crate::cases::Case;
use crate::library::Library;

const PACKAGE: &str = env!("CARGO_MANIFEST_DIR");

/// One way to answer a case.
#[derive(Clone, Copy)]
pub enum Program {
    Digitscope { threads: u32 },
    Peer(Library),
}

impl Program {
    pub fn name(self) -> &'static str {
        match self {
            Self::Digitscope { .. } => "digitscope",
            Self::Peer(library) => library.name(),
        }
    }

    pub fn threads(self) -> u32 {
        match self {
            Self::Digitscope { threads } => threads,
            Self::Peer(_) => 1,
        }
    }
}

/// Where the built programs are.
pub struct Executables {
    digits: PathBuf,
    peer_directory: PathBuf,
}

impl Executables {
    /// Builds the peers, and the `digits` example unless a path to it is given.
    pub fn build(digits: Option<PathBuf>) -> Result<Self> {
        let runner = env::current_exe()?;
        let target = runner.ancestors().nth(2).ok_or("the runner is not in a target directory")?;
        let digits = digits.map_or_else(|| build_digits(&target.join("digitscope")), Ok)?;
        finish(cargo_build(Path::new(PACKAGE), target).arg("--bins"))?;
        Ok(Self { digits, peer_directory: target.join("release") })
    }

    pub fn command(&self, program: Program, case: &Case) -> Command {
        let Window { base, at, count } = case.window;
        let (path, flags) = match program {
            Program::Digitscope { threads } => (
                self.digits.clone(),
                format!("--base {base} --at {at} --count {count} --threads {threads}"),
            ),
            Program::Peer(library) => {
                (self.peer_directory.join(library.name()), format!("{base} {at} {count}"))
            }
        };
        let mut command = Command::new(path);
        command.arg(case.expression).args(flags.split(' '));
        command
    }
}

fn build_digits(target: &Path) -> Result<PathBuf> {
    let mut cargo = cargo_build(&Path::new(PACKAGE).join("../.."), target);
    // This variable outranks every other source of flags, so the build is the default one.
    finish(cargo.args(["--example", "digits"]).env("CARGO_ENCODED_RUSTFLAGS", ""))?;
    Ok(target.join("release/examples/digits"))
}

fn cargo_build(package: &Path, target: &Path) -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.args(["build", "--release", "--manifest-path"]).arg(package.join("Cargo.toml"));
    cargo.arg("--target-dir").arg(target);
    cargo
}

fn finish(cargo: &mut Command) -> Result<()> {
    if cargo.status()?.success() { Ok(()) } else { Err(format!("{cargo:?} failed").into()) }
}
