//! An answer that the caller takes at its own pace: as an iterator, or as a reader.

use std::cell::RefCell;
use std::fmt;
use std::io::{self, BufRead, Read};
use std::iter::FusedIterator;
use std::pin::Pin;
use std::rc::Rc;
use std::task::Poll;

use super::builder::DigitQuery;
use super::parts::with_held_bytes;
use super::push::print;
use crate::big::MAX_LETTER_BASE;
use crate::control::threads;
use crate::error::{Error, Result};
use crate::solve::{self, AnswerPart, Mode, Outlet, Questions, Window};

/// The size of the buffer that holds one part of the answer.
const BUFFER_BYTES: usize = 1 << 14;

/// The memory that is set aside for that buffer and for the state of the paused query.
const PULL_BYTES: u64 = 1 << 15;

/// The most bytes that one digit prints as: a `u64` in decimal, and a space.
const LONGEST_DIGIT: usize = 21;

impl DigitQuery {
    /// The digits as numbers, from the left and window after window. With no window they are those
    /// of the whole magnitude. Questions that are not windows are left out.
    ///
    /// Digits are computed inside `next`, so nothing runs between calls, and dropping the iterator
    /// ends the work. Its buffer takes 32 KiB of the [memory limit](Self::memory_limit).
    ///
    /// # Errors
    ///
    /// An error of [`for_each_chunk`](Self::for_each_chunk) is the last item. The digits before it
    /// are right.
    ///
    /// # Complexity
    ///
    /// As for [`write_to`](Self::write_to).
    ///
    /// ```
    /// # use digitscope::DigitQuery;
    /// let digits = DigitQuery::parse("9^9^9")?.iter_digits(); // 369,693,100 of them
    /// assert_eq!(digits.take(5).collect::<Result<Vec<_>, _>>()?, [4, 2, 8, 1, 2]);
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    pub fn iter_digits(&self) -> DigitIter {
        let mut query = self.clone();
        let mut windows = query.questions.windows;
        if windows.is_empty() {
            windows.push(Window::All);
        }
        query.questions = Questions::of(windows);
        let max_digits = BUFFER_BYTES / size_of::<u64>();
        DigitIter(Pull::new(query, Mode::Chunks, max_digits, |part, values| {
            if let AnswerPart::Digits(part) = part {
                match part.digits.as_bytes() {
                    Some(bytes) => values.extend(bytes.iter().map(|&digit| u64::from(digit))),
                    None => values.extend(part.digits.values()),
                }
            }
            Ok(())
        }))
    }

    /// A reader of the bytes that [`write_to`](Self::write_to) writes, with the same line feeds.
    ///
    /// Digits are computed inside `read`, so nothing runs between calls, and dropping the reader
    /// ends the work. Its buffer takes 32 KiB of the [memory limit](Self::memory_limit).
    ///
    /// # Errors
    ///
    /// An [`Error`] of `write_to` comes inside an [`io::Error`], from that read and every later one.
    /// The bytes before it are right.
    ///
    /// # Complexity
    ///
    /// As for `write_to`.
    ///
    /// ```
    /// use std::io::Read;
    ///
    /// let mut start = [0; 10];
    /// digitscope::DigitQuery::parse("9^9^9")?.all().reader().read_exact(&mut start)?;
    /// assert_eq!(&start, b"4281247731");
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn reader(&self) -> DigitReader {
        let max_digits = BUFFER_BYTES / if self.base > MAX_LETTER_BASE { LONGEST_DIGIT } else { 1 };
        DigitReader(Pull::new(self.clone(), Mode::Lines, max_digits, |part, text| {
            print(part, text).map_err(Error::io)
        }))
    }
}

/// The digits of a query, one at a time. [`DigitQuery::iter_digits`] makes it, and has an example.
///
/// It stays on the thread that made it. To read on another, send the query there.
#[must_use = "no digit is computed until one is asked for"]
pub struct DigitIter(Pull<u64>);

