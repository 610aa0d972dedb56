//! Declares classes, and finds what they inherit from.

use std::rc::Rc;

use scpp_core::Diagnostic;

use super::{Ancestry, Class, Kind, Scope, TypeVariable, World};
use crate::syntax::{Syntax, unknown_name};
use crate::types::{ClassId, OBJECT, Ty, TypeVariableId};

impl Class {
    /// The declarations in its body.
    pub(crate) fn declarations(&self) -> Vec<Syntax> {
        let body = match self.kind {
            Kind::Lambda => None,
            Kind::Anonymous => Some(&self.syntax),
            _ => self.syntax.field("body"),
        };
        let rest = body.and_then(|body| body.child("enum_body_declarations"));
        body.into_iter().chain(rest).flat_map(Syntax::parts).cloned().collect()
    }

    pub(crate) fn is_abstract(&self) -> bool {
        self.kind == Kind::Interface || self.syntax.has_modifier("abstract")
    }

    /// Whether it is known to have no subclass.
    pub(crate) fn is_final(&self) -> bool {
        matches!(self.kind, Kind::Record | Kind::Anonymous | Kind::Lambda) || self.syntax.has_modifier("final")
    }
}

impl World {
    /// Declares a class with a name, if `syntax` is one.
    pub(crate) fn declare_class(&mut self, syntax: &Syntax, scope: &Scope) -> Option<ClassId> {
        let kind = match syntax.kind() {
            "class_declaration" => Kind::Class,
            "interface_declaration" => Kind::Interface,
            "enum_declaration" => Kind::Enum,
            "record_declaration" => Kind::Record,
            _ => return None,
        };
        let class = self.add_class(syntax.name(), kind, syntax, scope);
        let in_class = scope.class.is_some_and(|outer| self[outer].kind != Kind::Interface);
        self[class].is_inner = kind == Kind::Class && in_class && !syntax.has_modifier("static");
        self[class].type_parameters = self.declare_type_parameters(syntax, &mut self.inside(class));
        Some(class)
    }

    pub(crate) fn add_class(&mut self, name: &str, kind: Kind, syntax: &Syntax, scope: &Scope) -> ClassId {
        let class = ClassId(self.classes.len());
        self.classes.push(Class {
            name: name.into(),
            kind,
            syntax: syntax.clone(),
            scope: scope.clone(),
            type_parameters: Vec::new(),
            is_inner: false,
            captures: Vec::new(),
            nested: Default::default(),
            base: None,
            ancestry: None,
            members: None,
        });
        for declaration in self[class].declarations() {
            if let Some(nested) = self.declare_class(&declaration, &self.inside(class)) {
                self[class].nested.insert(declaration.name().into(), nested);
            }
        }
        class
    }

    /// Declares the type parameters of a class or method, and adds them to `scope`.
    pub(super) fn declare_type_parameters(&mut self, declaration: &Syntax, scope: &mut Scope) -> Vec<TypeVariableId> {
        let parameters: Vec<_> = declaration.field("type_parameters").into_iter().flat_map(Syntax::parts).collect();
        let ids: Vec<_> = (self.type_variables.len()..).take(parameters.len()).map(TypeVariableId).collect();
        let name = |parameter: &Syntax| parameter.first().map_or("", Syntax::text).to_string();
        scope.types.extend(parameters.iter().zip(&ids).map(|(parameter, &id)| (name(parameter), Ty::Variable(id))));
        self.type_variables
            .extend(parameters.iter().map(|&syntax| TypeVariable { syntax: syntax.clone(), scope: scope.clone() }));
        ids
    }

    /// The scope of the body of a class.
    pub(crate) fn inside(&self, class: ClassId) -> Scope {
        Scope { unit: self[class].scope.unit, class: Some(class), types: self.named(&self[class].type_parameters) }
    }

    pub(crate) fn named(&self, variables: &[TypeVariableId]) -> Vec<(String, Ty)> {
        let name = |id: TypeVariableId| self[id].syntax.first().map_or("", Syntax::text).to_string();
        variables.iter().map(|&id| (name(id), Ty::Variable(id))).collect()
    }

    /// The class and those around it, from the inside out.
    pub(crate) fn lexical_chain(&self, class: ClassId) -> Vec<ClassId> {
        std::iter::successors(Some(class), |&class| self[class].scope.class).collect()
    }

    pub(crate) fn qualified_name(&self, class: ClassId) -> String {
        let package = self[self[class].scope.unit].package.split_terminator('.');
        let classes = self.lexical_chain(class).into_iter().rev().map(|class| self[class].name.as_str());
        package.chain(classes).collect::<Vec<_>>().join(".")
    }

    /// The classes of the user's files that have a name outside them.
    pub(crate) fn users_classes(&self) -> Vec<ClassId> {
        (0..self.classes.len())
            .map(ClassId)
            .filter(|&class| !self.is_library(class) && self.binary_name(class).is_some())
            .collect()
    }

    /// What `Class.getName` gives, unless the compiler makes that up.
    pub(crate) fn binary_name(&self, class: ClassId) -> Option<String> {
        let Some(outer) = self[class].scope.class else { return Some(self.qualified_name(class)) };
        self[outer].nested.values().find(|&&nested| nested == class)?;
        Some(format!("{}${}", self.binary_name(outer)?, self[class].name))
    }

