//! The tree of a formula. Data variables are numbered from the outermost binder.

use scpp_core::source::Span;

use crate::term::Term;

/// A formula about a state.
#[derive(Clone, Debug)]
pub(crate) enum State {
    Val(Data),
    Not(Box<State>),
    /// A conjunction if `all`, else a disjunction.
    Junction {
        all: bool,
        parts: Vec<State>,
    },
    Quantifier {
        all: bool,
        sort: Sort,
        body: Box<State>,
    },
    /// `[path]body` if `all`, else `<path>body`.
    Modality {
        all: bool,
        path: Regular,
        body: Box<State>,
    },
    /// `nu` if `greatest`, else `mu`, with the first values of its parameters.
    Fixpoint {
        greatest: bool,
        arguments: Vec<Data>,
        body: Box<State>,
    },
    /// The fixpoint with this number, from the outermost.
    Recursion {
        binder: usize,
        arguments: Vec<Data>,
        span: Span,
    },
}

/// A set of sequences of actions.
#[derive(Clone, Debug)]
pub(crate) enum Regular {
    One(Actions),
    Sequence(Vec<Regular>),
    Choice(Vec<Regular>),
    /// `*` if `or_none`, else `+`.
    Repeat {
        or_none: bool,
        body: Box<Regular>,
    },
}

/// A set of actions.
#[derive(Clone, Debug)]
pub(crate) enum Actions {
    Val(Data),
    /// The pattern with this number in the formula.
    Pattern(usize),
    Not(Box<Actions>),
    Junction {
        all: bool,
        parts: Vec<Actions>,
    },
    Quantifier {
        all: bool,
        sort: Sort,
        body: Box<Actions>,
    },
}

/// An action as it is written in a formula.
#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub(crate) name: String,
    pub(crate) arguments: Vec<Data>,
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Data {
    pub(crate) kind: DataKind,
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum DataKind {
    Constant(Term),
    Variable(usize),
    /// An operator or a function, or a list or record if the name is `[` or `{`.
    Apply(String, Vec<Data>),
}

/// The values that a variable ranges over.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sort {
    Bool,
    /// The integers from this one up.
    Integers(i128),
    Real,
    List,
    /// The name of an enumeration, or `Value` for anything.
    Named(String),
}

impl Data {
    pub(super) fn mentions(&self, variable: usize) -> bool {
        let mut found: bool = false;
        self.walk(&mut |part: &Self| found |= matches!(part.kind, DataKind::Variable(other) if other == variable));
        found
    }

    /// Whether the value of a variable is this expression's, or one of its elements or fields.
    pub(super) fn shows(&self, variable: usize) -> bool {
        match &self.kind {
            DataKind::Constant(_) => false,
            DataKind::Variable(other) => *other == variable,
            DataKind::Apply(head, parts) => {
                matches!(head.as_str(), "[" | "{") && parts.iter().any(|part: &Self| part.shows(variable))
            }
        }
    }

    /// Calls `visit` on this expression and on all that it is made of.
    pub(crate) fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        if let DataKind::Apply(_, operands) = &self.kind {
            operands.iter().for_each(|operand| operand.walk(visit));
        }
    }
}
