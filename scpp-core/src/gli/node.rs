//! What an interpreter answers.

use super::Nodes;
use crate::Diagnostic;
use crate::ir::{BinaryOp, Fault, Math, Value};

/// A statement. Each expression in it is a *full expression*: its temporaries end when it does.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Statement<N: Nodes> {
    /// Evaluates an expression for its effect. A place is not read.
    Expression(N::Expression),
    /// Statements in a scope of their own. The branches and bodies of other statements are scopes as well.
    Block(Vec<N::Statement>),
    /// Statements that belong to the scope around them: `int a, b;`.
    Group(Vec<N::Statement>),
    /// Starts the life of a variable, uninitialised, until the end of the scope.
    Declare {
        /// The variable.
        variable: N::Variable,
        /// Evaluated for its effect: an assignment to the variable, or a call of its constructor.
        initialiser: Option<N::Expression>,
        /// Evaluated on every way out of the scope, once the initialiser is done. If it throws while an exception
        /// is leaving, that is `fault(terminate)`.
        cleanup: Option<N::Expression>,
    },
    /// Like the clean-up of a `Declare`, but only when an exception leaves the scope: it undoes half a constructor.
    OnThrow(N::Expression),
    /// The condition, then, else.
    If(N::Expression, N::Statement, Option<N::Statement>),
    /// Any loop.
    Loop(Loop<N>),
    /// Jumps, by an integer, to a `Case` or `Default` in the statement. They fall through.
    Switch(N::Expression, N::Statement),
    /// Where the innermost switch goes for the numbers from the first to the second.
    Case(i128, i128),
    /// Where the innermost switch goes otherwise.
    Default,
    /// A statement that `Break` can leave by name. If it is a loop, `Continue` can name it too.
    Named(String, N::Statement),
    /// Leaves the innermost loop or switch, or the statement of that name.
    Break(Option<String>),
    /// Ends this round of the innermost loop, or of that with the name.
    Continue(Option<String>),
    /// Where `Goto` goes.
    Label(String),
    /// Jumps to a label of this function, with the clean-ups of all that it leaves.
    Goto(String),
    /// Leaves the function, with the value that the expression has before any clean-up. In a function without a
    /// result, or with a result slot, the expression is evaluated for its effect.
    Return(Option<N::Expression>),
    /// Runs a statement and, if it throws, the first handler that takes the exception.
    Try(N::Statement, Vec<Handler<N>>),
    /// Runs the first statement, and the second on every way out of it. If the second jumps or throws, that wins.
    Finally(N::Statement, N::Statement),
    /// Code that has no model. It is an error if a run gets here.
    Refuse(Diagnostic),
}

/// A loop.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loop<N: Nodes> {
    /// Evaluated before each round; `None` is true.
    pub condition: Option<N::Expression>,
    /// Whether the first round runs without it: `do ... while`.
    pub runs_once: bool,
    /// One round.
    pub body: N::Statement,
    /// Evaluated after each round, also after `Continue`.
    pub step: Option<N::Expression>,
}

impl<N: Nodes> Loop<N> {
    /// A `while` loop.
    pub fn new(condition: Option<N::Expression>, body: N::Statement) -> Self {
        Self { condition, runs_once: false, body, step: None }
    }
}

/// One `catch`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Handler<N: Nodes> {
    /// What it takes, by [`Indexer::catches`](super::Indexer::catches); `None` takes everything.
    pub ty: Option<N::Type>,
    /// A local that is set to a pointer to the exception.
    pub binding: Option<N::Variable>,
    /// What it does.
    pub body: N::Statement,
}

impl<N: Nodes> Handler<N> {
    /// A handler.
    pub fn new(ty: Option<N::Type>, binding: Option<N::Variable>, body: N::Statement) -> Self {
        Self { ty, binding, body }
    }
}

