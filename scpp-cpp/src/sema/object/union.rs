//! Unions. Each member has its own storage, and a number says which one is active: 0 until one is.
//! If all are made of integers, the bits move along to the member that is used next.

use scpp_core::Diagnostic;
use scpp_core::ir::BinaryOp;
use scpp_core::source::Span;

use super::{Key, Slot, Way, is_set};
use crate::ast::{Builtin, ClassKey};
use crate::sema::Sema;
use crate::sema::entity::{ClassId, FnId};
use crate::sema::fail::Res;
use crate::sema::tree::{Expr, Node, Op};
use crate::sema::types::Ty;

impl Sema {
    fn active(&self, union: &Expr, class: ClassId) -> Expr {
        union.part(self.slot_index(class, Slot::Active), Ty::INT)
    }

    /// Whether a class is a union whose members can be read as each other.
    pub(crate) fn shares_bits(&self, class: ClassId) -> bool {
        self[class].key == ClassKey::Union && self[class].fields.len() > 1 && self.parts_have_layout(class)
    }

    /// The cells of `bits/layout.h` for all bytes of such a union.
    pub(crate) fn rest_type(&mut self, class: ClassId) -> Res<Ty> {
        let size: u64 = self.layout(self.class_type(class), self[class].span)?.size;
        Ok(self.array_of(Ty::builtin(Builtin::UnsignedShort), size))
    }

    /// The method that makes a member the active one, unless it is. Until one is, each may hold bits.
    fn switch_function(&mut self, class: ClassId, index: usize) -> FnId {
        let (signature, span) = (self.plain_signature(Ty::VOID, &[]), self[class].span);
        let body = |sema: &mut Self, _: FnId, _: Vec<Expr>| {
            let union: Expr = sema.receiver(span)?;
            let (active, rest): (Expr, Ty) = (sema.active(&union, class), sema.rest_type(class)?);
            let cells: Expr = sema.load(union.part(sema.slot_index(class, Slot::Rest), rest))?;
            let start: Expr = Expr::number(0, sema.size_type(), span);
            let number = |number: usize| Expr::number(number as i128, Ty::INT, span);
            let is = |own: usize| Expr::compare(BinaryOp::Equals, active.clone(), number(own));
            let mut effects: Vec<Expr> = Vec::new();
            for other in 0..sema[class].fields.len() {
                let holds_bits: Expr = Expr::value(Op::Or(is(0), is(other + 1)), Ty::BOOL, span);
                effects
                    .push(Expr::only_if(holds_bits, sema.move_field(Way::Pack, &union, class, other, &cells, &start)?));
            }
            effects.push(sema.move_field(Way::Unpack, &union, class, index, &cells, &start)?);
            effects.push(sema.forget_others(&union, class, index));
            let clear: Expr = Expr::only_if(sema.not(is_set(active.clone())), sema.store(active.clone(), number(0))?);
            Ok(Expr::only_if(sema.not(is(index + 1)), Expr::effects(effects, span)).after(clear).into())
        };
        self.helper(Key::Switch(class, index), |sema: &mut Self| {
            sema.synthesise("switch", Some(class), signature, span, body)
        })
    }

    /// Makes a member the active one.
    pub(crate) fn mark_active(&mut self, union: &Expr, class: ClassId, index: usize) -> Expr {
        if !self.shares_bits(class) {
            return self.forget_others(union, class, index);
        }
        let (function, span): (FnId, Span) = (self.switch_function(class, index), union.span);
        self.call_on(function, union.clone(), Vec::new(), span)
    }

    fn forget_others(&mut self, union: &Expr, class: ClassId, index: usize) -> Expr {
        let span = union.span;
        let assign = |place: Expr, value: Expr| Expr::effect(Op::Assign(place, value), span);
        let mut effects = vec![assign(self.active(union, class), Expr::number(index as i128 + 1, Ty::INT, span))];
        for (other, field) in self[class].fields.clone().iter().enumerate().filter(|(other, _)| *other != index) {
            if let (Ok(ty), Ok(place)) = (self.stored_type(field), self.field_storage(union, class, other)) {
                effects.push(assign(place, Expr::value(Op::Blank(ty.into()), ty, span)));
            }
        }
        Expr::effects(effects, span)
    }

