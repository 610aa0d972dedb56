//! Looks for a shortest trace that only one of two models has.

use foldhash::fast::FixedState;
use indexmap::IndexMap;

use super::{Difference, Pair, Side};
use crate::check::Verdict;
use crate::graph::{Edge, NONE};
use crate::label::Label;
use crate::lts::Cut;
use crate::reduce::{CUT, Equivalence, Subsets};
use crate::trace::Trace;

const MAX_PAIRS: usize = 1 << 24;

/// What a model may be doing after a trace: a set of states, and whether a cut state was passed on the way.
type Whereabouts = (u32, bool);

impl Pair {
    /// Whether the second model has each trace of the first and, with `both_ways`, the first each of the second.
    pub(super) fn compare_traces(&self, both_ways: bool) -> Verdict<Difference> {
        let mut subsets = Subsets::new(&self.graph, self.equivalence != Equivalence::Strong);
        // Each pair, with the label that led to it and the position of the pair before.
        let mut pairs = IndexMap::<[Whereabouts; 2], Edge, FixedState>::default();
        pairs.insert(self.initial.map(|state| (subsets.set([state]), false)), Edge::new(NONE, 0));
        let mut position = 0;
        while let Some((&pair, _)) = pairs.get_index(position) {
            if subsets.is_full() || pairs.len() > MAX_PAIRS {
                return Verdict::Unknown(Cut::Memory);
            }
            let rows = pair.map(|(set, _)| if pair[0].0 == pair[1].0 { Vec::new() } else { subsets.successors(set) });
            let after = |side: usize, label| {
                rows[side].binary_search_by_key(&label, |edge| edge.label).ok().map(|at| rows[side][at].target)
            };
            let is_open = [0, 1].map(|side| pair[side].1 || after(side, CUT).is_some());
            for (side, name) in [(0, Side::First), (1, Side::Second)].into_iter().take(1 + usize::from(both_ways)) {
                for edge in rows[side].iter().filter(|edge| (edge.label as usize) < self.labels.len()) {
                    let step = Edge::new(edge.label, position as u32);
                    match (after(0, edge.label), after(1, edge.label)) {
                        (Some(first), Some(second)) => {
                            _ = pairs.entry([(first, is_open[0]), (second, is_open[1])]).or_insert(step)
                        }
                        _ if is_open[1 - side] => {}
                        _ => {
                            let back = std::iter::successors(Some(step), |step| Some(pairs[step.target as usize]));
                            let labels: Vec<u32> =
                                back.map(|step| step.label).take_while(|&label| label != NONE).collect();
                            let trace =
                                Trace::of_labels(labels.iter().rev().map(|&label| self.labels[label as usize].clone()));
                            let instead =
                                rows[1 - side].iter().filter_map(|edge: &Edge| self.labels.get(edge.label as usize));
                            let instead: Vec<Label> = instead.cloned().collect();
                            return Verdict::Fails(Difference {
                                side: name,
                                trace: Some(trace),
                                instead,
                                formula: None,
                            });
                        }
                    }
                }
            }
            position += 1;
        }
        Verdict::new(None, self.cut)
    }
}
