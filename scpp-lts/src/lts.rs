//! The labelled transition system.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::graph::{Edge, Graph, Numbering};
use crate::label::{Alphabet, Label};

/// A state of an [`Lts`]. States are numbered from 0, which is the initial one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct StateId(pub u32);

impl StateId {
    /// The state in which every model starts.
    pub const INITIAL: Self = Self(0);
}

impl fmt::Display for StateId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// One transition of an [`Lts`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transition<'a> {
    /// Where it starts.
    pub source: StateId,
    /// What happens.
    pub label: &'a Label,
    /// Where it ends.
    pub target: StateId,
}

/// Why a model is partial.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Cut {
    /// The limit on states was reached.
    States,
    /// The limit on memory was reached.
    Memory,
    /// The limit on the number of the user's calls in a row was reached.
    Depth,
    /// The system's constraint is false in some state.
    Constraint,
    /// The run was cancelled.
    Cancelled,
    /// The file that the model was read from marks it as partial.
    File,
    /// Runs stop where one of the system's properties is false. Only a [`Verdict`](crate::Verdict) gives this.
    Violation,
}

impl fmt::Display for Cut {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::States => "the limit on states was reached",
            Self::Memory => "the limit on memory was reached",
            Self::Depth => "the depth limit was reached",
            Self::Constraint => "the constraint stopped the exploration",
            Self::Cancelled => "the run was cancelled",
            Self::File => "its file marks states as unexplored",
            Self::Violation => "runs stop where another property fails",
        })
    }
}

/// Where and why a model ends early.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Partial {
    pub(crate) cause: Cut,
    /// Sorted, and not empty.
    pub(crate) states: Vec<u32>,
}

impl Partial {
    pub(crate) fn new(cause: Cut, mut states: Vec<u32>) -> Option<Self> {
        states.sort_unstable();
        states.dedup();
        (!states.is_empty()).then_some(Self { cause, states })
    }
}

/// A labelled transition system, in 4 bytes a state and 8 a transition. Every state is reachable from state 0.
///
/// A model is *partial* if some of its states are *cut*: they may have more transitions than it shows.
#[derive(Clone, PartialEq, Eq)]
pub struct Lts {
    pub(crate) graph: Graph,
    pub(crate) labels: Arc<[Label]>,
    pub(crate) partial: Option<Partial>,
}

impl Lts {
    /// The part of a list of `(source, label, target)` that is reachable from state 0, numbered afresh.
    ///
    /// ```
    /// let lts = scpp_lts::Lts::from_transitions([(0, "on", 7), (7, "off", 0), (3, "lost", 0)]);
    /// assert_eq!((lts.state_count(), lts.transition_count()), (2, 2));
    /// ```
    pub fn from_transitions<L: Into<Label>>(transitions: impl IntoIterator<Item = (u32, L, u32)>) -> Self {
        let mut alphabet = Alphabet::new();
        let edges =
            transitions.into_iter().map(|(from, label, to)| (from, Edge::new(alphabet.number(label.into()), to)));
        let edges = edges.collect();
        Self::from_edges(0, edges, alphabet.into_labels(), &[], Cut::File)
    }

    /// The reachable part of `edges`, whose states may have any numbers.
    pub(crate) fn from_edges(
        mut initial: u32,
        mut edges: Vec<(u32, Edge)>,
        labels: Arc<[Label]>,
        cut: &[u32],
        cause: Cut,
    ) -> Self {
        let mut cut = cut.to_vec();
        let used = edges.iter().flat_map(|&(source, edge)| [source, edge.target]).chain(cut.iter().copied());
        let mut highest = used.fold(initial, u32::max);
        if highest as usize > 2 * edges.len() {
            let mut dense = indexmap::IndexSet::new();
            let ends = edges.iter_mut().flat_map(|(source, edge)| [source, &mut edge.target]);
            ends.chain(&mut cut).chain([&mut initial]).for_each(|state| *state = dense.insert_full(*state).0 as u32);
            highest = dense.len() as u32 - 1;
        }
        let given = Graph::group(highest + 1, || edges.iter().copied());
        drop(edges);
        let (mut graph, mut numbering, mut row) = (Graph::default(), Numbering::new(given.len()), Vec::new());
        numbering.number(initial);
        while let Some(&state) = numbering.nodes.get(graph.len() as usize) {
            row.extend(given.row(state).iter().map(|edge| Edge::new(edge.label, numbering.number(edge.target))));
            graph.push_set(&mut row);
        }
        let partial = Partial::new(cause, cut.into_iter().filter_map(|state| numbering.get(state)).collect());
        Self { graph, labels, partial }
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.graph.len() as usize
    }

