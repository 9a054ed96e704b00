//! Reading programs and partial sums, without taking in all of an endless or unrelated file.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use digitscope::slp::Slp;
use digitscope::{DigitQuery, PartialSum};

use crate::failure::Failure;

/// The most that `Slp::from_bytes` accepts.
const PROGRAM_BYTES: u64 = 1 << 28;

/// Enough for the widest windows in the largest base.
const PARTIAL_SUM_BYTES: u64 = 1 << 32;

/// This much of a file is read before deciding whether the rest is worth reading.
const HEAD_BYTES: u64 = 1 << 16;

/// The program in a file, or on standard input for `-`.
pub(crate) fn program(path: &Path) -> Result<Slp, Failure> {
    // Four zero bytes in a row mean a binary file: not even UTF-16 text has them.
    let is_text = |head: &[u8]| !head.windows(4).any(|bytes| bytes == [0; 4]);
    let (name, bytes) = if path == Path::new("-") {
        (Path::new("standard input"), read(io::stdin().lock(), 0, PROGRAM_BYTES, is_text))
    } else {
        (path, File::open(path).and_then(|file| read_file(&file, PROGRAM_BYTES, is_text)))
    };
    let bytes = bytes.map_err(|error| Failure::in_file(name, error))?;
    Slp::from_bytes(&bytes).map_err(|error| Failure::in_file(name, error))
}

/// The partial sum in an open file, which must be one of this query.
pub(crate) fn partial_sum(
    path: &Path,
    file: &File,
    query: &DigitQuery,
) -> Result<PartialSum, Failure> {
    let has_header = |head: &[u8]| {
        String::from_utf8_lossy(head).replace('\0', "").contains("digitscope partial sum")
    };
    let bytes = read_file(file, PARTIAL_SUM_BYTES, has_header)
        .map_err(|error| Failure::in_file(path, error))?;
    PartialSum::from_bytes(&bytes)
        .and_then(|sum| query.resume(sum.clone()).map(|_| sum))
        .map_err(|error| Failure::in_file(path, error))
}

fn read_file(file: &File, limit: u64, is_plausible: fn(&[u8]) -> bool) -> io::Result<Vec<u8>> {
    read(file, file.metadata()?.len(), limit, is_plausible)
}

/// Everything in `source`, which is known to have at least `known_bytes`.
fn read(
    mut source: impl Read,
    known_bytes: u64,
    limit: u64,
    is_plausible: fn(&[u8]) -> bool,
) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if (&mut source).take(HEAD_BYTES).read_to_end(&mut bytes)? < HEAD_BYTES as usize {
        return Ok(bytes);
    }
    if !is_plausible(&bytes) {
        return Err(io::Error::other("it is some other kind of file"));
    }
    if known_bytes <= limit {
        source.take(limit + 1 - HEAD_BYTES).read_to_end(&mut bytes)?;
    }
    if known_bytes.max(bytes.len() as u64) > limit {
        return Err(io::Error::other(format!("it is too large: the limit is {limit} bytes")));
    }
    Ok(bytes)
}
