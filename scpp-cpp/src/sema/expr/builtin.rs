//! The built-in operators.

use scpp_core::gli::Modify;
use scpp_core::ir::{self, Math, Value};
use scpp_core::source::Span;

use crate::ast::{BinaryOp, Builtin, UnaryOp};
use crate::sema::Sema;
use crate::sema::entity::Entity;
use crate::sema::fail::{Res, invalid, refuse};
use crate::sema::tree::{Category, Expr, Mark, Op};
use crate::sema::types::{Kind, Ty};

/// The operation of SCPP for an operator that has one.
fn operation(op: BinaryOp) -> Option<ir::BinaryOp> {
    use ir::BinaryOp as Ir;
    Some(match op {
        BinaryOp::Add => Ir::Plus,
        BinaryOp::Sub => Ir::Minus,
        BinaryOp::Mul => Ir::Multiply,
        BinaryOp::Div => Ir::Divide,
        BinaryOp::Rem => Ir::Remainder,
        BinaryOp::Shl => Ir::ShiftLeft,
        BinaryOp::Shr => Ir::ShiftRight,
        BinaryOp::BitAnd => Ir::BitAnd,
        BinaryOp::BitOr => Ir::BitOr,
        BinaryOp::BitXor => Ir::BitXor,
        BinaryOp::Eq => Ir::Equals,
        BinaryOp::Ne => Ir::NotEquals,
        BinaryOp::Lt => Ir::SmallerThan,
        BinaryOp::Le => Ir::SmallerEqual,
        BinaryOp::Gt => Ir::GreaterThan,
        BinaryOp::Ge => Ir::GreaterEqual,
        _ => return None,
    })
}

impl Sema {
    /// Reads an operand and promotes it.
    pub(crate) fn promote(&mut self, operand: Expr) -> Res<Expr> {
        let ty = self.promoted_type(&operand);
        self.convert_scalar(operand, ty)
    }

    pub(crate) fn not(&self, condition: Expr) -> Expr {
        let span = condition.span;
        condition
            .as_number()
            .map_or_else(|| Expr::value(Op::Not(condition), Ty::BOOL, span), |truth| Expr::truth(truth == 0, span))
    }

    pub(crate) fn builtin_unary(&mut self, op: UnaryOp, operand: Expr, span: Span) -> Res<Expr> {
        match op {
            UnaryOp::Not => return self.condition(operand).map(|condition| Expr { span, ..self.not(condition) }),
            UnaryOp::AddressOf => return self.take_address(operand, span),
            UnaryOp::Deref => self.used_as_pointer(operand.ty, span),
            _ => {}
        }
        let operand = self.scalar_from(operand, None)?;
        let is_number = self.is_arithmetic(operand.ty);
        match op {
            UnaryOp::Deref => {
                let pointer = self.load(operand)?;
                match self.pointee(pointer.ty).filter(|pointee| !pointee.is_void()) {
                    Some(pointee) => Ok(Expr { span, ..self.follow(pointer, pointee) }),
                    None => invalid(span, format!("`{}` cannot be followed", self.show(pointer.ty))),
                }
            }
            UnaryOp::Plus if is_number => self.promote(operand),
            UnaryOp::Plus if !self.is_enum(operand.ty) => self.load(operand),
            UnaryOp::Minus if self.is_float(operand.ty) => {
                let value = self.load(operand)?;
                Ok(match value.as_constant() {
                    Some(&Value::Float(bits)) => Expr::constant(Value::float(-f64::from_bits(bits)), value.ty, span),
                    _ => value.with_op(Op::Math(Math::Negate, vec![value.clone()])),
                })
            }
            UnaryOp::Minus | UnaryOp::Complement if self.is_integral(operand.ty) => {
                let value = self.promote(operand)?;
                let (op, other) =
                    if op == UnaryOp::Minus { (ir::BinaryOp::Minus, 0) } else { (ir::BinaryOp::BitXor, -1) };
                let other = self.convert_number(Expr::number(other, Ty::INT, span), value.ty);
                Ok(self.arithmetic(op, other, value, span))
            }
            UnaryOp::Plus | UnaryOp::Minus | UnaryOp::Complement => {
                invalid(span, format!("`{}` does not apply to `{}`", op.spelling(), self.show(operand.ty)))
            }
            _ => {
                let rises = matches!(op, UnaryOp::PreIncrement | UnaryOp::PostIncrement);
                let postfix = matches!(op, UnaryOp::PostIncrement | UnaryOp::PostDecrement);
                let step = if rises { BinaryOp::Add } else { BinaryOp::Sub };
                self.modify(step, operand, Expr::number(1, Ty::INT, span), postfix, span)
            }
        }
    }

