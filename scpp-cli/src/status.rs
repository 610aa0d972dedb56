//! How a command ends.

use std::process::ExitCode;

use scpp_core::source::{Sources, Span};
use scpp_core::{Diagnostic, Error};
use scpp_lts::Verdict;

pub(crate) type Outcome<T = Status> = Result<T, Error>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Done = 0,
    Fails = 1,
    WrongInput = 2,
    Limit = 3,
    Interrupted = 130,
}

impl Status {
    /// A failure outweighs an open question.
    pub(crate) fn of_verdicts<'a, E: 'a>(verdicts: impl IntoIterator<Item = &'a Verdict<E>>) -> Self {
        verdicts.into_iter().fold(Self::Done, |status, verdict| match verdict {
            Verdict::Fails(_) => Self::Fails,
            Verdict::Unknown(_) if status == Self::Done => Self::Limit,
            _ => status,
        })
    }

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