    /// A place as the target of an assignment or construction: each member of a union that it lies in becomes active.
    pub(crate) fn as_target(&mut self, place: &Expr) -> Expr {
        let (union, index) = match &*place.node {
            Node::Variant(union, index) => (self.as_target(union), index),
            Node::Done(Op::Field(whole, field)) => return place.with_op(Op::Field(self.as_target(whole), *field)),
            Node::Done(Op::Index(array, at)) => return place.with_op(Op::Index(self.as_target(array), at.clone())),
            _ => return place.clone(),
        };
        let Some(class) = self.as_class(union.ty) else { return place.clone() };
        let (held, union) = self.hold_place(union);
        let effects = self.mark_active(&union, class, *index).after(held);
        place.with_op(Op::Sequence(vec![effects, union.part(self.slot_index(class, Slot::Field(*index)), place.ty)]))
    }

    /// The place of a member, which is refused while another one is active, unless they share their bits.
    pub(crate) fn checked_member(&mut self, union: &Expr, index: usize) -> Op {
        let span = union.span;
        let Some(class) = self.as_class(union.ty) else { return Op::Halt };
        let (held, union) = self.hold_place(union.clone());
        if self.shares_bits(class) {
            let switch: Expr = self.mark_active(&union, class, index).after(held);
            return Op::Sequence(vec![switch, union.part(self.slot_index(class, Slot::Field(index)), Ty::VOID)]);
        }
        let (active, own) = (self.active(&union, class), Expr::number(index as i128 + 1, Ty::INT, span));
        let refusal = Diagnostic::unsupported(span, "type punning through a union");
        let claim = Expr::effects(vec![Expr::effect(Op::Assign(active.clone(), own.clone()), span)], span);
        let is_fresh = Expr::compare(BinaryOp::Equals, active.clone(), Expr::number(0, Ty::INT, span));
        let switch = Expr::choose(is_fresh, claim, Expr::effect(Op::Refuse(refusal), span));
        let check = Expr::only_if(Expr::compare(BinaryOp::NotEquals, active, own), switch);
        Op::Sequence(vec![check.after(held), union.part(self.slot_index(class, Slot::Field(index)), Ty::VOID)])
    }

    /// Whether a union lies somewhere in a `ty`.
    pub(crate) fn holds_union(&self, ty: Ty) -> bool {
        self.as_class(self.innermost(ty)).is_some_and(|class| {
            let own = &self[class];
            let fields = own.fields.iter().filter(|field| !field.is_raw).filter_map(|field| field.ty.clone().ok());
            let mut parts = fields.chain(own.bases.iter().map(|base| self.class_type(base.class)));
            own.key == ClassKey::Union || parts.any(|part| part.bare() != own.ty && self.holds_union(part))
        })
    }

    /// Notes that no member is active yet, in each union of an object that needs no constructor.
    pub(crate) fn clear_unions(&mut self, place: Expr) -> Res<Expr> {
        let span = place.span;
        if let Some((element, length)) = self.as_array(place.ty) {
            let one = Expr::build(element, span, Self::clear_unions);
            return self.fill_array(place, 0, length.unwrap_or(0), &one);
        }
        let Some(class) = self.as_class(place.ty) else { return Ok(Expr::nothing(span)) };
        let mut effects = Vec::new();
        for (position, slot) in self.slots(class).into_iter().enumerate() {
            let ty = match slot {
                Slot::Base(base) => self.class_type(base),
                Slot::Field(index) => self[class].fields[index].ty.clone().unwrap_or(Ty::VOID),
                _ => Ty::VOID,
            };
            if slot == Slot::Active {
                effects.push(self.store(self.active(&place, class), Expr::number(0, Ty::INT, span))?);
            } else if self.holds_union(ty) {
                effects.push(self.nested(span, |sema| sema.clear_unions(place.part(position, ty)))?);
            }
        }
        Ok(Expr::effects(effects, span))
    }
}
