//! A user's first program. `.ci/run` builds it against the packaged crate and against a git URL.

use digitscope::{DigitQuery, Error, Method};

fn main() -> Result<(), Error> {
    let query = DigitQuery::parse("3^(10^7)")?.base(10).at(2_400_000).count(20);
    assert_eq!(query.plan()?.method(), Method::Sum);
    println!("{}", query.run()?);

    DigitQuery::parse("2^100")?.all().write_to(std::io::stdout())?;
    println!("{}", DigitQuery::parse("20000!")?.middle(20).run()?);
    Ok(())
}
