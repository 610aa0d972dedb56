//! Partition refinement for strong and branching bisimilarity.
//!
//! A block is split by the signatures of its states, but only *marked* states are looked at: those with an edge into a
//! state that has changed its block since. The largest part of a split keeps the block's number, so a state moves at
//! most log n times and a long chain costs no more than a shallow graph. Branching signatures are inductive (Martens
//! and Laveaux): a state names the signature of an inert successor instead of copying it.

use std::collections::VecDeque;

use crate::graph::{Edge, Graph, NONE, Rows, TAU};
use crate::interner::Interner;

/// In a signature, the label of an inert edge. Its target is a signature's number, or [`NONE`] for the unmarked states.
const INERT: u32 = NONE;

/// The block of each state, and the number of blocks.
///
/// With `branching`, each hidden edge must lead to a lower state.
pub(super) fn refine(graph: &Graph, branching: bool) -> (Vec<u32>, u32) {
    let count = graph.len();
    let sources = |hidden: bool| {
        let edges = || graph.pairs().filter(move |(_, edge)| (branching && edge.label == TAU) == hidden);
        Rows::group(count, || edges().map(|(source, edge)| (edge.target, source)))
    };
    let hidden_sources = (branching && graph.items().iter().any(|edge| edge.label == TAU)).then(|| sources(true));
    let visible_sources = sources(false);
    let mut partition = Partition {
        block_of: vec![0; count as usize],
        order: (0..count).collect(),
        position: (0..count).collect(),
        blocks: vec![Block { start: 0, marked: count, end: count }],
        waiting: VecDeque::from([0]),
    };
    let mut splitter = Splitter::default();
    while let Some(block) = partition.waiting.pop_front() {
        if let Some(hidden_sources) = &hidden_sources {
            partition.mark_inert_sources(block, hidden_sources);
        }
        splitter.sign(graph, &partition, block, hidden_sources.is_some());
        splitter.split(&mut partition, block);
        for &state in &splitter.moved {
            visible_sources.row(state).iter().for_each(|&source| partition.mark(source));
            for &source in hidden_sources.as_ref().map_or(&[][..], |sources| sources.row(state)) {
                if partition.block_of[source as usize] != partition.block_of[state as usize] {
                    partition.mark(source);
                }
            }
        }
    }
    (partition.block_of, partition.blocks.len() as u32)
}

/// A range of [`Partition::order`], whose marked states come first and end at `marked`.
#[derive(Clone, Copy)]
struct Block {
    start: u32,
    marked: u32,
    end: u32,
}

struct Partition {
    block_of: Vec<u32>,
    order: Vec<u32>,
    position: Vec<u32>,
    blocks: Vec<Block>,
    /// The blocks that have marked states.
    waiting: VecDeque<u32>,
}

impl Partition {
    #[inline]
    fn mark(&mut self, state: u32) {
        let number = self.block_of[state as usize];
        let block = &mut self.blocks[number as usize];
        if block.end - block.start == 1 {
            return;
        }
        let position = self.position[state as usize];
        if position < block.marked {
            return;
        }
        if block.marked == block.start {
            self.waiting.push_back(number);
        }
        let other = std::mem::replace(&mut self.order[block.marked as usize], state);
        self.order[position as usize] = other;
        self.position[other as usize] = position;
        self.position[state as usize] = block.marked;
        block.marked += 1;
    }

    /// Marks what reaches a marked state by inert edges, and sorts the marked states so that successors come first.
    fn mark_inert_sources(&mut self, block: u32, hidden_sources: &Rows<u32>) {
        let start = self.blocks[block as usize].start;
        let mut next = start;
        while next < self.blocks[block as usize].marked {
            for &source in hidden_sources.row(self.order[next as usize]) {
                if self.block_of[source as usize] == block {
                    self.mark(source);
                }
            }
            next += 1;
        }
        self.order[start as usize..next as usize].sort_unstable();
        (start..next).for_each(|position| self.position[self.order[position as usize] as usize] = position);
    }
}

/// The working memory of one split.
#[derive(Default)]
struct Splitter {
    signatures: Interner<Edge>,
    signature: Vec<Edge>,
    /// Each marked state, with the number of its signature.
    signed: Vec<(u32, u32)>,
    parts: Vec<u32>,
    moved: Vec<u32>,
}

impl Splitter {
    fn sign(&mut self, graph: &Graph, partition: &Partition, block: u32, branching: bool) {
        let Block { start, marked, .. } = partition.blocks[block as usize];
        self.signatures.clear();
        self.signed.clear();
        for &state in &partition.order[start as usize..marked as usize] {
            self.signature.clear();
            self.signature.extend(graph.row(state).iter().map(|edge| {
                let target = partition.block_of[edge.target as usize];
                if !(branching && edge.label == TAU && target == block) {
                    return Edge::new(edge.label, target);
                }
                let signed = self.signed.get((partition.position[edge.target as usize] - start) as usize);
                Edge::new(INERT, signed.map_or(NONE, |&(_, signature)| signature))
            }));
            if self.signature.len() > 1 {
                self.signature.sort_unstable();
                self.signature.dedup();
            }
            let number = self.inherited().unwrap_or_else(|| self.signatures.intern(&self.signature));
            self.signed.push((state, number));
        }
    }

    /// The signature of an inert successor that can do all that the current state can. Only the newest may qualify.
    fn inherited(&self) -> Option<u32> {
        let inert = self.signature.iter().rev().take_while(|edge| edge.label == INERT);
        let newest = inert.copied().find(|edge| edge.target != NONE)?;
        let theirs = self.signatures.get(newest.target);
        self.signature.iter().all(|edge| *edge == newest || theirs.binary_search(edge).is_ok()).then_some(newest.target)
    }

    /// Makes a block of each signature and one of the unmarked states, and lists the states that moved.
    fn split(&mut self, partition: &mut Partition, block: u32) {
        let Block { start, marked, end } = partition.blocks[block as usize];
        self.parts.clear();
        self.parts.resize(self.signatures.len() as usize, 0);
        self.signed.iter().for_each(|&(_, signature)| self.parts[signature as usize] += 1);
        self.parts.push(end - marked);
        let largest = (0..self.parts.len()).max_by_key(|&part| self.parts[part]);
        let mut next = start;
        for part in &mut self.parts {
            next += std::mem::replace(part, next);
        }
        for &(state, signature) in &self.signed {
            let position = &mut self.parts[signature as usize];
            partition.order[*position as usize] = state;
            partition.position[state as usize] = *position;
            *position += 1;
        }
        // Each entry is now where its part ends, except that of the unmarked states.
        self.parts.pop();
        self.parts.push(end);
        self.moved.clear();
        let mut start = start;
        for (part, &end) in self.parts.iter().enumerate() {
            let range = Block { start, marked: start, end };
            if Some(part) == largest {
                partition.blocks[block as usize] = range;
            } else if start < end {
                let states = &partition.order[start as usize..end as usize];
                states.iter().for_each(|&state| partition.block_of[state as usize] = partition.blocks.len() as u32);
                self.moved.extend(states);
                partition.blocks.push(range);
            }
            start = end;
        }
    }
}
