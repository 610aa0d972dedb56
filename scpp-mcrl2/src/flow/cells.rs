//! Finds out where a register can be uninitialised.
//!
//! A read needs a check only there. And a local whose address is taken gets its cell at its first use, which is
//! wherever the register that points to the cell is still uninitialised.

use fixedbitset::FixedBitSet;

use super::graph::{Exit, Flow, Step, Way};
use crate::term::{Register, Term};

/// What each register may be at some point.
#[derive(Clone, PartialEq)]
struct Possible {
    blank: FixedBitSet,
    filled: FixedBitSet,
}

impl Possible {
    fn set(&mut self, register: Register, blank: bool, filled: bool) {
        self.blank.set(register.0, blank);
        self.filled.set(register.0, filled);
    }

    fn after(&mut self, step: &Step) {
        match step {
            Step::Set(register, Term::Register(from)) => self.set(*register, self.blank[from.0], self.filled[from.0]),
            Step::Set(register, term) if *term == Term::uninitialised() => self.set(*register, true, false),
            Step::Set(register, _) | Step::Open(register, _) => self.set(*register, false, true),
            Step::Close(register) => self.set(*register, true, false),
        }
    }

    fn drop_checks(&self, term: &mut Term) {
        term.rewrite(&mut |term| {
            if let Term::Apply(function, arguments) = term
                && let ("initialised", &[Term::Register(register)]) = (&*function.name, &arguments[..])
                && !self.blank[register.0]
            {
                *term = register.into();
            }
        });
    }

    /// The plain steps that do what `step` does here.
    fn plain(&self, step: &Step) -> Vec<(Register, Term)> {
        let memory = Register::MEMORY;
        match step.clone() {
            Step::Set(register, mut term) => {
                self.drop_checks(&mut term);
                vec![(register, term)]
            }
            Step::Open(cell, content) if !self.filled[cell.0] => vec![
                (cell, Term::total("Local", [Term::total("fresh", [Term::MEMORY])])),
                (memory, Term::total("with_cell", [content, Term::MEMORY])),
            ],
            Step::Open(cell, content) if self.blank[cell.0] => vec![
                (cell, Term::total("cell_for", [cell.into(), Term::MEMORY])),
                (memory, Term::total("with_cell_for", [cell.into(), content, Term::MEMORY])),
            ],
            Step::Close(cell) if self.filled[cell.0] => {
                vec![(memory, Term::total("release", [cell.into(), Term::MEMORY])), (cell, Term::uninitialised())]
            }
            Step::Open(..) | Step::Close(_) => Vec::new(),
        }
    }
}

/// Replaces `Open` and `Close` by plain steps, and drops needless checks. If any function `passes_blanks`, all
/// parameters and results are suspect.
pub(super) fn settle(flow: &mut Flow, passes_blanks: bool) {
    let order = flow.order();
    let mut at_start = possible(flow, &order, passes_blanks);
    for index in order {
        let (block, here) = (&mut flow.blocks[index], &mut at_start[index]);
        for (step, span) in std::mem::take(&mut block.steps) {
            block.steps.extend(here.plain(&step).into_iter().map(|(register, term)| (Step::Set(register, term), span)));
            here.after(&step);
        }
        block.exit.terms_mut().iter_mut().for_each(|term| here.drop_checks(term));
    }
}

fn possible(flow: &Flow, order: &[usize], passes_blanks: bool) -> Vec<Possible> {
    let none = FixedBitSet::with_capacity(flow.registers.len());
    let mut at_start = vec![Possible { blank: none.clone(), filled: none }; flow.blocks.len()];
    flow.parameters.iter().for_each(|&parameter| at_start[0].set(parameter, passes_blanks, true));
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &index in order {
            let (block, mut at_end) = (&flow.blocks[index], at_start[index].clone());
            block.steps.iter().for_each(|(step, _)| at_end.after(step));
            for (edge, target) in block.exit.targets().into_iter().enumerate() {
                let mut there = at_end.clone();
                if let Exit::Suspend(_, resumes) = &block.exit {
                    let suspect = passes_blanks && resumes[edge].way == Way::Return;
                    resumes[edge].binds.iter().for_each(|&register| there.set(register, suspect, true));
                }
                there.blank.union_with(&at_start[target].blank);
                there.filled.union_with(&at_start[target].filled);
                changed |= there != at_start[target];
                at_start[target] = there;
            }
        }
    }
    at_start
}
