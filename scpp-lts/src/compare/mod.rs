//! Compares two models.

mod distinguish;
mod traces;

use std::fmt;

use serde::Serialize;

use crate::check::Verdict;
use crate::graph::{Edge, Graph};
use crate::label::{Alphabet, Label};
use crate::lts::{Cut, Lts};
use crate::reduce::{Equivalence, Quotient, saturated_quotient};
use crate::trace::Trace;

/// One of two models that are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    /// The one whose method is called.
    First,
    /// The argument.
    Second,
}

/// Something that is true of one model and not of the other.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// The model that it is true of.
    pub side: Side,
    /// A shortest trace that only this model has, if there is one.
    pub trace: Option<Trace>,
    /// What the other model can do in place of the last step of that trace.
    pub instead: Vec<Label>,
    /// Otherwise a formula that only this model satisfies, unless that would be too long to read.
    pub formula: Option<String>,
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let side = if self.side == Side::First { "first" } else { "second" };
        match (&self.trace, &self.formula) {
            (Some(trace), _) => write!(f, "only the {side} model can do this:\n{trace}"),
            (_, Some(formula)) => writeln!(f, "only the {side} model satisfies this:\n{formula}"),
            _ => writeln!(f, "the models branch differently, too deep down for a short formula"),
        }
    }
}

impl Lts {
    /// Whether two models are equivalent. If one is partial, only a trace can tell them apart.
    ///
    /// ```
    /// use scpp_lts::{Equivalence, Lts};
    ///
    /// let late = Lts::from_transitions([(0, "coin", 1), (1, "tea", 0), (1, "coffee", 0)]);
    /// let early = Lts::from_transitions([(0, "coin", 1), (0, "coin", 2), (1, "tea", 0), (2, "coffee", 0)]);
    /// assert!(late.compare(&early, Equivalence::WeakTrace).holds());
    /// assert!(late.compare(&early, Equivalence::Strong).evidence().is_some_and(|why| why.formula.is_some()));
    /// ```
    pub fn compare(&self, other: &Self, equivalence: Equivalence) -> Verdict<Difference> {
        let mut pair = Pair::new(self, other, equivalence);
        let verdict = pair.compare_traces(true);
        if verdict.evidence().is_some() || pair.cut.is_some() || equivalence == Equivalence::WeakTrace {
            return verdict;
        }
        if equivalence == Equivalence::Weak && pair.initial[0] != pair.initial[1] {
            let Some(quotient) = saturated_quotient(&pair.graph) else { return Verdict::Unknown(Cut::Memory) };
            (pair.graph, pair.initial) = (quotient.graph, pair.initial.map(|state| quotient.class_of[state as usize]));
        }
        let differ = pair.initial[0] != pair.initial[1];
        Verdict::new(
            differ.then(|| Difference { side: Side::First, trace: None, instead: Vec::new(), formula: pair.formula() }),
            None,
        )
    }

    /// Whether each sequence of visible actions of this model is one of `other`.
    pub fn included_in(&self, other: &Self) -> Verdict<Difference> {
        Pair::new(self, other, Equivalence::WeakTrace).compare_traces(false)
    }
}

/// Two models as one graph, reduced as far as partition refinement can.
struct Pair {
    graph: Graph,
    labels: std::sync::Arc<[Label]>,
    initial: [u32; 2],
    equivalence: Equivalence,
    cut: Option<Cut>,
}

impl Pair {
    fn new(first: &Lts, second: &Lts, equivalence: Equivalence) -> Self {
        let (mut alphabet, mut union) = (Alphabet::new(), Graph::default());
        for lts in [first, second] {
            let labels: Vec<u32> = lts.labels.iter().map(|label| alphabet.number(label.clone())).collect();
            let (graph, offset) = (lts.marked_graph(), union.len());
            let moved =
                |edge: &Edge| Edge::new(*labels.get(edge.label as usize).unwrap_or(&edge.label), edge.target + offset);
            (0..graph.len()).for_each(|state| union.push_row(graph.row(state).iter().map(moved)));
        }
        let Quotient { graph, class_of } = Quotient::new(&union, equivalence.bisimilarity());
        let initial = [class_of[0], class_of[first.state_count()]];
        Self { graph, labels: alphabet.into_labels(), initial, equivalence, cut: first.cut().or(second.cut()) }
    }
}
