//! `switch`, as a statement and as an expression.

use scpp_core::Diagnostic;
use scpp_core::gli::{Expression, Statement};
use scpp_core::ir::BinaryOp;

use super::{Lower, Value};
use crate::code::{Expr, Stmt};
use crate::syntax::{Result, Syntax, unsupported};
use crate::types::{ClassId, FieldId, INT, Ty};
use crate::world::Kind;

/// Names that no label of Java can have.
const YIELD: &str = "switch value";
const MATCHED: &str = "switch case";

/// What is known of a switch while its labels are lowered.
struct Selection {
    /// What is switched on. It can be read many times.
    value: Value,
    /// The number that stands for it, if it is an integer or an enum.
    number: Option<Expr>,
    /// Otherwise, the condition of each case so far, whose position is its number.
    tests: Vec<Expr>,
}

impl Lower<'_> {
    pub(super) fn switch_expression(&mut self, syntax: &Syntax, target: Option<&Ty>) -> Result<Value> {
        let outer = (std::mem::take(&mut self.yields), std::mem::replace(&mut self.yield_target, target.cloned()));
        let switch = self.switch(syntax, true);
        let yields = std::mem::replace(&mut self.yields, outer.0);
        self.yield_target = outer.1;
        let (switch, types) = (switch?, yields.iter().map(|(_, value)| value.ty.clone()).collect::<Vec<_>>());
        let ty = match target.filter(|target| !target.is_vague()) {
            Some(target) => target.clone(),
            None if !types.is_empty() && types.iter().all(|ty| *ty == types[0]) => types[0].clone(),
            None if types.iter().all(|ty| self.world.unboxed(ty).is_some()) => {
                return unsupported(
                    syntax.span(),
                    "a switch with several types of numbers, where no variable gives its type,",
                );
            }
            None => types.iter().fold(Ty::Null, |joined, ty| self.world.join(&joined, &self.world.boxed(ty))),
        };
        let result = self.temporary(&ty);
        for (hole, value) in yields {
            let assignment = result.clone().assign(self.coerce(value, &ty)?.expr);
            hole.0.0.replace(Statement::Block(vec![assignment.into(), Statement::Break(Some(YIELD.into())).into()]));
        }
        let unmatched = Statement::Refuse(Diagnostic::unsupported(syntax.span(), "a switch in which no case matches"));
        let statement = Statement::Named(YIELD.into(), Stmt::block([switch, unmatched.into()]));
        Ok(Value::new(result, ty).after(vec![Expression::Statement(statement.into()).into()]))
    }

    pub(super) fn yielding(&mut self, value: &Syntax) -> Result<Stmt> {
        let (hole, value) = (Stmt::block([]), self.towards(value, self.yield_target.clone().as_ref())?);
        self.yields.push((hole.clone(), value));
        Ok(hole)
    }

    pub(super) fn switch(&mut self, syntax: &Syntax, has_value: bool) -> Result<Stmt> {
        let (value, mut effects) = (self.expression(syntax.get("condition")?)?, Vec::new());
        let groups: Vec<&Syntax> = syntax.get("body")?.parts().collect();
        let labels = || {
            groups
                .iter()
                .flat_map(|group| group.parts())
                .filter(|part| part.kind() == "switch_label")
                .flat_map(Syntax::parts)
        };
        let takes_null = labels().any(|label| label.kind() == "null_literal");
        let value = match value.ty.is_reference() && !takes_null {
            true => self.non_null(value, &mut effects)?,
            false => self.hold(value, &mut effects),
        };
        let mut selection = Selection { number: None, tests: Vec::new(), value };
        if !takes_null
            && labels().all(|label| label.kind() != "pattern")
            && self.enum_class(&selection.value.ty).is_some()
        {
            selection.number = Some(self.library_field(selection.value.clone(), "Enum")?.expr);
        }
        let body = self.scoped(|lower| {
            groups.iter().map(|group| lower.group(group, &mut selection, has_value)).collect::<Result<Vec<_>>>()
        })?;
        let number = selection.number.unwrap_or_else(|| self.first_true(selection.tests));
        Ok(Stmt::block([Expr::sequence(effects).into(), Statement::Switch(number, Stmt::block(body)).into()]))
    }

    fn enum_class(&mut self, ty: &Ty) -> Option<ClassId> {
        self.world.erasure(ty).class().filter(|&class| self.world[class].kind == Kind::Enum)
    }

    /// The position of the first condition that holds, or their number.
    fn first_true(&mut self, tests: Vec<Expr>) -> Expr {
        let (position, mut statements) = (self.temporary(&INT), Vec::new());
        for (number, test) in tests.into_iter().chain([Expr::truth(true)]).enumerate() {
            let found = Stmt::block([
                position.clone().assign(Expr::int(number)).into(),
                Statement::Break(Some(MATCHED.into())).into(),
            ]);
            statements.push(Stmt::when(test, found));
        }
        Expr::sequence([
            Expression::Statement(Statement::Named(MATCHED.into(), Stmt::block(statements)).into()).into(),
            position,
        ])
    }

    /// Some labels, and what follows them.
    fn group(&mut self, group: &Syntax, selection: &mut Selection, has_value: bool) -> Result<Stmt> {
        let (is_rule, mut statements, mut bound) =
            (group.kind() == "switch_rule", Vec::new(), self.locals.len()..self.locals.len());
        for part in group.parts() {
            match part.kind() {
                "switch_label" => {
                    self.label(part, selection, &mut statements)?;
                    bound.end = self.locals.len();
                }
                "expression_statement" if is_rule && has_value => {
                    statements.push(self.guarded(part, |lower| lower.yielding(part.first()?)))
                }
                _ => statements.push(self.statement(part)),
            }
        }
        self.locals.drain(bound);
        statements.extend(is_rule.then(|| Statement::Break(None).into()));
        Ok(Statement::Group(statements).into())
    }

    fn label(&mut self, label: &Syntax, selection: &mut Selection, statements: &mut Vec<Stmt>) -> Result<()> {
        for case in label.tokens().iter().filter(|token| !matches!(token.kind(), "case" | "," | "guard")) {
            if case.text() == "default" {
                statements.push(Statement::Default.into());
                continue;
            }
            let number = if selection.number.is_some() {
                self.enum_constant(case, &selection.value.ty)
                    .map(|field| self.world[field].position)
                    .ok_or_else(|| case.malformed())?
            } else {
                let test = self.case_test(case, &selection.value)?;
                let guard =
                    label.child("guard").map(|guard| guard.first().and_then(|guard| self.guard(guard))).transpose()?;
                selection.tests.push(guard.into_iter().fold(test, Expr::and));
                selection.tests.len() - 1
            };
            statements.push(Statement::Case(number as i128, number as i128).into());
        }
        Ok(())
    }

    fn guard(&mut self, guard: &Syntax) -> Result<Expr> {
        let condition = self.condition(guard)?;
        self.bind(guard, true);
        Ok(condition)
    }

    fn enum_constant(&mut self, case: &Syntax, ty: &Ty) -> Option<FieldId> {
        let (class, name) = (self.enum_class(ty)?, case.field("field").unwrap_or(case).text());
        self.world.enum_constants(class).into_iter().find(|&field| self.world[field].name == name)
    }

    fn case_test(&mut self, case: &Syntax, value: &Value) -> Result<Expr> {
        let test = match (case.kind(), self.enum_constant(case, &value.ty)) {
            ("null_literal", _) => return Ok(value.expr.clone().equals_null()),
            ("pattern", _) => {
                let test = self.pattern(case, value)?;
                self.bind_all(case);
                test
            }
            (_, Some(field)) => value.expr.clone().binary(BinaryOp::Equals, self.static_field(field).read().expr),
            _ => match self.expression(case)? {
                constant if constant.ty.is_reference() => {
                    self.call_method(constant, "equals", vec![value.clone()])?.expr
                }
                constant => self.binary("==", value.clone(), constant)?.expr,
            },
        };
        Ok(if value.ty.is_reference() && !value.fixed {
            value.expr.clone().equals_null().negated().and(test)
        } else {
            test
        })
    }
}
