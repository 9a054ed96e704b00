//! Constants that change speed and memory, and never a result.
//!
//! They were measured with `cargo bench` on an AMD EPYC (Zen 3) with AVX2.

use crate::control::cost::Tradeoff;

/// The most cells in a row of an FFT, whose data is laid out as a grid. A cell is four complex numbers,
/// or 64 bytes. This is a power of 4 for which a row fits the second-level cache.
pub(crate) const ROW_CELLS: u64 = 4096;

/// Once a transform has this many rows, its rows grow longer instead, up to [`LONG_ROW_CELLS`].
/// A few long rows cross memory faster than many short ones.
pub(crate) const FEW_ROWS: u64 = 8;
/// The most cells in a row that has grown past [`ROW_CELLS`].
pub(crate) const LONG_ROW_CELLS: u64 = 65_536;

/// The cells that the FFT's pass over columns takes at a time from a row: `RUN_CELLS` if the row is
/// longer than `ROW_CELLS`, and otherwise `SHORT_RUN_CELLS`. Both are powers of 2, from 16 up. Longer
/// runs prefetch better, and need more weights.
pub(crate) const RUN_CELLS: usize = 256;
pub(crate) const SHORT_RUN_CELLS: usize = 64;

/// A transform uses at most one thread for each this many limbs.
pub(crate) const LIMBS_PER_THREAD: u64 = 1 << 17;

/// Bits in the shorter factor from which the FFT beats num-bigint's multiplication.
pub(crate) const FFT_PRODUCT_BITS: u64 = 18_000;

/// Like [`FFT_PRODUCT_BITS`], and no larger, for a product that is needed only modulo 2^N + 1.
pub(crate) const WRAPAROUND_BITS: u64 = 12_000;

/// Bits in divisor and quotient from which Newton's and Barrett's methods beat long division.
pub(crate) const FFT_DIVISION_BITS: u64 = 24_000;

/// Like [`FFT_DIVISION_BITS`], for a divisor that is used so often that its reciprocal is free.
pub(crate) const REUSED_DIVISION_BITS: u64 = 12_000;

/// Limbs in the shorter factor from which the FFT beats schoolbook multiplication of limbs.
pub(crate) const FFT_PRODUCT_LIMBS: usize = 96;

/// Linear factors that Algorithm 2 multiplies one by one before transforms become faster.
pub(crate) const PRODUCT_TREE_LEAF: usize = 63;

/// Chooses between two layouts of the paper's sum that both exceed the spare memory (see
/// `SPARE_SHARE`): twice the memory must be 27% faster. With a weight under about 0.2, a sum of one
/// term would win, and that builds the whole number.
pub(crate) const LAYOUT_TRADEOFF: Tradeoff = Tradeoff { memory_weight: 0.35, free_bytes: 1e5 };

/// The *spare memory* is the amount below which the planner of a sum gives memory little weight against
/// speed. It is `SPARE_SHARE` of the number's own size, up to `SPARE_BYTES`. For the largest numbers it
/// is `SPARE_BYTES_PER_ROOT_BIT` times the square root of their bits, once that is more.
pub(crate) const SPARE_SHARE: f64 = 0.36;
pub(crate) const SPARE_BYTES: f64 = 28e6;
pub(crate) const SPARE_BYTES_PER_ROOT_BIT: f64 = 700.0;

/// The spare memory grows by this many bytes for each bit of the program's constants, which every plan
/// has to store as limbs. It grows by at most `MAX_BYTES_FOR_CONSTANTS`.
pub(crate) const SPARE_BYTES_PER_CONSTANT_BIT: f64 = 0.36;
pub(crate) const MAX_BYTES_FOR_CONSTANTS: f64 = 80e6;

/// Chooses between two methods: the least product of time and memory wins. Memory counts this much
/// because the low-end and high-end methods can take several times the memory of the number itself.
pub(crate) const METHOD_TRADEOFF: Tradeoff = Tradeoff { memory_weight: 1.0, free_bytes: 8e6 };

/// The thread count that is assumed when plans are compared. It is fixed, so that every machine picks
/// the same plan.
pub(crate) const SCORED_THREADS: usize = 2;

/// The least work for which a thread is worth starting.
pub(crate) const NANOS_PER_THREAD: f64 = 1e6;

/// The time to plan and set up the paper's sum is `SUM_PLANNING_NANOS`, plus `PLANNING_NANOS_PER_STEP` for
/// each step of the program. If another method is faster than that, the sum is not even planned.
pub(crate) const SUM_PLANNING_NANOS: f64 = 1e6;
pub(crate) const PLANNING_NANOS_PER_STEP: f64 = 5e3;

/// A *peek* is an attempt to answer a question from the first or last digits alone, which can save
/// passes of the sum. One peek may take this share of the time of a pass.
pub(crate) const PEEK_SHARE: f64 = 0.2;

/// The time that a peek may take when the number is too large for the sum. Peeks grow fourfold, so a
/// refusal comes well within a second. Other code uses it as the limit for work that counts as quick.
pub(crate) const PEEK_NANOS: f64 = 1e8;

/// The most positions that one pass of the sum reads, when it searches for the end of a long run of
/// equal digits.
pub(crate) const SEARCH_PROBES: u64 = 48;

/// A program whose values all have at most this many bits is simply evaluated, with no planning. So is
/// a quotient or a floor of this length, during the lowering.
pub(crate) const SHORT_BITS: f64 = 8192.0;

/// A program of at least `SERIES_STEPS` steps, with no value longer than `SERIES_BITS`, counts as a
/// series of short terms. If most of its digits are wanted, it is built whole, since estimating the
/// cost of the other methods would take longer.
pub(crate) const SERIES_STEPS: usize = 4096;
pub(crate) const SERIES_BITS: f64 = 5e5;

/// Values of up to this many blocks are computed once and shared by all terms of the sum, even in the
/// plan with the least memory. A block is S digits, about the length of a term's modulus.
pub(crate) const LEAST_SHARED_BLOCKS: f64 = 0.65;
