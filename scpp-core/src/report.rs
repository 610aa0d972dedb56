//! What a project's sources hold.

use serde::Serialize;

use crate::source::{Sources, Span};
use crate::system::System;
use crate::{Diagnostic, Error};

/// The result of [`Project::inspect`](crate::Project::inspect).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// The subject first, and then the user's other classes that it reaches; without a subject, all of them.
    pub classes: Vec<Class>,
    /// The bounds in force.
    pub bounds: Vec<Bound>,
    /// The clock, if the code reads one.
    pub clock: Option<Clock>,
    /// The keys of `[bounds]` and the tables of `[stubs]` that match nothing.
    pub unmatched: Vec<String>,
    /// Errors, warnings, assumptions and notes, other than the problems of single methods.
    pub diagnostics: Vec<Diagnostic>,
    /// The files that spans point into.
    pub sources: Sources,
    /// The system, unless there is no subject or an error.
    pub system: Option<System>,
}

impl Report {
    pub(crate) fn add_notes(&mut self, notes: Vec<Diagnostic>) {
        self.system.iter_mut().for_each(|system| system.diagnostics.extend(notes.iter().cloned()));
        self.diagnostics.extend(notes);
    }

    /// The system, or why there is none.
    pub fn into_system(self) -> Result<System, Error> {
        let Self { system, mut diagnostics, sources, classes, .. } = self;
        system.ok_or_else(|| {
            diagnostics.retain(|diagnostic| diagnostic.is_error() || diagnostic.code == "missing-header");
            if !diagnostics.iter().any(Diagnostic::is_error) {
                let example = classes.first().map_or("NAME", |class| &class.name);
                let error = Diagnostic::error("project", Span::NONE, "no class is chosen");
                diagnostics.push(
                    error.with_help(format!("add `--class {example}`, or `class = \"{example}\"` to the project file")),
                );
            }
            Error::new(diagnostics, &sources)
        })
    }
}

/// A class of the user's, or `GlobalNamespace`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Class {
    /// Its name without namespace or template arguments.
    pub name: String,
    /// Its whole name.
    pub qualified_name: String,
    /// Whether all its methods are stubs.
    pub stubbed: bool,
    /// Its methods, and the constructors and destructor that are used.
    pub methods: Vec<Method>,
    /// Where it is declared.
    pub span: Span,
}

/// A method or function.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Method {
    /// Its name.
    pub name: String,
    /// The class that declares it, under which `[stubs]` knows it. For an inherited method that is a base.
    pub owner: String,
    /// The names of its parameters.
    pub parameters: Vec<String>,
    /// Whether the user can call it.
    pub public: bool,
    /// Whether it is a stub.
    pub stub: bool,
    /// The code in it that has no model.
    pub problems: Vec<Diagnostic>,
    /// Where it is declared.
    pub span: Span,
}

/// The values that one input takes.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Bound {
    /// Its key in `[bounds]`.
    pub key: String,
    /// Its value there, as TOML.
    pub values: String,
    /// Where that comes from.
    pub origin: Origin,
    /// Where the parameter, field or function is declared.
    pub span: Span,
}

/// Where a bound comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Origin {
    /// From the project.
    Given,
    /// It is all that the type has, or the one collaborator that is needed.
    Complete,
    /// From the constants that the code compares it with, or its default.
    Guessed,
    /// Nothing is known of the values, so it takes a few small ones.
    Unknown,
}

/// How time passes.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Clock {
    /// The functions that tell the time, other than those of the language's library.
    pub reads: Vec<String>,
    /// The steps in which it passes.
    pub steps: Vec<u32>,
}
