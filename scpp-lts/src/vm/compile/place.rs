//! Compiles reads and writes of variables and of their parts.

use scpp_core::ir::{Expr, Fault, Int, LocalId, RecordId, Step, Type, Variable};

use super::function::{Access, Builder, is_aggregate};
use super::static_pointer;
use crate::vm::code::{Op, Reg};
use crate::vm::word::{BLANK, Word};

/// Some words into what a register points to, or into a static.
#[derive(Clone, Copy)]
pub(super) struct Place {
    root: Root,
    offset: u32,
}

#[derive(Clone, Copy)]
enum Root {
    Register(Reg),
    Static(usize),
}

impl Place {
    pub(super) fn at(pointer: Reg) -> Self {
        Self { root: Root::Register(pointer), offset: 0 }
    }

    fn of_static(number: usize) -> Self {
        Self { root: Root::Static(number), offset: 0 }
    }

    fn plus(self, offset: u32) -> Self {
        Self { offset: self.offset.saturating_add(offset).min(1 << 30), ..self }
    }
}

impl Builder<'_> {
    /// The cell of a local, which exists from here on.
    pub(super) fn cell(&mut self, local: LocalId, access: Access) -> Reg {
        let (cell, _) = self.register(local);
        let shape = self.shape(&self.function[local].ty);
        self.note(cell, access);
        self.push(Op::Ensure { cell, shape });
        cell
    }

    pub(super) fn this(&mut self) -> Reg {
        self.note(0, Access::Read);
        0
    }

    /// The place of a variable that is not in a register.
    pub(super) fn variable(&mut self, variable: Variable) -> Place {
        match (variable, self.function.receiver) {
            (Variable::Local(local), _) => Place::at(self.cell(local, Access::Read)),
            (Variable::Static(id), _) => Place::of_static(id.index()),
            (Variable::Global(field), Some(record)) => {
                let this = Place::at(self.this());
                self.field(this, record, field)
            }
            _ => {
                self.unknown();
                Place::at(0)
            }
        }
    }

    /// What a pointer names, for a load that follows at once and so makes the checks.
    pub(super) fn target_of(&mut self, pointer: &Expr) -> Place {
        let &Expr::RefField(ref whole, record, field) = pointer else { return Place::at(self.scalar(pointer)) };
        let whole: Place = self.target_of(whole);
        self.field(whole, record, field)
    }

    fn field(&mut self, record: Place, id: RecordId, field: u32) -> Place {
        record.plus(self.code.layout.field_offset(self.program, id, field))
    }

    fn element(&mut self, array: Place, ty: &Type, index: &Expr) -> Place {
        let Type::Array(element, count) = ty else { return array };
        let (count, size) = (*count, self.size(element));
        if let Some(index) = Self::constant(index) {
            if index >= count.into() {
                self.push(Op::Fault(Fault::OutOfBounds));
                return array;
            }
            return array.plus(size.saturating_mul(index as u32));
        }
        let (pointer, index, dst) = (self.pointer(Place { offset: 0, ..array }), self.scalar(index), self.temporary());
        self.push(Op::Index { dst, pointer, index, count, size });
        Place::at(dst).plus(array.offset)
    }

    /// Follows `path` from a variable that is not in a register.
    pub(super) fn part(&mut self, variable: Variable, path: &[Step]) -> Place {
        let mut place = self.variable(variable);
        let mut ty = self.program.type_of_variable(self.function, variable);
        for step in path {
            (place, ty) = match (step, ty) {
                (&Step::Field(field), Some(&Type::Record(id))) => {
                    (self.field(place, id, field), self.program.type_of_field(id, field))
                }
                (Step::Index(index), Some(array @ Type::Array(element, _))) => {
                    (self.element(place, array, index), Some(&**element))
                }
                _ => (place, None),
            };
        }
        place
    }

    /// Where the value of an expression lies: a record, an array, or a part of one.
    pub(super) fn place(&mut self, expr: &Expr) -> Place {
        match expr {
            Expr::Read(variable) => self.variable(*variable),
            Expr::Member(record, id, field) => {
                let record = self.place(record);
                self.field(record, *id, *field)
            }
            Expr::At(array, index) => {
                let place = self.place(array);
                self.element(place, &self.type_of(array), index)
            }
            Expr::Constant(value, ty) => {
                let (literal, _) = self.facts.literals.insert_full((value.clone(), ty.clone()));
                Place::of_static(self.program.statics.len() + literal)
            }
            _ => {
                let dst = self.temporary();
                self.fresh_copy(expr, dst);
                Place::at(dst)
            }
        }
    }

    /// Makes a cell that holds the value of a record or array.
    pub(super) fn fresh_copy(&mut self, expr: &Expr, dst: Reg) {
        let shape = self.shape(&self.type_of(expr));
        self.push(Op::Reserve { dst, shape });
        self.initialise(Place::at(dst), expr);
    }

    /// Writes to a place that `expr` does not read, so that a list is built where it belongs.
    fn initialise(&mut self, mut place: Place, expr: &Expr) {
        let Expr::InitList(_, parts) = expr else { return self.store(expr, |_| place) };
        for part in parts {
            let top = self.top;
            self.initialise(place, part);
            place = place.plus(self.size(&self.type_of(part)));
            self.top = top;
        }
    }

    /// Evaluates `value`, then finds a place, and writes the one to the other.
    pub(super) fn store(&mut self, value: &Expr, place: impl FnOnce(&mut Self) -> Place) {
        let ty = self.type_of(value);
        if !is_aggregate(&ty) {
            let src = self.scalar(value);
            let place = place(self);
            return self.store_register(place, src);
        }
        let size = self.size(&ty);
        let source = match value {
            Expr::Zero(_) => Err(0),
            Expr::Blank(_) => Err(BLANK),
            Expr::Read(_) | Expr::Member(..) | Expr::At(..) | Expr::Constant(..) | Expr::InitList(..) => {
                let source = self.place(value);
                Ok(self.pointer(source))
            }
            _ => return self.unknown(),
        };
        let place = place(self);
        let target = self.pointer(place);
        self.push(match source {
            Ok(source) => Op::Copy { target, source, size },
            Err(value) => Op::Fill { target, size, value },
        });
    }

    /// The address of a place in a static, if it is known and may be used so.
    fn address(&self, place: Place, writes: bool) -> Option<u32> {
        let Root::Static(number) = place.root else { return None };
        let memory = &self.code.memory;
        let object = memory.objects.get(static_pointer(number).object())?;
        let allowed = place.offset < object.size && (!writes || object.base as usize >= memory.statics.start);
        allowed.then(|| object.base + place.offset)
    }

    fn store_register(&mut self, place: Place, src: Reg) {
        let op = match self.address(place, true) {
            Some(address) => Op::StoreStatic { address, src },
            None => Op::Store { pointer: self.pointer(Place { offset: 0, ..place }), offset: place.offset, src },
        };
        self.push(op);
    }

    pub(super) fn load(&mut self, place: Place, ty: &Type, dst: Reg) {
        let op = match self.address(place, false) {
            Some(address) => Op::LoadStatic { dst, address },
            None => Op::Load { dst, pointer: self.pointer(Place { offset: 0, ..place }), offset: place.offset },
        };
        self.push(op);
        if let &Type::Int(ty @ Int { bits: 8, .. }) = ty {
            self.push(Op::Wrap { ty, dst, src: dst });
        }
    }

    /// A pointer to a place, for a load or a store only: the length of its path is not kept up.
    fn pointer(&mut self, place: Place) -> Reg {
        if let (Root::Register(pointer), 0) = (place.root, place.offset) {
            return pointer;
        }
        let (dst, delta) = (self.temporary(), Word::from(place.offset));
        self.push(match place.root {
            Root::Register(pointer) => Op::Derive { dst, pointer, delta },
            Root::Static(number) => Op::Const { dst, value: static_pointer(number).0 + delta },
        });
        dst
    }

    /// Sets a local to the scalar in `src`, or to the record or array that it points to.
    pub(super) fn write_local(&mut self, local: LocalId, src: Reg, access: Access) {
        let ty = &self.function[local].ty;
        match self.register(local) {
            (dst, false) => {
                self.push(if dst == src { Op::Nop } else { Op::Move { dst, src } });
                self.note(dst, access);
            }
            (_, true) if is_aggregate(ty) => {
                let (target, size) = (self.cell(local, Access::Write), self.size(ty));
                self.push(Op::Copy { target, source: src, size });
            }
            (_, true) => {
                let pointer = self.cell(local, Access::Write);
                self.push(Op::Store { pointer, offset: 0, src });
            }
        }
    }

    /// The register in which to compute the next value of a local.
    pub(super) fn destination(&mut self, local: LocalId) -> Reg {
        match self.register(local) {
            (register, false) => register,
            (_, true) => self.temporary(),
        }
    }
}
