//! `--shard` and `--merge`.

use digitscope::PartialSum;

use crate::tool::{ANSWER, QUERY, Sandbox, forge, unusable_files};

#[test]
fn shards_merge_in_any_order_and_after_copying() {
    let sandbox = Sandbox::new();
    sandbox.write_shards(QUERY, 3);
    assert_eq!(sandbox.answer(&format!("{QUERY} --shard 2/3 --threads 1")), sandbox.read("2.sum"));
    sandbox.write("2.sum", format!("\u{feff}{}", sandbox.read("2.sum").replace('\n', "\r\n")));
    for files in ["1.sum 2.sum 3.sum", "3.sum 1.sum 2.sum", "2.sum 3.sum --merge 1.sum"] {
        assert_eq!(sandbox.answer(&format!("{QUERY} --merge {files}")), ANSWER);
    }
}

#[test]
fn missing_and_unfinished_shards_are_named() {
    let sandbox = Sandbox::new();
    sandbox.write_shards(QUERY, 6);
    sandbox.refuses(&format!("{QUERY} --merge 2.sum 6.sum"), 1, &["missing shards 1,3-5 of 6"]);
    sandbox.write("6.sum", forge(&sandbox.read("6.sum"), "terms", |_| "terms none".into()));
    let line = format!("{QUERY} --merge 1.sum 2.sum 3.sum 4.sum 6.sum");
    sandbox.refuses(&line, 1, &["missing shard 5 of 6", "unfinished shard 6 of 6, in 6.sum"]);
}

#[test]
fn an_unusable_file_is_blamed_wherever_it_stands() {
    let sandbox = Sandbox::new();
    sandbox.write_shards(QUERY, 2);
    sandbox.answer(&format!("{QUERY} --checkpoint whole"));
    let mut files = unusable_files(&sandbox, &sandbox.read("1.sum"));
    files.extend([(String::new(), "empty"), (sandbox.read("whole"), "holds no shard")]);
    for (contents, cause) in files {
        sandbox.write("bad", contents);
        for files in ["bad 2.sum", "2.sum bad"] {
            sandbox.refuses(&format!("{QUERY} --merge {files}"), 1, &["error: bad: ", cause]);
        }
    }
    sandbox.refuses(&format!("{QUERY} --merge 1.sum absent"), 1, &["error: absent: "]);
}

#[test]
fn shards_that_do_not_go_together_are_both_named() {
    let sandbox = Sandbox::new();
    sandbox.write_shards(QUERY, 2);
    for (contents, cause) in [
        (sandbox.read("1.sum"), "overlaps"),
        (sandbox.answer(&format!("{QUERY} --shard 2/3")), "3 shards"),
        (forge(&sandbox.read("2.sum"), "pass", |line| format!("{line}1")), "another plan"),
        (forge(&sandbox.read("2.sum"), "check ", |line| format!("{line}1")), "failed its check"),
    ] {
        sandbox.write("odd", contents);
        sandbox.refuses(&format!("{QUERY} --merge 1.sum odd"), 1, &["odd", "1.sum", cause]);
    }
}

#[test]
fn a_query_with_no_sum_goes_through_shards() {
    let sandbox = Sandbox::new();
    sandbox.write_shards("9^9^9 --first 5 --last 3", 2);
    assert_eq!(sandbox.answer("9^9^9 --first 5 --last 3 --merge 2.sum 1.sum"), "42812\n289\n");
    sandbox.refuses("9^9^9 --first 5 --last 3 --merge 2.sum", 1, &["missing shard 1 of 2"]);
}

#[test]
fn the_merge_does_and_saves_the_further_passes_of_a_long_run() {
    let sandbox = Sandbox::new();
    let query = "3^400000*10^600000-7^200000*10^200000+1 --at 500000 --count 8 --method sum --memory 200KiB";
    sandbox.write_shards(query, 2);
    let line = format!("{query} --checkpoint c --merge 2.sum 1.sum");
    assert_eq!(sandbox.answer(&line), "99999999\n");
    let saved = sandbox.read("c");
    let terms = |name| sandbox.read(name).parse::<PartialSum>().unwrap().finished_terms();
    assert!(terms("c") > terms("1.sum") + terms("2.sum"), "{saved}");
    assert_eq!(sandbox.answer(&line), "99999999\n");
    assert_eq!(sandbox.read("c"), saved);
}

#[test]
fn corrected_shards_merge_after_a_failed_merge() {
    let sandbox = Sandbox::new();
    sandbox.write_shards(QUERY, 2);
    sandbox.write("bad", forge(&sandbox.read("2.sum"), "check ", |line| format!("{line}1")));
    let merge = |files| format!("{QUERY} --checkpoint c --merge {files}");
    sandbox.refuses(&merge("1.sum bad"), 1, &["failed its check", "Saved terms are wrong"]);
    assert_eq!(sandbox.answer(&merge("1.sum 2.sum")), ANSWER);
    assert_eq!(sandbox.answer(&format!("{QUERY} --checkpoint c")), ANSWER);
}
