//! The built-in explorer.

mod growth;
mod options;
mod pool;
mod replay;
mod search;
mod stepper;
mod store;
mod table;

use std::collections::HashSet;
use std::fmt;
use std::ops::Deref;

use scpp_core::source::Span;
use scpp_core::system::System;
use scpp_core::{Diagnostic, Error};

pub use options::{Options, Progress};
pub(crate) use stepper::fields;
pub use stepper::{State, Stepper, Successor};

use crate::label::Label;
use crate::lts::{Cut, Lts};
use crate::vm::Image;

/// Finds every behaviour of a system.
///
/// The limits on states, memory and depth, the system's constraint and cancellation give a partial model: see
/// [`Lts::cut`] and [`Exploration::diagnostics`].
///
/// # Errors
/// If a run reaches code that has no model, or passes a limit on one run, such as that on call depth. The diagnostic
/// of a limit has the code `limit`.
pub fn explore(system: &System, options: &Options) -> Result<Exploration, Error> {
    let image = Image::new(system, options.limits, options.coverage)?;
    let (lts, stored, visited) = search::search(&image, options).map_err(|diagnostic| image.error(diagnostic))?;
    let mut diagnostics = Vec::new();
    if let Some(cut) = lts.cut() {
        let count = lts.cut_states().len();
        let message = format!(
            "the model is partial: {cut}, with {count} {} unexplored",
            if count == 1 { "state" } else { "states" }
        );
        diagnostics.push(Diagnostic::warning("partial", Span::NONE, message));
    }
    if matches!(lts.cut(), Some(Cut::States | Cut::Memory)) {
        diagnostics.extend(growth::explain(&image, &stored, &lts));
    }
    let is_settled =
        matches!(lts.cut(), None | Some(Cut::Constraint | Cut::Depth)) && !lts.labels().iter().any(Label::is_violation);
    let unreached = (options.coverage && is_settled).then(|| unreached(image.statements(), &visited));
    Ok(Exploration { lts, image, stored, diagnostics, unreached })
}

/// The outermost spans in which no reached statement lies. One piece of source can be several statements.
fn unreached(statements: &[Span], visited: &[bool]) -> Vec<Span> {
    let all = || statements.iter().copied().zip(visited);
    let mut reached: Vec<Span> = all().filter(|(_, visited)| **visited).map(|(span, _)| span).collect();
    reached.sort_unstable();
    let holds_reached = |span: &Span| {
        let from = reached.partition_point(|other| (other.file, other.start) < (span.file, span.start));
        let mut later = reached[from..].iter().take_while(|other| other.file == span.file && other.start < span.end);
        later.any(|other| other.end <= span.end)
    };
    let missed: HashSet<Span> = all().filter(|(_, visited)| !**visited).map(|(span, _)| span).collect();
    let mut missed: Vec<Span> = missed.into_iter().filter(|span| !holds_reached(span)).collect();
    missed.sort_unstable_by_key(|span| (span.file, span.start, std::cmp::Reverse(span.end)));
    missed.dedup_by(|inner, outer| inner.file == outer.file && inner.end <= outer.end);
    missed
}

/// An unreduced model that knows the program behind it. It dereferences to its [`Lts`].
pub struct Exploration {
    lts: Lts,
    pub(crate) image: Image,
    pub(crate) stored: store::Stored,
    diagnostics: Vec<Diagnostic>,
    unreached: Option<Vec<Span>>,
}

impl Exploration {
    /// The model alone, which frees the contents of its states.
    pub fn into_lts(self) -> Lts {
        self.lts
    }

    /// The system that was explored.
    pub fn system(&self) -> &System {
        &self.image.system
    }

    /// For a partial model, a warning and, at a limit, notes that name the fields and inputs that grow.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The user's translated statements that no run in the model reaches, in the order of the source.
    ///
    /// It is `None` without [`Options::with_coverage`], and if the exploration was broken off or a property is false.
    pub fn unreached(&self) -> Option<&[Span]> {
        self.unreached.as_deref()
    }
}

impl Deref for Exploration {
    type Target = Lts;

    fn deref(&self) -> &Lts {
        &self.lts
    }
}

impl fmt::Debug for Exploration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Exploration")
            .field("system", &self.system().name)
            .field("lts", &self.lts)
            .finish_non_exhaustive()
    }
}
