//! A formula as a graph without negation or regular formulas.

use scpp_core::Diagnostic;

use super::evaluate::Evaluated;
use super::syntax::{Actions, Data, Regular, Sort, State};

/// A node of the graph. Where `all` is false, one successor that holds is enough.
#[derive(Clone, Debug)]
pub(crate) enum Node {
    Val {
        condition: Data,
        expected: bool,
    },
    Junction {
        all: bool,
        parts: Vec<usize>,
    },
    Quantifier {
        all: bool,
        sort: Sort,
        body: usize,
    },
    Step {
        all: bool,
        actions: Actions,
        body: usize,
    },
    /// An endless play is lost if the lowest priority that recurs is odd.
    Fixpoint {
        priority: u32,
        body: usize,
    },
    /// Goes to a fixpoint, with the first `scope` variables and the arguments.
    Enter {
        fixpoint: usize,
        scope: usize,
        arguments: Vec<Data>,
    },
}

/// The nodes of a formula, and the number of its root.
pub(super) fn normalise(formula: &State) -> Evaluated<(Vec<Node>, usize)> {
    let mut builder = Builder::default();
    let root = builder.state(formula, true, 0)?;
    Ok((builder.nodes, root))
}

#[derive(Clone, Copy)]
struct Binder {
    node: usize,
    scope: usize,
    positive: bool,
    priority: u32,
}

#[derive(Default)]
struct Builder {
    nodes: Vec<Node>,
    binders: Vec<Binder>,
}

impl Builder {
    fn add(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// The least priority of the right parity that the enclosing fixpoint outranks or shares.
    fn priority(&self, greatest: bool) -> u32 {
        let outer = self.binders.last().map_or(0, |binder| binder.priority);
        outer + u32::from(outer.is_multiple_of(2) != greatest)
    }

    /// The node of `formula`, or of its negation, where `scope` variables are bound.
    fn state(&mut self, formula: &State, positive: bool, scope: usize) -> Evaluated<usize> {
        let node = match formula {
            State::Val(condition) => Node::Val { condition: condition.clone(), expected: positive },
            State::Not(inner) => return self.state(inner, !positive, scope),
            State::Junction { all, parts } => {
                let parts = parts.iter().map(|part| self.state(part, positive, scope)).collect::<Evaluated<_>>()?;
                Node::Junction { all: *all == positive, parts }
            }
            State::Quantifier { all, sort, body } => Node::Quantifier {
                all: *all == positive,
                sort: sort.clone(),
                body: self.state(body, positive, scope + 1)?,
            },
            State::Modality { all, path, body } => {
                let body = self.state(body, positive, scope)?;
                return Ok(self.path(*all == positive, path, body));
            }
            State::Fixpoint { greatest, arguments, body } => {
                let priority = self.priority(*greatest == positive);
                let fixpoint = self.add(Node::Fixpoint { priority, body: 0 });
                self.binders.push(Binder { node: fixpoint, scope, positive, priority });
                self.nodes[fixpoint] =
                    Node::Fixpoint { priority, body: self.state(body, positive, scope + arguments.len())? };
                self.binders.pop();
                Node::Enter { fixpoint, scope, arguments: arguments.clone() }
            }
            State::Recursion { binder, arguments, span } => {
                let binder = self.binders[*binder];
                if binder.positive != positive {
                    let error =
                        Diagnostic::error("formula", *span, "this fixpoint variable is negated, so it has no meaning");
                    return Err(Box::new(
                        error.with_help("it must stand under an even number of `!` and left sides of `=>`"),
                    ));
                }
                Node::Enter { fixpoint: binder.node, scope: binder.scope, arguments: arguments.clone() }
            }
        };
        Ok(self.add(node))
    }

    /// The node of `[path]then` or `<path>then`.
    fn path(&mut self, all: bool, path: &Regular, then: usize) -> usize {
        match path {
            Regular::One(actions) => self.add(Node::Step { all, actions: actions.clone(), body: then }),
            Regular::Sequence(parts) => parts.iter().rev().fold(then, |then, part| self.path(all, part, then)),
            Regular::Choice(parts) => {
                let parts = parts.iter().map(|part| self.path(all, part, then)).collect();
                self.add(Node::Junction { all, parts })
            }
            Regular::Repeat { or_none, body } => {
                let priority = self.priority(all);
                let fixpoint = self.add(Node::Fixpoint { priority, body: 0 });
                let once = self.path(all, body, fixpoint);
                self.nodes[fixpoint] =
                    Node::Fixpoint { priority, body: self.add(Node::Junction { all, parts: vec![then, once] }) };
                if *or_none { fixpoint } else { once }
            }
        }
    }
}
