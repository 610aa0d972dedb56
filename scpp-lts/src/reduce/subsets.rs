//! The subset construction, one set at a time.

use crate::graph::{Edge, Graph, TAU};
use crate::interner::Interner;

/// How many more states than the graph has its sets may hold in all.
const MAX_EXTRA_MEMBERS: usize = 1 << 26;

/// The deterministic graph that has the traces of another.
pub(crate) struct Subsets<'a> {
    graph: &'a Graph,
    /// Whether hidden edges are left out of traces.
    weak: bool,
    sets: Interner<u32>,
    inside: Vec<bool>,
    members: Vec<u32>,
    edges: Vec<Edge>,
}

impl<'a> Subsets<'a> {
    pub(crate) fn new(graph: &'a Graph, weak: bool) -> Self {
        let inside = vec![false; graph.len() as usize];
        Self { graph, weak, sets: Interner::default(), inside, members: Vec::new(), edges: Vec::new() }
    }

    pub(crate) fn len(&self) -> u32 {
        self.sets.len()
    }

    pub(crate) fn members(&self, set: u32) -> &[u32] {
        self.sets.get(set)
    }

    pub(crate) fn is_full(&self) -> bool {
        self.sets.size() > MAX_EXTRA_MEMBERS + self.graph.len() as usize
    }

    /// The number of the set of `states` and what they silently reach.
    pub(crate) fn set(&mut self, states: impl IntoIterator<Item = u32>) -> u32 {
        let Self { inside, members, .. } = self;
        let mut is_new = |state: &u32| !std::mem::replace(&mut inside[*state as usize], true);
        members.clear();
        members.extend(states.into_iter().filter(&mut is_new));
        let mut next = 0;
        while self.weak && next < members.len() {
            members.extend(self.graph.hidden(members[next]).filter(&mut is_new));
            next += 1;
        }
        members.iter().for_each(|&state| inside[state as usize] = false);
        members.sort_unstable();
        self.sets.intern(members)
    }

    /// The edges of a set, by label.
    pub(crate) fn successors(&mut self, set: u32) -> Vec<Edge> {
        let mut edges = std::mem::take(&mut self.edges);
        edges.clear();
        let all = self.sets.get(set).iter().flat_map(|&state| self.graph.row(state));
        edges.extend(all.filter(|edge| !self.weak || edge.label != TAU));
        edges.sort_unstable();
        let groups = edges.chunk_by(|first, second| first.label == second.label);
        let row =
            groups.map(|group| Edge::new(group[0].label, self.set(group.iter().map(|edge| edge.target)))).collect();
        self.edges = edges;
        row
    }
}
