//! Reads the words and signs of a formula.

use scpp_core::Diagnostic;
use scpp_core::source::{FileId, Span};

/// How deep a formula may nest.
const MAX_DEPTH: usize = 100;

pub(super) type Parsed<T> = Result<T, Box<Diagnostic>>;

/// A position in a formula, always at the start of a token.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a> {
    text: &'a str,
    file: FileId,
    pub(super) at: usize,
    /// Where the last token ended.
    end: usize,
    pub(super) depth: usize,
}

fn is_word_character(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str, file: FileId) -> Self {
        let mut cursor = Self { text, file, at: 0, end: 0, depth: 0 };
        cursor.take(0);
        cursor
    }

    pub(super) fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// Passes `length` bytes, and the space and comments after them.
    pub(super) fn take(&mut self, length: usize) -> &'a str {
        let (token, mut rest) = self.rest().split_at(length);
        self.end = self.at + length;
        while let Some(comment) = rest.trim_start().strip_prefix('%') {
            rest = comment.split_once('\n').map_or("", |(_, next)| next);
        }
        self.at = self.text.len() - rest.trim_start().len();
        token
    }

    /// The name or keyword that comes next, or nothing. As in mCRL2, it may end in primes.
    pub(super) fn word(&self) -> &'a str {
        let rest = self.rest();
        if rest.starts_with(|c: char| c.is_ascii_digit() || !is_word_character(c)) {
            return "";
        }
        &rest[..rest.len() - rest.trim_start_matches(is_word_character).trim_start_matches('\'').len()]
    }

    pub(super) fn sees(&self, token: &str) -> bool {
        if token.starts_with(is_word_character) { self.word() == token } else { self.rest().starts_with(token) }
    }

    pub(super) fn eat(&mut self, token: &str) -> bool {
        self.sees(token) && !self.take(token.len()).is_empty()
    }

    pub(super) fn expect(&mut self, token: &str) -> Parsed<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    pub(super) fn name(&mut self, what: &str) -> Parsed<&'a str> {
        if self.word().is_empty() { Err(self.expected(what)) } else { Ok(self.take(self.word().len())) }
    }

    /// From `start` to the end of the last token.
    pub(super) fn since(&self, start: usize) -> Span {
        Span::new(self.file, start..self.end.max(start))
    }

    pub(super) fn expected(&self, what: &str) -> Box<Diagnostic> {
        let length = self.word().len().max(self.rest().chars().next().map_or(0, char::len_utf8));
        let (found, span) = match &self.rest()[..length] {
            "" => ("the end of the formula".into(), self.end..self.end),
            token => (format!("`{token}`"), self.at..self.at + length),
        };
        let message = format!("expected {what}, found {found}");
        let help = "a formula reads like `[true* . call(Gate, open, _)] <true> true`";
        Box::new(Diagnostic::error("syntax", Span::new(self.file, span), message).with_help(help))
    }

    /// Goes one level deeper, until the caller sets `depth` back.
    pub(super) fn descend(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth <= MAX_DEPTH {
            return Ok(());
        }
        let message = format!("the formula nests deeper than the limit of {MAX_DEPTH}");
        Err(Box::new(Diagnostic::error("limit", self.since(self.at), message).with_help("split it into several")))
    }
}
