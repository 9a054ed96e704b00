//! A file that one process holds, and replaces whole or not at all.
//!
//! The lock is on the file itself, and each replacement is locked before it takes the name. The
//! draft has a fixed name, so the next run clears what a killed one left.

use std::ffi::OsString;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

/// A process that was just killed keeps its lock until the system has torn it down.
const LOCK_ATTEMPTS: u32 = 40;
const LOCK_PAUSE: Duration = Duration::from_millis(50);

pub(crate) struct AtomicFile {
    /// With symbolic links resolved, so that a link keeps pointing at the file.
    path: PathBuf,
    draft_path: PathBuf,
    file: File,
    is_new: bool,
}

impl AtomicFile {
    /// Opens and locks the file, and creates an empty one if there is none.
    pub(crate) fn open(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return Err(io::Error::other("it is not a regular file"));
        }
        for _ in 0..LOCK_ATTEMPTS {
            let file =
                File::options().read(true).write(true).create(true).truncate(false).open(path)?;
            if lock(&file) && has_name(&file, path)? {
                let path = fs::canonicalize(path)?;
                let mut draft = OsString::from(".");
                draft.extend([path.file_name().unwrap_or_default(), ".digits-draft".as_ref()]);
                return Ok(Self {
                    draft_path: path.with_file_name(draft),
                    path,
                    file,
                    is_new: existing.is_none(),
                });
            }
            thread::sleep(LOCK_PAUSE);
        }
        Err(io::Error::other("another process is using it"))
    }

    pub(crate) fn file(&self) -> &File {
        &self.file
    }

    /// Finds out whether these contents could be saved, and leaves the file as it is.
    pub(crate) fn rehearse(&self, contents: &str) -> io::Result<()> {
        self.write_draft(contents).map(drop).and(self.remove_draft())
    }

    /// On an error, the file is as it was.
    pub(crate) fn replace(&mut self, contents: &str) -> io::Result<()> {
        let renamed = self
            .write_draft(contents)
            .and_then(|draft| fs::rename(&self.draft_path, &self.path).map(|()| draft));
        self.file = renamed.inspect_err(|_| drop(self.remove_draft()))?;
        // Not every system can sync a directory. Without it, a power cut leaves the previous file.
        let _ = self.path.parent().map(|directory| File::open(directory)?.sync_all());
        Ok(())
    }

    /// Removes the file if `open` created it.
    pub(crate) fn remove_if_new(&self) {
        if self.is_new {
            let _ = fs::remove_file(&self.path);
        }
    }

    fn write_draft(&self, contents: &str) -> io::Result<File> {
        self.remove_draft()?;
        let mut draft = File::create_new(&self.draft_path)?;
        lock(&draft);
        // Some file systems have no permissions to set.
        let _ = self.file.metadata().and_then(|old| draft.set_permissions(old.permissions()));
        draft.write_all(contents.as_bytes())?;
        draft.sync_all()?;
        Ok(draft)
    }

    fn remove_draft(&self) -> io::Result<()> {
        match fs::remove_file(&self.draft_path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
            outcome => outcome,
        }
    }
}

/// False if another process has the lock. A file system without locks is used without them.
fn lock(file: &File) -> bool {
    !matches!(file.try_lock(), Err(TryLockError::WouldBlock))
}

/// False if the holder replaced the file between our opening and locking it.
#[cfg(unix)]
fn has_name(file: &File, path: &Path) -> io::Result<bool> {
    use std::os::unix::fs::MetadataExt;
    let (held, named) = (file.metadata()?, fs::metadata(path)?);
    Ok((held.dev(), held.ino()) == (named.dev(), named.ino()))
}

#[cfg(not(unix))]
fn has_name(file: &File, path: &Path) -> io::Result<bool> {
    Ok(file.metadata()?.modified()? == fs::metadata(path)?.modified()?)
}
