//! Programs whose value need not be an integer. They are not public. A query reads the digits of such a
//! value from integer programs that are derived from it here, such as its floor.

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
    /// The program. Unlike a public `Slp`, its value may be a non-integer, so it may be passed only to
    /// a form that takes real numbers.
    value: Slp,
    /// The error to report where an integer is needed, if the value is already known not to be an
    /// integer.
    pub(crate) refusal: Option<Error>,
}

/// The value of an expression.
pub(crate) struct ExpressionValue {
    /// The value as an integer. If the value is not an integer, running this program fails.
    pub(crate) integer: Slp,
    /// The value as a real number. `None` if the way the expression is written shows that it is an
    /// integer.
    pub(crate) real: Option<RealProgram>,
}

/// The result of `RealProgram::survey`, and the cost of finding it.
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

    /// Finds what a query must know before it asks for digits in `base`: the sign, whether the number
    /// is a fraction, and where its digits end if that can be seen. With `wants_ball` it also finds the
    /// leading bits.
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

    /// A program whose value is the sign of this number minus `other`: -1, 0 or 1.
    pub(crate) fn sign_of_difference(&self, other: Slp) -> Result<Slp> {
        Slp::call(&SIGN, vec![Slp::call(&MINUS, vec![self.value.clone(), other])?])
    }

    pub(crate) fn floor(&self) -> Result<Slp> {
        Slp::call(&ROUND_DOWN, vec![self.value.clone()])
    }

    /// A program for `floor(|x| * base^places)`, where x is this number. Its digits are those of x,
    /// down to `places` places after the point.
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
    /// An integer whose last `count` digits in `base` are those of this number. `base` must be the base
    /// of the query that runs the result.
    pub(crate) fn last_digits(self, base: u64, count: u64) -> Result<Self> {
        Self::call(&ENDING, vec![self, Self::from(base).pow(count)?, count.into()])
    }
}
