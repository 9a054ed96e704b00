//! The libraries that digitscope is compared with.

use clap::ValueEnum;

/// A peer. Its name is also that of its binary.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Library {
    Flint,
    Gmp,
    Malachite,
    Dashu,
    NumBigint,
}

impl Library {
    pub fn name(self) -> &'static str {
        match self {
            Self::Flint => "flint",
            Self::Gmp => "gmp",
            Self::Malachite => "malachite",
            Self::Dashu => "dashu",
            Self::NumBigint => "num-bigint",
        }
    }

    /// The name as its authors write it.
    pub fn title(self) -> &'static str {
        match self {
            Self::Flint => "FLINT",
            Self::Gmp => "GMP",
            _ => self.name(),
        }
    }

    /// The version that the build of a C library insists on, or the one in the lock file.
    pub fn version(self) -> &'static str {
        match self {
            Self::Flint => "3.5.0",
            Self::Gmp => "6.3.0",
            _ => {
                let entry = format!("name = \"{}\"", self.name());
                let mut lines =
                    include_str!("../../../Cargo.lock").lines().skip_while(|line| *line != entry);
                let version = lines.nth(1).and_then(|line| line.split('"').nth(1));
                version.expect("every Rust peer is in the lock file")
            }
        }
    }
}
