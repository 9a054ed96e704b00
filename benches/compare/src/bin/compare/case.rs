//! One question, and who is asked it.

use digitscope_compare::Window;

use crate::library::Library;

#[derive(Clone, Copy)]
pub enum Question {
    Window(Window),
    /// Every decimal digit.
    All,
    /// Any flags of the `digits` tool. No peer can answer these.
    Flags(&'static str),
}

impl Question {
    pub fn base(self) -> u32 {
        match self {
            Self::Window(window) => window.base,
            Self::All | Self::Flags(_) => 10,
        }
    }

    /// The question as the `digits` tool takes it.
    pub fn flags(self) -> String {
        match self {
            Self::Window(Window { base: 10, at, count }) => format!("--at {at} --count {count}"),
            Self::Window(Window { base, at, count }) => {
                format!("--base {base} --at {at} --count {count}")
            }
            Self::All => "--all".to_owned(),
            Self::Flags(flags) => flags.to_owned(),
        }
    }
}

/// One way to answer a case.
#[derive(Clone, Copy)]
pub enum Program {
    /// With the value of `--memory`, if there is one.
    Digitscope(Option<&'static str>),
    Peer(Library),
}

impl Program {
    pub fn title(self) -> String {
        match self {
            Self::Digitscope(None) => "digitscope".to_owned(),
            Self::Digitscope(Some(limit)) => format!("digitscope in {limit}"),
            Self::Peer(library) => library.title().to_owned(),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Case {
    pub name: &'static str,
    pub expression: &'static str,
    pub question: Question,
    /// The `--memory` of each run of digitscope. `None` is the default.
    pub limits: &'static [Option<&'static str>],
    /// The peers that answer in reasonable time and memory.
    pub peers: &'static [Library],
    pub threads: u32,
}

impl Case {
    /// digitscope under each limit, and then those of the `wanted` peers that can answer.
    pub fn programs(&self, wanted: &[Library]) -> Vec<Program> {
        let ours = self.limits.iter().copied().map(Program::Digitscope);
        let theirs = self.peers.iter().copied().filter(|peer| wanted.contains(peer));
        ours.chain(theirs.map(Program::Peer)).collect()
    }

    /// Of the peers, only FLINT can use more than one thread.
    pub fn threads_of(&self, program: Program) -> u32 {
        match program {
            Program::Digitscope(_) | Program::Peer(Library::Flint) => self.threads,
            Program::Peer(_) => 1,
        }
    }
}
