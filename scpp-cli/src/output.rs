//! Writing results. A file is replaced whole, or left as it was.

use std::fmt::Display;
use std::fs;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;

use crate::interrupt;
use crate::status::{Outcome, failure};

/// Prints a result. A reader that has gone away is no error.
pub(crate) fn print(text: impl Display) -> Outcome<()> {
    let mut out = BufWriter::new(anstream::stdout().lock());
    match write!(out, "{text}").and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(failure("output", format!("cannot write the output: {error}"), "check where it goes"))
        }
        _ => Ok(()),
    }
}

/// Prints a value as JSON.
pub(crate) fn print_json(value: &serde_json::Value) -> Outcome<()> {
    print(format_args!("{value:#}\n"))
}

/// Fails now if a file is sure not to be written after a long run.
pub(crate) fn check_writable(path: &Path) -> Outcome<()> {
    let kind = if path.is_dir() { ErrorKind::IsADirectory } else { ErrorKind::NotFound };
    if path.is_dir() || !folder_of(path).is_dir() { Err(unwritable(path, &kind.into())) } else { Ok(()) }
}

/// Replaces a file by what `write` writes.
pub(crate) fn save(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Outcome<()> {
    replace(path, write).map_err(|error| unwritable(path, &error))
}

pub(crate) fn save_text(path: &Path, text: &str) -> Outcome<()> {
    save(path, |out| out.write_all(text.as_bytes()))
}

fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let old = fs::metadata(&path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fill(&fs::OpenOptions::new().write(true).open(&path)?, write);
    }
    // A plain open gives the new file the usual permissions, where a temporary one would be private.
    let open = |path: &Path| fs::OpenOptions::new().write(true).create_new(true).open(path);
    let new = tempfile::Builder::new().prefix(".scpp-").make_in(folder_of(&path), open)?;
    fill(new.as_file(), write)?;
    old.map_or(Ok(()), |old| new.as_file().set_permissions(old.permissions()))?;
    new.as_file().sync_all()?;
    new.persist(&path).map(drop).map_err(|error| error.error)
}

fn fill(file: &fs::File, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, Interruptible(file));
    write(&mut out).and_then(|()| out.flush())
}

struct Interruptible<'a>(&'a fs::File);

impl Write for Interruptible<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.flush().and_then(|()| self.0.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        if interrupt::is_requested() { Err(io::Error::other("interrupted")) } else { Ok(()) }
    }
}

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn unwritable(path: &Path, error: &io::Error) -> scpp_core::Error {
    failure(
        "output",
        format!("cannot write `{}`: {error}", path.display()),
        "its folder must exist and have room; an old file is left as it was",
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_write_that_fails_half_way_leaves_only_the_old_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("model.aut");
        save_text(&path, "old").unwrap();
        let error =
            save(&path, |out| out.write_all(&[b'x'; 100_000]).and(Err(ErrorKind::StorageFull.into()))).unwrap_err();
        assert!(error.to_string().contains("cannot write"), "{error}");
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
