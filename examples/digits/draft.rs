//! A file that takes its name only when it is complete.

use std::ffi::OsString;
use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

/// An unfinished file beside its target. Its hidden name is fixed, so the next run clears what a
/// killed one left. It is removed when it is dropped.
pub(crate) struct Draft {
    file: File,
    /// Its own path and its target's. `None` for a device or a pipe, which is written directly.
    paths: Option<(PathBuf, PathBuf)>,
}

impl Draft {
    pub(crate) fn create(target: &Path) -> io::Result<Self> {
        let existing = fs::metadata(target).ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return Ok(Self { file: File::options().write(true).open(target)?, paths: None });
        }
        // A symbolic link keeps pointing at the file.
        let target = fs::canonicalize(target).unwrap_or_else(|_| target.into());
        let mut name = OsString::from(".");
        name.extend([
            target.file_name().ok_or(ErrorKind::InvalidFilename)?,
            ".digits-draft".as_ref(),
        ]);
        let path = target.with_file_name(name);
        if File::open(&path).is_ok_and(|old| !lock(&old)) {
            return Err(io::Error::other("another process is using it"));
        }
        fs::remove_file(&path).or_else(|error| {
            if error.kind() == ErrorKind::NotFound { Ok(()) } else { Err(error) }
        })?;
        let file = File::create_new(&path)?;
        lock(&file);
        // Some file systems have no permissions to set.
        let _ = existing.map(|old| file.set_permissions(old.permissions()));
        Ok(Self { file, paths: Some((path, target)) })
    }

    pub(crate) fn file(&self) -> &File {
        &self.file
    }

    /// Gives the draft its target's name. On an error, the target is as it was.
    pub(crate) fn publish(mut self) -> io::Result<()> {
        let Some((path, target)) = &self.paths else { return Ok(()) };
        self.file.sync_all()?;
        fs::rename(path, target)?;
        // Not every system can sync a directory. Without it, a power cut leaves the previous file.
        let _ = target.parent().map(|directory| File::open(directory.join("."))?.sync_all());
        self.paths = None;
        Ok(())
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        let _ = self.paths.as_ref().map(|(path, _)| fs::remove_file(path));
    }
}

/// False if another process has the lock. A file system without locks is used without them.
pub(crate) fn lock(file: &File) -> bool {
    !matches!(file.try_lock(), Err(TryLockError::WouldBlock))
}
