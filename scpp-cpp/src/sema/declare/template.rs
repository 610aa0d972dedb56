//! Declaring templates, their specialisations, and their members outside the class.

use std::rc::Rc;

use scpp_core::source::Span;

use super::{declared_path, function};
use crate::ast::{self, Access, Decl, DeclKind, Path, TemplateParam, TypeKind};
use crate::sema::Sema;
use crate::sema::entity::{ClassId, Entity, Head, ScopeId, Template, TemplateId, TemplateKind};
use crate::sema::fail::{Res, invalid};
use crate::sema::lookup::{Want, symbol};

impl Sema {
    pub(super) fn declare_template(
        &mut self,
        params: &[TemplateParam],
        constraint: Option<&ast::Expr>,
        decl: &Decl,
        access: Access,
    ) -> Res<()> {
        let head =
            Head { params: self.template_parameters(params), constraint: constraint.cloned(), scope: self.snapshot() };
        let path = declared_path(decl);
        if let Some(path) = path.as_ref().filter(|_| !params.is_empty() && self.class_of_scope(self.home()).is_none())
            && let Some(at) = self.dependent_qualifier(path, &head)
        {
            let owner = Path { segments: path.segments[..=at].to_vec(), ..path.clone() };
            let template = self.template_named(&owner)?;
            let arguments = owner.last().args.clone().unwrap_or_default();
            self[template].definitions.push((head, arguments, decl.clone()));
            return Ok(());
        }
        let kind = match &*decl.kind {
            DeclKind::Template { params, constraint, decl } => {
                return self.declare_template(params, constraint.as_ref(), decl, access);
            }
            DeclKind::DeductionGuide { name, params, result } => {
                let template = self.template_named(&(*name).into())?;
                let guide = self.new_guide(template, head, params.clone(), result.clone(), Rc::default());
                self[template].guides.push(guide);
                return Ok(());
            }
            DeclKind::Alias(_, ty) => TemplateKind::Alias(ty.clone()),
            DeclKind::Concept(_, condition) => TemplateKind::Concept(condition.clone()),
            DeclKind::Simple { specifiers, base, declarators } => match (declarators.first(), &*base.kind) {
                (Some(declarator), _) => match function::syntax_of(specifiers, declarator) {
                    Some(syntax) => return self.declare_function(syntax, Some(head), access),
                    None if params.is_empty() && path.as_ref().is_some_and(|path| path.last().args.is_none()) => {
                        return self.declare_data(specifiers, declarator, access);
                    }
                    None => TemplateKind::Variable(Rc::new((specifiers.clone(), declarator.clone()))),
                },
                (None, _) if specifiers.is_friend => return Ok(()),
                (None, TypeKind::Class(class)) => TemplateKind::Class(class.key, Some(class.clone())),
                (None, TypeKind::ElaboratedClass(key, _)) => TemplateKind::Class(*key, None),
                _ => return Ok(()),
            },
            _ => return self.try_declare(decl, access),
        };
        match path {
            Some(path) => self.declare_named_template(&path, kind, head),
            None => invalid(decl.span, "this template has no name"),
        }
    }

    fn declare_named_template(&mut self, path: &Path, kind: TemplateKind, mut head: Head) -> Res<()> {
        let (name, qualifier) = (symbol(&path.last().name), self.qualifier(path)?);
        let home = qualifier.unwrap_or(self.home());
        if let Some(target) = qualifier.filter(|&target| self.class_of_scope(target).is_some()) {
            head.scope = self.reenter(target);
        }
        if let Some(arguments) = &path.last().args {
            let primary = self.template_named(path)?;
            if !matches!(kind, TemplateKind::Class(_, None)) {
                let partial = Template::new(name, kind, head, home, path.span);
                let partial = self.add(Template { specialises: Some((primary, arguments.clone())), ..partial });
                self[primary].specialisations.push(partial);
            }
            return Ok(());
        }
        match (self.own(home, name).pop(), &kind) {
            (Some(Entity::Template(known)), TemplateKind::Class(_, None)) => self[known].other_heads.push(head),
            (Some(Entity::Template(known)), _) if matches!(self[known].kind, TemplateKind::Class(_, None)) => {
                let earlier = std::mem::replace(&mut self[known].head, head);
                self[known].other_heads.push(earlier);
                (self[known].kind, self[known].span) = (kind, path.span);
            }
            _ => {
                let template = self.add(Template::new(name, kind, head, home, path.span));
                self.bind(home, name, Entity::Template(template));
            }
        }
        Ok(())
    }