impl Iterator for DigitIter {
    type Item = Result<u64, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if self.0.taken == self.0.buffer.len() && !self.refill() {
            return self.0.failure.take().map(Err);
        }
        self.0.taken += 1;
        Some(Ok(self.0.buffer[self.0.taken - 1]))
    }
}

impl DigitIter {
    /// Refills the buffer, and returns whether it has any digits. It is a cold function so that this
    /// rare case stays out of the caller's loop.
    #[cold]
    fn refill(&mut self) -> bool {
        !self.0.fill_buffer().is_empty()
    }
}

impl FusedIterator for DigitIter {}

impl fmt::Debug for DigitIter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DigitIter").finish_non_exhaustive()
    }
}

/// The text of a query's answer. [`DigitQuery::reader`] makes it, and has an example.
///
/// It stays on the thread that made it. To read on another, send the query there.
#[must_use = "no digit is computed until one is read"]
pub struct DigitReader(Pull<u8>);

impl Read for DigitReader {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        if room.is_empty() {
            return Ok(0);
        }
        let count = self.fill_buf()?.read(room)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for DigitReader {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.0.fill_buffer().is_empty()
            && let Some(error) = &self.0.failure
        {
            return Err(error.clone().into());
        }
        Ok(self.0.fill_buffer())
    }

    fn consume(&mut self, count: usize) {
        self.0.taken = self.0.taken.saturating_add(count).min(self.0.buffer.len());
    }
}

impl fmt::Debug for DigitReader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DigitReader").finish_non_exhaustive()
    }
}

/// A paused stream, and the part that it handed out last.
struct Pull<T> {
    /// The future that computes the answer, or `None` once it has ended.
    work: Option<Pin<Box<dyn Future<Output = Result<()>>>>>,
    threads: Option<usize>,
    /// Shared with `work`. The buffer is moved here while `work` runs and fills it.
    lent: Rc<RefCell<Vec<T>>>,
    buffer: Vec<T>,
    /// How much of the buffer the caller has had.
    taken: usize,
    /// The error that `work` ended with.
    failure: Option<Error>,
}

impl<T: 'static> Pull<T> {
    /// A stream of `query` that has not started yet. `store` puts a part of at most `max_digits` digits
    /// into the buffer.
    fn new(
        mut query: DigitQuery,
        mode: Mode,
        max_digits: usize,
        store: fn(AnswerPart, &mut Vec<T>) -> Result<()>,
    ) -> Self {
        let (threads, limit) = (query.control.threads, query.control.memory_limit);
        query.control.memory_limit = limit.saturating_sub(PULL_BYTES);
        let lent = Rc::new(RefCell::new(Vec::new()));
        let target = Rc::clone(&lent);
        let work = Box::pin(async move {
            let receive = &mut |part: AnswerPart| store(part, &mut target.borrow_mut());
            let outcome = query.stream(mode, &mut Outlet { receive, max_digits }).await;
            outcome.map(drop).map_err(|error| with_held_bytes(error, limit, PULL_BYTES))
        });
        let buffer = Vec::with_capacity(BUFFER_BYTES / size_of::<T>());
        Self { work: Some(work), threads, lent, buffer, taken: 0, failure: None }
    }

    /// The items in the buffer that the caller has not taken yet. If there are none, this first resumes
    /// the work until it produces some or ends.
    fn fill_buffer(&mut self) -> &[T] {
        while self.taken == self.buffer.len()
            && let Some(work) = &mut self.work
        {
            self.buffer.clear();
            self.taken = 0;
            let _threads = threads::allowing(self.threads);
            self.lent.replace(std::mem::take(&mut self.buffer));
            let state = solve::advance(work.as_mut());
            self.buffer = self.lent.take();
            if let Poll::Ready(outcome) = state {
                (self.work, self.failure) = (None, outcome.err());
            }
        }
        &self.buffer[self.taken..]
    }
}
