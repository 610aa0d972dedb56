//! Lambdas: each is a class with a call operator, whose fields are its captures.

use scpp_core::source::Span;

use crate::ast::{self, Access, Capture, CaptureMode, ClassKey, Name, Path, Segment, Symbol};
use crate::sema::Sema;
use crate::sema::convert::Init;
use crate::sema::entity::{
    Captured, ClassId, Closure, Entity, Field, FnId, FunctionSyntax, Head, Lazy, Role, Storage, Variable,
};
use crate::sema::fail::{Res, invalid};
use crate::sema::lookup::{CONVERSION, Want};
use crate::sema::scope::ScopeKind;
use crate::sema::tree::{Category, Do, Expr, Op, Stmt};
use crate::sema::types::{Cv, Kind, Signature};

impl Sema {
    pub(super) fn lambda(&mut self, lambda: &ast::Lambda, span: Span) -> Res<Expr> {
        let scope = self.new_scope(ScopeKind::Block, self.scope);
        let class = self.new_class("lambda".into(), ClassKey::Struct, scope, span);
        self[class].closure = Some(Closure { default: lambda.default_capture, captures: Vec::new(), is_sealed: false });
        self[class].state = Lazy::Done(Ok(()));
        let mut values = Vec::new();
        for capture in &lambda.captures {
            self.explicit_capture(class, capture, &mut values, span)?;
        }
        let plain = self.detached(self[class].scope, span, |sema| sema.declare_call_operator(class, lambda, span))?;
        let captures = self[class].closure.as_mut().map_or_else(Vec::new, |closure| {
            closure.is_sealed = true;
            closure.captures.clone()
        });
        if let Some(operator) = plain.filter(|_| captures.is_empty()) {
            self.add_pointer_conversion(class, operator)?;
        }
        for (index, &captured) in captures.iter().enumerate() {
            if values.len() <= index {
                values.push(self.capture_source(captured, span)?);
            }
        }
        let list = Expr::untyped(
            crate::sema::tree::Node::Braced(values.into_iter().map(|value| (None, value)).collect()),
            span,
        );
        self.closure_value(class, &list)
    }

    fn closure_value(&mut self, class: ClassId, list: &Expr) -> Res<Expr> {
        let (ty, span) = (self.class_type(class), list.span);
        let mut values = Vec::new();
        for (field, source) in self[class].fields.clone().into_iter().zip(crate::sema::convert::items_of(list)) {
            let own = field.ty?;
            values.push(self.initial_value(own, Init::Direct(vec![source]), span)?.unwrap_or(Expr::zero(own, span)));
        }
        if values.iter().all(|value| value.op().is_some()) {
            return Ok(Expr::value(Op::Aggregate(ty.into(), values), ty, span));
        }
        Ok(Expr::build(ty, span, move |sema, whole| {
            let parts = values
                .iter()
                .enumerate()
                .map(|(index, value)| Ok((sema.field_storage(&whole, class, index)?, value.clone())));
            let parts = parts.collect::<Res<_>>()?;
            sema.store_in_order(parts, span)
        }))
    }

    fn capture_source(&mut self, captured: Captured, span: Span) -> Res<Expr> {
        match captured {
            Captured::This => self.this_object(span),
            Captured::Variable(variable) => self.variable(variable, span),
        }
    }

