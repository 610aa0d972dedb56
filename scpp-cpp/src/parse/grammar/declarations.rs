//! Declarations.

use std::rc::Rc;

use chumsky::prelude::*;

use super::Scope;
use super::classes::access;
use super::declarators::{Derivation, Shape, declarator, derive, parameter_list, type_id, type_in};
use super::expressions::{arguments, assignment, conditional, expression, initializer_clause};
use super::names::{attributes, path};
use super::recovery::{head_names, skip_bad, skip_initializer};
use super::specifiers::specifiers;
use super::templates::{requires_clause, template_parameters};
use super::undefined::{macro_length, skip_macro};
use crate::ast::{Body, Decl, DeclKind, Declarator, Expr, ExprKind, Init, Specifiers, Type, TypeKind};
use crate::lex::Kind;
use crate::parse::input::{Cursor, Input, MAX_NESTING, Parsed, commas, flag, identifier, rule, token};

/// A declaration at file scope, or an error node.
pub(crate) fn file_declaration(input: &mut Input) -> Decl {
    member(input, Scope::Namespace)
}

/// The braces of a namespace or class.
pub(super) fn members(input: &mut Input, scope: Scope) -> Parsed<Vec<Decl>> {
    let Some(length) = input.after_group(0).filter(|_| input.text(0) == "{") else {
        return input.skip_group("{").map(|()| Vec::new());
    };
    let (close, mut members) = (input.position() + length - 1, Vec::new());
    input.advance(1);
    while input.position() < close {
        members.push(member(input, scope));
    }
    input.expect("}").map(|()| members)
}

/// A declaration, an undefined macro that stands for some, or an error node.
fn member(input: &mut Input, scope: Scope) -> Decl {
    let start = input.position();
    input.state().start_afresh(start);
    let as_macro = macro_length(input, scope).filter(|_| scope != Scope::Class(Some(input.token(0).text)));
    // `PROPERTY(x);` would parse as a variable.
    let is_call = as_macro.is_some_and(|length| length > 1 && !matches!(input.text(length), "(" | "[" | "="));
    let notes = input.state().skipped.len();
    if !is_call && let Some(decl) = input.attempt(|input| declaration(input, scope)) {
        return decl;
    }
    input.state().skipped.truncate(notes);
    let stands_alone = |input: &mut Input| {
        let next = input.token(1);
        next.kind == Kind::End || next.is("}") || next.starts_line || next.kind == Kind::Keyword
    };
    let kind = match as_macro {
        Some(length) if is_call || length == 1 && stands_alone(input) => {
            // `TEST(suite, name) { ... }`
            let body = if is_call && input.text(length) == "{" { input.after_group(length) } else { None };
            skip_macro(input, body.unwrap_or(length));
            DeclKind::Empty
        }
        _ => DeclKind::Error { diagnostic: skip_bad(input), names: head_names(input, start) },
    };
    Decl::new(kind, input.span_after(start))
}

pub(super) fn declaration(input: &mut Input, scope: Scope) -> Parsed<Decl> {
    let start = input.position();
    let kind = input.nested(|input| match (input.text(0), input.text(1)) {
        (";", _) => input.expect(";").map(|()| DeclKind::Empty),
        ("namespace", _) | ("inline", "namespace") => namespace(input),
        ("using", _) => using(input),
        ("template", "<") => template(input, scope),
        ("template", _) | ("extern", "template") => {
            input.parse(flag("extern").then(token("template")))?;
            declaration(input, scope).map(|_| DeclKind::Instantiation)
        }
        ("extern", _) if input.kind(1) == Kind::String => linkage(input, scope),
        ("static_assert", _) => static_assertion(input),
        ("asm", _) => assembly(input).map(DeclKind::Unsupported),
        ("concept", _) if input.text(2) == "=" => {
            let definition = rule(identifier).then_ignore(token("=")).then(rule(expression));
            let (name, condition) = input.parse(definition.delimited_by(token("concept"), token(";")))?;
            Ok(DeclKind::Concept(name, condition))
        }
        _ => match access(input) {
            Some(access) => {
                // `public Q_SLOTS:`
                if let Some(length) = macro_length(input, scope) {
                    skip_macro(input, length);
                }
                input.expect(":").map(|()| DeclKind::Access(access))
            }
            None if is_deduction_guide(input) => deduction_guide(input),
            None => simple_declaration(input, scope),
        },
    })?;
    Ok(Decl::new(kind, input.span_after(start)))
}

