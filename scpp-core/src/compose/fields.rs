//! The user's loads and stores: of the subject's fields, and of the variables around it that the project names.

use super::labels::word;
use super::site::Site;
use super::{Composer, GLOBAL_NAMESPACE, Subject, fits};
use crate::Diagnostic;
use crate::books::{Ids, TypeH};
use crate::gli::{self, Field, PointerKind, Shape, Storage};
use crate::ir::{Code, Emit, Expr, Function, Type, Variable};
use crate::passes::Location;
use crate::settings::{Read, Text};
use crate::source::Span;
use crate::system::OperationKind;

/// A variable that is always in the same place.
#[derive(Clone)]
pub(super) struct Offered {
    /// Its path in labels.
    name: String,
    /// The keys of its bound.
    keys: Vec<String>,
    ty: TypeH,
    pointer: Expr,
    constant: bool,
    span: Span,
}

impl Composer<'_> {
    /// The subject's own fields that the user loads and stores.
    pub(super) fn offered_fields(&mut self, subject: &Subject) -> Read<Vec<Offered>> {
        let (mut fields, wanted) = (self.own_fields(subject.class), self.settings.fields.as_ref());
        let mut own = wanted.into_iter().flatten().filter(|name| !name.text.contains('.'));
        if let Some(name) = own.find(|name| !fields.iter().any(|(field, _)| fits(&name.text, &field.name))) {
            return Err(name.unknown("field", fields.iter().map(|(field, _)| &*field.name)));
        }
        fields.retain(|(field, _)| {
            wanted.map_or(field.public, |wanted| {
                wanted.iter().any(|name| name.text == field.name || (field.public && fits(&name.text, &field.name)))
            }) && self.is_plain_value(field.ty)
        });
        // Each class on the way to a shared base has room for it, and the outermost holds it.
        let all: Vec<(Field<Ids>, Vec<u32>)> = fields.clone();
        fields.retain(|(field, path)| {
            !all.iter()
                .any(|(other, way)| (&other.name, other.span) == (&field.name, field.span) && way.len() < path.len())
        });
        let whole: Offered = self.whole("", subject.class, subject.pointer.clone());
        Ok(fields.iter().filter_map(|(field, path)| self.member(&whole, field, path)).collect())
    }

    /// Adds the operations for these, and for the entries of `fields` that are paths. All objects must be known.
    pub(super) fn add_fields(&mut self, own: Vec<Offered>) -> Read<()> {
        own.iter().for_each(|field| self.add_load_and_store(field));
        for path in self.settings.fields.iter().flatten().filter(|name| name.text.contains('.')) {
            let field: Offered = self.field_at(path)?;
            self.add_load_and_store(&field);
        }
        Ok(())
    }

    /// The variable at a path that starts at an object, a field of the subject or a global.
    fn field_at(&mut self, path: &Text) -> Read<Offered> {
        self.meet_requirements();
        let mut candidates: Vec<Offered> = self.roots();
        loop {
            let leads_there = |name: &str| path.text.strip_prefix(name).is_some_and(|rest| rest.starts_with('.'));
            if let Some(found) = candidates.iter().find(|candidate| candidate.name == path.text) {
                if self.is_plain_value(found.ty) {
                    return Ok(found.clone());
                }
                let error: Diagnostic =
                    Diagnostic::error("project", path.span, format!("`{}` holds no value", path.text));
                return Err(error.with_help("name the fields of this object one by one").into());
            }
            let wholes: Vec<Offered> = candidates.iter().filter(|whole| leads_there(&whole.name)).cloned().collect();
            let members: Vec<Offered> = wholes.iter().flat_map(|whole| self.members(whole)).collect();
            if members.is_empty() {
                return Err(path.unknown("field", candidates.iter().map(|candidate| &*candidate.name)));
            }
            candidates = members;
        }
    }

    /// Where paths start.
    fn roots(&mut self) -> Vec<Offered> {
        let mut roots: Vec<Offered> = Vec::new();
        for part in self.objects.parts.clone() {
            let named = &self.objects.named[part.object];
            let (name, is_whole): (String, bool) = (named.name.clone(), named.class == Some(part.class));
            match part.route.fixed().filter(|_| is_whole) {
                Some(pointer) if part.object == 0 => {
                    let subject: Offered = self.whole("", part.class, pointer.clone());
                    roots.extend(self.members(&subject));
                }
                Some(pointer) => roots.push(self.whole(&name, part.class, pointer.clone())),
                None => {}
            }
        }
        for (global, variable) in self.books.globals.clone() {
            let declared = self.books.variable(global);
            if matches!(declared.storage, Storage::Global { .. } | Storage::External) {
                let key: String = format!("{GLOBAL_NAMESPACE}.{}", declared.name);
                let global: Offered = Offered {
                    keys: vec![key.clone()],
                    span: declared.span,
                    ..self.whole(&key, declared.ty, Expr::Ref(variable))
                };
                roots.extend([Offered { name: declared.name.clone(), ..global.clone() }, global]);
            }
        }
        roots
    }

    fn whole(&self, name: &str, ty: TypeH, pointer: Expr) -> Offered {
        let keys: Vec<String> = vec![if name.is_empty() { self.system.name.clone() } else { name.into() }];
        Offered { name: name.into(), keys, ty, pointer, constant: false, span: Span::NONE }
    }

    fn members(&mut self, whole: &Offered) -> Vec<Offered> {
        self.own_fields(whole.ty).iter().filter_map(|(field, path)| self.member(whole, field, path)).collect()
    }

    fn member(&mut self, whole: &Offered, field: &Field<Ids>, path: &[u32]) -> Option<Offered> {
        let ty: Type = self.books.ty(whole.ty);
        let (pointer @ Expr::RefField(_, record, _), _) = self.books.program.follow(whole.pointer.clone(), ty, path)?
        else {
            return None;
        };
        let name: String =
            if whole.name.is_empty() { field.name.clone() } else { format!("{}.{}", whole.name, field.name) };
        let mut owners: Vec<String> = whole.keys.clone();
        owners.extend((!whole.name.is_empty()).then(|| whole.name.clone()));
        owners.insert(1, self.class_name(self.books.owner(record)));
        owners.dedup();
        let keys: Vec<String> = owners.iter().map(|owner| format!("{owner}.{}", field.name)).collect();
        Some(Offered { name, keys, ty: field.ty, pointer, constant: field.constant, span: field.span })
    }

    /// Whether a field of this type can be loaded and stored as a whole.
    pub(super) fn is_plain_value(&mut self, ty: crate::books::TypeH) -> bool {
        match &*self.books.describe(ty) {
            gli::Type::Class(class) => !matches!(class.shape, Shape::Object | Shape::Opaque),
            gli::Type::Array(element, _) => self.is_plain_value(*element),
            gli::Type::Pointer(pointer) => pointer.kind != PointerKind::Reference || !self.is_object(pointer.to),
            gli::Type::Handle(views) => {
                views.iter().find(|view| view.is_default).is_some_and(|view| self.is_plain_value(view.ty))
            }
            described => !matches!(described, gli::Type::Refuse(_)),
        }
    }

    fn add_load_and_store(&mut self, field: &Offered) {
        let start = |verb: &str| {
            Code::of(Function { span: field.span, ..Function::new(format!("{verb} {}", field.name), Type::Void) })
        };
        let described = self.books.describe(field.ty);
        if !matches!(&*described, gli::Type::Class(class) if matches!(class.shape, Shape::Callback(_))) {
            let mut code: Code = start("load");
            let value = self.label_at(&mut code, field.pointer.clone(), field.ty);
            code.emit(Emit::Load { object: word(&self.system.name), field: field.name.clone(), value });
            self.add_operation(OperationKind::Load, &field.name, Vec::new(), code);
        }
        if !field.constant && !self.has_no_values(&field.keys) {
            let location: Option<Location> = match field.pointer {
                Expr::RefField(_, record, position) => Some(Location::Field(record, position)),
                Expr::Ref(Variable::Static(id)) => Some(Location::Static(id)),
                _ => None,
            };
            let name: &str = field.name.rsplit('.').next().unwrap_or_default();
            let samples = self.samples(&Site { location, ..Site::new(field.keys.clone(), name, field.ty, field.span) });
            let mut code: Code = start("store");
            let input: Expr = code.parameter(name, samples.carrier());
            let value = samples.build(&self.books.program, &mut code, input);
            code.store(field.pointer.clone(), Expr::local(value));
            self.check_between_calls(&mut code);
            self.add_operation(OperationKind::Store, &field.name, vec![samples.domain()], code);
        }
    }
}
