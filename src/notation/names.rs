//! Reading the name of a function, with any index that is attached to it, as in `M127` or `Φ₃`.

use super::brackets::bracket;
use super::cursor::Cursor;
use super::hints;
use super::literal::{number, plain_number, subscript};
use super::token::{Callee, ModSpelling, Operator, Token};
use crate::error::Result;
use crate::kinds::power::MERSENNE;
use crate::kinds::real::PYTHON_LOG;
use crate::program::IndexPlace;

/// `M52` can mean 2^52 - 1 or the 52nd Mersenne prime. So `M` with a composite index is refused up to
/// this bound, which is a little above the number of Mersenne primes known.
const MERSENNE_RANKS: u64 = 60;

/// Reads the name that starts at the next character, which is a letter or a Greek phi.
pub(super) fn name(cursor: &mut Cursor) -> Result<Token> {
    let place = cursor.place();
    let is_phi = cursor.take(|c| (!c.is_ascii()).then_some(())).is_some();
    let mut name = if is_phi { "phi".into() } else { cursor.word() };
    if name == "math" && cursor.eat(".") {
        name = cursor.word();
        if name == "log" && !cursor.at_digit() {
            return Ok(Token::Call(Callee::Function(&PYTHON_LOG)));
        }
    }
    if name.starts_with("graham") {
        // The rest of "Graham's number" may follow.
        cursor.eat("'s");
        cursor.attempt(|ahead| {
            ahead.skip_space();
            (ahead.word() == "number").then_some(())
        });
    }
    // A name may end in digits, as `factorial2` does.
    let with_digits =
        |ahead: &mut Cursor| Callee::named(&format!("{name}{}", plain_number(ahead)?.to_u64()?));
    let unknown = || place.error(hints::unknown_name(&name));
    let callee =
        cursor.attempt(with_digits).or_else(|| Callee::named(&name)).ok_or_else(unknown)?;
    let is_mersenne = callee.function().is_some_and(|function| std::ptr::eq(function, &MERSENNE));
    let has_plain_index = cursor.at_digit();
    let token = with_index(cursor, callee)?;
    match &token {
        // A lone letter with no bracket after it is a variable.
        Token::Call(_) if name.len() == 1 && !is_mersenne => {
            let mut ahead = *cursor;
            ahead.skip_space();
            bracket(&mut ahead)
                .filter(|next| matches!(next, Token::Open(_)))
                .ok_or_else(unknown)?;
        }
        Token::Indexed(_, index) if is_mersenne && has_plain_index => {
            if let Some(n @ 4..=MERSENNE_RANKS) = index.to_u64()
                && !primal::is_prime(n)
            {
                return Err(place.error(format_args!(
                    "M{n} could mean 2^{n} - 1 or Mersenne prime number {n}; \
                     write 2^p - 1 with the exponent you mean"
                )));
            }
        }
        _ => {}
    }
    Ok(token)
}

/// The token for a name that has just been read. If an index is attached to it, this reads that too.
pub(super) fn with_index(cursor: &mut Cursor, callee: Callee) -> Result<Token> {
    let function = match callee.function() {
        Some(function) if function.counts == [0] => return Ok(Token::Constant(function)),
        Some(function) if function.index != IndexPlace::None => function,
        _ => return Ok(Token::Call(callee)),
    };
    cursor.eat("_");
    let index = if cursor.at_digit() { Some(number(cursor)?) } else { subscript(cursor) };
    Ok(index.map_or(Token::Call(callee), |index| Token::Indexed(function, index)))
}

/// Reads the `{fib}` of `\mathrm{fib}`, or the `{ mod }` of `\text{ mod }`.
pub(super) fn braced_name(cursor: &mut Cursor) -> Option<Token> {
    cursor.eat("{").then(|| cursor.skip_space())?;
    let name = cursor.word();
    cursor.skip_space();
    cursor.eat("}").then_some(())?;
    if name == "mod" {
        return Some(Token::Operator(Operator::Mod(ModSpelling::Word)));
    }
    let callee = Callee::named(&name)?;
    cursor.eat("_");
    Some(match callee.function() {
        Some(function) if function.counts == [0] => Token::Constant(function),
        _ => Token::Call(callee),
    })
}
