//! Constants that change speed and memory, and never a result.
//!
//! They were measured with `cargo bench` on an AMD EPYC (Zen 3) with AVX2.

use crate::control::cost::Tradeoff;

/// The most cells, of 64 bytes each, in a row of a transform. A power of 4 that fits the second-level cache.
pub(crate) const ROW_CELLS: u64 = 4096;

/// Once a transform has this many rows, its rows grow longer instead, up to [`LONG_ROW_CELLS`].
/// A few long rows cross memory faster than many short ones.
pub(crate) const FEW_ROWS: u64 = 8;
/// The most cells in a row that has grown past [`ROW_CELLS`].
pub(crate) const LONG_ROW_CELLS: u64 = 65_536;

/// Cells that a pass over columns takes at a time from a long row, and from a short one.
/// Both are powers of 2, from 16 up. Longer runs prefetch better, and need more weights.
pub(crate) const RUN_CELLS: usize = 256;
pub(crate) const SHORT_RUN_CELLS: usize = 64;

/// Limbs of a transform for each thread that is worth starting.
pub(crate) const LIMBS_PER_THREAD: u64 = 1 << 17;

/// Bits in the shorter factor from which the FFT beats num-bigint's multiplication.
pub(crate) const FFT_PRODUCT_BITS: u64 = 18_000;

/// Like [`FFT_PRODUCT_BITS`], and no larger, for a product that may wrap round.
pub(crate) const WRAPAROUND_BITS: u64 = 12_000;

/// Bits in divisor and quotient from which Newton's and Barrett's methods beat long division.
pub(crate) const FFT_DIVISION_BITS: u64 = 24_000;

/// Like [`FFT_DIVISION_BITS`], for a divisor that is used so often that its reciprocal is free.
pub(crate) const REUSED_DIVISION_BITS: u64 = 12_000;

/// Limbs in the shorter factor from which the FFT beats schoolbook multiplication of limbs.
pub(crate) const FFT_PRODUCT_LIMBS: usize = 96;

/// Linear factors that Algorithm 2 multiplies one by one before transforms become faster.
pub(crate) const PRODUCT_TREE_LEAF: usize = 63;

/// Chooses between two sums that exceed the spare memory below: twice the memory must be 27% faster.
/// With a weight under about 0.2, a sum of one term would win, and that builds the whole number.
pub(crate) const LAYOUT_TRADEOFF: Tradeoff = Tradeoff { memory_weight: 0.35, free_bytes: 1e5 };

/// The memory that a sum spends freely on speed: this share of the number's own size, up to so many
/// bytes. For the largest numbers it grows with the square root of their bits.
pub(crate) const SPARE_SHARE: f64 = 0.36;
pub(crate) const SPARE_BYTES: f64 = 28e6;
pub(crate) const SPARE_BYTES_PER_ROOT_BIT: f64 = 700.0;

/// The spare memory grows by this much for each bit of the program's constants, which every plan
/// has to hold in limbs, and by at most so many bytes.
pub(crate) const SPARE_BYTES_PER_CONSTANT_BIT: f64 = 0.36;
pub(crate) const MAX_BYTES_FOR_CONSTANTS: f64 = 80e6;

/// Between two methods, the least product of time and memory wins, since the ends can take several
/// times the memory of the number itself.
pub(crate) const METHOD_TRADEOFF: Tradeoff = Tradeoff { memory_weight: 1.0, free_bytes: 8e6 };

/// The threads that a plan is scored for. It is fixed, so that every machine picks one plan.
pub(crate) const SCORED_THREADS: usize = 2;

/// The least work for which a thread is worth starting.
pub(crate) const NANOS_PER_THREAD: f64 = 1e6;

/// The time that it takes to plan and set up a sum, and more for each step of the program. A
/// method that is faster than this is taken without a look at the sum.
pub(crate) const TRIVIAL_NANOS: f64 = 1e6;
pub(crate) const PLANNING_NANOS_PER_STEP: f64 = 5e3;

/// A *peek* is an attempt to settle a question from the first or last digits alone, which can save
/// passes of the sum. One peek may cost this share of a pass.
pub(crate) const PEEK_SHARE: f64 = 0.2;

/// What a peek may cost when the number is too large for the sum. Peeks grow fourfold, so a
/// refusal comes well within a second.
pub(crate) const PEEK_NANOS: f64 = 1e8;

/// The most probes that a pass of the search spreads over one run.
pub(crate) const SEARCH_PROBES: u64 = 48;

/// A program with no longer value than this is simply evaluated, with no planning. So is a quotient
/// or a floor of this length, during the lowering.
pub(crate) const SHORT_BITS: f64 = 8192.0;

/// A program of at least this many steps, with no value longer than these bits, is a series of short
/// terms. If most of its digits are wanted, pricing the other methods takes longer than building it.
pub(crate) const SERIES_STEPS: usize = 4096;
pub(crate) const SERIES_BITS: f64 = 5e5;

/// Values of up to this many blocks are computed once for all terms, even in the leanest plan.
pub(crate) const LEAST_SHARED_BLOCKS: f64 = 0.65;
