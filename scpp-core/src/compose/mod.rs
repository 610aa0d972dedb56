//! Composition: the subject's code, with a top interface above it and stubs below, as one [`System`].

mod actions;
mod bounds;
mod clock;
mod collaborators;
mod fields;
mod guess;
mod handles;
mod labels;
mod literals;
mod objects;
mod properties;
mod retime;
mod rig;
mod samples;
mod site;
mod start;
mod stubs;
mod survey;
mod top;
mod unmatched;
mod variants;
mod watches;

use std::collections::HashSet;

use crate::books::{Books, FunctionH, Ids, Requirement, TypeH};
use crate::gli::{Interpreter, Rig};
use crate::ir::{Expr, FunctionId, Program, Variable};
use crate::report::Report;
use crate::settings::{Read, Settings, Show};
use crate::source::{Loader, Span};
use crate::system::System;
use crate::{Diagnostic, passes, rules};

/// The object that owns globals, statics and free functions.
const GLOBAL_NAMESPACE: &str = "GlobalNamespace";

/// How many functions a subject may reach.
const MAX_FUNCTIONS: usize = 50_000;

/// Makes the system of a project. If it `surveys`, it also translates the methods that the system does not need.
pub(crate) fn compose(
    language: &mut dyn Interpreter<Ids>,
    settings: &Settings,
    loader: &dyn Loader,
    surveys: bool,
) -> (Report, Rig<Ids>) {
    let mut composer = Composer {
        books: Books::new(language),
        settings,
        loader,
        system: System::new("", Program::default(), FunctionId(0)),
        report: Report::default(),
        rig: Rig::default(),
        subject: None,
        deferred: Vec::new(),
        translated: Vec::new(),
        quarantined: 0,
        texts: Vec::new(),
        objects: Default::default(),
        labels: Default::default(),
        bounds: Default::default(),
        stubs: Default::default(),
        checks: Default::default(),
        clock: Default::default(),
        running: None,
    };
    let chosen = settings.class.is_some() || settings.entry.is_some();
    if let Some(Err(error)) = chosen.then(|| composer.build()) {
        composer.say(*error);
    }
    if surveys || !chosen {
        composer.survey(surveys);
    }
    let rig = std::mem::take(&mut composer.rig);
    (composer.finish(chosen), rig)
}

struct Composer<'a> {
    books: Books<'a>,
    settings: &'a Settings,
    loader: &'a dyn Loader,
    /// All but its program, which is in the books until the end.
    system: System,
    report: Report,
    rig: Rig<Ids>,
    subject: Option<Subject>,
    /// What is required and needs bounds, which are best guessed once all code is there.
    deferred: Vec<Requirement>,
    /// The functions that have the bodies of the source, each with the place where that body is now.
    translated: Vec<(FunctionH, FunctionId)>,
    /// How many of those are known to be well-formed.
    quarantined: usize,
    /// The paths and texts of the custom processes' files.
    texts: Vec<(std::path::PathBuf, String)>,
    objects: objects::Objects,
    labels: labels::Labels,
    bounds: bounds::Bounds,
    stubs: stubs::Stubs,
    checks: properties::Checks,
    clock: clock::Clock,
    /// Holds the position of the object whose code runs, if actions between objects matter.
    running: Option<Variable>,
}

#[derive(Clone)]
struct Subject {
    class: TypeH,
    pointer: Expr,
    span: Span,
}

