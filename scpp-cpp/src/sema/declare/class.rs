//! Declaring and completing classes.

use std::rc::Rc;

use scpp_core::Diagnostic;
use scpp_core::source::Span;

use crate::ast::{self, Access, ClassKey, DeclKind, Path, Symbol, TypeKind};
use crate::sema::Sema;
use crate::sema::entity::{Base, Class, ClassId, Entity, Field, Lazy, Role, ScopeId};
use crate::sema::fail::{Res, invalid, limit};
use crate::sema::lookup::{Want, symbol};
use crate::sema::scope::ScopeKind;
use crate::sema::types::{Kind, Ty};

/// Lookup follows every path to every base.
const MAX_BASE_PATHS: u32 = 1024;
/// Construction and copying follow every path to every part.
const MAX_PARTS: u32 = 50_000;

impl Sema {
    /// A class without a definition, whose name is not bound yet.
    pub(crate) fn new_class(&mut self, name: Symbol, key: ClassKey, home: ScopeId, span: Span) -> ClassId {
        let scope = self.new_scope(ScopeKind::Block, home);
        let class = self.add(Class {
            name,
            ty: Ty::VOID,
            key,
            span,
            scope,
            home,
            state: Lazy::Pending,
            syntax: None,
            instance_of: None,
            defined_by: None,
            definitions_loaded: 0,
            bases: Vec::new(),
            base_paths: 0,
            parts: 0,
            fields: Vec::new(),
            methods: Vec::new(),
            friends: Vec::new(),
            inherits_constructors: Vec::new(),
            has_implicit_members: false,
            is_polymorphic: false,
            is_library: !span.is_none() && !self.sources.is_users(span),
            is_unknown: false,
            anonymous_in: None,
            closure: None,
        });
        self[scope].kind = ScopeKind::Class(class);
        self[class].ty = self.intern(Kind::Class(class));
        class
    }

    /// The class that a declaration of `path` in the current scope redeclares, or else a new one.
    pub(super) fn class_named(&mut self, key: ClassKey, path: &Path) -> Res<ClassId> {
        let name = symbol(&path.last().name);
        let home = self.qualifier(path)?.unwrap_or(self.home());
        if let Some(outer) = self.class_of_scope(home) {
            self.complete(outer, path.span)?;
        }
        let known = self.own(home, name).into_iter().rev().find_map(|entity| match entity {
            Entity::Type(ty) => self.as_class(ty),
            _ => None,
        });
        Ok(known.unwrap_or_else(|| self.bind_new_class(name, key, home, path.span)))
    }

    fn bind_new_class(&mut self, name: Symbol, key: ClassKey, home: ScopeId, span: Span) -> ClassId {
        let class = self.new_class(name, key, home, span);
        self.bind(home, name, Entity::Type(self.class_type(class)));
        class
    }

    /// `struct X` as a type, which declares `X` in the nearest namespace or block if it is new.
    pub(crate) fn elaborated_class(&mut self, key: ClassKey, path: &Path) -> Res<Ty> {
        match path.as_ident() {
            Some(name) if self.lookup(name, Want::Type).is_empty() => {
                let class = self.bind_new_class(name, key, self.namespace_around(self.scope), path.span);
                Ok(self.class_type(class))
            }
            _ => self.named_type(path, Want::Type),
        }
    }

    /// Declares a class with its definition. A member class of a template waits until it is needed.
    pub(crate) fn declare_class(&mut self, syntax: &Rc<ast::Class>) -> Res<Ty> {
        let mut class = match &syntax.name {
            Some(path) => self.class_named(syntax.key, path)?,
            None => self.new_class(Symbol::default(), syntax.key, self.home(), syntax.span),
        };
        let span = syntax.name.as_ref().map_or(syntax.span, |path| path.span);
        if self[class].syntax.is_some() || self[class].is_unknown {
            class = self.bind_new_class(self[class].name, syntax.key, self[class].home, span);
        }
        let (home, scope) = (self[class].home, self[class].scope);
        self[scope].parent = Some(if home == self.scope { home } else { self.reenter(home) });
        self[scope].position = self.horizon();
        self[class].syntax = Some(syntax.clone());
        self[class].key = syntax.key;
        self[class].span = span;
        self[class].is_library = !self.sources.is_users(span);
        if syntax.name.is_none() || self.instance_around(home).is_none() || self.class_of_scope(home).is_none() {
            self.complete(class, span)?;
        }
        Ok(self.class_type(class))
    }

    /// Declares the members of a class, if it has a definition and that has not been done.
    pub(crate) fn complete(&mut self, class: ClassId, span: Span) -> Res<()> {
        match &self[class].state {
            Lazy::Done(result) => return result.clone(),
            Lazy::Running => return Ok(()),
            Lazy::Pending => {}
        }
        if self[class].syntax.is_none() {
            self[class].state = Lazy::Running;
            let found = self.detached(self[class].home, span, |sema| sema.find_class_definition(class));
            self[class].state = Lazy::Pending;
            found?;
        }
        let Some(syntax) = self[class].syntax.clone() else { return Ok(()) };
        self[class].state = Lazy::Running;
        let result = self.detached(self[class].scope, span, |sema| sema.define_class(class, &syntax));
        let result = result.map_err(|fail| fail.hardened());
        self[class].state = Lazy::Done(result.clone());
        result
    }

