//! `--all` and the other questions about every digit, and `--output`.

use std::io::Read;

use serde_json::{Value, json};

use crate::tool::{Sandbox, assert_refusal};

#[test]
fn each_question_has_its_line_in_order() {
    let line = "2^20*10^3 --digit-sum --length --all --find 857 --counts --last-nonzero 3 \
                --find 9 --trailing-zeros --first 2";
    let lines = "31\n1048576000\n4\n4 1 0 0 1 1 1 1 1 0\n576\nnone\n3\n10\n10\n";
    assert_eq!(Sandbox::new().answer(line), lines);
}

#[test]
fn json_has_every_answer() {
    let sandbox = Sandbox::new();
    let parsed = |line: &str| serde_json::from_str::<Value>(&sandbox.answer(line)).unwrap();
    let line =
        "-120 --json --all --digit-sum --counts --base 3 --find 11 --find 2 --trailing-zeros";
    let all = json!({"request": {"kind": "all"}, "text": "11110", "digits": [1, 1, 1, 1, 0]});
    let find = json!([{"text": "11", "position": 1}, {"text": "2", "position": null}]);
    let expected = json!({
        "sign": -1, "base": 3, "windows": [all], "digit_sum": 4, "counts": [1, 4, 0],
        "find": find, "trailing_zeros": "1", "length": null,
    });
    assert_eq!(parsed(line), expected);
    let long = &parsed("3^(3*10^6) --all --json")["windows"][0];
    assert!(long["digits"].is_null());
    assert!(long["text"] == *sandbox.answer("3^(3*10^6) --all").trim_end());
}

#[test]
fn an_output_file_appears_only_when_it_is_complete() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.answer("7^100000 --all --output out"), "");
    let digits = sandbox.read("out");
    assert!(digits == sandbox.answer("7^100000 --all"));
    sandbox.refuses("3^(10^20) --all --output out", 1, &["47712125471966243730 digits"]);
    sandbox.refuses("7 --all --output absent/out", 1, &["absent/out"]);
    #[cfg(unix)]
    {
        let full = sandbox.command_after("ulimit -f 8", "3^100000 --all --output out").output();
        assert_refusal(&full.unwrap(), 1, &["out: cannot write the answer", "too large"]);
    }
    assert!(sandbox.read("out") == digits);
    assert_eq!(sandbox.files(), ["out"]);
}

#[test]
fn a_closed_pipe_ends_the_stream() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.command("5 --at 10^12 --count 10^12").spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(1), &b""[..]));
}

#[test]
fn a_stream_is_split_by_ranges() {
    let sandbox = Sandbox::new();
    for flags in ["--all --shard 1/2", "--digit-sum --checkpoint c", "--first 10^9 --checkpoint c"]
    {
        sandbox.refuses(&format!("3^(10^10) {flags}"), 1, &["--from-left M --count K"]);
    }
    assert!(sandbox.files().is_empty());
}
