//! Constants that change speed and memory, and never a result.
//!
//! They were measured with `cargo bench` on an AMD EPYC (Zen 3) with AVX2.

/// Cells of 64 bytes in a block that is transformed level by level. A power of 4 that fits the
/// first-level cache beside its twiddles.
pub(crate) const LEAF_CELLS: usize = 256;

/// Cells in a row. A power of 4, at least `LEAF_CELLS`, that fits the second-level cache.
pub(crate) const ROW_CELLS: usize = 4096;

/// Cells that a tile takes from each row. A power of 2 from 16 to `LEAF_CELLS`: longer runs
/// prefetch better, and shorter ones keep a tile of many rows in cache.
pub(crate) const RUN_CELLS: usize = 64;

/// Bits in the shorter factor from which the FFT beats num-bigint's multiplication.
pub(crate) const FFT_PRODUCT_BITS: u64 = 24_000;

/// Bits in divisor and quotient from which Newton's and Barrett's methods beat long division.
pub(crate) const FFT_DIVISION_BITS: u64 = 48_000;

/// Limbs in the shorter factor from which the FFT beats schoolbook multiplication of limbs.
pub(crate) const FFT_PRODUCT_LIMBS: usize = 96;

/// Linear factors that Algorithm 2 multiplies one by one before its transforms pay.
pub(crate) const PRODUCT_TREE_LEAF: usize = 63;
