//! Bounds the depth of rewriting.
//!
//! The rewriter has no tail calls, so each step deepens its stack until the function pauses, by giving a `Paused` state.
//! There is a pause in each loop, around each call that may recurse, and on each long path.

use std::collections::HashMap;

use super::graph::{Block, Exit, Flow, Resume, Wait, Way};
use crate::tables::Instance;

/// After how many steps in a row a function pauses.
const PATIENCE: usize = 150;

/// Adds pauses, and gives the most steps in a row that remain. `depths` has that for the callees that cannot recurse.
pub(super) fn insert(flow: &mut Flow, depths: &HashMap<Instance, usize>) -> usize {
    let order = flow.order();
    let mut position = vec![0; flow.blocks.len()];
    order.iter().enumerate().for_each(|(index, &block)| position[block] = index);
    let mut before = vec![0; flow.blocks.len()];
    for &block in &order {
        let loop_heads = flow.blocks[block].exit.targets().into_iter().filter(|&to| position[to] <= position[block]);
        loop_heads.for_each(|head| before[head] = PATIENCE);
    }
    let mut deepest = 0;
    for block in order {
        let Block { steps, exit, .. } = &flow.blocks[block];
        let (targets, acts) = (exit.targets(), matches!(exit, Exit::Suspend(Wait::Event(_), _)));
        let callee = match exit {
            Exit::Suspend(Wait::Call(callee, _), _) => depths.get(callee).copied(),
            Exit::Suspend(Wait::Invoke(_), _) => None,
            _ => Some(0),
        };
        let own = 1 + steps.len() + callee.unwrap_or(0);
        let mut depth = before[block] + own;
        if callee.is_none() || before[block] >= PATIENCE || before[block] > 0 && depth > 2 * PATIENCE {
            pause_before(flow, block);
            depth = own;
        }
        deepest = deepest.max(depth);
        let after = if acts { 0 } else { callee.map_or(PATIENCE, |_| depth) };
        targets.into_iter().for_each(|target| before[target] = before[target].max(after));
    }
    deepest
}

fn pause_before(flow: &mut Flow, block: usize) {
    let resume = Resume { way: Way::Proceed, binds: Vec::new(), target: flow.blocks.len() };
    let pause = Block::new(Exit::Suspend(Wait::Pause, vec![resume]));
    let moved = std::mem::replace(&mut flow.blocks[block], pause);
    flow.push(moved);
}
