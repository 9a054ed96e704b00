//! Every public item of release 0.1.0, named as a user's program names it. This file never changes.

use std::collections::HashSet;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::time::Duration;

use digitscope::crt_coef::{coefficient, coefficients};
use digitscope::digits::{corollary, theorem_one};
use digitscope::main_theorem::{ApproximationMod1, MainTheorem, Parameters};
use digitscope::slp::{Builder, Slp, Value};
use digitscope::{
    Answer, BigInt, BigUint, CancelHandle, DigitQuery, Digits, Error, Job, Method, PartialSum,
    Plan, Progress, Sign,
};

fn shared<T: Debug + Send + Sync + Unpin + 'static>() {}
fn cloned<T: Clone>() {}
fn compared<T: Clone + Eq>() {}
fn copied<T: Copy + Eq>() {}
fn hashed<T: Eq + Hash>() {}
fn shown<T: Display>() {}
fn unwound<T: std::panic::UnwindSafe + std::panic::RefUnwindSafe>() {}

fn small(slp: &Slp) -> BigInt {
    slp.evaluate(256_u64).unwrap()
}

#[test]
fn traits() {
    shared::<(Answer, CancelHandle, DigitQuery, Digits, Error, Job, Method, PartialSum)>();
    shared::<(Plan, Progress, Slp, Builder, Value, ApproximationMod1, MainTheorem, Parameters)>();
    cloned::<(CancelHandle, DigitQuery, Plan, Slp, MainTheorem)>();
    compared::<(Answer, Digits, Error, PartialSum, ApproximationMod1)>();
    copied::<(Method, Progress, Value, Parameters)>();
    hashed::<(Digits, Method, Value)>();
    unwound::<(Answer, CancelHandle, Digits, Error, Method, PartialSum, Plan, Progress)>();
    unwound::<(Slp, Builder, Value, ApproximationMod1, Parameters)>();
    shown::<Answer>();
    shown::<Digits>();
    shown::<Method>();
    shown::<PartialSum>();
    shown::<Plan>();
    shown::<Slp>();
    shown::<ApproximationMod1>();
    let error: Box<dyn std::error::Error + Send + Sync> = Box::new(Error::Cancelled);
    assert_eq!(error.to_string(), "cancelled");
    assert!(!CancelHandle::default().is_cancelled());
    assert_eq!(Parameters::default(), Parameters::Tight);
}

#[test]
fn programs() -> Result<(), Error> {
    let x: Slp = "2^5 - 1".parse()?;
    let text: String = x.to_string();
    let copies = [Slp::parse("31")?, Slp::from_text(&text)?, Slp::from_bytes(text.as_bytes())?];
    assert!(copies.iter().all(|copy| small(copy) == 31.into()));
    assert_eq!(Slp::from_text("s3 = s2 + s2")?.step_count(), 3_usize);
    assert_eq!(x.evaluate_mod(&BigUint::from(7_u8))?, BigUint::from(3_u8));
    assert_eq!(small(&x.pow(2)?.exact_div(31_u64)?.pow(BigUint::from(1_u8))?), 31.into());
    assert_eq!(small(&(Slp::fibonacci(10)? + Slp::lucas(BigInt::from(10))?)), 178.into());
    assert_eq!(small(&Slp::linear_recurrence(&[2, 1], &[0_u8, 1], 6_u64)?), 70.into());

    let mixed = (&x + &x) * x.clone() - &x + (-&x) * (-x.clone()) + (&x - 1) * (&x * 2);
    assert_eq!(small(&Slp::from(&mixed)), 4712.into());
    macro_rules! on_either_side {
        ($($two:expr),*) => {$(
            let left = ($two + &x) + ($two - &x) + ($two * &x);
            let owned = ($two + x.clone()) + ($two - x.clone()) + ($two * x.clone());
            assert_eq!(small(&((left + owned + $two - $two) * $two + Slp::from($two))), 266.into());
        )*};
    }
    on_either_side!(2_i8, 2_i16, 2_i32, 2_i64, 2_i128, 2_isize, BigInt::from(2));
    on_either_side!(2_u8, 2_u16, 2_u32, 2_u64, 2_u128, 2_usize, BigUint::from(2_u8));

    for mut builder in [Builder::new(), Builder::default()] {
        let (zero, one): (Value, Value) = (builder.zero(), builder.one());
        let (three, own) = (builder.constant(3)?, builder.embed(&x)?);
        let (sum, difference) = (builder.add(own, one)?, builder.sub(three, zero)?);
        let product = builder.mul(sum, difference)?;
        let quotient = builder.exact_div(product, 8_u64)?;
        let square = builder.pow(quotient, 2)?;
        assert_eq!(small(&builder.finish(square)?), 144.into());
    }
    Ok(())
}

