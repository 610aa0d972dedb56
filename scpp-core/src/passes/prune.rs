//! Drops the functions, statics, locals and stubs that nothing names, and numbers the rest anew.

use indexmap::IndexSet;

use crate::ir::{Expr, Function, StmtKind, Type, Variable, each_statement_mut};
use crate::system::System;

/// The old positions of the entries that stay, in their new order.
#[derive(Default)]
struct Kept(IndexSet<usize>);

impl Kept {
    fn keep(&mut self, id: &mut u32) {
        *id = self.0.insert_full(*id as usize).0 as u32;
    }

    fn apply<T: Clone>(&self, table: &mut Vec<T>) {
        *table = self.0.iter().map(|&old| table[old].clone()).collect();
    }
}

pub(crate) fn prune(system: &mut System) {
    let [mut functions, mut statics, mut stubs] = <[Kept; 3]>::default();
    let drivers = system.operations.iter_mut().map(|operation| &mut operation.driver);
    let watches = system.watches.iter_mut().map(|watch| &mut watch.function);
    let roots = [&mut system.start].into_iter().chain(drivers).chain(&mut system.constraint).chain(watches);
    roots.for_each(|id| functions.keep(&mut id.0));
    let mut kept = Vec::new();
    while let Some(&old) = functions.0.get_index(kept.len()) {
        let mut function = std::mem::replace(&mut system.program.functions[old], Function::new("", Type::Void));
        drop_unused_locals(&mut function);
        each_statement_mut(&mut function.body, &mut |statement| {
            statement.each_expression_mut(&mut |expr| match expr {
                Expr::Read(Variable::Static(id)) | Expr::Ref(Variable::Static(id)) => statics.keep(&mut id.0),
                Expr::InitLambda(function, _) => functions.keep(&mut function.0),
                _ => {}
            });
            match &mut statement.kind {
                StmtKind::Assign { variable: Variable::Static(id), .. } => statics.keep(&mut id.0),
                StmtKind::Call { function, .. } => functions.keep(&mut function.0),
                StmtKind::Ask(ask) => stubs.keep(&mut ask.stub.0),
                _ => {}
            }
        });
        kept.push(function);
    }
    system.program.functions = kept;
    statics.apply(&mut system.program.statics);
    stubs.apply(&mut system.stubs);
}

pub(crate) fn drop_unused_locals(function: &mut Function) {
    let mut locals = Kept((0..function.parameters as usize).collect());
    each_statement_mut(&mut function.body, &mut |statement| {
        statement.each_expression_mut(&mut |expr| {
            if let Expr::Read(Variable::Local(local)) | Expr::Ref(Variable::Local(local)) = expr {
                locals.keep(&mut local.0);
            }
        });
        match &mut statement.kind {
            StmtKind::Ask(ask) => {
                ask.answers.iter_mut().chain(&mut ask.thrown).for_each(|local| locals.keep(&mut local.0))
            }
            StmtKind::Assign { variable: Variable::Local(local), .. }
            | StmtKind::Call { result: Some(local), .. }
            | StmtKind::CallLambda { result: Some(local), .. }
            | StmtKind::RefLoad { local, .. }
            | StmtKind::Allocate { local, .. }
            | StmtKind::Choose { local, .. }
            | StmtKind::Release(local) => locals.keep(&mut local.0),
            _ => {}
        }
    });
    locals.apply(&mut function.locals);
}
