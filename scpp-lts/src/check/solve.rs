//! Solves a game one strongly connected component at a time, which is linear unless fixpoints alternate within one.

use super::game::{FALSE, Game, TRUE};
use crate::graph::{Components, NONE, Rows};

/// Whether the claim of each vertex holds.
pub(super) fn solve(game: &Game) -> Vec<bool> {
    let (graph, count) = (&game.graph, game.graph.len());
    let mut solver = Solver {
        game,
        sources: Rows::group(count, || graph.pairs().map(|(source, edge)| (edge.target, source))),
        truth: vec![None; count as usize],
        undecided: (0..count).map(|vertex| graph.row(vertex).len() as u32).collect(),
        inside: vec![false; count as usize],
        escapes: vec![0; count as usize],
    };
    solver.decide([vec![FALSE], vec![TRUE]]);
    let open = |vertex: &u32| solver.truth[*vertex as usize].is_none();
    let components = Components::of(count, |vertex| graph.row(vertex).iter().map(|edge| edge.target).filter(open));
    let members = components.members();
    for component in 0..components.count {
        let open = members.row(component).iter().copied().filter(|&vertex| solver.truth[vertex as usize].is_none());
        let open: Vec<u32> = open.collect();
        let regions = solver.zielonka(open);
        solver.decide(regions);
    }
    solver.truth.into_iter().map(|truth| truth == Some(true)).collect()
}

/// The vertices that are false, and those that are true.
type Regions = [Vec<u32>; 2];

struct Solver<'a> {
    game: &'a Game,
    sources: Rows<u32>,
    truth: Vec<Option<bool>>,
    /// For each vertex, how many of its successors have no truth yet.
    undecided: Vec<u32>,
    /// While an attractor grows: whether each vertex is in the subgame, and how many more of its successors must join
    /// before it does.
    inside: Vec<bool>,
    escapes: Vec<u32>,
}

impl Solver<'_> {
    /// Sets some truths, and all that follows from them.
    fn decide(&mut self, regions: Regions) {
        for (region, truth) in regions.iter().zip([false, true]) {
            region.iter().for_each(|&vertex| self.truth[vertex as usize] = Some(truth));
        }
        for (mut waiting, truth) in regions.into_iter().zip([false, true]) {
            while let Some(vertex) = waiting.pop() {
                for &source in self.sources.row(vertex) {
                    let at = source as usize;
                    self.undecided[at] -= 1;
                    if self.truth[at].is_none() && (self.game.vertices[at].all != truth || self.undecided[at] == 0) {
                        self.truth[at] = Some(truth);
                        waiting.push(source);
                    }
                }
            }
        }
    }

    /// Zielonka's algorithm. Each vertex of `subgame` has a successor in it.
    fn zielonka(&mut self, mut subgame: Vec<u32>) -> Regions {
        let (mut regions, game) = (Regions::default(), self.game);
        let priority = |&vertex: &u32| game.vertices[vertex as usize].priority;
        while let Some(top) = subgame.iter().map(priority).min() {
            let truth = top % 2 == 0;
            let mut lost = Vec::new();
            if subgame.iter().map(priority).any(|other| other != NONE && other % 2 != top % 2) {
                let tops = subgame.iter().copied().filter(|vertex| priority(vertex) == top).collect();
                let (_, rest) = self.attract(&subgame, tops, truth);
                lost = std::mem::take(&mut self.zielonka(rest)[usize::from(!truth)]);
            }
            if lost.is_empty() {
                regions[usize::from(truth)].append(&mut subgame);
            } else {
                let (attracted, rest) = self.attract(&subgame, lost, !truth);
                regions[usize::from(!truth)].extend(attracted);
                subgame = rest;
            }
        }
        regions
    }

    /// Splits `subgame` into the vertices from which the player of `truth` can force a visit to `goal`, and the rest.
    fn attract(&mut self, subgame: &[u32], mut goal: Vec<u32>, truth: bool) -> (Vec<u32>, Vec<u32>) {
        subgame.iter().for_each(|&vertex| self.inside[vertex as usize] = true);
        for &vertex in subgame {
            let inside = self.game.graph.row(vertex).iter().filter(|edge| self.inside[edge.target as usize]);
            self.escapes[vertex as usize] =
                if self.game.vertices[vertex as usize].all == truth { inside.count() as u32 } else { 1 };
        }
        goal.iter().for_each(|&vertex| self.escapes[vertex as usize] = 0);
        let mut next = 0;
        while let Some(&vertex) = goal.get(next) {
            next += 1;
            for &source in self.sources.row(vertex) {
                let escapes = &mut self.escapes[source as usize];
                if self.inside[source as usize] && *escapes > 0 {
                    *escapes -= 1;
                    goal.extend((*escapes == 0).then_some(source));
                }
            }
        }
        subgame.iter().for_each(|&vertex| self.inside[vertex as usize] = false);
        (goal, subgame.iter().copied().filter(|&vertex| self.escapes[vertex as usize] > 0).collect())
    }
}
