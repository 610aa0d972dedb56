//! Source files: where they come from, how their bytes become text, and positions in them.

mod decode;
mod loader;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use decode::{Encoding, decode};
pub use loader::{Disk, Loader, Memory};

/// A file in [`Sources`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct FileId(u32);

/// A range of bytes in the decoded text of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Span {
    /// The file.
    pub file: FileId,
    /// The first byte.
    pub start: u32,
    /// The byte after the last.
    pub end: u32,
}

impl Span {
    /// The span of something that has no source.
    pub const NONE: Span = Span { file: FileId(u32::MAX), start: 0, end: 0 };

    /// The bytes `range` of `file`.
    pub fn new(file: FileId, range: std::ops::Range<usize>) -> Self {
        let clamp = |offset: usize| u32::try_from(offset).unwrap_or(u32::MAX);
        Span { file, start: clamp(range.start), end: clamp(range.end) }
    }

    /// Whether this is [`Span::NONE`].
    pub fn is_none(&self) -> bool {
        self.file == Self::NONE.file
    }

    /// The smallest span that covers both, or `self` if they lie in different files.
    pub fn to(self, other: Span) -> Span {
        if self.file != other.file {
            return self;
        }
        Span { file: self.file, start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    /// This span, or `other` if this one is [`Span::NONE`].
    pub fn or(self, other: Span) -> Span {
        if self.is_none() { other } else { self }
    }

    /// The byte range.
    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl Default for Span {
    fn default() -> Self {
        Self::NONE
    }
}

/// One decoded file.
#[derive(Debug)]
pub struct File {
    path: PathBuf,
    text: Arc<str>,
    encoding: Encoding,
    built_in: bool,
    line_starts: Vec<usize>,
}

impl File {
    /// The path under which the file was found.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The text, without a byte-order mark.
    pub fn text(&self) -> &Arc<str> {
        &self.text
    }

    /// How the bytes were read.
    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// Whether a front end brought the file along, as a model of a library.
    pub fn is_built_in(&self) -> bool {
        self.built_in
    }

    /// The line of a byte offset, from 1.
    pub fn line(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }
}

/// A position as a person reads it. It displays as `path:line:column`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Location {
    /// The file.
    pub path: PathBuf,
    /// The line, from 1.
    pub line: usize,
    /// The character in that line, from 1.
    pub column: usize,
}

impl std::fmt::Display for Location {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}:{}:{}", self.path.display(), self.line, self.column)
    }
}

/// Every file that was read. Cloning shares the texts.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<Arc<File>>,
}

impl Sources {
    /// Reads and decodes a file, or finds it among those read before.
    ///
    /// # Errors
    /// The loader's error, or `InvalidData` if the bytes are not text.
    pub fn load(&mut self, loader: &dyn Loader, path: &Path) -> std::io::Result<FileId> {
        if let Some((id, _)) = self.iter().find(|(_, file)| !file.built_in && file.path == path) {
            return Ok(id);
        }
        let (text, encoding) = decode(&loader.read(path)?)?;
        Ok(self.push(path.into(), text.into(), encoding, false))
    }

    /// Adds text that the user gave in some other way than as a file.
    pub fn add(&mut self, path: impl Into<PathBuf>, text: impl Into<Arc<str>>) -> FileId {
        self.push(path.into(), text.into(), Encoding::Utf8, false)
    }

    /// Adds a front end's own model of a library. Traces and coverage leave its lines out.
    pub fn add_built_in(&mut self, path: impl Into<PathBuf>, text: impl Into<Arc<str>>) -> FileId {
        self.push(path.into(), text.into(), Encoding::Utf8, true)
    }

    fn push(&mut self, path: PathBuf, text: Arc<str>, encoding: Encoding, built_in: bool) -> FileId {
        let line_starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        self.files.push(Arc::new(File { path, text, encoding, built_in, line_starts }));
        FileId(self.files.len() as u32 - 1)
    }

    /// The file with this id.
    pub fn get(&self, id: FileId) -> Option<&File> {
        self.files.get(id.0 as usize).map(Arc::as_ref)
    }

    /// All files, in the order of reading.
    pub fn iter(&self) -> impl Iterator<Item = (FileId, &File)> {
        (0..).map(FileId).zip(self.files.iter().map(Arc::as_ref))
    }

    /// Whether a span lies in something that the user wrote.
    pub fn is_users(&self, span: Span) -> bool {
        self.get(span.file).is_some_and(|file| !file.built_in)
    }

    /// The text that a span covers.
    pub fn text(&self, span: Span) -> Option<&str> {
        self.get(span.file)?.text.get(span.range())
    }

    /// Where a span starts.
    pub fn locate(&self, span: Span) -> Option<Location> {
        let file = self.get(span.file)?;
        let line = file.line(span.start as usize);
        let before = file.text.get(file.line_starts[line - 1]..span.start as usize).unwrap_or_default();
        Some(Location { path: file.path.clone(), line, column: before.chars().count() + 1 })
    }
}
