//! Statements. One that cannot be resolved becomes a refusal, and costs only itself.

use scpp_core::gli::{Handler, Loop};
use scpp_core::source::Span;

use crate::ast::{self, Condition, ExprKind, Meaning, StmtKind, Symbol};
use crate::sema::Sema;
use crate::sema::convert::Init;
use crate::sema::entity::{Entity, FnId, ScopeId, Storage};
use crate::sema::fail::{Fail, Res, attempt, invalid, refuse};
use crate::sema::lookup::Want;
use crate::sema::scope::ScopeKind;
use crate::sema::tree::{Category, Do, Expr, Node, Op, Stmt};
use crate::sema::types::{Kind, Ty};

/// Bound in the scope of a switch, to the type of its value.
const SWITCH: &str = "(switch)";
/// Bound in the scope of a switch or function, to a failure that spoils all of it.
const FAILURE: &str = "(failure)";

/// The name that every `return` of a body returns, if there is one.
pub(super) fn returned_name(block: &ast::Block) -> Option<Symbol> {
    let (mut pending, mut found): (Vec<&ast::Stmt>, _) = (block.statements.iter().collect(), None);
    while let Some(stmt) = pending.pop() {
        match &*stmt.kind {
            StmtKind::Return(value) => {
                let name = plain_name(value.as_ref()?)?;
                if found.replace(name).is_some_and(|other| other != name) {
                    return None;
                }
            }
            StmtKind::Block(all) => pending.extend(all),
            StmtKind::If { then, otherwise, .. } => pending.extend([then].into_iter().chain(otherwise)),
            StmtKind::Switch { body, .. }
            | StmtKind::While { body, .. }
            | StmtKind::DoWhile { body, .. }
            | StmtKind::For { body, .. }
            | StmtKind::RangeFor { body, .. } => pending.push(body),
            StmtKind::Try(all, handlers) => pending.extend(all.iter().chain(handlers.iter().flat_map(|own| &own.body))),
            _ => {}
        }
    }
    found.filter(|_| block.handlers.is_empty())
}

fn plain_name(expr: &ast::Expr) -> Option<Symbol> {
    match &*expr.kind {
        ExprKind::Name(path) => path.as_ident(),
        ExprKind::Paren(inner) => plain_name(inner),
        _ => None,
    }
}

impl Sema {
    pub(super) fn block(&mut self, statements: &[ast::Stmt], span: Span) -> Stmt {
        self.in_new_scope(ScopeKind::Block, |sema| {
            Stmt::block(statements.iter().map(|stmt| sema.stmt(stmt)).collect(), span)
        })
    }

    /// The body of a loop or a branch, in a scope of its own.
    pub(super) fn sub_statement(&mut self, stmt: &ast::Stmt) -> Stmt {
        self.in_new_scope(ScopeKind::Block, |sema| sema.stmt(stmt))
    }

    /// A declaration makes a new scope the current one.
    pub(super) fn stmt(&mut self, stmt: &ast::Stmt) -> Stmt {
        self.nested(stmt.span, |sema| sema.resolve_stmt(stmt)).unwrap_or_else(|fail| {
            let spoils = |scope: &ScopeId| match &*stmt.kind {
                StmtKind::Expr(_) | StmtKind::Decl(_) | StmtKind::Ambiguous { .. } => false,
                StmtKind::Case(..) => self[*scope].names.contains_key(&SWITCH.into()),
                _ => matches!(self[*scope].kind, ScopeKind::Function { .. }),
            };
            let spoilt = self.ancestors(self.scope).find(spoils);
            if let Some(scope) = spoilt.filter(|&scope| self.noted_failure(scope).is_none()) {
                self.bind(scope, FAILURE.into(), Entity::Error(fail.clone()));
            }
            Stmt::refusal(&fail, stmt.span)
        })
    }

    /// The first failure of a `case` of this switch, or of something in this function that may have returned.
    pub(super) fn noted_failure(&self, scope: ScopeId) -> Option<Fail> {
        if let Some(Entity::Error(fail)) = self.own(scope, FAILURE.into()).pop() { Some(fail) } else { None }
    }

