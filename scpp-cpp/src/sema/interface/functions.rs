//! Functions, as the core sees them.

use std::collections::HashSet;

use scpp_core::Diagnostic;
use scpp_core::gli::{self, FunctionKind};
use scpp_core::ir::Value;

use crate::ast::Access;
use crate::sema::Sema;
use crate::sema::declare::Special;
use crate::sema::entity::{ClassId, Definition, Entity, FnId, Role, VarId};
use crate::sema::fail::{Fail, Res};
use crate::sema::tree::{Cxx, Expr, Stmt};
use crate::sema::types::{Kind, Ty};

impl Sema {
    pub(super) fn core_function(&mut self, function: FnId) -> gli::Function<Cxx> {
        let signature = self.signature(function);
        let definition = self.definition(function);
        let (params, _) = self.frame(function);
        let own = &self[function];
        let (class, result) = (
            own.class.map(|class| self.class_type(class).into()),
            signature.as_ref().map_or(Ty::VOID, |own| own.result),
        );
        let mut core = gli::Function::new(self.plain_name(function), class, result.into(), own.span);
        core.kind = match own.role {
            Role::Constructor => FunctionKind::Constructor,
            Role::Destructor => FunctionKind::Destructor,
            _ if own.receiver().is_some() => FunctionKind::Method,
            _ => FunctionKind::Static,
        };
        let is_lambda = own.class.is_some_and(|class| self[class].closure.is_some());
        let is_written = matches!(definition, Definition::Written(..)) && self.sources.is_users(own.span) && !is_lambda;
        let is_missing = matches!(definition, Definition::Missing);
        core.defined = !is_missing || signature.is_err() || self.unparsed_definition(function).is_some();
        core.silent = !is_written && !is_missing;
        core.no_throw = (is_written || self[function].role == Role::Destructor) && self.is_noexcept(function);
        core.result_slot = self.result_slot(function).ok().flatten();
        core.parameters = params.iter().map(|&param| gli::Parameter::new(param)).collect();
        if !core.silent {
            for (index, parameter) in core.parameters.iter_mut().enumerate() {
                parameter.default = self.default_constant(function, index, self[params[index]].ty);
            }
        }
        if let Some(assumption) = self.stub_assumption(function) {
            self.note_asked(function);
            if !self.diagnostics.iter().any(|known| known.message == assumption.message) {
                self.report([assumption]);
            }
        }
        core
    }

    /// A class that is passed by value is behind an rvalue reference.
    pub(super) fn takes_ownership(&self, parameter: VarId) -> bool {
        match self.kind(self[parameter].ty) {
            Kind::RvalueReference(_) => true,
            Kind::Pointer(to) => self.as_class(to).is_some_and(|class| self.helpers.deleted.contains(&class)),
            _ => false,
        }
    }

    /// A default argument that is a number, or the count of one that is a duration.
    fn default_constant(&mut self, function: FnId, index: usize, ty: Ty) -> Option<Value> {
        let (default, scope) = self[function].defaults.get(index).cloned()??;
        let ty: Ty = self.unreferenced(ty).bare();
        let is_duration: bool =
            self.as_class(ty).is_some_and(|own| self[own].is_library && self[own].name == "duration");
        let convert = |sema: &mut Self| {
            let value: Expr = sema.expr(&default).and_then(|value| sema.convert(value, ty))?;
            if !is_duration {
                return Ok(value);
            }
            let count: Expr = sema.call_member(value, "count", Vec::new(), default.span)?;
            sema.evaluate(&count)
        };
        self.detached(scope, default.span, |sema| sema.substitute(convert)).ok()?.as_constant().cloned()
    }

    /// If a class can make shared pointers to itself, the method that gives it the owner that those need.
    pub(super) fn sharer(&mut self, class: ClassId) -> Option<FnId> {
        let shares = |&base: &ClassId| self[base].is_library && self[base].name == "enable_shared_from_this";
        self.all_bases(class).into_iter().find(shares)?;
        let (signature, span) = (self.plain_signature(Ty::VOID, &[]), self[class].span);
        let message: String =
            format!("a `{}` is taken to be owned by a `shared_ptr` once it is built", self[class].name);
        self.report([scpp_core::Diagnostic::assumption("owner", span, message)]);
        Some(self.synthesise("share", Some(class), signature, span, |sema: &mut Self, _: FnId, _: Vec<Expr>| {
            let this: Expr = sema.receiver(span)?;
            Ok(sema.call_member(this, "__share", Vec::new(), span)?.into())
        }))
    }

