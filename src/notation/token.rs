//! The tokens of an expression. `tokenizer` reads them from the text.

use num_bigint::BigUint;

use super::literal::Literal;
use super::tree::{Binary, Rounding};
use crate::kinds::function_named;
use crate::program::{Function, IndexPlace};

pub(super) enum Token {
    Literal(Literal),
    /// An exponent in raised characters, as in `2³¹` or `2⁻¹`.
    Superscript {
        is_negative: bool,
        digits: Literal,
    },
    /// A function with an index attached, as in `M127`.
    Indexed(&'static Function, Literal),
    /// A name whose arguments follow in brackets.
    Call(Callee),
    /// A name that has no arguments.
    Constant(&'static Function),
    Series(SeriesName),
    /// The index variable of an enclosing sum or product. The number is the nesting level of that
    /// series, 0 for the outermost.
    Index(u8),
    /// `!`, `!!` and so on, or `!3`. `step` is the difference between the factors: 1, 2 and 3 here.
    Factorial {
        step: u64,
    },
    /// The sign `#`.
    Primorial,
    /// LaTeX's `\frac`.
    Fraction,
    /// `\binom`, whose two arguments each have their own braces.
    Binom,
    Operator(Operator),
    /// The `(mod` of `a (mod m)`.
    OpenMod,
    Open(Bracket),
    Close(Bracket),
    Comma,
    End,
}

impl Token {
    /// Whether this token raises the operand before it to a power or a tower.
    pub(super) fn is_power(&self) -> bool {
        matches!(
            self,
            Self::Superscript { .. } | Self::Operator(Operator::Power | Operator::Arrows(_))
        )
    }

    /// Whether this token starts a factor that needs no `*` before it, as the bracket of `2(3 + 4)`
    /// does.
    pub(super) fn starts_factor(&self) -> bool {
        matches!(
            self,
            Self::Open(Bracket::Round | Bracket::Floor | Bracket::Ceiling)
                | Self::Call(_)
                | Self::Binom
                | Self::Series(_)
                | Self::Index(_)
        ) || self.starts_real_factor()
    }

    /// Whether this token is a constant such as π, or a function of real numbers such as a root or a
    /// logarithm.
    pub(super) fn starts_real_factor(&self) -> bool {
        match self {
            Self::Call(Callee::Function(function)) | Self::Indexed(function, _) => {
                function.takes_reals
            }
            _ => matches!(self, Self::Constant(_)),
        }
    }
}

/// The word or the symbol that starts a sum or a product over an index.
#[derive(Clone, Copy)]
pub(super) struct SeriesName {
    pub(super) operation: Binary,
    /// Whether it is a sign such as `\sum` or `∏`, and not a word such as `sum` or `prod`.
    pub(super) is_sign: bool,
}

/// The function that a name calls.
#[derive(Clone, Copy)]
pub(super) enum Callee {
    Function(&'static Function),
    /// `floor` and `ceil` belong to the notation, since their argument need not be an integer.
    Round(Rounding),
}

impl Callee {
    pub(super) fn named(name: &str) -> Option<Self> {
        match name {
            "floor" => Some(Self::Round(Rounding::Floor)),
            "ceil" | "ceiling" => Some(Self::Round(Rounding::Ceiling)),
            _ => function_named(name).map(Self::Function),
        }
    }

    pub(super) fn function(self) -> Option<&'static Function> {
        if let Self::Function(function) = self { Some(function) } else { None }
    }

    /// Which argument, if any, may be attached to the name, as the 127 of `M127` is.
    pub(super) fn index(self) -> IndexPlace {
        self.function().map_or(IndexPlace::None, |function| function.index)
    }

    /// An example of a call, for an error message.
    pub(super) fn usage(self) -> &'static str {
        self.function().map_or("floor(7/2) or ceil(7/2)", |function| function.usage)
    }
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Operator {
    Plus,
    Minus,
    Times,
    Divide,
    FloorDivide,
    /// The sign `%`, which has the precedence of a product.
    Remainder,
    /// The word `mod`, which has the lowest precedence.
    Mod(ModSpelling),
    ShiftLeft,
    ShiftRight,
    Choose(ChooseSpelling),
    Power,
    /// Two or more of Knuth's arrows.
    Arrows(BigUint),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ModSpelling {
    Word,
    /// `\bmod` or `\mod`, whose modulus may be in braces.
    Command,
    /// `(mod m)`, or `\pmod{m}`, which LaTeX prints as `(mod m)`.
    Bracketed,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ChooseSpelling {
    Word,
    /// TeX's `\choose`, whose operands are everything on each side of it, up to the braces.
    Command,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Bracket {
    Round,
    Square,
    Curly,
    Floor,
    Ceiling,
}

impl Bracket {
    /// The closing bracket, for an error message.
    pub(super) fn closer(self) -> &'static str {
        match self {
            Self::Round => ")",
            Self::Square => "]",
            Self::Curly => "}",
            Self::Floor => "⌋",
            Self::Ceiling => "⌉",
        }
    }
}
