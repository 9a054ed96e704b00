//! Programs whose value need not be an integer. They stay inside the crate.

use num_bigint::BigUint;

use super::number::Slp;
use crate::control::{Control, Cost};
use crate::error::{Error, Result};
use crate::kinds::real::{
    ENDING, FRACTION_PLACES, INTEGER, MINUS, PLACES, ROUND_DOWN, RealSurvey, SIGN,
};
use crate::notation::SyntaxTree;
use crate::primitive::cast;
use crate::program::{Effort, Lowering, SMALL_WORK_BYTES};
use crate::translate::{Translation, translate};

/// A real number, such as the value of `1/7` or `pi`.
#[derive(Clone, Debug)]
pub(crate) struct RealProgram {
    /// Its last line may be a real number, so it may be passed only to a form that takes one.
    value: Slp,
    /// The error that says why it is not an integer, if that is known.
    pub(crate) refusal: Option<Error>,
}

/// The value of an expression.
pub(crate) struct ExpressionValue {
    /// It fails when it is run, unless the value is an integer.
    pub(crate) integer: Slp,
    /// `None` if the value is plainly an integer.
    pub(crate) real: Option<RealProgram>,
}

/// The survey of a real number, and what it cost.
pub(crate) struct Surveyed {
    pub(crate) survey: RealSurvey,
    pub(crate) cost: Cost,
}

impl ExpressionValue {
    pub(crate) fn of(tree: &SyntaxTree) -> Result<Self> {
        let Translation { integer, real } = translate(tree)?;
        let Some(value) = real.map(Slp::from_program) else {
            return Ok(Self { integer: Slp::from_program(integer?), real: None });
        };
        let (integer, refusal) = match integer {
            Ok(program) => (Slp::from_program(program), None),
            Err(error) => (Slp::call(&INTEGER, vec![value.clone()])?, Some(error)),
        };
        Ok(Self { integer, real: Some(RealProgram { value, refusal }) })
    }
}

impl RealProgram {
    pub(crate) fn of_integer(value: Slp) -> Self {
        Self { value, refusal: None }
    }

    /// Finds what a query must know before it asks for digits in `base`, such as the sign.
    pub(crate) fn survey(
        &self,
        control: &Control,
        base: u64,
        wants_ball: bool,
    ) -> Result<Surveyed> {
        let memory_limit = control.memory_limit.max(cast::floor(SMALL_WORK_BYTES));
        let control = &Control { memory_limit, ..control.clone() };
        let mut lowering = Lowering::new(control, base, Effort::Full);
        let survey = RealSurvey::new(&self.value.0.program(), &mut lowering, wants_ball)?;
        Ok(Surveyed { survey, cost: lowering.spent() })
    }

    /// -1, 0 or 1: the sign of this number minus `other`.
    pub(crate) fn sign_above(&self, other: Slp) -> Result<Slp> {
        Slp::call(&SIGN, vec![Slp::call(&MINUS, vec![self.value.clone(), other])?])
    }

    pub(crate) fn floor(&self) -> Result<Slp> {
        Slp::call(&ROUND_DOWN, vec![self.value.clone()])
    }

    /// The integer whose digits are those of the magnitude, down to `places` after the point.
    pub(crate) fn down_to(&self, base: u64, places: BigUint) -> Result<Slp> {
        Slp::call(&PLACES, vec![self.value.clone(), base.into(), places.into()])
    }

    /// For a fraction, the integer whose digits are the `count` places that follow the first
    /// `skipped` places after the point.
    pub(crate) fn fraction_places(&self, base: u64, skipped: BigUint, count: u64) -> Result<Slp> {
        let base = Slp::from(base);
        let (moved, scale) = (base.clone().pow(skipped)?, base.pow(count)?);
        Slp::call(&FRACTION_PLACES, vec![self.value.clone(), moved, scale])
    }
}

impl Slp {
    /// An integer that ends in the same `count` digits. `base` must be the query's.
    pub(crate) fn last_digits(self, base: u64, count: u64) -> Result<Self> {
        Self::call(&ENDING, vec![self, Self::from(base).pow(count)?, count.into()])
    }
}
