//! A global allocator that counts the bytes in use.

#![expect(unsafe_code, reason = "an allocator cannot be written without it")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

static IN_USE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);
static AVAILABLE: AtomicUsize = AtomicUsize::new(usize::MAX);

/// The library tries a large plan's memory out with one block of whole pages, which it never touches.
const PAGE: usize = 4096;

/// It has no `realloc` of its own, so a block that grows counts twice while it is copied.
struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call fails, or is passed on unchanged to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if IN_USE.load(Relaxed).saturating_add(layout.size()) > AVAILABLE.load(Relaxed) {
            return std::ptr::null_mut();
        }
        let in_use = IN_USE.fetch_add(layout.size(), Relaxed) + layout.size();
        if layout.align() != PAGE {
            PEAK.fetch_max(in_use, Relaxed);
        }
        // SAFETY: the caller's promises about `layout` are the ones that `System` needs.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        IN_USE.fetch_sub(layout.size(), Relaxed);
        // SAFETY: `block` came from `System`, through `alloc` above, with this layout.
        unsafe { System.dealloc(block, layout) }
    }
}

/// What `work` returns, and the most heap that it added, on all threads together.
pub(crate) fn peak_of<T>(work: impl FnOnce() -> T) -> (T, u64) {
    let before = IN_USE.load(Relaxed);
    PEAK.store(before, Relaxed);
    let result = work();
    (result, (PEAK.load(Relaxed) - before) as u64)
}

/// What `work` returns if the system has only `bytes` more to give.
pub(crate) fn with_system_of<T>(bytes: usize, work: impl FnOnce() -> T) -> T {
    AVAILABLE.store(IN_USE.load(Relaxed) + bytes, Relaxed);
    let result = work();
    AVAILABLE.store(usize::MAX, Relaxed);
    result
}
