//! mCRL2 specifications for scpp systems, and an engine that has the mCRL2 toolset explore them.
//!
//! ```
//! let system: scpp_core::system::System = r#"
//!     static on: bool;
//!     fn start() {}
//!     fn toggle() {
//!       @on = !@on;
//!       emit return "toggle"(object "Lamp", of(@on));
//!     }
//!     system "Lamp" starts start;
//!     operation call "toggle"() runs toggle;
//! "#
//! .parse()?;
//! let specification = scpp_mcrl2::render(&system)?;
//! assert!(specification.text().contains("call_func_t(Lamp, toggle, []) . TopInterface"));
//! # Ok::<(), scpp_core::Error>(())
//! ```
//!
//! | to | use |
//! | --- | --- |
//! | write a `.mcrl2` file | [`render`] |
//! | run `mcrl22lps` and `lps2lts`, and read the model back | [`Engine`] |
//! | go between plain labels and those of `lps2lts` | [`spell_action`], [`parse_action`] |
//! | start a hand-written process | [`skeleton`] |
//!
//! The program is compiled to rewrite rules, so a state of the specification stands for an action and not for a
//! statement. `docs/mcrl2.md` describes the result.

mod automaton;
mod composition;
mod custom;
mod engine;
mod equations;
mod flow;
mod interface;
mod label;
mod names;
mod runtime;
mod specification;
mod tables;
mod term;
mod token;

pub use custom::skeleton;
pub use engine::Engine;
pub use label::{parse_action, spell_action};
pub use specification::{Specification, render};
