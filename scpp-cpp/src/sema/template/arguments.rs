//! Template arguments: resolving them, fitting them to parameters, and binding them.

use scpp_core::source::Span;

use crate::ast::{self, ExprKind, TemplateParam, TemplateParamKind, TypeKind, TypeOrExpr};
use crate::sema::Sema;
use crate::sema::entity::{Entity, Head, ScopeId, TemplateId};
use crate::sema::fail::{Fail, Res, invalid};
use crate::sema::lookup::Want;
use crate::sema::scope::ScopeKind;
use crate::sema::types::{Kind, Ty};

impl Sema {
    /// Resolves arguments as they are written, with packs expanded.
    pub(crate) fn written_arguments(&mut self, written: &[TypeOrExpr]) -> Res<Vec<Ty>> {
        let mut all = Vec::new();
        for argument in written {
            match self.settle_operand(argument) {
                TypeOrExpr::Type(ty) | TypeOrExpr::Either(ty, _) => match &*ty.kind {
                    TypeKind::Pack(pattern) => all.extend(self.expand_types(|sema| sema.type_argument(pattern))?),
                    _ => all.push(self.type_argument(&ty)?),
                },
                TypeOrExpr::Expr(expr) => match &*expr.kind {
                    ExprKind::Pack(pattern) => match self.integer_pack(pattern)? {
                        Some(numbers) => all.extend(numbers),
                        None => all.extend(self.expand_types(|sema| sema.constant_term(pattern))?),
                    },
                    _ => all.push(self.constant_term(&expr)?),
                },
            }
        }
        Ok(all)
    }

    fn type_argument(&mut self, ty: &ast::Type) -> Res<Ty> {
        let ty = self.resolve_type(ty)?;
        Ok(match self.kind(ty) {
            Kind::Deduced(template) => self.intern(Kind::Template(template)),
            _ => ty,
        })
    }

    /// The arguments with their packs spread out.
    pub(crate) fn spread(&self, arguments: &[Ty]) -> Vec<Ty> {
        let items = |&argument: &Ty| match self.kind(argument) {
            Kind::Pack(items) => self.list(items).to_vec(),
            _ => vec![argument],
        };
        arguments.iter().flat_map(items).collect()
    }

    /// Hands arguments to the parameters from the left. A pack takes all that remain, if any do.
    pub(crate) fn assign_arguments(
        &mut self,
        template: TemplateId,
        written: &[Ty],
        span: Span,
    ) -> Res<Vec<Option<Ty>>> {
        let mut rest = written;
        let mut assigned = Vec::new();
        for param in self[template].head.params.clone().iter() {
            assigned.push(match rest.split_first() {
                None => None,
                Some(_) if param.pack => Some(self.pack_of(std::mem::take(&mut rest))),
                Some((&first, _)) if matches!(self.kind(first), Kind::Expansion(_)) => return Err(Fail::Dependent),
                Some((&first, others)) => {
                    rest = others;
                    Some(first)
                }
            });
        }
        match rest {
            [] => Ok(assigned),
            [only] if matches!(self.kind(*only), Kind::Expansion(_)) => Err(Fail::Dependent),
            _ => invalid(span, format!("too many template arguments for `{}`", self[template].name)),
        }
    }

    /// One argument for each parameter, and the scope that binds them.
    pub(super) fn fit_arguments(
        &mut self,
        template: TemplateId,
        written: &[Ty],
        span: Span,
    ) -> Res<(Vec<Ty>, ScopeId)> {
        let assigned = self.assign_arguments(template, written, span)?;
        self.complete_arguments(template, &assigned, span)
    }

    /// Fills in defaults, converts constants and checks constraints.
    pub(super) fn complete_arguments(
        &mut self,
        template: TemplateId,
        given: &[Option<Ty>],
        span: Span,
    ) -> Res<(Vec<Ty>, ScopeId)> {
        let head = self[template].head.clone();
        let scope = self.new_scope(ScopeKind::Template, head.scope);
        let mut arguments = Vec::new();
        for (param, given) in head.params.iter().zip(given) {
            let argument = match *given {
                Some(argument) => argument,
                None if param.pack => self.pack_of(&[]),
                None => self.default_argument(template, &arguments, scope, span)?,
            };
            let argument = self.within(scope, |sema| sema.fit_argument(param, argument, span))?;
            self.bind_parameter(scope, param, argument);
            arguments.push(argument);
        }
        if let Some(constraint) = &head.constraint
            && !arguments.iter().any(|&argument| self.is_dependent(argument))
            && !self.within(scope, |sema| sema.is_satisfied(constraint))?
        {
            return invalid(span, format!("the constraints of `{}` are not satisfied", self[template].name));
        }
        Ok((arguments, scope))
    }

