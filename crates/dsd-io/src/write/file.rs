use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, ErrorKind, IntoInnerError, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::terminal_safe;

/// As many links as Linux follows.
const MAX_LINKS: usize = 40;

/// Temporary files that exist now; `None` once the process has been told to stop.
static PENDING: Mutex<Option<Vec<PathBuf>>> = Mutex::new(Some(Vec::new()));

fn pending() -> MutexGuard<'static, Option<Vec<PathBuf>>> {
    PENDING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes the temporary file of every unfinished [`OutputFile`], and lets no other start or finish.
///
/// For a program that is about to exit on a signal. It takes a lock, so call it from a thread (as the
/// `ctrlc` crate runs its handler), not from a raw signal handler.
pub fn remove_pending_files() {
    for path in pending().take().into_iter().flatten() {
        let _ = fs::remove_file(path);
    }
}

/// A buffered file that appears whole or not at all.
///
/// Bytes go to a temporary file beside the target, which [`OutputFile::commit`] renames and dropping
/// removes. An existing target keeps its permissions, and a symbolic link is followed. Devices and
/// pipes, such as `/dev/stdout`, are written directly. Errors keep their [`ErrorKind`] and name the file.
///
/// # Examples
/// ```
/// use std::io::Write;
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("result.tsv");
/// let mut file = dsd_io::OutputFile::create(&path)?;
/// writeln!(file, "node\tcluster")?;
/// assert!(!path.exists());
/// file.commit()?;
/// assert!(path.exists());
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct OutputFile {
    path: PathBuf,
    file: BufWriter<File>,
    staged: Option<Staged>,
}

#[derive(Debug)]
struct Staged {
    temporary: PathBuf,
    target: PathBuf,
}

impl OutputFile {
    /// Starts the file at `path`.
    ///
    /// # Errors
    /// If its folder is missing, or it or the folder cannot be written.
    pub fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref().to_owned();
        let (file, staged) = open(&path).map_err(|cause| explain(&path, &cause))?;
        Ok(Self {
            path,
            file: BufWriter::with_capacity(1 << 16, file),
            staged,
        })
    }

    /// Puts the finished file in its place, once its bytes are on the disk.
    ///
    /// # Errors
    /// If the last bytes cannot be written or synced, or the file cannot be closed or renamed.
    pub fn commit(self) -> io::Result<()> {
        Self::commit_together([self])
    }

    /// Commits files that belong together, so that neither a full disk nor a signal parts them.
    pub(crate) fn commit_together<const N: usize>(files: [Self; N]) -> io::Result<()> {
        let closed: Vec<_> = files
            .into_iter()
            .map(Self::close)
            .collect::<io::Result<_>>()?;
        // Released before the staged files are dropped, which takes the lock too.
        let _no_interruption = pending();
        closed.iter().try_for_each(|(path, staged)| match staged {
            Some(staged) => {
                fs::rename(&staged.temporary, &staged.target).map_err(|cause| explain(path, &cause))
            }
            None => Ok(()),
        })
    }

    /// A network file system may report a full disk or a quota only when a file is synced or closed.
    fn close(self) -> io::Result<(PathBuf, Option<Staged>)> {
        let finish = || {
            let file = self.file.into_inner().map_err(IntoInnerError::into_error)?;
            if self.staged.is_some() {
                sync(&file)?;
            }
            close(file)
        };
        finish().map_err(|cause| explain(&self.path, &cause))?;
        Ok((self.path, self.staged))
    }
}

fn sync(file: &File) -> io::Result<()> {
    let Err(cause) = file.sync_all() else {
        return Ok(());
    };
    // Some file systems cannot sync. On macOS they say so with ENOTSUP, which has no `ErrorKind`.
    #[cfg(unix)]
    if cause.raw_os_error() == Some(nix::errno::Errno::ENOTSUP as i32) {
        return Ok(());
    }
    match cause.kind() {
        ErrorKind::InvalidInput | ErrorKind::Unsupported => Ok(()),
        _ => Err(cause),
    }
}

/// Dropping a file ignores what the system says.
fn close(file: File) -> io::Result<()> {
    #[cfg(unix)]
    nix::unistd::close(file)?;
    #[cfg(not(unix))]
    drop(file);
    Ok(())
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file
            .write(bytes)
            .map_err(|cause| explain(&self.path, &cause))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file
            .flush()
            .map_err(|cause| explain(&self.path, &cause))
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        if let Some(pending) = pending().as_mut() {
            pending.retain(|path| *path != self.temporary);
            let _ = fs::remove_file(&self.temporary);
        }
    }
}

fn open(path: &Path) -> io::Result<(File, Option<Staged>)> {
    let existing = fs::metadata(path).ok();
    let special = existing
        .as_ref()
        .is_some_and(|metadata| !metadata.is_file());
    let Some(target) = follow_links(path)?.filter(|_| !special) else {
        return Ok((OpenOptions::new().append(true).open(path)?, None));
    };
    if existing.is_some() {
        // A rename would replace even a file that its owner made read-only.
        OpenOptions::new().write(true).open(&target)?;
    } else if target.file_name().is_none()
        || target.to_string_lossy().ends_with(std::path::is_separator)
    {
        return Err(ErrorKind::IsADirectory.into());
    }
    let (file, temporary) = create_beside(&target)?;
    let staged = Staged { temporary, target };
    if let Some(metadata) = existing {
        // Some file systems have no permissions to set.
        let _ = file.set_permissions(metadata.permissions());
    }
    Ok((file, Some(staged)))
}

fn create_beside(target: &Path) -> io::Result<(File, PathBuf)> {
    let mut pending = pending();
    let pending = pending
        .as_mut()
        .ok_or_else(|| io::Error::other("the program is stopping"))?;
    let folder = target
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
    let (file, path) = tempfile::Builder::new()
        .prefix(".dsd-")
        .suffix(".tmp")
        .make_in(folder, create)?
        .keep()?;
    pending.push(path.clone());
    Ok((file, path))
}

/// Where `path` leads, or `None` if it names an open descriptor, which must not be renamed over.
fn follow_links(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        if path.starts_with("/proc") || path.starts_with("/dev/fd") {
            return Ok(None);
        }
        let Ok(link) = fs::read_link(&path) else {
            return Ok(Some(path));
        };
        path.pop();
        path.push(link);
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

fn explain(path: &Path, cause: &io::Error) -> io::Error {
    let remedy = match cause.kind() {
        ErrorKind::NotFound => "; create its folder first",
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
            "; choose a place where you may write"
        }
        ErrorKind::IsADirectory => "; name a file, not a folder",
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
            "; free some space or write elsewhere"
        }
        _ => "",
    };
    let message = format!("cannot write {}: {cause}{remedy}", path.display());
    io::Error::new(cause.kind(), terminal_safe(&message).into_owned())
}
