//! The preprocessor.
//!
//! Each source file starts from the same macros, as it does in a build. The built-in headers are read apart from the
//! user's text, once each, so that neither the user's macros nor the place of an `#include` can change them.

mod condition;
mod expand;
pub(crate) mod headers;
mod include;
mod macros;
mod run;
#[cfg(test)]
mod tests;

use std::collections::{HashMap, HashSet};
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use indexmap::IndexSet;
use scpp_core::Diagnostic;
use scpp_core::source::{FileId, Loader, Sources, Span};
use ustr::Ustr;
use wildmatch::WildMatch;

use crate::lex::{Token, tokenize};
use headers::Header;
use macros::{Macro, Macros};
use run::Run;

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

#[cfg(test)]
impl Settings {
    /// Those of g++ on x86-64.
    pub(crate) fn plain() -> Self {
        Settings { include: vec![], define: vec![], ignore: vec![], int_bits: 32, long_bits: 64, char_is_signed: true }
    }
}

/// The tokens of a file before preprocessing.
#[derive(Clone)]
struct Lexed {
    tokens: Rc<[Token]>,
    guard: Option<Ustr>,
}

/// What the passes over all source files share.
pub(crate) struct Preprocessor<'a> {
    loader: &'a dyn Loader,
    settings: Settings,
    ignore: Vec<WildMatch>,
    found: HashMap<PathBuf, Option<PathBuf>>,
    loaded: HashMap<PathBuf, FileId>,
    lexed: HashMap<FileId, Lexed>,
    /// The macros that the built-in headers start from.
    predefined: Macros,
    /// The macros that each source starts from; empty before the first.
    initial: Macros,
    /// The macros of all that was read.
    latest: Macros,
    /// The built-in headers that were read, with their macros.
    built_in: HashMap<&'static str, Rc<[Rc<Macro>]>>,
    /// Their tokens, until they are taken.
    library: Vec<Token>,
    missing: HashSet<String>,
    pub diagnostics: IndexSet<Diagnostic>,
}

impl<'a> Preprocessor<'a> {
    pub(crate) fn new(loader: &'a dyn Loader, settings: Settings) -> Self {
        Preprocessor {
            loader,
            ignore: settings.ignore.iter().map(|glob| WildMatch::new(glob)).collect(),
            settings,
            found: HashMap::new(),
            loaded: HashMap::new(),
            lexed: HashMap::new(),
            predefined: Macros::default(),
            initial: Macros::default(),
            latest: Macros::default(),
            built_in: HashMap::new(),
            library: Vec::new(),
            missing: HashSet::new(),
            diagnostics: IndexSet::new(),
        }
    }

    /// The tokens of a source file and of the user's headers in it.
    pub(crate) fn file(&mut self, sources: &mut Sources, path: &Path) -> Option<(FileId, Vec<Token>)> {
        self.start(sources);
        let path = self.find(path).unwrap_or_else(|| path.into());
        let file = self.load(sources, &path, Span::NONE)?;
        let macros = self.initial.clone();
        let mut run = Run::new(self, sources, macros);
        if path.extension().is_some_and(|ending| ending == "ino") {
            run.include(&tokenize(file, "<Arduino.h>"), Span::NONE, false);
        }
        // A header need not stand alone: it may count on what its includer has included.
        run.misses_header = is_header(&path);
        let (tokens, macros) = run.finish(file);
        self.latest.extend(macros);
        Some((file, tokens))
    }

    /// The tokens of loose text, which sees the macros of all that was read. Later sources see those that it defines.
    pub(crate) fn text(&mut self, sources: &mut Sources, origin: &str, text: &str) -> Vec<Token> {
        self.start(sources);
        let (file, macros) = (sources.add(origin, text), self.latest.clone());
        let (tokens, macros) = Run::new(self, sources, macros).finish(file);
        self.initial.extend(added(&self.latest, &macros).map(|definition| (definition.name, definition)));
        self.latest = macros;
        tokens
    }

    /// Takes the tokens of the built-in headers that are new.
    pub(crate) fn take_library(&mut self) -> Vec<Token> {
        std::mem::take(&mut self.library)
    }

