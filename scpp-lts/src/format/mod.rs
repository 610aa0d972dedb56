//! Models as files.

mod aut;

use std::io;
use std::path::Path;

use scpp_core::source::{Sources, Span};
use scpp_core::{Diagnostic, Error};

pub(crate) fn unreadable(path: &Path, why: &io::Error) -> Error {
    let message = format!("cannot read `{}`: {why}", path.display());
    Error::new([Diagnostic::error("unreadable", Span::NONE, message).with_help("check the path")], &Sources::default())
}

/// What `write` writes, which must be text.
pub(crate) fn to_text(write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).expect("writing to memory cannot fail");
    String::from_utf8(bytes).expect("every format is text")
}
