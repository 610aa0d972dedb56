//! What depends on the dynamic type: overriders, virtual destruction, `dynamic_cast` and `typeid`.

use scpp_core::gli::Call;
use scpp_core::ir::Fault;
use scpp_core::source::Span;

use super::{Key, Query, Tag};
use crate::ast::TypeOrExpr;
use crate::sema::Sema;
use crate::sema::declare::Step;
use crate::sema::entity::{ClassId, Entity, FnId, ScopeId};
use crate::sema::fail::{Res, invalid};
use crate::sema::tree::{Do, Expr, Mark, Op, Stmt};
use crate::sema::types::{Cv, Ty};

impl Sema {
    /// What a virtual call of `method` runs where the tag is `tag`.
    pub(crate) fn overrider(&mut self, tag: &Tag, method: FnId) -> Option<FnId> {
        let (Tag::Object { class, path: holder, is_stub }, Some(own)) = (tag, self[method].class) else { return None };
        let (class, to_tag) = (*class, self.tag_steps(own));
        let path = holder.strip_suffix(&to_tag[..]).filter(|path| path.last().map_or(class, |step| step.to) == own)?;
        let query = self.helpers.queries.get(&method).copied();
        let (target, at) =
            if query.is_some() { (method, Vec::new()) } else { self.final_overrider(class, path, method) };
        let is_pure_call = self[target].is_pure && !is_stub && !self.helpers.objects.contains(&class);
        if query.is_none() && target == method && !is_pure_call {
            return Some(method);
        }
        let (signature, span) = (self.signature(method).ok()?, self[target].span);
        Some(self.helper(Key::Overrider(tag.clone(), method), |sema| {
            sema.synthesise(&sema.plain_name(method), Some(own), signature, span, |sema, thunk, params| {
                if is_pure_call {
                    return Ok(Expr::effect(Op::Fault(Fault::Terminate), span).into());
                }
                let shared = path.iter().zip(&at).take_while(|(one, other)| one == other).count();
                let this = sema.receiver(span)?;
                let above = sema.back_along(this, &path[shared..]);
                let object = sema.along(above, &at[shared..]);
                match query {
                    Some(query) => {
                        sema.answer(query, Expr { mark: Mark::None, ..object }.retyped(sema.class_type(class)), path)
                    }
                    None => sema.forward(thunk, target, Some(object), params, false),
                }
            })
        }))
    }

    /// The body that answers a query for a complete object, which was asked through the subobject at `from`.
    fn answer(&mut self, query: Query, object: Expr, from: &[Step]) -> Res<Stmt> {
        let span = object.span;
        let value = match query {
            Query::End { frees } => {
                let (held, object) = self.hold_place(object);
                let pointer = self.address_of(object.clone());
                let free = frees.then(|| Expr::effect(Op::Free(pointer), span));
                Expr::effects(self.destroy(object)?.into_iter().chain(free).collect(), span).after(held)
            }
            Query::TypeInfo => {
                let info = self.type_info(object.ty, span)?;
                self.address_of(info)
            }
            Query::Cast(target) => {
                let ty = self.pointer_to(target);
                match self.cast_path(object.ty, from, target) {
                    Some(path) => {
                        let part = self.along(object, &path);
                        let pointer = self.address_of(part);
                        self.convert_scalar(pointer, ty)?
                    }
                    None => self.null(ty, span),
                }
            }
        };
        Ok(Stmt::new(Do::Return(Some(value)), span))
    }

    /// The subobject of type `target` that holds the one at `from`, or else the only public one.
    fn cast_path(&self, whole: Ty, from: &[Step], target: Ty) -> Option<Vec<Step>> {
        let (class, Some(target)) = (self.as_class(whole)?, self.as_class(target)) else { return Some(Vec::new()) };
        let source = from.last().map_or(class, |step| step.to);
        let mut paths: Vec<_> =
            self.subobjects(class).into_iter().filter(|(own, _)| *own == target).map(|(_, path)| path).collect();
        if let Some(around) = paths.iter().find(|path| from.starts_with(path)) {
            return self.derives_publicly(target, source).then(|| around.clone());
        }
        paths.pop().filter(|_| {
            paths.is_empty() && self.derives_publicly(class, target) && self.derives_publicly(class, source)
        })
    }

