//! `--checkpoint`: which files a run may take over, and when it saves.

use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

use digitscope::{CancelHandle, DigitQuery, Job, PartialSum};

use crate::atomic_file::AtomicFile;
use crate::failure::Failure;
use crate::shard::{self, Shard};
use crate::signals::Signals;
use crate::{input, output, ticker};

const SAVE_PERIOD: Duration = Duration::from_secs(1);

pub(crate) struct Checkpoint<'a> {
    path: &'a Path,
    file: AtomicFile,
    /// The shard that this run computes, or `None` for the whole query.
    shard: Option<Shard>,
    /// What the file holds.
    saved: PartialSum,
    signals: Signals,
}

impl<'a> Checkpoint<'a> {
    /// Takes over a file that is this run's own, and proves that it can be saved. A missing or
    /// empty file starts as `blank`.
    pub(crate) fn open(
        path: &'a Path,
        query: &DigitQuery,
        blank: PartialSum,
        shard: Option<Shard>,
    ) -> Result<Self, Failure> {
        let unusable =
            |error| Failure::in_file(path, format!("cannot use it as a checkpoint: {error}"));
        let signals = Signals::catch().map_err(unusable)?;
        let mut file = AtomicFile::open(path).map_err(unusable)?;
        if file.file().metadata().map_err(unusable)?.len() == 0 {
            file.replace(&blank.to_string())
                .inspect_err(|_| file.remove_if_new())
                .map_err(unusable)?;
            return Ok(Self { path, file, shard, saved: blank, signals });
        }
        let saved = input::partial_sum(path, file.file(), query)?;
        if !is_work_of(&saved, shard) {
            let held = describe(&saved.shards(), saved.shard_count());
            let own =
                describe(shard.map(|shard| shard.index).as_slice(), shard.map(|shard| shard.count));
            return Err(Failure::in_file(
                path,
                format!("it is the checkpoint of {held}, not of {own}"),
            ));
        }
        file.rehearse(&saved.to_string()).map_err(unusable)?;
        Ok(Self { path, file, shard, saved, signals })
    }

    /// The merged shards, unless the checkpoint has more finished terms. It has more only if the
    /// shards passed their check, so corrected shards replace what a failed merge saved.
    pub(crate) fn starting_point(&self, merged: Option<PartialSum>) -> PartialSum {
        let terms = self.saved.finished_terms();
        merged.filter(|merged| merged.finished_terms() >= terms).unwrap_or_else(|| {
            if terms > 0 {
                output::note(format_args!(
                    "resuming from {}: {terms} terms are finished",
                    self.path.display()
                ));
            }
            self.saved.clone()
        })
    }

    /// Saves the job while `work` runs it, and once more at the end. A signal or a failed save
    /// cancels the job: going on would pile up work that nothing protects.
    ///
    /// Returns the result of the work, and separately any signal or failed save.
    pub(crate) fn keep_during<T>(
        &mut self,
        job: &Job,
        cancel: &CancelHandle,
        work: impl FnOnce() -> Result<T, Failure>,
    ) -> (Result<T, Failure>, Result<(), Failure>) {
        let (mut last_save, mut saves) = (Instant::now(), Ok(()));
        let outcome = ticker::during(work, || {
            // A signal is often followed by a kill, so the save does not wait for the job to stop.
            let is_signalled = self.signals.caught().is_some();
            if saves.is_ok() && (is_signalled || last_save.elapsed() >= SAVE_PERIOD) {
                (last_save, saves) = (Instant::now(), self.save(job));
            }
            if is_signalled || saves.is_err() {
                cancel.cancel();
            }
        });
        let saves = saves.and(self.save(job));
        self.signals.release();
        let disturbance = match (saves, self.signals.caught()) {
            (Err(error), _) => Err(Failure::in_file(
                self.path,
                format!("cannot save the checkpoint: {error}; the last good one is kept"),
            )),
            (Ok(()), Some(signal)) => Err(Failure::Interrupted(signal, self.path.into())),
            (Ok(()), None) => Ok(()),
        };
        (outcome.and_then(|outcome| outcome), disturbance)
    }

    /// Removes a new file that holds no work, which would only be in the way of a corrected query.
    pub(crate) fn remove_if_unused(self) {
        if self.saved.finished_terms() == 0 {
            self.file.remove_if_new();
        }
    }

    fn save(&mut self, job: &Job) -> io::Result<()> {
        let current = job.partial_sum();
        // Until it starts, a job resumed from merged shards is labelled as shards, and is not saved.
        if current != self.saved && is_work_of(&current, self.shard) {
            self.file.replace(&current.to_string())?;
            self.saved = current;
        }
        Ok(())
    }
}

fn is_work_of(sum: &PartialSum, shard: Option<Shard>) -> bool {
    match (sum.shard_count(), shard) {
        (Some(count), Some(shard)) => count == shard.count && sum.shards() == [shard.index],
        (Some(_), None) => false,
        // A shard's first save is blank, like that of a whole run.
        (None, Some(_)) => sum.finished_terms() == 0,
        (None, None) => true,
    }
}

fn describe(shards: &[u64], count: Option<u64>) -> String {
    count.map_or("the whole query".into(), |count| shard::describe(shards, count))
}
