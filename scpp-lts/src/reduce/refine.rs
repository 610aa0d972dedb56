//! Partition refinement for strong and branching bisimilarity.
//!
//! A block is split by the signatures of its states, but only *marked* states are looked at: those with an edge into a
//! state that has changed its block since. The largest part of a split keeps the block's number, so a state moves at
//! most log n times and a long chain costs no more than a shallow graph. Branching signatures are inductive (Martens
//! and Laveaux): a state names the signature of an inert successor instead of copying it.

use std::hint::black_box;

use crate::graph::{Edge, Graph, NONE, Rows, TAU};
use crate::interner::Interner;

/// In a signature, the label of an inert edge. Its target is a signature's number, or [`NONE`] for the unmarked states.
const INERT: u32 = NONE;
/// How many states are fetched at a time.
const AHEAD: u32 = 64;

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
        seats: (0..count).map(|position| Seat { block: 0, position }).collect(),
        order: (0..count).collect(),
        blocks: vec![Block { start: 0, marked: count, end: count }],
        waiting: vec![0],
    };
    let (mut splitter, mut touched) = (Splitter::default(), Vec::new());
    while let Some(block) = partition.waiting.pop() {
        if let Some(hidden_sources) = &hidden_sources {
            partition.mark_inert_sources(block, hidden_sources);
        }
        splitter.sign(graph, &partition, block, hidden_sources.is_some());
        splitter.split(&mut partition, block);
        // In two passes, the loads of each overlap.
        touched.clear();
        splitter.moved.iter().for_each(|&state| touched.extend(visible_sources.row(state).iter().copied()));
        black_box(touched.iter().fold(0, |sum, &source| sum ^ partition.seats[source as usize].block));
        touched.iter().for_each(|&source| partition.mark(source));
        for &state in &splitter.moved {
            for &source in hidden_sources.as_ref().map_or(&[][..], |sources| sources.row(state)) {
                if partition.seats[source as usize].block != partition.seats[state as usize].block {
                    partition.mark(source);
                }
            }
        }
    }
    (partition.seats.iter().map(|seat| seat.block).collect(), partition.blocks.len() as u32)
}

/// A range of [`Partition::order`], whose marked states come first and end at `marked`.
#[derive(Clone, Copy)]
struct Block {
    start: u32,
    marked: u32,
    end: u32,
}

/// A state's block, and its place in [`Partition::order`]; that is [`NONE`] once it is alone in its block.
#[derive(Clone, Copy)]
struct Seat {
    block: u32,
    position: u32,
}

struct Partition {
    seats: Vec<Seat>,
    order: Vec<u32>,
    blocks: Vec<Block>,
    /// The blocks that have marked states. To take the newest first finds its states still in the cache.
    waiting: Vec<u32>,
}

impl Partition {
    #[inline]
    fn mark(&mut self, state: u32) {
        let Seat { block: number, position } = self.seats[state as usize];
        if position == NONE {
            return;
        }
        let block = &mut self.blocks[number as usize];
        if position < block.marked {
            return;
        }
        if block.marked == block.start {
            self.waiting.push(number);
        }
        let other = std::mem::replace(&mut self.order[block.marked as usize], state);
        self.order[position as usize] = other;
        self.seats[other as usize].position = position;
        self.seats[state as usize].position = block.marked;
        block.marked += 1;
    }

    /// Reads what the signatures of some states need. No state waits for another, so all arrive in the cache together.
    fn fetch(&self, graph: &Graph, positions: std::ops::Range<u32>) {
        let states = &self.order[positions.start as usize..positions.end as usize];
        let first = |&state: &u32| graph.row(state).first().map_or(state, |edge| edge.target);
        black_box(states.iter().fold(0, |sum, state| sum ^ self.seats[first(state) as usize].block));
    }

    /// Marks what reaches a marked state by inert edges, and sorts the marked states so that successors come first.
    fn mark_inert_sources(&mut self, block: u32, hidden_sources: &Rows<u32>) {
        let start = self.blocks[block as usize].start;
        let mut next = start;
        while next < self.blocks[block as usize].marked {
            for &source in hidden_sources.row(self.order[next as usize]) {
                if self.seats[source as usize].block == block {
                    self.mark(source);
                }
            }
            next += 1;
        }
        self.order[start as usize..next as usize].sort_unstable();
        (start..next).for_each(|position| self.seats[self.order[position as usize] as usize].position = position);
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
        for (at, &state) in (start..).zip(&partition.order[start as usize..marked as usize]) {
            if (at - start).is_multiple_of(AHEAD) {
                partition.fetch(graph, at..marked.min(at + AHEAD));
            }
            self.signature.clear();
            self.signature.extend(graph.row(state).iter().map(|edge| {
                let target = partition.seats[edge.target as usize].block;
                if !(branching && edge.label == TAU && target == block) {
                    return Edge::new(edge.label, target);
                }
                let signed = self.signed.get((partition.seats[edge.target as usize].position - start) as usize);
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
            partition.seats[state as usize].position = *position;
            *position += 1;
        }
        // Each entry is now where its part ends, except that of the unmarked states.
        self.parts.pop();
        self.parts.push(end);
        self.moved.clear();
        let mut start = start;
        for (part, &end) in self.parts.iter().enumerate() {
            let range = Block { start, marked: start, end };
            if end - start == 1 {
                partition.seats[partition.order[start as usize] as usize].position = NONE;
            }
            if Some(part) == largest {
                partition.blocks[block as usize] = range;
            } else if start < end {
                let states = &partition.order[start as usize..end as usize];
                states.iter().for_each(|&state| partition.seats[state as usize].block = partition.blocks.len() as u32);
                self.moved.extend(states);
                partition.blocks.push(range);
            }
            start = end;
        }
    }
}
