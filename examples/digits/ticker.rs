//! A timer thread that lives as long as some work.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::failure::Failure;

const PERIOD: Duration = Duration::from_millis(100);

/// Does `work` on this thread, while another calls `tick` ten times a second.
pub(crate) fn during<T>(
    work: impl FnOnce() -> T,
    mut tick: impl FnMut() + Send,
) -> Result<T, Failure> {
    thread::scope(|scope| {
        // Dropping the sender wakes the timer at once, so a short query does not wait for it.
        let (_running, ended) = mpsc::channel::<()>();
        let timer = move || {
            while ended.recv_timeout(PERIOD) == Err(RecvTimeoutError::Timeout) {
                tick();
            }
        };
        match thread::Builder::new().spawn_scoped(scope, timer) {
            Ok(_) => Ok(work()),
            Err(error) => Err(Failure::Message(format!("cannot start a thread: {error}"))),
        }
    })
}
