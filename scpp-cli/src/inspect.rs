//! `scpp inspect`

use std::fmt::Write;

use scpp_core::Diagnostic;
use scpp_core::report::{Class, Method, Origin, Report};
use scpp_core::system::Object;
use serde_json::json;

use crate::project::ProjectArgs;
use crate::status::{Outcome, Status};
use crate::terminal::{diagnostic_json, location_json};
use crate::{Context, output};

const EXAMPLES: &str = "\
Examples:
  scpp inspect gate.cpp                 all classes, with the problems of their methods
  scpp inspect gate.cpp --class Gate    also its collaborators and bounds
  scpp inspect --ir                     the SCPP of ./scpp.toml";

/// List classes, methods, collaborators, bounds and problems
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Print the SCPP of the system
    #[arg(long)]
    ir: bool,
    /// Print the result as JSON
    #[arg(long, conflicts_with = "ir")]
    json: bool,
    #[command(flatten)]
    project: ProjectArgs,
}

pub(crate) fn run(args: &Args, context: &Context<'_>) -> Outcome {
    let project = args.project.load()?;
    if args.ir {
        return output::print(context.extract(&project)?).map(|()| Status::Done);
    }
    let report = context.inspect(&project)?;
    if args.json {
        output::print_json(&to_json(&report))?;
    } else {
        let problems = report.classes.iter().flat_map(|class| &class.methods).flat_map(|method| &method.problems);
        let mut seen = std::collections::HashSet::new();
        let all: Vec<_> =
            report.diagnostics.iter().chain(problems).filter(|diagnostic| seen.insert(*diagnostic)).cloned().collect();
        context.terminal.report(&all, &report.sources);
        output::print(to_text(&report))?;
    }
    let is_wrong: bool = report.diagnostics.iter().any(Diagnostic::is_error);
    // Nobody has to wait for a large program to be freed.
    let _ = std::thread::Builder::new().spawn(move || drop(report));
    Ok(if is_wrong { Status::WrongInput } else { Status::Done })
}

fn to_text(report: &Report) -> String {
    let mut text = String::new();
    let at = |span| report.sources.locate(span).map(|location| format!("  {location}")).unwrap_or_default();
    for class in report.classes.iter().filter(|class| !class.methods.is_empty() || !class.span.is_none()) {
        let _ = writeln!(
            text,
            "{} {}{}",
            if class.stubbed { "stub" } else { "class" },
            class.qualified_name,
            at(class.span)
        );
        for method in &class.methods {
            let problems = match method.problems.len() {
                0 => None,
                1 => Some("1 problem".into()),
                count => Some(format!("{count} problems")),
            };
            let marks = [
                (!method.public).then(|| "not public".into()),
                (method.stub && !class.stubbed).then(|| "stub".into()),
                problems,
            ];
            let marks: String = marks.into_iter().flatten().map(|mark| format!("  [{mark}]")).collect();
            let _ = writeln!(text, "  {}({}){marks}", method.name, method.parameters.join(", "));
        }
    }
    // A stubbed class is also listed under its own name, for the objects that have none.
    let objects: &[Object] = report.system.as_ref().map_or(&[], |system| &system.objects);
    let repeats = |own: &Object| objects.iter().any(|other| other.class == own.name && other.name != own.name);
    let collaborators = objects.iter().skip(1).filter(|object| !repeats(object));
    section(
        &mut text,
        "collaborators",
        collaborators
            .map(|object| format!("{}: {}{}", object.name, object.class, if object.stubbed { "  [stub]" } else { "" })),
    );
    let mark = |origin| match origin {
        Origin::Guessed => "  [guessed]",
        Origin::Unknown => "  [unknown]",
        _ => "",
    };
    section(
        &mut text,
        "bounds",
        report.bounds.iter().map(|bound| format!("{} = {}{}", bound.key, bound.values, mark(bound.origin))),
    );
    section(
        &mut text,
        "clock",
        report.clock.iter().map(|clock| format!("reads = {:?}, steps = {:?}", clock.reads, clock.steps)),
    );
    text
}

fn section(text: &mut String, title: &str, lines: impl Iterator<Item = String>) {
    let lines: String = lines.map(|line| format!("  {line}\n")).collect();
    if !lines.is_empty() {
        let _ = write!(text, "\n{title}\n{lines}");
    }
}

pub(crate) fn to_json(report: &Report) -> serde_json::Value {
    let at = |span| location_json(span, &report.sources);
    let all = |diagnostics: &[Diagnostic]| {
        diagnostics.iter().map(|diagnostic| diagnostic_json(diagnostic, &report.sources)).collect::<Vec<_>>()
    };
    let method = |Method { name, parameters, public, stub, problems, span, .. }: &Method| json!({ "name": name, "parameters": parameters, "public": public, "stub": stub, "problems": all(problems), "location": at(*span) });
    let class = |Class { name, qualified_name, stubbed, methods, span, .. }: &Class| {
        let methods: Vec<_> = methods.iter().map(method).collect();
        json!({ "name": name, "qualified_name": qualified_name, "stubbed": stubbed, "methods": methods, "location": at(*span) })
    };
    let bounds = report.bounds.iter().map(
        |bound| json!({ "key": bound.key, "values": bound.values, "origin": bound.origin, "location": at(bound.span) }),
    );
    json!({
        "version": 1,
        "classes": report.classes.iter().map(class).collect::<Vec<_>>(),
        "objects": report.system.as_ref().map_or(&[][..], |system| &system.objects),
        "bounds": bounds.collect::<Vec<_>>(),
        "clock": report.clock,
        "diagnostics": all(&report.diagnostics),
    })
}
