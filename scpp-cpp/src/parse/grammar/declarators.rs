//! Declarators: what turns a base type into the type of a name.

use chumsky::prelude::*;
use scpp_core::source::Span;

use super::Scope;
use super::expressions::{expression, initializer_clause};
use super::names::{attributes, path, starts_attribute};
use super::specifiers::{qualifier, specifiers};
use super::undefined::{is_decoration, macro_length, skip_macro};
use crate::ast::{
    Attribute, Builtin, Cv, ExceptionSpec, Expr, FunctionType, Ident, Param, Path, RefQualifier, Type, TypeKind,
};
use crate::lex::Kind;
use crate::parse::input::{Cursor, Input, MAX_NESTING, Parsed, commas, parenthesised, rule, token};

/// One step from a type to a type that is built on it.
#[derive(Clone)]
pub(super) enum Derivation {
    Pointer(Cv),
    Reference,
    RvalueReference,
    MemberPointer(Path, Cv),
    Array(Option<Expr>),
    /// With the position of its `(`. Its result is filled in later, unless it is a trailing one.
    Function(FunctionType, usize),
}

/// A declarator, taken apart.
#[derive(Clone, Default)]
pub(super) struct Shape {
    pub name: Option<Path>,
    pub is_pack: bool,
    /// From the base type outwards.
    pub derivations: Vec<Derivation>,
    pub attributes: Vec<Attribute>,
}

/// The type that `derivations` make of `base`.
pub(super) fn derive(base: Type, derivations: Vec<Derivation>, span: Span) -> Type {
    derivations.into_iter().fold(base, |inner, derivation| {
        let (kind, cv) = match derivation {
            Derivation::Pointer(cv) => (TypeKind::Pointer(inner), cv),
            Derivation::Reference => (TypeKind::Reference(inner), Cv::default()),
            Derivation::RvalueReference => (TypeKind::RvalueReference(inner), Cv::default()),
            Derivation::MemberPointer(class, cv) => (TypeKind::MemberPointer { class, pointee: inner }, cv),
            Derivation::Array(length) => (TypeKind::Array(inner, length), Cv::default()),
            Derivation::Function(function, _) if function.trailing_result => {
                (TypeKind::Function(function), Cv::default())
            }
            Derivation::Function(function, _) => {
                (TypeKind::Function(FunctionType { result: inner, ..function }), Cv::default())
            }
        };
        Type { cv, ..Type::new(kind, span) }
    })
}

/// `const int (*)[3]`
pub(crate) fn type_id(input: &mut Input) -> Parsed<Type> {
    input.nested(|input| type_in(input, Scope::Type))
}

/// A type without a name, whose specifiers may be those of `scope`.
pub(super) fn type_in(input: &mut Input, scope: Scope) -> Parsed<Type> {
    let start = input.position();
    let (_, base) = specifiers(input, scope)?;
    let shape = declarator(input, Scope::Type)?;
    Ok(derive(base, shape.derivations, input.span_after(start)))
}

/// The type of a conversion function: `const char*`.
pub(super) fn pointer_type(input: &mut Input) -> Parsed<Type> {
    let start = input.position();
    let (_, base) = specifiers(input, Scope::Type)?;
    let pointers = pointers(input, Scope::Type)?;
    Ok(derive(base, pointers, input.span_after(start)))
}

/// The type after `new`: `int* [n][3]`.
pub(super) fn new_type(input: &mut Input) -> Parsed<Type> {
    let start = input.position();
    let element = pointer_type(input)?;
    let mut arrays: Vec<_> = input.parse(rule(array).repeated().at_most(MAX_NESTING).collect())?;
    arrays.reverse();
    Ok(derive(element, arrays, input.span_after(start)))
}

/// `*const name[3]`. The name is optional in a parameter, and absent in a type.
pub(super) fn declarator(input: &mut Input, scope: Scope) -> Parsed<Shape> {
    let mut derivations = pointers(input, scope)?;
    let is_pack = scope == Scope::Parameter && input.eat("...");
    let mut shape = if input.text(0) == "(" && is_grouping(input, scope) {
        input.advance(1);
        // `void (WINAPI *handler)()`
        if input.text(1) == "*" && is_decoration(input.text(0)) {
            skip_macro(input, 1);
        }
        let inner = input.nested(|input| declarator(input, scope))?;
        input.expect(")")?;
        inner
    } else if scope == Scope::Type || scope == Scope::Parameter && input.kind(0) != Kind::Ident {
        Shape::default()
    } else {
        Shape { name: Some(path(input)?), ..Shape::default() }
    };
    shape.is_pack |= is_pack;
    let first_suffix = derivations.len();
    loop {
        shape.attributes.extend(attributes(input));
        let suffix = match input.text(0) {
            "[" => array(input)?,
            // What is not a list of parameters may be an initialiser.
            "(" => match input.attempt(function) {
                Some(function) => function,
                None => break,
            },
            _ => break,
        };
        derivations.push(suffix);
    }
    derivations[first_suffix..].reverse();
    derivations.append(&mut shape.derivations);
    if derivations.len() > MAX_NESTING {
        return too_deep(input);
    }
    Ok(Shape { derivations, ..shape })
}

fn too_deep<T>(input: &mut Input) -> Parsed<T> {
    input.give_up(format!("this type nests deeper than the limit of {MAX_NESTING}"))
}

