//! Sizes of numbers of each kind. The expected digits were worked out with mpmath.

use digitscope::slp::Slp;
use digitscope::{DigitQuery, Size};

fn size(text: &str) -> Result<String, digitscope::Error> {
    let answer = DigitQuery::new(Slp::parse(text)?).size().run()?;
    Ok(answer.size().unwrap().to_string())
}

#[test]
fn sizes_have_ten_right_digits() {
    for (text, expected) in [
        ("9^9^9", "4.281247732e369693099"),
        ("(10^100)!", "10^9.956570552e101"),
        ("3↑↑↑3", "(10^)^7625597484983 6.002253568e3638334640023"),
        ("32^^636343352", "(10^)^636343350 2.199779158e48"),
        ("9^8^7^6^5^4^3^2", "10^10^10^10^4.829261036e183230"),
        ("32^6912458695774459450258131419389-1", "10^1.040428706e31"),
        ("6912458695774459450258131419389!", "10^2.101756435e32"),
        ("32^^7-32^^6", "(10^)^5 2.199779158e48"),
        ("3*32^^9-32^^9", "(10^)^7 2.199779158e48"),
        ("10^10^52", "10^1.000000000e52"),
        ("9^^4", "10^4.085348579e369693099"),
        ("((9!)!)!", "10^2.993960568e1859939"),
        ("((636343352!)!)!", "10^10^2.757695480e5325810174"),
        ("(9^^9)!", "(10^)^7 4.085348579e369693099"),
        ("(9^9^9)!", "10^1.582747742e369693108"),
        ("(9^9^9)!!", "10^7.913738712e369693107"),
        ("(10^1000)!", "10^9.995657055e1002"),
        ("(10^39000)!", "10^3.899956571e39004"),
        ("(10^40000)!", "10^3.999956571e40004"),
        ("(10^1000)#", "10^4.342944819e999"),
        ("(10^100)#", "10^4.342944819e99"),
        ("(9^9^9)#", "10^1.859322266e369693099"),
        ("catalan(9^9^9)", "10^2.577567972e369693099"),
        ("catalan(10^30000)", "10^6.020599913e29999"),
        ("binomial(2*9^9^9, 9^9^9)", "10^2.577567972e369693099"),
        ("binomial(3*9^9^9, 9^9^9)", "10^3.550454896e369693099"),
        ("binomial(9^9^9, 10^6)", "2.764119562e369693094065861"),
        ("binomial(9^9^9, 10^30)", "10^3.696930701e38"),
        ("binomial(9^9^9, 5)", "1.198589718e1848465496"),
        ("binomial(9^^5, 9^^4)", "10^10^8.170697158e369693099"),
        ("binomial(2*9^^5, 9^^5)", "10^10^10^4.085348579e369693099"),
        ("binomial(10^30000, 10^20000)", "10^1.000043429e20004"),
        ("fib(9^9^9)", "10^8.947278608e369693098"),
        ("fib(9^^4)", "10^10^4.085348579e369693099"),
        ("lucas(9^9^9)", "10^8.947278608e369693098"),
        ("pell(9^9^9)", "10^1.638757535e369693099"),
        ("perrin(9^9^9)", "10^5.228406296e369693098"),
        ("tribonacci(9^9^9)", "10^1.133029830e369693099"),
        ("U(3, 2, 9^9^9)", "10^1.288783986e369693099"),
        ("-V(-4, 1, 9^9^9)", "10^2.448649141e369693099"),
        ("fib(10^30000)", "10^2.089876402e29999"),
        ("repunit(9^9^9)", "10^4.281247732e369693099"),
        ("mersenne(9^9^9)", "10^1.288783986e369693099"),
        ("fermat(9^9^9)", "10^10^1.288783986e369693099"),
        ("Phi(7, 9^^4)", "10^2.451209147e369693100"),
        ("Phi(1009, 9^^4)", "10^4.118031368e369693102"),
        ("9^^4 // 2^9^9^9", "10^2.796564593e369693099"),
        ("fib(9^9^9) // 7", "10^8.947278608e369693098"),
        ("9^^4 * 2^9^9^9", "10^5.374132565e369693099"),
        ("(9^^4)^(9^^3)", "10^1.749038934e739386199"),
        ("2^fib(9^9^9)", "10^10^8.947278608e369693098"),
        ("A(4, 4)", "10^10^6.031226063e19727"),
        ("A(5, 1)", "(10^)^65531 6.031226063e19727"),
    ] {
        // These are rounded to the nearest, so the cut digits may be one less.
        let (found, expected): (Size, Size) =
            (size(text).unwrap().parse().unwrap(), expected.parse().unwrap());
        let form = |size: &Size| (size.sign(), size.tens(), size.exponent());
        assert_eq!(form(&found), form(&expected), "{text}");
        assert!(
            [0, 1].contains(&expected.digits().wrapping_sub(found.digits())),
            "{text}: {found}"
        );
    }
}

