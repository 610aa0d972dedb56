//! The one project that the server has open, and the commands of the page.

use std::path::Path;
use std::sync::atomic::Ordering;
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use scpp_core::system::System;
use scpp_core::{Error, Project};
use serde::Deserialize;
use serde_json::{Value, json};

use super::Args;
use super::document::Document;
use super::edit::{self, Edit};
use super::files::{self, Files, Territory};
use super::job::{Content, Control, Job, Part};
use crate::Context;
use crate::explore::Limits;
use crate::page::{self, Runs};
use crate::status::{Outcome, failure};

/// Each edit makes a model, so one that explodes should say so soon.
const DEFAULT_MAX_STATES: usize = 1_000_000;
/// How often the folder is searched for new files.
const LISTING_INTERVAL: Duration = Duration::from_secs(3);

#[derive(Deserialize)]
struct Message {
    /// The revision of the results that the page has.
    revision: u64,
    #[serde(flatten)]
    command: Command,
}

#[derive(Deserialize)]
#[serde(tag = "command", rename_all = "snake_case")]
enum Command {
    Look,
    Edit {
        edits: Vec<Edit>,
    },
    Configure {
        name: Option<String>,
    },
    Limit {
        states: usize,
    },
    Generate {
        checks: bool,
    },
    Cancel,
    Save,
    Reload {
        keep: bool,
    },
    /// More states for the simulator, which has this many texts and states.
    Grow {
        state: usize,
        texts: usize,
        states: usize,
    },
    Specification,
    Skeleton {
        stub: String,
    },
    Report,
}

/// What the page shows of the last jobs.
#[derive(Default)]
struct Results {
    revision: u64,
    outline: Value,
    failure: Value,
    model: Value,
    runs: Option<Box<Runs>>,
    /// The revision at which the model last changed.
    model_revision: u64,
}

pub(super) struct Session<'a> {
    context: &'a Context<'a>,
    document: Document,
    /// The last text that came from the command line or the disk, and not from the page.
    trusted: String,
    territory: Territory,
    configuration: Option<String>,
    limits: Limits,
    checks: bool,
    jobs: mpsc::Sender<Job>,
    /// The files of the last job, and the job itself until it ends.
    files: Option<Files>,
    running: Option<Arc<Control>>,
    results: Results,
    found: Option<(Value, Instant)>,
}

impl<'a> Session<'a> {
    pub(super) fn new(
        context: &'a Context<'a>,
        args: &Args,
        document: Document,
        jobs: mpsc::Sender<Job>,
    ) -> Outcome<Self> {
        let mut limits: Limits = args.limits.clone();
        limits.max_states.get_or_insert(DEFAULT_MAX_STATES);
        let mut session: Self = Self {
            context,
            trusted: String::new(),
            territory: Territory::default(),
            configuration: None,
            limits,
            checks: false,
            jobs,
            files: None,
            running: None,
            results: Results { revision: 1, model_revision: 1, ..Results::default() },
            found: None,
            document,
        };
        session.trust(session.document.text().into());
        session.configure(args.project.overrides.configuration.clone())?;
        Ok(session)
    }

    fn trust(&mut self, text: String) {
        let settings: Value = edit::to_json(&text).unwrap_or_default();
        let tables = settings["configurations"].as_object().into_iter().flat_map(|all| all.values()).chain([&settings]);
        let named = tables.flat_map(|table| ["include", "sources"].map(|key| edit::strings(&table[key]))).flatten();
        named.chain([".".into()]).for_each(|path| self.territory.add(&self.document.folder().join(path)));
        self.trusted = text;
    }

    fn has_configuration(&self, name: &str) -> bool {
        self.document.settings().is_none_or(|settings| settings["configurations"].get(name).is_some())
    }

    fn configure(&mut self, name: Option<String>) -> Outcome<()> {
        if let Some(name) = name.as_ref().filter(|name| !self.has_configuration(name)) {
            return Err(failure("project", format!("there is no configuration `{name}`"), "see `[configurations]`"));
        }
        self.configuration = name;
        self.generate();
        Ok(())
    }

    fn project(&self) -> (Files, Outcome<Project>) {
        let (path, text): (&Path, &str) = (self.document.path(), self.document.text());
        let files: Files = Files::new(path, text, self.territory.clone(), text == self.trusted);
        let configured =
            |project| self.configuration.iter().try_fold(project, |it: Project, name| it.with_configuration(name));
        (files.clone(), Project::new().with_loader(files).with_file(path).and_then(configured))
    }

    /// Starts a job, in place of any that runs.
    fn generate(&mut self) {
        self.drop_job();
        self.configuration = self.configuration.take().filter(|name| self.has_configuration(name));
        let ((files, project), control): ((Files, Outcome<Project>), Arc<Control>) =
            (self.project(), Arc::<Control>::default());
        // A run stops where a property is false, and a field that only a property reads is otherwise left out.
        let project: Outcome<Project> = if self.checks { project } else { project.map(Project::without_properties) };
        (self.files, self.running) = (Some(files.clone()), Some(control.clone()));
        if project.as_ref().is_ok_and(|project| project.sources().next().is_none()) {
            self.take(Part { of: control.clone(), content: Content::Outline(Value::Null) });
            self.take(Part { of: control, content: Content::End(Ok(None)) });
        } else {
            _ = self.jobs.send(Job { project, files, limits: self.limits.clone(), checks: self.checks, control });
        }
    }

    /// Only an exploration can be broken off. Any other stage is left to end unheard.
    fn cancel(&mut self) {
        if let Some(job) = self.running.clone().filter(|job: &Arc<Control>| !job.cancel()) {
            job.is_dropped.store(true, Ordering::Relaxed);
            let cancelled: Error = failure("cancelled", "the run was cancelled", "generate the model to start again");
            self.take(Part { of: job, content: Content::End(Err(cancelled)) });
        }
    }

