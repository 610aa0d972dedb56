//! The operands of expressions.

use chumsky::prelude::*;
use scpp_core::Diagnostic;

use super::Scope;
use super::declarators::{new_type, type_id};
use super::expressions::{arguments, assignment_operator, braced, expression, next_binary, type_operand, unary};
use super::lambdas::lambda;
use super::names::value_path;
use super::specifiers::{builtin, is_type_word, keyed_type, starts_type};
use super::statements::block;
use super::templates::{requires_expression, template_argument};
use crate::ast::{BinaryOp, CastKind, Expr, ExprKind, Literal, New, Stmt, Type, TypeKind, TypeOrExpr};
use crate::lex::Kind;
use crate::lex::literal::{self, Suffixed};
use crate::parse::input::{Cursor, Input, Parsed, commas, flag, identifier, parenthesised, rule, token};

pub(super) fn primary(input: &mut Input) -> Parsed<Expr> {
    let (start, text) = (input.position(), input.text(0));
    let kind = match input.kind(0) {
        Kind::Number => literal(input, 1, literal::number(text)),
        Kind::Char => literal(input, 1, literal::character(text)),
        Kind::String => {
            let texts: Vec<_> =
                (0..).map_while(|ahead| (input.kind(ahead) == Kind::String).then(|| input.text(ahead))).collect();
            literal(input, texts.len(), literal::string(&texts))
        }
        Kind::Ident => named(input)?,
        Kind::Keyword => keyword(input)?,
        _ => match text {
            "(" => in_parentheses(input)?,
            "[" => lambda(input)?,
            "::" if input.text(1) == "new" => new(input)?,
            "::" => named(input)?,
            _ => return input.fail("an expression"),
        },
    };
    Ok(Expr::new(kind, input.span_after(start)))
}

/// Moves past the `length` tokens of a literal.
fn literal(input: &mut Input, length: usize, value: Suffixed) -> ExprKind {
    let start = input.position();
    input.advance(length);
    match value {
        Ok((literal, "")) => ExprKind::Literal(literal),
        Ok((literal, suffix)) => ExprKind::UserLiteral(literal, suffix.into()),
        Err(why) => {
            ExprKind::Error(Diagnostic::error("syntax", input.span_after(start), why).with_help("correct the literal"))
        }
    }
}

/// `x`, `T{1}`, `__is_same(int, T)` or `requires { ... }`.
fn named(input: &mut Input) -> Parsed<ExprKind> {
    let text = input.text(0);
    if text == "requires"
        && let Some(kind) = input.attempt(requires_expression)
    {
        return Ok(kind);
    }
    if text.starts_with("__")
        && input.text(1) == "("
        && !text.starts_with("__scpp")
        && let Some(kind) = input.attempt(type_trait)
    {
        return Ok(kind);
    }
    let path = value_path(input)?;
    if input.text(0) != "{" {
        return Ok(ExprKind::Name(path));
    }
    let span = path.span;
    Ok(ExprKind::Construct(Type::new(TypeKind::Named(path), span), arguments(input)?))
}

fn type_trait(input: &mut Input) -> Parsed<ExprKind> {
    let operands = commas(template_argument);
    let (name, operands) = input.parse(rule(identifier).then(operands.delimited_by(token("("), token(")"))))?;
    if operands.iter().any(|operand| matches!(operand, TypeOrExpr::Type(_))) {
        return Ok(ExprKind::Trait(name, operands));
    }
    let values = operands.into_iter().filter_map(|operand| match operand {
        TypeOrExpr::Expr(value) | TypeOrExpr::Either(_, value) => Some(value),
        TypeOrExpr::Type(_) => None,
    });
    Ok(ExprKind::Call(Expr::new(ExprKind::Name(name.into()), name.span), values.collect()))
}

