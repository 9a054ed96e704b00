//! A term of a linear combination.

/// A value, such as a block of limbs, times a small factor.
#[derive(Clone, Copy)]
pub(crate) struct Scaled<T, Factor = i64> {
    pub(crate) factor: Factor,
    pub(crate) value: T,
}

impl<T, Factor> Scaled<T, Factor> {
    pub(crate) fn new(factor: Factor, value: T) -> Self {
        Self { factor, value }
    }
}