    /// For a function without a body, the failure of a declaration that may have been its definition.
    fn unparsed_definition(&self, function: FnId) -> Option<Fail> {
        let own = &self[function];
        let is_declared = own.declaration.is_some() && !own.is_pure && self.sources.is_users(own.span);
        let name = match own.class {
            Some(class) if own.role != Role::Plain && !self.broken.contains_key(&own.name) => self[class].name,
            _ => own.name,
        };
        self.broken.get(&name).filter(|_| is_declared).cloned()
    }

    pub(crate) fn core_body(&mut self, function: FnId) -> Res<Option<Stmt>> {
        self.signature(function)?;
        match self.function_body(function)? {
            None => self.unparsed_definition(function).map_or(Ok(None), Err),
            body => Ok(body),
        }
    }

    pub(super) fn core_methods(&mut self, class: ClassId) -> Vec<gli::Method<Cxx>> {
        let (mut all, span) = (Vec::<gli::Method<Cxx>>::new(), self[class].span);
        if self.complete(class, span).is_err() {
            return all;
        }
        if self.helpers.objects.contains(&class) && !self[class].is_library {
            self.note_templates(class);
        }
        let holders: Vec<_> = [class].into_iter().chain(self.all_bases(class)).collect();
        let public: Vec<HashSet<FnId>> = holders.iter().map(|&holder: &ClassId| self.public_methods(holder)).collect();
        for &holder in holders.iter().filter(|&&holder| holder == class || !self[holder].is_library).collect::<Vec<_>>()
        {
            let nearer: usize = all.len();
            for function in self.own_methods(holder) {
                let own = &self[function];
                let is_method = matches!(own.role, Role::Plain | Role::Conversion)
                    && !own.is_implicit
                    && !own.name.starts_with("operator ");
                if !is_method || self.special_kind(function).is_some() || matches!(own.definition, Definition::Deleted)
                {
                    continue;
                }
                let is_found = own.role == Role::Conversion || self[holder].is_unknown;
                let found = self.lookup_member(class, self[function].name, span).unwrap_or_default();
                let is_hidden = all[..nearer].iter().any(|nearer| {
                    self[nearer.function].class != Some(holder) && self.overrides(nearer.function, function)
                });
                let Ok(path) = self.base_path(class, holder, span) else { continue };
                if (is_found || found.iter().any(|entity| entity.is(&Entity::Function(function)))) && !is_hidden {
                    let mut method = gli::Method::new(function);
                    method.path = self.positions(&path);
                    let is_offered = |(&other, public): (&ClassId, &HashSet<FnId>)| {
                        self.derives_publicly(class, other) && public.contains(&function)
                    };
                    method.public =
                        holders.iter().zip(&public).any(is_offered) && (holder == class || !self[holder].is_unknown);
                    all.push(method);
                }
            }
        }
        all
    }

    /// Says which public methods are templates, and so not among the methods.
    fn note_templates(&mut self, class: ClassId) {
        for (entity, access) in self[class].methods.clone() {
            let (Entity::Template(template), Access::Public) = (entity, access) else { continue };
            let (name, span) = (self[template].name, self[template].span);
            if name != self[class].name && name.starts_with(char::is_alphabetic) {
                let message = format!("`{name}` is a template, so the user never calls it");
                let help = "model a derived class, in a source of your own, whose methods call it";
                self.report([Diagnostic::assumption("template", span, message).with_help(help)]);
            }
        }
    }

    fn public_methods(&self, class: ClassId) -> HashSet<FnId> {
        let public = self[class].methods.iter().filter_map(|(own, access): &(Entity, Access)| match (own, access) {
            (Entity::Function(function), Access::Public) => Some(*function),
            _ => None,
        });
        public.collect()
    }

    /// The public constructors that neither copy nor move, or else the others.
    pub(super) fn core_constructors(&mut self, class: ClassId) -> Res<Vec<FnId>> {
        let mut all = Vec::new();
        for entity in self.constructors(class, self[class].span)? {
            let Entity::Function(function) = entity else { continue };
            let special = self.special_kind(function);
            let holder = self[function].class.unwrap_or(class);
            if matches!(special, Some(Special::Copy | Special::Move)) || self.is_deleted(function)? {
                continue;
            }
            let is_public = self.is_public_in(holder, function);
            if holder == class {
                all.push((is_public, function));
            } else if special.is_none() {
                all.push((is_public, self.inherited_constructor(class, function)));
            }
        }
        let has_public = all.iter().any(|(is_public, _)| *is_public);
        Ok(all.into_iter().filter(|(is_public, _)| *is_public == has_public).map(|(_, function)| function).collect())
    }
}
