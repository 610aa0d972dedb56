//! Types and variables, as the core sees them.

use scpp_core::Diagnostic;
use scpp_core::gli::{self, PointerKind, Shape};
use scpp_core::ir::{Float, Int};
use scpp_core::source::Span;

use crate::ast::{Access, Builtin};
use crate::sema::Sema;
use crate::sema::convert::Init;
use crate::sema::entity::{Base, ClassId, Definition, Field, FnId, Role, Storage, VarId};
use crate::sema::fail::{Res, limit, refuse};
use crate::sema::object::{Key, Slot};
use crate::sema::tree::{Cxx, Expr, Op};
use crate::sema::types::{Cv, Kind, Ty};

/// The most elements that an array may have.
const MAX_LENGTH: u64 = 1 << 20;

impl Sema {
    pub(super) fn core_type(&mut self, ty: Ty) -> Res<gli::Type<Cxx>> {
        let signature = match self.kind(ty) {
            Kind::MemberPointer(class, member) => Some(self.accessor_signature(class, member)),
            Kind::Reference(inner) | Kind::RvalueReference(inner) => self.as_function(inner),
            _ => self.called_signature(ty),
        };
        if let Some(signature) = signature {
            return Ok(gli::Type::Lambda(self.prototype(signature)));
        }
        let int = match self.width(ty) {
            Some(width) if width.bits > 64 => return refuse(Span::NONE, "an integer of 128 bits"),
            width => width.map(|width| Int { bits: width.bits as u8, signed: width.signed }),
        };
        Ok(match (self.kind(ty), int) {
            (Kind::Void, _) => gli::Type::Void,
            (Kind::Bool, _) => gli::Type::Bool,
            (Kind::Tag, _) => gli::Type::Tag,
            (Kind::Enum(id), Some(int)) if !self[id].enumerators.is_empty() => {
                let enumerators = self[id].enumerators.iter().map(|(name, value)| (name.to_string(), *value)).collect();
                gli::Type::Enum { name: self[id].name.to_string(), int, enumerators }
            }
            (_, Some(int)) => gli::Type::Int(int),
            (Kind::Float(builtin), _) => {
                gli::Type::Float(if builtin == Builtin::Float { Float::Single } else { Float::Double })
            }
            (Kind::Null, _) => gli::Type::Pointer(gli::Pointer::new(Ty::CHAR.into(), PointerKind::Plain)),

            (Kind::Pointer(to), _) if to.is_void() => {
                let parts = [("pointer", Ty::NULL), ("type", Ty::LONG_LONG)];
                let fields = parts.map(|(name, ty)| gli::Field::new(name, ty.into(), Span::NONE)).to_vec();
                let mut class = gli::Class::new("pointer", fields, Span::NONE);
                class.shape = Shape::Opaque;
                gli::Type::Class(class)
            }
            (Kind::Pointer(to) | Kind::Reference(to) | Kind::RvalueReference(to), _) => {
                let kind = match self.kind(ty) {
                    Kind::Pointer(_) if to == Ty::CHAR.with(Cv::CONST) => PointerKind::Text,
                    Kind::Pointer(_) => PointerKind::Plain,
                    _ => PointerKind::Reference,
                };
                let mut pointer = gli::Pointer::new(to.into(), kind);
                pointer.writable = !to.is_const() && !matches!(self.kind(ty), Kind::RvalueReference(_));
                gli::Type::Pointer(pointer)
            }
            (Kind::Class(class), _) => gli::Type::Class(self.core_class(class)?),
            _ => match self.as_array(ty) {
                Some((element, Some(length @ ..=MAX_LENGTH))) => gli::Type::Array(element.into(), length as u32),
                Some((_, Some(length))) => return limit(Span::NONE, format!("an array of {length} elements")),
                _ => return refuse(Span::NONE, format!("the type `{}`", self.show(ty))),
            },
        })
    }

    fn core_class(&mut self, class: ClassId) -> Res<gli::Class<Cxx>> {
        let span = self[class].span;
        self.complete(class, span)?;
        self.inference.seal(class);
        let fields = self.slots(class).into_iter().map(|slot| self.core_field(class, slot)).collect::<Res<_>>()?;
        let name = if self[class].name.is_empty() { "unnamed" } else { self[class].name.as_str() };
        let mut core = gli::Class::new(name, fields, span);
        core.qualified_name = Some(self.show(self.class_type(class))).filter(|whole| whole != name);
        core.shape = self.shape(class);
        core.is_abstract = self.is_abstract(class);
        if self[class].is_unknown && !self[class].fields.is_empty() {
            let fields = self[class]
                .fields
                .iter()
                .filter_map(|own| Some(format!("{} {}; ", self.show(own.ty.clone().ok()?), own.name)));
            let line = format!("struct {name} {{ {}}};", fields.collect::<String>());
            let help = "to say otherwise, add its header's folder to `include`, or its definition to `declare` in the project file";
            self.report([Diagnostic::assumption("unknown-type", span, format!("`{name}` is taken to be `{line}`"))
                .with_help(help)]);
        }
        Ok(core)
    }

