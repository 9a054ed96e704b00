//! Reading Knuth's up-arrows, either repeated (`↑↑↑`, `^^^`) or with a superscript count (`↑³`). A
//! single arrow is a power.

use num_bigint::BigUint;
use num_traits::Zero;

use super::cursor::Cursor;
use super::literal::{plain_number, superscript};
use crate::error::Result;

/// Reads the arrows that come next, and returns how many there are, or `None` if there are none.
pub(super) fn count(cursor: &mut Cursor) -> Result<Option<BigUint>> {
    if let Some(count) = cursor.attempt(raised_count) {
        return Ok(Some(count));
    }
    let (mut count, mut is_after_arrow) = (0_u64, false);
    loop {
        let is_caret = cursor.peek() == Some('^') && cursor.peek_raw() != Some('↑');
        if is_caret && is_after_arrow {
            return Err(cursor.place().error(
                "a ^ after an arrow could be another arrow or raise a count; write 3↑↑4, \
                 or 3↑^{2}(4) with a count of 1 or more in digits",
            ));
        } else if cursor.eat("^") || cursor.eat_command("uparrow") {
            count += 1;
        } else if cursor.eat("⇈") || cursor.eat_command("upuparrows") {
            count += 2;
        } else {
            return Ok((count > 0).then(|| count.into()));
        }
        is_after_arrow = !is_caret;
        cursor.skip_space();
    }
}

/// Reads an arrow with a superscript count, as in `↑⁴` or `\uparrow^{4}`, and returns the count. It
/// must be at least 1, and an operand must follow.
fn raised_count(cursor: &mut Cursor) -> Option<BigUint> {
    (cursor.peek_raw() == Some('↑') && cursor.eat("^") || cursor.eat_command("uparrow"))
        .then_some(())?;
    let count = superscript(cursor).or_else(|| {
        (cursor.peek_raw() == Some('^') && cursor.eat("^")).then_some(())?;
        let is_braced = cursor.eat("{");
        plain_number(cursor).filter(|_| !is_braced || cursor.eat("}"))
    })?;
    cursor.skip_space();
    cursor.peek().filter(|&c| c.is_ascii_alphanumeric() || matches!(c, '(' | '{'))?;
    Some(count.mantissa).filter(|count| !count.is_zero())
}
