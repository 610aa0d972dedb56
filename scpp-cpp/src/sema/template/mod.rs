//! Templates. There are no dependent trees: an instance is the same syntax, resolved again with its parameters bound.
//!
//! For deduction, the parameters are bound to [`Kind::Param`] instead, which turns the written types into patterns.

mod arguments;
mod call;
mod constraint;
mod deduce;
mod guide;
mod packs;

use std::rc::Rc;

use scpp_core::source::Span;

use super::entity::{ClassId, Definition, Entity, FnId, Head, ScopeId, TemplateId, TemplateKind};
use super::fail::{Fail, Res, attempt, invalid, limit};
use super::scope::ScopeKind;
use super::types::{Kind, Ty};
use super::{Mode, Sema};
use crate::ast::{Access, Segment};

/// How many instances one program may have.
const MAX_INSTANCES: u32 = 100_000;
/// How long a chain of instances that call each other may be. That of g++ is the same.
const MAX_GENERATIONS: u32 = 900;

impl Sema {
    /// Runs a substitution, in which unknown names are not inferred.
    pub(crate) fn substitute<T>(&mut self, run: impl FnOnce(&mut Self) -> Res<T>) -> Res<T> {
        self.in_mode(Mode { is_substituting: true, ..self.mode }, run)
    }

    /// The template that an entity is, or that it is the injected name of.
    pub(crate) fn as_template(&self, entity: &Entity) -> Option<TemplateId> {
        match *entity {
            Entity::Template(template) => Some(template),
            Entity::Type(ty) => self.as_class(ty).and_then(|class| Some(self[class].instance_of?.0)),
            _ => None,
        }
    }

    /// Applies the template arguments of a segment, if it has any, to what is not a function.
    pub(crate) fn apply_arguments(&mut self, entity: Entity, segment: &Segment) -> Res<Entity> {
        let Some(written) = &segment.args else { return Ok(entity) };
        match (self.as_template(&entity), &entity) {
            (Some(template), _) if !self[template].kind.is_function() => {
                let arguments = self.written_arguments(written)?;
                self.instantiate(template, &arguments, segment.span)
            }
            (None, Entity::Type(ty)) if self.is_dependent(*ty) => {
                let arguments = self.written_arguments(written)?;
                let arguments = self.intern_list(&arguments);
                Ok(Entity::Type(self.intern(Kind::Applied(*ty, arguments))))
            }
            (None, Entity::Type(ty)) if self.is_unknown_template(*ty, segment) => {
                self.unknown_instance(*ty, segment).map(Entity::Type)
            }
            _ => invalid(segment.span, format!("`{}` is not a template", segment.name)),
        }
    }

    /// An instance of a class, alias or variable template, or the value of a concept.
    pub(crate) fn instantiate(&mut self, template: TemplateId, written: &[Ty], span: Span) -> Res<Entity> {
        let key = self.intern_list(written);
        if let Some(known) = self[template].instances.get(&key) {
            return known.clone();
        }
        self.count_instance(span)?;
        let instance = self.nested(span, |sema| sema.make_instance(template, written, span));
        if instance.is_ok() {
            self[template].instances.insert(key, instance.clone());
        }
        instance
    }

    fn count_instance(&mut self, span: Span) -> Res<()> {
        self.instances += 1;
        if self.instances > MAX_INSTANCES { limit(span, "the number of template instances") } else { Ok(()) }
    }

    fn make_instance(&mut self, template: TemplateId, written: &[Ty], span: Span) -> Res<Entity> {
        let is_class = matches!(self[template].kind, TemplateKind::Class(..));
        let (arguments, scope) = match self.fit_arguments(template, written, span) {
            Err(Fail::Dependent) if is_class => return Ok(self.applied(template, written)),
            fitted => fitted?,
        };
        let spread = self.spread(&arguments);
        let is_dependent = spread.iter().any(|&argument| self.is_dependent(argument));
        match self[template].kind.clone() {
            TemplateKind::Alias(ty) => Ok(Entity::Type(self.within(scope, |sema| sema.resolve_type(&ty))?)),
            TemplateKind::Class(..) if is_dependent => Ok(self.applied(template, &spread)),
            _ if is_dependent => Err(Fail::Dependent),
            _ if spread != written => self.instantiate(template, &spread, span),
            TemplateKind::Class(key, _) => {
                let class = self.new_class(self[template].name, key, self[template].home, self[template].span);
                self[class].instance_of = Some((template, self.intern_list(&spread)));
                Ok(Entity::Type(self.class_type(class)))
            }
            TemplateKind::Concept(condition) => {
                let holds = self.within(scope, |sema| sema.is_satisfied(&condition))?;
                Ok(Entity::Constant(self.intern(Kind::Value(Ty::BOOL, holds.into()))))
            }
            _ => self.variable_instance(template, &spread, span),
        }
    }

