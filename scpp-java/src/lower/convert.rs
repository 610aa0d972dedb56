//! Conversions, casts and tests of types.

use super::{Lower, Value};
use crate::code::{Expr, Function};
use crate::syntax::{Result, Syntax, unsupported};
use crate::types::{BOOLEAN, OBJECT, Primitive, Ty};

impl Lower<'_> {
    /// An expression in the context of an assignment to `ty`.
    pub(super) fn assigned(&mut self, syntax: &Syntax, ty: &Ty) -> Result<Value> {
        let value = self.towards(syntax, Some(ty))?;
        self.coerce(value, ty)
    }

    pub(super) fn condition(&mut self, syntax: &Syntax) -> Result<Expr> {
        Ok(self.assigned(syntax, &BOOLEAN)?.expr)
    }

    /// Converts a value without checking a reference. The code is taken to compile, so it may narrow.
    pub(crate) fn coerce(&mut self, value: Value, ty: &Ty) -> Result<Value> {
        match (&value.ty, ty) {
            (Ty::Void, _) | (_, Ty::Void) => self.mismatch(&value.ty, ty),
            (Ty::Primitive(from), Ty::Primitive(to)) => self.convert_primitive(*from, *to, value),
            (Ty::Primitive(own), _) => {
                let primitive = self.world.unboxed(ty).unwrap_or(*own);
                let value = self.coerce(value, &Ty::Primitive(primitive))?;
                let boxed = self.call_static(self.world.lang(primitive.box_name()), "valueOf", vec![value])?;
                Ok(Value::new(boxed.expr, ty.clone()))
            }
            (_, Ty::Primitive(_)) => self.unbox(value).and_then(|value| self.coerce(value, ty)),
            _ => Ok(Value { ty: ty.clone(), ..value }),
        }
    }

    pub(super) fn mismatch<T>(&self, from: &Ty, to: &Ty) -> Result<T> {
        unsupported(
            self.span,
            format!("a conversion from `{}` to `{}`", self.world.describe(from), self.world.describe(to)),
        )
    }

    fn convert_primitive(&mut self, from: Primitive, to: Primitive, value: Value) -> Result<Value> {
        let (constant, ty) = (value.constant, Ty::Primitive(to));
        let expr = match (from, to) {
            _ if from == to => return Ok(value),
            (Primitive::Boolean, _) | (_, Primitive::Boolean) => return self.mismatch(&value.ty, &ty),
            _ if from.is_float() && to == Primitive::Long => self.runtime("toLong", vec![value])?.expr,
            _ if from.is_float() && !to.is_float() => self.runtime("toInt", vec![value])?.expr.convert(&ty),
            _ => match value.expr.literal().filter(|number| (0..128).contains(number) && !to.is_float()) {
                Some(number) => Expr::number(number, &ty),
                None => value.expr.convert(&ty),
            },
        };
        Ok(Value { constant, ..Value::new(expr, ty) })
    }

    /// The primitive that a value is or holds.
    pub(super) fn unbox(&mut self, value: Value) -> Result<Value> {
        match self.world.unboxed(&value.ty) {
            Some(_) if !value.ty.is_reference() => Ok(value),
            Some(primitive) => self.library_field(value, primitive.box_name()),
            None => unsupported(self.span, format!("a use of `{}` as a primitive", self.world.describe(&value.ty))),
        }
    }

    /// The first field of an object of a class in `java.lang`: the value of a box, or the ordinal of an enum.
    pub(crate) fn library_field(&mut self, object: Value, class: &str) -> Result<Value> {
        let fields = self.world.instance_fields(self.world.lang(class));
        let Some(&field) = fields.first() else { return unsupported(self.span, format!("the class `{class}`")) };
        self.field_of(object, field).map(super::place::Place::read)
    }

    /// Unboxes a number, and widens it to at least an `int`.
    pub(super) fn promote(&mut self, value: Value) -> Result<(Value, Primitive)> {
        let value = self.unbox(value)?;
        let primitive = value.ty.primitive().unwrap_or(Primitive::Int).max(Primitive::Int);
        Ok((self.coerce(value, &Ty::Primitive(primitive))?, primitive))
    }

    pub(super) fn cast(&mut self, value: Value, ty: &Ty) -> Result<Value> {
        if !value.ty.is_reference() || (!ty.is_reference() && self.world.unboxed(&value.ty).is_some()) {
            return self.coerce(value, ty);
        }
        let failure = self.runtime("failCast", Vec::new())?.expr;
        let boxed = self.world.boxed(ty);
        let value = self.checked(value, &boxed, failure)?;
        self.coerce(value, ty)
    }

    /// A reference as a `ty`, with `failure` if it is an object of another type.
    fn checked(&mut self, value: Value, ty: &Ty, failure: Expr) -> Result<Value> {
        if self.world.is_subtype(&value.ty, ty) == Some(true) {
            return Ok(Value { ty: ty.clone(), ..value });
        }
        let mut effects = Vec::new();
        let value = self.hold(value, &mut effects);
        let fits = value.expr.clone().equals_null().or(self.has_type(value.expr.clone(), ty)?);
        effects.push(failure.only_if(fits.negated()));
        Ok(Value::new(value.expr, ty.clone()).after(effects))
    }

    /// What a generic member gives, as the type that it has here. Where an unchecked cast has made that untrue, the
    /// compiler decides whether Java throws.
    pub(super) fn reified(&mut self, expr: Expr, declared: &Ty, ty: Ty) -> Result<Value> {
        if self.in_library() || ty.is_vague() || !matches!(declared, Ty::Variable(_)) {
            return Ok(Value::new(expr, ty));
        }
        // Only a run can tell, so the refusal is the library's, which `inspect` does not list.
        let failure: Expr = self.runtime("checkGeneric", vec![Value::new(Expr::truth(false), BOOLEAN)])?.expr;
        self.checked(Value::new(expr, declared.clone()), &ty, failure)
    }

    /// Whether a reference that is not null is a `ty`.
    pub(crate) fn has_type(&mut self, reference: Expr, ty: &Ty) -> Result<Expr> {
        match self.world.erasure(ty) {
            Ty::Class(OBJECT, _) => Ok(Expr::truth(true)),
            ty if ty.is_vague() => unsupported(
                self.span,
                format!("a test for the type `{}`, which has no source,", self.world.describe(&ty)),
            ),
            ty => Ok(reference.dispatch(Function::Is(ty), Vec::new())),
        }
    }

    /// Throws if a value that can be read many times is null.
    pub(super) fn null_check(&mut self, value: &Value) -> Result<Option<Expr>> {
        if value.fixed {
            return Ok(None);
        }
        Ok(Some(self.runtime("failNull", Vec::new())?.expr.only_if(value.expr.clone().equals_null())))
    }

    /// Adds the evaluation of a reference and its check to `effects`.
    pub(super) fn non_null(&mut self, value: Value, effects: &mut Vec<Expr>) -> Result<Value> {
        let value = self.hold(value, effects);
        effects.extend(self.null_check(&value)?);
        Ok(Value::fixed(value.expr, value.ty))
    }
}
