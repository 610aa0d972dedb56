//! Calls.

use scpp_core::gli::Call;
use scpp_core::ir::Fault;
use scpp_core::source::Span;

use crate::ast::{self, BinaryOp, ExprKind, Name, Path, Symbol};
use crate::sema::Sema;
use crate::sema::convert::Init;
use crate::sema::declare::Special;
use crate::sema::entity::{Definition, Entity, FnId, Role};
use crate::sema::fail::{Fail, Res, invalid};
use crate::sema::lookup::{Want, symbol};
use crate::sema::overload::Operands;
use crate::sema::tree::{Category, Expr, Mark, Node, Op, Overloads};
use crate::sema::types::{Kind, Signature, Ty};

impl Sema {
    pub(super) fn call(&mut self, callee: &ast::Expr, arguments: &[ast::Expr], span: Span) -> Res<Expr> {
        let mut callee = self.settled(callee);
        if let Some(ignored) = self.ignored_call(&callee, arguments, span)? {
            return Ok(ignored);
        }
        if let ExprKind::Name(path) = &*callee.kind {
            return self.call_name(path, arguments, span);
        }
        while let ExprKind::Paren(inner) = &*callee.kind {
            callee = self.settled(&inner.clone());
        }
        let function = match &*callee.kind {
            ExprKind::Member { object, arrow, member } if matches!(member.last().name, Name::Destructor(_)) => {
                let is_named: bool = matches!(*object.kind, ExprKind::Name(_));
                let object = self.member_object(object, *arrow)?;
                // A scalar has no destructor, so the pointer to it is not even read.
                if is_named && self.as_class(self.innermost(object.ty)).is_none() {
                    return Ok(Expr::nothing(span));
                }
                return self.call_destructor(object, member.qualifiers().is_empty());
            }
            ExprKind::Binary(op @ (BinaryOp::DotStar | BinaryOp::ArrowStar), object, member) => {
                let (object, member) =
                    (self.member_object(object, *op == BinaryOp::ArrowStar)?, self.typed_expr(member)?);
                let arguments = self.expr_list(arguments)?;
                return self.apply_member_pointer(object, member, Some(arguments), span);
            }
            _ => self.expr(&callee)?,
        };
        if self.is_ignored(&function) {
            return self.ignore_more(&function, arguments, span);
        }
        let arguments = self.expr_list(arguments)?;
        self.call_value(function, arguments, span)
    }

    fn call_name(&mut self, path: &Path, arguments: &[ast::Expr], span: Span) -> Res<Expr> {
        if let Some(result) = self.intrinsic(path, arguments, span)? {
            return Ok(result);
        }
        // All conversion functions have one name, so only their object's class can tell them apart.
        if matches!(path.last().name, Name::Conversion(_)) {
            let function: Expr = self.this_object(span).and_then(|this: Expr| self.member(this, path, span))?;
            return self.call_value(function, Vec::new(), span);
        }
        let scope = self.qualifier(path)?;
        let mut found = self.lookup_segment(scope, path.last(), Want::Any)?;
        if let Some(first) = found.first().filter(|first| !self.is_function(first)).cloned() {
            let ty = match self.apply_arguments(first, path.last())? {
                Entity::Type(ty) if self.is_dependent(ty) => return Err(Fail::Dependent),
                Entity::Type(ty) => Some(ty),
                Entity::Template(template) if self[template].kind.is_type() => {
                    Some(self.intern(Kind::Deduced(template)))
                }
                _ => None,
            };
            let arguments = self.expr_list(arguments)?;
            return match ty {
                Some(ty) => self.functional_cast(ty, Init::Direct(arguments), span),
                None => {
                    self.found_expr(found, scope, path).and_then(|function| self.call_value(function, arguments, span))
                }
            };
        }
        let arguments = self.expr_list(arguments)?;
        if scope.is_none() && !found.iter().any(|entity| self.member_class(entity).is_some()) {
            let types: Vec<_> = arguments.iter().map(|argument| argument.ty).collect();
            self.lookup_by_arguments(symbol(&path.last().name), &types, &mut found);
        }
        let function = self.found_expr(found, scope, path)?;
        self.call_value(function, arguments, span)
    }

    /// The class that a function or its template is a member of.
    pub(super) fn member_class(&self, entity: &Entity) -> Option<crate::sema::entity::ClassId> {
        match *entity {
            Entity::Function(function) => self[function].class,
            Entity::Template(template) => self.class_of_scope(self[template].home),
            _ => None,
        }
    }

