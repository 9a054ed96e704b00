//! From program text that has been read to a program whose divisions are exact.

use crate::error::{Error, Result};
use crate::kinds::quotient::{first_inexact_division, prove_divisions};
use crate::notation::listing::Listing;
use crate::program::Program;

/// Returns the program of a listing, after proving its divisions exact. An error points to the first
/// division that is not. If the proof would take long, it is left to the query.
pub(crate) fn translate_listing(listing: Listing) -> Result<Program> {
    let Listing { mut program, division_signs, last } = listing;
    match prove_divisions(&mut program) {
        Ok(()) => {
            program.end_at(last.unwrap_or_default());
            Ok(program)
        }
        Err(error @ Error::InexactDivision { divisor, .. }) => {
            Err(match first_inexact_division(&program, divisor) {
                Some(rank) => division_signs[rank].locate(error),
                None => error,
            })
        }
        Err(error) => Err(error),
    }
}
