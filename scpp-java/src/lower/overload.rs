//! Picks an overload, infers its type arguments, and converts the arguments to its parameters.

use super::lambda::can_give;
use super::{Lower, Value};
use crate::code::Expr;
use crate::syntax::{Result, Syntax, unknown_name, unsupported};
use crate::types::{Bindings, MethodId, Ty, TypeVariableId};

#[derive(Clone)]
pub(super) enum Argument {
    Value(Value),
    /// A lambda or method reference, which has no type until the parameter is known. With it, the numbers of
    /// parameters that it can have, if they are known.
    Function(Syntax, Option<Vec<usize>>),
}

/// A call whose function is still to be picked.
pub(super) struct Site<'a> {
    /// The type of which the function is a member.
    pub(super) owner: &'a Ty,
    pub(super) arguments: Vec<Argument>,
    /// The type arguments, if they are written down.
    pub(super) explicit: Vec<Ty>,
    /// What the context expects of the result.
    pub(super) target: Option<&'a Ty>,
}

impl<'a> Site<'a> {
    pub(super) fn new(owner: &'a Ty, arguments: Vec<Argument>) -> Self {
        Self { owner, arguments, explicit: Vec::new(), target: None }
    }
}

pub(super) struct Resolved {
    pub(super) method: MethodId,
    pub(super) arguments: Vec<Expr>,
    /// The type of the result, or of the object that a constructor makes.
    pub(super) result: Ty,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Strict,
    Boxing,
    Variadic,
}

pub(super) fn is_function(syntax: &Syntax) -> bool {
    matches!(syntax.bare().kind(), "lambda_expression" | "method_reference")
}

