//! The call graph.

use crate::ir::{Expr, FunctionId, Program, Stmt, StmtKind, each_statement};

/// Who calls whom. All lambdas share one extra node, after the functions.
pub(crate) struct Calls {
    callees: Vec<Vec<usize>>,
    callers: Vec<Vec<usize>>,
}

impl Calls {
    pub(crate) fn new(program: &Program) -> Self {
        let lambdas = program.functions.len();
        let (mut callees, mut callers) = (vec![Vec::new(); lambdas + 1], vec![Vec::new(); lambdas + 1]);
        let mut edge = |caller: usize, callee: usize| {
            callees[caller].push(callee);
            callers[callee].push(caller);
        };
        let mut calls_lambdas: bool = false;
        for (caller, function) in program.functions.iter().enumerate() {
            each_statement(&function.body, &mut |statement: &Stmt| {
                if let Some(callee) = Self::callee(statement, lambdas) {
                    calls_lambdas |= callee == lambdas;
                    edge(caller, callee);
                }
            });
        }
        // To look at every expression is most of the work.
        for function in program.functions.iter().filter(|_| calls_lambdas) {
            each_statement(&function.body, &mut |statement: &Stmt| {
                statement.each_expression(&mut |expr: &Expr| {
                    if let Expr::InitLambda(callee, _) = expr {
                        edge(lambdas, callee.index());
                    }
                });
            });
        }
        Self { callees, callers }
    }

    /// The node that a statement calls, where `lambdas` is the number of functions.
    pub(crate) fn callee(statement: &Stmt, lambdas: usize) -> Option<usize> {
        match &statement.kind {
            StmtKind::Call { function, .. } => Some(function.index()),
            StmtKind::CallLambda { .. } => Some(lambdas),
            _ => None,
        }
    }

    pub(crate) fn callers(&self, node: usize) -> &[usize] {
        &self.callers[node]
    }

    /// For each node, whether one of `roots` may call it, or is it.
    pub(crate) fn below(&self, roots: impl IntoIterator<Item = FunctionId>) -> Vec<bool> {
        let (mut reached, mut work) =
            (vec![false; self.callees.len()], Vec::from_iter(roots.into_iter().map(FunctionId::index)));
        while let Some(node) = work.pop() {
            if !std::mem::replace(&mut reached[node], true) {
                work.extend(&self.callees[node]);
            }
        }
        reached
    }
}
