//! What the commands have to do with mCRL2: the choice of engine, its labels, its files, and `scpp skeleton`.

use std::path::PathBuf;
use std::time::Duration;

use scpp_core::source::Span;
use scpp_core::system::System;
use scpp_core::{Diagnostic, Project};
use scpp_lts::{Diagram, Exploration, Label, Lts, Options};

use crate::explore::Limits;
use crate::project::ProjectArgs;
use crate::status::{Outcome, Status, failure};
use crate::{Context, interrupt, output};

/// How far the built-in explorer looks for code without a model, before a specification is written with a warning.
const SEARCH: (usize, u64) = (200_000, 5_000_000);

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Engine")]
pub(crate) struct EngineArgs {
    /// What makes the model
    #[arg(long, value_enum, default_value_t)]
    engine: Engine,
    /// The folder with mcrl22lps and lps2lts [default: look on PATH]
    #[arg(long, value_name = "DIR", env = "SCPP_MCRL2")]
    mcrl2_path: Option<PathBuf>,
    /// Stop the mCRL2 tools after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Engine {
    /// The built-in explorer
    #[default]
    Native,
    /// The mCRL2 toolset
    Mcrl2,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub(crate) enum Labels {
    /// call(Gate, open, [2])
    #[default]
    Plain,
    /// call_func(Gate, open, [Number(2)]), as lps2lts prints them
    Mcrl2,
}

impl Labels {
    pub(crate) fn apply(self, diagram: Diagram<'_>) -> Diagram<'_> {
        if self == Self::Mcrl2 { diagram.relabel(|label: &Label| self.spell(label)) } else { diagram }
    }

    pub(crate) fn spell(self, label: &Label) -> Label {
        match label.action() {
            Some(action) if self == Self::Mcrl2 => scpp_mcrl2::spell_action(action).into(),
            _ => label.clone(),
        }
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds| seconds > 0.0);
    seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()).ok_or("expected a positive number")
}

/// A model from either engine, or from a file. Only the built-in engine knows fields and source lines.
pub(crate) enum Model {
    Native(Box<Exploration>),
    Plain(Lts),
}

impl Model {
    pub(crate) fn lts(&self) -> &Lts {
        match self {
            Self::Native(exploration) => exploration,
            Self::Plain(lts) => lts,
        }
    }

    pub(crate) fn exploration(&self) -> Option<&Exploration> {
        if let Self::Native(exploration) = self { Some(exploration) } else { None }
    }

    pub(crate) fn diagram(&self, system: &System) -> Diagram<'_> {
        match self {
            Self::Native(exploration) => exploration.diagram(),
            Self::Plain(lts) => lts.diagram().with_title(&system.name),
        }
    }
}

impl EngineArgs {
    pub(crate) fn is_mcrl2(&self) -> bool {
        self.engine == Engine::Mcrl2
    }

    pub(crate) fn toolset(&self) -> scpp_mcrl2::Engine {
        use scpp_mcrl2::Engine;
        let engine = self.mcrl2_path.iter().fold(Engine::default(), Engine::with_tools);
        self.time_limit.into_iter().fold(engine, Engine::with_time_limit).cancel_when(interrupt::is_requested)
    }

    /// Has the chosen engine explore a system.
    pub(crate) fn explore(
        &self,
        context: &Context<'_>,
        system: &System,
        project: &Project,
        limits: &Limits,
    ) -> Outcome<Model> {
        let misplaced =
            |flag, engine| failure("usage", format!("{flag} is only for `--engine {engine}`"), "leave it out");
        if self.engine == Engine::Native {
            return match self.time_limit {
                Some(_) => Err(misplaced("`--time-limit`", "mcrl2")),
                None => Ok(Model::Native(Box::new(context.explore(system, limits.options(project))?))),
            };
        }
        let built_in_only = [
            (limits.max_depth.or(project.depth()).is_some(), "a limit on depth"),
            (limits.coverage, "`--unreached`"),
            (limits.max_memory.is_some(), "`--max-memory`"),
            (limits.max_call_depth.is_some(), "`--max-call-depth`"),
            (limits.max_hidden_steps.is_some(), "`--max-hidden-steps`"),
        ];
        if let Some((_, flag)) = built_in_only.into_iter().find(|(is_given, _)| *is_given) {
            return Err(misplaced(flag, "native"));
        }
        let progress = context.terminal.progress("running mCRL2");
        let bar = progress.clone();
        let engine = self.toolset().on_progress(move |states| bar.set_message(format!("{states} states")));
        let lts = limits.max_states.into_iter().fold(engine, scpp_mcrl2::Engine::with_max_states).explore(system);
        progress.finish_and_clear();
        lts.map(Model::Plain)
    }

    /// The content of a `.lps` file.
    pub(crate) fn linear_process(&self, context: &Context<'_>, system: &System) -> Outcome<Vec<u8>> {
        let _progress = context.terminal.progress("linearising");
        self.toolset().linearise(system)
    }
}

/// The content of a `.mcrl2` file. Code without a model is an error if a run is seen to reach it, and a warning unless
/// all runs are seen not to.
pub(crate) fn specification(context: &Context<'_>, system: &System, project: &Project) -> Outcome<String> {
    let specification = scpp_mcrl2::render(system)?;
    if !(project.hidden().is_empty() && project.renamed().is_empty() && project.depth().is_none()) {
        let message = "`hide`, `rename` and `depth` apply to models, and not to an mCRL2 specification";
        context.terminal.report(&[Diagnostic::warning("unused-setting", Span::NONE, message)], &system.sources);
    }
    if !specification.diagnostics().is_empty() {
        let options = Options::default().with_max_states(SEARCH.0).with_max_hidden_steps(SEARCH.1);
        match scpp_lts::explore(system, &options.cancel_when(interrupt::is_requested)) {
            Ok(exploration) if matches!(exploration.cut(), None | Some(scpp_lts::Cut::Constraint)) => {}
            Err(error) if error.diagnostics().iter().all(|d| d.code != "limit" && d.code != "custom") => {
                return Err(error);
            }
            _ => context.terminal.report(specification.diagnostics(), &system.sources),
        }
    }
    Ok(specification.to_string())
}

const EXAMPLES: &str = "\
Example:
  scpp skeleton --for lock -o lock.mcrl2
and then, in scpp.toml:
  [stubs.lock]
  process = \"lock.mcrl2\"";

/// Write an mCRL2 process that stands in for a stub, to be edited
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct SkeletonArgs {
    /// The stubbed object or class, or GlobalNamespace
    #[arg(long = "for", value_name = "NAME")]
    stub: String,
    /// A new file to write it to [default: print it]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    project: ProjectArgs,
}

pub(crate) fn skeleton(args: &SkeletonArgs, context: &Context<'_>) -> Outcome {
    if let Some(path) = args.output.as_ref().filter(|path| path.is_file()) {
        let message = format!("`{}` exists, and may hold your work", path.display());
        return Err(failure("output", message, "name another file, or leave out `-o` to print the skeleton"));
    }
    let text = scpp_mcrl2::skeleton(&context.extract(&args.project.load()?)?, &args.stub)?;
    args.output.as_ref().map_or_else(|| output::print(&text), |path| output::save_text(path, &text))?;
    Ok(Status::Done)
}
