//! Macros whose header is missing: `class EXPORT X`, `Q_OBJECT`, `int table[] PROGMEM`.

use super::Scope;
use crate::ast::{Ident, Symbol};
use crate::lex::Kind;
use crate::parse::input::{Cursor, Input};

/// Whether a name is spelt as macros are.
pub(super) fn looks_like_macro(name: &str) -> bool {
    let is_capitals = || !name.bytes().any(|byte| byte.is_ascii_lowercase());
    name.len() > 2 && is_capitals() || name.starts_with("__") || name.starts_with("_In") || name.starts_with("_Out")
}

/// Whether a name is spelt as the macros are that stand for an attribute or for nothing.
pub(super) fn is_decoration(name: &str) -> bool {
    const PARTS: &str = "API EXPORT IMPORT DLL INLINE ATTR DEPRECATED NODISCARD UNUSED CONSTEXPR EXPLICIT NAMESPACE \
        DECL PROGMEM ALIGN PACKED PUBLIC VISIB WEAK";
    looks_like_macro(name)
        && (name.starts_with('_') || name.starts_with("Q_") || PARTS.split(' ').any(|part| name.contains(part)))
}

/// Whether a name in a declaration may be dropped. A function body has no place for a note, so less is dropped there.
pub(super) fn is_droppable(name: Symbol, scope: Scope) -> bool {
    let hides_meaning = || ["STATIC", "VIRTUAL", "THREAD_LOCAL"].iter().any(|word| name.ends_with(word));
    match scope {
        Scope::Type => false,
        Scope::Block => is_decoration(&name) && !hides_meaning(),
        _ => looks_like_macro(&name) && !hides_meaning(),
    }
}

/// The number of tokens of `NAME` or `NAME(arguments)` at the start of the input, if it may be dropped.
pub(super) fn macro_length(input: &mut Input, scope: Scope) -> Option<usize> {
    let name = input.token(0);
    if name.kind != Kind::Ident || !is_droppable(name.text, scope) {
        return None;
    }
    if input.text(1) == "(" { input.after_group(1) } else { Some(1) }
}

/// Passes over a macro of `length` tokens, with a note.
pub(super) fn skip_macro(input: &mut Input, length: usize) {
    let name = input.token(0);
    input.state().skipped.push(Ident { name: name.text, span: name.span });
    input.advance(length);
}
