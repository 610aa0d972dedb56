//! Makes fewer and larger steps, and so fewer equations.

use super::graph::{Block, Exit, Flow, Live, Step};
use crate::term::{Register, Term};

/// The most nodes that merging puts in one term.
const LARGEST: usize = 24;

/// The most steps that merging puts in one block.
pub(super) const LONGEST: usize = 40;

pub(super) fn simplify(flow: &mut Flow) {
    drop_idle_steps(flow);
    skip_empty_blocks(flow);
    join_blocks(flow);
    let live = flow.liveness();
    for index in flow.order() {
        merge_steps(&mut flow.blocks[index], &live);
    }
}

fn drop_idle_steps(flow: &mut Flow) {
    let live = flow.liveness();
    for index in flow.order() {
        let block = &mut flow.blocks[index];
        let mut needed = block.live_at(block.steps.len(), &live);
        block.steps.reverse();
        block.steps.retain(|(step, _)| step.pass_backwards(&mut needed));
        block.steps.reverse();
    }
}

fn skip_empty_blocks(flow: &mut Flow) {
    for index in flow.order().into_iter().rev() {
        let mut exit = flow.blocks[index].exit.clone();
        for target in exit.targets_mut() {
            if let Block { steps, exit: Exit::Goto(further), .. } = &flow.blocks[*target]
                && steps.is_empty()
            {
                *target = *further;
            }
        }
        flow.blocks[index].exit = exit;
    }
}

/// Appends to each block the one that it alone jumps to.
fn join_blocks(flow: &mut Flow) {
    let entries = flow.entries();
    for index in flow.order() {
        while let Exit::Goto(next) = flow.blocks[index].exit
            && entries[next] == 1
            && flow.blocks[index].steps.len() + flow.blocks[next].steps.len() <= LONGEST
        {
            let Block { steps, exit, span } = std::mem::replace(&mut flow.blocks[next], Block::new(Exit::Unwind));
            let block = &mut flow.blocks[index];
            block.steps.extend(steps);
            (block.exit, block.span) = (exit, span);
        }
    }
}

/// Moves the term of a step into the next step or the exit, if that is its only use and faults keep their order.
fn merge_steps(block: &mut Block, live: &[Live]) {
    for index in (0..block.steps.len()).rev() {
        let (Step::Set(register, term), span) = block.steps[index].clone() else { continue };
        let merged = match block.steps.get(index + 1) {
            Some((Step::Set(written, _), _)) => {
                let dies = *written == register || !block.live_at(index + 2, live).contains(&register);
                let (Step::Set(_, user), user_span) = &mut block.steps[index + 1] else { continue };
                *user_span = user_span.or(span);
                dies && substitute(std::slice::from_mut(user), register, &term, true)
            }
            _ => {
                let branches = matches!(block.exit, Exit::Branch(..));
                !block.exit.needs(live).contains(&register)
                    && substitute(block.exit.terms_mut(), register, &term, branches)
            }
        };
        if merged {
            block.steps.remove(index);
        }
    }
}

fn substitute(users: &mut [Term], register: Register, term: &Term, may_fail: bool) -> bool {
    let uses: usize = users.iter().map(|user| user.occurrences(register)).sum();
    let Some(user) = users.iter_mut().find(|user| user.occurrences(register) > 0) else { return false };
    let in_order = !term.can_fail() || may_fail && user.starts_with(register);
    let possible = uses == 1 && in_order && user.size() + term.size() <= LARGEST;
    if possible {
        user.rewrite(&mut |found| {
            if *found == Term::Register(register) {
                found.clone_from(term);
            }
        });
    }
    possible
}
