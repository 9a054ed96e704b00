//! The first, middle and last digits of the Mersenne prime 2^136279841 - 1.

use digitscope::{DigitQuery, Error};

fn main() -> Result<(), Error> {
    let answer =
        DigitQuery::parse("2^136279841 - 1")?.first(20).middle(20).last(20).length().run()?;
    if let ([first, middle, last], Some(length)) = (answer.windows(), answer.length()) {
        println!("{first}…{middle}…{last} ({length} digits)");
    }
    Ok(())
}