    fn resolve_stmt(&mut self, stmt: &ast::Stmt) -> Res<Stmt> {
        let span = stmt.span;
        let node = match &*stmt.kind {
            StmtKind::Empty => return Ok(Stmt::nothing()),
            StmtKind::Expr(expr) => return self.expression_statement(expr),
            StmtKind::Decl(decl) => return self.local_declaration(decl),
            StmtKind::Ambiguous { head, decl, expr } => {
                let is_call = matches!(*self.settled(expr).kind, ExprKind::Call(..)) || !is_product(expr);
                return match self.meaning(head) {
                    Meaning::Value | Meaning::Template => self.expression_statement(expr),
                    Meaning::Unknown if is_call => self.expression_statement(expr),
                    _ => self.local_declaration(decl),
                };
            }
            StmtKind::Block(all) => return Ok(self.block(all, span)),
            StmtKind::If { is_constexpr, init, condition, then, otherwise } => {
                return self.with_header(init.as_ref(), span, |sema, header| {
                    sema.if_statement(*is_constexpr, condition, then, otherwise.as_ref(), header, span)
                });
            }
            StmtKind::Switch { init, condition, body } => {
                return self
                    .with_header(init.as_ref(), span, |sema, header| sema.switch(condition, body, header, span));
            }
            StmtKind::While { condition, body } => return self.for_loop(None, Some(condition), None, body, span),
            StmtKind::For { init, condition, step, body } => {
                return self.for_loop(init.as_ref(), condition.as_ref(), step.as_ref(), body, span);
            }
            StmtKind::DoWhile { body, condition } => {
                let body = self.sub_statement(body);
                let mut repeat = Loop::new(Some(self.test(&Condition::Expr(condition.clone()), &mut Vec::new())), body);
                repeat.runs_once = true;
                Do::Loop(repeat)
            }
            StmtKind::RangeFor { init, variable, range, body } => {
                return self
                    .with_header(init.as_ref(), span, |sema, header| sema.range_for(variable, range, body, header));
            }
            StmtKind::Case(low, high) => {
                let Some(Entity::Type(ty)) = self.lookup(SWITCH.into(), Want::Any).pop() else {
                    return invalid(span, "this `case` is not in a `switch`");
                };
                let low = self.constant_of_type(low, ty)?;
                Do::Case(low, high.as_ref().map_or(Ok(low), |high| self.constant_of_type(high, ty))?)
            }
            StmtKind::Default => Do::Default,
            StmtKind::Label(name) => Do::Label(name.name.to_string()),
            StmtKind::Goto(name) => Do::Goto(name.name.to_string()),
            StmtKind::Break => Do::Break(None),
            StmtKind::Continue => Do::Continue(None),
            StmtKind::Return(value) => return self.return_statement(value.as_ref(), span),
            StmtKind::Try(body, handlers) => {
                let body = self.block(body, span);
                return self.try_statement(body, handlers, false, span);
            }
            StmtKind::Unsupported(what) => return refuse(span, what),
            StmtKind::Error(diagnostic) => return Err(diagnostic.clone().into()),
        };
        Ok(Stmt::new(node, span))
    }

    fn expression_statement(&mut self, expr: &ast::Expr) -> Res<Stmt> {
        let value = self.expr(expr)?;
        Ok(self.discard(value)?.into())
    }

    /// A statement in a scope of its own, after its init-statement and what else `main` adds to the header.
    fn with_header(
        &mut self,
        init: Option<&ast::Stmt>,
        span: Span,
        main: impl FnOnce(&mut Self, &mut Vec<Stmt>) -> Res<Stmt>,
    ) -> Res<Stmt> {
        self.in_new_scope(ScopeKind::Block, |sema| {
            let mut header: Vec<_> = init.map(|init| sema.stmt(init)).into_iter().collect();
            let main = main(sema, &mut header)?;
            Ok(if header.is_empty() { main } else { Stmt::block(header.into_iter().chain([main]).collect(), span) })
        })
    }

    /// The value of a condition. If it declares a variable, that goes to `header`.
    fn condition_value(&mut self, condition: &Condition, header: &mut Vec<Stmt>) -> Res<Expr> {
        let decl = match condition {
            Condition::Expr(expr) => return self.expr(expr),
            Condition::Decl(decl) => decl,
        };
        header.push(self.local_declaration(decl)?);
        match crate::sema::declare::declared_path(decl) {
            Some(path) => self.expr(&ast::Expr::new(ExprKind::Name(path), decl.span)),
            None => invalid(decl.span, "this declares nothing to test"),
        }
    }

    fn test(&mut self, condition: &Condition, header: &mut Vec<Stmt>) -> Expr {
        let span = match condition {
            Condition::Expr(expr) => expr.span,
            Condition::Decl(decl) => decl.span,
        };
        let value = self.condition_value(condition, header).and_then(|value| self.condition(value));
        value.unwrap_or_else(|fail| Expr::refusal(&fail, Ty::BOOL, span))
    }

