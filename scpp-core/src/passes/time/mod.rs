//! Finds the values that come from the clock, and how far apart the code can tell them.
//!
//! A *stamp* is the clock's reading, scaled and moved by plain numbers. An *age* is the difference of two stamps. As
//! long as the code only stores and compares these, it cannot tell a state from one in which all stamps are moved
//! alike, nor two ages that are both beyond every number they are compared with. Anything else makes time *lost*.
//!
//! The analysis follows pointers, tells calls apart, and ignores the order of statements.

mod analysis;
mod memory;
mod value;

use std::collections::{HashMap, HashSet};

pub(crate) use memory::{ELEMENT, Memory};
pub(crate) use value::Node;

use super::Calls;
use crate::ir::{FunctionId, Program, RecordId, StmtKind, Variable, each_statement};
use crate::source::Span;
use crate::system::System;

/// A time of this many units or more stands for "never": the clock is assumed not to get there.
pub(crate) const NEVER: f64 = i32::MAX as f64;

/// What the code does with time. All times are in the clock's unit.
#[derive(Default)]
struct Uses {
    /// The stored stamps in a test, the age at which its outcome changes, the size of the age's unit, and where.
    thresholds: Vec<(Vec<Node>, f64, f64, Span)>,
    /// The times since the start that the code can tell from others.
    absolute: Vec<(f64, Span)>,
    periods: Vec<f64>,
    /// How far from the present the stamps are that get stored.
    delays: Vec<f64>,
    /// A stored stamp, another that is set from it, the offset, and where.
    copies: Vec<(Node, Node, f64, Span)>,
    compares_stamps: bool,
    /// The addresses of the loops that wait.
    waits: Vec<(usize, Span)>,
    lost: Option<(Span, &'static str)>,
}

/// A place that keeps a stamp between calls.
#[derive(Clone, Copy)]
pub(crate) struct Stamp {
    /// How many of its units make one of the clock's.
    pub(crate) scale: f64,
    /// From this age on, in the clock's unit, all ages are alike.
    pub(crate) horizon: f64,
}

pub(crate) struct Timing {
    pub(crate) memory: Memory,
    /// The place of each static.
    pub(crate) statics: Vec<Node>,
    pub(crate) stamps: HashMap<Node, Stamp>,
    /// If the time since the start matters, up to which time it does.
    pub(crate) origin: Option<f64>,
    /// The clock may only be moved by multiples of this.
    pub(crate) period: u64,
    /// Whether the distance between two stored stamps matters.
    pub(crate) compares_stamps: bool,
    /// The loops that wait, each by its position among those of its function.
    pub(crate) waits: HashSet<(FunctionId, usize)>,
    /// Where and why ages cannot be merged exactly.
    pub(crate) lost: Option<(Span, &'static str)>,
    thresholds: Vec<u32>,
}

impl Timing {
    pub(crate) fn new(
        program: &Program,
        system: &System,
        clock: Variable,
        strings: &[RecordId],
        is_users: &dyn Fn(Span) -> bool,
    ) -> Self {
        let handles_text: Vec<bool> = text_functions(program, strings, is_users);
        let analysis::Analysis { memory, statics, uses, .. } =
            analysis::Analysis::run(program, system, clock, &handles_text, is_users);
        let mut uses = uses.unwrap_or_default();
        let stored = memory.reachable(&statics).into_iter();
        let mut stamps: HashMap<_, _> = stored
            .filter_map(|node| {
                Some((node, Stamp { scale: memory.places[node].value.stamp.as_ref()?.scale, horizon: 1.0 }))
            })
            .collect();
        // A plain number where stamps are kept is a time since the start. The first zero is just the oldest stamp.
        for value in memory.places.iter().map(|place| &place.value) {
            if let Some(stamp) = value.stamp.as_ref().filter(|_| value.is_late || value.plain.0 != [0.0]) {
                uses.absolute.extend(value.plain.0.iter().map(|&point| (point / stamp.scale, Span::NONE)));
            }
        }
        let limits = uses.thresholds.iter().map(|&(_, age, _, span)| (age, span)).chain(uses.absolute.iter().copied());
        let unknown = limits.clone().find(|(limit, _)| limit.is_infinite());
        let mut thresholds: Vec<u32> =
            limits.filter(|(limit, _)| (1.0..NEVER).contains(limit)).map(|(limit, _)| limit.ceil() as u32).collect();
        // A deadline is tested at the age of 0, so its timeout is in how it is set.
        thresholds
            .extend(uses.delays.iter().filter(|delay| (1.0..NEVER).contains(*delay)).map(|delay| delay.ceil() as u32));
        thresholds.sort_unstable();
        thresholds.dedup();
        for (from, age, unit, _) in uses.thresholds.iter().filter(|threshold| threshold.1 < NEVER) {
            for node in from {
                stamps.entry(*node).and_modify(|stamp| stamp.horizon = stamp.horizon.max((age + unit).ceil()));
            }
        }
        // A stamp that is set to an earlier time must still fall in the right place among the others.
        let delay = uses.delays.iter().copied().filter(|&delay| delay < NEVER).fold(0.0, f64::max).ceil();
        if uses.compares_stamps {
            stamps.values_mut().for_each(|stamp| stamp.horizon += delay);
        }
        let drift = pass_on_horizons(&mut stamps, &uses.copies);
        let lost =
            uses.lost.or(unknown.map(|(_, span)| (span, "a time meets a number whose bounds are not known"))).or(drift);
        let origin = uses
            .absolute
            .iter()
            .map(|&(point, _)| if (0.0..NEVER).contains(&point) { point.ceil() } else { 0.0 })
            .reduce(f64::max)
            .map(|origin| origin + delay);
        let period = uses.periods.iter().fold(1, |period, other| least_multiple(period, other.round().max(1.0) as u64));
        let mut waits = HashSet::new();
        for (index, function) in program.functions.iter().enumerate().filter(|_| !uses.waits.is_empty()) {
            let mut loops = Vec::new();
            each_statement(&function.body, &mut |statement| {
                loops.extend(
                    matches!(statement.kind, StmtKind::While { .. }).then(|| std::ptr::from_ref(statement).addr()),
                )
            });
            waits.extend(
                loops
                    .iter()
                    .enumerate()
                    .filter(|(_, own)| uses.waits.iter().any(|(address, _)| address == *own))
                    .map(|(position, _)| (index.into(), position)),
            );
        }
        Self { memory, statics, stamps, origin, period, compares_stamps: uses.compares_stamps, waits, lost, thresholds }
    }