    fn default_argument(&mut self, template: TemplateId, before: &[Ty], scope: ScopeId, span: Span) -> Res<Ty> {
        let heads = [&self[template].head].into_iter().chain(&self[template].other_heads).cloned().collect::<Vec<_>>();
        for (number, head) in heads.iter().enumerate() {
            let Some(param) = head.params.get(before.len()) else { continue };
            let scope = if number == 0 { scope } else { self.bind_head(head, before) };
            let default = self.within(scope, |sema| match &param.kind {
                TemplateParamKind::Type { default, .. } => default.as_ref().map(|ty| sema.resolve_type(ty)),
                TemplateParamKind::Value { default, .. } => default.as_ref().map(|value| sema.constant_term(value)),
                TemplateParamKind::Template { default, .. } => {
                    default.as_ref().map(|path| sema.named_type(path, Want::Type))
                }
            });
            if let Some(default) = default {
                return default;
            }
        }
        invalid(span, format!("template argument {} of `{}` is missing", before.len() + 1, self[template].name))
    }

    /// Checks that an argument is of its parameter's kind, and converts a constant to the parameter's type.
    pub(super) fn fit_argument(&mut self, param: &TemplateParam, argument: Ty, span: Span) -> Res<Ty> {
        match (&param.kind, self.kind(argument)) {
            (_, Kind::Pack(items)) => {
                let items = self.list(items);
                let items = items.iter().map(|&item| self.fit_argument(param, item, span)).collect::<Res<Vec<_>>>()?;
                Ok(self.pack_of(&items))
            }
            _ if self.is_dependent(argument) => Ok(argument),
            (TemplateParamKind::Value { ty, .. }, Kind::Value(..)) => {
                let ty = self.resolve_type(ty)?;
                if self.is_dependent(ty) || self.has_auto(ty) {
                    Ok(argument)
                } else {
                    self.convert_term(argument, ty, span)
                }
            }
            (TemplateParamKind::Template { .. }, Kind::Template(template) | Kind::Deduced(template)) => {
                Ok(self.intern(Kind::Template(template)))
            }
            (TemplateParamKind::Template { .. }, Kind::Class(class)) if self[class].instance_of.is_some() => {
                let template = self.as_template(&Entity::Type(argument)).ok_or(Fail::Dependent)?;
                Ok(self.intern(Kind::Template(template)))
            }
            (TemplateParamKind::Type { concept, .. }, kind) if !matches!(kind, Kind::Value(..) | Kind::Template(_)) => {
                match concept {
                    Some(concept) if !self.satisfies(argument, concept)? => {
                        invalid(span, format!("`{}` is not `{concept}`", self.show(argument)))
                    }
                    _ => Ok(argument),
                }
            }
            _ => invalid(span, format!("`{}` is the wrong kind of template argument", self.show(argument))),
        }
    }

    /// A scope in which the first parameters of `head` stand for `arguments`.
    pub(crate) fn bind_head(&mut self, head: &Head, arguments: &[Ty]) -> ScopeId {
        let scope = self.new_scope(ScopeKind::Template, head.scope);
        for (param, &argument) in head.params.iter().zip(arguments) {
            self.bind_parameter(scope, param, argument);
        }
        scope
    }

    fn bind_parameter(&mut self, scope: ScopeId, param: &TemplateParam, argument: Ty) {
        let entity = self.argument_entity(param, argument);
        self.bind(scope, param.name.map(|name| name.name).unwrap_or_default(), entity);
    }

    fn argument_entity(&self, param: &TemplateParam, argument: Ty) -> Entity {
        match self.kind(argument) {
            Kind::Pack(items) => {
                Entity::Pack(self.list(items).iter().map(|&item| self.argument_entity(param, item)).collect())
            }
            Kind::Template(template) => Entity::Template(template),
            _ if matches!(param.kind, TemplateParamKind::Value { .. }) => Entity::Constant(argument),
            _ => Entity::Type(argument),
        }
    }
}
