//! The functions and constants in the expression notation whose values need not be integers. Each is
//! written into the program as calls of the operations in `forms`.

use super::forms::{
    DIVIDE, EXP, INTEGER, LN, LOG, MINUS, PI, PLACES, PLUS, RAISE, ROUND_DOWN, ROUND_UP, SIGN,
    TIMES,
};
use crate::circuit::StepId;
use crate::error::Result;
use crate::program::{Argument, Function, IndexPlace, Kind, Writer};

pub(crate) static KIND: Kind = Kind {
    forms: &[
        &PLUS,
        &MINUS,
        &TIMES,
        &DIVIDE,
        &RAISE,
        &EXP,
        &LN,
        &LOG,
        &PI,
        &ROUND_DOWN,
        &ROUND_UP,
        &INTEGER,
        &SIGN,
        &PLACES,
    ],
    functions: &[
        &SQUARE_ROOT,
        &CUBE_ROOT,
        &Function {
            counts: &[2],
            ..Function::of_reals(&["surd", "nthroot"], "Surd[2, 5]", |writer, x| {
                write_root(writer, &x[0], &x[1])
            })
        },
        &Function::of_reals(&["isqrt", "sqrtint"], "isqrt(10)", |writer, x| {
            let root = (SQUARE_ROOT.write)(writer, x)?;
            writer.call(&ROUND_DOWN, vec![Argument::Line(root)])
        }),
        &Function::of_reals(&["exp"], "exp(1)", |writer, x| writer.call(&EXP, x)),
        &NATURAL_LOG,
        &Function::of_reals(&["log2"], "log2(3)", |writer, x| write_log(writer, x, 2)),
        &Function::of_reals(&["log10"], "log10(3)", |writer, x| write_log(writer, x, 10)),
        &CONSTANT_PI,
        &CONSTANT_E,
    ],
};

pub(crate) static CONSTANT_PI: Function =
    Function::new(&["pi"], "pi", &[0], |writer, none| writer.call(&PI, none));

pub(crate) static CONSTANT_E: Function =
    Function::new(&["e"], "e", &[0], |writer, none| writer.call_after(&EXP, &[1], none));

pub(crate) static SQUARE_ROOT: Function = Function::of_reals(&["sqrt"], "sqrt(2)", |writer, x| {
    write_root(writer, &x[0], &Argument::known(2))
});

pub(crate) static CUBE_ROOT: Function =
    Function::of_reals(&["cbrt", "cuberoot"], "cbrt(2)", |writer, x| {
        write_root(writer, &x[0], &Argument::known(3))
    });

pub(crate) static FOURTH_ROOT: Function =
    Function::of_reals(&[], "∜2", |writer, x| write_root(writer, &x[0], &Argument::known(4)));

pub(crate) static NATURAL_LOG: Function =
    Function::of_reals(&["ln"], "ln(2)", |writer, x| writer.call(&LN, x));

// The next four are not in `KIND`, so they are not found by name. The parser picks them from the syntax
// around the name, such as a subscript or square brackets.

pub(crate) static ROOT_WITH_INDEX: Function = Function {
    counts: &[2],
    index: IndexPlace::First,
    ..Function::of_reals(&["sqrt"], "\\sqrt[3]{2}", |writer, x| write_root(writer, &x[1], &x[0]))
};

pub(crate) static LOG_WITH_BASE: Function = Function {
    counts: &[2],
    index: IndexPlace::First,
    ..Function::of_reals(&["log"], "log_3(10)", write_log_after_base)
};

/// Mathematica's logarithm, which is natural unless a base comes first.
pub(crate) static SQUARE_BRACKET_LOG: Function = Function {
    counts: &[1, 2],
    ..Function::of_reals(&["log"], "Log[10] or Log[3, 10]", |writer, x| match x.len() {
        1 => writer.call(&LN, x),
        _ => write_log_after_base(writer, x),
    })
};

/// Python's logarithm, which is natural unless a base comes last.
pub(crate) static PYTHON_LOG: Function = Function {
    counts: &[1, 2],
    ..Function::of_reals(&["log"], "math.log(10) or math.log(10, 3)", |writer, x| {
        writer.call(if x.len() == 1 { &LN } else { &LOG }, x)
    })
};

/// Writes the root as x^(1/`index`).
fn write_root(writer: &mut Writer, x: &Argument, index: &Argument) -> Result<StepId> {
    let exponent = writer.call_after(&DIVIDE, &[1], vec![index.clone()])?;
    writer.call(&RAISE, vec![x.clone(), Argument::Line(exponent)])
}

fn write_log(writer: &mut Writer, mut x: Vec<Argument>, base: u8) -> Result<StepId> {
    x.push(Argument::known(base));
    writer.call(&LOG, x)
}

fn write_log_after_base(writer: &mut Writer, mut base_and_x: Vec<Argument>) -> Result<StepId> {
    base_and_x.reverse();
    writer.call(&LOG, base_and_x)
}
