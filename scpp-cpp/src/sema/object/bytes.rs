//! The bytes of integers and of structs of them, for unions, `memcpy`, and casts in the arguments of a call.
//!
//! Values are not kept as bytes, so they are converted where the code looks at them as such. `bits/layout.h` does the
//! arithmetic, and this file leads it through the fields.

use scpp_core::Diagnostic;
use scpp_core::source::Span;

use crate::ast::{self, Builtin, ClassKey, ExprKind};
use crate::sema::Sema;
use crate::sema::entity::{Class, ClassId, Field, Lazy};
use crate::sema::fail::{Res, refuse};
use crate::sema::tree::{Category, Expr, Mark, Node, Op};
use crate::sema::types::{Kind, Ty};

/// Whether bits go from a place to the cells, or back.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Way {
    Pack,
    Unpack,
}

/// The casts among the arguments of the call that is being resolved.
#[derive(Debug, Default)]
pub(crate) struct Loans {
    casts: Vec<Span>,
    /// What must happen once the call has returned.
    returns: Vec<Expr>,
}

impl Sema {
    /// Whether the bits of a type are known: it is made of integers, and is laid out by the usual rules.
    pub(crate) fn has_layout(&self, ty: Ty) -> bool {
        let ty: Ty = self.innermost(ty);
        match self.as_class(ty) {
            Some(class) => self[class].key != ClassKey::Union && self.parts_have_layout(class),
            None => !self.is_inferred(ty) && self.width(ty).is_some_and(|width| width.bits <= 64),
        }
    }

    pub(super) fn parts_have_layout(&self, class: ClassId) -> bool {
        let own: &Class = &self[class];
        let is_sized = |ty: Ty| self.as_array(ty).is_none_or(|(_, length): (Ty, Option<u64>)| length > Some(0));
        matches!(own.state, Lazy::Done(Ok(())))
            && !(own.is_unknown || own.is_library || own.is_polymorphic || own.fields.is_empty())
            && own.bases.is_empty()
            && self.instance_around(own.scope).is_none()
            && !["pragma_pack", "aligned", "alignas"].iter().any(|name: &&str| own.has_attribute(name))
            && own
                .fields
                .iter()
                .all(|field: &Field| field.ty.as_ref().is_ok_and(|&ty: &Ty| is_sized(ty) && self.has_layout(ty)))
    }

    /// Moves the bits of a place, which may be evaluated often, to or from the cells at bit `at`.
    pub(crate) fn move_bits(&mut self, way: Way, place: Expr, cells: &Expr, at: &Expr) -> Res<Expr> {
        let span: Span = place.span;
        let place: Expr = Expr { ty: place.ty.bare(), category: Category::Lvalue, ..place };
        if let Some((element, length)) = self.as_array(place.ty) {
            let (row, pointer): (Expr, Ty) = (self.load(place)?, self.pointer_to(element.bare()));
            let count: Expr = Expr::number(length.unwrap_or(0).into(), self.size_type(), span);
            let helper: &str = if way == Way::Pack { "__pack_row" } else { "__unpack_row" };
            return self.call_helper(helper, None, vec![row.retyped(pointer), count, cells.clone(), at.clone()], span);
        }
        let Some(class) = self.as_class(place.ty) else {
            let size: u64 = self.layout(place.ty, span)?.size;
            return self.move_scalar(way, place, cells, at, 8 * size);
        };
        let mut effects: Vec<Expr> = Vec::new();
        for (index, offset) in self.field_offsets(class, span)?.into_iter().enumerate() {
            let offset: Expr = Expr::number(offset.into(), at.ty, span);
            let at: Expr = self.arithmetic(scpp_core::ir::BinaryOp::Plus, at.clone(), offset, span);
            effects.push(self.move_field(way, &place, class, index, cells, &at)?);
        }
        Ok(Expr::effects(effects, span))
    }

    pub(super) fn move_field(
        &mut self,
        way: Way,
        whole: &Expr,
        class: ClassId,
        index: usize,
        cells: &Expr,
        at: &Expr,
    ) -> Res<Expr> {
        let place: Expr = self.field_storage(whole, class, index)?;
        match self[class].fields[index].bits {
            Some(_) if self[class].fields[index].name.is_empty() => Ok(Expr::nothing(place.span)),
            Some(bits) => self.move_scalar(way, Expr { ty: place.ty.bare(), ..place }, cells, at, bits.into()),
            None => self.move_bits(way, place, cells, at),
        }
    }

    fn move_scalar(&mut self, way: Way, place: Expr, cells: &Expr, at: &Expr, width: u64) -> Res<Expr> {
        let span: Span = place.span;
        let mut arguments: Vec<Expr> =
            vec![cells.clone(), at.clone(), Expr::number(width.into(), self.size_type(), span)];
        if way == Way::Pack {
            arguments.push(self.convert_scalar(place.clone(), Ty::builtin(Builtin::UnsignedLongLong))?);
            return Ok(Expr::only_if(is_set(place), self.call_helper("__put_bits", None, arguments, span)?));
        }
        let is_known: Expr = self.call_helper("__has_bits", None, arguments.clone(), span)?;
        let bits: Expr =
            self.call_helper(if place.ty == Ty::BOOL { "__take_bool" } else { "__take_bits" }, None, arguments, span)?;
        let value: Expr = self.convert_scalar(bits, place.ty)?;
        let stored: Ty = if let Mark::BitField(stored) = place.mark { stored } else { place.ty };
        let [known, unknown]: [Expr; 2] =
            [self.for_storage(&place, value), Expr::value(Op::Blank(stored.into()), stored, span)]
                .map(|value: Expr| Expr::effects(vec![Expr::effect(Op::Assign(place.clone(), value), span)], span));
        Ok(Expr::choose(is_known, known, unknown))
    }

