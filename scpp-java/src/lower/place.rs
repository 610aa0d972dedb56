//! Names, fields and elements.

use scpp_core::gli::Expression;

use super::{Lower, Value};
use crate::code::{Expr, Variable};
use crate::syntax::{Result, Syntax, unknown_name, unsupported};
use crate::types::{ClassId, FieldId, INT, LocalId, Ty};

/// Something that can be read and written. Java makes its checks after the right side of an assignment.
pub(super) struct Place {
    /// Evaluates what says which place it is.
    pub(super) setup: Vec<Expr>,
    pub(super) checks: Vec<Expr>,
    pub(super) expr: Expr,
    pub(super) ty: Ty,
    /// The array that must be able to hold what is written.
    pub(super) holder: Option<Expr>,
    /// What reading gives, if it is a constant.
    pub(super) constant: Option<Expr>,
    /// Its type before type arguments were filled in.
    pub(super) declared: Ty,
}

impl Place {
    pub(super) fn new(expr: Expr, ty: Ty) -> Self {
        Self { setup: Vec::new(), checks: Vec::new(), expr, declared: ty.clone(), ty, holder: None, constant: None }
    }

    pub(super) fn read(mut self) -> Value {
        self.setup.append(&mut self.checks);
        self.constant
            .map_or_else(
                || Value::new(self.expr, self.ty.clone()),
                |constant| Value::constant(constant, self.ty.clone()),
            )
            .after(self.setup)
    }

    /// Makes the checks at once, and gives the old value.
    pub(super) fn read_before_writing(&mut self) -> Value {
        self.setup.append(&mut self.checks);
        Value::new(self.expr.clone(), self.ty.clone())
    }
}

/// What stands before a dot.
pub(super) enum Qualifier {
    Value(Value),
    Type(Ty),
}

