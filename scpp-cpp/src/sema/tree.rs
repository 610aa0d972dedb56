//! The typed tree. Its finished nodes are those of the Generic Language Interface.

use std::fmt;
use std::rc::Rc;

use scpp_core::gli;
use scpp_core::ir::{BinaryOp, Value};
use scpp_core::source::Span;

use super::Sema;
use super::entity::{Entity, FnId, ScopeId, VarId, Variable};
use super::fail::{Fail, Res};
use super::infer::Undeclared;
use super::object::Tag;
use super::types::{Kind, Ty};
use crate::ast::Symbol;

/// The node types of C++.
#[derive(Clone, Debug)]
pub(crate) struct Cxx;

impl gli::Nodes for Cxx {
    type Type = Bare;
    type Function = FnId;
    type Variable = VarId;
    type Tag = Tag;
    type Statement = Stmt;
    type Expression = Expr;
}

pub(crate) type Op = gli::Expression<Cxx>;
pub(crate) type Do = gli::Statement<Cxx>;

/// A type without qualifiers, as the core knows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Bare(Ty);

impl Bare {
    pub(crate) fn ty(self) -> Ty {
        self.0
    }
}

impl From<Ty> for Bare {
    fn from(ty: Ty) -> Self {
        Bare(ty.stored())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Category {
    Lvalue,
    Xvalue,
    Prvalue,
}

/// What sets an expression apart from others of its type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    None,
    /// The literal `0`, which is a null pointer too.
    Zero,
    /// A bit-field, which is stored as this type.
    BitField(Ty),
    /// A base subobject, whose virtual bases are not its own to construct or destroy.
    Base,
}

/// An expression. Its type is never a reference, except for the storage of one.
#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub node: Rc<Node>,
    pub ty: Ty,
    pub category: Category,
    pub mark: Mark,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum Node {
    Done(Op),
    /// A class or array prvalue, which is built wherever it is wanted.
    Build(Builder),
    /// A member of a union, by its position. Reading it needs it to be the active one.
    Variant(Expr, usize),
    /// `{a, .b = c}`
    Braced(Vec<(Option<Symbol>, Expr)>),
    Overloads(Overloads),
    Undeclared(Undeclared),
}

type Build = dyn Fn(&mut Sema, Expr) -> Res<Expr>;

/// Gives the effect that initialises a place. It may use the place more than once.
#[derive(Clone)]
pub(crate) struct Builder(pub Rc<Build>);

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Builder")
    }
}

/// The functions that a name may mean.
#[derive(Clone, Debug)]
pub(crate) struct Overloads {
    pub name: Symbol,
    pub entities: Vec<Entity>,
    pub explicit: Option<Vec<Ty>>,
    /// The `a` of `a.f`.
    pub object: Option<Expr>,
    /// The `A` of `A::f`, which turns off virtual dispatch.
    pub qualifier: Option<ScopeId>,
    /// It is the operand of `&`.
    pub is_address: bool,
}

impl Expr {
    pub(crate) fn new(node: Node, ty: Ty, category: Category, span: Span) -> Self {
        Expr { node: Rc::new(node), ty, category, mark: Mark::None, span }
    }

    pub(crate) fn value(op: Op, ty: Ty, span: Span) -> Self {
        Self::new(Node::Done(op), ty, Category::Prvalue, span)
    }

    pub(crate) fn place(op: Op, ty: Ty, span: Span) -> Self {
        Self::new(Node::Done(op), ty, Category::Lvalue, span)
    }

    pub(crate) fn effect(op: Op, span: Span) -> Self {
        Self::value(op, Ty::VOID, span)
    }

    pub(crate) fn untyped(node: Node, span: Span) -> Self {
        Self::new(node, Ty::UNTYPED, Category::Prvalue, span)
    }

    pub(crate) fn build(ty: Ty, span: Span, build: impl Fn(&mut Sema, Expr) -> Res<Expr> + 'static) -> Self {
        Self::new(Node::Build(Builder(Rc::new(build))), ty, Category::Prvalue, span)
    }

    pub(crate) fn constant(value: Value, ty: Ty, span: Span) -> Self {
        Self::value(Op::Constant(value, ty.into()), ty.bare(), span)
    }

    /// An integer, an enumerator or a `bool`.
    pub(crate) fn number(number: i128, ty: Ty, span: Span) -> Self {
        let value = if ty.bare() == Ty::BOOL { Value::Boolean(number != 0) } else { Value::Number(number) };
        Self::constant(value, ty, span)
    }

    pub(crate) fn truth(truth: bool, span: Span) -> Self {
        Self::number(truth.into(), Ty::BOOL, span)
    }

