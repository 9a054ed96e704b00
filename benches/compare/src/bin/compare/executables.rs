//! Builds the programs under test and gives their command lines.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use digitscope_compare::{Number, Window};

use crate::Result;
use crate::case::{Case, Program, Question};
use crate::library::Library;

const PACKAGE: &str = env!("CARGO_MANIFEST_DIR");

/// A file to build and run.
#[derive(Clone, Copy, PartialEq)]
enum Binary {
    /// The `digits` example.
    Tool,
    /// digitscope on a number that is in memory already.
    Held,
    Peer(Library),
}

impl Binary {
    fn of(program: Program, case: &Case) -> Self {
        match (program, case.expression.parse()) {
            (Program::Peer(library), _) => Self::Peer(library),
            (Program::Digitscope(_), Ok(Number::Random { .. })) => Self::Held,
            (Program::Digitscope(_), _) => Self::Tool,
        }
    }
}

/// Where the built programs are.
pub struct Executables {
    target: PathBuf,
    /// A `digits` tool that the user has built.
    tool: Option<PathBuf>,
}

impl Executables {
    /// Builds all that these cases need, so that no compiler runs between measurements.
    pub fn build(cases: &[&Case], peers: &[Library], tool: Option<PathBuf>) -> Result<Self> {
        let runner = env::current_exe()?;
        let target = runner.ancestors().nth(2).ok_or("the runner is not in a target directory")?;
        let mut built = Vec::from_iter(tool.is_some().then_some(Binary::Tool));
        let executables = Self { target: target.to_owned(), tool };
        for case in cases {
            for binary in case.programs(peers).into_iter().map(|program| Binary::of(program, case))
            {
                if !built.contains(&binary) {
                    let mut command = executables.build_command(binary);
                    if !command.status()?.success() {
                        return Err(format!("{command:?} failed").into());
                    }
                    built.push(binary);
                }
            }
        }
        Ok(executables)
    }

    pub fn command(&self, program: Program, case: &Case) -> Result<Command> {
        let Case { expression, question, threads, .. } = case;
        let window = match question {
            Question::Window(Window { base, at, count }) => format!("{base} {at} {count}"),
            Question::All | Question::Flags(_) => String::new(),
        };
        let binary = Binary::of(program, case);
        let mut arguments = match binary {
            Binary::Tool => format!("{expression} {} --threads {threads}", question.flags()),
            Binary::Held => format!("{expression} {threads}"),
            Binary::Peer(Library::Flint) => match expression.parse()? {
                Number::Power { base, exponent } => format!("{threads} {base} {exponent} {window}"),
                Number::Fibonacci { index } => format!("{threads} fib {index} {window}"),
                _ => return Err(format!("the FLINT peer does not build {expression}").into()),
            },
            Binary::Peer(_) => format!("{expression} {window}"),
        };
        if let Program::Digitscope(Some(limit)) = program {
            arguments += &format!(" --memory {limit}");
        }
        let mut command = Command::new(self.path(binary));
        command.args(arguments.split_whitespace());
        Ok(command)
    }

    fn path(&self, binary: Binary) -> PathBuf {
        let release = self.target.join("release");
        match binary {
            Binary::Tool => self.tool.clone().unwrap_or_else(|| release.join("examples/digits")),
            Binary::Held => release.join("held"),
            Binary::Peer(library) => release.join(library.name()),
        }
    }

    fn build_command(&self, binary: Binary) -> Command {
        let package = Path::new(PACKAGE);
        let own = |name| self.cargo_build(package, &["--bin", name, "--features", name]);
        let mut command = match binary {
            Binary::Tool => self.cargo_build(&package.join("../.."), &["--example", "digits"]),
            Binary::Held => own("held"),
            Binary::Peer(Library::Flint) => {
                let mut script = Command::new(package.join("flint/build"));
                script.arg(self.path(binary));
                script
            }
            Binary::Peer(library) => own(library.name()),
        };
        if !matches!(binary, Binary::Peer(_)) {
            // This variable outranks every other source of flags, so the build is the default one.
            command.env("CARGO_ENCODED_RUSTFLAGS", "");
        }
        command
    }

    fn cargo_build(&self, package: &Path, arguments: &[&str]) -> Command {
        let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
        cargo.args(["build", "--release", "--manifest-path"]).arg(package.join("Cargo.toml"));
        cargo.arg("--target-dir").arg(&self.target).args(arguments);
        cargo
    }
}