    fn drop_job(&mut self) {
        if let Some(control) = self.running.take() {
            control.is_dropped.store(true, Ordering::Relaxed);
        }
    }

    pub(super) fn take(&mut self, part: Part) {
        if !self.running.as_ref().is_some_and(|running| Arc::ptr_eq(running, &part.of)) {
            return;
        }
        let results: &mut Results = &mut self.results;
        results.revision += 1;
        match part.content {
            Content::Outline(outline) => (results.outline, results.failure) = (outline, Value::Null),
            Content::End(end) => {
                results.failure = end.as_ref().err().map(page::failure).unwrap_or_default();
                let (model, runs): (Option<Value>, Option<Box<Runs>>) = end.ok().flatten().unzip();
                (results.model, results.runs) = (model.unwrap_or_default(), runs);
                (results.model_revision, self.running) = (results.revision, None);
            }
        }
    }

    /// Follows changes on the disk. A project file with unsaved edits waits for the user.
    pub(super) fn watch(&mut self) {
        let is_reloaded: bool = !self.document.is_dirty() && self.document.is_outdated() && self.reload(false).is_ok();
        if !is_reloaded && self.files.as_ref().is_some_and(Files::have_changed) {
            self.generate();
        }
    }

    fn reload(&mut self, keeps_edits: bool) -> Outcome<()> {
        let is_news: bool = self.document.is_outdated();
        let text: String = self.document.reload(keeps_edits)?;
        if is_news {
            self.trust(text);
        }
        self.generate();
        Ok(())
    }

    pub(super) fn close(mut self) {
        self.drop_job();
        if self.document.is_dirty() {
            let (path, text) = (self.document.path().display(), self.document.text());
            self.context.terminal.say(format_args!("\n`{path}` was not saved. With its edits it would be:\n\n{text}"));
        }
    }

    /// The JSON that answers the JSON of a command: a `value` or an `error`, and how the session stands afterwards.
    pub(super) fn answer(&mut self, body: &[u8]) -> String {
        let (revision, outcome): (u64, Outcome<Value>) = match serde_json::from_slice::<Message>(body) {
            Ok(Message { revision, command }) => (revision, self.perform(command, revision)),
            Err(error) => (u64::MAX, Err(failure("usage", format!("this is no command: {error}"), "reload the page"))),
        };
        let error: Option<String> = outcome.as_ref().err().map(ToString::to_string);
        json!({ "error": error, "value": outcome.ok(), "session": self.view(revision) }).to_string()
    }

    fn perform(&mut self, command: Command, revision: u64) -> Outcome<Value> {
        match command {
            Command::Look => {}
            Command::Edit { edits } => {
                self.document.edit(edits)?;
                self.generate();
            }
            Command::Configure { name } => self.configure(name)?,
            Command::Limit { states } => {
                self.limits.max_states = Some(states.max(1));
                self.generate();
            }
            Command::Generate { checks } => {
                self.checks = checks;
                self.generate();
            }
            Command::Cancel => self.cancel(),
            Command::Save => self.document.save()?,
            Command::Reload { keep } => self.reload(keep)?,
            Command::Grow { state, texts, states } => {
                let runs: Option<&mut Box<Runs>> =
                    self.results.runs.as_mut().filter(|_| revision >= self.results.model_revision);
                return Ok(runs.and_then(|runs| runs.grow(state, texts, states)).unwrap_or_default());
            }
            Command::Specification => return self.export(None),
            Command::Skeleton { stub } => return self.export(Some(&stub)),
            Command::Report => return Ok(page::report_of(&self.results.outline, &self.results.model).into()),
        }
        Ok(Value::Null)
    }

    /// The mCRL2 of the whole project, or of a process that stands in for one stub.
    fn export(&self, stub: Option<&str>) -> Outcome<Value> {
        let (files, project): (Files, Outcome<Project>) = self.project();
        let project: Project = project?.without_properties();
        let system: System = files.vouch_for(project.extract(self.context.front_end(&project)?))?;
        let text: String = match stub {
            Some(stub) => scpp_mcrl2::skeleton(&system, stub)?,
            None => crate::mcrl2::specification(self.context, &system, &project)?,
        };
        Ok(text.into())
    }

    /// The session, with the results that are newer than `revision`.
    fn view(&mut self, revision: u64) -> Value {
        if self.found.as_ref().is_none_or(|(_, when)| when.elapsed() > LISTING_INTERVAL) {
            let endings: Vec<&str> = self.context.front_ends.iter().flat_map(|it| it.extensions()).copied().collect();
            self.found = Some((files::list(self.document.folder(), &endings), Instant::now()));
        }
        let (document, results): (&Document, &Results) = (&self.document, &self.results);
        let mut news: Value = json!({});
        if revision < results.revision {
            news = json!({ "outline": results.outline, "failure": results.failure });
        }
        if revision < results.model_revision {
            news["model"] = results.model.clone();
        }
        json!({
            "revision": results.revision,
            "news": news,
            "file": document.path().to_string_lossy(),
            "text": document.text(),
            "settings": document.settings(),
            "configuration": self.configuration,
            "exists": document.exists(),
            "dirty": document.is_dirty(),
            "conflict": document.is_dirty() && document.is_outdated(),
            "replayable": document.is_replayable(),
            "found": self.found.as_ref().map(|(found, _)| found),
            "maxStates": self.limits.max_states,
            "progress": self.running.as_ref().map(|job| *files::lock(&job.progress)),
        })
    }
}
