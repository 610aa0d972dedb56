//! `a ? b : c`

use scpp_core::source::Span;

use crate::ast;
use crate::sema::Sema;
use crate::sema::fail::{Res, invalid};
use crate::sema::tree::{Category, Expr, Mark, Op};
use crate::sema::types::Ty;

impl Sema {
    pub(super) fn conditional(
        &mut self,
        condition: &ast::Expr,
        then: Option<&ast::Expr>,
        otherwise: &ast::Expr,
        span: Span,
    ) -> Res<Expr> {
        let mut first = self.expr(condition)?;
        let mut held = Expr::nothing(span);
        let then = match then {
            Some(then) => self.expr(then)?,
            None => {
                let value = self.load(first)?;
                (held, first) = self.hold(value);
                first.clone()
            }
        };
        let (condition, otherwise) = (self.condition(first)?, self.expr(otherwise)?);
        let then = self.settle_like(then, Some(otherwise.ty))?;
        let otherwise = self.settle_like(otherwise, Some(then.ty))?;
        Ok(Expr { span, ..self.choose(condition, [then, otherwise], span)? }.after(held))
    }

    fn choose(&mut self, condition: Expr, branches: [Expr; 2], span: Span) -> Res<Expr> {
        let declared = self.branch_type(&branches, span)?;
        let (ty, category) = (self.unreferenced(declared), self.category_of(declared));
        let [then, otherwise] = branches.map(|branch| match branch.ty.is_void() {
            true => Ok(branch),
            false if ty.is_void() => self.discard(branch).map(|effect| Expr::effects(vec![effect], span)),
            false => self.convert(branch, declared),
        });
        let branches = [then?, otherwise?];
        if let Some(taken) = condition.as_number().map(|truth| &branches[usize::from(truth == 0)])
            && taken.ty.is_void() == ty.is_void()
        {
            let mark: Mark = if matches!(taken.mark, Mark::BitField(_)) { Mark::None } else { taken.mark };
            return Ok(Expr { mark, ..taken.clone().retyped(ty) });
        }
        if category != Category::Prvalue {
            let [then, otherwise] =
                branches.map(|branch| if branch.ty.is_void() { branch } else { self.address_of(branch) });
            let pointer = Expr::value(Op::Conditional(condition, then, otherwise), self.pointer_to(ty), span);
            return Ok(self.follow(pointer, ty).with_category(category));
        }
        if branches.iter().all(|branch| branch.op().is_some()) || self.as_class(ty).is_none() {
            let [then, otherwise] = branches;
            return Ok(Expr::value(Op::Conditional(condition, then, otherwise), ty, span));
        }
        Ok(Expr::build(ty, span, move |sema, place| {
            let [then, otherwise] = branches.clone().map(|branch| {
                let effect = if branch.ty.is_void() { branch } else { sema.store(place.clone(), branch)? };
                Res::Ok(Expr::effects(vec![effect], span))
            });
            Ok(Expr::effect(Op::Conditional(condition.clone(), then?, otherwise?), span))
        }))
    }

    /// The type of the result, as a reference if it is a place.
    fn branch_type(&mut self, [then, otherwise]: &[Expr; 2], span: Span) -> Res<Ty> {
        let is_bits = |branch: &Expr| matches!(branch.mark, Mark::BitField(_));
        for (one, other) in [(then, otherwise), (otherwise, then)] {
            if one.ty.is_void() {
                return Ok(if is_bits(other) { other.ty.bare() } else { self.type_with_category(other) });
            }
        }
        for (from, to) in [(then, otherwise), (otherwise, then)] {
            let is_alike = !to.is_prvalue() && from.category == to.category && !is_bits(from) && !is_bits(to);
            if is_alike && to.ty.cv.contains(from.ty.cv) && self.is_related(from.ty, to.ty)? {
                return Ok(self.type_with_category(to));
            }
        }
        let (first, second) = (self.decayed(then.ty), self.decayed(otherwise.ty));
        if first == second {
            return Ok(first);
        }
        if self.as_class(first).is_some() || self.as_class(second).is_some() {
            let mut targets = Vec::new();
            for (from, to) in [(then, second), (otherwise, first)] {
                if !self.is_derived(to, from.ty)? && self.implicit_conversion(from, to, true)?.is_some() {
                    targets.push(to);
                }
            }
            if let Some(&target) = targets.first() {
                return Ok(target);
            }
            let [then, otherwise] =
                [then, otherwise].map(|branch| self.unevaluated(|sema| sema.scalar_from(branch.clone(), None)));
            return self.branch_type(&[then?, otherwise?], span);
        }
        if self.is_arithmetic(first) && self.is_arithmetic(second) {
            // Here g++ goes by the declared type of a bit-field, and not by its width.
            return Ok(self.common_arithmetic(self.promoted(first), self.promoted(second)));
        }
        match self.composite_pointer(then, otherwise)? {
            Some(ty) => Ok(ty),
            None => invalid(span, format!("`{}` and `{}` have no common type", self.show(first), self.show(second))),
        }
    }
}
