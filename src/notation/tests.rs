//! The shape of the syntax tree, apart from any arithmetic.

use super::parser::parse;
use super::tree::{Binary, Rounding, Syntax};

/// The nodes in their order, as words.
fn postfix(text: &str) -> String {
    let word = |syntax: &Syntax| match syntax {
        Syntax::Word(value) => value.to_string(),
        Syntax::Literal(literal) => literal.mantissa.to_string(),
        Syntax::Index(_) | Syntax::Series(_) => "series".into(),
        Syntax::Negate => "neg".into(),
        Syntax::Binary(Binary::Add) => "+".into(),
        Syntax::Binary(Binary::Multiply) => "*".into(),
        Syntax::Binary(Binary::Divide) => "/".into(),
        Syntax::Binary(Binary::Power) => "^".into(),
        Syntax::Binary(Binary::Modulo) => "mod".into(),
        Syntax::Arrows(count) => format!("arrows{count}"),
        Syntax::Round(Rounding::Floor) => "floor".into(),
        Syntax::Argument => ",".into(),
        Syntax::Call { function, count } => format!("{}/{count}", function.names[0]),
        _ => "?".into(),
    };
    let tree = parse(text).unwrap();
    (0..tree.len()).map(|at| word(tree.syntax(at))).collect::<Vec<_>>().join(" ")
}

#[test]
fn operands_come_before_their_operation() {
    assert_eq!(postfix("1 + 2*3^4^5 mod 6"), "1 2 3 4 5 ^ ^ * + 6 mod");
    assert_eq!(postfix("-2^3!"), "2 3 , 1 , multifactorial/2 ^ neg");
    assert_eq!(postfix("⌊\\frac{1}{2}⌋(3↑↑↑4)"), "1 2 / floor 3 4 arrows3 *");
    assert_eq!(postfix("Φ_{3}(M7)"), "3 , 7 , m/1 , phi/2");
    assert_eq!(postfix("recurrence([1], [2], 3)"), "1 , 2 , 3 , recurrence/3");
}

#[test]
fn no_value_is_looked_at() {
    assert_eq!(postfix("1/0 + fib(-1)"), "1 0 / 1 neg , fib/1 +");
}
