//! `new` and `delete`.

use scpp_core::source::Span;

use crate::ast::{self, TypeKind};
use crate::sema::Sema;
use crate::sema::convert::{Init, items_of};
use crate::sema::declare::Special;
use crate::sema::entity::{Definition, Entity, ScopeId};
use crate::sema::fail::{Res, invalid, refuse};
use crate::sema::tree::{Expr, Node, Op};
use crate::sema::types::Ty;

impl Sema {
    pub(super) fn new_expr(&mut self, new: &ast::New, span: Span) -> Res<Expr> {
        let init = new.init.as_ref().map_or(Ok(Init::Default), |arguments| self.resolve_arguments(arguments))?;
        let (element, count) = match &*new.ty.kind {
            TypeKind::Array(element, length) => {
                let count = match (length, &init) {
                    (Some(length), _) => self.expr(length)?,
                    (None, Init::List(list)) => Expr::number(items_of(list).len() as i128, Ty::INT, span),
                    (None, _) => return invalid(span, "this array has no length"),
                };
                let count = self.scalar_from(count, Some(Ty::INT))?;
                (self.concrete_type(element)?, Some(self.convert_scalar(count, Ty::LONG_LONG)?))
            }
            _ => {
                let ty = self.concrete_type(&new.ty)?;
                match self.as_array(ty) {
                    Some((element, length)) => {
                        (element, Some(Expr::number(length.unwrap_or(0).into(), Ty::LONG_LONG, span)))
                    }
                    None => (self.deduced_type(ty, &init, span)?, None),
                }
            }
        };
        if let Some(class) = self.as_class(element) {
            self.require_complete(class, span)?;
            if self.mode.is_substituting && self.is_abstract(class) {
                return invalid(span, format!("`{}` is abstract", self.show(element)));
            }
        }
        let (counted, count) = count.map(|count| self.hold(count)).unzip();
        let pointer = self.storage_for(new, element, count.clone(), span)?;
        let (allocated, pointer) = self.hold(pointer);
        let built = match count {
            Some(count) => self.initialise_elements(&pointer, count, init, span)?,
            None => self.initialise(self.follow(pointer.clone(), element), init)?,
        };
        Ok(pointer.after(Expr::effects(counted.into_iter().chain([allocated, built]).collect(), span)))
    }

    /// The pointer to where `new` builds.
    fn storage_for(&mut self, new: &ast::New, element: Ty, count: Option<Expr>, span: Span) -> Res<Expr> {
        let ty = self.pointer_to(element);
        let mut placement = self.expr_list(&new.placement)?;
        placement.retain(|argument| self.as_class(argument.ty).is_none_or(|class| self[class].name != "nothrow_t"));
        if !new.global || placement.is_empty() {
            self.check_allocator(
                element,
                if count.is_some() { "operator new[]" } else { "operator new" },
                new.global,
                span,
            )?;
        }
        match &placement[..] {
            [] => {
                self.seen.throw = true;
                let count = count.unwrap_or(Expr::number(1, Ty::LONG_LONG, span));
                Ok(Expr::value(Op::Allocate(element.into(), count), ty, span))
            }
            [pointer] => {
                let pointer = self.load(pointer.clone())?;
                let mut pointer = self.erased_pointer(&pointer).unwrap_or(pointer);
                if let Some(Op::AddressOf(place)) = pointer.op() {
                    pointer = pointer.with_op(Op::AddressOf(self.as_target(place)));
                }
                match self.pointee(pointer.ty) {
                    Some(own) if own.is_void() || own.bare() == element.bare() || self.as_class(own).is_none() => {
                        self.convert_scalar(pointer, ty)
                    }
                    _ => refuse(span, "placement in the storage of another type"),
                }
            }
            _ => refuse(span, "an allocator with arguments"),
        }
    }

    /// Refuses where the program has an allocation function of its own.
    fn check_allocator(&mut self, element: Ty, name: &str, is_global: bool, span: Span) -> Res<()> {
        let mut found = self.own(ScopeId::GLOBAL, name.into());
        if let Some(class) = self.as_class(element).filter(|_| !is_global) {
            found.extend(self.lookup_member(class, name.into(), span)?);
        }
        for entity in found {
            if let Entity::Function(function) = entity
                && self.sources.is_users(self[function].span)
                && matches!(self.definition(function), Definition::Written(..))
            {
                return refuse(span, format!("the program's own `{name}`"));
            }
        }
        Ok(())
    }

    fn initialise_elements(&mut self, first: &Expr, count: Expr, init: Init, span: Span) -> Res<Expr> {
        let element = self.pointee(first.ty).unwrap_or(Ty::VOID);
        let (items, rest) = match init {
            Init::List(list) => (items_of(&list), Init::List(Expr::untyped(Node::Braced(Vec::new()), span))),
            other => (Vec::new(), other),
        };
        let given = Expr::number(items.len() as i128, Ty::LONG_LONG, span);
        let mut parts = Vec::new();
        for (index, item) in (0..).zip(items) {
            parts.push((self.nth(first, Expr::number(index, Ty::LONG_LONG, span)), self.convert(item, element)?));
        }
        let mut effects = vec![self.store_in_order(parts, span)?];
        if count.as_number() != given.as_number()
            && let Some(value) = self.initial_value(element, rest, span)?
        {
            effects.push(self.fill_elements(first.clone(), given, count, &value)?);
        }
        Ok(Expr::effects(effects, span))
    }

    pub(super) fn delete_expr(&mut self, is_array: bool, operand: &ast::Expr, span: Span) -> Res<Expr> {
        let pointer = self.expr(operand)?;
        let pointer = self.settle_object(pointer, true)?;
        let pointer = self.scalar_from(pointer, None)?;
        let pointer = self.load(pointer)?;
        let Some(element) = self.pointee(pointer.ty) else { return invalid(span, "only a pointer can be deleted") };
        if element.is_void() {
            return Ok(Expr::effect(Op::Free(self.raw_pointer(pointer)), span));
        }
        self.check_allocator(element, if is_array { "operator delete[]" } else { "operator delete" }, false, span)?;
        let class = self.as_class(element).filter(|_| !is_array && self.sources.is_users(span));
        self.helpers.deleted.extend(class);
        let (held, pointer) = self.hold(pointer);
        let object = Expr { span, ..self.follow(pointer.clone(), element) };
        let free = Expr::effect(Op::Free(pointer.clone()), span);
        let destructor = self.special_member(element.bare(), Special::Destructor, span)?;
        let end = if is_array {
            let count = Expr::value(Op::Length(pointer.clone(), element.into()), Ty::LONG_LONG, span);
            self.destroy_elements(pointer.clone(), count)?.map(|destroy| free.clone().after(destroy))
        } else if destructor.is_some_and(|destructor| self[destructor].is_virtual) {
            Some(self.end_dynamically(object, true)?)
        } else {
            self.destroy(object)?.map(|destroy| free.clone().after(destroy))
        };
        let exists = self.convert_scalar(pointer, Ty::BOOL)?;
        Ok(end.map_or(free, |end| Expr::only_if(exists, end)).after(held))
    }
}
