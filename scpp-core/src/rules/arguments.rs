//! T_A: rows of operands, and calls.
//!
//! SCPP expressions are pure, so the effects of an operand become statements ahead of them. An earlier operand that
//! those statements could change is first saved in a temporary.

use super::Rules;
use super::place::{Operand, Place};
use crate::books::{ExpressionH, Ids, OpenOrder};
use crate::gli::Call;
use crate::ir::{Expr, FunctionId, LocalId, StmtKind, Type, Variable};

impl Rules<'_, '_> {
    /// A temporary that is set once.
    pub(super) fn keeper(&mut self, ty: Type) -> LocalId {
        let local = self.code.temporary(ty);
        self.held.insert(local);
        local
    }

    /// Replaces `value` by an expression that no later statement can change.
    pub(super) fn save(&mut self, value: &mut Expr) {
        if value.any(&|part| self.can_change(part)) {
            self.hold(value);
        }
    }

    /// Evaluates `value` now, and replaces it by a temporary.
    pub(super) fn hold(&mut self, value: &mut Expr) {
        let ty = self.books.program.type_of(&self.code.function, value).unwrap_or(Type::Void);
        let local = self.keeper(ty);
        let value = std::mem::replace(value, Expr::local(local));
        self.code.set(local, value);
    }

    fn can_change(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Read(Variable::Local(local)) => !self.held.contains(local),
            Expr::Read(_) | Expr::Length(..) => true,
            _ => false,
        }
    }

    pub(super) fn save_place(&mut self, place: &mut Place) {
        place.parts(&mut |part| self.save(part));
    }

    /// Applies `rule`. If that has effects, `save` is applied before it.
    pub(super) fn after<T>(
        &mut self,
        save: impl FnOnce(&mut Self),
        rule: impl FnOnce(&mut Self) -> Option<T>,
    ) -> Option<T> {
        let effects = self.effects;
        let (mut statements, result) = self.apart(rule);
        if self.effects != effects {
            save(self);
        }
        self.code.out.append(&mut statements);
        result
    }

    /// The values of some expressions, evaluated from left to right. `open` says that the language may not promise
    /// that order.
    pub(super) fn values(&mut self, expressions: &[ExpressionH], open: bool) -> Option<Vec<(Expr, Type)>> {
        let (mut operands, mut last_effect, mut stops) = (Vec::new(), None, false);
        for &expression in expressions {
            let effects = self.effects;
            let (statements, value) = self.apart(|rules| rules.value(expression));
            last_effect = (self.effects != effects).then_some(operands.len()).or(last_effect);
            stops = value.is_none();
            operands.push((statements, value.unwrap_or((Expr::null(), Type::Void))));
            if stops {
                break;
            }
        }
        let span = self.code.span;
        if open
            && last_effect.is_some()
            && operands.len() > 1
            && self.books.language.has_open_order()
            && self.books.language.sources().is_users(span)
        {
            let operands =
                operands.iter().map(|(statements, (value, _))| (statements.clone(), value.clone())).collect();
            self.books.open_orders.extend(self.source.map(|function| OpenOrder { span, function, operands }));
        }
        let mut values = Vec::new();
        for (mut statements, (mut value, ty)) in operands {
            self.code.out.append(&mut statements);
            if last_effect.is_some_and(|last| values.len() < last) {
                self.save(&mut value);
            }
            values.push((value, ty));
        }
        (!stops).then_some(values)
    }

    /// Like [`Rules::values`] in an open order, for a fixed number.
    pub(super) fn operands<const N: usize>(&mut self, expressions: [ExpressionH; N]) -> Option<[(Expr, Type); N]> {
        self.values(&expressions, true)?.try_into().ok()
    }

    /// What comes before the parentheses, and then the arguments.
    fn arguments(
        &mut self,
        first: Option<ExpressionH>,
        arguments: &[ExpressionH],
    ) -> Option<(Option<Expr>, Vec<Expr>)> {
        let mut first = match first {
            Some(first) => Some(self.value(first)?.0),
            None => None,
        };
        let arguments = self.after(
            |rules| first.iter_mut().for_each(|first| rules.save(first)),
            |rules| rules.values(arguments, true),
        )?;
        Some((first, arguments.into_iter().map(|(value, _)| value).collect()))
    }

    pub(super) fn call(&mut self, call: &Call<Ids>, function: FunctionId) -> Option<Operand> {
        let (receiver, arguments) = self.arguments(call.receiver, &call.arguments)?;
        let ty = self.books.program[function].result.clone();
        Some(self.perform(ty, |result| StmtKind::Call { result, function, receiver, arguments }))
    }

    pub(super) fn call_lambda(&mut self, lambda: ExpressionH, arguments: &[ExpressionH], ty: Type) -> Option<Operand> {
        let (lambda, arguments) = self.arguments(Some(lambda), arguments)?;
        let lambda = lambda?;
        Some(self.perform(ty, |result| StmtKind::CallLambda { result, lambda, arguments }))
    }

    /// Adds a statement that has effects and, unless `ty` is void, a result.
    pub(super) fn perform(&mut self, ty: Type, statement: impl FnOnce(Option<LocalId>) -> StmtKind) -> Operand {
        let result = (ty != Type::Void).then(|| self.keeper(ty.clone()));
        self.act(statement(result));
        result.map_or(Operand::VOID, |local| Operand::Value(Expr::local(local), ty))
    }
}
