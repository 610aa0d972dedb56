//! From text to preprocessing tokens.

pub(crate) mod literal;

use std::borrow::Cow;

use scpp_core::source::{FileId, Span};
use ustr::Ustr;

/// How many tokens a file may have, and a source once it is preprocessed.
pub(crate) const MAX_TOKENS: usize = 4_000_000;

/// The class of a [`Token`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Ident,
    /// Only the parser tells keywords from identifiers.
    Keyword,
    Number,
    Char,
    String,
    Punct,
    /// The first `>` of a `>>`, which the parser splits.
    HalfShift,
    /// A stray character or an unclosed quote.
    Other,
    /// A `/*` that never ends.
    OpenComment,
    /// What the parser sees past the last token.
    End,
}

/// A token and its origin. One from the body of a macro has the span of the macro's use.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    pub text: Ustr,
    pub span: Span,
    pub after_space: bool,
    pub starts_line: bool,
    /// It named a macro inside that macro's expansion, so it never expands.
    pub painted: bool,
    /// It stands under `#pragma pack`.
    pub packed: Packing,
}

/// What `#pragma pack` has set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Packing {
    Usual,
    /// No padding at all.
    Tight,
    Other,
}

impl Packing {
    /// By the last word in the pragma's parentheses, or the closing one if there is none.
    pub(crate) fn to(word: &str) -> Self {
        match word {
            ")" => Self::Usual,
            "1" => Self::Tight,
            _ => Self::Other,
        }
    }
}

impl Token {
    pub(crate) fn new(kind: Kind, text: &str, span: Span) -> Self {
        Token {
            kind,
            text: text.into(),
            span,
            after_space: false,
            starts_line: false,
            painted: false,
            packed: Packing::Usual,
        }
    }

    pub(crate) fn is(&self, text: &str) -> bool {
        self.text.as_str() == text
    }
}

/// Splits a file into tokens. It never fails: what is no token is [`Kind::Other`]. It stops one token past
/// [`MAX_TOKENS`].
pub(crate) fn tokenize(file: FileId, original: &str) -> Vec<Token> {
    let spliced = Spliced::new(original);
    let text = &*spliced.text;
    let mut tokens = Vec::with_capacity(MAX_TOKENS.min(text.len() / 2));
    let (mut at, mut after_space, mut starts_line) = (0, false, true);
    while at < text.len() && tokens.len() <= MAX_TOKENS {
        let rest = &text[at..];
        if let Some(length) = blank(rest) {
            starts_line |= matches!(rest.as_bytes()[0], b'\n' | b'\r');
            after_space = true;
            at += length;
            continue;
        }
        let (kind, length) = scan(rest);
        let span = Span::new(file, spliced.original(at)..spliced.original(at + length - 1) + 1);
        let (kind, spelling) = match (kind, &rest[..length]) {
            (Kind::OpenComment, _) => (kind, "/*"),
            (Kind::String, raw) if raw.len() < span.range().len() && raw_start(raw).is_some() => {
                (kind, &original[span.range()])
            }
            (_, spelling) => alternative(spelling).map_or((kind, spelling), |punct| (Kind::Punct, punct)),
        };
        tokens.push(Token { after_space, starts_line, ..Token::new(kind, spelling, span) });
        (at, after_space, starts_line) = (at + length, false, false);
    }
    tokens
}

/// Text without its line splices.
struct Spliced<'a> {
    text: Cow<'a, str>,
    /// From each offset on, this many bytes are gone.
    removed: Vec<(usize, usize)>,
}

impl<'a> Spliced<'a> {
    fn new(original: &'a str) -> Self {
        let (mut text, mut removed, mut copied) = (String::new(), Vec::new(), 0);
        for (at, _) in original.match_indices('\\') {
            let rest = original[at + 1..].trim_start_matches([' ', '\t']);
            let Some(rest) = rest.strip_prefix("\r\n").or_else(|| rest.strip_prefix(['\n', '\r'])) else { continue };
            text.push_str(&original[copied..at]);
            copied = original.len() - rest.len();
            removed.push((text.len(), copied - text.len()));
        }
        let text = if removed.is_empty() { original.into() } else { (text + &original[copied..]).into() };
        Spliced { text, removed }
    }

    fn original(&self, offset: usize) -> usize {
        let splices = self.removed.partition_point(|&(from, _)| from <= offset);
        offset + splices.checked_sub(1).map_or(0, |last| self.removed[last].1)
    }
}

/// The length of the white space or comment that `text` starts with.
fn blank(text: &str) -> Option<usize> {
    match text.as_bytes() {
        [b' ' | b'\t' | b'\n' | b'\r' | 0x0b | 0x0c | 0x1a, ..] => Some(1),
        [b'/', b'/', rest @ ..] => Some(2 + run(rest, |byte| byte != b'\n' && byte != b'\r')),
        [b'/', b'*', ..] => text[2..].find("*/").map(|end| end + 4),
        [0xef, 0xbb, 0xbf, ..] => Some(3),
        [0xc2, 0xa0, ..] => Some(2),
        _ => None,
    }
}