    /// Adds the fields of one written capture, and what they are initialised from.
    fn explicit_capture(&mut self, class: ClassId, capture: &Capture, values: &mut Vec<Expr>, span: Span) -> Res<()> {
        let (name, mode, pack, init) = match capture {
            Capture::This(mode) => {
                values.push(self.this_object(span)?);
                return self.add_capture(class, Captured::This, *mode, span).map(drop);
            }
            Capture::Variable { name, mode, pack, init } => (*name, *mode, *pack, init),
        };
        let mut one = |sema: &mut Self| {
            let variable = match init {
                Some(init) => {
                    let mut value = sema.expr(init)?;
                    if let [only] = &crate::sema::convert::items_of(&value)[..] {
                        value = sema.settle(only.clone())?;
                    }
                    let ty = if mode == CaptureMode::Reference { value.ty } else { sema.decayed(value.ty) };
                    values.push(value);
                    sema.add(Variable::local(name.name, ty, sema.current_function(), name.span))
                }
                None => match sema.lookup_path(&name.into(), Want::Any)?.pop() {
                    Some(Entity::Variable(variable)) => {
                        values.push(sema.variable(variable, name.span)?);
                        variable
                    }
                    _ => return invalid(name.span, format!("`{}` is not a local variable", name.name)),
                },
            };
            let mode =
                if values.last().is_some_and(|value| value.as_constant().is_some()) { CaptureMode::Copy } else { mode };
            sema.add_capture(class, Captured::Variable(variable), mode, name.span)?;
            Ok(Entity::Variable(variable))
        };
        let entity = if pack { Entity::Pack(self.expand(one)?.into()) } else { one(self)? };
        if init.is_some() {
            self.bind(self[class].home, name.name, entity);
        }
        Ok(())
    }

    fn add_capture(&mut self, class: ClassId, captured: Captured, mode: CaptureMode, span: Span) -> Res<usize> {
        let (name, ty) = match captured {
            Captured::This => (
                "this".into(),
                self.this_type().ok_or_else(|| crate::sema::fail::ill_formed(span, "there is no `this` here"))?,
            ),
            Captured::Variable(variable) => (self[variable].name, self.unreferenced(self[variable].ty)),
        };
        let is_shared = mode == CaptureMode::Reference || self.as_function(ty).is_some();
        // A reference may be bound to a copy that the lambda around this one holds as a constant.
        let outer = self.within(self[class].home, |sema| sema.captured_cv(captured));
        let ty = if is_shared { self.reference_to(self.qualified(ty, outer)) } else { ty };
        self[class].fields.push(Field::new(name, Ok(ty), Access::Private, span));
        self[class].closure.iter_mut().for_each(|closure| closure.captures.push(captured));
        Ok(self[class].fields.len() - 1)
    }

    /// The qualifiers that something gains by being seen through the lambda here.
    fn captured_cv(&mut self, captured: Captured) -> Cv {
        let is_own = matches!(captured, Captured::Variable(variable) if matches!(self[variable].storage,
            Storage::Local(owner) | Storage::Alias { owner, .. } if owner == self.current_function())
            && self.capture_position(captured).is_none());
        if is_own || self.current_closure().is_none() {
            return Cv::NONE;
        }
        self.captured(captured, Span::NONE).map_or(Cv::NONE, |place| place.ty.cv)
    }

    fn current_closure(&self) -> Option<(ClassId, &Closure)> {
        let class = self[self.current_function()?].class?;
        Some((class, self[class].closure.as_ref()?))
    }

    fn capture_position(&self, captured: Captured) -> Option<usize> {
        self.current_closure()?.1.captures.iter().position(|&own| own == captured)
    }

    pub(super) fn can_capture(&self, captured: Captured) -> bool {
        self.capture_position(captured).is_some()
            || self.current_closure().is_some_and(|(_, closure)| closure.default.is_some() && !closure.is_sealed)
    }

    /// The place of something that the lambda here captures.
    pub(super) fn captured(&mut self, captured: Captured, span: Span) -> Res<Expr> {
        let Some((class, closure)) = self.current_closure().filter(|_| self.can_capture(captured)) else {
            return invalid(span, "this is not captured");
        };
        let mode = closure.default.filter(|_| captured != Captured::This).unwrap_or(CaptureMode::Reference);
        let index =
            self.capture_position(captured).map_or_else(|| self.add_capture(class, captured, mode, span), Ok)?;
        let closure = self.receiver(span)?;
        Ok(self.field(closure, class, index)?.with_category(Category::Lvalue))
    }

