//! Why an instruction cannot go on.

use scpp_core::ir::Fault;

/// A fault of the program, or something that the explorer refuses to model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Trap {
    Fault(Fault),
    /// The program reached the refusal with this number.
    Refusal(u32),
    CallDepth,
    HiddenSteps,
    ObjectSize,
    HeapSize,
    PointerOrder,
    ConstantWritten,
    /// The program computed the one integer that stands for "uninitialised".
    ReservedInteger,
    /// A part of a label is live across an action, which SCPP forbids.
    LiveLabel,
    /// The result is no longer wanted.
    Interrupted,
}

impl From<Fault> for Trap {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}
