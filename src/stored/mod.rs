//! The `serde` feature. `docs/stored-values.md` defines the stored form, which every later release must
//! be able to read.
//!
//! Only the private `Stored…` types here derive serde's traits, so no change elsewhere can alter the
//! form. Compact formats identify a field or a variant by its index: never add a field, and add variants
//! at the end.

mod answer;
mod plan;
mod text;

use crate::error::{Error, Result};

/// The `format` field of an answer or a plan.
const FORMAT: u32 = 1;

/// The error for a stored value that is not valid.
fn damaged(reason: impl Into<String>) -> Error {
    Error::invalid("stored value", reason.into())
}

fn check_format(format: u32) -> Result<()> {
    if format == FORMAT {
        return Ok(());
    }
    Err(damaged(format!("it has format {format}, and this release reads format {FORMAT}")))
}
