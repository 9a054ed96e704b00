//! Allocations that fail with an error, where Rust's own would abort.

use crate::error::{Error, Result};
use crate::primitive::cast;

/// A quarter of the address space: what a process can count on, in large pieces.
pub(super) const ADDRESSABLE_BYTES: u64 = 1 << (usize::BITS - 2);

/// The smallest request that [`check_allocatable`] really makes. After glibc frees a block of up to 32 MiB, it
/// serves all smaller blocks from its heap, where they would leave gaps.
pub(crate) const LARGE_BYTES: f64 = 34e6;

/// An empty vector with room for exactly `capacity` items.
#[inline(never)]
pub(crate) fn with_capacity<T>(capacity: usize) -> Result<Vec<T>> {
    let mut vector = Vec::new();
    if vector.try_reserve_exact(capacity).is_ok() {
        return Ok(vector);
    }
    Err(Error::OutOfMemory { bytes: (capacity as u64).saturating_mul(size_of::<T>() as u64) })
}

/// `vec![value; length]`.
#[inline(never)]
pub(crate) fn filled<T: Clone>(value: T, length: usize) -> Result<Vec<T>> {
    let mut vector = with_capacity(length)?;
    vector.resize(length, value);
    Ok(vector)
}

/// Checks that `bytes` can be allocated, by allocating them and freeing them untouched. num-bigint
/// aborts when an allocation fails, so work on its numbers starts only after this check.
pub(crate) fn check_allocatable(bytes: f64) -> Result<()> {
    #[repr(align(4096))]
    struct Page(#[expect(dead_code, reason = "only its size matters")] u8);
    if bytes >= LARGE_BYTES {
        let pages = with_capacity::<Page>(cast::index(bytes / size_of::<Page>() as f64));
        std::hint::black_box(pages.map_err(|_| Error::OutOfMemory { bytes: cast::floor(bytes) })?);
    }
    Ok(())
}
