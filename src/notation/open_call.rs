//! What the parser keeps of a call, until all its arguments are read.

use super::place::Place;
use super::token::Callee;
use crate::error::{Error, Result};
use crate::program::Function;

/// A call whose arguments are being read.
pub(super) struct OpenCall {
    pub(super) callee: Callee,
    /// How many arguments are complete. Each item of a list counts as an argument.
    pub(super) count: usize,
    /// The value of `count` at the end of each list.
    pub(super) list_ends: Vec<usize>,
}

impl OpenCall {
    pub(super) fn new(callee: Callee) -> Self {
        Self { callee, count: 0, list_ends: Vec::new() }
    }

    /// If the next argument must be a list in brackets, an example of the call for an error message.
    pub(super) fn awaited_list(&self) -> Option<&'static str> {
        let function = self.callee.function()?;
        (function.check_lists.is_some() && self.list_ends.len() < 2).then_some(function.usage)
    }

    /// The function, if its last argument comes next and may go without brackets.
    pub(super) fn takes_bare_argument(&self) -> Option<&'static Function> {
        self.callee
            .function()
            .filter(|function| function.takes_reals && function.counts == [self.count + 1])
    }

    /// Checks how many arguments there are, once the last has been read.
    pub(super) fn check_count(&self, function: &Function, name: Place) -> Result<()> {
        let mut written = self.count + 1;
        if let (Some(check), &[first, both]) = (function.check_lists, &self.list_ends[..]) {
            check(first, both - first).map_err(|error| name.locate(error))?;
            // `Function::counts` takes each of the two lists as one argument.
            written = written - both + 2;
        }
        if !function.counts.contains(&written) {
            let message = format!("{written} given; write {}", function.usage);
            return Err(name.error(Error::invalid("number of arguments", message)));
        }
        Ok(())
    }

    pub(super) fn takes_several(&self) -> bool {
        self.callee.function().is_some_and(|function| function.takes_several())
    }
}
