//! Arrays.

use scpp_core::gli::{Expression, Loop, Statement};
use scpp_core::ir::BinaryOp;

use super::place::Place;
use super::{Lower, Value};
use crate::code::{Expr, Function, Stmt, Type};
use crate::syntax::{Result, Syntax, unsupported};
use crate::types::{INT, Ty};
use crate::world::with_dimensions;

impl Lower<'_> {
    pub(super) fn element(&mut self, array: Value, index: Value) -> Result<Place> {
        let Ty::Array(element) = array.ty.clone() else {
            return unsupported(self.span, "an index into what is no array");
        };
        let mut setup = Vec::new();
        let (array, index) = (self.hold(array, &mut setup), self.hold(index, &mut setup));
        let unsigned = |number: Expr| number.convert(Type::Unsigned(32));
        let outside =
            unsigned(index.expr.clone()).binary(BinaryOp::GreaterEqual, unsigned(array.expr.clone().length(&element)));
        let mut checks: Vec<Expr> = self.null_check(&array)?.into_iter().collect();
        checks.push(self.runtime("failIndex", Vec::new())?.expr.only_if(outside));
        let is_exact = !element.is_reference() || element.class().is_some_and(|class| self.world[class].is_final());
        let place = Place::new(array.expr.clone().element(index.expr, &element), Ty::clone(&element));
        Ok(Place { setup, checks, holder: (!is_exact).then_some(array.expr), ..place })
    }

    pub(super) fn store_check(&mut self, array: Expr, value: &Value) -> Result<Expr> {
        let holds = array.dispatch(Function::Holds(Ty::Null), vec![value.expr.clone()]);
        Ok(self.runtime("failStore", Vec::new())?.expr.only_if(holds.negated()))
    }

    pub(super) fn array_creation(&mut self, syntax: &Syntax) -> Result<Value> {
        let ty = with_dimensions(self.resolve(syntax.get("type")?), syntax);
        if let Some(initialiser) = syntax.field("value") {
            return self.array_initialiser(initialiser, &ty);
        }
        let (mut effects, mut lengths) = (Vec::new(), Vec::new());
        for dimension in syntax.fields("dimensions").filter(|dimension| dimension.kind() == "dimensions_expr").take(255)
        {
            let length = self.assigned(dimension.first()?, &INT)?;
            lengths.push(self.hold(length, &mut effects));
        }
        for length in &lengths {
            effects.push(self.runtime("checkSize", vec![length.clone()])?.expr);
        }
        Ok(Value::new(self.nested_array(&lengths, &ty), ty).after(effects))
    }

    fn nested_array(&mut self, lengths: &[Value], ty: &Ty) -> Expr {
        let ([length, inner @ ..], Ty::Array(element)) = (lengths, ty) else {
            return Expression::Zero(ty.into()).into();
        };
        let each = self.nested_array(inner, element);
        self.tabulate(length.expr.clone(), element, |_| each).expr
    }

    pub(super) fn array_initialiser(&mut self, syntax: &Syntax, ty: &Ty) -> Result<Value> {
        let Ty::Array(element) = ty else { return Err(syntax.malformed()) };
        let items = syntax.parts().map(|item| Ok(self.assigned(item, element)?.expr)).collect::<Result<_>>()?;
        Ok(self.array_of(items, element))
    }

    pub(super) fn array_of(&mut self, items: Vec<Expr>, element: &Ty) -> Value {
        let cell = self.temporary(Type::from(element).pointer());
        let mut effects =
            vec![cell.clone().assign(Expression::Allocate(element.into(), Expr::int(items.len())).into())];
        effects.extend(
            items.into_iter().enumerate().map(|(index, item)| slot(&cell, Expr::int(index), element).assign(item)),
        );
        self.array_around(cell, element).after(effects)
    }

    /// An array whose elements are computed from their indices. `length` is read many times.
    pub(crate) fn tabulate(&mut self, length: Expr, element: &Ty, item: impl FnOnce(Expr) -> Expr) -> Value {
        let (cell, index) = (self.temporary(Type::from(element).pointer()), self.temporary(&INT));
        let fill = slot(&cell, index.clone(), element).assign(item(index.clone()));
        let allocate = cell.clone().assign(Expression::Allocate(element.into(), length.clone()).into());
        let effects = vec![allocate, Expression::Statement(count(index, length, fill.into())).into()];
        self.array_around(cell, element).after(effects)
    }

    /// The array with the elements at a pointer.
    pub(crate) fn array_around(&mut self, elements: Expr, element: &Ty) -> Value {
        let (ty, storage, mut effects) = (element.clone().array(), Type::Array(element.primitive()), Vec::new());
        let array = self.allocate(storage.clone(), &mut effects).deref(storage);
        effects.push(array.clone().field(0).field(0).assign(Expression::Tag(self.world.erasure(&ty)).into()));
        effects.push(array.clone().field(1).assign(elements));
        Value::new(array.field(0).address(), ty).after(effects)
    }

    /// A copy of an array that is not null, cut or padded with zeros to a length.
    pub(super) fn resized(&mut self, array: Value, length: Value) -> Result<Value> {
        let Ty::Array(element) = array.ty.clone() else { return unsupported(self.span, "a copy of what is no array") };
        let mut effects = Vec::new();
        let (array, length) = (self.hold(array, &mut effects).expr, self.hold(length, &mut effects).expr);
        let copy = self.tabulate(length, &element, |index| {
            let is_old = index.clone().binary(BinaryOp::SmallerThan, array.clone().length(&element));
            is_old.choose(array.clone().element(index, &element), Expression::Zero((&*element).into()).into())
        });
        let copy = self.hold(copy, &mut effects);
        effects.push(copy.expr.clone().tag().assign(array.tag()));
        Ok(copy.after(effects))
    }
}

fn slot(cell: &Expr, index: Expr, element: &Ty) -> Expr {
    Expr::from(Expression::Offset(cell.clone(), index, element.into())).deref(element.into())
}

/// Runs `body` for each `index` from 0 up to `end`.
pub(super) fn count(index: Expr, end: Expr, body: Stmt) -> Stmt {
    let mut repeat = Loop::new(Some(index.clone().binary(BinaryOp::SmallerThan, end)), body);
    repeat.step = Some(index.clone().assign(index.clone().binary(BinaryOp::Plus, Expr::int(1))));
    Stmt::block([index.assign(Expr::int(0)).into(), Statement::Loop(repeat).into()])
}
