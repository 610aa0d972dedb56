//! Drops the functions, statics, locals and stubs that nothing names, and numbers the rest anew.

use indexmap::IndexSet;

use crate::ir::{Expr, Function, FunctionId, LocalId, StmtKind, Type, Variable, each_statement_mut};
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
    [&mut system.start]
        .into_iter()
        .chain(drivers)
        .chain(&mut system.constraint)
        .chain(watches)
        .for_each(|id| functions.keep(&mut id.0));
    let mut kept = Vec::new();
    while let Some(&old) = functions.0.get_index(kept.len()) {
        let mut function = std::mem::replace(&mut system.program.functions[old], Function::new("", Type::Void));
        let mut locals = Kept((0..function.parameters as usize).collect());
        let mut variable = |variable: &mut Variable| match variable {
            Variable::Local(local) => locals.keep(&mut local.0),
            Variable::Static(id) => statics.keep(&mut id.0),
            Variable::Global(_) => {}
        };
        each_statement_mut(&mut function.body, &mut |statement| {
            statement.each_expression_mut(&mut |expr| match expr {
                Expr::Read(named) | Expr::Ref(named) => variable(named),
                Expr::InitLambda(FunctionId(id), _) => functions.keep(id),
                _ => {}
            });
            let set: Vec<&mut LocalId> = match &mut statement.kind {
                StmtKind::Assign { variable: named, .. } => return variable(named),
                StmtKind::Call { result, function, .. } => {
                    functions.keep(&mut function.0);
                    result.iter_mut().collect()
                }
                StmtKind::Ask(ask) => {
                    stubs.keep(&mut ask.stub.0);
                    ask.answers.iter_mut().chain(&mut ask.thrown).collect()
                }
                StmtKind::CallLambda { result, .. } => result.iter_mut().collect(),
                StmtKind::RefLoad { local, .. }
                | StmtKind::Allocate { local, .. }
                | StmtKind::Choose { local, .. }
                | StmtKind::Release(local) => vec![local],
                _ => Vec::new(),
            };
            for local in set {
                let mut named = Variable::Local(*local);
                variable(&mut named);
                if let Variable::Local(new) = named {
                    *local = new;
                }
            }
        });
        locals.apply(&mut function.locals);
        kept.push(function);
    }
    system.program.functions = kept;
    statics.apply(&mut system.program.statics);
    stubs.apply(&mut system.stubs);
}
