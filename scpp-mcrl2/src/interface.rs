//! The top interface and the bottom stubs: their processes, and the equations that start an operation.

use std::collections::HashSet;
use std::fmt::Write;

use indexmap::IndexMap;
use scpp_core::ir::FunctionId;
use scpp_core::source::Span;
use scpp_core::system::{Domain, Operation, OperationKind};

use crate::equations::{apply, place};
use crate::label::list;
use crate::names::marked;
use crate::tables::{Party, Tables};
use crate::token::comment;

/// A process that offers any of some actions, for ever.
pub(crate) fn process(head: &str, summands: &[String]) -> String {
    let mut text = format!("proc {head} =");
    for (index, summand) in summands.iter().enumerate() {
        let (remark, summand) = summand.split_once('\n').map_or((None, &**summand), |(a, b)| (Some(a), b));
        let _ = remark.map(|remark| write!(text, "\n    % {remark}"));
        let _ = write!(text, "\n  {} {summand}", if index == 0 { ' ' } else { '+' });
    }
    text + if summands.is_empty() { " delta;\n\n" } else { ";\n\n" }
}

/// Sums over the choices of some domains: the start of a summand, and a label for each domain.
fn any_of<'d>(tables: &mut Tables, domains: impl IntoIterator<Item = &'d Domain>, span: Span) -> (String, Vec<String>) {
    let mut scope = HashSet::from(["o".to_string()]);
    let (mut indices, mut limits, mut labels) = (Vec::new(), Vec::new(), Vec::new());
    for domain in domains {
        let index = tables.names.variable(domain.key.rsplit('.').next().unwrap_or_default(), &mut scope);
        let bound = tables.bound(domain, span);
        limits.push(format!("{index} < options({bound})"));
        labels.push(format!("option({bound}, {index})"));
        indices.push(index);
    }
    let sum = format!("sum {}: Nat. ({}) -> ", indices.join(", "), limits.join(" && "));
    (if indices.is_empty() { String::new() } else { sum }, labels)
}

fn remark(tables: &Tables, name: &str, span: Span) -> String {
    let place = place(&tables.system.sources, span).map(|place| format!(" ({place})"));
    format!("{}{}", comment(name), place.unwrap_or_default())
}

/// The process of the user. `replies` are the summands in which it takes what the subject gives back.
pub(crate) fn top_interface(tables: &mut Tables, replies: Vec<String>) -> String {
    let (system, mut summands) = (tables.system, Vec::new());
    for operation in &system.operations {
        let (sum, labels) = any_of(tables, &operation.parameters, operation.span);
        let (action, arguments) = match operation.kind {
            OperationKind::Call => ("call_func_t", event_arguments(tables, operation, labels)),
            OperationKind::Store => ("store_t", event_arguments(tables, operation, labels)),
            OperationKind::Tick => ("tick_t", event_arguments(tables, operation, labels)),
            _ => continue,
        };
        let remark = remark(tables, &operation.name, operation.span);
        summands.push(format!("{remark}\n{sum}{action}({arguments}) . TopInterface"));
    }
    summands.extend(replies);
    let title = "% The user, who does anything within the bounds. `Objects` listens only between the user's calls.\n";
    format!("{title}{}", process("TopInterface", &summands))
}

/// The arguments of the action that starts an operation.
fn event_arguments(tables: &Tables, operation: &Operation, labels: Vec<String>) -> String {
    let target = format!("{}, {}", marked(&tables.system.name), marked(&operation.name));
    match operation.kind {
        OperationKind::Call => format!("{target}, {}", list(labels)),
        OperationKind::Store => format!("{target}, {}", labels.concat()),
        _ => labels.concat(),
    }
}

