//! Passes from SCPP to SCPP.

mod calls;
mod flatten;
mod prune;
mod simplify;

pub(crate) use calls::Calls;
pub(crate) use prune::prune;

use crate::ir::Program;

/// Makes freshly translated code fit to run: ill-formed statements become refusals, and what has no effect goes.
pub(crate) fn tidy(program: &mut Program) {
    program.quarantine();
    simplify::simplify(program);
    program.functions.iter_mut().for_each(flatten::flatten);
}
