//! Weak bisimilarity: strong bisimilarity of the saturated graph.

use super::quotient::{Bisimilarity, Quotient};
use crate::graph::{Edge, Graph, TAU};

/// The most edges that saturation may add.
const MAX_ADDED_EDGES: usize = 1 << 27;

/// The quotient modulo weak bisimilarity, saturated, or `None` if that takes too many edges.
pub(crate) fn saturated_quotient(graph: &Graph) -> Option<Quotient> {
    let branching = Quotient::new(graph, Bisimilarity::Branching);
    let sorted = Quotient::without_hidden_cycles(&branching.graph, false);
    let classes = Quotient::new(&saturate(&sorted.graph)?, Bisimilarity::Strong);
    Some(branching.then(sorted).then(classes))
}

/// Has an edge for each `tau*` and each `tau* . a . tau*`. Hidden edges must lead to lower states.
fn saturate(graph: &Graph) -> Option<Graph> {
    let most = graph.items().len() + graph.len() as usize + MAX_ADDED_EDGES;
    let (mut closure, mut saturated, mut row) = (Graph::default(), Graph::default(), Vec::new());
    for state in 0..graph.len() {
        row.push(Edge::new(TAU, state));
        graph.hidden(state).for_each(|next| row.extend(closure.row(next)));
        closure.push_set(&mut row);
        (closure.items().len() <= most).then_some(())?;
    }
    for state in 0..graph.len() {
        row.push(Edge::new(TAU, state));
        for edge in graph.row(state) {
            if edge.label == TAU {
                row.extend(saturated.row(edge.target));
            } else {
                row.extend(closure.hidden(edge.target).map(|target| Edge::new(edge.label, target)));
            }
            (row.len() <= most).then_some(())?;
        }
        saturated.push_set(&mut row);
        (saturated.items().len() <= most).then_some(())?;
    }
    Some(saturated)
}

/// Leaves out each edge of a saturated quotient that others imply.
pub(super) fn desaturate(saturated: &Graph) -> Graph {
    // Rows are sorted, so the hidden edges come first.
    let below = |state: u32| {
        let hidden = saturated.row(state).iter().take_while(|edge| edge.label == TAU);
        hidden.map(|edge| edge.target).filter(move |&target| target != state)
    };
    let mut direct = crate::graph::Rows::default();
    let mut implied = vec![u32::MAX; saturated.len() as usize];
    for state in 0..saturated.len() {
        // A state has more below it than any of those has, so what is implied is known before its turn.
        let mut candidates: Vec<u32> = below(state).collect();
        candidates.sort_by_cached_key(|&next| std::cmp::Reverse(saturated.row(next).len()));
        candidates.retain(|&next| {
            let keep = implied[next as usize] != state;
            if keep {
                below(next).for_each(|further| implied[further as usize] = state);
            }
            keep
        });
        direct.push_row(candidates);
    }
    let (mut graph, mut implied) = (Graph::default(), Vec::new());
    for state in 0..saturated.len() {
        let visible = || saturated.row(state).iter().filter(|edge| edge.label != TAU);
        implied.clear();
        direct.row(state).iter().for_each(|&next| implied.extend(saturated.row(next)));
        for edge in visible() {
            implied.extend(direct.row(edge.target).iter().map(|&target| Edge::new(edge.label, target)));
        }
        implied.sort_unstable();
        let hidden = direct.row(state).iter().map(|&target| Edge::new(TAU, target));
        graph.push_row(hidden.chain(visible().copied().filter(|edge| implied.binary_search(edge).is_err())));
    }
    graph
}
