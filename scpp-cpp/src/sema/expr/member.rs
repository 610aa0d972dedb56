//! `a.b` and `p->b`.

use scpp_core::source::Span;

use crate::ast::{self, Name, Path, UnaryOp};
use crate::sema::Sema;
use crate::sema::entity::{ClassId, Entity, ScopeId};
use crate::sema::fail::{Res, attempt, invalid, limit};
use crate::sema::lookup::{Want, symbol};
use crate::sema::scope::ScopeKind;
use crate::sema::tree::{Category, Expr, Node};
use crate::sema::types::Cv;

/// How many `operator->` may follow each other.
const MAX_ARROWS: usize = 64;

impl Sema {
    /// The object of a member access.
    pub(super) fn member_object(&mut self, object: &ast::Expr, arrow: bool) -> Res<Expr> {
        let object = self.expr(object)?;
        if self.is_ignored(&object) {
            return Ok(object);
        }
        let mut object = self.settle_object(object, arrow)?;
        if !arrow {
            return Ok(object);
        }
        for _ in 0..MAX_ARROWS {
            let span = object.span;
            if self.as_class(object.ty).is_none() {
                return self.unary_operator(UnaryOp::Deref, object, span);
            }
            self.used_as_pointer(object.ty, span);
            object = self.call_member(object, "operator->", Vec::new(), span)?;
            object = self.settle_object(object, true)?;
        }
        limit(object.span, "this chain of `operator->`")
    }

    /// The qualifier of a member's name, if it has one, and what the name means.
    pub(super) fn member_entities(&mut self, object: &Expr, member: &Path) -> Res<(Option<ScopeId>, Vec<Entity>)> {
        let Some(class) = self.as_class(object.ty) else {
            return invalid(member.span, format!("`{}` has no members", self.show(object.ty)));
        };
        self.complete(class, member.span)?;
        if !matches!(self[class].state, crate::sema::entity::Lazy::Running) {
            self.require_complete(class, member.span)?;
        }
        let mut qualifier = None;
        if let Some(first) = member.qualifiers().first() {
            // The first qualifier is looked up in the class too.
            let scope = self.new_scope(ScopeKind::Block, self.scope);
            let own = attempt(self.lookup_segment(Some(self[class].scope), first, Want::Type))?.unwrap_or_default();
            own.into_iter().for_each(|entity| self.bind(scope, symbol(&first.name), entity));
            qualifier = self.within(scope, |sema| sema.qualifier(member))?;
        }
        let scope = qualifier.unwrap_or(self[class].scope);
        let found = match (&member.last().name, self.class_of_scope(scope)) {
            (Name::Conversion(ty), Some(class)) => {
                let wanted = self.concrete_type(ty)?;
                let mut all = Vec::new();
                for entity in self.conversion_functions(class, member.span)? {
                    all.extend(match entity {
                        Entity::Function(own) => (self.signature(own)?.result == wanted).then_some(own),
                        Entity::Template(template) => self.deduce_conversion(template, wanted, member.span)?,
                        _ => None,
                    });
                }
                all.into_iter().map(Entity::Function).collect()
            }
            _ => self.lookup_segment(Some(scope), member.last(), Want::Any)?,
        };
        Ok((qualifier, found))
    }

    pub(super) fn member(&mut self, object: Expr, member: &Path, span: Span) -> Res<Expr> {
        if self.is_ignored(&object) {
            return Ok(object);
        }
        let (qualifier, found) = self.member_entities(&object, member)?;
        let mut object = Expr { span, ..self.materialise(object)? };
        if let Some(named) = qualifier.and_then(|scope| self.class_of_scope(scope)) {
            object = self.upcast(object, named)?;
        }
        match found.first() {
            None => self.unknown_member(object, symbol(&member.last().name), member.span),
            Some(first) if self.is_function(first) => {
                self.overloads(found, member.last(), Some(object), qualifier, span)
            }
            Some(&Entity::Field(class, index)) => {
                self.check_access(class, self[class].fields[index].access, span)?;
                self.field(object, class, index)
            }
            Some(_) => {
                let value = self.found_expr(found, None, member)?;
                Ok(if self.mode.is_constant || is_plain_place(&object) { value } else { value.after(object) })
            }
        }
    }

    /// A data member of an object of that class or of a derived one.
    pub(crate) fn field(&mut self, object: Expr, class: ClassId, index: usize) -> Res<Expr> {
        let holder = match self[class].anonymous_in {
            Some((outer, position)) if self.as_class(object.ty) != Some(class) => {
                self.field(object, outer, position)?
            }
            _ => self.upcast(object, class)?,
        };
        let mut place = self.field_storage(&holder, class, index)?;
        let field = &self[class].fields[index];
        if self[class].key == ast::ClassKey::Union {
            place.node = Node::Variant(holder.clone(), index).into();
        }
        if self.is_reference(place.ty) {
            return Ok(self.through_reference(place).with_category(Category::Lvalue));
        }
        place.ty = place.ty.with(if field.is_mutable { holder.ty.cv.without(Cv::CONST) } else { holder.ty.cv });
        Ok(place)
    }
}

/// Whether a place can be left unevaluated.
fn is_plain_place(place: &Expr) -> bool {
    use crate::sema::tree::Op;
    match place.op() {
        Some(Op::Field(inner, _) | Op::Deref(inner, _)) => is_plain_place(inner),
        op => matches!(op, Some(Op::Variable(_) | Op::This)),
    }
}
