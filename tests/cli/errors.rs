//! Bad command lines, bad input and failing output.

use crate::tool::{Sandbox, assert_refusal};

#[test]
fn a_comparison_takes_no_question_and_is_never_guessed() {
    let sandbox = Sandbox::new();
    sandbox.refuses("1<2 --last 3", 1, &["comparison"]);
    sandbox.refuses("1<2 --checkpoint saved", 1, &["comparison"]);
    sandbox.refuses("5!=120", 1, &["ambiguous"]);
    sandbox.refuses("3^graham>2^graham", 1, &["order", "could not be proved"]);
}

#[test]
fn a_wrong_command_line_exits_with_2() {
    let sandbox = Sandbox::new();
    for (line, phrase) in [
        ("", "Usage"),
        ("--first 3", "EXPR"),
        ("7 --program p", "cannot be used with"),
        ("7 --frist 3", "--first"),
        ("7 --count 3", "--count needs"),
        ("7 --first 1 --count 3", "--count needs"),
        ("7 --at 1 --at 2 --at 3 --count 1 --count 1", "2 times"),
        ("7 --at -5", "negative"),
        ("7 --at 2^64", "too large"),
        ("7 --at 9^9^9", "too large"),
        ("7 --at 2,5", "2,5"),
        ("7 --memory lots", "64MiB"),
        ("7 --memory -1G", "negative"),
        ("7 --memory 1.0e30GB", "too large"),
        ("7 --method guess", "low-end"),
        ("7 --shard 3", "I/N"),
        ("7 --shard 1/2 --merge a", "cannot be used with"),
        ("7 --plan --checkpoint a", "cannot be used with"),
    ] {
        sandbox.refuses(line, 2, &[phrase]);
    }
}

#[test]
fn a_bad_query_exits_with_1() {
    let sandbox = Sandbox::new();
    sandbox.write("bad.slp", "s3 = s9 + s2\n");
    for (line, phrase) in [
        ("2^^", "column"),
        ("7/2 --last 1", "places after the point"),
        ("pi --length", "places after the point"),
        ("log(2)", "ln(x)"),
        ("7 --base 1", "base"),
        ("7 --at 0", "position"),
        ("7 --at 2 --count 3", "right end"),
        ("7^(10^20) --first 10^15", "limit"),
        ("7 --threads 0", "thread"),
        ("7 --shard 0/2", "0/2"),
        ("7 --shard 3/2 --checkpoint c", "3/2"),
        ("3^(10^9) --middle 1 --memory 1KiB --checkpoint c", "would do"),
        ("--program absent.slp", "absent.slp"),
        ("--program bad.slp", "bad.slp"),
    ] {
        sandbox.refuses(line, 1, &["error: ", phrase]);
    }
    assert_eq!(sandbox.files(), ["bad.slp"]);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    // The answer is longer than a pipe holds, in case another test's child inherits the reader.
    let output = Sandbox::new().command("0 --at 1e6 --count 1e6").stdout(writer).output().unwrap();
    assert_refusal(&output, 1, &[]);
    assert_eq!(output.stderr, b"");
}

#[cfg(unix)]
#[test]
fn an_argument_that_is_not_utf8_is_refused() {
    use std::os::unix::ffi::OsStrExt;
    let sandbox = Sandbox::new();
    for (line, code, phrase) in
        [("", 2, "UTF-8"), ("7 --at", 2, "UTF-8"), ("--program", 1, "2\u{fffd}")]
    {
        let output = sandbox.command(line).arg(std::ffi::OsStr::from_bytes(b"2\xff")).output();
        assert_refusal(&output.unwrap(), code, &[phrase]);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn full_and_endless_devices_are_reported() {
    let sandbox = Sandbox::new();
    for line in ["7", "--help", "7 --shard 1/1"] {
        let output = sandbox.command_after("exec >/dev/full", line).output().unwrap();
        assert_refusal(&output, 1, &["standard output"]);
    }
    assert_refusal(&sandbox.command_after("exec 2>/dev/full", "2^^").output().unwrap(), 1, &[]);
    for flags in ["--program", "7 --merge", "7 --checkpoint"] {
        sandbox.refuses(&format!("{flags} /dev/zero"), 1, &["/dev/zero"]);
    }
}
