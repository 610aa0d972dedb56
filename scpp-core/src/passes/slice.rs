//! Slicing: drops the fields and globals that nothing visible depends on.
//!
//! A location *matters* if a needed statement reads it, or if a pointer to it gets away. A statement is needed unless
//! all it does is compute a number, without a fault other than an overflow of a sum, for a location that does not
//! matter. So a counter goes, and so does `if (x > most) most = x`.

use std::collections::{HashMap, HashSet};

use super::{Calls, Location, Locator, Wrappers};
use crate::ir::{BinaryOp, Expr, FunctionId, Program, Stmt, StmtKind, Type, Value, rewrite};
use crate::system::System;

/// Gives the fields and statics that some operation wrote, and that are now never written.
pub(crate) fn slice(program: &mut Program, system: &System, wrappers: &Wrappers) -> HashSet<Location> {
    let drivers = || system.operations.iter().map(|operation| operation.driver);
    let calls = Calls::new(program);
    let (live, in_operations) =
        (calls.below(drivers().chain([system.start]).chain(system.constraint)), calls.below(drivers()));
    let mut needs = Needs { wrappers, roots: Vec::new(), sources: HashMap::new(), readers: HashMap::new() };
    let mut written = HashSet::new();
    for locator in Locator::all(program).filter(|locator| live[locator.id.index()]) {
        needs.block(locator, &locator.function().body, &mut |target| {
            written.extend(
                Some(target)
                    .filter(|target| in_operations[locator.id.index()] && !matches!(target, Location::Local(..))),
            );
        });
    }
    let matters = needs.solve();
    written.retain(|location| !matters.contains(location));
    // A local goes only if it is computed from what goes, so that other code keeps its faults.
    let mut gone = written.clone();
    let mut work = Vec::from_iter(gone.iter().copied());
    while let Some(location) = work.pop() {
        work.extend(needs.readers.get(&location).into_iter().flatten().filter(|&&reader| gone.insert(reader)));
    }
    for index in (0..program.functions.len()).filter(|&index| live[index] && !gone.is_empty()) {
        let mut body = std::mem::take(&mut program.functions[index].body);
        let locator = Locator { program, id: FunctionId::from(index) };
        rewrite(&mut body, &mut |statement, out| match &statement.kind {
            StmtKind::Ite { condition, then, otherwise }
                if then.is_empty() && otherwise.is_empty() && is_safe(condition) => {}
            _ if idle_target(locator, wrappers, &statement).is_some_and(|target| gone.contains(&target)) => {}
            _ => out.push(statement),
        });
        program.functions[index].body = body;
    }
    gone.retain(|location| !matches!(location, Location::Local(..)));
    gone
}

struct Needs<'a> {
    wrappers: &'a Wrappers,
    roots: Vec<Location>,
    /// What each location is computed from, or depends on through a test.
    sources: HashMap<Location, Vec<Location>>,
    readers: HashMap<Location, Vec<Location>>,
}

