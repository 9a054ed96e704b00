//! Which digits are wanted, and how they are printed.

/// The `count` digits from position `at` downwards. The least significant digit is at position 1.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    pub base: u32,
    pub at: usize,
    pub count: u32,
}

impl Window {
    /// Whether the window lies above the units, has one character a digit and fits in a `u128`.
    pub(crate) fn is_valid(self) -> bool {
        (2..=36).contains(&self.base)
            && (1..=self.at).contains(&(self.count as usize))
            && u128::from(self.base).checked_pow(self.count).is_some()
    }

    /// The number of digits below the window.
    pub(crate) fn digits_below(self) -> usize {
        self.at - self.count as usize
    }

    /// One more than the largest value of the window.
    pub(crate) fn modulus(self) -> u128 {
        u128::from(self.base).pow(self.count)
    }

    /// The digits of `value`, leading zeros included.
    pub(crate) fn format(self, value: u128) -> String {
        let base = u128::from(self.base);
        (0..self.count)
            .rev()
            .map(|place| (value / base.pow(place) % base) as u32)
            .map(|digit| char::from_digit(digit, self.base).expect("a digit is below its base"))
            .collect()
    }
}
