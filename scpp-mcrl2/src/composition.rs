//! The process of the translated objects, and its composition with the others.

use std::collections::HashSet;
use std::fmt::Write;

use crate::interface;
use crate::names::marked;
use crate::tables::{Party, Tables};

/// The actions of a model, and the halves that the user and whatever stands in for an object perform.
const ACTIONS: &str = "\
% An action with `_t` is the half of the caller, on top, and one with `_b` that of the callee, at the bottom.
act call_func, call_func_t, call_func_b: Name # Name # List(Value);               % object, method, arguments
    return_func, return_func_t, return_func_b: Name # Name # Value # List(Value); % object, method, result, outputs
    throw_func, throw_func_t, throw_func_b: Name # Name # Name;                   % object, method, exception
    load_comm, load_t, load_b: Name # Name # Value;                               % object, field, value
    store_comm, store_t, store_b: Name # Name # Value;                            % object, field, value
    tick, tick_t, tick_b: Value;                                                  % time passes
    fault: Name;                                                                  % the run ends badly
    violation: Int;                                                               % a property is false
    refused: Int;                                                                 % there is no model of this run
    unexplored;                                                                   % the constraint is false
";

const OBJECTS: &str = "\
% The translated objects, which share one thread of control. `e` is what they do next, and `s` their state: after that
% if it takes no input, and otherwise before. Conditions mention only `e`, which is what makes `lps2lts --cached` fast.
";

/// The actions that remain after composition.
const VISIBLE: &str = "call_func, return_func, throw_func, load_comm, store_comm, tick, fault, violation, refused";

const WITH_THE_USER: &str = "\
call_func_t | call_func_b -> call_func, return_func_t | return_func_b -> return_func,
        throw_func_t | throw_func_b -> throw_func, load_t | load_b -> load_comm, store_t | store_b -> store_comm,
        tick_t | tick_b -> tick";

/// The three kinds of action in a call, with their sorts.
const EXCHANGE: [(&str, &str); 3] = [
    ("call", "Name # Name # List(Value)"),
    ("return", "Name # Name # Value # List(Value)"),
    ("throw", "Name # Name # Name"),
];

/// For each event that a program can have: its recogniser, and the action that it stands for, of the event `e`.
const EVENTS: [(&str, &str, &str); 10] = [
    ("Call", "is_call", "call_func(object(e), method(e), values(e))"),
    ("Return", "is_return", "return_func(object(e), method(e), value(e), values(e))"),
    ("Throw", "is_throw", "throw_func(object(e), method(e), exception(e))"),
    ("Reply", "is_reply", "return_func_b(object(e), method(e), value(e), values(e))"),
    ("Escape", "is_escape", "throw_func_b(object(e), method(e), exception(e))"),
    ("Load", "is_load", "load_comm(object(e), method(e), value(e))"),
    ("Store", "is_store", "store_comm(object(e), method(e), value(e))"),
    ("Tick", "is_tick", "tick(value(e))"),
    ("Violation", "is_violation", "violation(number(e))"),
    ("Paused", "is_busy", "tau"),
];

/// The events that end a run, likewise.
const ENDINGS: [(&str, &str); 2] = [("is_fault", "fault(kind(e))"), ("is_refusal", "refused(number(e))")];

/// For each kind of operation but loads: its variables, and the arguments of its action and event.
const REQUESTS: [(&str, &str, &str, &str); 3] = [
    ("Call", "call_func_b", "o, f: Name, vs: List(Value)", "o, f, vs"),
    ("Store", "store_b", "o, f: Name, v: Value", "o, f, v"),
    ("Tick", "tick_b", "v: Value", "v"),
];

fn suffix(party: Party) -> &'static str {
    match party {
        Party::BottomStub => "stub",
        Party::CustomProcess => "custom",
        Party::HiddenProcess => "hidden",
    }
}

/// The objects, about to perform the event of a state.
fn objects_in(state: &str) -> String {
    format!("Objects(event({state}), ahead({state}))")
}

/// A summand for an event that takes no input.
fn summand((recogniser, action): (&str, &str)) -> String {
    format!("{recogniser}(e) -> {action} . {}", objects_in("s"))
}

/// The actions and processes of a system, up to `init`.
pub(crate) struct Composition<'a> {
    /// The identifiers in the equations of the program, which tell what it can do.
    pub(crate) mentioned: HashSet<&'a str>,
    /// The custom processes that answer, in parallel.
    pub(crate) customs: Option<(Party, String)>,
    /// Whether `unexplored` marks the states in which the constraint is false.
    pub(crate) marks_cuts: bool,
}

