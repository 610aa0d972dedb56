//! Qualified names and attributes.

use chumsky::prelude::*;

use super::declarators::pointer_type;
use super::expressions::{expression, starts_operand};
use super::templates::template_arguments;
use crate::ast::{Attribute, BinaryOp, ExprKind, Name, Path, Segment, Symbol, TypeOrExpr};
use crate::lex::Kind;
use crate::parse::deferred::{Meaning, means};
use crate::parse::input::{Cursor, Input, Parsed, identifier, parenthesised, token};

/// What a `<` after a name may be.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Angle {
    /// It starts template arguments, if they parse.
    Arguments,
    /// It may compare, and the meaning of the name decides.
    ByMeaning,
    /// It may compare, and the name of a member cannot be looked up alone.
    ByLooks,
}

/// The name of a type, or one that is being declared: `::a::B<int>::c`.
pub(super) fn path(input: &mut Input) -> Parsed<Path> {
    qualified(input, Angle::Arguments)
}

/// A name in an expression.
pub(super) fn value_path(input: &mut Input) -> Parsed<Path> {
    qualified(input, Angle::ByMeaning)
}

/// A name after `.` or `->`.
pub(super) fn member_path(input: &mut Input) -> Parsed<Path> {
    qualified(input, Angle::ByLooks)
}

fn qualified(input: &mut Input, angle: Angle) -> Parsed<Path> {
    let start = input.position();
    let mut path = Path { global: input.eat("::"), segments: Vec::with_capacity(1), span: input.token(0).span };
    loop {
        let is_template = (angle == Angle::ByLooks || !path.segments.is_empty()) && input.eat("template");
        let segment_start = input.position();
        let name = name(input)?;
        let is_scope = matches!(name, Name::Ident(_) | Name::Decltype(_));
        path.segments.push(Segment { name, args: None, span: input.span_after(segment_start) });
        path.span = input.span_after(start);
        if input.text(0) == "<" {
            let before = input.save();
            let args = input.attempt(template_arguments);
            let last = path.segments.len() - 1;
            match args {
                Some(args) if is_template || angle == Angle::Arguments || are_arguments(input, &path, &args, angle) => {
                    path.segments[last].args = Some(args);
                    path.span = input.span_after(start);
                }
                _ => input.rewind(before),
            }
        }
        let goes_on = is_scope
            && input.text(0) == "::"
            && (input.kind(1) == Kind::Ident || matches!(input.text(1), "~" | "operator" | "template"));
        if !goes_on {
            return Ok(path);
        }
        input.advance(1);
    }
}

/// Whether what has just been read as `path<args>` is that, and not two comparisons.
fn are_arguments(input: &mut Input, path: &Path, args: &[TypeOrExpr], angle: Angle) -> bool {
    let (position, depth) = (input.position(), input.depth());
    if input.state().token(position - 1).kind == Kind::HalfShift && input.state().context.angle != Some(depth) {
        return false;
    }
    let next = input.text(0);
    if args.is_empty() || matches!(next, "::" | "{" | "&&") || !starts_operand(input, 0) {
        return true;
    }
    if !matches!(next, "(" | "[" | "+" | "-" | "*" | "&" | "++" | "--") {
        return false;
    }
    if args.iter().any(|arg| matches!(arg, TypeOrExpr::Type(_))) || next == "(" && input.text(1) == ")" {
        return true;
    }
    let is_logic = |arg: &TypeOrExpr| match arg {
        TypeOrExpr::Expr(expr) => matches!(*expr.kind, ExprKind::Binary(BinaryOp::And | BinaryOp::Or, ..)),
        _ => false,
    };
    let guess = !args.iter().any(is_logic) && (next == "(" || args.len() == 1 || path.to_string().ends_with("_v"));
    if angle == Angle::ByLooks { guess } else { means(input, path, &[Meaning::Type, Meaning::Template], guess) }
}

/// `x`, `~X`, `operator+` or `decltype(x)`.
fn name(input: &mut Input) -> Parsed<Name> {
    if input.kind(0) == Kind::Ident {
        Ok(Name::Ident(identifier(input)?.name))
    } else if input.eat("~") {
        Ok(Name::Destructor(identifier(input)?.name))
    } else if input.eat("operator") {
        operator_name(input)
    } else if input.text(0) == "decltype" {
        input.parse(token("decltype").ignore_then(parenthesised(expression)).map(Name::Decltype))
    } else {
        input.fail("a name")
    }
}

/// What follows `operator`.
fn operator_name(input: &mut Input) -> Parsed<Name> {
    let (spelling, length) = match (input.kind(0), input.text(0), input.text(1)) {
        (_, "new", "[") => ("new[]", 3),
        (_, "delete", "[") => ("delete[]", 3),
        (_, "(", ")") => ("()", 2),
        (_, "[", "]") => ("[]", 2),
        (Kind::HalfShift, ..) => (">>", 2),
        (Kind::String, text, _) if text.starts_with("\"\"") => {
            input.advance(1);
            let suffix = if text.len() > 2 { text[2..].into() } else { identifier(input)?.name };
            return Ok(Name::LiteralOperator(suffix));
        }
        (_, "(" | ")" | "[" | "]" | "{" | "}" | ";", _) => return input.fail("an operator"),
        (_, text @ ("new" | "delete" | "co_await"), _) => (text, 1),
        (Kind::Punct, text, _) if text != "::" => (text, 1),
        _ => return input.nested(pointer_type).map(Name::Conversion),
    };
    input.advance(length);
    Ok(Name::Operator(spelling))
}

pub(super) fn starts_attribute(input: &mut Input, ahead: usize) -> bool {
    match input.text(ahead).as_bytes() {
        b"[" => input.text(ahead + 1) == "[",
        b"__attribute__" | b"__declspec" | b"alignas" => true,
        _ => false,
    }
}

/// Any number of `[[a, b(1)]]`, `__attribute__((a))`, `__declspec(a)` and `alignas(8)`.
pub(super) fn attributes(input: &mut Input) -> Vec<Attribute> {
    let mut attributes = Vec::new();
    while starts_attribute(input, 0) {
        let Some(end) = (if input.text(0) == "[" { input.after_group(0) } else { input.after_group(1) }) else { break };
        let mut ahead = match input.text(0) {
            "alignas" => 0,
            "__attribute__" => 3,
            _ => 2,
        };
        while ahead < end {
            let word = input.token(ahead);
            if matches!(word.kind, Kind::Ident | Kind::Keyword) && input.text(ahead + 1) != "::" {
                attributes.push(Attribute { name: Symbol::from(word.text.trim_matches('_')) });
            }
            ahead = input.after_group(ahead).unwrap_or(ahead + 1);
        }
        input.advance(end);
    }
    attributes
}