impl Composer<'_> {
    fn build(&mut self) -> Read<()> {
        let settings = self.settings;
        if settings.entry.is_none() && (settings.show == Show::All || !settings.always.is_empty()) {
            self.running = Some(self.books.program.add_static("running", crate::ir::Type::I32));
            self.books.accesses = Some(Default::default());
        }
        for global in self.books.language.eager_globals() {
            self.books.global(global);
        }
        let body = match &settings.entry {
            Some(entry) => self.entry(entry)?,
            None => self.class()?,
        };
        self.meet_requirements();
        self.books.program.quarantine();
        self.quarantined = self.translated.len();
        let warnings = passes::open_orders(&mut self.books);
        self.report.diagnostics.extend(warnings);
        self.show_calls_between_objects();
        self.start(body);
        self.check_stubs();
        self.check_bounds();
        Ok(())
    }

    /// Translates all that is required and has a body.
    fn translate(&mut self) {
        while let Some(requirement) = self.books.next_requirement() {
            if self.books.program.functions.len() > MAX_FUNCTIONS {
                let error = Diagnostic::error(
                    "limit",
                    Span::NONE,
                    format!("the subject reaches more than {MAX_FUNCTIONS} functions"),
                );
                self.books.requirements.clear();
                return self.say(
                    error.with_help("look for a template that instantiates itself without end, or stub some classes"),
                );
            }
            match requirement {
                Requirement::Function(function, id) if !self.is_replaced(function) => {
                    match self.books.language.body(&function) {
                        Some(body) => {
                            self.books.program.functions[id.index()] = rules::function(&mut self.books, function, body);
                            self.translated.push((function, id));
                            self.bounds.forget_uses();
                        }
                        None => self.deferred.push(requirement),
                    }
                }
                Requirement::Global(global, variable) => {
                    self.name_global(global, variable);
                    rules::initialise(&mut self.books, global);
                    self.deferred.push(requirement);
                }
                _ => self.deferred.push(requirement),
            }
        }
    }

    /// Gives every function a body. A stub may need further code, and that further stubs.
    fn meet_requirements(&mut self) {
        loop {
            self.translate();
            let patched = self.stub_single_objects();
            if self.deferred.is_empty() && !patched {
                return;
            }
            for requirement in std::mem::take(&mut self.deferred) {
                match requirement {
                    Requirement::Function(function, id) => self.stub(function, id),
                    Requirement::Global(global, variable) => self.external(global, variable),
                    Requirement::Clock(id) => self.library_clock(id),
                    Requirement::Access(access, id) => self.show_access(access, id),
                }
            }
        }
    }

    fn say(&mut self, diagnostic: Diagnostic) {
        self.report.diagnostics.push(diagnostic);
    }

    /// The result, or a stand-in if it is an error, which is noted so that the work can go on and find more.
    fn or_say<T>(&mut self, result: Read<T>) -> Option<T> {
        result.map_err(|error| self.say(*error)).ok()
    }

    fn finish(mut self, chosen: bool) -> Report {
        let mut said = self.books.language.take_diagnostics();
        if chosen && !said.iter().chain(&self.report.diagnostics).any(Diagnostic::is_error) {
            self.refine();
        }
        let (mut report, mut system) = (self.report, self.system);
        said.append(&mut report.diagnostics);
        let mut seen = HashSet::new();
        said.retain(|diagnostic| seen.insert(diagnostic.clone()));
        (report.diagnostics, report.sources) = (said, self.books.language.sources().clone());
        for (custom, (path, text)) in system.customs.iter_mut().zip(self.texts) {
            custom.span = Span::new(report.sources.add(path, &*text), 0..text.len());
            custom.text = text;
        }
        if chosen && !report.diagnostics.iter().any(Diagnostic::is_error) {
            system.program = self.books.program;
            passes::prune(&mut system);
            passes::shrink(&mut system.program);
            let complaints = system.verify();
            (system.diagnostics, system.sources) = (report.diagnostics.clone(), report.sources.clone());
            report.system = complaints.is_empty().then_some(system);
            report.diagnostics.extend(complaints);
        }
        report
    }

    /// The work on the whole program.
    fn refine(&mut self) {
        self.prepare_watches();
        self.finish_objects();
        let wrappers: passes::Wrappers = self.wrappers();
        passes::tidy(&mut self.books.program, &wrappers);
        let dropped = self.drop_idle_fields(&wrappers);
        self.settle_time();
        self.stop_counters(&wrappers);
        self.add_watches(&dropped);
        self.finish_objects();
        self.list_objects();
    }
}

/// Whether `name` fits a pattern in which `*` stands for any text.
fn fits(pattern: &str, name: &str) -> bool {
    let mut parts = pattern.split('*');
    let Some(mut rest) = name.strip_prefix(parts.next().unwrap_or_default()) else { return false };
    let Some(last) = parts.next_back() else { return rest.is_empty() };
    parts.all(|part| rest.split_once(part).map(|(_, after)| rest = after).is_some()) && rest.ends_with(last)
}
