//! Reduction modulo an equivalence.

mod quotient;
mod refine;
mod subsets;
mod weak;

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

pub(crate) use quotient::{Bisimilarity, DIVERGES, Quotient};
pub(crate) use subsets::Subsets;
pub(crate) use weak::saturated_quotient;

use crate::graph::{Edge, Graph, NONE, Numbering, TAU};
use crate::lts::{Cut, Lts, Partial};

/// The label of a loop that marks a cut state, so that it is never merged with a state that really ends there.
pub(crate) const CUT: u32 = NONE - 2;

/// When two models, or two states, count as the same. Each is coarser than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Equivalence {
    /// Strong bisimilarity: `tau` is an action like any other.
    Strong,
    /// Branching bisimilarity that keeps endless hidden activity.
    #[serde(rename = "dpbranching")]
    DpBranching,
    /// Branching bisimilarity: hidden steps that decide nothing disappear.
    Branching,
    /// Weak bisimilarity.
    Weak,
    /// The same sequences of visible actions.
    WeakTrace,
}

impl Equivalence {
    /// Every equivalence, the finest first.
    pub const ALL: &[Self] = &[Self::Strong, Self::DpBranching, Self::Branching, Self::Weak, Self::WeakTrace];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Strong => "strong",
            Self::DpBranching => "dpbranching",
            Self::Branching => "branching",
            Self::Weak => "weak",
            Self::WeakTrace => "weak-trace",
        }
    }

    /// The coarsest bisimilarity that partition refinement decides and that implies this equivalence.
    pub(crate) fn bisimilarity(self) -> Bisimilarity {
        match self {
            Self::Strong => Bisimilarity::Strong,
            Self::DpBranching => Bisimilarity::DpBranching,
            Self::Branching | Self::Weak | Self::WeakTrace => Bisimilarity::Branching,
        }
    }
}

impl fmt::Display for Equivalence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Equivalence {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        Self::ALL.iter().copied().find(|equivalence| equivalence.name() == name).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|equivalence| equivalence.name()).collect();
            format!("`{name}` is not one of {}", names.join(", "))
        })
    }
}

impl Lts {
    /// The smallest equivalent model. Cut states stay apart from the others.
    ///
    /// Two equivalences can need far more memory than the model. Past about a gigabyte, [`Equivalence::Weak`] gives the
    /// branching quotient, which is equivalent but may not be the smallest, and [`Equivalence::WeakTrace`] gives a
    /// partial model.
    #[must_use]
    pub fn reduce(&self, equivalence: Equivalence) -> Self {
        self.reduce_with_classes(equivalence).0
    }

    /// Also gives the new state of each old one, or nothing if one became part of several.
    pub(crate) fn reduce_with_classes(&self, equivalence: Equivalence) -> (Self, Vec<u32>) {
        let graph = self.marked_graph();
        let weak = if equivalence == Equivalence::Weak { saturated_quotient(&graph) } else { None };
        let mut quotient = match weak {
            Some(saturated) => Quotient { graph: weak::desaturate(&saturated.graph), ..saturated },
            None => Quotient::new(&graph, equivalence.bisimilarity()),
        };
        if equivalence == Equivalence::WeakTrace && !is_deterministic(&quotient.graph) {
            quotient = Quotient::new(&determinise(&quotient.graph, quotient.class_of[0]), Bisimilarity::Strong);
            return (self.with_graph(&quotient.graph, quotient.class_of[0]).0, Vec::new());
        }
        let (reduced, numbering) = self.with_graph(&quotient.graph, quotient.class_of[0]);
        quotient.class_of.iter_mut().for_each(|class| *class = numbering.get(*class).unwrap_or(NONE));
        (reduced, quotient.class_of)
    }

    /// The graph, with a [`CUT`] loop on each cut state.
    pub(crate) fn marked_graph(&self) -> Cow<'_, Graph> {
        if self.partial.is_none() {
            return Cow::Borrowed(&self.graph);
        }
        let marks = || self.cut_numbers().iter().map(|&state| (state, Edge::new(CUT, state)));
        Cow::Owned(Graph::group(self.graph.len(), || self.graph.pairs().chain(marks())))
    }

    /// A model with these labels and the reachable part of a marked graph.
    fn with_graph(&self, marked: &Graph, initial: u32) -> (Self, Numbering) {
        let (mut graph, mut numbering) = (Graph::default(), Numbering::new(marked.len()));
        let (mut row, mut cut) = (Vec::new(), Vec::new());
        numbering.number(initial);
        while let Some(&state) = numbering.nodes.get(graph.len() as usize) {
            for edge in marked.row(state) {
                match edge.label {
                    CUT => cut.push(graph.len()),
                    DIVERGES => row.push(Edge::new(TAU, graph.len())),
                    label => row.push(Edge::new(label, numbering.number(edge.target))),
                }
            }
            graph.push_set(&mut row);
        }
        let partial = Partial::new(self.cut().unwrap_or(Cut::Memory), cut);
        (Self { graph, labels: self.labels.clone(), partial }, numbering)
    }
}

/// Whether no edge is hidden and no sorted row has a label twice.
fn is_deterministic(graph: &Graph) -> bool {
    let differ = |row: &[Edge]| row.is_sorted_by(|first, second| first.label < second.label);
    graph.items().iter().all(|edge| edge.label != TAU) && (0..graph.len()).all(|state| differ(graph.row(state)))
}

/// The deterministic graph with the visible traces of `initial`, which becomes state 0.
fn determinise(graph: &Graph, initial: u32) -> Graph {
    let (mut subsets, mut result) = (Subsets::new(graph, true), Graph::default());
    subsets.set([initial]);
    while result.len() < subsets.len() {
        let set = result.len();
        let row = if subsets.is_full() { vec![Edge::new(CUT, set)] } else { subsets.successors(set) };
        result.push_row(row.into_iter().map(|edge| if edge.label == CUT { Edge::new(CUT, set) } else { edge }));
    }
    result
}
