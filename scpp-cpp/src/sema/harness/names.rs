//! Gives the compiled objects the names that they have in labels.

use scpp_core::gli::{Part, Shape};

use super::{Writer, literal};
use crate::ast::Access;
use crate::sema::entity::{ClassId, Field, Lazy, Storage};
use crate::sema::types::{Kind, Ty};

/// How many elements of an array have names.
const NAMED_ELEMENTS: u64 = 256;

/// An expression for the pointer to something.
#[derive(Clone)]
struct Way {
    pointer: String,
    /// What must be declared for that.
    needs: Vec<String>,
    /// It passes no pointer field, so the members of what it leads to have names too.
    is_direct: bool,
}

impl Way {
    fn to(pointer: String) -> Self {
        Way { pointer, needs: Vec::new(), is_direct: true }
    }

    fn then(&self, pointer: String) -> Self {
        Way { pointer, ..self.clone() }
    }
}

impl Writer<'_> {
    pub(super) fn name_objects(&mut self) {
        for (number, object) in self.rig.objects.iter().enumerate() {
            let Some(class) = self.sema.as_class(object.class.ty()) else { continue };
            let way: Way = Way::to(format!("object{number}()"));
            match object.part {
                Part::Fake => {}
                Part::Subject => self.name_part(&object.name, "", class, &way, ""),
                Part::Owned => {
                    let (prefix, maker) = (format!("{}.", object.name), format!("make{number}()"));
                    self.name_part(&object.name, &prefix, class, &way, &maker);
                }
                _ => self.name_part(&object.name, &format!("{}.", object.name), class, &way, ""),
            }
        }
        for variable in self.sema.globals.clone() {
            let own = &self.sema[variable];
            if let Storage::Global(global) = &own.storage
                && self.sema.sources.is_users(own.span)
                && let Some(whole) = self.sema.qualify(global.home, own.name)
                && self.sema.is_defined(variable)
            {
                let (name, ty): (String, Ty) = (own.name.to_string(), own.ty);
                self.name_within(&name, ty, &Way::to(format!("__builtin_addressof({whole})")));
            }
        }
    }

    /// Names an object as a `class`, as each of its bases, and then its members. `maker` makes a new one, if need be.
    fn name_part(&mut self, name: &str, prefix: &str, class: ClassId, way: &Way, maker: &str) {
        let Some(spelt) = self.sema.spell_class(class) else { return };
        if self.system.objects.iter().any(|object| object.name == name) {
            let finder = |pointer: &str| format!(", []() -> const {spelt}* {{ return {pointer}; }}");
            let makes: String = if maker.is_empty() { String::new() } else { finder(maker) };
            let verb: &str = if way.is_direct { "name" } else { "alias" };
            self.preparations.push(format!("{verb}<{spelt}>({}{}{makes});", literal(name), finder(&way.pointer)));
            self.shown.insert(self.sema.class_type(class));
            for need in &way.needs {
                if !self.objects.contains(need) {
                    self.objects.push(need.clone());
                }
            }
        }
        for base in self.sema[class].bases.clone() {
            // Only a cast in C's manner leads to a private base.
            if let Some(cast) = self.sema.spell_class(base.class).filter(|_| self.is_object(base.class)) {
                let maker: String = if maker.is_empty() { String::new() } else { format!("({cast}*){maker}") };
                self.name_part(name, prefix, base.class, &way.then(format!("({cast}*){}", way.pointer)), &maker);
            }
        }
        if way.is_direct {
            self.name_fields(prefix, class, way);
        }
    }

    fn name_fields(&mut self, prefix: &str, class: ClassId, way: &Way) {
        for (position, field) in self.sema[class].fields.clone().into_iter().enumerate() {
            if let (Ok(ty), Some(way)) = (&field.ty, self.way_to_field(class, position, &field, way)) {
                self.name_within(&format!("{prefix}{}", field.name), *ty, &way);
            }
        }
    }

    fn way_to_field(&self, class: ClassId, position: usize, field: &Field, way: &Way) -> Option<Way> {
        let pointer: String = format!("&{}", self.sema.qualify(self.sema[class].scope, field.name)?);
        if field.access == Access::Public {
            return Some(way.then(format!("field({}, {pointer})", way.pointer)));
        }
        let key: i128 = self.sema.class_type(class).number() * 1000 + position as i128;
        let mut way: Way = way.then(format!("field({}, member(Key<{key}>()))", way.pointer));
        way.needs.push(format!("template struct Expose<{key}, {pointer}>;"));
        Some(way)
    }

    /// Names the objects in a variable.
    fn name_within(&mut self, name: &str, ty: Ty, way: &Way) {
        let class: Option<ClassId> =
            self.sema.as_class(ty).filter(|&class| matches!(self.sema[class].state, Lazy::Done(Ok(()))));
        let arguments: Vec<Ty> = class
            .and_then(|class| self.sema[class].instance_of.filter(|_| self.sema[class].is_library))
            .map(|(_, arguments)| self.sema.list(arguments).to_vec())
            .unwrap_or_default();
        let library_name: &str =
            class.filter(|_| !arguments.is_empty()).map_or("", |class| self.sema[class].name.as_str());
        match (self.sema.kind(ty), library_name, &arguments[..], class) {
            (Kind::Array(element, Some(length)), ..) | (_, "array", &[element, length], _) => {
                let may_hold: bool = !self.sema.is_arithmetic(element);
                let (Kind::Value(_, length), true) = (self.sema.kind(length), may_hold) else { return };
                for index in 0..NAMED_ELEMENTS.min(length as u64) {
                    let way: Way = way.then(format!("element({}, {index})", way.pointer));
                    self.name_within(&format!("{name}[{index}]"), element, &way);
                }
            }
            (Kind::Pointer(target), ..) | (_, "unique_ptr" | "shared_ptr", &[target, ..], _) => {
                if let Some(class) = self.sema.as_class(target).filter(|&class| self.is_object(class)) {
                    let way: Way = Way { is_direct: false, ..way.then(format!("target({})", way.pointer)) };
                    self.name_part(name, "", class, &way, "");
                }
            }
            (.., Some(class)) => match self.sema.shape(class) {
                Shape::Object => self.name_part(name, &format!("{name}."), class, way, ""),
                Shape::Fields if !self.sema[class].is_library => self.name_fields(&format!("{name}."), class, way),
                _ => {}
            },
            _ => {}
        }
    }
}
