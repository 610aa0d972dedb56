//! `throw` and `try`.

use scpp_core::gli::{Expression, Handler, Statement};
use scpp_core::source::Span;

use super::{Lower, Value};
use crate::code::{Expr, Jvm, Stmt, Type, Variable};
use crate::syntax::{Result, Syntax};
use crate::types::Ty;

impl Lower<'_> {
    pub(super) fn throw(&mut self, exception: Value) -> Result<Stmt> {
        let mut effects = Vec::new();
        let exception = self.non_null(exception, &mut effects)?.expr;
        effects.push(Expression::Throw(exception.clone().tag(), exception).into());
        Ok(Expr::sequence(effects).into())
    }

    pub(super) fn attempt(&mut self, syntax: &Syntax) -> Result<Stmt> {
        let resources: Vec<&Syntax> = syntax.field("resources").into_iter().flat_map(Syntax::parts).take(256).collect();
        let mut statement = self.scoped(|lower| lower.with_resources(&resources, syntax.get("body")?))?;
        let clauses = syntax.parts().filter(|part| part.kind() == "catch_clause");
        let handlers = clauses.map(|clause| self.scoped(|lower| lower.handler(clause))).collect::<Result<Vec<_>>>()?;
        if !handlers.is_empty() {
            statement = Statement::Try(statement, handlers).into();
        }
        Ok(match syntax.child("finally_clause") {
            Some(clause) => Statement::Finally(statement, self.statement(clause.first()?)).into(),
            None => statement,
        })
    }

    fn handler(&mut self, clause: &Syntax) -> Result<Handler<Jvm>> {
        let parameter = clause.first()?;
        let types: Vec<Ty> =
            parameter.child("catch_type").into_iter().flat_map(Syntax::parts).map(|ty| self.resolve(ty)).collect();
        let ancestors = self.world.supertypes(types.first().unwrap_or(&Ty::Unknown));
        let common = ancestors
            .into_iter()
            .find(|ancestor| types.iter().all(|ty| self.world.is_subtype(ty, ancestor) == Some(true)));
        let local = self.declare(
            parameter.get("name")?,
            &common.filter(|_| !types.iter().any(Ty::is_vague)).unwrap_or(Ty::raw(self.world.lang("Throwable"))),
        );
        // No object of a class without a source is ever made, so none is caught.
        let taken = Type::AnyOf(types.iter().filter_map(Ty::class).collect());
        Ok(Handler::new(Some(taken), Some(Variable::Local(local)), self.statement(clause.get("body")?)))
    }

    fn with_resources(&mut self, resources: &[&Syntax], body: &Syntax) -> Result<Stmt> {
        let Some((&resource, rest)) = resources.split_first() else { return Ok(self.statement(body)) };
        let (mut statements, mut effects) = (Vec::new(), Vec::new());
        statements.extend(resource.field("value").map(|_| self.declaration(resource, resource)));
        let value = self.expression(resource.field("name").map_or(resource.first(), Ok)?)?;
        let value = self.hold(value, &mut effects);
        let throwable = Ty::raw(self.world.lang("Throwable"));
        let failure = self.world.add_local("", &throwable, Span::NONE);
        effects.push(Expr::from(failure).assign(Expr::null()));
        let note = Handler::new(None, Some(Variable::Local(failure)), Expr::from(Expression::Rethrow).into());
        let protected = Statement::Try(self.with_resources(rest, body)?, vec![note]);
        let close = self.runtime("close", vec![value, Value::new(failure.into(), throwable)])?;
        statements
            .extend([Expr::sequence(effects).into(), Statement::Finally(protected.into(), close.expr.into()).into()]);
        Ok(Stmt::block(statements))
    }
}
