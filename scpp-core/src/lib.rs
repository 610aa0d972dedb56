//! The SCPP language, the Generic Language Interface and the translation rules of scpp.

mod action;
mod diagnostic;
pub mod gli;
pub mod ir;
pub mod source;
pub mod system;
mod text;
mod verify;

pub use action::Action;
pub use diagnostic::{Diagnostic, Error, Severity, closest};
