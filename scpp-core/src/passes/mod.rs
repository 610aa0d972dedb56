//! Passes from SCPP to SCPP.

mod calls;
mod counters;
mod flatten;
mod location;
mod order;
mod prune;
mod simplify;
mod slice;
mod speed;
pub(crate) mod time;
mod unused;
mod wrappers;

pub(crate) use calls::Calls;
pub(crate) use counters::saturate;
pub(crate) use location::{Location, Locator};
pub(crate) use order::open_orders;
pub(crate) use prune::{drop_unused_locals, prune};
pub(crate) use slice::slice;
pub(crate) use unused::{Mentions, shrink};
pub(crate) use wrappers::Wrappers;

use crate::ir::Program;

/// Makes freshly translated code fit to run: ill-formed statements become refusals, and what has no effect goes.
pub(crate) fn tidy(program: &mut Program, wrappers: &Wrappers) {
    program.quarantine();
    simplify::simplify(program);
    if wrappers.inline(program) {
        simplify::simplify(program);
    }
    program.functions.iter_mut().for_each(flatten::flatten);
}
