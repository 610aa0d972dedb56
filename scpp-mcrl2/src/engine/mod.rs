//! Has the mCRL2 toolset make the model.

mod tool;

use std::fmt;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::sync::Arc;
use std::time::{Duration, Instant};

use scpp_core::source::Span;
use scpp_core::system::System;
use scpp_core::{Action, Diagnostic, Error};
use scpp_lts::{Cut, Label, Lts};
use tool::Outcome;

use crate::label::parse_action;
use crate::specification::{Specification, render_marking};

/// The mCRL2 toolset, with the limits of its runs.
///
/// ```no_run
/// # fn demo(system: &scpp_core::system::System) -> Result<(), scpp_core::Error> {
/// use std::time::Duration;
///
/// let engine = scpp_mcrl2::Engine::default().with_tools("/opt/mcrl2/bin").with_time_limit(Duration::from_secs(60));
/// let model = engine.explore(system)?.reduce(scpp_lts::Equivalence::DpBranching);
/// # Ok(()) }
/// ```
///
/// An error has the code `limit` if a limit was reached or the run was cancelled, and `mcrl2` if a tool is missing or
/// fails. No tool and no temporary file outlives a call.
#[derive(Clone, Default)]
pub struct Engine {
    tools: Option<PathBuf>,
    time_limit: Option<Duration>,
    max_states: Option<usize>,
    on_progress: Option<Arc<dyn Fn(usize) + Send + Sync>>,
    cancel_when: Option<Arc<dyn Fn() -> bool + Send + Sync>>,
}

impl fmt::Debug for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { tools, time_limit, max_states, .. } = self;
        let mut engine = f.debug_struct("Engine");
        engine.field("tools", tools).field("time_limit", time_limit).field("max_states", max_states);
        engine.finish_non_exhaustive()
    }
}

impl Engine {
    /// The folder that holds `mcrl22lps` and `lps2lts`. By default they are looked for on `PATH`.
    #[must_use]
    pub fn with_tools(self, folder: impl Into<PathBuf>) -> Self {
        Self { tools: Some(folder.into()), ..self }
    }

    /// How long the tools may take together. By default there is no limit.
    #[must_use]
    pub fn with_time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// How many states `lps2lts` may find. By default there is no limit.
    #[must_use]
    pub fn with_max_states(self, max_states: usize) -> Self {
        Self { max_states: Some(max_states), ..self }
    }

    /// Calls `report` on the calling thread with the number of states so far, whenever `lps2lts` tells it.
    #[must_use]
    pub fn on_progress(self, report: impl Fn(usize) + Send + Sync + 'static) -> Self {
        Self { on_progress: Some(Arc::new(report)), ..self }
    }

    /// Asks `is_cancelled` many times a second, and stops the tools once it says yes.
    #[must_use]
    pub fn cancel_when(self, is_cancelled: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self { cancel_when: Some(Arc::new(is_cancelled)), ..self }
    }

    /// The content of a `.lps` file: the linear process of what [`render`](crate::render) gives.
    ///
    /// # Errors
    /// Those of `render`, and those of the engine.
    pub fn linearise(&self, system: &System) -> Result<Vec<u8>, Error> {
        let specification = render_marking(system, false)?;
        self.job(system, &specification, |job| std::fs::read(job.linearise()?).map_err(scratch_error))
    }

    /// The model, with plain labels and not reduced. It is partial only where the system's constraint is false.
    ///
    /// # Errors
    /// Those of [`render`](crate::render), those of the engine, and the reason why there is no model of some run.
    pub fn explore(&self, system: &System) -> Result<Lts, Error> {
        let specification = render_marking(system, true)?;
        self.job(system, &specification, |job| job.read_back(&job.state_space(&job.linearise()?)?))
    }

    fn job<T>(
        &self,
        system: &System,
        specification: &Specification,
        work: impl FnOnce(&Job) -> Result<T, Box<Diagnostic>>,
    ) -> Result<T, Error> {
        let folder = tempfile::Builder::new().prefix("scpp-").tempdir().map_err(scratch_error);
        let job = folder.map(|folder| Job { engine: self, system, specification, folder, started: Instant::now() });
        job.and_then(|job| work(&job)).map_err(|diagnostic| Error::new([*diagnostic], &system.sources))
    }
}

/// One use of the tools.
struct Job<'a> {
    engine: &'a Engine,
    system: &'a System,
    specification: &'a Specification,
    folder: tempfile::TempDir,
    started: Instant,
}

fn error(code: &'static str, message: String, help: &str) -> Box<Diagnostic> {
    Box::new(Diagnostic::error(code, Span::NONE, message).with_help(help))
}

fn scratch_error(cause: io::Error) -> Box<Diagnostic> {
    let message = format!("cannot use a temporary file for mCRL2: {cause}");
    error("mcrl2", message, "set TMPDIR to a folder that you can write to and that has room")
}

