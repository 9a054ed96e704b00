//! Exact products of plain integers: zero-padded, dithered, and checked modulo a prime.

use super::carry::Dither;
use super::cell::Limb;
use super::convolution::Convolution;
use super::cutting::{Cutting, FactorSizes, Products, SPARE_LIMBS};
use super::cyclic::Cyclic;
use super::integer::{Checksum, combine};
use super::modulus::Modulus;
use super::roundoff::ROUNDOFF_ERROR;
use super::scaled::Scaled;
use super::wrapped::Wrapped;
use crate::control::threads::Threads;
use crate::control::{CancelHandle, ProductKind, memory};
use crate::error::{Error, Result};
use crate::primitive::cast;

/// How often a product is tried, each time with other dither.
const ATTEMPTS: u64 = 3;

/// Multiplies plain integers. It keeps its tables and buffers for the next product of the same length.
pub(crate) struct Multiplier {
    pub(crate) products: Products,
    checksum: Option<Checksum>,
    workspace: Option<Workspace>,
}

/// The tables, threads and buffers for transforms of one length.
struct Workspace {
    modulus: Modulus,
    cyclic: Cyclic,
    threads: Threads,
    buffers: Vec<Wrapped>,
}

impl Multiplier {
    pub(crate) fn new(products: Products) -> Self {
        Self { products, checksum: None, workspace: None }
    }

    /// Frees the tables and buffers.
    pub(crate) fn release(&mut self) {
        self.workspace = None;
    }

    /// The limbs of `a·b`, or of `a²` if `b` is `None`, perhaps with zeros on top. The limbs given
    /// are at most the radix in magnitude, and those returned at most 3/4 of it.
    pub(crate) fn product(
        &mut self,
        a: &[Limb],
        b: Option<&[Limb]>,
        cancel: &CancelHandle,
    ) -> Result<Vec<Limb>> {
        let (a, b) = match b {
            Some(b) if b.len() > a.len() => (b, Some(a)),
            _ => (a, b),
        };
        let limbs = [a.len() as u64, b.unwrap_or(a).len() as u64];
        let kind = if b.is_some() { ProductKind::General } else { ProductKind::Square };
        let (products, factors) = (self.products, FactorSizes { limbs, kind });
        let cutting = products.cutting(factors);
        let modulus = Modulus { radix: products.radix, limbs: cutting.length, u: 1, v: 1 };
        let thread_count = products.threads_for(cutting.length);
        let Workspace { cyclic, threads, buffers, .. } =
            Workspace::fitted(&mut self.workspace, modulus, factors.buffers(), thread_count)?;
        let checksum = self.checksum.get_or_insert_with(|| Checksum::new(products.radix));
        for seed in 0..ATTEMPTS {
            let convolution =
                Convolution::new(cyclic, modulus, Dither::full(seed)).on_threads(threads);
            let sum = memory::filled(0, cast::index(limbs[0] + limbs[1] + SPARE_LIMBS))?;
            let mut pieces = Attempt { convolution, buffers, cutting, threads, cancel, sum };
            let outcome = match b {
                Some(b) => pieces.product(a, b),
                None => pieces.square(a),
            };
            match outcome {
                Err(error) if error == ROUNDOFF_ERROR => continue,
                outcome => outcome?,
            }
            let mut sum = pieces.sum;
            let is_cut = cutting.piece_limbs[0] < limbs[0] || cutting.piece_limbs[1] < limbs[1];
            if is_cut {
                combine(&mut sum, [1, 0], &[], products.radix);
            }
            if checksum.agrees(&sum, a, b, threads) {
                return Ok(sum);
            }
        }
        Err(Error::check("a product of limbs was wrong every time"))
    }
}

impl Workspace {
    /// Makes `kept` a workspace for this modulus, with so many buffers and threads.
    fn fitted(
        kept: &mut Option<Self>,
        modulus: Modulus,
        buffers: u64,
        thread_count: usize,
    ) -> Result<&mut Self> {
        let workspace = match kept.take().filter(|workspace| workspace.modulus == modulus) {
            Some(workspace) => workspace,
            None => Self {
                modulus,
                cyclic: Cyclic::new(modulus.limbs)?,
                threads: Threads::new(thread_count),
                buffers: Vec::new(),
            },
        };
        let workspace = kept.insert(workspace);
        workspace.buffers.truncate(cast::index(buffers));
        while (workspace.buffers.len() as u64) < buffers {
            workspace.buffers.push(Wrapped::zero(modulus)?);
        }
        Ok(workspace)
    }
}

/// Consecutive limbs of a factor.
struct FactorPiece<'a> {
    /// The index in the factor of the first limb.
    place: usize,
    limbs: &'a [Limb],
}

/// One attempt at a product, as a sum of products of pieces.
struct Attempt<'a> {
    convolution: Convolution<'a>,
    buffers: &'a mut [Wrapped],
    cutting: Cutting,
    threads: &'a Threads,
    cancel: &'a CancelHandle,
    sum: Vec<Limb>,
}

impl Attempt<'_> {
    /// The pieces of factor `which`: 0 is the longer factor, and 1 the shorter.
    fn pieces<'b>(
        &self,
        which: usize,
        limbs: &'b [Limb],
    ) -> impl Iterator<Item = FactorPiece<'b>> + use<'b> {
        let length = cast::index(self.cutting.piece_limbs[which]);
        (0..)
            .step_by(length)
            .zip(limbs.chunks(length))
            .map(|(place, limbs)| FactorPiece { place, limbs })
    }

    /// Adds `a·b` to `sum`, one pair of pieces at a time.
    fn product(&mut self, a: &[Limb], b: &[Limb]) -> Result<()> {
        for x in self.pieces(0, a) {
            for y in self.pieces(1, b) {
                self.multiply(&[Scaled::new(1, x.limbs)], Some(y.limbs))?;
                self.add(x.place + y.place, 1);
            }
        }
        Ok(())
    }

    /// Adds a² to `sum`, using only squarings. Twice the product of two pieces x and y is x² + y² -
    /// (x - y)², so one buffer is enough.
    fn square(&mut self, a: &[Limb]) -> Result<()> {
        for x in self.pieces(0, a) {
            self.multiply(&[Scaled::new(1, x.limbs)], None)?;
            for y in self.pieces(0, a) {
                self.add(x.place + y.place, 1);
            }
            for y in self.pieces(0, &a[..x.place]) {
                self.multiply(&[Scaled::new(1, x.limbs), Scaled::new(-1, y.limbs)], None)?;
                self.add(x.place + y.place, -1);
            }
        }
        Ok(())
    }

    /// Leaves in the first buffer the square of a sum of pieces, or its product with `other`.
    fn multiply(&mut self, pieces: &[Scaled<&[Limb]>], other: Option<&[Limb]>) -> Result<()> {
        self.cancel.poll()?;
        let (first, second) = self.buffers.split_at_mut(1);
        self.convolution.load(&mut first[0], pieces)?;
        if let Some(other) = other {
            self.convolution.load(&mut second[0], &[Scaled::new(1, other)])?;
        }
        Ok(self.convolution.last_product(&mut first[0], second.first_mut())?)
    }

    /// Adds `sign` times the first buffer to `sum`, from limb `place` up.
    fn add(&mut self, place: usize, sign: Limb) {
        let [a, b] = self.cutting.piece_limbs;
        let end = self.sum.len().min(place + cast::index(a + b + SPARE_LIMBS));
        self.buffers[0].add_limbs_to(&mut self.sum[place..end], 0, sign, self.threads);
    }
}
