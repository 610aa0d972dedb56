//! Expressions with operators.

use chumsky::pratt::{infix, left, postfix, prefix};
use chumsky::prelude::*;

use super::declarators::type_id;
use super::names::member_path;
use super::primaries::primary;
use super::specifiers::{is_type_word, starts_type};
use super::templates::type_or_expression;
use crate::ast::{
    Ambiguous, Arguments, BinaryOp, CastKind, Cv, Designator, Expr, ExprKind, Path, Type, TypeKind, TypeOrExpr, UnaryOp,
};
use crate::lex::Kind;
use crate::parse::deferred::{Meaning, means};
use crate::parse::input::{
    Cursor, Grammar, Input, MAX_NESTING, Parsed, commas, identifier, parenthesised, rule, span_of, token,
};

/// How many operators may lie between an expression and one of its leaves.
const MAX_HEIGHT: usize = 4 * MAX_NESTING;
/// The binary operators bind at the levels below this one.
const UNARY: u16 = 12;

/// `a, b`
pub(crate) fn expression(input: &mut Input) -> Parsed<Expr> {
    Ambiguous::marking(input, |input| {
        measured(input, |input| {
            let mut result = assignment(input)?;
            while input.text(0) == "," && input.text(1) != "..." {
                operator(input, 1)?;
                let right = assignment(input)?;
                let span = result.span.to(right.span);
                result = Expr::new(ExprKind::Binary(BinaryOp::Comma, result, right), span);
            }
            Ok(result)
        })
    })
}

/// `a = b`, `a ? b : c`, `throw e`, or what binds more tightly.
pub(super) fn assignment(input: &mut Input) -> Parsed<Expr> {
    Ambiguous::marking(input, |input| measured(input, |input| input.nested(plain_assignment)))
}

/// Applies a rule and counts its operators apart from those around it.
fn measured(input: &mut Input, rule: fn(&mut Input) -> Parsed<Expr>) -> Parsed<Expr> {
    let (operators, tallest) = std::mem::take(&mut input.state().height);
    let result = rule(input);
    let (own, below) = input.state().height;
    input.state().height = (operators, if result.is_ok() { tallest.max(own + below) } else { tallest });
    result
}

/// Moves past an operator of `length` tokens.
fn operator(input: &mut Input, length: usize) -> Parsed<()> {
    let here: usize = input.position();
    let is_new: bool = input.state().counted.replace(here) != Some(here);
    let (operators, tallest) = &mut input.state().height;
    *operators += usize::from(is_new);
    if *operators + *tallest > MAX_HEIGHT {
        return input.give_up(format!("this expression chains more operators than the limit of {MAX_HEIGHT}"));
    }
    input.advance(length);
    Ok(())
}

fn plain_assignment(input: &mut Input) -> Parsed<Expr> {
    let start = input.position();
    let kind = if input.eat("throw") {
        ExprKind::Throw(if starts_operand(input, 0) { Some(assignment(input)?) } else { None })
    } else if input.eat("co_yield") {
        initializer_clause(input).map(|_| ExprKind::Unsupported("a coroutine"))?
    } else {
        let target = conditional(input)?;
        let Some(op) = assignment_operator(input, 0).filter(|_| input.text(1) != "...") else { return Ok(target) };
        operator(input, 1)?;
        ExprKind::Assign(op, target, initializer_clause(input)?)
    };
    Ok(Expr::new(kind, input.span_after(start)))
}

/// `=`, or `+=` with its operator.
pub(super) fn assignment_operator(input: &mut Input, ahead: usize) -> Option<Option<BinaryOp>> {
    match input.text(ahead).as_bytes() {
        b"=" => Some(None),
        [b'=' | b'!' | b'<' | b'>', b'='] => None,
        [op @ .., b'='] => binary_spelling(op).map(|(op, _)| Some(op)),
        _ => None,
    }
}