    fn take_address(&mut self, operand: Expr, span: Span) -> Res<Expr> {
        // A constant that a lambda has not captured comes here as a value.
        let operand = if operand.as_constant().is_some() && !self.mode.is_substituting {
            let ty = operand.ty.with(crate::sema::types::Cv::CONST);
            self.materialise(operand)?.retyped(ty).with_category(Category::Lvalue)
        } else {
            operand
        };
        if !operand.is_lvalue() || matches!(operand.mark, Mark::BitField(_)) {
            return invalid(span, "this has no address");
        }
        self.note_written(&operand);
        Ok(Expr { span, ..self.address_of(operand) })
    }

    pub(crate) fn builtin_binary(&mut self, op: BinaryOp, left: Expr, right: Expr, span: Span) -> Res<Expr> {
        match op {
            BinaryOp::Comma => {
                let (left, right) = (self.discard(left)?, self.settle(right)?);
                return Ok(right.after(left));
            }
            BinaryOp::And | BinaryOp::Or => return self.logical(op == BinaryOp::And, left, right, span),
            BinaryOp::ArrowStar => {
                let object = self.builtin_unary(UnaryOp::Deref, left, span)?;
                return self.apply_member_pointer(object, right, None, span);
            }
            _ => {}
        }
        let left = self.scalar_from(left, Some(right.ty))?;
        let right = self.scalar_from(right, Some(left.ty))?;
        let Some(core) = operation(op) else { return self.three_way(left, right, span) };
        if let Some(ty) = self.operation_type(op, &left, &right) {
            let right = if matches!(op, BinaryOp::Shl | BinaryOp::Shr) {
                self.promote(right)
            } else {
                self.convert_scalar(right, ty)
            }?;
            let left = self.convert_scalar(left, ty)?;
            let result = self.arithmetic(core, left, right, span);
            self.check_precision(result.ty, result.as_constant().is_some(), span)?;
            return Ok(result);
        }
        if core.compares() {
            return self.compare_pointers(core, left, right, span);
        }
        let (left, right) =
            if op == BinaryOp::Add && self.is_integral(left.ty) { (right, left) } else { (left, right) };
        let (left, right) = (self.load(left)?, self.load(right)?);
        match (op, self.pointee(left.ty), self.pointee(right.ty)) {
            (_, Some(element), _) if element.is_void() => refuse(span, "arithmetic on a `void*`"),
            (BinaryOp::Add | BinaryOp::Sub, Some(element), None) if self.is_integral(right.ty) => {
                let mut distance = self.promote(right)?;
                if op == BinaryOp::Sub {
                    distance = self.arithmetic(
                        core,
                        Expr::number(0, Ty::LONG_LONG, span),
                        self.convert_number(distance, Ty::LONG_LONG),
                        span,
                    );
                }
                Ok(Expr::value(Op::Offset(left.clone(), distance, element.into()), left.ty, span))
            }
            (BinaryOp::Sub, Some(element), Some(other)) if element.bare() == other.bare() => {
                let distance = Expr::value(Op::Difference(left, right, element.into()), Ty::LONG_LONG, span);
                Ok(self.convert_number(distance, self.difference_type()))
            }
            _ => self.no_operator(op, &left, &right, span),
        }
    }

