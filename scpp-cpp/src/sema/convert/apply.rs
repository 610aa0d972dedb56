//! Carrying out implicit conversions.

use scpp_core::ir::{BinaryOp, Value};
use scpp_core::source::Span;

use super::Init;
use crate::sema::Sema;
use crate::sema::fail::{Res, invalid, refuse};
use crate::sema::tree::{Category, Expr, Mark, Node, Op};
use crate::sema::types::{Cv, Kind, Ty};

impl Sema {
    /// Converts as `T x = from;` does. For a reference the result is the place that it binds to.
    pub(crate) fn convert(&mut self, from: Expr, to: Ty) -> Res<Expr> {
        self.nested(from.span, |sema| match &*from.node {
            Node::Braced(_) => sema.list_initialise(to, &from, false),
            Node::Overloads(_) if sema.called_signature(to).is_some() => {
                let function = sema.select_overload(&from, to)?;
                sema.convert(function, to)
            }
            Node::Overloads(_) | Node::Undeclared(_) => {
                let from = sema.settle_like(from, Some(to))?;
                sema.convert(from, to)
            }
            _ if sema.is_reference(to) => sema.bind_reference(from, to),
            _ if sema.as_class(to).is_some() && sema.is_related(from.ty, to)? => {
                sema.construct(to, vec![from.clone()], false, from.span)
            }
            _ if sema.converts_by_assumption(&from, to) => sema.assumed_value(to, vec![from.clone()], from.span),
            _ if sema.as_class(to).is_some() || sema.as_class(from.ty).is_some() => {
                match sema.convert_by_function(&from, to, false)? {
                    Some(result) => sema.convert(result, to),
                    None => sema.no_conversion(&from, to),
                }
            }
            _ if sema.as_array(to).is_some() => sema.array_from(from, to),
            _ if sema.standard_conversion(&from, to)?.is_some() => sema.convert_scalar(from, to),
            // `NULL` is an integer too.
            _ if from.ty == Ty::NULL && sema.is_arithmetic(to) && !sema.mode.is_substituting => {
                sema.convert_scalar(Expr::number(0, Ty::INT, from.span), to)
            }
            _ if from.as_number() == Some(0) && sema.pointee(to).is_some() && !sema.mode.is_substituting => {
                Ok(sema.null(to, from.span))
            }
            _ => sema.no_conversion(&from, to),
        })
    }

    pub(crate) fn no_conversion<T>(&mut self, from: &Expr, to: Ty) -> Res<T> {
        let target = self.unreferenced(to);
        let (one, other) = self.pointee(from.ty).zip(self.pointee(target)).unwrap_or((from.ty, target));
        self.used_as_same(from.ty, to);
        self.used_like(one, other, from.span);
        self.used_like(other, one, from.span);
        invalid(from.span, format!("`{}` does not convert to `{}`", self.show(from.ty), self.show(to)))
    }

    fn bind_reference(&mut self, from: Expr, to: Ty) -> Res<Expr> {
        let (referent, category) = (self.unreferenced(to), self.category_of(to));
        if self.binds_directly(&from, to)? && !matches!(from.mark, Mark::BitField(_)) {
            if from.is_lvalue() {
                self.note_written(&from);
            }
            let mut place = self.materialise(from)?;
            if let Some(base) = self.as_class(referent) {
                place = self.upcast(place, base)?;
            }
            return Ok(Expr { ty: referent, category, mark: Mark::None, ..place });
        }
        let is_related = self.is_related(from.ty, referent)? && !matches!(from.mark, Mark::BitField(_));
        let is_own = !is_related && !self.converts_by_assumption(&from, to);
        if is_own
            && self.as_class(from.ty).is_some()
            && let Some(result) = self.convert_by_function(&from, to, false)?
        {
            return self.bind_reference(result, to);
        }
        if is_related || category == Category::Lvalue && referent.cv != Cv::CONST {
            return self.no_conversion(&from, to);
        }
        let value = self.convert(from, referent.bare())?;
        Ok(Expr { ty: referent, category, ..self.materialise(value)? })
    }

