//! The tokens of the text form, and a cursor over them.

use crate::Diagnostic;
use crate::source::{FileId, Span};

/// How deep brackets, blocks and operators may nest.
const MAX_DEPTH: usize = 200;

pub(super) type Parsed<T> = Result<T, Box<Diagnostic>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A keyword or a name, with its quotes and `#n`.
    Word,
    Number,
    String,
    Punctuation,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    pub(super) text: &'a str,
    pub(super) span: Span,
}

impl Token<'_> {
    /// The name that a word spells.
    pub(super) fn name(&self) -> String {
        match self.text.as_bytes().first() {
            Some(b'$') => String::new(),
            Some(b'`') => String::from_utf8_lossy(&self.unquoted()).into_owned(),
            _ => self.text.split('#').next().unwrap_or_default().into(),
        }
    }

    /// What stands between its quotes.
    pub(super) fn unquoted(&self) -> Vec<u8> {
        let mut parts = self.text[1..].split(&self.text[..1]).next().unwrap_or_default().split("\\x");
        let mut bytes = Vec::from(parts.next().unwrap_or_default());
        for part in parts {
            let code = part.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok());
            bytes.extend(code);
            bytes.extend(&part.as_bytes()[if code.is_some() { 2 } else { 0 }..]);
        }
        bytes
    }
}

pub(super) struct Cursor<'a> {
    pub(super) tokens: Vec<Token<'a>>,
    pub(super) position: usize,
    depth: usize,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(file: FileId, text: &'a str) -> Parsed<Self> {
        let mut tokens = Vec::new();
        let mut rest = text.trim_start();
        while let Some(first) = rest.chars().next() {
            let start = text.len() - rest.len();
            let run =
                |from: usize, test: fn(char) -> bool| rest[from..].find(|c| !test(c)).map_or(rest.len(), |n| from + n);
            let digits = |from| run(from, |c| c.is_ascii_digit());
            let numbered = |end: usize| if rest[end..].starts_with('#') { digits(end + 1) } else { end };
            let closed = || match rest[1..].find(first) {
                Some(length) => Ok(length + 2),
                None => Err(error(Span::new(file, start..start + 1), "this quote is never closed".into())),
            };
            let (kind, length) = match first {
                '/' if rest.starts_with("//") => (Kind::End, run(0, |c| c != '\n')),
                '"' => (Kind::String, closed()?),
                '`' => (Kind::Word, numbered(closed()?)),
                '$' => (Kind::Word, digits(1)),
                'a'..='z' | 'A'..='Z' | '_' => {
                    (Kind::Word, numbered(run(0, |c| c.is_ascii_alphanumeric() || c == '_')))
                }
                '0'..='9' => (Kind::Number, digits(0)),
                '-' if digits(1) > 1 => (Kind::Number, digits(1)),
                _ if ["->", "<<", ">>", "==", "!=", "<=", ">=", "&&", "||"].iter().any(|op| rest.starts_with(op)) => {
                    (Kind::Punctuation, 2)
                }
                _ => (Kind::Punctuation, first.len_utf8()),
            };
            if kind != Kind::End {
                tokens.push(Token { kind, text: &rest[..length], span: Span::new(file, start..start + length) });
            }
            rest = rest[length..].trim_start();
        }
        tokens.push(Token { kind: Kind::End, text: "", span: Span::new(file, text.len()..text.len()) });
        Ok(Self { tokens, position: 0, depth: 0 })
    }

    pub(super) fn peek(&self) -> Token<'a> {
        self.tokens[self.position.min(self.tokens.len() - 1)]
    }

    pub(super) fn eat(&mut self, text: &str) -> bool {
        let found = self.peek().text == text;
        self.position += usize::from(found);
        found
    }

    pub(super) fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    /// Takes the next token if `read` makes something of it.
    pub(super) fn take<T>(&mut self, what: &str, read: impl FnOnce(Token<'a>) -> Option<T>) -> Parsed<T> {
        let item = read(self.peek()).ok_or_else(|| self.expected(what))?;
        self.position += 1;
        Ok(item)
    }

    pub(super) fn word(&mut self) -> Parsed<Token<'a>> {
        self.take("a name", |token| (token.kind == Kind::Word).then_some(token))
    }

    pub(super) fn number<T: std::str::FromStr>(&mut self) -> Parsed<T> {
        self.take("a number that fits", |token| token.text.parse().ok())
    }

    pub(super) fn string(&mut self) -> Parsed<String> {
        self.take("a string", |t| (t.kind == Kind::String).then(|| String::from_utf8_lossy(&t.unquoted()).into_owned()))
    }

    pub(super) fn one_of<T: Copy>(&mut self, what: &str, table: &[(&str, T)]) -> Parsed<T> {
        self.take(what, |token| table.iter().find(|(text, _)| *text == token.text).map(|(_, item)| *item))
    }

    /// Goes one level deeper, until the matching [`Cursor::leave`].
    pub(super) fn enter(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(error(self.peek().span, format!("this nests deeper than {MAX_DEPTH} levels")));
        }
        Ok(())
    }

    pub(super) fn leave(&mut self, levels: usize) {
        self.depth -= levels;
    }

    pub(super) fn expected(&self, what: &str) -> Box<Diagnostic> {
        let token = self.peek();
        let found = if token.kind == Kind::End { "the end".into() } else { format!("`{}`", token.text) };
        error(token.span, format!("expected {what}, found {found}"))
    }
}

pub(super) fn error(span: Span, message: String) -> Box<Diagnostic> {
    Box::new(Diagnostic::error("syntax", span, message))
}
