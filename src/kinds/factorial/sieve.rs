//! The primes of any range, by a sieve of Eratosthenes that holds one segment at a time.

use std::f64::consts::LOG2_E;
use std::ops::Range;
use std::sync::LazyLock;

use num_integer::Roots;

use crate::control::{CancelHandle, Cost};
use crate::error::Result;
use crate::primitive::{cast, word};

/// The largest number that is sieved. Reaching it takes more than a day.
pub(super) const MAX_SIEVED: u64 = 1 << 46;

/// Odd numbers in a segment, a byte each, which fit the first-level cache.
const SEGMENT: u64 = 32 << 10;

/// The flags that are gathered into one word.
const GROUP: usize = 64;

/// The primes whose multiples are not crossed out one by one. Even numbers have no flag, and the
/// multiples of the odd primes are cleared by copying `PATTERN`, which repeats every `PERIOD` flags.
const SMALL_PRIMES: [u64; 6] = [2, 3, 5, 7, 11, 13];
const PERIOD: usize = 3 * 5 * 7 * 11 * 13;
const FIRST_SIEVING_PRIME: u64 = 17;

/// The flag at i says that none of `SMALL_PRIMES` divides 2i + 1.
static PATTERN: LazyLock<[u8; PERIOD]> = LazyLock::new(|| {
    let is_coprime = |odd: u64| SMALL_PRIMES[1..].iter().all(|&prime| !odd.is_multiple_of(prime));
    std::array::from_fn(|index| is_coprime(2 * index as u64 + 1).into())
});

/// A prime, and the index of its next multiple from the start of the segment.
struct SievingPrime {
    prime: usize,
    next: usize,
}

/// Calls `visit` on the primes in `range`, in rising order.
pub(super) fn for_each_prime(
    range: Range<u64>,
    cancel: &CancelHandle,
    mut visit: impl FnMut(u64) -> Result<()>,
) -> Result<()> {
    for &prime in &SMALL_PRIMES {
        if range.contains(&prime) {
            visit(prime)?;
        }
    }
    // The index i stands for 2i + 1.
    let (mut start, end) = (range.start.max(FIRST_SIEVING_PRIME) / 2, range.end / 2);
    if start >= end {
        return Ok(());
    }
    let mut sieving_primes = sieving_primes(start, range.end, cancel)?;
    let mut flags = Vec::with_capacity(cast::index(segment_length(&range)) + GROUP);
    while start < end {
        cancel.poll()?;
        let length = segment_length(&range).min(end - start);
        sieve_segment(&mut flags, start, cast::index(length), &mut sieving_primes);
        let mut group = start;
        for flags in flags.as_chunks().0 {
            let mut found = flags_as_bits(flags);
            while found != 0 {
                visit(2 * (group + u64::from(found.trailing_zeros())) + 1)?;
                found &= found - 1;
            }
            group += GROUP as u64;
        }
        start += length;
    }
    Ok(())
}

/// The cost of [`for_each_prime`], with `nanos_per_prime` for each visit.
pub(super) fn cost(range: &Range<u64>, nanos_per_prime: f64) -> Cost {
    let (length, root) = (range.end.saturating_sub(range.start) as f64, range.end.sqrt());
    let visits = length * max_primes(range.end) / range.end.max(1) as f64;
    let (sieving_primes, segment) = (max_primes(root), segment_length(range) as f64);
    Cost {
        nanos: 0.7 * length + nanos_per_prime * visits + 20.0 * sieving_primes,
        // Finding the sieving primes takes a smaller sieve of the same kind.
        bytes: size_of::<SievingPrime>() as f64 * (sieving_primes + max_primes(root.sqrt()))
            + segment.max(root.min(SEGMENT) as f64)
            + 4096.0,
    }
}

/// A bound on the base-2 logarithm of the product of the primes in `range`, which is not empty.
///
/// It rests on x - 2.06·√x < θ(x) < x up to 10^19 (Büthe, 2018, from 1423 on), and on any y > 1
/// numbers in a row having under 2y/ln y primes (Montgomery and Vaughan, 1973).
/// `tests/prime_bounds.rs` checks it against the primes; `docs/guarantees.md` says how far.
#[inline(never)]
pub(super) fn log2_bound(range: &Range<u64>) -> f64 {
    /// A safety factor for the floating-point rounding in this function.
    const MARGIN: f64 = 1.0 + 1e-9;
    let length = (range.end - range.start) as f64;
    let by_theta = LOG2_E * (length + 2.06 * (range.start as f64).sqrt());
    let count = length.min(2.0 * LOG2_E * length / word::log2(length.max(2.0)));
    MARGIN * by_theta.min(count * word::log2(range.end as f64))
}

/// A bound on the count of primes up to x: π(x) < 1.25506·x/ln x (Rosser and Schoenfeld, 1962).
#[inline(never)]
fn max_primes(x: u64) -> f64 {
    1.811 * x as f64 / word::log2(x.max(2) as f64)
}

/// The number of odd numbers in one segment. Segments grow with the square root of the range's end, so
/// that most sieving primes have a multiple in each.
fn segment_length(range: &Range<u64>) -> u64 {
    SEGMENT.max(range.end.sqrt() / 2).min(range.end.saturating_sub(range.start) / 2 + 1)
}

/// The primes from 17 up to the square root of `limit`, each with the offset of its first multiple to
/// cross out, counted from the index `start`.
fn sieving_primes(start: u64, limit: u64, cancel: &CancelHandle) -> Result<Vec<SievingPrime>> {
    let root = limit.sqrt();
    let mut sieving_primes = Vec::with_capacity(cast::index(cast::floor(max_primes(root))));
    // With a generic closure, each depth of the recursion would be compiled anew.
    let add: &mut dyn FnMut(u64) -> Result<()> = &mut |prime| {
        // The odd multiples of p have the indices p/2 modulo p.
        let mut index = start + (prime + prime / 2 - start % prime) % prime;
        if index <= prime / 2 {
            index += prime;
        }
        sieving_primes
            .push(SievingPrime { prime: cast::index(prime), next: cast::index(index - start) });
        Ok(())
    };
    for_each_prime(FIRST_SIEVING_PRIME..root + 1, cancel, add)?;
    Ok(sieving_primes)
}

/// Flags the primes among `length` odd numbers from the index `start`, and pads the last group.
fn sieve_segment(
    flags: &mut Vec<u8>,
    start: u64,
    length: usize,
    sieving_primes: &mut [SievingPrime],
) {
    flags.clear();
    let mut pattern = &PATTERN[cast::index(start % PERIOD as u64)..];
    while flags.len() < length {
        flags.extend_from_slice(&pattern[..pattern.len().min(length - flags.len())]);
        pattern = &PATTERN[..];
    }
    let segment = flags.as_mut_slice();
    for sieving_prime in sieving_primes {
        let (prime, mut next) = (sieving_prime.prime, sieving_prime.next);
        while let Some(flag) = segment.get_mut(next) {
            *flag = 0;
            next += prime;
        }
        sieving_prime.next = next - length;
    }
    flags.resize(length.next_multiple_of(GROUP), 0);
}

/// The flags as the bits of a word.
fn flags_as_bits(flags: &[u8; GROUP]) -> u64 {
    /// Multiplying by this moves bit 0 of each of the eight bytes into the top byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let eights = flags.as_chunks().0.iter().rev();
    eights.fold(0, |bits, &eight| bits << 8 | u64::from_le_bytes(eight).wrapping_mul(GATHER) >> 56)
}
