//! The record behind a class.
//!
//! Its parts are the non-virtual bases, the data members, a tag if no base has one to share, a pointer to each virtual
//! base, and room for each virtual base, which only a complete object uses. That room also holds a pointer back to
//! the object whose tags are set, so that a virtual call can find its way up.

use scpp_core::source::Span;

use super::Tag;
use crate::ast::{Access, ClassKey};
use crate::sema::Sema;
use crate::sema::declare::Step;
use crate::sema::entity::{Base, ClassId, Field, Lazy, ScopeId};
use crate::sema::fail::{Res, invalid};
use crate::sema::tree::{Expr, Mark, Op};
use crate::sema::types::{Kind, Ty, Width};

/// One part of a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Slot {
    Base(ClassId),
    Field(usize),
    Tag,
    /// The pointer to a virtual base.
    Link(ClassId),
    /// The room for a virtual base.
    Room(ClassId),
    /// Which member of a union is active, from 1.
    Active,
    /// The bits of a union of integers that its active member does not hold.
    Rest,
}

/// The parts of the room for a virtual base.
const SHARED: usize = 0;
const OWNER: usize = 1;

impl Sema {
    pub(crate) fn slots(&self, class: ClassId) -> Vec<Slot> {
        let own = &self[class];
        let mut all: Vec<_> =
            own.bases.iter().filter(|base| !base.is_virtual).map(|base| Slot::Base(base.class)).collect();
        all.extend((0..own.fields.len()).map(Slot::Field));
        if own.is_polymorphic && self.primary_base(class).is_none() {
            // As with g++, a base without a tag is not at the start, and so cannot stand for the object in a `delete`.
            all.insert(if matches!(all[..], [Slot::Base(_), ..]) { 0 } else { all.len() }, Slot::Tag);
        }
        let shared = self.virtual_bases(class);
        all.extend(shared.iter().copied().map(Slot::Link).chain(shared.iter().copied().map(Slot::Room)));
        all.extend((own.key == ClassKey::Union).then_some(Slot::Active));
        all.extend(self.shares_bits(class).then_some(Slot::Rest));
        all
    }

    pub(crate) fn slot_index(&self, class: ClassId, slot: Slot) -> usize {
        match slot {
            Slot::Field(index) if self[class].bases.is_empty() => index,
            _ => self.slots(class).iter().position(|&own| own == slot).unwrap_or(0),
        }
    }

    /// The base whose tag a class shares.
    fn primary_base(&self, class: ClassId) -> Option<ClassId> {
        self[class].bases.iter().find(|base| !base.is_virtual && self[base.class].is_polymorphic).map(|base| base.class)
    }

    /// The steps to the subobject that holds the tag of a polymorphic class.
    pub(super) fn tag_steps(&self, class: ClassId) -> Vec<Step> {
        let step = |from: ClassId| Some(Step { from, to: self.primary_base(from)?, is_virtual: false });
        std::iter::successors(step(class), |last| step(last.to)).collect()
    }

    /// The positions that lead to the tag of a polymorphic class.
    pub(crate) fn tag_path(&self, class: ClassId) -> Vec<u32> {
        let steps = self.tag_steps(class);
        let holder = steps.last().map_or(class, |step| step.to);
        self.positions(&steps).into_iter().chain([self.slot_index(holder, Slot::Tag) as u32]).collect()
    }

    /// The positions that lead from a complete object to a subobject.
    pub(crate) fn positions(&self, path: &[Step]) -> Vec<u32> {
        let each = |step: &Step| match step.is_virtual {
            true => vec![self.slot_index(step.from, Slot::Room(step.to)), SHARED],
            false => vec![self.slot_index(step.from, Slot::Base(step.to))],
        };
        path.iter().flat_map(each).map(|index| index as u32).collect()
    }

    /// The record that is the room for a virtual base.
    pub(crate) fn room(&mut self, base: ClassId) -> Ty {
        let ty = self.class_type(base);
        let owner = self.pointer_to(Ty::CHAR);
        let room = self.hidden_record(ty, &[owner]);
        self[room].bases = vec![Base { class: base, access: Access::Public, is_virtual: false, is_dependent: false }];
        self.class_type(room)
    }

    /// The record that the front end keeps for `key`, with fields of these types.
    pub(super) fn hidden_record(&mut self, key: Ty, fields: &[Ty]) -> ClassId {
        if let Some(&known) = self.helpers.records.get(&key) {
            return known;
        }
        let name = self.as_class(key).map_or("pointer".into(), |class| self[class].name);
        let record = self.new_class(name, ClassKey::Struct, ScopeId::GLOBAL, Span::NONE);
        self[record].state = Lazy::Done(Ok(()));
        let field =
            |(index, &ty)| Field::new(format!("link{index}").as_str().into(), Ok(ty), Access::Private, Span::NONE);
        self[record].fields = fields.iter().enumerate().map(field).collect();
        self.helpers.records.insert(key, record);
        record
    }

