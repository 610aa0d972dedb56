//! Exploration, reduction, comparison and checking of scpp models.

mod explore;
mod format;
mod graph;
mod interner;
mod label;
mod lts;
mod reduce;
mod term;
mod vm;

pub use explore::{Exploration, Field, Options, Progress, State, Stepper, Successor, explore};
pub use label::Label;
pub use lts::{Cut, Lts, StateId, Transition};
pub use reduce::Equivalence;
