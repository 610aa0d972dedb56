//! Deducing template arguments from calls, initialisers and wanted types.

use std::rc::Rc;

use scpp_core::source::Span;

use super::deduce::Deduced;
use crate::sema::Sema;
use crate::sema::entity::{Entity, FnId, TemplateId};
use crate::sema::fail::{Res, attempt, invalid};
use crate::sema::overload::Operands;
use crate::sema::tree::{Expr, Node};
use crate::sema::types::{Cv, Kind, Signature, Ty};

impl Sema {
    /// The instance of a function template for a call, unless deduction or substitution fails.
    pub(crate) fn deduce_call(&mut self, template: TemplateId, operands: Operands<'_>) -> Res<Option<FnId>> {
        if self[template].kind.function().is_none_or(|syntax| !syntax.takes(operands.arguments.len())) {
            return Ok(None);
        }
        let instance = self.nested(operands.span, |sema| {
            let (mut deduced, pattern) = sema.start_deduction(template, operands.explicit, operands.span)?;
            if !sema.deduce_arguments(&pattern[..pattern.len() - 1], operands, &mut deduced)? {
                return Ok(None);
            }
            sema.instantiate_function(template, &deduced, operands.span).map(Some)
        });
        Ok(attempt(instance)?.flatten())
    }

    /// What the explicit arguments settle, and the pattern that is left.
    fn start_deduction(
        &mut self,
        template: TemplateId,
        explicit: Option<&[Ty]>,
        span: Span,
    ) -> Res<(Deduced, Rc<[Ty]>)> {
        let head = self[template].head.clone();
        let Some(explicit) = explicit.filter(|explicit| !explicit.is_empty()) else {
            return Ok((vec![None; head.params.len()], self.pattern(template)?));
        };
        let deduced = self.assign_arguments(template, explicit, span)?;
        let mut arguments = self.own_parameters(&head);
        for (index, given) in deduced.iter().enumerate() {
            if let Some(given) = *given {
                let scope = self.bind_head(&head, &arguments[..index]);
                arguments[index] = self.within(scope, |sema| sema.fit_argument(&head.params[index], given, span))?;
            }
        }
        let pattern = self.substitute(|sema| sema.function_pattern(template, &arguments))?;
        Ok((deduced, pattern))
    }

    fn deduce_arguments(&mut self, params: &[Ty], operands: Operands<'_>, deduced: &mut Deduced) -> Res<bool> {
        let mut rest = operands.arguments;
        for (index, &param) in params.iter().enumerate() {
            match (self.kind(param), rest.split_first()) {
                (Kind::Expansion(_), _) if index + 1 < params.len() => {}
                (Kind::Expansion(inner), _) => {
                    let each = |sema: &mut Self, at: usize, own: &mut Deduced| sema.deduce_one(inner, &rest[at], own);
                    return Ok(self.deduce_pack(inner, rest.len(), deduced, each));
                }
                (_, None) => break,
                (_, Some((argument, others))) => {
                    let fits = if self.is_dependent(param) {
                        self.deduce_one(param, argument, deduced)
                    } else {
                        self.implicit_conversion(argument, param, operands.user_conversions)?.is_some()
                    };
                    if !fits {
                        return Ok(false);
                    }
                    rest = others;
                }
            }
        }
        Ok(true)
    }

    /// Deduces from one argument for one parameter.
    fn deduce_one(&mut self, param: Ty, argument: &Expr, deduced: &mut Deduced) -> bool {
        let mut pattern = self.unreferenced(param);
        let argument = match &*argument.node {
            Node::Braced(items) => return self.deduce_from_list(pattern.bare(), items, deduced),
            Node::Overloads(_) | Node::Undeclared(_) => match self.settle(argument.clone()) {
                Ok(argument) => argument,
                Err(_) => return true,
            },
            _ => argument.clone(),
        };
        let mut actual = argument.ty;
        let forwards = matches!(self.kind(param), Kind::RvalueReference(inner)
            if inner.cv == Cv::NONE && matches!(self.kind(inner), Kind::Param { .. } | Kind::Auto));
        if forwards && argument.is_lvalue() {
            actual = self.reference_to(actual);
        } else if self.is_reference(param) {
            actual = self.qualified(actual, pattern.cv);
            if self.as_function(actual).is_some() {
                pattern = pattern.bare();
            }
        } else {
            (pattern, actual) = (pattern.bare(), self.decayed(actual));
        }
        match (self.kind(pattern), self.kind(actual)) {
            (Kind::Pointer(inner), Kind::Pointer(other)) => {
                self.unify_or_base(inner, self.qualified(other, inner.cv), deduced)
            }
            _ => self.unify_or_base(pattern, actual, deduced),
        }
    }

