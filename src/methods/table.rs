//! The list of methods.

use super::offer::Offer;
use super::packed::PackedDigits;
use super::reading::Span;
use super::{every, exact, high_end, high_limbs, low_end, past_zeros, sparse, sum};
use crate::control::Method;
use crate::error::Result;
use crate::number::Number;

/// The methods that read any number of spans, as big integers.
pub(crate) const SPAN_METHODS: &[SpanMethod] = &[
    SpanMethod { method: Method::Exact, reach: Reach::Whole, offer: exact::offer },
    SpanMethod { method: Method::LowEnd, reach: Reach::Low, offer: low_end::offer },
    SpanMethod { method: Method::LowEnd, reach: Reach::Low, offer: past_zeros::offer },
    SpanMethod { method: Method::HighEnd, reach: Reach::High, offer: high_end::offer },
    SpanMethod { method: Method::Sum, reach: Reach::Middle, offer: sum::offer },
    SpanMethod { method: Method::Sparse, reach: Reach::Pattern, offer: sparse::offer },
];

/// The methods that read one wide span as packed digits, with no big integer on the way.
pub(crate) const PACKED_METHODS: &[PackedMethod] = &[
    PackedMethod { method: Method::Every, offer: every::offer },
    PackedMethod { method: Method::LowEnd, offer: low_end::packed_offer },
    PackedMethod { method: Method::HighEnd, offer: high_limbs::offer },
];

/// A method that reads one wide span: its name, and the function that makes its offer or declines.
pub(crate) struct PackedMethod {
    pub(crate) method: Method,
    pub(crate) offer: for<'a> fn(&'a Number, &'a Span) -> Result<Option<Offer<'a, PackedDigits>>>,
}

/// A method that reads several spans: its name, where it works, and the function that makes its offer
/// or declines.
pub(crate) struct SpanMethod {
    pub(crate) method: Method,
    pub(crate) reach: Reach,
    pub(crate) offer: for<'a> fn(&'a Number, &'a [Span]) -> Result<Option<Offer<'a>>>,
}

/// Which spans a method is good for, and so how the planner combines it with others.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    /// Any span. It builds the whole number, so further spans cost nothing.
    Whole,
    /// Spans near the last digit.
    Low,
    /// Spans near the leading digit.
    High,
    /// Any span, but even making the offer takes time.
    Middle,
    /// Any span of a patterned number.
    Pattern,
}

/// An offer to read, on one thread, spans that start at the last digit. It is valid even while the sign
/// of n is unknown.
pub(crate) fn lowest_digits_offer<'a>(n: &'a Number, spans: &'a [Span]) -> Option<Offer<'a>> {
    low_end::serial_offer(n, spans)
}
