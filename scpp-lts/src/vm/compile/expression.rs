//! Compiles scalar expressions and conditions.

use scpp_core::ir::{Binary, BinaryOp, Expr, Int, Type, Value, Variable};

use super::function::{Access, Builder, Target};
use super::static_pointer;
use crate::vm::arithmetic::wrap;
use crate::vm::code::{Op, Reg, Scalar};
use crate::vm::word::{self, BLANK, Pointer, Word};

pub(super) fn scalar_type(ty: &Type) -> Option<Scalar> {
    match *ty {
        Type::Bool => Some(Scalar::Bool),
        Type::Int(ty) => Some(Scalar::Int(ty)),
        Type::Float(ty) => Some(Scalar::Float(ty)),
        _ => None,
    }
}

/// Whether a scalar expression may give an uninitialised value without a fault.
pub(super) fn is_blank(expr: &Expr) -> bool {
    matches!(expr, Expr::Blank(_) | Expr::Constant(Value::Uninitialised, _))
}

impl Builder<'_> {
    /// The word of a scalar expression that is plainly constant.
    pub(super) fn constant(expr: &Expr) -> Option<Word> {
        match expr {
            Expr::Constant(value, _) => Some(word::scalar(value)),
            Expr::Zero(_) => Some(0),
            Expr::Blank(_) => Some(BLANK),
            Expr::Ref(Variable::Static(id)) => Some(static_pointer(id.index()).0),
            Expr::Convert(Type::Int(ty), operand) => match **operand {
                Expr::Constant(Value::Number(number), _) => Some(wrap(*ty, number as Word)),
                _ => None,
            },
            _ => None,
        }
    }

    fn small_constant(expr: &Expr) -> Option<i32> {
        // The extremes are left out, so that one can be added, taken away or negated.
        Self::constant(expr).and_then(|word| i32::try_from(word as i64).ok()).filter(|n| n.unsigned_abs() < 1 << 30)
    }

    pub(super) fn is_signed(&self, expr: &Expr) -> bool {
        matches!(self.type_of(expr), Type::Int(Int { signed: true, .. }))
    }

    /// Whether a conversion leaves every word as it is.
    fn keeps_words(from: &Type, into: &Type) -> bool {
        match (from, into) {
            (Type::Int(from), Type::Int(into)) => {
                into.bits == 64 || into.contains(from.min()) && into.contains(from.max())
            }
            (Type::Bool, Type::Int(into)) => into.contains(1),
            _ => from == into,
        }
    }

    /// A register that holds the value of `expr` until the end of the statement.
    pub(super) fn scalar(&mut self, expr: &Expr) -> Reg {
        match expr {
            Expr::This => return self.this(),
            Expr::Convert(ty, operand) if Self::keeps_words(&self.type_of(operand), ty) => return self.scalar(operand),
            &Expr::Read(Variable::Local(local)) => {
                if let (src, false) = self.register(local) {
                    self.note(src, Access::Read);
                    if self.function[local].ty.is_scalar() {
                        self.push(Op::Check { src });
                    }
                    return src;
                }
            }
            _ => {}
        }
        let dst = self.temporary();
        self.scalar_into(expr, dst);
        dst
    }

    /// Computes `expr` in `dst`, which is written only after all operands are read.
    pub(super) fn scalar_into(&mut self, expr: &Expr, dst: Reg) {
        let top = self.top;
        match Self::constant(expr) {
            Some(BLANK) if !is_blank(expr) => self.unknown(),
            Some(value) => self.push(Op::Const { dst, value }),
            None => self.compute(expr, dst),
        }
        self.top = top;
    }

    fn compute(&mut self, expr: &Expr, dst: Reg) {
        let op = match expr {
            Expr::This => Op::Move { dst, src: self.this() },
            &Expr::Read(Variable::Local(local)) if !self.register(local).1 => Op::Move { dst, src: self.scalar(expr) },
            Expr::Read(_) | Expr::At(..) | Expr::Member(..) => {
                let place = self.place(expr);
                return self.load(place, &self.type_of(expr), dst);
            }
            Expr::Not(_) | Expr::And(..) | Expr::Or(..) => return self.truth(expr, dst),
            Expr::Binary(binary) if Self::is_branch(binary) => return self.truth(expr, dst),
            Expr::Binary(binary) => self.binary(binary, dst),
            Expr::Convert(ty, operand) => {
                let from = self.type_of(operand);
                match (scalar_type(&from), scalar_type(ty)) {
                    _ if Self::keeps_words(&from, ty) => return self.scalar_into(operand, dst),
                    (Some(Scalar::Int(_)), Some(Scalar::Int(ty))) => Op::Wrap { ty, dst, src: self.scalar(operand) },
                    (Some(from), Some(into)) => Op::Convert { from, into, dst, src: self.scalar(operand) },
                    _ => return self.unknown(),
                }
            }
            Expr::Math(op, ty, operands) => {
                let registers: Vec<Reg> = operands.iter().map(|operand| self.scalar(operand)).collect();
                let (Some(&a), Some(&b)) = (registers.first(), registers.last()) else { return self.unknown() };
                Op::Math { op: *op, ty: *ty, dst, a, b }
            }
            Expr::InitLambda(function, environment) => {
                let function = self.facts.lambdas.insert_full(function.0).0 as u32 + 1;
                Op::Lambda { dst, environment: self.scalar(environment), function }
            }
            Expr::Label(label) => return self.label(label, dst),
            _ => return self.pointer_expression(expr, dst),
        };
        self.push(op);
    }

    /// The pointer to a static, or to a field at any depth of one.
    fn fixed_pointer(&mut self, expr: &Expr) -> Option<(Word, Type)> {
        match *expr {
            Expr::Ref(Variable::Static(id)) => Some((static_pointer(id.index()).0, self.program[id].ty.clone())),
            Expr::RefField(ref whole, record, field) => {
                let (pointer, _): (Word, Type) =
                    self.fixed_pointer(whole).filter(|(_, ty)| *ty == Type::Record(record))?;
                let offset: u32 = self.code.layout.field_offset(self.program, record, field);
                Some((
                    pointer + Word::from(offset) + Pointer::DEEPER,
                    self.program.type_of_field(record, field)?.clone(),
                ))
            }
            _ => None,
        }
    }

    fn pointer_expression(&mut self, expr: &Expr, dst: Reg) {
        if let Some((value, _)) = self.fixed_pointer(expr) {
            return self.push(Op::Const { dst, value });
        }
        let op = match *expr {
            Expr::Ref(Variable::Local(local)) => {
                self.facts.pointed_to.insert((self.body.function, local));
                Op::Move { dst, src: self.cell(local, Access::Read) }
            }
            Expr::Ref(Variable::Global(field)) => {
                let Some(record) = self.function.receiver else { return self.unknown() };
                return self.pointer_expression(&Expr::RefField(Box::new(Expr::This), record, field), dst);
            }
            Expr::RefField(ref pointer, record, field) => {
                let delta = Word::from(self.code.layout.field_offset(self.program, record, field)) + Pointer::DEEPER;
                Op::Derive { dst, pointer: self.scalar(pointer), delta }
            }
            Expr::RefElement(ref pointer, ref array) => {
                // An empty array has one word of padding, and its first element is past that.
                let end = if matches!(array, Type::Array(_, 0)) { Pointer::PAST + 1 } else { 0 };
                Op::Derive { dst, pointer: self.scalar(pointer), delta: Pointer::DEEPER + end }
            }
            Expr::Enclosing(ref pointer, record, field) => {
                let (shape, offset) =
                    (self.shape(&Type::Record(record)), self.code.layout.field_offset(self.program, record, field));
                Op::Enclosing { dst, pointer: self.scalar(pointer), shape, offset }
            }
            Expr::Offset(ref pointer, ref by, _) => {
                Op::Offset { dst, pointer: self.scalar(pointer), by: self.scalar(by), signed: self.is_signed(by) }
            }
            Expr::Difference(ref a, ref b, _) => Op::Difference { dst, a: self.scalar(a), b: self.scalar(b) },
            Expr::Length(ref pointer, _) => Op::Length { dst, pointer: self.scalar(pointer) },
            _ => return self.unknown(),
        };
        self.push(op);
    }

    fn binary(&mut self, binary: &Binary, dst: Reg) -> Op {
        let &Binary { op, wrapping, ref ty, ref left, ref right, .. } = binary;
        let checked32 = *ty == Type::I32 && !wrapping;
        let a = self.scalar(left);
        match (op, Self::small_constant(right)) {
            (BinaryOp::Plus, Some(b)) if checked32 => return Op::AddConst32 { dst, a, b },
            (BinaryOp::Minus, Some(b)) if checked32 => return Op::AddConst32 { dst, a, b: -b },
            _ => {}
        }
        let b = self.scalar(right);
        match *ty {
            _ if checked32 && op == BinaryOp::Plus => Op::Add32 { dst, a, b },
            _ if checked32 && op == BinaryOp::Minus => Op::Sub32 { dst, a, b },
            Type::Int(ty) => Op::Int { op, ty, wrapping, dst, a, b },
            Type::Float(ty) => Op::Float { op, ty, dst, a, b },
            Type::Label => Op::SameLabel { equal: op == BinaryOp::Equals, dst, a, b },
            _ => Op::ComparePointers { op, dst, a, b },
        }
    }

    /// Whether it is a comparison that the words alone decide.
    fn is_branch(binary: &Binary) -> bool {
        match binary.ty {
            Type::Bool | Type::Int(_) => binary.op.compares(),
            Type::Pointer | Type::Lambda => {
                matches!(binary.op, BinaryOp::Equals | BinaryOp::NotEquals) && Self::constant(&binary.right) == Some(0)
            }
            _ => false,
        }
    }

    fn truth(&mut self, condition: &Expr, dst: Reg) {
        let (otherwise, end) = (self.target(), self.target());
        self.branch(condition, false, otherwise);
        self.push(Op::Const { dst, value: 1 });
        self.jump(end);
        self.bind(otherwise);
        self.push(Op::Const { dst, value: 0 });
        self.bind(end);
    }

    /// Jumps forward to `to` if the condition has the value `when`.
    pub(super) fn branch(&mut self, condition: &Expr, when: bool, to: Target) {
        let top = self.top;
        match condition {
            &Expr::Constant(Value::Boolean(truth), _) if truth == when => self.jump(to),
            Expr::Constant(Value::Boolean(_), _) => {}
            Expr::Not(operand) => self.branch(operand, !when, to),
            Expr::And(left, right) | Expr::Or(left, right) => {
                let decisive = matches!(condition, Expr::Or(..));
                let skip = self.target();
                self.branch(left, decisive, if when == decisive { to } else { skip });
                self.branch(right, when, to);
                self.bind(skip);
            }
            Expr::Binary(binary) if Self::is_branch(binary) => self.compare(binary, when, to),
            Expr::Convert(Type::Bool, operand) if matches!(self.type_of(operand), Type::Int(_)) => {
                self.branch(operand, when, to);
            }
            _ => {
                let a = self.scalar(condition);
                self.push(if when { Op::IfUnequalConst { a, b: 0, to } } else { Op::IfEqualConst { a, b: 0, to } });
            }
        }
        self.top = top;
    }

    fn compare(&mut self, binary: &Binary, when: bool, to: Target) {
        use BinaryOp::*;
        let op = match (binary.op, when) {
            (op, true) => op,
            (Equals, _) => NotEquals,
            (NotEquals, _) => Equals,
            (SmallerThan, _) => GreaterEqual,
            (GreaterEqual, _) => SmallerThan,
            (GreaterThan, _) => SmallerEqual,
            _ => GreaterThan,
        };
        let unsigned = binary.ty == Type::Int(Int { bits: 64, signed: false });
        let a = self.scalar(&binary.left);
        let constant = Self::small_constant(&binary.right).filter(|_| !unsigned || matches!(op, Equals | NotEquals));
        let op = if let Some(b) = constant {
            match op {
                Equals => Op::IfEqualConst { a, b, to },
                NotEquals => Op::IfUnequalConst { a, b, to },
                SmallerThan => Op::IfLessConst { a, b, to },
                SmallerEqual => Op::IfLessConst { a, b: b + 1, to },
                GreaterThan => Op::IfGreaterConst { a, b, to },
                _ => Op::IfGreaterConst { a, b: b - 1, to },
            }
        } else {
            let b = self.scalar(&binary.right);
            let (a, b) = if matches!(op, GreaterThan | GreaterEqual) { (b, a) } else { (a, b) };
            match (op, unsigned) {
                (Equals, _) => Op::IfEqual { a, b, to },
                (NotEquals, _) => Op::IfUnequal { a, b, to },
                (SmallerThan | GreaterThan, false) => Op::IfLess { a, b, to },
                (SmallerThan | GreaterThan, true) => Op::IfLessUnsigned { a, b, to },
                (_, false) => Op::IfAtMost { a, b, to },
                (_, true) => Op::IfAtMostUnsigned { a, b, to },
            }
        };
        self.push(op);
    }
}
