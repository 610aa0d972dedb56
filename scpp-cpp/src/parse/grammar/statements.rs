//! Statements.

use chumsky::prelude::*;

use super::Scope;
use super::declarations::{assembly, declaration, single_declaration};
use super::declarators::parameter;
use super::expressions::{arguments, assignment, braced_or_expression, expression};
use super::names::{attributes, path};
use super::recovery::skip_bad;
use super::specifiers::starts_specifier;
use super::undefined::looks_like_macro;
use crate::ast::{Block, Condition, Decl, DeclKind, Declarator, Handler, Init, MemberInit, Path, Stmt, StmtKind};
use crate::lex::Kind;
use crate::parse::input::{Cursor, Input, Parsed, commas, flag, identifier, parenthesised, rule, span_of, token};

/// `try : a(1) { ... } catch (...) { ... }`, of which only the first braces are needed.
pub(crate) fn function_body(input: &mut Input) -> Parsed<Block> {
    let initializers = token(":").ignore_then(commas(member_initializer)).or_not().map(Option::unwrap_or_default);
    let body = group((flag("try").ignore_then(initializers), rule(block), rule(handler).repeated().collect()));
    input.parse(body.map(|(initializers, statements, handlers)| Block { initializers, statements, handlers }))
}

/// `member(1)`
fn member_initializer(input: &mut Input) -> Parsed<MemberInit> {
    let parts = group((rule(path), rule(arguments), flag("...")));
    input.parse(parts.map_with(|(target, arguments, pack), extra| MemberInit {
        target,
        arguments,
        pack,
        span: span_of(extra),
    }))
}

/// `catch (const E& e) { ... }`
fn handler(input: &mut Input) -> Parsed<Handler> {
    let param = token("...").map(|()| None).or(rule(parameter).map(Some)).delimited_by(token("("), token(")"));
    let parts = token("catch").ignore_then(param).then(rule(block));
    input.parse(parts.map_with(|(param, body), extra| Handler { param, body, span: span_of(extra) }))
}

/// `{ ... }`. A bad statement in it becomes an error node.
pub(super) fn block(input: &mut Input) -> Parsed<Vec<Stmt>> {
    let Some(length) = input.after_group(0).filter(|_| input.text(0) == "{") else {
        return input.skip_group("{").map(|()| Vec::new());
    };
    let (close, mut statements) = (input.position() + length - 1, Vec::new());
    input.advance(1);
    while input.position() < close {
        let start = input.position();
        input.state().start_afresh(start);
        input.state().height = (0, 0);
        let parsed = input.attempt(statement);
        statements.push(parsed.unwrap_or_else(|| Stmt::new(StmtKind::Error(skip_bad(input)), input.span_after(start))));
    }
    input.expect("}").map(|()| statements)
}

/// The body of a loop or branch, with its labels.
fn substatement(input: &mut Input) -> Parsed<Stmt> {
    let start = input.position();
    let mut statements = Vec::new();
    loop {
        let next = statement(input)?;
        let is_label = matches!(*next.kind, StmtKind::Case(..) | StmtKind::Default | StmtKind::Label(_));
        if !is_label && statements.is_empty() {
            return Ok(next);
        }
        statements.push(next);
        if !is_label {
            return Ok(Stmt::new(StmtKind::Block(statements), input.span_after(start)));
        }
    }
}

fn statement(input: &mut Input) -> Parsed<Stmt> {
    let (start, before) = (input.position(), input.save());
    // Attributes mean something only on a declaration.
    if !attributes(input).is_empty() && input.kind(0) != Kind::Ident && starts_specifier(input, 0) {
        input.rewind(before);
        return declaration(input, Scope::Block).map(|decl| Stmt::new(StmtKind::Decl(decl), input.span_after(start)));
    }
    let kind = input.nested(|input| match input.kind(0) {
        Kind::Keyword => keyword_statement(input),
        Kind::Ident if input.text(1) == ":" => {
            input.parse(rule(identifier).then_ignore(token(":"))).map(StmtKind::Label)
        }
        _ if input.text(0) == "{" => block(input).map(StmtKind::Block),
        _ => simple_statement(input),
    })?;
    Ok(Stmt::new(kind, input.span_after(start)))
}

