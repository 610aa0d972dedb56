//! One pass over a source file and its headers: the stack of files, and the directives.

use std::collections::HashSet;
use std::rc::Rc;

use scpp_core::Diagnostic;
use scpp_core::source::{FileId, Sources, Span};
use ustr::{Ustr, UstrMap};

use super::macros::{Macro, Macros, spell};
use super::{Preprocessor, condition};
use crate::lex::{Kind, MAX_TOKENS, Packing, Token};

const MAX_INCLUDE_DEPTH: usize = 200;
/// How many tokens one pass may read or make.
const MAX_WORK: usize = 16_000_000;

/// What comes before the rest of the file.
pub(super) enum Pending {
    Token(Token),
    /// The innermost active macro ends here.
    EndOfMacro,
    /// A macro's argument or a directive ends here.
    Barrier,
}

/// A file that is being read.
pub(super) struct Frame {
    pub file: FileId,
    tokens: Rc<[Token]>,
    next: usize,
    conditionals: Vec<Conditional>,
}

/// An open `#if`.
struct Conditional {
    span: Span,
    /// One of its branches has been chosen.
    taken: bool,
}

pub(super) struct Run<'p, 'a> {
    pub shared: &'p mut Preprocessor<'a>,
    pub sources: &'p mut Sources,
    pub macros: Macros,
    /// It reads built-in headers, which never see the user's files and macros.
    pub is_library: bool,
    pub frames: Vec<Frame>,
    /// Files with `#pragma once`.
    pub once: HashSet<FileId>,
    /// Some header was not found, so any name may come from it.
    pub misses_header: bool,
    /// In reverse order.
    pub pending: Vec<Pending>,
    /// The macros that are being expanded.
    pub active: Vec<Ustr>,
    pub barriers: usize,
    pub in_condition: bool,
    pub counter: usize,
    pub stopped: bool,
    pub output: Vec<Token>,
    spent: usize,
    pushed_macros: UstrMap<Vec<Option<Rc<Macro>>>>,
    packed: Packing,
    pushed_packs: Vec<Packing>,
}

impl<'p, 'a> Run<'p, 'a> {
    pub(super) fn new(shared: &'p mut Preprocessor<'a>, sources: &'p mut Sources, macros: Macros) -> Self {
        Run {
            shared,
            sources,
            macros,
            is_library: false,
            frames: Vec::new(),
            once: HashSet::new(),
            misses_header: false,
            pending: Vec::new(),
            active: Vec::new(),
            barriers: 0,
            in_condition: false,
            counter: 0,
            stopped: false,
            output: Vec::new(),
            spent: 0,
            pushed_macros: UstrMap::default(),
            packed: Packing::Usual,
            pushed_packs: Vec::new(),
        }
    }

    /// The tokens of `file`, and the macros at its end.
    pub(super) fn finish(mut self, file: FileId) -> (Vec<Token>, Macros) {
        self.enter(file, Span::NONE);
        while let Some(token) = self.next_expanded() {
            self.output.push(Token { packed: self.packed, ..token });
            if self.output.len() > MAX_TOKENS {
                self.fail_for_length(token.span);
            }
            if let [.., keyword, _, operand, _] = self.output[..]
                && keyword.is("_Pragma")
            {
                self.output.truncate(self.output.len() - 4);
                self.pragma(&crate::lex::tokenize(file, operand.text.trim_matches('"')));
            }
        }
        // After a fatal error nothing is worth parsing.
        (if self.stopped { Vec::new() } else { self.output }, self.macros)
    }

    fn fail_for_length(&mut self, span: Span) {
        self.fail("limit", span, format!("this source is longer than the limit of {MAX_TOKENS} tokens"));
    }

    pub(super) fn report(&mut self, diagnostic: Diagnostic) {
        self.shared.diagnostics.insert(diagnostic);
    }

    pub(super) fn spend(&mut self, tokens: usize, span: Span) {
        self.spent += tokens;
        if self.spent > MAX_WORK {
            self.fail("limit", span, format!("includes and macros make more than the limit of {MAX_WORK} tokens"));
        }
    }