    fn if_statement(
        &mut self,
        is_constexpr: bool,
        condition: &Condition,
        then: &ast::Stmt,
        otherwise: Option<&ast::Stmt>,
        header: &mut Vec<Stmt>,
        span: Span,
    ) -> Res<Stmt> {
        if let (true, Condition::Expr(condition)) = (is_constexpr, condition) {
            let taken = if self.constant_truth(condition)? { Some(then) } else { otherwise };
            return Ok(taken.map_or_else(Stmt::nothing, |taken| self.block(std::slice::from_ref(taken), span)));
        }
        let (test, then) = (self.test(condition, header), self.sub_statement(then));
        Ok(Stmt::new(Do::If(test, then, otherwise.map(|otherwise| self.sub_statement(otherwise))), span))
    }

    fn switch(&mut self, condition: &Condition, body: &ast::Stmt, header: &mut Vec<Stmt>, span: Span) -> Res<Stmt> {
        let value = self.condition_value(condition, header)?;
        let value = self.settle(value)?;
        self.used_as_enum(value.ty, span);
        let value = self.scalar_from(value, None)?;
        let ty = value.ty.bare();
        if self.width(ty).is_none() {
            return invalid(value.span, format!("a `switch` cannot go by `{}`", self.show(ty)));
        }
        let label = if self.is_enum(ty) { ty } else { self.promoted_type(&value) };
        let number = if let Kind::Enum(id) = self.kind(ty) { self.promoted(self[id].underlying) } else { label };
        let value = self.convert_scalar(value, number)?;
        self.in_new_scope(ScopeKind::Block, |sema| {
            let scope = sema.scope;
            sema.bind(scope, SWITCH.into(), Entity::Type(label));
            let body = sema.sub_statement(body);
            sema.noted_failure(scope).map_or(Ok(Stmt::new(Do::Switch(value, body), span)), Err)
        })
    }

    fn for_loop(
        &mut self,
        init: Option<&ast::Stmt>,
        condition: Option<&Condition>,
        step: Option<&ast::Expr>,
        body: &ast::Stmt,
        span: Span,
    ) -> Res<Stmt> {
        self.with_header(init, span, |sema, _| {
            let step = step.map(|step| {
                let effect = sema.expr(step).and_then(|value| sema.discard(value));
                effect.unwrap_or_else(|fail| Expr::refusal(&fail, Ty::VOID, step.span))
            });
            let mut round = Vec::new();
            let test = condition.map(|condition| sema.test(condition, &mut round));
            let body = sema.sub_statement(body);
            let mut repeat = match test {
                Some(test) if !round.is_empty() => {
                    round.extend([Stmt::new(Do::If(test, body, Some(Stmt::new(Do::Break(None), span))), span)]);
                    Loop::new(None, Stmt::block(round, span))
                }
                test => Loop::new(test, body),
            };
            repeat.step = step;
            Ok(Stmt::new(Do::Loop(repeat), span))
        })
    }

    fn return_statement(&mut self, written: Option<&ast::Expr>, span: Span) -> Res<Stmt> {
        let (Some(function), Some(written)) = (self.current_function(), written) else {
            let result = self.current_function().and_then(|function| self[function].signature.clone().ok());
            let needs_value = result.is_some_and(|own| !own.result.is_void() && !self.has_auto(own.result));
            return if needs_value {
                invalid(span, "this `return` has no value")
            } else {
                Ok(Stmt::new(Do::Return(None), span))
            };
        };
        let mut value = self.expr(written)?;
        let mut signature = self[function].signature.clone()?;
        if self.has_auto(signature.result) {
            value = self.settle(value)?;
            signature.result = match signature.result {
                Ty::DECLTYPE_AUTO => self.declared_type_of(written, &value)?,
                _ if value.ty.is_void() => Ty::VOID,
                declared => self.deduce_auto(declared, &value)?,
            };
            self[function].signature = Ok(signature);
        }
        let result = signature.result;
        if result.is_void() {
            return Ok(Stmt::new(Do::Return(Some(Expr::effects(vec![self.discard(value)?], span))), span));
        }
        let place = self.result_place(function, span)?;
        if let (Some(Op::Deref(pointer, _)), Some(slot)) = (value.op(), self[function].result_slot)
            && matches!(pointer.op(), Some(&Op::Variable(own)) if own == slot)
        {
            return Ok(Stmt::new(Do::Return(Some(Expr::nothing(span))), span));
        }
        let mut converted = None;
        if !self.is_reference(result) && self.is_movable(written, function) {
            converted =
                attempt(self.initial_value(result, Init::Copy(value.clone().with_category(Category::Xvalue)), span))?
                    .flatten();
        }
        let value =
            converted.map_or_else(|| self.initial_value(result, Init::Copy(value), span), |value| Ok(Some(value)))?;
        let value = match (value, place) {
            (Some(value), Some(place)) => self.store(place, value)?,
            (Some(value), None) if matches!(*value.node, Node::Build(_)) => self.materialise(value)?,
            (value, _) => value.unwrap_or(Expr::nothing(span)),
        };
        Ok(Stmt::new(Do::Return(Some(value)), span))
    }

