//! Calls without effect: those that the project lists, and logging that is not defined.

use scpp_core::Diagnostic;
use scpp_core::source::Span;

use super::{Undeclared, Unknown};
use crate::ast::{self, BinaryOp, ExprKind, UnaryOp};
use crate::sema::Sema;
use crate::sema::entity::FnId;
use crate::sema::fail::Res;
use crate::sema::lookup::{Want, symbol};
use crate::sema::tree::{Expr, Node};

/// The words of names that only write to a log.
const LOGGING: [&str; 26] = [
    "log", "logger", "logging", "logd", "loge", "logi", "logv", "logw", "logf", "debug", "dbg", "trace", "print",
    "printf", "println", "printk", "debugf", "debugln", "warn", "warning", "info", "syslog", "spdlog", "lg2",
    "dprintf", "verbose",
];

/// The words after which such a name does more than that: `getLogLevel`, `print_job`.
const ACTIVE: [&str; 8] = ["get", "set", "is", "read", "has", "init", "start", "job"];

/// The lower-case words of `LOG_INFO`, `qDebug` or `logError`.
fn words(name: &str) -> Vec<String> {
    let (mut all, mut was_lower) = (vec![String::new()], false);
    for letter in name.chars() {
        if !letter.is_alphanumeric() || letter.is_uppercase() && was_lower {
            all.push(String::new());
        }
        was_lower = letter.is_lowercase();
        if let Some(last) = all.last_mut().filter(|_| letter.is_alphanumeric()) {
            last.extend(letter.to_lowercase());
        }
    }
    all
}

fn sounds_like_logging(name: &str) -> bool {
    let words = words(name);
    let has = |list: &[&str]| words.iter().any(|word| list.contains(&word.as_str()));
    // `info` alone ends many names that fetch something.
    let is_fetch = words.len() > 1
        && words.last().is_some_and(|last| last == "info")
        && name.contains(char::is_lowercase)
        && !name.contains("::");
    has(&LOGGING) && !has(&ACTIVE) && (!is_fetch || words.iter().any(|word| word.starts_with("log") || word == "q"))
}

/// The callee as the user would list it: `a::f`, or `object.method`.
fn spelling(callee: &ast::Expr) -> Option<String> {
    match &*callee.kind {
        ExprKind::Name(path) => Some(path.to_string()),
        ExprKind::Member { object, member, .. } => Some(format!("{}.{member}", spelling(object).unwrap_or_default())),
        _ => None,
    }
}

impl Sema {
    pub(super) fn is_logging(&self, unknown: &Unknown) -> bool {
        let prefix =
            unknown.scope.filter(|_| unknown.object.is_none()).map(|scope| self.prefix(scope)).unwrap_or_default();
        !self.mode.is_substituting
            && !prefix.starts_with("std::")
            && sounds_like_logging(&format!("{prefix}{}", unknown.name))
    }

    /// The result of a call, if it is one to ignore.
    pub(crate) fn ignored_call(
        &mut self,
        callee: &ast::Expr,
        arguments: &[ast::Expr],
        span: Span,
    ) -> Res<Option<Expr>> {
        if !self.sources.is_users(span) || self.mode.is_substituting {
            return Ok(None);
        }
        let Some(whole) = spelling(callee) else { return Ok(None) };
        let last = whole.rsplit([':', '.']).next().unwrap_or_default();
        let is_listed = self.inference.ignore.iter().any(|glob| glob.matches(&whole) || glob.matches(last));
        let is_undefined = |sema: &mut Self| match &*callee.kind {
            ExprKind::Name(path) => {
                let first = symbol(&path.segments[0].name);
                let may_be_macro =
                    path.segments.len() == 1 && (sema.inference.is_enabled || !whole.contains(char::is_lowercase));
                let found = if may_be_macro { sema.lookup(first, Want::Any) } else { Vec::new() };
                match path.segments.len() {
                    1 => may_be_macro && found.is_empty(),
                    _ => sema.inference.is_enabled && first != "std" && sema.meaning(path) == ast::Meaning::Unknown,
                }
            }
            _ => false,
        };
        if !(is_listed || (sounds_like_logging(&whole) && is_undefined(self))) {
            return Ok(None);
        }
        let object = if let ExprKind::Member { object, .. } = &*callee.kind { Some(object) } else { None };
        let effects = self.effects_of(object.into_iter().chain(arguments), span)?;
        Ok(Some(self.ignored(&whole, effects, !is_listed, span)))
    }

    pub(super) fn ignored(&mut self, name: &str, effects: Expr, is_guess: bool, span: Span) -> Expr {
        self.inference.ignored.insert(name.into());
        let reason = if is_guess { "is not declared, and is taken to be logging" } else { "is listed in `ignore`" };
        let assumption =
            Diagnostic::assumption("ignored-call", span, format!("`{name}` {reason}: its calls have no effect"));
        let help = format!("to make it a stub, add `declare = [\"void {name}(...);\"]` to the project file");
        self.assume(if is_guess { assumption.with_help(help) } else { assumption });
        Expr::untyped(Node::Undeclared(Undeclared::Ignored(effects)), span)
    }

