//! Keeps statements shallow, so that whoever reads them may recurse on a small stack.

use crate::Diagnostic;
use crate::ir::{Flag, Function, Mark, Stmt, StmtKind, each_statement};

/// Below this depth, `ite` and `while` become jumps.
const STRUCTURED: u32 = 40;
/// How deep handlers may nest.
const MAX_DEPTH: u32 = 160;

pub(super) fn flatten(function: &mut Function) {
    let mut flattener = Flattener { label: 0, too_deep: false };
    each_statement(&function.body, &mut |statement| {
        if let StmtKind::Flag(mark) = statement.kind {
            flattener.label = flattener.label.max(mark.label);
        }
    });
    flattener.block(&mut function.body, 0);
    if flattener.too_deep {
        let message = format!("more than {MAX_DEPTH} handlers and clean-ups are active at once in `{}`", function.name);
        let error =
            Diagnostic::error("limit", function.span, message).with_help("split it into smaller functions or scopes");
        function.body = vec![Stmt::new(StmtKind::Refuse(error.into()), function.span)];
    }
}

struct Flattener {
    label: u32,
    too_deep: bool,
}

impl Flattener {
    fn block(&mut self, block: &mut Vec<Stmt>, depth: u32) {
        self.too_deep |= depth > MAX_DEPTH;
        std::mem::take(block).into_iter().for_each(|statement| self.statement(statement, depth, block));
    }

    fn statement(&mut self, mut statement: Stmt, depth: u32, out: &mut Vec<Stmt>) {
        let span = statement.span;
        let at = |kind| Stmt::new(kind, span);
        let unless = |condition: crate::ir::Expr, mark| {
            at(StmtKind::Ite {
                condition: condition.negated(),
                then: vec![at(StmtKind::Jump(mark))],
                otherwise: Vec::new(),
            })
        };
        let is_leaf = |block: &[Stmt]| block.iter().all(|inner| inner.kind.blocks().is_empty());
        match statement.kind {
            StmtKind::Ite { condition, then, otherwise }
                if depth >= STRUCTURED && !(is_leaf(&then) && is_leaf(&otherwise)) =>
            {
                let (middle, end) = (self.mark(), self.mark());
                out.push(unless(condition, middle));
                then.into_iter().for_each(|inner| self.statement(inner, depth, out));
                out.extend([at(StmtKind::Jump(end)), at(StmtKind::Flag(middle))]);
                otherwise.into_iter().for_each(|inner| self.statement(inner, depth, out));
                out.push(at(StmtKind::Flag(end)));
            }
            StmtKind::While { condition, body } if depth >= STRUCTURED && !is_leaf(&body) => {
                let (start, end) = (self.mark(), self.mark());
                out.extend([at(StmtKind::Flag(start)), unless(condition, end)]);
                body.into_iter().for_each(|inner| self.statement(inner, depth, out));
                out.extend([at(StmtKind::Jump(start)), at(StmtKind::Flag(end))]);
            }
            _ => {
                statement.kind.blocks_mut().into_iter().for_each(|inner| self.block(inner, depth + 1));
                out.push(statement);
            }
        }
    }

    fn mark(&mut self) -> Mark {
        self.label += 1;
        Mark { flag: Flag::Goto, label: self.label }
    }
}
