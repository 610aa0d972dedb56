//! Names as expressions: variables, captures, `this`, and functions as values.

use scpp_core::source::Span;

use crate::ast::{Path, Segment};
use crate::sema::entity::{Captured, ClassId, Entity, FnId, ScopeId, Storage, VarId};
use crate::sema::fail::{Fail, Res, attempt, invalid};
use crate::sema::lookup::{Want, symbol};
use crate::sema::scope::ScopeKind;
use crate::sema::tree::{Category, Expr, Node, Op, Overloads};
use crate::sema::types::{Kind, Signature, Ty};
use crate::sema::{Mode, Sema};

impl Sema {
    pub(super) fn name(&mut self, path: &Path) -> Res<Expr> {
        let scope = self.qualifier(path)?;
        let found = self.lookup_segment(scope, path.last(), Want::Any)?;
        self.found_expr(found, scope, path)
    }

    /// The expression for what `path` was found to mean. `scope` is its qualifier.
    pub(super) fn found_expr(&mut self, found: Vec<Entity>, scope: Option<ScopeId>, path: &Path) -> Res<Expr> {
        let span = path.span;
        let Some(first) = found.first().cloned() else {
            if path
                .as_ident()
                .is_some_and(|name| ["__func__", "__FUNCTION__", "__PRETTY_FUNCTION__"].contains(&name.as_str()))
            {
                let name = self.current_function().map(|function| self.plain_name(function)).unwrap_or_default();
                return Ok(self.string_literal(name.bytes().map(u32::from), Ty::CHAR, span));
            }
            return self.unknown_name(scope, path);
        };
        if self.is_function(&first) {
            return self.overloads(found, path.last(), None, scope, span);
        }
        match self.apply_arguments(first, path.last())? {
            Entity::Variable(variable) => self.variable(variable, span),
            Entity::Constant(term) => self.term_expr(term, span),
            Entity::Field(class, index) if self.mode.is_unevaluated && !self.has_this_of(class)? => {
                let ty = self[class].fields[index].ty.clone()?;
                let reference = self.reference_to(ty);
                Ok(self.placeholder(reference, span))
            }
            Entity::Field(class, index) => {
                let object = self.this_as(scope, span)?;
                self.field(object, class, index)
            }
            Entity::Type(ty) if self.is_dependent(ty) => Err(Fail::Dependent),
            _ => invalid(span, format!("`{path}` is not a value")),
        }
    }

    pub(super) fn overloads(
        &mut self,
        entities: Vec<Entity>,
        segment: &Segment,
        object: Option<Expr>,
        qualifier: Option<ScopeId>,
        span: Span,
    ) -> Res<Expr> {
        let explicit = segment.args.as_ref().map(|written| self.written_arguments(written)).transpose()?;
        if explicit.iter().flatten().any(|&argument| self.is_dependent(argument)) {
            return Err(Fail::Dependent);
        }
        let overloads =
            Overloads { name: symbol(&segment.name), entities, explicit, object, qualifier, is_address: false };
        Ok(Expr::untyped(Node::Overloads(overloads), span))
    }

    /// The place that a variable stands for, here.
    pub(crate) fn variable(&mut self, variable: VarId, span: Span) -> Res<Expr> {
        if self.is_dependent(self[variable].ty) {
            return Err(Fail::Dependent);
        }
        let owner = match self[variable].storage {
            Storage::Local(owner) | Storage::Alias { owner, .. } => Some(owner),
            Storage::StaticLocal => None,
            Storage::Global(_) => {
                self.require_global_type(variable)?;
                None
            }
        };
        if self.has_auto(self[variable].ty) {
            return invalid(span, format!("`{}` is used before its type is known", self[variable].name));
        }
        let is_foreign = owner.is_some_and(|owner| owner != self.current_function()) && !self.mode.is_unevaluated;
        if let Some(constant) = self[variable].constant.clone().filter(|_| owner.is_some()) {
            let is_number = constant.as_constant().is_some();
            if self.mode.is_constant || is_foreign && (is_number || !self.can_capture(Captured::Variable(variable))) {
                let ty = self[variable].ty;
                return Ok(if is_number {
                    Expr { span, ..constant }.retyped(ty.bare())
                } else {
                    self.materialise(constant)?.retyped(ty).with_category(Category::Lvalue)
                });
            }
        }
        if is_foreign && !self.mode.is_constant {
            return self.captured(Captured::Variable(variable), span);
        }
        Ok(match &self[variable].storage {
            Storage::Alias { place, .. } => Expr { span, ..place.clone() },
            _ => self.through_reference(Expr::place(Op::Variable(variable), self[variable].ty, span)),
        })
    }

