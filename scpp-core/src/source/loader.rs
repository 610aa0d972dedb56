//! Where files come from.

use std::collections::BTreeMap;
use std::io::{Error, ErrorKind, Read, Result};
use std::path::{Component, Path, PathBuf};

/// The size in bytes of the largest file that [`Disk`] reads.
const MAX_FILE_SIZE: u64 = 32 << 20;

/// Gives the bytes of files.
pub trait Loader: std::fmt::Debug + Send + Sync {
    /// Reads one file.
    ///
    /// # Errors
    /// `NotFound` if there is no such file, so that a search can go on.
    fn read(&self, path: &Path) -> Result<Vec<u8>>;

    /// The one path of the file that `path` means, if there is such a file.
    fn find(&self, path: &Path) -> Option<PathBuf> {
        let path = tidy(path);
        self.read(&path).is_ok().then_some(path)
    }
}

/// The file system. It finds a file as Windows would: with backslashes, and in any letter case. It reads no
/// file of more than 32 MiB.
#[derive(Clone, Copy, Debug, Default)]
pub struct Disk;

impl Loader for Disk {
    fn read(&self, path: &Path) -> Result<Vec<u8>> {
        if !std::fs::metadata(path)?.is_file() {
            return Err(Error::new(ErrorKind::InvalidInput, "it is not a regular file"));
        }
        let mut bytes = Vec::new();
        std::fs::File::open(path)?.take(MAX_FILE_SIZE + 1).read_to_end(&mut bytes)?;
        if bytes.len() as u64 > MAX_FILE_SIZE {
            let why = format!("it is larger than the limit of {} MiB", MAX_FILE_SIZE >> 20);
            return Err(Error::new(ErrorKind::FileTooLarge, why));
        }
        Ok(bytes)
    }

    fn find(&self, path: &Path) -> Option<PathBuf> {
        if path.is_file() {
            // `link/..` need not be the folder that holds the link.
            let short = tidy(path);
            let same = short == path || short.canonicalize().ok() == path.canonicalize().ok();
            return Some(if same { short } else { path.into() });
        }
        let mut found = PathBuf::new();
        for part in &tidy(path) {
            if found.join(part).exists() {
                found.push(part);
                continue;
            }
            let folder = if found.as_os_str().is_empty() { Path::new(".") } else { &found };
            let names = folder.read_dir().ok()?.flatten().map(|entry| entry.file_name());
            let [only] = &names.filter(|name| name.eq_ignore_ascii_case(part)).collect::<Vec<_>>()[..] else {
                return None;
            };
            found.push(only);
        }
        found.is_file().then_some(found)
    }
}

/// Files that are held in memory.
#[derive(Clone, Debug, Default)]
pub struct Memory {
    files: BTreeMap<PathBuf, Vec<u8>>,
}

impl Memory {
    /// Adds or replaces a file.
    #[must_use]
    pub fn with(mut self, path: impl AsRef<Path>, contents: impl Into<Vec<u8>>) -> Self {
        self.files.insert(tidy(path.as_ref()), contents.into());
        self
    }
}

impl Loader for Memory {
    fn read(&self, path: &Path) -> Result<Vec<u8>> {
        self.files.get(&tidy(path)).cloned().ok_or_else(|| ErrorKind::NotFound.into())
    }
}

/// Removes `.` and `name/..`, and reads backslashes as separators.
fn tidy(path: &Path) -> PathBuf {
    let path = path.to_str().map_or_else(|| path.into(), |text| PathBuf::from(text.replace('\\', "/")));
    let mut tidy = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if tidy.file_name().is_some() => drop(tidy.pop()),
            _ => tidy.push(part),
        }
    }
    tidy
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_disk_forgives_backslashes_and_letter_case() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir(folder.path().join("Lib")).unwrap();
        let file = folder.path().join("Lib/Gate.h");
        std::fs::write(&file, "").unwrap();
        assert_eq!(Disk.find(&folder.path().join("lib\\gate.H")), Some(file.clone()));
        assert_eq!(Disk.find(&folder.path().join("Lib/../Lib/./Gate.h")), Some(file));
        assert_eq!(Disk.find(&folder.path().join("Lib/Door.h")), None);
    }
}
