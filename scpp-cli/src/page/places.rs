//! Places in the source as the page knows them, and the files that they are in.

use std::collections::BTreeSet;

use scpp_core::Diagnostic;
use scpp_core::source::{FileId, Location, Sources, Span};
use serde_json::{Map, Value, json};

/// Remembers which files were pointed into, so that the page gets those and no others.
pub(super) struct Places<'a> {
    sources: &'a Sources,
    used: BTreeSet<FileId>,
}

impl<'a> Places<'a> {
    pub(super) fn new(sources: &'a Sources) -> Self {
        Self { sources, used: BTreeSet::new() }
    }

    /// `null` for what the user did not write.
    pub(super) fn place(&mut self, span: Span) -> Value {
        let end: Span = Span { start: span.end, ..span };
        let ends: Option<(Location, Location)> = self.sources.locate(span).zip(self.sources.locate(end));
        let Some((start, end)) = ends.filter(|_| self.sources.is_users(span)) else { return Value::Null };
        self.used.insert(span.file);
        let end_column: Option<usize> = (end.line == start.line).then_some(end.column);
        json!({ "file": start.path.to_string_lossy(), "line": start.line, "column": start.column, "end": end_column })
    }

    /// Each of `diagnostics` once.
    pub(super) fn findings<'d>(&mut self, diagnostics: impl IntoIterator<Item = &'d Diagnostic>) -> Vec<Value> {
        let distinct: indexmap::IndexSet<&Diagnostic> = diagnostics.into_iter().collect();
        distinct.into_iter().map(|diagnostic| self.finding(diagnostic)).collect()
    }

    fn finding(&mut self, diagnostic: &Diagnostic) -> Value {
        let Diagnostic { severity, code, message, help, span, related, .. } = diagnostic;
        let related: Vec<Value> =
            related.iter().map(|(span, message)| json!({ "message": message, "at": self.place(*span) })).collect();
        json!({
            "severity": severity, "code": code, "message": message, "help": help,
            "at": self.place(*span), "related": related,
        })
    }

    /// The text of each file, by its path.
    pub(super) fn into_files(self) -> Map<String, Value> {
        let files = self.used.iter().filter_map(|&file| self.sources.get(file));
        files.map(|file| (file.path().to_string_lossy().into(), Value::from(&**file.text()))).collect()
    }
}
