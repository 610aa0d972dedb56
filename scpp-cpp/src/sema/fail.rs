//! Why something could not be resolved.

use std::fmt::Display;
use std::rc::Rc;

use scpp_core::Diagnostic;
use scpp_core::source::Span;

pub(crate) type Res<T> = Result<T, Fail>;

#[derive(Clone, Debug)]
pub(crate) enum Fail {
    /// The code is ill-formed. During substitution this only removes a candidate.
    Invalid(Rc<Diagnostic>),
    /// The code may be right, but has no model.
    Refused(Rc<Diagnostic>),
    /// The answer depends on a template parameter that has no argument yet.
    Dependent,
    /// The pattern of an expansion named a pack without elements.
    EmptyPack,
}

impl Fail {
    /// The diagnostic, at `span` if it has no place of its own.
    pub(crate) fn diagnostic(&self, span: Span) -> Diagnostic {
        match self {
            Self::Invalid(diagnostic) | Self::Refused(diagnostic) => {
                let mut diagnostic = Diagnostic::clone(diagnostic);
                diagnostic.span = diagnostic.span.or(span);
                diagnostic
            }
            Self::Dependent | Self::EmptyPack => Diagnostic::unsupported(span, "this use of a template parameter"),
        }
    }

    /// The same failure, which substitution can no longer recover from.
    pub(crate) fn hardened(self) -> Self {
        match self {
            Self::Invalid(diagnostic) => Self::Refused(diagnostic),
            other => other,
        }
    }
}

impl From<Diagnostic> for Fail {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Refused(Rc::new(diagnostic))
    }
}

/// The failure for ill-formed code.
pub(crate) fn ill_formed(span: Span, message: impl Into<String>) -> Fail {
    let help = "check that the compiler accepts this with the same `include` and `define` settings";
    Fail::Invalid(Rc::new(Diagnostic::error("invalid", span, message).with_help(help)))
}

pub(crate) fn invalid<T>(span: Span, message: impl Into<String>) -> Res<T> {
    Err(ill_formed(span, message))
}

/// Refuses a construct that has no model. `what` is a noun.
pub(crate) fn refuse<T>(span: Span, what: impl Display) -> Res<T> {
    Err(Diagnostic::unsupported(span, what).into())
}

/// Refuses what is too large or too deep.
pub(crate) fn limit<T>(span: Span, what: impl Display) -> Res<T> {
    let help = "simplify it, or stub the class or function that holds it";
    Err(Diagnostic::error("limit", span, format!("{what} exceeds the front end's limit")).with_help(help).into())
}

/// `None` for ill-formed code, as in a substitution.
pub(crate) fn attempt<T>(result: Res<T>) -> Res<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(Fail::Invalid(_)) => Ok(None),
        Err(other) => Err(other),
    }
}
