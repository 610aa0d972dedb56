//! How a project reaches a language.

use std::path::PathBuf;
use std::sync::Arc;

use super::{Interpreter, Nodes};
use crate::ir::Value;
use crate::source::{Loader, Sources, Span};
use crate::{Diagnostic, Error};

/// A language, as projects and commands use it.
pub trait FrontEnd: Send + Sync {
    /// The endings of its source files, without the dot.
    fn extensions(&self) -> &[&str];

    /// Reads the sources of [`Job::input`], and ends with [`Job::run`]. It is called on a thread with a stack of
    /// 256 MiB.
    fn translate(&self, job: Job<'_>) -> Result<Outcome, Error>;
}

/// What a front end is asked to read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Input {
    /// The source files.
    pub files: Vec<PathBuf>,
    /// Where they come from.
    pub loader: Arc<dyn Loader>,
    /// The files read so far, such as the project file. Add the sources to a clone of this.
    pub sources: Sources,
    /// Folders to search for headers.
    pub include: Vec<PathBuf>,
    /// `NAME` or `NAME=VALUE`.
    pub define: Vec<String>,
    /// Patterns, with `*`, of calls and macros that have no effect beyond that of their arguments.
    pub ignore: Vec<String>,
    /// Declarations in the source language, to read before the sources.
    pub declare: Vec<String>,
    /// Whether one function is run in place of a class.
    pub whole_program: bool,
    /// The machine that the code is for.
    pub target: Target,
}

/// The choices that a compiler makes. The default is g++ on x86-64.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Target {
    /// The width of `int`.
    pub int_bits: u8,
    /// The width of `long`.
    pub long_bits: u8,
    /// Whether `char` is signed.
    pub char_is_signed: bool,
}

impl Default for Target {
    fn default() -> Self {
        Self { int_bits: 32, long_bits: 64, char_is_signed: true }
    }
}

/// The work that waits for a language.
#[derive(Debug)]
pub struct Job<'a> {
    input: &'a Input,
}

/// The result of a [`Job`].
#[derive(Debug)]
pub struct Outcome(());

impl<'a> Job<'a> {
    /// What to read.
    pub fn input(&self) -> &'a Input {
        self.input
    }

    /// Does the work, asking `language` for what it needs.
    pub fn run<N: Nodes>(self, language: &mut dyn Interpreter<N>) -> Result<Outcome, Error> {
        Err(Error::new([Diagnostic::unsupported(Span::NONE, "anything yet")], language.sources()))
    }
}

/// The value of an expression that needs no receiver, locals or stubs: a constant expression. Pointers in it mean
/// nothing afterwards.
pub fn evaluate<N: Nodes>(language: &mut dyn Interpreter<N>, expression: &N::Expression) -> Result<Value, Diagnostic> {
    Err(Diagnostic::unsupported(language.expression(expression).1, "a constant expression"))
}
