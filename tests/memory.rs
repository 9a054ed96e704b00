//! The memory limit is a promise, and the plan's estimate is close: both by a counting allocator.

#[path = "common/counting.rs"]
mod counting;

use digitscope::main_theorem::{MainTheorem, Parameters};
use digitscope::slp::Slp;
use digitscope::{DigitQuery, Error, Method};

fn query(expression: &str) -> DigitQuery {
    DigitQuery::parse(expression).unwrap().threads(1)
}

fn long_program(steps: u32) -> Slp {
    (0..steps / 2)
        .fold(Slp::parse("7^20000").unwrap(), |x, i| if i % 2 == 0 { x * 3 } else { x + 1 })
}

/// The heap stays under the estimate, and the estimate is at most a quarter high.
fn assert_estimate<T>(name: &str, estimate: u64, run: impl FnOnce() -> Result<T, Error>) {
    let (outcome, peak) = counting::peak_of(|| run().map(drop));
    assert_eq!(outcome, Ok(()), "{name}");
    assert!(
        peak <= estimate && estimate * 4 <= peak * 5,
        "{name}: {peak} bytes, estimated {estimate}"
    );
}

fn estimates_are_close() {
    let huge = u64::MAX - 58;
    let mut queries = vec![
        query("3^(10^8)").at(24_000_000).count(20),
        query("3^(10^8)").at(24_000_000).count(20).threads(2),
        query("fib(10^8)").middle(20),
        query("(10^(10^7) - 1)/9 * 7^(10^7)").middle(20),
        (1..=100).fold(query("3^(3*10^7)"), |query, k| query.at(k * 140_001)).count(20),
        query("3^(10^12)").at(500_000),
        query("3^(10^12)").from_left(500_000),
        query("3^(10^12)").last(300_000),
        query("3^(10^12)").first(300_000),
        query("3^(3*10^6)").first(10_000_000),
        query("3^(3*10^5)").middle(20).method(Method::Paper),
        query("5").at(3_000_000).count(3_000_000),
        DigitQuery::new(long_program(100_000)).first(20).last(20),
        DigitQuery::new(long_program(20_000)).middle(20).threads(1).method(Method::Sum),
    ];
    for method in [Method::Exact, Method::LowEnd, Method::HighEnd, Method::Sum] {
        let shapes = [
            query("3^(10^7)").middle(20),
            query("3^(4*10^6)").base(16).middle(20),
            query("3^(5*10^6)").base(huge).middle(20),
            query("fib(10^7) - 2^(5*10^6)").base(7).middle(20),
            query("7^(3*10^6)").middle(300_000),
        ];
        queries.extend(shapes.map(|query| query.method(method)));
    }
    for query in queries {
        let plan = query.plan().unwrap();
        let name =
            format!("{} {:.300}", plan.method(), format!("{query:?}").replace("DigitQuery", ""));
        assert_estimate(&name, plan.memory_bytes(), || query.run());
        assert!(query.memory_limit(plan.memory_bytes()).plan().is_ok(), "{name}");
    }

    let given = Parameters::Given { block_digits: 5 << 14, node_count: 60 };
    for parameters in [Parameters::Tight, given] {
        let theorem = MainTheorem::new(Slp::parse("3^(10^7)").unwrap(), 10, 1 << 21)
            .parameters(parameters)
            .threads(1);
        let estimate = theorem.plan().unwrap().memory_bytes();
        assert_estimate("the Main Theorem", estimate, || theorem.run());
    }
}

/// A refusal names a limit that does, and the heap stays under that and under larger ones.
fn the_least_limit_holds() {
    for query in [
        query("2^100"),
        query("9^9^9"),
        query("3^(10^7)").middle(20).threads(2),
        query("fib(10^7)").first(9).middle(9).last(9).length(),
        query("10^(10^7) - 1").middle(20),
        query("(10^(3*10^6) - 3^(10^6))^2").at(4_500_000),
        query("(10^(3*10^6) - 3^(10^6))^2").length(),
        query("(3^(3*10^6) + 1)^2 - 9^(3*10^6)"),
        query("3^(3*10^5)").base(u64::MAX).middle(3),
        query("3^(10^6)").middle(100_000),
    ] {
        let Err(Error::MemoryLimit { needed, .. }) = query.clone().memory_limit(0).run() else {
            panic!("{query:?}")
        };
        for limit in [needed, needed * 3 / 2, needed * 4] {
            let (outcome, peak) = counting::peak_of(|| query.clone().memory_limit(limit).run());
            assert_eq!(outcome, query.run(), "{query:?}");
            assert!(peak <= limit, "{peak} bytes of {limit}: {query:?}");
        }
    }
}

/// One test, because the count is of the whole process.
#[test]
fn memory() {
    estimates_are_close();
    the_least_limit_holds();
    assert!(
        query("3^(10^9)").middle(20).memory_limit(4 << 20).plan().unwrap().memory_bytes()
            <= 4 << 20
    );
}