/// The process of the visible stubs that have no custom one.
pub(crate) fn stubs(tables: &mut Tables) -> String {
    let mut summands = vec!["sum o, f: Name, vs: List(Value). call_func_b(o, f, vs) . Stubs".to_string()];
    for stub in tables.stubs().into_iter().filter(|stub| Party::of(stub) == Some(Party::BottomStub)) {
        let (sum, mut labels) = any_of(tables, stub.result.iter().chain(&stub.outputs), stub.span);
        let result = if stub.result.is_some() { labels.remove(0) } else { "VoidType".into() };
        let (remark, method) =
            (remark(tables, &format!("{}.{}", stub.class, stub.method), stub.span), marked(&stub.method));
        summands.push(format!(
            "{remark}\nsum o: Name. {sum}return_func_b(o, {method}, {result}, {}) . Stubs",
            list(labels)
        ));
        let throws = stub.throws.iter().map(|name| marked(name));
        summands.extend(throws.map(|name| format!("sum o: Name. throw_func_b(o, {method}, {name}) . Stubs")));
    }
    let title =
        "% The bottom stubs, which answer anything within the bounds. `Objects` takes only what it has asked for.\n";
    format!("{title}{}", process("Stubs", &summands))
}

/// The equations that lead from an action of the user to a driver, and from its end to a stable state.
pub(crate) fn drivers(tables: &mut Tables) -> String {
    let system = tables.system;
    let most = system.operations.iter().map(|operation| operation.parameters.len()).max().unwrap_or(0);
    let mut scope = HashSet::new();
    let variables: Vec<_> = (1..=most).map(|n| tables.names.variable(&format!("v{n}"), &mut scope)).collect();
    let (mut points, mut equations, mut loads) = (Vec::new(), String::new(), Vec::new());
    let mut overloads = IndexMap::<_, Vec<_>>::new();
    for operation in &system.operations {
        let arguments = &variables[..operation.parameters.len()];
        let point = tables.names.global(&format!("start_{}", operation.name));
        let call = apply(&tables.function(operation.driver).entry, arguments.to_vec(), "k", Some("m".into()));
        let _ = writeln!(equations, "    resume(Frame({point}, {}, k), m) = {call};", list(arguments.to_vec()));
        let bounds: Vec<_> = operation.parameters.iter().map(|domain| tables.bound(domain, operation.span)).collect();
        let values = bounds.iter().zip(arguments).map(|(bound, label)| format!("value_of({bound}, {label})"));
        let frame = format!("Frame({point}, {}, Bottom)", list(values));
        points.push(point);
        if operation.kind == OperationKind::Load {
            loads.push(frame);
        } else {
            let event = format!("{:?}({})", operation.kind, event_arguments(tables, operation, arguments.to_vec()));
            let fits = format!("all_within({}, {})", list(bounds), list(arguments.to_vec()));
            overloads.entry(event).or_default().push((fits, frame));
        }
    }
    for (event, candidates) in overloads {
        let frames: Vec<_> = match &candidates[..] {
            [(_, frame)] => vec![format!("[{frame}]")],
            _ => candidates.iter().map(|(fits, frame)| format!("if({fits}, [{frame}], [])")).collect(),
        };
        let _ = writeln!(equations, "    operations({event}) = {};", frames.join(" ++ "));
    }
    let points = points.iter().map(|point| format!("{point}, ")).collect::<String>();
    let variables = variables.iter().map(|variable| format!("{variable}, ")).collect::<String>();
    format!(
        "% What an action of the user starts: one operation, or several if overloads show alike.\n\
         cons {points}in_lambda: Point;\n\
         map operations: Event -> List(Stack);\n    loads: List(Stack);\n    finish: Memory -> State;\n\
         var {variables}v: Value; k: Stack; m: Memory;\n\
         eqn loads = {};\n{equations}{}\n",
        list(loads),
        endings(tables),
    )
}

/// The functions that a run starts in.
pub(crate) fn roots(tables: &Tables) -> impl Iterator<Item = FunctionId> {
    [tables.system.start].into_iter().chain(tables.system.operations.iter().map(|operation| operation.driver))
}

fn endings(tables: &mut Tables) -> String {
    let mut text = String::new();
    for root in roots(tables).collect::<indexmap::IndexSet<_>>() {
        let _ = writeln!(text, "    {}(Bottom, v, m) = finish(m);", tables.function(root).exit);
    }
    text + &match tables.system.constraint.map(|constraint| tables.function(constraint)) {
        None => "    finish(m) = State(Stable, Bottom, m);\n".into(),
        Some(constraint) => format!(
            "    finish(m) = constrained(run(-1, {}(Bottom, m)), m);\n    \
             {}(Bottom, v, m) = end_with(if(v == Boolean(true), Stable, Cut));\n",
            constraint.entry, constraint.exit,
        ),
    }
}