impl Needs<'_> {
    /// Notes the needs of a block, and tells `written` of the targets of its idle statements. Returns whether all of
    /// it is idle.
    fn block(&mut self, locator: Locator<'_>, block: &[Stmt], written: &mut dyn FnMut(Location)) -> bool {
        block.iter().filter(|statement| !self.statement(locator, statement, written)).count() == 0
    }

    fn statement(&mut self, locator: Locator<'_>, statement: &Stmt, written: &mut dyn FnMut(Location)) -> bool {
        let (mut reads, mut targets) = (Vec::new(), Vec::from_iter(idle_target(locator, self.wrappers, statement)));
        let mut idle = !targets.is_empty();
        match &statement.kind {
            StmtKind::RefLoad { pointer, .. } => {
                reads.extend(locator.pointee(pointer));
                self.pointer(locator, pointer, &mut reads);
            }
            StmtKind::RefAssign { pointer, value } => {
                self.roots.extend(locator.pointee(pointer).filter(|_| !idle));
                self.pointer(locator, pointer, &mut reads);
                self.reads(locator, value, &mut reads);
            }
            StmtKind::Ite { condition, then, otherwise } => {
                self.reads(locator, condition, &mut reads);
                let [then, otherwise] =
                    [then, otherwise].map(|block| self.block(locator, block, &mut |target| targets.push(target)));
                idle = then && otherwise && is_safe(condition);
            }
            kind => {
                kind.operands(&mut |operand| self.reads(locator, operand, &mut reads));
                kind.blocks().into_iter().for_each(|inner| _ = self.block(locator, inner, written));
                if let (StmtKind::Assign { variable, path, .. }, false) = (kind, idle) {
                    self.roots.extend(locator.target(*variable, path));
                }
            }
        }
        for &target in targets.iter().filter(|_| idle) {
            self.sources.entry(target).or_default().extend(&reads);
            reads.iter().for_each(|&read| self.readers.entry(read).or_default().push(target));
        }
        self.roots.extend(reads.into_iter().filter(|_| !idle));
        targets.into_iter().for_each(written);
        idle
    }

    fn reads(&mut self, locator: Locator<'_>, expr: &Expr, reads: &mut Vec<Location>) {
        expr.each(&mut |part| {
            reads.extend(locator.read(part));
            self.roots.extend(locator.pointee(part));
        });
    }

    /// A pointer that is followed at once does not get away.
    fn pointer(&mut self, locator: Locator<'_>, pointer: &Expr, reads: &mut Vec<Location>) {
        match pointer {
            Expr::Ref(_) => {}
            Expr::RefField(whole, ..) => self.reads(locator, whole, reads),
            _ => self.reads(locator, pointer, reads),
        }
    }

    fn solve(&mut self) -> HashSet<Location> {
        let mut matters = HashSet::new();
        while let Some(location) = self.roots.pop() {
            if matters.insert(location) {
                self.roots.extend(self.sources.get(&location).into_iter().flatten());
            }
        }
        matters
    }
}

/// The location of a number or boolean that a statement computes, if it does nothing else.
fn idle_target(locator: Locator<'_>, wrappers: &Wrappers, statement: &Stmt) -> Option<Location> {
    let (target, ty) = match &statement.kind {
        StmtKind::Assign { variable, path, value } => {
            (wrappers.target(locator, *variable, path)?, locator.program.type_of(locator.function(), value)?)
        }
        StmtKind::RefAssign { pointer, value } => {
            (locator.pointee(pointer)?, locator.program.type_of(locator.function(), value)?)
        }
        StmtKind::RefLoad { local, pointer } => {
            (locator.pointee(pointer).and(Some(locator.local(*local)))?, locator.function()[*local].ty.clone())
        }
        _ => return None,
    };
    let mut safe = !matches!(&statement.kind, StmtKind::Assign { path, .. } if path.iter().any(|step| matches!(step, crate::ir::Step::Index(_))));
    statement.kind.operands(&mut |operand| safe &= is_safe(operand));
    (safe && matches!(ty, Type::Bool | Type::Int(_) | Type::Float(_))).then_some(target)
}

/// Whether it has no fault but the overflow of a sum, an uninitialised read or a bad receiver.
fn is_safe(expr: &Expr) -> bool {
    !expr.any(&|part| match part {
        Expr::Binary(binary) => match (binary.op, &binary.ty, &binary.right) {
            (
                BinaryOp::Divide | BinaryOp::Remainder | BinaryOp::ShiftLeft | BinaryOp::ShiftRight,
                Type::Int(int),
                right,
            ) => {
                let limit = if matches!(binary.op, BinaryOp::Divide | BinaryOp::Remainder) {
                    i128::MAX
                } else {
                    int.bits.into()
                };
                !matches!(right, Expr::Constant(Value::Number(number), _) if (1..limit).contains(number))
            }
            (BinaryOp::Multiply, Type::Int(int), _) => int.signed && !binary.wrapping,
            _ => false,
        },
        Expr::Convert(Type::Int(_), from) => from.any(&|inner| {
            matches!(inner, Expr::Math(..) | Expr::Constant(Value::Float(_), _) | Expr::Convert(Type::Float(_), _))
        }),
        Expr::RefField(whole, ..) => !matches!(**whole, Expr::This | Expr::Ref(_) | Expr::RefField(..)),
        Expr::At(..)
        | Expr::Offset(..)
        | Expr::Difference(..)
        | Expr::Length(..)
        | Expr::Enclosing(..)
        | Expr::RefElement(..) => true,
        _ => false,
    })
}
