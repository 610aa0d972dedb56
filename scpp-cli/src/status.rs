//! How a command ends.

use std::process::ExitCode;

use scpp_core::source::{Sources, Span};
use scpp_core::{Diagnostic, Error};

pub(crate) type Outcome<T = Status> = Result<T, Error>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Done = 0,
    WrongInput = 2,
    Limit = 3,
    Interrupted = 130,
}

impl Status {
    pub(crate) fn of(error: &Error) -> Self {
        let mut errors = error.diagnostics().iter().filter(|diagnostic| diagnostic.is_error());
        if errors.all(|diagnostic| diagnostic.code == "limit") { Self::Limit } else { Self::WrongInput }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}

/// An error that has no place in any file.
pub(crate) fn failure(code: &'static str, message: impl Into<String>, help: impl Into<String>) -> Error {
    Error::new([Diagnostic::error(code, Span::NONE, message).with_help(help)], &Sources::default())
}
