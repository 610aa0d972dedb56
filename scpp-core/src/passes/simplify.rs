//! Removes what the rules add just in case: handlers that nothing throws to, flags that nothing jumps to, calls of
//! empty functions and temporaries that nothing reads.

use std::collections::HashSet;

use super::Calls;
use crate::ir::{Expr, Function, LocalId, Program, Stmt, StmtKind, Type, Value, Variable, each_statement, rewrite};

pub(super) fn simplify(program: &mut Program) {
    // Each round can empty the callers of the functions that the last one emptied.
    for _ in 0..8 {
        let throws = throwing(program);
        let empty: Vec<bool> = program.functions.iter().map(is_empty).collect();
        let mut emptied = false;
        for (function, &was_empty) in program.functions.iter_mut().zip(&empty) {
            drop_idle_statements(function, &throws, &empty);
            twice_if_it_helps(function, drop_unreachable);
            twice_if_it_helps(function, drop_unread);
            emptied |= is_empty(function) && !was_empty;
        }
        if !emptied {
            break;
        }
    }
}

fn twice_if_it_helps(function: &mut Function, pass: fn(&mut Function)) {
    let size = |function: &Function| {
        let mut count: usize = 0;
        each_statement(&function.body, &mut |_| count += 1);
        count
    };
    let before: usize = size(function);
    pass(function);
    if size(function) < before {
        pass(function);
    }
}

/// For each node of the call graph, whether an exception may leave it.
fn throwing(program: &Program) -> Vec<bool> {
    let calls = Calls::new(program);
    let (mut throws, mut work) = (vec![false; program.functions.len() + 1], Vec::from_iter(0..program.functions.len()));
    while let Some(node) = work.pop() {
        if !throws[node] && program.functions.get(node).is_none_or(|function| may_throw(&function.body, &throws)) {
            throws[node] = true;
            work.extend(calls.callers(node));
        }
    }
    throws
}

fn may_throw(block: &[Stmt], throws: &[bool]) -> bool {
    block.iter().any(|statement| match (&statement.kind, Calls::callee(statement, throws.len() - 1)) {
        (_, Some(callee)) => throws[callee],
        (StmtKind::Throw, _) => true,
        (StmtKind::Catch { body, handler }, _) => may_throw(handler, throws) && may_throw(body, throws),
        (kind, _) => kind.blocks().into_iter().any(|inner| may_throw(inner, throws)),
    })
}

fn drop_idle_statements(function: &mut Function, throws: &[bool], empty: &[bool]) {
    let named: Vec<bool> = function.locals.iter().map(|local| !local.name.is_empty()).collect();
    let harmless = |expr: &Expr| is_harmless(expr, &named);
    rewrite(&mut function.body, &mut |statement, out| match statement.kind {
        StmtKind::Catch { body, .. } if !may_throw(&body, throws) => out.extend(body),
        StmtKind::Call { result: None, function, ref receiver, ref arguments }
            if empty[function.index()] && receiver.iter().chain(arguments).all(harmless) => {}
        StmtKind::Ite { ref condition, ref then, ref otherwise }
            if then.is_empty() && otherwise.is_empty() && harmless(condition) => {}
        StmtKind::Ite { condition: Expr::Constant(Value::Boolean(true), _), then: taken, otherwise: other }
        | StmtKind::Ite { condition: Expr::Constant(Value::Boolean(false), _), then: other, otherwise: taken }
            if !has_flag(&other) =>
        {
            out.extend(taken);
        }
        _ => out.push(statement),
    });
    if let Some(StmtKind::Return(None)) = function.body.last().map(|last| &last.kind) {
        function.body.pop();
    }
}

/// Whether evaluating it can be left out: it cannot fault, unless the receiver is bad.
fn is_harmless(expr: &Expr, named: &[bool]) -> bool {
    match expr {
        Expr::Constant(..) | Expr::Zero(_) | Expr::Blank(_) | Expr::This | Expr::Ref(_) => true,
        Expr::Read(Variable::Local(local)) => !named[local.index()],
        Expr::Not(inner) => is_harmless(inner, named),
        Expr::RefField(pointer, ..) => {
            matches!(**pointer, Expr::Ref(_) | Expr::RefField(..)) && is_harmless(pointer, named)
        }
        _ => false,
    }
}

fn has_flag(block: &[Stmt]) -> bool {
    block.iter().any(|statement| {
        matches!(statement.kind, StmtKind::Flag(_)) || statement.kind.blocks().into_iter().any(|inner| has_flag(inner))
    })
}

fn drop_unreachable(function: &mut Function) {
    let mut wanted = HashSet::new();
    each_statement(&function.body, &mut |statement| {
        if let StmtKind::Jump(mark) = statement.kind {
            wanted.insert(mark);
        }
    });
    rewrite(&mut function.body, &mut |statement, out| match (out.last().map(|last| &last.kind), &statement.kind) {
        (_, StmtKind::Flag(mark)) if !wanted.contains(mark) => {}
        (Some(StmtKind::Jump(to)), StmtKind::Flag(mark)) if to == mark => {
            out.pop();
            out.push(statement);
        }
        (Some(last), _) if stops(last) && !has_flag(std::slice::from_ref(&statement)) => {}
        _ => out.push(statement),
    });
}

fn stops(kind: &StmtKind) -> bool {
    matches!(kind, StmtKind::Return(_) | StmtKind::Jump(_) | StmtKind::Throw | StmtKind::Fault(_) | StmtKind::Halt)
}

fn drop_unread(function: &mut Function) {
    let (mut read, mut addressed) = (vec![false; function.locals.len()], vec![false; function.locals.len()]);
    each_statement(&function.body, &mut |statement| {
        statement.each_expression(&mut |expr| match expr {
            Expr::Read(Variable::Local(local)) => read[local.index()] = true,
            Expr::Ref(Variable::Local(local)) => addressed[local.index()] = true,
            _ => {}
        });
    });
    let named: Vec<bool> = function.locals.iter().map(|local| !local.name.is_empty()).collect();
    let unread = |local: &LocalId| !read[local.index()] && !addressed[local.index()];
    rewrite(&mut function.body, &mut |mut statement, out| match &mut statement.kind {
        StmtKind::Assign { variable: Variable::Local(local), path, value }
            if unread(local) && path.is_empty() && is_harmless(value, &named) => {}
        StmtKind::Release(local) if !addressed[local.index()] => {}
        StmtKind::Call { result, .. } if result.as_ref().is_some_and(unread) => {
            *result = None;
            out.push(statement);
        }
        _ => out.push(statement),
    });
}

fn is_empty(function: &Function) -> bool {
    function.body.is_empty() && function.result == Type::Void
}