    /// A template-id also matches the nearest base that fits.
    fn unify_or_base(&mut self, pattern: Ty, actual: Ty, deduced: &mut Deduced) -> bool {
        let before = deduced.clone();
        if self.unify(pattern, actual, deduced) {
            return true;
        }
        let (Kind::Applied(..), Some(class)) = (self.kind(pattern), self.as_class(actual)) else { return false };
        self.complete(class, Span::NONE).is_ok()
            && self.all_bases(class).into_iter().any(|base| {
                deduced.clone_from(&before);
                self.unify(pattern, self.class_type(base).with(actual.cv), deduced)
            })
    }

    fn deduce_from_list(
        &mut self,
        pattern: Ty,
        items: &[(Option<crate::ast::Symbol>, Expr)],
        deduced: &mut Deduced,
    ) -> bool {
        let element = match self.kind(pattern) {
            Kind::Applied(template, arguments) => match self.kind(template) {
                Kind::Template(template) if self.is_initializer_list(template) => self.list(arguments)[0],
                _ => return true,
            },
            Kind::Array(element, length) if !items.is_empty() => {
                let count = self.intern(Kind::Value(self.size_type(), items.len() as i128));
                if length.is_some_and(|length| self.is_dependent(length) && !self.unify(length, count, deduced)) {
                    return false;
                }
                element
            }
            _ => return true,
        };
        let is_open = self.is_dependent(element) || self.has_auto(element);
        !is_open || items.iter().all(|(_, item)| self.deduce_one(element, item, deduced))
    }

    /// The instance whose type is `wanted`.
    pub(crate) fn deduce_from_type(
        &mut self,
        template: TemplateId,
        explicit: Option<&[Ty]>,
        wanted: Signature,
    ) -> Res<Option<FnId>> {
        let span = self[template].span;
        let (mut deduced, pattern) = self.start_deduction(template, explicit, span)?;
        let (params, result) = pattern.split_at(pattern.len() - 1);
        if self.unify_lists(params, &self.list(wanted.params), &mut deduced)
            && self.unify(result[0], wanted.result, &mut deduced)
        {
            return self.instantiate_function(template, &deduced, span).map(Some);
        }
        Ok(None)
    }

    /// The instance that explicit arguments alone name.
    pub(crate) fn explicit_instance(&mut self, template: TemplateId, explicit: &[Ty], span: Span) -> Res<FnId> {
        let deduced = self.assign_arguments(template, explicit, span)?;
        self.instantiate_function(template, &deduced, span)
    }

    /// The instance of a conversion template that gives `wanted`.
    pub(crate) fn deduce_conversion(&mut self, template: TemplateId, wanted: Ty, span: Span) -> Res<Option<FnId>> {
        let (mut deduced, pattern) = self.start_deduction(template, None, span)?;
        let (result, wanted) = (pattern[pattern.len() - 1], self.unreferenced(wanted));
        let result = self.unreferenced(result);
        let fits = self.unify(result.bare(), wanted.bare(), &mut deduced);
        if fits { attempt(self.instantiate_function(template, &deduced, span)) } else { Ok(None) }
    }

    /// The type that `declared`, with its `auto`, has for this initialiser.
    pub(crate) fn deduce_auto(&mut self, declared: Ty, initialiser: &Expr) -> Res<Ty> {
        let span = initialiser.span;
        if let Node::Braced(items) = &*initialiser.node {
            let Some((_, first)) = items.first() else { return invalid(span, "empty braces have no type") };
            let element = self.deduce_auto(Ty::AUTO, first)?;
            let Some(Entity::Template(list)) = self.lookup_std("initializer_list") else {
                return invalid(span, "these braces need `#include <initializer_list>`");
            };
            return match self.instantiate(list, &[element], span)? {
                Entity::Type(list) => Ok(self.replace_auto(declared, list)),
                _ => invalid(span, "`std::initializer_list` is not a class"),
            };
        }
        let mut deduced = vec![None];
        match (self.deduce_one(declared, initialiser, &mut deduced), deduced[0]) {
            (true, Some(ty)) => Ok(self.replace_auto(declared, ty)),
            _ => invalid(
                span,
                format!("`{}` cannot be deduced from `{}`", self.show(declared), self.show(initialiser.ty)),
            ),
        }
    }
}
