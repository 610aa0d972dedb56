//! From source files to the syntax tree.

use std::path::PathBuf;
use std::rc::Rc;

use scpp_core::Diagnostic;
use scpp_core::source::{Loader, Sources, Span};

use crate::ast::{Block, Decl, Expr, Path, Type};

/// What the preprocessor is told.
#[derive(Clone, Debug)]
pub(crate) struct Settings {
    /// Folders to search for headers.
    pub include: Vec<PathBuf>,
    /// `NAME` or `NAME=VALUE`.
    pub define: Vec<String>,
    /// Globs of macros that stay plain calls.
    pub ignore: Vec<String>,
    pub int_bits: u32,
    pub long_bits: u32,
    pub char_is_signed: bool,
}

/// Reads source files and loose text as one unit, in which each header is read once.
pub(crate) struct Reader<'a> {
    loader: &'a dyn Loader,
    settings: Settings,
}

/// A declaration at file scope.
#[derive(Clone, Debug)]
pub(crate) struct TopLevel {
    pub decl: Decl,
    /// The source file in whose own text it stands, counted in the order of reading; `None` in a header.
    pub source: Option<usize>,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(loader: &'a dyn Loader, settings: Settings) -> Self {
        Reader { loader, settings }
    }

    /// Reads a source file, with the headers that are new. Call it for each source, in order.
    pub(crate) fn file(&mut self, _sources: &mut Sources, _path: &std::path::Path) -> Vec<TopLevel> {
        Vec::new()
    }

    /// Reads loose declarations, which may use directives. `origin` is the file name in diagnostics.
    pub(crate) fn declarations(&mut self, _sources: &mut Sources, _origin: &str, _text: &str) -> Vec<TopLevel> {
        Vec::new()
    }

    /// Reads one expression, with the macros of all that was read.
    pub(crate) fn expression(
        &mut self,
        _sources: &mut Sources,
        _origin: &str,
        _text: &str,
    ) -> Result<Expr, Diagnostic> {
        Err(Diagnostic::unsupported(Span::NONE, "an expression"))
    }

    /// Reads one type, with the macros of all that was read.
    pub(crate) fn type_name(&mut self, _sources: &mut Sources, _origin: &str, _text: &str) -> Result<Type, Diagnostic> {
        Err(Diagnostic::unsupported(Span::NONE, "a type"))
    }

    /// Takes the notes (missing headers, skipped macros) and the errors that spoil the whole unit (`#error`, an
    /// unreadable source, a limit). Syntax errors are not among them: they are nodes of the tree.
    pub(crate) fn take_diagnostics(&mut self) -> Vec<Diagnostic> {
        Vec::new()
    }
}

/// The unparsed body of a function or lambda, with a constructor's initialisers.
#[derive(Clone, Debug)]
pub(crate) struct Body {
    pub span: Span,
}

impl Body {
    /// Parses it, once. A bad statement becomes an error node.
    pub(crate) fn parse(&self) -> Rc<Block> {
        Rc::new(Block { initializers: Vec::new(), statements: Vec::new(), handlers: Vec::new() })
    }
}

/// What a name stands for where it is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    /// A type, or a class or alias template.
    Type,
    /// A function or variable template, a concept, or a set of functions.
    Template,
    /// Anything else that is declared.
    Value,
    Unknown,
}

/// An expression such as `(a) - b * c`, whose shape depends on what its names mean.
#[derive(Debug)]
pub(crate) struct Ambiguous {
    guess: Expr,
}

impl Ambiguous {
    /// The right reading. `meaning` looks a name up in the expression's scope; it may ignore the template arguments
    /// of the last segment, and must report no errors.
    pub(crate) fn settle(&self, _meaning: &mut dyn FnMut(&Path) -> Meaning) -> Expr {
        self.guess.clone()
    }
}
