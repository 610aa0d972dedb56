//! Operators, as far as they may be overloaded.

use std::cmp::Ordering;

use scpp_core::source::Span;

use crate::ast::{self, BinaryOp, ExprKind, Symbol, UnaryOp};
use crate::sema::Sema;
use crate::sema::convert::Conversion;
use crate::sema::entity::Entity;
use crate::sema::fail::{Res, attempt, invalid};
use crate::sema::lookup::Want;
use crate::sema::overload::{Candidate, Operands};
use crate::sema::tree::{Expr, Mark, Node, Overloads};
use crate::sema::types::Ty;

impl Sema {
    pub(super) fn unary(&mut self, op: UnaryOp, operand: &ast::Expr, span: Span) -> Res<Expr> {
        if let (UnaryOp::AddressOf, ExprKind::Name(path)) = (op, &*self.settled(operand).kind)
            && !path.qualifiers().is_empty()
            && let [field @ Entity::Field(class, index)] = &self.lookup_path(path, Want::Any)?[..]
        {
            let ty = self[*class].fields[*index].ty.clone()?;
            return self.member_pointer(*class, field, ty, span);
        }
        let operand = self.expr(operand)?;
        self.unary_operator(op, operand, span)
    }

    pub(crate) fn unary_operator(&mut self, op: UnaryOp, operand: Expr, span: Span) -> Res<Expr> {
        if ["++", "--"].contains(&op.spelling())
            && let Some(call) = self.assign_to_stub(&operand, op.spelling(), None, span)
        {
            return Ok(call);
        }
        let operand = match (&*operand.node, op) {
            (Node::Overloads(set), UnaryOp::AddressOf) => {
                return Ok(Expr::untyped(Node::Overloads(Overloads { is_address: true, ..set.clone() }), span));
            }
            (_, UnaryOp::Not) => self.settle_like(operand, Some(Ty::BOOL))?,
            (_, UnaryOp::Deref) => self.settle_object(operand, true)?,
            (_, UnaryOp::AddressOf) => self.settle(operand)?,
            _ => self.settle_like(operand, Some(Ty::INT))?,
        };
        let mut operands = vec![operand.clone()];
        if matches!(op, UnaryOp::PostIncrement | UnaryOp::PostDecrement) {
            operands.push(Expr::number(0, Ty::INT, span));
        }
        if let Some(best) = self.operator_function(op.spelling(), &operands, span)? {
            return self.call_operator(&best, operands, span);
        }
        self.builtin_unary(op, operand, span)
    }

    pub(crate) fn binary_operator(&mut self, op: BinaryOp, left: Expr, right: Expr, span: Span) -> Res<Expr> {
        if op == BinaryOp::DotStar {
            return self.apply_member_pointer(left, right, None, span);
        }
        let operands = self.settle_operands(op, left, right)?;
        let direct = self.operator_function(op.spelling(), &operands, span)?;
        if let Some(best) = &direct
            && !self.builtin_wins(op, best, &operands)?
        {
            return self.call_operator(best, operands.to_vec(), span);
        }
        if direct.is_none()
            && let Some(rewritten) = self.rewritten_comparison(op, &operands, span)?
        {
            return Ok(rewritten);
        }
        let [left, right] = operands;
        match self.unknown_operator(op.spelling(), &left, &right, span)? {
            Some(call) => Ok(call),
            None => self.builtin_binary(op, left, right, span),
        }
    }

    /// C++20's comparisons through `==` and `<=>`, in either order.
    fn rewritten_comparison(&mut self, op: BinaryOp, operands: &[Expr; 2], span: Span) -> Res<Option<Expr>> {
        let through = match op {
            BinaryOp::Eq | BinaryOp::Ne => BinaryOp::Eq,
            BinaryOp::Lt | BinaryOp::Le | BinaryOp::Gt | BinaryOp::Ge | BinaryOp::Compare => BinaryOp::Compare,
            _ => return Ok(None),
        };
        for is_reversed in [false, true] {
            let mut operands = operands.clone();
            if is_reversed {
                operands.reverse();
            }
            let Some(best) = self.operator_function(through.spelling(), &operands, span)? else { continue };
            if self.builtin_wins(op, &best, &operands)? {
                continue;
            }
            let result = self.call_operator(&best, operands.to_vec(), span)?;
            return Ok(Some(match op {
                BinaryOp::Eq => result,
                BinaryOp::Ne => self.unary_operator(UnaryOp::Not, result, span)?,
                _ => {
                    let zero = Expr { mark: Mark::Zero, ..Expr::number(0, Ty::INT, span) };
                    let (left, right) = if is_reversed { (zero, result) } else { (result, zero) };
                    self.nested(span, |sema| sema.binary_operator(op, left, right, span))?
                }
            }));
        }
        Ok(None)
    }