impl Lower<'_> {
    pub(super) fn arguments(&mut self, list: Option<&Syntax>) -> Result<Vec<Argument>> {
        let lower = |argument: &Syntax| match is_function(argument) {
            true => Ok(Argument::Function(argument.bare().clone(), self.arities(argument.bare()))),
            false => self.expression(argument).map(Argument::Value),
        };
        list.into_iter().flat_map(Syntax::parts).map(lower).collect()
    }

    pub(super) fn resolve_call(&mut self, candidates: &[MethodId], site: Site<'_>) -> Result<Resolved> {
        let (method, phase) = self.select(candidates, &site)?;
        let declared = self.world[method].clone();
        let (mut open, mut result) =
            (declared.type_parameters.clone(), self.world.member_type(site.owner, declared.class, &declared.result));
        let mut owner = site.owner.clone();
        if declared.is_constructor {
            // The diamond, or a raw type.
            if owner == Ty::raw(declared.class) {
                owner = self.world.own_type(declared.class);
                open.extend(&self.world[declared.class].type_parameters);
            }
            result = owner.clone();
        }
        let parameters = self.parameters(method, &owner, site.arguments.len(), phase);
        let mut bindings: Bindings = open.iter().copied().zip(site.explicit).collect();
        for (argument, parameter) in site.arguments.iter().zip(&parameters) {
            if let Argument::Value(value) = argument {
                self.infer(parameter, &value.ty, &open, &mut bindings);
            }
        }
        let expected = self.expected(&result, site.target, &open);
        let close = |ty: &Ty, bindings: &Bindings| {
            let find = |variable| {
                bindings.iter().chain(&expected).find(|(bound, _)| *bound == variable).map(|(_, ty)| ty.clone())
            };
            ty.replace(&|variable| open.contains(&variable).then(|| find(variable).unwrap_or(Ty::Unknown)))
        };
        let mut arguments = Vec::new();
        for (argument, parameter) in site.arguments.into_iter().zip(&parameters) {
            arguments.push(match argument {
                Argument::Value(value) => self.coerce(value, parameter)?.expr,
                Argument::Function(syntax, _) => {
                    let (value, returned) = self.function_object(&syntax, &close(parameter, &bindings))?;
                    if let Some((_, _, wanted)) = self.function_type(parameter) {
                        self.infer(&wanted, &returned, &open, &mut bindings);
                    }
                    value.expr
                }
            });
        }
        if phase == Phase::Variadic {
            let (fixed, rest) =
                (declared.parameters.len() - 1, self.parameters(method, &owner, declared.parameters.len(), phase));
            let element = self.world.erasure(&close(&rest[fixed], &bindings));
            let element = if element.is_vague() { self.world.erasure(&rest[fixed]) } else { element };
            let packed = self.array_of(arguments.split_off(fixed), &element);
            arguments.push(packed.expr);
        }
        Ok(Resolved { method, arguments, result: self.visible(&close(&result, &bindings)) })
    }

    /// What the context says of the variables in a result.
    fn expected(&mut self, result: &Ty, target: Option<&Ty>, open: &[TypeVariableId]) -> Bindings {
        let mut bindings = Vec::new();
        if let Some(target) = target {
            let result = target
                .class()
                .and_then(|class| result.class().and(self.world.view(result, class)))
                .unwrap_or(result.clone());
            self.infer(&result, target, open, &mut bindings);
        }
        bindings
    }

    fn infer(&mut self, formal: &Ty, actual: &Ty, open: &[TypeVariableId], bindings: &mut Bindings) {
        match (formal, actual) {
            (_, Ty::Null | Ty::Void) => {}
            (Ty::Variable(variable), _) if open.contains(variable) => {
                let actual = self.world.boxed(actual);
                match bindings.iter_mut().find(|(bound, _)| bound == variable) {
                    Some((_, known)) => *known = self.world.join(known, &actual),
                    None => bindings.push((*variable, actual)),
                }
            }
            (Ty::Array(formal), Ty::Array(actual)) => self.infer(formal, actual, open, bindings),
            (Ty::Class(class, formals), _) => {
                if let Some(Ty::Class(_, actuals)) = self.world.view(actual, *class) {
                    let pairs = formals.iter().zip(actuals.iter()).filter(|(_, actual)| **actual != Ty::Unknown);
                    pairs.for_each(|(formal, actual)| self.infer(formal, actual, open, bindings));
                }
            }
            _ => {}
        }
    }

    /// The types that `count` arguments are converted to.
    fn parameters(&mut self, method: MethodId, owner: &Ty, count: usize, phase: Phase) -> Vec<Ty> {
        let class = self.world[method].class;
        let mut types: Vec<Ty> = self.world.parameter_types(method);
        for ty in &mut types {
            let seen = self.world.member_type(owner, class, ty);
            *ty = if seen == Ty::Unknown { self.world.erasure(ty) } else { seen };
        }
        if phase == Phase::Variadic
            && let Some(Ty::Array(element)) = types.pop()
        {
            types.resize(count.max(types.len()), Ty::clone(&element));
        }
        types
    }

    fn select(&mut self, candidates: &[MethodId], site: &Site<'_>) -> Result<(MethodId, Phase)> {
        let mut viable = Vec::new();
        for phase in [Phase::Strict, Phase::Boxing, Phase::Variadic] {
            for &method in candidates {
                let parameters = self.parameters(method, site.owner, site.arguments.len(), phase);
                if parameters.len() == site.arguments.len()
                    && (phase != Phase::Variadic || self.world[method].is_variadic)
                {
                    let fits: Vec<_> = site
                        .arguments
                        .iter()
                        .zip(&parameters)
                        .map(|(argument, ty)| self.accepts(ty, argument, phase))
                        .collect();
                    viable.extend(
                        (!fits.contains(&Some(false))).then(|| (method, phase, !fits.contains(&None), parameters)),
                    );
                }
            }
        }
        let name = candidates.first().map_or(String::new(), |&method| self.world[method].name.clone());
        let Some(&(first, phase, ..)) = viable.first() else {
            let describe = |argument: &Argument| {
                if let Argument::Value(value) = argument { self.world.describe(&value.ty) } else { "a function".into() }
            };
            let types: Vec<String> = site.arguments.iter().map(describe).collect();
            return Err(unknown_name(self.span, format!("there is no model of `{name}({})`", types.join(", "))));
        };
        if viable.iter().all(|(method, ..)| *method == first) {
            return Ok((first, phase));
        }
        viable.retain(|(_, own, ..)| *own == phase);
        let mut covers = |narrow: &[Ty], wide: &[Ty]| {
            narrow.iter().zip(wide).all(|(narrow, wide)| self.world.is_subtype(narrow, wide) == Some(true))
        };
        match viable.iter().find(|(.., own)| viable.iter().all(|(.., other)| covers(own, other))) {
            Some(&(method, _, true, _)) => Ok((method, phase)),
            _ => unsupported(self.span, format!("a call of `{name}` whose overload is not clear without a cast")),
        }
    }

    /// Whether a parameter takes an argument; `None` if that is not known.
    fn accepts(&mut self, parameter: &Ty, argument: &Argument, phase: Phase) -> Option<bool> {
        let ty = match argument {
            Argument::Value(value) => &value.ty,
            Argument::Function(..) if parameter.is_vague() => return None,
            Argument::Function(syntax, arities) => {
                let Some((_, parameters, result)) = self.function_type(parameter) else { return Some(false) };
                return Some(
                    arities.as_ref().is_none_or(|arities| arities.contains(&parameters.len()))
                        && can_give(syntax, &result),
                );
            }
        };
        match (ty.is_reference(), parameter.primitive()) {
            (true, Some(_)) if phase != Phase::Strict && *ty == Ty::Unknown => None,
            (true, Some(to)) if phase != Phase::Strict => {
                Some(self.world.unboxed(ty).is_some_and(|from| from.widens_to(to)))
            }
            (false, None) if phase != Phase::Strict => self.world.is_subtype(&self.world.boxed(ty), parameter),
            _ => self.world.is_subtype(ty, parameter),
        }
    }
}
