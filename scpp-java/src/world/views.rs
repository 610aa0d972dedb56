//! How labels and bounds see references.

use scpp_core::gli::{self, Pointer, PointerKind, Shape};
use scpp_core::ir::{Float, Int};
use scpp_core::source::Span;

use super::{Kind, World};
use crate::code::{Jvm, Type, View};
use crate::types::{BOOLEAN, ClassId, FieldId, INT, OBJECT, Primitive, Ty};

impl World {
    /// The views of a reference of this type, each with whether an input without a bound takes its values.
    pub(crate) fn views(&mut self, ty: &Ty) -> Vec<(View, bool)> {
        let erased = self.erasure(ty);
        let mut views = match (self.value_view(ty), &erased) {
            (Some(view), _) => vec![(view, true)],
            (None, Ty::Class(..) | Ty::Unknown) => self.polymorphic_views(erased.class().unwrap_or(OBJECT)),
            (None, _) => Vec::new(),
        };
        if views.iter().all(|(view, _)| *view != View::Object(OBJECT))
            && !matches!(views[..], [(View::Enum(_) | View::Boxed(_) | View::Text, _)])
        {
            views.push((View::Object(OBJECT), false));
        }
        views
    }

    /// The view of a type whose objects show as values.
    fn value_view(&mut self, ty: &Ty) -> Option<View> {
        let Ty::Class(class, _) = *ty else { return matches!(ty, Ty::Array(_)).then(|| View::Elements(ty.clone())) };
        let kind = self[class].kind;
        Some(match kind {
            Kind::Enum => View::Enum(class),
            Kind::Record => View::Record { ty: ty.clone(), named: false },
            _ if !self.is_library(class) => return None,
            _ if *ty == self.string() => View::Text,
            _ if class == self.library("java.util.Optional") => View::Optional(self.argument(ty, class, 0)?),
            _ if self.element_type(ty).is_some() => View::Elements(ty.clone()),
            _ => View::Boxed(self.unboxed(ty)?),
        })
    }

    /// Values come before objects, and a class before those that it extends.
    fn polymorphic_views(&mut self, class: ClassId) -> Vec<(View, bool)> {
        let first = ["Integer", "Boolean", "Long", "Double"].map(|name| self.lang(name));
        let last = ["Float", "Short", "Byte", "Character", "String"].map(|name| self.lang(name));
        let mut classes: Vec<ClassId> = first.into_iter().chain(self.users_classes()).chain(last).collect();
        classes.retain(|&other| other != class && self[other].kind != Kind::Interface && self.inherits(other, class));
        let is_closed = self[class].syntax.has_modifier("sealed");
        let (mut views, mut objects) = (Vec::new(), Vec::new());
        for other in classes {
            match self.value_view(&Ty::raw(other)) {
                Some(View::Record { ty, .. }) => views.push((View::Record { ty, named: true }, is_closed)),
                Some(view) => views.push((view, is_closed)),
                None => objects.push(other),
            }
        }
        let is_general = self.is_library(class) && !views.is_empty() && (class == OBJECT || self[class].is_abstract());
        let takes_values = is_general
            && (self[class].kind != Kind::Interface
                || first.iter().chain(&last).any(|&other| self.inherits(other, class)));
        views.iter_mut().take(usize::from(takes_values)).for_each(|(_, is_default)| *is_default = true);
        objects.retain(|_| class != OBJECT);
        objects.sort_by_cached_key(|&other| std::cmp::Reverse(self.chain(other).len()));
        views.extend(objects.into_iter().map(|other| (View::Object(other), is_closed && !self[other].is_abstract())));
        if self.is_object(class) {
            let is_default = !(takes_values || (is_closed && self[class].is_abstract()));
            views.push((View::Object(class), is_default));
        }
        views
    }

    /// Whether the objects of a class have names, and calls on them are actions.
    pub(crate) fn is_object(&mut self, class: ClassId) -> bool {
        match self[class].kind {
            Kind::Class => !self.is_library(class) || class == OBJECT || self.is_throwable(class),
            kind => kind == Kind::Interface,
        }
    }

    fn argument(&mut self, ty: &Ty, class: ClassId, position: usize) -> Option<Ty> {
        let view = self.view(ty, class)?;
        Some(self.bindings(&view).into_iter().nth(position)?.1)
    }

    /// The type of the elements of an array or a container; those of a map are pairs.
    pub(crate) fn element_type(&mut self, ty: &Ty) -> Option<Ty> {
        match (ty, self.view(ty, self.library("java.util.Map"))) {
            (Ty::Array(element), _) => Some(Ty::clone(element)),
            (_, Some(Ty::Class(_, arguments))) => Some(Ty::Class(self.library("scpp.Pair"), arguments)),
            _ => self.argument(ty, self.lang("Iterable"), 0),
        }
    }

    /// The fields of a record, with their types.
    pub(crate) fn components(&mut self, ty: &Ty) -> Vec<(FieldId, Ty)> {
        let (fields, bindings) = (self.instance_fields(ty.class().unwrap_or(OBJECT)), self.bindings(ty));
        fields.into_iter().map(|field| (field, self[field].ty.substitute(&bindings))).collect()
    }

    pub(crate) fn view_type(&mut self, view: &View) -> gli::Type<Jvm> {
        let field = |name: &str, ty| gli::Field::new(name, ty, Span::NONE);
        let (shape, fields) = match view {
            View::Object(class) => {
                return gli::Type::Pointer(Pointer::new(Type::Object(*class), PointerKind::Reference));
            }
            View::Boxed(primitive) => return primitive_type(*primitive),
            View::Enum(class) => {
                let names = self.enum_constants(*class).into_iter().map(|constant| self[constant].name.clone());
                return enumeration(&self[*class].name, names);
            }
            View::Text => (Shape::View, vec![field("characters", Type::Text), field("length", Type::Value(INT))]),
            View::Elements(ty) => {
                let element = self.element_type(ty).unwrap_or(Ty::Unknown);
                (Shape::Sequence, vec![field("elements", Type::Value(element).pointer())])
            }
            View::Optional(value) => {
                (Shape::Optional, vec![field("present", Type::Value(BOOLEAN)), field("value", value.into())])
            }
            View::Record { ty, named } => {
                let name = ty.class().filter(|_| *named).map(|class| field("class", Type::Name(class)));
                let components = self.components(ty).into_iter().map(|(id, ty)| field(&self[id].name, Type::Value(ty)));
                (Shape::Fields, name.into_iter().chain(components).collect())
            }
        };
        let name = if let View::Record { ty, .. } = view { self.describe(ty) } else { "view".into() };
        let mut class = gli::Class::new(name, fields, Span::NONE);
        class.shape = shape;
        gli::Type::Class(class)
    }
}

pub(crate) fn enumeration(name: &str, names: impl IntoIterator<Item = String>) -> gli::Type<Jvm> {
    gli::Type::Enum {
        name: name.into(),
        int: Int { bits: 32, signed: true },
        enumerators: names.into_iter().zip(0..).collect(),
    }
}

pub(crate) fn primitive_type(primitive: Primitive) -> gli::Type<Jvm> {
    let signed = |bits| gli::Type::Int(Int { bits, signed: true });
    match primitive {
        Primitive::Boolean => gli::Type::Bool,
        Primitive::Byte => signed(8),
        Primitive::Short => signed(16),
        Primitive::Char => gli::Type::Int(Int { bits: 16, signed: false }),
        Primitive::Int => signed(32),
        Primitive::Long => signed(64),
        Primitive::Float => gli::Type::Float(Float::Single),
        Primitive::Double => gli::Type::Float(Float::Double),
    }
}