    /// Asks a polymorphic object.
    fn ask(&mut self, object: Expr, query: Query, result: Ty) -> Res<Expr> {
        let span = object.span;
        let Some(class) = self.as_class(object.ty).filter(|&class| self[class].is_polymorphic) else {
            return invalid(span, format!("`{}` is not polymorphic", self.show(object.ty)));
        };
        let function = self.helper(Key::Query(class, query), |sema| {
            let signature = sema.plain_signature(result, &[]);
            sema.synthesise("query", Some(class), signature, span, |_, _, _| Ok(Stmt::nothing()))
        });
        self.helpers.queries.insert(function, query);
        let call = Call::new(function, Some(self.address_of(object)), Vec::new());
        Ok(Expr::value(Op::VirtualCall(call, self.tag_path(class)), result, span))
    }

    /// Destroys an object through its virtual destructor, and perhaps frees it.
    pub(crate) fn end_dynamically(&mut self, object: Expr, frees: bool) -> Res<Expr> {
        self.ask(object, Query::End { frees }, Ty::VOID)
    }

    pub(crate) fn dynamic_cast(&mut self, to: Ty, operand: Expr, span: Span) -> Res<Expr> {
        if self.implicit_conversion(&operand, to, false)?.is_some() && !self.is_void_pointer(to) {
            return self.convert(operand, to);
        }
        let target = self.pointee(to).unwrap_or(self.unreferenced(to));
        for ty in [target, self.pointee(operand.ty).unwrap_or(operand.ty)] {
            self.as_class(ty).map_or(Ok(()), |class| self.require_complete(class, span))?;
        }
        let (query, result) = (Query::Cast(target.bare()), self.pointer_to(target.bare()));
        if !self.is_reference(to) {
            let pointer = self.load(operand)?;
            return self.unless_null(pointer, to.bare(), |sema, object| sema.ask(object, query, result));
        }
        let pointer = self.ask(operand, query, result)?;
        let (held, pointer) = self.hold(pointer);
        let failure = match self.lookup_std("bad_cast") {
            Some(Entity::Type(ty)) => {
                self.value_initialised(ty, span).and_then(|value| self.throw(Some(value), span))?
            }
            _ => Expr::effect(
                Op::Refuse(scpp_core::Diagnostic::unsupported(span, "a failed cast without <typeinfo>")),
                span,
            ),
        };
        let exists = self.convert_scalar(pointer.clone(), Ty::BOOL)?;
        Ok(self.follow(Expr::choose(exists, pointer, failure).after(held), target).with_category(self.category_of(to)))
    }

    pub(crate) fn typeid(&mut self, operand: &TypeOrExpr, span: Span) -> Res<Expr> {
        let ty = self.type_of_operand(operand)?;
        let info = self.type_info(self.unreferenced(ty), span)?;
        if let (TypeOrExpr::Expr(expr), Some(class)) = (self.settle_operand(operand), self.as_class(ty)) {
            self.require_complete(class, span)?;
            let object = self.typed_expr(&expr)?;
            if self[class].is_polymorphic && !object.is_prvalue() {
                let result = self.pointer_to(info.ty);
                let pointer = self.ask(object, Query::TypeInfo, result)?;
                return Ok(self.follow(pointer, info.ty));
            }
        }
        Ok(info)
    }

    /// The `std::type_info` of a type.
    fn type_info(&mut self, of: Ty, span: Span) -> Res<Expr> {
        let Some(Entity::Type(ty)) = self.lookup_std("type_info") else {
            return invalid(span, "`typeid` needs `#include <typeinfo>`");
        };
        let ty = ty.with(Cv::CONST);
        let variable = self.helpers.type_infos.get(&of.bare()).copied().unwrap_or_else(|| {
            let variable = self.new_global("typeid".into(), ty, ScopeId::GLOBAL, Span::NONE);
            let value = Expr::value(Op::Aggregate(ty.into(), vec![Expr::number(of.number(), Ty::INT, span)]), ty, span);
            let assign = Expr::effect(Op::Assign(Expr::place(Op::Variable(variable), ty, span), value), span);
            self.make_global(variable, Some(assign));
            variable
        });
        self.helpers.type_infos.insert(of.bare(), variable);
        Ok(Expr::place(Op::Variable(variable), ty, span))
    }

    /// The method that sets the links and tags of zeroed storage, without running the user's code.
    pub(crate) fn preparer(&mut self, class: ClassId) -> FnId {
        self.helper(Key::Preparer(class), |sema| {
            let (signature, span) = (sema.plain_signature(Ty::VOID, &[]), sema[class].span);
            sema.synthesise("prepare", Some(class), signature, span, |sema, _, _| {
                let this = sema.receiver(span)?;
                let links = sema.link_virtual_bases(&this, class)?;
                Ok(sema.set_tags(&this, class, true)?.after(links).into())
            })
        })
    }
}