    /// The number of transitions.
    pub fn transition_count(&self) -> usize {
        self.graph.items().len()
    }

    /// Every state.
    pub fn states(&self) -> impl ExactSizeIterator<Item = StateId> + use<> {
        (0..self.graph.len()).map(StateId)
    }

    /// Every label that a transition may bear. The first is `tau`.
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// The transitions that leave `source`; none if there is no such state.
    pub fn outgoing(&self, source: StateId) -> impl ExactSizeIterator<Item = Transition<'_>> {
        let row = if source.0 < self.graph.len() { self.graph.row(source.0) } else { &[] };
        row.iter().map(move |edge| Transition { source, label: self.label(edge.label), target: StateId(edge.target) })
    }

    /// Every transition, by source.
    pub fn transitions(&self) -> impl Iterator<Item = Transition<'_>> {
        self.states().flat_map(|state| self.outgoing(state))
    }

    /// Why the model is partial, or `None` if it is whole.
    pub fn cut(&self) -> Option<Cut> {
        self.partial.as_ref().map(|partial| partial.cause)
    }

    /// The states that may have more transitions than the model shows.
    pub fn cut_states(&self) -> impl ExactSizeIterator<Item = StateId> {
        self.cut_numbers().iter().copied().map(StateId)
    }

    /// Whether `state` may have more transitions than the model shows.
    pub fn is_cut(&self, state: StateId) -> bool {
        self.cut_numbers().binary_search(&state.0).is_ok()
    }

    /// The same model with each visible label replaced by what `rename` gives for it. `tau` hides.
    #[must_use]
    pub fn relabel<L: Into<Label>>(&self, mut rename: impl FnMut(&Label) -> L) -> Self {
        let mut alphabet = Alphabet::new();
        let renamed = self.labels[1..].iter().map(|label| alphabet.number(rename(label).into()));
        let numbers: Vec<u32> = std::iter::once(0).chain(renamed).collect();
        Self { graph: self.graph.relabelled(&numbers), labels: alphabet.into_labels(), partial: self.partial.clone() }
    }

    /// The same model without the transitions that bear `label`, and with their sources cut. This is how a model from
    /// a tool that has no notion of cut states is marked as partial.
    #[must_use]
    pub fn cut_at(&self, label: &Label, cause: Cut) -> Self {
        let (mut edges, mut cut) = (Vec::new(), self.cut_numbers().to_vec());
        for (source, edge) in self.graph.pairs() {
            if self.label(edge.label) == label { cut.push(source) } else { edges.push((source, edge)) }
        }
        Self::from_edges(0, edges, self.labels.clone(), &cut, self.cut().unwrap_or(cause))
    }

    pub(crate) fn label(&self, number: u32) -> &Label {
        &self.labels[number as usize]
    }

    pub(crate) fn cut_numbers(&self) -> &[u32] {
        self.partial.as_ref().map_or(&[], |partial| &partial.states)
    }
}

/// The size, which is all that a large model can show.
impl fmt::Debug for Lts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lts")
            .field("states", &self.state_count())
            .field("transitions", &self.transition_count())
            .field("cut", &self.cut())
            .finish_non_exhaustive()
    }
}
