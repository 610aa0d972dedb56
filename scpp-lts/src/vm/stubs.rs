//! The answers of stubs, and the `.aut` processes that pick among them.

use scpp_core::ir::Value;
use scpp_core::system::{Choice, Custom, Domain, Stub, System};
use scpp_core::{Action, Diagnostic};

use crate::graph::{Edge, Graph};
use crate::lts::Lts;
use crate::reduce::{Equivalence, Subsets};
use crate::term::Term;

/// How many ways there are to pick one value of each domain.
pub(crate) fn combinations<'a>(domains: impl IntoIterator<Item = &'a Domain>) -> u64 {
    domains.into_iter().fold(1, |count, domain| count.saturating_mul(domain.choices.len() as u64))
}

/// One of those ways. The last domain varies fastest.
pub(super) fn combination<'a>(
    domains: impl Iterator<Item = &'a Domain> + Clone,
    number: u64,
) -> impl Iterator<Item = &'a Choice> {
    let mut period = combinations(domains.clone());
    domains.map(move |domain| {
        let count = domain.choices.len() as u64;
        period /= count;
        &domain.choices[(number / period % count) as usize]
    })
}

/// What a stub's return consists of.
pub(crate) fn domains(stub: &Stub) -> impl Iterator<Item = &Domain> + Clone {
    stub.result.iter().chain(&stub.outputs)
}

/// A stub's answers are numbered: first its returns, then its throws.
pub(super) fn answer_count(stub: &Stub) -> u64 {
    combinations(domains(stub)).saturating_add(stub.throws.len() as u64)
}

/// Which exception an answer is, from 0.
pub(super) fn exception(stub: &Stub, answer: u64) -> Option<u64> {
    answer.checked_sub(combinations(domains(stub)))
}

pub(super) fn answer_action(stub: &Stub, object: String, answer: u64) -> Action {
    let method = stub.method.clone();
    if let Some(exception) = exception(stub, answer) {
        return Action::Throw { object, method, exception: stub.throws[exception as usize].clone() };
    }
    let mut labels = combination(domains(stub), answer).map(|choice| choice.label.clone());
    let value = stub.result.as_ref().and_then(|_| labels.next()).unwrap_or(Value::VoidType);
    Action::Return { object, method, value, outputs: labels.collect() }
}

/// A custom process. Its labels are patterns, and its hidden choices are made when it answers.
pub(super) struct Process {
    graph: Graph,
    patterns: Vec<Term>,
}

impl Process {
    pub(super) fn new(system: &System, custom: &Custom) -> Result<Self, Diagnostic> {
        let path = system.sources.get(custom.span.file).map_or("".as_ref(), |file| file.path());
        let refuse = |why: String, help: &str| {
            Diagnostic::error("custom", custom.span, format!("cannot use the process for `{}`: {why}", custom.object))
                .with_help(help)
        };
        if path.extension().is_some_and(|ending| ending == "mcrl2") {
            return Err(refuse("it is written in mCRL2".into(), "use `--engine mcrl2`, or give an `.aut` file"));
        }
        let lts = Lts::parse_aut(path, &custom.text).map_err(|why| refuse(why.to_string(), "mend the `.aut` file"))?;
        if lts.cut().is_some() {
            return Err(refuse("it is partial".into(), "give a whole model"));
        }
        let lts = lts.reduce(Equivalence::Branching);
        Ok(Self { patterns: lts.labels().iter().map(|label| Term::parse(label.text())).collect(), graph: lts.graph })
    }

    /// The states that `states` can silently reach.
    fn closure(&self, states: impl IntoIterator<Item = u32>) -> Vec<u32> {
        let mut subsets = Subsets::new(&self.graph, true);
        let set = subsets.set(states);
        subsets.members(set).to_vec()
    }

    /// Where the process can be after `action` and any hidden steps around it.
    pub(super) fn after(&self, states: &[u32], action: &Action) -> Vec<u32> {
        let term = Term::parse(&action.to_string());
        let before = self.closure(states.iter().copied());
        let edges = before.iter().flat_map(|&state| self.graph.row(state));
        let matches = |edge: &&Edge| self.patterns[edge.label as usize].matches(&term);
        self.closure(edges.filter(matches).map(|edge| edge.target))
    }

    /// An answer that the process offers in one of `states` and that is not among `answers`.
    pub(super) fn stray_answer(&self, states: &[u32], answers: &[Action]) -> Option<&Term> {
        let answers: Vec<Term> = answers.iter().map(|answer| Term::parse(&answer.to_string())).collect();
        let edges = states.iter().flat_map(|&state| self.graph.row(state));
        let mut offered = edges.map(|edge| &self.patterns[edge.label as usize]);
        offered.find(|pattern| {
            matches!(pattern.name(), "return" | "throw") && !answers.iter().any(|answer| pattern.matches(answer))
        })
    }
}
