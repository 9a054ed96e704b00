//! A file that one process holds, and replaces whole or not at all.
//!
//! The lock is on the file itself, and each replacement is locked before it takes the name.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use crate::draft::{Draft, lock};

/// A process that was just killed keeps its lock until the system has torn it down.
const LOCK_ATTEMPTS: u32 = 40;
const LOCK_PAUSE: Duration = Duration::from_millis(50);

pub(crate) struct AtomicFile {
    /// With symbolic links resolved, so that a link keeps pointing at the file.
    path: PathBuf,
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
                return Ok(Self {
                    path: fs::canonicalize(path)?,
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
        self.draft(contents)?.file().sync_all()
    }

    /// On an error, the file is as it was.
    pub(crate) fn replace(&mut self, contents: &str) -> io::Result<()> {
        let draft = self.draft(contents)?;
        let locked = draft.file().try_clone()?;
        draft.publish()?;
        self.file = locked;
        Ok(())
    }

    /// Removes the file if `open` created it.
    pub(crate) fn remove_if_new(&self) {
        if self.is_new {
            let _ = fs::remove_file(&self.path);
        }
    }

    fn draft(&self, contents: &str) -> io::Result<Draft> {
        let draft = Draft::create(&self.path)?;
        draft.file().write_all(contents.as_bytes()).map(|()| draft)
    }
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
