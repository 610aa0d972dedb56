//! Classes and enums.

use std::rc::Rc;

use chumsky::prelude::*;

use super::Scope;
use super::declarations::members;
use super::expressions::assignment;
use super::names::{attributes, path};
use super::specifiers::specifiers;
use super::undefined::{is_decoration, macro_length, skip_macro};
use crate::ast::{Access, Attribute, Base, Class, ClassKey, Enum, Enumerator, Name, Path, Type, TypeKind};
use crate::lex::Kind;
use crate::parse::input::{Cursor, Input, Parsed, identifier, rule, token};

/// `struct X`, or `class X final : public B { ... }`.
pub(super) fn class_specifier(input: &mut Input, scope: Scope) -> Parsed<TypeKind> {
    let (start, keyword) = (input.position(), input.token(0));
    let key = match keyword.text.as_str() {
        "class" => ClassKey::Class,
        "struct" => ClassKey::Struct,
        _ => ClassKey::Union,
    };
    input.advance(1);
    let (mut attributes, name) = head(input, scope)?;
    let is_final = matches!(input.text(1), "{" | ":") && input.eat("final");
    if !matches!(input.text(0), "{" | ":") || matches!(scope, Scope::Type | Scope::Parameter) {
        return name.map_or_else(|| input.fail("a name"), |name| Ok(TypeKind::ElaboratedClass(key, name)));
    }
    let bases = token(":").ignore_then(rule(base).separated_by(token(",")).at_least(1).collect());
    let bases = input.parse(bases.or_not())?.unwrap_or_default();
    let own_name = name.as_ref().and_then(|name| match name.last().name {
        Name::Ident(name) => Some(name),
        _ => None,
    });
    let members = members(input, Scope::Class(own_name))?;
    if input.text(0) == "__attribute__" {
        attributes.extend(self::attributes(input));
    }
    if keyword.packed != crate::lex::Packing::Usual {
        let name: &str = if keyword.packed == crate::lex::Packing::Tight { "packed" } else { "pragma_pack" };
        attributes.push(Attribute { name: name.into() });
    }
    let span = input.span_after(start);
    Ok(TypeKind::Class(Rc::new(Class { key, name, is_final, bases, members, attributes, span })))
}

/// The attributes and the name of a class or enum, without the macro of `class EXPORT X`.
fn head(input: &mut Input, scope: Scope) -> Parsed<(Vec<Attribute>, Option<Path>)> {
    let mut found = attributes(input);
    while let Some(length) = macro_length(input, scope) {
        let is_defined = matches!(input.text(length + 1), "{" | ":" | "::" | "<" | "final");
        let precedes_name = input.kind(length) == Kind::Ident && input.text(length) != "final";
        if !(precedes_name && (is_defined || is_decoration(input.text(0))) || length > 1 && input.text(length) == "{") {
            break;
        }
        skip_macro(input, length);
        found.extend(attributes(input));
    }
    let name = if input.kind(0) == Kind::Ident || input.text(0) == "::" { Some(path(input)?) } else { None };
    Ok((found, name))
}

pub(super) fn access(input: &mut Input) -> Option<Access> {
    let access = match input.text(0) {
        "public" => Access::Public,
        "protected" => Access::Protected,
        "private" => Access::Private,
        _ => return None,
    };
    input.advance(1);
    Some(access)
}

/// `public virtual B<T>`
fn base(input: &mut Input) -> Parsed<Base> {
    let (is_virtual, access) = (input.eat("virtual"), access(input));
    let is_virtual = is_virtual || input.eat("virtual");
    let (_, ty) = specifiers(input, Scope::Type)?;
    let ty = if input.eat("...") { Type::new(TypeKind::Pack(ty.clone()), ty.span) } else { ty };
    Ok(Base { ty, access, is_virtual })
}

/// `enum E`, or `enum class E : int { a, b = 2 }`.
pub(super) fn enum_specifier(input: &mut Input, scope: Scope) -> Parsed<TypeKind> {
    input.advance(1);
    let is_scoped = input.eat("class") || input.eat("struct");
    let (mut attributes, name) = head(input, scope)?;
    // The `:` of `enum E : 2` starts the width of a bit-field.
    let underlying =
        input.parse(token(":").ignore_then(rule(|input| Ok(specifiers(input, Scope::Type)?.1))).or_not())?;
    let enumerators = if input.text(0) == "{" && scope != Scope::Type {
        let list = rule(enumerator).separated_by(token(",")).allow_trailing().collect();
        Some(input.parse(list.delimited_by(token("{"), token("}")))?)
    } else {
        None
    };
    if enumerators.is_none() && underlying.is_none() && !(is_scoped && input.text(0) == ";") {
        return name.map_or_else(|| input.fail("a name"), |name| Ok(TypeKind::ElaboratedEnum(name)));
    }
    if input.text(0) == "__attribute__" {
        attributes.extend(self::attributes(input));
    }
    Ok(TypeKind::Enum(Rc::new(Enum { name, is_scoped, underlying, enumerators, attributes })))
}

fn enumerator(input: &mut Input) -> Parsed<Enumerator> {
    let name = identifier(input)?;
    attributes(input);
    let value = if input.eat("=") { Some(assignment(input)?) } else { None };
    Ok(Enumerator { name, value })
}