    pub(crate) fn is_ignored(&self, expr: &Expr) -> bool {
        matches!(*expr.node, Node::Undeclared(Undeclared::Ignored(_)))
    }

    /// `ignored(arguments)` or `ignored << argument`
    pub(crate) fn ignore_more(&mut self, ignored: &Expr, arguments: &[ast::Expr], span: Span) -> Res<Expr> {
        let Node::Undeclared(Undeclared::Ignored(before)) = &*ignored.node else { return Ok(ignored.clone()) };
        let effects = self.effects_of(arguments, span)?.after(before.clone());
        Ok(Expr::untyped(Node::Undeclared(Undeclared::Ignored(effects)), span))
    }

    /// Evaluates only those parts of some expressions that may have a side effect.
    fn effects_of<'a>(&mut self, exprs: impl IntoIterator<Item = &'a ast::Expr>, span: Span) -> Res<Expr> {
        let effects = exprs.into_iter().map(|expr| self.nested(span, |sema| sema.effect_of(expr)));
        Ok(Expr::effects(effects.collect::<Res<_>>()?, span))
    }

    fn effect_of(&mut self, expr: &ast::Expr) -> Res<Expr> {
        use UnaryOp::{PostDecrement, PostIncrement, PreDecrement, PreIncrement};
        let (expr, span) = (self.settled(expr), expr.span);
        let is_whole = match &*expr.kind {
            ExprKind::Assign(..) | ExprKind::Unary(PreIncrement | PreDecrement | PostIncrement | PostDecrement, _) => {
                true
            }
            ExprKind::Throw(_) | ExprKind::Delete { .. } | ExprKind::Statements(_) => true,
            ExprKind::Binary(BinaryOp::And | BinaryOp::Or, _, right) => !self.effect_of(right)?.is_nothing(),
            ExprKind::Conditional(_, then, otherwise) => {
                !self.effects_of(then.iter().chain([otherwise]), span)?.is_nothing()
            }
            ExprKind::Call(..) | ExprKind::Index(..) => self.may_change_something(&expr),
            _ => false,
        };
        if is_whole {
            let value = self.expr(&expr)?;
            return self.discard(value);
        }
        match &*expr.kind {
            ExprKind::Paren(inner)
            | ExprKind::Unary(_, inner)
            | ExprKind::Cast(_, _, inner)
            | ExprKind::Conditional(inner, ..)
            | ExprKind::Member { object: inner, .. } => self.effects_of([inner], span),
            ExprKind::Binary(_, left, right) | ExprKind::Index(left, right) => self.effects_of([left, right], span),
            ExprKind::Call(callee, arguments) => self.effects_of([callee].into_iter().chain(arguments), span),
            ExprKind::Braced(items) => self.effects_of(items, span),
            ExprKind::Construct(_, arguments) => self.effects_of(&arguments.values, span),
            ExprKind::Pack(pattern) => Ok(Expr::effects(self.expand(|sema| sema.effect_of(pattern))?, span)),
            _ => Ok(Expr::nothing(span)),
        }
    }

    /// Whether a call is of a declared function that is the user's, or that may change its object.
    fn may_change_something(&mut self, call: &ast::Expr) -> bool {
        let outer = self.inference.reached.replace(Vec::new());
        let resolved = self.substitute(|sema| sema.expr(call));
        let reached = std::mem::replace(&mut self.inference.reached, outer).unwrap_or_default();
        let changes = |function: &FnId| {
            let own = &self[*function];
            let is_const =
                own.signature.as_ref().is_ok_and(|signature| signature.cv.contains(crate::sema::types::Cv::CONST));
            let is_plain = own.role == crate::sema::entity::Role::Plain;
            self.sources.is_users(own.span)
                || is_plain && (own.receiver().is_some() && !is_const || own.name == "exchange")
        };
        resolved.is_ok() && reached.iter().any(changes)
    }

    /// The left side of `<<` as something ignored, if it is that already or is an undeclared log.
    pub(crate) fn ignored_stream(&mut self, stream: &Expr, item: &ast::Expr) -> Option<Expr> {
        let Node::Undeclared(Undeclared::Name(unknown)) = &*stream.node else {
            return self.is_ignored(stream).then(|| stream.clone());
        };
        let is_text = matches!(*item.kind, ExprKind::Literal(ast::Literal::String(..)));
        let is_listed = self.inference.ignore.iter().any(|glob| glob.matches(&unknown.name));
        let is_log = self.may_infer(unknown.scope, stream.span)
            && unknown.object.is_none()
            && (is_text || self.is_logging(unknown) && !matches!(*item.kind, ExprKind::Literal(_)));
        (is_listed || is_log).then(|| self.ignored(&unknown.name, Expr::nothing(stream.span), !is_listed, stream.span))
    }
}
