//! The project file while it is being edited: its text here, and what is known to be on the disk.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use scpp_core::source::{Disk, Encoding, Loader, decode};
use serde_json::Value;

use super::edit::{self, Edit};
use crate::output;
use crate::status::{Outcome, failure};

const NEW_FILE: &str = "version = 1\n";
const BYTE_ORDER_MARK: &str = "\u{feff}";

pub(super) struct Document {
    path: PathBuf,
    /// The bytes that the edits started from; `None` if there was no file.
    stored: Option<Vec<u8>>,
    /// Those bytes as text. Lines end in `\n`, here and in `text`.
    original: String,
    text: String,
    edits: Vec<Edit>,
}

impl Document {
    pub(super) fn open(path: PathBuf) -> Outcome<Self> {
        let stored: Option<Vec<u8>> = read(&path)?;
        let decoded: Option<(String, Encoding)> =
            stored.as_deref().map(decode).transpose().map_err(|error| unreadable(&path, &error))?;
        let text: String = decoded.map_or(NEW_FILE.into(), |(text, _)| text.replace("\r\n", "\n"));
        Ok(Self { path, stored, original: text.clone(), text, edits: Vec::new() })
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    pub(super) fn folder(&self) -> &Path {
        output::folder_of(&self.path)
    }

    pub(super) fn text(&self) -> &str {
        &self.text
    }

    /// `None` while the text is not TOML.
    pub(super) fn settings(&self) -> Option<Value> {
        edit::to_json(&self.text)
    }

    pub(super) fn exists(&self) -> bool {
        self.stored.is_some()
    }

    pub(super) fn is_dirty(&self) -> bool {
        self.text != self.original
    }

    /// Whether the edits mean something on another text.
    pub(super) fn is_replayable(&self) -> bool {
        !self.edits.iter().any(|edit| matches!(edit, Edit::Text { .. }))
    }

    /// Whether someone else has written, made or removed the file since it was read.
    pub(super) fn is_outdated(&self) -> bool {
        read(&self.path).ok().as_ref() != Some(&self.stored)
    }

    /// Makes all of the edits, or none.
    pub(super) fn edit(&mut self, edits: Vec<Edit>) -> Outcome<()> {
        self.text = edits.iter().try_fold(self.text.clone(), |text, edit| edit.apply(&text))?;
        self.edits.extend(edits);
        if !self.is_dirty() {
            self.edits.clear();
        }
        Ok(())
    }

    /// Reads the file again. Gives its text, on which the unsaved edits are made anew if they are to be kept.
    pub(super) fn reload(&mut self, keeps_edits: bool) -> Outcome<String> {
        let mut fresh: Self = Self::open(self.path.clone())?;
        if keeps_edits {
            fresh.edit(self.edits.clone())?;
        }
        *self = fresh;
        Ok(self.original.clone())
    }

    /// Writes the file with the line ends that it had, unless it has changed on the disk.
    pub(super) fn save(&mut self) -> Outcome<()> {
        let old: &[u8] = self.stored.as_deref().unwrap_or_default();
        let mark: &str = if old.starts_with(BYTE_ORDER_MARK.as_bytes()) { BYTE_ORDER_MARK } else { "" };
        let newline: &str = if old.windows(2).any(|pair| pair == b"\r\n") { "\r\n" } else { "\n" };
        let bytes: Vec<u8> = format!("{mark}{}", self.text.replace('\n', newline)).into();
        if self.is_outdated() {
            let message: String = format!("`{}` has changed on the disk, and is left as it is", self.path.display());
            return Err(failure("conflict", message, "load it first"));
        }
        if self.is_dirty() || !self.exists() {
            output::save(&self.path, |out| out.write_all(&bytes))?;
            (self.stored, self.original, self.edits) = (Some(bytes), self.text.clone(), Vec::new());
        }
        Ok(())
    }
}

fn read(path: &Path) -> Outcome<Option<Vec<u8>>> {
    match Disk.read(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        result => result.map(Some).map_err(|error| unreadable(path, &error)),
    }
}

fn unreadable(path: &Path, error: &std::io::Error) -> scpp_core::Error {
    failure("unreadable", format!("cannot read `{}`: {error}", path.display()), "check the file")
}
