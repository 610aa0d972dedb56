//! `scpp model`

use std::path::{Path, PathBuf};

use scpp_core::Project;
use scpp_lts::{Diagram, Equivalence};

use crate::explore::{Limits, Reduction, patterns, reduction};
use crate::mcrl2::{EngineArgs, Labels};
use crate::page::Subject;
use crate::project::ProjectArgs;
use crate::status::{Outcome, Status, failure};
use crate::{Context, output};

const EXAMPLES: &str = "\
Examples:
  scpp model                                   a summary of ./scpp.toml
  scpp model gate.cpp --class Gate -o gate.svg
  scpp model -o report.html                    a page with the graph and a simulator
  scpp model --view machine -o machine.svg     one edge for each call
  scpp model --show interface --reduce weak -o gate.aut -o gate.mcrl2";

/// Extract the model of a class
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Where to write it; the ending picks the format: .aut, .dot, .svg, .html, .json, .mcrl2, .lps
    #[arg(short, long, value_name = "OUT")]
    output: Vec<PathBuf>,
    /// none, strong, branching, dpbranching, weak or weak-trace
    #[arg(long, value_name = "MODE", default_value = "dpbranching", value_parser = reduction)]
    reduce: Reduction,
    /// What an edge is
    #[arg(long, value_enum, default_value_t)]
    view: View,
    /// How actions are spelt
    #[arg(long, value_enum, default_value_t)]
    labels: Labels,
    #[command(flatten)]
    project: ProjectArgs,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    engine: EngineArgs,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum View {
    /// One action
    #[default]
    Actions,
    /// One whole call, between stable states that are named by their fields
    Machine,
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Aut,
    Dot,
    Svg,
    Html,
    Json,
    Mcrl2,
    Lps,
}

impl Format {
    const ALL: &[(&str, Self)] = &[
        ("aut", Self::Aut),
        ("dot", Self::Dot),
        ("svg", Self::Svg),
        ("html", Self::Html),
        ("json", Self::Json),
        ("mcrl2", Self::Mcrl2),
        ("lps", Self::Lps),
    ];

    fn of(path: &Path) -> Outcome<Self> {
        let ending = path.extension().and_then(|ending| ending.to_str()).unwrap_or_default();
        let found = Self::ALL.iter().find(|(known, _)| known.eq_ignore_ascii_case(ending));
        let endings = || Self::ALL.iter().map(|(known, _)| format!(".{known}")).collect::<Vec<_>>().join(", ");
        found.map(|&(_, format)| format).ok_or_else(|| {
            failure("usage", format!("`{}` has no known ending", path.display()), format!("use one of {}", endings()))
        })
    }
}

pub(crate) fn run(args: &Args, context: &Context<'_>) -> Outcome {
    let outputs = args.output.iter().map(|path| Ok((&**path, output::check_writable(path).and(Format::of(path))?)));
    let outputs = outputs.collect::<Outcome<Vec<_>>>()?;
    let project = args.project.load()?.without_properties();
    let system = context.extract(&project)?;
    let wants = |wanted| outputs.iter().any(|&(_, format)| format == wanted);
    let specifies = wants(Format::Mcrl2) || wants(Format::Lps);
    let specification = specifies.then(|| crate::mcrl2::specification(context, &system, &project)).transpose()?;
    let lps = wants(Format::Lps).then(|| args.engine.linear_process(context, &system)).transpose()?;
    let specify = |format, out: &mut dyn std::io::Write| match format {
        Format::Lps => out.write_all(lps.as_deref().unwrap_or_default()),
        _ => out.write_all(specification.as_deref().unwrap_or_default().as_bytes()),
    };
    if specifies && outputs.iter().all(|(_, format)| matches!(format, Format::Mcrl2 | Format::Lps)) {
        outputs.iter().try_for_each(|&(path, format)| output::save(path, |out| specify(format, out)))?;
        return Ok(Status::Done);
    }
    let model = args.engine.explore(context, &system, &project, &args.limits)?;
    let progress = context.terminal.progress("reducing");
    let diagram = shape(model.diagram(&system), &project, args.reduce.0);
    let report = wants(Format::Html).then(|| {
        let (unreduced, exploration) = (model.lts(), model.exploration());
        let exploration = exploration.map(|exploration| (exploration, args.limits.options(&project)));
        let (name, project) = (&system.name, Some(&project));
        context.report(&Subject {
            unreduced,
            exploration,
            diagram: &diagram,
            name,
            project,
            verdicts: &[],
            formulas: &[],
        })
    });
    let report: String = report.transpose()?.unwrap_or_default();
    let diagram = if args.view == View::Machine { diagram.state_machine() } else { diagram };
    let summary = summary(&system.name, &diagram);
    let diagram = args.labels.apply(diagram);
    drop(progress);
    for &(path, format) in &outputs {
        output::save(path, |out| match format {
            Format::Aut => diagram.lts().write_aut(out),
            Format::Dot => diagram.write_dot(out),
            Format::Svg => out.write_all(diagram.to_svg().as_bytes()),
            Format::Html => out.write_all(report.as_bytes()),
            Format::Json => diagram.write_json(out),
            Format::Mcrl2 | Format::Lps => specify(format, out),
        })?;
    }
    if outputs.is_empty() {
        output::print(format_args!("{summary}\n"))?;
    } else {
        context.terminal.say(summary);
    }
    Ok(status(&diagram))
}

/// Hides and renames as the project says, and then reduces.
pub(crate) fn shape<'a>(diagram: Diagram<'a>, project: &Project, reduction: Option<Equivalence>) -> Diagram<'a> {
    let (hidden, renamed) = patterns(project);
    reduction.into_iter().fold(diagram.hide(&hidden).rename(&renamed), Diagram::reduce)
}

fn summary(name: &str, diagram: &Diagram<'_>) -> String {
    let lts = diagram.lts();
    let stable = lts.states().filter(|&state| diagram.is_stable(state)).count();
    let stable = if stable > 0 { format!(" ({stable} stable)") } else { String::new() };
    let mut text = format!("{name}: {} states{stable}, {} transitions", lts.state_count(), lts.transition_count());
    for fault in lts.labels().iter().filter(|label| matches!(label.action(), Some(scpp_core::Action::Fault(_)))) {
        text += &format!("\n{} is reachable; `scpp check` shows how", fault.text());
    }
    text + &lts.cut().map(|cut| format!("\nthe model is partial: {cut}")).unwrap_or_default()
}

/// A model that only the constraint cuts is all that was asked for. It is still marked as partial.
fn status(diagram: &Diagram<'_>) -> Status {
    match diagram.lts().cut() {
        None | Some(scpp_lts::Cut::Constraint) => Status::Done,
        Some(_) => Status::Limit,
    }
}
