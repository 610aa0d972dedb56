//! The code that converts between references and their views.

use scpp_core::gli::Expression;

use super::{Lower, Value};
use crate::code::{Expr, Type, View};
use crate::syntax::Result;
use crate::types::{CHAR, INT, OBJECT, Ty};
use crate::world::Kind;

impl Lower<'_> {
    pub(super) fn applies(&mut self, reference: Expr, view: &View) -> Result<Expr> {
        let ty = match view {
            // Only a stub is an object of just an interface, and it is named as an `Object`.
            View::Object(class) if self.world[*class].kind == Kind::Interface => return Ok(Expr::truth(false)),
            View::Object(class) | View::Enum(class) => Ty::raw(*class),
            View::Boxed(primitive) => self.world.boxed(&Ty::Primitive(*primitive)),
            View::Text => self.world.string(),
            View::Elements(Ty::Array(_)) | View::Optional(_) => return Ok(Expr::truth(true)),
            View::Elements(_) => Ty::raw(self.world.library("scpp.Container")),
            View::Record { ty, .. } => ty.clone(),
        };
        self.has_type(reference, &ty)
    }

    pub(super) fn show(&mut self, reference: Expr, view: &View) -> Result<Expr> {
        let (object, mut effects) = (|ty| Value::fixed(reference.clone(), ty), Vec::new());
        let parts = match view {
            View::Object(class) => return Ok(self.world.open(reference, *class)),
            View::Enum(class) => return Ok(self.library_field(object(Ty::raw(*class)), "Enum")?.expr),
            View::Boxed(primitive) => {
                return Ok(self.unbox(object(self.world.boxed(&Ty::Primitive(*primitive))))?.expr);
            }
            View::Text => {
                let characters = self.call_method(object(self.world.string()), "chars", Vec::new())?;
                let characters = self.hold(characters, &mut effects).expr;
                vec![characters.clone().elements(&CHAR), characters.length(&CHAR)]
            }
            View::Elements(Ty::Array(element)) => vec![reference.elements(element)],
            View::Elements(_) => {
                let container = object(Ty::raw(self.world.library("scpp.Container")));
                vec![self.call_method(container, "contents", Vec::new())?.expr.elements(&Ty::Null)]
            }
            View::Optional(_) => {
                let optional = object(Ty::raw(self.world.library("java.util.Optional")));
                let value = self.call_method(optional, "orElse", vec![Value::new(Expr::null(), Ty::Null)])?.expr;
                vec![value.clone().equals_null().negated(), value]
            }
            View::Record { ty, named } => {
                let fields = self
                    .world
                    .components(ty)
                    .into_iter()
                    .map(|(field, _)| self.world.field_place(reference.clone(), field));
                named.then(|| Expr::int(0)).into_iter().chain(fields).collect()
            }
        };
        effects.push(Expression::Aggregate(Type::View(view.clone()), parts).into());
        Ok(Expr::sequence(effects))
    }

    pub(super) fn build(&mut self, value: Expr, view: &View) -> Result<Expr> {
        let part = |position| value.clone().field(position);
        Ok(match view {
            View::Object(class) => return Ok(self.world.close(value, *class)),
            View::Enum(class) => {
                let constants = self.call_static(*class, "values", Vec::new())?;
                self.element(constants, Value::new(value, INT))?.read()
            }
            View::Boxed(primitive) => self.coerce(Value::new(value, Ty::Primitive(*primitive)), &Ty::raw(OBJECT))?,
            View::Text => {
                let characters = self.tabulate(part(1), &CHAR, |index| {
                    Expr::from(Expression::Offset(part(0), index, (&CHAR).into())).deref((&CHAR).into())
                });
                self.new_object(&self.world.string(), vec![characters])?
            }
            View::Elements(Ty::Array(element)) => self.array_around(part(0), element),
            View::Elements(ty) => {
                let (container, elements) = (self.container_for(ty), self.array_around(part(0), &Ty::raw(OBJECT)));
                let container = self.new_object(&container, Vec::new())?;
                self.runtime("filled", vec![container, elements])?
            }
            View::Optional(_) => {
                let held = Value::new(part(0).choose(part(1), Expr::null()), Ty::raw(OBJECT));
                self.call_static(self.world.library("java.util.Optional"), "ofNullable", vec![held])?
            }
            View::Record { ty, named } => {
                let components = self.world.components(ty).into_iter().zip(usize::from(*named)..);
                self.new_object(ty, components.map(|((_, ty), position)| Value::new(part(position), ty)).collect())?
            }
        }
        .expr)
    }

    /// The class of a container that comes from outside.
    fn container_for(&mut self, ty: &Ty) -> Ty {
        let usual = ["ArrayList", "HashSet", "ArrayDeque", "HashMap"]
            .map(|name| Ty::raw(self.world.library(&format!("java.util.{name}"))));
        usual.into_iter().find(|class| self.world.is_subtype(class, ty) == Some(true)).unwrap_or(ty.clone())
    }
}
