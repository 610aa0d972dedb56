//! Compact graphs over plain numbers, and the searches that the rest of the crate shares.

use std::collections::VecDeque;
use std::hash::Hash;

use indexmap::IndexMap;

/// The number of the hidden label.
pub(crate) const TAU: u32 = 0;
/// No state, block or label.
pub(crate) const NONE: u32 = u32::MAX;

/// A labelled edge, in the row of its source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Edge {
    pub(crate) label: u32,
    pub(crate) target: u32,
}

impl Edge {
    pub(crate) fn new(label: u32, target: u32) -> Self {
        Self { label, target }
    }
}

/// Rows of different lengths in one allocation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rows<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

/// The outgoing edges of each state.
pub(crate) type Graph = Rows<Edge>;

impl<T> Default for Rows<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl<T: Copy + Default> Rows<T> {
    /// Sorts `(row, item)` pairs into `count` rows, keeping their order. `pairs` is called twice.
    pub(crate) fn group<I: Iterator<Item = (u32, T)>>(count: u32, pairs: impl Fn() -> I) -> Self {
        let mut starts = vec![0u32; count as usize + 2];
        pairs().for_each(|(row, _)| starts[row as usize + 2] += 1);
        for row in 2..starts.len() {
            starts[row] += starts[row - 1];
        }
        let mut items = vec![T::default(); starts[count as usize + 1] as usize];
        pairs().for_each(|(row, item)| {
            let next = &mut starts[row as usize + 1];
            items[*next as usize] = item;
            *next += 1;
        });
        starts.pop();
        Self { starts, items }
    }

    pub(crate) fn len(&self) -> u32 {
        self.starts.len() as u32 - 1
    }

    pub(crate) fn items(&self) -> &[T] {
        &self.items
    }

    #[inline]
    pub(crate) fn row(&self, row: u32) -> &[T] {
        &self.items[self.starts[row as usize] as usize..self.starts[row as usize + 1] as usize]
    }

    #[inline]
    pub(crate) fn push_row(&mut self, items: impl IntoIterator<Item = T>) {
        self.items.extend(items);
        self.starts.push(self.items.len() as u32);
    }

    #[inline]
    pub(crate) fn push_slice(&mut self, items: &[T]) {
        self.items.extend_from_slice(items);
        self.starts.push(self.items.len() as u32);
    }

    pub(crate) fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }

    pub(crate) fn clear(&mut self) {
        self.starts.truncate(1);
        self.items.clear();
    }

    /// Every item, with its row.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (u32, T)> {
        (0..self.len()).flat_map(|row| self.row(row).iter().map(move |&item| (row, item)))
    }

    /// The bytes that the rows take.
    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.starts[..]) + size_of_val(&self.items[..])
    }
}

impl<T: Copy + Default + Ord> Rows<T> {
    /// Adds `items` as a sorted row without repeats, and leaves `items` empty.
    pub(crate) fn push_set(&mut self, items: &mut Vec<T>) {
        items.sort_unstable();
        items.dedup();
        self.push_row(items.drain(..));
    }
}

impl Graph {
    /// The targets of the hidden edges of `state`.
    pub(crate) fn hidden(&self, state: u32) -> impl Iterator<Item = u32> {
        self.row(state).iter().filter(|edge| edge.label == TAU).map(|edge| edge.target)
    }

    /// The same graph with `labels[n]` for each label `n`.
    pub(crate) fn relabelled(&self, labels: &[u32]) -> Self {
        let (mut graph, mut row) = (Self::default(), Vec::new());
        for state in 0..self.len() {
            row.extend(self.row(state).iter().map(|edge| Edge::new(labels[edge.label as usize], edge.target)));
            graph.push_set(&mut row);
        }
        graph
    }

    /// The strongly connected components of the hidden edges.
    pub(crate) fn hidden_components(&self) -> Components {
        Components::of(self.len(), |state| self.hidden(state))
    }
}

/// Numbers the nodes of a graph in the order in which a breadth-first search meets them.
pub(crate) struct Numbering {
    numbers: Vec<u32>,
    /// The node that has each number.
    pub(crate) nodes: Vec<u32>,
}

impl Numbering {
    pub(crate) fn new(count: u32) -> Self {
        Self { numbers: vec![NONE; count as usize], nodes: Vec::new() }
    }

    pub(crate) fn number(&mut self, node: u32) -> u32 {
        let number = &mut self.numbers[node as usize];
        if *number == NONE {
            *number = self.nodes.len() as u32;
            self.nodes.push(node);
        }
        *number
    }

    pub(crate) fn get(&self, node: u32) -> Option<u32> {
        Some(self.numbers[node as usize]).filter(|&number| number != NONE)
    }
}

/// Strongly connected components. An edge never leads to a component with a higher number.
pub(crate) struct Components {
    pub(crate) of: Vec<u32>,
    pub(crate) count: u32,
}

