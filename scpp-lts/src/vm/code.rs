//! The instructions that SCPP is compiled to, and their tables.
//!
//! A call's scalars live in registers: the receiver in register 0, then the locals, then temporaries, which never
//! outlive a statement. A local that is a record or an array, or whose address is taken, lives in a cell, and its
//! register points there, or is null until the first use.

use std::collections::HashSet;

use scpp_core::Diagnostic;
use scpp_core::ir::{BinaryOp, EnumId, Fault, Float, Int, Math, Value};
use scpp_core::source::Span;

use super::layout::Layout;
use super::memory::Memory;
use super::word::Word;

pub(super) type Reg = u16;

/// What a word means, where that matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scalar {
    Bool,
    Int(Int),
    Float(Float),
}

/// An instruction. `dst` is written last, so it may be an operand too; `to` is the position of an instruction.
#[derive(Clone, Copy, Debug)]
#[rustfmt::skip]
pub(super) enum Op {
    /// Marks a position for the flow analysis, which removes it.
    Nop,
    /// Stands before a function as the stop at which it is entered. It never runs.
    Entry,
    Const { dst: Reg, value: Word },
    Move { dst: Reg, src: Reg },
    /// Faults if the register is uninitialised.
    Check { src: Reg },
    Add32 { dst: Reg, a: Reg, b: Reg },
    Sub32 { dst: Reg, a: Reg, b: Reg },
    AddConst32 { dst: Reg, a: Reg, b: i32 },
    Int { op: BinaryOp, ty: Int, wrapping: bool, dst: Reg, a: Reg, b: Reg },
    Float { op: BinaryOp, ty: Float, dst: Reg, a: Reg, b: Reg },
    Math { op: Math, ty: Float, dst: Reg, a: Reg, b: Reg },
    ComparePointers { op: BinaryOp, dst: Reg, a: Reg, b: Reg },
    SameLabel { equal: bool, dst: Reg, a: Reg, b: Reg },
    Wrap { ty: Int, dst: Reg, src: Reg },
    Convert { from: Scalar, into: Scalar, dst: Reg, src: Reg },

    Jump { to: u32 },
    /// A jump backwards, over `cost` instructions.
    Repeat { to: u32, cost: u32 },
    IfEqual { a: Reg, b: Reg, to: u32 },
    IfUnequal { a: Reg, b: Reg, to: u32 },
    IfLess { a: Reg, b: Reg, to: u32 },
    IfAtMost { a: Reg, b: Reg, to: u32 },
    IfLessUnsigned { a: Reg, b: Reg, to: u32 },
    IfAtMostUnsigned { a: Reg, b: Reg, to: u32 },
    IfEqualConst { a: Reg, b: i32, to: u32 },
    IfUnequalConst { a: Reg, b: i32, to: u32 },
    IfLessConst { a: Reg, b: i32, to: u32 },
    IfGreaterConst { a: Reg, b: i32, to: u32 },

    Load { dst: Reg, pointer: Reg, offset: u32 },
    /// Loads without a check that the word is initialised.
    Peek { dst: Reg, pointer: Reg },
    Store { pointer: Reg, offset: u32, src: Reg },
    LoadStatic { dst: Reg, address: u32 },
    StoreStatic { address: u32, src: Reg },
    Copy { target: Reg, source: Reg, size: u32 },
    Fill { target: Reg, size: u32, value: Word },
    /// Adds to a pointer that can be followed.
    Derive { dst: Reg, pointer: Reg, delta: Word },
    /// Moves to an element, for one load or store.
    Index { dst: Reg, pointer: Reg, index: Reg, count: u32, size: u32 },
    Enclosing { dst: Reg, pointer: Reg, shape: u32, offset: u32 },
    Offset { dst: Reg, pointer: Reg, by: Reg, signed: bool },
    Difference { dst: Reg, a: Reg, b: Reg },
    Length { dst: Reg, pointer: Reg },
    Lambda { dst: Reg, environment: Reg, function: u32 },

    /// Makes the cell of a temporary.
    Reserve { dst: Reg, shape: u32 },
    /// Makes the cell of a local, unless it has one.
    Ensure { cell: Reg, shape: u32 },
    Release { cell: Reg },
    ReleaseAll { function: u32 },
    Allocate { dst: Reg, shape: u32, count: Reg, signed: bool },
    Resize { pointer: Reg, count: Reg, signed: bool },
    Free { pointer: Reg },

    /// The registers of the callee start at `base`, where the receiver and the arguments are.
    Call { dst: Reg, base: Reg, function: u32 },
    /// The lambda stands in place of the receiver.
    CallLambda { dst: Reg, base: Reg },
    Return { src: Reg },
    /// Throws out of the function.
    Throw,

