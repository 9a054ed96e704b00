//! The grammar of expressions, from the loosest binding to the tightest:
//!
//! ```text
//! comparison = expression ("<" | "<=" | "==" | "!=" | ">=" | ">") expression
//! expression = shift { ("mod" | "choose") shift }
//! shift      = sum { ("<<" | ">>") sum }
//! sum        = product { ("+" | "-") product }
//! product    = signed { ["*" | "/" | "//" | "%"] signed }
//! signed     = { "+" | "-" } power
//! power      = postfix [ ("^" | arrows) signed | superscript ]
//! postfix    = atom { "!" | "!" digits | "#" }
//! atom       = literal | "(" expression ")" | name [index] [ "(" arguments ")" ]
//!            | name [index] atom | "\frac" "{" expression "}" "{" expression "}" | series | index
//! ```
//!
//! The parser uses operator precedence and an explicit stack, so that nothing recurses. This file has
//! the main loop and the operators. The module `operands` reads what starts an operand, and the module
//! `closing` reads the commas and brackets that end an operand.

use super::ambiguity::{self, Ending};
use super::cursor::{Cursor, Gap};
use super::formula::formula;
use super::pending::{Binding, Contents, Pending, PrefixCall, Stack};
use super::place::{Place, admit_length};
use super::reals::is_root;
use super::relation::{Relation, relation};
use super::series::{SeriesReader, series_token};
use super::token::{Bracket, ModSpelling, Operator, Token};
use super::tokenizer::token;
use super::tree::{Syntax, SyntaxTree};
use crate::control::limits::EXPRESSION_BYTES;
use crate::error::Result;
use crate::kinds::factorial;
use crate::primitive::cast;
use crate::program::Function;

/// The state of a parse: the position in the text, the unfinished operations, and the nodes so far.
pub(super) struct Parser<'a> {
    pub(super) cursor: Cursor<'a>,
    pub(super) stack: Stack<'a>,
    pub(super) tree: SyntaxTree<'a>,
    grammar: Grammar,
}

/// What the whole text must be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Grammar {
    Expression,
    /// Two expressions. A comparison sign ends the first.
    Comparison,
}

/// A token, and where it starts.
pub(super) struct PlacedToken<'a> {
    pub(super) token: Token,
    pub(super) place: Place<'a>,
}

/// How an expression ended.
pub(super) struct ExpressionEnd<'a> {
    /// The comparison sign after the expression, or `None` at the end of the text.
    pub(super) relation: Option<Relation>,
    /// The place of that sign, or the end of the text.
    pub(super) place: Place<'a>,
    /// Whether the outermost operation is `mod`, in any spelling but `%`.
    pub(super) is_remainder: bool,
}

/// The syntax tree of an expression.
pub(crate) fn parse(text: &str) -> Result<SyntaxTree<'_>> {
    let mut parser = Parser::new(text, Grammar::Expression)?;
    parser.run().map(|_| parser.tree)
}

impl<'a> Parser<'a> {
    pub(super) fn new(text: &'a str, grammar: Grammar) -> Result<Self> {
        admit_length("the expression", text.len(), EXPRESSION_BYTES)?;
        let cursor = Cursor::new(text, formula(text));
        Ok(Self { cursor, stack: Stack::default(), tree: SyntaxTree::new(text), grammar })
    }

