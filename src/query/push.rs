//! Streaming an answer to the caller's writer or function.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::Mutex;

use super::answer::Answer;
use super::builder::DigitQuery;
use super::chunk::Chunk;
use super::run::of_whole_run;
use crate::control::threads;
use crate::error::{Error, Result};
use crate::solve::{self, AnswerPart, Mode, Outlet, Solution, WindowPart};

impl DigitQuery {
    /// Writes the answer as it prints, and then a line feed. So every window, every fact and the
    /// length end in `\n`, also when there is only one. No sign is written, except in the summary
    /// that a query with no question gives.
    ///
    /// Windows are streamed from the left, so they can be of any length, and nothing is written
    /// before it is checked. The leading digits of a long stream are written and flushed first, if
    /// they are cheap. The answer that is returned has everything but the streamed windows.
    ///
    /// # Errors
    ///
    /// As for [`run`](Self::run), but for the limit of 10^8 digits, and [`Error::Io`] if `writer`
    /// fails. What was written before an error is right.
    ///
    /// # Complexity
    ///
    /// As for [`all`](Self::all). If the number does not fit in the memory limit, and a question
    /// about all its digits is asked before `all`, the digits are computed twice.
    ///
    /// ```
    /// # use digitscope::DigitQuery;
    /// let mut text = Vec::new(); // or a file
    /// DigitQuery::parse("2^6972593 - 1")?.all().memory_limit(2 << 20).write_to(&mut text)?;
    /// assert_eq!((text.len(), &text[..10]), (2_098_960 + 1, &b"4370757441"[..]));
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    pub fn write_to(&self, mut writer: impl Write) -> Result<Answer> {
        self.push(Mode::Lines, &mut |part| print(part, &mut writer).map_err(Error::io))
    }

    /// Hands the digits of each window to `consumer`, from the left and on this thread, in chunks
    /// that are checked first. The answer that is returned has everything but the windows.
    ///
    /// A query with no question streams the windows of its summary: the first 20 digits and then the
    /// last 20, which overlap in a short number. For the whole number, ask for [`all`](Self::all).
    ///
    /// # Errors
    ///
    /// As for [`run`](Self::run), but for the limit of 10^8 digits, and [`Error::Cancelled`] if
    /// `consumer` breaks off.
    ///
    /// # Complexity
    ///
    /// As for [`all`](Self::all).
    ///
    /// ```
    /// use std::ops::ControlFlow;
    ///
    /// // The longest run of one digit in 3^(10^6).
    /// let (mut previous, mut run, mut longest) = (None, 0, 0);
    /// digitscope::DigitQuery::parse("3^(10^6)")?.all().for_each_chunk(|chunk| {
    ///     for digit in chunk.values() {
    ///         run = if previous.replace(digit) == Some(digit) { run + 1 } else { 1 };
    ///         longest = run.max(longest);
    ///     }
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert_eq!(longest, 6);
    /// # Ok::<(), digitscope::Error>(())
    /// ```
    pub fn for_each_chunk(
        &self,
        mut consumer: impl FnMut(Chunk<'_>) -> ControlFlow<()>,
    ) -> Result<Answer> {
        self.push(Mode::Chunks, &mut |part| match part {
            AnswerPart::Digits(part) => {
                consumer(Chunk(part)).continue_value().ok_or(Error::Cancelled)
            }
            AnswerPart::Text(_) | AnswerPart::Flush => Ok(()),
        })
    }

    /// Runs the stream to its end on this thread, and hands each part of the answer to `receive`.
    fn push(
        &self,
        mode: Mode,
        receive: &mut dyn FnMut(AnswerPart) -> Result<()>,
    ) -> Result<Answer> {
        let _threads = threads::allowing(self.control.threads);
        solve::run_to_end(self.stream(mode, &mut Outlet { receive, max_digits: usize::MAX }))
    }

    /// Hands the whole answer to `outlet`. Every stream, pushed or pulled, is a run of this function.
    /// The caller must hold the guard from `threads::allowing` while it polls. That guard sets state of
    /// the calling thread, so it cannot be held here across a pause.
    pub(super) async fn stream(&self, mode: Mode, outlet: &mut Outlet<'_>) -> Result<Answer> {
        let answer = if self.questions.is_empty() {
            let mut summary = self.run()?;
            send_summary(&mut summary, mode, outlet).await?;
            summary
        } else {
            let solution = match &self.split(mode)? {
                Some(split) => split.stream(mode, outlet).await,
                None => self.stream_whole(mode, outlet).await,
            };
            Answer::new(solution?, &self.questions)
        };
        outlet.send(AnswerPart::Flush)?.await;
        Ok(answer)
    }

    /// Hands out the answer from one call of the solver, for a query that needs no splitting. The query
    /// must have at least one question.
    pub(super) async fn stream_whole(
        &self,
        mode: Mode,
        outlet: &mut Outlet<'_>,
    ) -> Result<Solution> {
        self.check(mode)?;
        let ledger = Mutex::default();
        let problem = self.problem(&self.questions, mode, &ledger, None)?;
        solve::deliver(problem, outlet).await.and_then(of_whole_run)
    }
}

/// Hands out a summary: its text in `Mode::Lines`, and otherwise its windows, which are then removed
/// from `summary`.
async fn send_summary(summary: &mut Answer, mode: Mode, outlet: &mut Outlet<'_>) -> Result<()> {
    if mode == Mode::Lines {
        outlet.send_line(summary)?.await;
        return Ok(());
    }
    let (sign, ends) = (summary.sign(), [summary.summary_first(), summary.summary_last()]);
    for (window, end) in ends.iter().enumerate() {
        let Some(digits) = end.map(|end| end.as_slice()) else { continue };
        outlet.send_digits(WindowPart { sign, window, is_first: true, digits }).await?;
    }
    summary.solution.windows.clear();
    Ok(())
}

/// Writes the text of one part.
pub(super) fn print(part: AnswerPart, writer: &mut dyn Write) -> io::Result<()> {
    match part {
        AnswerPart::Digits(part) => {
            writer.write_all(Chunk(part).separator().as_bytes())?;
            part.digits.print(|text| writer.write_all(text))
        }
        AnswerPart::Text(text) => write!(writer, "{text}"),
        AnswerPart::Flush => writer.flush(),
    }
}
