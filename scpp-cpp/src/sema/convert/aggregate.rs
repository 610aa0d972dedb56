//! Initialising arrays and plain structs from braces.

use std::collections::VecDeque;

use scpp_core::ir::Value;
use scpp_core::source::Span;

use super::Init;
use crate::ast::{ClassKey, Symbol};
use crate::sema::Sema;
use crate::sema::declare::{Special, Step};
use crate::sema::entity::{ClassId, Entity, Variable};
use crate::sema::fail::{Res, invalid, limit};
use crate::sema::scope::ScopeKind;
use crate::sema::tree::{Category, Expr, Node, Op};
use crate::sema::types::Ty;

/// The longest array that a string or a copy is spelt out for.
const MAX_SPELT_OUT: u64 = 1 << 20;

/// The elements of braces that are still to be used.
type Items = VecDeque<(Option<Symbol>, Expr)>;

/// A base or field of a class.
#[derive(Clone, Copy)]
enum Part {
    Base(ClassId),
    Field(usize),
}

impl Sema {
    /// An array or aggregate class. An array without a length gets one.
    pub(super) fn aggregate(&mut self, ty: Ty, list: &Expr) -> Res<Expr> {
        let Node::Braced(items) = &*list.node else { return self.convert(list.clone(), ty) };
        if let [(None, only)] = &items[..]
            && self.is_string_for(only, ty)
        {
            return self.array_from(only.clone(), ty);
        }
        let mut items: Items = items.iter().cloned().collect();
        let value = self.take_aggregate(ty, &mut items, list.span)?;
        match items.front() {
            Some((_, extra)) => invalid(extra.span, format!("`{}` has no member for this", self.show(ty))),
            None => Ok(value),
        }
    }

    fn take_aggregate(&mut self, ty: Ty, items: &mut Items, span: Span) -> Res<Expr> {
        let Some((element, length)) = self.as_array(ty) else { return self.take_class(ty, items, span) };
        let mut values = Vec::new();
        while items.front().is_some_and(|(name, _)| name.is_none()) && length.is_none_or(|n| (values.len() as u64) < n)
        {
            let before = items.len();
            values.push(self.take_value(element, items, span)?);
            if items.len() == before {
                return invalid(span, "too many initialisers");
            }
        }
        let length = length.unwrap_or(values.len() as u64);
        let rest = if (values.len() as u64) < length { Some(self.empty_value(element, span)?) } else { None };
        let ty = self.array_of(element, length);
        self.assemble_array(ty, values, rest, span)
    }

    /// What `{}` gives.
    fn empty_value(&mut self, ty: Ty, span: Span) -> Res<Expr> {
        self.list_initialise(ty, &Expr::untyped(Node::Braced(Vec::new()), span), false)
    }

    /// The value of one member from the next item, or from several if its own braces are left out.
    fn take_value(&mut self, ty: Ty, items: &mut Items, span: Span) -> Res<Expr> {
        let Some((_, next)) = items.front().cloned() else { return self.empty_value(ty, span) };
        let takes_several = match self.as_class(ty) {
            _ if matches!(*next.node, Node::Braced(_)) => false,
            Some(class) => {
                self.require_complete(class, span)?;
                self.is_aggregate(class) && self.implicit_conversion(&next, ty, true)?.is_none()
            }
            None => self.as_array(ty).is_some() && !self.is_string_for(&next, ty),
        };
        if takes_several {
            items[0].0 = None;
            return self.nested(span, |sema| sema.take_aggregate(ty, items, span));
        }
        items.pop_front();
        Ok(self.initial_value(ty, Init::Copy(next), span)?.unwrap_or(Expr::zero(ty, span)))
    }

    fn take_class(&mut self, ty: Ty, items: &mut Items, span: Span) -> Res<Expr> {
        let Some(class) = self.as_class(ty) else { return invalid(span, "this is not an aggregate") };
        if self[class].is_unknown {
            return self.assumed_aggregate(class, items.drain(..).collect(), span);
        }
        let is_union = self[class].key == ClassKey::Union;
        let this_type = self.pointer_to(ty.bare());
        let (this, this_place) = self.hidden_variable(this_type, span);
        let mut uses_this = false;
        let mut values = Vec::new();
        for base in self[class].bases.clone() {
            let mut none = Items::new();
            let items = if items.front().is_some_and(|(name, _)| name.is_some()) { &mut none } else { &mut *items };
            values.push((Part::Base(base.class), self.take_value(self.class_type(base.class), items, span)?));
        }
        let has_default = self[class].fields.iter().any(|field| field.init.is_some());
        for (index, field) in self[class].fields.clone().into_iter().enumerate() {
            let is_padding = field.name.is_empty() && field.bits.is_some();
            let is_next = !is_padding
                && items.front().is_some_and(|(name, _)| name.is_none_or(|name| self.holds_name(class, index, name)));
            if is_union
                && (!values.is_empty() || !is_next && (!items.is_empty() || has_default && field.init.is_none()))
            {
                continue;
            }
            let ty = field.ty.clone()?;
            let value = if is_next && field.name.is_empty() && items[0].0.is_some() {
                self.take_class(ty, items, span)?
            } else if is_next {
                self.take_value(ty, items, span)?
            } else if field.init.is_some() {
                let outer = std::mem::take(&mut self.seen.this);
                let value = self.default_member(class, index, this);
                uses_this |= std::mem::replace(&mut self.seen.this, outer);
                value?
            } else {
                self.empty_value(ty, span)?
            };
            values.push((Part::Field(index), value));
        }
        self.assemble_class(class, values, uses_this.then_some(this_place), span)
    }

