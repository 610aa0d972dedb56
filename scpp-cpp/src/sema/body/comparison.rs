//! Defaulted comparison operators.

use scpp_core::source::Span;

use crate::ast::{BinaryOp, Symbol};
use crate::sema::Sema;
use crate::sema::convert::Init;
use crate::sema::entity::FnId;
use crate::sema::fail::{Res, refuse};
use crate::sema::tree::{Do, Expr, Mark, Op, Stmt};
use crate::sema::types::Ty;

impl Sema {
    pub(super) fn defaulted_comparison(&mut self, function: FnId) -> Res<Stmt> {
        let span = self[function].span;
        let (left, right) = match self[function].receiver() {
            Some(_) => (self.receiver(span)?, self.parameter_place(function, 0)?),
            None => (self.parameter_place(function, 0)?, self.parameter_place(function, 1)?),
        };
        let returning = |value| Stmt::new(Do::Return(Some(value)), span);
        let mut pairs = Vec::new();
        match self[function].name.as_str() {
            "operator==" => {
                self.member_pairs(left, right, &mut pairs)?;
                let mut all = Expr::truth(true, span);
                for (left, right) in pairs {
                    let equal = self.binary_operator(BinaryOp::Eq, left, right, span)?;
                    all = self.builtin_binary(BinaryOp::And, all, equal, span)?;
                }
                Ok(returning(all))
            }
            "operator!=" => {
                let equal = self.binary_operator(BinaryOp::Eq, left, right, span)?;
                self.condition(equal).map(|equal| returning(self.not(equal)))
            }
            "operator<=>" => {
                self.member_pairs(left, right, &mut pairs)?;
                self.defaulted_order(function, pairs, span)
            }
            name => refuse(span, format!("a defaulted `{name}`")),
        }
    }

    /// The bases and members of two objects, side by side, with arrays spread out.
    fn member_pairs(&mut self, left: Expr, right: Expr, pairs: &mut Vec<(Expr, Expr)>) -> Res<()> {
        let Some(class) = self.as_class(left.ty) else { return Ok(()) };
        for base in self[class].bases.clone() {
            pairs.push((self.upcast(left.clone(), base.class)?, self.upcast(right.clone(), base.class)?));
        }
        for index in 0..self[class].fields.len() {
            let mut pending = vec![(self.field(left.clone(), class, index)?, self.field(right.clone(), class, index)?)];
            while let Some((one, other)) = pending.pop() {
                match self.as_array(one.ty) {
                    Some((_, length)) => pending.extend((0..length.unwrap_or(0)).rev().map(|at| {
                        let at = Expr::number(at.into(), Ty::LONG_LONG, one.span);
                        (self.element(one.clone(), at.clone()), self.element(other.clone(), at))
                    })),
                    None => pairs.push((one, other)),
                }
            }
        }
        Ok(())
    }

    fn defaulted_order(&mut self, function: FnId, pairs: Vec<(Expr, Expr)>, span: Span) -> Res<Stmt> {
        let orders = pairs.into_iter().map(|(left, right)| self.binary_operator(BinaryOp::Compare, left, right, span));
        let orders = orders.collect::<Res<Vec<_>>>()?;
        let mut signature = self[function].signature.clone()?;
        if self.has_auto(signature.result) {
            let is_used = |name: &&str| {
                orders.iter().any(|order| self.as_class(order.ty).is_some_and(|own| self[own].name == *name))
            };
            let weakest = ["partial_ordering", "weak_ordering"].into_iter().find(is_used);
            signature.result = self.ordering(weakest.unwrap_or("strong_ordering"), span)?.0;
            self[function].signature = Ok(signature);
        }
        let (result, mut all) = (signature.result, Vec::new());
        for order in orders {
            let (variable, declare) = self.local_from(Symbol::default(), result, Init::Copy(order), span)?;
            let (order, zero) =
                (self.variable(variable, span)?, Expr { mark: Mark::Zero, ..Expr::number(0, Ty::INT, span) });
            let differs = self.binary_operator(BinaryOp::Ne, order.clone(), zero, span)?;
            all.extend([declare, Stmt::new(Do::If(differs, Stmt::new(Do::Return(Some(order)), span), None), span)]);
        }
        all.push(Stmt::new(Do::Return(Some(Expr::value(Op::Zero(result.into()), result, span))), span));
        Ok(Stmt::block(all, span))
    }
}
