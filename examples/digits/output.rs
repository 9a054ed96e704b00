//! Where the answer goes, and notes on standard error. `println!` could panic, so it is not used.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use digitscope::Error;

use crate::draft::Draft;
use crate::failure::Failure;

/// Standard output, or the file of `--output`.
pub(crate) struct Output(BufWriter<Target>);

enum Target {
    Standard(Box<dyn Write>),
    File(Draft, PathBuf),
}

impl Output {
    /// A file is opened at once, so that a bad path shows before the work.
    pub(crate) fn open(path: Option<&Path>) -> Result<Self, Failure> {
        Ok(Self(BufWriter::new(match path.filter(|&path| path != Path::new("-")) {
            Some(path) => Target::File(
                Draft::create(path).map_err(|error| unwritable(Some(path), error))?,
                path.into(),
            ),
            None => Target::Standard(unbuffered_stdout()),
        })))
    }

    pub(crate) fn text(mut self, text: impl Display) -> Result<(), Failure> {
        let written = write!(self.0, "{text}");
        self.finish(written)
    }

    /// Runs work that writes as it goes. What it wrote before an error is dropped if it can be.
    pub(crate) fn stream(
        mut self,
        work: impl FnOnce(&mut dyn Write) -> Result<io::Result<()>, Error>,
    ) -> Result<(), Failure> {
        match work(&mut self.0) {
            Ok(written) => self.finish(written),
            Err(error) => {
                drop(self.0.into_parts());
                Err(error.into())
            }
        }
    }

    pub(crate) fn writer(&mut self) -> &mut dyn Write {
        &mut self.0
    }

    /// Completes the output, unless a write to it has failed.
    pub(crate) fn finish(mut self, written: io::Result<()>) -> Result<(), Failure> {
        let written = written.and_then(|()| self.0.flush());
        match self.0.into_parts().0 {
            Target::Standard(_) => written.map_err(|error| unwritable(None, error)),
            Target::File(draft, path) => written
                .and_then(|()| draft.publish())
                .map_err(|error| unwritable(Some(&path), error)),
        }
    }
}

impl Write for Target {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Standard(out) => out.write(bytes),
            Self::File(draft, _) => draft.file().write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match self {
            Self::Standard(out) => out.flush(),
            Self::File(..) => Ok(()),
        }
    }
}

/// `Stdout` scans every write for a line feed, which only slows a stream of digits.
fn unbuffered_stdout() -> Box<dyn Write> {
    #[cfg(unix)]
    if let Ok(own) = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned() {
        return Box::new(std::fs::File::from(own));
    }
    Box::new(io::stdout())
}

fn unwritable(path: Option<&Path>, error: io::Error) -> Failure {
    match path {
        _ if error.kind() == ErrorKind::BrokenPipe => Failure::ClosedPipe,
        Some(path) => Failure::in_file(path, format!("cannot write the answer: {error}")),
        None => Failure::Message(format!("cannot write to standard output: {error}")),
    }
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub(crate) fn note(line: impl Display) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}
