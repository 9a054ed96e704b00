//! The dashu peer.

use std::process::ExitCode;

use dashu::integer::UBig;
use digitscope_compare::{Peer, peer_main};

struct Dashu;

impl Peer for Dashu {
    type Natural = UBig;

    fn power(base: u32, exponent: usize) -> UBig {
        UBig::from(base).pow(exponent)
    }

    fn square(n: UBig) -> UBig {
        n.sqr()
    }

    fn to_u128(n: &UBig) -> Option<u128> {
        n.try_into().ok()
    }
}

fn main() -> ExitCode {
    peer_main::<Dashu>()
}