    /// `long double` is held as a `double`, so the user's code may not compute in it.
    fn check_precision(&self, ty: Ty, is_constant: bool, span: Span) -> Res<()> {
        let is_long = ty == Ty::builtin(Builtin::LongDouble) && !is_constant && !self.mode.is_unevaluated;
        if is_long && self.sources.is_users(span) { refuse(span, "arithmetic in `long double`") } else { Ok(()) }
    }

    fn no_operator<T>(&self, op: BinaryOp, left: &Expr, right: &Expr, span: Span) -> Res<T> {
        let (left, right) = (self.show(left.ty), self.show(right.ty));
        invalid(span, format!("`{}` does not apply to `{left}` and `{right}`", op.spelling()))
    }

    /// The type in which an operator on two numbers or enumerators is done.
    fn operation_type(&self, op: BinaryOp, left: &Expr, right: &Expr) -> Option<Ty> {
        let compares = operation(op).is_none_or(ir::BinaryOp::compares);
        if let (true, Kind::Enum(id)) = (compares && left.ty.bare() == right.ty.bare(), self.kind(left.ty)) {
            return Some(self.promoted(self[id].underlying));
        }
        let takes_floats = compares || matches!(op, BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul | BinaryOp::Div);
        let fits = |operand: &Expr| self.is_integral(operand.ty) || takes_floats && self.is_float(operand.ty);
        (fits(left) && fits(right)).then(|| match op {
            BinaryOp::Shl | BinaryOp::Shr => self.promoted_type(left),
            _ => self.common_arithmetic(self.promoted_type(left), self.promoted_type(right)),
        })
    }

    fn logical(&mut self, is_and: bool, left: Expr, right: Expr, span: Span) -> Res<Expr> {
        let (left, right) = (self.condition(left)?, self.condition(right)?);
        Ok(match left.as_number() {
            Some(truth) if (truth != 0) == is_and => right,
            Some(_) => left,
            None => Expr::value(if is_and { Op::And(left, right) } else { Op::Or(left, right) }, Ty::BOOL, span),
        })
    }

    /// The type that two pointers, or a pointer and null, both convert to.
    pub(super) fn composite_pointer(&mut self, left: &Expr, right: &Expr) -> Res<Option<Ty>> {
        let (first, second) = (self.decayed(left.ty), self.decayed(right.ty));
        let mut candidates = vec![first, second];
        if let Some((one, other)) = self.pointee(first).zip(self.pointee(second)) {
            candidates = [one.with(other.cv), other.with(one.cv)].map(|pointee| self.pointer_to(pointee)).to_vec();
        }
        for ty in candidates {
            if matches!(self.kind(ty), Kind::Pointer(_) | Kind::MemberPointer(..) | Kind::Null)
                && self.implicit_conversion(left, ty, false)?.is_some()
                && self.implicit_conversion(right, ty, false)?.is_some()
            {
                return Ok(Some(ty));
            }
        }
        Ok(None)
    }

    fn compare_pointers(&mut self, op: ir::BinaryOp, left: Expr, right: Expr, span: Span) -> Res<Expr> {
        let Some(ty) = self.composite_pointer(&left, &right)? else {
            // `NULL` is an integer too.
            return match [&left, &right].map(|side| side.ty == Ty::NULL && !self.mode.is_substituting) {
                [false, true] if self.is_arithmetic(left.ty) => {
                    let (zero, left) = (self.convert(right, self.promoted(left.ty))?, self.promote(left)?);
                    Ok(self.arithmetic(op, left, zero, span))
                }
                _ => {
                    invalid(span, format!("`{}` and `{}` cannot be compared", self.show(left.ty), self.show(right.ty)))
                }
            };
        };
        let [left, right] = [left, right].map(|side| {
            let pointer = self.convert_scalar(side, ty)?;
            Res::Ok(self.erased_pointer(&pointer).unwrap_or_else(|| self.raw_pointer(pointer)))
        });
        Ok(Expr { span, ..Expr::compare(op, left?, right?) })
    }

