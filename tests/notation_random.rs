//! Both parsers on seeded random input: well-formed, and damaged.

use digitscope::slp::Slp;
use digitscope::{BigInt, Error};
use fastrand::Rng;
use num_integer::Integer;

/// An expression with only the brackets that precedence calls for.
struct Sample {
    text: String,
    value: BigInt,
    /// 0 for a sum, 1 for a product, 2 for a sign, 3 for a power and 4 for an atom.
    binding: u8,
}

impl Sample {
    fn bound(&self, binding: u8, rng: &mut Rng) -> String {
        let brackets = [("(", ")"), ("{", "}"), ("\\left( ", " \\right)")];
        let (open, close) =
            rng.choice(brackets).filter(|_| self.binding < binding).unwrap_or_default();
        format!("{open}{}{close}", self.text)
    }

    fn random(rng: &mut Rng, depth: u8) -> Self {
        if depth == 0 {
            let value = rng.u8(0..13);
            return Self { text: value.to_string(), value: value.into(), binding: 4 };
        }
        let (a, b) = (Self::random(rng, depth - 1), rng.u8(0..depth));
        let b = Self::random(rng, b);
        let exponent = u32::try_from(&b.value).ok().filter(|&exponent| exponent < 7);
        let divides =
            b.value.bits() <= 64 && b.value.bits() > 0 && a.value.is_multiple_of(&b.value);
        let (signs, value, binding) = match (rng.u8(0..7), exponent) {
            (0, _) => (["+", " + "], &a.value + &b.value, 0),
            (1, _) => (["-", " − "], &a.value - &b.value, 0),
            (2, _) => {
                return Self { text: format!("-{}", a.bound(2, rng)), value: -a.value, binding: 2 };
            }
            (3 | 4, _) if divides => (["/", " ÷ "], &a.value / &b.value, 1),
            (5, Some(exponent)) => (["^", "**"], a.value.pow(exponent), 3),
            _ => (["*", " \\cdot "], &a.value * &b.value, 1),
        };
        let (left, right) = if binding == 3 { (4, 2) } else { (binding, binding + 1) };
        let text = a.bound(left, rng) + rng.choice(signs).unwrap() + &b.bound(right, rng);
        Self { text, value, binding }
    }
}

/// The text with a few pieces inserted, replaced or removed.
fn damaged(text: &str, rng: &mut Rng) -> String {
    let pieces = "( ) { } [ ] ^ ^^ - / . , _ ' $ \\ \\frac \\( e 0x 0 9 000 ² ₂ M fib x # ! % // mod >> ⌊ ⌋ C( U( Phi recurrence([ ],[ graham = s3 \n \r \
                  \t \u{200b} \u{feff} ９ 😀 \0";
    let pieces: Vec<_> = pieces.split(' ').collect();
    let mut characters: Vec<_> = text.chars().collect();
    for _ in 0..rng.usize(1..4) {
        let start = rng.usize(..=characters.len());
        let end = characters.len().min(start + rng.usize(0..3));
        characters.splice(start..end, rng.choice(&pieces).unwrap().chars().take(rng.usize(0..9)));
    }
    characters.into_iter().collect()
}

/// Checks that a program prints back to itself, or that an error points into the text.
fn assert_sound(text: &str, result: Result<Slp, Error>) {
    match result {
        Ok(slp) => {
            let printed = slp.to_string();
            assert_eq!(Slp::from_text(&printed).unwrap().to_string(), printed, "{text:?}");
        }
        Err(Error::Syntax { line, column, .. }) => {
            let lines = text.replace("\r\n", "\n");
            let line = lines.split(['\n', '\r']).nth(line - 1).unwrap();
            assert!(column <= line.chars().count() + 1, "{text:?}");
        }
        Err(error) => assert!(matches!(error, Error::LimitExceeded { .. }), "{text:?}: {error}"),
    }
}

#[test]
fn random_expressions_have_their_value() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..5000 {
        let Sample { text, value, .. } = Sample::random(&mut rng, 5);
        assert_eq!(Slp::parse(&text).and_then(|slp| slp.evaluate(1 << 20)), Ok(value), "{text}");
    }
}

#[test]
fn damaged_text_is_read_or_refused() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..10_000 {
        let expression = Sample::random(&mut rng, 3).text;
        let text = damaged(&expression, &mut rng);
        assert_sound(&text, Slp::parse(&text));

        let text = damaged(&Slp::parse(&expression).unwrap().to_string(), &mut rng);
        assert_sound(&text, Slp::from_text(&text));
    }
}
