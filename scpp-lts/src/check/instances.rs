//! The nodes of a formula with values for their variables, made as the game comes to them.

use std::collections::HashMap;
use std::rc::Rc;

use foldhash::fast::FixedState;
use indexmap::IndexSet;
use scpp_core::Diagnostic;
use scpp_core::source::Span;

use crate::formula::{Actions, Evaluated, Formula, Node, Sort, Vocabulary, matches};
use crate::graph::NONE;
use crate::term::Term;

/// The most instances, and the most work that their values and sets of actions may take.
const MAX_INSTANCES: usize = 1 << 20;
const MAX_WORK: usize = 1 << 27;

/// What an instance asks of a state.
pub(super) struct Instance {
    /// Whether every successor must hold, and not just one.
    pub(super) all: bool,
    pub(super) successors: Vec<u32>,
    /// For a modality, the labels that it follows to its one successor.
    pub(super) labels: Option<Vec<bool>>,
    /// Whether it ranges over values, of which a partial model may lack some.
    pub(super) is_open: bool,
    /// [`NONE`] unless it is a fixpoint.
    pub(super) priority: u32,
}

pub(super) struct Instances<'a> {
    formula: &'a Formula,
    vocabulary: &'a Vocabulary<'a>,
    keys: IndexSet<(usize, Rc<[Term]>), FixedState>,
    made: Vec<Option<Rc<Instance>>>,
    domains: HashMap<&'a Sort, Rc<[Term]>>,
    /// For each node, whether a path can show why it is false: it leads to a box without passing a diamond.
    has_path: Vec<bool>,
    work: usize,
}

pub(super) fn too_large(what: &str) -> Box<Diagnostic> {
    let error = Diagnostic::error("limit", Span::NONE, format!("the formula needs more {what} than the limit"));
    Box::new(error.with_help("bound its parameters with `val`, use fewer quantifiers, or make the model smaller"))
}

impl<'a> Instances<'a> {
    /// The root of the formula is instance 0.
    pub(super) fn new(formula: &'a Formula, vocabulary: &'a Vocabulary<'a>) -> Self {
        let mut has_path = vec![false; formula.nodes.len()];
        // Only a fixpoint comes before its body, so a few rounds settle all.
        for _ in 0..3 {
            for (number, node) in formula.nodes.iter().enumerate() {
                has_path[number] = match *node {
                    Node::Val { .. } => false,
                    Node::Step { all, .. } => all,
                    Node::Junction { ref parts, .. } => parts.iter().any(|&part| has_path[part]),
                    Node::Quantifier { body, .. }
                    | Node::Fixpoint { body, .. }
                    | Node::Enter { fixpoint: body, .. } => has_path[body],
                };
            }
        }
        let keys = [(formula.root, Rc::default())].into_iter().collect();
        Self { formula, vocabulary, keys, made: vec![None], domains: HashMap::new(), has_path, work: 0 }
    }

    pub(super) fn has_path(&self, instance: u32) -> bool {
        self.has_path[self.keys[instance as usize].0]
    }

    #[inline]
    pub(super) fn get(&mut self, number: u32) -> Evaluated<Rc<Instance>> {
        if let Some(instance) = &self.made[number as usize] {
            return Ok(instance.clone());
        }
        let (node, variables): (usize, Rc<[Term]>) = self.keys[number as usize].clone();
        let instance: Rc<Instance> = Rc::new(self.make(node, variables)?);
        self.made[number as usize] = Some(instance.clone());
        Ok(instance)
    }

    fn spend(&mut self, work: usize) -> Evaluated<()> {
        self.work += work;
        if self.work > MAX_WORK || self.keys.len() > MAX_INSTANCES { Err(too_large("values")) } else { Ok(()) }
    }

    fn number(&mut self, node: usize, variables: Rc<[Term]>) -> Evaluated<u32> {
        if let Node::Enter { fixpoint, scope, ref arguments } = self.formula.nodes[node]
            && arguments.is_empty()
        {
            return self.number(fixpoint, variables[..scope].into());
        }
        self.spend(16 * variables.iter().map(Term::size).sum::<usize>())?;
        let (number, is_new) = self.keys.insert_full((node, variables));
        self.made.extend(is_new.then_some(None));
        Ok(number as u32)
    }

