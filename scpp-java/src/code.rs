//! The nodes that the core sees. A lowered body is a tree of the GLI's own statements and expressions.

use std::cell::RefCell;
use std::rc::Rc;

use scpp_core::gli::{Call, Expression, Nodes, Statement};
use scpp_core::ir::{BinaryOp, Value};
use scpp_core::source::Span;

use crate::types::{BOOLEAN, ClassId, FieldId, INT, LocalId, MethodId, Primitive, Ty};

#[derive(Clone, Debug)]
pub(crate) struct Jvm;

impl Nodes for Jvm {
    type Type = Type;
    type Function = Function;
    type Variable = Variable;
    /// The erased type of an object or array.
    type Tag = Ty;
    type Statement = Stmt;
    type Expression = Expr;
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Type {
    /// A value of Java. Every reference points to the `Object` part of its object, so no conversion changes it.
    Value(Ty),
    /// The storage of an object: its superclass, and then its fields. That of `Object` is just the tag.
    Object(ClassId),
    /// The storage of an array of primitives or of references: an `Object`, and a pointer to the elements.
    Array(Option<Primitive>),
    View(View),
    /// The name of a record, as an enum with one value.
    Name(ClassId),
    /// The characters of a string's view.
    Text,
    Pointer(Rc<Type>),
    /// The characters of a literal.
    Characters(u32),
    /// What `>>>` shifts, by its width.
    Unsigned(u8),
    Tag,
    /// What a `catch` takes.
    AnyOf(Rc<[ClassId]>),
}

impl Type {
    pub(crate) const REFERENCE: Self = Self::Value(Ty::Null);

