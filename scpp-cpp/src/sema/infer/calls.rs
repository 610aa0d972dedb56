//! Calls of unknown functions, which become stubs.

use scpp_core::Diagnostic;
use scpp_core::source::Span;

use super::values::{is_constant_name, pending};
use super::{Evidence, Undeclared, Unknown};
use crate::ast::{Access, Symbol};
use crate::sema::Sema;
use crate::sema::entity::{Entity, FnId, Function, ScopeId};
use crate::sema::fail::{Res, refuse};
use crate::sema::object::Key;
use crate::sema::tree::{Expr, Node, Op, Overloads};
use crate::sema::types::{Cv, Kind, Signature, Ty};

impl Sema {
    pub(super) fn infer_call(
        &mut self,
        unknown: &Unknown,
        arguments: &[Expr],
        like: Option<Ty>,
        span: Span,
    ) -> Res<Expr> {
        let name = unknown.name;
        let is_broken = unknown.object.is_none() && self.broken.contains_key(&name) && !is_constant_name(&name);
        if !self.may_infer(unknown.scope, span) || is_broken || self.mode.is_constant {
            return self.undeclared(unknown.scope, name, &format!("int {name}(...);"), span);
        }
        let (home, object) = self.place_unknown(unknown, !is_constant_name(&name), span)?;
        let class = self.class_of_scope(home);
        if let Some(class) = class.filter(|_| !name.starts_with("operator")) {
            self.note(self.class_type(class), Evidence::Class, span);
        }
        let (mut values, mut params) = (Vec::new(), Vec::new());
        for argument in arguments {
            match self.stub_argument(argument.clone()) {
                Some((value, param)) => (values.push(value), params.push(param)),
                None => return refuse(argument.span, format!("this argument of the undeclared `{name}`")),
            };
        }
        let (position, result): (usize, Ty) = self.result_for(home, name, like, span)?;
        let signature = Signature {
            cv: if object.is_some() { Cv::CONST } else { Cv::NONE },
            ..self.plain_signature(result, &params)
        };
        let function = self.helper(Key::Inferred(home, name, signature.params, object.is_some(), position), |sema| {
            let function = Function {
                class,
                is_static: object.is_none() && class.is_some(),
                ..Function::new(name, Ok(signature), home, span)
            };
            let function = sema.add(function);
            class.into_iter().for_each(|class| sema[class].methods.push((Entity::Function(function), Access::Public)));
            function
        });
        if !self.inference.asked.contains(&function) && self.passes_by_value(result)? {
            self[function].signature = Ok(signature);
        }
        self.call_function(function, object, values, false, span)
    }

    /// An argument of a stub, and the parameter that takes it. Braces become a sequence or go.
    fn stub_argument(&mut self, argument: Expr) -> Option<(Expr, Ty)> {
        let span = argument.span;
        let value = match *argument.node {
            Node::Braced(_) => Expr::number(0, Ty::INT, span).after(self.discard(argument).ok()?),
            _ => self.settle(argument).ok()?,
        };
        // The address of one byte is no buffer.
        if let Some(Op::AddressOf(place)) = value.op()
            && matches!(place.op(), Some(Op::Variable(_) | Op::Field(..)))
            && !place.ty.is_const()
            && self.stored_alike(place.ty) == Ty::CHAR
        {
            return Some((place.clone(), self.reference_to(place.ty)));
        }
        // A local without a value can only be there to get one.
        let is_output: bool = matches!(value.op(), Some(Op::Variable(own)) if self.inference.unset.contains(own));
        let param = match self.kind(value.ty) {
            _ if is_output && value.is_lvalue() => self.reference_to(value.ty),
            Kind::Class(_) => self.reference_to(value.ty.with(Cv::CONST)),
            Kind::Void => return None,
            _ => self.decayed(value.ty),
        };
        Some((value, param))
    }

    /// The assumption that a stub for an undeclared function is.
    pub(crate) fn stub_assumption(&self, function: FnId) -> Option<Diagnostic> {
        let own = &self[function];
        let result = own
            .signature
            .as_ref()
            .ok()
            .filter(|_| own.declaration.is_none() && self.inference.results.contains_key(&(own.home, own.name)))?
            .result;
        let message = format!(
            "`{}{}` is not declared, and is taken to be a stub that returns `{}`",
            self.prefix(own.home),
            own.name,
            self.show(result)
        );
        let line = format!("{} {};", self.show(result), self.describe(function));
        let help = match own.class {
            Some(class) => format!(
                "to say otherwise, add `declare = [\"struct {} {{ ... }};\"]` to the project file",
                self[class].name
            ),
            None => format!("to say otherwise, add `declare = [\"{line}\"]` to the project file"),
        };
        Some(Diagnostic::assumption("unknown-name", own.span, message).with_help(help))
    }

