//! The number in the form that the sum takes.

use super::subject::{Subject, limb_statistics};
use crate::circuit::{Circuit, FIRST_PRECISION, ONE, Sizes, Step};
use crate::control::{CancelHandle, Cost};
use crate::error::Result;
use crate::fft::LimbStatistics;
use crate::slp::in_pieces;

pub(crate) struct Summand {
    /// The circuit with its factorials in pieces, if it has deferred constants.
    pieces: Option<(Circuit, Sizes)>,
    limbs: LimbStatistics,
}

impl Summand {
    pub(crate) fn new(
        (circuit, sizes): (&Circuit, &Sizes),
        radix: u64,
        cancel: &CancelHandle,
    ) -> Result<Self> {
        if !circuit.has_deferred() {
            return Ok(Self {
                pieces: None,
                limbs: limb_statistics(circuit, sizes, radix, cancel)?,
            });
        }
        let measured = |circuit: Circuit| {
            circuit.survey(FIRST_PRECISION, cancel).map(|(_, sizes)| (circuit, sizes))
        };
        // Patterns come from the ordinary steps, so the scan leaves out the deferred constants.
        let ordinary = measured(circuit.rewritten(|_, id, step| {
            Ok(match step {
                Step::Div(dividend, _) => Some(dividend),
                _ => circuit.deferred_at(id).map(|_| ONE),
            })
        })?)?;
        let limbs = limb_statistics(&ordinary.0, &ordinary.1, radix, cancel)?;
        drop(ordinary);
        Ok(Self { pieces: Some(measured(in_pieces(circuit, cancel)?)?), limbs })
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.pieces.as_ref().map_or(0, |(circuit, sizes)| circuit.bytes() + sizes.bytes())
    }

    pub(crate) fn subject<'a>(
        &'a self,
        whole: (&'a Circuit, &'a Sizes),
        radix: u64,
        held: Cost,
    ) -> Subject<'a> {
        let (circuit, sizes) = self.pieces.as_ref().map_or(whole, |own| (&own.0, &own.1));
        Subject { circuit, sizes, radix, limbs: self.limbs, held }
    }
}
