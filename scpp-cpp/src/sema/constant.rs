//! Constant expressions. Plain arithmetic is folded as the tree is built; the rest is run by the core.

use scpp_core::ir::{BinaryOp, Value};
use scpp_core::source::Span;

use super::entity::{Storage, VarId};
use super::fail::{Fail, Res, invalid};
use super::lookup::Want;
use super::tree::{Cxx, Expr, Op};
use super::types::{Cv, Kind, Ty};
use super::{Mode, Program, Sema};
use crate::ast::{self, ExprKind};
use crate::sema::entity::Entity;

impl Sema {
    pub(crate) fn in_constant<T>(&mut self, run: impl FnOnce(&mut Self) -> T) -> T {
        let throw = self.seen.throw;
        let result = self.in_mode(Mode { is_constant: true, is_unevaluated: false, ..self.mode }, run);
        self.seen.throw = throw;
        result
    }

    /// The type and value of an integral constant expression.
    pub(crate) fn constant_integer(&mut self, expr: &ast::Expr) -> Res<(Ty, i128)> {
        let value = self.in_constant(|sema| {
            let value = sema.expr(expr)?;
            let value = sema.scalar_from(value, Some(Ty::INT))?;
            sema.load(value)
        })?;
        Ok((value.ty, self.evaluate_number(&value)?))
    }

    pub(crate) fn constant_truth(&mut self, expr: &ast::Expr) -> Res<bool> {
        let value = self.in_constant(|sema| sema.expr(expr).and_then(|value| sema.condition(value)))?;
        Ok(self.evaluate_number(&value)? != 0)
    }

    /// The value of a `case` label for a switch over `ty`.
    pub(crate) fn constant_of_type(&mut self, expr: &ast::Expr, ty: Ty) -> Res<i128> {
        let value = self.in_constant(|sema| {
            let value = sema.expr(expr)?;
            let value = sema.scalar_from(value, Some(ty))?;
            sema.convert_scalar(value, ty)
        })?;
        self.evaluate_number(&value)
    }

    fn evaluate_number(&mut self, value: &Expr) -> Res<i128> {
        match self.evaluate(value)?.as_number() {
            Some(number) => Ok(number),
            None => invalid(value.span, format!("a constant of type `{}` is not an integer", self.show(value.ty))),
        }
    }

    /// Turns a scalar into a constant.
    pub(crate) fn evaluate(&mut self, value: &Expr) -> Res<Expr> {
        if value.as_constant().is_some() {
            return Ok(value.clone());
        }
        let result = self.detached(self.scope, value.span, |sema| {
            Ok(scpp_core::evaluate::<Cxx>(&mut Program::new(sema, None, false), value)?)
        })?;
        Ok(Expr::constant(result, value.ty, value.span))
    }

    /// A constant as a template argument. In a pattern it may be a parameter, or opaque.
    pub(crate) fn constant_term(&mut self, expr: &ast::Expr) -> Res<Ty> {
        let term = (|| {
            if let ExprKind::Name(path) = &*self.settled(expr).kind
                && let [Entity::Constant(term)] = self.lookup_path(path, Want::Any)?[..]
            {
                return Ok(term);
            }
            let value = self.in_constant(|sema| {
                let value = sema.expr(expr)?;
                let value = sema.scalar_from(value, None)?;
                if sema.width(value.ty).is_some() && !sema.is_reference_argument(&value) {
                    sema.load(value)
                } else {
                    Ok(value)
                }
            })?;
            match self.width(value.ty) {
                Some(_) if value.is_prvalue() => {
                    self.evaluate_number(&value).map(|n| self.intern(Kind::Value(value.ty, n)))
                }
                _ => self.address_term(value),
            }
        })();
        if matches!(term, Err(Fail::Dependent)) { Ok(Ty::OPAQUE) } else { term }
    }