    fn core_field(&mut self, class: ClassId, slot: Slot) -> Res<gli::Field<Cxx>> {
        let span = self[class].span;
        let hidden = |name: &str, ty: Ty| {
            let mut field: gli::Field<Cxx> = gli::Field::new(name, ty.into(), span);
            field.hidden = true;
            field
        };
        Ok(match slot {
            Slot::Base(base) | Slot::Room(base) => {
                let ty = if slot == Slot::Base(base) { self.class_type(base) } else { self.room(base) };
                let mut field = gli::Field::new(self[base].name.as_str(), ty.into(), span);
                (field.base, field.public) = (true, self.derives_publicly(class, base));
                field
            }
            Slot::Field(index) => {
                let own = self[class].fields[index].clone();
                let ty = self.stored_type(&own).ok();
                if let Some(inner) = ty.and_then(|ty| self.as_class(self.innermost(ty))) {
                    self.check_finite(class, inner, own.span, 0)?;
                }
                let mut field = gli::Field::new(own.name.as_str(), ty.unwrap_or(Ty::BOOL).into(), own.span);
                field.public = own.access == Access::Public && ty.is_some() && !own.name.is_empty();
                field.public &= !(self[class].is_library && own.name.starts_with("__"));
                // A class that the front end has made for itself has no place in any source.
                field.hidden = span.is_none() && own.span.is_none();
                field.constant = ty.is_some_and(|ty| ty.is_const() || self.is_reference(ty));
                field
            }
            Slot::Tag => gli::Field::new("tag", Ty::TAG.into(), span),
            Slot::Link(base) => hidden(&format!("link to {}", self[base].name), Ty::NULL),
            Slot::Active => hidden("active member", Ty::INT),
            Slot::Rest => hidden("other bits", self.rest_type(class)?),
        })
    }

    /// Refuses a class that holds itself, or ever larger instances of its template.
    fn check_finite(&mut self, outer: ClassId, inner: ClassId, span: Span, depth: u32) -> Res<()> {
        if inner == outer || depth > 200 {
            return refuse(span, "a class that contains itself");
        }
        if self.helpers.finite.contains(&inner) || self.complete(inner, span).is_err() {
            return Ok(());
        }
        let fields =
            self[inner].fields.iter().filter_map(|field| self.as_class(self.innermost(field.ty.clone().ok()?)));
        for part in fields.chain(self[inner].bases.iter().map(|base| base.class)).collect::<Vec<_>>() {
            self.check_finite(outer, part, span, depth + 1)?;
        }
        self.helpers.finite.insert(inner);
        Ok(())
    }

    pub(crate) fn shape(&mut self, class: ClassId) -> Shape<Cxx> {
        let own = &self[class];
        if !own.is_library {
            return match own.closure {
                Some(_) => Shape::Opaque,
                None if self.is_object(class) => Shape::Object,
                None if own.is_unknown && own.fields.is_empty() => Shape::Opaque,
                None => Shape::Fields,
            };
        }
        let shapes = [
            ("sequence", Shape::Sequence),
            ("string", Shape::String),
            ("view", Shape::View),
            ("ring", Shape::Ring),
            ("optional", Shape::Optional),
            ("transparent", Shape::Transparent),
            ("pointer", Shape::Pointer),
            ("opaque", Shape::Opaque),
            ("object", Shape::Object),
        ];
        match shapes.into_iter().find(|(name, _)| own.has_attribute(name)) {
            Some((_, shape)) => shape,
            None if own.closure.is_some() => Shape::Opaque,
            None if own.has_attribute("variant") => Shape::Variant(self.alternatives(class)),
            None if own.has_attribute("function") => {
                self.wrapping_constructor(class).map_or(Shape::Opaque, Shape::Callback)
            }
            None => Shape::Fields,
        }
    }

    /// A word for each argument of a variant, with its position if another has the same.
    fn alternatives(&self, variant: ClassId) -> Vec<String> {
        let types = self[variant].instance_of.map(|(_, arguments)| self.list(arguments).to_vec()).unwrap_or_default();
        let word = |&ty: &Ty| {
            let name = self.as_class(ty).map_or_else(|| self.show(ty.bare()), |class| self[class].name.to_string());
            let bare = name.rsplit("::").next().unwrap_or_default().trim_start_matches("basic_");
            bare.replace(|c: char| !c.is_alphanumeric(), "_")
        };
        let words: Vec<String> = types.iter().map(word).collect();
        let is_shared = |own: &String| words.iter().filter(|other| *other == own).count() > 1;
        words
            .iter()
            .enumerate()
            .map(|(at, own)| if is_shared(own) { format!("{own}{at}") } else { own.clone() })
            .collect()
    }