fn keyword(input: &mut Input) -> Parsed<ExprKind> {
    let text = input.text(0);
    let after = |inner| token(text).ignore_then(rule(inner));
    match text {
        "this" => input.expect(text).map(|()| ExprKind::This),
        "true" | "false" => Ok(literal(input, 1, Ok((Literal::Bool(text == "true"), "")))),
        "nullptr" | "__null" => Ok(literal(input, 1, Ok((Literal::Null, "")))),
        "operator" => named(input),
        "decltype" if input.after_group(1).is_some_and(|after| input.text(after) == "::") => named(input),
        "new" => new(input),
        "static_cast" => named_cast(input, CastKind::Static),
        "dynamic_cast" => named_cast(input, CastKind::Dynamic),
        "const_cast" => named_cast(input, CastKind::Const),
        "reinterpret_cast" => named_cast(input, CastKind::Reinterpret),
        "sizeof" if input.text(1) == "..." => {
            input.advance(2);
            input.parse(parenthesised(identifier)).map(ExprKind::SizeofPack)
        }
        "sizeof" => input.parse(after(type_operand)).map(ExprKind::Sizeof),
        "alignof" => input.parse(after(type_operand)).map(ExprKind::Alignof),
        "typeid" => input.parse(after(type_operand)).map(ExprKind::Typeid),
        "noexcept" => input.parse(token(text).ignore_then(parenthesised(expression))).map(ExprKind::Noexcept),
        _ => construction(input),
    }
}

/// `static_cast<T>(x)`
fn named_cast(input: &mut Input, kind: CastKind) -> Parsed<ExprKind> {
    input.advance(1);
    let (ty, operand) =
        input.parse(rule(type_id).delimited_by(token("<"), token(">")).then(parenthesised(expression)))?;
    Ok(ExprKind::Cast(kind, ty, operand))
}

/// `int(x)`, `typename T::U{x}`
fn construction(input: &mut Input) -> Parsed<ExprKind> {
    let (start, text) = (input.position(), input.text(0));
    let kind = match builtin(&[text]).filter(|_| is_type_word(text)) {
        Some(builtin) => input.expect(text).map(|()| TypeKind::Builtin(builtin))?,
        None if matches!(text, "typename" | "decltype" | "__typeof__") => keyed_type(input, Scope::Type)?,
        None => return input.fail("an expression"),
    };
    Ok(ExprKind::Construct(Type::new(kind, input.span_after(start)), arguments(input)?))
}

/// `::new (place) T[n]{1, 2}`
fn new(input: &mut Input) -> Parsed<ExprKind> {
    let ty = parenthesised(type_id).or(rule(new_type));
    let placed = rule(arguments).map(|placement| placement.values).then(ty);
    let head = flag("::").then_ignore(token("new")).then(placed.or(ty.map(|ty| (Vec::new(), ty))));
    let (global, (placement, ty)) = input.parse(head)?;
    let init = if matches!(input.text(0), "(" | "{") { Some(arguments(input)?) } else { None };
    Ok(ExprKind::New(New { global, placement, ty, init }))
}

/// `(x)`, a fold, a compound literal or a statement expression.
fn in_parentheses(input: &mut Input) -> Parsed<ExprKind> {
    if input.text(1) == "{" {
        return input.parse(parenthesised(statements)).map(ExprKind::Statements);
    }
    if starts_type(input, 1) && input.after_group(0).is_some_and(|after| input.text(after) == "{") {
        let (ty, values) = input.parse(parenthesised(type_id).then(rule(braced)))?;
        return Ok(ExprKind::Cast(CastKind::C, ty, values));
    }
    input.advance(1);
    let left = if input.text(0) == "..." { None } else { Some(expression(input)?) };
    if let Some(inner) = &left
        && input.eat(")")
    {
        return Ok(ExprKind::Paren(inner.clone()));
    }
    let mut op = if left.is_some() { Some(fold_operator(input)?) } else { None };
    input.expect("...")?;
    let mut right = None;
    if left.is_none() || input.text(0) != ")" {
        op = Some(fold_operator(input)?);
        right = Some(input.nested(unary)?);
    }
    input.expect(")")?;
    let (op, assign) = op.unwrap_or_default();
    Ok(ExprKind::Fold { left, op, assign, right })
}

/// The operator beside the `...` of a fold, and whether it assigns.
fn fold_operator(input: &mut Input) -> Parsed<(Option<BinaryOp>, bool)> {
    let (op, assign, length) = match (next_binary(input), assignment_operator(input, 0)) {
        (Some((op, _, length)), _) => (Some(op), false, length),
        (_, Some(op)) => (op, true, 1),
        _ if input.text(0) == "," => (Some(BinaryOp::Comma), false, 1),
        _ => return input.fail(")"),
    };
    input.advance(length);
    Ok((op, assign))
}

/// The block of a statement expression. It has a scope of its own, so its names are looked up later.
fn statements(input: &mut Input) -> Parsed<Vec<Stmt>> {
    let state = &mut input.state().0;
    let outer = (std::mem::take(&mut state.context), state.oracle.take());
    let result = block(input);
    let state = &mut input.state().0;
    (state.context, state.oracle) = outer;
    result
}
