//! A shortest path or lasso that shows why a formula is false.

use std::collections::BTreeSet;

use super::game::{FALSE, Game, ROOT};
use super::instances::Instances;
use crate::graph::{Components, Edge, NONE, Path, shortest_path};

/// Follows false claims until one is false for a reason that no single path shows, or until a least fixpoint recurs.
pub(super) fn counterexample(game: &Game, truth: &[bool], instances: &Instances) -> Path {
    let vertex = |number: u32| game.vertices[number as usize];
    let has_path = |number: u32| number > FALSE && instances.has_path(vertex(number).instance);
    let reasons = |number: u32| {
        let edges = game.graph.row(number).iter().copied().filter(move |_| has_path(number));
        edges.filter(move |edge| !truth[edge.target as usize] && (vertex(number).all || has_path(edge.target)))
    };
    let count = game.graph.len();
    let finite = shortest_path(count, ROOT, reasons, |number| reasons(number).next().is_none());
    let lasso = |priority: u32| {
        let within = |number| reasons(number).filter(move |edge| vertex(edge.target).priority >= priority);
        let components = Components::of(count, |number| within(number).map(|edge| edge.target));
        let recurs = |number| {
            vertex(number).priority == priority && within(number).any(|edge| components.together(number, edge.target))
        };
        Path::lasso(count, shortest_path(count, ROOT, reasons, recurs)?, within)
    };
    let in_model = |play: Path| {
        let steps = |edges: Vec<Edge>| {
            let steps = edges.into_iter().filter(|edge| edge.label != NONE);
            steps.map(|edge| Edge::new(edge.label, vertex(edge.target).state)).collect()
        };
        Path { stem: steps(play.stem), cycle: steps(play.cycle) }
    };
    finite.map(|stem| in_model(stem.into())).unwrap_or_else(|| {
        let priorities = game.vertices.iter().map(|vertex| vertex.priority);
        let odd: BTreeSet<u32> = priorities.filter(|&priority| priority != NONE && priority % 2 == 1).collect();
        let lassos = odd.into_iter().filter_map(lasso).map(in_model);
        lassos.min_by_key(|path| path.stem.len() + path.cycle.len()).unwrap_or_default()
    })
}
