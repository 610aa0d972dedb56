//! Pack expansion. A pattern is resolved once for each element; the packs that it names tell how many there are.

use scpp_core::source::Span;

use crate::ast::{self, ExprKind};
use crate::sema::Sema;
use crate::sema::entity::Entity;
use crate::sema::fail::{Fail, Res, invalid, limit};
use crate::sema::lookup::Want;
use crate::sema::scope::ScopeKind;
use crate::sema::types::{Kind, Ty};

/// The most elements that `__integer_pack` gives.
const MAX_LENGTH: usize = 4096;

impl Sema {
    /// Resolves a pattern for each element. Each result comes with whether it still stands for any number of them.
    fn expand_open<T>(&mut self, mut pattern: impl FnMut(&mut Self) -> Res<T>) -> Res<Vec<(T, bool)>> {
        let mut all = Vec::new();
        loop {
            let kind = ScopeKind::Expansion { index: all.len(), length: None, is_open: false };
            let scope = self.new_scope(kind, self.scope);
            let element = self.within(scope, &mut pattern);
            let ScopeKind::Expansion { length, is_open, .. } = self[scope].kind else { return Err(Fail::Dependent) };
            if length == Some(0) {
                return Ok(all);
            }
            all.push((element?, is_open || length.is_none()));
            if length.is_none_or(|length| all.len() >= length) {
                return Ok(all);
            }
        }
    }

    pub(crate) fn expand<T>(&mut self, pattern: impl FnMut(&mut Self) -> Res<T>) -> Res<Vec<T>> {
        let elements = self.expand_open(pattern)?.into_iter();
        elements.map(|(element, is_open)| if is_open { Err(Fail::Dependent) } else { Ok(element) }).collect()
    }

    /// Expands something that may name no pack, and says whether it does.
    pub(crate) fn expand_if_pack<T>(&mut self, pattern: impl FnMut(&mut Self) -> Res<T>) -> Res<(Vec<T>, bool)> {
        let elements = self.expand_open(pattern)?;
        let is_pack = !matches!(elements[..], [(_, true)]);
        Ok((elements.into_iter().map(|(element, _)| element).collect(), is_pack))
    }

    /// Expands types or constants, also in a pattern for deduction.
    pub(crate) fn expand_types(&mut self, pattern: impl FnMut(&mut Self) -> Res<Ty>) -> Res<Vec<Ty>> {
        let elements = self.expand_open(pattern)?.into_iter();
        Ok(elements.map(|(ty, is_open)| if is_open { self.intern(Kind::Expansion(ty)) } else { ty }).collect())
    }

    /// The element of a pack that the nearest expansion is at.
    pub(crate) fn pack_element(&mut self, items: &[Entity], span: Span) -> Res<Entity> {
        let found = self.ancestors(self.scope).find_map(|scope| match self[scope].kind {
            ScopeKind::Expansion { index, length, is_open } => Some((scope, index, length, is_open)),
            _ => None,
        });
        let Some((scope, index, known, was_open)) = found else { return invalid(span, "this pack is not expanded") };
        if items.len() > MAX_LENGTH {
            return limit(span, "the length of this pack");
        }
        let pattern = items.iter().any(|item| self.open_pattern(item).is_some());
        if known.is_some_and(|known| known != items.len()) {
            return if was_open || pattern {
                Err(Fail::Dependent)
            } else {
                invalid(span, "packs of different lengths")
            };
        }
        let open = items.get(index).and_then(|item| self.open_pattern(item));
        self[scope].kind =
            ScopeKind::Expansion { index, length: Some(items.len()), is_open: was_open || open.is_some() };
        match (items.get(index), open) {
            (None, _) => Err(Fail::EmptyPack),
            (Some(Entity::Type(_)), Some(inner)) => Ok(Entity::Type(inner)),
            (Some(Entity::Constant(_)), Some(inner)) => Ok(Entity::Constant(inner)),
            (Some(item), _) => Ok(item.clone()),
        }
    }

    /// For an element that is itself an expansion, its pattern.
    fn open_pattern(&self, item: &Entity) -> Option<Ty> {
        let ty = match *item {
            Entity::Type(ty) | Entity::Constant(ty) => ty,
            Entity::Variable(variable) => self[variable].ty,
            _ => return None,
        };
        if let Kind::Expansion(inner) = self.kind(ty) { Some(inner) } else { None }
    }

    /// `sizeof...(name)`
    pub(crate) fn pack_length(&mut self, name: ast::Ident) -> Res<usize> {
        match self.lookup(name.name, Want::Any).pop() {
            Some(Entity::Pack(items)) if items.iter().any(|item| self.open_pattern(item).is_some()) => {
                Err(Fail::Dependent)
            }
            Some(Entity::Pack(items)) => Ok(items.len()),
            _ => invalid(name.span, format!("`{}` is not a pack", name.name)),
        }
    }

    /// The numbers of `__integer_pack(n)`, if that is what the pattern is.
    pub(super) fn integer_pack(&mut self, pattern: &ast::Expr) -> Res<Option<Vec<Ty>>> {
        let ExprKind::Call(callee, arguments) = &*pattern.kind else { return Ok(None) };
        let (ExprKind::Name(path), [count]) = (&*callee.kind, &arguments[..]) else { return Ok(None) };
        if path.as_ident().is_none_or(|name| name != "__integer_pack") {
            return Ok(None);
        }
        let count = self.constant_term(count)?;
        match self.kind(count) {
            Kind::Value(_, count) if count > MAX_LENGTH as i128 => limit(pattern.span, "the length of this sequence"),
            Kind::Value(ty, count) => Ok(Some((0..count).map(|number| self.intern(Kind::Value(ty, number))).collect())),
            _ => Ok(Some(vec![self.intern(Kind::Expansion(Ty::OPAQUE))])),
        }
    }
}