/// Whether the next `(` groups a declarator, and does not start parameters.
fn is_grouping(input: &mut Input, scope: Scope) -> bool {
    if !matches!(scope, Scope::Parameter | Scope::Type) || matches!(input.text(1), "*" | "&" | "&&") {
        return true;
    }
    let Some(after) = input.after_group(0) else { return false };
    let is_name = scope == Scope::Parameter && after == 3 && input.kind(1) == Kind::Ident;
    let has_suffix = matches!(input.text(after), "(" | "[");
    has_suffix && (is_name || (1..after).any(|ahead| input.text(ahead) == "*"))
}

/// `* const`, `&`, `C::*`
fn pointers(input: &mut Input, scope: Scope) -> Parsed<Vec<Derivation>> {
    let mut pointers = Vec::new();
    while pointers.len() <= MAX_NESTING {
        pointers.push(if input.eat("*") {
            Derivation::Pointer(pointer_qualifiers(input, scope))
        } else if input.eat("&") {
            Derivation::Reference
        } else if input.eat("&&") {
            Derivation::RvalueReference
        } else if (input.text(0) == "::" || matches!(input.text(1), "::" | "<") && input.kind(0) == Kind::Ident)
            && let Some(class) =
                input.attempt(|input| input.parse(rule(path).then_ignore(token("::").then(token("*")))))
        {
            Derivation::MemberPointer(class, pointer_qualifiers(input, scope))
        } else {
            return Ok(pointers);
        });
    }
    too_deep(input)
}

fn pointer_qualifiers(input: &mut Input, scope: Scope) -> Cv {
    let mut cv = Cv::default();
    while qualifier(input, &mut cv) || !attributes(input).is_empty() {}
    // `char* IRAM_ATTR name()`
    if input.kind(1) == Kind::Ident && !is_decoration(input.text(1)) && macro_length(input, scope).is_some() {
        skip_macro(input, 1);
    }
    cv
}

/// `[3]`, `[]`
fn array(input: &mut Input) -> Parsed<Derivation> {
    input.parse(rule(expression).or_not().delimited_by(token("["), token("]")).map(Derivation::Array))
}

/// `(int a) const & noexcept -> int`
fn function(input: &mut Input) -> Parsed<Derivation> {
    let open = input.position();
    let (params, variadic) = parameter_list(input)?;
    let mut cv = Cv::default();
    while qualifier(input, &mut cv) {}
    // In `f(a) && b` the `&&` is an operator, but then nothing is a type.
    let ref_qualifier = match (input.eat("&"), input.eat("&&")) {
        (true, _) => Some(RefQualifier::Lvalue),
        (_, true) => Some(RefQualifier::Rvalue),
        _ => None,
    };
    Ok(Derivation::Function(FunctionType { cv, ref_qualifier, ..signature(input, params, variadic)? }, open))
}

/// What may follow the parameters of both functions and lambdas: `noexcept -> int`.
pub(super) fn signature(input: &mut Input, params: Vec<Param>, variadic: bool) -> Parsed<FunctionType> {
    let exceptions = if input.eat("noexcept") {
        input.parse(parenthesised(expression).or_not())?.map_or(ExceptionSpec::Noexcept, ExceptionSpec::NoexceptIf)
    } else if input.eat("throw") {
        let types = input.parse(commas(type_id).delimited_by(token("("), token(")")))?;
        if types.is_empty() { ExceptionSpec::Noexcept } else { ExceptionSpec::Dynamic(types) }
    } else {
        ExceptionSpec::None
    };
    if starts_attribute(input, 0) {
        input.attempt(|input| (attributes(input), input.parse(token("->").rewind())).1);
    }
    let trailing_result = input.eat("->");
    let result = if trailing_result { type_id(input)? } else { Type::new(TypeKind::Auto, input.token(0).span) };
    Ok(FunctionType { result, trailing_result, params, variadic, cv: Cv::default(), ref_qualifier: None, exceptions })
}

/// `(int a, char b = 'x', ...)`, and whether it ends in C's `...`.
pub(super) fn parameter_list(input: &mut Input) -> Parsed<(Vec<Param>, bool)> {
    let dots = token(",").or_not().then(token("...")).or_not();
    let (mut params, dots) = input.parse(commas(parameter).then(dots).delimited_by(token("("), token(")")))?;
    let mut variadic = dots.is_some();
    // `(int...)` is `(int, ...)`.
    if let Some(Param { name: None, ty, .. }) = params.last_mut()
        && let TypeKind::Pack(inner) = &*ty.kind
        && matches!(*inner.kind, TypeKind::Builtin(_))
    {
        (*ty, variadic) = (inner.clone(), true);
    }
    if matches!(&params[..], [Param { name: None, ty, .. }] if matches!(*ty.kind, TypeKind::Builtin(Builtin::Void))) {
        params.clear();
    }
    Ok((params, variadic))
}

/// `const T& value = T()`
pub(super) fn parameter(input: &mut Input) -> Parsed<Param> {
    input.nested(|input| {
        let start = input.position();
        let (_, base) = specifiers(input, Scope::Parameter)?;
        let shape = declarator(input, Scope::Parameter)?;
        let span = input.span_after(start);
        let name = match &shape.name {
            Some(path) => {
                Some(Ident { name: path.as_ident().map_or_else(|| input.fail("a name"), Ok)?, span: path.span })
            }
            None => None,
        };
        if let Some(length) = macro_length(input, Scope::Parameter) {
            skip_macro(input, length);
        }
        let ty = derive(base, shape.derivations, span);
        let ty = if shape.is_pack { Type::new(TypeKind::Pack(ty), span) } else { ty };
        let default = if input.eat("=") { Some(initializer_clause(input)?) } else { None };
        Ok(Param { name, ty, default, span })
    })
}
