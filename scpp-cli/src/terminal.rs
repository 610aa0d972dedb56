//! What goes to the standard error: diagnostics in the manner of rustc, and progress.

use std::io::Write;
use std::time::Duration;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use indicatif::{ProgressBar, ProgressStyle};
use scpp_core::source::{Sources, Span};
use scpp_core::{Diagnostic, Severity};

/// How many errors, and how many warnings, are shown without `--verbose`.
const MAX_SHOWN: usize = 20;
/// How many notes or assumptions of one form get a line each.
const MAX_ALIKE: usize = 5;

#[derive(clap::Args)]
#[command(next_help_heading = "Messages")]
pub(crate) struct Terminal {
    /// Show each assumption with its source line and how to settle it
    #[arg(short, long, global = true, conflicts_with = "quiet")]
    verbose: bool,
    /// Show errors only
    #[arg(short, long, global = true)]
    quiet: bool,
}

impl Terminal {
    /// Shows errors and warnings in full, and the rest in a line each.
    pub(crate) fn report(&self, diagnostics: &[Diagnostic], sources: &Sources) {
        let mut text = String::new();
        for severity in [Severity::Note, Severity::Assumption, Severity::Warning, Severity::Error] {
            let alike: Vec<_> = diagnostics.iter().filter(|diagnostic| diagnostic.severity == severity).collect();
            if self.quiet && severity != Severity::Error {
                continue;
            } else if severity < Severity::Warning && !self.verbose {
                text.extend(condensed(&alike).iter().map(|message: &String| brief(severity, message) + "\n"));
                continue;
            }
            let shown = if self.verbose { alike.len() } else { MAX_SHOWN.min(alike.len()) };
            text.extend(alike[..shown].iter().map(|diagnostic| render(diagnostic, sources) + "\n\n"));
            if shown < alike.len() {
                text += &format!("... and {} more of these; `--verbose` shows all\n", alike.len() - shown);
            }
        }
        let _ = anstream::stderr().write_all(text.as_bytes());
    }

    /// Says what has been done.
    pub(crate) fn say(&self, line: impl std::fmt::Display) {
        if !self.quiet {
            let _ = writeln!(anstream::stderr(), "{line}");
        }
    }

    /// A spinner that goes when it is dropped. It shows only on a terminal.
    pub(crate) fn progress(&self, doing: &'static str) -> ProgressBar {
        if self.quiet || !std::io::IsTerminal::is_terminal(&std::io::stderr()) {
            return ProgressBar::hidden();
        }
        let style = ProgressStyle::with_template("{spinner} {prefix} {msg} ({elapsed})")
            .unwrap_or_else(|_| ProgressStyle::default_spinner());
        let bar = ProgressBar::new_spinner()
            .with_style(style)
            .with_prefix(doing)
            .with_finish(indicatif::ProgressFinish::AndClear);
        bar.enable_steady_tick(Duration::from_millis(150));
        bar
    }
}

fn level(severity: Severity) -> Level<'static> {
    match severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Assumption => Level::INFO.with_name("assumption"),
        _ => Level::NOTE,
    }
}

fn brief(severity: Severity, message: &str) -> String {
    Renderer::styled().render(&[Group::with_title(level(severity).secondary_title(message))])
}

/// A line for each message. Many that differ only in the name at their start share one.
fn condensed(diagnostics: &[&Diagnostic]) -> Vec<String> {
    let mut groups: Vec<(&str, &str, Vec<&str>)> = Vec::new();
    let mut lines: Vec<String> = Vec::new();
    for diagnostic in diagnostics {
        if let (true, Some(help)) = (diagnostic.code == "growth", &diagnostic.help) {
            lines.push(format!("{}: {help}", diagnostic.message));
            continue;
        }
        let (before, name, after): (&str, &str, &str) = match diagnostic.message.splitn(3, '`').collect::<Vec<&str>>()[..]
        {
            [before @ ("" | "the header "), name, after] => (before, name, after),
            _ => (&diagnostic.message, "", ""),
        };
        match groups.iter_mut().find(|group: &&mut (&str, &str, Vec<&str>)| (group.0, group.1) == (before, after)) {
            Some((.., names)) => names.extend(Some(name).filter(|name: &&str| !names.contains(name))),
            None => groups.push((before, after, vec![name])),
        }
    }
    let spell = |(before, after, names): (&str, &str, Vec<&str>)| match names[..] {
        [""] => vec![before.to_string()],
        _ if names.len() <= MAX_ALIKE => names.iter().map(|name: &&str| format!("{before}`{name}`{after}")).collect(),
        _ => {
            let noun: &str = if before.is_empty() { "" } else { " headers" };
            vec![format!("each of these{noun}{after}: `{}`", names.join("`, `"))]
        }
    };
    groups.into_iter().flat_map(spell).chain(lines).collect()
}

/// A diagnostic with its source lines. Colours are taken out again on the way to what cannot show them.
pub(crate) fn render(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let mut group =
        Group::with_title(level(diagnostic.severity).primary_title(&diagnostic.message).id(&*diagnostic.code));
    let related = diagnostic.related.iter().map(|(span, label)| (*span, AnnotationKind::Context, Some(&**label)));
    for (span, kind, label) in [(diagnostic.span, AnnotationKind::Primary, None)].into_iter().chain(related) {
        if let Some((location, line, range)) =
            sources.locate(span).zip(line_of(span, sources)).map(|(at, (line, range))| (at, line, range))
        {
            let snippet = Snippet::source(line).line_start(location.line).path(location.path.display().to_string());
            group = group.element(snippet.annotation(kind.span(range).label(label)));
        }
    }
    Renderer::styled().render(&[group.elements(diagnostic.help.iter().map(|help| Level::HELP.message(help)))])
}

/// The line where a span starts, and the part of the span that is on it.
fn line_of(span: Span, sources: &Sources) -> Option<(&str, std::ops::Range<usize>)> {
    let (text, range) = (sources.get(span.file)?.text(), span.range());
    let start = text.get(..range.start)?.rfind('\n').map_or(0, |newline| newline + 1);
    let line = text[start..].lines().next().unwrap_or_default();
    let within = |offset: usize| {
        (0..=(offset.max(range.start) - start).min(line.len())).rfind(|&at| line.is_char_boundary(at)).unwrap_or(0)
    };
    Some((line, within(range.start)..within(range.end)))
}

/// A diagnostic for scripts, with places in place of spans.
pub(crate) fn diagnostic_json(diagnostic: &Diagnostic, sources: &Sources) -> serde_json::Value {
    let related = diagnostic
        .related
        .iter()
        .map(|(span, message)| serde_json::json!({ "message": message, "location": location_json(*span, sources) }));
    serde_json::json!({
        "severity": diagnostic.severity,
        "code": diagnostic.code,
        "message": diagnostic.message,
        "help": diagnostic.help,
        "location": location_json(diagnostic.span, sources),
        "related": related.collect::<Vec<_>>(),
    })
}

pub(crate) fn location_json(span: Span, sources: &Sources) -> serde_json::Value {
    sources
        .locate(span)
        .map(|at| serde_json::json!({ "file": at.path.to_string_lossy(), "line": at.line, "column": at.column }))
        .unwrap_or_default()
}
