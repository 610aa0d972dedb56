//! What names stand for: classes, enums, functions, variables and templates, each in its own table.

use std::collections::HashMap;
use std::ops::{Index, IndexMut};
use std::rc::Rc;

use scpp_core::source::Span;

use super::Sema;
use super::fail::{Fail, Res};
use super::scope::Scope;
use super::tree::{Expr, Stmt};
use super::types::{List, Signature, Ty};
use crate::ast::{self, Access, ClassKey, Symbol};

/// Something that [`Sema::add`] keeps in a table.
pub(crate) trait Stored {
    type Id;

    fn store(self, tables: &mut Tables) -> Self::Id;
}

macro_rules! tables {
    ($($table:ident: $id:ident -> $item:ty,)*) => {
        #[derive(Debug, Default)]
        pub(crate) struct Tables {
            $($table: Vec<$item>,)*
        }
        $(
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
            pub(crate) struct $id(u32);

            impl Stored for $item {
                type Id = $id;

                fn store(self, tables: &mut Tables) -> $id {
                    tables.$table.push(self);
                    $id(tables.$table.len() as u32 - 1)
                }
            }

            impl Index<$id> for Sema {
                type Output = $item;

                fn index(&self, id: $id) -> &$item {
                    &self.tables.$table[id.0 as usize]
                }
            }

            impl IndexMut<$id> for Sema {
                fn index_mut(&mut self, id: $id) -> &mut $item {
                    &mut self.tables.$table[id.0 as usize]
                }
            }
        )*
    };
}

tables! {
    scopes: ScopeId -> Scope,
    classes: ClassId -> Class,
    enums: EnumId -> Enum,
    functions: FnId -> Function,
    variables: VarId -> Variable,
    templates: TemplateId -> Template,
}

impl ScopeId {
    pub(crate) const GLOBAL: ScopeId = ScopeId(0);
}

impl Sema {
    pub(crate) fn add<T: Stored>(&mut self, item: T) -> T::Id {
        item.store(&mut self.tables)
    }

    pub(crate) fn all_classes(&self) -> impl Iterator<Item = ClassId> + use<> {
        (0..self.tables.classes.len() as u32).map(ClassId)
    }

    pub(crate) fn all_scopes(&self) -> impl Iterator<Item = ScopeId> + use<> {
        (0..self.tables.scopes.len() as u32).map(ScopeId)
    }

