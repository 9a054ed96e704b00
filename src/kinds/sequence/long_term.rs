//! The deferred constant for a term of a Lucas sequence with a long index n. Its first digits come from
//! Binet's formula, and not from steps for each bit of n.
//!
//! Let α and β be (P ± √D)/2, where D = P² - 4Q. Then V(n) = α^n + β^n, and U(n) = (α^n - β^n)/√D. Here
//! P and D are positive, and P and Q fit in 32 bits, so |β/α| < 1 - 2^-64, and β^n is far below any
//! precision.

use std::sync::Arc;

use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Roots;

use super::lucas::LucasSequence;
use crate::big;
use crate::circuit::{Context, Deferred, Need, StepId};
use crate::control::Cost;
use crate::error::Result;
use crate::program::{Key, Lowering, Natural};
use crate::ring::real::Reals;
use crate::ring::{Addend, Ball, Extent, KeptBall, LowerBound, Modular};

/// √D is computed with this many bits more than the precision plus the bit length of the index.
const GUARD_BITS: u64 = 96;

/// U(`index`) or V(`index`).
#[derive(Debug)]
pub(super) struct LongTerm {
    sequence: LucasSequence,
    p: i32,
    q: i32,
    index: BigUint,
    context: Arc<Context>,
    /// A cache of the last ball around the term.
    kept: KeptBall,
}

impl LongTerm {
    /// Adds the term as a deferred constant. Returns `None`, so that the caller writes steps, unless the
    /// index is long enough to be deferred, P and Q are 32-bit constants, P is positive, and α is real
    /// and irrational.
    pub(super) fn lower(
        lowering: &mut Lowering,
        sequence: LucasSequence,
        p: StepId,
        q: StepId,
        index: &BigUint,
    ) -> Result<Option<StepId>> {
        let word = |step| i32::try_from(lowering.draft.integer_at(step)?).ok();
        let (Some(p), Some(q)) = (word(p), word(q)) else { return Ok(None) };
        let discriminant = discriminant(p, q);
        if index.bits() <= lowering.max_index_bits
            || p <= 0
            || discriminant <= 0
            || Roots::sqrt(&discriminant).pow(2) == discriminant
        {
            return Ok(None);
        }
        let short = |word: i32| Natural::Short(word.cast_unsigned().into());
        let key = Key {
            name: if sequence == LucasSequence::U { "U" } else { "V" },
            arguments: vec![short(p), short(q), Natural::Short(index.clone())],
        };
        let (index, context) = (index.clone(), lowering.context.clone());
        let term = Self { sequence, p, q, index, context, kept: KeptBall::default() };
        lowering.keep(2 * term.bytes());
        lowering.once(key, |lowering| lowering.defer(Arc::new(term))).map(Some)
    }

    /// A ball around α^n for V, or α^n/√D for U, widened to cover the β^n that is left out.
    #[inline(never)]
    fn new_ball(&self, precision: u64) -> Result<Ball> {
        let (control, places) = (&self.context.control, precision + self.index.bits() + GUARD_BITS);
        let long = Reals { precision: places, cancel: &control.cancel };
        let root = long.root(&long.integer(discriminant(self.p, self.q)), 2)?;
        let alpha = long.shifted(&long.add(&root, Addend::Plus, &long.integer(self.p)), -1);
        let mut ball = self.context.logarithms.power(&alpha, &self.index, precision, control)?;
        let short = long.with_precision(precision + GUARD_BITS);
        if self.sequence == LucasSequence::U {
            ball = short.quotient(&ball, &short.times(&root, 1)?)?;
        }
        Ok(short.widened(&ball, ball.ceiling_log2() - short.precision))
    }
}

fn discriminant(p: i32, q: i32) -> i64 {
    i64::from(p).pow(2) - 4 * i64::from(q)
}

impl Deferred for LongTerm {
    /// α lies between 1.6 and 2^32, so the term lies between 2^(n/2) and 2^(32·n).
    fn extent(&self) -> Extent {
        let floor = LowerBound { sign: Sign::Plus, log2: (&self.index >> 1u8).into() };
        Extent::Ball(Ball::bounded((&self.index << 5u8).into(), Some(floor)))
    }

    fn size_bits(&self) -> Option<f64> {
        Some(self.index.bits() as f64 + 6.0)
    }

    fn ball(&self, precision: u64) -> Result<Ball> {
        self.kept.get(precision, &|precision| self.new_ball(precision))
    }

    fn assume_ball_made(&self) {
        self.kept.assume();
    }

    /// Computes the pair U(k), U(k + 1) modulo `modulus`, doubling k for each bit of the index. V(n) is
    /// then 2·U(n + 1) - P·U(n).
    fn residue(&self, modulus: &BigUint) -> Result<BigInt> {
        let reduced = |value| BigInt::from(big::mod_floor(value, modulus));
        let (mut term, mut next) = (BigInt::ZERO, BigInt::from(1));
        for bit in (0..self.index.bits()).rev() {
            self.context.control.cancel.poll()?;
            let even = big::mul_signed(&term, &(&next * 2 - &term * self.p));
            let odd = big::mul_signed(&next, &next) - big::mul_signed(&term, &term) * self.q;
            (term, next) = (reduced(even), reduced(odd));
            if self.index.bit(bit) {
                term = reduced(&next * self.p - term * self.q);
                std::mem::swap(&mut term, &mut next);
            }
        }
        Ok(if self.sequence == LucasSequence::U { term } else { reduced(next * 2 - term * self.p) })
    }

    fn cost(&self, need: Need) -> Cost {
        let index_bits = self.index.bits() as f64;
        match need {
            Need::Whole => Cost::INFINITE,
            Need::Ball { precision } => self.kept.cost(precision, index_bits, &|precision| {
                let power = self.context.logarithms.power_cost(None, index_bits, precision);
                power + Cost::bits(3.0 * (index_bits + precision))
            }),
            Need::Residue { bits, .. } => {
                let product =
                    Modular::product_cost(bits, bits, bits).then(big::div_cost(bits, bits));
                product.repeated(3.0 * index_bits) + Cost::bits(10.0 * bits)
            }
        }
    }

    fn bytes(&self) -> u64 {
        self.index.bits() / 8 + size_of::<Self>() as u64
    }
}
