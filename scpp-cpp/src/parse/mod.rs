//! From source files to the syntax tree.

mod deferred;
mod grammar;
mod input;
#[cfg(test)]
mod tests;
mod tokens;

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use scpp_core::Diagnostic;
use scpp_core::source::{FileId, Loader, Sources, Span};

use crate::ast::{Decl, DeclKind, Expr, Symbol, Type};
use crate::lex::{Kind, Token};
pub(crate) use crate::preprocess::Settings;
use crate::preprocess::{Preprocessor, is_header};
pub(crate) use deferred::{Ambiguous, Body, Meaning};
use input::{Cursor, Input, Rule, run};
use tokens::Excerpt;

/// Reads source files and loose text as one unit, in which each header is read once.
pub(crate) struct Reader<'a> {
    preprocessor: Preprocessor<'a>,
    /// The declarations of earlier sources, by the place of their first token.
    seen: HashMap<Span, Vec<Excerpt>>,
    skipped_macros: HashSet<Symbol>,
    sources_read: usize,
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
        let preprocessor = Preprocessor::new(loader, settings);
        Reader { preprocessor, seen: HashMap::new(), skipped_macros: HashSet::new(), sources_read: 0 }
    }

    /// Reads a source file, with the headers that are new. Call it for each source, in order.
    pub(crate) fn file(&mut self, sources: &mut Sources, path: &std::path::Path) -> Vec<TopLevel> {
        self.sources_read += 1;
        let Some((file, tokens)) = self.preprocessor.file(sources, path) else { return Vec::new() };
        self.unit(tokens, Some(file).filter(|_| !is_header(path)))
    }

    /// Reads loose declarations, which may use directives. `origin` is the file name in diagnostics.
    pub(crate) fn declarations(&mut self, sources: &mut Sources, origin: &str, text: &str) -> Vec<TopLevel> {
        let tokens = self.preprocessor.text(sources, origin, text);
        self.unit(tokens, None)
    }

    /// Reads one expression, with the macros of all that was read.
    pub(crate) fn expression(&mut self, sources: &mut Sources, origin: &str, text: &str) -> Result<Expr, Diagnostic> {
        self.phrase(sources, origin, text, grammar::expression)
    }

    /// Reads one type, with the macros of all that was read.
    pub(crate) fn type_name(&mut self, sources: &mut Sources, origin: &str, text: &str) -> Result<Type, Diagnostic> {
        self.phrase(sources, origin, text, grammar::type_id)
    }

    /// Takes the notes (missing headers, skipped macros) and the errors that spoil the whole unit (`#error`, an
    /// unreadable source, a limit). Syntax errors are not among them: they are nodes of the tree.
    pub(crate) fn take_diagnostics(&mut self) -> Vec<Diagnostic> {
        self.preprocessor.diagnostics.drain(..).collect()
    }

    fn phrase<T>(&mut self, sources: &mut Sources, origin: &str, text: &str, rule: Rule<T>) -> Result<T, Diagnostic> {
        run(&Excerpt::whole(self.preprocessor.text(sources, origin, text)), None, rule)
    }

    /// Parses the built-in headers that are new, and then the tokens of a source whose own text is in `own`.
    fn unit(&mut self, tokens: Vec<Token>, own: Option<FileId>) -> Vec<TopLevel> {
        let library = self.preprocessor.take_library();
        let mut result = Vec::new();
        for excerpt in [library, tokens].map(Excerpt::whole) {
            let parse = |input: &mut Input| Ok((self.unseen(input), std::mem::take(&mut input.state().skipped)));
            let (declarations, skipped) = run(&excerpt, None, parse).unwrap_or_default();
            let mut fresh = Vec::new();
            for (decl, range) in declarations {
                let text = Excerpt { tokens: excerpt.tokens.clone(), range };
                if self.is_variant(&decl, &text) {
                    let message = "this declaration reads differently in two sources; the first reading is used";
                    let help = "give both sources the same macros with `-D` or `define`";
                    self.preprocessor
                        .diagnostics
                        .insert(Diagnostic::assumption("two-readings", decl.span, message).with_help(help));
                    continue;
                }
                let source = (Some(decl.span.file) == own).then(|| self.sources_read - 1);
                result.push(TopLevel { decl, source });
                fresh.push(text);
            }
            for text in fresh {
                self.seen.entry(text.as_slice()[0].span).or_default().push(text);
            }
            for name in skipped.into_iter().filter(|name| self.skipped_macros.insert(name.name)) {
                let message = format!("`{}` is taken to be a macro that means nothing", name.name);
                let help = "add the folder of its header with `-I`, or define it with `-D`";
                self.preprocessor
                    .diagnostics
                    .insert(Diagnostic::assumption("undefined-macro", name.span, message).with_help(help));
            }
        }
        result
    }

    /// The declarations that no earlier source had, with the positions of their tokens.
    fn unseen(&self, input: &mut Input) -> Vec<(Decl, Range<usize>)> {
        let mut declarations = Vec::new();
        while input.kind(0) != Kind::End {
            let start = input.position();
            let rest = &input.state().excerpt.as_slice()[start..];
            let mut earlier = self.seen.get(&rest[0].span).into_iter().flatten().map(Excerpt::as_slice);
            match earlier.find(|earlier| agree(earlier, rest, earlier.len())) {
                Some(earlier) => input.advance(earlier.len()),
                None => declarations.push((grammar::file_declaration(input), start..input.position())),
            }
        }
        declarations
    }

    /// Whether an earlier source declared the same thing at the same place, under other macros. Declarations that a
    /// macro makes from a list differ in their heads.
    fn is_variant(&self, decl: &Decl, text: &Excerpt) -> bool {
        let tokens = text.as_slice();
        let head =
            tokens.iter().position(|token| matches!(token.text.as_str(), "{" | "=" | ";")).unwrap_or(tokens.len());
        let mut earlier = self.seen.get(&tokens[0].span).into_iter().flatten();
        !matches!(*decl.kind, DeclKind::Empty) && earlier.any(|earlier| agree(earlier.as_slice(), tokens, head))
    }
}

/// Whether two rows start with the same `count` tokens.
fn agree(left: &[Token], right: &[Token], count: usize) -> bool {
    left.len().min(right.len()) >= count && left.iter().zip(right).take(count).all(|(a, b)| a.text == b.text)
}
