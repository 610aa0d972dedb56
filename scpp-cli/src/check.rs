//! `scpp check`

use std::fmt::Write;
use std::path::PathBuf;

use scpp_core::Project;
use scpp_core::source::{Sources, Span};
use scpp_core::system::System;
use scpp_lts::{Equivalence, Exploration, Formula, Lts, Property, Trace, Verdict};
use serde_json::json;

use crate::explore::Limits;
use crate::project::{ProjectArgs, is_model};
use crate::status::{Outcome, Status, failure};
use crate::terminal::{diagnostic_json, location_json};
use crate::{Context, output, page};

const EXAMPLES: &str = "\
Examples:
  scpp check                                   faults, deadlock, divergence and the project's properties
  scpp check --invariant 'length >= 0 && length <= 4'
  scpp check --formula brakes.mcf --mermaid why.mmd
  scpp check -o report.html                    step through the counterexamples in a browser
  scpp check main.cpp --entry main
  scpp check model.aut --formula brakes.mcf";

/// Look for faults, deadlock and divergence, and decide properties
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// A condition in the source language that must hold between the user's calls
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    invariant: Vec<String>,
    /// A condition that must hold at every action between objects
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    always: Vec<String>,
    /// A file with a modal mu-calculus formula
    #[arg(long, value_name = "FILE.mcf")]
    formula: Vec<PathBuf>,
    /// List the statements that no run reaches
    #[arg(long, visible_alias = "coverage")]
    unreached: bool,
    /// Write the first counterexample as a Mermaid sequence diagram
    #[arg(long, value_name = "FILE")]
    mermaid: Option<PathBuf>,
    /// Write a page on which to step through the counterexamples
    #[arg(short, long, value_name = "FILE.html")]
    output: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    project: ProjectArgs,
    #[command(flatten)]
    limits: Limits,
}

/// Formulas or other properties, each with its name.
pub(crate) type Named<T> = Vec<(String, T)>;

/// Reads formula files.
pub(crate) fn formulas<'a>(paths: impl IntoIterator<Item = &'a PathBuf>) -> Outcome<Named<Formula>> {
    paths.into_iter().map(|path| Ok((format!("formula {}", path.display()), Formula::read(path)?))).collect()
}

/// The verdict on each property of an explored system.
pub(crate) fn verdicts(exploration: &Exploration, formulas: &Named<Formula>) -> Outcome<Named<Verdict>> {
    decide(Some(exploration.system()), formulas, |property| exploration.check(property))
}

fn decide(
    system: Option<&System>,
    formulas: &Named<Formula>,
    check: impl Fn(&Property) -> Outcome<Verdict>,
) -> Outcome<Named<Verdict>> {
    let general = [
        ("no fault", Property::NoFault),
        ("no deadlock", Property::NoDeadlock),
        ("no divergence", Property::NoDivergence),
    ];
    let conditions = (0..).zip(system.iter().flat_map(|system| &system.properties)).map(|(number, condition)| {
        (
            format!("{} {}", if condition.always { "always" } else { "invariant" }, condition.text),
            Property::Invariant(number),
        )
    });
    let formulas = formulas.iter().map(|(name, formula)| (name.clone(), Property::Formula(formula.clone())));
    let all = general.into_iter().map(|(name, property)| (name.into(), property)).chain(conditions).chain(formulas);
    all.map(|(name, property)| Ok((name, check(&property)?))).collect()
}

pub(crate) fn run(args: &Args, context: &Context<'_>) -> Outcome {
    args.mermaid.iter().try_for_each(|path| output::check_writable(path))?;
    args.output.iter().try_for_each(|path| page::check_name(path))?;
    if let [path] = &args.project.paths[..]
        && is_model(path)
    {
        if !args.invariant.is_empty() || !args.always.is_empty() || args.unreached {
            return Err(failure(
                "usage",
                "an `.aut` file has no fields or statements",
                "check the project, or use a formula",
            ));
        }
        let (formulas, model) = (formulas(&args.formula)?, Lts::read_aut(path)?);
        let verdicts = decide(None, &formulas, |property| model.check(property))?;
        args.write_report(context, &model, None, None, &verdicts)?;
        return args.finish(context, &model, None, &formulas, &verdicts);
    }
    let project = args.invariant.iter().fold(args.project.load()?, |project, text| project.with_invariant(text));
    let project: Project = args.always.iter().fold(project, |project, text| project.with_always(text));
    let formulas = formulas(project.formulas().iter().chain(&args.formula))?;
    let system = context.extract(&project)?;
    let exploration = context.explore(&system, args.limits.options(&project).coverage(args.unreached))?;
    let progress = context.terminal.progress("checking");
    let verdicts = verdicts(&exploration, &formulas)?;
    drop(progress);
    args.write_report(context, &exploration, Some(&exploration), Some(&project), &verdicts)?;
    args.finish(context, &exploration, Some(&exploration), &formulas, &verdicts)
}

