//! Projects: which class to model, and how to bound and stub it.

mod compile_commands;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::diagnostic::unreadable;
use crate::gli::Input;
use crate::report::Report;
use crate::settings::{NamedFile, Node, Read, Settings, Show, Text, quoted};
use crate::source::{Disk, Loader, Sources, Span};
use crate::system::System;
use crate::{Diagnostic, Error, FrontEnd, job};

/// What to model: a project file, or the same built in code. `docs/project.md` describes the settings.
///
/// ```
/// use scpp_core::{Project, Show};
///
/// let project = Project::new()
///     .with_source("actuator.hpp")
///     .with_class("Actuator")
///     .with_show(Show::Interface)
///     .with_bound("Actuator.move.delta", "[-1, 1]")?
///     .with_settings("throws_terminate = ['move']")?;
/// assert_eq!(project.class(), Some("Actuator"));
/// # Ok::<(), scpp_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Project {
    settings: Settings,
    sources: Sources,
    loader: Arc<dyn Loader>,
    folder: PathBuf,
}

impl Default for Project {
    fn default() -> Self {
        Self::new()
    }
}

impl Project {
    /// An empty project, whose files come from the disk.
    pub fn new() -> Self {
        Self {
            settings: Settings::default(),
            sources: Sources::default(),
            loader: Arc::new(Disk),
            folder: PathBuf::new(),
        }
    }

