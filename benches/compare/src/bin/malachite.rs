//! The malachite peer.

use std::process::ExitCode;

use digitscope_compare::{Peer, peer_main};
use malachite::Natural;
use malachite::base::num::arithmetic::traits::{Fibonacci, Pow, Square};

struct Malachite;

impl Peer for Malachite {
    type Natural = Natural;

    fn power(base: u32, exponent: usize) -> Natural {
        Natural::from(base).pow(exponent as u64)
    }

    fn square(n: Natural) -> Natural {
        n.square()
    }

    fn to_u128(n: &Natural) -> Option<u128> {
        n.try_into().ok()
    }

    fn shrink(n: Natural) -> Natural {
        let mut limbs = n.into_limbs_asc();
        limbs.shrink_to_fit();
        Natural::from_owned_limbs_asc(limbs)
    }

    fn fibonacci(index: usize) -> Natural {
        Natural::fibonacci(index as u64)
    }
}

fn main() -> ExitCode {
    peer_main::<Malachite>()
}
