//! The GMP peer, through `rug` and the GMP sources that it bundles. It prints with `mpz_get_str`.

use std::process::ExitCode;

use digitscope_compare::{Peer, peer_main};
use gmp_mpfr_sys::gmp::{VERSION, VERSION_MINOR, VERSION_PATCHLEVEL};
use rug::integer::Order;
use rug::{Complete, Integer};

// The runner names this version in its report.
const _: () = assert!(matches!((VERSION, VERSION_MINOR, VERSION_PATCHLEVEL), (6, 3, 0)));

struct Gmp;

impl Peer for Gmp {
    type Natural = Integer;

    fn power(base: u32, exponent: usize) -> Integer {
        if let Ok(exponent) = exponent.try_into() {
            return Integer::u_pow_u(base, exponent).complete();
        }
        // `rug` takes 32-bit exponents. This is the step that GMP would take last.
        let square = Self::square(Self::power(base, exponent / 2));
        if exponent.is_multiple_of(2) { square } else { square * base }
    }

    fn square(n: Integer) -> Integer {
        n.square()
    }

    fn to_u128(n: &Integer) -> Option<u128> {
        n.to_u128()
    }

    fn shrink(mut n: Integer) -> Integer {
        n.shrink_to_fit();
        n
    }

    fn factorial(argument: usize) -> Option<Integer> {
        Some(Integer::factorial(argument.try_into().ok()?).complete())
    }

    fn from_words(words: Vec<u32>) -> Option<Integer> {
        Some(Integer::from_digits(&words, Order::Lsf))
    }

    fn fibonacci(index: usize) -> Integer {
        Integer::fibonacci(index.try_into().expect("rug takes 32-bit indices")).complete()
    }
}

fn main() -> ExitCode {
    peer_main::<Gmp>()
}