    /// Whether a class of the user's has an identity. A struct of plain data has none, and neither has an exception.
    fn is_object(&self, class: ClassId) -> bool {
        let own = &self[class];
        if self.helpers.objects.contains(&class)
            || own.bases.iter().any(|base| self[base.class].has_attribute("object"))
        {
            return true;
        }
        if own.is_library
            || self.all_bases(class).iter().any(|&base| self[base].is_library && self[base].name == "exception")
        {
            return false;
        }
        if self.is_tagged_data(class) {
            return false;
        }
        let is_open = !own.fields.is_empty() && own.fields.iter().all(|field| field.access == Access::Public);
        let acts = |function: FnId| {
            let method = &self[function];
            let only_reads = method.signature.as_ref().is_ok_and(|signature| signature.cv.contains(Cv::CONST));
            let is_stub = matches!(method.definition, Definition::Missing) && self.instance_around(own.scope).is_none();
            let is_operator = method.name.starts_with("operator") && (is_open || method.name != "operator()");
            method.role == Role::Plain && !method.is_static && (is_stub || !(is_operator || is_open && only_reads))
        };
        own.is_polymorphic
            || self.own_methods(class).into_iter().any(acts)
            || own.bases.iter().any(|base| self.is_object(base.class))
    }

    /// Whether a class is public data with a virtual destructor and no method, and is the base of no other.
    fn is_tagged_data(&self, class: ClassId) -> bool {
        let is_data = |part: ClassId| {
            let own = &self[part];
            let is_special = |function: FnId| self[function].role != Role::Plain || self[function].is_implicit;
            !own.is_unknown
                && !own.is_library
                && own.bases.iter().all(|base: &Base| base.access == Access::Public && !base.is_virtual)
                && own.fields.iter().all(|field: &Field| field.access == Access::Public)
                && self.own_methods(part).into_iter().all(is_special)
        };
        self[class].is_polymorphic
            && !self[class].fields.is_empty()
            && self.all_bases(class).into_iter().chain([class]).all(is_data)
            && !self.all_classes().any(|other: ClassId| self[other].bases.iter().any(|base: &Base| base.class == class))
    }

    /// The constructor that makes a `std::function` from a function value.
    fn wrapping_constructor(&mut self, class: ClassId) -> Option<FnId> {
        let function = *self.list(self[class].instance_of?.1).first()?;
        let (pointer, span) = (self.pointer_to(function), self[class].span);
        let signature = self.plain_signature(Ty::VOID, &[pointer]);
        Some(self.helper(Key::Wrapper(class), |sema| {
            let constructor = sema.synthesise("wrap", Some(class), signature, span, |sema, _, params| {
                let this = sema.receiver(span)?;
                Ok(sema.initialise(this, Init::Direct(params))?.into())
            });
            sema[constructor].role = Role::Constructor;
            constructor
        }))
    }

    pub(super) fn core_variable(&mut self, variable: VarId) -> gli::Variable<Cxx> {
        let storage = match self[variable].storage {
            Storage::Local(_) | Storage::Alias { .. } => gli::Storage::Local,
            Storage::StaticLocal => gli::Storage::StaticLocal,
            Storage::Global(_) => self.global_storage(variable),
        };
        let own = &self[variable];
        let mut core = gli::Variable::new(own.name.as_str(), own.ty.into(), own.span);
        core.storage = storage;
        core
    }

    fn global_storage(&mut self, variable: VarId) -> gli::Storage<Cxx> {
        let span = self[variable].span;
        if !self.is_defined(variable) && self.sources.is_users(span)
            || !self.is_defined(variable)
                && self.as_class(self[variable].ty).is_some_and(|class| self[class].has_attribute("object"))
        {
            return gli::Storage::External;
        }
        let initialiser =
            self.resolve_global(variable).unwrap_or_else(|fail| Some(Expr::refusal(&fail, Ty::VOID, span)));
        let ty = self[variable].ty;
        let is_fixed = ty.cv == Cv::CONST
            && self
                .as_class(self.innermost(ty))
                .is_none_or(|class| self[class].fields.iter().all(|field| !field.is_mutable));
        let value = match initialiser.as_ref().and_then(Expr::op) {
            Some(Op::Assign(_, value)) if is_fixed => self.plain_value(value),
            _ => None,
        };
        match value {
            Some(value) => gli::Storage::Constant(value),
            None => {
                gli::Storage::Global { order: self.initialisation_order(variable, initialiser.as_ref()), initialiser }
            }
        }
    }
}
