//! A formula that tells two states apart.
//!
//! The partition is refined in rounds until the states part. Two blocks that were split from one differ in some edge
//! of their signatures, and a formula for that edge needs only formulas about the blocks of the round before.

use std::collections::BTreeSet;

use super::Pair;
use crate::graph::{Edge, Graph, TAU};
use crate::interner::Interner;
use crate::reduce::{DIVERGES, Equivalence};

/// Past any of these there is no formula.
const MAX_ROUNDS: usize = 200;
const MAX_WORK: usize = 1 << 26;
const MAX_LENGTH: usize = 1 << 14;

/// The blocks after one round.
struct Round {
    block_of: Vec<u32>,
    /// For each block: the block that it was split from, as a first edge, and then its edges to that round's blocks.
    signatures: Interner<Edge>,
}

impl Round {
    fn parent(&self, block: u32) -> u32 {
        self.signatures.get(block)[0].target
    }

    fn edges(&self, block: u32) -> &[Edge] {
        &self.signatures.get(block)[1..]
    }
}

impl Pair {
    /// A formula that holds in the first initial state and not in the second.
    pub(super) fn formula(&self) -> Option<String> {
        let branching = matches!(self.equivalence, Equivalence::Branching | Equivalence::DpBranching);
        let order = if branching {
            self.graph.hidden_components().members().items().to_vec()
        } else {
            (0..self.graph.len()).collect()
        };
        let mut rounds = vec![Round { block_of: vec![0; order.len()], signatures: Interner::default() }];
        let mut work = 0;
        loop {
            let last = rounds.last()?;
            let [first, second] = self.initial.map(|state| last.block_of[state as usize]);
            if first != second {
                return Writer { pair: self, branching, length: 0 }.separate(&rounds, first, second);
            }
            rounds.push(
                refine(&self.graph, &order, &last.block_of, branching, &mut work)
                    .filter(|_| rounds.len() < MAX_ROUNDS)?,
            );
        }
    }
}

/// One round. With `branching`, `order` has the targets of hidden edges before their sources.
fn refine(graph: &Graph, order: &[u32], before: &[u32], branching: bool, work: &mut usize) -> Option<Round> {
    let mut round = Round { block_of: vec![0; before.len()], signatures: Interner::default() };
    let mut signature = Vec::new();
    for &state in order {
        let block = before[state as usize];
        for edge in graph.row(state) {
            let target = before[edge.target as usize];
            if branching && edge.label == TAU && target == block {
                signature.extend(round.edges(round.block_of[edge.target as usize]));
            } else {
                signature.push(Edge::new(edge.label, target));
            }
        }
        *work += 1 + signature.len();
        (*work <= MAX_WORK).then_some(())?;
        signature.sort_unstable();
        signature.dedup();
        signature.insert(0, Edge::new(TAU, block));
        round.block_of[state as usize] = round.signatures.intern(&signature);
        signature.clear();
    }
    Some(round)
}

struct Writer<'a> {
    pair: &'a Pair,
    branching: bool,
    length: usize,
}

impl Writer<'_> {
    /// A formula that holds throughout the block `yes` of the last round, and nowhere in `no`.
    fn separate(&mut self, mut rounds: &[Round], mut yes: u32, mut no: u32) -> Option<String> {
        let (round, earlier) = loop {
            let (round, earlier) = rounds.split_last()?;
            if round.parent(yes) == round.parent(no) {
                break (round, earlier);
            }
            (rounds, yes, no) = (earlier, round.parent(yes), round.parent(no));
        };
        let theirs = round.edges(no);
        let rivals = |label| theirs.iter().filter(move |edge| edge.label == label).map(|edge| edge.target);
        let own = round.edges(yes).iter().filter(|edge| theirs.binary_search(edge).is_err());
        let Some(edge) = own.min_by_key(|edge| rivals(edge.label).count()) else {
            return Some(format!("!{}", self.separate(rounds, no, yes)?));
        };
        let label = self.pair.labels.get(edge.label as usize).map_or("", |label| label.text());
        self.length += label.len() + 8;
        (self.length <= MAX_LENGTH).then_some(())?;
        let home = round.parent(yes);
        let inert = (self.branching && edge.label == TAU).then_some(home);
        let then = if edge.label == DIVERGES {
            String::new()
        } else {
            self.all(earlier, edge.target, rivals(edge.label).chain(inert))?
        };
        // Hidden steps must not leave the block by any of the ways that `no` can.
        let stay = if self.branching { self.all(earlier, home, rivals(TAU))? } else { "true".into() };
        let x = format!("X{}", rounds.len() - 1);
        Some(match (self.pair.equivalence, edge.label, stay.as_str()) {
            (Equivalence::Strong, ..) => format!("<{label}>{then}"),
            (Equivalence::Weak, TAU, _) => format!("<tau*>{then}"),
            (Equivalence::Weak, ..) => format!("<tau* . {label} . tau*>{then}"),
            (_, DIVERGES, "true") => format!("(nu {x}. <tau>{x})"),
            (_, DIVERGES, _) => format!("(nu {x}. {stay} && <tau>{x})"),
            (_, _, "true") => format!("<tau* . {label}>{then}"),
            _ => format!("(mu {x}. {stay} && (<tau>{x} || <{label}>{then}))"),
        })
    }

    /// A formula that holds throughout `yes`, and in none of `others`.
    fn all(&mut self, rounds: &[Round], yes: u32, others: impl Iterator<Item = u32>) -> Option<String> {
        let parts: BTreeSet<String> = others.map(|no| self.separate(rounds, yes, no)).collect::<Option<_>>()?;
        let mut parts: Vec<String> = parts.into_iter().collect();
        Some(if parts.len() > 1 { format!("({})", parts.join(" && ")) } else { parts.pop().unwrap_or("true".into()) })
    }
}
