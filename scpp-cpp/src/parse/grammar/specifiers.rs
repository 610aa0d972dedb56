//! What a declaration starts with: `static const unsigned long`.

use chumsky::prelude::*;

use super::Scope;
use super::classes::{class_specifier, enum_specifier};
use super::declarators::type_id;
use super::expressions::expression;
use super::names::{attributes, path, starts_attribute};
use super::templates::type_or_expression;
use super::undefined::{is_decoration, is_droppable, looks_like_macro, macro_length, skip_macro};
use crate::ast::{Builtin, Cv, Ident, Name, Path, Specifiers, Type, TypeKind, TypeOrExpr};
use crate::lex::Kind;
use crate::parse::input::{Cursor, Input, Parsed, parenthesised, token};

/// Whether `text` is a keyword that a built-in type is spelt with.
pub(super) fn is_type_word(text: &str) -> bool {
    matches!(
        text.as_bytes(),
        b"void"
            | b"bool"
            | b"char"
            | b"wchar_t"
            | b"char16_t"
            | b"char32_t"
            | b"short"
            | b"int"
            | b"long"
            | b"signed"
            | b"unsigned"
            | b"float"
            | b"double"
            | b"__int128"
    )
}

fn is_intrinsic(name: &str) -> bool {
    ["__scpp_", "__builtin_", "__is_", "__has_", "__integer_pack"].iter().any(|prefix| name.starts_with(prefix))
}

/// Whether a type may start with the token at `ahead`.
pub(super) fn starts_type(input: &mut Input, ahead: usize) -> bool {
    let token = input.token(ahead);
    token.kind == Kind::Ident && !(input.text(ahead + 1) == "(" && is_intrinsic(&token.text))
        || is_type_word(&token.text)
        || matches!(
            token.text.as_bytes(),
            b"::"
                | b"const"
                | b"volatile"
                | b"struct"
                | b"class"
                | b"union"
                | b"enum"
                | b"typename"
                | b"auto"
                | b"decltype"
                | b"__typeof__"
                | b"__underlying_type"
        )
}

/// Whether the specifiers of a declaration may start with the token at `ahead`.
pub(super) fn starts_specifier(input: &mut Input, ahead: usize) -> bool {
    starts_type(input, ahead) || set_flag(&mut Specifiers::default(), input.text(ahead))
}

/// Records a keyword that is no part of the type, if `text` is one.
fn set_flag(specifiers: &mut Specifiers, text: &str) -> bool {
    *match text.as_bytes() {
        b"typedef" => &mut specifiers.is_typedef,
        b"static" => &mut specifiers.is_static,
        b"extern" => &mut specifiers.is_extern,
        b"thread_local" => &mut specifiers.is_thread_local,
        b"mutable" => &mut specifiers.is_mutable,
        b"inline" => &mut specifiers.is_inline,
        b"constexpr" | b"consteval" => &mut specifiers.is_constexpr,
        b"virtual" => &mut specifiers.is_virtual,
        b"friend" => &mut specifiers.is_friend,
        b"explicit" => &mut specifiers.is_explicit,
        b"register" | b"constinit" => return true,
        _ => return false,
    } = true;
    true
}

/// Records `const` or `volatile`, if it comes next.
pub(super) fn qualifier(input: &mut Input, cv: &mut Cv) -> bool {
    *match input.text(0).as_bytes() {
        b"const" => &mut cv.is_const,
        b"volatile" => &mut cv.is_volatile,
        _ => return false,
    } = true;
    input.advance(1);
    true
}

/// The candidates for the type of a declaration.
#[derive(Default)]
struct Candidates {
    words: Vec<&'static str>,
    /// A type that starts with a keyword.
    keyed: Option<TypeKind>,
    /// All but one of these at most must be undefined macros.
    names: Vec<Path>,
}

impl Candidates {
    fn has_keywords(&self) -> bool {
        self.keyed.is_some() || !self.words.is_empty()
    }

    fn is_empty(&self) -> bool {
        !self.has_keywords() && self.names.is_empty()
    }

    /// Whether there are only names that pass `test`.
    fn are_all(&self, test: fn(&str) -> bool) -> bool {
        !self.has_keywords() && self.names.iter().all(|name| name.as_ident().is_some_and(|name| test(&name)))
    }
}

