//! Sees through the library's classes that hold just one number, such as an atomic.
//!
//! Analyses take the same field of all objects of a class for one place, so all atomics would be one. With their short
//! methods written out at each call, a field or global that is a wrapper can count as the number in it.

use std::collections::HashSet;

use super::{Location, Locator};
use crate::ir::{
    Expr, Function, FunctionId, LocalId, Program, RecordId, Step, Stmt, StmtKind, Type, Variable, rewrite,
};

/// How long a method that is written out may be, and how deep such methods may call each other.
const MAX_STATEMENTS: usize = 12;
const MAX_DEPTH: usize = 4;

#[derive(Default)]
pub(crate) struct Wrappers(HashSet<RecordId>);

impl Wrappers {
    pub(crate) fn new(program: &Program) -> Self {
        let wraps =
            |&id: &RecordId| matches!(&program[id].fields[..], [only] if matches!(only.ty, Type::Int(_) | Type::Bool));
        Self((0..program.records.len()).map(RecordId::from).filter(wraps).collect())
    }

    pub(crate) fn retain(&mut self, mut keeps: impl FnMut(RecordId) -> bool) {
        self.0.retain(|&record| keeps(record));
    }

    /// The fields of the wrappers themselves, which stand for the numbers of all of them.
    pub(super) fn insides(&self) -> impl Iterator<Item = Location> {
        self.0.iter().map(|&record| Location::Field(record, 0))
    }

    /// The wrapper whose number an expression is, or else that expression.
    pub(super) fn around<'a>(&self, expr: &'a Expr) -> &'a Expr {
        match expr {
            Expr::Member(whole, record, _) if self.0.contains(record) => whole,
            _ => expr,
        }
    }

    /// What an assignment writes, where a wrapper stands for its number.
    pub(super) fn target(&self, locator: Locator<'_>, variable: Variable, path: &[Step]) -> Option<Location> {
        match (locator.target(variable, path)?, path) {
            (Location::Field(record, _), [outer @ .., _]) if self.0.contains(&record) => {
                locator.target(variable, outer)
            }
            (location, _) => Some(location),
        }
    }

    /// Writes out the calls on fields and globals. Returns whether there were any.
    pub(super) fn inline(&self, program: &mut Program) -> bool {
        let short: Vec<Option<Function>> =
            program.functions.iter().map(|function| self.is_short(function).then(|| function.clone())).collect();
        let mut changed: bool = false;
        for function in &mut program.functions {
            let mut body: Vec<Stmt> = std::mem::take(&mut function.body);
            let mut inliner: Inliner<'_> = Inliner { short: &short, caller: function };
            rewrite(&mut body, &mut |statement, out| changed |= inliner.statement(statement, 0, out));
            function.body = body;
        }
        changed
    }

    /// Whether it is a wrapper's method that runs straight to its end, and whose locals need no frame of their own.
    fn is_short(&self, function: &Function) -> bool {
        let steps: &[Stmt] = match function.body.split_last() {
            Some((Stmt { kind: StmtKind::Return(_), .. }, steps)) => steps,
            _ if function.result == Type::Void => &function.body,
            _ => return false,
        };
        let mut takes_address: bool = false;
        for statement in &function.body {
            statement.each_expression(&mut |expr| takes_address |= matches!(expr, Expr::Ref(_)));
        }
        function.receiver.is_some_and(|record| self.0.contains(&record))
            && !takes_address
            && steps.len() <= MAX_STATEMENTS
            && steps.iter().all(|step| matches!(step.kind, StmtKind::Assign { .. } | StmtKind::Call { .. }))
    }
}

/// A field of the receiver or a static, and the fields that lead on from it.
struct Place {
    variable: Variable,
    fields: Vec<(RecordId, u32)>,
}

impl Place {
    fn of(pointer: &Expr) -> Option<Self> {
        match pointer {
            Expr::Ref(Variable::Local(_)) => None,
            Expr::Ref(variable) => Some(Self { variable: *variable, fields: Vec::new() }),
            Expr::RefField(whole, _, field) if **whole == Expr::This => {
                Some(Self { variable: Variable::Global(*field), fields: Vec::new() })
            }
            Expr::RefField(whole, record, field) => {
                let mut place: Self = Self::of(whole)?;
                place.fields.push((*record, *field));
                Some(place)
            }
            _ => None,
        }
    }

    fn read(&self) -> Expr {
        let member = |whole: Expr, &(record, field): &(RecordId, u32)| Expr::Member(whole.into(), record, field);
        self.fields.iter().fold(Expr::Read(self.variable), member)
    }
}

struct Inliner<'a> {
    short: &'a [Option<Function>],
    caller: &'a mut Function,
}

impl<'a> Inliner<'a> {
    /// The method that a call runs, and the place of its wrapper's number.
    fn callee(&self, function: FunctionId, receiver: &Expr) -> Option<(&'a Function, Place)> {
        let (callee, mut place): (&Function, Place) = (self.short[function.index()].as_ref()?, Place::of(receiver)?);
        place.fields.push((callee.receiver?, 0));
        Some((callee, place))
    }

    /// Adds a statement, or the body that it calls. Returns whether it was the body.
    fn statement(&mut self, statement: Stmt, depth: usize, out: &mut Vec<Stmt>) -> bool {
        let StmtKind::Call { result, function, receiver: Some(receiver), arguments } = &statement.kind else {
            out.push(statement);
            return false;
        };
        let Some((callee, place)) = self.callee(*function, receiver).filter(|_| depth < MAX_DEPTH) else {
            out.push(statement);
            return false;
        };
        let locals: Vec<LocalId> =
            callee.locals.iter().map(|local| self.caller.add_local("", local.ty.clone())).collect();
        let set = |local: LocalId, value: Expr| {
            Stmt::new(StmtKind::Assign { variable: Variable::Local(local), path: Vec::new(), value }, statement.span)
        };
        out.extend(locals.iter().zip(arguments).map(|(&local, argument)| set(local, argument.clone())));
        for step in &callee.body {
            let mut step: Stmt = Stmt::new(step.kind.clone(), statement.span);
            step.each_expression_mut(&mut |expr| match expr {
                Expr::This => *expr = receiver.clone(),
                Expr::Read(Variable::Global(_)) => *expr = place.read(),
                Expr::Read(Variable::Local(local)) => *local = locals[local.index()],
                _ => {}
            });
            match &mut step.kind {
                StmtKind::Return(value) => {
                    out.extend(result.zip(value.take()).map(|(result, value)| set(result, value)));
                    continue;
                }
                StmtKind::Assign { variable: variable @ Variable::Global(_), path, .. } => {
                    (*variable, *path) =
                        (place.variable, place.fields.iter().map(|&(_, at)| Step::Field(at)).collect());
                }
                StmtKind::Assign { variable: Variable::Local(local), .. }
                | StmtKind::Call { result: Some(local), .. } => {
                    *local = locals[local.index()];
                }
                _ => {}
            }
            self.statement(step, depth + 1, out);
        }
        true
    }
}
