//! The syntax tree of C++98 to C++20.
//!
//! Nothing here is resolved: a name is only a [`Path`]. Declarators are already turned inside out, so every declared
//! name has its whole [`Type`]. [`Expr`], [`Type`], [`Stmt`] and [`Decl`] are cheap to clone, because their kinds are
//! shared; a template is instantiated by resolving the same tree again.
//!
//! Where the grammar alone cannot decide, the tree leaves the choice to name resolution:
//!
//! | source | node |
//! | --- | --- |
//! | `a * b;` | [`StmtKind::Ambiguous`] |
//! | `X<a>`, `sizeof(a)` | [`TypeOrExpr::Either`] |
//! | `T x(a);` | [`Declarator::or_variable`] |
//! | `(a) - b`, `a < b > (c)` | [`ExprKind::Ambiguous`] |

mod decl;
mod expr;
mod stmt;
mod types;

use std::fmt;

use scpp_core::source::Span;

pub(crate) use crate::parse::{Ambiguous, Body, Meaning};
pub(crate) use decl::*;
pub(crate) use expr::*;
pub(crate) use stmt::*;
pub(crate) use types::*;

/// An interned spelling. It is `Copy`, compares and hashes in constant time, and dereferences to `str`.
pub(crate) type Symbol = ustr::Ustr;

/// An identifier where it is written.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ident {
    pub name: Symbol,
    pub span: Span,
}

/// A name that may be qualified: `::a::B<int>::c`.
#[derive(Clone, Debug)]
pub(crate) struct Path {
    /// It starts with `::`.
    pub global: bool,
    /// Never empty.
    pub segments: Vec<Segment>,
    pub span: Span,
}

impl Path {
    /// The segment that names the thing itself.
    pub(crate) fn last(&self) -> &Segment {
        &self.segments[self.segments.len() - 1]
    }

    /// The segments before the last.
    pub(crate) fn qualifiers(&self) -> &[Segment] {
        &self.segments[..self.segments.len() - 1]
    }

    /// The identifier, if the path is nothing more.
    pub(crate) fn as_ident(&self) -> Option<Symbol> {
        match &self.segments[..] {
            [Segment { name: Name::Ident(name), args: None, .. }] if !self.global => Some(*name),
            _ => None,
        }
    }
}

impl From<Ident> for Path {
    fn from(Ident { name, span }: Ident) -> Self {
        Path { global: false, segments: vec![Segment { name: Name::Ident(name), args: None, span }], span }
    }
}

/// Shows the names without their template arguments.
impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, segment) in self.segments.iter().enumerate() {
            write!(f, "{}{}", if index > 0 || self.global { "::" } else { "" }, segment.name)?;
        }
        Ok(())
    }
}

/// One part of a [`Path`].
#[derive(Clone, Debug)]
pub(crate) struct Segment {
    pub name: Name,
    /// `<int, 3>`. An argument `Ts...` is a [`TypeKind::Pack`] or an [`ExprKind::Pack`].
    pub args: Option<std::rc::Rc<[TypeOrExpr]>>,
    pub span: Span,
}

/// An unqualified name.
#[derive(Clone, Debug)]
pub(crate) enum Name {
    /// `x`; also the name of a constructor.
    Ident(Symbol),
    /// `~X`
    Destructor(Symbol),
    /// `operator+`, by its spelling without spaces: `+`, `()`, `[]`, `->`, `new`, `delete[]`, `co_await`.
    Operator(&'static str),
    /// `operator bool`
    Conversion(Type),
    /// `operator""_ms`, by its suffix.
    LiteralOperator(Symbol),
    /// `decltype(x)` before `::`.
    Decltype(Expr),
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Ident(name) => f.write_str(name),
            Self::Destructor(name) => write!(f, "~{name}"),
            Self::Operator(op) if op.starts_with(char::is_alphabetic) => write!(f, "operator {op}"),
            Self::Operator(op) => write!(f, "operator{op}"),
            Self::Conversion(_) => f.write_str("operator (conversion)"),
            Self::LiteralOperator(suffix) => write!(f, "operator\"\"{suffix}"),
            Self::Decltype(_) => f.write_str("decltype(...)"),
        }
    }
}

/// A template argument, or the operand of `sizeof`, `alignof`, `typeid` or a type trait.
#[derive(Clone, Debug)]
pub(crate) enum TypeOrExpr {
    Type(Type),
    Expr(Expr),
    /// Both readings parse. It is the type if [`Type::head`] names a type or a class template.
    Either(Type, Expr),
}

/// `[[nodiscard]]`, `__attribute__((packed))`, `__declspec(dllexport)` or `alignas(8)`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Attribute {
    /// Without namespace and surrounding underscores: `packed`, `cleanup`, `alignas`. Arguments are dropped.
    pub name: Symbol,
}
