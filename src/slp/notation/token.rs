//! The tokens of an expression.

use super::cursor::Cursor;
use super::hints;
use super::number::Number;
use crate::error::Result;

/// `M52` is also how the 52nd Mersenne prime is named. This is a little above the number known.
const MERSENNE_RANKS: u64 = 60;

pub(super) enum Token<'a> {
    Number(Number<'a>),
    Superscript(Number<'a>),
    /// A sequence with its index attached, as in `M127`.
    Term(Sequence, Number<'a>),
    /// A sequence whose index follows in brackets.
    Call(Sequence),
    Fraction,
    Operator(Operator),
    Open(Bracket),
    Close(Bracket),
    End,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operator {
    Plus,
    Minus,
    Times,
    Divide,
    Power,
    Tower,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sequence {
    Fibonacci,
    Lucas,
    Fermat,
    Mersenne,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Bracket {
    Round,
    Square,
    Curly,
}

impl Bracket {
    pub(super) fn closer(self) -> char {
        match self {
            Self::Round => ')',
            Self::Square => ']',
            Self::Curly => '}',
        }
    }
}

impl<'a> Cursor<'a> {
    /// Reads the token that starts at the next character.
    pub(super) fn token(&mut self) -> Result<Token<'a>> {
        let Some(first) = self.peek() else { return Ok(Token::End) };
        if first.is_ascii_digit() {
            return self.number().map(Token::Number);
        }
        if let Some(token) = self.braced_name().or_else(|| self.attempt(Self::bracket)) {
            return Ok(token);
        }
        if let Some(operator) = self.operator()? {
            return Ok(Token::Operator(operator));
        }
        if first.is_ascii_alphabetic() {
            return self.sequence();
        }
        if self.eat_command("frac dfrac tfrac") {
            return Ok(Token::Fraction);
        }
        self.superscript().map(Token::Superscript).ok_or_else(|| hints::unexpected(*self))
    }

    fn bracket(&mut self) -> Option<Token<'a>> {
        let escaped = self.eat("\\");
        self.take(|c| match c {
            '{' => Some(Token::Open(Bracket::Curly)),
            '}' => Some(Token::Close(Bracket::Curly)),
            _ if escaped => None,
            '(' => Some(Token::Open(Bracket::Round)),
            ')' => Some(Token::Close(Bracket::Round)),
            '[' => Some(Token::Open(Bracket::Square)),
            ']' => Some(Token::Close(Bracket::Square)),
            _ => None,
        })
    }

    pub(super) fn operator(&mut self) -> Result<Option<Operator>> {
        let place = self.place();
        Ok(Some(match self.peek() {
            Some('+') if self.eat("+") => Operator::Plus,
            Some('-') if self.eat("-") => Operator::Minus,
            Some('*') if self.eat("**") => Operator::Power,
            Some('*') if self.eat("*^") => {
                return Err(place.error("*^ is not supported; write 1.5*^9 as 1.5e9"));
            }
            Some('*' | '×') if self.eat("*") || self.eat("×") => Operator::Times,
            Some('x') if self.attempt(Self::letter_x).is_some() => Operator::Times,
            Some('/') if self.eat("//") || self.eat("/") => Operator::Divide,
            Some('\\') if self.eat_command("times cdot ast") => Operator::Times,
            Some('\\') if self.eat_command("div") => Operator::Divide,
            _ => match self.arrows() {
                0 => return Ok(None),
                1 => Operator::Power,
                2 => Operator::Tower,
                _ => {
                    return Err(place.error(
                        "three or more arrows are not supported; write a tower, as in 3^^4",
                    ));
                }
            },
        }))
    }

    /// Takes an `x` that is a product sign. Before anything else it is a variable, as in `3x - 1`.
    fn letter_x(&mut self) -> Option<()> {
        (self.word() == "x").then_some(())?;
        self.skip_space();
        self.peek().filter(|&c| c.is_ascii_alphanumeric() || c == '(').map(drop)
    }

    /// Takes a run of Knuth's arrows, and counts them.
    fn arrows(&mut self) -> usize {
        let mut count = 0;
        loop {
            if self.eat("^") || self.eat_command("uparrow") {
                count += 1;
            } else if self.eat("⇈") || self.eat_command("upuparrows") {
                count += 2;
            } else {
                return count;
            }
            self.skip_space();
        }
    }

    fn sequence(&mut self) -> Result<Token<'a>> {
        let place = self.place();
        let name = self.word();
        let sequence = match name.as_str() {
            "fib" | "fibo" | "fibonacci" => Sequence::Fibonacci,
            "luc" | "lucas" | "lucasl" => Sequence::Lucas,
            "fermat" => Sequence::Fermat,
            "m" | "mersenne" => Sequence::Mersenne,
            _ => return Err(place.error(hints::unknown_name(&name))),
        };
        let lowered = self.eat("_");
        if !self.at_digit() {
            let index = self.subscript();
            return Ok(index.map_or(Token::Call(sequence), |index| Token::Term(sequence, index)));
        }
        let index = self.number()?;
        if let Some(n @ 4..=MERSENNE_RANKS) = index.to_u64()
            && sequence == Sequence::Mersenne
            && !lowered
            && !primal::is_prime(n)
        {
            return Err(place.error(format_args!(
                "M{n} could mean 2^{n} - 1 or Mersenne prime number {n}; \
                 write 2^p - 1 with the exponent you mean"
            )));
        }
        Ok(Token::Term(sequence, index))
    }

    /// Takes the `{fib}` of `\mathrm{fib}`, if that comes next.
    fn braced_name(&mut self) -> Option<Token<'a>> {
        self.attempt(|ahead| {
            ahead.eat("{").then_some(())?;
            let mut after_name = *ahead;
            (!after_name.word().is_empty() && after_name.eat("}")).then_some(())?;
            let call = ahead.sequence().ok()?;
            *ahead = after_name;
            ahead.eat("_");
            Some(call)
        })
    }
}
