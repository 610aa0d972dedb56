//! Unary and binary operators, with Java's rules for integers.

use scpp_core::gli::Expression;
use scpp_core::ir::{BinaryOp, Math};

use super::{Lower, Value};
use crate::code::{Expr, Type};
use crate::syntax::{Result, unsupported};
use crate::types::{BOOLEAN, INT, Primitive, Ty};

impl Lower<'_> {
    pub(super) fn unary(&mut self, operator: &str, operand: Value) -> Result<Value> {
        if operator == "!" {
            let operand = self.coerce(operand, &BOOLEAN)?;
            return Ok(Value { expr: operand.expr.negated(), ..operand });
        }
        let (operand, primitive) = self.promote(operand)?;
        let (expr, ty) = (operand.expr.clone(), &operand.ty);
        let expr = match (operator, expr.literal()) {
            ("-", _) if primitive.is_float() => Expression::Math(Math::Negate, vec![expr]).into(),
            ("-", Some(number @ 0..)) => Expr::number(-number, ty),
            ("-", _) => Expr::number(0, ty).binary(BinaryOp::Minus, expr),
            ("~", _) => expr.binary(BinaryOp::BitXor, Expr::number(-1, ty)),
            _ => expr,
        };
        Ok(Value { expr, ..operand })
    }

    pub(super) fn binary(&mut self, operator: &str, left: Value, right: Value) -> Result<Value> {
        let string = self.world.string();
        if operator == "+" && [&left, &right].iter().any(|side| self.world.erasure(&side.ty) == string) {
            let parts = vec![self.stringify(left)?, self.stringify(right)?];
            return self.runtime("concat", parts);
        }
        if matches!(operator, "==" | "!=") && left.ty.is_reference() && right.ty.is_reference() {
            let same = self.identical(left, right)?;
            return Ok(Value::new(if operator == "==" { same } else { same.negated() }, BOOLEAN));
        }
        if self.world.unboxed(&left.ty) == Some(Primitive::Boolean) {
            let (left, right) = (self.coerce(left, &BOOLEAN)?, self.coerce(right, &BOOLEAN)?);
            return self.logical(operator, left.expr, right.expr).map(|expr| Value::new(expr, BOOLEAN));
        }
        let ((left, first), (right, second)) = (self.promote(left)?, self.promote(right)?);
        if matches!(operator, "<<" | ">>" | ">>>") {
            return Ok(shift(operator, left, right.expr));
        }
        let (primitive, ty) = (first.max(second), Ty::Primitive(first.max(second)));
        let (left, right) = (self.coerce(left, &ty)?, self.coerce(right, &ty)?);
        let may_throw = !primitive.is_float() && right.expr.literal().is_none_or(|divisor| divisor < 1);
        let op = match operator {
            "/" if may_throw => return self.runtime("divide", vec![left, right]),
            "%" if may_throw => return self.runtime("remainder", vec![left, right]),
            "%" if primitive.is_float() => {
                return Ok(Value::new(Expression::Math(Math::Fmod, vec![left.expr, right.expr]).into(), ty));
            }
            "+" => BinaryOp::Plus,
            "-" => BinaryOp::Minus,
            "*" => BinaryOp::Multiply,
            "/" => BinaryOp::Divide,
            "%" => BinaryOp::Remainder,
            "&" => BinaryOp::BitAnd,
            "|" => BinaryOp::BitOr,
            "^" => BinaryOp::BitXor,
            "==" => BinaryOp::Equals,
            "!=" => BinaryOp::NotEquals,
            ">" => BinaryOp::GreaterThan,
            ">=" => BinaryOp::GreaterEqual,
            "<" => BinaryOp::SmallerThan,
            "<=" => BinaryOp::SmallerEqual,
            _ => return unsupported(self.span, format!("`{operator}` on numbers")),
        };
        Ok(Value::new(left.expr.binary(op, right.expr), if op.compares() { BOOLEAN } else { ty }))
    }

    fn logical(&self, operator: &str, left: Expr, right: Expr) -> Result<Expr> {
        let strict = |op, left: Expr, right: Expr| left.convert(&INT).binary(op, right.convert(&INT)).convert(&BOOLEAN);
        Ok(match operator {
            "&&" => left.and(right),
            "||" => left.or(right),
            "&" => strict(BinaryOp::BitAnd, left, right),
            "|" => strict(BinaryOp::BitOr, left, right),
            "==" => left.binary(BinaryOp::Equals, right),
            "!=" | "^" => left.binary(BinaryOp::NotEquals, right),
            _ => return unsupported(self.span, format!("`{operator}` on booleans")),
        })
    }

    fn stringify(&mut self, value: Value) -> Result<Value> {
        if value.ty.is_reference() {
            self.runtime("show", vec![value])
        } else {
            self.call_static(self.world.lang("String"), "valueOf", vec![value])
        }
    }

    /// `==` on references. What Java keeps one copy of, such as a small box, the model may have several of.
    fn identical(&mut self, left: Value, right: Value) -> Result<Expr> {
        if !self.in_library() && self.may_be_shared(&left.ty) && self.may_be_shared(&right.ty) {
            return Ok(self.runtime("identical", vec![left, right])?.expr);
        }
        Ok(left.expr.binary(BinaryOp::Equals, right.expr))
    }

    fn may_be_shared(&mut self, ty: &Ty) -> bool {
        match self.world.erasure(ty) {
            Ty::Class(class, _) => self.world.is_library(class),
            ty => ty.is_vague(),
        }
    }
}

fn shift(operator: &str, value: Value, count: Expr) -> Value {
    let bits = if value.ty == INT { 32 } else { 64 };
    let count = count.convert(&INT).binary(BinaryOp::BitAnd, Expr::int(usize::from(bits) - 1));
    let expr = match operator {
        "<<" => value.expr.binary(BinaryOp::ShiftLeft, count),
        ">>" => value.expr.binary(BinaryOp::ShiftRight, count),
        _ => value.expr.convert(Type::Unsigned(bits)).binary(BinaryOp::ShiftRight, count).convert(&value.ty),
    };
    Value::new(expr, value.ty)
}
