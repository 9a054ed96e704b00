//! The kernels, each beside num-bigint doing the same job: `cargo bench [-- FILTER]`.
//!
//! They are private to the library, so their sources are compiled in here.

use std::hint::black_box;
use std::time::{Duration, Instant};

use num_bigint::BigUint;

#[allow(unused, unreachable_pub, reason = "only the kernels are called")]
#[path = "../src"]
mod library {
    pub(crate) mod big;
    pub(crate) mod control;
    pub(crate) mod error;
    pub(crate) mod fft;
    pub(crate) mod primitive;
}
use library::fft::{Convolution, Cyclic, Dither, Fold, FoldShape, Limb, Modulus, Wrapped};
use library::{big, control, error, fft, primitive};

/// Past this size, the peer takes too long.
const PEER_BITS: u64 = 1 << 22;

/// The least time of many runs.
fn time<T>(mut work: impl FnMut() -> T) -> Duration {
    let (start, mut best) = (Instant::now(), Duration::MAX);
    while start.elapsed() < Duration::from_millis(300) {
        let start = Instant::now();
        black_box(work());
        best = best.min(start.elapsed());
    }
    best
}

fn report<T>(kernel: &str, bits: u64, own: Duration, peer: impl FnMut() -> T) {
    let ratio = match bits <= PEER_BITS {
        true => format!("{:.1}", time(peer).div_duration_f64(own)),
        false => "-".into(),
    };
    let per_word = own.as_nanos() as f64 * 64.0 / bits as f64;
    println!("{kernel:<28}{bits:>12}{own:>12.1?}{per_word:>10.1}{ratio:>12}");
}

fn number(bits: u64) -> BigUint {
    BigUint::new((0..bits / 32).map(|_| fastrand::u32(..)).collect())
}

/// Operations on a residue of `length` limbs of 16 bits.
fn residues(length: usize, is_wanted: impl Fn(&str) -> bool) {
    let modulus = Modulus { radix: 1 << 16, limbs: length, u: 3, v: 5 };
    let limbs = |count| (0..count).map(|_| fastrand::i16(..).into()).collect::<Vec<Limb>>();
    let (bits, cyclic, mut residue) =
        (16 * length as u64, Cyclic::new(modulus.limbs), Wrapped::zero(modulus));
    residue.set(&limbs(modulus.limbs));
    let mut ring = Convolution::new(&cyclic, modulus, Dither::NONE);
    let x = number(bits.min(PEER_BITS));
    if is_wanted("square") {
        let own = time(|| ring.square(&mut residue).unwrap());
        report(&format!("square, {length} limbs"), bits, own, || &x * &x);
    }
    if is_wanted("divide") {
        let own = time(|| ring.divide(&mut residue, 3).unwrap());
        report(&format!("divide, {length} limbs"), bits, own, || &x / 3u8);
    }
    if let Some(shape) = FoldShape::new(400, modulus.cells()).filter(|_| is_wanted("fold")) {
        let (fold, short) =
            (Fold::new(&cyclic, shape, &limbs(shape.reciprocal_digits())), number(16 * 400));
        let own = time(|| fold.fractions(&cyclic, &residue, 0..modulus.cells()).unwrap());
        report(&format!("fold, {length} limbs"), bits, own, || &x % &short);
    }
}

fn integers(bits: u64, is_wanted: impl Fn(&str) -> bool) {
    let (a, b, double) = (number(bits), number(bits) | BigUint::from(1u8), number(2 * bits));
    if is_wanted("product") {
        report("product", bits, time(|| big::mul(&a, &b)), || &a * &b);
    }
    if is_wanted("quotient") {
        report("quotient", bits, time(|| big::div_rem(double.clone(), &b)), || &double / &b);
    }
    if is_wanted("inverse") && bits <= 1 << 14 {
        let a = a % &b;
        report("inverse", bits, time(|| big::inverse(a.clone(), &b)), || a.modinv(&b));
    }
}

fn main() {
    // `cargo test --all-targets` runs this too, without the flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return;
    }
    let filter = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    let is_wanted = |kernel: &str| filter.as_ref().is_none_or(|filter| kernel.contains(filter));
    fastrand::seed(1);
    println!("{:<28}{:>12}{:>12}{:>10}{:>12}", "kernel", "bits", "time", "ns/word", "speed-up");
    [1 << 12, 1 << 15, 1 << 17, 3 << 16, 1 << 18, 3 << 18, 1 << 20, 3 << 20, 1 << 22]
        .into_iter()
        .for_each(|length| residues(length, is_wanted));
    [13, 14, 15, 16, 17, 20, 24]
        .into_iter()
        .for_each(|log_bits| integers(1 << log_bits, is_wanted));
}
