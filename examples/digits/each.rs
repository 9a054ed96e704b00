//! `--each`: the same questions for each line of a list, with one line of output for each.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;

use crate::args::Args;
use crate::failure::Failure;
use crate::json;
use crate::lines::{LINE_BYTES, Line, Lines};
use crate::output::{self, Output};
use crate::progress::Bar;
use crate::subject::Subject;

/// This much of an answer is held back, so that a line that fails early prints nothing.
const HELD_BYTES: usize = 1 << 16;

pub(crate) fn run(args: &Args, path: &Path) -> Result<(), Failure> {
    let is_standard = path == Path::new("-");
    let name = if is_standard { Path::new("standard input") } else { path };
    let unreadable = |error| Failure::in_file(name, error);
    let source: Box<dyn BufRead> = match is_standard {
        true => Box::new(io::stdin().lock()),
        false => Box::new(BufReader::new(File::open(path).map_err(unreadable)?)),
    };
    let mut output = Output::open(args.output.as_deref())?;
    let mut lines = Lines::new(source).map_err(unreadable)?;
    let (mut number, mut has_failed, mut written) = (0_u64, false, Ok(()));
    while written.is_ok()
        && let Some(line) = lines.read().map_err(unreadable)?
    {
        number += 1;
        let text = if let Line::Text(text) = &line { text.as_str() } else { "" };
        let content = text.trim_matches(|c: char| c.is_whitespace() || c == '\u{200b}');
        if matches!(line, Line::Text(_)) && (content.is_empty() || content.starts_with('#')) {
            continue;
        }
        let label = args.json.then(|| json::list_label(number, content));
        let mut row = Row::new(output.writer(), label);
        let outcome = match line {
            Line::Text(_) => answer(args, text, &mut row)?,
            Line::TooLong => Err(format!("it is too long: the limit is {LINE_BYTES} bytes")),
        };
        written = match outcome {
            Ok(written) => written.and_then(|()| row.end()),
            Err(message) => {
                has_failed = true;
                let written = row.fail(&message);
                output::note(format_args!("error: {}, line {number}: {message}", name.display()));
                written
            }
        };
    }
    output.finish(written)?;
    if has_failed { Err(Failure::BadLines) } else { Ok(()) }
}

/// The result of writing the answer, or the error message if the expression has no answer.
type LineOutcome = Result<io::Result<()>, String>;

fn answer(args: &Args, text: &str, row: &mut Row) -> Result<LineOutcome, Failure> {
    let bar = Bar::new();
    let outcome = bar.show_during(|| Subject::parse(text, args)?.write(args, &bar, row))?;
    // The library sees each expression as a text of one line.
    Ok(outcome.map_err(|error| error.to_string().replacen(", at line 1, column", ", at column", 1)))
}

/// Writes an answer as one line, with tabs between its own lines.
struct Row<'a> {
    out: &'a mut dyn Write,
    /// For JSON, what takes the place of the object's opening brace.
    label: Option<String>,
    held: Vec<u8>,
    /// Whether a part of the answer has been passed on.
    has_begun: bool,
}

impl<'a> Row<'a> {
    fn new(out: &'a mut dyn Write, label: Option<String>) -> Self {
        Self { out, label, held: Vec::new(), has_begun: false }
    }

    /// Passes on all that is held but the last byte, which may be the end of the answer.
    fn release(&mut self) -> io::Result<()> {
        let last = self.held.pop();
        self.held.iter_mut().filter(|byte| **byte == b'\n').for_each(|byte| *byte = b'\t');
        if let Some(label) = self.label.as_ref().filter(|_| !self.has_begun) {
            self.held.splice(..self.held.len().min(1), label.bytes());
        }
        self.has_begun = true;
        self.out.write_all(&self.held)?;
        self.held.clear();
        self.held.extend(last);
        Ok(())
    }

    fn end(mut self) -> io::Result<()> {
        self.release()?;
        self.out.write_all(&self.held)?;
        self.out.flush()
    }

    /// Drops what is held. In JSON, an object with the message takes its place.
    fn fail(self, message: &str) -> io::Result<()> {
        if self.has_begun {
            writeln!(self.out)?;
        }
        if let Some(label) = self.label {
            writeln!(self.out, r#"{label}"error":{}}}"#, json::string(message))?;
        }
        self.out.flush()
    }
}

impl Write for Row<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let taken = bytes.len().min(HELD_BYTES);
        self.held.extend(&bytes[..taken]);
        if self.held.len() > HELD_BYTES {
            self.release()?;
        }
        Ok(taken)
    }

    /// A row is flushed when it ends.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
