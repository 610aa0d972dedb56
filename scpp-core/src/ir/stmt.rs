//! Statements (the paper's Scpp).

use serde::{Deserialize, Serialize};

use super::{Expr, Fault, FunctionId, Label, LocalId, Type, Variable, id};
use crate::Diagnostic;
use crate::source::Span;

id! {
    /// A [`Stub`](crate::system::Stub) of a system.
    StubId
}

/// A statement, with the source text that it came from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stmt {
    /// What it does.
    pub kind: StmtKind,
    /// Where it came from; [`Span::NONE`] for code that composition adds.
    pub span: Span,
}

impl Stmt {
    /// A statement from `span`.
    pub fn new(kind: StmtKind, span: Span) -> Self {
        Self { kind, span }
    }
}

/// What a statement does. Its expressions are evaluated in the order in which they are listed.
///
/// To follow a pointer is `fault(null)`, `fault(dangling)` or, past the end, `fault(out_of_bounds)`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant explains its fields")]
pub enum StmtKind {
    /// Leaves the function. Pointers to its locals dangle.
    Return(Option<Expr>),
    /// Writes `value` to the part of `variable` that `path` leads to.
    Assign { variable: Variable, path: Vec<Step>, value: Expr },
    /// Calls `function`, with a pointer as `receiver` if it is a method. A null receiver faults only when followed.
    Call { result: Option<LocalId>, function: FunctionId, receiver: Option<Expr>, arguments: Vec<Expr> },
    /// Calls the function of `lambda`; `fault(null)` if there is none.
    CallLambda { result: Option<LocalId>, lambda: Expr, arguments: Vec<Expr> },
    /// If, then, else.
    Ite { condition: Expr, then: Vec<Stmt>, otherwise: Vec<Stmt> },
    /// Repeats `body` as long as `condition` holds.
    While { condition: Expr, body: Vec<Stmt> },
    /// Reads what `pointer` names into `local`, whose type it has. An uninitialised scalar is a fault.
    RefLoad { local: LocalId, pointer: Expr },
    /// Writes `value` to what `pointer` names.
    RefAssign { pointer: Expr, value: Expr },
    /// Copies a `ty` between two pointers, initialised or not.
    Copy { to: Expr, from: Expr, ty: Type },
    /// Goes on after the flag with the same mark, anywhere in this function.
    Jump(Mark),
    /// Does nothing.
    Flag(Mark),
    /// Goes on in the handler of the innermost `Catch` whose body holds this statement, or holds the call that led
    /// here. It carries nothing: the code around it keeps the exception in statics. With no such handler it is
    /// `fault(terminate)`.
    Throw,
    /// Runs `body`, and `handler` if that throws.
    Catch { body: Vec<Stmt>, handler: Vec<Stmt> },
    /// Makes a heap cell of `count` uninitialised elements, and points `local` at the first. A negative count is
    /// `fault(out_of_bounds)`. A cell that no pointer leads to is no part of the state.
    Allocate { local: LocalId, element: Type, count: Expr },
    /// Drops elements from the end of a cell or adds uninitialised ones. `pointer` must name the first element of a
    /// living cell. Pointers into the cell stay as they are.
    Resize { pointer: Expr, element: Type, count: Expr },
    /// Ends a cell, so that pointers into it dangle. Null is allowed. The pointer must name the start of a living
    /// cell: its first element, or the first part of that, at any depth. Any other is `fault(dangling)`.
    Free(Expr),
    /// Ends the life of a local: it is uninitialised again, and pointers into it dangle.
    Release(LocalId),
    /// Sets the integer `local` to any number from `low` to `high`, in one `tau` step. If there is none, the run
    /// stops as by `Halt`.
    Choose { local: LocalId, low: Expr, high: Expr },
    /// Performs a visible action.
    Emit(Box<Emit>),
    /// Calls a stub.
    Ask(Box<Ask>),
    /// Performs the action `fault(kind)`, and stops.
    Fault(Fault),
    /// Stops, on purpose and without an action. This is no deadlock.
    Halt,
    /// Stands for code that has no model. If a run gets here, there is no model of the system.
    Refuse(Box<Diagnostic>),
}

/// One step from a record or an array to a part of it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Step {
    /// To a field.
    Field(u32),
    /// To an element; `fault(out_of_bounds)` if there is none.
    Index(Expr),
}

/// What a jump and its flag have in common. No two flags of a function have the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Mark {
    /// Why the code jumps.
    pub flag: Flag,
    /// Tells loops, switches and labels apart.
    pub label: u32,
}

/// Why the code jumps. All kinds behave alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Flag {
    /// To the next round of a loop.
    Continue,
    /// Out of a loop, switch or block.
    Break,
    /// To a case of a switch.
    Case,
    /// To a label.
    Goto,
}

/// An [`Action`](crate::Action) whose values are still to be computed. An `object` gives a
/// [`Value::PType`](super::Value::PType).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the variants mirror those of `Action`")]
pub enum Emit {
    Call {
        object: Label,
        method: String,
        arguments: Vec<Label>,
    },
    Return {
        object: Label,
        method: String,
        value: Label,
        outputs: Vec<Label>,
    },
    /// `exception` gives a [`Value::EnumType`](super::Value::EnumType) with the name of the type.
    Throw {
        object: Label,
        method: String,
        exception: Label,
    },
    Load {
        object: Label,
        field: String,
        value: Label,
    },
    Store {
        object: Label,
        field: String,
        value: Label,
    },
    Tick(super::Value),
    /// After this action the run stops.
    Violation(u32),
}

/// A call of a stub.
///
/// A visible stub performs `call(object, method, [arguments])`, and then either a `return` for any combination of
/// its result and outputs, or a `throw` for any of its exceptions. A hidden one makes the same choice in one `tau`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Ask {
    /// Which stub.
    pub stub: StubId,
    /// The name of the object that is asked.
    pub object: Label,
    /// The arguments, as they show.
    pub arguments: Vec<Label>,
    /// After a return, these locals hold the [`Choice::value`](crate::system::Choice::value) of the stub's result, if
    /// it has one, and then of each output.
    pub answers: Vec<LocalId>,
    /// Present if the stub can throw. This integer is 0 after a return, and `n` after the `n`th exception. The
    /// statement itself never throws.
    pub thrown: Option<LocalId>,
}
