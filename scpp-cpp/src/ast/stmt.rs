//! Statements.

use std::rc::Rc;

use scpp_core::Diagnostic;
use scpp_core::source::Span;

use super::{Arguments, Decl, Expr, Ident, Param, Path};

#[derive(Clone, Debug)]
pub(crate) struct Stmt {
    pub kind: Rc<StmtKind>,
    pub span: Span,
}

impl Stmt {
    pub(crate) fn new(kind: StmtKind, span: Span) -> Self {
        Stmt { kind: Rc::new(kind), span }
    }
}

#[derive(Debug)]
pub(crate) enum StmtKind {
    Empty,
    Expr(Expr),
    Decl(Decl),
    /// `a * b;` or `T(x);`: the expression if `head` names a value or a function, else the declaration.
    Ambiguous {
        head: Path,
        decl: Decl,
        expr: Expr,
    },
    Block(Vec<Stmt>),
    If {
        is_constexpr: bool,
        init: Option<Stmt>,
        condition: Condition,
        then: Stmt,
        otherwise: Option<Stmt>,
    },
    Switch {
        init: Option<Stmt>,
        condition: Condition,
        body: Stmt,
    },
    While {
        condition: Condition,
        body: Stmt,
    },
    DoWhile {
        body: Stmt,
        condition: Expr,
    },
    For {
        init: Option<Stmt>,
        condition: Option<Condition>,
        step: Option<Expr>,
        body: Stmt,
    },
    /// `variable` is a [`super::DeclKind::Simple`] with one declarator or a [`super::DeclKind::Binding`], without an
    /// initialiser.
    RangeFor {
        init: Option<Stmt>,
        variable: Decl,
        range: Expr,
        body: Stmt,
    },
    /// `case 1:` or GNU's `case 1 ... 5:`. Labels are statements of their own, which mark the place before the next
    /// one. A labelled statement that is not directly in a block is wrapped in one.
    Case(Expr, Option<Expr>),
    /// `default:`
    Default,
    /// `name:`
    Label(Ident),
    Goto(Ident),
    Break,
    Continue,
    Return(Option<Expr>),
    Try(Vec<Stmt>, Vec<Handler>),
    /// Valid syntax that has no model, as a noun: `"inline assembly"`.
    Unsupported(&'static str),
    /// A statement that does not parse.
    Error(Diagnostic),
}

/// What `if`, `switch`, `while` and `for` test.
#[derive(Clone, Debug)]
pub(crate) enum Condition {
    Expr(Expr),
    /// `T x = value`: a [`super::DeclKind::Simple`] with one declarator.
    Decl(Decl),
}

/// `catch (const E& e) { ... }`
#[derive(Clone, Debug)]
pub(crate) struct Handler {
    /// `None` for `catch (...)`.
    pub param: Option<Param>,
    pub body: Vec<Stmt>,
    pub span: Span,
}

/// A parsed [`super::Body`].
#[derive(Clone, Debug)]
pub(crate) struct Block {
    /// A constructor's `: a(1), b{2}`.
    pub initializers: Vec<MemberInit>,
    pub statements: Vec<Stmt>,
    /// The handlers of a function-try-block, which cover the initialisers too.
    pub handlers: Vec<Handler>,
}

/// `member(1)`, `Base<T>{1}` or `Bases(xs)...`
#[derive(Clone, Debug)]
pub(crate) struct MemberInit {
    pub target: Path,
    pub arguments: Arguments,
    pub pack: bool,
    pub span: Span,
}
