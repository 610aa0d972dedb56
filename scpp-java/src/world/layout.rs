//! Where the parts of objects and arrays are.
//!
//! An object holds its superclass, its own fields, the object around it if it is inner, and its captured locals.

use scpp_core::gli::{self, Expression};
use scpp_core::source::Span;

use super::{Access, World};
use crate::code::{Expr, Jvm, Type, View};
use crate::syntax::Syntax;
use crate::types::{ClassId, FieldId, INT, OBJECT, Ty};

impl World {
    pub(crate) fn object_layout(&mut self, class: ClassId) -> Vec<gli::Field<Jvm>> {
        let Some(superclass) = self.ancestry(class).superclass.or((class != OBJECT).then_some(OBJECT)) else {
            return vec![gli::Field::new("class", Type::Tag, Span::NONE)];
        };
        let mut layout = vec![base(superclass)];
        for id in self.instance_fields(class) {
            let (is_settled, field) = (self.is_settled(id), &self[id]);
            let mut part = gli::Field::new(&field.name, (&field.ty).into(), field.span);
            (part.public, part.constant) = (field.access == Access::Public, is_settled);
            layout.push(part);
        }
        let hidden = |name: &str, ty| gli::Field::new(name, ty, Span::NONE);
        layout.extend(self[class].is_inner.then(|| hidden("this$0", Type::REFERENCE)));
        for &local in &self[class].captures {
            let ty = self.type_of(local);
            layout.push(hidden(&self[local].name, if ty.is_reference() { Type::REFERENCE } else { Type::Value(ty) }));
        }
        layout
    }

    /// Whether a field keeps the value that construction gives it, so that it can give an object its name.
    fn is_settled(&mut self, id: FieldId) -> bool {
        let field = self[id].clone();
        let is_object =
            self.views(&field.ty).iter().all(|(view, is_default)| !is_default || matches!(view, View::Object(_)));
        let assigns = |node: &Syntax| {
            let target = node.field("left").filter(|_| node.kind() == "assignment_expression");
            target.is_some_and(|target| target.field("field").unwrap_or(target).text() == field.name)
        };
        let reassigns = |node: &Syntax| {
            matches!(node.kind(), "method_declaration" | "lambda_expression") && node.contains(&assigns)
        };
        let file = self.lexical_chain(field.class).pop().unwrap_or(field.class);
        field.is_final
            || (field.ty.is_reference()
                && (is_object || field.access != Access::Public)
                && !self[file].syntax.contains(&reassigns))
    }

    pub(crate) fn array_layout(element: &Ty) -> Vec<gli::Field<Jvm>> {
        vec![base(OBJECT), gli::Field::new("elements", Type::from(element).pointer(), Span::NONE)]
    }

    /// The class and its superclasses, without `Object`.
    pub(crate) fn chain(&mut self, class: ClassId) -> Vec<ClassId> {
        std::iter::successors(Some(class), |&class| self.ancestry(class).superclass)
            .take_while(|&class| class != OBJECT)
            .collect()
    }

    /// From a reference that is not null to the pointer to its object as a `class`.
    pub(crate) fn open(&mut self, reference: Expr, class: ClassId) -> Expr {
        // A reference that was just made from such a pointer leads straight back to it.
        let (chain, mut place) = (self.chain(class), None);
        if let Expression::AddressOf(whole) = &reference.0.0 {
            place = chain.iter().try_fold(whole, |place, _| {
                if let Expression::Field(whole, 0) = &place.0.0 { Some(whole) } else { None }
            });
        }
        match place.map(|place| &place.0.0) {
            Some(Expression::Deref(pointer, Type::Object(own))) if *own == class => pointer.clone(),
            _ => chain
                .into_iter()
                .rfold(reference, |pointer, class| Expression::Enclosing(pointer, Type::Object(class), 0).into()),
        }
    }

    /// From a pointer to a `class` to the reference.
    pub(crate) fn close(&mut self, pointer: Expr, class: ClassId) -> Expr {
        self.chain(class).iter().fold(pointer.deref(Type::Object(class)), |place, _| place.field(0)).address()
    }

    fn part(&mut self, reference: Expr, class: ClassId, position: usize) -> Expr {
        self.open(reference, class).deref(Type::Object(class)).field(position)
    }

    pub(crate) fn field_place(&mut self, reference: Expr, field: FieldId) -> Expr {
        self.part(reference, self[field].class, 1 + self[field].position)
    }

    pub(crate) fn outer_place(&mut self, reference: Expr, class: ClassId) -> Expr {
        let position = 1 + self.instance_fields(class).len();
        self.part(reference, class, position)
    }

    pub(crate) fn capture_place(&mut self, reference: Expr, class: ClassId, capture: usize) -> Expr {
        let position = 1 + self.instance_fields(class).len() + usize::from(self[class].is_inner) + capture;
        self.part(reference, class, position)
    }
}

fn base(class: ClassId) -> gli::Field<Jvm> {
    let mut field = gli::Field::new("super", Type::Object(class), Span::NONE);
    (field.base, field.public) = (true, true);
    field
}

/// The parts that a reference leads to.
impl Expr {
    pub(crate) fn tag(self) -> Self {
        self.deref(Type::Object(OBJECT)).field(0)
    }

    /// The place of the pointer to the elements of an array.
    pub(crate) fn elements(self, element: &Ty) -> Self {
        let storage = Type::Array(element.primitive());
        Self::from(Expression::Enclosing(self, storage.clone(), 0)).deref(storage).field(1)
    }

    pub(crate) fn length(self, element: &Ty) -> Self {
        Self::from(Expression::Length(self.elements(element), element.into())).convert(&INT)
    }

    pub(crate) fn element(self, index: Expr, element: &Ty) -> Self {
        Self::from(Expression::Offset(self.elements(element), index, element.into())).deref(element.into())
    }
}
