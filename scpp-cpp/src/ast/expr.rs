//! Expressions.

use std::rc::Rc;

use scpp_core::Diagnostic;
use scpp_core::source::Span;

use super::{Ambiguous, Body, FunctionType, Ident, Param, Path, Stmt, Symbol, TemplateParam, Type, TypeOrExpr};

#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub kind: Rc<ExprKind>,
    pub span: Span,
}

impl Expr {
    pub(crate) fn new(kind: ExprKind, span: Span) -> Self {
        Expr { kind: Rc::new(kind), span }
    }
}

#[derive(Debug)]
pub(crate) enum ExprKind {
    Literal(Literal),
    /// `10ms`: the literal and its suffix.
    UserLiteral(Literal, Symbol),
    This,
    /// `x`, `std::max<int>`, `__func__`
    Name(Path),
    /// `(x)`
    Paren(Expr),
    Unary(UnaryOp, Expr),
    Binary(BinaryOp, Expr, Expr),
    /// `a = b`, or `a += b` with its operator.
    Assign(Option<BinaryOp>, Expr, Expr),
    /// `a ? b : c`; GNU's `a ?: c` has no middle.
    Conditional(Expr, Option<Expr>, Expr),
    /// `f(a)`; also `T(a)` where `T` is a name.
    Call(Expr, Vec<Expr>),
    /// `a[i]`
    Index(Expr, Expr),
    /// `a.b`, `a->B::c`, `p->~T()`
    Member {
        object: Expr,
        arrow: bool,
        member: Path,
    },
    /// `(T)x`, `static_cast<T>(x)`. The operand of the compound literal `(T){1, 2}` is a [`ExprKind::Braced`].
    Cast(CastKind, Type, Expr),
    /// `int(x)`, `typename T::U(x)`, `T{x}`
    Construct(Type, Arguments),
    /// `{1, 2}`
    Braced(Vec<Expr>),
    /// `.a = 1`, `[2] = 1` or `.a{1}`, directly inside braces.
    Designated(Vec<Designator>, Expr),
    New(New),
    Delete {
        array: bool,
        operand: Expr,
    },
    Throw(Option<Expr>),
    Sizeof(TypeOrExpr),
    /// `sizeof...(Ts)`
    SizeofPack(Ident),
    Alignof(TypeOrExpr),
    Typeid(TypeOrExpr),
    Noexcept(Expr),
    /// A call of a name that starts with `__` and has an argument that can only be a type:
    /// `__is_same(int, T)`, `__builtin_va_arg(list, int)`. Without such an argument it is a [`ExprKind::Call`].
    Trait(Ident, Vec<TypeOrExpr>),
    Lambda(Rc<Lambda>),
    /// `xs...` in a list.
    Pack(Expr),
    /// `(left op ... op right)`; a unary fold lacks one side. `assign` is set for `=` and `+=`, which has an `op` too.
    Fold {
        left: Option<Expr>,
        op: Option<BinaryOp>,
        assign: bool,
        right: Option<Expr>,
    },
    /// `requires (T a) { a + a; }`
    Requires(Vec<Param>, Vec<Requirement>),
    /// GNU's `({ int t = a; t; })`
    Statements(Vec<Stmt>),
    /// The reading depends on what some names mean: see [`Ambiguous::settle`].
    Ambiguous(Ambiguous),
    /// Valid syntax that has no model, as a noun: `"a coroutine"`.
    Unsupported(&'static str),
    /// A malformed literal, or an initialiser that does not parse.
    Error(Diagnostic),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Literal {
    /// `longs` counts the `l`s of the suffix; `z` counts as one.
    Int {
        value: u64,
        decimal: bool,
        unsigned: bool,
        longs: u8,
    },
    /// `1.5f`
    Float(f32),
    /// `1.5`
    Double(f64),
    /// `1.5L`, rounded to a `double`.
    LongDouble(f64),
    /// The code unit, not yet sign-extended. `'ab'` is an [`Literal::Int`].
    Char(u32, Encoding),
    /// The code units of adjacent literals, without the final zero.
    String(Rc<[u32]>, Encoding),
    Bool(bool),
    /// `nullptr`, and `__null`, which `NULL` stands for.
    Null,
}

/// The prefix of a character or string literal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Plain,
    Wide,
    Utf8,
    Utf16,
    Utf32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum UnaryOp {
    Plus,
    Minus,
    Not,
    Complement,
    Deref,
    AddressOf,
    PreIncrement,
    PreDecrement,
    PostIncrement,
    PostDecrement,
}

impl UnaryOp {
    /// As in [`super::Name::Operator`].
    pub(crate) fn spelling(self) -> &'static str {
        match self {
            Self::Plus => "+",
            Self::Minus => "-",
            Self::Not => "!",
            Self::Complement => "~",
            Self::Deref => "*",
            Self::AddressOf => "&",
            Self::PreIncrement | Self::PostIncrement => "++",
            Self::PreDecrement | Self::PostDecrement => "--",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum BinaryOp {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Shl,
    Shr,
    BitAnd,
    BitOr,
    BitXor,
    And,
    Or,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    /// `<=>`
    Compare,
    Comma,
    /// `.*`
    DotStar,
    /// `->*`
    ArrowStar,
}

impl BinaryOp {
    /// As in [`super::Name::Operator`].
    pub(crate) fn spelling(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Sub => "-",
            Self::Mul => "*",
            Self::Div => "/",
            Self::Rem => "%",
            Self::Shl => "<<",
            Self::Shr => ">>",
            Self::BitAnd => "&",
            Self::BitOr => "|",
            Self::BitXor => "^",
            Self::And => "&&",
            Self::Or => "||",
            Self::Eq => "==",
            Self::Ne => "!=",
            Self::Lt => "<",
            Self::Le => "<=",
            Self::Gt => ">",
            Self::Ge => ">=",
            Self::Compare => "<=>",
            Self::Comma => ",",
            Self::DotStar => ".*",
            Self::ArrowStar => "->*",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CastKind {
    C,
    Static,
    Dynamic,
    Const,
    Reinterpret,
}

/// `(a, b)` or `{a, b}` after a type or a declared name.
#[derive(Clone, Debug)]
pub(crate) struct Arguments {
    pub braced: bool,
    pub values: Vec<Expr>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Designator {
    Field(Ident),
    Index(Expr),
}

/// `new (placement) T(arguments)`
#[derive(Clone, Debug)]
pub(crate) struct New {
    /// `::new`
    pub global: bool,
    pub placement: Vec<Expr>,
    /// For `new T[n]`, an array whose outermost length need not be constant.
    pub ty: Type,
    pub init: Option<Arguments>,
}

#[derive(Debug)]
pub(crate) struct Lambda {
    pub default_capture: Option<CaptureMode>,
    pub captures: Vec<Capture>,
    pub template_params: Vec<TemplateParam>,
    /// The result is [`super::TypeKind::Auto`] where none is written.
    pub signature: FunctionType,
    pub is_mutable: bool,
    pub body: Body,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CaptureMode {
    Copy,
    Reference,
}

#[derive(Clone, Debug)]
pub(crate) enum Capture {
    /// `this` is by reference and `*this` by copy.
    This(CaptureMode),
    /// `x`, `&x`, `xs...`, `y = x + 1`
    Variable { name: Ident, mode: CaptureMode, pack: bool, init: Option<Expr> },
}

/// One line of a `requires` expression.
#[derive(Clone, Debug)]
pub(crate) enum Requirement {
    /// `a + b;` or `{ a + b } noexcept -> Concept<int>;`
    Expr { expr: Expr, noexcept: bool, concept: Option<Path> },
    /// `typename T::type;`
    Type(Type),
    /// `requires Concept<T>;`
    Nested(Expr),
}