    /// Reads a project file from the disk.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::new().with_file(path)
    }

    /// Takes all files from `loader` from now on.
    #[must_use]
    pub fn with_loader(self, loader: impl Loader + 'static) -> Self {
        Self { loader: Arc::new(loader), ..self }
    }

    /// Applies a project file. Its paths start from its folder.
    pub fn with_file(mut self, path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let file = self
            .sources
            .load(&*self.loader, path)
            .map_err(|error| Error::new([*unreadable(path, Span::NONE, &error)], &self.sources))?;
        self.folder = path.parent().unwrap_or(path).into();
        let text = self.sources.get(file).map(|file| file.text().clone()).unwrap_or_default();
        self.apply(Node::parse(file, &text), None)
    }

    /// Applies settings in the form of a project file. A key replaces what was there, but `[bounds]`, `[stubs]` and the
    /// other tables are merged by their own keys.
    pub fn with_settings(mut self, toml: &str) -> Result<Self, Error> {
        let file = self.sources.add("<settings>", toml);
        self.apply(Node::parse(file, toml), None)
    }

    /// Applies one of the project's `[configurations]`.
    pub fn with_configuration(self, name: &str) -> Result<Self, Error> {
        match self.settings.configurations.get(name).cloned() {
            Some((table, folder)) => self.apply(Ok(table), Some(folder)),
            None => {
                let error =
                    Text { text: name.into(), span: Span::NONE }.unknown("configuration", self.configurations());
                Err(Error::new([*error], &self.sources))
            }
        }
    }

    fn apply(mut self, table: Read<Node>, folder: Option<PathBuf>) -> Result<Self, Error> {
        let errors = table.map_or_else(
            |error| vec![*error],
            |table| self.settings.apply(&table, folder.as_ref().unwrap_or(&self.folder)),
        );
        if errors.is_empty() { Ok(self) } else { Err(Error::new(errors, &self.sources)) }
    }

    /// Sets a bound. `values` is as in a project file, but quotes and the outer brackets may be left out: `0..=3`,
    /// `Auto, Manual`, `{ size = 2, of = [0, 1] }`.
    pub fn with_bound(mut self, key: &str, values: &str) -> Result<Self, Error> {
        let line = |values: &str| format!("{} = {values}\n", quoted(key.trim()));
        let mut scratch = Sources::default();
        let mut parses = |values: &str| Node::parse(scratch.add("", ""), &line(values)).is_ok();
        let values = if parses(values) {
            values.into()
        } else if parses(&format!("[{values}]")) {
            format!("[{values}]")
        } else {
            let items = values.trim().trim_start_matches('[').trim_end_matches(']').split(',');
            format!(
                "[{}]",
                items
                    .map(|item| if parses(item) { item.trim().into() } else { quoted(item.trim()) })
                    .collect::<Vec<_>>()
                    .join(", ")
            )
        };
        let text = format!("[bounds]\n{}", line(&values));
        let file = self.sources.add("<bound>", &*text);
        self.apply(Node::parse(file, &text), None)
    }

    /// Adds a source file.
    #[must_use]
    pub fn with_source(mut self, path: impl Into<PathBuf>) -> Self {
        self.settings.sources.push(NamedFile { path: path.into(), span: Span::NONE });
        self
    }

    /// Adds a folder to search for headers.
    #[must_use]
    pub fn with_include(mut self, folder: impl Into<PathBuf>) -> Self {
        self.settings.include.push(folder.into());
        self
    }

    /// Defines a macro, as `NAME` or `NAME=VALUE`, in place of any with that name.
    #[must_use]
    pub fn with_define(mut self, define: &str) -> Self {
        self.settings.define.retain(|known| known.split('=').next() != define.split('=').next());
        self.settings.define.push(define.into());
        self
    }

    /// Sets the subject.
    #[must_use]
    pub fn with_class(mut self, class: &str) -> Self {
        (self.settings.class, self.settings.entry) = (Some(self.text("<class>", class)), None);
        self
    }

    /// Runs a free function once, in place of a class.
    #[must_use]
    pub fn with_entry(mut self, function: &str) -> Self {
        self.settings.entry = Some(self.text("<entry>", function));
        self
    }

    /// Sets the view.
    #[must_use]
    pub fn with_show(mut self, show: Show) -> Self {
        self.settings.show = show;
        self
    }

    /// Adds a condition that must hold between the user's calls.
    #[must_use]
    pub fn with_invariant(mut self, condition: &str) -> Self {
        let text = self.text("<invariant>", condition);
        self.settings.invariants.push(text);
        self
    }

    /// Adds a condition that must hold at every action between objects.
    #[must_use]
    pub fn with_always(mut self, condition: &str) -> Self {
        let text = self.text("<always>", condition);
        self.settings.always.push(text);
        self
    }

    /// Drops all invariants and `always` conditions. A run stops where one is false, so a model is made without them.
    #[must_use]
    pub fn without_properties(mut self) -> Self {
        (self.settings.invariants, self.settings.always) = Default::default();
        self
    }

    fn text(&mut self, origin: &str, text: &str) -> Text {
        Text { text: text.into(), span: Span::new(self.sources.add(origin, text), 0..text.len()) }
    }

    /// The source files.
    pub fn sources(&self) -> impl Iterator<Item = &Path> {
        self.settings.sources.iter().map(|file| &*file.path)
    }

    /// The subject.
    pub fn class(&self) -> Option<&str> {
        self.settings.class.as_ref().map(|class| &*class.text)
    }

    /// The names of the `[configurations]`.
    pub fn configurations(&self) -> impl Iterator<Item = &str> {
        self.settings.configurations.keys().map(String::as_str)
    }

    /// The `.mcf` files to check.
    pub fn formulas(&self) -> &[PathBuf] {
        &self.settings.formulas
    }

    /// Patterns of the actions to hide once the model is made.
    pub fn hidden(&self) -> &[String] {
        &self.settings.hide
    }

    /// Patterns of the actions to rename once the model is made, each with its new name.
    pub fn renamed(&self) -> &[(String, String)] {
        &self.settings.rename
    }

    /// How many of the user's actions deep to explore, if there is a limit.
    pub fn depth(&self) -> Option<u32> {
        self.settings.depth
    }

    /// The one of `front_ends` that knows the ending of the first source, or else the first.
    pub fn front_end<'a>(&self, front_ends: &[&'a dyn FrontEnd]) -> Option<&'a dyn FrontEnd> {
        let ending = self.sources().next().and_then(|path| path.extension()?.to_str()).unwrap_or_default();
        let knows =
            |front_end: &&&dyn FrontEnd| front_end.extensions().iter().any(|known| known.eq_ignore_ascii_case(ending));
        front_ends.iter().find(knows).or(front_ends.first()).copied()
    }

    /// Translates the subject and all that it can reach, and composes the system.
    ///
    /// Code that has no model is no error here, but a [`Refuse`](crate::ir::StmtKind::Refuse) statement in the system.
    pub fn extract(&self, front_end: &dyn FrontEnd) -> Result<System, Error> {
        self.run(front_end, false)?.into_system()
    }

    /// Says what the sources hold, and what stands in the way of a model. A project needs no subject for this.
    pub fn inspect(&self, front_end: &dyn FrontEnd) -> Result<Report, Error> {
        self.run(front_end, true)
    }

    fn run(&self, front_end: &dyn FrontEnd, surveys: bool) -> Result<Report, Error> {
        let (input, notes) = self.input().map_err(|(errors, sources)| Error::new(errors, &sources))?;
        let mut report = job::run(front_end, &input, &self.settings, surveys)?;
        report.add_notes(notes);
        Ok(report)
    }

    fn input(&self) -> Result<(Input, Vec<Diagnostic>), (Vec<Diagnostic>, Sources)> {
        let settings = &self.settings;
        let mut input = Input {
            files: self.sources().map(Path::to_path_buf).collect(),
            loader: self.loader.clone(),
            sources: self.sources.clone(),
            include: settings.include.clone(),
            define: settings.define.clone(),
            ignore: settings.ignore.clone(),
            declare: settings.declare.clone(),
            whole_program: settings.entry.is_some(),
            target: settings.target,
        };
        let missing = settings.sources.iter().filter(|file| self.loader.find(&file.path).is_none());
        let mut diagnostics: Vec<_> = missing
            .filter_map(|file| Some(*unreadable(&file.path, file.span, &self.loader.read(&file.path).err()?)))
            .collect();
        if settings.sources.is_empty() {
            diagnostics.push(
                Diagnostic::error("project", Span::NONE, "the project has no sources")
                    .with_help("add `sources = [\"file.cpp\"]`"),
            );
        }
        if let Some(file) = &settings.compile_commands {
            diagnostics
                .extend(compile_commands::apply(&mut input, &file.path, file.span, true).err().map(|error| *error));
        } else if let Some(path) = compile_commands::find(&input) {
            match compile_commands::apply(&mut input, &path, Span::NONE, false) {
                Ok(false) => {}
                Ok(true) => diagnostics.push(Diagnostic::note(
                    "project",
                    Span::NONE,
                    format!("include paths and defines come from `{}`", path.display()),
                )),
                Err(error) => diagnostics.push(Diagnostic { severity: crate::Severity::Warning, ..*error }),
            }
        }
        if diagnostics.iter().any(Diagnostic::is_error) {
            Err((diagnostics, input.sources))
        } else {
            Ok((input, diagnostics))
        }
    }
}
