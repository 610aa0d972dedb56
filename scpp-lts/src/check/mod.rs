//! Decides properties of a model.

mod evidence;
mod game;
mod instances;
mod solve;

use scpp_core::Error;
use scpp_core::system::System;
use serde::Serialize;

use crate::explore::Exploration;
use crate::formula::{Formula, Vocabulary};
use crate::graph::{Edge, Path, TAU, short_walk, shortest_path};
use crate::label::Label;
use crate::lts::{Cut, Lts, StateId};
use crate::reduce::Equivalence;
use crate::trace::Trace;
use crate::vm::Phase;

/// Something that should be true of a model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Property {
    /// No run ends in a `fault`.
    NoFault,
    /// No run comes to a standstill, other than by a fault or on purpose.
    NoDeadlock,
    /// No run takes hidden steps forever.
    NoDivergence,
    /// The condition at this position in [`System::properties`] is never false.
    Invariant(u32),
    /// The formula is true in the initial state.
    Formula(Formula),
}

/// The answer to a question about a model, with the evidence `E` if it is no.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase", tag = "verdict", content = "why")]
#[must_use]
pub enum Verdict<E = Trace> {
    /// Yes. A partial model never gives this.
    Holds,
    /// No, whatever a partial model leaves out.
    Fails(E),
    /// Nothing speaks against it in the part that was looked at.
    Unknown(Cut),
}

impl<E> Verdict<E> {
    /// Whether the answer is yes.
    pub fn holds(&self) -> bool {
        matches!(self, Self::Holds)
    }

    /// The evidence, if the answer is no.
    pub fn evidence(&self) -> Option<&E> {
        if let Self::Fails(evidence) = self { Some(evidence) } else { None }
    }

    /// Why the answer is not known, if it is not.
    pub fn cut(&self) -> Option<Cut> {
        if let Self::Unknown(cut) = self { Some(*cut) } else { None }
    }

    /// `holds`, `fails` or `unknown`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Fails(_) => "fails",
            Self::Unknown(_) => "unknown",
        }
    }

    pub(crate) fn new(evidence: Option<E>, cut: Option<Cut>) -> Self {
        evidence.map_or(cut.map_or(Self::Holds, Self::Unknown), Self::Fails)
    }
}

impl Lts {
    /// Decides a property. A failure comes with a shortest trace, or with a lasso.
    ///
    /// # Errors
    /// If a formula names an action, object, member or value that no label has, or is too large to decide.
    pub fn check(&self, property: &Property) -> Result<Verdict, Error> {
        let path = self.counterexample(property, None, |_| false)?;
        Ok(Verdict::new(path.map(|path| Trace::of_path(self, &path)), self.open_end()))
    }

    /// Why runs may go on where the model does not.
    fn open_end(&self) -> Option<Cut> {
        self.cut().or(self.labels.iter().any(Label::is_violation).then_some(Cut::Violation))
    }

    fn counterexample(
        &self,
        property: &Property,
        system: Option<&System>,
        ends_on_purpose: impl Fn(u32) -> bool,
    ) -> Result<Option<Path>, Error> {
        let (graph, count) = (&self.graph, self.graph.len());
        let edges = |state| graph.row(state).iter().copied();
        Ok(match property {
            Property::NoFault => self.path_through(|label| label.kind() == "fault"),
            Property::Invariant(number) => self.path_through(|label| label.text() == format!("violation({number})")),
            Property::NoDeadlock => {
                let ends = self.label_set(|label| label.kind() == "fault" || label.is_violation());
                let is_stuck =
                    |state| graph.row(state).is_empty() && !self.is_cut(StateId(state)) && !ends_on_purpose(state);
                shortest_path(count, 0, |state| edges(state).filter(|edge| !ends[edge.label as usize]), is_stuck)
                    .map(Path::from)
            }
            Property::NoDivergence if graph.items().iter().all(|edge| edge.label != TAU) => None,
            Property::NoDivergence => {
                let components = graph.hidden_components();
                let stem = shortest_path(count, 0, edges, |state| {
                    graph.hidden(state).any(|next| components.together(state, next))
                });
                stem.and_then(|stem| Path::lasso(count, stem, |state| edges(state).filter(|edge| edge.label == TAU)))
            }
            Property::Formula(formula) => self.refute(formula, system)?,
        })
    }

