//! All that is declared. Supertypes, members and bodies are resolved when they are first needed.

mod classes;
mod files;
mod generated;
mod hierarchy;
mod layout;
mod members;
mod names;
mod views;

use std::collections::{HashMap, HashSet};
use std::ops::{Index, IndexMut};
use std::path::PathBuf;
use std::rc::Rc;

use indexmap::IndexMap;
use scpp_core::Diagnostic;
use scpp_core::gli::Input;
use scpp_core::source::{Sources, Span};

pub(crate) use names::with_dimensions;
pub(crate) use views::{enumeration, primitive_type};

use crate::code::{Expr, Function, Stmt, Type};
use crate::syntax::Syntax;
use crate::types::{ClassId, FieldId, LocalId, MethodId, Ty, TypeVariableId, UnitId};

pub(crate) struct World {
    pub(crate) input: Input,
    pub(crate) sources: Sources,
    pub(crate) diagnostics: Vec<Diagnostic>,
    pub(crate) classes: Vec<Class>,
    /// The parameters of the functions that have no declaration.
    parameters: HashMap<Function, LocalId>,
    /// The copies that [`World::as_member`] has made.
    adopted: HashMap<(ClassId, MethodId), MethodId>,
    units: Vec<Unit>,
    fields: Vec<Field>,
    methods: Vec<Method>,
    locals: Vec<Local>,
    type_variables: Vec<TypeVariable>,
    /// The top-level classes, by their qualified names.
    top_level: HashMap<String, ClassId>,
    /// The folders in which packages start.
    roots: Vec<PathBuf>,
    /// The files that have been read or looked for.
    tried: HashSet<PathBuf>,
    /// How many declarations are waiting for each other.
    pub(crate) depth: u32,
}

/// A source file.
pub(crate) struct Unit {
    pub(crate) package: String,
    pub(crate) imports: Vec<Import>,
    pub(crate) is_library: bool,
}

#[derive(Clone)]
pub(crate) struct Import {
    /// The package or class.
    pub(crate) from: String,
    /// `None` for `*`.
    pub(crate) name: Option<String>,
    pub(crate) is_static: bool,
}

/// Where names of types are looked up.
#[derive(Clone)]
pub(crate) struct Scope {
    pub(crate) unit: UnitId,
    pub(crate) class: Option<ClassId>,
    /// The type parameters of the method, and the local classes so far.
    pub(crate) types: Vec<(String, Ty)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Class,
    Interface,
    Enum,
    Record,
    Anonymous,
    Lambda,
}

pub(crate) struct Class {
    pub(crate) name: String,
    pub(crate) kind: Kind,
    /// The declaration; the body of an anonymous class; the expression of a lambda.
    pub(crate) syntax: Syntax,
    /// Where it is declared.
    pub(crate) scope: Scope,
    pub(crate) type_parameters: Vec<TypeVariableId>,
    /// Whether it holds an instance of the class around it.
    pub(crate) is_inner: bool,
    /// The locals of which it holds copies.
    pub(crate) captures: Vec<LocalId>,
    pub(crate) nested: IndexMap<String, ClassId>,
    /// What an anonymous class or a lambda extends or implements.
    pub(crate) base: Option<Ty>,
    ancestry: Option<Rc<Ancestry>>,
    members: Option<Rc<Members>>,
}

/// What a class inherits from.
#[derive(Default)]
pub(crate) struct Ancestry {
    pub(crate) superclass: Option<ClassId>,
    /// The class itself, its superclasses in order, and then its interfaces, in terms of its own type parameters.
    pub(crate) all: Vec<Ty>,
    /// Whether some supertype has no source.
    pub(crate) incomplete: bool,
    /// Why no object of it can be made.
    pub(crate) problem: Option<Box<Diagnostic>>,
}

/// What a class itself declares.
#[derive(Default)]
pub(crate) struct Members {
    pub(crate) fields: Vec<FieldId>,
    pub(crate) methods: Vec<MethodId>,
    pub(crate) constructors: Vec<MethodId>,
    pub(crate) initialisers: Vec<Initialiser>,
    pub(crate) static_initialisers: Vec<Initialiser>,
}

