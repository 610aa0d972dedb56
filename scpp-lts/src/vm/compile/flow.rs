//! Finds which registers are live at each stop, drops the instructions that need not run, and adds the rest to the code.

use super::function::{Access, Body, Role};
use crate::graph::{NONE, Rows};
use crate::vm::code::{Code, Op, Reg, Routine, Stop};
use crate::vm::word::BLANK;

pub(super) fn finish(mut body: Body, code: &mut Code) -> Routine {
    let targets = std::mem::take(&mut body.targets);
    let jumps = body.ops.iter_mut().filter_map(Op::target).chain(body.handlers.values_mut());
    jumps.for_each(|to| *to = targets[*to as usize]);
    let mut routine = Routine::default();
    let live = analyse(&mut body, &mut routine);
    skip_jumps(&mut body.ops);
    assemble(&body, live, code, &mut routine);
    routine
}

/// The instructions that may follow the one at `position`.
fn successors(body: &Body, position: u32) -> impl Iterator<Item = u32> {
    let mut op = body.ops[position as usize];
    let handler = if op.is_stop() { body.handlers.get(&position).copied() } else { None };
    [op.falls_through().then_some(position + 1), op.target().copied(), handler].into_iter().flatten()
}

/// Walks back from each read of each register to its writes. Gives the registers that are live after each stop.
///
/// A register that no path reads uninitialised loses its checks, and an erasure that nothing reads is dropped.
fn analyse(body: &mut Body, routine: &mut Routine) -> Vec<Vec<(Reg, bool)>> {
    let count = body.ops.len() as u32;
    let edges = || (0..count).flat_map(|position| successors(body, position).map(move |next| (next, position)));
    let predecessors = Rows::group(count, edges);
    let accesses = || body.accesses.iter().map(|&(register, position, access)| (register.into(), (position, access)));
    let accesses = Rows::group(body.roles.len() as u32, accesses);
    let mut live = vec![Vec::new(); count as usize];
    let (mut live_after, mut written) = (vec![NONE; count as usize], vec![NONE; count as usize]);
    let (mut waiting, mut may_be_blank) = (Vec::new(), Vec::new());
    for (register, &role) in (0..).zip(&body.roles) {
        for &(position, access) in accesses.row(register) {
            if access == Access::Read { waiting.push(position) } else { written[position as usize] = register }
        }
        while let Some(position) = waiting.pop() {
            for &before in predecessors.row(position) {
                if std::mem::replace(&mut live_after[before as usize], register) == register {
                    continue;
                }
                if body.ops[before as usize].is_stop() {
                    live[before as usize].push((register as Reg, matches!(role, Role::Pointer | Role::Cell)));
                }
                waiting.extend((written[before as usize] != register).then_some(before));
            }
        }
        let is_given = (register as usize) < body.given;
        let mut blank = live_after[0] == register && (!is_given || body.given_may_be_blank);
        if role == Role::Cell {
            routine.cells.push(register as Reg);
        }
        if !is_given && (blank || role == Role::Cell) {
            routine.presets.push((register as Reg, if role == Role::Cell { 0 } else { BLANK }));
        }
        for &(position, _) in accesses.row(register).iter().filter(|(_, access)| *access == Access::Erase) {
            let erasure = &mut body.ops[position as usize - 1];
            if live_after[position as usize] == register {
                blank = true;
            } else if matches!(erasure, Op::Const { value: BLANK, .. }) {
                *erasure = Op::Nop;
            }
        }
        may_be_blank.push(blank);
    }
    for op in &mut body.ops {
        if matches!(*op, Op::Check { src } if !may_be_blank[usize::from(src)]) {
            *op = Op::Nop;
        }
    }
    live
}

/// Sends each forward jump straight to where it ends up, and drops those to the next instruction.
fn skip_jumps(ops: &mut [Op]) {
    // The first instruction from each position on that does something.
    let mut arrival = vec![NONE; ops.len() + 1];
    for position in (0..ops.len()).rev() {
        let (op, next) = (&mut ops[position], arrival[position + 1]);
        if !matches!(op, Op::Repeat { .. })
            && let Some(to) = op.target()
        {
            *to = arrival[*to as usize];
            if *to == next {
                *op = Op::Nop;
            }
        }
        arrival[position] = match *op {
            Op::Nop => next,
            Op::Jump { to } => to,
            _ => position as u32,
        };
    }
}

fn assemble(body: &Body, live: Vec<Vec<(Reg, bool)>>, code: &mut Code, routine: &mut Routine) {
    let mut next = code.ops.len() as u32;
    routine.start = next + 1;
    let step = |op: &Op| {
        let position = next;
        next += u32::from(!matches!(op, Op::Nop));
        position
    };
    let positions: Vec<u32> = body.ops.iter().map(step).collect();
    routine.length = next - routine.start;
    for ((position, mut op), live) in body.ops.iter().copied().enumerate().zip(live) {
        if matches!(op, Op::Nop) {
            continue;
        }
        if let Some(to) = op.target() {
            *to = positions[*to as usize];
        }
        let next = positions[position] + 1;
        if let Op::Repeat { to, cost } = &mut op {
            *cost = next - *to;
        }
        if op.is_stop() {
            let handler = body.handlers.get(&(position as u32)).map(|&handler| positions[handler as usize]);
            let holds_label = live.iter().any(|&(register, _)| body.roles[usize::from(register)] == Role::Label);
            code.stops.push(Stop { next, function: body.function, live, holds_label, handler });
        }
        code.ops.push(op);
        code.spans.push(body.spans[position]);
        code.stop_at.push(code.stops.len() as u32 - 1);
    }
}
