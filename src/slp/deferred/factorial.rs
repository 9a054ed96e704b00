//! Factorials and their kin as constants: whole for the ends, and in pieces for the sum.

use std::sync::{Arc, Mutex};

use num_bigint::{BigInt, BigUint, Sign};

use super::Site;
use crate::big;
use crate::circuit::{Circuit, Deferred, Draft, FIRST_PRECISION, Need, ONE, StepId};
use crate::control::threads::locked;
use crate::control::tuning::{PEEK_NANOS, SHORT_BITS};
use crate::control::{CancelHandle, Cost, Method};
use crate::error::Result;
use crate::factorial::{Factorial, Piece, Watch};
use crate::primitive::cast;
use crate::ring::{Ball, Extent, Factored, Floor};

/// The precision of a ball that takes long, and is kept. Fewer bits would take no less time.
const KEPT_PRECISION: u64 = 2048;

/// The constants of one factorial are cut into about this many pieces. Those of a level are
/// multiplied as a tree, of which the sum shares as much as suits its block.
const PIECES: f64 = 96.0;
const MIN_PIECE_BITS: u64 = 1 << 14;

#[derive(Debug)]
pub(in crate::slp) struct WholeFactorial {
    number: Factorial,
    site: Arc<Site>,
    rough: Ball,
    kept: Mutex<Option<Ball>>,
}

impl WholeFactorial {
    /// For a number that is not 0.
    pub(in crate::slp) fn new(number: Factorial, site: Arc<Site>) -> Self {
        let (least, most) = number.bit_bounds().into_inner();
        let floor =
            Floor { sign: Sign::Plus, log2: (BigInt::from(least) - 1_u8).max(BigInt::ZERO) };
        Self {
            number,
            site,
            rough: Ball::bounded(most.into(), Some(floor)),
            kept: Mutex::default(),
        }
    }

    /// The cost of [`measured`](Self::measured).
    pub(in crate::slp) fn rough_cost(&self) -> Cost {
        Some(self.number.ball_cost(FIRST_PRECISION)).filter(|_| !self.is_slow()).unwrap_or_default()
    }

    /// The number with a tight ball for its extent, if that is quick to get.
    pub(in crate::slp) fn measured(mut self) -> Result<Self> {
        if !self.is_slow() {
            self.rough = self.number.ball(FIRST_PRECISION, &self.site.control.cancel)?;
        }
        Ok(self)
    }

    /// Does work whose long passes are stages of the query's progress.
    fn watched<T>(&self, method: Method, work: impl FnOnce(Watch) -> T) -> T {
        let control = &self.site.control;
        work(Watch {
            cancel: &control.cancel,
            progress: &|done, total| control.report(method, done, total),
        })
    }

    fn is_slow(&self) -> bool {
        self.number.ball_cost(FIRST_PRECISION).nanos > PEEK_NANOS / 10.0
    }

    /// Whether the whole number is the best way to a residue modulo so many bits.
    fn is_built_for(&self, bits: f64) -> bool {
        const MODULI: f64 = 4.0;
        self.rough.bits() <= MODULI * bits
    }
}

impl Deferred for WholeFactorial {
    fn extent(&self) -> Extent {
        Extent::Ball(self.rough.clone())
    }

    fn value(&self) -> Result<BigInt> {
        self.watched(Method::Exact, |watch| self.number.value(watch)).map(BigInt::from)
    }

    fn ball(&self, precision: u64) -> Result<Ball> {
        let ball =
            |precision| self.watched(Method::HighEnd, |watch| self.number.ball(precision, watch));
        if precision > KEPT_PRECISION || !self.is_slow() {
            return ball(precision);
        }
        let mut kept = locked(&self.kept);
        let ball = kept.take().map_or_else(|| ball(KEPT_PRECISION), Ok)?;
        Ok(kept.insert(ball).clone())
    }

    fn residue(&self, modulus: &BigUint) -> Result<BigInt> {
        if self.is_built_for(modulus.bits() as f64) {
            return Ok(big::mod_floor(self.value()?, modulus).into());
        }
        let factored = self.site.factored(modulus);
        self.watched(Method::LowEnd, |watch| self.number.residue(&factored, watch))
            .map(BigInt::from)
    }

