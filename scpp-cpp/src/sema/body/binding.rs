//! Structured bindings.

use scpp_core::source::Span;

use crate::ast::{self, Ident, Specifiers, Symbol};
use crate::sema::Sema;
use crate::sema::convert::{Init, items_of};
use crate::sema::entity::{Entity, Lazy};
use crate::sema::fail::{Res, attempt, invalid, refuse};
use crate::sema::tree::{Category, Do, Expr, Node, Overloads, Stmt};
use crate::sema::types::{Kind, Ty};

impl Sema {
    pub(super) fn structured_binding(
        &mut self,
        specifiers: &Specifiers,
        ty: &ast::Type,
        names: &[Ident],
        init: Res<Init>,
        span: Span,
    ) -> Res<Stmt> {
        let result = match specifiers.is_static {
            true => refuse(span, "a static structured binding"),
            false => init.and_then(|init| self.bind_parts(ty, names, init, span)),
        };
        if let Err(fail) = &result {
            names.iter().for_each(|name| self.bind(self.scope, name.name, Entity::Error(fail.clone())));
        }
        result
    }

    fn bind_parts(&mut self, written: &ast::Type, names: &[Ident], init: Init, span: Span) -> Res<Stmt> {
        let mut ty = self.concrete_type(written)?;
        let value = match init {
            Init::Copy(value) => Some(value),
            Init::Direct(mut values) => values.pop(),
            Init::List(list) => items_of(&list).pop(),
            Init::Default => None,
        };
        let Some(value) = value else { return invalid(span, "a structured binding needs an initialiser") };
        if ty.bare() == Ty::AUTO && self.as_array(value.ty).is_some() {
            ty = value.ty.with(ty.cv);
        }
        let (variable, declare) = self.local_from(Symbol::default(), ty, Init::Copy(value), span)?;
        let (whole, mut all) = (self.variable(variable, span)?, vec![declare]);
        let is_tuple = self.is_tuple_like(whole.ty, span)?;
        let is_lvalue = matches!(self.kind(self[variable].ty), Kind::Reference(_));
        for (index, name) in names.iter().enumerate() {
            let part = if is_tuple {
                let source = whole.clone().with_category(if is_lvalue { Category::Lvalue } else { Category::Xvalue });
                let (element, forwarding) = (self.tuple_element(source, index)?, self.rvalue_reference_to(Ty::AUTO));
                let (reference, declare) = self.local_from(Symbol::default(), forwarding, Init::Copy(element), span)?;
                all.push(declare);
                self.variable(reference, name.span)?
            } else if self.is_inferred(whole.ty) {
                let member: Expr = self.unknown_member(whole.clone(), format!("part{index}").as_str().into(), span)?;
                self.settle(member)?
            } else {
                self.plain_part(whole.clone(), index, names.len())?
            };
            self.local_alias(name.name, part);
        }
        Ok(Stmt::new(Do::Group(all), span))
    }

    /// Whether `std::tuple_size` is defined for a type.
    fn is_tuple_like(&mut self, ty: Ty, span: Span) -> Res<bool> {
        let (Some(_), Some(Entity::Template(size))) = (self.as_class(ty), self.lookup_std("tuple_size")) else {
            return Ok(false);
        };
        let Some(Entity::Type(instance)) = attempt(self.instantiate(size, &[ty.bare()], span))? else {
            return Ok(false);
        };
        let Some(class) = self.as_class(instance) else { return Ok(false) };
        self.complete(class, span)?;
        Ok(matches!(self[class].state, Lazy::Done(_)) && !self.lookup_member(class, "value".into(), span)?.is_empty())
    }

    /// `get<index>(tuple)`
    fn tuple_element(&mut self, tuple: Expr, index: usize) -> Res<Expr> {
        let (name, span) = (Symbol::from("get"), tuple.span);
        let explicit = Some(vec![self.intern(Kind::Value(self.size_type(), index as i128))]);
        let entities = self.as_class(tuple.ty).map_or(Ok(Vec::new()), |class| self.lookup_member(class, name, span))?;
        if !entities.iter().any(|entity| matches!(entity, Entity::Template(_))) {
            return self.call_by_arguments(name, Vec::new(), explicit, vec![tuple], span);
        }
        let overloads = Overloads { name, entities, explicit, object: Some(tuple), qualifier: None, is_address: false };
        self.call_value(Expr::untyped(Node::Overloads(overloads), span), Vec::new(), span)
    }

    /// An element of an array or a field of a struct, which must have `count` of them.
    fn plain_part(&mut self, whole: Expr, index: usize, count: usize) -> Res<Expr> {
        let span = whole.span;
        if self.as_array(whole.ty).is_some_and(|(_, length)| length == Some(count as u64)) {
            return Ok(self.element(whole, Expr::number(index as i128, Ty::INT, span)));
        }
        let classes =
            self.as_class(whole.ty).into_iter().flat_map(|class| [class].into_iter().chain(self.all_bases(class)));
        match classes.collect::<Vec<_>>().into_iter().find(|&class| self[class].fields.len() == count) {
            Some(class) => self.field(whole, class, index),
            None => invalid(span, format!("`{}` does not have {count} parts", self.show(whole.ty))),
        }
    }
}