#[test]
fn queries() -> Result<(), Error> {
    let handle = CancelHandle::new();
    let report = |progress: Progress| {
        let (_, done, total): (Method, u64, u64) =
            (progress.method(), progress.done(), progress.total());
        assert!(done <= total);
    };
    let starts: [DigitQuery; 4] = [
        DigitQuery::new(987_654_321),
        DigitQuery::parse("987654321")?,
        "987654321".parse()?,
        DigitQuery::from(Slp::from(987_654_321)),
    ];
    for query in starts {
        let query = query.base(10_u64).at(6_u64).count(3_u64).from_left(2_u64).first(2_u64);
        let query = query.last(2_u64).middle(1_u64).length().method(Method::Exact);
        let query = query.threads(1_usize).memory_limit(1_u64 << 20).cancel_with(&handle);
        let answer: Answer = query.on_progress(report).run()?;
        assert_eq!(answer.to_string(), "654\n8\n98\n21\n5\n9");
        let (sign, length): (Sign, Option<&BigUint>) = (answer.sign(), answer.length());
        assert_eq!((sign, length), (Sign::Plus, Some(&9_u8.into())));
        let (windows, digits): (&[Digits], Vec<u64>) = (answer.windows(), answer.digits());
        assert_eq!((windows[0].base(), windows[0].values().len(), digits.len()), (10_u64, 3, 9));
        assert_eq!(windows[0].values().clone().rev().collect::<Vec<u64>>(), [4, 5, 6]);
    }
    let gamma: ApproximationMod1 = DigitQuery::new(1024).at(3).approximate(2_u64)?;
    assert_eq!(gamma.to_string(), "0.024");
    handle.cancel();
    assert_eq!(DigitQuery::new(1).cancel_with(&handle).run(), Err(Error::Cancelled));

    let methods = [Method::Exact, Method::LowEnd, Method::HighEnd, Method::Sum, Method::Paper];
    assert_eq!(methods.map(|method| method as usize), [0, 1, 2, 3, 4]);
    assert_eq!(HashSet::from(methods).len(), 5);
    Ok(())
}

#[test]
fn plans_and_jobs() -> Result<(), Error> {
    let query = DigitQuery::parse("3^(10^6)")?.at(240_000).count(20).method(Method::Sum);
    let (plan, job): (Plan, Job) = (query.plan()?, query.job()?);
    assert_eq!(job.plan()?, plan);
    let sizes: [Option<u64>; 3] = [plan.radix(), plan.block_digits(), plan.node_count()];
    let (threads, bytes, time): (usize, u64, Duration) =
        (plan.threads(), plan.memory_bytes(), plan.time());
    assert!(sizes.iter().all(Option::is_some) && threads > 0 && bytes > 0 && !time.is_zero());
    assert_eq!(plan.method(), Method::Sum);

    let mut sum: PartialSum = job.run_shard(1_u64, 2_u64)?;
    assert_eq!(job.partial_sum().to_string().parse::<PartialSum>()?, sum);
    let (count, held, missing): (Option<u64>, Vec<u64>, Vec<u64>) =
        (sum.shard_count(), sum.shards(), sum.missing_shards());
    assert_eq!((count, held, missing), (Some(2), vec![1], vec![2]));
    sum.merge(&PartialSum::from_bytes(query.job()?.run_shard(2, 2)?.to_string().as_bytes())?)?;
    assert_eq!(Some(sum.finished_terms()), plan.node_count());
    assert_eq!(query.resume(sum)?.run()?.to_string(), "00117725401122824514");
    Ok(())
}