    /// A global that is not constant can only be the argument of a reference parameter.
    fn is_reference_argument(&self, value: &Expr) -> bool {
        matches!(value.op(), Some(&Op::Variable(variable))
            if !value.ty.is_const() && matches!(self[variable].storage, Storage::Global(_)))
    }

    /// A template argument that is not a number: a function, a member, a global or null.
    fn address_term(&mut self, value: Expr) -> Res<Ty> {
        fn identity(value: &Expr) -> Option<String> {
            Some(match value.op()? {
                Op::Constant(constant, _) => format!("{constant:?}"),
                Op::Zero(_) => "zero".into(),
                Op::Lambda(function, None) => format!("{function:?}"),
                Op::Variable(variable) => format!("{variable:?}"),
                Op::AddressOf(place) | Op::Index(place, _) => format!("&{}", identity(place)?),
                _ => return None,
            })
        }
        let Some(key) = identity(&value) else { return super::fail::refuse(value.span, "this template argument") };
        let known = self.helpers.addresses.iter().position(|(own, known)| *own == key && known.ty == value.ty);
        let (ty, index) = (value.ty, known.unwrap_or(self.helpers.addresses.len()));
        if known.is_none() {
            self.helpers.addresses.push((key, value));
        }
        let ty = if self.width(ty).is_some() { self.reference_to(ty) } else { ty };
        Ok(self.intern(Kind::Value(ty, index as i128)))
    }

    /// The expression that an enumerator or a constant template parameter stands for.
    pub(crate) fn term_expr(&mut self, term: Ty, span: Span) -> Res<Expr> {
        self.note_constant(term);
        match self.kind(term) {
            Kind::Value(ty, number) if self.width(ty).is_some() => Ok(Expr::number(number, ty, span)),
            Kind::Value(_, index) => Ok(Expr { span, ..self.helpers.addresses[index as usize].1.clone() }),
            _ => Err(Fail::Dependent),
        }
    }

    /// Converts a constant template argument to the type of its parameter.
    pub(crate) fn convert_term(&mut self, term: Ty, ty: Ty, span: Span) -> Res<Ty> {
        let value = self.term_expr(term, span)?;
        let value = self.in_constant(|sema| sema.convert(value, ty))?;
        match value.as_number() {
            Some(number) => Ok(self.intern(Kind::Value(ty.bare(), number))),
            None => self.address_term(value),
        }
    }

    /// The value that reading a scalar variable always gives, if that is known.
    pub(crate) fn constant_of(&mut self, variable: VarId, span: Span) -> Res<Option<Expr>> {
        if self[variable].ty.cv == Cv::CONST && !self.mode.is_unevaluated {
            self.resolve_global(variable)?;
        }
        let constant = self[variable].constant.clone().filter(|value| value.as_constant().is_some());
        let own = &self[variable];
        if constant.is_none()
            && self.mode.is_constant
            && (!own.ty.is_const() || matches!(own.storage, Storage::Local(_)))
            && !own.name.is_empty()
        {
            return invalid(span, format!("`{}` is not a constant", own.name));
        }
        Ok(constant)
    }

    /// Converts between numbers, enums and `bool`.
    pub(crate) fn convert_number(&self, from: Expr, to: Ty) -> Expr {
        let span = from.span;
        let round = |value: f64| Value::float(if to == Ty::FLOAT { f64::from(value as f32) } else { value });
        let folded = match (from.as_number(), from.as_constant(), self.width(to)) {
            (Some(number), ..) if to == Ty::BOOL => Some(Value::Boolean(number != 0)),
            (Some(number), _, Some(width)) => Some(Value::Number(width.wrap(number))),
            (Some(number), _, None) if to == Ty::FLOAT => Some(Value::float(f64::from(number as f32))),
            (Some(number), _, None) => Some(Value::float(number as f64)),
            (None, Some(&Value::Float(bits)), width) => match (f64::from_bits(bits), width) {
                (value, None) => Some(round(value)),
                (value, _) if to == Ty::BOOL => Some(Value::Boolean(value != 0.0)),
                (value, Some(width)) => {
                    (value.is_finite() && width.holds(value as i128)).then_some(Value::Number(value as i128))
                }
            },
            _ => None,
        };
        match folded {
            Some(value) => Expr::constant(value, to, span),
            None => Expr::value(Op::Convert(from, to.into()), to, span),
        }
    }