    fn cost(&self, need: Need) -> Cost {
        match need {
            Need::Whole => self.number.value_cost(),
            Need::Ball { precision } if precision > KEPT_PRECISION as f64 || !self.is_slow() => {
                self.number.ball_cost(cast::floor(precision))
            }
            Need::Ball { .. } => {
                let cost = self.number.ball_cost(KEPT_PRECISION);
                if locked(&self.kept).is_some() { cost.repeated(0.0) } else { cost }
            }
            Need::Residue { bits, .. } if self.is_built_for(bits) => {
                let whole = self.rough.bits();
                let reduction =
                    big::div_cost((whole - bits).max(0.0), bits) + Cost::bits(2.0 * whole);
                self.number.value_cost().then(reduction)
            }
            Need::Residue { bits, factored } => Factored::cost(bits).then(match factored {
                Some(factored) => self.number.residue_cost(factored) + Cost::bits(2.0 * bits),
                None => self.number.direct_cost(bits),
            }),
        }
    }

    fn bytes(&self) -> u64 {
        // The arguments are no longer than the ball's exponent.
        size_of::<Self>() as u64 + KEPT_PRECISION / 4 + self.rough.ceiling_log2().bits()
    }

    fn as_factorial(&self) -> Option<&Factorial> {
        Some(&self.number)
    }
}

#[derive(Debug)]
struct FactorialPiece {
    piece: Piece,
    cancel: CancelHandle,
}

impl Deferred for FactorialPiece {
    fn extent(&self) -> Extent {
        Extent::Ball(Ball::bounded(self.piece.bits().into(), None))
    }

    fn value(&self) -> Result<BigInt> {
        self.piece.value(&self.cancel).map(BigInt::from)
    }

    fn ball(&self, _: u64) -> Result<Ball> {
        self.value().map(Ball::exact)
    }

    fn residue(&self, modulus: &BigUint) -> Result<BigInt> {
        self.piece.residue(modulus, &self.cancel).map(BigInt::from)
    }

    fn cost(&self, need: Need) -> Cost {
        match need {
            Need::Whole | Need::Ball { .. } => self.piece.value_cost(),
            Need::Residue { bits, .. } => self.piece.residue_cost(bits),
        }
    }

    fn bytes(&self) -> u64 {
        2 * size_of::<Self>() as u64
    }

    fn as_words(&self) -> Option<&Piece> {
        Some(&self.piece).filter(|piece| piece.has_words())
    }
}

/// The same number, with each factorial as a short program over pieces of its prime products.
pub(crate) fn in_pieces(circuit: &Circuit, cancel: &CancelHandle) -> Result<Circuit> {
    circuit.rewritten(|draft, id, _| {
        let number = circuit.deferred_at(id).and_then(Deferred::as_factorial);
        let listed =
            number.filter(|number| number.pieces_cost(piece_bits(number)).bytes.is_finite());
        listed.map(|number| write_pieces(draft, number, cancel)).transpose()
    })
}

fn piece_bits(number: &Factorial) -> u64 {
    cast::floor(number.piece_total_bits() / PIECES).max(MIN_PIECE_BITS)
}

fn write_pieces(draft: &mut Draft, number: &Factorial, cancel: &CancelHandle) -> Result<StepId> {
    let mut product = ONE;
    for pieces in number.pieces(piece_bits(number), cancel)?.into_iter().rev() {
        let square = draft.product(product, product);
        let level = if pieces.is_empty() { ONE } else { write_tree(draft, &pieces, cancel)? };
        product = draft.product(square, level);
    }
    Ok(product)
}

fn write_tree(draft: &mut Draft, pieces: &[Piece], cancel: &CancelHandle) -> Result<StepId> {
    let [piece] = pieces else {
        let (low, high) = pieces.split_at(pieces.len() / 2);
        let (low, high) = (write_tree(draft, low, cancel)?, write_tree(draft, high, cancel)?);
        return Ok(draft.product(low, high));
    };
    // The short pieces have the highest powers, so their exact size matters.
    if piece.bits() as f64 <= SHORT_BITS && piece.value_cost().nanos < PEEK_NANOS / PIECES {
        return Ok(draft.constant(piece.value(cancel)?));
    }
    Ok(draft.deferred(Arc::new(FactorialPiece { piece: piece.clone(), cancel: cancel.clone() })))
}