    /// Resolves a call, in whose arguments a cast may lend the bytes of a struct.
    pub(crate) fn with_loans(
        &mut self,
        arguments: &[ast::Expr],
        resolve: impl FnOnce(&mut Self) -> Res<Expr>,
    ) -> Res<Expr> {
        let mut casts: Vec<Span> = Vec::new();
        for argument in arguments {
            let argument: ast::Expr = self.settled(argument);
            casts.extend(matches!(*argument.kind, ExprKind::Cast(..)).then_some(argument.span));
        }
        let outer: Loans = std::mem::replace(&mut self.helpers.loans, Loans { casts, returns: Vec::new() });
        let call: Res<Expr> = resolve(self);
        let returns: Vec<Expr> = std::mem::replace(&mut self.helpers.loans, outer).returns;
        let call: Expr = call?;
        if returns.is_empty() || self.is_ignored(&call) {
            return Ok(call);
        }
        let span: Span = call.span;
        let returned: Expr = Expr::effects(returns, span);
        let call: Expr =
            if matches!(*call.node, Node::Undeclared(_)) { self.settle_like(call, Some(Ty::INT))? } else { call };
        if call.ty.is_void() {
            return Ok(Expr::effects(vec![call, returned], span));
        } else if !call.is_prvalue() || !self.is_scalar(call.ty) {
            return refuse(span, "type punning in the argument of a call whose result is no number or pointer");
        }
        let (held, value): (Expr, Expr) = self.hold(call);
        Ok(value.after(Expr::effects(vec![held, returned], span)))
    }

    /// The pointer to a copy of the bytes behind a pointer, if this is the cast of an argument to a pointer to bytes.
    pub(crate) fn lend_bytes(&mut self, pointer: &Expr, to: Ty, span: Span) -> Res<Option<Expr>> {
        let Some((source, target)) = self.pointee(pointer.ty).zip(self.pointee(to)) else { return Ok(None) };
        let is_byte: bool = !matches!(self.kind(target), Kind::Bool) && self.stored_alike(target) == Ty::CHAR;
        if !is_byte || !self.helpers.loans.casts.contains(&span) || !self.has_layout(source) {
            return Ok(None);
        }
        let writable: Ty = self.pointer_to(source.bare());
        let (first, row): (Expr, Expr) = self.hold(pointer.clone().retyped(writable));
        let bytes: Expr = self.call_helper("__lend_bytes", None, vec![row.clone()], span)?;
        let (second, bytes): (Expr, Expr) = self.hold(bytes);
        let back: Expr = match target.is_const() || source.is_const() {
            true => Expr::effect(Op::Free(bytes.clone()), span),
            false => self.call_helper("__return_bytes", None, vec![row, bytes.clone()], span)?,
        };
        self.helpers.loans.returns.push(back);
        let message: String = format!(
            "a call gets a copy of the bytes of a `{}`, with 0 for padding, until it returns",
            self.show(source.bare())
        );
        let help: &str = "this is exact unless the callee keeps the pointer, throws, or uses the original meanwhile";
        self.assume(Diagnostic::assumption("bytes", span, message).with_help(help));
        Ok(Some(bytes.retyped(to.bare()).after(Expr::effects(vec![first, second], span))))
    }

    /// The pointer to a copy of some bytes as a struct or an integer, if this is a cast to one that is only read.
    pub(crate) fn view_bytes(&mut self, pointer: &Expr, to: Ty, span: Span) -> Res<Option<Expr>> {
        let Some((source, target)) = self.pointee(pointer.ty).zip(self.pointee(to)) else { return Ok(None) };
        if self.stored_alike(source) != Ty::CHAR
            || !(source.is_const() || target.is_const())
            || !self.has_layout(target)
        {
            return Ok(None);
        }
        let message: String =
            format!("bytes that are seen as one `{}` are copied at the cast", self.show(target.bare()));
        let help: &str = "this is exact unless the bytes change while it is in use, or the code steps beyond it";
        self.assume(Diagnostic::assumption("bytes", span, message).with_help(help));
        let bytes: Ty = self.pointer_to(Ty::builtin(Builtin::UnsignedChar));
        let view: Expr =
            self.call_helper("__view_bytes", Some(vec![target.bare()]), vec![pointer.clone().retyped(bytes)], span)?;
        Ok(Some(view.retyped(to.bare())))
    }
}

/// Whether a scalar has been given a value.
pub(crate) fn is_set(place: Expr) -> Expr {
    let span: Span = place.span;
    Expr::value(Op::IsInitialised(place), Ty::BOOL, span)
}
