//! The meaning of expressions.

use std::cmp::Ordering;

use super::memory::changed;
use super::{Machine, Run, confusion};
use crate::ir::{Binary, BinaryOp, Expr, Fault, Float, Int, Label, Place, Type, Value, Variable};

impl Machine<'_> {
    pub(super) fn evaluate(&self, expr: &Expr) -> Run<Value> {
        let memory = &self.memory;
        Ok(match expr {
            Expr::Constant(value, _) => value.clone(),
            Expr::Zero(ty) => self.program.zero(ty),
            Expr::Blank(ty) => self.program.blank(ty),
            Expr::Read(_) | Expr::At(..) | Expr::Member(..) => {
                as_read(self.part(expr)?.into_owned(), &self.type_of(expr)?)?
            }
            Expr::InitList(ty, parts) => {
                let parts = self.all(parts)?;
                if matches!(ty, Type::Record(_)) { Value::Record(parts) } else { Value::OrderedSet(parts) }
            }
            Expr::Not(truth) => Value::Boolean(!self.truth(truth)?),
            Expr::And(left, right) => Value::Boolean(self.truth(left)? && self.truth(right)?),
            Expr::Or(left, right) => Value::Boolean(self.truth(left)? || self.truth(right)?),
            Expr::Binary(binary) => self.binary(binary)?,
            Expr::Convert(to, from) => convert(&self.evaluate(from)?, to)?,
            Expr::Math(math, ty, operands) => {
                let operand = |n: usize| operands.get(n).map_or(Ok(0.0), |operand| float(&self.evaluate(operand)?));
                Value::float(math.apply(*ty, operand(0)?, operand(1)?))
            }
            Expr::This => self.frame.receiver.clone(),
            Expr::Ref(variable) => self.pointer_to(*variable)?,
            Expr::RefField(pointer, record, field) => {
                self.step(self.evaluate(pointer)?, &Type::Record(*record), *field)?
            }
            Expr::RefElement(pointer, array) => self.step(self.evaluate(pointer)?, array, 0)?,
            Expr::Enclosing(pointer, record, field) => {
                let pointer = self.evaluate(pointer)?;
                let fits = memory.get(&pointer).and(memory.place(&pointer))?.path.last() == Some(field);
                let whole = changed(pointer, |place| _ = place.path.pop());
                if fits && *memory.type_at(self.program, &whole)? == Type::Record(*record) {
                    whole
                } else {
                    Err(Fault::OutOfBounds)?
                }
            }
            Expr::Offset(pointer, count, _) => memory.offset(self.evaluate(pointer)?, self.number(count)?)?,
            Expr::Difference(left, right, _) => {
                Value::Number(memory.difference(&self.evaluate(left)?, &self.evaluate(right)?)?)
            }
            Expr::Length(pointer, _) => Value::Number(memory.length(&self.evaluate(pointer)?)?),
            Expr::InitLambda(function, environment) => Value::LambdaType(*function, self.evaluate(environment)?.into()),
            Expr::Label(label) => self.label(label)?,
        })
    }

    /// The value of a variable or a part of one, uncopied and perhaps uninitialised.
    fn part(&self, expr: &Expr) -> Run<std::borrow::Cow<'_, Value>> {
        use std::borrow::Cow::{Borrowed, Owned};
        let (whole, position) = match expr {
            Expr::Read(variable) => return self.memory.get(&self.pointer_to(*variable)?).map(Borrowed),
            Expr::At(array, index) => (self.part(array)?, usize::try_from(self.number(index)?).unwrap_or(usize::MAX)),
            Expr::Member(whole, _, field) => (self.part(whole)?, *field as usize),
            _ => return self.evaluate(expr).map(Owned),
        };
        let part = match whole {
            Borrowed(Value::Record(parts) | Value::OrderedSet(parts)) => parts.get(position).map(Borrowed),
            Owned(Value::Record(parts) | Value::OrderedSet(parts)) => parts.into_iter().nth(position).map(Owned),
            _ => return Err(confusion()),
        };
        part.ok_or(Fault::OutOfBounds.into())
    }

    pub(super) fn type_of(&self, expr: &Expr) -> Run<Type> {
        self.program.type_of(&self.program[self.frame.function], expr).ok_or_else(confusion)
    }

    pub(super) fn pointer_to(&self, variable: Variable) -> Run<Value> {
        let whole = |root| Place { root, path: Vec::new(), past: false };
        match (variable, self.program[self.frame.function].receiver) {
            (Variable::Local(local), _) => {
                self.frame.roots.get(local.index()).map(|&root| Value::LocalRef(whole(root))).ok_or_else(confusion)
            }
            (Variable::Static(id), _) => Ok(Value::FieldRef(whole(id.0))),
            (Variable::Global(field), Some(record)) => {
                self.step(self.frame.receiver.clone(), &Type::Record(record), field)
            }
            (Variable::Global(_), None) => Err(confusion()),
        }
    }

    /// From a pointer to a `ty`, the pointer to one of its parts.
    fn step(&self, pointer: Value, ty: &Type, position: u32) -> Run<Value> {
        let fits = match (self.memory.type_at(self.program, &pointer)?, ty) {
            (Type::Array(..), Type::Array(..)) => true,
            (found, _) => found == ty,
        };
        if fits { Ok(changed(pointer, |place| place.path.push(position))) } else { Err(confusion()) }
    }

    pub(super) fn all(&self, exprs: &[Expr]) -> Run<Vec<Value>> {
        exprs.iter().map(|expr| self.evaluate(expr)).collect()
    }

    pub(super) fn truth(&self, expr: &Expr) -> Run<bool> {
        if let Value::Boolean(truth) = self.evaluate(expr)? { Ok(truth) } else { Err(confusion()) }
    }

    pub(super) fn number(&self, expr: &Expr) -> Run<i128> {
        if let Value::Number(number) = self.evaluate(expr)? { Ok(number) } else { Err(confusion()) }
    }

    fn binary(&self, binary: &Binary) -> Run<Value> {
        use BinaryOp::*;
        let (left, right) = (self.evaluate(&binary.left)?, self.evaluate(&binary.right)?);
        let order = match (&left, &right, &binary.ty) {
            (Value::Number(left), Value::Number(right), Type::Int(int)) if !binary.op.compares() => {
                return integer(binary, *int, *left, *right).map(Value::Number);
            }
            (_, _, Type::Int(_)) => Some(left.cmp(&right)),
            (_, _, Type::Float(ty)) => match (float(&left)?, binary.op, float(&right)?) {
                (left, Plus, right) => return Ok(Value::float(ty.round(left + right))),
                (left, Minus, right) => return Ok(Value::float(ty.round(left - right))),
                (left, Multiply, right) => return Ok(Value::float(ty.round(left * right))),
                (left, Divide, right) => return Ok(Value::float(ty.round(left / right))),
                (left, _, right) => left.partial_cmp(&right),
            },
            _ if matches!(binary.op, Equals | NotEquals) => self.memory.equal(&left, &right).then_some(Ordering::Equal),
            _ => Some(self.memory.order(&left, &right)?),
        };
        Ok(Value::Boolean(match binary.op {
            Equals => order.is_some_and(Ordering::is_eq),
            NotEquals => !order.is_some_and(Ordering::is_eq),
            GreaterThan => order.is_some_and(Ordering::is_gt),
            GreaterEqual => order.is_some_and(Ordering::is_ge),
            SmallerThan => order.is_some_and(Ordering::is_lt),
            SmallerEqual => order.is_some_and(Ordering::is_le),
            _ => return Err(confusion()),
        }))
    }

    pub(super) fn label(&self, label: &Label) -> Run<Value> {
        let shown = |expr: &Expr| match expr {
            Expr::Read(Variable::Local(_)) if *self.part(expr)? == Value::Uninitialised => Ok(Value::Uninitialised),
            _ => self.evaluate(expr),
        };
        Ok(match label {
            Label::Constant(value) => value.clone(),
            Label::Of(expr) => match (shown(expr)?, self.type_of(expr)?) {
                (Value::Float(bits), Type::Float(Float::Single)) => Value::single(f64::from_bits(bits) as f32),
                (value, _) => value,
            },
            Label::Enum(id, expr) => match shown(expr)? {
                Value::Number(number) => self.program[*id].label(number),
                other => other,
            },
            Label::Sequence(parts) => Value::OrderedSet(self.labels(parts)?),
            Label::Record(parts) => Value::Record(self.labels(parts)?),
            Label::Append(sequence, last) => {
                Value::OrderedSet([self.items(sequence)?, vec![self.label(last)?]].concat())
            }
            Label::Text(sequence) => {
                let byte = |item| if let Value::Number(number) = item { number as u8 } else { 0 };
                Value::StringType(self.items(sequence)?.into_iter().map(byte).collect())
            }
        })
    }

    pub(super) fn labels(&self, labels: &[Label]) -> Run<Vec<Value>> {
        labels.iter().map(|label| self.label(label)).collect()
    }

    fn items(&self, sequence: &Label) -> Run<Vec<Value>> {
        if let Value::OrderedSet(items) = self.label(sequence)? { Ok(items) } else { Err(confusion()) }
    }
}