    fn domain(&mut self, sort: &'a Sort) -> Rc<[Term]> {
        self.domains.entry(sort).or_insert_with(|| self.vocabulary.domain(sort).unwrap_or_default().into()).clone()
    }

    /// The truth of a node, if its conditions settle it. They are read from the left, so that one can guard the next.
    fn settled(&mut self, node: usize, variables: &[Term], depth: u32) -> Evaluated<Option<bool>> {
        self.spend(1)?;
        match &self.formula.nodes[node] {
            Node::Val { condition, expected } => Ok(Some(condition.holds(variables)? == *expected)),
            Node::Junction { all, parts } if depth > 0 => {
                let mut truth = Some(*all);
                for &part in parts {
                    match self.settled(part, variables, depth - 1)? {
                        Some(decisive) if decisive != *all => return Ok(Some(decisive)),
                        other => truth = truth.and(other),
                    }
                }
                Ok(truth)
            }
            _ => Ok(None),
        }
    }

    fn make(&mut self, node: usize, variables: Rc<[Term]>) -> Evaluated<Instance> {
        let mut instance = Instance { all: true, successors: Vec::new(), labels: None, is_open: false, priority: NONE };
        if let Some(truth) = self.settled(node, &variables, 4)? {
            return Ok(Instance { all: truth, ..instance });
        }
        let mut successors = Vec::new();
        match &self.formula.nodes[node] {
            Node::Val { .. } => {}
            Node::Junction { all, parts } => {
                instance.all = *all;
                successors.extend(parts.iter().map(|&part| (part, variables.clone())));
            }
            Node::Quantifier { all, sort, body } => {
                (instance.all, instance.is_open) = (*all, *sort != Sort::Bool);
                let with = |value: &Term| (*body, variables.iter().chain([value]).cloned().collect());
                successors.extend(self.domain(sort).iter().map(with));
            }
            Node::Step { all, actions, body } => {
                (instance.all, instance.labels) = (*all, Some(self.labels(actions, &mut variables.to_vec())?));
                successors.push((*body, variables));
            }
            // A fixpoint and its body are one claim, which halves the game.
            &Node::Fixpoint { priority, body } if matches!(self.formula.nodes[body], Node::Junction { .. }) => {
                return Ok(Instance { priority, ..self.make(body, variables)? });
            }
            Node::Fixpoint { priority, body } => {
                instance.priority = *priority;
                successors.push((*body, variables));
            }
            Node::Enter { fixpoint, scope, arguments } => {
                let arguments = arguments.iter().map(|argument| argument.evaluate(&variables));
                let variables = variables[..*scope].iter().cloned().map(Ok).chain(arguments);
                successors.push((*fixpoint, variables.collect::<Evaluated<_>>()?));
            }
        }
        for (node, variables) in successors {
            instance.successors.push(self.number(node, variables)?);
        }
        Ok(instance)
    }

    /// For each label, whether it is one of `actions`.
    fn labels(&mut self, actions: &'a Actions, variables: &mut Vec<Term>) -> Evaluated<Vec<bool>> {
        let labels = &self.vocabulary.labels;
        self.spend(labels.len() + 16)?;
        let (all, count) = match actions {
            Actions::Val(condition) => return Ok(vec![condition.holds(variables)?; labels.len()]),
            Actions::Pattern(pattern) => {
                let pattern = self.formula.patterns[*pattern].evaluate(variables)?;
                return Ok(labels.iter().map(|label| matches(&pattern, label)).collect());
            }
            Actions::Not(inner) => return Ok(self.labels(inner, variables)?.into_iter().map(|is| !is).collect()),
            Actions::Junction { all, parts } => (*all, parts.len()),
            Actions::Quantifier { all, sort, .. } => (*all, self.domain(sort).len()),
        };
        let (mut set, scope) = (vec![all; labels.len()], variables.len());
        for index in 0..count {
            let part = match actions {
                Actions::Quantifier { sort, body, .. } => {
                    variables.push(self.domain(sort)[index].clone());
                    body
                }
                Actions::Junction { parts, .. } => &parts[index],
                _ => actions,
            };
            for (member, is) in set.iter_mut().zip(self.labels(part, variables)?) {
                *member = if all { *member && is } else { *member || is };
            }
            variables.truncate(scope);
            if !set.contains(&all) {
                break;
            }
        }
        Ok(set)
    }
}
