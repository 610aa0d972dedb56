//! Seeded random models and formulas.

use fastrand::Rng;
use scpp_lts::Lts;

pub(crate) const ACTIONS: [&str; 4] = ["tau", "a", "b", "c"];

pub(crate) type Edges = Vec<(u32, &'static str, u32)>;

/// Every action stands on an unreachable transition too, so that formulas may name it.
pub(crate) fn build(edges: &Edges) -> Lts {
    Lts::from_transitions(edges.iter().copied().chain(ACTIONS.map(|action| (9999, action, 9999))))
}

pub(crate) fn edges(rng: &mut Rng, most: u32) -> Edges {
    let (states, hidden, letters) = (rng.u32(1..=most), rng.u32(0..70), rng.usize(1..4));
    let label = |rng: &mut Rng| if rng.u32(0..100) < hidden { "tau" } else { ACTIONS[rng.usize(1..=letters)] };
    let mut edges: Edges =
        (1..states).map(|state| (rng.u32(state.saturating_sub(3)..state), label(rng), state)).collect();
    let is_acyclic = rng.bool();
    for _ in 0..rng.u32(0..=states + 1) {
        let (from, to) = (rng.u32(0..states), rng.u32(0..states));
        edges.extend((!is_acyclic || from < to).then(|| (from, label(rng), to)));
    }
    edges
}

/// A model that is likely to equal `edges` modulo some equivalences and not others.
pub(crate) fn variant(rng: &mut Rng, edges: &Edges) -> Edges {
    let mut edges = edges.clone();
    for fresh in 1000..1000 + rng.u32(1..3) {
        let Some(at) = rng.choice(0..edges.len()) else { break };
        let (from, label, to) = edges[at];
        let after: Edges = edges.iter().copied().filter(|edge| edge.0 == to).collect();
        match rng.u32(0..6) {
            0 => edges.splice(at..=at, [(from, label, fresh), (fresh, "tau", to)]).for_each(drop),
            1 => edges.push((to, "tau", to)),
            2 => edges.extend(after.iter().filter(|edge| edge.1 == "tau").map(|edge| (from, label, edge.2))),
            3 => edges.extend(after.iter().skip(1).map(|edge| (fresh, edge.1, edge.2)).chain([(from, label, fresh)])),
            4 => edges.extend(after.iter().map(|edge| (fresh, edge.1, edge.2)).chain([(from, label, fresh)])),
            _ => drop(edges.remove(at)),
        }
    }
    edges
}

/// A formula, as text and as a function from the values of its free fixpoint variables to a set of states.
pub(crate) struct Sample {
    pub(crate) text: String,
    pub(crate) meaning: Meaning,
}

type Meaning = Box<dyn Fn(&Lts, &[u64]) -> u64>;
type Leads = Box<dyn Fn(&Lts, u64) -> u64>;
type Connective = fn(bool, bool) -> bool;

/// A regular formula, as text and as the states from which it can lead into a set.
struct Paths(String, Leads);

fn fixpoint(mut set: u64, step: impl Fn(u64) -> u64) -> u64 {
    while set != step(set) {
        set = step(set);
    }
    set
}

fn paths(rng: &mut Rng, depth: u32) -> Paths {
    let kind = if depth == 0 { 0 } else { rng.u32(0..7) };
    if kind < 3 {
        let (x, y) = (ACTIONS[rng.usize(0..4)], ACTIONS[rng.usize(0..4)]);
        let forms: [(String, Connective); 5] = [
            (x.into(), |x, _| x),
            ("true".into(), |_, _| true),
            (format!("(!{x})"), |x, _| !x),
            (format!("({x} || {y})"), |x, y| x || y),
            (format!("(!{x} && !{y})"), |x, y| !x && !y),
        ];
        let (text, test) = forms[rng.usize(0..5)].clone();
        let before = move |lts: &Lts, set: u64| {
            let steps = lts.transitions().filter(|step| test(step.label.text() == x, step.label.text() == y));
            steps.fold(0, |sources, step| sources | (set >> step.target.0 & 1) << step.source.0)
        };
        return Paths(text, Box::new(before));
    }
    let (Paths(p, f), Paths(q, g)) = (paths(rng, depth - 1), paths(rng, depth - 1));
    match kind {
        3 => Paths(format!("({p} . {q})"), Box::new(move |lts, set| f(lts, g(lts, set)))),
        4 => Paths(format!("({p} + {q})"), Box::new(move |lts, set| f(lts, set) | g(lts, set))),
        5 => Paths(format!("({p}*)"), Box::new(move |lts, set| fixpoint(0, |more| set | f(lts, more)))),
        _ => Paths(format!("({p}+)"), Box::new(move |lts, set| fixpoint(0, |more| f(lts, set | more)))),
    }
}

/// `bound` has, for each fixpoint in scope, whether it may occur here.
pub(crate) fn formula(rng: &mut Rng, depth: u32, bound: &[bool]) -> Sample {
    let sample = |text: String, meaning| Sample { text, meaning };
    if depth == 0 {
        let truth = rng.bool();
        return match rng.choice(0..bound.len()).filter(|&at| bound[at] && rng.u32(0..5) > 0) {
            Some(at) => sample(format!("X{at}"), Box::new(move |_, values| values[at])),
            None => sample(truth.to_string(), Box::new(move |_, _| if truth { !0 } else { 0 })),
        };
    }
    let kind = rng.u32(0..10);
    let inner: Vec<bool> = match kind {
        0..3 => [bound, &[true]].concat(),
        3 => bound.iter().map(|may| !may).collect(),
        _ => bound.into(),
    };
    let (Sample { text: a, meaning: f }, dual) = (formula(rng, depth - 1, &inner), rng.bool());
    match kind {
        0..3 => sample(
            format!("({} X{}. {a})", if dual { "nu" } else { "mu" }, bound.len()),
            Box::new(move |lts, values| fixpoint(if dual { !0 } else { 0 }, |set| f(lts, &[values, &[set]].concat()))),
        ),
        3 if dual => sample(format!("!{a}"), Box::new(move |lts, values| !f(lts, values))),
        3..7 => {
            let Sample { text: b, meaning: g } = formula(rng, depth - 1, bound);
            match (kind, dual) {
                (3, _) => {
                    sample(format!("({a} => {b})"), Box::new(move |lts, values| !f(lts, values) | g(lts, values)))
                }
                (_, true) => {
                    sample(format!("({a} && {b})"), Box::new(move |lts, values| f(lts, values) & g(lts, values)))
                }
                _ => sample(format!("({a} || {b})"), Box::new(move |lts, values| f(lts, values) | g(lts, values))),
            }
        }
        _ => match (paths(rng, 2), dual) {
            (Paths(p, pre), true) => {
                sample(format!("[{p}]{a}"), Box::new(move |lts, values| !pre(lts, !f(lts, values))))
            }
            (Paths(p, pre), false) => {
                sample(format!("<{p}>{a}"), Box::new(move |lts, values| pre(lts, f(lts, values))))
            }
        },
    }
}
