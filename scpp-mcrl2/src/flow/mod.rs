//! Functions as graphs of blocks, whose steps are mCRL2 terms.
//!
//! [`build`] lowers each function that a run can get to, and then settles which locals need cells ([`cells`]), drops
//! and merges steps ([`simplify`]), and adds the pauses that keep the rewriter's stack low ([`pauses`]).

mod cells;
mod expression;
mod fold;
mod graph;
mod lower;
mod pauses;
mod simplify;
mod statement;

use std::collections::{HashMap, HashSet};

pub(crate) use graph::{Exit, Flow, Live, Resume, Step, Wait, Way, postorder};
use indexmap::IndexMap;
use scpp_core::ir::FunctionId;

use crate::tables::{Instance, Tables};

/// The flows of `roots` and of all that they can call, each before those that it calls.
pub(crate) fn build(tables: &mut Tables, roots: &[FunctionId]) -> IndexMap<Instance, Flow> {
    let roots: Vec<_> = roots.iter().map(|&root| tables.instance(root, None)).collect();
    let mut flows = IndexMap::new();
    while let Some((id, receiver)) = tables.origin(Instance(flows.len())) {
        flows.insert(Instance(flows.len()), lower::function(tables, id, receiver));
    }
    let lambdas: Vec<_> = flows.keys().copied().filter(|&instance| tables.symbols(instance).code.is_some()).collect();
    drop_idle_handlers(&mut flows, &lambdas);
    let passes_blanks = flows.values().any(|flow| flow.passes_blanks);
    let (mut depths, mut built) = (HashMap::new(), IndexMap::new());
    for id in callees_first(&flows, roots.iter().chain(&lambdas).copied()) {
        let Some(mut flow) = flows.swap_remove(&id) else { continue };
        cells::settle(&mut flow, passes_blanks);
        simplify::simplify(&mut flow);
        depths.insert(id, pauses::insert(&mut flow, &depths));
        built.insert(id, flow);
    }
    built.reverse();
    built
}

/// Removes the handlers of calls that cannot throw.
fn drop_idle_handlers(flows: &mut IndexMap<Instance, Flow>, lambdas: &[Instance]) {
    let mut throwing = HashSet::new();
    let can_throw = |wait: &Wait, throwing: &HashSet<_>| match wait {
        Wait::Call(callee, _) => throwing.contains(callee),
        _ => lambdas.iter().any(|lambda| throwing.contains(lambda)),
    };
    loop {
        let known = throwing.len();
        for (&id, flow) in flows.iter().rev() {
            let reached = flow.reached(|wait, resume| resume.way != Way::Unwind || can_throw(wait, &throwing));
            if reached.into_iter().any(|block| matches!(flow.blocks[block].exit, Exit::Unwind)) {
                throwing.insert(id);
            }
        }
        if throwing.len() == known {
            break;
        }
    }
    for block in flows.values_mut().flat_map(|flow| &mut flow.blocks) {
        if let Exit::Suspend(wait, resumes) = &mut block.exit {
            resumes.retain(|resume| resume.way != Way::Unwind || can_throw(wait, &throwing));
        }
    }
}

/// The functions that `roots` can call. Only in a recursion does one come before a callee.
fn callees_first(flows: &IndexMap<Instance, Flow>, roots: impl Iterator<Item = Instance>) -> Vec<Instance> {
    postorder(roots, |id| {
        let flow = &flows[&id];
        let callees = flow.order().into_iter().rev().filter_map(|block| match flow.blocks[block].exit {
            Exit::Suspend(Wait::Call(callee, _), _) => Some(callee),
            _ => None,
        });
        callees.collect()
    })
}