    /// Completes a class that must have a definition.
    pub(crate) fn require_complete(&mut self, class: ClassId, span: Span) -> Res<()> {
        self.complete(class, span)?;
        match self[class].state {
            Lazy::Done(_) => Ok(()),
            Lazy::Pending => self.undefined_class(class, span),
            Lazy::Running => invalid(span, format!("`{}` is not complete here", self.show(self.class_type(class)))),
        }
    }

    fn define_class(&mut self, class: ClassId, syntax: &ast::Class) -> Res<()> {
        let mut access = if syntax.key == ClassKey::Class { Access::Private } else { Access::Public };
        let outer = self[self.scope].parent.unwrap_or(ScopeId::GLOBAL);
        for base in &syntax.bases {
            self.seen.template_parameter = false;
            let types = self.within(outer, |sema| match &*base.ty.kind {
                TypeKind::Pack(pattern) => sema.expand(|sema| sema.concrete_type(pattern)),
                _ => Ok(vec![sema.concrete_type(&base.ty)?]),
            })?;
            let is_dependent = self.seen.template_parameter;
            for ty in types {
                let Some(id) = self.as_class(ty) else {
                    return invalid(base.ty.span, format!("`{}` is not a class", self.show(ty)));
                };
                self.used_as_class(ty, base.ty.span);
                self.require_complete(id, base.ty.span)?;
                self[class].base_paths += 1 + self[id].base_paths;
                if self[class].base_paths > MAX_BASE_PATHS {
                    return limit(base.ty.span, "the number of direct and indirect bases");
                }
                self[class].is_polymorphic |= self[id].is_polymorphic;
                let access = base.access.unwrap_or(access);
                self[class].bases.push(Base { class: id, access, is_virtual: base.is_virtual, is_dependent });
            }
        }
        if !self[class].name.is_empty() {
            self.bind(self.scope, self[class].name, Entity::Type(self.class_type(class)));
        }
        for member in &syntax.members {
            match &*member.kind {
                DeclKind::Access(next) => access = *next,
                _ => self.declare(member, access),
            }
        }
        self.mark_overriders(class);
        self.count_parts(class)
    }

    fn count_parts(&mut self, class: ClassId) -> Res<()> {
        let types = self[class].fields.iter().filter_map(|field: &Field| field.ty.as_ref().ok());
        let members = types.filter_map(|&ty: &Ty| self.as_class(self.innermost(ty)));
        let all = members.chain(self[class].bases.iter().map(|base: &Base| base.class));
        self[class].parts =
            all.fold(0, |sum: u32, part: ClassId| sum.saturating_add(1).saturating_add(self[part].parts));
        if self[class].parts > MAX_PARTS { limit(self[class].span, "the number of nested members") } else { Ok(()) }
    }

    /// Makes the functions virtual that override one of a base.
    fn mark_overriders(&mut self, class: ClassId) {
        let inherited: Vec<_> = self.all_bases(class).into_iter().flat_map(|base| self.virtual_methods(base)).collect();
        for function in self.own_methods(class) {
            if self[function].role != Role::Constructor && !self[function].is_static {
                self[function].is_virtual |= inherited.iter().any(|&other| self.overrides(function, other));
                self[class].is_polymorphic |= self[function].is_virtual;
            }
        }
    }

    /// Declares the unnamed field of `union { int a; };`, and its members as members of the class around it.
    pub(super) fn declare_anonymous_member(&mut self, ty: Ty, access: Access, span: Span) -> Res<()> {
        let (Some(inner), Some(outer)) = (self.as_class(ty), self.class_of_scope(self.scope)) else {
            let members = self.as_class(ty).map(|inner| self.field_entities(inner)).unwrap_or_default();
            let fail = Diagnostic::unsupported(span, "an anonymous union outside a class or function");
            members.into_iter().for_each(|(name, _)| self.bind(self.scope, name, Entity::Error(fail.clone().into())));
            return Ok(());
        };
        self[inner].anonymous_in = Some((outer, self[outer].fields.len()));
        self[outer].fields.push(Field::new(Symbol::default(), Ok(ty), access, span));
        for (name, entity) in self.field_entities(inner) {
            self.bind(self.scope, name, entity);
        }
        Ok(())
    }

    /// The named fields of a class, with those of its anonymous members.
    pub(crate) fn field_entities(&self, class: ClassId) -> Vec<(Symbol, Entity)> {
        let mut all = Vec::new();
        for (index, field) in self[class].fields.iter().enumerate() {
            match field.ty.as_ref().ok().and_then(|&ty| self.as_class(ty)) {
                Some(inner) if field.name.is_empty() => all.extend(self.field_entities(inner)),
                _ => all.push((field.name, Entity::Field(class, index))),
            }
        }
        all
    }
}