/// `a ? b : c`, or what binds more tightly.
pub(super) fn conditional(input: &mut Input) -> Parsed<Expr> {
    let start = input.position();
    let condition = binary(input)?;
    if input.text(0) != "?" {
        return Ok(condition);
    }
    let (then, otherwise) =
        input.parse(rule(expression).or_not().delimited_by(token("?"), token(":")).then(rule(assignment)))?;
    Ok(Expr::new(ExprKind::Conditional(condition, then, otherwise), input.span_after(start)))
}

/// An operator and its level.
fn binary_spelling(text: &[u8]) -> Option<(BinaryOp, u16)> {
    Some(match text {
        b"||" => (BinaryOp::Or, 0),
        b"&&" => (BinaryOp::And, 1),
        b"|" => (BinaryOp::BitOr, 2),
        b"^" => (BinaryOp::BitXor, 3),
        b"&" => (BinaryOp::BitAnd, 4),
        b"==" => (BinaryOp::Eq, 5),
        b"!=" => (BinaryOp::Ne, 5),
        b"<" => (BinaryOp::Lt, 6),
        b"<=" => (BinaryOp::Le, 6),
        b">" => (BinaryOp::Gt, 6),
        b">=" => (BinaryOp::Ge, 6),
        b"<=>" => (BinaryOp::Compare, 7),
        b"<<" => (BinaryOp::Shl, 8),
        b">>" => (BinaryOp::Shr, 8),
        b"+" => (BinaryOp::Add, 9),
        b"-" => (BinaryOp::Sub, 9),
        b"*" => (BinaryOp::Mul, 10),
        b"/" => (BinaryOp::Div, 10),
        b"%" => (BinaryOp::Rem, 10),
        b".*" => (BinaryOp::DotStar, 11),
        b"->*" => (BinaryOp::ArrowStar, 11),
        _ => return None,
    })
}

/// The binary operator that comes next, with its level and its number of tokens.
pub(super) fn next_binary(input: &mut Input) -> Option<(BinaryOp, u16, usize)> {
    let token = input.token(0);
    let is_shift = token.kind == Kind::HalfShift;
    let (op, level) = binary_spelling(if is_shift { b">>" } else { token.text.as_bytes() })?;
    let closes = matches!(op, BinaryOp::Gt | BinaryOp::Shr) && Some(input.depth()) == input.state().context.angle;
    (!closes).then_some((op, level, 1 + usize::from(is_shift)))
}

/// A binary operator of one level, unless it belongs to a fold.
fn binary_operator<'t>(wanted: u16) -> impl Grammar<'t, BinaryOp> {
    custom(move |input: &mut Input<'t, '_>| match next_binary(input) {
        Some((op, level, length)) if level == wanted && input.text(length) != "..." => {
            operator(input, length).map(|()| op)
        }
        _ => Err(EmptyErr::default()),
    })
}

fn binary(input: &mut Input) -> Parsed<Expr> {
    // Most operands are one token.
    if matches!(input.kind(0), Kind::Ident | Kind::Number)
        && matches!(input.text(1).as_bytes(), b"," | b")" | b";" | b"]" | b"=")
    {
        return primary(input);
    }
    let level = |level| {
        infix(left(level), binary_operator(level), |left, op, right, extra| {
            Expr::new(ExprKind::Binary(op, left, right), span_of(extra))
        })
    };
    input.parse(rule(unary).pratt((0..UNARY).map(level).collect::<Vec<_>>()))
}

/// An operand with the operators before and after it.
pub(super) fn unary(input: &mut Input) -> Parsed<Expr> {
    input.parse(rule(primary).pratt((
        prefix(UNARY, rule(prefix_operator), |op: Prefix, operand, extra| Expr::new(op.apply(operand), span_of(extra))),
        postfix(UNARY + 1, rule(postfix_operator), |operand, op: Postfix, extra| {
            Expr::new(op.apply(operand), span_of(extra))
        }),
    )))
}

enum Prefix {
    Unary(UnaryOp),
    Cast(Type),
    Sizeof,
    Delete { array: bool },
    Await,
}

impl Prefix {
    fn apply(self, operand: Expr) -> ExprKind {
        match self {
            Self::Unary(op) => ExprKind::Unary(op, operand),
            Self::Cast(ty) => ExprKind::Cast(CastKind::C, ty, operand),
            Self::Sizeof => ExprKind::Sizeof(TypeOrExpr::Expr(operand)),
            Self::Delete { array } => ExprKind::Delete { array, operand },
            Self::Await => ExprKind::Unsupported("a coroutine"),
        }
    }
}