/// `inline namespace a::b { ... }` or `namespace a = b;`
fn namespace(input: &mut Input) -> Parsed<DeclKind> {
    let start = input.position();
    let is_inline = input.parse(flag("inline").then_ignore(token("namespace")))?;
    attributes(input);
    if input.text(1) == "=" {
        let (name, target) = input.parse(rule(identifier).then(rule(path).delimited_by(token("="), token(";"))))?;
        return Ok(DeclKind::NamespaceAlias(name, target));
    }
    let names = flag("inline").then(rule(identifier)).separated_by(token("::")).at_most(MAX_NESTING);
    let mut names: Vec<_> = input.parse(names.collect())?;
    attributes(input);
    let members = members(input, Scope::Namespace)?;
    let (span, innermost) = (input.span_after(start), names.pop());
    let is_inline = is_inline || innermost.is_some_and(|(is_inline, _)| is_inline);
    let innermost = DeclKind::Namespace { name: innermost.map(|(_, name)| name), is_inline, members };
    Ok(names.into_iter().rfold(innermost, |inner, (is_inline, name)| DeclKind::Namespace {
        name: Some(name),
        is_inline,
        members: vec![Decl::new(inner, span)],
    }))
}

/// `using namespace a;`, `using enum E;`, `using A = int;` or `using B::f;`
fn using(input: &mut Input) -> Parsed<DeclKind> {
    let aliased = rule(|input| {
        attributes(input);
        input.expect("=")?;
        // Only here may a type that has no declared name define a class.
        let defines = matches!(input.text(0), "struct" | "class" | "union" | "enum");
        type_in(input, if defines { Scope::Block } else { Scope::Type })
    });
    let imported = commas(|input| (input.eat("typename"), path(input)).1);
    let kind = choice((
        token("namespace").ignore_then(rule(path)).map(DeclKind::UsingNamespace),
        token("enum").ignore_then(rule(path)).map(DeclKind::UsingEnum),
        rule(identifier).then(aliased).map(|(name, ty)| DeclKind::Alias(name, ty)),
        imported.then(flag("...")).map(|(paths, pack)| DeclKind::Using { paths, pack }),
    ));
    input.parse(kind.delimited_by(token("using"), token(";")))
}

/// `template <class T> requires C<T> declaration`
fn template(input: &mut Input, scope: Scope) -> Parsed<DeclKind> {
    let head = token("template").ignore_then(rule(template_parameters)).then(rule(requires_clause));
    let (params, constraint) = input.parse(head)?;
    Ok(DeclKind::Template { params, constraint, decl: declaration(input, scope)? })
}

/// `extern "C" { ... }` or `extern "C" int x;`
fn linkage(input: &mut Input, scope: Scope) -> Parsed<DeclKind> {
    input.advance(2);
    if input.text(0) == "{" {
        return members(input, Scope::Namespace).map(DeclKind::Linkage);
    }
    let mut decl = declaration(input, scope)?;
    if let Some(DeclKind::Simple { specifiers, .. }) = Rc::get_mut(&mut decl.kind) {
        specifiers.is_extern = !specifiers.is_typedef;
    }
    Ok(DeclKind::Linkage(vec![decl]))
}

/// `static_assert(condition, "message");`
fn static_assertion(input: &mut Input) -> Parsed<DeclKind> {
    let operands = rule(assignment).then(token(",").ignore_then(rule(assignment)).or_not());
    let operands = operands.delimited_by(token("("), token(")")).delimited_by(token("static_assert"), token(";"));
    input.parse(operands.map(|_| DeclKind::StaticAssert))
}

