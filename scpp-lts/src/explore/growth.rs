//! Explains an explosion: which fields take many values, and which inputs multiply them.

use std::collections::{BTreeMap, BTreeSet};

use scpp_core::ir::Value;
use scpp_core::source::Span;
use scpp_core::system::{Domain, Operation, OperationKind, System, Watch};
use scpp_core::{Action, Diagnostic};

use super::store::Stored;
use crate::Lts;
use crate::vm::{Image, MAX_BRANCHES, Machine, Phase, combinations, domains};

/// How many states are looked at, and how many bytes of them at most.
const SAMPLE: usize = 4096;
const SAMPLE_BYTES: usize = 1 << 20;
/// How many fields, and how many inputs, are named.
const NAMED: usize = 4;
/// A field or input with no more values than this is named only if none has more.
const FEW: usize = 8;

pub(super) fn explain(image: &Image, stored: &Stored, lts: &Lts) -> Vec<Diagnostic> {
    let mut notes = fields(image, stored);
    notes.extend(getters(&image.system, lts));
    notes.extend(inputs(image));
    notes.extend(stores(&image.system));
    notes
}

/// The methods without parameters that have many results. They keep in the model what could else be left out.
fn getters(system: &System, lts: &Lts) -> Option<Diagnostic> {
    let mut results: BTreeMap<&str, usize> = BTreeMap::new();
    for label in lts.labels() {
        if let Some(Action::Return { object, method, .. }) = label.action()
            && *object == system.name
        {
            *results.entry(method).or_default() += 1;
        }
    }
    let takes_nothing =
        |name: &str| system.operations.iter().all(|op: &Operation| op.name != name || op.parameters.is_empty());
    results.retain(|name: &&str, count: &mut usize| *count > 2 * FEW && takes_nothing(name));
    let most: usize = results.values().copied().max()?;
    let list = |spell: fn(&&str) -> String| results.keys().map(spell).collect::<Vec<String>>().join(", ");
    let message: String =
        format!("up to {most} different results come from {}", list(|name: &&str| format!("`{name}`")));
    let help: String = format!("`methods = [{}]` does without them", list(|name: &&str| format!("\"!{name}\"")));
    Some(Diagnostic::note("growth", Span::NONE, message).with_help(help))
}

fn stores(system: &System) -> Option<Diagnostic> {
    let count: usize = system.operations.iter().filter(|op: &&Operation| op.kind == OperationKind::Store).count();
    let note: Diagnostic =
        Diagnostic::note("growth", Span::NONE, format!("the user can store to {count} fields, in any combination"));
    (count > NAMED).then(|| note.with_help("`fields = [...]` lists those that are inputs or outputs"))
}

fn fields(image: &Image, stored: &Stored) -> Vec<Diagnostic> {
    let states = stored.iter().map(|(_, packed)| packed).filter(|packed| Phase::of(packed).has_contents());
    let (count, bytes) = states.clone().fold((0, 0), |(count, bytes), packed| (count + 1, bytes + packed.len()));
    let stable = states.clone().filter(|packed| Phase::of(packed) == Phase::Stable).count();
    let (mut machine, watches) = (Machine::new(image), &image.system.watches);
    let mut seen = vec![BTreeSet::new(); watches.len()];
    let step = (count / SAMPLE).max(bytes / SAMPLE_BYTES) | 1;
    for packed in states.step_by(step) {
        seen.iter_mut().zip(machine.watches(packed)).for_each(|(seen, value)| seen.extend(value));
    }
    let mut ranked: Vec<_> = watches.iter().zip(seen).filter(|(_, seen)| seen.len() > 2).collect();
    ranked.sort_by_key(|(_, seen)| std::cmp::Reverse(seen.len()));
    let many = ranked.iter().filter(|(_, seen)| seen.len() > FEW).count();
    ranked.truncate(if many == 0 { NAMED } else { many.min(NAMED) });
    let mut notes: Vec<_> = ranked.iter().map(|(watch, seen)| field(watch, seen, step > 1)).collect();
    if count > FEW && stable * 100 <= count {
        let message = "nearly all states lie inside calls: a loop or a recursion keeps asking stubs or changing locals";
        notes.push(
            Diagnostic::note("growth", Span::NONE, message).with_help("narrow the results of the stubs in `[bounds]`"),
        );
    }
    notes
}

fn field(watch: &Watch, seen: &BTreeSet<Value>, is_sample: bool) -> Diagnostic {
    let name = &watch.name;
    let numbers =
        || seen.iter().filter_map(|value| if let Value::Number(number) = value { Some(*number) } else { None });
    let lengths = seen.iter().filter_map(|value| match value {
        Value::OrderedSet(items) => Some(items.len()),
        Value::StringType(bytes) => Some(bytes.len()),
        _ => None,
    });
    let cut = |condition: String| format!("`constraint = \"{condition}\"` in the project file explores no further");
    let (range, help) = match (numbers().min().zip(numbers().max()), lengths.clone().min().zip(lengths.max())) {
        (Some((low, high)), _) => {
            let mut nearest: Vec<i128> = numbers().collect();
            nearest.sort_by_key(|number| number.abs());
            nearest.truncate(4);
            let (least, most) = nearest.iter().fold((high, low), |(least, most), &n| (n.min(least), n.max(most)));
            let below = (low < least && low < 0).then(|| format!("{name} >= {least}"));
            let above = (high > most || below.is_none()).then(|| format!("{name} <= {most}"));
            (format!(", from {low} to {high}"), cut(below.into_iter().chain(above).collect::<Vec<_>>().join(" && ")))
        }
        (_, Some((shortest, longest))) if shortest < longest => (
            format!(", with up to {longest} elements"),
            cut(format!("{name}.size() <= {}", (shortest + 2).min(longest - 1))),
        ),
        _ => (String::new(), "narrow the `[bounds]` of what is stored in it, or list fewer `methods`".into()),
    };
    let message = format!("`{name}` takes {}{} values{range}", if is_sample { "at least " } else { "" }, seen.len());
    Diagnostic::note("growth", watch.span, message).with_help(help)
}

fn inputs(image: &Image) -> Vec<Diagnostic> {
    let system = &image.system;
    let operations = system.operations.iter().map(|op| (&op.name, op.span, op.parameters.iter().collect::<Vec<_>>()));
    let stubs = system.stubs.iter().map(|stub| (&stub.method, stub.span, domains(stub).collect()));
    let mut ranked: Vec<_> =
        operations.chain(stubs).map(|input| (combinations(input.2.iter().copied()), input)).collect();
    ranked.retain(|&(count, _)| count > FEW as u64);
    ranked.sort_by_key(|&(count, _)| std::cmp::Reverse(count));
    let note = |(count, (name, span, domains)): (u64, (&String, Span, Vec<&Domain>))| {
        let widest = domains.into_iter().max_by_key(|domain| domain.choices.len())?;
        let excess =
            if count > MAX_BRANCHES { format!(", and one state may have {MAX_BRANCHES}") } else { String::new() };
        let message =
            format!("`{name}` branches {count} ways{excess}; `{}` has {} values", widest.key, widest.choices.len());
        let help = format!("give it fewer in `[bounds]`: `\"{}\" = [...]`", widest.key);
        Some(Diagnostic::note("growth", span, message).with_help(help))
    };
    ranked.into_iter().take(NAMED).filter_map(note).collect()
}