    /// An operation on scalars of one type, folded unless it is a fault.
    pub(crate) fn arithmetic(&self, op: BinaryOp, left: Expr, right: Expr, span: Span) -> Expr {
        let ty = if op.compares() { Ty::BOOL } else { left.ty };
        let folded = match (left.as_number().zip(right.as_number()), left.as_constant().zip(right.as_constant())) {
            (Some((a, b)), _) => self.fold_integers(op, a, b, left.ty).map(|number| Expr::number(number, ty, span)),
            (_, Some((&Value::Float(a), &Value::Float(b)))) => fold_floats(op, f64::from_bits(a), f64::from_bits(b))
                .map(|value| self.convert_number(Expr::constant(Value::float(value), Ty::DOUBLE, span), ty)),
            _ => None,
        };
        folded.unwrap_or_else(|| Expr::value(Op::Binary(op, left, right), ty, span))
    }

    fn fold_integers(&self, op: BinaryOp, a: i128, b: i128, ty: Ty) -> Option<i128> {
        let width = self.width(ty)?;
        let count = u32::try_from(b).ok().filter(|&count| count < width.bits);
        let exact = match op {
            BinaryOp::Plus => a.checked_add(b)?,
            BinaryOp::Minus => a.checked_sub(b)?,
            BinaryOp::Multiply if !width.signed => a.wrapping_mul(b),
            BinaryOp::Multiply => a.checked_mul(b)?,
            BinaryOp::Divide => a.checked_div(b)?,
            BinaryOp::Remainder => a.checked_div(b).filter(|&quotient| width.holds(quotient)).map(|_| a % b)?,
            BinaryOp::BitAnd => a & b,
            BinaryOp::BitOr => a | b,
            BinaryOp::BitXor => a ^ b,
            BinaryOp::ShiftLeft => width.wrap(a << count?),
            BinaryOp::ShiftRight => a >> count?,
            _ => return compare(op, &a, &b).map(i128::from),
        };
        (!width.signed || width.holds(exact)).then(|| width.wrap(exact))
    }

    /// The value of an initialiser that is made of numbers alone.
    pub(crate) fn plain_value(&self, value: &Expr) -> Option<Value> {
        match value.op()? {
            Op::Constant(constant, _) => Some(constant.clone()).filter(|constant| *constant != Value::Null),
            Op::Aggregate(_, parts) => {
                let parts = parts.iter().map(|part| self.plain_value(part)).collect::<Option<Vec<_>>>()?;
                match self.as_array(value.ty) {
                    None => Some(Value::Record(parts)),
                    Some((_, length)) => (length == Some(parts.len() as u64)).then_some(Value::OrderedSet(parts)),
                }
            }
            _ => None,
        }
    }
}

fn fold_floats(op: BinaryOp, a: f64, b: f64) -> Option<f64> {
    match op {
        BinaryOp::Plus => Some(a + b),
        BinaryOp::Minus => Some(a - b),
        BinaryOp::Multiply => Some(a * b),
        BinaryOp::Divide => Some(a / b),
        _ => compare(op, &a, &b).map(f64::from),
    }
}

fn compare<T: PartialOrd>(op: BinaryOp, a: &T, b: &T) -> Option<bool> {
    Some(match op {
        BinaryOp::Equals => a == b,
        BinaryOp::NotEquals => a != b,
        BinaryOp::GreaterThan => a > b,
        BinaryOp::GreaterEqual => a >= b,
        BinaryOp::SmallerThan => a < b,
        BinaryOp::SmallerEqual => a <= b,
        _ => return None,
    })
}
