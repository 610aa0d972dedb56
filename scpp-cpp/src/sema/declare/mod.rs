//! Declarations: binding names to entities. Bodies and initialisers wait until they are needed.

mod class;
mod enums;
mod function;
mod hierarchy;
mod special;
mod template;
mod variable;

use super::Sema;
use super::entity::{Entity, ScopeId};
use super::fail::{Fail, Res, invalid};
use super::lookup::{Want, symbol};
use super::scope::{Position, Scope, ScopeKind};
use super::types::Kind;
use crate::ast::{Access, Decl, DeclKind, Declarator, Ident, Meaning, Name, Path, Specifiers, Symbol, Type, TypeKind};

pub(crate) use hierarchy::Step;
pub(crate) use special::{Special, Specials};

impl Sema {
    /// Declares something at file scope. `source` is the source file in whose own text it stands.
    pub(crate) fn declare_top_level(&mut self, decl: &Decl, source: Option<usize>) {
        self.position = Position { order: self.declarations, source };
        self.declare(decl, Access::Public);
        self.declarations = self.position.order;
        self.position = Position::END;
    }

    /// Declares in the current scope. A failure is kept for whatever needs the declaration.
    pub(crate) fn declare(&mut self, decl: &Decl, access: Access) {
        if self[self.scope].is_namespace() {
            self.position.order = self.position.order.saturating_add(1);
        }
        if let Err(fail) = self.nested(decl.span, |sema| sema.try_declare(decl, access)) {
            self.record_failure(declared_path(decl).as_ref(), fail);
        }
    }

    fn record_failure(&mut self, path: Option<&Path>, fail: Fail) {
        let Some(path) = path else { return };
        let name = symbol(&path.last().name);
        if path.segments.len() == 1 {
            self.bind(self.home(), name, Entity::Error(fail));
        } else {
            self.broken.entry(name).or_insert(fail);
        }
    }

    fn try_declare(&mut self, decl: &Decl, access: Access) -> Res<()> {
        match &*decl.kind {
            DeclKind::Simple { specifiers, base, declarators } => {
                self.declare_base(specifiers, base, declarators, access)?;
                for declarator in declarators {
                    let declarator = self.settle_declarator(declarator);
                    if let Err(fail) = self.declare_one(specifiers, declarator, access) {
                        self.record_failure(declarator.name.as_ref(), fail);
                    }
                }
            }
            DeclKind::Binding { names, .. } => {
                let fail = scpp_core::Diagnostic::unsupported(decl.span, "a structured binding outside a function");
                names.iter().for_each(|name| self.bind(self.scope, name.name, Entity::Error(fail.clone().into())));
            }
            DeclKind::Namespace { name, is_inline, members } => {
                let scope = self.open_namespace(*name, *is_inline);
                self.within(scope, |sema| members.iter().for_each(|member| sema.declare(member, access)));
            }
            DeclKind::NamespaceAlias(name, path) => {
                let entity = match self.lookup_path(path, Want::Type)?.pop() {
                    Some(entity) => entity,
                    None => self.unknown_type(path)?,
                };
                self.bind(self.scope, name.name, entity);
            }
            DeclKind::UsingNamespace(path) => {
                if let Some(Entity::Namespace(target)) = self.lookup_path(path, Want::Type)?.pop() {
                    let (scope, position) = (self.scope, self.horizon());
                    self[scope].usings.push((target, position));
                }
            }
            DeclKind::UsingEnum(path) => {
                let ty = self.named_type(path, Want::Type)?;
                let Kind::Enum(id) = self.kind(ty) else { return invalid(path.span, "this is not an enum") };
                self.bind_enumerators(id, self.scope);
            }
            DeclKind::Using { paths, pack: true } => {
                self.expand(|sema| paths.iter().try_for_each(|path| sema.declare_using(path, access)))?;
            }
            DeclKind::Using { paths, .. } => paths.iter().try_for_each(|path| self.declare_using(path, access))?,
            DeclKind::Alias(name, ty) => self.declare_alias(name.name, ty)?,
            DeclKind::Template { params, constraint, decl } => {
                self.declare_template(params, constraint.as_ref(), decl, access)?;
            }
            DeclKind::DeductionGuide { .. } => self.declare_template(&[], None, decl, access)?,
            DeclKind::Linkage(members) => members.iter().for_each(|member| self.declare(member, access)),
            DeclKind::Error { diagnostic, names } => {
                self.declare_unparsed(diagnostic, names, decl.span, access);
                for &name in names {
                    self.broken.entry(name).or_insert_with(|| diagnostic.clone().into());
                }
            }
            DeclKind::Empty
            | DeclKind::Instantiation
            | DeclKind::Concept(..)
            | DeclKind::StaticAssert
            | DeclKind::Access(_)
            | DeclKind::Unsupported(_) => {}
        }
        Ok(())
    }

