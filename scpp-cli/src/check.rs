//! `scpp check`

use std::cell::OnceCell;
use std::fmt::Write;
use std::path::PathBuf;

use indicatif::ProgressBar;
use scpp_core::source::{Sources, Span};
use scpp_core::system::System;
use scpp_core::{Diagnostic, Project};
use scpp_lts::{Diagram, Equivalence, Exploration, Formula, Lts, Property, Step, Trace, Verdict};
use serde_json::{Value, json};

use crate::explore::{Limits, Reduction, reduction};
use crate::mcrl2::{EngineArgs, Labels, Model};
use crate::project::{ProjectArgs, is_model};
use crate::status::{Outcome, Status, failure};
use crate::terminal::{diagnostic_json, location_json};
use crate::{Context, output, page};

const NO_DEADLOCK: &str = "no deadlock";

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
    /// What formulas see: none, strong, branching, dpbranching, weak or weak-trace [default: dpbranching; an .aut file as it is]
    #[arg(long, value_name = "MODE", value_parser = reduction)]
    reduce: Option<Reduction>,
    /// How the actions of a counterexample are spelt
    #[arg(long, value_enum, default_value_t)]
    labels: Labels,
    #[command(flatten)]
    project: ProjectArgs,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    engine: EngineArgs,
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

/// The same for a model from anywhere. `reduce` is what formulas see, if not the usual.
pub(crate) fn verdicts_on(
    model: &Model,
    system: Option<&System>,
    formulas: &Named<Formula>,
    reduce: Option<Reduction>,
) -> Outcome<Named<Verdict>> {
    let usual: Option<Equivalence> = system.map(|_| Equivalence::DpBranching);
    let modulo: Option<Equivalence> = reduce.map_or(usual, |reduction: Reduction| reduction.0);
    if let Some(exploration) = model.exploration().filter(|_| modulo == usual) {
        return verdicts(exploration, formulas);
    }
    let reduced: OnceCell<Option<Lts>> = OnceCell::new();
    let check = |property: &Property| match (model.exploration(), property) {
        (_, Property::Formula(_)) => {
            let reduced: &Option<Lts> = reduced.get_or_init(|| Some(model.lts().reduce(modulo?)));
            reduced.as_ref().unwrap_or(model.lts()).check(property)
        }
        (Some(exploration), _) => exploration.check(property),
        (None, _) => model.lts().check(property),
    };
    let mut verdicts: Named<Verdict> = decide(system, formulas, check)?;
    // The toolset's states do not say whether a run ended on purpose, and only a custom process can block one.
    if model.exploration().is_none() && system.is_some_and(|system: &System| system.customs.is_empty()) {
        verdicts.retain(|(name, _): &(String, Verdict)| name != NO_DEADLOCK);
    }
    Ok(verdicts)
}