    /// Reads a scalar, and turns an array or function into a pointer. Classes stay as they are.
    pub(crate) fn load(&mut self, from: Expr) -> Res<Expr> {
        let from = self.settle(from)?;
        let span = from.span;
        match self.kind(from.ty) {
            Kind::Class(_) => Ok(from),
            Kind::Function(_) => Ok(self.address_of(from)),
            Kind::Array(element, length) => {
                if let (None, Some(Op::Deref(cell, _))) = (length, from.op()) {
                    let pointer = self.pointer_to(element.with(from.ty.cv));
                    return Ok(Expr { span, ..cell.clone() }.retyped(pointer).with_category(Category::Prvalue));
                }
                let array = self.materialise(from)?;
                let first = self.element(array, Expr::number(0, Ty::INT, span));
                Ok(self.address_of(first))
            }
            _ if from.is_prvalue() => Ok(Expr { ty: from.ty.bare(), ..from }),
            _ => {
                if let Some(Op::Variable(variable)) = from.op()
                    && let Some(constant) = self.constant_of(*variable, span)?
                {
                    return Ok(Expr { span, ..constant }.retyped(from.ty.bare()));
                }
                let ty = from.ty.bare();
                Ok(match from.mark {
                    Mark::BitField(_) => Expr::value(Op::Convert(from, ty.into()), ty, span),
                    _ => from.retyped(ty).with_category(Category::Prvalue),
                })
            }
        }
    }

    /// The place of an element of an array.
    pub(crate) fn element(&self, array: Expr, index: Expr) -> Expr {
        let ty = self.as_array(array.ty).map_or(Ty::VOID, |(element, _)| element);
        let (category, span) = (array.category, array.span);
        Expr::new(Node::Done(Op::Index(array, index)), ty, category, span)
    }

    /// The type that an operand is promoted to. A narrow bit-field becomes an `int`.
    pub(crate) fn promoted_type(&self, operand: &Expr) -> Ty {
        match (operand.mark, self.width(Ty::INT)) {
            (Mark::BitField(stored), Some(int))
                if self.is_integral(operand.ty) && self.width(stored).is_some_and(|own| int.covers(own)) =>
            {
                Ty::INT
            }
            _ => self.promoted(operand.ty),
        }
    }

    pub(crate) fn null(&self, ty: Ty, span: Span) -> Expr {
        if self.is_void_pointer(ty) { Expr::zero(ty, span) } else { Expr::constant(Value::Null, ty, span) }
    }

    pub(crate) fn is_void_pointer(&self, ty: Ty) -> bool {
        self.pointee(ty).is_some_and(Ty::is_void)
    }

    /// Converts between scalars, also where only a cast may.
    pub(crate) fn convert_scalar(&mut self, from: Expr, to: Ty) -> Res<Expr> {
        let is_zero = from.mark == Mark::Zero;
        let (from, to) = (self.load(from)?, to.bare());
        let span = from.span;
        match (self.kind(from.ty), self.kind(to)) {
            _ if from.ty == to => Ok(from.retyped(to)),
            (Kind::Null, Kind::Bool) => Ok(Expr::truth(false, span).after(from)),
            (_, Kind::Pointer(_) | Kind::MemberPointer(..) | Kind::Null) if is_zero || from.ty == Ty::NULL => {
                let null = self.null(to, span);
                Ok(if from.as_constant().is_some() { null } else { null.after(from) })
            }
            (Kind::Pointer(_) | Kind::MemberPointer(..), Kind::Bool) => {
                Ok(Expr::value(Op::Convert(self.raw_pointer(from), to.into()), to, span))
            }
            (Kind::Pointer(source), Kind::Pointer(target)) => self.convert_pointer(from, source, target),
            (Kind::MemberPointer(..), Kind::MemberPointer(..)) => self.convert_member_pointer(from, to),
            _ => Ok(self.convert_number(from, to)),
        }
    }

    /// The pointer in a `void*`, or any other pointer as it is.
    pub(crate) fn raw_pointer(&self, pointer: Expr) -> Expr {
        if self.is_void_pointer(pointer.ty) {
            pointer.part(0, Ty::NULL).with_category(Category::Prvalue)
        } else {
            pointer
        }
    }

    /// The number by which a `void*` remembers that it points to a `ty`.
    fn pointee_number(&mut self, ty: Ty, span: Span) -> Expr {
        let ty = self.stored_alike(ty);
        Expr::number(ty.number(), Ty::LONG_LONG, span)
    }

