//! What the simulator walks on: the states of the running program, unreduced, found as far as they are wanted.

use std::collections::{BTreeMap, VecDeque};

use indexmap::IndexSet;
use scpp_core::source::{Location, Sources};
use scpp_lts::{Diagram, Field, Label, Lts, Pattern, State, StateId, Stepper, Trace, Transition};
use serde::Serialize;
use serde_json::{Value, json};

/// How many transitions are listed for each state that was asked for, on average, and at most for one.
const FAN_OUT: (usize, usize) = (3, 5000);
/// How many fields a state can have before it counts as more than one.
const USUAL_FIELDS: usize = 6;
/// How many states are expanded when the page asks for more.
const GROWTH: usize = 1000;
/// How many steps of a trace are looked up among the states.
const MAX_FOLLOWED: usize = 5000;

/// What knows the successors of a state.
pub(super) enum Engine {
    Program(Box<Stepper>, Sources),
    /// A model without a program, and which of its states are stable.
    Graph(Lts, Vec<bool>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Program(State),
    Graph(StateId),
}

/// A label, a target, a file and a line. The label and the file are numbers of texts; line 0 is no place.
#[derive(Clone, Copy, Serialize)]
struct Edge(usize, usize, usize, usize);

#[derive(Default, Serialize)]
struct Node {
    stable: bool,
    /// Texts such as `length = 2`.
    fields: Vec<usize>,
    /// `None` until it is expanded.
    next: Option<Vec<Edge>>,
    /// Why `next` is not all that can happen.
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<String>,
    /// The states of the drawing of actions that this can be.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    actions: Vec<StateId>,
    /// Its state in the drawing of calls.
    #[serde(skip_serializing_if = "Option::is_none")]
    calls: Option<StateId>,
}

pub(crate) struct Runs {
    engine: Engine,
    hidden: Vec<Pattern>,
    renamed: Vec<(Pattern, String)>,
    keys: IndexSet<Key>,
    nodes: Vec<Node>,
    texts: IndexSet<String>,
    /// What the project makes of the labels that it hides or renames.
    shown: BTreeMap<usize, String>,
    labels: IndexSet<usize>,
}

impl Runs {
    pub(super) fn new(engine: Engine, hidden: Vec<Pattern>, renamed: Vec<(Pattern, String)>) -> Self {
        let initial: Key = match &engine {
            Engine::Program(stepper, _) => Key::Program(stepper.initial().clone()),
            Engine::Graph(..) => Key::Graph(StateId::INITIAL),
        };
        let (keys, nodes, texts, shown, labels) = Default::default();
        let mut runs: Self = Self { engine, hidden, renamed, keys, nodes, texts, shown, labels };
        runs.number(initial);
        runs
    }

    fn text(&mut self, text: impl ToString) -> usize {
        self.texts.insert_full(text.to_string()).0
    }

    fn fields(&mut self, fields: &[Field]) -> Vec<usize> {
        fields.iter().map(|field| self.text(field)).collect()
    }

    fn label(&mut self, label: &Label) -> usize {
        let number: usize = self.text(label.text());
        if !(self.hidden.is_empty() && self.renamed.is_empty()) && self.labels.insert(number) {
            let alone: Lts = Lts::from_transitions([(0, label.clone(), 0)]).hide(&self.hidden).rename(&self.renamed);
            let changed: Option<Transition<'_>> = alone.transitions().find(|step| step.label != label);
            self.shown.extend(changed.map(|step| (number, step.label.text().into())));
        }
        number
    }

    fn place(&mut self, at: Option<&Location>) -> (usize, usize) {
        at.map_or((0, 0), |at| (self.text(at.path.display()), at.line))
    }

    fn number(&mut self, key: Key) -> usize {
        if let Some(known) = self.keys.get_index_of(&key) {
            return known;
        }
        let (stable, fields): (bool, Vec<Field>) = match (&self.engine, &key) {
            (Engine::Program(stepper, _), Key::Program(state)) => (state.is_stable(), stepper.fields(state)),
            (Engine::Graph(_, stable), Key::Graph(state)) => (stable[state.0 as usize], Vec::new()),
            _ => Default::default(),
        };
        let fields: Vec<usize> = self.fields(&fields);
        self.nodes.push(Node { stable, fields, ..Node::default() });
        self.keys.insert_full(key).0
    }

