//! The quotient of a graph modulo strong or branching bisimilarity.

use super::refine::refine;
use crate::graph::{Edge, Graph, NONE, TAU};

/// The label of a loop that marks a state that can take hidden steps forever.
pub(crate) const DIVERGES: u32 = NONE - 1;

/// The bisimilarities that partition refinement decides.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Bisimilarity {
    Strong,
    Branching,
    /// The quotient marks divergence with [`DIVERGES`].
    DpBranching,
}

/// A graph of classes, and the class of each state of the graph that it was made from.
pub(crate) struct Quotient {
    pub(crate) graph: Graph,
    pub(crate) class_of: Vec<u32>,
}

impl Quotient {
    pub(crate) fn new(graph: &Graph, bisimilarity: Bisimilarity) -> Self {
        if bisimilarity == Bisimilarity::Strong || graph.items().iter().all(|edge| edge.label != TAU) {
            return Self::by_refinement(graph, false);
        }
        let acyclic = Self::without_hidden_cycles(graph, bisimilarity == Bisimilarity::DpBranching);
        let classes = Self::by_refinement(&acyclic.graph, true);
        acyclic.then(classes)
    }

    /// The quotient `next` of this quotient, as a quotient of the first graph.
    pub(crate) fn then(mut self, next: Self) -> Self {
        self.class_of.iter_mut().for_each(|class| *class = next.class_of[*class as usize]);
        Self { graph: next.graph, class_of: self.class_of }
    }

    /// Merges the states of each hidden cycle. Hidden edges then lead to lower states.
    pub(crate) fn without_hidden_cycles(graph: &Graph, mark_divergence: bool) -> Self {
        let components = graph.hidden_components();
        let members = components.members();
        let (mut merged, mut row) = (Graph::default(), Vec::new());
        for component in 0..components.count {
            for edge in members.row(component).iter().flat_map(|&state| graph.row(state)) {
                let target = components.of[edge.target as usize];
                if edge.label != TAU || target != component {
                    row.push(Edge::new(edge.label, target));
                } else if mark_divergence {
                    row.push(Edge::new(DIVERGES, target));
                }
            }
            merged.push_set(&mut row);
        }
        Self { graph: merged, class_of: components.of }
    }

    /// The lowest state of a block has no inert edge, so it has every edge of its class. Classes are numbered in the
    /// order of those states, which keeps neighbours close in memory.
    fn by_refinement(graph: &Graph, branching: bool) -> Self {
        let (mut class_of, count) = refine(graph, branching);
        let (mut numbers, mut lowest) = (vec![NONE; count as usize], Vec::with_capacity(count as usize));
        for (class, state) in class_of.iter_mut().zip(0..) {
            let number = &mut numbers[*class as usize];
            if *number == NONE {
                *number = lowest.len() as u32;
                lowest.push(state);
            }
            *class = *number;
        }
        let (mut classes, mut row) = (Graph::default(), Vec::new());
        for state in lowest {
            row.extend(graph.row(state).iter().map(|edge| Edge::new(edge.label, class_of[edge.target as usize])));
            classes.push_set(&mut row);
        }
        Self { graph: classes, class_of }
    }
}
