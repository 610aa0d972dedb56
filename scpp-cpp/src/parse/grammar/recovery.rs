//! Going on after a syntax error.

use scpp_core::Diagnostic;

use crate::ast::Symbol;
use crate::lex::Kind;
use crate::parse::input::{Cursor, Input};

/// Skips the declaration or statement that has just failed to parse, which is at least one token.
pub(super) fn skip_bad(input: &mut Input) -> Diagnostic {
    let mut length = 0;
    loop {
        let (text, is_first) = (input.text(length), length == 0);
        if input.kind(length) == Kind::End || !is_first && (text == "}" || starts_section(input, length)) {
            break;
        }
        length = input.after_group(length).unwrap_or(length + 1);
        let goes_on = matches!(input.text(length), ";" | "," | "{" | "(" | "else" | "catch");
        if text == ";" || text == "}" || text == "{" && !goes_on {
            break;
        }
    }
    skip(input, length)
}

/// Skips the initialiser that has just failed to parse, up to the end of its declaration.
pub(super) fn skip_initializer(input: &mut Input) -> Diagnostic {
    let mut length = 0;
    while !matches!(input.text(length), ";" | "}" | "") {
        length = input.after_group(length).unwrap_or(length + 1);
    }
    skip(input, length)
}

fn skip(input: &mut Input, length: usize) -> Diagnostic {
    input.advance(length);
    let resume = input.position();
    input.state().take_error(resume)
}

/// `public:` or `namespace a {`, which a bad declaration must not swallow.
fn starts_section(input: &mut Input, ahead: usize) -> bool {
    match input.text(ahead) {
        "public" | "protected" | "private" => input.text(ahead + 1) == ":",
        "namespace" => input.text(ahead + 2) == "{",
        _ => false,
    }
}

/// The identifiers from `start` to the first body or initialiser.
pub(super) fn head_names(input: &mut Input, start: usize) -> Vec<Symbol> {
    let skipped = input.excerpt_after(start);
    let head = skipped.as_slice().iter().take_while(|token| !token.is("{") && !token.is("="));
    head.filter(|token| token.kind == Kind::Ident).map(|token| token.text).collect()
}
