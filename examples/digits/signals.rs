//! Catching Ctrl-C and SIGTERM, so that a checkpoint can be saved first.

use std::ffi::c_int;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

#[derive(Clone, Copy)]
pub(crate) struct Signal(c_int);

impl Signal {
    /// Ends the process as the signal would have, so that a calling script stops too.
    pub(crate) fn end_process(self) {
        let _ = low_level::emulate_default_handler(self.0);
    }
}

pub(crate) struct Signals {
    /// The number of the last signal caught, or 0.
    caught: Arc<AtomicUsize>,
    is_released: Arc<AtomicBool>,
}

impl Signals {
    pub(crate) fn catch() -> io::Result<Self> {
        let (caught, is_released) = Default::default();
        for signal in [SIGINT, SIGTERM] {
            flag::register_conditional_default(signal, Arc::clone(&is_released))?;
            flag::register_usize(signal, Arc::clone(&caught), signal as usize)?;
        }
        Ok(Self { caught, is_released })
    }

    /// Lets signals end the process again.
    pub(crate) fn release(&self) {
        self.is_released.store(true, Ordering::SeqCst);
    }

    pub(crate) fn caught(&self) -> Option<Signal> {
        let number = self.caught.load(Ordering::SeqCst);
        (number != 0).then_some(Signal(number as c_int))
    }
}

/// Makes a write past the file size limit fail like one to a full disk, and not end the process.
pub(crate) fn survive_file_size_limit() {
    #[cfg(unix)]
    let _ = flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
}
