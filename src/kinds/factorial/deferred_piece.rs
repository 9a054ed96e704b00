//! One piece of a factorial as a constant of a circuit. A piece is the product of a range of its
//! factors: see `piece.rs`.

use std::sync::Arc;

use num_bigint::{BigInt, BigUint};

use super::piece::LevelPiece;
use crate::circuit::{Constant, Deferred, Need};
use crate::control::tuning::{PEEK_NANOS, SHORT_BITS};
use crate::control::{CancelHandle, Cost};
use crate::error::Result;
use crate::ring::{Ball, Extent};

/// One factorial is split into about this many pieces.
pub(super) const PIECES: f64 = 96.0;

/// A piece that is built only when it is needed.
#[derive(Debug)]
struct DeferredPiece {
    piece: LevelPiece,
    cancel: CancelHandle,
}

impl Deferred for DeferredPiece {
    fn extent(&self) -> Extent {
        Extent::Ball(Ball::bounded(self.piece.bits().into(), None))
    }

    fn value(&self) -> Result<BigInt> {
        self.piece.value(&self.cancel).map(BigInt::from)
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

    fn words(&self) -> Result<Option<Vec<u64>>> {
        self.piece.has_words().then(|| self.piece.words(&self.cancel)).transpose()
    }

    fn words_cost(&self) -> Option<Cost> {
        self.piece.has_words().then(|| self.piece.words_cost())
    }
}

/// Builds a short piece and defers a long one. The short pieces are raised to the highest powers,
/// so their exact size matters.
pub(super) fn as_constant(piece: LevelPiece, cancel: &CancelHandle) -> Result<Constant> {
    if piece.bits() as f64 <= SHORT_BITS && piece.value_cost().nanos < PEEK_NANOS / PIECES {
        return Ok(Constant::Integer(piece.value(cancel)?.into()));
    }
    Ok(Constant::Deferred(Arc::new(DeferredPiece { piece, cancel: cancel.clone() })))
}