#[test]
fn theorems() -> Result<(), Error> {
    assert_eq!(coefficient(4_u64, 2_u64, 2_u64)?, BigInt::from(19));
    assert_eq!(coefficients(3_u64, 2_u64, &[1_u64])?, vec![BigInt::from(-5)]);

    let given = Parameters::Given { block_digits: 100_u64, node_count: 30_u64 };
    for parameters in [Parameters::Tight, Parameters::Paper, given] {
        let theorem = MainTheorem::new(Slp::parse("3^5000")?, 7_u64, 2000_u64).base(10_u64);
        let theorem = theorem.shift(7_u64).level(8_u64).parameters(parameters).threads(1_usize);
        let theorem = theorem.memory_limit(1_u64 << 30).cancel_with(&CancelHandle::new());
        let (plan, gamma): (Plan, ApproximationMod1) = (theorem.plan()?, theorem.run()?);
        let (level, digits): (u64, &Digits) = (gamma.level(), gamma.digits());
        let (above, below): (&BigUint, BigUint) = (gamma.numerator(), gamma.denominator());
        assert_eq!((plan.radix(), level, &*digits.to_string()), (Some(7), 8, "146259402"));
        assert_eq!((above, below), (&146_259_402_u32.into(), 1_000_000_000_u32.into()));
    }
    let requests: [MainTheorem; 2] =
        [theorem_one(1024, 10_u64, 3_u64, Some(4_u64))?, corollary(2, 10, 10_u64, 3_u64)?];
    for theorem in requests {
        assert_eq!(theorem.level(4).run()?.to_string(), "0.02400");
    }
    Ok(())
}

#[test]
fn errors() {
    let name_of = |error: Error| match error {
        Error::Syntax { message, line, column, excerpt, .. } => {
            let _: (String, usize, usize, String) = (message, line, column, excerpt);
            "syntax"
        }
        Error::InvalidArgument { name, message, .. } => {
            let _: (&'static str, String) = (name, message);
            "argument"
        }
        Error::InexactDivision { divisor, remainder, .. } => {
            assert_eq!((divisor, remainder), (7_u64, 3_u64));
            "division"
        }
        Error::LimitExceeded { what, asked, limit, .. } => {
            let _: (&'static str, String, String) = (what, asked, limit);
            "limit"
        }
        Error::MemoryLimit { limit, needed, .. } => {
            let _: (u64, u64) = (limit, needed);
            "memory"
        }
        Error::CheckFailed { message, .. } => {
            let _: &'static str = message;
            "check"
        }
        Error::PartialSum { message, .. } => {
            let _: String = message;
            "sum"
        }
        Error::Cancelled => "cancelled",
        _ => "later",
    };
    let power = Slp::parse("3^100000").unwrap();
    let errors = [
        Slp::parse("2^^").unwrap_err(),
        DigitQuery::new(1).base(1).run().unwrap_err(),
        Slp::from(10).exact_div(7).unwrap_err(),
        power.evaluate(64).unwrap_err(),
        DigitQuery::new(&power).middle(9).memory_limit(1).run().unwrap_err(),
        theorem_one(&power, 10, 20_000, Some(10_000)).unwrap().run().unwrap_err(),
        "".parse::<PartialSum>().unwrap_err(),
        Error::Cancelled,
    ];
    assert_eq!(
        errors.map(name_of),
        ["syntax", "argument", "division", "limit", "memory", "check", "sum", "cancelled"]
    );
}