    fn applied(&mut self, template: TemplateId, arguments: &[Ty]) -> Entity {
        let (template, arguments) = (self.intern(Kind::Template(template)), self.intern_list(arguments));
        Entity::Type(self.intern(Kind::Applied(template, arguments)))
    }

    fn variable_instance(&mut self, template: TemplateId, arguments: &[Ty], span: Span) -> Res<Entity> {
        let (chosen, _, scope) = self.choose_specialisation(template, arguments, span)?;
        let TemplateKind::Variable(syntax) = self[chosen].kind.clone() else {
            return invalid(span, format!("`{}` is not a variable", self[template].name));
        };
        let ty = self.within(scope, |sema| sema.declared_type(&syntax.0, &syntax.1))?;
        let variable = self.new_global(self[template].name, ty, self[template].home, self[chosen].span);
        self.define_global(variable, ty, &syntax.0, &syntax.1, scope);
        Ok(Entity::Variable(variable))
    }

    /// Gives an instance, or a class that is a member of one, its definition if there is one by now.
    pub(crate) fn find_class_definition(&mut self, class: ClassId) -> Res<()> {
        self.load_definitions(self[class].home);
        let Some((template, arguments)) = self[class].instance_of else { return Ok(()) };
        let (chosen, arguments, scope) =
            self.choose_specialisation(template, &self.list(arguments), self[class].span)?;
        if let TemplateKind::Class(key, Some(syntax)) = self[chosen].kind.clone() {
            let (own, span) = (self[class].scope, self[chosen].span);
            (self[own].parent, self[own].position) = (Some(scope), self[scope].position);
            (self[class].key, self[class].span, self[class].is_library) = (key, span, !self.sources.is_users(span));
            self[class].syntax = Some(syntax);
            self[class].defined_by = Some((chosen, arguments));
        }
        Ok(())
    }

    /// The most specialised definition for these arguments, its own arguments, and the scope that binds them.
    fn choose_specialisation(
        &mut self,
        template: TemplateId,
        arguments: &[Ty],
        span: Span,
    ) -> Res<(TemplateId, Vec<Ty>, ScopeId)> {
        let mut matches = Vec::new();
        for partial in self[template].specialisations.clone() {
            let matched = self.substitute(|sema| sema.match_specialisation(template, partial, arguments, span));
            matches.extend(attempt(matched)?.flatten().map(|(arguments, scope)| (partial, arguments, scope)));
        }
        if matches.is_empty() {
            let (arguments, scope) = self.fit_arguments(template, arguments, span)?;
            return Ok((template, arguments, scope));
        }
        for (index, (candidate, ..)) in matches.iter().enumerate() {
            let mut others = matches.iter().filter(|(other, ..)| other != candidate);
            if others.all(|(other, ..)| self.is_preferred_specialisation(*candidate, *other)) {
                return Ok(matches.swap_remove(index));
            }
        }
        invalid(
            span,
            format!("several specialisations of `{}` fit `{}`", self[template].name, self.show_all(arguments)),
        )
    }

    fn match_specialisation(
        &mut self,
        primary: TemplateId,
        partial: TemplateId,
        arguments: &[Ty],
        span: Span,
    ) -> Res<Option<(Vec<Ty>, ScopeId)>> {
        let pattern = self.pattern(partial)?;
        let mut deduced = vec![None; self[partial].head.params.len()];
        if !self.unify_lists(&pattern, arguments, &mut deduced) {
            return Ok(None);
        }
        let (own, scope) = self.complete_arguments(partial, &deduced, span)?;
        let written = self[partial].specialises.clone().map(|(_, written)| written).unwrap_or_default();
        let again = self.within(scope, |sema| sema.written_arguments(&written))?;
        let (again, _) = self.fit_arguments(primary, &again, span)?;
        Ok((self.spread(&again) == arguments).then_some((own, scope)))
    }

    /// A scope in which the parameters of `head` stand for themselves.
    pub(crate) fn bind_as_pattern(&mut self, head: &Head) -> ScopeId {
        let own = self.own_parameters(head);
        self.bind_head(head, &own)
    }

    /// Each parameter as its own argument.
    fn own_parameters(&mut self, head: &Head) -> Vec<Ty> {
        let mut all = Vec::new();
        for (index, param) in (0..).zip(head.params.iter()) {
            let mut own = self.intern(Kind::Param { index, is_pack: param.pack });
            if param.pack {
                let expansion = self.intern(Kind::Expansion(own));
                own = self.pack_of(&[expansion]);
            }
            all.push(own);
        }
        all
    }