    /// One or two steps that cross each threshold, with few ages in between.
    pub(crate) fn guess_steps(&self) -> Vec<u32> {
        let longest = self.thresholds.last().copied().unwrap_or(if self.period > 1 {
            self.period.div_ceil(2) as u32
        } else {
            1000
        });
        let shortest = self.thresholds.iter().copied().find(|&threshold| threshold >= longest / 12).unwrap_or(longest);
        let mut steps = vec![shortest, longest.checked_next_multiple_of(shortest).unwrap_or(shortest)];
        steps.truncate(if steps[1] / shortest > 3 { 2 } else { 1 });
        steps
    }
}

/// For each function, whether it is a method of a string that gets to no code of the user's.
fn text_functions(program: &Program, strings: &[RecordId], is_users: &dyn Fn(Span) -> bool) -> Vec<bool> {
    let calls: Calls = Calls::new(program);
    let mut gets_there: Vec<bool> = vec![false; program.functions.len() + 1];
    let mut work: Vec<usize> =
        (0..program.functions.len()).filter(|&index: &usize| is_users(program.functions[index].span)).collect();
    while let Some(node) = work.pop() {
        if !std::mem::replace(&mut gets_there[node], true) {
            work.extend(calls.callers(node));
        }
    }
    let is_method =
        |index: usize| program.functions[index].receiver.is_some_and(|own: RecordId| strings.contains(&own));
    (0..program.functions.len()).map(|index: usize| is_method(index) && !gets_there[index]).collect()
}

/// A stamp that is copied must be told apart for as long as its copy. Says where that has no end.
fn pass_on_horizons(
    stamps: &mut HashMap<Node, Stamp>,
    copies: &[(Node, Node, f64, Span)],
) -> Option<(Span, &'static str)> {
    let mut last = None;
    for _ in 0..=stamps.len() {
        last = None;
        for &(from, to, offset, span) in copies {
            let needed = stamps.get(&to).map_or(0.0, |stamp| stamp.horizon + offset.ceil());
            if let Some(stamp) = stamps.get_mut(&from).filter(|stamp| stamp.horizon < needed) {
                (stamp.horizon, last) = (needed, Some(span));
            }
        }
    }
    last.map(|span| (span, "a kept time is moved on in steps, so it matters how far it lags"))
}

fn least_multiple(a: u64, b: u64) -> u64 {
    let (mut divisor, mut rest) = (a, b);
    while rest != 0 {
        (divisor, rest) = (rest, divisor % rest);
    }
    (a / divisor).saturating_mul(b).min(NEVER as u64)
}
