//! digitscope on a `BigUint` that the caller holds already, which the `digits` tool cannot show.

use std::error::Error;

use digitscope::{BigInt, BigUint, DigitQuery};
use digitscope_compare::{Number, random_words};

fn main() -> Result<(), Box<dyn Error>> {
    const USAGE: &str = "expected EXPRESSION THREADS, as in: 'random(10^6)' 2";
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [number, threads] = &arguments[..] else { return Err(USAGE.into()) };
    let Number::Random { bits } = number.parse()? else { return Err(USAGE.into()) };

    let n = BigInt::from(BigUint::new(random_words(bits)));
    DigitQuery::new(n).all().threads(threads.parse()?).write_to(std::io::stdout().lock())?;
    Ok(())
}
