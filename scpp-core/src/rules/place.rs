//! Places: reading, writing and pointing to them. A reference is a pointer, so nothing is copied in or out.

use super::Rules;
use crate::books::{Access, Owner, VariableH};
use crate::gli::{Shape, Storage};
use crate::ir::{Expr, Step, StmtKind, Type, Value, Variable};

/// What an expression gives.
pub(super) enum Operand {
    Value(Expr, Type),
    Place(Place),
}

impl Operand {
    pub(super) const VOID: Self = Self::Value(Expr::Constant(Value::VoidType, Type::Void), Type::Void);
}

#[derive(Clone)]
pub(super) struct Place {
    pub(super) way: Way,
    pub(super) ty: Type,
    /// The variable of an object that this is a part of, with the pointer to that object, if accesses show.
    pub(super) owner: Option<(Owner, Option<Expr>)>,
}

#[derive(Clone)]
pub(super) enum Way {
    Direct(Variable, Vec<Step>),
    Pointer(Expr),
}

impl Place {
    pub(super) fn variable(variable: Variable, ty: Type) -> Self {
        Self { way: Way::Direct(variable, Vec::new()), ty, owner: None }
    }

    pub(super) fn at(pointer: Expr, ty: Type) -> Self {
        Self { way: Way::Pointer(pointer), ty, owner: None }
    }

    /// Calls `f` on each expression that says which place it is.
    pub(super) fn parts(&mut self, f: &mut dyn FnMut(&mut Expr)) {
        match &mut self.way {
            Way::Pointer(pointer) => f(pointer),
            Way::Direct(_, path) => path.iter_mut().for_each(|step| {
                if let Step::Index(index) = step {
                    f(index);
                }
            }),
        }
        if let Some((_, Some(object))) = &mut self.owner {
            f(object);
        }
    }
}

impl Rules<'_, '_> {
    pub(super) fn named(&mut self, handle: VariableH) -> Place {
        let (variable, ty) = self.variable(handle);
        let declared = self.books.variable(handle);
        let shows = self.books.accesses.is_some()
            && matches!(declared.storage, Storage::Global { .. } | Storage::External)
            && self.books.language.sources().is_users(declared.span);
        Place { owner: shows.then_some((Owner::Global(handle), None)), ..Place::variable(variable, ty) }
    }

    pub(super) fn field(&mut self, whole: Place, field: u32) -> Option<Place> {
        self.modelled(&whole.ty)?;
        let Type::Record(record) = whole.ty else { return self.misuse("`Field` of something that is no class") };
        let Some(ty) = self.books.program.type_of_field(record, field).cloned() else {
            return self.misuse("`Field` with a position that its class does not have");
        };
        let own = matches!(whole.way, Way::Pointer(Expr::This)) && self.code.function.receiver == Some(record);
        let mut owner = whole.owner.clone();
        if let Some(class) = self.books.owner(record).filter(|_| self.books.accesses.is_some())
            && let Some(declared) = self.books.class(class).filter(|declared| matches!(declared.shape, Shape::Object))
        {
            let shows = !own && !declared.fields[field as usize].base;
            owner = shows.then(|| (Owner::Field(class, field), Some(self.pointer_to(&whole))));
        }
        let way = match whole.way {
            _ if own => Way::Direct(Variable::Global(field), Vec::new()),
            Way::Direct(variable, path) => Way::Direct(variable, [path, vec![Step::Field(field)]].concat()),
            Way::Pointer(pointer) => Way::Pointer(Expr::RefField(pointer.into(), record, field)),
        };
        Some(Place { way, ty, owner })
    }

    pub(super) fn element(&mut self, array: Place, index: Expr) -> Option<Place> {
        self.modelled(&array.ty)?;
        let Type::Array(element, _) = &array.ty else { return self.misuse("`Index` of something that is no array") };
        let way = match array.way {
            Way::Direct(variable, path) => Way::Direct(variable, [path, vec![Step::Index(index)]].concat()),
            Way::Pointer(pointer) => Way::Pointer(element_pointer(pointer, &array.ty, element, index)),
        };
        Some(Place { way, ty: Type::clone(element), owner: array.owner })
    }

    pub(super) fn pointer_to(&mut self, place: &Place) -> Expr {
        if let Way::Direct(Variable::Local(local), _) = place.way {
            self.addressed.insert(local);
        }
        self.walk(place, true)
    }

