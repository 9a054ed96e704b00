//! The num-bigint peer.

use std::process::ExitCode;

use digitscope_compare::{Peer, peer_main};
use num_bigint::BigUint;

struct NumBigint;

impl Peer for NumBigint {
    type Natural = BigUint;

    fn power(base: u32, exponent: usize) -> BigUint {
        BigUint::from(base).pow(exponent.try_into().expect("num-bigint takes 32-bit exponents"))
    }

    fn square(n: BigUint) -> BigUint {
        &n * &n
    }

    fn to_u128(n: &BigUint) -> Option<u128> {
        n.try_into().ok()
    }
}

fn main() -> ExitCode {
    peer_main::<NumBigint>()
}
