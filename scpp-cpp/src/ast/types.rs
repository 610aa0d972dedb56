//! Types as they are written.

use std::rc::Rc;

use scpp_core::source::Span;

use super::{Class, ClassKey, Enum, Expr, Ident, Path};

/// A type with its top-level qualifiers.
#[derive(Clone, Debug)]
pub(crate) struct Type {
    pub kind: Rc<TypeKind>,
    pub cv: Cv,
    pub span: Span,
}

impl Type {
    /// An unqualified type.
    pub(crate) fn new(kind: TypeKind, span: Span) -> Self {
        Type { kind: Rc::new(kind), cv: Cv::default(), span }
    }

    /// The name that the type is built on: `a` in `a *(*)[3]`.
    pub(crate) fn head(&self) -> Option<&Path> {
        match &*self.kind {
            TypeKind::Named(path) => Some(path),
            TypeKind::Pointer(inner)
            | TypeKind::Reference(inner)
            | TypeKind::RvalueReference(inner)
            | TypeKind::MemberPointer { pointee: inner, .. }
            | TypeKind::Array(inner, _)
            | TypeKind::Pack(inner) => inner.head(),
            TypeKind::Function(function) => function.result.head(),
            _ => None,
        }
    }
}

/// `const` and `volatile`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Cv {
    pub is_const: bool,
    pub is_volatile: bool,
}

#[derive(Debug)]
pub(crate) enum TypeKind {
    Builtin(Builtin),
    /// `std::vector<int>`, `typename T::type`
    Named(Path),
    /// `struct X`, which declares `X` if it is new.
    ElaboratedClass(ClassKey, Path),
    /// `enum E`
    ElaboratedEnum(Path),
    /// `struct X { ... }`. All declarators of one declaration share the `Rc`.
    Class(Rc<Class>),
    /// `enum E { ... }` or `enum class E : int`. All declarators of one declaration share the `Rc`.
    Enum(Rc<Enum>),
    /// `auto`; a concept before it is dropped.
    Auto,
    /// `decltype(auto)`
    DecltypeAuto,
    /// `decltype(x)`
    Decltype(Expr),
    /// `__typeof__(x)`, which is never a reference.
    Typeof(super::TypeOrExpr),
    /// The result of a constructor, destructor or conversion function, where none is written.
    Omitted,
    Pointer(Type),
    Reference(Type),
    RvalueReference(Type),
    /// `int C::*`
    MemberPointer {
        class: Path,
        pointee: Type,
    },
    /// `int[3]`, `int[]`
    Array(Type, Option<Expr>),
    Function(FunctionType),
    /// `Ts...`, always outermost: the parameter `Ts&&... xs` is a pack of references.
    Pack(Type),
}

/// A type that is spelt with keywords.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Builtin {
    Void,
    Bool,
    Char,
    SignedChar,
    UnsignedChar,
    WChar,
    Char8,
    Char16,
    Char32,
    Short,
    UnsignedShort,
    Int,
    UnsignedInt,
    Long,
    UnsignedLong,
    LongLong,
    UnsignedLongLong,
    Int128,
    UnsignedInt128,
    Float,
    Double,
    LongDouble,
}

/// `R (params) const & noexcept`
#[derive(Clone, Debug)]
pub(crate) struct FunctionType {
    /// A trailing result type stands here, in place of its `auto`.
    pub result: Type,
    /// The result was written after `->`, so it sees the parameters.
    pub trailing_result: bool,
    /// Empty for `(void)`.
    pub params: Vec<Param>,
    /// It ends in C's `...`.
    pub variadic: bool,
    pub cv: Cv,
    pub ref_qualifier: Option<RefQualifier>,
    pub exceptions: ExceptionSpec,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum RefQualifier {
    Lvalue,
    Rvalue,
}

/// What a function says that it throws.
#[derive(Clone, Debug, Default)]
pub(crate) enum ExceptionSpec {
    #[default]
    None,
    /// `noexcept`, `throw()`
    Noexcept,
    /// `noexcept(condition)`
    NoexceptIf(Expr),
    /// `throw(A, B)`
    Dynamic(Vec<Type>),
}

/// A parameter of a function, a lambda, a handler or a template.
#[derive(Clone, Debug)]
pub(crate) struct Param {
    pub name: Option<Ident>,
    /// As written: arrays and functions have not decayed.
    pub ty: Type,
    pub default: Option<Expr>,
    pub span: Span,
}