    /// The pointer to a place or, for a direct one, its value.
    fn walk(&self, place: &Place, pointing: bool) -> Expr {
        let (variable, path) = match &place.way {
            Way::Direct(variable, path) => (*variable, path),
            Way::Pointer(pointer) => return pointer.clone(),
        };
        let program = &self.books.program;
        let mut expr = if pointing { Expr::Ref(variable) } else { Expr::Read(variable) };
        let mut ty = program.type_of_variable(&self.code.function, variable);
        for step in path {
            (expr, ty) = match (step, ty) {
                (Step::Field(field), Some(Type::Record(record))) => {
                    let part = if pointing { Expr::RefField } else { Expr::Member };
                    (part(expr.into(), *record, *field), program.type_of_field(*record, *field))
                }
                (Step::Index(index), Some(array @ Type::Array(element, _))) if pointing => {
                    (element_pointer(expr, array, element, index.clone()), Some(&**element))
                }
                (Step::Index(index), Some(Type::Array(element, _))) => {
                    (Expr::At(expr.into(), index.clone().into()), Some(&**element))
                }
                _ => (expr, None),
            };
        }
        expr
    }

    pub(super) fn read(&mut self, place: &Place) -> Option<Expr> {
        self.modelled(&place.ty)?;
        self.show_access(place, false);
        let Way::Pointer(pointer) = &place.way else { return Some(self.walk(place, false)) };
        let local = self.keeper(place.ty.clone());
        self.code.push(StmtKind::RefLoad { local, pointer: pointer.clone() });
        Some(Expr::local(local))
    }

    pub(super) fn write(&mut self, place: &Place, value: Expr, ty: &Type) -> Option<()> {
        self.modelled(&place.ty)?;
        let is_byte = |ty: &Type| matches!(ty, Type::Int(int) if int.bits == 8);
        let value = match &place.ty {
            wanted if wanted == ty => value,
            wanted if is_byte(wanted) && is_byte(ty) => Expr::Convert(wanted.clone(), value.into()),
            _ => return self.misuse("`Assign` with a value of another type than its place"),
        };
        self.act(match place.way.clone() {
            Way::Direct(variable, path) => StmtKind::Assign { variable, path, value },
            Way::Pointer(pointer) => StmtKind::RefAssign { pointer, value },
        });
        self.show_access(place, true);
        Some(())
    }

    /// A label shows an uninitialised local without a fault.
    pub(super) fn is_initialised(&mut self, place: &Place) -> Expr {
        use crate::ir::{BinaryOp, Label, LocalId, Value};
        let (local, from): (LocalId, Expr) = (self.code.temporary(place.ty.clone()), self.pointer_to(place));
        self.code.push(StmtKind::Copy { to: Expr::Ref(Variable::Local(local)), from, ty: place.ty.clone() });
        let [shown, blank]: [Expr; 2] = [Label::Of(Expr::local(local)), Label::Constant(Value::Uninitialised)]
            .map(|label: Label| Expr::Label(label.into()));
        Expr::local(self.code.hold(Expr::binary(BinaryOp::NotEquals, Type::Label, shown, blank), Type::Bool))
    }

    pub(super) fn copy(&mut self, to: &Place, from: &Place) -> Option<()> {
        if !to.ty.is_scalar() {
            let value = self.read(from)?;
            return self.write(to, value, &from.ty);
        }
        let (to, from, ty) = (self.pointer_to(to), self.pointer_to(from), to.ty.clone());
        self.act(StmtKind::Copy { to, from, ty });
        Some(())
    }

    fn show_access(&mut self, place: &Place, is_store: bool) {
        let Some((owner, object)) = place.owner.clone() else { return };
        if let Some(function) = self.books.access(Access { owner, is_store }) {
            self.code.push(StmtKind::Call {
                result: None,
                function,
                receiver: None,
                arguments: object.into_iter().collect(),
            });
        }
    }

    /// Refuses a type that has no model.
    pub(super) fn modelled(&mut self, ty: &Type) -> Option<()> {
        match self.books.refusal(ty).cloned() {
            Some(diagnostic) if diagnostic.span.is_none() => self.refuse(diagnostic),
            Some(diagnostic) => self.refuse(diagnostic.with_related(self.code.span, "needed here")),
            None => Some(()),
        }
    }
}

fn element_pointer(to_array: Expr, array: &Type, element: &Type, index: Expr) -> Expr {
    let first = Expr::RefElement(to_array.into(), array.clone());
    match index {
        Expr::Constant(Value::Number(0), _) => first,
        _ => Expr::Offset(first.into(), index.into(), element.clone()),
    }
}