    /// Whether Java has this very class where the model has it. The library's containers stand for several.
    pub(crate) fn has_real_name(&mut self, class: ClassId) -> bool {
        self[class].kind != Kind::Lambda
            && (!self.is_library(class)
                || self[self[class].scope.unit].package == "java.lang"
                || self.is_throwable(class))
    }

    /// The type of `this` in a class.
    pub(crate) fn own_type(&self, class: ClassId) -> Ty {
        Ty::Class(class, self[class].type_parameters.iter().map(|&id| Ty::Variable(id)).collect())
    }

    pub(crate) fn ancestry(&mut self, class: ClassId) -> Rc<Ancestry> {
        if let Some(known) = &self[class].ancestry {
            return known.clone();
        }
        // This stands in while the supertypes are resolved, and stays if they lead back here.
        let message = format!("the supertypes of `{}` form a cycle, or too long a chain", self[class].name);
        let problem = Some(Diagnostic::error("limit", self[class].syntax.span(), message).into());
        let mut ancestry = Rc::new(Ancestry { all: vec![self.own_type(class)], problem, ..Ancestry::default() });
        self[class].ancestry = Some(ancestry.clone());
        if self.depth < Self::MAX_DEPTH {
            self.depth += 1;
            ancestry = self.trace_ancestry(class).into();
            self.depth -= 1;
        }
        self[class].ancestry.insert(ancestry).clone()
    }

    fn trace_ancestry(&mut self, class: ClassId) -> Ancestry {
        let span = self[class].syntax.span();
        let mut ancestry = Ancestry { all: vec![self.own_type(class)], ..Ancestry::default() };
        if class == OBJECT {
            return ancestry;
        }
        ancestry.superclass = Some(OBJECT);
        for (position, direct) in self.direct_supertypes(class).into_iter().enumerate() {
            let Some(parent) = direct.class() else {
                ancestry.incomplete = true;
                if position == 0 {
                    let message = format!("the superclass `{}` has no source", self.describe(&direct));
                    ancestry.problem = Some(unknown_name(span, message));
                    ancestry.all.push(Ty::raw(OBJECT));
                }
                continue;
            };
            let (inherited, bindings) = (self.ancestry(parent), self.bindings(&direct));
            ancestry.incomplete |= inherited.incomplete;
            ancestry.problem = ancestry.problem.or_else(|| inherited.problem.clone());
            if position == 0 && inherited.problem.is_none() && inherited.all.len() < Self::MAX_DEPTH as usize {
                ancestry.superclass = Some(parent);
            }
            // The library's classes call their own methods in another way than the real ones, which a subclass would see.
            let is_open = parent == OBJECT || self[parent].kind == Kind::Interface || self.is_throwable(parent);
            let is_closed = !is_open
                && self.is_library(parent)
                && !self.is_library(class)
                && !matches!(self[class].kind, Kind::Enum | Kind::Record);
            if is_closed || inherited.all.len() >= Self::MAX_DEPTH as usize {
                ancestry.problem =
                    Some(Diagnostic::unsupported(span, format!("a subclass of `{}`", self[parent].name)).into());
            }
            for ty in inherited.all.iter().take(Self::MAX_DEPTH as usize) {
                if ancestry.all.iter().all(|known| known.class() != ty.class()) {
                    ancestry.all.push(ty.substitute(&bindings));
                }
            }
        }
        ancestry
            .all
            .sort_by_key(|ty| ty.class().is_some_and(|other| other != class && self[other].kind == Kind::Interface));
        // A member that could not be parsed may be missing from the class.
        let broken = self[class].declarations().into_iter().find(|declaration| declaration.kind() == "ERROR");
        ancestry.problem = ancestry.problem.or(broken.and_then(|declaration| declaration.check().err()));
        ancestry
    }

    /// The superclass, and then the interfaces.
    fn direct_supertypes(&mut self, class: ClassId) -> Vec<Ty> {
        let (syntax, mut scope) = (self[class].syntax.clone(), self[class].scope.clone());
        if let Some(base) = self[class].base.clone() {
            let is_interface = base.class().is_some_and(|base| self[base].kind == Kind::Interface);
            return is_interface.then(|| Ty::raw(OBJECT)).into_iter().chain([base]).collect();
        }
        scope.types.extend(self.named(&self[class].type_parameters));
        let superclass = match (self[class].kind, syntax.field("superclass").and_then(|clause| clause.first().ok())) {
            (Kind::Enum, _) => Ty::Class(self.lang("Enum"), [Ty::raw(class)].into()),
            (Kind::Record, _) => Ty::raw(self.lang("Record")),
            (_, Some(written)) => self.resolve(written, &scope),
            (_, None) => Ty::raw(OBJECT),
        };
        let clause = syntax.field("interfaces").or(syntax.child("extends_interfaces"));
        let interfaces = clause.and_then(|clause| clause.first().ok()).into_iter().flat_map(Syntax::parts);
        [superclass].into_iter().chain(interfaces.map(|written| self.resolve(written, &scope))).collect()
    }
}