pub(crate) enum Initialiser {
    Field(FieldId),
    Block(Syntax),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Access {
    Private,
    Package,
    Protected,
    Public,
}

#[derive(Clone)]
pub(crate) struct Field {
    pub(crate) name: String,
    pub(crate) class: ClassId,
    pub(crate) ty: Ty,
    pub(crate) access: Access,
    pub(crate) is_static: bool,
    pub(crate) is_final: bool,
    /// Its position among the instance fields of its class, or among the constants of its enum.
    pub(crate) position: usize,
    /// An expression, an array initialiser or an enum constant.
    pub(crate) value: Option<Syntax>,
    /// Once it is known: what stands for the field if it is a constant.
    pub(crate) constant: Option<Option<Expr>>,
    pub(crate) span: Span,
}

#[derive(Clone)]
pub(crate) struct Method {
    pub(crate) name: String,
    pub(crate) class: ClassId,
    pub(crate) type_parameters: Vec<TypeVariableId>,
    pub(crate) parameters: Vec<LocalId>,
    pub(crate) result: Ty,
    pub(crate) access: Access,
    pub(crate) is_static: bool,
    pub(crate) is_constructor: bool,
    pub(crate) is_variadic: bool,
    pub(crate) body: Body,
    pub(crate) span: Span,
}

#[derive(Clone)]
pub(crate) enum Body {
    Abstract,
    Native,
    /// The whole declaration.
    Source(Syntax),
    /// A constructor that passes its arguments to this one of the superclass.
    Forward(MethodId),
    /// A constructor that is not written down.
    Implicit,
    /// That of a lambda or a snippet.
    Lowered(Stmt),
}

pub(crate) struct Local {
    pub(crate) name: String,
    pub(crate) ty: Type,
    /// Its value, if it is a constant.
    pub(crate) constant: Option<Expr>,
    pub(crate) span: Span,
}

pub(crate) struct TypeVariable {
    pub(crate) syntax: Syntax,
    scope: Scope,
}

macro_rules! tables {
    ($($table:ident: $id:ty => $item:ty,)*) => {$(
        impl Index<$id> for World {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$table[id.0]
            }
        }

        impl IndexMut<$id> for World {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$table[id.0]
            }
        }
    )*};
}
tables! {
    units: UnitId => Unit,
    classes: ClassId => Class,
    fields: FieldId => Field,
    methods: MethodId => Method,
    locals: LocalId => Local,
    type_variables: TypeVariableId => TypeVariable,
}

impl World {
    /// How many declarations may wait for each other.
    pub(crate) const MAX_DEPTH: u32 = 100;

    pub(crate) fn add_local(&mut self, name: &str, ty: impl Into<Type>, span: Span) -> LocalId {
        self.locals.push(Local { name: name.into(), ty: ty.into(), constant: None, span });
        LocalId(self.locals.len() - 1)
    }

    pub(crate) fn add_method(&mut self, method: Method) -> MethodId {
        self.methods.push(method);
        MethodId(self.methods.len() - 1)
    }

    /// The parameter of a function that has one and no declaration.
    pub(crate) fn only_parameter(&mut self, function: &Function) -> Option<LocalId> {
        let ty = match function {
            Function::Holds(_) | Function::Applies(_) | Function::Show(_) => Type::REFERENCE,
            Function::Build(view) => Type::View(view.clone()),
            _ => return None,
        };
        let local = self.parameters.get(function).copied().unwrap_or_else(|| self.add_local("value", ty, Span::NONE));
        self.parameters.insert(function.clone(), local);
        Some(local)
    }

    pub(crate) fn type_of(&self, local: LocalId) -> Ty {
        if let Type::Value(ty) = &self[local].ty { ty.clone() } else { Ty::Unknown }
    }

    pub(crate) fn parameter_types(&self, method: MethodId) -> Vec<Ty> {
        self[method].parameters.iter().map(|&parameter| self.type_of(parameter)).collect()
    }

    pub(crate) fn is_library(&self, class: ClassId) -> bool {
        self[self[class].scope.unit].is_library
    }
}

impl Method {
    /// A public instance method without parameters.
    pub(crate) fn new(name: &str, class: ClassId, result: Ty, body: Body, span: Span) -> Self {
        Self {
            name: name.into(),
            class,
            type_parameters: Vec::new(),
            parameters: Vec::new(),
            result,
            access: Access::Public,
            is_static: false,
            is_constructor: false,
            is_variadic: false,
            body,
            span,
        }
    }

    pub(crate) fn is_abstract(&self) -> bool {
        matches!(self.body, Body::Abstract)
    }
}

impl Field {
    pub(crate) fn is_enum_constant(&self) -> bool {
        self.value.as_ref().is_some_and(|value| value.kind() == "enum_constant")
    }
}