    /// Reads one expression. Each turn of the loop starts just after an operand, and reads what
    /// follows it.
    pub(super) fn run(&mut self) -> Result<ExpressionEnd<'a>> {
        self.operand()?;
        let mut ending = Ending::Plain;
        loop {
            ending = self.apply_prefixes()?.unwrap_or(ending);
            let gap = self.cursor.skip_space();
            let before = self.cursor;
            if self.grammar == Grammar::Comparison
                && let Some(relation) = relation(&mut self.cursor, gap)?
            {
                return self.finish(Some(relation), before.place());
            }
            let PlacedToken { token, place } = self.next()?;
            place.refuse(ambiguity::after_operand(ending, self.stack.operator(), &token))?;
            let last_ending = std::mem::replace(&mut ending, Ending::Plain);
            match token {
                Token::Superscript { is_negative, digits } => {
                    ending = Ending::Superscript;
                    self.stack.push(Pending::Binary(Operator::Power), place)?;
                    if is_negative {
                        self.stack.negate(place)?;
                    }
                    self.literal(digits, place)?;
                }
                Token::Factorial { step } => {
                    self.tree.push(Syntax::Argument, place)?;
                    self.tree.push(Syntax::Word(step), place)?;
                    self.call_on_last(&factorial::WITH_STEP, 2, place)?;
                }
                Token::Primorial => self.call_on_last(&factorial::PRIMES_UP_TO, 1, place)?,
                Token::Operator(operator) => self.infix(operator, place)?,
                Token::OpenMod => {
                    self.push_operator(Operator::Mod(ModSpelling::Bracketed), place)?;
                    self.stack.open(Bracket::Round, Contents::Modulus, place)?;
                    self.operand()?;
                }
                _ if self.is_factor(&token) && gap != Gap::LineBreak => {
                    // A space before the index of a series ends an exponent: `2^k k!` is `2^k * k!`.
                    let is_apart = gap == Gap::Space && matches!(token, Token::Index(_));
                    let is_in_exponent = self.stack.is_in_exponent() && !is_apart;
                    place.refuse(ambiguity::before_factor(
                        last_ending,
                        is_in_exponent,
                        &token,
                        self.cursor,
                    ))?;
                    self.cursor = before;
                    self.implicit_product(place)?;
                }
                Token::Comma => self.next_argument()?,
                Token::Close(bracket) => ending = self.close(bracket, place)?,
                Token::End => return self.finish(None, place),
                _ => return Err(place.error("an operator is missing; write * for a product")),
            }
        }
    }

    /// Whether a token starts a factor that needs no `*` before it. A `\frac` does only in a series,
    /// and not after a literal, since `2\frac{1}{2}` could be a mixed number.
    fn is_factor(&self, token: &Token) -> bool {
        let takes_fraction = !self.stack.series.is_empty() && !self.tree.ends_in_literal();
        token.starts_factor() || takes_fraction && matches!(token, Token::Fraction)
    }

    /// Borrows the parser's state, to read a part of a sum or a product over an index.
    pub(super) fn series(&mut self) -> SeriesReader<'_, 'a> {
        SeriesReader { cursor: &mut self.cursor, stack: &mut self.stack, tree: &mut self.tree }
    }

    /// Applies the functions that take the last operand as an argument without brackets, as in `√2`.
    /// Returns the operand's new `Ending`, or `None` if there was no such function.
    fn apply_prefixes(&mut self) -> Result<Option<Ending>> {
        let mut ending = None;
        while let Some(PrefixCall { function, place }) = self.stack.take_prefix() {
            self.call_on_last(function, function.counts[0], place)?;
            let has_only_roots = is_root(function) && ending != Some(Ending::BareArgument);
            ending = Some(if has_only_roots { Ending::BareRadicand } else { Ending::BareArgument });
        }
        Ok(ending)
    }

    /// Ends an expression at a comparison sign, or at the end of the text.
    fn finish(
        &mut self,
        relation: Option<Relation>,
        place: Place<'a>,
    ) -> Result<ExpressionEnd<'a>> {
        self.stack.reduce(&mut self.tree, Binding::Shift)?;
        let is_remainder = matches!(self.stack.operator(), Some(Operator::Mod(_)));
        self.stack.reduce(&mut self.tree, Binding::Word)?;
        self.stack.finish().map_err(|unclosed| match relation {
            Some(_) => place.error("a comparison sign cannot stand inside brackets"),
            None => unclosed,
        })?;
        Ok(ExpressionEnd { relation, place, is_remainder })
    }

    /// Skips white space and reads the next token.
    #[inline(never)]
    pub(super) fn next(&mut self) -> Result<PlacedToken<'a>> {
        self.cursor.splits_at_commas = self.stack.splits_at_commas();
        self.cursor.skip_space();
        let place = self.cursor.place();
        let token = match series_token(&mut self.cursor, &self.stack.series) {
            Some(token) => token,
            None => token(&mut self.cursor)?,
        };
        Ok(PlacedToken { token, place })
    }

    /// Adds the nodes that end a call with `count` arguments, the last of which has just been read.
    pub(super) fn call_on_last(
        &mut self,
        function: &'static Function,
        count: usize,
        place: Place,
    ) -> Result<()> {
        self.tree.push(Syntax::argument_of(Some(function)), place)?;
        self.tree.push(Syntax::Call { function, count: cast::saturate(count) }, place)
    }

    /// Pushes a binary operator on the stack, and reads on to the first number of its right operand.
    fn infix(&mut self, operator: Operator, place: Place<'a>) -> Result<()> {
        let takes_braces =
            matches!(operator, Operator::Mod(ModSpelling::Command | ModSpelling::Bracketed));
        self.push_operator(operator, place)?;
        let before = self.cursor;
        if takes_braces
            && let PlacedToken { token: Token::Open(Bracket::Curly), place: brace } = self.next()?
        {
            self.stack.open(Bracket::Curly, Contents::Modulus, brace)?;
        } else {
            self.cursor = before;
        }
        self.operand()
    }

    /// Moves the waiting operations that bind at least as tightly as `operator` into the tree, and then
    /// pushes `operator` on the stack. A power moves none, since it binds to the right.
    fn push_operator(&mut self, operator: Operator, place: Place<'a>) -> Result<()> {
        let binding = Binding::of(&operator);
        if binding != Binding::Power {
            self.stack.reduce(&mut self.tree, Binding::Sign)?;
            let is_in_braces = self.stack.is_in_braces();
            // A `mod` or a `choose` may lie on the stack below operators that bind more tightly. So the
            // stack is reduced in two rounds, and its top is checked for ambiguity before each.
            for level in [Binding::Shift, Binding::Word] {
                if let Some(first) = self.stack.operator() {
                    place.refuse(ambiguity::between_operators(first, &operator, is_in_braces))?;
                }
                self.stack.reduce(&mut self.tree, binding.max(level))?;
            }
        }
        self.stack.push(Pending::Binary(operator), place)
    }

    /// Handles a product written without `*`, as in `2(3 + 4)`, and reads on to the first number of its
    /// second factor.
    fn implicit_product(&mut self, place: Place<'a>) -> Result<()> {
        self.stack.reduce(&mut self.tree, Binding::Sign)?;
        if self.stack.awaits_divisor() {
            return Err(place.error("a/b(c) and a/bπ are ambiguous; write a/b*c or a/(b*c)"));
        }
        self.infix(Operator::Times, place)
    }
}
