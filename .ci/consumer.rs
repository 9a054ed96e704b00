//! A user's first program. `.ci/run` builds it against the packaged crate and against a git URL.

fn main() -> Result<(), digitscope::Error> {
    let query = digitscope::DigitQuery::parse("3^(10^7)")?.base(10).at(2_400_000).count(20);
    assert_eq!(query.plan()?.method(), digitscope::Method::Sum);
    println!("{}", query.run()?);
    Ok(())
}