    /// Whether a designator names this field, or a member of it if it is anonymous.
    fn holds_name(&self, class: ClassId, index: usize, name: Symbol) -> bool {
        let field = &self[class].fields[index];
        let inner = field.ty.as_ref().ok().and_then(|&ty| self.as_class(ty)).filter(|_| field.name.is_empty());
        field.name == name || inner.is_some_and(|inner| self.field_entities(inner).iter().any(|(own, _)| *own == name))
    }

    /// The value of a field's own initialiser, in which `this` is the given variable.
    fn default_member(&mut self, class: ClassId, index: usize, this: crate::sema::entity::VarId) -> Res<Expr> {
        let field = self[class].fields[index].clone();
        let kind = ScopeKind::Function { id: self.current_function(), this: Some(self.class_type(class)) };
        let scope = self.new_scope(kind, self[class].scope);
        self.bind(scope, "this".into(), Entity::Variable(this));
        let ty = field.ty?;
        let value = self.within(scope, |sema| {
            let init = sema.resolve_init(field.init.as_ref())?;
            sema.initial_value(ty, init, field.span)
        });
        Ok(value?.unwrap_or(Expr::zero(ty, field.span)))
    }

    /// `this` is the variable that some of the values expect to point to the object.
    fn assemble_class(
        &mut self,
        class: ClassId,
        values: Vec<(Part, Expr)>,
        this: Option<Expr>,
        span: Span,
    ) -> Res<Expr> {
        let ty = self.class_type(class);
        let is_union = self[class].key == ClassKey::Union;
        let is_simple = this.is_none() && !is_union && values.iter().all(|(_, value)| value.op().is_some());
        let place_of = move |sema: &mut Self, whole: &Expr, part: Part| match part {
            Part::Base(to) => Ok(sema.base_place(whole.clone(), Step { from: class, to, is_virtual: false })),
            Part::Field(index) => sema.field_storage(whole, class, index),
        };
        if is_simple {
            let whole = self.placeholder(ty, span);
            let mut parts = Vec::new();
            for (part, value) in values {
                let place = place_of(self, &whole, part)?;
                parts.push(self.for_storage(&place, value));
            }
            return Ok(self.record_or_zero(ty, parts, span));
        }
        Ok(Expr::build(ty, span, move |sema, whole| {
            let mut effects = Vec::new();
            if let Some(this) = &this {
                let pointer = sema.address_of(whole.clone());
                effects.push(sema.store(this.clone(), pointer)?);
            }
            if let (true, Some((Part::Field(index), _))) = (is_union, values.first()) {
                effects.push(sema.store(whole.clone(), Expr::zero(ty, span))?);
                let is_zero = values[0].1.as_number() == Some(0) || matches!(values[0].1.op(), Some(Op::Zero(_)));
                if is_zero && sema.fills_union(class, *index) {
                    return Ok(Expr::effects(effects, span));
                }
                effects.push(sema.mark_active(&whole, class, *index));
            }
            let parts = values.iter().map(|(part, value)| Ok((place_of(sema, &whole, *part)?, value.clone())));
            let parts = parts.collect::<Res<Vec<_>>>()?;
            effects.push(sema.store_in_order(parts, span)?);
            Ok(Expr::effects(effects, span))
        }))
    }

    /// Whether zeroing this member zeroes all others.
    fn fills_union(&mut self, class: ClassId, index: usize) -> bool {
        let (own, whole) = (self[class].fields[index].ty.clone(), self.class_type(class));
        let sizes =
            [own, Ok(whole)].map(|ty| ty.and_then(|ty| self.layout(ty, Span::NONE)).map(|layout| layout.size).ok());
        sizes[0].is_some() && sizes[0] == sizes[1]
    }

