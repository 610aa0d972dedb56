//! The calls in a model's labels: where none is under way, and one edge for each.

use std::collections::HashSet;

use foldhash::fast::FixedState;
use indexmap::IndexSet;

use crate::graph::{Edge, Graph, NONE, Numbering, TAU};
use crate::label::Alphabet;
use crate::lts::{Cut, Lts, Partial, StateId};
use crate::term::{Term, join};

/// The states that a shortest path reaches with as many returns and throws as calls, and without a fault.
pub(super) fn outside_calls(lts: &Lts) -> Vec<u32> {
    let (mut order, mut depths) = (Numbering::new(lts.graph.len()), vec![0i64]);
    order.number(0);
    let mut next = 0;
    while let Some(&state) = order.nodes.get(next) {
        for edge in lts.graph.row(state) {
            if order.number(edge.target) as usize == depths.len() {
                depths.push(match lts.label(edge.label).kind() {
                    "call" | "fault" | "violation" => depths[next] + 1,
                    "return" | "throw" => depths[next] - 1,
                    _ => depths[next],
                });
            }
        }
        next += 1;
    }
    order.nodes.into_iter().zip(depths).filter(|&(_, depth)| depth <= 0).map(|(state, _)| state).collect()
}

/// A label in few words, without the object if that is `subject` or none is given.
pub(super) fn short(label: &str, subject: Option<&str>) -> String {
    let term = Term::parse(label);
    let [object, member, value, outputs @ ..] = term.parts() else { return label.into() };
    let object = Some(object.to_string()).filter(|object| subject.is_some_and(|subject| subject != object));
    let member = object.as_ref().map_or(member.to_string(), |object| format!("{object}.{member}"));
    let verb = |verb: &str| object.as_ref().map_or(verb.into(), |object| format!("{object} {verb}s"));
    match term.name() {
        "call" => format!("{member}({})", join(value.parts())),
        "return" if value.name() == "void" && outputs.is_empty() => verb("return"),
        "return" => format!("{} {}", verb("return"), join([value].into_iter().chain(outputs))),
        "throw" => format!("{} {value}", verb("throw")),
        "load" => format!("{member} is {value}"),
        "store" => format!("{member} = {value}"),
        _ => label.into(),
    }
}

/// How a stretch between two stable states ends.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Outcome {
    /// With this visible label, which is not its first, or with `tau` if there is none.
    Last(u32),
    Diverges,
    Unexplored,
}

/// The state machine, and its state for each state of `lts` that it keeps.
pub(super) fn state_machine(lts: &Lts, is_stable: impl Fn(u32) -> bool) -> (Lts, Vec<u32>) {
    let (graph, cycles) = (&lts.graph, lts.graph.hidden_components());
    let (mut numbering, mut machine, mut row) = (Numbering::new(graph.len() + 1), Graph::default(), Vec::new());
    let (mut kinds, mut seen, mut cut) =
        (IndexSet::<_, FixedState>::default(), HashSet::<_, FixedState>::default(), Vec::new());
    // This extra state stands for all that never end.
    let nowhere = graph.len();
    numbering.number(0);
    while let Some(&source) = numbering.nodes.get(machine.len() as usize) {
        let edges = if source == nowhere { &[] } else { graph.row(source) };
        let (is_source_stable, mut waiting) = (source != nowhere && is_stable(source), Vec::new());
        for edge in edges.iter().filter(|edge| is_source_stable && lts.label(edge.label).kind() != "load") {
            waiting.push((edge.label, TAU, edge.target));
        }
        if source == 0 && !is_source_stable && !edges.is_empty() {
            waiting.push((NONE, TAU, 0));
        }
        cut.extend((lts.is_cut(StateId(source))).then_some(machine.len()));
        waiting.reverse();
        seen.clear();
        while let Some(item @ (first, last, state)) = waiting.pop() {
            let mut end = |outcome, target| {
                row.push(Edge::new(kinds.insert_full((first, outcome)).0 as u32, numbering.number(target)))
            };
            if !seen.insert(item) {
                continue;
            }
            if is_stable(state) || graph.row(state).is_empty() {
                let is_open = !is_stable(state) && lts.is_cut(StateId(state));
                end(if is_open { Outcome::Unexplored } else { Outcome::Last(last) }, state);
                continue;
            }
            if graph.hidden(state).any(|next| cycles.together(state, next)) {
                end(Outcome::Diverges, nowhere);
            }
            let step = |edge: &Edge| (first, if edge.label == TAU { last } else { edge.label }, edge.target);
            waiting.extend(graph.row(state).iter().rev().map(step));
        }
        machine.push_set(&mut row);
    }
    let mut alphabet = Alphabet::new();
    let labels: Vec<u32> =
        kinds.into_iter().map(|(first, outcome)| alphabet.number(text(lts, first, outcome).into())).collect();
    let partial = Partial::new(lts.cut().unwrap_or(Cut::File), cut);
    let machine = Lts { graph: machine.relabelled(&labels), labels: alphabet.into_labels(), partial };
    (machine, (0..graph.len()).map(|state| numbering.get(state).unwrap_or(NONE)).collect())
}

fn text(lts: &Lts, first: u32, outcome: Outcome) -> String {
    let start = if first == NONE { "construct".into() } else { short(lts.label(first).text(), None) };
    let is_call = first != NONE && lts.label(first).kind() == "call";
    let end = match outcome {
        Outcome::Diverges => "never returns".into(),
        Outcome::Unexplored => "unexplored".into(),
        Outcome::Last(last) => match (lts.label(last).kind(), short(lts.label(last).text(), None)) {
            ("return", text) if is_call => text["return".len()..].trim_start().into(),
            ("throw", text) if is_call => text,
            ("fault" | "violation", text) => text,
            _ => String::new(),
        },
    };
    if end.is_empty() { start } else { format!("{start} / {end}") }
}
