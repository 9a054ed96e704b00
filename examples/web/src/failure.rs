//! What JavaScript catches.

use digitscope::Error;
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen(getter_with_clone)]
pub struct Failure {
    pub message: String,
    /// The line of a fault in the number's text, from 1.
    pub line: Option<usize>,
    /// The column of that fault in characters, from 1.
    pub column: Option<usize>,
}

impl Failure {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), line: None, column: None }
    }

    pub(crate) fn in_flag(name: &str, cause: &str) -> Self {
        Self::new(format!("invalid {name}: {cause}"))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            // The page marks the place itself, so it needs no excerpt.
            Error::Syntax { message, line, column, .. } => {
                Self { message, line: Some(line), column: Some(column) }
            }
            _ => Self::new(error.to_string()),
        }
    }
}
