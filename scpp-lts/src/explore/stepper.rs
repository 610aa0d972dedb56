//! Walks a system one action at a time.

use std::fmt;

use scpp_core::source::Span;
use scpp_core::system::System;
use scpp_core::{Action, Diagnostic, Error};

use super::Options;
use crate::field::Field;
use crate::graph::TAU;
use crate::lts::Cut;
use crate::vm::{Halt, Image, Machine, Note, Phase, Runs};

/// The fields that have a value in a packed state.
pub(crate) fn fields(image: &Image, machine: &mut Machine, state: &[u8]) -> Vec<Field> {
    let values = image.system.watches.iter().zip(machine.watches(state));
    values.filter_map(|(watch, value)| Some(Field { name: watch.name.clone(), value: value? })).collect()
}

/// A state of a running system. It means something only to the [`Stepper`] that gave it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct State {
    variables: Box<[u8]>,
    /// The actions that must come before anything can be chosen, and the packed state after them.
    ahead: Vec<(u32, Note)>,
    end: Box<[u8]>,
}

impl State {
    fn at(packed: &[u8]) -> Self {
        Self { variables: packed.into(), ahead: Vec::new(), end: packed.into() }
    }

    /// Whether no call is under way, so that the user moves next.
    pub fn is_stable(&self) -> bool {
        self.ahead.is_empty() && Phase::of(&self.end) == Phase::Stable
    }

    /// A stable state as an exploration stores it.
    pub(crate) fn stable_contents(&self) -> Option<&[u8]> {
        self.is_stable().then_some(&self.end)
    }
}

/// One thing that can happen in a [`State`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Successor {
    /// What happens.
    pub action: Action,
    /// The method that is called, or the last statement of the user's that ran; [`Span::NONE`] if there is neither.
    pub span: Span,
    /// The state afterwards.
    pub state: State,
}

/// Runs a system on demand, without exploring it.
///
/// ```
/// use scpp_lts::{Options, Stepper};
///
/// let system = r#"
///     fn start() {}
///     fn ping() { emit return "ping"(object "Echo", void); }
///     system "Echo" starts start;
///     operation call "ping"() runs ping;
/// "#.parse()?;
/// let stepper = Stepper::new(&system, &Options::default())?;
/// let call = stepper.successors(stepper.initial())?.remove(0);
/// assert_eq!(call.action.to_string(), "call(Echo, ping, [])");
/// assert_eq!(&stepper.successors(&call.state)?[0].state, stepper.initial());
/// # Ok::<(), scpp_core::Error>(())
/// ```
pub struct Stepper {
    image: Image,
    initial: State,
}

impl Stepper {
    /// Builds the objects. Of the options, only the limits on call depth and hidden steps apply.
    ///
    /// # Errors
    /// Like [`explore`](crate::explore).
    pub fn new(system: &System, options: &Options) -> Result<Self, Error> {
        let mut stepper =
            Self { image: Image::new(system, options.limits, true)?, initial: State::at(&[Phase::Start as u8]) };
        let runs = stepper.runs(&stepper.initial)?;
        if let Some(start) = runs.iter().find(|run| run.actions == [TAU]) {
            stepper.initial = State::at(start.target);
        }
        Ok(stepper)
    }

    /// The state in which the model starts.
    pub fn initial(&self) -> &State {
        &self.initial
    }

    /// Everything that can happen next: nothing once a run has ended or the constraint is false.
    ///
    /// # Errors
    /// Like [`explore`](crate::explore), and if there are too many.
    pub fn successors(&self, state: &State) -> Result<Vec<Successor>, Error> {
        let step = |ahead: &[(u32, Note)], end: &[u8]| {
            let ((action, note), ahead) = ahead.split_first()?;
            let is_there = ahead.is_empty() && Phase::of(end).has_contents();
            let variables = if is_there { end.into() } else { note.variables.clone() };
            let state = State { variables, ahead: ahead.to_vec(), end: end.into() };
            Some(Successor { action: self.image.actions.get(*action), span: note.span, state })
        };
        if let Some(only) = step(&state.ahead, &state.end) {
            return Ok(vec![only]);
        }
        let runs = self.runs(state)?;
        let steps = runs.iter().filter_map(|run| {
            step(&run.actions.iter().copied().zip(run.notes.iter().cloned()).collect::<Vec<_>>(), run.target)
        });
        Ok(steps.collect())
    }

    /// The values of the fields. In the middle of a call some may have none.
    pub fn fields(&self, state: &State) -> Vec<Field> {
        fields(&self.image, &mut Machine::new(&self.image), &state.variables)
    }

    fn runs(&self, state: &State) -> Result<Runs, Error> {
        let mut runs = Runs::with_notes();
        match Machine::new(&self.image).expand(&state.end, &mut runs) {
            Ok(()) | Err(Halt::Cut(Cut::Constraint)) => Ok(runs),
            Err(Halt::Refused(diagnostic)) => Err(self.image.error(*diagnostic)),
            Err(Halt::Cut(_)) => {
                let diagnostic = Diagnostic::error("limit", Span::NONE, "this state has too many successors to list");
                Err(self.image.error(diagnostic.with_help("narrow the bounds")))
            }
        }
    }
}

impl fmt::Debug for Stepper {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stepper").field("system", &self.image.system.name).finish_non_exhaustive()
    }
}
