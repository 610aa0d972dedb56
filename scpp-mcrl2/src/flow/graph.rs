//! The graph of one function.

use std::collections::{BTreeSet, HashSet};
use std::hash::Hash;

use scpp_core::ir::FunctionId;
use scpp_core::source::Span;

use crate::tables::Instance;
use crate::term::{Register, Term};

pub(crate) struct Flow {
    pub(crate) function: FunctionId,
    /// The first is the entry.
    pub(crate) blocks: Vec<Block>,
    /// A hint for the name of each register.
    pub(crate) registers: Vec<String>,
    /// The receiver, if there is one that is not fixed, and the parameters.
    pub(crate) parameters: Vec<Register>,
    /// Whether it hands an uninitialised scalar to a callee or its caller.
    pub(crate) passes_blanks: bool,
}

#[derive(Clone)]
pub(crate) struct Block {
    pub(crate) steps: Vec<(Step, Span)>,
    pub(crate) exit: Exit,
    /// Where the exit is in the source.
    pub(crate) span: Span,
}

#[derive(Clone)]
pub(crate) enum Step {
    /// If the term fails, the run stops.
    Set(Register, Term),
    /// Points the register at a new cell with this content, unless it has one. Only until `cells::settle`.
    Open(Register, Term),
    /// Ends the cell of the register, if it has one. Only until `cells::settle`.
    Close(Register),
}

/// How a block ends. Only the condition of a branch can fail.
#[derive(Clone)]
pub(crate) enum Exit {
    Goto(usize),
    Branch(Term, usize, usize),
    Return(Term),
    /// An exception leaves the function.
    Unwind,
    /// The run ends in this state.
    Stop(Term),
    /// Pushes a frame, and goes on later in one of several ways.
    Suspend(Wait, Vec<Resume>),
}

/// What a frame waits for.
#[derive(Clone)]
pub(crate) enum Wait {
    Call(Instance, Vec<Term>),
    /// The lambda is the first of the terms.
    Invoke(Vec<Term>),
    /// An action.
    Event(Term),
    Pause,
}

#[derive(Clone)]
pub(crate) struct Resume {
    pub(crate) way: Way,
    /// The registers that get the values which come with it. Memory always comes with it too.
    pub(crate) binds: Vec<Register>,
    pub(crate) target: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Way {
    /// The callee returns a value.
    Return,
    /// The callee throws.
    Unwind,
    /// The action or pause is over.
    Proceed,
    /// A stub or a choice gives values.
    Answer,
    /// A stub throws the exception of some number.
    Raise,
}

/// The registers that are read before they are written.
pub(crate) type Live = BTreeSet<Register>;

impl Step {
    /// Turns what is live after the step into what is live before it, and says whether the step matters: it can
    /// fail, or its register is live.
    pub(crate) fn pass_backwards(&self, live: &mut Live) -> bool {
        let Self::Set(register, term) = self else { return true };
        let matters = live.remove(register) || term.can_fail();
        if matters {
            term.reads(&mut |register| _ = live.insert(register));
        }
        matters
    }
}

impl Exit {
    pub(crate) fn targets(&self) -> Vec<usize> {
        match self {
            Self::Goto(target) => vec![*target],
            Self::Branch(_, yes, no) => vec![*yes, *no],
            Self::Suspend(_, resumes) => resumes.iter().map(|resume| resume.target).collect(),
            Self::Return(_) | Self::Unwind | Self::Stop(_) => Vec::new(),
        }
    }

    pub(crate) fn targets_mut(&mut self) -> Vec<&mut usize> {
        match self {
            Self::Goto(target) => vec![target],
            Self::Branch(_, yes, no) => vec![yes, no],
            Self::Suspend(_, resumes) => resumes.iter_mut().map(|resume| &mut resume.target).collect(),
            Self::Return(_) | Self::Unwind | Self::Stop(_) => Vec::new(),
        }
    }

    pub(crate) fn terms(&self) -> &[Term] {
        match self {
            Self::Branch(term, ..) | Self::Return(term) | Self::Stop(term) | Self::Suspend(Wait::Event(term), _) => {
                std::slice::from_ref(term)
            }
            Self::Suspend(Wait::Call(_, terms) | Wait::Invoke(terms), _) => terms,
            Self::Goto(_) | Self::Unwind | Self::Suspend(Wait::Pause, _) => &[],
        }
    }

