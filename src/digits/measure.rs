//! Finding the sign of n and tight bounds on its size, however much its program cancels.

use num_bigint::Sign;

use super::peek::Peeks;
use super::size::Size;
use super::solver::Solver;
use crate::circuit::{Circuit, FIRST_PRECISION};
use crate::control::Method;
use crate::control::tuning::SHORT_BITS;
use crate::error::Result;

/// No position can lie near the top of a number whose bit length has more bits than this.
const REACHABLE_SIZE_BITS: u64 = 80;

impl Solver<'_> {
    /// Settles the size if the two ends can, each try taking at most `max_peek_nanos`.
    pub(super) fn measure(&mut self, needs_length: bool, max_peek_nanos: f64) -> Result<()> {
        let is_free = matches!(self.setting.method, None | Some(Method::Exact));
        if is_free && self.size.steps.peak_bits() <= SHORT_BITS && self.circuit.step_count() > 1 {
            self.spend(self.ball_cost(SHORT_BITS));
            self.replace(Circuit::constant(self.exact()?))?;
        }
        self.size.wants_tight = needs_length || self.size.floor_log2.bits() <= REACHABLE_SIZE_BITS;
        // Each squaring costs a bit, so a huge power needs that many before anything cancels.
        let depth = self.size.ceiling_log2.bits() + FIRST_PRECISION;
        if !self.size.is_settled() && depth > FIRST_PRECISION * 3 / 2 {
            self.enclose(depth)?;
        }
        if self.size.sign.is_none() {
            let fingerprint = self.fingerprints()?.of_n.clone();
            if let Some(sum) = self.lower_sum_with(&fingerprint)? {
                self.replace(sum)?;
                return self.measure(needs_length, max_peek_nanos);
            }
        }
        let mut peeks = Peeks::new(max_peek_nanos);
        while !self.size.is_settled()
            && let Some(bits) = peeks.next_bits(self)?
        {
            if self.size.sign.is_none() && peeks.affords(self, self.low_peek_cost(bits)) {
                let (residue, digits) = self.low_peek(bits)?;
                let (candidate, fingerprint) =
                    (self.balanced(&residue, digits), self.fingerprints()?.of_n.clone());
                if self.fingerprints()?.of(&candidate) == fingerprint {
                    self.replace(Circuit::constant(candidate))?;
                    break;
                }
            }
            let precision = depth + bits;
            if peeks.affords(self, self.ball_cost(precision as f64)) {
                self.enclose(precision)?;
            }
        }
        if !self.size.is_tight() {
            self.size.lost_bits = self.size.steps.peak_bits();
        }
        self.size.count_digits(self.setting.base, &self.setting.control.cancel)
    }

    /// The sign of n. If the ends could not tell it, the sum does, and the size too.
    pub(super) fn sign(&mut self) -> Result<Sign> {
        if let Some(sign) = self.size.sign.filter(|_| self.size.is_settled()) {
            return Ok(sign);
        }
        let fingerprint = self.fingerprints()?.of_n.clone();
        let found = self.search(vec![(fingerprint, &self.size.max_length + 2u8)])?[0];
        self.size.sign = Some(found.sign);
        self.size.floor_log2 = ((found.log2 - 1.0) as u64).into();
        self.size.ceiling_log2 = ((found.log2 + 2.0) as u64).into();
        self.size.lost_bits = self.size.steps.peak_bits() - found.log2 + FIRST_PRECISION as f64;
        self.size.count_digits(self.setting.base, &self.setting.control.cancel)?;
        Ok(found.sign)
    }

    fn enclose(&mut self, precision: u64) -> Result<()> {
        if precision > self.size.precision {
            self.spend(self.ball_cost(precision as f64));
            self.setting.control.admit(self.spent)?;
            let (ball, steps) = self.circuit.enclose(precision, self.reporter(Method::HighEnd))?;
            self.size =
                Size { wants_tight: self.size.wants_tight, ..Size::new(&ball, steps, precision) };
        }
        Ok(())
    }

    /// Goes on with a simpler program for the same number.
    fn replace(&mut self, circuit: Circuit) -> Result<()> {
        self.circuit = circuit;
        self.size = Size::first(&self.circuit, &self.setting.control.cancel)?;
        Ok(())
    }
}
