//! The web page: one file with its style, its code and, in a report, its data. `web/src/types.d.ts` describes the data.

mod model;
mod outline;
mod places;
mod runs;

use std::path::Path;

use scpp_core::report::Report;
use serde_json::{Value, json};

pub(crate) use model::Subject;
pub(crate) use outline::{failure, outline};
pub(crate) use runs::Runs;

use crate::Context;
use crate::status::{self, Outcome};

macro_rules! web {
    ($($name:literal),+) => { [$(include_str!(concat!("../../web/src/", $name))),+] };
}

const STYLE: [&str; 2] = web!["page.css", "views.css"];
/// The modules of both pages, each after those that it imports.
const VIEWS: [&str; 11] = web![
    "dom.js",
    "labels.js",
    "runs.js",
    "walk.js",
    "listing.js",
    "viewport.js",
    "nearby.js",
    "graph.js",
    "simulator.js",
    "findings.js",
    "app.js"
];
const REPORT: [&str; 1] = web!["report.js"];
const GUI_STYLE: [&str; 1] = web!["project.css"];
const GUI: [&str; 6] = web!["draft.js", "forms.js", "members.js", "bounds.js", "project.js", "gui.js"];

/// The page can load nothing, and talk only to where it came from.
const POLICY: &str = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:; \
    connect-src 'self'; base-uri 'none'; form-action 'none'";

/// Fails unless `path` is a name for a report.
pub(crate) fn check_name(path: &Path) -> Outcome<()> {
    if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("html")) {
        return crate::output::check_writable(path);
    }
    Err(status::failure("usage", format!("`{}` does not end in `.html`", path.display()), "a report is a web page"))
}

impl Context<'_> {
    /// A report that needs no other file.
    pub(crate) fn report(&self, subject: &Subject<'_>) -> Outcome<String> {
        let inspection: Option<Report> = subject.project.map(|project| self.inspect(project)).transpose()?;
        Ok(report_of(&inspection.as_ref().map(outline).unwrap_or_default(), &subject.to_json().0))
    }
}

pub(crate) fn report_of(outline: &Value, model: &Value) -> String {
    page(&[], &REPORT, &json!({ "outline": outline, "model": model }))
}

/// The page of `scpp gui`, which asks the server for its data.
pub(crate) fn gui() -> String {
    page(&GUI_STYLE, &GUI, &Value::Null)
}

fn page(styles: &[&str], modules: &[&str], data: &Value) -> String {
    // In JSON a `<` can only be in a string, and without one nothing can end the element or open a comment.
    let data: String = data.to_string().replace('<', "\\u003c");
    let script: String = VIEWS.iter().chain(modules).map(|module| without_imports(module)).collect();
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta name=\"generator\" content=\"scpp {}\">\n<link rel=\"icon\" href=\"data:,\">\n<title>scpp</title>\n\
         <style>\n{}</style>\n</head>\n<body>\n<noscript>This page needs JavaScript.</noscript>\n\
         <script type=\"application/json\" id=\"data\">{data}</script>\n\
         <script type=\"module\">\n{script}</script>\n</body>\n</html>\n",
        env!("CARGO_PKG_VERSION"),
        [&STYLE, styles].concat().concat(),
    )
}

/// A module as a part of one script, in which all modules share their names.
fn without_imports(module: &str) -> String {
    let (mut text, mut is_import): (String, bool) = (String::new(), false);
    for line in module.lines() {
        if is_import || line.starts_with("import ") {
            is_import = !line.ends_with(';');
        } else {
            text.extend([line.strip_prefix("export ").unwrap_or(line), "\n"]);
        }
    }
    text
}
