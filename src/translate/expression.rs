//! From the syntax tree of an expression to its program.

use super::walk::walk;
use crate::error::Result;
use crate::notation::SyntaxTree;
use crate::program::{Program, Writer};

/// An expression as two programs: one for its value as an integer, and one for its value as a real
/// number.
pub(crate) struct Translation {
    /// The program for the value as an integer, or the error that says why the value is not an integer.
    /// If that would take long to decide, this is `Ok`, and the program fails when it is run on a
    /// non-integer.
    pub(crate) integer: Result<Program>,
    /// The program for the value as a real number. `None` if the way the expression is written shows
    /// that it is an integer.
    pub(crate) real: Option<Program>,
}

/// The program of an expression that must be an integer.
pub(crate) fn translate_integer(tree: &SyntaxTree) -> Result<Program> {
    let mut writer = Writer::new();
    let whole = walk(tree, &mut writer)?;
    let lines = whole.integer(&mut writer)?;
    if whole.is_real(&writer) {
        let place = tree.place(tree.len() - 1);
        // Evaluate it now if that is quick, so that a non-integer is reported with its place.
        writer.value(lines).map_err(|error| place.locate(error))?;
    }
    writer.finish(lines.result)
}

/// The programs of an expression that may be any real number.
pub(crate) fn translate(tree: &SyntaxTree) -> Result<Translation> {
    let mut writer = Writer::new();
    let whole = walk(tree, &mut writer)?;
    let mut real = None;
    if !whole.is_integer(&writer) {
        let mut copy = Writer::new();
        copy.program = writer.program.clone();
        let line = whole.as_single_line(&mut copy)?.result;
        real = Some(copy.finish(line)?);
    }
    let integer = whole.integer(&mut writer).and_then(|whole| writer.finish(whole.result));
    Ok(Translation { integer, real })
}
