//! Statements.

use scpp_core::Diagnostic;
use scpp_core::gli::{Expression, Loop, Statement};
use scpp_core::ir::Fault;

use super::pattern::{can_complete, has_break};
use super::{Lower, Value, arrays};
use crate::code::{Expr, Stmt};
use crate::syntax::{Result, Syntax, unsupported};
use crate::types::{INT, LocalId, Ty};

impl Lower<'_> {
    pub(super) fn statement(&mut self, syntax: &Syntax) -> Stmt {
        self.guarded(syntax, |lower| lower.try_statement(syntax))
    }

    /// What `lower` makes of some syntax, or a refusal.
    pub(super) fn guarded(&mut self, syntax: &Syntax, lower: impl FnOnce(&mut Self) -> Result<Stmt>) -> Stmt {
        let outer = std::mem::replace(&mut self.span, syntax.span());
        let statement = syntax.check().and_then(|()| lower(self));
        self.span = outer;
        Stmt::at(
            statement.map_or_else(|error| Statement::Refuse(*error), |statement| Statement::Group(vec![statement])),
            syntax.span(),
        )
    }

    fn try_statement(&mut self, syntax: &Syntax) -> Result<Stmt> {
        let label = || syntax.child("identifier").map(|label| label.text().to_string());
        Ok(match syntax.kind() {
            ";" => Stmt::block([]),
            "block" => self.scoped(|lower| Stmt::block(syntax.parts().map(|inner| lower.statement(inner)))),
            "expression_statement" if syntax.first()?.kind() == "switch_expression" => {
                self.switch(syntax.first()?, false)?
            }
            "expression_statement" => self.expression(syntax.first()?)?.expr.into(),
            "local_variable_declaration" => {
                Stmt::block(syntax.fields("declarator").map(|declarator| self.declaration(syntax, declarator)))
            }
            "class_declaration" | "interface_declaration" | "enum_declaration" | "record_declaration" => {
                self.local_class(syntax);
                Stmt::block([])
            }
            "if_statement" => self.branch(syntax)?,
            "while_statement" | "do_statement" | "for_statement" => self.repeat(syntax)?,
            "enhanced_for_statement" => self.scoped(|lower| lower.for_each(syntax))?,
            "labeled_statement" => {
                let inner = syntax.tokens().last().ok_or_else(|| syntax.malformed())?;
                Statement::Named(syntax.first()?.text().into(), self.statement(inner)).into()
            }
            "break_statement" => Statement::Break(label()).into(),
            "continue_statement" => Statement::Continue(label()).into(),
            "return_statement" => match syntax.first() {
                Ok(value) => self.towards(value, Some(&self.result.clone())).and_then(|value| self.give(value))?,
                Err(_) => Statement::Return(None).into(),
            },
            "yield_statement" => self.yielding(syntax.first()?)?,
            "switch_expression" => self.switch(syntax, false)?,
            "throw_statement" => self.expression(syntax.first()?).and_then(|exception| self.throw(exception))?,
            "try_statement" | "try_with_resources_statement" => self.attempt(syntax)?,
            "synchronized_statement" => {
                let (monitor, mut effects) = (self.expression(syntax.first()?)?, Vec::new());
                self.non_null(monitor, &mut effects)?;
                Stmt::block([Expr::sequence(effects).into(), self.statement(syntax.get("body")?)])
            }
            "assert_statement" => {
                if self.world.diagnostics.iter().all(|known| known.code != "assertions") {
                    self.world.diagnostics.push(Diagnostic::assumption(
                        "assertions",
                        syntax.span(),
                        "assertions are enabled, and one that fails ends the run",
                    ));
                }
                Stmt::when(self.condition(syntax.first()?)?.negated(), Expr::from(Expression::Fault(Fault::Assertion)))
            }
            kind => return unsupported(syntax.span(), format!("this {}", kind.replace('_', " "))),
        })
    }

    /// Returns a value or, where nothing is returned, evaluates it.
    pub(super) fn give(&mut self, value: Value) -> Result<Stmt> {
        self.returned.push(value.ty.clone());
        Ok(Stmt::returning(if self.result == Ty::Void {
            value.expr
        } else {
            self.coerce(value, &self.result.clone())?.expr
        }))
    }

    pub(super) fn declare(&mut self, name: &Syntax, ty: &Ty) -> LocalId {
        let local = self.world.add_local(name.text(), ty, name.span());
        self.locals.push(local);
        local
    }

    /// Declares a local, even if its initialiser has no model.
    pub(super) fn declaration(&mut self, declaration: &Syntax, declarator: &Syntax) -> Stmt {
        self.guarded(declarator, |lower| {
            let written = lower.written_type(declaration, declarator)?;
            let local = lower.declare(declarator.get("name")?, written.as_ref().unwrap_or(&Ty::Unknown));
            let Some(initialiser) = declarator.field("value") else { return Ok(Stmt::block([])) };
            let value = match &written {
                Some(ty) => lower.assigned(initialiser, ty)?,
                None => lower.expression(initialiser)?,
            };
            lower.world[local].ty = (&value.ty).into();
            if declaration.has_modifier("final") {
                lower.world[local].constant = lower.as_constant(&value);
            }
            Ok(Expr::from(local).assign(value.expr).into())
        })
    }

    /// `None` for `var`.
    fn written_type(&mut self, declaration: &Syntax, declarator: &Syntax) -> Result<Option<Ty>> {
        let ty = declaration.get("type")?;
        Ok((ty.text() != "var").then(|| self.world.resolve_declared(ty, declarator, &self.scope)))
    }

    /// A statement in which a condition is known to have some value.
    fn given(&mut self, condition: Option<&Syntax>, truth: bool, statement: &Syntax) -> Stmt {
        self.scoped(|lower| {
            condition.into_iter().for_each(|condition| lower.bind(condition, truth));
            lower.statement(statement)
        })
    }

    fn branch(&mut self, syntax: &Syntax) -> Result<Stmt> {
        let (test, then, otherwise) =
            (syntax.get("condition")?, syntax.get("consequence")?, syntax.field("alternative"));
        let condition = self.condition(test)?;
        let branch = Statement::If(
            condition,
            self.given(Some(test), true, then),
            otherwise.map(|otherwise| self.given(Some(test), false, otherwise)),
        );
        if can_complete(then) != otherwise.is_none_or(can_complete) {
            self.bind(test, can_complete(then));
        }
        Ok(branch.into())
    }

    fn repeat(&mut self, syntax: &Syntax) -> Result<Stmt> {
        let (test, body, runs_once) = (syntax.field("condition"), syntax.get("body")?, syntax.kind() == "do_statement");
        let statement = self.scoped(|lower| -> Result<Stmt> {
            let mut statements = Vec::new();
            for start in syntax.fields("init") {
                let is_declaration = start.kind() == "local_variable_declaration";
                statements.push(if is_declaration {
                    lower.statement(start)
                } else {
                    lower.expression(start)?.expr.into()
                });
            }
            let condition = test.map(|test| lower.condition(test)).transpose()?;
            test.filter(|_| !runs_once).into_iter().for_each(|test| lower.bind(test, true));
            let mut repeat = Loop::new(condition, lower.given(None, true, body));
            let steps =
                syntax.fields("update").map(|step| Ok(lower.expression(step)?.expr)).collect::<Result<Vec<_>>>()?;
            (repeat.runs_once, repeat.step) = (runs_once, Some(Expr::sequence(steps)));
            statements.push(Statement::Loop(repeat).into());
            Ok(Stmt::block(statements))
        });
        test.filter(|_| !has_break(body)).into_iter().for_each(|test| self.bind(test, false));
        statement
    }

    fn for_each(&mut self, syntax: &Syntax) -> Result<Stmt> {
        let (source, mut effects) = (self.expression(syntax.get("value")?)?, Vec::new());
        let source = self.non_null(source, &mut effects)?;
        let repeat = if let Ty::Array(element) = &source.ty {
            let index = self.temporary(&INT);
            let item = Value::new(source.expr.clone().element(index.clone(), element), Ty::clone(element));
            arrays::count(index, source.expr.clone().length(element), self.round(syntax, item)?)
        } else {
            let iterator = self.call_method(source, "iterator", Vec::new())?;
            let iterator = self.non_null(iterator, &mut effects)?;
            let (more, item) = (
                self.call_method(iterator.clone(), "hasNext", Vec::new())?,
                self.call_method(iterator.clone(), "next", Vec::new())?,
            );
            let repeat = Statement::Loop(Loop::new(Some(more.expr), self.round(syntax, item)?));
            Statement::Finally(repeat.into(), self.runtime("release", vec![iterator])?.expr.into()).into()
        };
        Ok(Stmt::block([Expr::sequence(effects).into(), repeat]))
    }

    /// One round of a `for` over the elements of something.
    fn round(&mut self, syntax: &Syntax, item: Value) -> Result<Stmt> {
        let ty = self.written_type(syntax, syntax)?.unwrap_or(item.ty.clone());
        let (item, local) = (self.coerce(item, &ty)?, self.declare(syntax.get("name")?, &ty));
        Ok(Stmt::block([Expr::from(local).assign(item.expr).into(), self.statement(syntax.get("body")?)]))
    }
}