fn prefix_operator(input: &mut Input) -> Parsed<Prefix> {
    let (op, length) = match input.text(0).as_bytes() {
        b"+" => (Prefix::Unary(UnaryOp::Plus), 1),
        b"-" => (Prefix::Unary(UnaryOp::Minus), 1),
        b"!" => (Prefix::Unary(UnaryOp::Not), 1),
        b"~" => (Prefix::Unary(UnaryOp::Complement), 1),
        b"*" => (Prefix::Unary(UnaryOp::Deref), 1),
        b"&" => (Prefix::Unary(UnaryOp::AddressOf), 1),
        b"++" => (Prefix::Unary(UnaryOp::PreIncrement), 1),
        b"--" => (Prefix::Unary(UnaryOp::PreDecrement), 1),
        b"(" => (Prefix::Cast(cast(input)?), 0),
        b"co_await" => (Prefix::Await, 1),
        b"sizeof" if is_sizeof_value(input) => (Prefix::Sizeof, 1),
        b"delete" | b"::" if input.text(0) == "delete" || input.text(1) == "delete" => {
            input.eat("::");
            let array = input.text(1) == "[" && input.text(2) == "]";
            (Prefix::Delete { array }, if array { 3 } else { 1 })
        }
        _ => return Err(EmptyErr::default()),
    };
    operator(input, length).map(|()| op)
}

/// Whether the operand of the `sizeof` that comes next is more than one pair of parentheses.
fn is_sizeof_value(input: &mut Input) -> bool {
    match input.text(1) {
        "(" => input.after_group(1).is_some_and(|after| matches!(input.text(after), "[" | "." | "->")),
        next => next != "...",
    }
}

/// Whether an expression may start with the token at `ahead`.
pub(super) fn starts_operand(input: &mut Input, ahead: usize) -> bool {
    let text = input.text(ahead);
    match input.kind(ahead) {
        Kind::Ident | Kind::Number | Kind::Char | Kind::String => true,
        Kind::Keyword => {
            is_type_word(text)
                || text.ends_with("_cast")
                || matches!(
                    text,
                    "this"
                        | "true"
                        | "false"
                        | "nullptr"
                        | "__null"
                        | "new"
                        | "delete"
                        | "sizeof"
                        | "alignof"
                        | "typeid"
                        | "noexcept"
                        | "operator"
                        | "typename"
                        | "decltype"
                        | "co_await"
                )
        }
        _ => matches!(text.as_bytes(), b"(" | b"[" | b"::" | b"+" | b"-" | b"*" | b"&" | b"!" | b"~" | b"++" | b"--"),
    }
}

/// The `(T)` of a cast.
fn cast(input: &mut Input) -> Parsed<Type> {
    let no = Err(EmptyErr::default());
    let Some(after) = input.after_group(0) else { return no };
    let next = input.text(after);
    let has_operand = match next {
        "(" => input.text(after + 1) != ")",
        "++" | "--" => {
            input.kind(after + 1) == Kind::Ident || matches!(input.text(after + 1), "(" | "this" | "::" | "*")
        }
        "+" | "-" | "*" | "&" => input.text(after + 1) != "...",
        "[" => input.after_group(after).is_some_and(|end| matches!(input.text(end), "(" | "{")),
        _ => starts_operand(input, after),
    };
    if !has_operand || !starts_type(input, 1) {
        return no;
    }
    let is_surely_type =
        input.text(1) == "typename" || !matches!(next, "(" | "[" | "+" | "-" | "*" | "&" | "++" | "--");
    let ty = input.parse(parenthesised(type_id))?;
    let is_cast = match &*ty.kind {
        TypeKind::Function(_) | TypeKind::Array(..) => false,
        TypeKind::Named(path) if ty.cv == Cv::default() && !is_surely_type => {
            means(input, path, &[Meaning::Type], next == "(" || path.to_string().ends_with("_t"))
        }
        _ => true,
    };
    if is_cast { Ok(ty) } else { no }
}