/// What a stored value is when it is read as a `ty`.
pub(super) fn as_read(value: Value, ty: &Type) -> Run<Value> {
    match (value, ty) {
        (Value::Uninitialised, ty) if ty.is_scalar() => Err(Fault::Uninitialised.into()),
        (Value::Number(number), Type::Int(int)) => Ok(Value::Number(int.wrap(number))),
        (value, _) => Ok(value),
    }
}

fn float(value: &Value) -> Run<f64> {
    if let Value::Float(bits) = value { Ok(f64::from_bits(*bits)) } else { Err(confusion()) }
}

fn integer(binary: &Binary, int: Int, left: i128, right: i128) -> Run<i128> {
    use BinaryOp::*;
    let fit = |exact| {
        if binary.wrapping || !int.signed || int.contains(exact) {
            Ok(int.wrap(exact))
        } else {
            Err(Fault::Overflow.into())
        }
    };
    match binary.op {
        Plus => fit(left + right),
        Minus => fit(left - right),
        Multiply => fit(left.wrapping_mul(right)),
        Divide | Remainder if right == 0 => Err(Fault::DivisionByZero.into()),
        Divide => fit(left / right),
        Remainder => fit(left / right).map(|_| left % right),
        BitAnd => Ok(left & right),
        BitOr => Ok(left | right),
        BitXor => Ok(left ^ right),
        ShiftLeft | ShiftRight if !(0..i128::from(int.bits)).contains(&right) => Err(Fault::Overflow.into()),
        ShiftLeft => Ok(int.wrap(left << right)),
        ShiftRight => Ok(left >> right),
        _ => Err(confusion()),
    }
}

fn convert(value: &Value, to: &Type) -> Run<Value> {
    Ok(match (value, to) {
        (Value::Boolean(truth), _) => convert(&Value::Number((*truth).into()), to)?,
        (Value::Number(number), Type::Bool) => Value::Boolean(*number != 0),
        (Value::Number(number), Type::Int(int)) => Value::Number(int.wrap(*number)),
        (Value::Number(number), Type::Float(Float::Single)) => Value::float(f64::from(*number as f32)),
        (Value::Number(number), Type::Float(_)) => Value::float(*number as f64),
        (_, Type::Bool) => Value::Boolean(float(value)? != 0.0),
        (_, Type::Float(ty)) => Value::float(ty.round(float(value)?)),
        (_, Type::Int(int)) => match float(value)? {
            real if real.is_finite() && int.contains(real as i128) => Value::Number(real as i128),
            _ => return Err(Fault::Overflow.into()),
        },
        _ => return Err(confusion()),
    })
}