/// `asm volatile ("nop");`
pub(super) fn assembly(input: &mut Input) -> Parsed<&'static str> {
    while input.kind(0) == Kind::Keyword {
        input.advance(1);
    }
    input.skip_group("(")?;
    input.expect(";").map(|()| "inline assembly")
}

fn is_deduction_guide(input: &mut Input) -> bool {
    let name = usize::from(input.text(0) == "explicit");
    input.text(name + 1) == "("
        && input.kind(name) == Kind::Ident
        && input
            .after_group(name + 1)
            .is_some_and(|after| input.text(after) == "->" && input.text(after + 1) == input.text(name))
}

/// `X(int) -> X<long>;`
fn deduction_guide(input: &mut Input) -> Parsed<DeclKind> {
    let head = flag("explicit").ignore_then(rule(identifier)).then(rule(parameter_list));
    let guide = head.then(rule(type_id).delimited_by(token("->"), token(";")));
    input.parse(guide.map(|((name, (params, _)), result)| DeclKind::DeductionGuide { name, params, result }))
}

/// `static int a = 1, *b;` or a function with its body.
fn simple_declaration(input: &mut Input, scope: Scope) -> Parsed<DeclKind> {
    let (mut specifiers, base) = specifiers(input, scope)?;
    let mut declarators = Vec::new();
    let declares_type = specifiers.is_friend || !matches!(*base.kind, TypeKind::Named(_) | TypeKind::Builtin(_));
    if declares_type && input.eat(";") {
        return Ok(DeclKind::Simple { specifiers, base, declarators });
    }
    if starts_binding(input, &base) {
        let binding = binding(input, specifiers, base)?;
        return input.expect(";").map(|()| binding);
    }
    loop {
        declarators.push(init_declarator(input, scope, &mut specifiers, &base)?);
        if matches!(declarators[..], [Declarator { init: Some(Init::Body(_)), .. }]) {
            break;
        }
        if !input.eat(",") {
            input.expect(";")?;
            break;
        }
    }
    Ok(DeclKind::Simple { specifiers, base, declarators })
}

/// The one variable of a condition or of a range-based `for`, with its initialiser if it has one.
pub(super) fn single_declaration(input: &mut Input) -> Parsed<Decl> {
    let start = input.position();
    let (mut specifiers, base) = specifiers(input, Scope::Block)?;
    let kind = if starts_binding(input, &base) {
        binding(input, specifiers, base)?
    } else {
        let declarators = vec![init_declarator(input, Scope::Block, &mut specifiers, &base)?];
        DeclKind::Simple { specifiers, base, declarators }
    };
    Ok(Decl::new(kind, input.span_after(start)))
}

fn starts_binding(input: &mut Input, base: &Type) -> bool {
    let open = usize::from(matches!(input.text(0), "&" | "&&"));
    matches!(*base.kind, TypeKind::Auto) && input.text(open) == "["
}

/// The `& [a, b] = pair` after `auto`.
fn binding(input: &mut Input, specifiers: Specifiers, base: Type) -> Parsed<DeclKind> {
    let reference = token("&").to(Derivation::Reference).or(token("&&").to(Derivation::RvalueReference)).or_not();
    let (reference, names) = input.parse(reference.then(commas(identifier).delimited_by(token("["), token("]"))))?;
    let ty = derive(base.clone(), reference.into_iter().collect(), base.span);
    Ok(DeclKind::Binding { specifiers, ty, names, init: initializer(input, Scope::Block)? })
}