    pub(crate) fn zero(ty: Ty, span: Span) -> Self {
        Self::value(Op::Zero(ty.into()), ty.bare(), span)
    }

    /// Evaluates the expressions for their effects, and has no value.
    pub(crate) fn effects(mut all: Vec<Expr>, span: Span) -> Self {
        all.retain(|expr| !expr.is_nothing());
        let nothing = Self::effect(Op::Statement(Stmt::nothing()), span);
        if all.is_empty() {
            return nothing;
        }
        all.push(nothing);
        Self::effect(Op::Sequence(all), span)
    }

    pub(crate) fn nothing(span: Span) -> Self {
        Self::effects(Vec::new(), span)
    }

    pub(crate) fn is_nothing(&self) -> bool {
        matches!(self.op(), Some(Op::Statement(stmt)) if matches!(&*stmt.node, Do::Group(all) if all.is_empty()))
    }

    pub(crate) fn refusal(fail: &Fail, ty: Ty, span: Span) -> Self {
        Self::value(Op::Refuse(fail.diagnostic(span)), ty, span)
    }

    /// This expression, after another has been evaluated for its effect.
    pub(crate) fn after(self, effect: Expr) -> Self {
        if effect.is_nothing() {
            return self;
        }
        match &*self.node {
            Node::Build(Builder(build)) => {
                let (build, span) = (build.clone(), self.span);
                Self::build(self.ty, span, move |sema, place| Ok(build(sema, place)?.after(effect.clone())))
            }
            _ if self.is_nothing() => Self::effects(vec![effect], self.span),
            _ => Expr { mark: self.stored_mark(), ..self.with_op(Op::Sequence(vec![effect, self.clone()])) },
        }
    }

    fn stored_mark(&self) -> Mark {
        if self.mark == Mark::Zero { Mark::None } else { self.mark }
    }

    /// Another node with the same type and category.
    pub(crate) fn with_op(&self, op: Op) -> Self {
        Expr { node: Rc::new(Node::Done(op)), ..self.clone() }
    }

    /// The same node, seen as another type that is stored in the same way.
    pub(crate) fn retyped(self, ty: Ty) -> Self {
        Expr { ty, mark: self.stored_mark(), ..self }
    }

    pub(crate) fn with_category(self, category: Category) -> Self {
        Expr { category, ..self }
    }

    pub(crate) fn op(&self) -> Option<&Op> {
        if let Node::Done(op) = &*self.node { Some(op) } else { None }
    }

    pub(crate) fn as_constant(&self) -> Option<&Value> {
        if let Some(Op::Constant(value, _)) = self.op() { Some(value) } else { None }
    }

    /// The value of a constant integer, enumerator or `bool`.
    pub(crate) fn as_number(&self) -> Option<i128> {
        match self.as_constant()? {
            Value::Number(number) => Some(*number),
            Value::Boolean(truth) => Some((*truth).into()),
            _ => None,
        }
    }

    pub(crate) fn is_undeclared_call(&self) -> bool {
        matches!(*self.node, Node::Undeclared(Undeclared::Call(..)))
    }

    pub(crate) fn is_lvalue(&self) -> bool {
        self.category == Category::Lvalue
    }

    pub(crate) fn is_prvalue(&self) -> bool {
        self.category == Category::Prvalue
    }

    pub(crate) fn compare(op: BinaryOp, left: Expr, right: Expr) -> Self {
        let span = left.span;
        Self::value(Op::Binary(op, left, right), Ty::BOOL, span)
    }

    /// `condition ? then : otherwise`, with the type of `then`.
    pub(crate) fn choose(condition: Expr, then: Expr, otherwise: Expr) -> Self {
        let (ty, span) = (then.ty, condition.span);
        Self::value(Op::Conditional(condition, then, otherwise), ty, span)
    }

    /// Has an effect only if the condition holds.
    pub(crate) fn only_if(condition: Expr, effect: Expr) -> Self {
        let span = effect.span;
        Self::effect(Op::Statement(Stmt::new(Do::If(condition, effect.into(), None), span)), span)
    }

