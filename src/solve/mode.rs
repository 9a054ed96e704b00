//! Whether the digits of a query are kept or streamed.

/// Where the digits of the windows go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    /// Into the solution.
    Kept,
    /// Into the solution, as for a job. No window is read by a stream, because a stream's work cannot be
    /// saved.
    Job,
    /// To the outlet (the caller's receiver), with all the windows before any fact, such as a digit sum.
    Chunks,
    /// To the outlet, with the windows and facts in the order in which they were asked.
    Lines,
}

impl Mode {
    /// Whether the windows are held in memory until the query ends.
    pub(crate) fn keeps(self) -> bool {
        matches!(self, Self::Kept | Self::Job)
    }
}
