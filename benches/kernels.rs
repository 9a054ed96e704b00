//! The kernels on residues, and those on integers beside num-bigint: `cargo bench [-- FILTER]`.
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
use library::fft::{
    Convolution, Cyclic, Dither, Fold, FoldShape, Limb, LimbBlocks, Modulus, Scaled, Wrapped,
};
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
    println!("{kernel:<12}{bits:>12}{own:>12.1?}{per_word:>10.1}{ratio:>12}");
}

fn number(bits: u64) -> BigUint {
    BigUint::new((0..bits / 32).map(|_| fastrand::u32(..)).collect())
}

/// Operations on a residue of `length` limbs of 16 bits.
fn residues(length: u64, is_wanted: impl Fn(&str) -> bool) -> error::Result<()> {
    let modulus = Modulus { radix: 1 << 16, limbs: length, u: 3, v: 5 };
    let limbs = |count| (0..count).map(|_| fastrand::i16(..).into()).collect::<Vec<Limb>>();
    let (cyclic, mut residue) = (Cyclic::new(length)?, Wrapped::zero(modulus)?);
    let (block, mut ring) = (limbs(length), Convolution::new(&cyclic, modulus, Dither::NONE));
    ring.load(&mut residue, &[Scaled::new(1, &block)])?;
    let kernel = |name: &str, work: &mut dyn FnMut()| {
        if is_wanted(name) {
            let own = time(work);
            println!(
                "{name:<12}{length:>12}{own:>12.1?}{:>10.2}",
                own.as_nanos() as f64 / length as f64
            );
        }
    };
    kernel("square", &mut || ring.product(&mut residue, None, 1).unwrap());
    kernel("carry", &mut || ring.carry(&mut residue, 1).unwrap());
    kernel("divide", &mut || ring.divide(&mut residue, 1, 3).unwrap());
    let long = LimbBlocks::new(block.repeat(4), length)?;
    let blocks: Vec<_> = long.iter().map(|block| Scaled::new(1, block)).collect();
    kernel("load 4", &mut || ring.accumulate(&mut residue, 0, &blocks));
    ring.carry(&mut residue, 1)?;
    if let Some(shape) = FoldShape::new(100, modulus.cells() as u64) {
        let fold = Fold::new(&cyclic, shape, &limbs(shape.reciprocal_digits() as u64))?;
        kernel("fold", &mut || drop(fold.fractions(&cyclic, &residue, 0..modulus.cells())));
    }
    Ok(())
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
    println!("{:<12}{:>12}{:>12}{:>10}", "kernel", "limbs", "time", "ns/limb");
    for length in [1 << 12, 1 << 15, 3 << 16, 3 << 17, 3 << 18, 1 << 20, 3 << 20, 3 << 21, 3 << 22]
    {
        residues(length, is_wanted).unwrap();
    }
    println!("\n{:<12}{:>12}{:>12}{:>10}{:>12}", "kernel", "bits", "time", "ns/word", "speed-up");
    [13, 14, 15, 16, 17, 20, 24]
        .into_iter()
        .for_each(|log_bits| integers(1 << log_bits, is_wanted));
    if is_wanted("decimal") {
        for bits in [6, 10, 14, 16, 17, 18, 19, 20, 22, 24].map(|log_bits| 1 << log_bits) {
            let a = number(bits) | BigUint::from(1u8) << (bits - 1);
            report("decimal", bits, time(|| digitscope::to_decimal(&a)), || a.to_string());
        }
    }
}
