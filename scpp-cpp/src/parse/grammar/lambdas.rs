//! Lambdas.

use std::rc::Rc;

use chumsky::prelude::*;

use super::declarators::{parameter_list, signature};
use super::expressions::{braced, initializer_clause};
use super::names::attributes;
use super::templates::{requires_clause, template_parameters};
use crate::ast::{Body, Capture, CaptureMode, ExprKind, Lambda};
use crate::parse::input::{Cursor, Input, Parsed, commas, flag, identifier, parenthesised, rule, token};

/// `[=, &x]<class T>(T a) mutable -> int { ... }`
pub(super) fn lambda(input: &mut Input) -> Parsed<ExprKind> {
    let mode = token("=").to(CaptureMode::Copy).or(token("&").to(CaptureMode::Reference));
    let default_capture = mode.then_ignore(token(",").or(token("]").rewind())).or_not();
    let introducer = default_capture.then(commas(capture)).delimited_by(token("["), token("]"));
    let ((default_capture, captures), template_params) =
        input.parse(introducer.then(rule(template_parameters).or_not()))?;
    let (params, variadic) = if input.text(0) == "(" { parameter_list(input)? } else { (Vec::new(), false) };
    let mut is_mutable = false;
    while let word @ ("mutable" | "constexpr" | "consteval") = input.text(0) {
        is_mutable |= word == "mutable";
        input.advance(1);
    }
    let signature = signature(input, params, variadic)?;
    attributes(input);
    if requires_clause(input)?.is_some() {
        return input.skip_group("{").map(|()| ExprKind::Unsupported("a lambda with a `requires` clause"));
    }
    let start = input.position();
    input.skip_group("{")?;
    let (template_params, body) = (template_params.unwrap_or_default(), Body::after(input, start));
    Ok(ExprKind::Lambda(Rc::new(Lambda { default_capture, captures, template_params, signature, is_mutable, body })))
}

/// `this`, `*this`, `&x`, `xs...` or `y = x + 1`.
fn capture(input: &mut Input) -> Parsed<Capture> {
    let mode = |by_reference| if by_reference { CaptureMode::Reference } else { CaptureMode::Copy };
    let in_braces = token("{").rewind().ignore_then(rule(braced)).map(|list| match &*list.kind {
        ExprKind::Braced(values) if values.len() == 1 => values[0].clone(),
        _ => list.clone(),
    });
    let init = choice((token("=").ignore_then(rule(initializer_clause)), parenthesised(initializer_clause), in_braces));
    let variable = group((flag("&"), flag("..."), rule(identifier), flag("..."), init.or_not()));
    input.parse(choice((
        flag("*").then_ignore(token("this")).map(|copied| Capture::This(mode(!copied))),
        variable.map(|(by_reference, before, name, after, init)| Capture::Variable {
            name,
            mode: mode(by_reference),
            pack: before || after,
            init,
        }),
    )))
}
