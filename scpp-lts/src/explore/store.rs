//! The packed states, and the model that grows from their runs.
//!
//! Only states in which something can be chosen are *stored*. Those inside a run have one transition, and two of them
//! are the same state if that transition is, so they need no contents.

use super::table::Table;
use crate::graph::{Edge, Graph, NONE, Rows};
use crate::label::Alphabet;
use crate::lts::{Cut, Lts, Partial};
use crate::vm::{Actions, Runs};

/// Marks the target of an edge as the number of a stored state, whose number in the model may not be known yet.
const STORED: u32 = 1 << 31;
/// How many of the inner states before one state are compared with a new one.
const MAX_SIBLINGS: usize = 16;

/// The stored states of a finished exploration.
pub(crate) struct Stored {
    packed: Rows<u8>,
    /// The number in the model of each, with its position in `packed`, sorted.
    states: Vec<(u32, u32)>,
}

impl Stored {
    /// The contents of a state of the model, if it is stored.
    pub(crate) fn get(&self, state: u32) -> Option<&[u8]> {
        let at = self.states.binary_search_by_key(&state, |&(state, _)| state).ok()?;
        Some(self.packed.row(self.states[at].1))
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = (u32, &[u8])> + Clone {
        self.states.iter().map(|&(state, at)| (state, self.packed.row(at)))
    }
}

/// An inner state, in the list of those that lead to the same state.
#[derive(Clone, Copy)]
struct Inner {
    label: u32,
    sibling: u32,
    /// The first inner state that leads to this one.
    before: u32,
}

pub(super) struct Store {
    packed: Rows<u8>,
    table: Table,
    /// For each stored state, its number in the model once it has its transitions, and the first inner state before it.
    numbers: Vec<u32>,
    before: Vec<u32>,
    expanded: u32,
    graph: Graph,
    /// One for each state of the model; unused for the stored ones.
    inner: Vec<Inner>,
    alphabet: Alphabet,
    /// The label of each action that has one yet.
    labels: Vec<u32>,
    label_bytes: usize,
    row: Vec<Edge>,
    new_inner: Vec<Edge>,
}

impl Store {
    pub(super) fn new(initial: &[u8]) -> Self {
        let mut store = Self {
            packed: Rows::default(),
            table: Table::new(),
            numbers: Vec::new(),
            before: Vec::new(),
            expanded: 0,
            graph: Graph::default(),
            inner: Vec::new(),
            alphabet: Alphabet::new(),
            labels: Vec::new(),
            label_bytes: 0,
            row: Vec::new(),
            new_inner: Vec::new(),
        };
        store.intern(initial, Runs::hash(initial));
        store
    }

    pub(super) fn stored_count(&self) -> u32 {
        self.packed.len()
    }

    pub(super) fn packed(&self, stored: u32) -> &[u8] {
        self.packed.row(stored)
    }

    pub(super) fn waiting(&self) -> usize {
        (self.stored_count() - self.expanded) as usize
    }

    pub(super) fn state_count(&self) -> usize {
        self.graph.len() as usize + self.waiting()
    }

    pub(super) fn transition_count(&self) -> usize {
        self.graph.items().len()
    }

    pub(super) fn bytes(&self) -> usize {
        let per_stored = 3 * size_of::<u32>();
        let tables = self.numbers.len() * per_stored + size_of_val(&self.inner[..]) + self.label_bytes;
        self.packed.bytes() + self.graph.bytes() + self.table.bytes() + tables
    }

    /// Whether one more state's runs might not fit the 32-bit numbers.
    pub(super) fn is_full(&self) -> bool {
        self.packed.items().len() > 3 << 30 || self.state_count().max(self.transition_count()) > 3 << 29
    }

    #[inline]
    fn intern(&mut self, state: &[u8], hash: u32) -> u32 {
        let stored = self.table.number(hash, |stored| self.packed.row(stored).iter().eq(state));
        if stored == self.packed.len() {
            self.packed.push_slice(state);
            self.numbers.push(NONE);
            self.before.push(NONE);
        }
        stored
    }

    /// Labels are numbered in the order of their first use, which does not depend on the threads.
    #[inline]
    fn label(&mut self, action: u32, actions: &Actions) -> u32 {
        match self.labels.get(action as usize) {
            Some(&label) if label != NONE => label,
            _ => self.new_label(action, actions),
        }
    }

    #[cold]
    fn new_label(&mut self, action: u32, actions: &Actions) -> u32 {
        let label = crate::Label::from(actions.get(action));
        // The action is held twice, and each of its values takes far more room than its text.
        self.label_bytes += 512 + 32 * label.text().len();
        self.labels.resize(self.labels.len().max(action as usize + 1), NONE);
        self.labels[action as usize] = self.alphabet.number(label);
        self.labels[action as usize]
    }

    /// The inner state whose one transition is `edge`.
    #[inline]
    fn inner_state(&mut self, edge: Edge) -> u32 {
        let target = (edge.target & !STORED) as usize;
        let first = if edge.target & STORED == 0 { self.inner[target].before } else { self.before[target] };
        let mut state = first;
        for _ in 0..MAX_SIBLINGS {
            let Some(inner) = self.inner.get(state as usize) else { break };
            if inner.label == edge.label {
                return state;
            }
            state = inner.sibling;
        }
        let state = self.inner.len() as u32;
        self.inner.push(Inner { label: edge.label, sibling: first, before: NONE });
        *if edge.target & STORED == 0 { &mut self.inner[target].before } else { &mut self.before[target] } = state;
        self.new_inner.push(edge);
        state
    }

    /// Speeds up the addition of these runs.
    pub(super) fn prepare(&self, runs: &Runs) {
        self.table.fetch(runs.hashes());
    }

    /// Gives a stored state its transitions: the runs in `range`. Gives its number in the model.
    pub(super) fn add(&mut self, stored: u32, runs: &Runs, range: std::ops::Range<usize>, actions: &Actions) -> u32 {
        let state = self.graph.len();
        self.numbers[stored as usize] = state;
        self.expanded += 1;
        self.inner.push(Inner { label: NONE, sibling: NONE, before: NONE });
        for run in range.map(|run| runs.get(run)) {
            let first = self.label(run.actions[0], actions);
            let mut target = STORED | self.intern(run.target, run.hash);
            for &action in run.actions[1..].iter().rev() {
                let label = self.label(action, actions);
                target = self.inner_state(Edge::new(label, target));
            }
            self.row.push(Edge::new(first, target));
        }
        self.graph.push_set(&mut self.row);
        self.new_inner.drain(..).for_each(|edge| self.graph.push_row([edge]));
        state
    }

    /// The model, in which `cut` and every stored state without transitions are cut.
    pub(super) fn finish(self, cause: Cut, mut cut: Vec<u32>) -> (Lts, Stored) {
        let Self { packed, mut numbers, mut graph, alphabet, table, inner, before, .. } = self;
        drop((table, inner, before));
        for number in numbers.iter_mut().filter(|number| **number == NONE) {
            *number = graph.len();
            cut.push(*number);
            graph.push_row([]);
        }
        for edge in graph.items_mut().iter_mut().filter(|edge| edge.target & STORED != 0) {
            edge.target = numbers[(edge.target & !STORED) as usize];
        }
        let mut states: Vec<(u32, u32)> = numbers.into_iter().zip(0..).collect();
        states.sort_unstable();
        let lts = Lts { graph, labels: alphabet.into_labels(), partial: Partial::new(cause, cut) };
        (lts, Stored { packed, states })
    }
}