fn run(bytes: &[u8], belongs: impl Fn(u8) -> bool) -> usize {
    let mut length = 0;
    while length < bytes.len() && belongs(bytes[length]) {
        length += 1;
    }
    length
}

fn is_word(byte: u8) -> bool {
    matches!(byte, b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' | b'$' | 0x80..)
}

/// The class and length of the token that the non-empty `text` starts with.
pub(crate) fn scan(text: &str) -> (Kind, usize) {
    let bytes = text.as_bytes();
    match bytes {
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (Kind::Number, number(bytes)),
        [b'"' | b'\'', ..] => quoted(text, 0),
        [b'/', b'*', ..] => (Kind::OpenComment, text.len()),
        _ => match run(bytes, is_word) {
            0 => punctuator(bytes).map_or((Kind::Other, 1), |length| (Kind::Punct, length)),
            length @ 1..=3 if matches!(bytes.get(length), Some(b'"' | b'\'')) => match &text[..length] {
                "L" | "u" | "U" | "u8" => quoted(text, length),
                _ => raw_string(text).unwrap_or((Kind::Ident, length)),
            },
            length => (Kind::Ident, length),
        },
    }
}

fn number(bytes: &[u8]) -> usize {
    let mut at = 1;
    loop {
        at += match bytes[at..] {
            [b'e' | b'E' | b'p' | b'P', b'+' | b'-', ..] => 2,
            [b'\'', next, ..] if next.is_ascii_alphanumeric() => 1,
            [next, ..] if next == b'.' || is_word(next) => 1,
            _ => return at,
        };
    }
}

/// A literal whose quote is at `open`. An unclosed one takes the rest of its line.
fn quoted(text: &str, open: usize) -> (Kind, usize) {
    let bytes = text.as_bytes();
    let mut at = open + 1;
    loop {
        at += match bytes[at..] {
            [] | [b'\n' | b'\r', ..] => return (Kind::Other, at),
            [b'\\', b'\\' | b'"' | b'\'', ..] => 2,
            [quote, ..] if quote == bytes[open] => {
                return (if quote == b'"' { Kind::String } else { Kind::Char }, with_suffix(text, at + 1));
            }
            _ => 1,
        };
    }
}

/// Takes in the suffix of a user-defined literal, but not the macro of `"%"PRIu32`.
fn with_suffix(text: &str, end: usize) -> usize {
    let suffix = &text[end..end + run(&text.as_bytes()[end..], is_word)];
    let is_suffix = suffix.starts_with('_') && !suffix.starts_with("__") || matches!(suffix, "s" | "sv");
    if is_suffix { end + suffix.len() } else { end }
}

/// The delimiter of the raw string that `text` starts with, and the offset of its contents.
fn raw_start(text: &str) -> Option<(&str, usize)> {
    let rest = ["R\"", "LR\"", "uR\"", "UR\"", "u8R\""].iter().find_map(|prefix| text.strip_prefix(prefix))?;
    let length = rest.bytes().take(17).position(|byte| byte == b'(')?;
    Some((&rest[..length], text.len() - rest.len() + length + 1))
}

fn raw_string(text: &str) -> Option<(Kind, usize)> {
    let (delimiter, start) = raw_start(text)?;
    let close = format!("){delimiter}\"");
    Some(match text[start..].find(&close) {
        Some(length) => (Kind::String, with_suffix(text, start + length + close.len())),
        None => (Kind::Other, text.len()),
    })
}

fn punctuator(bytes: &[u8]) -> Option<usize> {
    Some(match bytes {
        [b'%', b':', b'%', b':', ..] => 4,
        [b'<', b':', b':', next, ..] if !matches!(next, b':' | b'>') => 1,
        [b'<', b'<', b'=', ..] | [b'>', b'>', b'=', ..] | [b'<', b'=', b'>', ..] => 3,
        [b'.', b'.', b'.', ..] | [b'-', b'>', b'*', ..] => 3,
        [first @ (b':' | b'+' | b'-' | b'<' | b'>' | b'&' | b'|' | b'#'), second, ..] if first == second => 2,
        [b'+' | b'-' | b'*' | b'/' | b'%' | b'^' | b'&' | b'|' | b'<' | b'>' | b'=' | b'!', b'=', ..] => 2,
        [b'-' | b':' | b'%', b'>', ..] | [b'.', b'*', ..] | [b'<', b':' | b'%', ..] | [b'%', b':', ..] => 2,
        [b'@' | b'`' | b'\\', ..] => return None,
        [first, ..] if first.is_ascii_punctuation() => 1,
        _ => return None,
    })
}

/// The usual spelling of a digraph or an operator word.
fn alternative(spelling: &str) -> Option<&'static str> {
    Some(match spelling.as_bytes() {
        b"and" => "&&",
        b"or" => "||",
        b"not" => "!",
        b"xor" => "^",
        b"bitand" => "&",
        b"bitor" => "|",
        b"compl" => "~",
        b"and_eq" => "&=",
        b"or_eq" => "|=",
        b"xor_eq" => "^=",
        b"not_eq" => "!=",
        b"<%" => "{",
        b"%>" => "}",
        b"<:" => "[",
        b":>" => "]",
        b"%:" => "#",
        b"%:%:" => "##",
        _ => return None,
    })
}
