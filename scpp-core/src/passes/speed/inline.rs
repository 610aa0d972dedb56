//! Writes out the short functions that neither call nor act, and whose locals are scalars that nothing points to.

use std::collections::{HashMap, HashSet};

use super::place::{Place, name_target};
use crate::ir::{
    Expr, Flag, Function, Local, LocalId, Mark, Stmt, StmtKind, Type, Value, Variable, each_statement,
    each_statement_mut, rewrite,
};
use crate::source::Span;
use crate::system::System;

const MAX_STATEMENTS: usize = 40;
/// A function with this many locals takes no more in.
const MAX_LOCALS: usize = 2000;
/// A caller that has become short enough is written out in the next round.
const ROUNDS: usize = 4;

pub(super) fn inline(system: &System, functions: &mut [Function]) {
    for _ in 0..ROUNDS {
        let leaves: Vec<Option<Leaf>> = functions.iter().map(Leaf::new).collect();
        let mut changed: bool = false;
        for caller in &mut *functions {
            let (mut body, mut marks): (Vec<Stmt>, Marks) = (std::mem::take(&mut caller.body), Marks::default());
            each_statement(&body, &mut |statement: &Stmt| marks.taken.extend(mark_of(&statement.kind)));
            let mut inliner: Inliner<'_> = Inliner { system, leaves: &leaves, caller, marks };
            rewrite(&mut body, &mut |statement: Stmt, out: &mut Vec<Stmt>| match inliner.written_out(&statement) {
                Some(statements) => {
                    changed = true;
                    out.extend(statements);
                }
                None => out.push(statement),
            });
            each_statement_mut(&mut body, &mut |it: &mut Stmt| name_target(&system.program, caller, &mut it.kind));
            caller.body = body;
        }
        if !changed {
            break;
        }
    }
}

fn mark_of(statement: &StmtKind) -> Option<Mark> {
    if let StmtKind::Flag(mark) = statement { Some(*mark) } else { None }
}

/// The local that a statement of a [`Leaf`] writes.
fn written(statement: &mut StmtKind) -> Option<&mut LocalId> {
    match statement {
        StmtKind::Assign { variable: Variable::Local(local), .. }
        | StmtKind::RefLoad { local, .. }
        | StmtKind::Allocate { local, .. }
        | StmtKind::Release(local) => Some(local),
        _ => None,
    }
}

/// A function that can be written out. It ends no cell, so a receiver that is there at its start stays.
struct Leaf {
    function: Function,
    written: HashSet<LocalId>,
}

impl Leaf {
    fn new(function: &Function) -> Option<Self> {
        use StmtKind::*;
        let mut fits: bool = function.locals.iter().all(|local: &Local| local.ty.is_scalar());
        let mut count: usize = 0;
        each_statement(&function.body, &mut |statement: &Stmt| {
            count += 1;
            fits &= count <= MAX_STATEMENTS
                && (matches!(statement.kind, Return(_) | Ite { .. } | While { .. } | Jump(_) | Flag(_) | Fault(_))
                    || matches!(statement.kind, Assign { .. } | RefLoad { .. } | RefAssign { .. } | Copy { .. })
                    || matches!(statement.kind, Allocate { .. } | Release(_)));
            if fits {
                statement.each_expression(&mut |expr: &Expr| fits &= !matches!(expr, Expr::Ref(Variable::Local(_))));
            }
        });
        let mut leaf: Self = fits.then(|| Self { function: function.clone(), written: HashSet::new() })?;
        each_statement_mut(&mut leaf.function.body, &mut |it: &mut Stmt| {
            leaf.written.extend(written(&mut it.kind).copied())
        });
        Some(leaf)
    }
}

/// Hands out marks that a function does not have.
#[derive(Default)]
struct Marks {
    taken: HashSet<Mark>,
    next: u32,
}

impl Marks {
    fn fresh(&mut self) -> Mark {
        loop {
            let mark: Mark = Mark { flag: Flag::Goto, label: self.next };
            self.next += 1;
            if !self.taken.contains(&mark) {
                return mark;
            }
        }
    }
}

struct Inliner<'a> {
    system: &'a System,
    leaves: &'a [Option<Leaf>],
    caller: &'a mut Function,
    marks: Marks,
}

fn assign(local: LocalId, value: Expr) -> StmtKind {
    StmtKind::Assign { variable: Variable::Local(local), path: Vec::new(), value }
}