    /// Calls whatever an expression stands for.
    pub(crate) fn call_value(&mut self, function: Expr, arguments: Vec<Expr>, span: Span) -> Res<Expr> {
        match &*function.node {
            Node::Overloads(overloads) => return self.call_overloads(overloads, arguments, span),
            Node::Undeclared(undeclared) => return self.call_undeclared(undeclared, arguments, span),
            _ => {}
        }
        if let Some(class) = self.as_class(function.ty) {
            if self.lookup_member(class, "operator()".into(), span)?.is_empty() && !self[class].is_unknown {
                let pointer = self.scalar_from(function, None)?;
                return self.call_value(pointer, arguments, span);
            }
            return self.call_member(function, "operator()", arguments, span);
        }
        let function = self.load(function)?;
        match self.pointee(function.ty).and_then(|ty| self.as_function(ty)) {
            Some(signature) => self.call_pointer(function, signature, None, arguments, span),
            None => invalid(span, format!("`{}` cannot be called", self.show(function.ty))),
        }
    }

    /// Calls a function value. `first` is passed before the arguments.
    pub(crate) fn call_pointer(
        &mut self,
        pointer: Expr,
        signature: Signature,
        first: Option<Expr>,
        arguments: Vec<Expr>,
        span: Span,
    ) -> Res<Expr> {
        let params = self.list(signature.params);
        if arguments.len() < params.len() || arguments.len() > params.len() && !signature.variadic {
            return invalid(span, format!("this takes {} arguments", params.len()));
        }
        self.seen.throw = true;
        let (extra, passed) = self.pass_all(&params, arguments, span)?;
        let call = move |all, result: Ty| Op::CallLambda(pointer.clone(), all, result.into());
        Ok(self.call_result(signature.result, first.into_iter().chain(passed).collect(), span, call)?.after(extra))
    }

    fn call_overloads(&mut self, overloads: &Overloads, arguments: Vec<Expr>, span: Span) -> Res<Expr> {
        let arguments: Vec<Expr> = self.settle_alike(overloads, arguments)?;
        let implied = match overloads.entities.iter().find_map(|entity| self.member_class(entity)) {
            Some(class) if overloads.object.is_none() && self.has_this_of(class)? => self.this_type(),
            _ => None,
        };
        let implied = implied.map(|ty| self.placeholder(ty, span).with_category(Category::Lvalue));
        let object = overloads.object.as_ref().or(implied.as_ref());
        let operands = Operands { explicit: overloads.explicit.as_deref(), ..Operands::new(object, &arguments, span) };
        let Some(function) = self.resolve_overloads(&overloads.entities, operands)? else {
            return self.no_match(&format!("`{}`", overloads.name), &overloads.entities, &arguments, span);
        };
        let object = match &overloads.object {
            None if self[function].receiver().is_some() => Some(self.this_as(overloads.qualifier, span)?),
            object => object.clone(),
        };
        self.call_function(function, object, arguments, overloads.qualifier.is_none(), span)
    }

    /// The error for a call that no function takes.
    pub(crate) fn no_match<T>(&mut self, what: &str, entities: &[Entity], arguments: &[Expr], span: Span) -> Res<T> {
        if self.mode.is_substituting {
            return invalid(span, format!("no {what} takes these arguments"));
        }
        self.used_as_arguments(entities, arguments)?;
        let types: Vec<_> = arguments.iter().map(|argument| argument.ty).collect();
        let fail = crate::sema::fail::ill_formed(span, format!("no {what} takes `({})`", self.show_all(&types)));
        let mut diagnostic = fail.diagnostic(span);
        for entity in entities.iter().take(3) {
            if let Entity::Function(function) = *entity
                && self.sources.is_users(self[function].span)
                && !self[function].is_implicit
            {
                diagnostic =
                    diagnostic.with_related(self[function].span, format!("there is `{}`", self.describe(function)));
            }
        }
        Err(Fail::Invalid(diagnostic.into()))
    }

    /// `object.name(arguments)`
    pub(crate) fn call_member(&mut self, object: Expr, name: &str, arguments: Vec<Expr>, span: Span) -> Res<Expr> {
        let path = Path::from(ast::Ident { name: name.into(), span });
        let function = self.member(object, &path, span)?;
        self.call_value(function, arguments, span)
    }