    /// Reads the predefined macros, the prelude and the user's definitions, once.
    fn start(&mut self, sources: &mut Sources) {
        if !self.initial.is_empty() {
            return;
        }
        let Settings { int_bits, long_bits, char_is_signed, .. } = self.settings;
        let sign = if char_is_signed { "" } else { "#define __CHAR_UNSIGNED__ 1\n" };
        let (int, long) = (int_bits / 8, long_bits / 8);
        let target = format!("#define __SIZEOF_INT__ {int}\n#define __SIZEOF_LONG__ {long}\n{sign}");
        for (name, text) in
            [("<target>", target.as_str()), ("<prelude>", headers::PRELUDE), ("<bits/layout.h>", headers::LAYOUT)]
        {
            let file = sources.add_built_in(name, text);
            self.predefined = self.read_built_in(sources, file);
        }
        let mut text = String::new();
        for definition in &self.settings.define {
            let (name, value) = definition.split_once('=').unwrap_or((definition, "1"));
            let _ = writeln!(text, "#define {name} {}", value.replace(['\n', '\r'], " "));
        }
        self.initial = self.predefined.clone();
        if !text.is_empty() {
            let (file, macros) = (sources.add("<define>", text), self.initial.clone());
            self.initial = Run::new(self, sources, macros).finish(file).1;
        }
        self.latest = self.initial.clone();
    }

    /// Reads a built-in header, unless that has been done, and gives its macros.
    fn built_in(&mut self, sources: &mut Sources, header: &'static Header) -> Rc<[Rc<Macro>]> {
        if let Some(macros) = self.built_in.get(header.name) {
            return macros.clone();
        }
        self.built_in.insert(header.name, Rc::new([]));
        let file = sources.add_built_in(format!("<{}>", header.name), header.text);
        let macros = self.read_built_in(sources, file);
        let macros: Rc<[_]> = added(&self.predefined, &macros).collect();
        self.built_in.insert(header.name, macros.clone());
        macros
    }

    fn read_built_in(&mut self, sources: &mut Sources, file: FileId) -> Macros {
        let macros = self.predefined.clone();
        let mut run = Run::new(self, sources, macros);
        run.is_library = true;
        let (tokens, macros) = run.finish(file);
        self.library.extend(tokens);
        macros
    }

    fn find(&mut self, path: &Path) -> Option<PathBuf> {
        self.found.entry(path.into()).or_insert_with(|| self.loader.find(path)).clone()
    }

    /// Loads a file that is asked for at `span`. Two paths to one file give one id.
    fn load(&mut self, sources: &mut Sources, path: &Path, span: Span) -> Option<FileId> {
        let key =
            std::path::absolute(path).ok().and_then(|absolute| self.find(&absolute)).unwrap_or_else(|| path.into());
        if let Some(&file) = self.loaded.get(&key) {
            return Some(file);
        }
        let file = sources.load(self.loader, path).map_err(|why| {
            let error = Diagnostic::error("unreadable", span, format!("cannot read `{}`: {why}", path.display()));
            self.diagnostics.insert(error.with_help("check the path, and that the file is text"));
        });
        self.loaded.insert(key, file.ok()?);
        file.ok()
    }

    fn lexed(&mut self, sources: &Sources, file: FileId) -> Lexed {
        let lex = || {
            let tokens = sources.get(file).map(|source| tokenize(file, source.text())).unwrap_or_default();
            Lexed { guard: run::include_guard(&tokens), tokens: tokens.into() }
        };
        self.lexed.entry(file).or_insert_with(lex).clone()
    }
}

/// Whether the ending of `path` is that of a header.
pub(crate) fn is_header(path: &Path) -> bool {
    let ending = path.extension().unwrap_or_default();
    ["h", "hh", "hpp", "hxx", "h++", "inl", "ipp", "tpp"].iter().any(|header| ending.eq_ignore_ascii_case(header))
}

/// The definitions of `after` that `before` does not have.
fn added(before: &Macros, after: &Macros) -> impl Iterator<Item = Rc<Macro>> {
    after
        .iter()
        .filter(|(name, new)| before.get(name).is_none_or(|old| !Rc::ptr_eq(old, new)))
        .map(|(_, new)| new.clone())
}

#[cfg(test)]
pub(crate) fn built_in_names() -> impl Iterator<Item = &'static str> {
    headers::ALL.iter().map(|header| header.name)
}