/// The specifiers of a declaration and its base type.
pub(super) fn specifiers(input: &mut Input, scope: Scope) -> Parsed<(Specifiers, Type)> {
    let (start, mut specifiers, mut cv) = (input.position(), Specifiers::default(), Cv::default());
    let mut candidates = Candidates::default();
    loop {
        let (kind, text) = (input.kind(0), input.text(0));
        if kind == Kind::Ident || text == "::" || scope.is_outer() && (text == "~" || text == "operator") {
            if !name(input, scope, &mut candidates)? {
                break;
            }
        } else if kind != Kind::Keyword && text != "[" {
            break;
        } else if is_type_word(text) {
            candidates.words.push(text);
            input.advance(1);
        } else if scope != Scope::Type && set_flag(&mut specifiers, text) {
            input.advance(1);
            if text == "explicit" && input.text(0) == "(" {
                specifiers.explicit_if = Some(input.parse(parenthesised(expression))?);
            }
        } else if starts_attribute(input, 0) {
            let before = input.position();
            specifiers.attributes.extend(attributes(input));
            if input.position() == before {
                break;
            }
        } else if !qualifier(input, &mut cv) {
            if candidates.has_keywords() || !starts_type(input, 0) {
                break;
            }
            if text == "auto" {
                // The concept of `std::integral auto`.
                candidates.names.pop();
            }
            candidates.keyed = Some(input.nested(|input| keyed_type(input, scope))?);
        }
    }
    let kind = choose(input, scope, candidates)?;
    Ok((specifiers, Type { cv, ..Type::new(kind, input.span_after(start)) }))
}

/// Takes a name as a candidate, or leaves it and gives false if it is the one that is declared.
fn name(input: &mut Input, scope: Scope, candidates: &mut Candidates) -> Parsed<bool> {
    if scope == Scope::Type && !candidates.is_empty() {
        return Ok(false);
    }
    // `DEPRECATED("why") void f();`
    if input.text(1) == "("
        && candidates.is_empty()
        && scope != Scope::Class(Some(input.token(0).text))
        && let Some(length) = macro_length(input, scope)
        && starts_specifier(input, length)
    {
        skip_macro(input, length);
        return Ok(true);
    }
    let start = input.save();
    let name = path(input)?;
    if scope.is_outer() && candidates.are_all(looks_like_macro) && has_no_result(input, &name, scope) {
        candidates.keyed = Some(TypeKind::Omitted);
    } else if candidates.is_empty() || precedes_declarator(input, &name, candidates) {
        if !matches!(name.last().name, Name::Ident(_)) {
            input.rewind(start);
            return input.fail("a type");
        }
        candidates.names.push(name);
        return Ok(true);
    }
    input.rewind(start);
    Ok(false)
}

/// Whether `name` is that of a constructor, a destructor or a conversion function.
fn has_no_result(input: &mut Input, name: &Path, scope: Scope) -> bool {
    match (&name.last().name, name.qualifiers().last().map(|segment| &segment.name)) {
        (Name::Destructor(_) | Name::Conversion(_), _) => true,
        _ if input.text(0) != "(" || matches!(input.text(1), "*" | "&") => false,
        (Name::Ident(own), Some(Name::Ident(class))) => own == class,
        (Name::Ident(own), None) => {
            // `X (X::*member)()` declares a pointer.
            scope == Scope::Class(Some(*own)) && input.after_group(0).is_some_and(|after| input.text(after) != "(")
        }
        _ => false,
    }
}

/// Whether the declared name is still to come after `name`, although there is a candidate for the type.
fn precedes_declarator(input: &mut Input, name: &Path, candidates: &Candidates) -> bool {
    match input.kind(0) {
        // `int count UNUSED;`
        Kind::Ident if looks_like_macro(input.text(0)) && !candidates.are_all(is_decoration) => name
            .as_ident()
            .is_some_and(|name| looks_like_macro(&name) && (is_decoration(&name) || !is_decoration(input.text(0)))),
        Kind::Ident => true,
        Kind::Keyword => starts_specifier(input, 0) || input.text(0) == "operator",
        _ => matches!(input.text(0), "*" | "&" | "&&" | "~"),
    }
}