    pub(crate) fn pointer(self) -> Self {
        Self::Pointer(self.into())
    }
}

impl From<&Ty> for Type {
    fn from(ty: &Ty) -> Self {
        Self::Value(ty.clone())
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    Method(MethodId),
    /// The method, called on a reference: what virtual calls name and run.
    Virtual(MethodId),
    /// The same, for a method that overrides one with wider parameters: it casts them.
    Bridge(MethodId),
    /// A constructor, run on a whole object.
    Whole(MethodId),
    /// Sets the tag of an object.
    Prepare(ClassId),
    /// Runs the static initialisers of a class, the first time.
    Initialise(ClassId),
    /// Gives the value of a constant field.
    Constant(FieldId),
    /// Whether an object has this erased type. It is called virtually.
    Is(Ty),
    /// What `Is` runs; `None` where a missing supertype hides the answer.
    Answer(Option<bool>),
    /// Whether an array with this element type can hold an object. It is called virtually.
    Holds(Ty),
    /// Gives the `Class` of an object with this tag. It is called virtually.
    ClassOf(Ty),
    /// Whether a reference that is not null has this view.
    Applies(View),
    /// From such a reference to its view.
    Show(View),
    /// From a view to a reference.
    Build(View),
}

/// A way in which labels and bounds see a reference.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum View {
    /// An object, by its name.
    Object(ClassId),
    Enum(ClassId),
    Boxed(Primitive),
    Text,
    /// An array or container of this type, by its elements.
    Elements(Ty),
    Optional(Ty),
    /// A record or map entry, by its fields. They follow its name if the reference may be to one of another class.
    Record {
        ty: Ty,
        named: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Variable {
    Local(LocalId),
    Static(FieldId),
    /// Whether the initialisation of a class has begun.
    Initialised(ClassId),
}

#[derive(Clone, Debug)]
pub(crate) struct Expr(pub(crate) Rc<(Expression<Jvm>, Span)>);

/// A statement. It can be filled in later, as a `yield` is once the type of its switch is known.
#[derive(Clone, Debug)]
pub(crate) struct Stmt(pub(crate) Rc<(RefCell<Statement<Jvm>>, Span)>);

impl From<Expression<Jvm>> for Expr {
    fn from(expression: Expression<Jvm>) -> Self {
        Self(Rc::new((expression, Span::NONE)))
    }
}

impl From<Statement<Jvm>> for Stmt {
    fn from(statement: Statement<Jvm>) -> Self {
        Self::at(statement, Span::NONE)
    }
}

impl From<Expr> for Stmt {
    fn from(effect: Expr) -> Self {
        Statement::Expression(effect).into()
    }
}

impl From<LocalId> for Expr {
    fn from(local: LocalId) -> Self {
        Expression::Variable(Variable::Local(local)).into()
    }
}

impl Stmt {
    pub(crate) fn at(statement: Statement<Jvm>, span: Span) -> Self {
        Self(Rc::new((statement.into(), span)))
    }

    pub(crate) fn block(statements: impl IntoIterator<Item = Stmt>) -> Self {
        Statement::Block(statements.into_iter().collect()).into()
    }

    pub(crate) fn when(condition: Expr, then: impl Into<Stmt>) -> Self {
        Statement::If(condition, then.into(), None).into()
    }

    pub(crate) fn returning(value: Expr) -> Self {
        Statement::Return(Some(value)).into()
    }
}

impl Expr {
    pub(crate) fn number(number: i128, ty: &Ty) -> Self {
        Expression::Constant(Value::Number(number), ty.into()).into()
    }

    pub(crate) fn int(number: usize) -> Self {
        Self::number(number as i128, &INT)
    }

    pub(crate) fn truth(truth: bool) -> Self {
        Expression::Constant(Value::Boolean(truth), Type::Value(BOOLEAN)).into()
    }

    pub(crate) fn null() -> Self {
        Expression::Zero(Type::REFERENCE).into()
    }

    pub(crate) fn this() -> Self {
        Expression::This.into()
    }

    pub(crate) fn nothing() -> Self {
        Self::sequence([])
    }

    pub(crate) fn sequence(parts: impl IntoIterator<Item = Expr>) -> Self {
        Expression::Sequence(parts.into_iter().collect()).into()
    }

    pub(crate) fn call(function: Function, receiver: Option<Expr>, arguments: Vec<Expr>) -> Self {
        Expression::Call(Call::new(function, receiver, arguments)).into()
    }

    /// A call on this reference that depends on its tag.
    pub(crate) fn dispatch(self, function: Function, arguments: Vec<Expr>) -> Self {
        Expression::VirtualCall(Call::new(function, Some(self), arguments), vec![0]).into()
    }

    pub(crate) fn at(self, span: Span) -> Self {
        Self(Rc::new((self.0.0.clone(), span)))
    }

    /// The number, if this is a literal one.
    pub(crate) fn literal(&self) -> Option<i128> {
        if let Expression::Constant(Value::Number(number), _) = self.0.0 { Some(number) } else { None }
    }

    pub(crate) fn assign(self, value: Expr) -> Self {
        Expression::Assign(self, value).into()
    }

    pub(crate) fn binary(self, op: BinaryOp, right: Expr) -> Self {
        Expression::Wrapping(op, self, right).into()
    }

    pub(crate) fn equals_null(self) -> Self {
        self.binary(BinaryOp::Equals, Self::null())
    }

    pub(crate) fn negated(self) -> Self {
        Expression::Not(self).into()
    }

    pub(crate) fn and(self, right: Expr) -> Self {
        Expression::And(self, right).into()
    }

    pub(crate) fn or(self, right: Expr) -> Self {
        Expression::Or(self, right).into()
    }

    pub(crate) fn choose(self, then: Expr, otherwise: Expr) -> Self {
        Expression::Conditional(self, then, otherwise).into()
    }

    /// This effect, if the condition holds.
    pub(crate) fn only_if(self, condition: Expr) -> Self {
        condition.choose(Self::sequence([self, Self::nothing()]), Self::nothing())
    }

    pub(crate) fn convert(self, ty: impl Into<Type>) -> Self {
        Expression::Convert(self, ty.into()).into()
    }

    pub(crate) fn deref(self, ty: Type) -> Self {
        Expression::Deref(self, ty).into()
    }

    pub(crate) fn field(self, position: usize) -> Self {
        Expression::Field(self, position as u32).into()
    }

    pub(crate) fn address(self) -> Self {
        Expression::AddressOf(self).into()
    }
}