    /// Goes on in `file`, which is included at `span`.
    pub(super) fn enter(&mut self, file: FileId, span: Span) {
        if self.frames.len() >= MAX_INCLUDE_DEPTH {
            return self.fail("limit", span, format!("includes nest deeper than the limit of {MAX_INCLUDE_DEPTH}"));
        }
        let lexed = self.shared.lexed(self.sources, file);
        if let Some(excess) = lexed.tokens.get(MAX_TOKENS) {
            return self.fail_for_length(excess.span);
        }
        if self.once.contains(&file) || lexed.guard.is_some_and(|guard| self.is_defined(guard)) {
            return;
        }
        self.spend(lexed.tokens.len() + 64, span);
        self.frames.push(Frame { file, tokens: lexed.tokens, next: 0, conditionals: Vec::new() });
    }

    /// The next token of the files that is not part of a directive.
    pub(super) fn next_in_file(&mut self) -> Option<Token> {
        while !self.stopped {
            let frame = self.frames.last_mut()?;
            match frame.tokens.get(frame.next) {
                Some(token) if starts_directive(token) => self.directive(),
                Some(&token) if token.kind == Kind::OpenComment => {
                    self.fail(
                        "syntax",
                        Span { end: token.span.start + 2, ..token.span },
                        "this comment never ends".into(),
                    );
                }
                Some(&token) => {
                    frame.next += 1;
                    return Some(token);
                }
                None => {
                    if let Some(open) = self.frames.pop()?.conditionals.pop() {
                        self.fail("syntax", open.span, "this conditional has no `#endif`".into());
                    }
                }
            }
        }
        None
    }

    pub(super) fn is_defined(&self, name: Ustr) -> bool {
        self.macros.contains_key(&name)
            || matches!(name.as_str(), "__has_include" | "__FILE__" | "__LINE__" | "__COUNTER__")
    }

    fn directive(&mut self) {
        let Some(frame) = self.frames.last_mut() else { return };
        let tokens = frame.tokens.clone();
        let rest = &tokens[frame.next..];
        let line = &rest[..1 + rest[1..].iter().take_while(|token| !token.starts_line).count()];
        frame.next += line.len();
        let [hash, name, operands @ ..] = line else { return };
        let span = hash.span.to(line[line.len() - 1].span);
        match name.text.as_str() {
            "if" | "ifdef" | "ifndef" => {
                frame.conditionals.push(Conditional { span, taken: false });
                self.branch(&name.text, operands, span);
            }
            "elif" | "elifdef" | "elifndef" | "else" | "endif" if frame.conditionals.is_empty() => {
                self.fail("syntax", span, format!("this `#{}` has no `#if`", name.text));
            }
            "elif" | "elifdef" | "elifndef" | "else" => self.branch(&name.text[2..], operands, span),
            "endif" => drop(frame.conditionals.pop()),
            "define" => match Macro::parse(operands, span) {
                Ok(definition) => drop(self.macros.insert(definition.name, Rc::new(definition))),
                Err(error) => self.report(error),
            },
            "undef" => drop(operands.first().and_then(|name| self.macros.remove(&name.text))),
            "include" | "import" => self.include(operands, span, false),
            "include_next" => self.include(operands, span, true),
            "pragma" => self.pragma(operands),
            "error" => {
                let message = format!("#error {}", spell(operands));
                // A header that is missing might have defined what the condition asks for.
                let make = if self.misses_header { Diagnostic::warning } else { Diagnostic::error };
                let help = "give the macros that the build defines with `-D` or `define`";
                self.report(make("error-directive", span, message).with_help(help));
            }
            "warning" | "line" | "ident" | "sccs" => {}
            _ if name.kind == Kind::Number => {}
            _ => self.report(
                Diagnostic::error("syntax", span, format!("`#{}` is not a directive", name.text))
                    .with_help("check its spelling"),
            ),
        }
    }