    /// `name<explicit>(arguments)`, by argument-dependent lookup and among `found`.
    pub(crate) fn call_by_arguments(
        &mut self,
        name: Symbol,
        mut found: Vec<Entity>,
        explicit: Option<Vec<Ty>>,
        arguments: Vec<Expr>,
        span: Span,
    ) -> Res<Expr> {
        let types: Vec<_> = arguments.iter().map(|argument| argument.ty).collect();
        self.lookup_by_arguments(name, &types, &mut found);
        let overloads = Overloads { name, entities: found, explicit, object: None, qualifier: None, is_address: false };
        self.call_overloads(&overloads, arguments, span)
    }

    /// Checks that a function may be used here, and notes that it is.
    pub(crate) fn check_usable(&mut self, function: FnId, span: Span) -> Res<()> {
        if self.is_deleted(function)? {
            return invalid(span, format!("`{}` is deleted", self.describe(function)));
        }
        let own = &self[function];
        if let Some(class) = own.class.filter(|_| self.mode.is_substituting) {
            let entity = own.instance_of.map_or(Entity::Function(function), |(template, _)| Entity::Template(template));
            let listed = self[class].methods.iter().find(|(method, _)| method.is(&entity));
            listed.map_or(Ok(()), |(_, access)| self.check_access(class, *access, span))?;
        }
        let is_lambda = own.class.is_some_and(|class| self[class].closure.is_some());
        let is_run_time = own.declaration.as_ref().is_some_and(|(syntax, _)| !syntax.specifiers.is_constexpr);
        if self.mode.is_constant
            && is_run_time
            && !is_lambda
            && self.sources.is_users(own.span)
            && !self.is_compilers(function)
        {
            return invalid(span, format!("`{}` is not `constexpr`", self.describe(function)));
        }
        if self.mode.is_unevaluated {
            self.seen.throw = self.seen.throw || !self.is_noexcept(function);
        } else {
            self.inference.reach(function);
            self.count_generation(function, span)?;
        }
        Ok(())
    }

    /// Calls a function that has been chosen. With `dispatch`, a virtual one is looked up at run time.
    pub(crate) fn call_function(
        &mut self,
        function: FnId,
        object: Option<Expr>,
        arguments: Vec<Expr>,
        dispatch: bool,
        span: Span,
    ) -> Res<Expr> {
        self.check_usable(function, span)?;
        let signature = self.signature(function)?;
        if let Some(replaced) = self.library_call(function, signature, &arguments, span)? {
            return Ok(replaced);
        }
        let (mut before, mut passed) = self.pass_arguments(function, arguments, span)?;
        let object = object.map(|object| self.materialise(object)).transpose()?;
        let receiver = match (object, self[function].receiver()) {
            (Some(object), Some(class)) => Some(self.upcast(object, class)?),
            (None, Some(_)) => return invalid(span, format!("`{}` needs an object", self.describe(function))),
            (Some(object), None) if !self.mode.is_constant => {
                before = before.after(object);
                None
            }
            (_, None) => None,
        };
        if let (Some(target), [source]) = (&receiver, &mut passed[..])
            && self[function].name == "operator="
        {
            if self.special_kind(function).is_some_and(Special::assigns) && self.is_trivial(function)? {
                let value = self.pointed_place(source.clone(), target.ty.bare());
                return Ok(Expr::place(Op::Assign(target.clone(), value), target.ty, span));
            }
            // The right side of an assignment is evaluated first.
            if !matches!(target.op(), Some(Op::Variable(_))) && self.as_class(source.ty).is_none() {
                let (held, value) = self.hold(source.clone());
                (before, *source) = (held.after(before), value);
            }
        }
        let tag = self[function]
            .receiver()
            .filter(|_| dispatch && self[function].is_virtual)
            .map(|class| self.tag_path(class));
        let is_checked = tag.is_none() && self.sources.is_users(self[function].span);
        let receiver = receiver
            .map(|receiver| if is_checked { self.checked_address(receiver) } else { self.address_of(receiver) });
        let call = move |all, _| {
            let call = Call::new(function, receiver.clone(), all);
            match &tag {
                Some(path) => Op::VirtualCall(call, path.clone()),
                None => Op::Call(call),
            }
        };
        Ok(self.call_result(signature.result, passed, span, call)?.after(before))
    }