    /// Declares `operator()`. Unless it is generic, its body is resolved now, which finds the implicit captures.
    fn declare_call_operator(&mut self, class: ClassId, lambda: &ast::Lambda, span: Span) -> Res<Option<FnId>> {
        let segment = Segment { name: Name::Operator("()"), args: None, span };
        let cv = ast::Cv { is_const: !lambda.is_mutable, is_volatile: false };
        let ty = ast::FunctionType { cv, ..lambda.signature.clone() };
        let syntax = FunctionSyntax::synthetic(
            Path { global: false, segments: vec![segment], span },
            ty,
            Some(lambda.body.clone()),
        );
        let head = (!lambda.template_params.is_empty()).then(|| Head {
            params: self.template_parameters(&lambda.template_params),
            constraint: None,
            scope: self.scope,
        });
        self.declare_function(syntax, head, Access::Public)?;
        if let Some((Entity::Function(operator), _)) = self[class].methods.first().cloned() {
            self.signature(operator)?;
            self.function_body(operator)?;
            return Ok(Some(operator));
        }
        if let Some(mode) = lambda.default_capture {
            let params: Vec<_> = lambda.signature.params.iter().filter_map(|param| Some(param.name?.name)).collect();
            for name in lambda.body.identifiers().into_iter().filter(|name| !params.contains(name)) {
                self.capture_by_name(class, name, mode, span)?;
            }
        }
        Ok(None)
    }

    /// Captures what a name in the body of a generic lambda may need.
    fn capture_by_name(&mut self, class: ClassId, name: Symbol, mode: CaptureMode, span: Span) -> Res<()> {
        let mut found = self.lookup(name, Want::Any);
        if let [Entity::Pack(items)] = &found.clone()[..] {
            found = items.to_vec();
        }
        let mut wanted = Vec::new();
        for entity in found {
            match entity {
                Entity::Variable(variable)
                    if matches!(self[variable].storage, Storage::Local(_) | Storage::Alias { .. }) =>
                {
                    let is_usable = self[variable].constant.is_none() && !self.has_auto(self[variable].ty);
                    wanted.extend(is_usable.then_some((Captured::Variable(variable), mode)));
                }
                Entity::Field(..) => wanted.push((Captured::This, CaptureMode::Reference)),
                _ if self.member_class(&entity).is_some() => wanted.push((Captured::This, CaptureMode::Reference)),
                _ => {}
            }
        }
        wanted.extend((name == "this").then_some((Captured::This, CaptureMode::Reference)));
        for (captured, mode) in wanted {
            let is_new = self[class].closure.as_ref().is_some_and(|closure| !closure.captures.contains(&captured));
            if is_new && (captured != Captured::This || self.this_type().is_some()) {
                self.add_capture(class, captured, mode, span)?;
            }
        }
        Ok(())
    }

    /// A lambda without captures converts to a pointer to a function.
    fn add_pointer_conversion(&mut self, class: ClassId, operator: FnId) -> Res<()> {
        let (span, closure) = (self[operator].span, self.class_type(class));
        let signature = Signature { cv: Cv::NONE, ..self.signature(operator)? };
        let function = self.intern(Kind::Function(signature));
        let pointer = self.pointer_to(function);
        let invoker = self.synthesise("invoke", None, signature, span, |sema, own, params| {
            let object = sema.materialise(Expr::zero(closure, span))?;
            sema.forward(own, operator, Some(object), params, false)
        });
        let conversion = Signature { cv: Cv::CONST, ..self.plain_signature(pointer, &[]) };
        let conversion = self.synthesise(CONVERSION, Some(class), conversion, span, |_, _, _| {
            Ok(Stmt::new(Do::Return(Some(Expr::value(Op::Lambda(invoker, None), pointer, span))), span))
        });
        self[conversion].role = Role::Conversion;
        self.bind(self[class].scope, CONVERSION.into(), Entity::Function(conversion));
        Ok(())
    }
}
