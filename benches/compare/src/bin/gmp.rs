//! The GMP peer, through `rug` and the GMP sources that it bundles.

use std::process::ExitCode;

use digitscope_compare::{Peer, peer_main};
use rug::{Complete, Integer};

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

    fn fibonacci(index: usize) -> Integer {
        Integer::fibonacci(index.try_into().expect("rug takes 32-bit indices")).complete()
    }
}

fn main() -> ExitCode {
    peer_main::<Gmp>()
}