enum Postfix {
    Unary(UnaryOp),
    Call(Vec<Expr>),
    Index(Expr),
    Member { arrow: bool, member: Path },
}

impl Postfix {
    fn apply(self, operand: Expr) -> ExprKind {
        match self {
            Self::Unary(op) => ExprKind::Unary(op, operand),
            Self::Call(arguments) => ExprKind::Call(operand, arguments),
            Self::Index(index) => ExprKind::Index(operand, index),
            Self::Member { arrow, member } => ExprKind::Member { object: operand, arrow, member },
        }
    }
}

fn postfix_operator(input: &mut Input) -> Parsed<Postfix> {
    match input.text(0).as_bytes() {
        b"++" => operator(input, 1).map(|()| Postfix::Unary(UnaryOp::PostIncrement)),
        b"--" => operator(input, 1).map(|()| Postfix::Unary(UnaryOp::PostDecrement)),
        b"(" => operator(input, 0).and_then(|()| Ok(Postfix::Call(arguments(input)?.values))),
        b"[" => {
            operator(input, 1)?;
            input.parse(rule(braced_or_expression).then_ignore(token("]")).map(Postfix::Index))
        }
        text @ (b"." | b"->") => {
            operator(input, 1)?;
            Ok(Postfix::Member { arrow: text == b"->", member: member_path(input)? })
        }
        _ => Err(EmptyErr::default()),
    }
}

/// `(a, b...)` or `{a, .b = 2,}`
pub(super) fn arguments(input: &mut Input) -> Parsed<Arguments> {
    let (start, braced) = (input.position(), input.text(0) == "{");
    let values = if braced {
        let list = rule(element).separated_by(token(",")).allow_trailing().collect();
        input.nested(|input| input.parse(list.delimited_by(token("{"), token("}"))))?
    } else {
        input.parse(commas(argument).delimited_by(token("("), token(")")))?
    };
    Ok(Arguments { braced, values, span: input.span_after(start) })
}

fn argument(input: &mut Input) -> Parsed<Expr> {
    let value = initializer_clause(input)?;
    Ok(if input.eat("...") { Expr::new(ExprKind::Pack(value.clone()), value.span) } else { value })
}

/// What stands between braces: `1`, `.a.b = 1`, `[2] = 1` or GNU's `a: 1`.
fn element(input: &mut Input) -> Parsed<Expr> {
    let is_index =
        input.text(0) == "[" && input.after_group(0).is_some_and(|after| matches!(input.text(after), "=" | "."));
    if !is_index && input.text(0) != "." && input.text(1) != ":" {
        return argument(input);
    }
    let field = rule(identifier).map(Designator::Field);
    let index = rule(assignment).delimited_by(token("["), token("]")).map(Designator::Index);
    let designators = token(".").ignore_then(field).or(index).repeated().at_least(1).collect();
    let designators = designators.then_ignore(token("=").or_not()).or(field.then_ignore(token(":")).map(|it| vec![it]));
    input.parse(
        designators.then(rule(initializer_clause)).map_with(|(designators, value), extra| {
            Expr::new(ExprKind::Designated(designators, value), span_of(extra))
        }),
    )
}

/// `{1, 2}`
pub(super) fn braced(input: &mut Input) -> Parsed<Expr> {
    arguments(input).map(|Arguments { values, span, .. }| Expr::new(ExprKind::Braced(values), span))
}

/// What may follow `=`.
pub(super) fn initializer_clause(input: &mut Input) -> Parsed<Expr> {
    if input.text(0) == "{" { braced(input) } else { assignment(input) }
}

/// What may follow `return`.
pub(super) fn braced_or_expression(input: &mut Input) -> Parsed<Expr> {
    if input.text(0) == "{" { braced(input) } else { expression(input) }
}

/// The operand of `sizeof`, `alignof` or `typeid`, with its parentheses.
pub(super) fn type_operand(input: &mut Input) -> Parsed<TypeOrExpr> {
    input.parse(parenthesised(|input| type_or_expression(input, expression)))
}
