//! Macro definitions.

use std::rc::Rc;

use scpp_core::Diagnostic;
use scpp_core::source::Span;
use ustr::{Ustr, UstrMap};

use crate::lex::{Kind, Token};

const MAX_PARAMS: usize = 4096;

pub(super) type Macros = UstrMap<Rc<Macro>>;

#[derive(Debug)]
pub(super) struct Macro {
    pub name: Ustr,
    /// `None` for an object-like macro.
    pub params: Option<Vec<Ustr>>,
    /// The last parameter takes all remaining arguments.
    pub variadic: bool,
    pub body: Vec<Token>,
}

impl Macro {
    /// Reads what follows `#define`.
    pub(super) fn parse(line: &[Token], directive: Span) -> Result<Self, Diagnostic> {
        let malformed = || {
            Diagnostic::error("syntax", directive, "this macro definition is malformed")
                .with_help("write `#define NAME body` or `#define NAME(a, b) body`")
        };
        let (name, rest) = line.split_first().filter(|(name, _)| name.kind == Kind::Ident).ok_or_else(malformed)?;
        let mut result = Macro { name: name.text, params: None, variadic: false, body: Vec::new() };
        if !rest.first().is_some_and(|open| open.is("(") && !open.after_space) {
            return Ok(Macro { body: rest.to_vec(), ..result });
        }
        let close = rest.iter().position(|token| token.is(")")).ok_or_else(malformed)?;
        let mut params = Vec::new();
        for param in rest[1..close].split(|token| token.is(",")).filter(|_| close > 1) {
            params.push(match param {
                _ if result.variadic => return Err(malformed()),
                [dots] if dots.is("...") => "__VA_ARGS__".into(),
                [name] if name.kind == Kind::Ident => name.text,
                [name, dots] if name.kind == Kind::Ident && dots.is("...") => name.text,
                _ => return Err(malformed()),
            });
            result.variadic = param.last().is_some_and(|last| last.is("..."));
        }
        if params.len() > MAX_PARAMS {
            let message: String = format!("this macro has more parameters than the limit of {MAX_PARAMS}");
            return Err(Diagnostic::error("limit", directive, message).with_help("take the rest as `...`"));
        }
        Ok(Macro { params: Some(params), body: rest[close + 1..].to_vec(), ..result })
    }

    /// The position of the parameter that `token` names.
    pub(super) fn param(&self, token: &Token) -> Option<usize> {
        self.params.as_ref()?.iter().position(|&param| param == token.text)
    }
}

/// The text of tokens, with one space wherever there was any.
pub(super) fn spell(tokens: &[Token]) -> String {
    let mut text = String::new();
    for token in tokens {
        if token.after_space && !text.is_empty() {
            text.push(' ');
        }
        text.push_str(&token.text);
    }
    text
}

/// A string literal that holds `text`.
pub(super) fn quote(text: &str, span: Span) -> Token {
    let escaped = text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n");
    Token::new(Kind::String, &format!("\"{escaped}\""), span)
}

/// The index of the `)` that closes the `(` that `tokens` starts with.
pub(super) fn closing(tokens: &[Token]) -> Option<usize> {
    tokens.first().filter(|open| open.is("("))?;
    let mut depth = 0;
    tokens.iter().position(|token| {
        depth += i32::from(token.is("(")) - i32::from(token.is(")"));
        depth == 0
    })
}
