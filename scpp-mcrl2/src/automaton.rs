//! Custom processes that are given as `.aut` files, whose labels are patterns.
//!
//! As in the built-in explorer, such a process makes its hidden choices when it answers.

use std::collections::BTreeSet;

use scpp_core::ir::Value;
use scpp_core::system::{Custom, Stub};
use scpp_core::{Action, Diagnostic};
use scpp_lts::{Equivalence, Label, Lts, Pattern, StateId};

use crate::label::{list, spell_value};
use crate::names::marked;
use crate::tables::{Tables, long_list};

/// The most answers of one method that are tried against the labels.
const MOST_ANSWERS: usize = 1 << 16;

/// The process that all such files share.
pub(crate) const PROCESS: &str = "\
% An object that follows a transition system, and may be in any of some states.
proc Automaton(me: Name, edges: List(Edge), states: List(Int)) =
    sum f: Name, vs: List(Value). (after_call(edges, states, f, vs) != []) ->
      call_func_b(me, f, vs) . Automaton(states = after_call(edges, states, f, vs))
  + sum n: Nat. (n < #edges && edge_from(edges . n) in states && is_return(edge_event(edges . n))) ->
      return_func_b(me, method(edge_event(edges . n)), value(edge_event(edges . n)), values(edge_event(edges . n))) .
      Automaton(states = [edge_to(edges . n)])
  + sum n: Nat. (n < #edges && edge_from(edges . n) in states && is_throw(edge_event(edges . n))) ->
      throw_func_b(me, method(edge_event(edges . n)), exception(edge_event(edges . n))) .
      Automaton(states = [edge_to(edges . n)]);

";

fn refuse(custom: &Custom, why: impl std::fmt::Display, help: &str) -> Diagnostic {
    let message = format!("cannot use the process for `{}`: {why}", custom.object);
    Diagnostic::error("custom-process", custom.span, message).with_help(help)
}

/// The instance of [`PROCESS`] for the custom process with some number.
pub(crate) fn instance(tables: &mut Tables, number: usize) -> Result<String, Diagnostic> {
    let custom = &tables.system.customs[number];
    let path = tables.system.sources.get(custom.span.file).map_or("".as_ref(), |file| file.path());
    let lts = Lts::parse_aut(path, &custom.text).map_err(|why| refuse(custom, why, "mend the `.aut` file"))?;
    if lts.cut().is_some() {
        return Err(refuse(custom, "it is partial", "give a whole model"));
    }
    let lts = lts.reduce(Equivalence::Branching);
    let stubs: Vec<_> = tables.stubs().into_iter().filter(|stub| stub.custom == Some(number)).collect();
    let mut edges = BTreeSet::new();
    for label in lts.labels().iter().filter(|label| !label.is_hidden()) {
        let events = events(&Pattern::new(label.text()), custom, &stubs)?;
        for from in lts.states() {
            let steps = closure(&lts, from).into_iter().flat_map(|state| lts.outgoing(state));
            for to in steps.filter(|step| step.label == label).flat_map(|step| closure(&lts, step.target)) {
                edges.extend(events.iter().map(|event| (from, event.clone(), to)));
            }
        }
    }
    let edges = edges.into_iter().map(|(from, event, to)| format!("Edge({from}, {event}, {to})"));
    let edges = tables.edges(number, long_list(edges.collect()));
    Ok(format!("Automaton({}, {edges}, [0])", marked(&custom.object)))
}

/// The states that hidden steps lead to.
fn closure(lts: &Lts, state: StateId) -> Vec<StateId> {
    crate::flow::postorder([state], |state| {
        lts.outgoing(state).filter(|step| step.label.is_hidden()).map(|step| step.target).collect()
    })
}

/// The events that a label stands for. That of a call holds the pattern of its arguments.
fn events(pattern: &Pattern, custom: &Custom, stubs: &[&Stub]) -> Result<Vec<String>, Diagnostic> {
    let (object, parts, mut events) = (marked(&custom.object), pattern.parts(), Vec::new());
    for stub in stubs {
        let method = marked(&stub.method);
        let (target, arguments) = match &parts[..] {
            [object, method, arguments] => (format!("{}({object}, {method}, _)", pattern.name()), Some(arguments)),
            _ => (pattern.to_string(), None),
        };
        let call = Action::Call { object: custom.object.clone(), method: stub.method.clone(), arguments: Vec::new() };
        if Pattern::new(&target).matches(&call.into()) {
            let arguments = arguments.map_or(Some("Anything".into()), value_pattern);
            let help = "use `_` for a whole value, or the built-in engine";
            let arguments = arguments.ok_or_else(|| refuse(custom, format!("mCRL2 cannot match `{pattern}`"), help))?;
            events.push(format!("Call({object}, {method}, [{arguments}])"));
        }
        let too_many = || refuse(custom, format!("`{}` has too many answers", stub.method), "narrow its bounds");
        let mut answers = answers(&custom.object, stub).ok_or_else(too_many)?;
        answers.retain(|answer| pattern.matches(&Label::from(answer.clone())));
        if answers.is_empty() && matches!(pattern.name(), "return" | "throw") {
            // No stub throws this, so a run in which the process offers it is refused.
            events.push(format!("Throw({object}, {method}, out_of_bounds)"));
        }
        events.extend(answers.iter().filter_map(|answer| match answer {
            Action::Throw { exception, .. } => Some(format!("Throw({object}, {method}, {})", marked(exception))),
            Action::Return { value, outputs, .. } => {
                let outputs = list(outputs.iter().map(|output| spell_value(output, marked)));
                Some(format!("Return({object}, {method}, {}, {outputs})", spell_value(value, marked)))
            }
            _ => None,
        }));
    }
    Ok(events)
}

/// Every answer within the bounds of a stub, unless there are too many.
fn answers(object: &str, stub: &Stub) -> Option<Vec<Action>> {
    let mut rows = vec![Vec::from_iter(stub.result.is_none().then_some(Value::VoidType))];
    for domain in stub.result.iter().chain(&stub.outputs) {
        if rows.len() * domain.choices.len() > MOST_ANSWERS {
            return None;
        }
        let longer = |row: &Vec<Value>, label: &Value| [&row[..], std::slice::from_ref(label)].concat();
        rows = rows.iter().flat_map(|row| domain.choices.iter().map(|choice| longer(row, &choice.label))).collect();
    }
    let (object, method) = (|| object.to_string(), || stub.method.clone());
    let returns = rows.into_iter().map(|mut outputs| Action::Return {
        object: object(),
        method: method(),
        value: outputs.remove(0),
        outputs,
    });
    let throws =
        stub.throws.iter().map(|name| Action::Throw { object: object(), method: method(), exception: name.clone() });
    Some(returns.chain(throws).collect())
}

/// A pattern of a value, for `matches`. A name stands for an enumerator or an object.
fn value_pattern(pattern: &Pattern) -> Option<String> {
    let parts = || pattern.parts().iter().map(value_pattern).collect::<Option<Vec<_>>>().map(list);
    Some(match pattern.name() {
        "_" | "*" => "Anything".into(),
        "[" => format!("OrderedSet({})", parts()?),
        "{" => format!("Record({})", parts()?),
        "null" => "Null".into(),
        "uninitialised" => "Uninitialised".into(),
        truth @ ("true" | "false") => format!("Boolean({truth})"),
        number if number.parse::<i128>().is_ok() => format!("Number({})", number.trim_start_matches('+')),
        text if text.starts_with('\'') => format!("StringType({:?})", bytes(text[1..].strip_suffix('\'')?)?),
        name if name.contains('*') => return None,
        name => format!("EnumType({})", marked(name)),
    })
}

/// The bytes of a string in a plain label.
fn bytes(text: &str) -> Option<Vec<u8>> {
    let mut pieces = text.split("\\x");
    pieces.next().map(|first| first.as_bytes().to_vec()).and_then(|first| {
        pieces.try_fold(first, |mut bytes, piece| {
            let (digits, rest) = piece.split_at_checked(2)?;
            bytes.push(u8::from_str_radix(digits, 16).ok()?);
            bytes.extend(rest.bytes());
            Some(bytes)
        })
    })
}