impl Composition<'_> {
    /// The declarations, and the process that the specification starts as.
    pub(crate) fn render(&self, tables: &mut Tables) -> (String, String) {
        let has_stubs = tables.stubs().into_iter().any(|stub| Party::of(stub) == Some(Party::BottomStub));
        let bottom = has_stubs.then(|| (Party::BottomStub, "Stubs".to_string()));
        let partners: Vec<_> = bottom.into_iter().chain(self.customs.iter().cloned()).collect();
        let mut text = String::from(ACTIONS);
        for ((party, _), (kind, sorts)) in partners.iter().flat_map(|partner| EXCHANGE.map(|kind| (partner, kind))) {
            let hidden = if *party == Party::HiddenProcess { format!(", {kind}_hidden") } else { String::new() };
            let _ = writeln!(text, "    {kind}_{}_t{hidden}: {sorts};", suffix(*party));
        }
        let replies = self.replies(tables);
        text += &format!("\n{}", interface::top_interface(tables, replies));
        if has_stubs {
            text += &interface::stubs(tables);
        }
        text += OBJECTS;
        text += &interface::process("Objects(e: Event, s: State)", &self.objects(tables, &partners));
        (text, self.init(tables, &partners))
    }

    fn has_operations(tables: &Tables, kind: &str) -> bool {
        tables.system.operations.iter().any(|operation| format!("{:?}", operation.kind) == kind)
    }

    fn replies(&self, tables: &Tables) -> Vec<String> {
        let subject = marked(&tables.system.name);
        let replies = [
            (self.mentioned.contains("Reply"), "f: Name, v: Value, vs: List(Value). return_func_t", "f, v, vs"),
            (self.mentioned.contains("Escape"), "f, x: Name. throw_func_t", "f, x"),
            (Self::has_operations(tables, "Load"), "f: Name, v: Value. load_t", "f, v"),
        ];
        let possible = replies.into_iter().filter(|(possible, ..)| *possible);
        possible.map(|(_, action, arguments)| format!("sum {action}({subject}, {arguments}) . TopInterface")).collect()
    }

    fn objects(&self, tables: &Tables, partners: &[(Party, String)]) -> Vec<String> {
        let mut summands = Vec::new();
        for (kind, action, variables, arguments) in REQUESTS.into_iter().filter(|r| Self::has_operations(tables, r.0)) {
            let operations = format!("operations({kind}({arguments}))");
            let next = objects_in(&format!("begin({operations} . n, s)"));
            let sum = format!("sum {variables}, n: Nat. (is_stable(e) && n < #{operations})");
            summands.push(format!("{sum} -> {action}({arguments}) . {next}"));
        }
        if Self::has_operations(tables, "Load") {
            let state = "peek(loads . n, s)";
            let (event, next) = (format!("(event({state}))"), objects_in(&format!("ahead({state})")));
            for (recogniser, action) in
                [("is_load", "load_b(object(e), method(e), value(e))")].into_iter().chain(ENDINGS)
            {
                let sum = format!("sum n: Nat. (is_stable(e) && n < #loads && {recogniser}{event})");
                summands.push(format!("{sum} -> {} . {next}", action.replace("(e)", &event)));
            }
        }
        let possible = EVENTS.into_iter().filter(|(event, ..)| self.mentioned.contains(event));
        summands.extend(possible.map(|(_, recogniser, action)| (recogniser, action)).chain(ENDINGS).map(summand));
        if self.marks_cuts && tables.system.constraint.is_some() {
            summands.push(summand(("is_cut", "unexplored")));
        }
        for (event, recogniser) in [("choice_between", "is_choose"), ("Pick", "is_pick")] {
            if self.mentioned.contains(event) {
                let next = objects_in("chosen(s, n)");
                summands.push(format!("sum n: Nat. ({recogniser}(e) && n < ways(e)) -> tau . {next}"));
            }
        }
        summands.extend(partners.iter().flat_map(|(party, _)| asking(*party)));
        summands
    }

    /// Each partner is composed with all that is inside it, since they all answer with the same `_b` actions.
    fn init(&self, tables: &mut Tables, partners: &[(Party, String)]) -> String {
        let allowed = |outer: &[(Party, String)]| {
            let halves =
                outer.iter().flat_map(|(party, _)| EXCHANGE.map(|(kind, _)| format!(", {kind}_{}_t", suffix(*party))));
            format!("{VISIBLE}{}{}", if self.marks_cuts { ", unexplored" } else { "" }, halves.collect::<String>())
        };
        let start = &tables.function(tables.system.start).entry;
        let inner = format!("TopInterface || {}", objects_in(&format!("settle({start}(Bottom, initial_memory))")));
        let mut text = format!("allow({{{}}},\n  comm({{{WITH_THE_USER}}},\n    {inner}))", allowed(partners));
        for (index, (party, process)) in partners.iter().enumerate() {
            let (half, hides) = (suffix(*party), *party == Party::HiddenProcess);
            let whole = if hides { half } else { "func" };
            let pairs =
                EXCHANGE.map(|(kind, _)| format!("{kind}_{half}_t | {kind}_func_b -> {kind}_{whole}")).join(", ");
            let (allowed, hidden) = (allowed(&partners[index + 1..]), "call_hidden, return_hidden, throw_hidden");
            text = format!("comm({{{pairs}}},\n    {process} ||\n  {text})");
            text = match hides {
                true => format!("hide({{{hidden}}},\n  allow({{{allowed}, {hidden}}},\n  {text}))"),
                false => format!("allow({{{allowed}}},\n  {text})"),
            };
        }
        format!("init\n  {text};\n\n")
    }
}

/// The summands in which the objects call a stub, and take its answer.
fn asking(party: Party) -> [String; 3] {
    let (half, target) = (suffix(party), "object(e), stub_method(stub(e))");
    let is_theirs = format!("party(stub(e)) == {party:?}");
    // An answer out of bounds from `Stubs` is that of an overload. One from a custom process is refused.
    let [returns, throws] = match party {
        Party::BottomStub => [" && all_within(bounds(stub(e)), v |> vs)", " && x in exceptions(stub(e))"],
        _ => ["", ""],
    };
    let [asked, returned, thrown] = ["s", "after_return(s, v |> vs)", "after_throw(s, x)"].map(objects_in);
    let awaits = format!("is_await(e) && {is_theirs}");
    [
        format!("(is_ask(e) && {is_theirs}) -> call_{half}_t({target}, values(e)) . {asked}"),
        format!("sum v: Value, vs: List(Value). ({awaits}{returns}) -> return_{half}_t({target}, v, vs) . {returned}"),
        format!("sum x: Name. ({awaits}{throws}) -> throw_{half}_t({target}, x) . {thrown}"),
    ]
}
