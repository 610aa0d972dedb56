//! Running the built-in explorer, with its limits and progress.

use scpp_core::Project;
use scpp_core::system::System;
use scpp_lts::{Equivalence, Exploration, Options, Pattern};

use crate::status::Outcome;
use crate::{Context, interrupt, memory};

const MAX_MEMORY: usize = 2 << 30;

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Exploration")]
pub(crate) struct Limits {
    /// Stop at this many states, with a partial model [default: 20 million]
    #[arg(long, value_name = "N")]
    pub(crate) max_states: Option<usize>,
    /// Explore no further than this many of the user's actions
    #[arg(long, visible_alias = "depth", value_name = "N")]
    pub(crate) max_depth: Option<u32>,
    /// Stop at this much memory, with a partial model [default: 2048, or a sixth of what there is]
    #[arg(long, value_name = "MIB")]
    pub(crate) max_memory: Option<usize>,
    /// Refuse a run whose calls nest deeper than this
    #[arg(long, value_name = "N")]
    pub(crate) max_call_depth: Option<usize>,
    /// Refuse a run with more steps than this between two actions
    #[arg(long, value_name = "N")]
    pub(crate) max_hidden_steps: Option<u64>,
    /// How many threads explore [default: all cores]
    #[arg(long, value_name = "N")]
    pub(crate) threads: Option<usize>,
    /// Whether to find the statements that no run reaches
    #[arg(skip)]
    pub(crate) coverage: bool,
}

impl Limits {
    pub(crate) fn with_coverage(&self, coverage: bool) -> Self {
        Self { coverage, ..self.clone() }
    }

    pub(crate) fn options(&self, project: &Project) -> Options {
        let mut options = Options::default().with_coverage(self.coverage).cancel_when(interrupt::is_requested);
        options = self.max_states.into_iter().fold(options, Options::with_max_states);
        options = self.max_depth.or(project.depth()).into_iter().fold(options, Options::with_max_depth);
        let asked: Option<usize> = self.max_memory.map(|mib: usize| mib.saturating_mul(1 << 20));
        options = options.with_max_memory(asked.unwrap_or_else(|| memory::for_model(MAX_MEMORY)));
        options = self.max_call_depth.into_iter().fold(options, Options::with_max_call_depth);
        options = self.max_hidden_steps.into_iter().fold(options, Options::with_max_hidden_steps);
        self.threads.into_iter().fold(options, Options::with_threads)
    }
}

impl Context<'_> {
    /// Explores a system, and says why if the model is partial.
    pub(crate) fn explore(&self, system: &System, options: Options) -> Outcome<Exploration> {
        let progress = self.terminal.progress("exploring");
        let bar = progress.clone();
        let exploration = scpp_lts::explore(
            system,
            &options.on_progress(move |so_far| bar.set_message(format!("{} states", so_far.states))),
        );
        progress.finish_and_clear();
        exploration.inspect(|exploration| self.terminal.report(exploration.diagnostics(), &system.sources))
    }
}

/// The value of `--reduce`.
#[derive(Clone, Copy)]
pub(crate) struct Reduction(pub(crate) Option<Equivalence>);

pub(crate) fn reduction(text: &str) -> Result<Reduction, String> {
    let equivalence: Result<Option<Equivalence>, String> = (text != "none").then(|| text.parse()).transpose();
    equivalence.map(Reduction).map_err(|_| "expected none, strong, branching, dpbranching, weak or weak-trace".into())
}

/// The project's patterns to hide, and those to rename.
pub(crate) fn patterns(project: &Project) -> (Vec<Pattern>, Vec<(Pattern, &str)>) {
    let hidden = project.hidden().iter().map(|text| Pattern::new(text));
    (hidden.collect(), project.renamed().iter().map(|(from, to)| (Pattern::new(from), &**to)).collect())
}