    /// Enters or skips a branch of the innermost conditional.
    fn branch(&mut self, test: &str, operands: &[Token], span: Span) {
        let is_open = self.frames.last().and_then(|frame| frame.conditionals.last()).is_some_and(|it| !it.taken);
        let holds = is_open
            && match test {
                "if" => self.condition(operands, span),
                "ifdef" | "ifndef" => {
                    operands.first().is_some_and(|name| self.is_defined(name.text)) == (test == "ifdef")
                }
                _ => true,
            };
        let Some(frame) = self.frames.last_mut() else { return };
        match frame.conditionals.last_mut() {
            Some(conditional) if holds => conditional.taken = true,
            _ => frame.next = end_of_branch(&frame.tokens, frame.next),
        }
    }

    fn condition(&mut self, operands: &[Token], span: Span) -> bool {
        self.in_condition = true;
        let tokens = self.expand_all(operands);
        self.in_condition = false;
        let help = "define the macros in it with `-D` or `define`";
        match condition::evaluate(&tokens, self.shared.settings.char_is_signed) {
            Ok((holds, undefined)) => {
                if let Some(name) = undefined {
                    let message = format!("the undefined macro `{}` is taken as 0", name.text);
                    self.report(Diagnostic::assumption("undefined-macro", name.span, message).with_help(help));
                }
                holds
            }
            Err(_) if self.stopped => false,
            Err(why) => {
                self.report(
                    Diagnostic::error("syntax", span, format!("cannot decide this condition: {why}")).with_help(help),
                );
                false
            }
        }
    }

    fn pragma(&mut self, operands: &[Token]) {
        let words: Vec<&str> = operands.iter().map(|token| token.text.as_str()).collect();
        match words[..] {
            ["once"] => self.once.extend(self.frames.last().map(|frame| frame.file)),
            ["pack", "(", "push", next, ..] => {
                self.pushed_packs.push(self.packed);
                self.packed = if next == "," { Packing::to(words[words.len() - 2]) } else { self.packed };
            }
            ["pack", "(", "pop", ..] => self.packed = self.pushed_packs.pop().unwrap_or(Packing::Usual),
            ["pack", "(", next, ..] => self.packed = Packing::to(next),
            ["push_macro", "(", name, ")"] => {
                let name = name.trim_matches('"').into();
                self.pushed_macros.entry(name).or_default().push(self.macros.get(&name).cloned());
            }
            ["pop_macro", "(", name, ")"] => {
                let name = name.trim_matches('"').into();
                match self.pushed_macros.get_mut(&name).and_then(Vec::pop) {
                    Some(Some(definition)) => drop(self.macros.insert(name, definition)),
                    Some(None) => drop(self.macros.remove(&name)),
                    None => {}
                }
            }
            _ => {}
        }
    }
}

fn starts_directive(token: &Token) -> bool {
    token.starts_line && token.is("#")
}

/// The index of the `#` of the `#elif`, `#else` or `#endif` that ends the branch at `from`.
fn end_of_branch(tokens: &[Token], from: usize) -> usize {
    let mut depth = 0;
    for at in from..tokens.len().saturating_sub(1) {
        if starts_directive(&tokens[at]) && !tokens[at + 1].starts_line {
            match tokens[at + 1].text.as_str() {
                "if" | "ifdef" | "ifndef" => depth += 1,
                "elif" | "elifdef" | "elifndef" | "else" | "endif" if depth == 0 => return at,
                "endif" => depth -= 1,
                _ => {}
            }
        }
    }
    tokens.len()
}

/// The macro of an `#ifndef` around the whole file.
pub(super) fn include_guard(tokens: &[Token]) -> Option<Ustr> {
    let [hash, test, guard, ..] = tokens else { return None };
    let is_whole = || matches!(&tokens[end_of_branch(tokens, 3)..], [_, last] if last.is("endif"));
    (hash.is("#") && test.is("ifndef") && is_whole()).then_some(guard.text)
}