    pub(crate) fn assignment(&mut self, op: Option<BinaryOp>, left: Expr, right: Expr, span: Span) -> Res<Expr> {
        let spelling = format!("{}=", op.map_or("", BinaryOp::spelling));
        if let Some(call) = self.assign_to_stub(&left, &spelling, Some(&right), span) {
            return Ok(call);
        }
        self.note_written(&left);
        let (left, right) = self.settle_target(left, right)?;
        let left = if op.is_none() { self.as_target(&left) } else { left };
        let operands = [left, right];
        let is_class = self.as_class(operands[0].ty).is_some();
        if (is_class || op.is_some())
            && let Some(best) = self.operator_function(&spelling, &operands, span)?
            && (is_class || !self.builtin_wins(BinaryOp::Add, &best, &operands)? || self.is_enum(operands[0].ty))
        {
            return self.call_operator(&best, operands.to_vec(), span);
        }
        let [left, right] = operands;
        match op {
            None if is_class => self.no_conversion(&right, left.ty),
            None => self.builtin_assignment(left, right, span),
            Some(op) => match self.unknown_operator(&spelling, &left, &right, span)? {
                Some(call) => Ok(call),
                None => self.compound_assignment(op, left, right, span),
            },
        }
    }

    pub(super) fn subscript(&mut self, array: Expr, index: Expr, span: Span) -> Res<Expr> {
        let is_call: bool = array.is_undeclared_call();
        let operands = [if is_call { self.settle_object(array, false) } else { self.settle(array) }?, index];
        if let Some(best) = self.operator_function("[]", &operands, span)? {
            return self.call_operator(&best, operands.to_vec(), span);
        }
        let [array, index] = operands;
        if self.as_class(array.ty).is_some_and(|class| self[class].is_unknown) {
            return self.call_member(array, "operator[]", vec![index], span);
        }
        let (array, index) = (self.scalar_from(array, Some(Ty::NULL))?, self.scalar_from(index, Some(Ty::INT))?);
        let (array, index) = if self.is_integral(array.ty) { (index, array) } else { (array, index) };
        if !self.is_integral(index.ty) {
            return invalid(span, format!("`{}` is not an index", self.show(index.ty)));
        }
        if matches!(self.as_array(array.ty), Some((_, Some(_)))) {
            let (array, index) = (self.materialise(array)?, self.promote(index)?);
            return Ok(Expr { span, ..self.element(array, index) });
        }
        let pointer = self.builtin_binary(BinaryOp::Add, array, index, span)?;
        self.builtin_unary(UnaryOp::Deref, pointer, span)
    }

    /// The best operator function for these operands, if one is viable.
    fn operator_function(&mut self, spelling: &str, operands: &[Expr], span: Span) -> Res<Option<Candidate>> {
        let has_class = operands.iter().any(|operand| self.as_class(operand.ty).is_some());
        if !has_class && !operands.iter().any(|operand| self.is_enum(operand.ty)) {
            return Ok(None);
        }
        let name = Symbol::from(&format!("operator{spelling}"));
        let mut candidates = Vec::new();
        if let Some(class) = self.as_class(operands[0].ty) {
            let members = self.lookup_member(class, name, span)?;
            candidates = self.candidates(&members, Operands::new(operands.first(), &operands[1..], span))?;
        }
        if !["=", "[]"].contains(&spelling) {
            let mut found = self.lookup_non_member(name);
            let types: Vec<_> = operands.iter().map(|operand| operand.ty).collect();
            self.lookup_by_arguments(name, &types, &mut found);
            let others = Operands { user_conversions: has_class, ..Operands::new(None, operands, span) };
            // An operator of an unknown type is no candidate where no operand has that type.
            found.retain(|entity| !matches!(*entity, Entity::Function(function) if self.only_fits_by_assumption(function, operands)));
            candidates.extend(self.candidates(&found, others)?);
        }
        self.best_candidate(candidates, span)
    }

    fn call_operator(&mut self, best: &Candidate, mut operands: Vec<Expr>, span: Span) -> Res<Expr> {
        let object = self[best.function].class.map(|_| operands.remove(0));
        self.call_function(best.function, object, operands, true, span)
    }

    /// Whether the built-in operator takes the operands better than a function does.
    fn builtin_wins(&mut self, op: BinaryOp, function: &Candidate, operands: &[Expr; 2]) -> Res<bool> {
        if function.conversions.iter().flatten().all(Conversion::is_exact) {
            return Ok(false);
        }
        let scalars = self.unevaluated(|sema| {
            sema.substitute(|sema| {
                let [left, right] = operands.clone();
                sema.builtin_binary(op, left.clone(), right.clone(), left.span)?;
                let left = sema.scalar_from(left, Some(right.ty))?;
                let right = sema.scalar_from(right, Some(left.ty))?;
                Ok([left, right])
            })
        });
        let Some(scalars) = attempt(scalars)? else { return Ok(false) };
        let mut conversions = Vec::new();
        for (operand, scalar) in operands.iter().zip(&scalars) {
            let ty = self.decayed(scalar.ty);
            let is_same_enum = scalars[0].ty.bare() == scalars[1].ty.bare() && self.is_enum(ty);
            conversions.push(self.implicit_conversion(
                operand,
                if is_same_enum { ty } else { self.promoted(ty) },
                true,
            )?);
        }
        Ok(self.compare_all(&conversions, &function.conversions) == Some(Ordering::Less))
    }
}
