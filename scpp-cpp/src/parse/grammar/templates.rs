//! Template arguments, template parameters and constraints.

use std::rc::Rc;

use chumsky::prelude::*;

use super::declarators::{parameter, parameter_list, type_id};
use super::expressions::{assignment, expression};
use super::names::path;
use super::primaries::primary;
use super::specifiers::starts_type;
use crate::ast::{
    BinaryOp, Expr, ExprKind, Path, Requirement, TemplateParam, TemplateParamKind, Type, TypeKind, TypeOrExpr,
};
use crate::lex::Kind;
use crate::parse::input::{Context, Cursor, Input, Parsed, Rule, commas, flag, identifier, rule, token};

/// How far the search for the `>` of a `<` goes before the list is simply tried.
const LOOKAHEAD: usize = 64;

/// `<int, 3>`. Each list is parsed once, however many readings try it.
pub(super) fn template_arguments(input: &mut Input) -> Parsed<Rc<[TypeOrExpr]>> {
    let start = input.position();
    if !may_close(input) {
        return input.fail(">");
    }
    match input.state().arguments.get(&start).cloned() {
        Some(Some((arguments, end))) => {
            input.advance(end - start);
            Ok(arguments)
        }
        Some(None) => input.fail(">"),
        None => {
            let arguments = angled(input, template_argument).map(Rc::from);
            let entry = arguments.clone().ok().map(|arguments| (arguments, input.position()));
            input.state().arguments.insert(start, entry);
            arguments
        }
    }
}

/// Whether a `>` may follow within the same brackets and statement.
fn may_close(input: &mut Input) -> bool {
    let mut ahead = 1;
    for _ in 0..LOOKAHEAD {
        match input.text(ahead).as_bytes() {
            b">" => break,
            b";" | b")" | b"]" | b"}" | b"" => return false,
            _ => ahead = input.after_group(ahead).unwrap_or(ahead + 1),
        }
    }
    true
}

/// `<a, b>`, inside which `>` is no operator.
fn angled<T>(input: &mut Input, item: Rule<T>) -> Parsed<Vec<T>> {
    let context = Context { angle: Some(input.depth()), ..Context::default() };
    let outer = std::mem::replace(&mut input.state().context, context);
    let items = input.nested(|input| input.parse(commas(item).delimited_by(token("<"), token(">"))));
    input.state().context = outer;
    items
}

/// `int`, `3` or `Ts...`
pub(super) fn template_argument(input: &mut Input) -> Parsed<TypeOrExpr> {
    let argument = type_or_expression(input, assignment)?;
    if !input.eat("...") {
        return Ok(argument);
    }
    let of_type = |ty: Type| Type::new(TypeKind::Pack(ty.clone()), ty.span);
    let of_expr = |expr: Expr| Expr::new(ExprKind::Pack(expr.clone()), expr.span);
    Ok(match argument {
        TypeOrExpr::Type(ty) => TypeOrExpr::Type(of_type(ty)),
        TypeOrExpr::Expr(expr) => TypeOrExpr::Expr(of_expr(expr)),
        TypeOrExpr::Either(ty, expr) => TypeOrExpr::Either(of_type(ty), of_expr(expr)),
    })
}

/// A type or an expression, as an item of a list.
pub(super) fn type_or_expression(input: &mut Input, value: Rule<Expr>) -> Parsed<TypeOrExpr> {
    let (start, first) = (input.save(), input.text(0));
    let as_type = input.attempt(|input| {
        let ty = if starts_type(input, 0) { type_id(input)? } else { input.fail("a type")? };
        if matches!(input.text(0), "," | ">" | ")" | "...") { Ok(ty) } else { input.fail(")") }
    });
    let Some(ty) = as_type else { return value(input).map(TypeOrExpr::Expr) };
    match &*ty.kind {
        _ if ty.cv != Default::default() || first == "typename" || first == "__underlying_type" => {}
        TypeKind::Named(path) => {
            let expr = Expr::new(ExprKind::Name(path.clone()), ty.span);
            return Ok(TypeOrExpr::Either(ty, expr));
        }
        TypeKind::Function(_) | TypeKind::Array(..) if ty.head().is_some() => {
            let (end, after) = (input.position(), input.save());
            input.rewind(start);
            match value(input) {
                Ok(expr) if input.position() == end => return Ok(TypeOrExpr::Either(ty, expr)),
                _ => input.rewind(after),
            }
        }
        _ => {}
    }
    Ok(TypeOrExpr::Type(ty))
}