    /// The type in which a field is stored.
    pub(crate) fn stored_type(&mut self, field: &Field) -> Res<Ty> {
        let ty = field.ty.clone()?;
        Ok(match field.bits.zip(self.width(ty)) {
            Some((bits, whole)) if bits < whole.bits => {
                // A scoped enum of `int` in a bit-field reads back signed, as its underlying type does.
                self.intern(Kind::Bits(Width { bits: bits.max(1), signed: whole.signed }))
            }
            _ => ty,
        })
    }

    /// A data member as it is stored: a reference is not followed, and a union is not checked.
    pub(crate) fn field_storage(&mut self, whole: &Expr, class: ClassId, index: usize) -> Res<Expr> {
        let field = self[class].fields[index].clone();
        let (stored, ty) = (self.stored_type(&field)?, field.ty?);
        let place = whole.part(self.slot_index(class, Slot::Field(index)), ty);
        Ok(Expr { mark: if stored == ty { Mark::None } else { Mark::BitField(stored) }, ..place })
    }

    pub(crate) fn base_place(&mut self, whole: Expr, step: Step) -> Expr {
        let ty = self.class_type(step.to).with(whole.ty.cv);
        let place = match step.is_virtual {
            true => self
                .follow(whole.part(self.slot_index(step.from, Slot::Link(step.to)), Ty::NULL), ty)
                .with_category(whole.category),
            false => whole.part(self.slot_index(step.from, Slot::Base(step.to)), ty),
        };
        Expr { mark: Mark::Base, ..place }
    }

    pub(super) fn along(&mut self, whole: Expr, path: &[Step]) -> Expr {
        path.iter().fold(whole, |place, &step| self.base_place(place, step))
    }

    /// The base subobject of an object, or the object itself.
    pub(crate) fn upcast(&mut self, object: Expr, base: ClassId) -> Res<Expr> {
        let Some(class) = self.as_class(object.ty) else { return invalid(object.span, "this is not an object") };
        let path = self.base_path(class, base, object.span)?;
        Ok(self.along(object, &path))
    }

    /// The object that a base subobject lies in.
    pub(crate) fn downcast(&mut self, base: Expr, class: ClassId) -> Res<Expr> {
        let Some(own) = self.as_class(base.ty) else { return invalid(base.span, "this is not an object") };
        let path = self.base_path(class, own, base.span)?;
        if path.first().is_some_and(|step| step.is_virtual) {
            return invalid(base.span, "a cast from a virtual base needs `dynamic_cast`");
        }
        Ok(self.back_along(base, &path))
    }

    /// From a subobject to the object that `path` starts at.
    pub(super) fn back_along(&mut self, mut place: Expr, path: &[Step]) -> Expr {
        for step in path.iter().rev() {
            let (ty, span) = (self.class_type(step.from).with(place.ty.cv), place.span);
            let pointer = self.address_of(place);
            let pointer = if step.is_virtual {
                let room = self.room(step.to);
                let room =
                    self.follow(pointer.with_op(Op::Enclosing(pointer.clone(), room.into(), SHARED as u32)), room);
                room.part(OWNER, Ty::NULL)
            } else {
                let index = self.slot_index(step.from, Slot::Base(step.to)) as u32;
                Expr::value(Op::Enclosing(pointer, ty.into(), index), Ty::NULL, span)
            };
            place = self.follow(pointer, ty);
        }
        place
    }

    /// Points every subobject of a complete object at its virtual bases.
    pub(crate) fn link_virtual_bases(&mut self, whole: &Expr, class: ClassId) -> Res<Expr> {
        let mut effects = Vec::new();
        for (holder, path) in self.subobjects(class) {
            for base in self.virtual_bases(holder) {
                let room = whole.part(self.slot_index(class, Slot::Room(base)), self.room(base));
                let pointer = self.address_of(room.part(SHARED, self.class_type(base)));
                let link = self.along(whole.clone(), &path).part(self.slot_index(holder, Slot::Link(base)), pointer.ty);
                effects.push(self.store(link, pointer)?);
            }
        }
        Ok(Expr::effects(effects, whole.span))
    }

    /// Makes virtual calls on an object reach the functions of `class`.
    pub(crate) fn set_tags(&mut self, whole: &Expr, class: ClassId, is_stub: bool) -> Res<Expr> {
        let (mut effects, span) = (Vec::new(), whole.span);
        for (holder, path) in self.subobjects(class) {
            let place = self.along(whole.clone(), &path);
            if self[holder].is_polymorphic && matches!(path[..], [Step { is_virtual: true, .. }]) {
                let (room, pointer) = (self.room(holder), self.address_of(place.clone()));
                let room =
                    self.follow(pointer.with_op(Op::Enclosing(pointer.clone(), room.into(), SHARED as u32)), room);
                let owner = self.address_of(whole.clone());
                effects.push(self.store(room.part(OWNER, owner.ty), owner)?);
            }
            if self.slots(holder).contains(&Slot::Tag) {
                let tag = Expr::value(Op::Tag(Tag::Object { class, path: path.into(), is_stub }), Ty::TAG, span);
                effects.push(self.store(place.part(self.slot_index(holder, Slot::Tag), Ty::TAG), tag)?);
            }
        }
        Ok(Expr::effects(effects, span))
    }
}
