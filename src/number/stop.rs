//! How a query ends early: by an error, or because its shard is done.

use crate::error::{Error, Result};

/// Why a query stops short of its answer.
pub(crate) enum Stop {
    /// The query was to compute only one shard of the sum, and has finished that shard.
    ShardDone,
    Failed(Error),
}

/// The result of a stage that may run a pass of the sum.
pub(crate) type StageResult<T> = Result<T, Stop>;

impl Stop {
    /// Turns a stage's result into a plain `Result`, with `None` if the stage stopped because its shard
    /// is done.
    pub(crate) fn outcome<T>(flow: StageResult<T>) -> Result<Option<T>> {
        match flow {
            Ok(value) => Ok(Some(value)),
            Err(Self::ShardDone) => Ok(None),
            Err(Self::Failed(error)) => Err(error),
        }
    }
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}
