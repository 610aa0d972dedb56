//! Throwing and catching. A thrown pointer is a record that holds it in each type that can catch it.

use scpp_core::source::Span;

use super::Tag;
use crate::sema::Sema;
use crate::sema::fail::Res;
use crate::sema::tree::{Expr, Op};
use crate::sema::types::Ty;

impl Sema {
    pub(crate) fn throw(&mut self, operand: Option<Expr>, span: Span) -> Res<Expr> {
        self.seen.throw = true;
        let Some(operand) = operand else { return Ok(Expr::effect(Op::Rethrow, span)) };
        let ty = self.decayed(operand.ty);
        let mut value = self.convert(operand, ty)?;
        let stored = self.thrown_type(ty);
        if stored != ty {
            let (held, pointer) = self.hold(value);
            let views = self.views(ty).into_iter().map(|view| self.convert_scalar(pointer.clone(), view));
            value = Expr::value(Op::Aggregate(stored.into(), views.collect::<Res<_>>()?), stored, span).after(held);
        }
        let cell = Expr::value(
            Op::Allocate(stored.into(), Expr::number(1, Ty::LONG_LONG, span)),
            self.pointer_to(stored),
            span,
        );
        let (allocated, cell) = self.hold(cell);
        let built = self.store(self.follow(cell.clone(), stored), value)?;
        let tag = Expr::value(Op::Tag(Tag::Thrown(ty)), Ty::TAG, span);
        Ok(Expr::effect(Op::Throw(tag, cell), span).after(built).after(allocated))
    }

    /// The pointer types that can catch a pointer of type `ty`.
    fn views(&mut self, ty: Ty) -> Vec<Ty> {
        let Some(pointee) = self.pointee(ty).filter(|&own| !own.is_void() && self.as_function(own).is_none()) else {
            return Vec::new();
        };
        let mut targets = vec![pointee, Ty::VOID];
        if let Some(class) = self.as_class(pointee) {
            let is_usable =
                |base: &_| self.derives_publicly(class, *base) && self.base_path(class, *base, Span::NONE).is_ok();
            targets.extend(self.all_bases(class).into_iter().filter(is_usable).map(|base| self.class_type(base)));
        }
        targets.into_iter().map(|target| self.pointer_to(target.with(pointee.cv))).collect()
    }

    /// The type in which a thrown `ty` is kept.
    pub(crate) fn thrown_type(&mut self, ty: Ty) -> Ty {
        match &self.views(ty)[..] {
            [] => ty,
            views => {
                let record = self.hidden_record(ty, views);
                self.class_type(record)
            }
        }
    }

    /// If a handler takes a thrown `ty`, the positions that lead to what it sees.
    pub(crate) fn catches(&mut self, handler: Ty, thrown: Ty) -> Option<Vec<u32>> {
        if let Some(wanted) = self.pointee(handler).filter(|_| self.thrown_type(thrown) != thrown) {
            let fits = |view: &Ty| self.pointee(*view).is_some_and(|own| self.adds_qualifiers(own, wanted));
            let views = self.helpers.records.get(&thrown).map(|&record| &self[record].fields)?;
            return views.iter().position(|view| view.ty.as_ref().is_ok_and(fits)).map(|index| vec![index as u32]);
        }
        match (self.as_class(thrown), self.as_class(handler)) {
            (Some(class), Some(base)) if self.derives_publicly(class, base) => {
                self.base_path(class, base, Span::NONE).ok().map(|path| self.positions(&path))
            }
            _ => (handler == thrown || thrown == Ty::NULL && self.pointee(handler).is_some_and(|own| !own.is_void()))
                .then(Vec::new),
        }
    }
}
