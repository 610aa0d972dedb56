//! Runs that take every transition of a model.

use std::collections::{HashMap, VecDeque};

use crate::graph::{Edge, Graph, NONE};
use crate::lts::{Lts, StateId, Transition};

/// After this many transitions past the way to its first new one, a run takes no more detours.
const RUN_LENGTH: usize = 200;
/// How many states a search for the nearest new transition may visit.
const SEARCH_SIZE: usize = 200;

impl Lts {
    /// Runs from the initial state that together take every transition: a transition tour.
    ///
    /// Each run reaches a new transition by a shortest way and goes on to others nearby, so the first runs are the
    /// simplest. It ends in a state that offers a choice or nothing, unless it would go round for ever.
    ///
    /// ```
    /// let lts = scpp_lts::Lts::from_transitions([(0, "on", 1), (1, "off", 0), (1, "burn", 2), (0, "drop", 2)]);
    /// let runs: Vec<Vec<&str>> = lts.tour().map(|run| run.iter().map(|step| step.label.text()).collect()).collect();
    /// assert_eq!(runs, [vec!["on", "off", "drop"], vec!["on", "burn"]]);
    /// ```
    pub fn tour(&self) -> impl Iterator<Item = Vec<Transition<'_>>> {
        let mut tour = Tour::new(&self.graph);
        std::iter::from_fn(move || tour.run()).map(|edges| {
            let mut state = StateId::INITIAL;
            let step = |edge: Edge| {
                let target = StateId(edge.target);
                Transition { source: std::mem::replace(&mut state, target), label: self.label(edge.label), target }
            };
            edges.into_iter().map(step).collect()
        })
    }
}

struct Tour<'a> {
    graph: &'a Graph,
    /// How many edges of each state have been taken, from its first.
    taken: Vec<u32>,
    /// The state before each on a shortest way from the start, and the edge from there.
    before: Vec<(u32, Edge)>,
    /// The states that may have new edges, nearest first.
    waiting: VecDeque<u32>,
}

impl<'a> Tour<'a> {
    fn new(graph: &'a Graph) -> Self {
        let (mut before, mut waiting) = (vec![(NONE, Edge::default()); graph.len() as usize], vec![0]);
        let mut next = 0;
        while let Some(&state) = waiting.get(next) {
            next += 1;
            for &edge in graph.row(state) {
                if edge.target != 0 && before[edge.target as usize].0 == NONE {
                    before[edge.target as usize] = (state, edge);
                    waiting.push(edge.target);
                }
            }
        }
        Self { graph, taken: vec![0; before.len()], before, waiting: waiting.into() }
    }

    fn new_edge(&self, state: u32) -> Option<Edge> {
        self.graph.row(state).get(self.taken[state as usize] as usize).copied()
    }

    fn run(&mut self) -> Option<Vec<Edge>> {
        while self.new_edge(*self.waiting.front()?).is_none() {
            self.waiting.pop_front();
        }
        let mut state = *self.waiting.front()?;
        let mut run = way(0, state, |state| self.before[state as usize]);
        let enough = run.len() + RUN_LENGTH;
        loop {
            let edges = match self.new_edge(state) {
                Some(edge) if run.len() < enough || self.graph.row(state).len() == 1 => {
                    self.taken[state as usize] += 1;
                    vec![edge]
                }
                None if run.len() < enough => self.detour(state),
                _ => Vec::new(),
            };
            let Some(last) = edges.last() else { break };
            state = last.target;
            run.extend(edges);
        }
        // What must follow tells whether the last new transition has led to the right state.
        for _ in 0..RUN_LENGTH {
            let &[only] = self.graph.row(state) else { break };
            state = only.target;
            run.push(only);
        }
        Some(run)
    }

    /// A shortest way to a state with a new edge; empty if none is near.
    fn detour(&self, from: u32) -> Vec<Edge> {
        let (mut before, mut queue) = (HashMap::new(), VecDeque::from([from]));
        while let Some(state) = queue.pop_front() {
            if self.new_edge(state).is_some() {
                return way(from, state, |state| before[&state]);
            }
            for &edge in self.graph.row(state).iter().take(SEARCH_SIZE.saturating_sub(before.len())) {
                before.entry(edge.target).or_insert_with(|| {
                    queue.push_back(edge.target);
                    (state, edge)
                });
            }
        }
        Vec::new()
    }
}

/// The edges between two states, given the step that leads to each state on the way.
fn way(from: u32, mut to: u32, before: impl Fn(u32) -> (u32, Edge)) -> Vec<Edge> {
    let mut edges = Vec::new();
    while to != from {
        let (state, edge) = before(to);
        edges.push(edge);
        to = state;
    }
    edges.reverse();
    edges
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn the_runs_are_paths_and_take_every_transition() {
        for size in [1, 2, 7, 60, 3000] {
            let edges = (0..size).flat_map(|n| [(n, "a", n + 1), (n, "b", n * 7 % size), (n / 3 * 3, "tau", n)]);
            let lts = Lts::from_transitions(edges);
            let key = |step: Transition<'_>| (step.source, step.label.to_string(), step.target);
            let taken: HashSet<_> = lts.tour().flatten().map(key).collect();
            assert_eq!(taken, lts.transitions().map(key).collect());
            assert!(lts.tour().all(|run| run[0].source == StateId::INITIAL));
        }
    }

    #[test]
    fn a_model_without_transitions_has_no_runs() {
        assert_eq!(Lts::from_transitions::<&str>([]).tour().count(), 0);
    }
}