    /// The transitions of a state, which are found now if they were not before.
    fn expand(&mut self, state: usize) -> Vec<Edge> {
        if let Some(next) = &self.nodes[state].next {
            return next.clone();
        }
        let mut note: Option<String> = None;
        let mut steps: Vec<(Label, Key, Option<Location>)> = Vec::new();
        match (&self.engine, &self.keys[state]) {
            (Engine::Program(stepper, sources), Key::Program(state)) => match stepper.successors(state) {
                Ok(all) => steps.extend(
                    all.into_iter()
                        .take(FAN_OUT.1 + 1)
                        .map(|step| (step.action.into(), Key::Program(step.state), sources.locate(step.span))),
                ),
                Err(error) => note = Some(error.to_string()),
            },
            (Engine::Graph(lts, _), &Key::Graph(state)) => {
                let all = lts.outgoing(state).take(FAN_OUT.1 + 1);
                steps.extend(all.map(|step| (step.label.clone(), Key::Graph(step.target), None)));
                note = lts.cut().filter(|_| lts.is_cut(state)).map(|cut| format!("not explored: {cut}"));
            }
            _ => {}
        }
        if steps.len() > FAN_OUT.1 {
            steps.pop();
            note = Some(format!("only the first {} actions are listed", FAN_OUT.1));
        }
        let edge = |(label, target, at): (Label, Key, Option<Location>)| {
            let (file, line): (usize, usize) = self.place(at.as_ref());
            Edge(self.label(&label), self.number(target), file, line)
        };
        let next: Vec<Edge> = steps.into_iter().map(edge).collect();
        (self.nodes[state].next, self.nodes[state].note) = (Some(next.clone()), note);
        next
    }

    /// Expands about `budget` states, nearest to `start` first, and gives them. Calls that have begun go first.
    ///
    /// A state costs time and room for each field, so with many fields there are fewer.
    pub(super) fn explore(&mut self, start: usize, budget: usize) -> Vec<usize> {
        let budget: usize = budget * USUAL_FIELDS / self.nodes[start].fields.len().max(USUAL_FIELDS);
        let mut seen: IndexSet<usize> = [start].into();
        let mut queues: [VecDeque<usize>; 2] = [[start].into(), VecDeque::new()];
        let (mut done, mut edges): (Vec<usize>, usize) = (Vec::new(), 0);
        while let Some(state) = queues.iter_mut().find_map(VecDeque::pop_front) {
            let allowed: usize = if self.nodes[state].stable { budget } else { budget + budget / 2 };
            if done.len() > allowed || edges > FAN_OUT.0 * allowed || crate::interrupt::is_requested() {
                break;
            }
            for Edge(_, target, ..) in self.expand(state) {
                edges += 1;
                if seen.insert(target) {
                    queues[usize::from(self.nodes[target].stable)].push_back(target);
                }
            }
            done.push(state);
        }
        done
    }

    /// A trace, each step with its state if that is found.
    pub(super) fn trace(&mut self, trace: &Trace) -> Value {
        let states: Vec<usize> = self.follow(trace);
        let steps = trace.steps.iter().enumerate().map(|(position, step)| {
            let (file, line): (usize, usize) = self.place(step.location.as_ref());
            json!({
                "label": self.label(&step.label), "state": states.get(position + 1), "file": file, "line": line,
                "fields": self.fields(&step.fields),
            })
        });
        json!({ "steps": steps.collect::<Vec<Value>>(), "loop": trace.loop_start })
    }

    /// The states along the longest start of `trace` that is found, from the initial one.
    fn follow(&mut self, trace: &Trace) -> Vec<usize> {
        // After each step: the states that the run can be in, each with the one before it.
        let mut layers: Vec<BTreeMap<usize, usize>> = vec![[(0, 0)].into()];
        for (position, step) in trace.steps.iter().enumerate().take(MAX_FOLLOWED) {
            let (label, fields): (usize, Vec<usize>) = (self.label(&step.label), self.fields(&step.fields));
            let mut layer: BTreeMap<usize, usize> = BTreeMap::new();
            for &source in layers[position].keys().take(FAN_OUT.1) {
                layer.extend(self.expand(source).iter().filter(|edge| edge.0 == label).map(|edge| (edge.1, source)));
            }
            if layer.is_empty() && position == 0 && step.label.is_hidden() {
                // A stepper starts after a construction that shows nothing.
                layer.insert(0, 0);
            }
            layer.retain(|&target, _| fields.is_empty() || self.nodes[target].fields == fields);
            if layer.is_empty() {
                break;
            }
            layers.push(layer);
        }
        let ends: Vec<usize> = layers.last().into_iter().flat_map(BTreeMap::keys).copied().take(FAN_OUT.1).collect();
        // Of several ends, that of a deadlock is the one without a way on.
        let mut state: usize = ends.into_iter().min_by_key(|&end| self.expand(end).len()).unwrap_or(0);
        let mut states: Vec<usize> = Vec::new();
        for layer in layers.iter().rev() {
            states.push(state);
            state = layer[&state];
        }
        states.reverse();
        states
    }