    fn template_named(&mut self, path: &Path) -> Res<TemplateId> {
        let found = self.lookup_path(path, Want::Any)?.pop();
        match found.and_then(|entity| self.as_template(&entity)) {
            Some(template) => Ok(template),
            None => invalid(path.span, format!("`{path}` is not a template")),
        }
    }

    /// The outermost instance of a class template that a scope lies in.
    pub(crate) fn instance_around(&self, scope: ScopeId) -> Option<ClassId> {
        let classes = self.ancestors(scope).filter_map(|scope| self.class_of_scope(scope));
        classes.filter(|&class| self[class].instance_of.is_some()).last()
    }

    /// Declares the definitions that stand outside the class templates that `scope` lies in, for these instances.
    pub(crate) fn load_definitions(&mut self, scope: ScopeId) {
        let classes: Vec<_> = self.ancestors(scope).filter_map(|scope| self.class_of_scope(scope)).collect();
        classes.into_iter().rev().for_each(|class| self.load_definitions_of(class));
    }

    fn load_definitions_of(&mut self, class: ClassId) {
        let (Some((primary, _)), Some((chosen, arguments))) = (self[class].instance_of, self[class].defined_by.clone())
        else {
            return;
        };
        while let Some((head, written, decl)) = self[primary].definitions.get(self[class].definitions_loaded).cloned() {
            self[class].definitions_loaded += 1;
            let pattern = self.argument_pattern(primary, &head, &written);
            if pattern.is_ok_and(|pattern| self.pattern(chosen).is_ok_and(|own| own == pattern)) {
                let scope = self.bind_head(&head, &arguments);
                let declared = self.detached(scope, Span::NONE, |sema| sema.try_declare(&decl, Access::Public));
                if let Err(fail) = declared {
                    self.record_failure(declared_path(&decl).as_ref(), fail);
                }
            }
        }
    }

    /// Tells `Concept T` from `Type N`, which are written alike.
    pub(crate) fn template_parameters(&mut self, written: &[TemplateParam]) -> Rc<[TemplateParam]> {
        let settle = |param: &TemplateParam| {
            if let ast::TemplateParamKind::Value { ty, default } = &param.kind
                && let TypeKind::Named(path) = &*ty.kind
                && path.qualifiers().iter().all(|segment| segment.args.is_none())
                && self.meaning(path) == ast::Meaning::Template
            {
                let default = default.as_ref().and_then(super::super::expr::as_type);
                return TemplateParam {
                    kind: ast::TemplateParamKind::Type { concept: Some(path.clone()), default },
                    ..param.clone()
                };
            }
            param.clone()
        };
        written.iter().map(settle).collect()
    }

    /// The first qualifier of a declared name whose arguments are the parameters of `head`.
    fn dependent_qualifier(&mut self, path: &Path, head: &Head) -> Option<usize> {
        let is_outermost = self[self.scope].is_namespace();
        let mut written =
            path.qualifiers().iter().enumerate().filter_map(|(at, segment)| Some((at, segment.args.as_ref()?)));
        let found = written.find(|(_, arguments)| {
            let scope = self.bind_as_pattern(head);
            let arguments = self.within(scope, |sema| sema.substitute(|sema| sema.written_arguments(arguments)));
            arguments.map_or(is_outermost, |arguments| arguments.iter().any(|&argument| self.is_dependent(argument)))
        });
        found.map(|(at, _)| at)
    }
}