impl Job<'_> {
    fn linearise(&self) -> Result<PathBuf, Box<Diagnostic>> {
        let [input, output] = ["model.mcrl2", "model.lps"].map(|name| self.folder.path().join(name));
        std::fs::write(&input, self.specification.text()).map_err(scratch_error)?;
        self.run("mcrl22lps", &[], &input, output)
    }

    fn state_space(&self, lps: &Path) -> Result<PathBuf, Box<Diagnostic>> {
        // A verbose tool tells its progress, and ends by itself if nobody is left to hear it.
        let mut options = vec!["--verbose".to_string(), "--cached".to_string()];
        options.extend(self.engine.max_states.map(|most| format!("--max={}", most.saturating_add(1))));
        let aut = self.run("lps2lts", &options, lps, self.folder.path().join("model.aut"))?;
        let mut header = String::new();
        BufReader::new(std::fs::File::open(&aut).map_err(scratch_error)?)
            .read_line(&mut header)
            .map_err(scratch_error)?;
        match self.engine.max_states {
            Some(most) if numbers(&header).last().is_some_and(|states| states > most) => {
                let help = "raise the limit, narrow the bounds, or give the project a `constraint`";
                Err(error("limit", format!("`lps2lts` found more than {most} states"), help))
            }
            _ => Ok(aut),
        }
    }

    fn must_stop(&self, name: &str) -> Option<Box<Diagnostic>> {
        if self.engine.cancel_when.as_ref().is_some_and(|is_cancelled| is_cancelled()) {
            return Some(Box::new(Diagnostic::error("limit", Span::NONE, format!("`{name}` was cancelled"))));
        }
        let limit = self.engine.time_limit.filter(|&limit| self.started.elapsed() >= limit)?;
        let help = "raise the limit, narrow the bounds, or use the built-in engine, which is much faster";
        Some(error("limit", format!("`{name}` was stopped at the time limit of {limit:?}"), help))
    }

    fn run(&self, name: &str, options: &[String], input: &Path, output: PathBuf) -> Result<PathBuf, Box<Diagnostic>> {
        let folder = self.engine.tools.as_ref();
        // A bare name would be looked for on `PATH`, even if the folder is "".
        let mut command = Command::new(folder.map_or(name.into(), |folder| Path::new(".").join(folder).join(name)));
        command.args(options).arg(input).arg(&output);
        let is_progress = |line: &str| {
            let states = line.contains("st, ").then(|| numbers(line).next()).flatten();
            states.inspect(|&states| self.engine.on_progress.iter().for_each(|report| report(states))).is_some()
        };
        match tool::run(&mut command, || self.must_stop(name), is_progress) {
            Ok(Outcome::Exited(status, _)) if status.success() && output.is_file() => Ok(output),
            Ok(Outcome::Exited(status, messages)) => Err(self.failure(name, status, &messages)),
            Ok(Outcome::Stopped(reason)) => Err(reason),
            Err(cause) => {
                let place = folder.map_or("on PATH".into(), |folder| format!("in {}", folder.display()));
                let message = match cause.kind() {
                    io::ErrorKind::NotFound => format!("cannot find mCRL2's `{name}` {place}"),
                    _ => format!("cannot run mCRL2's `{name}` {place}: {cause}"),
                };
                let help =
                    "install the toolset from https://www.mcrl2.org, name its folder, or use the built-in engine";
                Err(error("mcrl2", message, help))
            }
        }
    }

    /// Says what a tool said, at the line of a custom process if it names one.
    fn failure(&self, name: &str, status: ExitStatus, messages: &[String]) -> Box<Diagnostic> {
        let said = if messages.is_empty() { "it gave no reason".into() } else { messages.join(" ") };
        let help = match self.system.customs.first() {
            Some(_) => "look for a mistake in the custom process; `-o model.mcrl2` shows it in its context",
            None if status.code().is_none() => "long arrays need a large stack: try `ulimit -s unlimited`",
            None => "scpp needs mCRL2 202607.0 or later, with enough memory; `-o model.mcrl2` gives the tool's input",
        };
        let mut failure = error("mcrl2", format!("`{name}` failed ({status}): {said}"), help);
        let line = said.split_once("Line ").and_then(|(_, rest)| numbers(rest).next());
        failure.span = match line.and_then(|line| self.specification.custom_line(line)) {
            Some((file, line)) => self.line_of(file, line).unwrap_or(file),
            None => self.system.customs.first().map_or(Span::NONE, |custom| custom.span),
        };
        failure
    }

    fn line_of(&self, file: Span, line: usize) -> Option<Span> {
        let mut lines = self.system.sources.get(file.file)?.text().split_inclusive('\n');
        let start = lines.by_ref().take(line - 1).map(str::len).sum();
        Some(Span::new(file.file, start..start + lines.next()?.trim_end().len()))
    }

    fn read_back(&self, aut: &Path) -> Result<Lts, Box<Diagnostic>> {
        let unreadable = |what: String| error("mcrl2", what, "scpp needs mCRL2 202607.0 or later");
        let lts =
            Lts::read_aut(aut).map_err(|cause| unreadable(format!("cannot read what `lps2lts` wrote: {cause}")))?;
        let lts = lts.cut_at(&Label::from("unexplored"), Cut::Constraint);
        if let Some(strange) =
            lts.transitions().map(|step| step.label).find(|label| label.text().starts_with("refused("))
        {
            let reason = numbers(strange.text()).next().and_then(|number| self.specification.refusal(number));
            return Err(
                reason.map_or_else(|| unreadable(format!("unknown action `{strange}`")), |r| Box::new(r.clone()))
            );
        }
        let mut unknown = None;
        let plain = lts.relabel(|label| {
            parse_action(label.text()).unwrap_or_else(|| {
                unknown = unknown.take().or((label.text() != "unexplored").then(|| label.to_string()));
                Action::Tau
            })
        });
        unknown.map_or(Ok(plain), |label| Err(unreadable(format!("`lps2lts` wrote the unknown action `{label}`"))))
    }
}

/// The numbers in a text.
fn numbers(text: &str) -> impl Iterator<Item = usize> {
    text.split(|c: char| !c.is_ascii_digit()).filter_map(|digits| digits.parse().ok())
}
