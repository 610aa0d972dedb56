//! The C++ front end of scpp. `docs/cpp.md` says what it models.
//!
//! ```
//! use scpp_core::source::Memory;
//! use scpp_core::{Machine, Project};
//! use scpp_cpp::Cpp;
//!
//! let source = "class Lamp { bool on = false; public: bool toggle() { return on = !on; } };";
//! let project = Project::new().with_loader(Memory::default().with("lamp.hpp", source));
//! let system = project.with_source("lamp.hpp").with_class("Lamp").extract(&Cpp::default())?;
//!
//! let mut machine = Machine::for_system(&system);
//! machine.perform(&system.operations[0], &[]).unwrap();
//! assert_eq!(machine.take_actions()[1].to_string(), "return(Lamp, toggle, true)");
//! # Ok::<(), scpp_core::Error>(())
//! ```
//!
//! It needs no compiler and reads no system header: models of the standard library are built in.

mod ast;
mod front_end;
mod harness;
mod lex;
mod parse;
mod preprocess;
mod sema;

pub use front_end::Cpp;
pub use harness::{Framework, Harness};
