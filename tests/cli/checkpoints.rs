//! `--checkpoint`: kills, signals, failed saves and files that must be left alone.

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Output};
use std::thread::sleep;
use std::time::Duration;

use digitscope::PartialSum;

use crate::tool::{ANSWER, QUERY, Sandbox, assert_refusal, forge, stdout_of, unusable_files};

/// A query with enough work to be caught in the middle, and its answer.
const LONG_QUERY: &str = "3^(4*10^8) --at 96000000 --count 20 --checkpoint c";
const LONG_ANSWER: &str = "66003956666228215330\n";

/// The long query, stopped after it has saved some terms. It runs only in short bursts, so that a
/// save falls due long before it ends on any machine.
struct Midway {
    child: Option<Child>,
    terms: u64,
}

impl Midway {
    fn new(sandbox: &Sandbox) -> Self {
        let child = sandbox.command(&format!("{LONG_QUERY} --threads 1")).spawn().unwrap();
        let mut run = Self { child: Some(child), terms: 0 };
        while run.terms == 0 {
            assert_eq!(run.child.as_mut().unwrap().try_wait().unwrap(), None);
            run.signal("kill -CONT $0; sleep 0.04; kill -STOP $0");
            sleep(Duration::from_millis(400));
            run.terms = saved_terms(sandbox);
        }
        run
    }

    /// Runs a script in which `$0` is the process.
    fn signal(&self, script: &str) {
        let id = self.child.as_ref().unwrap().id().to_string();
        assert!(Command::new("sh").args(["-c", script, &id]).status().unwrap().success());
    }

    fn end_with(mut self, script: &str) -> Output {
        self.signal(script);
        self.child.take().unwrap().wait_with_output().unwrap()
    }
}

impl Drop for Midway {
    fn drop(&mut self) {
        let _ = self.child.take().map(|mut child| child.kill().and(child.wait()));
    }
}

/// Whenever the checkpoint has any contents, they are complete.
fn saved_terms(sandbox: &Sandbox) -> u64 {
    let bytes = fs::read(sandbox.path("c")).unwrap_or_default();
    if bytes.is_empty() { 0 } else { PartialSum::from_bytes(&bytes).unwrap().finished_terms() }
}

#[test]
fn a_killed_run_resumes_without_redoing_terms() {
    let sandbox = Sandbox::new();
    assert_eq!(Midway::new(&sandbox).end_with("kill -KILL $0").status.signal(), Some(9));
    let (saved, terms) = (sandbox.read("c"), saved_terms(&sandbox));
    sandbox.write(".c.digits-draft", "what a kill during a save leaves");

    let output = sandbox.command(LONG_QUERY).output().unwrap();
    assert_eq!(output.stderr, format!("resuming from c: {terms} terms are finished\n").as_bytes());
    assert_eq!(stdout_of(output), LONG_ANSWER);
    assert!(saved_terms(&sandbox) > terms);
    assert_eq!(sandbox.files(), ["c"]);

    // A run that computed the saved terms again would not notice that their sum is wrong.
    sandbox.write("c", forge(&saved, "check ", |line| format!("{line}1")));
    sandbox.refuses(LONG_QUERY, 1, &["error: c: ", "failed its check"]);
}

#[test]
fn a_signal_saves_and_ends_the_run() {
    for (name, number) in [("TERM", 15), ("INT", 2)] {
        let sandbox = Sandbox::new();
        let run = Midway::new(&sandbox);
        let terms = run.terms;
        let output = run.end_with(&format!("kill -{name} $0; kill -CONT $0"));
        assert_eq!((output.status.signal(), &output.stdout[..]), (Some(number), &b""[..]));
        assert_eq!(output.stderr, b"stopped; the same command resumes from c\n");
        assert!(saved_terms(&sandbox) >= terms);
        assert_eq!(sandbox.files(), ["c"]);
    }
}

#[test]
fn a_second_process_is_refused() {
    let sandbox = Sandbox::new();
    let _first = Midway::new(&sandbox);
    sandbox.refuses(LONG_QUERY, 1, &["error: c: ", "another process"]);
}

#[test]
fn a_failed_save_is_reported_and_keeps_the_last_good_file() {
    let sandbox = Sandbox::new();
    // A limit of one block has room for the first save, but not for the sum of a wide window.
    let line = "3^(10^6) --at 240000 --count 3000 --method sum --checkpoint c";
    let output = sandbox.command_after("ulimit -f 1", line).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(output.stderr.starts_with(b"error: c: cannot save"), "{output:?}");
    assert_eq!(sandbox.files(), ["c"]);
    assert!(sandbox.read("c").parse::<PartialSum>().is_ok());
    assert!(sandbox.answer(line).starts_with(ANSWER.trim_end()));

    let saved = sandbox.read("c");
    assert_refusal(
        &sandbox.command_after("ulimit -f 0", line).output().unwrap(),
        1,
        &["error: c: "],
    );
    assert_eq!((sandbox.read("c"), sandbox.files()), (saved, vec!["c".into()]));
}

#[test]
fn an_unusable_file_is_refused_and_left_alone() {
    let sandbox = Sandbox::new();
    sandbox.answer(&format!("{QUERY} --checkpoint c"));
    for (contents, cause) in unusable_files(&sandbox, &sandbox.read("c")) {
        sandbox.write("c", &contents);
        sandbox.refuses(&format!("{QUERY} --checkpoint c"), 1, &["error: c: ", cause]);
        assert_eq!((sandbox.read("c"), sandbox.files()), (contents, vec!["c".into()]));
    }
    fs::create_dir(sandbox.path("folder")).unwrap();
    sandbox.refuses(&format!("{QUERY} --checkpoint folder"), 1, &["folder", "not a regular file"]);
    sandbox.refuses(&format!("{QUERY} --checkpoint absent/c"), 1, &["absent/c"]);
}

#[test]
fn a_checkpoint_serves_only_the_part_that_wrote_it() {
    let parts = ["", "--shard 1/2", "--shard 2/2", "--shard 1/3"];
    for owner in parts {
        let sandbox = Sandbox::new();
        let line = |part| format!("{QUERY} {part} --checkpoint c");
        let (printed, saved) = (sandbox.answer(&line(owner)), sandbox.read("c"));
        for other in parts.into_iter().filter(|&part| part != owner) {
            sandbox.refuses(&line(other), 1, &["error: c: it is the checkpoint of"]);
        }
        assert_eq!((sandbox.answer(&line(owner)), sandbox.read("c")), (printed, saved));
    }
}

#[test]
fn an_empty_file_behind_a_link_is_used_and_the_link_stays() {
    let sandbox = Sandbox::new();
    sandbox.write("c", "");
    std::os::unix::fs::symlink("c", sandbox.path("link")).unwrap();
    assert_eq!(sandbox.answer(&format!("{QUERY} --checkpoint link")), ANSWER);
    assert!(sandbox.path("link").is_symlink());
    assert!(saved_terms(&sandbox) > 0);
}
