//! Problems as data.

use std::borrow::Cow;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::source::{Sources, Span};

/// How much a [`Diagnostic`] weighs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// Worth knowing.
    Note,
    /// The model holds only if this does: a guessed bound, a stub, an ignored call, a dropped field.
    Assumption,
    /// The model may not be what the user wants.
    Warning,
    /// There is no model of this part.
    Error,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Note => "note",
            Self::Assumption => "assumption",
            Self::Warning => "warning",
            Self::Error => "error",
        })
    }
}

/// One located message.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Diagnostic {
    /// How much it weighs.
    pub severity: Severity,
    /// A lasting name for its kind, such as `syntax`, `unknown-name`, `unsupported` or `limit`.
    pub code: Cow<'static, str>,
    /// What is the matter, in lower case and without a full stop.
    pub message: String,
    /// Where, or [`Span::NONE`].
    pub span: Span,
    /// Other places that explain it.
    pub related: Vec<(Span, String)>,
    /// What the user can do.
    pub help: Option<String>,
}

impl Diagnostic {
    /// A diagnostic without help or related places.
    pub fn new(severity: Severity, code: &'static str, span: Span, message: impl Into<String>) -> Self {
        Self { severity, code: code.into(), message: message.into(), span, related: Vec::new(), help: None }
    }

    /// An error.
    pub fn error(code: &'static str, span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, code, span, message)
    }

    /// A warning.
    pub fn warning(code: &'static str, span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, code, span, message)
    }

    /// An assumption on which the model rests.
    pub fn assumption(code: &'static str, span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Assumption, code, span, message)
    }

    /// A note.
    pub fn note(code: &'static str, span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Note, code, span, message)
    }

    /// The error for a construct that has no model. `what` is a noun: `"inline assembly"`.
    pub fn unsupported(span: Span, what: impl fmt::Display) -> Self {
        Self::error("unsupported", span, format!("cannot model {what}"))
            .with_help("stub the class or function that holds it, or leave its caller out of `methods`")
    }

    /// Says what the user can do.
    #[must_use]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Points to another place.
    #[must_use]
    pub fn with_related(mut self, span: Span, message: impl Into<String>) -> Self {
        self.related.push((span, message.into()));
        self
    }

    /// Whether the severity is [`Severity::Error`].
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

/// Why there is no result: diagnostics, with the files that they point into.
#[derive(Clone, thiserror::Error)]
pub struct Error {
    diagnostics: Vec<Diagnostic>,
    sources: Sources,
}

impl Error {
    /// Bundles diagnostics, of which at least one should be an error, with their files.
    pub fn new(diagnostics: impl IntoIterator<Item = Diagnostic>, sources: &Sources) -> Self {
        Self { diagnostics: diagnostics.into_iter().collect(), sources: sources.clone() }
    }

    /// What went wrong.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The files that the diagnostics point into.
    pub fn sources(&self) -> &Sources {
        &self.sources
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, diagnostic) in self.diagnostics.iter().enumerate() {
            if index > 0 {
                writeln!(f)?;
            }
            if let Some(location) = self.sources.locate(diagnostic.span) {
                write!(f, "{location}: ")?;
            }
            write!(f, "{}: {}", diagnostic.severity, diagnostic.message)?;
            if let Some(help) = &diagnostic.help {
                write!(f, " ({help})")?;
            }
        }
        Ok(())
    }
}

/// Reads like `Display`, because this is what `unwrap` and `main` show.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The candidate that `word` is most likely a misspelling of.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    candidates
        .into_iter()
        .map(|candidate| (strsim::damerau_levenshtein(&word, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= word.len().div_ceil(3))
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// The error for a file that cannot be read.
pub(crate) fn unreadable(path: &std::path::Path, named_at: Span, error: &std::io::Error) -> Box<Diagnostic> {
    let help = if named_at.is_none() { "check the path" } else { "paths start from the folder of the project file" };
    Diagnostic::error("unreadable", named_at, format!("cannot read `{}`: {error}", path.display()))
        .with_help(help)
        .into()
}