    /// Declares the class or enum that a declaration's specifiers define or introduce.
    fn declare_base(&mut self, specifiers: &Specifiers, base: &Type, names: &[Declarator], access: Access) -> Res<()> {
        match &*base.kind {
            TypeKind::Class(syntax) if syntax.name.is_none() && names.is_empty() => {
                let ty = self.resolve_type(base)?;
                self.declare_anonymous_member(ty, access, base.span)
            }
            TypeKind::Class(_) | TypeKind::Enum(_) if names.is_empty() => self.resolve_type(base).map(drop),
            TypeKind::ElaboratedClass(key, path) if names.is_empty() && !specifiers.is_friend => {
                self.class_named(*key, path).map(drop)
            }
            _ => Ok(()),
        }
    }

    /// Decides whether `T x(a);` declares a function or a variable.
    pub(crate) fn settle_declarator<'a>(&mut self, declarator: &'a Declarator) -> &'a Declarator {
        let (Some(variable), TypeKind::Function(function)) = (&declarator.or_variable, &*declarator.ty.kind) else {
            return declarator;
        };
        let in_body = self[self.scope].kind == ScopeKind::Block;
        let qualifier = declarator.name.as_ref().and_then(|path| self.qualifier(path).ok().flatten());
        let scope = qualifier.map_or(self.scope, |target| self.reenter(target));
        let is_variable = function.params.iter().filter_map(|param| param.ty.head()).any(|head| {
            match self.within(scope, |sema| sema.meaning(head)) {
                Meaning::Type => false,
                Meaning::Unknown => in_body || super::lookup::looks_like_constant(head),
                Meaning::Template | Meaning::Value => true,
            }
        });
        if is_variable && self.class_of_scope(self.scope).is_none() { variable } else { declarator }
    }

    /// Declares one name that is not a local variable.
    pub(crate) fn declare_one(&mut self, specifiers: &Specifiers, declarator: &Declarator, access: Access) -> Res<()> {
        match &declarator.name {
            Some(path) if specifiers.is_typedef => self.declare_alias(symbol(&path.last().name), &declarator.ty),
            _ => match function::syntax_of(specifiers, declarator) {
                Some(syntax) => self.declare_function(syntax, None, access),
                None => self.declare_data(specifiers, declarator, access),
            },
        }
    }

    fn declare_alias(&mut self, name: Symbol, ty: &Type) -> Res<()> {
        let ty = self.resolve_type(ty)?;
        match self.kind(ty) {
            Kind::Class(class) if self[class].name.is_empty() => self[class].name = name,
            Kind::Enum(id) if self[id].name.is_empty() => self[id].name = name,
            _ => {}
        }
        self.bind(self.scope, name, Entity::Type(ty));
        Ok(())
    }

    fn open_namespace(&mut self, name: Option<Ident>, is_inline: bool) -> ScopeId {
        let (outer, name) = (self.scope, name.map(|name| name.name));
        let key = name.unwrap_or_default();
        if let Some(Entity::Namespace(scope)) = self.own(outer, key).pop() {
            return scope;
        }
        let kind = ScopeKind::Namespace { name, is_inline: is_inline || name.is_none() };
        let scope = self.add(Scope::new(kind, Some(outer), Position::END));
        self.bind_with_linkage(outer, key, Entity::Namespace(scope), name.is_none());
        if is_inline || name.is_none() {
            let source = self.position.source.filter(|_| name.is_none());
            let position = Position { order: self.position.order, source };
            self[outer].usings.push((scope, position));
        }
        scope
    }

    fn declare_using(&mut self, path: &Path, access: Access) -> Res<()> {
        let is_expansion = |scope: ScopeId| matches!(self[scope].kind, ScopeKind::Expansion { .. });
        let scope = self.ancestors(self.scope).find(|&scope| !is_expansion(scope)).unwrap_or(self.scope);
        let (name, class) = (symbol(&path.last().name), self.class_of_scope(scope));
        let from = self.qualifier(path)?;
        if let (Some(class), Some(base)) = (class, from.and_then(|from| self.class_of_scope(from))) {
            let repeats = path.qualifiers().last().is_some_and(|segment| symbol(&segment.name) == name);
            if matches!(path.last().name, Name::Ident(_)) && (repeats || self[base].name == name) {
                self[class].inherits_constructors.push(base);
                return Ok(());
            }
        }
        for entity in self.lookup_segment(from, path.last(), Want::Any)? {
            if let Some(class) = class.filter(|_| self.is_function(&entity)) {
                self[class].methods.push((entity.clone(), access));
            }
            if !self.own(scope, name).iter().any(|known| known.is(&entity)) {
                self.bind(scope, name, entity);
            }
        }
        Ok(())
    }
}

/// The name that a declaration of one thing declares.
pub(crate) fn declared_path(decl: &Decl) -> Option<Path> {
    match &*decl.kind {
        DeclKind::Simple { declarators, base, .. } => match (declarators.first(), &*base.kind) {
            (Some(declarator), _) => declarator.name.clone(),
            (None, TypeKind::Class(class)) => class.name.clone(),
            (None, TypeKind::Enum(syntax)) => syntax.name.clone(),
            (None, TypeKind::ElaboratedClass(_, path)) => Some(path.clone()),
            _ => None,
        },
        DeclKind::Alias(name, _) | DeclKind::NamespaceAlias(name, _) | DeclKind::Concept(name, _) => {
            Some((*name).into())
        }
        DeclKind::Template { decl, .. } => declared_path(decl),
        _ => None,
    }
}
