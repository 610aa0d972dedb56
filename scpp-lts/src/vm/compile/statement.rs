//! Compiles statements.

use scpp_core::ir::{Expr, Fault, LocalId, Step, Stmt, StmtKind, Type, Variable};

use super::expression::is_blank;
use super::function::{Access, Builder, is_aggregate};
use super::place::Place;
use crate::vm::code::{Op, Reg};
use crate::vm::word::BLANK;

impl Builder<'_> {
    pub(super) fn block(&mut self, statements: &[Stmt]) {
        let (top, span) = (self.top, self.span);
        for statement in statements {
            self.span = statement.span;
            let is_bookkeeping: bool = matches!(statement.kind, StmtKind::Flag(_) | StmtKind::Release(_))
                || self.code.declarations.contains(&self.span);
            if self.visits && !is_bookkeeping && self.system.sources.is_users(self.span) {
                self.push(Op::Visit { statement: self.code.statements.len() as u32 });
                self.code.statements.push(self.span);
            }
            self.statement(&statement.kind);
            self.top = top;
        }
        self.span = span;
    }

    fn statement(&mut self, statement: &StmtKind) {
        match statement {
            StmtKind::Return(value) => self.leave(value.as_ref()),
            StmtKind::Assign { variable, path, value } => self.assign(*variable, path, value),
            StmtKind::Call { result, function, receiver, arguments } => {
                let function = function.0;
                self.call(*result, receiver.as_ref(), arguments, |dst, base| Op::Call { dst, base, function });
            }
            StmtKind::CallLambda { result, lambda, arguments } => {
                self.call(*result, Some(lambda), arguments, |dst, base| Op::CallLambda { dst, base });
            }
            StmtKind::Ite { condition, then, otherwise } => {
                let (second, end) = (self.target(), self.target());
                self.branch(condition, false, second);
                self.block(then);
                self.jump(end);
                self.bind(second);
                self.block(otherwise);
                self.bind(end);
            }
            StmtKind::While { condition, body } => {
                let (start, end) = (self.target(), self.target());
                self.bind(start);
                self.branch(condition, false, end);
                self.block(body);
                self.jump(start);
                self.bind(end);
            }
            StmtKind::Jump(mark) => {
                let target = self.mark(*mark);
                self.jump(target);
            }
            StmtKind::Flag(mark) => {
                let target = self.mark(*mark);
                self.bind(target);
            }
            StmtKind::Throw => match self.handler {
                Some(handler) => self.jump(handler),
                None => self.push(Op::Throw),
            },
            StmtKind::Catch { body, handler } => {
                let (caught, end) = (self.target(), self.target());
                let outer = self.handler.replace(caught);
                self.block(body);
                self.handler = outer;
                self.jump(end);
                self.bind(caught);
                self.block(handler);
                self.bind(end);
            }
            StmtKind::Choose { local, low, high } => {
                let (dst, last) = (self.temporary(), self.temporary());
                self.scalar_into(low, dst);
                self.scalar_into(high, last);
                self.push(Op::Choose { dst, signed: self.is_signed(low) });
                self.write_local(*local, dst, Access::Write);
            }
            StmtKind::Emit(emit) => self.emit(emit),
            StmtKind::Ask(ask) => self.ask(ask),
            StmtKind::Fault(fault) => self.push(Op::Fault(*fault)),
            StmtKind::Halt => self.push(Op::Halt),
            StmtKind::Refuse(diagnostic) => self.refuse((**diagnostic).clone()),
            _ => self.memory_statement(statement),
        }
    }

    fn memory_statement(&mut self, statement: &StmtKind) {
        match *statement {
            StmtKind::RefLoad { local, ref pointer } => {
                let ty: &Type = &self.function[local].ty;
                let src: Reg = if is_aggregate(ty) {
                    self.scalar(pointer)
                } else {
                    let (place, dst): (Place, Reg) = (self.target_of(pointer), self.destination(local));
                    self.load(place, ty, dst);
                    dst
                };
                self.write_local(local, src, Access::Write);
            }
            StmtKind::RefAssign { ref pointer, ref value } => {
                let place = Place::at(self.scalar(pointer));
                self.store(value, |_| place);
            }
            StmtKind::Copy { ref to, ref from, ref ty } => {
                let op = Op::Copy { target: self.scalar(to), source: self.scalar(from), size: self.size(ty) };
                self.push(op);
            }
            StmtKind::Allocate { local, ref element, ref count } => {
                let (dst, shape, signed) = (self.destination(local), self.shape(element), self.is_signed(count));
                let count = self.scalar(count);
                self.push(Op::Allocate { dst, shape, count, signed });
                self.write_local(local, dst, Access::Write);
            }
            StmtKind::Resize { ref pointer, ref count, .. } => {
                let op = Op::Resize {
                    pointer: self.scalar(pointer),
                    count: self.scalar(count),
                    signed: self.is_signed(count),
                };
                self.push(op);
            }
            StmtKind::Free(ref pointer) => {
                let pointer = self.scalar(pointer);
                self.push(Op::Free { pointer });
            }
            StmtKind::Release(local) => {
                let (register, is_cell) = self.register(local);
                self.push(if is_cell {
                    Op::Release { cell: register }
                } else {
                    Op::Const { dst: register, value: BLANK }
                });
                self.note(register, Access::Erase);
            }
            _ => self.unknown(),
        }
    }

    fn assign(&mut self, variable: Variable, path: &[Step], value: &Expr) {
        let (Variable::Local(local), []) = (variable, path) else {
            let place = self.part(variable, path);
            return self.store(value, |_| place);
        };
        match self.register(local) {
            (dst, false) => {
                self.scalar_into(value, dst);
                self.note(dst, if is_blank(value) { Access::Erase } else { Access::Write });
            }
            (_, true) => self.store(value, |builder| Place::at(builder.cell(local, Access::Write))),
        }
    }

    /// Computes an argument or a result. A record or array travels as a cell of its own.
    fn pass(&mut self, value: &Expr, dst: Reg) {
        let top = self.top;
        if is_aggregate(&self.type_of(value)) {
            self.fresh_copy(value, dst);
        } else {
            self.facts.passes_blanks |= is_blank(value);
            self.scalar_into(value, dst);
        }
        self.top = top;
    }

    fn call(
        &mut self,
        result: Option<LocalId>,
        receiver: Option<&Expr>,
        arguments: &[Expr],
        op: impl Fn(Reg, Reg) -> Op,
    ) {
        let base = self.temporary();
        if let Some(receiver) = receiver {
            self.scalar_into(receiver, base);
        }
        for argument in arguments {
            let dst = self.temporary();
            self.pass(argument, dst);
        }
        let dst = result.map_or(base, |local| self.destination(local));
        self.body.handlers.extend(self.handler.map(|handler| (self.body.ops.len() as u32, handler)));
        self.push(op(dst, base));
        if let Some(local) = result {
            self.write_local(local, dst, if self.facts.passes_blanks { Access::Erase } else { Access::Write });
        }
    }

    fn leave(&mut self, value: Option<&Expr>) {
        let src = match value {
            None => 0,
            Some(value) if is_blank(value) || is_aggregate(&self.function.result) => {
                let dst = self.temporary();
                self.pass(value, dst);
                dst
            }
            Some(value) => self.scalar(value),
        };
        if self.releases {
            self.push(Op::ReleaseAll { function: self.body.function });
        }
        self.push(Op::Return { src });
    }

    pub(super) fn leave_at_end(&mut self) {
        match self.function.result {
            Type::Void => self.leave(None),
            _ => self.push(Op::Fault(Fault::Uninitialised)),
        }
    }
}
