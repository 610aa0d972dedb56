//! Expressions.

use scpp_core::gli::Expression;
use scpp_core::ir;

use super::{Lower, Value};
use crate::code::{Expr, Function};
use crate::syntax::{Result, Syntax, unsupported};
use crate::types::{BOOLEAN, INT, Primitive, Ty};

impl Lower<'_> {
    pub(super) fn expression(&mut self, syntax: &Syntax) -> Result<Value> {
        self.towards(syntax, None)
    }

    /// An expression, not yet converted to the type that its context expects.
    pub(super) fn towards(&mut self, syntax: &Syntax, target: Option<&Ty>) -> Result<Value> {
        let outer = std::mem::replace(&mut self.span, syntax.span());
        let value = self.unlocated(syntax, target);
        self.span = outer;
        value.map(|value| Value { expr: value.expr.at(syntax.span()), ..value })
    }

    fn unlocated(&mut self, syntax: &Syntax, target: Option<&Ty>) -> Result<Value> {
        match syntax.kind() {
            "parenthesized_expression" => self.towards(syntax.first()?, target),
            "true" | "false" => Ok(Value::constant(Expr::truth(syntax.kind() == "true"), BOOLEAN)),
            "null_literal" => Ok(Value::new(Expr::null(), Ty::Null)),
            "class_literal" => {
                let ty = self.resolve(syntax.first()?);
                let class = Expr::call(Function::ClassOf(self.world.erasure(&ty)), Some(Expr::null()), Vec::new());
                Ok(Value::new(class, Ty::Class(self.world.lang("Class"), [ty].into())))
            }
            "this" => self.this(),
            "identifier" | "field_access" | "array_access" => self.read(syntax),
            "assignment_expression" => self.assignment(syntax),
            "update_expression" => self.update(syntax),
            "unary_expression" => {
                let operand = self.expression(syntax.get("operand")?)?;
                self.unary(syntax.get("operator")?.kind(), operand)
            }
            "binary_expression" => self.binary_expression(syntax),
            "ternary_expression" => self.conditional(syntax, target),
            "instanceof_expression" => self.instance_of(syntax),
            "cast_expression" => self.cast_expression(syntax),
            "switch_expression" => self.switch_expression(syntax, target),
            "method_invocation" => self.invocation(syntax, target),
            "object_creation_expression" => self.creation(syntax, target),
            "array_creation_expression" => self.array_creation(syntax),
            "array_initializer" => self.array_initialiser(syntax, target.unwrap_or(&Ty::Unknown)),
            "lambda_expression" | "method_reference" => {
                Ok(self.function_object(syntax, target.unwrap_or(&Ty::Unknown))?.0)
            }
            kind if kind.ends_with("_literal") => self.literal(syntax),
            kind => {
                syntax.check().and_then(|()| unsupported(syntax.span(), format!("this {}", kind.replace('_', " "))))
            }
        }
    }

    fn cast_expression(&mut self, syntax: &Syntax) -> Result<Value> {
        let types: Vec<Ty> = syntax.fields("type").map(|ty| self.resolve(ty)).collect();
        let (operand, ty) = (syntax.get("value")?, types.first().ok_or_else(|| syntax.malformed())?);
        let value = self.towards(operand, Some(ty).filter(|_| super::overload::is_function(operand)))?;
        types.iter().rev().try_fold(value, |value, ty| self.cast(value, ty))
    }

    fn binary_expression(&mut self, syntax: &Syntax) -> Result<Value> {
        let (first, operator) = (syntax.get("left")?, syntax.get("operator")?.kind());
        let left = self.expression(first)?;
        let right = self.scoped(|lower| {
            if matches!(operator, "&&" | "||") {
                lower.bind(first, operator == "&&");
            }
            lower.expression(syntax.get("right")?)
        })?;
        let constant = left.constant && right.constant;
        let value = self.binary(operator, left, right)?;
        let value =
            if constant && value.ty.is_reference() { self.call_method(value, "intern", Vec::new())? } else { value };
        Ok(Value { constant, ..value })
    }

    fn conditional(&mut self, syntax: &Syntax, target: Option<&Ty>) -> Result<Value> {
        let test = syntax.get("condition")?;
        let condition = self.assigned(test, &BOOLEAN)?;
        let [then, otherwise] = [("consequence", true), ("alternative", false)].map(|(branch, truth)| {
            self.scoped(|lower| {
                lower.bind(test, truth);
                lower.towards(syntax.get(branch)?, target)
            })
        });
        let (then, otherwise) = (then?, otherwise?);
        let constant = condition.constant && then.constant && otherwise.constant;
        let ty = match (self.numeric_join(&then, &otherwise), target.filter(|ty| !ty.is_reference())) {
            (Some(ty), _) => ty,
            (None, Some(primitive)) if then.ty != Ty::Null && otherwise.ty != Ty::Null => primitive.clone(),
            (None, _) => self.world.join(&self.world.boxed(&then.ty), &self.world.boxed(&otherwise.ty)),
        };
        let (then, otherwise) = (self.coerce(then, &ty)?, self.coerce(otherwise, &ty)?);
        Ok(Value { constant, ..Value::new(condition.expr.choose(then.expr, otherwise.expr), ty) })
    }

    /// The type of a choice between two booleans or two numbers.
    fn numeric_join(&mut self, a: &Value, b: &Value) -> Option<Ty> {
        let (first, second) = (self.world.unboxed(&a.ty)?, self.world.unboxed(&b.ty)?);
        Some(Ty::Primitive(match (first.min(second), first.max(second)) {
            _ if a.ty == b.ty => return Some(a.ty.clone()),
            _ if first == second => first,
            (Primitive::Boolean, _) => return None,
            (Primitive::Byte, Primitive::Short) => Primitive::Short,
            (narrow, Primitive::Int) if self.fits(a, narrow) || self.fits(b, narrow) => narrow,
            (_, wide) => wide.max(Primitive::Int),
        }))
    }

    /// Whether a value is a constant `int` that a narrower type can hold.
    fn fits(&mut self, value: &Value, narrow: Primitive) -> bool {
        if !value.constant || value.ty != INT {
            return false;
        }
        let narrowed = value.expr.clone().convert(&Ty::Primitive(narrow)).convert(&INT);
        let same = Expression::Binary(ir::BinaryOp::Equals, narrowed, value.expr.clone());
        scpp_core::evaluate(self.world, &same.into()) == Ok(ir::Value::Boolean(true))
    }

    fn assignment(&mut self, syntax: &Syntax) -> Result<Value> {
        let (mut place, right) = (self.place(syntax.get("left")?)?, syntax.get("right")?);
        let value = match syntax.get("operator")?.kind().trim_end_matches('=') {
            "" => self.assigned(right, &place.ty)?,
            operator => {
                let right = self.expression(right)?;
                let result = self.binary(operator, place.read_before_writing(), right)?;
                self.coerce(result, &place.ty)?
            }
        };
        self.write(place, value)
    }

    fn update(&mut self, syntax: &Syntax) -> Result<Value> {
        let operator = if syntax.child("++").is_some() { "+" } else { "-" };
        let is_prefix = syntax.tokens().first().is_some_and(|token| matches!(token.kind(), "++" | "--"));
        self.step(syntax.first()?, operator, is_prefix)
    }

    fn step(&mut self, operand: &Syntax, operator: &str, is_prefix: bool) -> Result<Value> {
        // The grammar reads `-x++` as `(-x)++`, and likewise with a cast.
        if let (Some(inner), false) = (operand.field("operand").or(operand.field("value")), is_prefix) {
            let value = self.step(inner, operator, false)?;
            return match operand.field("type").map(|ty| self.resolve(ty)) {
                Some(ty) => self.cast(value, &ty),
                None => self.unary(operand.get("operator")?.kind(), value),
            };
        }
        let (mut place, mut effects) = (self.place(operand.bare())?, Vec::new());
        let mut old = place.read_before_writing();
        if !is_prefix {
            old = self.hold(old, &mut effects);
        }
        let new = self.binary(operator, old.clone(), Value::new(Expr::int(1), INT))?.after(effects);
        let new = self.coerce(new, &place.ty)?;
        let written = self.write(place, new)?;
        Ok(if is_prefix { written } else { old.after(vec![written.expr]) })
    }
}
