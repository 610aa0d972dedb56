//! Lambdas and method references. Each is an object of a class of its own, which holds what it captures.

use scpp_core::gli::Expression;

use super::call::Callee;
use super::create::Extras;
use super::overload::{Argument, Site, is_function};
use super::place::Qualifier;
use super::{Lower, Receiver, Value};
use crate::code::{Expr, Stmt, Type};
use crate::syntax::{Result, Syntax, unsupported};
use crate::types::{LocalId, MethodId, Ty};
use crate::world::{Body, Kind, Method};

impl Lower<'_> {
    /// The method of a functional interface, with the types of its parameters and result.
    pub(super) fn function_type(&mut self, interface: &Ty) -> Option<(MethodId, Vec<Ty>, Ty)> {
        let method = self.world.functional_method(interface)?;
        let (class, result) = (self.world[method].class, self.world[method].result.clone());
        let parameters =
            self.world.parameter_types(method).iter().map(|ty| self.world.member_type(interface, class, ty)).collect();
        Some((method, parameters, self.world.member_type(interface, class, &result)))
    }

    /// The object for a lambda or method reference, and the type of what it returns.
    pub(super) fn function_object(&mut self, syntax: &Syntax, interface: &Ty) -> Result<(Value, Ty)> {
        let Some((method, types, result)) = self.function_type(interface) else {
            return unsupported(syntax.span(), format!("a function as a `{}`", self.world.describe(interface)));
        };
        let (mut effects, mut outside) = (Vec::new(), self.locals.clone());
        let bound = self.bound_receiver(syntax, &mut effects)?;
        outside.extend(bound);
        let (receiver, used) = (self.receiver, self.used.len());
        if receiver == Receiver::This {
            self.receiver = Receiver::Captured(self.world.add_local("this", Type::REFERENCE, syntax.span()));
        }
        let this = if let Receiver::Captured(this) = self.receiver { Some(this) } else { None };
        let outer = (std::mem::replace(&mut self.result, result.clone()), std::mem::take(&mut self.returned));
        let lowered = self.scoped(|lower| lower.function_body(syntax, &types, bound));
        let returned = std::mem::replace(&mut self.returned, outer.1);
        (self.receiver, self.result) = (receiver, outer.0);
        let (parameters, body) = lowered?;

        let class = self.world.add_class(&self.world.describe(interface), Kind::Lambda, syntax, &self.scope);
        let captures: Vec<LocalId> =
            outside.into_iter().chain(this).filter(|local| self.used[used..].contains(local)).collect();
        (self.world[class].base, self.world[class].captures) = (Some(interface.clone()), captures.clone());
        let declared = Method::new(&self.world[method].name, class, result, Body::Abstract, syntax.span());
        let method = self.world.add_method(Method { parameters, ..declared });
        self.world.set_only_member(method);

        let pointer = self.allocate(Type::Object(class), &mut effects);
        let (object, own, mut prologue) =
            (self.world.close(pointer, class), self.world.close(Expr::this(), class), Vec::new());
        effects.push(object.clone().tag().assign(Expression::Tag(Ty::raw(class)).into()));
        for (position, local) in captures.into_iter().enumerate() {
            let value = if Some(local) == this { self.this()?.expr } else { local.into() };
            effects.push(self.world.capture_place(object.clone(), class, position).assign(value));
            prologue.push(Expr::from(local).assign(self.world.capture_place(own.clone(), class, position)).into());
        }
        self.world[method].body = Body::Lowered(Stmt::block(prologue.into_iter().chain([body])));
        let returned = returned.iter().fold(Ty::Null, |joined, ty| self.world.join(&joined, &self.world.boxed(ty)));
        Ok((Value::new(object, interface.clone()).after(effects), returned))
    }

    /// The numbers of parameters that a lambda or method reference can have.
    pub(super) fn arities(&mut self, function: &Syntax) -> Option<Vec<usize>> {
        if let Some(list) = function.field("parameters") {
            return Some(vec![parameter_list(list).len()]);
        }
        // It is lowered again later, which must not double the work at each level.
        let qualifier = function.first().ok().filter(|qualifier| !qualifier.contains(&is_function))?;
        let (owner, is_type) = match self.qualifier(qualifier).ok()? {
            Qualifier::Value(object) => (object.ty, false),
            Qualifier::Type(ty) => (ty, true),
        };
        let methods = match function.child("new") {
            Some(_) => self.world.members(owner.class()?).constructors.clone(),
            None => self.candidates(&owner, function.last().ok()?).ok()?,
        };
        let arity = |method: &Method| {
            let takes_object = is_type && !method.is_static && !method.is_constructor;
            (!method.is_variadic).then_some(method.parameters.len() + usize::from(takes_object))
        };
        methods.into_iter().map(|method| arity(&self.world[method])).collect()
    }

    /// Evaluates the object before `::`, if there is one.
    fn bound_receiver(&mut self, syntax: &Syntax, effects: &mut Vec<Expr>) -> Result<Option<LocalId>> {
        if syntax.kind() != "method_reference" || syntax.child("super").is_some() {
            return Ok(None);
        }
        let Qualifier::Value(object) = self.qualifier(syntax.first()?)? else { return Ok(None) };
        let object = self.non_null(object, effects)?;
        let local = self.world.add_local("", &object.ty, syntax.span());
        effects.push(Expr::from(local).assign(object.expr));
        Ok(Some(local))
    }

    fn function_body(&mut self, syntax: &Syntax, types: &[Ty], bound: Option<LocalId>) -> Result<(Vec<LocalId>, Stmt)> {
        let Some(list) = syntax.field("parameters") else {
            let parameters: Vec<LocalId> = types.iter().map(|ty| self.world.add_local("", ty, syntax.span())).collect();
            let arguments =
                parameters.iter().zip(types).map(|(&local, ty)| Value::new(local.into(), ty.clone())).collect();
            let value = self.referenced_call(syntax, bound, arguments)?;
            return Ok((parameters, self.give(value)?));
        };
        let mut parameters = Vec::new();
        for (parameter, inferred) in parameter_list(list).into_iter().zip(types) {
            let written = parameter.field("type").filter(|ty| ty.text() != "var");
            let ty =
                written.map_or_else(|| inferred.clone(), |ty| self.world.resolve_declared(ty, parameter, &self.scope));
            parameters.push(self.declare(parameter.field("name").unwrap_or(parameter), &ty));
        }
        let body = syntax.get("body")?;
        if parameters.len() != types.len() {
            return Err(list.malformed());
        }
        if body.kind() == "block" {
            return Ok((parameters, self.statement(body)));
        }
        let body = self.guarded(body, |lower| {
            lower.towards(body, Some(&lower.result.clone())).and_then(|value| lower.give(value))
        });
        Ok((parameters, body))
    }

    fn referenced_call(&mut self, syntax: &Syntax, bound: Option<LocalId>, values: Vec<Value>) -> Result<Value> {
        let site = |ty, values: &[Value]| Site::new(ty, values.iter().cloned().map(Argument::Value).collect());
        let (owner, callee) = match (bound, self.super_qualifier(syntax)?) {
            (Some(local), _) => (
                self.world.type_of(local),
                Callee::Object(Value::fixed(self.use_local(local), self.world.type_of(local))),
            ),
            (_, Some(object)) => (object.ty.clone(), Callee::Super(object)),
            _ => (self.resolve(syntax.first()?), Callee::Static),
        };
        if syntax.child("new").is_some() {
            return self
                .create(Site { target: Some(&self.result.clone()), ..site(&owner, &values) }, Extras::default());
        }
        let candidates = self.candidates(&owner, syntax.last()?)?;
        let (statics, methods): (Vec<_>, Vec<_>) = candidates.iter().partition(|&&method| self.world[method].is_static);
        let is_bound = !matches!(callee, Callee::Static);
        match (
            self.resolve_call(if is_bound { &candidates } else { &statics }, site(&owner, &values)),
            values.split_first(),
        ) {
            (Err(_), Some((first, rest))) if !is_bound => {
                // `Type::method` takes its object from the first argument.
                let seen = owner.class().and_then(|class| self.world.view(&first.ty, class));
                let object = self.cast(first.clone(), seen.as_ref().unwrap_or(&owner))?;
                let resolved = self.resolve_call(&methods, site(&object.ty, rest))?;
                self.invoke(Callee::Object(object.clone()), resolved)
            }
            (resolved, _) => self.invoke(callee, resolved?),
        }
    }
}

fn parameter_list(list: &Syntax) -> Vec<&Syntax> {
    if list.kind() == "identifier" { vec![list] } else { list.parts().collect() }
}

/// Whether a lambda or method reference could have this result.
pub(super) fn can_give(function: &Syntax, result: &Ty) -> bool {
    let Some(body) = function.field("body") else { return true };
    match body.kind() {
        "block" if returns_value(body) => *result != Ty::Void,
        "block" => *result == Ty::Void || !super::pattern::can_complete(body),
        "method_invocation" | "object_creation_expression" | "assignment_expression" | "update_expression" => true,
        _ => *result != Ty::Void,
    }
}

fn returns_value(syntax: &Syntax) -> bool {
    match syntax.kind() {
        "return_statement" => syntax.first().is_ok(),
        "lambda_expression" | "class_body" => false,
        _ => syntax.parts().any(returns_value),
    }
}
