//! Short polynomials with rational coefficients, whose variables are steps of a draft. `like_terms.rs`
//! uses them to find terms that cancel.

use num_integer::Integer;

use super::draft::{Draft, ONE, ZERO};
use super::step::StepId;

/// The most terms in a polynomial, and the most factors in a term.
const MAX_TERMS: usize = 32;
const MAX_DEGREE: usize = 16;

#[derive(Clone)]
struct Term {
    /// The variables in rising order, each as often as it is a factor.
    factors: Vec<StepId>,
    coefficient: i128,
}

/// The sum of the terms, over the denominator. An operation gives `None` if the result would have
/// too many terms, too high a degree or too long a coefficient.
#[derive(Clone)]
pub(super) struct StepPolynomial {
    /// Sorted by their factors. No two terms have the same factors, and no coefficient is 0.
    terms: Vec<Term>,
    denominator: i128,
}

impl StepPolynomial {
    pub(super) fn constant(value: i128) -> Self {
        let term = Term { factors: Vec::new(), coefficient: value };
        Self { terms: if value == 0 { Vec::new() } else { vec![term] }, denominator: 1 }
    }

    pub(super) fn variable(step: StepId) -> Self {
        Self { terms: vec![Term { factors: vec![step], coefficient: 1 }], denominator: 1 }
    }

    pub(super) fn is_constant(&self) -> bool {
        self.terms.iter().all(|term| term.factors.is_empty())
    }

    /// Whether a term other than the constant one is negative.
    pub(super) fn has_negative_term(&self) -> bool {
        self.variable_terms().any(|term| term.coefficient < 0)
    }

    /// Whether `part` has a non-constant term whose product of variables does not occur in this
    /// polynomial.
    pub(super) fn lacks_a_term_of(&self, part: &Self) -> bool {
        part.variable_terms()
            .any(|term| self.terms.iter().all(|other| other.factors != term.factors))
    }

    fn variable_terms(&self) -> impl Iterator<Item = &Term> {
        self.terms.iter().filter(|term| !term.factors.is_empty())
    }

    pub(super) fn bytes(&self) -> usize {
        let factors: usize = self.terms.iter().map(|term| term.factors.capacity()).sum();
        self.terms.capacity() * size_of::<Term>() + factors * size_of::<StepId>()
    }

    /// This polynomial plus `times` times the other.
    pub(super) fn plus(&self, times: i128, other: &Self) -> Option<Self> {
        let common = self.denominator.gcd(&other.denominator);
        let (scale, other_scale) = (other.denominator / common, self.denominator / common * times);
        let mut terms = Vec::with_capacity(self.terms.len() + other.terms.len());
        for &(part, scale) in &[(self, scale), (other, other_scale)] {
            for term in &part.terms {
                let coefficient = term.coefficient.checked_mul(scale)?;
                terms.push(Term { coefficient, ..term.clone() });
            }
        }
        Self::collected(terms, self.denominator.checked_mul(scale)?)
    }

    pub(super) fn times(&self, other: &Self) -> Option<Self> {
        let count = self.terms.len() * other.terms.len();
        if count > 2 * MAX_TERMS {
            return None;
        }
        let mut terms = Vec::with_capacity(count);
        for a in &self.terms {
            for b in &other.terms {
                let mut factors = Vec::with_capacity(a.factors.len() + b.factors.len());
                factors.extend_from_slice(&a.factors);
                for &factor in &b.factors {
                    factors.insert(factors.partition_point(|&other| other < factor), factor);
                }
                let coefficient = a.coefficient.checked_mul(b.coefficient)?;
                terms.push(Term { factors, coefficient });
            }
        }
        Self::collected(terms, self.denominator.checked_mul(other.denominator)?)
    }

    /// The quotient by a positive divisor.
    pub(super) fn over(&self, divisor: i128) -> Option<Self> {
        Some(Self { denominator: self.denominator.checked_mul(divisor)?, ..self.clone() })
    }

    /// The polynomial of terms that are in any order, with like terms added together.
    fn collected(unsorted: Vec<Term>, denominator: i128) -> Option<Self> {
        let mut terms: Vec<Term> = Vec::with_capacity(unsorted.len());
        for term in unsorted {
            match terms.binary_search_by(|other| other.factors.cmp(&term.factors)) {
                Ok(place) => {
                    let like = &mut terms[place].coefficient;
                    *like = like.checked_add(term.coefficient)?;
                }
                Err(place) => terms.insert(place, term),
            }
        }
        terms.retain(|term| term.coefficient != 0);
        let is_short = terms.iter().all(|term| term.factors.len() <= MAX_DEGREE);
        (is_short && terms.len() <= MAX_TERMS).then_some(Self { terms, denominator })
    }

    /// Writes the polynomial into `draft` by Horner's rule, and returns the step of its value, which
    /// must be an integer. The variables that `is_outer` accepts are factored out first, so that each
    /// product of them has a single coefficient.
    pub(super) fn write(&self, draft: &mut Draft, is_outer: &dyn Fn(StepId) -> bool) -> StepId {
        let numerator = horner(self.terms.clone(), draft, is_outer);
        match self.denominator {
            1 => numerator,
            denominator => draft.div(numerator, denominator.unsigned_abs()),
        }
    }
}

/// Writes the sum of the terms as variable·cofactor + rest, and so on for those two.
fn horner(terms: Vec<Term>, draft: &mut Draft, is_outer: &dyn Fn(StepId) -> bool) -> StepId {
    let Some(variable) = outermost_variable(&terms, is_outer) else {
        return match terms.first().map(|term| term.coefficient) {
            None => ZERO,
            Some(1) => ONE,
            Some(value) => draft.constant(value),
        };
    };
    let (mut multiples, mut others) = (Vec::new(), Vec::new());
    for mut term in terms {
        match term.factors.binary_search(&variable) {
            Ok(place) => {
                term.factors.remove(place);
                multiples.push(term);
            }
            Err(_) => others.push(term),
        }
    }
    let cofactor = horner(multiples, draft, is_outer);
    let product = draft.product(cofactor, variable);
    match horner(others, draft, is_outer) {
        ZERO => product,
        rest => draft.add(product, rest),
    }
}

/// The variable to factor out first: the latest step that `is_outer` accepts, or else the latest of
/// all.
fn outermost_variable(terms: &[Term], is_outer: &dyn Fn(StepId) -> bool) -> Option<StepId> {
    let (mut latest, mut latest_outer) = (None, None);
    for term in terms {
        for &step in &term.factors {
            latest = latest.max(Some(step));
            if is_outer(step) {
                latest_outer = latest_outer.max(Some(step));
            }
        }
    }
    latest_outer.or(latest)
}