    /// Whether an expression is just the name of a local object that ends with the function.
    fn is_movable(&mut self, expr: &ast::Expr, function: FnId) -> bool {
        let Some(Entity::Variable(variable)) = plain_name(expr).and_then(|name| self.lookup(name, Want::Any).pop())
        else {
            return false;
        };
        let own = &self[variable];
        let is_local = matches!(own.storage, Storage::Local(owner) | Storage::Alias { owner, is_whole: true, .. } if owner == Some(function));
        is_local
            && !matches!(self.kind(own.ty), Kind::Reference(_))
            && self.as_class(self.unreferenced(own.ty)).is_some()
    }

    /// With `rethrows`, a handler that ends throws its exception on, as that of a constructor does.
    pub(super) fn try_statement(
        &mut self,
        body: Stmt,
        handlers: &[ast::Handler],
        rethrows: bool,
        span: Span,
    ) -> Res<Stmt> {
        let handlers = handlers.iter().map(|handler| {
            self.in_new_scope(ScopeKind::Block, |sema| {
                let (mut all, span) = (Vec::new(), handler.span);
                let (ty, binding) =
                    handler.param.as_ref().map(|param| sema.catch_parameter(param, &mut all)).transpose()?.unzip();
                all.push(sema.block(&handler.body, span));
                all.extend(rethrows.then(|| Expr::effect(Op::Rethrow, span).into()));
                Ok(Handler::new(ty.map(Into::into), binding, Stmt::block(all, span)))
            })
        });
        Ok(Stmt::new(Do::Try(body, handlers.collect::<Res<_>>()?), span))
    }

    /// The type that a handler takes and the pointer to the exception. The declaration goes to `header`.
    fn catch_parameter(&mut self, param: &ast::Param, header: &mut Vec<Stmt>) -> Res<(Ty, crate::sema::entity::VarId)> {
        let declared = self.concrete_type(&param.ty)?;
        let ty = self.decayed(self.unreferenced(declared));
        let pointer = self.pointer_to(ty);
        let (binding, pointer) = self.hidden_variable(pointer, param.span);
        let (name, caught) = (param.name.map(|name| name.name).unwrap_or_default(), self.follow(pointer, ty));
        let declared = if self.is_reference(declared) { declared } else { ty.with(declared.cv) };
        header.push(self.local_from(name, declared, Init::Copy(caught), param.span)?.1);
        Ok((ty, binding))
    }

    /// GNU's `({ ...; value; })`
    pub(crate) fn statement_expr(&mut self, statements: &[ast::Stmt], span: Span) -> Res<Expr> {
        self.in_new_scope(ScopeKind::Block, |sema| {
            let (last, before) = match statements.split_last().map(|(last, before)| (&*last.kind, before)) {
                Some((StmtKind::Expr(last) | StmtKind::Ambiguous { expr: last, .. }, before)) => (Some(last), before),
                _ => (None, statements),
            };
            let mut all: Vec<_> = before.iter().map(|stmt| sema.stmt(stmt)).collect();
            let value = last.map_or(Ok(Expr::nothing(span)), |last| sema.typed_expr(last))?;
            let ty = sema.decayed(value.ty);
            if ty.is_void() {
                all.push(value.into());
                return Ok(Expr::effect(Op::Statement(Stmt::block(all, span)), span));
            }
            let value = sema.convert(value, ty)?;
            let build = move |sema: &mut Self, place| {
                let all = all.iter().cloned().chain([sema.store(place, value.clone())?.into()]).collect();
                Ok(Expr::effect(Op::Statement(Stmt::block(all, span)), span))
            };
            let built = Expr::build(ty, span, build);
            if sema.as_class(ty).is_some() {
                Ok(built)
            } else {
                sema.materialise(built).and_then(|place| sema.load(place))
            }
        })
    }

    /// Whether a `case` label could stand here.
    pub(crate) fn in_switch(&self) -> bool {
        self.ancestors(self.scope).any(|scope| self[scope].names.contains_key(&SWITCH.into()))
    }
}

/// Whether an expression starts as `a * b`, `a & b` or `a < b > c` does, which as a statement is a declaration.
fn is_product(expr: &ast::Expr) -> bool {
    match &*expr.kind {
        ExprKind::Assign(None, left, _) => is_product(left),
        ExprKind::Ambiguous(_) | ExprKind::Binary(..) => true,
        _ => false,
    }
}
