//! Each limit on programs and their text: what fits is accepted, and what does not is explained.

use std::fmt::Debug;

use digitscope::slp::{Builder, Slp};
use digitscope::{BigInt, Error};

#[track_caller]
fn assert_refused<T: Debug>(result: Result<T, Error>, what: &str, limit: &str) {
    let error = result.unwrap_err();
    let message = error.to_string();
    assert!(matches!(error, Error::LimitExceeded { .. }), "{message}");
    assert!(message.starts_with(what), "{message}");
    assert!(message.ends_with(&format!("the limit is {limit}")), "{message}");
}

fn value(text: &str) -> BigInt {
    Slp::parse(text).unwrap().evaluate(1 << 20).unwrap()
}

#[test]
fn exponent_size() {
    for text in ["2^2^2^2^2^2", "2^^6", "9^^3", "2^2^131071", "fermat(131071)"] {
        assert!(Slp::parse(text).unwrap().step_count() < 140_000, "{text}");
    }
    let too_large = "9^9^9^9^9 9^^9 9^^4 2^^7 3↑↑10^9 3↑↑1e30 2^2^131072 fib(9^9^9) M(9^9^9) \
                     fermat(131072) fermat(1e30) 2^1e99999999999999999999";
    for text in too_large.split(' ') {
        assert_refused(Slp::parse(text), "an exponent or index", "131072 bits");
    }
    let literal = format!("1e{}", "9".repeat(40_000));
    assert_refused(Slp::parse(&literal), "an exponent or index", "131072 bits");
    assert_refused(Slp::from(2).pow(BigInt::from(1) << 131_072), "an exponent", "131072 bits");
}

#[test]
fn a_refusal_says_what_was_asked_and_where() {
    assert_eq!(
        Slp::parse("1 + 2^64/2^64").unwrap_err().to_string(),
        "a divisor is too large: asked for 65 bits at line 1, column 9, and the limit is 64 bits"
    );
}

#[test]
fn arithmetic_inside_exponents() {
    let sum = |terms| vec!["1^3^80000"; terms].join("+");
    assert_eq!(value(&sum(20)), 20.into());
    assert_refused(Slp::parse(&sum(1000)), "the arithmetic inside exponents", "1048576 words");

    let discarded = vec!["2^fib(1e38)^0"; 5000].join("+");
    assert_eq!(value(&discarded), 10_000.into());
}

#[test]
fn nesting() {
    let nested = |depth| format!("{}7{}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(value(&nested(10_000)), 7.into());
    let repeated = ["1^", "fib(", "-(", "\\frac{"].map(|opening| opening.repeat(1_000_000) + "1");
    for text in [nested(10_001), nested(1_000_000)].iter().chain(&repeated) {
        assert_refused(Slp::parse(text), "the nesting", "10000 levels");
    }
}

#[test]
fn flat_input_is_not_nested() {
    assert_eq!(value(&("-".repeat(1_000_001) + "7")), (-7).into());
    assert_eq!(value(&vec!["3"; 1_000_000].join(" + ")), 3_000_000.into());
}

#[test]
fn input_length() {
    let padded = |length: usize| " ".repeat(length - 1) + "7";
    assert_eq!(value(&padded(1 << 24)), 7.into());
    assert_refused(Slp::parse(&padded((1 << 24) + 1)), "the expression", "16777216 bytes");
    assert_refused(Slp::from_bytes(&vec![0; (1 << 28) + 1]), "the program text", "268435456 bytes");
}

#[test]
fn steps() {
    let text = ["fib(1e39000)"; 5].join("+");
    assert_refused(Slp::parse(&text), "the program", "4194304 steps");

    let term = || Slp::parse("fib(1e39000)").unwrap();
    let sum = term() + term() + term() + term() + term();
    assert_refused(sum.evaluate(64), "the program", "4194304 steps");
    assert_refused(Builder::new().embed(&sum), "the program", "4194304 steps");

    let dense = Slp::linear_recurrence(&[2; 128], &[1; 128], u128::MAX);
    assert_refused(dense, "the program", "4194304 steps");
}

#[test]
fn a_refused_call_leaves_the_builder_usable() {
    let mut builder = Builder::new();
    let mut last = builder.one();
    for _ in 0..(1 << 22) - 3 {
        last = builder.add(last, builder.one()).unwrap();
    }
    assert_refused(builder.pow(last, 100), "the program", "4194304 steps");
    last = builder.mul(last, last).unwrap();
    assert_refused(builder.mul(last, last), "the program", "4194304 steps");
    assert_eq!(builder.finish(last).unwrap().step_count(), 1 << 22);
}

#[test]
fn divisions() {
    let halved = |times| format!("2^300{}", "/2".repeat(times));
    assert_eq!(value(&halved(256)), (1_u64 << 44).into());
    assert_refused(Slp::parse(&halved(257)), "the program", "256 divisions");

    let full = Slp::parse(&halved(256)).unwrap();
    assert_refused(full.exact_div(2), "the program", "256 divisions");
    assert_refused(
        (full + Slp::parse("6/3").unwrap()).evaluate(999),
        "the program",
        "256 divisions",
    );

    let lines: String = (3..260).map(|step| format!("s{step} = s2 / 1\n")).collect();
    assert_refused(Slp::from_text(&lines), "the program", "256 divisions");
}

#[test]
fn work_of_checking_divisions() {
    let text = format!("3^2^100000{}", "/3^40".repeat(256));
    let limit = "1040 products when the divisors have 16231 bits in all";
    assert_refused(Slp::parse(&text), "the part of the program that is divided", limit);
}

#[test]
fn recurrence_order() {
    let sum = Slp::linear_recurrence(&[1; 128], &[1; 128], 128).unwrap();
    assert_eq!(sum.evaluate(64), Ok(128.into()));
    assert_refused(Slp::linear_recurrence(&[1; 129], &[1; 129], 9), "the order", "128");
}

#[test]
fn exact_evaluation() {
    assert_eq!(Slp::parse("2^63").unwrap().evaluate(64), Ok((1_u64 << 63).into()));
    assert_refused(Slp::parse("2^64").unwrap().evaluate(64), "a value", "64 bits");
}