fn keyword_statement(input: &mut Input) -> Parsed<StmtKind> {
    let text = input.text(0);
    let (keyword, end) = (token(text), token(";"));
    match text {
        "if" => if_statement(input),
        "for" => for_statement(input),
        "switch" => {
            let ((init, condition), body) =
                input.parse(keyword.ignore_then(parenthesised(selection)).then(rule(substatement)))?;
            Ok(StmtKind::Switch { init, condition, body })
        }
        "while" => {
            let (condition, body) =
                input.parse(keyword.ignore_then(parenthesised(condition)).then(rule(substatement)))?;
            Ok(StmtKind::While { condition, body })
        }
        "do" => {
            let test = parenthesised(expression).delimited_by(token("while"), end);
            let (body, condition) = input.parse(keyword.ignore_then(rule(substatement)).then(test))?;
            Ok(StmtKind::DoWhile { body, condition })
        }
        "case" => {
            let range = rule(assignment).then(token("...").ignore_then(rule(assignment)).or_not());
            input.parse(range.delimited_by(keyword, token(":"))).map(|(low, high)| StmtKind::Case(low, high))
        }
        "default" => input.parse(keyword.then(token(":"))).map(|_| StmtKind::Default),
        "break" => input.parse(keyword.then(end)).map(|_| StmtKind::Break),
        "continue" => input.parse(keyword.then(end)).map(|_| StmtKind::Continue),
        "goto" => input.parse(rule(identifier).delimited_by(keyword, end)).map(StmtKind::Goto),
        "return" | "co_return" => {
            let value = input.parse(rule(braced_or_expression).or_not().delimited_by(keyword, end))?;
            Ok(if text == "return" { StmtKind::Return(value) } else { StmtKind::Unsupported("a coroutine") })
        }
        "try" => {
            let handlers = rule(handler).repeated().at_least(1).collect();
            input
                .parse(keyword.ignore_then(rule(block)).then(handlers))
                .map(|(body, handlers)| StmtKind::Try(body, handlers))
        }
        "asm" => assembly(input).map(StmtKind::Unsupported),
        "using" | "namespace" | "static_assert" => declaration(input, Scope::Block).map(StmtKind::Decl),
        _ => simple_statement(input),
    }
}

/// `if constexpr (init; condition) a; else b;`
fn if_statement(input: &mut Input) -> Parsed<StmtKind> {
    let head = group((token("if").ignore_then(flag("constexpr")), parenthesised(selection), rule(substatement)));
    let (is_constexpr, (init, condition), then) = input.parse(head)?;
    let otherwise = if input.eat("else") { Some(substatement(input)?) } else { None };
    Ok(StmtKind::If { is_constexpr, init, condition, then, otherwise })
}

/// The number of semicolons before the next `)`.
fn semicolons(input: &mut Input) -> usize {
    let (mut ahead, mut count) = (0, 0);
    loop {
        match input.text(ahead).as_bytes() {
            b")" | b"}" | b"" => return count,
            b";" => count += 1,
            _ => {}
        }
        ahead = input.after_group(ahead).unwrap_or(ahead + 1);
    }
}

/// The first statement in the head of `if`, `switch` or `for`.
fn init_statement(input: &mut Input) -> Parsed<Option<Stmt>> {
    let start = input.position();
    let kind = simple_statement(input)?;
    Ok((!matches!(kind, StmtKind::Empty)).then(|| Stmt::new(kind, input.span_after(start))))
}

/// `init; condition`, where the first part is optional.
fn selection(input: &mut Input) -> Parsed<(Option<Stmt>, Condition)> {
    let init = if semicolons(input) > 0 { init_statement(input)? } else { None };
    Ok((init, condition(input)?))
}