/// The type among the candidates.
fn choose(input: &mut Input, scope: Scope, Candidates { words, keyed, mut names }: Candidates) -> Parsed<TypeKind> {
    let kind = match keyed {
        Some(kind) if words.is_empty() => Some(kind),
        Some(_) => None,
        None if !words.is_empty() => builtin(&words).map(TypeKind::Builtin),
        None if names.len() == 1 => names.pop().map(TypeKind::Named),
        None => {
            let doubt = |name: &Path| {
                name.as_ident().map_or((false, false), |name| (is_decoration(&name), looks_like_macro(&name)))
            };
            (0..names.len()).rev().min_by_key(|&at| doubt(&names[at])).map(|at| TypeKind::Named(names.remove(at)))
        }
    };
    for path in names {
        match path.as_ident() {
            Some(name) if is_droppable(name, scope) => input.state().skipped.push(Ident { name, span: path.span }),
            _ => return input.fail("one type and one name"),
        }
    }
    kind.map_or_else(|| input.fail("a type"), Ok)
}

/// The type that some keywords spell, in any order.
pub(super) fn builtin(words: &[&str]) -> Option<Builtin> {
    let (mut longs, mut unsigned, mut int, mut base) = (0, None, false, None);
    for &word in words {
        let is_repeated = match word {
            "long" => {
                longs += 1;
                false
            }
            "signed" | "unsigned" => unsigned.replace(word == "unsigned").is_some(),
            "int" => std::mem::replace(&mut int, true),
            _ => base.replace(word).is_some(),
        };
        if is_repeated {
            return None;
        }
    }
    let by_sign = |signed, not_signed| if unsigned == Some(true) { not_signed } else { signed };
    Some(match (base, longs) {
        (None, 0) => by_sign(Builtin::Int, Builtin::UnsignedInt),
        (None, 1) => by_sign(Builtin::Long, Builtin::UnsignedLong),
        (None, 2) => by_sign(Builtin::LongLong, Builtin::UnsignedLongLong),
        (Some("short"), 0) => by_sign(Builtin::Short, Builtin::UnsignedShort),
        _ if int => return None,
        (Some("__int128"), 0) => by_sign(Builtin::Int128, Builtin::UnsignedInt128),
        (Some("char"), 0) if unsigned.is_some() => by_sign(Builtin::SignedChar, Builtin::UnsignedChar),
        _ if unsigned.is_some() => return None,
        (Some("char"), 0) => Builtin::Char,
        (Some("void"), 0) => Builtin::Void,
        (Some("bool"), 0) => Builtin::Bool,
        (Some("wchar_t"), 0) => Builtin::WChar,
        (Some("char16_t"), 0) => Builtin::Char16,
        (Some("char32_t"), 0) => Builtin::Char32,
        (Some("float"), 0) => Builtin::Float,
        (Some("double"), 0) => Builtin::Double,
        (Some("double"), 1) => Builtin::LongDouble,
        _ => return None,
    })
}

/// A type that starts with a keyword other than those of the built-in types.
pub(super) fn keyed_type(input: &mut Input, scope: Scope) -> Parsed<TypeKind> {
    let keyword = input.token(0);
    match keyword.text.as_str() {
        "class" | "struct" | "union" => return class_specifier(input, scope),
        "enum" => return enum_specifier(input, scope),
        "decltype" if input.after_group(1).is_some_and(|after| input.text(after) == "::") => {
            return path(input).map(TypeKind::Named);
        }
        _ => input.advance(1),
    }
    match keyword.text.as_str() {
        "auto" => Ok(TypeKind::Auto),
        "typename" => path(input).map(TypeKind::Named),
        "decltype" => input.parse(choice((
            token("auto").delimited_by(token("("), token(")")).map(|()| TypeKind::DecltypeAuto),
            parenthesised(expression).map(TypeKind::Decltype),
        ))),
        "__typeof__" => input.parse(parenthesised(|input| type_or_expression(input, expression))).map(TypeKind::Typeof),
        // `__underlying_type(E)` is given as `__underlying_type<E>`.
        _ => {
            let mut path = Path::from(Ident { name: keyword.text, span: keyword.span });
            path.segments[0].args = Some([TypeOrExpr::Type(input.parse(parenthesised(type_id))?)].into());
            Ok(TypeKind::Named(path))
        }
    }
}
