//! What the page shows without a model: classes, bounds, findings, and the source with its SCPP.

use scpp_core::Error;
use scpp_core::ir::{FunctionId, Stmt};
use scpp_core::report::{Class, Report};
use scpp_core::source::{Sources, Span};
use scpp_core::system::{OperationKind, System};
use serde_json::{Value, json};

use super::places::Places;

pub(crate) fn outline(report: &Report) -> Value {
    let mut places: Places<'_> = Places::new(&report.sources);
    let classes: Vec<Value> = report.classes.iter().map(|it| class(it, &mut places)).collect();
    let bounds = report.bounds.iter().map(
        |bound| json!({ "key": bound.key, "values": bound.values, "origin": bound.origin, "at": places.place(bound.span) }),
    );
    let bounds: Vec<Value> = bounds.collect();
    let problems = report.classes.iter().flat_map(|class| &class.methods).flat_map(|method| &method.problems);
    let operations = report.system.iter().flat_map(|system: &System| &system.operations);
    let fields: Vec<&str> = operations.filter(|it| it.kind == OperationKind::Load).map(|it| &*it.name).collect();
    json!({
        "classes": classes,
        "fields": fields,
        "objects": report.system.as_ref().map_or(&[][..], |system| &system.objects),
        "bounds": bounds,
        "clock": report.clock,
        "findings": places.findings(report.diagnostics.iter().chain(problems)),
        "functions": report.system.as_ref().map(|system| functions(system, &mut places)).unwrap_or_default(),
        "files": places.into_files(),
    })
}

/// Why there is no outline, or no model.
pub(crate) fn failure(error: &Error) -> Value {
    let mut places: Places<'_> = Places::new(error.sources());
    json!({ "findings": places.findings(error.diagnostics()), "files": places.into_files() })
}

fn class(class: &Class, places: &mut Places<'_>) -> Value {
    let methods = class.methods.iter().map(|method| {
        json!({
            "name": method.name, "owner": method.owner, "parameters": method.parameters, "public": method.public,
            "stub": method.stub, "problems": places.findings(&method.problems), "at": places.place(method.span),
        })
    });
    let methods: Vec<Value> = methods.collect();
    json!({ "name": class.name, "qualified": class.qualified_name, "methods": methods, "at": places.place(class.span) })
}

/// The SCPP of the user's functions. Each line of it comes with the source line that it was made from, or 0.
fn functions(system: &System, places: &mut Places<'_>) -> Vec<Value> {
    let (sources, mut all): (&Sources, Vec<Value>) = (&system.sources, Vec::new());
    for (number, function) in system.program.functions.iter().enumerate() {
        let mut spans: Vec<Span> = Vec::new();
        spans_of_lines(&function.body, &mut spans);
        // A method that is declared in a header belongs beside its body.
        let own: Option<Span> = spans.iter().copied().find(|&span| sources.is_users(span));
        let home: Span = own.filter(|span| span.file != function.span.file).unwrap_or(function.span);
        if !sources.is_users(home) {
            continue;
        }
        let text: String = system.program.print(FunctionId::from(number));
        let heading: usize = text.lines().count().saturating_sub(spans.len() + 1);
        let spans = std::iter::repeat_n(function.span, heading).chain(spans).chain([Span::NONE]);
        let line = |span: Span| sources.locate(span).filter(|_| span.file == home.file).map_or(0, |at| at.line);
        let lines: Vec<(usize, &str)> = spans.map(line).zip(text.lines()).collect();
        all.push(json!({ "at": places.place(home), "lines": lines }));
    }
    all
}

/// The span of each line that the text form gives to `block`.
fn spans_of_lines(block: &[Stmt], spans: &mut Vec<Span>) {
    for statement in block {
        spans.push(statement.span);
        let blocks: Vec<&Vec<Stmt>> = statement.kind.blocks();
        for (position, inner) in blocks.iter().enumerate() {
            spans.extend((position > 0 && !inner.is_empty()).then_some(Span::NONE));
            spans_of_lines(inner, spans);
        }
        spans.extend(blocks.first().map(|_| Span::NONE));
    }
}
