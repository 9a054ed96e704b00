//! Where the parts of an answer leave the solver.
//!
//! The functions that hand out parts are `async`, and pause after each. They wait for nothing: the
//! pauses only let a caller take one part at a time, on its own thread. An `async` body is slow to
//! compile, so they hold only the loops that pause, and leave all other work to plain functions.

use std::fmt::Display;
use std::pin::{Pin, pin};
use std::task::{Context, Poll, Waker};

use num_bigint::Sign;

use crate::big::DigitSlice;
use crate::error::Result;

/// A part of the answer, on its way out.
pub(crate) enum AnswerPart<'a> {
    Digits(WindowPart<'a>),
    /// Anything else that the answer prints, such as a fact or a line feed.
    Text(&'a dyn Display),
    /// The next part may take long, so those before it should not wait in a buffer.
    Flush,
}

/// Consecutive digits of the window that has this index in the query.
#[derive(Clone, Copy)]
pub(crate) struct WindowPart<'a> {
    pub(crate) sign: Sign,
    pub(crate) window: usize,
    /// Whether these digits start the window.
    pub(crate) is_first: bool,
    pub(crate) digits: DigitSlice<'a>,
}

/// Receives the parts of an answer in order.
pub(crate) struct Outlet<'a> {
    pub(crate) receive: &'a mut dyn FnMut(AnswerPart) -> Result<()>,
    /// The most digits in one part.
    pub(crate) max_digits: usize,
}

impl Outlet<'_> {
    /// Hands out one part. The caller then awaits the pause.
    #[inline(never)]
    pub(crate) fn send(&mut self, part: AnswerPart) -> Result<Pause> {
        (self.receive)(part)?;
        Ok(Pause { is_over: false })
    }

    /// Hands out `text` and a line feed as one part.
    pub(crate) fn send_line(&mut self, text: &dyn Display) -> Result<Pause> {
        self.send(AnswerPart::Text(&format_args!("{text}\n")))
    }

    /// Hands out digits in parts of at most `max_digits`, and pauses after each.
    pub(crate) async fn send_digits(&mut self, all: WindowPart<'_>) -> Result<()> {
        let (mut start, count) = (0, all.digits.len());
        while start < count {
            let end = start + self.max_digits.min(count - start);
            let (is_first, digits) = (all.is_first && start == 0, all.digits.part(start..end));
            self.send(AnswerPart::Digits(WindowPart { is_first, digits, ..all }))?.await;
            start = end;
        }
        Ok(())
    }
}

/// A future that is pending at its first poll and ready at its second, so awaiting it returns control to
/// the caller once.
#[must_use = "the caller can take the part only if the pause is awaited"]
pub(crate) struct Pause {
    is_over: bool,
}

impl Future for Pause {
    type Output = ();

    fn poll(mut self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<()> {
        if std::mem::replace(&mut self.is_over, true) { Poll::Ready(()) } else { Poll::Pending }
    }
}

/// Runs `work` until it has handed out one more part, or has ended.
pub(crate) fn advance<T>(work: Pin<&mut (dyn Future<Output = T> + '_)>) -> Poll<T> {
    work.poll(&mut Context::from_waker(Waker::noop()))
}

/// Runs `work` through all its pauses.
pub(crate) fn run_to_end<T>(work: impl Future<Output = T>) -> T {
    let mut work = pin!(work);
    loop {
        if let Poll::Ready(outcome) = advance(work.as_mut()) {
            return outcome;
        }
    }
}
