//! Where results go: standard output, or a file that is replaced only on success.

use anyhow::{Context, Result};
use std::fs::{File, OpenOptions};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

pub struct Output {
    name: String,
    sink: Box<dyn Write>,
    /// For a regular file: the results so far, and where they belong. They are in a
    /// file without a name, so that nothing is left behind if the process is killed.
    staged: Option<(File, PathBuf)>,
}

impl Output {
    /// Fails now, and not after the work, if `path` cannot be written.
    pub fn open(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path.filter(|path| !super::input::is_standard(path)) else {
            return Ok(Self {
                name: "standard output".into(),
                sink: Box::new(io::stdout()),
                staged: None,
            });
        };
        let name = path.display().to_string();
        let open = || -> io::Result<(File, _)> {
            if let Ok(existing) = path.metadata() {
                // A device or a pipe is written in place, and a read-only file is left alone.
                let file = OpenOptions::new().append(true).open(path)?;
                if !existing.is_file()
                    || path.starts_with("/dev/stdout")
                    || path.starts_with("/dev/fd")
                {
                    return Ok((file, None));
                }
            }
            let target = follow_links(path);
            let file = tempfile::tempfile_in(folder(&target))?;
            Ok((file.try_clone()?, Some((file, target))))
        };
        let (sink, staged) = open().with_context(|| format!("{name}: cannot write"))?;
        Ok(Self { name, sink: Box::new(sink), staged })
    }

    /// Writes and flushes one result. False if nobody reads any more.
    pub fn emit(&mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<bool> {
        match write(&mut self.sink).and_then(|()| self.sink.flush()) {
            Ok(()) => Ok(true),
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
            Err(error) => {
                Err(elco::Error::Io(error)).with_context(|| format!("{}: cannot write", self.name))
            }
        }
    }

    pub fn commit(self) -> Result<()> {
        let Some((mut results, target)) = self.staged else { return Ok(()) };
        let replace = || -> io::Result<()> {
            // Made like any new file, with the permissions that the umask gives.
            let create = |path: &Path| File::create_new(path);
            let mut new =
                tempfile::Builder::new().prefix(".elco").make_in(folder(&target), create)?;
            if let Ok(old) = target.metadata() {
                new.as_file().set_permissions(old.permissions())?;
            }
            results.rewind()?;
            io::copy(&mut results, new.as_file_mut())?;
            new.as_file().sync_data()?;
            new.persist(&target).map(drop).map_err(|failed| failed.error)
        };
        super::signals::deferred(replace).with_context(|| format!("{}: cannot write", self.name))
    }
}

fn folder(file: &Path) -> &Path {
    file.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The file that `path` leads to, which need not exist.
fn follow_links(path: &Path) -> PathBuf {
    let follow = |link: &PathBuf| Some(folder(link).join(link.read_link().ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(40).last().unwrap_or_default()
}