impl Lower<'_> {
    pub(super) fn read(&mut self, syntax: &Syntax) -> Result<Value> {
        if let (Some(class), "this") = (syntax.field("object"), syntax.field("field").map_or("", Syntax::kind)) {
            let class = self.named_class(class)?;
            return self.instance(class);
        }
        let place = self.place(syntax)?;
        let (declared, value) = (place.declared.clone(), place.read());
        if declared == value.ty { Ok(value) } else { self.reified(value.expr, &declared, value.ty) }
    }

    pub(super) fn write(&mut self, mut place: Place, mut value: Value) -> Result<Value> {
        if !place.checks.is_empty() || place.holder.is_some() {
            value = self.hold(value, &mut place.setup);
        }
        place.setup.append(&mut place.checks);
        place.setup.extend(place.holder.map(|array| self.store_check(array, &value)).transpose()?);
        Ok(Value::new(place.expr.assign(value.expr), place.ty).after(place.setup))
    }

    pub(super) fn place(&mut self, syntax: &Syntax) -> Result<Place> {
        match syntax.kind() {
            "identifier" => self.variable(syntax.text())?.ok_or_else(|| self.unknown(syntax)),
            "field_access" => self.field_access(syntax),
            "array_access" => {
                let (array, index) =
                    (self.expression(syntax.get("array")?)?, self.assigned(syntax.get("index")?, &INT)?);
                self.element(array, index)
            }
            _ => unsupported(syntax.span(), "an assignment to this"),
        }
    }

    fn unknown(&self, name: &Syntax) -> Box<scpp_core::Diagnostic> {
        unknown_name(name.span(), format!("`{}` is not declared", name.text()))
    }

    pub(super) fn named_class(&mut self, name: &Syntax) -> Result<ClassId> {
        self.resolve(name).class().ok_or_else(|| self.unknown(name))
    }

    /// A variable comes before a type, and a type before a package.
    pub(super) fn qualifier(&mut self, syntax: &Syntax) -> Result<Qualifier> {
        let mut root = syntax;
        while let ("field_access" | "scoped_type_identifier", Ok(left)) = (root.kind(), root.first()) {
            root = left;
        }
        let is_variable =
            matches!(root.kind(), "identifier" | "type_identifier") && self.variable(root.text())?.is_some();
        if !is_variable && let Some(ty) = self.world.try_resolve(syntax, &self.scope) {
            return Ok(Qualifier::Type(ty));
        }
        // Before `::`, the grammar may take a variable for a type.
        Ok(Qualifier::Value(match syntax.kind() {
            "type_identifier" => self.variable(syntax.text())?.ok_or_else(|| self.unknown(syntax))?.read(),
            "scoped_type_identifier" => self.field_access(syntax)?.read(),
            _ => self.expression(syntax)?,
        }))
    }

    /// What a simple name stands for.
    fn variable(&mut self, name: &str) -> Result<Option<Place>> {
        if let Some(&local) = self.locals.iter().rfind(|&&local| self.world[local].name == name) {
            return self.local(local).map(Some);
        }
        for class in self.world.lexical_chain(self.class) {
            let own = self.world.own_type(class);
            if let Some(field) = self.world.find_field(&own, name, self.class) {
                if self.world[field].is_static || self.constant_field(field).is_some() {
                    return Ok(Some(self.static_field(field)));
                }
                return self.instance(class).and_then(|object| self.field_of(object, field)).map(Some);
            }
            if let Some(&local) = self.world[class].captures.iter().find(|&&local| self.world[local].name == name) {
                return self.local(local).map(Some);
            }
        }
        let imported =
            self.static_imports(name).into_iter().find_map(|ty| self.world.find_field(&ty, name, self.class));
        Ok(imported.map(|field| self.static_field(field)))
    }

    /// The classes from which a static member of this name may be imported.
    pub(super) fn static_imports(&mut self, name: &str) -> Vec<Ty> {
        let mut imports = self.world[self.scope.unit].imports.clone();
        imports.retain(|import| import.is_static && import.name.as_deref().is_none_or(|own| own == name));
        imports.sort_by_key(|import| import.name.is_none());
        imports.iter().filter_map(|import| self.world.qualified_class(&import.from)).map(Ty::raw).collect()
    }

    /// A local of this body, or the copy of it that a class around the body holds.
    pub(super) fn local(&mut self, local: LocalId) -> Result<Place> {
        let (ty, constant) = (self.world.type_of(local), self.world[local].constant.clone());
        if let Some(value) = constant.clone() {
            return Ok(Place { constant, ..Place::new(value, ty) });
        }
        if self.locals.contains(&local) {
            return Ok(Place::new(self.use_local(local), ty));
        }
        for class in self.world.lexical_chain(self.class) {
            if let Some(position) = self.world[class].captures.iter().position(|&other| other == local) {
                let holder = self.instance(class)?.expr;
                return Ok(Place::new(self.world.capture_place(holder, class, position), ty));
            }
        }
        unsupported(self.span, format!("this capture of `{}`", self.world[local].name))
    }

    fn field_access(&mut self, syntax: &Syntax) -> Result<Place> {
        let name = syntax.last()?;
        let qualifier = match self.super_qualifier(syntax)? {
            Some(object) => Qualifier::Value(object),
            None => self.qualifier(syntax.first()?)?,
        };
        let (Qualifier::Type(ty) | Qualifier::Value(Value { ty, .. })) = &qualifier;
        if let (Ty::Array(element), "length", Qualifier::Value(array)) = (ty, name.text(), &qualifier) {
            let mut setup = Vec::new();
            let length = self.non_null(array.clone(), &mut setup)?.expr.length(element);
            return Ok(Place { setup, ..Place::new(length, INT) });
        }
        let Some(field) = self.world.find_field(ty, name.text(), self.class) else {
            return Err(self.no_member(ty, name));
        };
        match qualifier {
            Qualifier::Value(object) if !self.world[field].is_static => self.field_of(object, field),
            Qualifier::Value(object) => Ok(Place { setup: vec![object.expr], ..self.static_field(field) }),
            Qualifier::Type(_) => Ok(self.static_field(field)),
        }
    }

    /// The object before the dot in `super.x`, `Outer.super.x` or `Interface.super.x`.
    pub(super) fn super_qualifier(&mut self, syntax: &Syntax) -> Result<Option<Value>> {
        if syntax.child("super").is_none() {
            return Ok(None);
        }
        let class = if syntax.first()?.kind() == "super" { self.class } else { self.named_class(syntax.first()?)? };
        let (object, seen_as) = match self.world.lexical_chain(self.class).contains(&class) {
            true => (self.instance(class)?, self.world.ancestry(class).superclass.unwrap_or(class)),
            false => (self.this()?, class),
        };
        Ok(Some(Value { ty: self.world.view(&object.ty, seen_as).unwrap_or(Ty::Unknown), ..object }))
    }

    pub(super) fn no_member(&self, ty: &Ty, name: &Syntax) -> Box<scpp_core::Diagnostic> {
        let (class, member) = (self.world.describe(ty), name.text());
        let message = match ty {
            Ty::Missing(_) => format!("`{member}` is a member of `{class}`, which has no source"),
            Ty::Unknown => format!("the type that has `{member}` could not be inferred; write it down"),
            Ty::Class(id, _) if self.world.is_library(*id) => format!("`{class}.{member}` is not modelled"),
            _ => format!("`{class}` has no member `{member}`"),
        };
        unknown_name(name.span(), message)
    }

    pub(super) fn field_of(&mut self, object: Value, field: FieldId) -> Result<Place> {
        let (class, declared, mut setup) = (self.world[field].class, self.world[field].ty.clone(), Vec::new());
        let ty = self.world.member_type(&object.ty, class, &declared);
        let object = self.hold(object, &mut setup);
        let checks = self.null_check(&object)?.into_iter().collect();
        let place = Place::new(self.world.field_place(object.expr, field), self.visible(&ty));
        Ok(Place { setup, checks, declared, constant: self.constant_field(field), ..place })
    }

    pub(super) fn static_field(&mut self, field: FieldId) -> Place {
        let place = Place::new(Expression::Variable(Variable::Static(field)).into(), self.world[field].ty.clone());
        match self.constant_field(field) {
            Some(constant) => Place { constant: Some(constant), ..place },
            None => Place { checks: self.initialisation(self.world[field].class).into_iter().collect(), ..place },
        }
    }
}
