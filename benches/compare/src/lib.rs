//! What the peers share: the question, and the best way to answer it from the whole number.
//!
//! Each peer is a binary of its own, so that its time and memory are those of one library.

mod number;
mod peer;
mod window;

pub use number::{Number, random_words};
pub use peer::{Peer, peer_main};
pub use window::Window;
