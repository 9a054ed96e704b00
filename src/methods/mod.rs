//! The ways to read digits, behind one interface.
//!
//! A method gets the measured number and some sorted spans, which are ranges of digits. It either
//! declines, or makes an [`Offer`], which says what reading them would cost and can then read them. A
//! method keeps no state of the query, and calls no other method.

mod every;
mod exact;
mod high_end;
mod high_limbs;
mod limbs;
mod low_end;
mod offer;
mod packed;
mod packing;
mod past_zeros;
mod reading;
mod sparse;
mod sum;
mod table;

pub(crate) use offer::Offer;
use packed::Accuracy;
pub(crate) use packed::PackedDigits;
pub(crate) use reading::{Reading, Span, extract};
pub(crate) use table::{PACKED_METHODS, Reach, SPAN_METHODS, SpanMethod, lowest_digits_offer};
