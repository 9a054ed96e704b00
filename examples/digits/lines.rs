//! The lines of a list, each read as soon as it has arrived.

use std::io::{self, BufRead, Bytes};

// The library's decoder of program files, which is no part of its public interface.
#[path = "../../src/primitive/encoding.rs"]
#[expect(dead_code, reason = "a list is decoded a line at a time, and never whole")]
mod encoding;

use encoding::Encoding;

/// The longest expression takes this much in UTF-16.
pub(crate) const LINE_BYTES: usize = 1 << 25;

pub(crate) struct Lines {
    bytes: std::iter::Chain<std::vec::IntoIter<io::Result<u8>>, Bytes<Box<dyn BufRead>>>,
    encoding: Encoding,
    /// Whether the last line ended in a carriage return, to which a line feed may belong.
    follows_return: bool,
}

pub(crate) enum Line {
    Text(String),
    /// It has more than `LINE_BYTES`.
    TooLong,
}

impl Lines {
    pub(crate) fn new(source: Box<dyn BufRead>) -> io::Result<Self> {
        let mut rest = io::Read::bytes(source);
        let head = rest.by_ref().take(2).collect::<io::Result<Vec<u8>>>()?;
        let encoding = Encoding::of(&head);
        let head: Vec<_> = head.into_iter().map(Ok).collect();
        Ok(Self { bytes: head.into_iter().chain(rest), encoding, follows_return: false })
    }

    /// The next line, without its ending and any byte-order mark.
    pub(crate) fn read(&mut self) -> io::Result<Option<Line>> {
        let endings = ['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}'].map(|c| self.encoded(c));
        let unit_bytes = endings[0].len();
        let (mut line, mut is_too_long) = (Vec::new(), false);
        loop {
            let Some(byte) = self.bytes.next().transpose()? else {
                if line.is_empty() {
                    return Ok(None);
                }
                break;
            };
            line.push(byte);
            if !line.len().is_multiple_of(unit_bytes) {
                continue;
            }
            // Four zero bytes in a row mean a binary file: not even UTF-16 text has them.
            if line.ends_with(&[0; 4]) {
                return Err(io::Error::other("it is some other kind of file"));
            }
            if std::mem::take(&mut self.follows_return) && line == endings[0] {
                line.clear();
            } else if let Some(ending) = endings.iter().find(|ending| line.ends_with(ending)) {
                self.follows_return = *ending == endings[1];
                line.truncate(line.len() - ending.len());
                break;
            } else if line.len() > LINE_BYTES + 4 {
                line.drain(..LINE_BYTES);
                is_too_long = true;
            }
        }
        Ok(Some(match is_too_long {
            true => Line::TooLong,
            false => Line::Text(self.encoding.decode(&line).trim_start_matches('\u{feff}').into()),
        }))
    }

    /// The bytes of a character below U+10000.
    fn encoded(&self, character: char) -> Vec<u8> {
        let [_, _, high, low] = u32::from(character).to_be_bytes();
        match self.encoding {
            Encoding::Utf8 => character.to_string().into(),
            Encoding::Utf16Little => vec![low, high],
            Encoding::Utf16Big => vec![high, low],
        }
    }
}