    /// The arguments for `primary` that are written under `head`, as a pattern.
    pub(crate) fn argument_pattern(
        &mut self,
        primary: TemplateId,
        head: &Head,
        written: &[crate::ast::TypeOrExpr],
    ) -> Res<Rc<[Ty]>> {
        let scope = self.bind_as_pattern(head);
        let arguments = self.within(scope, |sema| sema.written_arguments(written))?;
        match self.fit_arguments(primary, &arguments, self[primary].span) {
            Err(Fail::Dependent) => Ok(arguments.into()),
            fitted => Ok(self.spread(&fitted?.0).into()),
        }
    }

    /// What the arguments of a template are deduced from.
    pub(crate) fn pattern(&mut self, template: TemplateId) -> Res<Rc<[Ty]>> {
        if let Some(known) = &self[template].pattern {
            return known.clone();
        }
        let head = self[template].head.clone();
        let own = self.own_parameters(&head);
        let pattern = self.detached(head.scope, self[template].span, |sema| match sema[template].specialises.clone() {
            Some((primary, written)) => sema.argument_pattern(primary, &head, &written),
            None if sema[template].kind.is_function() => sema.function_pattern(template, &own),
            None => Ok(sema.spread(&own).into()),
        });
        self[template].pattern = Some(pattern.clone());
        pattern
    }

    /// The parameter types of a function template and then its result, with these arguments bound.
    fn function_pattern(&mut self, template: TemplateId, arguments: &[Ty]) -> Res<Rc<[Ty]>> {
        let Some(syntax) = self[template].kind.function().cloned() else { return Err(Fail::Dependent) };
        let scope = self.bind_head(&self[template].head.clone(), arguments);
        self.declare_guide_aliases(template, scope);
        let this = self.class_of_scope(self[template].home).map(|_| Ty::OPAQUE);
        let scope = self.new_scope(ScopeKind::Function { id: None, this }, scope);
        self.within(scope, |sema| {
            let mut types = sema.declare_parameters(&syntax.ty.params)?.types;
            let result = sema.substitute(|sema| sema.resolve_type(&syntax.ty.result));
            types.push(result.ok().filter(|&result| !sema.has_auto(result)).unwrap_or(Ty::OPAQUE));
            Ok(types.into())
        })
    }

    fn declare_guide_aliases(&mut self, template: TemplateId, scope: ScopeId) {
        if let TemplateKind::Guide { aliases, .. } = self[template].kind.clone() {
            self.within(scope, |sema| aliases.iter().for_each(|alias| sema.declare(alias, Access::Public)));
        }
    }

    /// The instance of a function template for deduced arguments; those that are missing take their defaults.
    pub(crate) fn instantiate_function(
        &mut self,
        template: TemplateId,
        deduced: &[Option<Ty>],
        span: Span,
    ) -> Res<FnId> {
        let Some(syntax) = self[template].kind.function().cloned() else { return Err(Fail::Dependent) };
        let (arguments, scope) = self.substitute(|sema| sema.complete_arguments(template, deduced, span))?;
        let key = self.intern_list(&arguments);
        if let Some(known) = self[template].instances.get(&key) {
            return known.clone().and_then(|entity| match entity {
                Entity::Function(function) => Ok(function),
                _ => Err(Fail::Dependent),
            });
        }
        self.count_instance(span)?;
        self[template].instances.insert(key, invalid(span, "the type of this function depends on itself"));
        self.declare_guide_aliases(template, scope);
        let home = self[template].home;
        let function = self.detached(scope, span, |sema| {
            let function = sema.substitute(|sema| Ok(sema.make_function(&syntax, home)))?;
            sema[function].instance_of = Some((template, key));
            if matches!(sema[function].definition, Definition::Written(..)) {
                sema[function].definition = Definition::Missing;
            }
            sema[function].signature.clone().map(|_| function)
        });
        self[template].instances.insert(key, function.clone().map(Entity::Function));
        function
    }

    /// The definition of a function, which may stand outside its class or belong to its template.
    pub(crate) fn definition(&mut self, function: FnId) -> Definition {
        if matches!(self[function].definition, Definition::Missing) {
            self.load_definitions(self[function].home);
            if let Some((template, arguments)) = self[function].instance_of
                && let TemplateKind::Function { definition: Some((head, syntax)), .. } = self[template].kind.clone()
            {
                self[function].definition = Definition::Written(syntax, self.bind_head(&head, &self.list(arguments)));
            }
        }
        self[function].definition.clone()
    }

    /// Refuses instances that call ever new instances.
    pub(crate) fn count_generation(&mut self, callee: FnId, span: Span) -> Res<()> {
        if self[callee].generation == 0
            && (self[callee].instance_of.is_some() || self.instance_around(self[callee].home).is_some())
        {
            self[callee].generation = self.current_function().map_or(0, |caller| self[caller].generation) + 1;
        }
        if self[callee].generation > MAX_GENERATIONS { limit(span, "the depth of template instances") } else { Ok(()) }
    }
}
