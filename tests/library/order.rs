//! Sizes as a question, and the order of two numbers.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use digitscope::slp::Slp;
use digitscope::{CancelHandle, Comparison, DigitQuery, Error, Sign};

fn query(text: &str) -> DigitQuery {
    DigitQuery::parse(text).unwrap()
}

fn order(left: &str, right: &str) -> Result<Ordering, Error> {
    Slp::parse(left)?.compare(Slp::parse(right)?)
}

/// Checks every pair of a list whose numbers rise.
fn assert_rising(numbers: &[&str]) {
    let mut faults = Vec::new();
    for (i, left) in numbers.iter().enumerate() {
        for (j, right) in numbers.iter().enumerate() {
            let found = order(left, right).ok();
            if found != Some(i.cmp(&j)) {
                faults.push(format!("{left} and {right}: {found:?}"));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_size_is_the_same_however_it_is_run() {
    let sizes = [
        ("0", "0"),
        ("-(2^100)", "-1.267650600e30"),
        ("10^10^52", "10^1.000000000e52"),
        // It is 2·3^(10^6) + 1, which only the first digits show.
        ("(3^(10^6) + 1)^2 - 9^(10^6)", "3.595420233e477121"),
    ];
    for (number, size) in sizes {
        let query = query(number).base(7).size();
        let answer = query.run().unwrap();
        assert_eq!(answer.to_string(), size);
        assert_eq!(answer.sign(), answer.size().unwrap().sign());
        assert_eq!(query.job().unwrap().run().as_ref(), Ok(&answer));
        let shard = query.job().unwrap().run_shard(1, 1).unwrap();
        assert_eq!(query.resume(shard).unwrap().run().as_ref(), Ok(&answer));

        let mut written = Vec::new();
        assert_eq!(query.write_to(&mut written), Ok(answer));
        assert_eq!(written, format!("{size}\n").as_bytes());
        let limited = query.clone().memory_limit(query.plan().unwrap().memory_bytes());
        assert_eq!(limited.run().unwrap().to_string(), size);
    }
    let answer = query("10^^4").last(2).size().last(1).run().unwrap();
    assert_eq!(answer.to_string(), "00\n10^1.000000000e10000000000\n0");
}

#[test]
fn every_sign_agrees_with_the_integers() {
    type Test = fn(Ordering) -> bool;
    let signs: [(&str, Test); _] = [
        ("< \\lt", Ordering::is_lt),
        ("<= ≤ \\le \\leq", Ordering::is_le),
        ("==", Ordering::is_eq),
        ("!= ≠ \\ne", Ordering::is_ne),
        (">= ≥ \\ge", Ordering::is_ge),
        ("> \\gt", Ordering::is_gt),
    ];
    let sides = [("-3", -3), ("1 << 3", 8), ("64>>3", 8), ("4!", 24), ("(31 mod 7)", 3)];
    for (spellings, test) in signs {
        for sign in spellings.split(' ') {
            for ((left, a), (right, b)) in sides.iter().flat_map(|a| sides.map(|b| (a, b))) {
                let text = format!("{left} {sign} {right}");
                assert!(Comparison::is_in(&text) && !Comparison::is_in(left));
                assert_eq!(Comparison::parse(&text).unwrap().run(), Ok(test(a.cmp(&b))), "{text}");
            }
        }
    }
}

#[test]
fn a_faulty_comparison_names_its_place() {
    for (text, place, cause) in [
        ("5!=120", 2, "ambiguous"),
        ("5!!==15", 2, "ambiguous"),
        ("17 == 10 (mod 7)", 4, "ambiguous"),
        ("1 < 2 < 3", 7, "chained"),
        ("(1 < 2)", 4, "brackets"),
        ("1 =< 2", 3, "=="),
        ("1 << 2", 7, "comparison sign"),
        ("100 < 2/(3 - 3)", 8, "it is 0"),
        ("1 <", 4, "ends"),
    ] {
        let Err(Error::Syntax { column, message, .. }) = Comparison::parse(text) else {
            panic!("{text}");
        };
        assert_eq!((column, message.contains(cause)), (place, true), "{text}: {message}");
    }
}

#[test]
fn a_comparison_keeps_to_its_query() {
    let comparison = Comparison::parse("(3^(10^6) + 1)^2 > 9^(10^6) + 2*3^(10^6)").unwrap();
    assert_eq!(comparison.run(), Ok(true));
    let under = |change: &dyn Fn(DigitQuery) -> _| comparison.clone().configure(change).run();
    let handle = CancelHandle::new();
    handle.cancel();
    assert_eq!(under(&|query| query.cancel_with(&handle)), Err(Error::Cancelled));
    assert!(matches!(under(&|query| query.memory_limit(1000)), Err(Error::MemoryLimit { .. })));
    assert!(matches!(under(&|query| query.size()), Err(Error::InvalidArgument { .. })));
}

#[test]
fn close_numbers_are_told_apart() {
    assert_eq!(order("(2^(10^9))^6", "64^(10^9)"), Ok(Equal));
    assert_eq!(order("fib(10^9 + 1)^2", "fib(10^9)*fib(10^9 + 2)"), Ok(Greater));
    assert_eq!(order("(10^30 + 1)^(10^30)", "(10^30)^(10^30 + 1)"), Ok(Less));
}

#[test]
fn tall_towers_are_in_order() {
    assert_rising(&[
        "-graham",
        "-(3^^^^3)",
        "(9^^9)!",
        "3^^(10^19)",
        "3^^(10^19 + 1)",
        "33^^(10^30 - 1)",
        "32^^(10^30)",
        "33^^(10^30)",
        "2^^(10^30 + 9)",
        "100^^(10^^100)",
        "3^^^4",
        "4^^^4",
        "A(5, 9)",
        "3^^^^3",
        "2*3^^^^3 + 5",
        "(3^^^^3)^2",
        "10^10^(3^^^^3)",
        "5^^(3^^^^3)",
        "3^^^^4",
        "A(100, 100)",
        "A(A(5, 5), A(5, 5))",
        "graham - 3^^^^3",
        "graham",
        "graham + 1",
        "2^graham",
        "3^^graham",
        "3^^(graham + 1)",
        "A(graham, graham)",
    ]);
    let difference = query("3^^^^3 - graham").last(10).run().unwrap();
    assert_eq!((difference.sign(), difference.to_string()), (Sign::Minus, "0000000000".into()));
    assert_eq!(query("graham - 2^^^5").last(10).run().unwrap().to_string(), "9031246651");
}

#[test]
fn unrolled_arrows_are_equal() {
    for (left, right) in [
        ("3^^^3", "3^^(3^^3)"),
        ("A(5, 1) + 3", "2^^65536"),
        ("2^^^5", "2^^(2^^^4)"),
        ("3^^^^3", "3^^^(3^^^3)"),
        ("4^^^^2", "4^^(4^^(4^^4))"),
        ("4^^^^3", "4^^^(4^^^4)"),
        ("2^^^^^3", "2^^^(2^^^4)"),
        ("7^^^101", "7^^(7^^^100)"),
        ("A(6, 1)", "A(5, A(6, 0))"),
        ("graham^^^2", "graham^^graham"),
    ] {
        assert_eq!(order(left, right), Ok(Equal), "{left}");
    }
}

/// These are too close for some of the rules, so a refusal is no fault.
#[test]
fn no_order_is_guessed() {
    for (left, right, truth) in [
        ("3^(3^^(10^30))", "3^^(10^30 + 1)", Equal),
        ("3^graham", "2^graham", Greater),
        ("2^(graham + 1)", "3*2^graham", Less),
        ("2^^(10^30 + 2)", "10^^(10^30)", Less),
        ("2^^(10^30 + 1)", "4^^(10^30)", Less),
        ("3^^^(3^^^^3 + 1)", "3^^^^4", Greater),
        ("4^^(4^^^4)", "4^^^5", Equal),
        ("3^^(3^^^^3)", "3^^^(3^^^3 + 1)", Equal),
        ("(3^^^^3)!", "2^(3^^^^3)", Greater),
        ("graham^(2^70)", "graham^(2^70 + 1)", Less),
    ] {
        for (outcome, truth) in [(order(left, right), truth), (order(right, left), truth.reverse())]
        {
            let is_refused = matches!(outcome, Err(Error::LimitExceeded { .. }));
            assert!(is_refused || outcome == Ok(truth), "{left} and {right}: {outcome:?}");
        }
    }
    // Graham's number is 64 levels deep, from 4.
    let nest = |depth| (0..depth).fold("4".to_owned(), |inner, _| format!("A({inner}, 9)"));
    assert_eq!(order("graham", &nest(25)), Ok(Greater));
    assert_ne!(order("graham", &nest(70)), Ok(Greater));
}

#[test]
fn a_refused_comparison_speaks_of_the_order() {
    let bounds = "compare simpler bounds on them";
    for (left, right, cause, advice) in [
        ("graham!", "3^^^^3", "the known bounds on them overlap", bounds),
        ("2*3^(2^5000)", "9^(2^4999) + 9^(2^4999)", "the limit is 2^4096 bits", bounds),
        ("(3^(10^18) + 1)^2", "9^(10^18) + 3^(10^18)", "the limit is 2^46 bits", bounds),
        ("sqrt(9^^9)", "5", "its length is too long", bounds),
        ("(10^20)! mod (10^30 + 57)", "5", "has a large prime", "use a modulus of small primes"),
        ("ln(2) + ln(3) - ln(6)", "0", "on which side it lies", "write it so"),
    ] {
        let error = Comparison::parse(&format!("{left} > {right}")).unwrap().run().unwrap_err();
        let message = error.to_string();
        assert!(message.starts_with("the order of the two numbers could not be proved: "));
        assert!(message.contains(cause) && message.ends_with(advice), "{message}");
        assert!(!message.contains("ask for"), "{message}");
    }
    let refusal = order("graham!", "3^^^^3").unwrap_err();
    assert!(matches!(refusal, Error::LimitExceeded { .. }));
    assert_eq!(Comparison::parse("graham! > 3^^^^3").unwrap().plan().err(), Some(refusal));
}

#[test]
fn equal_long_powers_cancel() {
    for text in ["2^2^5000 < 2^2^5000 + 1", "A(4,3) < 2^^6", "2^^6 == A(4,3) + 3"] {
        assert_eq!(Comparison::parse(text).unwrap().run(), Ok(true), "{text}");
    }
    let rest = DigitQuery::parse("2^2^5000 + 5 - 2^2^5000").unwrap().last(6).run().unwrap();
    assert_eq!(rest.to_string(), "5");
}
