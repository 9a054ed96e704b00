//! Absolute values, greatest common divisors, least common multiples and modular powers.
//!
//! Euclid's algorithm needs only the shortest of its numbers in full. The others are taken modulo the
//! shortest, so they may have any size.

use num_bigint::{BigUint, Sign};
use num_traits::{One, Zero};

use super::quotient::{Remainder, modulo, quotient};
use super::{real, tower};
use crate::big;
use crate::circuit::{StepId, ZERO};
use crate::error::{Error, Result};
use crate::program::{Argument, Form, Function, Kind, Lowering, Operands, Role, Writer};

pub(super) static KIND: Kind = Kind {
    forms: &[&ABS, &GCD, &LCM, &POWER_MOD],
    functions: &[
        &Function::of_reals(&["abs", "fabs"], "abs(-5)", write_abs),
        &Function::new(&["gcd"], "gcd(12, 18), with 2 to 256 numbers", &COUNTS, |writer, x| {
            writer.call(&GCD, x)
        }),
        &Function::new(&["lcm"], "lcm(12, 18), with 2 to 256 numbers", &COUNTS, |writer, x| {
            writer.call(&LCM, x)
        }),
        &Function::new(&["powermod", "powmod"], "PowerMod[a, b, m]", &[3], write_power_mod),
        &POW,
    ],
};

/// The most bits of a number that Euclid's algorithm is run on. Its time is quadratic, and is about
/// half a minute at this length.
const EUCLID_BITS: f64 = 4_194_304.0;

/// The numbers of arguments that `gcd` and `lcm` can have.
static COUNTS: [usize; 255] = {
    let (mut counts, mut index) = ([0; 255], 0);
    while index < counts.len() {
        counts[index] = index + 2;
        index += 1;
    }
    counts
};

/// `pow(a, b, m)`, a modular power. A call with only two arguments never reaches `write_power_mod`,
/// because `translate` treats it as the operator `^`.
pub(crate) static POW: Function = Function {
    counts: &[2, 3],
    ..Function::of_reals(&["pow", "power"], "pow(a, b) or pow(a, b, m)", write_power_mod)
};

pub(crate) static ABS: Form =
    Form::new("abs", &[Role::Any], |lowering, operands| magnitude(lowering, operands.steps[0]));

pub(crate) static GCD: Form = Form {
    check: Some(check_count),
    ..Form::new("gcd", &[], |lowering, operands| gcd(lowering, &operands.steps))
};

pub(crate) static LCM: Form = Form { check: Some(check_count), ..Form::new("lcm", &[], lcm) };

/// a^b mod m, where b may be negative. `Role::Exponent` refuses a negative constant, but does not check
/// an argument that refers to a program line. So [`write_power_mod`] always passes the exponent as a
/// line.
static POWER_MOD: Form =
    Form::new("powerMod", &[Role::Any, Role::Exponent, Role::Divisor], power_mod);

fn check_count(arguments: &[Argument]) -> Result<()> {
    if COUNTS.contains(&arguments.len()) {
        return Ok(());
    }
    let message = format!("gcd and lcm take 2 to 256, and this has {}", arguments.len());
    Err(Error::invalid("number of arguments", message))
}

fn is_real(writer: &Writer, argument: &Argument) -> bool {
    matches!(argument, Argument::Line(line) if writer.program.is_real(*line))
}

/// Writes |x| into the program. For a real x, that is x times its sign.
fn write_abs(writer: &mut Writer, mut x: Vec<Argument>) -> Result<StepId> {
    if !is_real(writer, &x[0]) {
        return writer.call(&ABS, x);
    }
    x.push(Argument::Line(writer.call(&real::SIGN, x.clone())?));
    writer.call(&real::TIMES, x)
}

/// Writes a modular power into the program. An argument that is a real number must turn out to be an
/// integer.
fn write_power_mod(writer: &mut Writer, mut arguments: Vec<Argument>) -> Result<StepId> {
    for argument in &mut arguments {
        if is_real(writer, argument) {
            *argument = Argument::Line(writer.call(&real::INTEGER, vec![argument.clone()])?);
        }
    }
    arguments[1] = Argument::Line(writer.line_of(arguments[1].clone()));
    writer.call(&POWER_MOD, arguments)
}

/// The step for the absolute value of `step`.
fn magnitude(lowering: &mut Lowering, step: StepId) -> Result<StepId> {
    Ok(if lowering.sign(step)? == Sign::Minus { lowering.draft.negated(step) } else { step })
}

