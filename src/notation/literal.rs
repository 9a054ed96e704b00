//! Number literals: `1,000`, `1.5e9`, `0xff`, and raised or lowered digits.

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, ToPrimitive};

use super::cursor::Cursor;
use super::groups::{DigitRun, grouped_digits, plain_digits};
use super::place::Place;
use crate::big;
use crate::error::Result;
use crate::primitive::cast;

/// A literal such as 1e9 is expanded to a plain integer if it ends in at most this many zeros. With
/// more zeros it is kept as a mantissa and a power of 10.
const MAX_WRITTEN_ZEROS: usize = 100;

const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
const SUBSCRIPTS: [char; 10] = ['₀', '₁', '₂', '₃', '₄', '₅', '₆', '₇', '₈', '₉'];

/// The number `mantissa` × 10^`zeros`.
pub(crate) struct Literal {
    pub(crate) mantissa: BigUint,
    /// The exponent of 10, which is negative for a fraction such as 1.5. `None` if the mantissa is the
    /// whole number.
    pub(crate) zeros: Option<BigInt>,
    /// The offset in the text of the first comma between its digits, if any.
    pub(super) comma: Option<usize>,
}

impl From<u64> for Literal {
    fn from(value: u64) -> Self {
        Self { mantissa: value.into(), zeros: None, comma: None }
    }
}

impl Literal {
    /// The integer with these digit values, the most significant first.
    fn plain(digits: &[u8], radix: u32) -> Self {
        let word = digits.iter().try_fold(0_u64, |value, &digit| {
            value.checked_mul(radix.into())?.checked_add(digit.into())
        });
        let mantissa = word.map_or_else(|| big::from_digits(digits, radix), BigUint::from);
        Self { mantissa, zeros: None, comma: None }
    }

    pub(super) fn is_fraction(&self) -> bool {
        self.zeros.as_ref().is_some_and(Signed::is_negative)
    }

    pub(super) fn to_u64(&self) -> Option<u64> {
        self.mantissa.to_u64().filter(|_| self.zeros.is_none())
    }
}

/// Reads the literal that starts at the next character, which is a digit or the point of `.5`.
pub(super) fn number(cursor: &mut Cursor) -> Result<Literal> {
    let start = cursor.place();
    for &(prefix, radix) in &[("0x", 16), ("0o", 8), ("0b", 2)] {
        if cursor.eat(prefix) {
            return prefixed_number(cursor, radix);
        }
    }
    let DigitRun { mut values, comma } = grouped_digits(cursor, 10)?;
    if values.is_empty() {
        values.push(0);
    }
    let point = cursor.place();
    let has_point = cursor.attempt(|ahead| (ahead.eat(".") && ahead.at_digit()).then_some(()));
    let decimals = has_point.map_or(0, |()| plain_digits(cursor, 10, &mut values));
    let exponent = decimal_exponent(cursor)?;
    // 1.000.000 and 1.000 are how many countries write a million and a thousand.
    let could_be_groups =
        decimals == 3 && values.len() <= 6 && values[0] != 0 && exponent.is_none();
    if decimals > 0 && (cursor.peek() == Some('.') || could_be_groups) {
        return Err(point.error(
            "a full stop here could be a decimal point or a thousands separator; \
             write 2500 or 2_500 for an integer, and 2.5 or 2.5000 for a decimal",
        ));
    }
    if let Some(offset) = comma.filter(|_| decimals == 0 && exponent.is_some()) {
        return Err(Place { offset, ..start }
            .error("this could be a decimal comma; write 1.234e5 or 1234e5"));
    }
    if decimals == 0 && exponent.is_none() {
        return Ok(Literal { comma, ..Literal::plain(&values, 10) });
    }
    let number = scaled(values, exponent.unwrap_or_default() - decimals);
    let mut ahead = *cursor;
    if number.is_fraction()
        && ahead.eat("(")
        && plain_number(&mut ahead).is_some()
        && ahead.eat(")")
    {
        let advice = "0.1(6) could be a repeating decimal or a product; write 1/6 or 0.1*6";
        return Err(cursor.place().error(advice));
    }
    Ok(Literal { comma, ..number })
}

/// Reads digits with no separator, point or exponent, if some come next.
pub(super) fn plain_number(cursor: &mut Cursor) -> Option<Literal> {
    let mut digits = Vec::new();
    (plain_digits(cursor, 10, &mut digits) > 0).then(|| Literal::plain(&digits, 10))
}

/// Reads the digits that follow `0x`, `0o` or `0b`.
fn prefixed_number(cursor: &mut Cursor, radix: u32) -> Result<Literal> {
    cursor.eat("_");
    if cursor.peek().is_some_and(|c| c.is_digit(radix)) {
        let digits = grouped_digits(cursor, radix)?;
        if !cursor.at_digit() {
            return Ok(Literal::plain(&digits.values, radix));
        }
    }
    Err(cursor.place().error(format_args!("expected a digit in base {radix}")))
}

/// Reads the `e9` of `1.5e9`, or Mathematica's spelling of it, `*^9`, and returns the exponent.
fn decimal_exponent(cursor: &mut Cursor) -> Result<Option<BigInt>> {
    let Some(negative) = cursor.attempt(|ahead| {
        (ahead.eat("e") || ahead.eat("*^")).then_some(())?;
        let negative = !ahead.eat("+") && ahead.eat("-");
        ahead.at_digit().then_some(negative)
    }) else {
        return Ok(None);
    };
    let magnitude = BigInt::from(Literal::plain(&grouped_digits(cursor, 10)?.values, 10).mantissa);
    Ok(Some(if negative { -magnitude } else { magnitude }))
}

pub(super) fn superscript(cursor: &mut Cursor) -> Option<Literal> {
    script_digits(cursor, &SUPERSCRIPTS)
}

pub(super) fn subscript(cursor: &mut Cursor) -> Option<Literal> {
    script_digits(cursor, &SUBSCRIPTS)
}

/// Reads superscript or subscript digits, which may be grouped in threes. `alphabet` lists the
/// characters for the digits 0 to 9.
fn script_digits(cursor: &mut Cursor, alphabet: &[char; 10]) -> Option<Literal> {
    let run = |cursor: &mut Cursor| -> Vec<u8> {
        let mut digits = Vec::new();
        while let Some(digit) = cursor.take(|c| alphabet.iter().position(|&own| own == c)) {
            digits.push(cast::saturate(digit));
        }
        digits
    };
    let mut digits = run(cursor);
    let may_be_grouped = matches!(digits.len(), 1..=3);
    let group = |ahead: &mut Cursor| {
        ahead.take(|c| matches!(c, ',' | '\'' | ' ').then_some(()))?;
        Some(run(ahead)).filter(|group| group.len() == 3)
    };
    while may_be_grouped && let Some(group) = cursor.attempt(group) {
        digits.extend_from_slice(&group);
    }
    (!digits.is_empty()).then(|| Literal::plain(&digits, 10))
}

/// The number `digits` × 10^`shift`.
fn scaled(mut digits: Vec<u8>, mut shift: BigInt) -> Literal {
    let Some(last_nonzero) = digits.iter().rposition(|&digit| digit != 0) else {
        return Literal::plain(&[0], 10);
    };
    shift += digits.len() - (last_nonzero + 1);
    digits.truncate(last_nonzero + 1);
    if let Some(zeros @ ..=MAX_WRITTEN_ZEROS) = shift.to_usize() {
        digits.resize(digits.len() + zeros, 0);
        return Literal::plain(&digits, 10);
    }
    Literal { zeros: Some(shift), ..Literal::plain(&digits, 10) }
}