    pub(crate) fn all_functions(&self) -> impl Iterator<Item = FnId> + use<> {
        (0..self.tables.functions.len() as u32).map(FnId)
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Entity {
    Namespace(ScopeId),
    Type(Ty),
    Template(TemplateId),
    Function(FnId),
    Variable(VarId),
    Field(ClassId, usize),
    /// An enumerator or a constant template parameter.
    Constant(Ty),
    Pack(Rc<[Entity]>),
    /// A declaration that failed.
    Error(Fail),
}

impl Entity {
    /// Whether both are the same function or template.
    pub(crate) fn is(&self, other: &Entity) -> bool {
        match (self, other) {
            (Self::Function(left), Self::Function(right)) => left == right,
            (Self::Template(left), Self::Template(right)) => left == right,
            _ => false,
        }
    }
}

/// Something that is worked out when it is first needed.
#[derive(Clone, Debug, Default)]
pub(crate) enum Lazy<T> {
    #[default]
    Pending,
    Running,
    Done(Res<T>),
}

#[derive(Debug)]
pub(crate) struct Class {
    pub name: Symbol,
    pub ty: Ty,
    pub key: ClassKey,
    pub span: Span,
    /// Where its members are bound.
    pub scope: ScopeId,
    /// Where it is a member.
    pub home: ScopeId,
    pub state: Lazy<()>,
    pub syntax: Option<Rc<ast::Class>>,
    /// The template and all its arguments, with packs spread out.
    pub instance_of: Option<(TemplateId, List)>,
    /// The template or partial specialisation that defines it, and the arguments of that.
    pub defined_by: Option<(TemplateId, Vec<Ty>)>,
    /// How many of its template's definitions outside the class have been looked at.
    pub definitions_loaded: usize,
    pub bases: Vec<Base>,
    /// The number of paths to its direct and indirect bases.
    pub base_paths: u32,
    /// The number of its bases and members of class type, at any depth. An array counts once.
    pub parts: u32,
    pub fields: Vec<Field>,
    /// Its member functions and their templates in order, with those that `using` brings in.
    pub methods: Vec<(Entity, Access)>,
    /// Functions that only argument-dependent lookup finds.
    pub friends: Vec<(Symbol, Entity)>,
    /// Bases whose constructors it inherits.
    pub inherits_constructors: Vec<ClassId>,
    pub has_implicit_members: bool,
    /// It has a virtual function, perhaps by inheritance.
    pub is_polymorphic: bool,
    /// It comes from a built-in header.
    pub is_library: bool,
    /// No source defines it; its members are inferred from their uses.
    pub is_unknown: bool,
    /// For an anonymous struct or union, the field that holds it.
    pub anonymous_in: Option<(ClassId, usize)>,
    pub closure: Option<Closure>,
}

impl Class {
    pub(crate) fn has_attribute(&self, name: &str) -> bool {
        self.syntax.as_ref().is_some_and(|syntax| syntax.attributes.iter().any(|attribute| attribute.name == name))
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Base {
    pub class: ClassId,
    pub access: Access,
    pub is_virtual: bool,
    /// It was named through a template parameter.
    pub is_dependent: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub name: Symbol,
    pub ty: Res<Ty>,
    pub span: Span,
    pub access: Access,
    pub bits: Option<u32>,
    pub init: Option<ast::Init>,
    pub is_mutable: bool,
    /// Storage that is never constructed or destroyed.
    pub is_raw: bool,
}

impl Field {
    pub(crate) fn new(name: Symbol, ty: Res<Ty>, access: Access, span: Span) -> Self {
        Field { name, ty, span, access, bits: None, init: None, is_mutable: false, is_raw: false }
    }
}

/// What makes a class the type of a lambda.
#[derive(Clone, Debug)]
pub(crate) struct Closure {
    pub default: Option<ast::CaptureMode>,
    /// What each field captures.
    pub captures: Vec<Captured>,
    /// No more captures can be added.
    pub is_sealed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Captured {
    This,
    Variable(VarId),
}

#[derive(Debug)]
pub(crate) struct Enum {
    pub name: Symbol,
    pub scope: ScopeId,
    pub home: ScopeId,
    pub is_scoped: bool,
    pub underlying: Ty,
    /// The type that decides its integral promotion.
    pub promotion: Ty,
    pub enumerators: Vec<(Symbol, i128)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Plain,
    Constructor,
    Destructor,
    Conversion,
}

/// One declaration of a function.
#[derive(Debug)]
pub(crate) struct FunctionSyntax {
    pub specifiers: ast::Specifiers,
    pub declarator: ast::Declarator,
    pub name: ast::Segment,
    pub ty: ast::FunctionType,
}

#[derive(Clone, Debug)]
pub(crate) enum Definition {
    Missing,
    /// A body, and the scope around it.
    Written(Rc<FunctionSyntax>, ScopeId),
    Defaulted,
    Deleted,
    /// A constructor that passes its arguments on to this one of a base.
    Inherited(FnId),
    /// The front end gives it a body.
    Synthesised,
}

#[derive(Clone, Debug)]
pub(crate) struct Function {
    pub name: Symbol,
    pub role: Role,
    pub span: Span,
    pub home: ScopeId,
    /// The class that it is a member of.
    pub class: Option<ClassId>,
    /// Its result may still hold `auto`.
    pub signature: Res<Signature>,
    /// Its first declaration, and the scope of that one's parameters.
    pub declaration: Option<(Rc<FunctionSyntax>, ScopeId)>,
    pub parameter_names: Vec<Symbol>,
    pub defaults: Vec<Option<(ast::Expr, ScopeId)>>,
    pub definition: Definition,
    /// Its parameters as the core sees them, and the scope of its body.
    pub frame: Option<(Rc<[VarId]>, ScopeId)>,
    /// The pointer to where it builds its result.
    pub result_slot: Option<VarId>,
    pub body: Lazy<Stmt>,
    /// The template and one argument for each of its parameters.
    pub instance_of: Option<(TemplateId, List)>,
    /// How many instances of templates have called each other to get here.
    pub generation: u32,
    pub is_static: bool,
    pub is_virtual: bool,
    pub is_pure: bool,
    pub is_explicit: bool,
    /// No source declares it.
    pub is_implicit: bool,
    /// A constructor or destructor for a base subobject, which leaves the virtual bases alone.
    pub is_for_base: bool,
}

impl Function {
    pub(crate) fn new(name: Symbol, signature: Res<Signature>, home: ScopeId, span: Span) -> Self {
        Function {
            name,
            role: Role::Plain,
            span,
            home,
            class: None,
            signature,
            declaration: None,
            parameter_names: Vec::new(),
            defaults: Vec::new(),
            definition: Definition::Missing,
            frame: None,
            result_slot: None,
            body: Lazy::Pending,
            instance_of: None,
            generation: 0,
            is_static: false,
            is_virtual: false,
            is_pure: false,
            is_explicit: false,
            is_implicit: false,
            is_for_base: false,
        }
    }

    /// The class of `this`.
    pub(crate) fn receiver(&self) -> Option<ClassId> {
        self.class.filter(|_| !self.is_static)
    }

    pub(crate) fn has_attribute(&self, name: &str) -> bool {
        let mut attributes = self.declaration.iter().flat_map(|(syntax, _)| &syntax.specifiers.attributes);
        attributes.any(|attribute| attribute.name == name)
    }
}

#[derive(Debug)]
pub(crate) struct Variable {
    pub name: Symbol,
    /// It may hold `auto`, or lack its length, until the initialiser is resolved.
    pub ty: Ty,
    pub span: Span,
    pub storage: Storage,
    /// The expression that a constant is initialised with.
    pub constant: Option<Expr>,
}

#[derive(Debug)]
pub(crate) enum Storage {
    /// A parameter, local or temporary of a function.
    Local(Option<FnId>),
    /// A static variable of a function.
    StaticLocal,
    Global(Box<Global>),
    /// A local name for a place. If `is_whole`, it is a parameter or result that lies behind a hidden pointer;
    /// otherwise a structured binding or a member of an anonymous union.
    Alias {
        owner: Option<FnId>,
        place: Expr,
        is_whole: bool,
    },
}

/// A variable of a namespace, or a static data member.
#[derive(Debug)]
pub(crate) struct Global {
    pub home: ScopeId,
    /// The scope of its initialiser.
    pub scope: ScopeId,
    pub syntax: Option<ast::Init>,
    pub is_defined: bool,
    pub is_constexpr: bool,
    /// What initialises it, if anything does.
    pub init: Lazy<Option<Expr>>,
}

impl Variable {
    pub(crate) fn local(name: Symbol, ty: Ty, owner: Option<FnId>, span: Span) -> Self {
        Variable { name, ty, span, storage: Storage::Local(owner), constant: None }
    }
}

/// `template <params> requires constraint`, in its scope.
#[derive(Clone, Debug)]
pub(crate) struct Head {
    pub params: Rc<[ast::TemplateParam]>,
    pub constraint: Option<ast::Expr>,
    pub scope: ScopeId,
}

#[derive(Debug)]
pub(crate) struct Template {
    pub name: Symbol,
    pub span: Span,
    pub home: ScopeId,
    pub head: Head,
    /// The heads of its other declarations, which may hold default arguments.
    pub other_heads: Vec<Head>,
    pub kind: TemplateKind,
    /// For a specialisation, the primary template and the arguments that it is for.
    pub specialises: Option<(TemplateId, Rc<[ast::TypeOrExpr]>)>,
    pub specialisations: Vec<TemplateId>,
    /// Definitions of members outside the class, each with the class's arguments as they are written there.
    pub definitions: Vec<(Head, Rc<[ast::TypeOrExpr]>, ast::Decl)>,
    /// Deduction guides: the written ones, and once they are needed those of its constructors.
    pub guides: Vec<TemplateId>,
    pub has_implicit_guides: bool,
    /// The specialised arguments, or a function's parameters and then its result, in terms of its own parameters.
    pub pattern: Option<Res<Rc<[Ty]>>>,
    pub instances: HashMap<List, Res<Entity>>,
}

#[derive(Clone, Debug)]
pub(crate) enum TemplateKind {
    Class(ClassKey, Option<Rc<ast::Class>>),
    Alias(ast::Type),
    Variable(Rc<(ast::Specifiers, ast::Declarator)>),
    Concept(ast::Expr),
    Function {
        declaration: Rc<FunctionSyntax>,
        definition: Option<(Head, Rc<FunctionSyntax>)>,
    },
    /// A deduction guide. That of a constructor sees the type aliases of the class.
    Guide {
        declaration: Rc<FunctionSyntax>,
        aliases: Rc<[ast::Decl]>,
    },
}

impl TemplateKind {
    pub(crate) fn is_type(&self) -> bool {
        matches!(self, Self::Class(..) | Self::Alias(_))
    }

    pub(crate) fn is_function(&self) -> bool {
        self.function().is_some()
    }

    pub(crate) fn function(&self) -> Option<&Rc<FunctionSyntax>> {
        match self {
            Self::Function { declaration, .. } | Self::Guide { declaration, .. } => Some(declaration),
            _ => None,
        }
    }
}

impl Template {
    pub(crate) fn new(name: Symbol, kind: TemplateKind, head: Head, home: ScopeId, span: Span) -> Self {
        Template {
            name,
            span,
            home,
            head,
            other_heads: Vec::new(),
            kind,
            specialises: None,
            specialisations: Vec::new(),
            definitions: Vec::new(),
            guides: Vec::new(),
            has_implicit_guides: false,
            pattern: None,
            instances: HashMap::new(),
        }
    }
}