/// `a < b` or `T* p = next()`.
fn condition(input: &mut Input) -> Parsed<Condition> {
    let initialised = |input: &mut Input| {
        let decl = single_declaration(input)?;
        let has_value = |declarator: &Declarator| match &declarator.init {
            Some(Init::Direct(arguments)) => arguments.braced,
            init => matches!(init, Some(Init::Assign(_))),
        };
        match &*decl.kind {
            DeclKind::Simple { declarators, .. } if declarators.iter().all(has_value) => Ok(decl),
            _ => input.fail("="),
        }
    };
    // `f(x) = y` assigns.
    if may_declare(input)
        && input.text(1) != "("
        && let Some(decl) = input.attempt(initialised)
    {
        return Ok(Condition::Decl(decl));
    }
    expression(input).map(Condition::Expr)
}

/// `for (init; condition; step) body` or `for (init; variable : range) body`.
fn for_statement(input: &mut Input) -> Parsed<StmtKind> {
    input.parse(token("for").then(token("(")))?;
    let count = semicolons(input);
    let init = if count > 0 { init_statement(input)? } else { None };
    let body = token(")").ignore_then(rule(substatement));
    if count >= 2 {
        let parts = group((rule(condition).or_not().then_ignore(token(";")), rule(expression).or_not(), body));
        input.parse(parts).map(|(condition, step, body)| StmtKind::For { init, condition, step, body })
    } else {
        let parts = group((rule(single_declaration).then_ignore(token(":")), rule(braced_or_expression), body));
        input.parse(parts).map(|(variable, range, body)| StmtKind::RangeFor { init, variable, range, body })
    }
}

/// Whether the first two tokens could start a declaration.
fn may_declare(input: &mut Input) -> bool {
    if input.kind(0) != Kind::Ident || input.text(1) == "(" {
        return starts_specifier(input, 0) || input.text(0) == "using";
    }
    matches!(input.kind(1), Kind::Ident | Kind::Keyword)
        || matches!(input.text(1).as_bytes(), b"*" | b"&" | b"&&" | b"<" | b"::")
}

/// A declaration, an expression with its `;`, or text that may be either.
fn simple_statement(input: &mut Input) -> Parsed<StmtKind> {
    if input.eat(";") {
        return Ok(StmtKind::Empty);
    }
    let start = input.save();
    let is_plain = input.kind(0) == Kind::Keyword || input.kind(0) == Kind::Ident && input.kind(1) == Kind::Ident;
    let decl = if may_declare(input) { input.attempt(|input| declaration(input, Scope::Block)) } else { None };
    let Some(decl) = decl else { return expression_statement(input) };
    let Some(head) = named_base(&decl).filter(|_| !is_plain) else { return Ok(StmtKind::Decl(decl)) };
    let (end, after) = (input.position(), input.save());
    input.rewind(start);
    match expression_statement(input) {
        Ok(StmtKind::Expr(expr)) if input.position() == end => Ok(StmtKind::Ambiguous { head, decl, expr }),
        _ => {
            input.rewind(after);
            Ok(StmtKind::Decl(decl))
        }
    }
}

/// The name that a declaration takes for its type.
fn named_base(decl: &Decl) -> Option<Path> {
    match &*decl.kind {
        DeclKind::Simple { base, .. } => base.head().cloned(),
        _ => None,
    }
}

/// `f(x);`. An undefined macro on a line of its own may bring its `;` along.
fn expression_statement(input: &mut Input) -> Parsed<StmtKind> {
    let name = input.text(0);
    if input.text(1) == "("
        && looks_like_macro(name)
        && !name.split('_').any(|word| matches!(word, "FOR" | "FOREACH" | "IF" | "WHILE" | "RETURN"))
        && let Some(after) = input.after_group(1)
        && input.token(after).starts_line
        && (matches!(input.kind(after), Kind::Ident | Kind::Keyword) || input.text(after) == "}")
    {
        return expression(input).map(StmtKind::Expr);
    }
    input.parse(rule(expression).then_ignore(token(";"))).map(StmtKind::Expr)
}
