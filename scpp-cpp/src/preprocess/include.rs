//! Finding headers, among the user's files and the built-in ones.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use scpp_core::Diagnostic;
use scpp_core::source::Span;
use ustr::Ustr;

use super::headers::{self, Header};
use super::macros::{Macro, spell};
use super::run::Run;
use crate::lex::{Kind, Token};

const INFERRED: &str = "what it declares is inferred from its uses; add its folder with `-I` or `include` to read it";

/// What an `#include` names.
struct Request {
    name: String,
    quoted: bool,
}

enum Found {
    File(PathBuf),
    BuiltIn(&'static Header),
}

impl Run<'_, '_> {
    /// Follows `#include`, or `#include_next`, which passes over the open files.
    pub(super) fn include(&mut self, operands: &[Token], span: Span, next: bool) {
        let Some(request) = self.request(operands) else {
            let message = format!("the header `{}` has no name that can be looked up", spell(operands));
            return self.miss(span, message, "define the macro with `-D` or `define`");
        };
        match self.find(&request, next) {
            Some(Found::BuiltIn(header)) if header.is_partial() && !self.is_library => {
                self.import(header, true);
                let message = format!("the header `{}` was not found; its everyday names are known", request.name);
                self.miss(span, message, INFERRED);
                if header.name == "FreeRTOS.h" {
                    self.configure_free_rtos(span);
                }
            }
            Some(Found::BuiltIn(header)) => self.import(header, true),
            Some(Found::File(path)) => self.open(&path, span),
            None => {
                if let Some(header) = headers::standing_in_for(&request.name) {
                    self.import(header, true);
                }
                self.miss(span, format!("the header `{}` was not found", request.name), INFERRED);
            }
        }
    }

    fn open(&mut self, path: &Path, span: Span) {
        match self.shared.load(self.sources, path, span) {
            Some(file) => self.enter(file, span),
            None => self.stopped = true,
        }
    }

    /// Reads the project's `FreeRTOSConfig.h`, as the real header does.
    fn configure_free_rtos(&mut self, span: Span) {
        if self.is_defined("configTICK_RATE_HZ".into()) {
            return;
        }
        match self.find(&Request { name: "FreeRTOSConfig.h".into(), quoted: true }, false) {
            Some(Found::File(path)) => self.open(&path, span),
            _ => {
                let message = "FreeRTOS is taken to tick 1000 times a second";
                if self.shared.missing.insert(message.into()) {
                    let help = "define `configTICK_RATE_HZ`, or add the folder of `FreeRTOSConfig.h` with `-I`";
                    self.report(Diagnostic::assumption("undefined-macro", span, message).with_help(help));
                }
            }
        }
    }

    fn miss(&mut self, span: Span, message: String, help: &str) {
        self.misses_header = true;
        if self.shared.missing.insert(message.clone()) {
            self.report(Diagnostic::note("missing-header", span, message).with_help(help));
        }
    }

    pub(super) fn has_include(&mut self, operands: &[Token]) -> bool {
        self.request(operands).is_some_and(|request| self.find(&request, false).is_some())
    }

    fn request(&mut self, operands: &[Token]) -> Option<Request> {
        let expanded = if operands.first()?.kind == Kind::Ident { &self.expand_all(operands) } else { operands };
        let text = spell(expanded);
        let quoted = text.starts_with('"');
        let (name, _) = text.strip_prefix(['"', '<'])?.split_once(if quoted { '"' } else { '>' })?;
        Some(Request { name: name.trim().replace('\\', "/"), quoted })
    }

    fn find(&mut self, request: &Request, next: bool) -> Option<Found> {
        let built_in = headers::named(&request.name);
        if self.is_library {
            return built_in.map(Found::BuiltIn);
        }
        let open: Vec<&Path> =
            self.frames.iter().filter_map(|frame| Some(self.sources.get(frame.file)?.path())).collect();
        let folder = |file: Option<&&Path>| file.and_then(|file| file.parent()).map(Path::to_path_buf);
        let (own, root) = (folder(open.last()), folder(open.first()));
        // After the folders that g++ searches come two that builds often add.
        let likely = [own.clone(), root].into_iter().flatten().filter(|_| built_in.is_none_or(Header::is_partial));
        let folders: Vec<PathBuf> = own
            .filter(|_| request.quoted)
            .into_iter()
            .chain(self.shared.settings.include.clone())
            .chain(likely)
            .collect();
        let mut other_case = None;
        for folder in folders {
            let wanted = folder.join(&request.name);
            match self.shared.find(&wanted) {
                Some(path) if next && open.contains(&path.as_path()) => {}
                Some(path) if path.file_name() == wanted.file_name() => return Some(Found::File(path)),
                path => other_case = other_case.or(path),
            }
        }
        // `<time.h>` is not the user's `Time.h`.
        built_in.map(Found::BuiltIn).or(other_case.map(Found::File))
    }

    /// Reads a built-in header and takes over its macros. Those of the user give way only if it was `asked` for.
    fn import(&mut self, header: &'static Header, asked: bool) {
        for definition in self.shared.built_in(self.sources, header).iter() {
            if asked || !self.macros.contains_key(&definition.name) {
                self.macros.insert(definition.name, definition.clone());
            }
        }
        if header.name == "cassert"
            && self.is_defined("NDEBUG".into())
            && let Some(disabled) = self.macros.get(&"__scpp_disabled_assert".into()).cloned()
        {
            self.macros.insert("assert".into(), disabled);
        }
    }

    /// The macro that an identifier names. A name of the library brings in its header, because real code relies on
    /// what other headers happen to include.
    pub(super) fn definition(&mut self, token: Token) -> Option<Rc<Macro>> {
        if let Some(definition) = self.macros.get(&token.text) {
            return Some(definition.clone());
        }
        if self.is_library {
            return None;
        }
        let before = |count: usize| self.output.len().checked_sub(count).map_or("", |at| self.output[at].text.as_str());
        let provider = headers::providing(token.text);
        let wanted = match (before(2), before(1)) {
            ("std", "::") => provider.map(|(header, _)| header).or_else(|| headers::named("utility")),
            (_, "::" | "." | "->" | "class" | "struct") => None,
            _ if self.in_condition || !self.misses_header => None,
            _ => provider.and_then(|(header, is_global)| is_global.then_some(header)),
        };
        if let Some(header) = wanted {
            // Its macros could take over names of the user's, so they come along only if one of them is asked for.
            let macros = self.shared.built_in(self.sources, header);
            if macros.iter().any(|definition| definition.name == token.text) {
                self.import(header, false);
            }
        }
        self.macros.get(&token.text).cloned()
    }

    pub(super) fn is_ignored(&self, name: Ustr) -> bool {
        !self.is_library && self.shared.ignore.iter().any(|glob| glob.matches(&name))
    }
}
