//! Which of two numbers is greater.

use std::cmp::Ordering;
use std::str::FromStr;
use std::sync::Mutex;

use num_bigint::Sign;

use super::builder::DigitQuery;
use crate::control::{Plan, threads};
use crate::error::{Error, Result};
use crate::notation::{self, Relation};
use crate::number::{Setting, unproved_sign};
use crate::slp::{ExpressionValue, Slp};
use crate::solve;

impl DigitQuery {
    /// The order of this query's number and `other`, under the query's limits.
    ///
    /// # Errors
    ///
    /// [`Error::LimitExceeded`] if the order cannot be proved, or [`Error::Undecided`] if that is
    /// because two real numbers may be equal. [`Error::InvalidArgument`] if the query has a question.
    /// Otherwise as for [`run`](Self::run).
    ///
    /// # Complexity
    ///
    /// One run of both programs on short numbers, if their sizes differ or they are equal. At worst,
    /// as for the first digit of their difference.
    ///
    /// ```
    /// use digitscope::{DigitQuery, slp::Slp};
    ///
    /// let query = DigitQuery::parse("2^(100!)")?.memory_limit(1 << 20);
    /// assert!(query.compare(Slp::parse("(2^100)!")?)?.is_gt());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    pub fn compare(&self, other: impl Into<Slp>) -> Result<Ordering> {
        match &self.real {
            Some(real) => self.order_of(&real.sign_of_difference(other.into())?),
            None => self.order_of(&(&self.number - other.into())),
        }
    }

    /// Compares `difference` with 0.
    fn order_of(&self, difference: &Slp) -> Result<Ordering> {
        Ok(self.with_setting(difference, solve::sign)?.cmp(&Sign::NoSign))
    }

    /// Runs `task` on `number` under the settings of this query, which must have no question.
    fn with_setting<T>(&self, number: &Slp, task: fn(&Slp, Setting) -> Result<T>) -> Result<T> {
        if !self.questions.is_empty() || self.early_count.is_some() {
            let message = "it has no digits, length or size; ask about one side alone";
            return Err(Error::invalid("question about a comparison", message));
        }
        let (_threads, ledger) = (threads::allowing(self.control.threads), Mutex::default());
        task(number, self.setting(&ledger, None)?).map_err(about_order)
    }
}

/// Rewords an error from finding the sign of a difference, for a user who asked for a comparison. Errors
/// other than `LimitExceeded` and `Undecided` are unchanged.
fn about_order(mut error: Error) -> Error {
    const ADVICE: &str = "cancel what the two sides share, or compare simpler bounds on them";
    let is_unproved_sign = error == unproved_sign();
    if let Error::LimitExceeded { message, .. } | Error::Undecided { message } = &mut error {
        let reason = if is_unproved_sign {
            format!("the known bounds on them overlap; {ADVICE}")
        } else if let Some((cause, _)) = message.split_once("; ask for ") {
            // Advice to ask another question does not help with an order.
            format!("in working out their difference, {cause}; {ADVICE}")
        } else {
            format!("in working out their difference, {message}")
        };
        *message = format!("the order of the two numbers could not be proved: {reason}");
    }
    error
}

impl Slp {
    /// The order of this number and `other`: [`DigitQuery::compare`] with the default limits.
    ///
    /// # Errors
    ///
    /// As for that method.
    ///
    /// ```
    /// # use digitscope::slp::Slp;
    /// assert!(Slp::parse("graham")?.compare(Slp::parse("3^^^^3")?)?.is_gt());
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    pub fn compare(&self, other: impl Into<Self>) -> Result<Ordering> {
        DigitQuery::new(self.clone()).compare(other)
    }
}

/// A statement such as `2^(100!) > (2^100)!`, which is true or false.
///
/// It is two expressions with one of `<`, `<=`, `==`, `!=`, `>=` and `>` between them. The signs `≤`,
/// `≠` and `≥` and their LaTeX commands are read too.
///
/// ```
/// use digitscope::Comparison;
///
/// assert!(Comparison::parse("3^^^3 == 3^^(3^^3)")?.run()?);
/// let limited = Comparison::parse("9^9^9 ≤ 10^10^8")?.configure(|query| query.threads(1));
/// assert!(!limited.run()?);
/// # Ok::<(), digitscope::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use = "a comparison does nothing until it is run"]
pub struct Comparison {
    /// A query about the left side minus the right, or about the sign of that if it need not be an
    /// integer.
    difference: DigitQuery,
    relation: Relation,
}

impl Comparison {
    /// Whether `text` has a comparison sign, and so is meant for [`parse`](Self::parse) and not for
    /// [`DigitQuery::parse`].
    ///
    /// ```
    /// # use digitscope::Comparison;
    /// assert!(Comparison::is_in("1 < 5") && !Comparison::is_in("1 << 5"));
    /// ```
    #[must_use]
    pub fn is_in(text: &str) -> bool {
        notation::has_relation(text)
    }

    /// Reads a comparison.
    ///
    /// # Errors
    ///
    /// As for [`Slp::parse`], with places in the whole text. [`Error::Syntax`] also if there is no
    /// comparison sign or more than one, and for `5!=120` and `a == b mod m`, which read in two ways.
    pub fn parse(text: &str) -> Result<Self> {
        let notation::ParsedComparison { difference, relation } = notation::parse_comparison(text)?;
        let ExpressionValue { integer, real } = ExpressionValue::of(&difference)?;
        let difference = real.map_or(Ok(integer), |real| real.sign_of_difference(0.into()))?;
        Ok(Self { difference: DigitQuery::new(difference), relation })
    }

    /// Sets the memory limit, threads, progress callback, cancel handle or seed. `change` is given a
    /// query, and returns it with those settings. It must add no question.
    pub fn configure(self, change: impl FnOnce(DigitQuery) -> DigitQuery) -> Self {
        Self { difference: change(self.difference), ..self }
    }

    /// The method and the estimated cost, without running.
    ///
    /// # Errors
    ///
    /// Those of [`run`](Self::run) that can be foreseen.
    pub fn plan(&self) -> Result<Plan> {
        self.difference.with_setting(&self.difference.number, solve::plan_sign)
    }

    /// Whether the statement is true.
    ///
    /// # Errors
    ///
    /// As for [`DigitQuery::compare`].
    pub fn run(&self) -> Result<bool> {
        Ok(self.relation.holds(self.difference.order_of(&self.difference.number)?))
    }
}

impl FromStr for Comparison {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}