/// A declarator and all that follows it.
fn init_declarator(input: &mut Input, scope: Scope, specifiers: &mut Specifiers, base: &Type) -> Parsed<Declarator> {
    let (start, before) = (input.position(), input.save());
    let is_member = matches!(scope, Scope::Class(_));
    let mut shape = if is_member && input.text(0) == ":" { Shape::default() } else { declarator(input, scope)? };
    specifiers.attributes.append(&mut shape.attributes);
    let span = input.span_after(start);
    let plain = |derivations, init| Declarator {
        name: shape.name.clone(),
        ty: derive(base.clone(), derivations, base.span.to(span)),
        init,
        bit_width: None,
        is_override: false,
        is_final: false,
        constraint: None,
        or_variable: None,
        span,
    };
    let mut or_variable = None;
    if let [inner @ .., Derivation::Function(function, open)] = &shape.derivations[..]
        && !is_member
        && !specifiers.is_typedef
        && matches!(input.text(0), "," | ";")
        && function.params.iter().any(|param| param.ty.head().is_some())
    {
        let (end, after) = (input.position(), input.save());
        input.rewind(before);
        input.advance(open - start);
        let values = arguments(input).ok().filter(|_| input.position() == end);
        or_variable = values.map(|values| Box::new(plain(inner.to_vec(), Some(Init::Direct(values)))));
        input.rewind(after);
    }
    let is_function = matches!(shape.derivations.last(), Some(Derivation::Function(..)));
    let mut result = Declarator { or_variable, ..plain(shape.derivations, None) };
    decorations(input, scope, specifiers, &mut result)?;
    if is_member && !is_function && input.eat(":") {
        result.bit_width = Some(input.nested(conditional)?);
        specifiers.attributes.extend(attributes(input));
    }
    result.init = if is_function { definition(input, scope)? } else { initializer(input, scope)? };
    Ok(result)
}

/// `override`, `final`, attributes, a constraint, an assembly label and undefined macros.
fn decorations(input: &mut Input, scope: Scope, specifiers: &mut Specifiers, result: &mut Declarator) -> Parsed<()> {
    loop {
        specifiers.attributes.extend(attributes(input));
        match input.text(0) {
            "override" => result.is_override = input.eat("override"),
            "final" => result.is_final = input.eat("final"),
            "requires" => result.constraint = requires_clause(input)?,
            "asm" => {
                input.advance(1);
                input.skip_group("(")?;
            }
            _ => match macro_length(input, scope) {
                Some(length) => skip_macro(input, length),
                None => return Ok(()),
            },
        }
    }
}

/// `= 1`, `(1, 2)` or `{1, 2}`. Outside a function, one that does not parse still leaves its variable declared.
fn initializer(input: &mut Input, scope: Scope) -> Parsed<Option<Init>> {
    if matches!(input.text(0), "(" | "{") {
        return arguments(input).map(|values| Some(Init::Direct(values)));
    }
    if !input.eat("=") {
        return Ok(None);
    }
    let start = input.position();
    let value = if scope.is_outer() {
        let whole = rule(initializer_clause).then_ignore(token(",").or(token(";")).rewind());
        let value = input.attempt(|input| input.parse(whole));
        value.unwrap_or_else(|| Expr::new(ExprKind::Error(skip_initializer(input)), input.span_after(start)))
    } else {
        initializer_clause(input)?
    };
    Ok(Some(Init::Assign(value)))
}

/// `= 0`, `= default`, `= delete`, or a body, whose end is found by its brackets alone.
fn definition(input: &mut Input, scope: Scope) -> Parsed<Option<Init>> {
    let start = input.position();
    if input.eat("=") {
        let pure = token("0").or(token("__null")).to(Init::Pure);
        return input
            .parse(choice((pure, token("default").to(Init::Default), token("delete").to(Init::Delete))))
            .map(Some);
    }
    if !scope.is_outer() || !matches!(input.text(0), "{" | ":" | "try") {
        return Ok(None);
    }
    let has_handlers = input.eat("try");
    if input.eat(":") {
        let mut previous = ":";
        while input.text(0) != "{" || !matches!(previous, "(" | "{" | "...") {
            previous = input.text(0);
            if matches!(previous, ";" | "}" | "") {
                return input.fail("{");
            }
            let length = input.after_group(0).unwrap_or(1);
            input.advance(length);
        }
    }
    input.skip_group("{")?;
    while has_handlers && input.eat("catch") {
        input.skip_group("(")?;
        input.skip_group("{")?;
    }
    Ok(Some(Init::Body(Body::after(input, start))))
}
