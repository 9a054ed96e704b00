//! Values that are stored as the text that they print.

use std::fmt::Write;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use super::damaged;
use crate::big::{Digits, MAX_LETTER_BASE};
use crate::error::Result;
use crate::partial_sum::PartialSum;
use crate::primitive::{Base, cast};
use crate::slp::Slp;

impl Serialize for Slp {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // `to_string` and `collect_str` would panic on a program that cannot be printed.
        let mut text = String::new();
        write!(text, "{self}").map_err(|_| ser::Error::custom("the program has too many steps"))?;
        serializer.serialize_str(&text)
    }
}

impl<'de> Deserialize<'de> for Slp {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::from_text(&String::deserialize(deserializer)?).map_err(de::Error::custom)
    }
}

impl Serialize for PartialSum {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.to_string())
    }
}

impl<'de> Deserialize<'de> for PartialSum {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Digits", deny_unknown_fields)]
struct StoredDigits {
    base: u64,
    digits: String,
}

impl StoredDigits {
    /// Parses the text, and checks that each digit is less than the base.
    fn open(&self) -> Result<Digits> {
        let (base, text) = (Base::new(self.base)?.value, &self.digits);
        let (count, values): (_, &mut dyn Iterator<Item = Option<u64>>) =
            if base <= MAX_LETTER_BASE || text.is_empty() {
                (text.len(), &mut text.chars().map(|letter| letter.to_digit(36).map(u64::from)))
            } else {
                (text.split(' ').count(), &mut text.split(' ').map(|word| word.parse().ok()))
            };
        let mut digits = Digits::zeros(base, cast::saturate(count))?;
        if let Some(mut all) = digits.parts_mut(count, count.max(1)).next() {
            for (place, value) in values.enumerate() {
                let fault = || damaged(format!("digit {} is not one of base {base}", place + 1));
                all.set(place, value.filter(|&value| value < base).ok_or_else(fault)?);
            }
        }
        Ok(digits)
    }
}

impl Serialize for Digits {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        StoredDigits { base: self.base(), digits: self.to_string() }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Digits {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        StoredDigits::deserialize(deserializer)?.open().map_err(de::Error::custom)
    }
}