    /// `left <=> right`
    fn three_way(&mut self, left: Expr, right: Expr, span: Span) -> Res<Expr> {
        let is_float = self.is_float(left.ty) || self.is_float(right.ty);
        let (left, right) = (self.load(left)?, self.load(right)?);
        let ((first, left), (second, right)) = (self.hold(left), self.hold(right));
        let (ty, number) = self.ordering(if is_float { "partial_ordering" } else { "strong_ordering" }, span)?;
        let mut result = Expr::number(2, number, span);
        for (op, outcome) in [(BinaryOp::Gt, 1), (BinaryOp::Eq, 0), (BinaryOp::Lt, -1)] {
            let test = self.builtin_binary(op, left.clone(), right.clone(), span)?;
            result = Expr::choose(test, Expr::number(outcome, number, span), result);
        }
        Ok(Expr::value(Op::Aggregate(ty.into(), vec![result]), ty, span).after(second).after(first))
    }

    /// A comparison category of the library, and the type of its one field.
    pub(crate) fn ordering(&mut self, name: &str, span: Span) -> Res<(Ty, Ty)> {
        if let Some(Entity::Type(ty)) = self.lookup_std(name)
            && let Some(field) = self.as_class(ty).and_then(|class| self[class].fields.first())
        {
            return Ok((ty, field.ty.clone()?));
        }
        invalid(span, "`<=>` needs `#include <compare>`")
    }

    fn check_target(&self, target: &Expr, span: Span) -> Res<()> {
        if target.is_lvalue() && !target.ty.is_const() && self.is_scalar(target.ty) {
            return Ok(());
        }
        invalid(span, format!("this `{}` cannot be assigned to", self.show(target.ty)))
    }

    pub(super) fn builtin_assignment(&mut self, target: Expr, value: Expr, span: Span) -> Res<Expr> {
        self.check_target(&target, span)?;
        let value = self.convert(value, target.ty.bare())?;
        let value = self.for_storage(&target, value);
        Ok(Expr { span, ..target.with_op(Op::Assign(target.clone(), value)) })
    }

    pub(super) fn compound_assignment(&mut self, op: BinaryOp, target: Expr, value: Expr, span: Span) -> Res<Expr> {
        let target = self.scalar_from(target, None)?;
        let value = self.scalar_from(
            value,
            Some(self.promoted(target.ty)).filter(|&ty| self.is_arithmetic(ty)).or(Some(Ty::INT)),
        )?;
        self.modify(op, target, value, false, span)
    }

    fn modify(&mut self, op: BinaryOp, target: Expr, value: Expr, postfix: bool, span: Span) -> Res<Expr> {
        self.check_target(&target, span)?;
        let moves = matches!(op, BinaryOp::Add | BinaryOp::Sub) && self.is_integral(value.ty);
        let (ty, value) = match (self.operation_type(op, &target, &value), self.pointee(target.ty)) {
            _ if self.is_enum(target.ty) && !self.is_inferred(target.ty) => {
                return self.no_operator(op, &target, &value, span);
            }
            (Some(ty), _) if matches!(op, BinaryOp::Shl | BinaryOp::Shr) => (ty, self.promote(value)?),
            (Some(ty), _) => (ty, self.convert_scalar(value, ty)?),
            (None, Some(element)) if element.is_void() => return refuse(span, "arithmetic on a `void*`"),
            (None, Some(_)) if moves => (target.ty, self.promote(value)?),
            _ => return self.no_operator(op, &target, &value, span),
        };
        self.check_precision(ty, false, span)?;
        let Some(core) = operation(op) else { return self.no_operator(op, &target, &value, span) };
        let mut modify = Modify::new(target.clone(), core, value, ty.into());
        modify.postfix = postfix;
        let result = Expr { span, ..target.with_op(Op::Modify(modify)) };
        match postfix {
            // The old value of a bit-field is promoted by its width, which a loaded value no longer knows.
            true if self.promoted_type(&result) != self.promoted(result.ty) => self.promote(result),
            true => self.load(result),
            false => Ok(result),
        }
    }
}
