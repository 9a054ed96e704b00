//! Decoding the text files that users save: programs and partial sums.

use std::borrow::Cow;

/// The text of a file in UTF-8 or UTF-16. What cannot be decoded becomes U+FFFD, which no
/// parser takes for data.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    // Such a file starts with an ASCII character, so in UTF-16 one of its first two bytes is 0.
    let unit: fn([u8; 2]) -> u16 = match bytes {
        [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => u16::from_be_bytes,
        _ => return String::from_utf8_lossy(bytes),
    };
    let (pairs, odd_byte) = bytes.as_chunks();
    char::decode_utf16(pairs.iter().copied().map(unit))
        .map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER))
        .chain(odd_byte.first().map(|_| char::REPLACEMENT_CHARACTER))
        .collect()
}