impl Components {
    /// Tarjan's algorithm, with a stack of its own.
    pub(crate) fn of<I: Iterator<Item = u32>>(count: u32, successors: impl Fn(u32) -> I) -> Self {
        let mut components = Self { of: vec![NONE; count as usize], count: 0 };
        let mut low = vec![0u32; count as usize];
        let (mut open, mut path, mut visited) = (Vec::new(), Vec::new(), 0);
        for root in 0..count {
            let mut entering = (low[root as usize] == 0).then_some(root);
            loop {
                if let Some(node) = entering.take() {
                    visited += 1;
                    low[node as usize] = visited;
                    open.push(node);
                    path.push((node, visited, successors(node)));
                }
                let Some((node, index, rest)) = path.last_mut() else { break };
                let (node, index) = (*node, *index);
                match rest.next() {
                    Some(next) if low[next as usize] == 0 => entering = Some(next),
                    Some(next) if components.of[next as usize] == NONE => {
                        low[node as usize] = low[node as usize].min(low[next as usize]);
                    }
                    Some(_) => {}
                    None => {
                        path.pop();
                        if low[node as usize] == index {
                            components.close(&mut open, node);
                        } else if let Some(&(parent, ..)) = path.last() {
                            low[parent as usize] = low[parent as usize].min(low[node as usize]);
                        }
                    }
                }
            }
        }
        components
    }

    fn close(&mut self, open: &mut Vec<u32>, root: u32) {
        while let Some(member) = open.pop() {
            self.of[member as usize] = self.count;
            if member == root {
                break;
            }
        }
        self.count += 1;
    }

    pub(crate) fn members(&self) -> Rows<u32> {
        Rows::group(self.count, || self.of.iter().copied().zip(0..))
    }

    pub(crate) fn together(&self, first: u32, second: u32) -> bool {
        self.of[first as usize] == self.of[second as usize]
    }
}

/// A shortest path from `start` to a node where `is_goal` holds. An edge labelled [`NONE`] has no length.
pub(crate) fn shortest_path<I: Iterator<Item = Edge>>(
    count: u32,
    start: u32,
    edges: impl Fn(u32) -> I,
    is_goal: impl Fn(u32) -> bool,
) -> Option<Vec<Edge>> {
    // For each settled node, the label that led to it and the node before.
    let mut back = vec![Edge::new(NONE, NONE); count as usize];
    let mut queue = VecDeque::from([(start, Edge::new(NONE, start))]);
    while let Some((mut node, from)) = queue.pop_front() {
        if back[node as usize].target != NONE {
            continue;
        }
        back[node as usize] = from;
        if is_goal(node) {
            let mut path = Vec::new();
            while node != start {
                path.push(Edge::new(back[node as usize].label, node));
                node = back[node as usize].target;
            }
            path.reverse();
            return Some(path);
        }
        for edge in edges(node).filter(|edge| back[edge.target as usize].target == NONE) {
            let entry = (edge.target, Edge::new(edge.label, node));
            if edge.label == NONE { queue.push_front(entry) } else { queue.push_back(entry) }
        }
    }
    None
}

/// The steps of a shortest path to a node where `is_goal` holds, for a search that sees little of a large graph.
pub(crate) fn short_walk<N: Copy + Eq + Hash, I: Iterator<Item = (Edge, N)>>(
    start: N,
    steps: impl Fn(N) -> I,
    is_goal: impl Fn(N) -> bool,
) -> Option<Vec<Edge>> {
    let mut found = IndexMap::from([(start, (Edge::default(), 0))]);
    let mut position = 0;
    while !is_goal(*found.get_index(position)?.0) {
        for (edge, next) in steps(*found.get_index(position)?.0) {
            found.entry(next).or_insert((edge, position));
        }
        position += 1;
    }
    let back = std::iter::successors(Some(position), |&position| Some(found[position].1));
    let mut walk: Vec<Edge> = back.take_while(|&position| position != 0).map(|position| found[position].0).collect();
    walk.reverse();
    Some(walk)
}

/// Edges from the start of a graph, and then maybe some that repeat forever.
#[derive(Default)]
pub(crate) struct Path {
    pub(crate) stem: Vec<Edge>,
    pub(crate) cycle: Vec<Edge>,
}

impl From<Vec<Edge>> for Path {
    fn from(stem: Vec<Edge>) -> Self {
        Self { stem, cycle: Vec::new() }
    }
}

impl Path {
    /// `stem`, which starts in node 0 if it is empty, and then a shortest cycle.
    pub(crate) fn lasso<I: Iterator<Item = Edge>>(
        count: u32,
        stem: Vec<Edge>,
        edges: impl Fn(u32) -> I,
    ) -> Option<Self> {
        let knot = stem.last().map_or(0, |edge| edge.target);
        // The extra node `count` stands for the knot before the first step.
        let cycle = shortest_path(count + 1, count, |at| edges(if at == count { knot } else { at }), |at| at == knot)?;
        Some(Self { stem, cycle })
    }

    pub(crate) fn edges(&self) -> impl Iterator<Item = Edge> {
        self.stem.iter().chain(&self.cycle).copied()
    }
}
