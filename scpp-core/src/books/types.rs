//! The class books: from the types of a language to those of SCPP.

use std::collections::HashMap;
use std::rc::Rc;

use super::{Books, Ids, TypeH, misuse};
use crate::Diagnostic;
use crate::gli::{self, Class};
use crate::ir::{Field, Record, RecordId, Type};
use crate::source::Span;
use crate::verify::MAX_SCALARS;

#[derive(Default)]
pub(super) struct Types {
    described: HashMap<TypeH, Rc<gli::Type<Ids>>>,
    classes: HashMap<TypeH, Rc<Class<Ids>>>,
    /// Each type with its number of scalars; `None` while it is being laid out.
    laid_out: HashMap<TypeH, Option<(Type, u64)>>,
    owners: HashMap<RecordId, TypeH>,
    /// The empty records that stand for types without a model.
    refused: HashMap<RecordId, Diagnostic>,
}

impl Books<'_> {
    pub(crate) fn describe(&mut self, ty: TypeH) -> Rc<gli::Type<Ids>> {
        self.types.described.entry(ty).or_insert_with(|| Rc::new(self.language.ty(&ty))).clone()
    }

    pub(crate) fn class(&mut self, ty: TypeH) -> Option<Rc<Class<Ids>>> {
        let described = self.describe(ty);
        let gli::Type::Class(class) = &*described else { return None };
        Some(self.types.classes.entry(ty).or_insert_with(|| Rc::new(class.clone())).clone())
    }

    pub(crate) fn ty(&mut self, ty: TypeH) -> Type {
        self.lay_out(ty).0
    }

    pub(crate) fn record(&mut self, class: TypeH) -> Option<RecordId> {
        if let Type::Record(record) = self.ty(class) { Some(record) } else { None }
    }

    /// The class that a record was made for.
    pub(crate) fn owner(&self, record: RecordId) -> Option<TypeH> {
        self.types.owners.get(&record).copied()
    }

    /// Why a type has no model.
    pub(crate) fn refusal(&self, ty: &Type) -> Option<&Diagnostic> {
        if let Type::Record(record) = ty { self.types.refused.get(record) } else { None }
    }

    fn lay_out(&mut self, ty: TypeH) -> (Type, u64) {
        match self.types.laid_out.get(&ty) {
            Some(Some(known)) => return known.clone(),
            Some(None) => return self.refuse(misuse(Span::NONE, "a class holds itself")),
            None => self.types.laid_out.insert(ty, None),
        };
        let mut layout = match &*self.describe(ty) {
            gli::Type::Void => (Type::Void, 1),
            gli::Type::Bool => (Type::Bool, 1),
            gli::Type::Int(int) | gli::Type::Enum { int, .. } => (Type::Int(*int), 1),
            gli::Type::Float(float) => (Type::Float(*float), 1),
            gli::Type::Pointer(_) | gli::Type::Handle(_) => (Type::Pointer, 1),
            gli::Type::Lambda(_) => (Type::Lambda, 1),
            gli::Type::Tag => (Type::I32, 1),
            gli::Type::Array(element, length) => {
                let (element, size) = self.lay_out(*element);
                (Type::Array(element.into(), *length), size.max(1) * u64::from(*length))
            }
            gli::Type::Class(class) => self.lay_out_class(ty, class),
            gli::Type::Refuse(diagnostic) => self.refuse(diagnostic.clone()),
        };
        if layout.1 > MAX_SCALARS {
            layout = self.refuse(too_large(Span::NONE));
        }
        self.types.laid_out.insert(ty, Some(layout.clone()));
        layout
    }

    fn lay_out_class(&mut self, ty: TypeH, class: &Class<Ids>) -> (Type, u64) {
        let (mut fields, mut total) = (Vec::new(), 0);
        for field in &class.fields {
            let (ty, size) = self.lay_out(field.ty);
            fields.push(Field { name: field.name.clone(), ty });
            total += size.max(1);
        }
        if total > MAX_SCALARS {
            return self.refuse(too_large(class.span));
        }
        let record = self.add_record(&class.name, fields);
        self.types.owners.insert(record, ty);
        (Type::Record(record), total)
    }

    fn refuse(&mut self, diagnostic: Diagnostic) -> (Type, u64) {
        let record = self.add_record("Refused", Vec::new());
        self.types.refused.insert(record, diagnostic);
        (Type::Record(record), 0)
    }

    pub(super) fn add_record(&mut self, name: &str, fields: Vec<Field>) -> RecordId {
        self.program.records.push(Record { name: name.into(), fields });
        RecordId::from(self.program.records.len() - 1)
    }
}

fn too_large(span: Span) -> Diagnostic {
    Diagnostic::error("limit", span, format!("this array or object holds more than {MAX_SCALARS} values"))
        .with_help("make it smaller with `define`, or stub the class that holds it")
}
