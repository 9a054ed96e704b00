//! What a program printed, in a few bytes however long it was.

use std::fmt::{self, Display, Formatter};
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Write};

/// Bytes that are kept to be shown.
const SHOWN: usize = 24;

#[derive(Default)]
pub struct Output {
    start: Vec<u8>,
    length: usize,
    /// SipHash, whose value does not depend on how the bytes are split between writes.
    hasher: DefaultHasher,
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.start.extend(bytes.iter().take(SHOWN - self.start.len()));
        self.length += bytes.len();
        self.hasher.write(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// One line, which differs for different outputs.
impl Display for Output {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(String::from_utf8_lossy(&self.start).replace('\n', " ").trim_end())?;
        if self.length > SHOWN {
            write!(f, "... ({} bytes, hash {:016x})", self.length, self.hasher.finish())?;
        }
        Ok(())
    }
}