/// An expression: a *place* where it says so, and otherwise a value.
///
/// A place that stands where a value is wanted is read, and a value that stands where a place is wanted is put in a
/// temporary. Nothing else is implicit: operands must have the types that their operation wants. What is a fault is
/// said at [`ir::Expr`](crate::ir::Expr).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Expression<N: Nodes> {
    /// A number, boolean, float or null, or a record or array of them.
    Constant(Value, N::Type),
    /// The value whose scalars are all zero, false or null.
    Zero(N::Type),
    /// The value whose scalars are all uninitialised.
    Blank(N::Type),
    /// A place that always holds this value: a string literal, as a [`Value::OrderedSet`] of numbers.
    Literal(Value, N::Type),
    /// A class or array from its first parts; the rest are zero.
    Aggregate(N::Type, Vec<N::Expression>),
    /// The number of a dynamic type, of type [`Type::Tag`](super::Type::Tag).
    Tag(N::Tag),
    /// The pointer to the receiver.
    This,
    /// The place of a variable. A local without a `Declare` lives for the whole call.
    Variable(N::Variable),
    /// The place of a field of the receiver, by position. Short for `Field` of `Deref` of `This`.
    OwnField(u32),
    /// The place of a field of a class, by position.
    Field(N::Expression, u32),
    /// The place of an element of an array, by any integer.
    Index(N::Expression, N::Expression),
    /// The place of the given type that a pointer names.
    Deref(N::Expression, N::Type),
    /// The pointer to a place. That of `Index` may be just past the end, and that of `Deref` is the pointer itself.
    AddressOf(N::Expression),
    /// From a pointer to a field, the pointer to the class that holds it at that position.
    Enclosing(N::Expression, N::Type, u32),
    /// A pointer, moved by any integer number of elements of the given type.
    Offset(N::Expression, N::Expression, N::Type),
    /// The distance between two pointers to the given type, as a signed integer of 64 bits.
    Difference(N::Expression, N::Expression, N::Type),
    /// The number of elements from a pointer to the end of its array or heap cell, as a signed integer of 64 bits.
    Length(N::Expression, N::Type),
    /// Whether the place of a boolean, integer or float holds a value. It is not read.
    IsInitialised(N::Expression),
    /// `!a`
    Not(N::Expression),
    /// `a && b`
    And(N::Expression, N::Expression),
    /// `a || b`
    Or(N::Expression, N::Expression),
    /// An operation on two scalars of one type, in which a signed overflow is a fault.
    Binary(BinaryOp, N::Expression, N::Expression),
    /// The same, but a signed overflow wraps.
    Wrapping(BinaryOp, N::Expression, N::Expression),
    /// A function on floats of one type.
    Math(Math, Vec<N::Expression>),
    /// Converts between booleans, integers and floats, or tests a pointer or lambda for not being null.
    Convert(N::Expression, N::Type),
    /// `a ? b : c`. A branch without a value, such as a `Throw`, fits any other. For a place, choose between
    /// pointers.
    Conditional(N::Expression, N::Expression, N::Expression),
    /// Evaluates all in order, and is the last, place or value.
    Sequence(Vec<N::Expression>),
    /// Runs a statement, which may jump out. It has no value.
    Statement(N::Statement),
    /// Writes a value to a place, and is that place.
    Assign(N::Expression, N::Expression),
    /// `a += b`, `++a` or `a++`.
    Modify(Modify<N>),
    /// Copies the second place to the first, initialised or not. It has no value.
    Copy(N::Expression, N::Expression),
    /// The place of a variable that lives to the end of the full expression. See [`Statement::Declare`].
    Temporary {
        /// A local.
        variable: N::Variable,
        /// Evaluated for its effect.
        initialiser: N::Expression,
        /// Evaluated when its life ends, if the initialiser was done.
        cleanup: Option<N::Expression>,
        /// Whether it lives as long as the variable whose `Declare` this is in.
        extended: bool,
    },
    /// A call.
    Call(Call<N>),
    /// Calls the [`Indexer::overrider`](super::Indexer::overrider) for a tag. The fields lead from the receiver to
    /// the one that holds it.
    VirtualCall(Call<N>, Vec<u32>),
    /// A function as a value. If it is a method, the pointer becomes its receiver.
    Lambda(N::Function, Option<N::Expression>),
    /// Calls a function value with arguments. The type is that of the result: void where there is a result slot.
    CallLambda(N::Expression, Vec<N::Expression>, N::Type),
    /// The pointer to a new heap cell with some uninitialised elements of a type.
    Allocate(N::Type, N::Expression),
    /// Gives the heap cell at a pointer another number of elements of its type.
    Resize(N::Expression, N::Expression, N::Type),
    /// Ends the heap cell at a pointer.
    Free(N::Expression),
    /// Throws: a tag, and a pointer to the thrown value on the heap.
    Throw(N::Expression, N::Expression),
    /// Throws the exception of the innermost running handler again; `fault(terminate)` if there is none.
    Rethrow,
    /// Ends the run with a fault.
    Fault(Fault),
    /// Ends the run without one: `exit`, or an assumption that is false.
    Halt,
    /// Any integer from the first to the second, of their type.
    Choose(N::Expression, N::Expression),
    /// The time in milliseconds, as a signed integer of 64 bits.
    Clock,
    /// Code that has no model. It is an error if a run gets here. It fits wherever any value or place is wanted.
    Refuse(Diagnostic),
}

/// A call. The receiver is evaluated first, and then the arguments from left to right.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Call<N: Nodes> {
    /// What is called.
    pub function: N::Function,
    /// A pointer to the object, unless the function is static.
    pub receiver: Option<N::Expression>,
    /// The result slot, if there is one, and a value for each parameter. For a reference that is a pointer.
    pub arguments: Vec<N::Expression>,
}

impl<N: Nodes> Call<N> {
    /// A call.
    pub fn new(function: N::Function, receiver: Option<N::Expression>, arguments: Vec<N::Expression>) -> Self {
        Self { function, receiver, arguments }
    }
}

/// Changes a place by an operation, evaluating it once.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Modify<N: Nodes> {
    /// The place.
    pub target: N::Expression,
    /// The operation.
    pub op: BinaryOp,
    /// Its right operand.
    pub value: N::Expression,
    /// The type in which it is done; the old value is converted to it, and the result back. If it is a pointer, the
    /// operation is `Plus` or `Minus` and moves it.
    pub ty: N::Type,
    /// Whether a signed overflow wraps.
    pub wrapping: bool,
    /// Whether the expression is the old value. Otherwise it is the place.
    pub postfix: bool,
}

impl<N: Nodes> Modify<N> {
    /// `target op= value`, done in `ty`.
    pub fn new(target: N::Expression, op: BinaryOp, value: N::Expression, ty: N::Type) -> Self {
        Self { target, op, value, ty, wrapping: false, postfix: false }
    }
}