    /// A part of a record, by its position at run time.
    pub(crate) fn part(&self, index: usize, ty: Ty) -> Self {
        let op = Op::Field(self.clone(), index as u32);
        let category = if self.is_lvalue() { Category::Lvalue } else { Category::Xvalue };
        Self::new(Node::Done(op), ty, category, self.span)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Stmt {
    pub node: Rc<Do>,
    pub span: Span,
}

impl Stmt {
    pub(crate) fn new(node: Do, span: Span) -> Self {
        Stmt { node: Rc::new(node), span }
    }

    pub(crate) fn nothing() -> Self {
        Self::new(Do::Group(Vec::new()), Span::NONE)
    }

    pub(crate) fn block(all: Vec<Stmt>, span: Span) -> Self {
        Self::new(Do::Block(all), span)
    }

    pub(crate) fn refusal(fail: &Fail, span: Span) -> Self {
        Self::new(Do::Refuse(fail.diagnostic(span)), span)
    }
}

impl From<Expr> for Stmt {
    fn from(expr: Expr) -> Self {
        let span = expr.span;
        if expr.is_nothing() { Stmt::nothing() } else { Stmt::new(Do::Expression(expr), span) }
    }
}

impl Sema {
    /// The pointer to a place. A function is its own pointer.
    pub(crate) fn address_of(&mut self, place: Expr) -> Expr {
        let (ty, span) = (self.pointer_to(place.ty), place.span);
        match place.op() {
            _ if self.as_function(place.ty).is_some() => place.retyped(ty).with_category(Category::Prvalue),
            Some(Op::Deref(pointer, _)) if matches!(pointer.op(), Some(Op::This)) => Expr::value(Op::This, ty, span),
            _ => Expr::value(Op::AddressOf(place), ty, span),
        }
    }

    /// The place of type `ty` that a pointer or a stored reference names.
    pub(crate) fn follow(&self, pointer: Expr, ty: Ty) -> Expr {
        let span = pointer.span;
        match self.kind(ty) {
            Kind::Function(_) => pointer.retyped(ty).with_category(Category::Lvalue),
            _ => Expr::place(Op::Deref(pointer, ty.into()), ty, span),
        }
    }

    /// What a variable, field or result of a declared type stands for: a reference is followed.
    pub(crate) fn through_reference(&self, stored: Expr) -> Expr {
        match self.kind(stored.ty) {
            Kind::Reference(ty) | Kind::RvalueReference(ty) => self.follow(stored, ty),
            _ => stored,
        }
    }

    /// The category of a call or cast whose result has this declared type.
    pub(crate) fn category_of(&self, declared: Ty) -> Category {
        match self.kind(declared) {
            Kind::Reference(_) => Category::Lvalue,
            Kind::RvalueReference(inner) if self.as_function(inner).is_some() => Category::Lvalue,
            Kind::RvalueReference(_) => Category::Xvalue,
            _ => Category::Prvalue,
        }
    }

    /// An expression that is never evaluated, like a call that returns `declared`.
    pub(crate) fn placeholder(&self, declared: Ty, span: Span) -> Expr {
        let ty = self.unreferenced(declared);
        Expr::new(Node::Done(Op::Blank(ty.into())), ty, self.category_of(declared), span)
    }

    /// A local without a name.
    pub(crate) fn hidden_variable(&mut self, ty: Ty, span: Span) -> (VarId, Expr) {
        let variable = self.add(Variable::local(Symbol::default(), ty, self.current_function(), span));
        (variable, Expr::place(Op::Variable(variable), ty, span))
    }

    /// Evaluates a scalar once: gives the effect that does, and an expression for its value.
    pub(crate) fn hold(&mut self, value: Expr) -> (Expr, Expr) {
        let span = value.span;
        if matches!(value.op(), Some(Op::This | Op::Constant(..))) {
            return (Expr::nothing(span), value);
        }
        let (variable, place) = self.hidden_variable(value.ty, span);
        let initialiser = Expr::effect(Op::Assign(place.clone(), value), span);
        let held = Expr::effect(Op::Temporary { variable, initialiser, cleanup: None, extended: false }, span);
        (held, place.with_category(Category::Prvalue))
    }

    /// Evaluates a place once: gives the effect that does, and an expression for the same place.
    pub(crate) fn hold_place(&mut self, place: Expr) -> (Expr, Expr) {
        if is_stable(&place) {
            return (Expr::nothing(place.span), place);
        }
        let (ty, category, mark) = (place.ty, place.category, place.mark);
        let pointer = self.address_of(place);
        let (effect, pointer) = self.hold(pointer);
        (effect, Expr { category, mark, ..self.follow(pointer, ty) })
    }
}

/// Whether evaluating a place again gives the same place, and does nothing else.
fn is_stable(place: &Expr) -> bool {
    match place.op() {
        Some(Op::Variable(_)) => true,
        Some(Op::Deref(pointer, _)) => matches!(pointer.op(), Some(Op::This)),
        Some(Op::Field(whole, _)) => is_stable(whole),
        _ => false,
    }
}
