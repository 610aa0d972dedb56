//! Exploration, reduction, comparison and checking of scpp models.

mod format;
mod graph;
mod interner;
mod label;
mod lts;
mod reduce;

pub use label::Label;
pub use lts::{Cut, Lts, StateId, Transition};
pub use reduce::Equivalence;
