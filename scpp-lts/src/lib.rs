//! Exploration, reduction, comparison and checking of scpp models.
//!
//! ```
//! use scpp_lts::{Equivalence, Options, Property};
//!
//! // A front end makes this from source code; here it is SCPP text.
//! let system = r#"
//!     static lit: bool;
//!     fn start() {}
//!     fn toggle() { @lit = !@lit; emit return "toggle"(object "Lamp", of(@lit)); }
//!     system "Lamp" starts start;
//!     operation call "toggle"() runs toggle;
//! "#.parse()?;
//!
//! let exploration = scpp_lts::explore(&system, &Options::default())?;
//! let model = exploration.reduce(Equivalence::DpBranching);
//! assert_eq!((model.state_count(), model.transition_count()), (4, 4));
//!
//! let never_off = Property::Formula("[true* . return(Lamp, toggle, false)] false".parse()?);
//! assert_eq!(exploration.check(&never_off)?.evidence().map(|trace| trace.steps.len()), Some(4));
//! # Ok::<(), scpp_core::Error>(())
//! ```
//!
//! | job | where to start |
//! | --- | --- |
//! | make a model | [`explore`], [`Lts::read_aut`], [`Lts::from_transitions`] |
//! | run a system step by step | [`Stepper`] |
//! | make it smaller | [`Lts::reduce`], [`Lts::hide`], [`Lts::rename`] |
//! | decide a property | [`Exploration::check`], [`Lts::check`] |
//! | compare two | [`Lts::compare`], [`Lts::included_in`] |
//! | take every transition | [`Lts::tour`] |
//! | write it down | [`Lts::write_aut`], [`Diagram`] |

mod check;
mod compare;
mod diagram;
mod explore;
mod field;
mod format;
mod formula;
mod graph;
mod interner;
mod label;
mod lts;
mod pattern;
mod reduce;
mod term;
mod tour;
mod trace;
mod vm;

pub use check::{Property, Verdict};
pub use compare::{Difference, Side};
pub use diagram::Diagram;
pub use explore::{Exploration, Options, Progress, State, Stepper, Successor, explore};
pub use field::Field;
pub use formula::Formula;
pub use label::Label;
pub use lts::{Cut, Lts, StateId, Transition};
pub use pattern::Pattern;
pub use reduce::Equivalence;
pub use trace::{Step, Trace};
