//! Declarations, at namespace, class and block scope alike.

use std::rc::Rc;

use scpp_core::Diagnostic;
use scpp_core::source::Span;

use super::{Arguments, Attribute, Body, Expr, Ident, Param, Path, Symbol, Type};

#[derive(Clone, Debug)]
pub(crate) struct Decl {
    pub kind: Rc<DeclKind>,
    pub span: Span,
}

impl Decl {
    pub(crate) fn new(kind: DeclKind, span: Span) -> Self {
        Decl { kind: Rc::new(kind), span }
    }
}

#[derive(Debug)]
pub(crate) enum DeclKind {
    /// `;`, and an undefined macro that stands alone.
    Empty,
    /// Variables, fields, typedefs and functions, with or without a body. A class or enum is defined by `base`:
    /// `struct X {};` and `friend class X;` have no declarators.
    Simple { specifiers: Specifiers, base: Type, declarators: Vec<Declarator> },
    /// `const auto& [a, b] = pair;`
    Binding { specifiers: Specifiers, ty: Type, names: Vec<Ident>, init: Option<Init> },
    /// `namespace a { ... }`; `namespace a::b {}` is one inside the other.
    Namespace { name: Option<Ident>, is_inline: bool, members: Vec<Decl> },
    /// `namespace a = b::c;`
    NamespaceAlias(Ident, Path),
    /// `using namespace std;`
    UsingNamespace(Path),
    /// `using enum E;`
    UsingEnum(Path),
    /// `using Base::f, Base::g;`. `pack` is set for `using Bases::f...;`.
    Using { paths: Vec<Path>, pack: bool },
    /// `using A = int;`
    Alias(Ident, Type),
    /// `template <params> requires constraint decl`. An explicit specialisation has no parameters.
    Template { params: Vec<TemplateParam>, constraint: Option<Expr>, decl: Decl },
    /// `template class X<int>;`, with or without `extern`.
    Instantiation,
    /// `concept C = condition;`, inside a [`DeclKind::Template`].
    Concept(Ident, Expr),
    /// `X(int) -> X<long>;`
    DeductionGuide { name: Ident, params: Vec<Param>, result: Type },
    /// `extern "C" { ... }`. In `extern "C" int x;` the one member has `is_extern` set.
    Linkage(Vec<Decl>),
    /// `static_assert(condition, "message");`
    StaticAssert,
    /// `public:`
    Access(Access),
    /// Valid syntax that has no model, as a noun: `"inline assembly"`.
    Unsupported(&'static str),
    /// A declaration that does not parse, and the identifiers in its head, before any body or initialiser.
    Error { diagnostic: Diagnostic, names: Vec<Symbol> },
}

/// The words of a declaration that are not part of its type.
#[derive(Clone, Debug, Default)]
pub(crate) struct Specifiers {
    pub is_typedef: bool,
    pub is_static: bool,
    pub is_extern: bool,
    pub is_thread_local: bool,
    pub is_mutable: bool,
    pub is_inline: bool,
    /// `constexpr` or `consteval`.
    pub is_constexpr: bool,
    pub is_virtual: bool,
    pub is_friend: bool,
    pub is_explicit: bool,
    /// The condition of `explicit(condition)`.
    pub explicit_if: Option<Expr>,
    /// Those of the declarators too.
    pub attributes: Vec<Attribute>,
}

/// One declared name.
#[derive(Clone, Debug)]
pub(crate) struct Declarator {
    /// `None` for an unnamed bit-field.
    pub name: Option<Path>,
    /// The whole type. A function has a [`super::TypeKind::Function`].
    pub ty: Type,
    pub init: Option<Init>,
    pub bit_width: Option<Expr>,
    pub is_override: bool,
    pub is_final: bool,
    /// A trailing `requires` clause.
    pub constraint: Option<Expr>,
    /// `T x(a);` is given as a function, with its reading as a variable here. That one holds if the
    /// [`Type::head`] of some parameter names a value.
    pub or_variable: Option<Box<Declarator>>,
    pub span: Span,
}

/// What follows a declarator.
#[derive(Clone, Debug)]
pub(crate) enum Init {
    /// `= value`, `= {1, 2}`
    Assign(Expr),
    /// `(1, 2)`, `{1, 2}`
    Direct(Arguments),
    /// A function's definition.
    Body(Body),
    /// `= 0` after a function declarator.
    Pure,
    /// `= default`
    Default,
    /// `= delete`
    Delete,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Access {
    Public,
    Protected,
    Private,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ClassKey {
    Class,
    Struct,
    Union,
}

/// The definition of a class.
#[derive(Debug)]
pub(crate) struct Class {
    pub key: ClassKey,
    /// It has template arguments in a specialisation, and qualifiers outside its scope.
    pub name: Option<Path>,
    pub is_final: bool,
    pub bases: Vec<Base>,
    pub members: Vec<Decl>,
    /// Under `#pragma pack` it has one called `pragma_pack`.
    pub attributes: Vec<Attribute>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Base {
    /// A [`super::TypeKind::Pack`] for `Bases...`.
    pub ty: Type,
    pub access: Option<Access>,
    pub is_virtual: bool,
}

#[derive(Debug)]
pub(crate) struct Enum {
    pub name: Option<Path>,
    pub is_scoped: bool,
    pub underlying: Option<Type>,
    /// `None` in `enum class E : int;`.
    pub enumerators: Option<Vec<Enumerator>>,
    pub attributes: Vec<Attribute>,
}

#[derive(Clone, Debug)]
pub(crate) struct Enumerator {
    pub name: Ident,
    pub value: Option<Expr>,
}

#[derive(Clone, Debug)]
pub(crate) struct TemplateParam {
    pub name: Option<Ident>,
    pub kind: TemplateParamKind,
    pub pack: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum TemplateParamKind {
    /// `class T = int`, or `std::integral T` with its concept.
    Type { concept: Option<Path>, default: Option<Type> },
    /// `int N = 3`
    Value { ty: Type, default: Option<Expr> },
    /// `template <class> class C = std::vector`
    Template { default: Option<Path> },
}
