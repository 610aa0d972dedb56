//! `scpp tests`

use std::path::{Path, PathBuf};

use scpp_core::{Action, FrontEnd, Project, ir::Fault};
use scpp_cpp::{Cpp, Harness};
use scpp_lts::{Cut, Equivalence, Lts, Transition};

use crate::explore::Limits;
use crate::mcrl2::EngineArgs;
use crate::project::ProjectArgs;
use crate::status::{Outcome, Status, failure};
use crate::{Context, output};

const EXAMPLES: &str = "\
Examples:
  scpp tests -o replay && make -C replay
  scpp tests gate.cpp --class Gate -o replay --framework googletest
  scpp tests -o replay --max-depth 4           fewer runs, for a large model";

/// Write tests that replay the model on the compiled class
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The folder to write them to
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// What runs the tests
    #[arg(long, value_enum, default_value_t)]
    framework: Framework,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    project: ProjectArgs,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    engine: EngineArgs,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Framework {
    /// A program that needs no library
    #[default]
    Plain,
    /// GoogleTest
    #[value(name = "googletest", alias = "gtest")]
    GoogleTest,
}

pub(crate) fn run(args: &Args, context: &Context<'_>) -> Outcome {
    let project: Project = args.project.load()?;
    if context.front_end(&project)?.extensions() != Cpp::default().extensions() {
        return Err(failure(
            "usage",
            "tests are written only for C++",
            "compare a model of this project with `scpp diff`",
        ));
    }
    check_folder(&args.output)?;
    let progress = context.terminal.progress("translating");
    let harness: Harness = Harness::new(&project)?.with_framework(match args.framework {
        Framework::Plain => scpp_cpp::Framework::Plain,
        Framework::GoogleTest => scpp_cpp::Framework::GoogleTest,
    });
    drop(progress);
    context.terminal.report(&harness.system().diagnostics, &harness.system().sources);
    let explored = args.engine.explore(context, harness.system(), &project, &args.limits)?;
    let model: Lts = explored.diagram(harness.system()).lts().reduce(Equivalence::DpBranching);
    let mut runs: usize = 0;
    let tour = model.tour().inspect(|_| runs += 1).map(|run| run.into_iter().map(|step| step.label));
    let files: Vec<(PathBuf, String)> = harness.files(&args.output, tour);
    for (path, text) in &files {
        std::fs::create_dir_all(output::folder_of(path)).map_err(|error| {
            failure("output", format!("cannot write `{}`: {error}", path.display()), "name another folder with `-o`")
        })?;
        output::save_text(path, text)?;
    }
    let (name, transitions) = (&harness.system().name, model.transition_count());
    let undefined: usize = model.transitions().filter(is_undefined).count();
    if args.json {
        let paths: Vec<String> = files.iter().map(|(path, _)| path.display().to_string()).collect();
        output::print_json(&serde_json::json!({
            "subject": name, "runs": runs, "transitions": transitions, "undefined": undefined,
            "partial": model.cut(), "files": paths,
        }))?;
    } else {
        let mut text: String =
            format!("{name}: {runs} {} over {transitions} transitions\n", if runs == 1 { "run" } else { "runs" });
        if undefined > 0 {
            text +=
                &format!("runs stop before undefined behaviour, which is {undefined} of them; `scpp check` shows it\n");
        }
        text.extend(model.cut().map(|cut| format!("the model is partial: {cut}\n")));
        output::print(format_args!("{text}`make -C {}` builds and runs the tests\n", args.output.display()))?;
    }
    Ok(if matches!(model.cut(), None | Some(Cut::Constraint)) { Status::Done } else { Status::Limit })
}

/// Whether a transition is a fault that a compiled class need not show.
fn is_undefined(transition: &Transition<'_>) -> bool {
    let is = |fault: Fault| transition.label.text() == Action::Fault(fault).to_string();
    transition.label.text().starts_with("fault(") && !is(Fault::Assertion) && !is(Fault::Terminate)
}

/// Keeps the user's own files from being replaced: the folder is new, or empty, or holds earlier tests.
fn check_folder(folder: &Path) -> Outcome<()> {
    let is_ours: bool =
        std::fs::read_to_string(folder.join("Makefile")).is_ok_and(|text| text.contains("`scpp tests` wrote"));
    if !folder.exists() || is_ours || folder.read_dir().is_ok_and(|mut entries| entries.next().is_none()) {
        return Ok(());
    }
    let message: String = format!("`{}` is neither an empty folder nor one with tests from scpp", folder.display());
    Err(failure("output", message, "name a new folder with `-o`"))
}