impl Args {
    fn write_report(
        &self,
        context: &Context<'_>,
        unreduced: &Lts,
        exploration: Option<&Exploration>,
        project: Option<&Project>,
        verdicts: &Named<Verdict>,
    ) -> Outcome<()> {
        let Some(path) = &self.output else { return Ok(()) };
        let (_progress, none) = (context.terminal.progress("reporting"), Project::new());
        let diagram = exploration.map_or_else(|| unreduced.diagram(), Exploration::diagram);
        let diagram = &crate::model::shape(diagram, project.unwrap_or(&none), Some(Equivalence::DpBranching));
        let name: &str = exploration.map_or("", |exploration| &exploration.system().name);
        let exploration = exploration.map(|exploration| (exploration, self.limits.options(&none)));
        let subject = page::Subject { unreduced, exploration, diagram, name, project, verdicts };
        output::save_text(path, &context.report(&subject)?)
    }

    fn finish(
        &self,
        context: &Context<'_>,
        model: &Lts,
        exploration: Option<&Exploration>,
        formulas: &Named<Formula>,
        verdicts: &Named<Verdict>,
    ) -> Outcome {
        let mut diagnostics = Vec::new();
        let sources = exploration.map(|exploration| exploration.system().sources.clone()).unwrap_or_default();
        let own = exploration.into_iter().flat_map(|it| it.system().diagnostics.iter().chain(it.diagnostics()));
        diagnostics.extend(own.map(|diagnostic| diagnostic_json(diagnostic, &sources)));
        for (_, formula) in formulas {
            let warnings = formula.unmatched(model);
            context.terminal.report(&warnings, formula.sources());
            diagnostics.extend(warnings.iter().map(|warning| diagnostic_json(warning, formula.sources())));
        }
        if let Some((path, trace)) =
            self.mermaid.as_ref().zip(verdicts.iter().find_map(|(_, verdict)| verdict.evidence()))
        {
            output::save_text(path, &trace.to_mermaid())?;
        }
        let unreached = exploration.and_then(Exploration::unreached);
        if self.json {
            let places = |spans: &[Span]| spans.iter().map(|&span| location_json(span, &sources)).collect::<Vec<_>>();
            output::print_json(&json!({
                "version": 1,
                "states": model.state_count(),
                "partial": model.cut(),
                "properties": verdicts.iter().map(|(name, verdict)| verdict_json(name, verdict)).collect::<Vec<_>>(),
                "unreached": unreached.map(places),
                "diagnostics": diagnostics,
            }))?;
        } else {
            let unreached = self.unreached.then(|| unreached_text(unreached, &sources)).unwrap_or_default();
            output::print(verdicts_text(verdicts) + &unreached)?;
        }
        Ok(Status::of_verdicts(verdicts.iter().map(|(_, verdict)| verdict)))
    }
}

fn verdict_json(name: &str, verdict: &Verdict) -> serde_json::Value {
    json!({ "name": name, "verdict": verdict.name(), "trace": verdict.evidence(), "why_unknown": verdict.cut() })
}

fn verdicts_text(verdicts: &Named<Verdict>) -> String {
    let mut text = String::new();
    for (name, verdict) in verdicts {
        let why = verdict.cut().map(|cut| format!(" ({cut})")).unwrap_or_default();
        let _ = writeln!(text, "{:8}{name}{why}", verdict.name());
    }
    for (name, trace) in verdicts.iter().filter_map(|(name, verdict)| Some((name, verdict.evidence()?))) {
        let _ = write!(text, "\ncounterexample to `{name}`:\n{}", trace_text(trace));
    }
    text
}

/// A trace with an indent, and without the middle of a long one.
pub(crate) fn trace_text(trace: &Trace) -> String {
    const ENDS: usize = 200;
    let text = trace.to_string();
    let mut lines: Vec<String> = text.lines().map(|line| format!("  {line}\n")).collect();
    if lines.len() > 3 * ENDS {
        let middle = ENDS..lines.len() - ENDS;
        let note = format!("  ... {} more lines; `--json` has all\n", middle.len());
        lines.splice(middle, [note]);
    }
    lines.concat()
}

fn unreached_text(spans: Option<&[Span]>, sources: &Sources) -> String {
    let line = |&span: &Span| Some(format!("  {}  {}\n", sources.locate(span)?, sources.text(span)?.lines().next()?));
    match spans {
        None => "\nwhat no run reaches is not known, because the exploration was broken off\n".into(),
        Some([]) => "\nevery translated statement is reached\n".into(),
        Some(spans) => format!("\nno run reaches:\n{}", spans.iter().filter_map(line).collect::<String>()),
    }
}