fn decide(
    system: Option<&System>,
    formulas: &Named<Formula>,
    check: impl Fn(&Property) -> Outcome<Verdict>,
) -> Outcome<Named<Verdict>> {
    let general = [
        ("no fault", Property::NoFault),
        (NO_DEADLOCK, Property::NoDeadlock),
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
    args.mermaid.iter().try_for_each(|path: &PathBuf| output::check_writable(path))?;
    args.output.iter().try_for_each(|path: &PathBuf| page::check_name(path))?;
    if let [path] = &args.project.paths[..]
        && is_model(path)
    {
        if !args.invariant.is_empty() || !args.always.is_empty() || args.unreached {
            let help: &str = "check the project, or use a formula";
            return Err(failure("usage", "an `.aut` file has no fields or statements", help));
        }
        let formulas: Named<Formula> = formulas(&args.formula)?;
        return args.answer(context, &Model::Plain(Lts::read_aut(path)?), None, &formulas);
    }
    let project: Project =
        args.invariant.iter().map(String::as_str).fold(args.project.load()?, Project::with_invariant);
    let project: Project = args.always.iter().map(String::as_str).fold(project, Project::with_always);
    let formulas: Named<Formula> = formulas(project.formulas().iter().chain(&args.formula))?;
    let system: System = context.extract(&project)?;
    let model: Model = args.engine.explore(context, &system, &project, &args.limits.with_coverage(args.unreached))?;
    args.answer(context, &model, Some((&project, &system)), &formulas)
}

impl Args {
    fn write_report(
        &self,
        context: &Context<'_>,
        model: &Model,
        project: Option<&Project>,
        system: Option<&System>,
        formulas: &Named<Formula>,
        verdicts: &Named<Verdict>,
    ) -> Outcome<()> {
        let Some(path) = &self.output else { return Ok(()) };
        let (_progress, none): (ProgressBar, Project) = (context.terminal.progress("reporting"), Project::new());
        let diagram: Diagram<'_> =
            system.map_or_else(|| model.lts().diagram(), |system: &System| model.diagram(system));
        let diagram: &Diagram<'_> =
            &crate::model::shape(diagram, project.unwrap_or(&none), Some(Equivalence::DpBranching));
        let name: &str = system.map_or("", |system: &System| &system.name);
        let exploration =
            model.exploration().map(|exploration: &Exploration| (exploration, self.limits.options(&none)));
        let subject = page::Subject { unreduced: model.lts(), exploration, diagram, name, project, verdicts, formulas };
        output::save_text(path, &context.report(&subject)?)
    }

    fn answer(
        &self,
        context: &Context<'_>,
        model: &Model,
        origin: Option<(&Project, &System)>,
        formulas: &Named<Formula>,
    ) -> Outcome {
        let (project, system): (Option<&Project>, Option<&System>) = origin.unzip();
        let progress: ProgressBar = context.terminal.progress("checking");
        let mut verdicts: Named<Verdict> = verdicts_on(model, system, formulas, self.reduce)?;
        drop(progress);
        self.write_report(context, model, project, system, formulas, &verdicts)?;
        let sources: Sources = system.map(|system: &System| system.sources.clone()).unwrap_or_default();
        let assumed = system.into_iter().flat_map(|system: &System| &system.diagnostics);
        let own = assumed.chain(model.exploration().into_iter().flat_map(Exploration::diagnostics));
        let mut diagnostics: Vec<Value> =
            own.map(|diagnostic: &Diagnostic| diagnostic_json(diagnostic, &sources)).collect();
        for (_, formula) in formulas {
            let warnings: Vec<Diagnostic> = formula.unmatched(model.lts());
            context.terminal.report(&warnings, formula.sources());
            diagnostics.extend(warnings.iter().map(|warning: &Diagnostic| diagnostic_json(warning, formula.sources())));
        }
        let first: Option<&Trace> = verdicts.iter().find_map(|(_, verdict): &(String, Verdict)| verdict.evidence());
        if let Some((path, trace)) = self.mermaid.as_ref().zip(first) {
            output::save_text(path, &trace.to_mermaid())?;
        }
        for (_, verdict) in &mut verdicts {
            if let Verdict::Fails(trace) = verdict {
                trace.steps.iter_mut().for_each(|step: &mut Step| step.label = self.labels.spell(&step.label));
            }
        }
        let unreached: Option<&[Span]> = model.exploration().and_then(Exploration::unreached);
        if self.json {
            let places =
                |spans: &[Span]| spans.iter().map(|&span: &Span| location_json(span, &sources)).collect::<Vec<_>>();
            output::print_json(&json!({
                "version": 1,
                "states": model.lts().state_count(),
                "partial": model.lts().cut(),
                "properties": verdicts.iter().map(|(name, verdict)| verdict_json(name, verdict)).collect::<Vec<_>>(),
                "unreached": unreached.map(places),
                "diagnostics": diagnostics,
            }))?;
        } else {
            let unreached: String =
                if self.unreached { unreached_text(unreached, model.lts(), &sources) } else { String::new() };
            output::print(verdicts_text(&verdicts) + &unreached)?;
        }
        Ok(Status::of_verdicts(verdicts.iter().map(|(_, verdict): &(String, Verdict)| verdict)))
    }
}

fn verdict_json(name: &str, verdict: &Verdict) -> Value {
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

fn unreached_text(spans: Option<&[Span]>, model: &Lts, sources: &Sources) -> String {
    let line = |&span: &Span| Some(format!("  {}  {}\n", sources.locate(span)?, sources.text(span)?.lines().next()?));
    match spans {
        None => "\nwhat no run reaches is not known, because a limit or a false condition stopped some\n".into(),
        Some([]) => "\nevery translated statement is reached\n".into(),
        Some(spans) => {
            let scope: &str = if model.cut().is_some() { " of the partial model" } else { "" };
            format!("\nno run{scope} reaches:\n{}", spans.iter().filter_map(line).collect::<String>())
        }
    }
}