/// The magnitude of a number that Euclid's algorithm is to run on. `what` is its name in an error.
fn euclid_operand(lowering: &mut Lowering, step: StepId, what: &'static str) -> Result<BigUint> {
    let number = lowering.measured(step)?;
    if number.bits() > EUCLID_BITS {
        let cause = format!("it may have over {EUCLID_BITS} bits, and Euclid's algorithm is slow");
        return Err(Error::out_of_reach(what, cause, "use a shorter one"));
    }
    Ok(lowering.value_or_guess(&number)?.into_parts().1)
}

/// The value of `step` modulo `modulus`, from which Euclid's algorithm starts. This also counts the cost
/// of that algorithm. `None` if the lowering is only for a plan, and skips the work.
fn first_remainder(
    lowering: &mut Lowering,
    step: StepId,
    modulus: &BigUint,
) -> Result<Option<BigUint>> {
    let number = lowering.measured(step)?;
    let remainder = lowering.residue(&number, modulus)?;
    let bits = modulus.bits() as f64;
    let mut cost = big::inverse_cost(bits);
    cost.nanos = big::euclid_time(number.bits(), bits).nanos;
    let is_afforded = lowering.affords(cost)?;
    Ok(remainder.filter(|_| is_afforded))
}

/// The step in `steps` whose upper bound on its bit length is least.
fn shortest(lowering: &mut Lowering, steps: &[StepId]) -> Result<StepId> {
    let (mut best, mut best_bits) = (steps[0], f64::INFINITY);
    for &step in steps {
        let bits = lowering.measured(step)?.bits();
        if bits < best_bits {
            (best, best_bits) = (step, bits);
        }
    }
    Ok(best)
}

fn gcd(lowering: &mut Lowering, steps: &[StepId]) -> Result<StepId> {
    let (mut rest, mut common) = (steps.to_vec(), BigUint::ZERO);
    // A zero changes nothing, so this goes on to the shortest number that is not 0.
    while common.is_zero() {
        let step = shortest(lowering, &rest)?;
        rest.retain(|&other| other != step);
        if rest.is_empty() {
            return magnitude(lowering, step);
        }
        common = euclid_operand(lowering, step, "the shortest argument of gcd or lcm")?;
    }
    for step in rest {
        if !common.is_one()
            && let Some(remainder) = first_remainder(lowering, step, &common)?
        {
            common = big::gcd(remainder, &common);
        }
    }
    Ok(lowering.draft.constant(common))
}

fn lcm(lowering: &mut Lowering, operands: &Operands) -> Result<StepId> {
    for &step in &operands.steps {
        if lowering.sign(step)? == Sign::NoSign {
            return Ok(ZERO);
        }
    }
    let mut multiple = operands.steps[0];
    for &step in &operands.steps[1..] {
        if step != multiple {
            let pair = [multiple, step];
            let (common, short) = (gcd(lowering, &pair)?, shortest(lowering, &pair)?);
            let cofactor = quotient(lowering, short, common, Remainder::Absent)?;
            multiple = lowering.draft.mul(if short == step { multiple } else { step }, cofactor);
        }
    }
    magnitude(lowering, multiple)
}

/// Python's `pow(a, b, m)`: a negative exponent raises the inverse of the base.
fn power_mod(lowering: &mut Lowering, operands: &Operands) -> Result<StepId> {
    let (mut base, mut exponent, modulus) =
        (operands.steps[0], operands.steps[1], operands.steps[2]);
    if lowering.sign(exponent)? == Sign::Minus {
        base = inverse(lowering, base, modulus)?;
        exponent = lowering.draft.negated(exponent);
    }
    let power = tower::power(lowering, base, exponent)?;
    modulo(lowering, power, modulus)
}

/// The inverse of `base` modulo `modulus`, or an error if there is none. A lowering for a plan may have
/// guessed earlier values. A missing inverse then proves nothing, so `base` is returned as a stand-in.
fn inverse(lowering: &mut Lowering, base: StepId, modulus: StepId) -> Result<StepId> {
    let modulus = euclid_operand(lowering, modulus, "the modulus of an inverse")?;
    Role::Divisor.check(&modulus.clone().into())?;
    match first_remainder(lowering, base, &modulus)?.and_then(|rest| big::inverse(rest, &modulus)) {
        Some(inverse) => Ok(lowering.draft.constant(inverse)),
        None if lowering.has_guessed => Ok(base),
        None => {
            let message = "it shares a factor with the modulus, so it has no negative powers";
            Err(Error::invalid("base of a modular power", message))
        }
    }
}
