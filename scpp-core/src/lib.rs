//! The SCPP language, the Generic Language Interface and the translation rules of scpp.
//!
//! A [`Project`] and a [`FrontEnd`] give a [`System`](system::System), which `scpp-lts` explores and
//! `scpp-mcrl2` renders. A system can also be written as text, and run one path at a time:
//!
//! ```
//! use scpp_core::{Machine, system::System};
//!
//! let system: System = r#"
//!     static on: bool;
//!     fn start() {}
//!     fn toggle() { @on = !@on; emit return "toggle"(object "Lamp", of(@on)); }
//!     system "Lamp" starts start;
//!     operation call "toggle"() runs toggle;
//! "#.parse()?;
//! let mut machine = Machine::for_system(&system);
//! machine.perform(&system.operations[0], &[]).unwrap();
//! let labels: Vec<String> = machine.take_actions().iter().map(ToString::to_string).collect();
//! assert_eq!(labels, ["call(Lamp, toggle, [])", "return(Lamp, toggle, true)"]);
//! # Ok::<(), scpp_core::Error>(())
//! ```

mod action;
mod books;
mod compose;
mod diagnostic;
pub mod gli;
pub mod ir;
mod job;
mod machine;
mod passes;
mod project;
pub mod report;
mod rules;
mod settings;
pub mod source;
pub mod system;
pub mod testing;
mod text;
mod verify;

pub use action::Action;
pub use diagnostic::{Diagnostic, Error, Severity, closest};
pub use job::{FrontEnd, Job, Outcome, evaluate};
pub use machine::{Ending, Machine};
pub use project::Project;
pub use settings::Show;