    /// The first result of a function that a use can take, with its position among them. If none, it gets another.
    fn result_for(&mut self, home: ScopeId, name: Symbol, like: Option<Ty>, span: Span) -> Res<(usize, Ty)> {
        let mut known: Vec<Ty> = self.inference.results.get(&(home, name)).cloned().unwrap_or_default();
        known.retain(|result: &Ty| !result.is_void());
        for (position, &result) in known.iter().enumerate() {
            let fits: bool = match like.filter(|&like: &Ty| !like.is_void() && like != Ty::BOOL) {
                None => true,
                Some(like) if self.evidence_for(like) == Some(Evidence::Class) => self.as_class(result).is_some(),
                Some(like) if self.width(like).is_some() && self.width(result).is_some() => true,
                Some(like) => self.implicit_conversion(&self.placeholder(result, span), like, true)?.is_some(),
            };
            if fits {
                return Ok((position, result));
            }
        }
        let result: Ty =
            like.unwrap_or_else(|| self.inferred_type(home, format!("{name}_result").as_str().into(), span));
        known.push(result);
        let position: usize = known.len() - 1;
        self.inference.results.insert((home, name), known);
        Ok((position, result))
    }

    /// The type for a call of which a member is wanted, if its other uses have made it give something without members.
    pub(super) fn class_result(&mut self, unknown: &Unknown, span: Span) -> Res<Option<Ty>> {
        let (home, _): (ScopeId, Option<Expr>) = self.place_unknown(unknown, !is_constant_name(&unknown.name), span)?;
        let known: Vec<Ty> = self.inference.results.get(&(home, unknown.name)).cloned().unwrap_or_default();
        let class: Option<Ty> = known.iter().copied().find(|&result: &Ty| self.as_class(result).is_some());
        if class.is_some() || known.iter().all(|result: &Ty| result.is_void()) {
            return Ok(class);
        }
        let class: Ty = self.inferred_type(home, format!("{}_value", unknown.name).as_str().into(), span);
        self.note(class, Evidence::Class, span);
        Ok(Some(class))
    }

    /// The arguments of `std::min` and its kin have one type, so those that are undeclared get that of the others.
    pub(crate) fn settle_alike(&mut self, overloads: &Overloads, mut arguments: Vec<Expr>) -> Res<Vec<Expr>> {
        let is_open = |argument: &Expr| matches!(*argument.node, Node::Undeclared(_));
        let is_kin: bool = ["min", "max", "clamp"].contains(&overloads.name.as_str())
            && overloads.explicit.is_none()
            && overloads.entities.iter().any(|entity: &Entity| matches!(entity, Entity::Template(_)));
        if !is_kin || !arguments.iter().any(is_open) {
            return Ok(arguments);
        }
        let typed: Option<&Expr> = arguments.iter().find(|argument: &&Expr| argument.ty != Ty::UNTYPED);
        let ty: Ty = typed.map_or(Ty::INT, |argument: &Expr| argument.ty.bare());
        for argument in arguments.iter_mut().filter(|argument: &&mut Expr| is_open(argument)) {
            *argument = self.convert(argument.clone(), ty)?;
        }
        Ok(arguments)
    }

    /// `f(x) = y` or `a[i]++`, where the left side is a stub: one stub that takes all operands, such as `operator[]=`.
    pub(crate) fn assign_to_stub(
        &self,
        target: &Expr,
        operator: &str,
        value: Option<&Expr>,
        span: Span,
    ) -> Option<Expr> {
        let Node::Undeclared(Undeclared::Call(unknown, arguments)) = &*target.node else { return None };
        let name: Symbol = format!("{}{operator}", unknown.name).as_str().into();
        let arguments: Vec<Expr> = arguments.iter().chain(value).cloned().collect();
        Some(pending(Undeclared::Call(Unknown { name, ..unknown.clone() }, arguments), span))
    }
}