    fn locate(&self, diagram: &Diagram<'_>) -> Vec<Option<StateId>> {
        diagram
            .locate(self.keys.iter().filter_map(|key| if let Key::Program(state) = key { Some(state) } else { None }))
    }

    /// Finds the stable states in the drawing of calls. Says whether any is there.
    pub(super) fn find_in_calls(&mut self, diagram: &Diagram<'_>) -> bool {
        let located: Vec<Option<StateId>> = self.locate(diagram);
        self.nodes.iter_mut().zip(&located).for_each(|(node, &state)| node.calls = state);
        located.iter().any(Option::is_some)
    }

    /// Finds the states in the drawing of actions: stable ones by their contents, and the rest by the way there.
    pub(super) fn find_in_actions(&mut self, diagram: &Diagram<'_>) {
        let (lts, located): (&Lts, Vec<Option<StateId>>) = (diagram.lts(), self.locate(diagram));
        let after = |states: &[StateId], label: &str| -> Vec<StateId> {
            let steps = states.iter().flat_map(|&state| lts.outgoing(state));
            steps.filter(|step| step.label.text() == label).map(|step| step.target).collect()
        };
        let closure = |states: &[StateId]| -> Vec<StateId> {
            let (mut all, mut done): (IndexSet<StateId>, usize) = (states.iter().copied().collect(), 0);
            while let Some(&state) = all.get_index(done) {
                all.extend(after(&[state], "tau"));
                done += 1;
            }
            all.into_iter().collect()
        };
        let (shown, texts): (&BTreeMap<usize, String>, &IndexSet<String>) = (&self.shown, &self.texts);
        let shown = |edge: &Edge| -> &str { shown.get(&edge.0).unwrap_or(&texts[edge.0]) };
        self.nodes[0].actions = vec![StateId::INITIAL];
        // A state has a higher number than the one from which it was found.
        for source in 0..self.nodes.len() {
            let from: Vec<StateId> = closure(&self.nodes[source].actions);
            for edge in self.nodes[source].next.clone().unwrap_or_default() {
                let target: &mut Node = &mut self.nodes[edge.1];
                if !target.actions.is_empty() {
                    continue;
                }
                let mut states: Vec<StateId> = match (located.get(edge.1).copied().flatten(), shown(&edge)) {
                    (Some(state), _) => vec![state],
                    (None, "tau") => from.clone(),
                    (None, label) => after(&from, label),
                };
                let offers_all = |&state: &StateId| {
                    let mut visible = target.next.iter().flatten().map(shown).filter(|&label| label != "tau");
                    visible.all(|label| !after(&[state], label).is_empty())
                };
                if states.iter().any(offers_all) {
                    states.retain(offers_all);
                }
                states.sort_unstable();
                states.dedup();
                target.actions = states;
            }
        }
    }

    /// What lies beyond `state`, for a page that has the first so many `texts` and `states`.
    pub(crate) fn grow(&mut self, state: usize, texts: usize, states: usize) -> Option<Value> {
        self.nodes.get(state)?;
        let expanded: Vec<usize> = self.explore(state, GROWTH);
        let states = expanded.into_iter().chain(states..self.nodes.len()).map(|state| (state, &self.nodes[state]));
        let texts: Vec<&String> = self.texts.iter().skip(texts).collect();
        Some(json!({ "texts": texts, "shown": self.shown, "states": states.collect::<BTreeMap<_, _>>() }))
    }

    pub(super) fn to_json(&self) -> Value {
        json!({ "texts": self.texts, "shown": self.shown, "states": self.nodes })
    }
}
