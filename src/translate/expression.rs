//! From the syntax tree of an expression to its program.

use super::walk::walk;
use crate::error::Result;
use crate::notation::SyntaxTree;
use crate::program::{Program, Writer};

/// The programs of an expression.
pub(crate) struct Translation {
    /// The value as an integer, or the error that says why it is not one. If that takes long to
    /// find, the program fails when it is run.
    pub(crate) integer: Result<Program>,
    /// The value as a real number, unless it is plainly an integer.
    pub(crate) real: Option<Program>,
}

/// The program of an expression that must be an integer.
pub(crate) fn translate_integer(tree: &SyntaxTree) -> Result<Program> {
    let mut writer = Writer::new();
    let whole = walk(tree, &mut writer)?;
    let lines = whole.integer(&mut writer)?;
    if whole.is_real(&writer) {
        let place = tree.place(tree.len() - 1);
        // Working it out shows whether it is an integer.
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
        let line = whole.in_one_line(&mut copy)?.result;
        real = Some(copy.finish(line)?);
    }
    let integer = whole.integer(&mut writer).and_then(|whole| writer.finish(whole.result));
    Ok(Translation { integer, real })
}