#[test]
fn the_digits_of_a_size_are_cut() {
    for (text, expected) in [
        ("9^9^9", "4.281247731e369693099"),
        ("(10^100)!", "10^9.956570551e101"),
        ("3↑↑↑3", "(10^)^7625597484983 6.002253567e3638334640023"),
        ("10^10^52", "10^1.000000000e52"),
        ("99999999999", "9.999999999e10"),
    ] {
        assert_eq!(size(text).as_deref(), Ok(expected), "{text}");
    }
}

#[test]
fn heights_past_counting_give_a_bound() {
    for text in [
        "graham",
        "3↑↑↑4",
        "A(6, 1)",
        "2^^(10^19)",
        "fib(graham)!",
        "catalan(graham)",
        "graham // 9^^9",
    ] {
        assert!(size(text).unwrap().starts_with("more than (10^)^"), "{text}");
    }
    assert!(size("1 - graham").unwrap().starts_with("less than -(10^)^"));
}

#[test]
fn a_long_factorial_is_a_multiple_of_every_short_number() {
    for (text, rest) in [("((9^^9)! + 5) % 1000003", 5), ("(3^(9^9^9)! + 1) % 1000", 2)] {
        assert_eq!(Slp::parse(text).unwrap().evaluate(64), Ok(rest.into()), "{text}");
    }
}

#[test]
fn a_refusal_names_its_cause() {
    for (text, cause) in [
        ("U(1, 2, 9^^4)", "no real root"),
        ("recurrence([5,-6], [1,2], 9^^4)", "no real root"),
        ("U(9^^3, 1, 9^^4)", "coefficients"),
        ("9^^5 / 9^^4", "use //"),
        ("fib(9^^4) % 7", "only the size"),
    ] {
        let message = size(text).unwrap_err().to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
}

#[test]
fn a_part_without_residues_is_named_in_the_refusal() {
    for (part, cause) in [
        ("fib(9^^4)", "only the size"),
        ("(3^10^20 // 7^10^19)", "the whole divisor"),
        ("floor(pi*10^10^20)", "all its digits"),
    ] {
        for text in [format!("2^{part}"), format!("3^2^{part}"), format!("{part}^(9^^4)")] {
            let message = size(&format!("({text}) % 7")).unwrap_err().to_string();
            assert!(message.contains(cause), "{text}: {message}");
        }
    }
    let error = DigitQuery::new(Slp::parse("2^fib(9^^4)").unwrap()).last(5).run().unwrap_err();
    assert!(error.to_string().contains("only the size"), "{error}");
    assert_eq!(size("2^fib(9^^4) // 7"), size("2^fib(9^^4)"));
}

#[test]
fn a_power_can_stand_on_a_number_that_needs_a_sieve() {
    assert_eq!(size("10^((10^8)#)").unwrap(), format!("10^{}", size("(10^8)#").unwrap()));
}
