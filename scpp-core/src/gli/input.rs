//! What a front end is told.

use std::path::PathBuf;
use std::sync::Arc;

use crate::Error;
use crate::diagnostic::unreadable;
use crate::source::{FileId, Loader, Sources, Span};

/// What a front end is asked to read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Input {
    /// The source files.
    pub files: Vec<PathBuf>,
    /// Where they come from.
    pub loader: Arc<dyn Loader>,
    /// The files read so far, such as the project file. Add the sources to a clone of this.
    pub sources: Sources,
    /// Folders to search for headers.
    pub include: Vec<PathBuf>,
    /// `NAME` or `NAME=VALUE`.
    pub define: Vec<String>,
    /// Patterns, with `*`, of calls and macros that have no effect beyond that of their arguments.
    pub ignore: Vec<String>,
    /// Declarations in the source language, to read before the sources.
    pub declare: Vec<String>,
    /// Whether one function is run in place of a class.
    pub whole_program: bool,
    /// The machine that the code is for.
    pub target: Target,
}

impl Input {
    /// Reads and decodes [`Input::files`] into `sources`, which start as a clone of [`Input::sources`].
    pub fn load(&self, sources: &mut Sources) -> Result<Vec<FileId>, Error> {
        let load = |path: &PathBuf| {
            let path: PathBuf = self.loader.find(path).unwrap_or_else(|| path.clone());
            let file: std::io::Result<FileId> = sources.load(&*self.loader, &path);
            file.map_err(|error: std::io::Error| Error::new([*unreadable(&path, Span::NONE, &error)], sources))
        };
        self.files.iter().map(load).collect()
    }
}

/// The choices that a compiler makes. The default is g++ on x86-64.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Target {
    /// The width of `int`.
    pub int_bits: u8,
    /// The width of `long`.
    pub long_bits: u8,
    /// Whether `char` is signed.
    pub char_is_signed: bool,
}

impl Default for Target {
    fn default() -> Self {
        Self { int_bits: 32, long_bits: 64, char_is_signed: true }
    }
}
