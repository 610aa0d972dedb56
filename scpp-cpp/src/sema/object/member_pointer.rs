//! Pointers to members. Each is a function that takes the object first, and calls the method or finds the field.

use scpp_core::source::Span;

use super::Key;
use crate::sema::Sema;
use crate::sema::entity::{ClassId, Entity};
use crate::sema::fail::{Res, invalid, refuse};
use crate::sema::tree::{Category, Do, Expr, Op, Stmt};
use crate::sema::types::{Kind, Signature, Ty};

impl Sema {
    /// The signature of the function behind a pointer to a member of this type.
    pub(crate) fn accessor_signature(&mut self, class: Ty, member: Ty) -> Signature {
        let object = self.pointer_to(class);
        match self.as_function(member) {
            Some(own) => self.plain_signature(own.result, &[&[object], &*self.list(own.params)].concat()),
            None => {
                let result = self.reference_to(member.bare());
                self.plain_signature(result, &[object])
            }
        }
    }

    /// `&class::member`, where the member has type `ty`. It may be one of a base or of a derived class.
    pub(crate) fn member_pointer(&mut self, class: ClassId, member: &Entity, ty: Ty, span: Span) -> Res<Expr> {
        let (key, holder) = match *member {
            Entity::Function(function) => (Key::MemberFunction(class, function), self[function].class.unwrap_or(class)),
            Entity::Field(holder, index) => (Key::MemberField(class, holder, index), holder),
            _ => return invalid(span, "this is not a member"),
        };
        let class_type = self.class_type(class);
        let signature = self.accessor_signature(class_type, ty);
        let accessor = self.helper(key, |sema| {
            sema.synthesise("member", None, signature, span, |sema, own, mut params| {
                let object = sema.follow(params.remove(0), class_type);
                let is_below = sema.derives_from(holder, class);
                let object = if is_below { sema.downcast(object, holder) } else { sema.upcast(object, holder) }?;
                match *member {
                    Entity::Function(function) => sema.forward(own, function, Some(object), params, true),
                    Entity::Field(_, index) => {
                        let field = sema.field(object, holder, index)?;
                        Ok(Stmt::new(Do::Return(Some(sema.address_of(field))), span))
                    }
                    _ => Ok(Stmt::nothing()),
                }
            })
        });
        self.helpers.members.insert(accessor, member.clone());
        Ok(Expr::value(Op::Lambda(accessor, None), self.intern(Kind::MemberPointer(class_type, ty)), span))
    }

    pub(crate) fn convert_member_pointer(&mut self, from: Expr, to: Ty) -> Res<Expr> {
        let (Kind::MemberPointer(source, member), Kind::MemberPointer(target, wanted)) =
            (self.kind(from.ty), self.kind(to))
        else {
            return self.no_conversion(&from, to);
        };
        if self.accessor_signature(target, member) != self.accessor_signature(target, wanted) {
            return refuse(from.span, "a cast between pointers to members of different types");
        }
        match (from.op(), self.as_class(target)) {
            _ if source == target || from.as_constant().is_some() => Ok(from.retyped(to)),
            (Some(Op::Lambda(accessor, _)), Some(class)) if self.helpers.members.contains_key(accessor) => {
                let member = self.helpers.members[accessor].clone();
                self.member_pointer(class, &member, wanted, from.span)
            }
            _ => refuse(from.span, "a conversion between pointers to members that is not constant"),
        }
    }

    /// `object.*member`, or with arguments `(object.*member)(arguments)`.
    pub(crate) fn apply_member_pointer(
        &mut self,
        object: Expr,
        member: Expr,
        arguments: Option<Vec<Expr>>,
        span: Span,
    ) -> Res<Expr> {
        let (object, member) = (self.materialise(object)?, self.load(member)?);
        let Kind::MemberPointer(class_type, ty) = self.kind(member.ty) else {
            return invalid(span, format!("`{}` is not a pointer to a member", self.show(member.ty)));
        };
        let (Some(class), cv, category) = (self.as_class(class_type), object.ty.cv, object.category) else {
            return invalid(span, "this is not a class");
        };
        self.is_related(object.ty, class_type)?;
        let object = self.upcast(object, class)?;
        let pointer = self.address_of(object);
        match (self.as_function(ty), arguments) {
            (Some(signature), Some(arguments)) if signature.cv.contains(cv) => {
                self.call_pointer(member, signature, Some(pointer), arguments, span)
            }
            (Some(_), _) => invalid(span, "this member function cannot be used like this"),
            (None, arguments) => {
                let result = self.reference_to(ty.with(cv));
                let signature = self.plain_signature(result, &[]);
                let field = self.call_pointer(member, signature, Some(pointer), Vec::new(), span)?;
                let field = field.with_category(if category == Category::Lvalue { category } else { Category::Xvalue });
                arguments.map_or(Ok(field.clone()), |arguments| self.call_value(field, arguments, span))
            }
        }
    }
}