    /// The expression for a call with this declared result. `call` takes all arguments and the type of its value.
    fn call_result(
        &mut self,
        result: Ty,
        passed: Vec<Expr>,
        span: Span,
        call: impl Fn(Vec<Expr>, Ty) -> Op + 'static,
    ) -> Res<Expr> {
        if self.mode.is_unevaluated || self.passes_by_value(result)? {
            let ty = if self.as_class(result).is_some() { result } else { result.bare() };
            let value = Expr::value(call(passed, result), ty, span);
            return Ok(self.through_reference(value).with_category(self.category_of(result)));
        }
        Ok(Expr::build(result, span, move |sema, place| {
            let all = [sema.address_of(place)].into_iter().chain(passed.iter().cloned()).collect();
            Ok(Expr::effect(call(all, Ty::VOID), span))
        }))
    }

    /// Calls a constructor or destructor on a place.
    pub(crate) fn call_on(&mut self, mut function: FnId, place: Expr, passed: Vec<Expr>, span: Span) -> Expr {
        if place.mark == Mark::Base {
            function = self.for_base(function);
        }
        let receiver = self.address_of(place);
        Expr::effect(Op::Call(Call::new(function, Some(receiver), passed)), span)
    }

    /// The effects of any arguments for `...`, and what the core passes for each parameter.
    pub(crate) fn pass_arguments(
        &mut self,
        function: FnId,
        mut arguments: Vec<Expr>,
        span: Span,
    ) -> Res<(Expr, Vec<Expr>)> {
        let params = self.list(self[function].signature.clone()?.params);
        for index in arguments.len()..params.len() {
            let Some((default, scope)) = self[function].defaults.get(index).cloned().flatten() else {
                return invalid(span, format!("`{}` needs more arguments", self.describe(function)));
            };
            arguments.push(self.within(scope, |sema| sema.expr(&default))?);
        }
        self.pass_all(&params, arguments, span)
    }

    fn pass_all(&mut self, params: &[Ty], mut arguments: Vec<Expr>, span: Span) -> Res<(Expr, Vec<Expr>)> {
        let extra = arguments.split_off(params.len().min(arguments.len()));
        let extra = extra.into_iter().map(|argument| self.discard(argument)).collect::<Res<_>>()?;
        let passed = arguments.into_iter().zip(params).map(|(argument, &param)| {
            let value = self.convert(argument, param)?;
            if !self.is_reference(param) && self.passes_by_value(param)? && value.op().is_some() {
                return Ok(value);
            }
            let place = self.materialise(value)?;
            let by_value = !self.is_reference(param) && self.passes_by_value(param)?;
            Ok(if by_value { place } else { self.address_of(place) })
        });
        Ok((Expr::effects(extra, span), passed.collect::<Res<_>>()?))
    }

    /// `object.~T()`
    fn call_destructor(&mut self, object: Expr, dispatch: bool) -> Res<Expr> {
        let span = object.span;
        let object = self.materialise(object)?;
        let destructor = self.special_member(object.ty.bare(), Special::Destructor, span)?;
        if let Some(destructor) = destructor {
            self.check_usable(destructor, span)?;
            if dispatch && self[destructor].is_virtual {
                return self.end_dynamically(object, false);
            }
        }
        let (held, object) = self.hold_place(object);
        let object = Expr { mark: Mark::None, ..object };
        Ok(Expr::effects([held].into_iter().chain(self.destroy(object)?).collect(), span))
    }

    /// The constructor by which `class` inherits one of a base.
    pub(crate) fn inherited_constructor(&mut self, class: crate::sema::entity::ClassId, base: FnId) -> FnId {
        self.helper(crate::sema::object::Key::Inherited(class, base), |sema| {
            let function = crate::sema::entity::Function {
                role: Role::Constructor,
                class: Some(class),
                home: sema[class].scope,
                definition: Definition::Inherited(base),
                ..sema.fresh_copy(base)
            };
            sema.add(function)
        })
    }

    /// The address of the object of a call. Null is a fault, even if the method touches no member.
    fn checked_address(&mut self, object: Expr) -> Expr {
        let may_be_null = matches!(object.op(), Some(Op::Deref(pointer, _))
            if !matches!(pointer.op(), Some(Op::This | Op::AddressOf(_))) && (!self.is_reference(pointer.ty) || pointer.is_prvalue()));
        let (span, pointer) = (object.span, self.address_of(object));
        if !may_be_null || self.mode.is_unevaluated {
            return pointer;
        }
        let (held, pointer) = self.hold(pointer);
        let exists = Expr::value(Op::Convert(pointer.clone(), Ty::BOOL.into()), Ty::BOOL, span);
        Expr::choose(exists, pointer, Expr::effect(Op::Fault(Fault::Null), span)).after(held)
    }
}