    /// One type for all that may stand for each other behind a pointer.
    pub(crate) fn stored_alike(&mut self, ty: Ty) -> Ty {
        match (self.kind(ty), self.width(ty)) {
            (Kind::Int(_) | Kind::Enum(_), Some(width)) if width.bits == 8 => Ty::CHAR,
            (Kind::Int(_) | Kind::Enum(_), Some(width)) => self.intern(Kind::Bits(width)),
            (Kind::Pointer(inner), _) => {
                let inner = self.stored_alike(inner);
                self.pointer_to(inner)
            }
            _ => ty.bare(),
        }
    }

    fn convert_pointer(&mut self, from: Expr, source: Ty, target: Ty) -> Res<Expr> {
        let (to, span) = (self.pointer_to(target), from.span);
        if self.stored_alike(source) == self.stored_alike(target) {
            return Ok(from.retyped(to));
        }
        if from.as_constant().is_some() || matches!(from.op(), Some(Op::Zero(_))) {
            return Ok(self.null(to, span));
        }
        if let Some((element, _)) = self.as_array(source) {
            let first = self.load(self.follow(from, source))?;
            return self.convert_pointer(first, element, target);
        }
        if target.is_void() && self.as_function(source).is_none() {
            let parts = vec![from, self.pointee_number(source, span)];
            return Ok(Expr::value(Op::Aggregate(to.into(), parts), to, span));
        }
        if source.is_void() {
            return self.restore_pointer(from, target);
        }
        let upwards = self.is_derived(source, target)?;
        let Some(class) = self.as_class(target).filter(|_| upwards || self.is_derived(target, source).unwrap_or(false))
        else {
            return refuse(span, format!("type punning from `{}` to `{}`", self.show(from.ty), self.show(to)));
        };
        self.unless_null(from, to, |sema, object| {
            let place = if upwards { sema.upcast(object, class)? } else { sema.downcast(object, class)? };
            Ok(sema.address_of(place))
        })
    }

    /// From a `void*` back to the pointer that it came from.
    fn restore_pointer(&mut self, from: Expr, target: Ty) -> Res<Expr> {
        let (to, span) = (self.pointer_to(target), from.span);
        if let Some(cell) = self.typed_allocation(&from, target)? {
            return Ok(cell);
        }
        if let Some(original) = self.erased_pointer(&from) {
            return self.convert_scalar(original, to);
        }
        let (held, from) = self.hold(from);
        let pointer = self.raw_pointer(from.clone()).retyped(to);
        let fits = Expr::compare(BinaryOp::Equals, from.part(1, Ty::LONG_LONG), self.pointee_number(target, span));
        let is_null = Expr::compare(BinaryOp::Equals, pointer.clone(), self.null(to, span));
        let what = format!("type punning from a `void*` that did not come from `{}`", self.show(to));
        let refusal = Expr::value(Op::Refuse(scpp_core::Diagnostic::unsupported(span, what)), to, span);
        Ok(Expr::choose(Expr::value(Op::Or(fits, is_null), Ty::BOOL, span), pointer, refusal).after(held))
    }

    /// The pointer that an expression has just made a `void*` of.
    pub(crate) fn erased_pointer(&self, from: &Expr) -> Option<Expr> {
        match from.op() {
            Some(Op::Aggregate(_, parts)) if self.is_void_pointer(from.ty) => parts.first().cloned(),
            _ => None,
        }
    }

    /// Null for null, and otherwise what `convert` makes of the object that a pointer names.
    pub(crate) fn unless_null(
        &mut self,
        pointer: Expr,
        to: Ty,
        convert: impl FnOnce(&mut Self, Expr) -> Res<Expr>,
    ) -> Res<Expr> {
        let (span, pointee) = (pointer.span, self.pointee(pointer.ty).unwrap_or(Ty::VOID));
        if matches!(pointer.op(), Some(Op::This | Op::AddressOf(_))) {
            return Ok(convert(self, self.follow(pointer, pointee))?.retyped(to));
        }
        let (held, pointer) = self.hold(pointer);
        let converted = convert(self, self.follow(pointer.clone(), pointee))?.retyped(to);
        let test = self.convert_scalar(pointer, Ty::BOOL)?;
        Ok(Expr::choose(test, converted, self.null(to, span)).after(held))
    }

    /// Converts as `if` does.
    pub(crate) fn condition(&mut self, from: Expr) -> Res<Expr> {
        let (span, from) = (from.span, self.settle_like(from, Some(Ty::BOOL))?);
        self.initial_value(Ty::BOOL, Init::Direct(vec![from]), span)
            .map(|value| value.unwrap_or(Expr::truth(false, span)))
    }
}
