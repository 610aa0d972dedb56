//! The parity game in which one player shows that a formula holds in a model, and the other that it does not.
//!
//! What a partial model leaves open goes to the first player, so that a lost game is a real failure.

use std::collections::HashMap;

use foldhash::fast::FixedState;

use super::instances::{Instances, too_large};
use crate::formula::Evaluated;
use crate::graph::{Edge, Graph, NONE};
use crate::lts::Lts;

/// The two vertices without edges, and the vertex of the formula in the initial state.
pub(super) const TRUE: u32 = 0;
pub(super) const FALSE: u32 = 1;
pub(super) const ROOT: u32 = 2;

const MAX_VERTICES: usize = 1 << 25;
const MAX_EDGES: usize = 1 << 27;
/// How many numbers of vertices are kept in arrays. The rest go in a hash table.
const MAX_DENSE: usize = 1 << 26;

/// A claim that a part of the formula holds in a state.
#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub(super) state: u32,
    pub(super) instance: u32,
    pub(super) priority: u32,
    /// Whether every successor must hold.
    pub(super) all: bool,
}

pub(super) struct Game {
    pub(super) vertices: Vec<Vertex>,
    /// An edge has the label of its transition, or [`NONE`] if it stays in its state.
    pub(super) graph: Graph,
}

struct Builder<'a, 'f> {
    lts: &'a Lts,
    instances: &'a mut Instances<'f>,
    /// For each label, whether it stops a run that would have gone on.
    stops: &'a [bool],
    vertices: Vec<Vertex>,
    dense: Vec<Vec<u32>>,
    dense_size: usize,
    sparse: HashMap<(u32, u32), u32, FixedState>,
}

impl Game {
    pub(super) fn new(lts: &Lts, instances: &mut Instances, stops: &[bool]) -> Evaluated<Self> {
        let fixed = |all| Vertex { state: 0, instance: 0, priority: NONE, all };
        let vertices = vec![fixed(true), fixed(false), fixed(true)];
        let mut builder =
            Builder { lts, instances, stops, vertices, dense: Vec::new(), dense_size: 0, sparse: HashMap::default() };
        let is_partial = lts.cut().is_some() || stops.contains(&true);
        let (mut graph, mut row) = (Graph::default(), Vec::new());
        graph.push_row([]);
        graph.push_row([]);
        graph.push_row([Edge::new(NONE, builder.vertex(0, 0, false)?)]);
        while let Some(&Vertex { state, instance, all, .. }) = builder.vertices.get(graph.len() as usize) {
            let instance = builder.instances.get(instance)?;
            if let Some(labels) = &instance.labels {
                for edge in builder.steps(state, labels) {
                    row.push(Edge::new(edge.label, builder.vertex(instance.successors[0], edge.target, true)?));
                }
            } else {
                for &successor in &instance.successors {
                    let vertex = builder.vertex(successor, state, false)?;
                    row.extend((vertex != if all { TRUE } else { FALSE }).then_some(Edge::new(NONE, vertex)));
                }
            }
            if is_partial && !all && (instance.is_open || instance.labels.is_some() && builder.is_cut(state)) {
                row.push(Edge::new(NONE, TRUE));
            }
            if row.is_empty() {
                row.push(Edge::new(NONE, if all { TRUE } else { FALSE }));
            }
            graph.push_row(row.drain(..));
            if builder.vertices.len() > MAX_VERTICES || graph.items().len() > MAX_EDGES {
                return Err(too_large("memory on this model"));
            }
        }
        Ok(Self { vertices: builder.vertices, graph })
    }
}

impl<'a> Builder<'a, '_> {
    fn steps<'l>(&self, state: u32, labels: &'l [bool]) -> impl Iterator<Item = &'a Edge> + use<'a, 'l> {
        let stops = self.stops;
        self.lts.graph.row(state).iter().filter(move |edge| labels[edge.label as usize] && !stops[edge.label as usize])
    }

    fn is_cut(&self, state: u32) -> bool {
        self.lts.is_cut(crate::StateId(state))
            || self.lts.graph.row(state).iter().any(|edge| self.stops[edge.label as usize])
    }

    /// The vertex of an instance in a state. One that would have no edges is [`TRUE`] or [`FALSE`], except that
    /// a counterexample must know where each step leads.
    fn vertex(&mut self, number: u32, state: u32, after_step: bool) -> Evaluated<u32> {
        let instance = self.instances.get(number)?;
        let is_stuck = match &instance.labels {
            Some(labels) => self.steps(state, labels).next().is_none() && !self.is_cut(state),
            None => instance.successors.is_empty() && !instance.is_open,
        };
        if is_stuck && (instance.all || !after_step) {
            return Ok(if instance.all { TRUE } else { FALSE });
        }
        self.dense.resize_with(self.dense.len().max(number as usize + 1), Vec::new);
        let dense = &mut self.dense[number as usize];
        if dense.is_empty() && self.dense_size + self.lts.state_count() <= MAX_DENSE {
            *dense = vec![0; self.lts.state_count()];
            self.dense_size += dense.len();
        }
        let vertex = dense.get_mut(state as usize).unwrap_or_else(|| self.sparse.entry((number, state)).or_default());
        if *vertex == 0 {
            *vertex = self.vertices.len() as u32;
            self.vertices.push(Vertex { state, instance: number, priority: instance.priority, all: instance.all });
        }
        Ok(*vertex)
    }
}
