//! Building and running the tool, in a directory of its own.

use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicU32, Ordering};
use std::{fs, process};

/// A query that goes through the sum in milliseconds, and its answer.
pub(crate) const QUERY: &str = "3^(10^6) --at 240000 --count 20 --method sum";
pub(crate) const ANSWER: &str = "00117725401122824514\n";

/// Cargo builds no example for a single test target, and does not tell a test where one is.
static EXECUTABLE: LazyLock<PathBuf> = LazyLock::new(|| {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(env!("CARGO_MANIFEST_DIR"));
    cargo.args([
        "build",
        "--offline",
        "--example",
        "digits",
        "--message-format",
        "json-render-diagnostics",
    ]);
    cargo.arg("--target-dir").arg(Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap());
    let is_release = std::env::current_exe().unwrap().parent().unwrap().ends_with("release/deps");
    cargo.args(is_release.then_some("--release"));
    cargo.args((!cfg!(feature = "parallel")).then_some("--no-default-features"));
    let output = cargo.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let messages =
        serde_json::Deserializer::from_slice(&output.stdout).into_iter::<serde_json::Value>();
    messages
        .filter_map(|message| message.unwrap()["executable"].as_str().map(PathBuf::from))
        .last()
        .unwrap()
});

/// A fresh working directory. Its methods take a command line whose words have no spaces in them.
pub(crate) struct Sandbox(PathBuf);

impl Sandbox {
    pub(crate) fn new() -> Self {
        static COUNT: AtomicU32 = AtomicU32::new(0);
        let name = format!("cli-{}-{}", process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        let _ = fs::remove_dir_all(&path);
        fs::create_dir_all(&path).unwrap();
        Self(path)
    }

    pub(crate) fn command(&self, line: &str) -> Command {
        self.prepare(Command::new(&*EXECUTABLE), line)
    }

    /// The tool, started by a shell that runs `setup` first.
    #[cfg(unix)]
    pub(crate) fn command_after(&self, setup: &str, line: &str) -> Command {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!(r#"{setup}; exec "$0" "$@""#)]).arg(&*EXECUTABLE);
        self.prepare(shell, line)
    }

    fn prepare(&self, mut command: Command, line: &str) -> Command {
        command.current_dir(&self.0).args(line.split_whitespace());
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    #[track_caller]
    pub(crate) fn answer(&self, line: &str) -> String {
        stdout_of(self.command(line).output().unwrap())
    }

    #[track_caller]
    pub(crate) fn refuses(&self, line: &str, code: i32, phrases: &[&str]) {
        assert_refusal(&self.command(line).output().unwrap(), code, phrases);
    }

    /// Writes the files `1.sum` to `count.sum`.
    pub(crate) fn write_shards(&self, query: &str, count: u64) {
        for index in 1..=count {
            self.write(
                &format!("{index}.sum"),
                self.answer(&format!("{query} --shard {index}/{count}")),
            );
        }
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(&self.0).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }
}

impl Drop for Sandbox {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}

#[track_caller]
pub(crate) fn stdout_of(output: Output) -> String {
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
pub(crate) fn assert_refusal(output: &Output, code: i32, phrases: &[&str]) {
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(code) && output.stdout.is_empty(), "{output:?}");
    for phrase in phrases {
        assert!(message.contains(phrase), "no {phrase:?} in {message:?}");
    }
}

/// A partial sum with the line that starts with `key` changed, and a checksum to match.
pub(crate) fn forge(text: &str, key: &str, change: impl Fn(&str) -> String) -> String {
    let lines = text.lines().filter(|line| !line.starts_with("checksum"));
    let body: String = lines
        .map(|line| if line.starts_with(key) { change(line) } else { line.into() } + "\n")
        .collect();
    let hash = body.bytes().fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    });
    format!("{body}checksum {hash:016x}\n")
}

/// Files that are no partial sum of [`QUERY`], made from one that is, each with its refusal.
pub(crate) fn unusable_files(sandbox: &Sandbox, good: &str) -> Vec<(String, &'static str)> {
    let foreign = |query: &str| sandbox.answer(&format!("{query} --shard 1/2"));
    vec![
        ("my notes\n".into(), "does not start with"),
        ("a long story\n".repeat(10_000), "other kind of file"),
        (good[..good.len() / 2].into(), "truncated"),
        (good.replace("terms ", "terms 1"), "edited"),
        (good.replace("format 2", "format 3"), "newer release"),
        (foreign(&QUERY.replace("3^", "7^")), "another number"),
        (foreign(&format!("{QUERY} --base 7")), "base 7"),
        (foreign(&QUERY.replace("240000", "240001")), "other digits"),
    ]
}
