//! A long stream of a fraction's places, in pieces. As in long division, each piece needs only the
//! remainder at its start, so the memory does not grow with the stream.

use std::sync::Mutex;

use num_bigint::BigUint;

use super::builder::DigitQuery;
use crate::control::Plan;
use crate::error::Result;
use crate::slp::RealProgram;
use crate::solve::{Mode, Questions, Window};

/// The approximate length of a piece, in bits.
const PIECE_BITS: u64 = 6_000_000;

/// The most time that one piece may take. Each piece evaluates the fraction again, so a slower fraction
/// is not cut into pieces.
const MAX_PIECE_NANOS: f64 = 1e8;

/// A window of `count` places after the point of a fraction, from `position` on, as one query per piece.
pub(super) struct FractionStream {
    real: RealProgram,
    /// A query that is used only for its settings, which each piece copies.
    settings: DigitQuery,
    position: u64,
    count: u64,
    /// The plan of the whole stream.
    pub(super) plan: Plan,
}

impl FractionStream {
    /// The stream of `count` places from `position` on. Returns `None` if they fit in one piece, or if a
    /// piece is too slow or cannot be planned.
    pub(super) fn new(
        real: &RealProgram,
        settings: DigitQuery,
        position: u64,
        count: u64,
    ) -> Option<Self> {
        let mut stream =
            Self { real: real.clone(), settings, position, count, plan: Plan::NOTHING };
        let pieces = stream.piece_count();
        let last_full = stream.piece(pieces.checked_sub(2)?).ok()?;
        stream.plan = last_full.plan_in(Mode::Lines, &Mutex::default()).ok()?;
        let piece_cost = stream.plan.cost;
        stream.plan.cost = piece_cost.repeated(pieces as f64);
        (piece_cost.nanos <= MAX_PIECE_NANOS).then_some(stream)
    }

    fn piece_digits(&self) -> u64 {
        PIECE_BITS / u64::from(self.settings.base.ilog2())
    }

    pub(super) fn piece_count(&self) -> u64 {
        self.count.div_ceil(self.piece_digits())
    }

    /// The query for one piece.
    pub(super) fn piece(&self, index: u64) -> Result<DigitQuery> {
        let done = index * self.piece_digits();
        let count = self.piece_digits().min(self.count - done);
        let skipped = BigUint::from(self.position - 1) + done;
        let number = self.real.fraction_places(self.settings.base, skipped, count)?;
        Ok(self.settings.about(number, Questions::of(vec![Window::At { position: count, count }])))
    }
}
