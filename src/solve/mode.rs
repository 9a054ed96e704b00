//! Whether the digits of a query are kept or streamed.

/// Where the digits of the windows go.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    /// Into the solution.
    Kept,
    /// Into the solution, and never by a stream, so that the work can be saved.
    Job,
    /// To the outlet, with all the windows before any fact.
    Chunks,
    /// To the outlet, with the facts in their places between them.
    Lines,
}

impl Mode {
    /// Whether the windows are held in memory until the query ends.
    pub(crate) fn keeps(self) -> bool {
        matches!(self, Self::Kept | Self::Job)
    }
}
