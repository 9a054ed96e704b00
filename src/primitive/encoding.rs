//! Decoding the text files that users save: programs, partial sums and lists.
//!
//! The `digits` example compiles this file too, so it uses nothing else of the crate.

use std::borrow::Cow;

#[derive(Clone, Copy)]
pub(crate) enum Encoding {
    Utf8,
    Utf16Little,
    Utf16Big,
}

impl Encoding {
    /// The encoding of a file that starts with `head`. Two bytes are enough.
    pub(crate) fn of(head: &[u8]) -> Self {
        // Apart from a byte-order mark, these files start with an ASCII character. So in UTF-16 without
        // a mark, one of the first two bytes is 0.
        match head {
            [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => Self::Utf16Little,
            [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => Self::Utf16Big,
            _ => Self::Utf8,
        }
    }

    /// Decodes `bytes` to text. Invalid bytes become U+FFFD, which no parser takes for data.
    pub(crate) fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        let unit: fn([u8; 2]) -> u16 = match self {
            Self::Utf16Little => u16::from_le_bytes,
            Self::Utf16Big => u16::from_be_bytes,
            Self::Utf8 => return String::from_utf8_lossy(bytes),
        };
        let (pairs, odd_byte) = bytes.as_chunks();
        let mut text = String::with_capacity(pairs.len().div_ceil(2) + odd_byte.len());
        for decoded in char::decode_utf16(pairs.iter().map(|&pair| unit(pair))) {
            text.push(decoded.unwrap_or(char::REPLACEMENT_CHARACTER));
        }
        if !odd_byte.is_empty() {
            text.push(char::REPLACEMENT_CHARACTER);
        }
        Cow::Owned(text)
    }
}

/// The text of a whole file in UTF-8 or UTF-16.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    Encoding::of(bytes).decode(bytes)
}