impl Inliner<'_> {
    fn place(&self, pointer: &Expr) -> Option<Place> {
        Place::of(&self.system.program, self.caller, None, pointer)
    }

    /// Whether an argument has the same value wherever it is evaluated, and never faults.
    fn is_constant(&self, argument: &Expr) -> bool {
        match argument {
            Expr::Constant(value, _) => *value != Value::Uninitialised,
            _ => self.place(argument).is_some_and(|place: Place| place.is_certain()),
        }
    }

    /// What takes the place of a statement, if it calls a leaf on a receiver that is plain from the text.
    fn written_out(&mut self, call: &Stmt) -> Option<Vec<Stmt>> {
        let StmtKind::Call { result, function, receiver, arguments } = &call.kind else { return None };
        let leaf: &Leaf = self.leaves[function.index()].as_ref().filter(|_| self.caller.locals.len() < MAX_LOCALS)?;
        let callee: &Function = &leaf.function;
        let place: Option<Place> = match (callee.receiver, receiver) {
            (None, None) => None,
            (Some(_), Some(Expr::This)) if callee.receiver == self.caller.receiver => None,
            (Some(record), Some(pointer)) => {
                Some(self.place(pointer).filter(|it: &Place| it.ty == Type::Record(record))?)
            }
            _ => return None,
        };
        // This does nothing, but tells that the call was reached.
        let mut head: Vec<StmtKind> =
            vec![StmtKind::Ite { condition: Expr::truth(true), then: Vec::new(), otherwise: Vec::new() }];
        if let Some(pointer) = receiver.as_ref().filter(|_| place.as_ref().is_some_and(|it: &Place| !it.is_certain())) {
            head.push(assign(self.caller.add_local("", Type::Pointer), pointer.clone()));
        }
        let mut values: Vec<Expr> = Vec::new();
        for (index, local) in callee.locals.iter().enumerate() {
            let argument: Option<&Expr> = arguments.get(index);
            match argument.filter(|&it: &&Expr| !leaf.written.contains(&index.into()) && self.is_constant(it)) {
                Some(constant) => values.push(constant.clone()),
                None => {
                    let own: LocalId = self.caller.add_local("", local.ty.clone());
                    head.push(argument.map_or(StmtKind::Release(own), |it: &Expr| assign(own, it.clone())));
                    values.push(Expr::local(own));
                }
            }
        }
        let mut body: Vec<Stmt> = self.moved(callee, &values, call.span);
        if let Some((place, record)) = place.zip(callee.receiver) {
            place.bind(record, &mut body);
        }
        let body: Vec<Stmt> = self.without_returns(callee, body, *result, call.span);
        Some(head.into_iter().map(|kind: StmtKind| Stmt::new(kind, call.span)).chain(body).collect())
    }

    /// The body of `callee`, with `values` for its locals and with marks of the caller's. A statement that the user did
    /// not write counts as the call.
    fn moved(&mut self, callee: &Function, values: &[Expr], call: Span) -> Vec<Stmt> {
        let (mut body, mut marks): (Vec<Stmt>, HashMap<Mark, Mark>) = (callee.body.clone(), HashMap::new());
        each_statement_mut(&mut body, &mut |statement: &mut Stmt| {
            statement.span = if self.system.sources.is_users(statement.span) { statement.span } else { call };
            statement.each_expression_mut(&mut |expr: &mut Expr| {
                if let Expr::Read(Variable::Local(local)) = *expr {
                    *expr = values[local.index()].clone();
                }
            });
            if let StmtKind::Jump(mark) | StmtKind::Flag(mark) = &mut statement.kind {
                *mark = *marks.entry(*mark).or_insert_with(|| self.marks.fresh());
            } else if let Some(local) = written(&mut statement.kind)
                && let Expr::Read(Variable::Local(own)) = values[local.index()]
            {
                *local = own;
            }
        });
        body
    }

    fn without_returns(
        &mut self,
        callee: &Function,
        mut body: Vec<Stmt>,
        result: Option<LocalId>,
        call: Span,
    ) -> Vec<Stmt> {
        let end: Mark = self.marks.fresh();
        let result: Option<LocalId> = (callee.result != Type::Void)
            .then(|| result.unwrap_or_else(|| self.caller.add_local("", callee.result.clone())));
        if result.is_some() && !matches!(body.last(), Some(Stmt { kind: StmtKind::Return(_), .. })) {
            let span: Span = if self.system.sources.is_users(callee.span) { callee.span } else { call };
            body.push(Stmt::new(StmtKind::Fault(crate::ir::Fault::Uninitialised), span));
        }
        rewrite(&mut body, &mut |statement: Stmt, out: &mut Vec<Stmt>| match statement.kind {
            StmtKind::Return(value) => {
                let store: Option<StmtKind> =
                    result.zip(value).map(|(result, value): (LocalId, Expr)| assign(result, value));
                let kinds = store.into_iter().chain([StmtKind::Jump(end)]);
                out.extend(kinds.map(|kind: StmtKind| Stmt::new(kind, statement.span)));
            }
            _ => out.push(statement),
        });
        body.push(Stmt::new(StmtKind::Flag(end), call));
        body
    }
}