    pub(crate) fn terms_mut(&mut self) -> &mut [Term] {
        match self {
            Self::Branch(term, ..) | Self::Return(term) | Self::Stop(term) | Self::Suspend(Wait::Event(term), _) => {
                std::slice::from_mut(term)
            }
            Self::Suspend(Wait::Call(_, terms) | Wait::Invoke(terms), _) => terms,
            Self::Goto(_) | Self::Unwind | Self::Suspend(Wait::Pause, _) => &mut [],
        }
    }

    /// What is needed besides its own terms, given what is live at the start of each block.
    pub(crate) fn needs(&self, live: &[Live]) -> Live {
        match self {
            Self::Stop(_) => Live::new(),
            Self::Return(_) | Self::Unwind => Live::from([Register::MEMORY]),
            Self::Suspend(_, resumes) => {
                let kept = resumes.iter().flat_map(|r| live[r.target].iter().filter(|live| !r.binds.contains(live)));
                kept.copied().chain([Register::MEMORY]).collect()
            }
            _ => self.targets().into_iter().flat_map(|target| &live[target]).copied().collect(),
        }
    }
}

impl Block {
    pub(crate) fn new(exit: Exit) -> Self {
        Self { steps: Vec::new(), exit, span: Span::NONE }
    }

    /// What is live before step number `start`.
    pub(crate) fn live_at(&self, start: usize, live: &[Live]) -> Live {
        let mut needed = self.exit.needs(live);
        self.exit.terms().iter().for_each(|term| term.reads(&mut |register| _ = needed.insert(register)));
        self.steps[start..].iter().rev().for_each(|(step, _)| _ = step.pass_backwards(&mut needed));
        needed
    }
}

impl Flow {
    /// The blocks that can be reached, in reverse postorder: only the edge that closes a loop leads backwards.
    pub(crate) fn order(&self) -> Vec<usize> {
        self.reached(|_, _| true)
    }

    /// The same, if frames go on only in the ways that are `possible`.
    pub(crate) fn reached(&self, possible: impl Fn(&Wait, &Resume) -> bool) -> Vec<usize> {
        let mut order = postorder([0], |block| match &self.blocks[block].exit {
            Exit::Suspend(wait, resumes) => resumes.iter().filter(|r| possible(wait, r)).map(|r| r.target).collect(),
            exit => exit.targets(),
        });
        order.reverse();
        order
    }

    /// How many edges lead to each block. The call of the function counts as one.
    pub(crate) fn entries(&self) -> Vec<usize> {
        let mut entries = vec![0; self.blocks.len()];
        let targets = self.order().into_iter().flat_map(|block| self.blocks[block].exit.targets());
        targets.chain([0]).for_each(|target| entries[target] += 1);
        entries
    }

    /// What is live at the start of each block.
    pub(crate) fn liveness(&self) -> Vec<Live> {
        let (order, mut live) = (self.order(), vec![Live::new(); self.blocks.len()]);
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &block in order.iter().rev() {
                let needed = self.blocks[block].live_at(0, &live);
                changed |= needed != live[block];
                live[block] = needed;
            }
        }
        live
    }

    pub(crate) fn push(&mut self, block: Block) -> usize {
        self.blocks.push(block);
        self.blocks.len() - 1
    }
}

/// The nodes that `roots` lead to, each after those that a depth-first search finds from it.
pub(crate) fn postorder<N: Copy + Eq + Hash>(
    roots: impl IntoIterator<Item = N>,
    successors: impl Fn(N) -> Vec<N>,
) -> Vec<N> {
    let (mut order, mut seen) = (Vec::new(), HashSet::new());
    let mut stack = vec![(None, roots.into_iter().collect::<Vec<_>>())];
    while let Some((node, rest)) = stack.last_mut() {
        match rest.pop() {
            Some(next) if seen.insert(next) => stack.push((Some(next), successors(next))),
            Some(_) => {}
            None => {
                order.extend(*node);
                stack.pop();
            }
        }
    }
    order
}