    /// Fills in a template from `count` registers.
    Label { dst: Reg, template: u32, first: Reg, count: Reg },
    Emit { template: u32, first: Reg, count: Reg },
    /// Calls a stub. The number of its exception and then its answers replace the registers from `first`.
    Ask { stub: u32, template: u32, first: Reg, count: Reg },
    /// The bounds are in `dst` and the register after it.
    Choose { dst: Reg, signed: bool },
    Fault(Fault),
    Halt,
    Refuse { refusal: u32 },
    /// Notes that a statement is reached.
    Visit { statement: u32 },
}

impl Op {
    /// Where it may jump.
    pub(super) fn target(&mut self) -> Option<&mut u32> {
        match self {
            Self::Jump { to }
            | Self::Repeat { to, .. }
            | Self::IfEqual { to, .. }
            | Self::IfUnequal { to, .. }
            | Self::IfLess { to, .. }
            | Self::IfAtMost { to, .. }
            | Self::IfLessUnsigned { to, .. }
            | Self::IfAtMostUnsigned { to, .. }
            | Self::IfEqualConst { to, .. }
            | Self::IfUnequalConst { to, .. }
            | Self::IfLessConst { to, .. }
            | Self::IfGreaterConst { to, .. } => Some(to),
            _ => None,
        }
    }

    /// Whether the next instruction may follow.
    pub(super) fn falls_through(self) -> bool {
        use Op::*;
        !matches!(self, Jump { .. } | Repeat { .. } | Return { .. } | Throw | Fault(_) | Halt | Refuse { .. })
    }

    /// Whether a state may be packed just after it.
    pub(super) fn is_stop(self) -> bool {
        use Op::*;
        matches!(
            self,
            Entry | Repeat { .. } | Call { .. } | CallLambda { .. } | Emit { .. } | Ask { .. } | Choose { .. }
        )
    }
}

/// A compiled function.
#[derive(Default)]
pub(super) struct Routine {
    pub(super) start: u32,
    pub(super) length: u32,
    /// The registers that need a value on entry.
    pub(super) presets: Vec<(Reg, Word)>,
    /// The registers that point to the cells of locals.
    pub(super) cells: Vec<Reg>,
}

/// A point at which a call can be suspended.
pub(super) struct Stop {
    /// The position after its instruction.
    pub(super) next: u32,
    pub(super) function: u32,
    /// The registers that will be read, each with whether it holds a pointer.
    pub(super) live: Vec<(Reg, bool)>,
    pub(super) holds_label: bool,
    /// Where a throw out of its call goes on.
    pub(super) handler: Option<u32>,
}

/// A label with holes, which registers fill from left to right.
pub(super) enum Template {
    Constant(Value),
    Scalar(Scalar),
    Enum(EnumId, Int),
    /// A label that was made before.
    Made,
    Sequence(Vec<Template>),
    Record(Vec<Template>),
    Append(Box<[Template; 2]>),
    Text(Box<Template>),
    /// Only at the top: the object and the values of an action.
    Action(Verb, Vec<Template>),
}

/// The kind of an action, with its method or field.
pub(super) enum Verb {
    Call(String),
    Return(String),
    Throw(String),
    Load(String),
    Store(String),
    Tick,
    Violation(u32),
}

/// A compiled program.
#[derive(Default)]
pub(super) struct Code {
    pub(super) ops: Vec<Op>,
    /// For each instruction, its statement's span.
    pub(super) spans: Vec<Span>,
    /// For each instruction, the number of the last stop up to it. These do not depend on [`Op::Visit`].
    pub(super) stop_at: Vec<u32>,
    pub(super) stops: Vec<Stop>,
    pub(super) routines: Vec<Routine>,
    /// The function of each lambda number, less one.
    pub(super) lambdas: Vec<u32>,
    pub(super) templates: Vec<Template>,
    pub(super) refusals: Vec<Diagnostic>,
    /// The statements that [`Op::Visit`] counts.
    pub(super) statements: Vec<Span>,
    /// Where functions are declared. Code with such a span was put around a call, and is no statement of the user's.
    pub(super) declarations: HashSet<Span>,
    pub(super) layout: Layout,
    /// Memory before the run starts.
    pub(super) memory: Memory,
    /// The pointers among the variable statics, counted from the first of those.
    pub(super) static_pointers: Vec<u32>,
    /// The address of the states of the custom processes.
    pub(super) customs: u32,
}

impl Code {
    /// The stop of the instruction before `next`.
    pub(super) fn stop_before(&self, next: u32) -> &Stop {
        &self.stops[self.stop_at[next as usize - 1] as usize]
    }
}