/// `<class T, int N = 3>`
pub(super) fn template_parameters(input: &mut Input) -> Parsed<Vec<TemplateParam>> {
    angled(input, template_parameter)
}

fn template_parameter(input: &mut Input) -> Parsed<TemplateParam> {
    let key = token("class").or(token("typename"));
    let name = flag("...").then(rule(identifier).or_not());
    let ends = token(",").or(token(">")).rewind();
    let of_type = key.ignore_then(name).then(token("=").ignore_then(rule(type_id)).or_not()).then_ignore(ends);
    let of_template = token("template").ignore_then(rule(template_parameters)).then_ignore(key).then(name);
    let of_template = of_template.then(token("=").ignore_then(rule(path)).or_not());
    let kind = choice((
        of_type.map(|(name, default)| (name, TemplateParamKind::Type { concept: None, default })),
        of_template.map(|((_, name), default)| (name, TemplateParamKind::Template { default })),
        rule(parameter).map(|param| {
            let (pack, ty) = match &*param.ty.kind {
                TypeKind::Pack(ty) => (true, ty.clone()),
                _ => (false, param.ty.clone()),
            };
            ((pack, param.name), TemplateParamKind::Value { ty, default: param.default })
        }),
    ));
    input.parse(kind.map(|((pack, name), kind)| TemplateParam { name, kind, pack }))
}

/// An optional `requires A<T> && (B || C)`.
pub(super) fn requires_clause(input: &mut Input) -> Parsed<Option<Expr>> {
    if !input.eat("requires") {
        return Ok(None);
    }
    let join = |op| {
        move |left: Expr, right: Expr| {
            Expr::new(ExprKind::Binary(op, left.clone(), right.clone()), left.span.to(right.span))
        }
    };
    let conjunction = rule(constraint)
        .foldl(token("&&").ignore_then(rule(constraint)).repeated().at_most(LOOKAHEAD), join(BinaryOp::And));
    input
        .parse(
            conjunction.foldl(token("||").ignore_then(conjunction).repeated().at_most(LOOKAHEAD), join(BinaryOp::Or)),
        )
        .map(Some)
}

fn constraint(input: &mut Input) -> Parsed<Expr> {
    if input.kind(0) != Kind::Ident || input.text(0) == "requires" || input.text(0).starts_with("__is_") {
        return input.nested(primary);
    }
    path(input).map(|path: Path| Expr::new(ExprKind::Name(path.clone()), path.span))
}

/// `requires (T a) { a + a; typename T::type; }`
pub(super) fn requires_expression(input: &mut Input) -> Parsed<ExprKind> {
    let compound = rule(expression).delimited_by(token("{"), token("}")).then(flag("noexcept"));
    let compound = compound.then(token("->").ignore_then(rule(path)).or_not());
    let requirement = choice((
        compound.map(|((expr, noexcept), concept)| Requirement::Expr { expr, noexcept, concept }),
        token("requires").ignore_then(rule(expression)).map(Requirement::Nested),
        token("typename").rewind().ignore_then(rule(type_id)).then_ignore(token(";").rewind()).map(Requirement::Type),
        rule(expression).map(|expr| Requirement::Expr { expr, noexcept: false, concept: None }),
    ));
    let requirements = requirement.then_ignore(token(";")).repeated().collect().delimited_by(token("{"), token("}"));
    let (params, requirements) =
        input.parse(token("requires").ignore_then(rule(parameter_list).or_not()).then(requirements))?;
    Ok(ExprKind::Requires(params.map(|(params, _)| params).unwrap_or_default(), requirements))
}
