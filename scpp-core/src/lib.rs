//! The SCPP language, the Generic Language Interface and the translation rules of scpp.

mod action;
mod books;
mod diagnostic;
pub mod gli;
pub mod ir;
mod machine;
mod passes;
mod rules;
pub mod source;
pub mod system;
mod text;
mod verify;

pub use action::Action;
pub use diagnostic::{Diagnostic, Error, Severity, closest};
pub use machine::{Ending, Machine};
