//! Bases, subobjects and overriders.

use scpp_core::source::Span;

use crate::ast::{Access, Decl, DeclKind};
use crate::sema::Sema;
use crate::sema::entity::{ClassId, Entity, FnId, Role};
use crate::sema::fail::{Res, invalid};
use crate::sema::types::Ty;

/// From a class to one of its bases.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Step {
    pub from: ClassId,
    pub to: ClassId,
    /// A virtual base need not be a direct one. Only the first step of a path is virtual.
    pub is_virtual: bool,
}

impl Sema {
    /// Every direct and indirect base, once.
    pub(crate) fn all_bases(&self, class: ClassId) -> Vec<ClassId> {
        let mut all = vec![class];
        let mut next = 0;
        while let Some(&class) = all.get(next) {
            for base in &self[class].bases {
                if !all.contains(&base.class) {
                    all.push(base.class);
                }
            }
            next += 1;
        }
        all.split_off(1)
    }

    pub(crate) fn derives_from(&self, class: ClassId, base: ClassId) -> bool {
        !self[class].bases.is_empty() && self.all_bases(class).contains(&base)
    }

    /// Whether `derived` is a class with the base `base`. It completes `derived`.
    pub(crate) fn is_derived(&mut self, derived: Ty, base: Ty) -> Res<bool> {
        match (self.as_class(derived), self.as_class(base)) {
            (Some(derived), Some(base)) if derived != base => {
                self.complete(derived, Span::NONE)?;
                Ok(self.derives_from(derived, base))
            }
            _ => Ok(false),
        }
    }

    /// Whether a chain of public bases leads from `class` to `base`.
    pub(crate) fn derives_publicly(&self, class: ClassId, base: ClassId) -> bool {
        let mut public = self[class].bases.iter().filter(|base| base.access == Access::Public);
        class == base || public.any(|next| self.derives_publicly(next.class, base))
    }

    /// The direct and indirect virtual bases, in the order of construction.
    pub(crate) fn virtual_bases(&self, class: ClassId) -> Vec<ClassId> {
        let mut all = Vec::new();
        for base in &self[class].bases {
            for found in self.virtual_bases(base.class).into_iter().chain(base.is_virtual.then_some(base.class)) {
                if !all.contains(&found) {
                    all.push(found);
                }
            }
        }
        all
    }

    /// Whether its objects know their dynamic type.
    pub(crate) fn is_dynamic(&self, class: ClassId) -> bool {
        self[class].is_polymorphic || !self.virtual_bases(class).is_empty()
    }

    /// Each base subobject of a complete object, and the object itself, with the path to it.
    pub(crate) fn subobjects(&self, class: ClassId) -> Vec<(ClassId, Vec<Step>)> {
        let mut all = vec![(class, Vec::new())];
        let shared = self.virtual_bases(class).into_iter();
        all.extend(shared.map(|to| (to, vec![Step { from: class, to, is_virtual: true }])));
        let mut next = 0;
        while let Some((from, path)) = all.get(next).cloned() {
            for base in self[from].bases.iter().filter(|base| !base.is_virtual) {
                all.push((base.class, [&path[..], &[Step { from, to: base.class, is_virtual: false }]].concat()));
            }
            next += 1;
        }
        all
    }

    /// The path to the one subobject of type `base`.
    pub(crate) fn base_path(&self, class: ClassId, base: ClassId, span: Span) -> Res<Vec<Step>> {
        if class == base {
            return Ok(Vec::new());
        }
        let mut paths = self.subobjects(class).into_iter().filter(|(found, _)| *found == base);
        match (paths.next(), paths.next()) {
            (Some((_, path)), None) => Ok(path),
            (first, _) => {
                let (base, class) = (self.show(self.class_type(base)), self.show(self.class_type(class)));
                let relation = if first.is_some() { "an ambiguous" } else { "not a" };
                invalid(span, format!("`{base}` is {relation} base of `{class}`"))
            }
        }
    }

    /// The member functions that the class itself declares, without templates.
    pub(crate) fn own_methods(&self, class: ClassId) -> Vec<FnId> {
        let functions = self[class].methods.iter().filter_map(|(entity, _)| match entity {
            Entity::Function(function) => Some(*function),
            _ => None,
        });
        functions.filter(|&function| self[function].class == Some(class)).collect()
    }

    pub(crate) fn virtual_methods(&self, class: ClassId) -> Vec<FnId> {
        self.own_methods(class).into_iter().filter(|&function| self[function].is_virtual).collect()
    }

    /// Whether two member functions have the same name and parameters. One whose type is not known may.
    pub(crate) fn overrides(&self, function: FnId, other: FnId) -> bool {
        let (function, other) = (&self[function], &self[other]);
        function.name == other.name
            && match (&function.signature, &other.signature) {
                (Ok(own), Ok(base)) => {
                    (own.params, own.cv, own.ref_qualifier) == (base.params, base.cv, base.ref_qualifier)
                        && (function.role != Role::Conversion || own.result == base.result)
                }
                _ => true,
            }
    }

    /// The function that a virtual call of `method` reaches, on the subobject at `path` of an object of `class`, and
    /// the path to the subobject that it belongs to.
    pub(crate) fn final_overrider(&mut self, class: ClassId, path: &[Step], method: FnId) -> (FnId, Vec<Step>) {
        let shared = path.first().filter(|step| step.is_virtual).map(|step| step.to);
        let mut best: Option<(FnId, ClassId, Vec<Step>)> = None;
        for (holder, at) in self.subobjects(class) {
            if !path.starts_with(&at) && !shared.is_some_and(|base| self.virtual_bases(holder).contains(&base)) {
                continue;
            }
            self.declare_implicit_members(holder);
            let found = self.own_methods(holder).into_iter().find(|&function| self.overrides(function, method));
            if let Some(function) = found
                && best.as_ref().is_none_or(|(_, other, _)| self.derives_from(holder, *other))
            {
                best = Some((function, holder, at));
            }
        }
        best.map_or((method, path.to_vec()), |(function, _, at)| (function, at))
    }

    pub(crate) fn is_abstract(&mut self, class: ClassId) -> bool {
        self[class].is_polymorphic
            && self.subobjects(class).into_iter().any(|(holder, path)| {
                self.virtual_methods(holder).into_iter().any(|method| {
                    self[method].is_pure && {
                        let (overrider, _) = self.final_overrider(class, &path, method);
                        self[overrider].is_pure
                    }
                })
            })
    }

    /// Fails a substitution that uses a member which it may not. Elsewhere the code is taken to compile.
    pub(crate) fn check_access(&self, class: ClassId, access: Access, span: Span) -> Res<()> {
        if access == Access::Public || !self.mode.is_substituting || self[class].is_library {
            return Ok(());
        }
        let mut around = self.ancestors(self.scope).filter_map(|scope| self.class_of_scope(scope));
        let mut members = self[class].syntax.iter().flat_map(|syntax| &syntax.members);
        if around.any(|own| own == class || self.derives_from(own, class)) || members.any(is_friend) {
            return Ok(());
        }
        invalid(span, "this member is not public")
    }
}

fn is_friend(decl: &Decl) -> bool {
    match &*decl.kind {
        DeclKind::Simple { specifiers, .. } => specifiers.is_friend,
        DeclKind::Template { decl, .. } => is_friend(decl),
        _ => false,
    }
}
