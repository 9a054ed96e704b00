//! The Lucas sequences U and V, as steps.

use num_bigint::{BigInt, BigUint};

use super::{fibonacci, recurrence};
use crate::circuit::{Draft, ONE, StepId, ZERO};
use crate::error::Result;

/// The sequences with a(n) = P·a(n-1) - Q·a(n-2).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LucasSequence {
    /// It starts with 0 and 1.
    U,
    /// It starts with 2 and P.
    V,
}

impl LucasSequence {
    /// The sequence as a general recurrence: its two coefficients, and then its first two terms.
    pub(super) fn lists(self, draft: &mut Draft, p: StepId, q: StepId) -> [StepId; 4] {
        let minus_q = draft.negated(q);
        if self == Self::U { [p, minus_q, ZERO, ONE] } else { [p, minus_q, draft.constant(2), p] }
    }

    /// Writes the steps for term `index`.
    pub(crate) fn term(
        self,
        draft: &mut Draft,
        p: StepId,
        q: StepId,
        index: &BigUint,
    ) -> Result<StepId> {
        let is = |step, value: i8| draft.integer_at(step) == Some(&BigInt::from(value));
        if is(p, 1) && is(q, -1) {
            return Ok(match self {
                Self::U => fibonacci::fibonacci(draft, index),
                Self::V => fibonacci::lucas(draft, index),
            });
        }
        let lists = self.lists(draft, p, q);
        recurrence::term(draft, &lists, index)
    }
}
