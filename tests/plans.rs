//! A plan counts long work and does not do it, and the memory that it names is enough.

#[path = "common/counting.rs"]
#[expect(dead_code, reason = "only the peak is needed here")]
mod counting;

use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

use digitscope::{DigitQuery, Error};

/// The allocator counts all threads, so the tests take turns.
fn turn() -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    TURN.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
}

fn query(expression: &str) -> DigitQuery {
    DigitQuery::parse(expression).unwrap().threads(1)
}

fn without_evaluation(query: DigitQuery) -> DigitQuery {
    query.on_progress(|progress| panic!("the plan runs the program: {progress:?}"))
}

#[test]
fn a_deep_ball_and_a_long_logarithm_are_only_counted() {
    let _turn = turn();
    for expression in ["2^(2^(10^7))", "3^(2^(10^7)) + 1", "perrin(2^20000)"] {
        let plan = without_evaluation(query(expression).first(5)).plan().unwrap();
        assert!(plan.time() > Duration::from_millis(500), "{expression}: {plan}");
    }
}

#[test]
fn a_counted_ball_has_enough_memory() {
    let _turn = turn();
    let first = without_evaluation(query("recurrence([1,1], [0,1], 2^4200)").first(5));
    let memory = first.plan().unwrap().memory_bytes();
    let limited = query("recurrence([1,1], [0,1], 2^4200)").first(5).memory_limit(memory);
    let (outcome, peak) = counting::peak_of(|| limited.run().map(drop));
    assert!(outcome.is_ok() && peak <= memory, "{outcome:?}, {peak} of {memory} bytes");
}

#[test]
fn a_deep_recurrence_needs_no_fingerprint() {
    let _turn = turn();
    // These differ by 4, and are past the longest prime.
    let first = |expression| query(expression).first(30).run().unwrap().to_string();
    assert_eq!(first("5*fib(3^2600)^2"), first("lucas(2*3^2600)"));
}

#[test]
fn a_product_with_zero_is_left_out() {
    let _turn = turn();
    let first = |expression| query(expression).first(9).length().run().unwrap().to_string();
    assert_eq!(first("(2^1200 - 4^600) * 9^^9 + 3^(10^7)"), first("3^(10^7)"));
}

#[test]
fn zeros_that_reach_the_top_count_the_length() {
    let _turn = turn();
    // Written as a power of 10, its length would come from its pattern at once.
    let number = query("2^(2^20000) * 5^(2^20000)");
    let (zeros, digits) = (number.clone().trailing_zeros(), number.last_nonzero(5));
    assert!(digits.plan().unwrap().time() > 10 * zeros.plan().unwrap().time());
}

#[test]
fn long_terms_lose_their_factors_at_once() {
    let _turn = turn();
    // This is 2^262141, and the last five digits of the powers of 2 repeat after 2500.
    let digits = query("multifactorial(2^131071, 2^131070)").last_nonzero(5).run().unwrap();
    assert_eq!(digits.to_string(), query("2^2141").last(5).run().unwrap().to_string());
}

#[test]
fn the_search_for_zeros_is_planned() {
    let _turn = turn();
    // The 1 cancels, and hides the zeros from any short unit.
    let zeros = query("((45^15000 + 1)*(45^15000 - 1) + 1) * 7^90000").base(45).trailing_zeros();
    let Err(Error::MemoryLimit { needed, .. }) = zeros.clone().memory_limit(40_000).run() else {
        panic!("the search fits in 40 kB");
    };
    let plan = zeros.clone().memory_limit(needed).plan().unwrap();
    assert!(plan.node_count().is_some() && plan.memory_bytes() <= needed, "{plan}");
    let limited = zeros.memory_limit(plan.memory_bytes());
    let (answer, peak) = counting::peak_of(|| limited.run().unwrap());
    assert_eq!(answer.to_string(), "30000");
    assert!(peak <= plan.memory_bytes(), "{peak} bytes: {plan}");
}

#[test]
fn time_rises_smoothly_as_the_limit_falls() {
    let _turn = turn();
    for expression in ["3^(10^9)", "fib(10^9)"] {
        let query = query(expression).middle(20);
        let seconds = |kibibytes: u64| {
            query.clone().memory_limit(kibibytes << 10).plan().unwrap().time().as_secs_f64()
        };
        for kibibytes in [1536, 1792, 2048, 2560, 3072, 4096, 8192] {
            let ratio = seconds(kibibytes) / seconds(2 * kibibytes);
            assert!(ratio < 4.0, "{expression} takes {ratio} times as long in {kibibytes}KiB");
        }
    }
}

#[test]
fn a_kept_ball_is_counted_once() {
    let _turn = turn();
    let seconds = |query: DigitQuery| query.plan().unwrap().time().as_secs_f64();
    // Both ends take one run through the primes, and the length comes with the first digits.
    let last = seconds(query("(10^9)#").last(20));
    let first = seconds(query("(10^9)#").first(20).length());
    assert!(last < first && first < 2.0 * last, "{first} s and {last} s");
}

#[test]
fn a_factorial_slows_down_gradually_as_the_limit_is_halved() {
    let _turn = turn();
    for (expression, least) in
        [("(10^8)!", 8 << 20), ("(10^7)!", 3 << 19), ("binomial(4*10^7, 2*10^7)", 3 << 19)]
    {
        let seconds = |limit: u64| {
            query(expression).middle(20).memory_limit(limit).plan().unwrap().time().as_secs_f64()
        };
        for start in [least, least * 3 / 2] {
            let times = [0, 1, 2, 3, 4].map(|doublings| seconds(start << doublings));
            let steps_over = |ratio: f64| times.windows(2).filter(|t| t[0] > ratio * t[1]).count();
            // The one larger step is where the pieces stop fitting.
            let is_smooth = steps_over(4.0) <= 1 && steps_over(14.0) == 0;
            assert!(is_smooth, "{expression} from {start} bytes: {times:?}");
        }
    }
}

#[test]
fn a_plan_counts_an_exponent_that_must_be_built() {
    let _turn = turn();
    let plan = query("7^7^7^7 % tribonacci(15872)").last(1).plan().unwrap();
    assert!(plan.time().as_secs() > 10, "{plan}");
}

#[test]
fn the_last_digits_of_a_term_with_a_long_index_need_no_steps() {
    let _turn = turn();
    for (expression, digits) in [
        ("fib(2^65536)", "23668440328456237627"),
        ("lucas(3^9000) + 7", "13617930684167696883"),
        ("5 - U(3, -2, 10^2000)", "45719371135303151266"),
    ] {
        // The steps for the first of these take over 20 MB.
        let query = query(expression).last(20).memory_limit(1 << 20);
        assert_eq!(query.run().unwrap().to_string().trim(), digits, "{expression}");
    }
}
