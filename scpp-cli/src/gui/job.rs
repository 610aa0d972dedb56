//! From a project to what the page shows, on the worker's thread.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, mpsc};

use scpp_core::Project;
use scpp_core::report::Report;
use scpp_core::source::{Loader, decode};
use scpp_core::system::System;
use scpp_lts::{Diagram, Equivalence, Exploration, Formula, Lts, Options, Verdict};
use scpp_mcrl2::Engine;
use serde::Serialize;
use serde_json::Value;

use super::Event;
use super::files::{Files, lock};
use crate::check::{self, Named};
use crate::explore::Limits;
use crate::mcrl2::{EngineArgs, Model};
use crate::page::{self, Runs, Subject};
use crate::status::{Outcome, failure};
use crate::{Context, interrupt};

const EXPLORING: &str = "exploring";

#[derive(Clone, Copy, Default, Serialize)]
pub(super) struct Progress {
    doing: &'static str,
    states: usize,
}

/// What the session and a job share.
#[derive(Default)]
pub(super) struct Control {
    /// The exploration should stop, and give a partial model.
    is_cancelled: AtomicBool,
    /// Nobody waits for the result.
    pub(super) is_dropped: AtomicBool,
    pub(super) progress: Mutex<Progress>,
}

impl Control {
    fn should_stop(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
            || self.is_dropped.load(Ordering::Relaxed)
            || interrupt::is_requested()
    }

    fn count(&self, states: usize) {
        lock(&self.progress).states = states;
    }

    /// Asks for a partial model. Says whether one can come, which it does only from a first request during exploration.
    pub(super) fn cancel(&self) -> bool {
        !self.is_cancelled.swap(true, Ordering::Relaxed) && lock(&self.progress).doing == EXPLORING
    }

    /// Starts the next stage, if there is a point in that.
    fn begin(&self, doing: &'static str) -> Option<()> {
        lock(&self.progress).doing = doing;
        (!self.is_dropped.load(Ordering::Relaxed) && !interrupt::is_requested()).then_some(())
    }
}

pub(super) struct Job {
    pub(super) project: Outcome<Project>,
    pub(super) files: Files,
    pub(super) limits: Limits,
    /// Whether to decide the project's properties too.
    pub(super) checks: bool,
    pub(super) control: Arc<Control>,
}

/// A job gives an outline, and then its end.
pub(super) struct Part {
    pub(super) of: Arc<Control>,
    pub(super) content: Content,
}

pub(super) enum Content {
    Outline(Value),
    /// A model, unless there is no subject or the outline says what is wrong.
    End(Outcome<Option<(Value, Box<Runs>)>>),
}

impl Job {
    pub(super) fn run(&self, context: &Context<'_>, engine: &EngineArgs, events: &mpsc::Sender<Event>) {
        let send = |content: Content| _ = events.send(Event::Finished(Part { of: self.control.clone(), content }));
        let work = || {
            let Some(()) = self.control.begin("translating") else { return Ok(None) };
            let inspect = |project: Project| Ok((project.inspect(context.front_end(&project)?)?, project));
            let inspected: Outcome<(Report, Project)> = self.files.vouch_for(self.project.clone().and_then(inspect));
            send(Content::Outline(inspected.as_ref().map(|(report, _)| page::outline(report)).unwrap_or_default()));
            match inspected? {
                (report, project) if report.system.is_some() => self.model(context, engine, project),
                _ => Ok(None),
            }
        };
        let broken =
            |_| Err(failure("internal", "making the model failed", "this is a fault of scpp; see its terminal"));
        send(Content::End(catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(broken)));
    }

    fn model(
        &self,
        context: &Context<'_>,
        engine: &EngineArgs,
        project: Project,
    ) -> Outcome<Option<(Value, Box<Runs>)>> {
        let formulas: Named<Formula> = self.files.vouch_for(self.formulas(&project))?;
        let system: System = self.files.vouch_for(project.extract(context.front_end(&project)?))?;
        let Some(()) = self.control.begin(EXPLORING) else { return Ok(None) };
        let [watcher, counter]: [Arc<Control>; 2] = [self.control.clone(), self.control.clone()];
        let options: Options = self.limits.options(&project);
        let model: Model = if engine.is_mcrl2() || !system.customs.is_empty() {
            let toolset: Engine = self.limits.max_states.into_iter().fold(engine.toolset(), Engine::with_max_states);
            let toolset: Engine = toolset.cancel_when(move || watcher.should_stop());
            Model::Plain(toolset.on_progress(move |states| counter.count(states)).explore(&system)?)
        } else {
            let options: Options = options.clone().cancel_when(move || watcher.should_stop());
            let options: Options = options.on_progress(move |so_far| counter.count(so_far.states));
            Model::Native(Box::new(scpp_lts::explore(&system, &options)?))
        };
        let Some(()) = self.control.begin(if self.checks { "checking" } else { "reducing" }) else { return Ok(None) };
        let (unreduced, exploration): (&Lts, Option<&Exploration>) = (model.lts(), model.exploration());
        let verdicts: Named<Verdict> =
            if self.checks { check::verdicts_on(&model, Some(&system), &formulas, None)? } else { Vec::new() };
        let Some(()) = self.control.begin("reducing") else { return Ok(None) };
        let diagram: &Diagram<'_> =
            &crate::model::shape(model.diagram(&system), &project, Some(Equivalence::DpBranching));
        let Some(()) = self.control.begin("drawing") else { return Ok(None) };
        let exploration: Option<(&Exploration, Options)> = exploration.map(|exploration| (exploration, options));
        let (name, project, verdicts) = (&system.name, Some(&project), &verdicts);
        let (json, runs): (Value, Runs) =
            Subject { unreduced, exploration, diagram, name, project, verdicts, formulas: &formulas }.to_json();
        Ok(Some((json, Box::new(runs))))
    }

    fn formulas(&self, project: &Project) -> Outcome<Named<Formula>> {
        let read = |path: &std::path::PathBuf| {
            let (text, _): (String, _) = self.files.read(path).and_then(|bytes| decode(&bytes)).map_err(|error| {
                failure("unreadable", format!("cannot read `{}`: {error}", path.display()), "check `formulas`")
            })?;
            Ok((format!("formula {}", path.display()), Formula::parse(path, &text)?))
        };
        project.formulas().iter().filter(|_| self.checks).map(read).collect()
    }
}
