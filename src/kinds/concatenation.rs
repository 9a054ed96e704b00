//! The numbers from 1 to n written in a row in decimal, upwards or downwards.
//!
//! The numbers of d digits form a block. With x = 10^d, a block of m numbers that starts with s and
//! moves by t = ±1 is (x^m·w(s) - w(s + m·t))/(x - 1)², where w(k) = k·(x - 1) + t.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::One;

use crate::big;
use crate::circuit::{StepId, ZERO};
use crate::error::{Error, Result};
use crate::program::{Form, Function, Kind, Lowering, Operands, Role};

/// The most decimal digits in n. The length of the final divisor grows with the square of this count,
/// and a much longer divisor is too slow for the sparse method of reading digits.
const MAX_DIGITS: u64 = 50;

pub(super) static KIND: Kind = Kind {
    forms: &[&UPWARDS, &DOWNWARDS],
    functions: &[
        &Function::sequence(&["sm"], "Sm(12)", |writer, index| writer.call(&UPWARDS, index)),
        &Function::sequence(&["smr"], "Smr(12)", |writer, index| writer.call(&DOWNWARDS, index)),
    ],
};

pub(crate) static UPWARDS: Form = Form::new("Sm", &[Role::POSITIVE_INDEX], |lowering, operands| {
    lower(lowering, operands, Counting::Up)
});

pub(crate) static DOWNWARDS: Form =
    Form::new("Smr", &[Role::POSITIVE_INDEX], |lowering, operands| {
        lower(lowering, operands, Counting::Down)
    });

/// Whether the row goes from 1 to n, or from n to 1.
#[derive(Clone, Copy, PartialEq)]
enum Counting {
    Up,
    Down,
}

/// 10^`width` - 1.
fn nines(width: u64) -> BigUint {
    big::pow(10, width) - 1_u8
}

fn lower(lowering: &mut Lowering, operands: &Operands, counting: Counting) -> Result<StepId> {
    let stride: i8 = if counting == Counting::Up { 1 } else { -1 };
    let n = operands.short(lowering, 0)?;
    if n >= big::pow(10, MAX_DIGITS) {
        let (asked, limit) = (format!("over {MAX_DIGITS} digits"), format!("{MAX_DIGITS} digits"));
        return Err(Error::limit("the index of Sm or Smr", asked, limit, "use a shorter one"));
    }
    let widths = n.to_string().len() as u64;
    // The least common multiple of x - 1 over all blocks. Its square is the common denominator of the
    // blocks, so one division at the end is enough.
    let mut common = BigUint::one();
    for width in 1..widths + 1 {
        common = common.lcm(&nines(width));
    }
    let draft = &mut lowering.draft;
    let (ten, mut total) = (draft.constant(10), ZERO);
    for index in 0..widths {
        let width = if counting == Counting::Up { index + 1 } else { widths - index };
        let (least, nines) = (big::pow(10, width - 1), nines(width));
        let greatest = (&nines).min(&n);
        let count = greatest - &least + 1_u8;
        let (start, end) = match counting {
            Counting::Up => (least, greatest + 1_u8),
            Counting::Down => (greatest.clone(), least - 1_u8),
        };
        let scale = BigInt::from((&common / &nines).pow(2));
        let scaled_w = |k: BigUint| (BigInt::from(k * &nines) + stride) * &scale;
        let (head, tail) = (draft.constant(scaled_w(start)), draft.constant(scaled_w(end)));
        let (sum, shift) = (draft.add(total, head), draft.power(ten, &(count * width)));
        let shifted = draft.mul(sum, shift);
        total = draft.sub(shifted, tail);
    }
    Ok(draft.div(total, common.pow(2)))
}