    fn record_or_zero(&self, ty: Ty, parts: Vec<Expr>, span: Span) -> Expr {
        let is_zero = |part: &Expr| part.as_number() == Some(0) || matches!(part.op(), Some(Op::Zero(_)));
        if parts.iter().all(is_zero) {
            Expr::zero(ty, span)
        } else {
            Expr::value(Op::Aggregate(ty.into(), parts), ty.bare(), span)
        }
    }

    /// Initialises the parts of something in order. If one throws, those before it are destroyed.
    pub(crate) fn store_in_order(&mut self, parts: Vec<(Expr, Expr)>, span: Span) -> Res<Expr> {
        let (_, is_partial) = self.hidden_variable(Ty::BOOL, span);
        let (count, mut is_guarded, mut effects) = (parts.len(), false, Vec::new());
        for (index, (place, value)) in parts.into_iter().enumerate() {
            effects.push(self.store(place.clone(), value)?);
            if let Some(destroy) = self.destroy(place)?.filter(|_| index + 1 < count) {
                let variable = self.add(Variable::local(Symbol::default(), Ty::BOOL, None, span));
                let initialiser = self.store(is_partial.clone(), Expr::truth(true, span))?;
                let cleanup = Some(Expr::only_if(is_partial.clone(), destroy));
                effects.push(Expr::effect(Op::Temporary { variable, initialiser, cleanup, extended: false }, span));
                is_guarded = true;
            }
        }
        if is_guarded {
            effects.push(self.store(is_partial, Expr::truth(false, span))?);
        }
        Ok(Expr::effects(effects, span))
    }

    /// An array that starts with `values` and is filled up with `rest`.
    pub(super) fn assemble_array(&mut self, ty: Ty, values: Vec<Expr>, rest: Option<Expr>, span: Span) -> Res<Expr> {
        let rest_is_zero =
            rest.as_ref().is_none_or(|rest| rest.as_number() == Some(0) || matches!(rest.op(), Some(Op::Zero(_))));
        if rest_is_zero && values.iter().all(|value| value.op().is_some()) {
            return Ok(self.record_or_zero(ty, values, span));
        }
        let length = self.as_array(ty).and_then(|(_, length)| length).unwrap_or(0);
        Ok(Expr::build(ty.bare(), span, move |sema, array| {
            let at = |index: usize| sema.element(array.clone(), Expr::number(index as i128, Ty::LONG_LONG, span));
            let parts = values.iter().enumerate().map(|(index, value)| (at(index), value.clone())).collect();
            let mut effects = vec![sema.store_in_order(parts, span)?];
            if let Some(rest) = &rest {
                effects.push(sema.fill_array(array, values.len() as u64, length, rest)?);
            }
            Ok(Expr::effects(effects, span))
        }))
    }

    fn is_string_for(&self, value: &Expr, array: Ty) -> bool {
        let width = |ty| self.as_array(ty).filter(|(own, _)| !self.is_enum(*own)).and_then(|(own, _)| self.width(own));
        matches!(value.op(), Some(Op::Literal(..)))
            && width(array).map(|own| own.bits) == width(value.ty).map(|own| own.bits)
    }

    /// An array from a string literal, or as a copy of another array.
    pub(super) fn array_from(&mut self, from: Expr, ty: Ty) -> Res<Expr> {
        let span = from.span;
        let Some((element, length)) = self.as_array(ty) else { return self.no_conversion(&from, ty) };
        if let (true, Some(Op::Literal(Value::OrderedSet(units), _))) = (self.is_string_for(&from, ty), from.op()) {
            let length = length.unwrap_or(units.len() as u64);
            let unit =
                |unit: &Value| self.convert_number(Expr::constant(unit.clone(), Ty::LONG_LONG, span), element.bare());
            let parts = units.iter().take(length.min(MAX_SPELT_OUT) as usize).map(unit).collect();
            let ty = self.array_of(element, length);
            return Ok(self.record_or_zero(ty, parts, span));
        }
        if from.ty.bare() != ty.bare() {
            return self.no_conversion(&from, ty);
        }
        let special = if from.is_lvalue() { Special::Copy } else { Special::Move };
        if from.is_prvalue() || self.is_trivially(ty, special)? {
            return Ok(from.retyped(ty.bare()).with_category(Category::Prvalue));
        }
        let length = length.unwrap_or(0);
        if length > MAX_SPELT_OUT {
            return limit(span, "the length of this array");
        }
        let (held, from) = self.hold_place(from);
        let copies = (0..length).map(|index| {
            let source = self.element(from.clone(), Expr::number(index.into(), Ty::LONG_LONG, span));
            if self.as_class(element).is_some() {
                self.construct(element, vec![source], true, span)
            } else {
                self.convert(source, element)
            }
        });
        let copies = copies.collect::<Res<Vec<_>>>()?;
        Ok(self.assemble_array(ty, copies, None, span)?.after(held))
    }
}
