//! The libraries that digitscope is compared with.

use clap::ValueEnum;
use gmp_mpfr_sys::gmp;

/// A peer. Its name is also that of its binary.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Library {
    Gmp,
    Malachite,
    Dashu,
    NumBigint,
}

impl Library {
    pub fn name(self) -> &'static str {
        match self {
            Self::Gmp => "gmp",
            Self::Malachite => "malachite",
            Self::Dashu => "dashu",
            Self::NumBigint => "num-bigint",
        }
    }

    /// The version of the bundled GMP, or the one in the lock file.
    pub fn version(self) -> String {
        if self == Self::Gmp {
            return format!("{}.{}.{}", gmp::VERSION, gmp::VERSION_MINOR, gmp::VERSION_PATCHLEVEL);
        }
        let entry = format!("name = \"{}\"", self.name());
        let mut lines =
            include_str!("../../../Cargo.lock").lines().skip_while(|line| *line != entry);
        let version = lines.nth(1).and_then(|line| line.split('"').nth(1));
        version.expect("every peer is in the lock file").to_owned()
    }
}
