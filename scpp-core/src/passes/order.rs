//! Warns where the language leaves the order of operands open, and the order can matter.

use std::collections::HashSet;

use super::{Calls, Location, Locator};
use crate::Diagnostic;
use crate::books::Books;
use crate::gli::FunctionKind;
use crate::ir::{Expr, FunctionId, Stmt, StmtKind, each_statement};

/// What some code can do that other code could notice.
#[derive(Clone, Default)]
struct Effects {
    reads: HashSet<Location>,
    writes: HashSet<Location>,
    asks: bool,
}

impl Effects {
    fn add(&mut self, locator: Locator<'_>, block: &[Stmt]) {
        each_statement(block, &mut |statement| {
            statement.each_expression(&mut |expr| self.reads.extend(locator.read(expr)));
            match &statement.kind {
                StmtKind::Assign { variable, path, .. } => self.writes.extend(locator.target(*variable, path)),
                StmtKind::RefAssign { pointer, .. } => self.writes.extend(locator.pointee(pointer)),
                StmtKind::RefLoad { pointer, .. } => self.reads.extend(locator.pointee(pointer)),
                StmtKind::Call { function, arguments, .. } => {
                    let is_written = |position: usize| writes_through(&locator.program[*function].body, position);
                    self.writes.extend(
                        arguments.iter().enumerate().filter_map(|(position, argument)| {
                            locator.pointee(argument).filter(|_| is_written(position))
                        }),
                    );
                }
                StmtKind::Ask(_) => self.asks = true,
                _ => {}
            }
        });
    }

    fn disturbs(&self, other: &Self) -> bool {
        (self.asks && other.asks)
            || self.writes.iter().any(|written| other.reads.contains(written) || other.writes.contains(written))
    }
}

fn writes_through(body: &[Stmt], parameter: usize) -> bool {
    let mut writes = false;
    each_statement(body, &mut |statement| {
        writes |=
            matches!(&statement.kind, StmtKind::RefAssign { pointer, .. } if *pointer == Expr::local(parameter.into()));
    });
    writes
}

pub(crate) fn open_orders(books: &mut Books<'_>) -> Vec<Diagnostic> {
    // What constructors and the library write is mostly their own temporaries.
    let mut counts = vec![false; books.program.functions.len()];
    for (function, id) in books.functions.clone() {
        let signature = books.signature(function);
        counts[id.index()] = books.language.sources().is_users(signature.span)
            && matches!(signature.kind, FunctionKind::Method | FunctionKind::Static);
    }
    let (program, calls) = (&books.program, Calls::new(&books.program));
    let mut warnings = Vec::new();
    for site in &books.open_orders {
        let Some(locator) = books.functions.get(&site.function).map(|&id| Locator { program, id }) else { continue };
        let effects = site.operands.iter().map(|(block, value)| {
            let (mut effects, mut callees) = (Effects::default(), Vec::new());
            each_statement(block, &mut |statement| {
                callees.extend(Calls::callee(statement, program.functions.len()).map(FunctionId::from))
            });
            for (index, _) in calls
                .below(callees)
                .into_iter()
                .enumerate()
                .filter(|&(index, below)| below && counts.get(index) == Some(&true))
            {
                effects.add(Locator { program, id: index.into() }, &program.functions[index].body);
            }
            effects.writes.retain(|written| !matches!(written, Location::Local(..)));
            effects.add(locator, block);
            value.each(&mut |expr| effects.reads.extend(locator.read(expr)));
            effects
        });
        let effects: Vec<_> = effects.collect();
        if effects
            .iter()
            .enumerate()
            .any(|(position, own)| effects[..position].iter().any(|other| own.disturbs(other) || other.disturbs(own)))
        {
            let warning = Diagnostic::warning(
                "order",
                site.span,
                "the order of these operands can matter, and a compiler may choose any",
            );
            warnings
                .push(warning.with_help("the model goes from left to right, but takes an assigned value first; put one in a variable to fix the order"));
        }
    }
    warnings
}