    fn label_set(&self, is_member: impl Fn(&Label) -> bool) -> Vec<bool> {
        self.labels.iter().map(is_member).collect()
    }

    /// A shortest path whose last label is one of the wanted.
    fn path_through(&self, is_wanted: impl Fn(&Label) -> bool) -> Option<Path> {
        let wanted = Some(self.label_set(is_wanted)).filter(|wanted| wanted.contains(&true))?;
        let edges = |state| self.graph.row(state).iter().copied();
        let last = |state| edges(state).find(|edge: &Edge| wanted[edge.label as usize]);
        let mut stem = shortest_path(self.graph.len(), 0, edges, |state| last(state).is_some())?;
        stem.extend(last(stem.last().map_or(0, |edge| edge.target)));
        Some(stem.into())
    }

    fn refute(&self, formula: &Formula, system: Option<&System>) -> Result<Option<Path>, Error> {
        let vocabulary = Vocabulary::new(self, system, formula);
        let unknown = vocabulary.unknown_names(formula);
        if !unknown.is_empty() {
            return Err(Error::new(unknown, formula.sources()));
        }
        let mut instances = instances::Instances::new(formula, &vocabulary);
        let game = game::Game::new(self, &mut instances, &self.label_set(Label::is_violation));
        let game = game.map_err(|error| Error::new([*error], formula.sources()))?;
        let truth = solve::solve(&game);
        Ok((!truth[game::ROOT as usize]).then(|| evidence::counterexample(&game, &truth, &instances)))
    }
}

impl Exploration {
    /// Like [`Lts::check`], with source lines and field values in the trace.
    ///
    /// A formula may name whatever the system has, even if no run gets to it. It is decided modulo
    /// [`Equivalence::DpBranching`], so it sees only the `tau` steps that decide something.
    ///
    /// # Errors
    /// If a formula names an action, object, member or value that the system lacks, or is too large to decide.
    pub fn check(&self, property: &Property) -> Result<Verdict, Error> {
        let has_ended = |state| self.stored.get(state).is_some_and(|packed| Phase::of(packed) == Phase::Ended);
        let path = if matches!(property, Property::Formula(_))
            && self.graph.items().iter().any(|edge| edge.label == TAU)
        {
            let (reduced, class_of) = self.reduce_with_classes(Equivalence::DpBranching);
            reduced.counterexample(property, Some(self.system()), |_| false)?.map(|path| self.lift(&path, &class_of))
        } else {
            self.counterexample(property, Some(self.system()), has_ended)?
        };
        Ok(Verdict::new(path.map(|path| self.trace(&path)), self.open_end()))
    }

    /// The path of this model that a path of its quotient stands for.
    fn lift(&self, path: &Path, class_of: &[u32]) -> Path {
        let mut state = 0;
        let mut follow = |steps: &[Edge]| {
            let mut lifted = Vec::new();
            for step in steps {
                let class = class_of[state as usize];
                let is_step = |edge: &Edge| edge.label == step.label && class_of[edge.target as usize] == step.target;
                let edges = |state| self.graph.row(state).iter().copied();
                let inert =
                    |state| edges(state).filter(|edge| edge.label == TAU && class_of[edge.target as usize] == class);
                let inert = |state| inert(state).map(|edge| (edge, edge.target));
                lifted.extend(
                    short_walk(state, inert, |state| edges(state).any(|edge| is_step(&edge))).unwrap_or_default(),
                );
                lifted.extend(edges(lifted.last().map_or(state, |edge: &Edge| edge.target)).find(is_step));
                state = lifted.last().map_or(state, |edge| edge.target);
            }
            lifted
        };
        Path { stem: follow(&path.stem), cycle: follow(&path.cycle) }
    }
}