    /// The scopes of the functions around here that have a `this`, with its class type, from the inside out.
    fn receivers(&self) -> impl Iterator<Item = (ScopeId, Option<Ty>)> + '_ {
        self.ancestors(self.scope).filter_map(|scope| match self[scope].kind {
            ScopeKind::Function { this, .. } => Some((scope, this)),
            _ => None,
        })
    }

    fn is_closure(&self, ty: Option<Ty>) -> bool {
        ty.and_then(|ty| self.as_class(ty)).is_some_and(|class| self[class].closure.is_some())
    }

    /// The type of `*this`, as the user means it.
    pub(crate) fn this_type(&self) -> Option<Ty> {
        self.receivers().find(|(_, this)| !self.is_closure(*this))?.1
    }

    /// Whether `this` is here, and has the members of `class`.
    pub(super) fn has_this_of(&mut self, class: ClassId) -> Res<bool> {
        let mut class = class;
        while let Some((outer, _)) = self[class].anonymous_in {
            class = outer;
        }
        self.this_type().map_or(Ok(false), |this| self.is_related(this, self.class_type(class)))
    }

    /// The object that the function here is called on, which for a lambda is its closure.
    pub(crate) fn receiver(&mut self, span: Span) -> Res<Expr> {
        let Some((scope, Some(ty))) = self.receivers().next() else { return invalid(span, "there is no `this` here") };
        if self.is_dependent(ty) {
            return Err(Fail::Dependent);
        }
        self.seen.this = true;
        let op = match self.own(scope, "this".into()).pop() {
            Some(Entity::Variable(variable)) => Op::Variable(variable),
            _ => Op::This,
        };
        let pointer = Expr::value(op, self.pointer_to(ty), span);
        Ok(self.follow(pointer, ty))
    }

    /// `*this`
    pub(crate) fn this_object(&mut self, span: Span) -> Res<Expr> {
        let nearest = self.receivers().next();
        match (nearest, self.this_type()) {
            (Some((_, own)), Some(ty)) if self.is_closure(own) && self.mode.is_unevaluated => {
                let reference = self.reference_to(ty);
                Ok(self.placeholder(reference, span))
            }
            (Some((_, own)), Some(_)) if self.is_closure(own) => self.captured(Captured::This, span),
            _ => self.receiver(span),
        }
    }

    pub(super) fn this(&mut self, span: Span) -> Res<Expr> {
        let object = self.this_object(span)?;
        Ok(self.address_of(object))
    }

    /// The one function of a set, as a value.
    pub(super) fn only_overload(&mut self, overloads: &Overloads, span: Span) -> Res<Expr> {
        let mut functions = Vec::new();
        for entity in &overloads.entities {
            match (entity, &overloads.explicit) {
                (Entity::Function(function), None) => functions.push(Some(*function)),
                (Entity::Template(template), Some(explicit)) => {
                    functions.extend(attempt(self.explicit_instance(*template, explicit, span))?.map(Some));
                }
                (Entity::Template(_), None) => functions.push(None),
                _ => {}
            }
        }
        match functions[..] {
            [Some(function)] => self.function_value(function, overloads.is_address, span),
            _ => invalid(span, format!("it is not clear which `{}` this is", overloads.name)),
        }
    }

    /// The function of a set that fits a pointer or reference of type `to`.
    pub(crate) fn select_overload(&mut self, set: &Expr, to: Ty) -> Res<Expr> {
        let Node::Overloads(overloads) = &*set.node else { return Ok(set.clone()) };
        let Some(wanted) = self.called_signature(to) else { return self.only_overload(overloads, set.span) };
        match self.function_of_type(&overloads.entities, overloads.explicit.as_deref(), wanted)? {
            Some(function) => self.function_value(function, overloads.is_address, set.span),
            None => self.only_overload(overloads, set.span),
        }
    }

    /// A function, a pointer to it, or a pointer to a member function.
    pub(crate) fn function_value(&mut self, function: FnId, is_address: bool, span: Span) -> Res<Expr> {
        self.in_mode(Mode { is_constant: false, ..self.mode }, |sema| sema.check_usable(function, span))?;
        let signature: Signature = self.signature(function)?;
        let ty = self.intern(Kind::Function(signature));
        if let Some(class) = self[function].receiver() {
            return self.member_pointer(class, &Entity::Function(function), ty, span);
        }
        let value = Expr::place(Op::Lambda(function, None), ty, span);
        Ok(if is_address { self.address_of(value) } else { value })
    }

    /// `*this`, or its base if a member's name is qualified with that.
    pub(super) fn this_as(&mut self, qualifier: Option<ScopeId>, span: Span) -> Res<Expr> {
        let object = self.this_object(span)?;
        match qualifier.and_then(|scope| self.class_of_scope(scope)) {
            Some(named) => self.upcast(object, named),
            None => Ok(object),
        }
    }
}
