//! Casts.

use scpp_core::source::Span;

use crate::ast::CastKind;
use crate::sema::Sema;
use crate::sema::convert::Init;
use crate::sema::fail::{Res, attempt, invalid, refuse};
use crate::sema::tree::{Category, Expr, Mark, Node};
use crate::sema::types::{Kind, Ty};

impl Sema {
    /// `T(arguments)` or `T{arguments}`
    pub(crate) fn functional_cast(&mut self, ty: Ty, init: Init, span: Span) -> Res<Expr> {
        let ty = self.deduced_type(ty, &init, span)?;
        let value = match init {
            Init::Direct(mut arguments) if arguments.len() == 1 && self.as_class(ty).is_none() => {
                self.cast(CastKind::C, ty, arguments.remove(0), span)?
            }
            Init::Direct(arguments) => self.direct_value(ty, arguments, span)?,
            Init::Copy(list) | Init::List(list) => self.list_initialise(ty, &list, true)?,
            Init::Default => self.value_initialised(ty, span)?,
        };
        Ok(Expr { span, mark: Mark::None, ..value })
    }

    pub(crate) fn cast(&mut self, kind: CastKind, to: Ty, operand: Expr, span: Span) -> Res<Expr> {
        if to.is_void() {
            return Ok(Expr::effects(vec![self.discard(operand)?], span));
        }
        let operand = Expr { span, ..operand };
        let operand = match *operand.node {
            Node::Braced(_) => return self.list_initialise(to, &operand, true),
            _ => self.settle_like(operand, Some(to))?,
        };
        let value = match kind {
            CastKind::Dynamic => self.dynamic_cast(to, operand, span)?,
            CastKind::Const | CastKind::Reinterpret => self.reinterpret(to, operand, span)?,
            CastKind::Static | CastKind::C => match self.static_cast(to, &operand, kind == CastKind::C)? {
                Some(value) => value,
                None if kind == CastKind::C && self.as_class(to).is_none() => self.reinterpret(to, operand, span)?,
                None => return self.no_conversion(&operand, to),
            },
        };
        Ok(Expr { span, mark: Mark::None, ..value })
    }

    fn static_cast(&mut self, to: Ty, operand: &Expr, drops_const: bool) -> Res<Option<Expr>> {
        let (target, from) = (self.unreferenced(to), operand.clone());
        let keeps_cv = |from: Ty, to: Ty| drops_const || to.cv.contains(from.cv);
        if self.is_reference(to)
            && !from.is_prvalue()
            && !matches!(from.mark, Mark::BitField(_))
            && keeps_cv(from.ty, target)
        {
            let place = match self.as_class(target) {
                _ if from.ty.bare() == target.bare() => Some(from.clone()),
                Some(class) if self.is_derived(from.ty, target)? => Some(self.upcast(from.clone(), class)?),
                Some(class) if self.is_derived(target, from.ty)? => Some(self.downcast(from.clone(), class)?),
                _ => None,
            };
            if let Some(place) = place {
                return Ok(Some(place.retyped(target).with_category(self.category_of(to))));
            }
        }
        let source = self.decayed(from.ty);
        let is_number = |ty: Ty| self.is_arithmetic(ty) || self.is_enum(ty);
        let is_direct = match (self.kind(source), self.kind(to)) {
            _ if is_number(source) && is_number(to) => true,
            (Kind::Pointer(inner), Kind::Pointer(wanted)) => {
                let is_linked = inner.is_void()
                    || wanted.is_void()
                    || self.is_related(inner, wanted)?
                    || self.is_derived(wanted, inner)?;
                is_linked && keeps_cv(inner, wanted)
            }
            (Kind::MemberPointer(_, member), Kind::MemberPointer(_, wanted)) => member.bare() == wanted.bare(),
            _ => false,
        };
        if is_direct {
            return self.convert_scalar(from, to).map(Some);
        }
        let value = self.direct_value(to, vec![from], operand.span);
        if self.as_class(to).is_some() { value.map(Some) } else { attempt(value) }
    }

    /// Sees a pointer or place as one of another type. That only has a model where both are stored alike.
    fn reinterpret(&mut self, to: Ty, operand: Expr, span: Span) -> Res<Expr> {
        if self.is_reference(to) {
            let (target, place) = (self.unreferenced(to), self.materialise(operand)?);
            let (pointer, wanted) = (self.address_of(place), self.pointer_to(target));
            let pointer = self.reinterpret(wanted, pointer, span)?;
            return Ok(self.pointed_place(pointer, target).with_category(self.category_of(to)));
        }
        let value = self.scalar_from(operand, Some(to))?;
        let is_zero = value.as_number() == Some(0);
        let value = self.load(value)?;
        match (self.kind(value.ty), self.kind(to)) {
            _ if value.ty == to.bare() => Ok(value),
            (_, Kind::Pointer(_) | Kind::MemberPointer(..)) if is_zero || value.ty == Ty::NULL => {
                Ok(self.null(to, span))
            }
            (Kind::Null, Kind::Int(_)) => Ok(Expr::number(0, to, span)),
            (Kind::Pointer(source), Kind::Pointer(target)) => {
                if self.stored_alike(source) == self.stored_alike(target) || source.is_void() || target.is_void() {
                    return self.convert_scalar(value, to);
                }
                let is_row: bool = self.stored_alike(self.innermost(source)) == Ty::CHAR;
                if let Some(bytes) = (!is_row).then(|| self.lend_bytes(&value, to, span)).transpose()?.flatten() {
                    return Ok(bytes);
                } else if let Some(view) = self.view_bytes(&value, to, span)? {
                    return Ok(view);
                }
                match self.first_part(self.follow(value.clone(), source), target, 0)? {
                    Some(_) => self.unless_null(value, to, |sema, whole| match sema.first_part(whole, target, 0)? {
                        Some(part) => Ok(sema.address_of(part)),
                        None => invalid(span, "this has no such part"),
                    }),
                    None => refuse(span, format!("type punning from `{}` to `{}`", self.show(value.ty), self.show(to))),
                }
            }
            (Kind::MemberPointer(..), Kind::MemberPointer(..)) => self.convert_scalar(value, to),
            (Kind::Pointer(_), Kind::Int(_)) => refuse(span, "an address as a number"),
            (Kind::Int(_) | Kind::Enum(_), Kind::Pointer(_)) => refuse(span, "a number as an address"),
            _ => self.no_conversion(&value, to),
        }
    }

    /// The part of type `target` that lies at the start of a place. Bytes do not count: they would see its neighbours.
    fn first_part(&mut self, whole: Expr, target: Ty, depth: u32) -> Res<Option<Expr>> {
        if self.stored_alike(whole.ty) == self.stored_alike(target) {
            return Ok(Some(whole.with_category(Category::Lvalue)));
        }
        let span = whole.span;
        let inner = match self.as_class(whole.ty) {
            _ if depth > 32 => None,
            _ if self.as_array(whole.ty).is_some() => Some(self.element(whole, Expr::number(0, Ty::INT, span))),
            Some(class) if self.as_class(target).is_some() => {
                self.complete(class, span)?;
                match self[class].bases[..] {
                    [base] if !base.is_virtual && self.is_dynamic(class) == self.is_dynamic(base.class) => {
                        Some(self.upcast(whole, base.class)?)
                    }
                    [] if !self.is_dynamic(class) && !self[class].fields.is_empty() => {
                        Some(self.field(whole, class, 0)?)
                    }
                    _ => None,
                }
            }
            _ => None,
        };
        inner.map_or(Ok(None), |inner| self.first_part(inner, target, depth + 1))
    }
}
