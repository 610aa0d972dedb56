//! Passes from SCPP to SCPP.

mod calls;
mod flatten;
mod location;
mod order;
mod prune;
mod simplify;
mod slice;
pub(crate) mod time;

pub(crate) use calls::Calls;
pub(crate) use location::{Location, Locator};
pub(crate) use order::open_orders;
pub(crate) use prune::{drop_unused_locals, prune};
pub(crate) use slice::slice;

use crate::ir::Program;

/// Makes freshly translated code fit to run: ill-formed statements become refusals, and what has no effect goes.
pub(crate) fn tidy(program: &mut Program) {
    program.quarantine();
    simplify::simplify(program);
    program.functions.iter_mut().for_each(flatten::flatten);
}
