//! A run of digits, as a flag asks for it.

use digitscope::DigitQuery;

#[derive(Clone, Copy)]
pub(crate) struct Window {
    pub(crate) place: Place,
    pub(crate) count: u64,
}

#[derive(Clone, Copy)]
pub(crate) enum Place {
    At(u64),
    FromLeft(u64),
    First,
    Last,
    Middle,
}

impl Window {
    pub(crate) fn add_to(self, query: DigitQuery) -> DigitQuery {
        match self.place {
            Place::At(position) => query.at(position).count(self.count),
            Place::FromLeft(position) => query.from_left(position).count(self.count),
            Place::First => query.first(self.count),
            Place::Last => query.last(self.count),
            Place::Middle => query.middle(self.count),
        }
    }
}

impl Place {
    /// The flag, without its hyphens.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::At(_) => "at",
            Self::FromLeft(_) => "from-left",
            Self::First => "first",
            Self::Last => "last",
            Self::Middle => "middle",
        }
    }

    pub(crate) fn position(self) -> Option<u64> {
        match self {
            Self::At(position) | Self::FromLeft(position) => Some(position),
            Self::First | Self::Last | Self::Middle => None,
        }
    }
}
