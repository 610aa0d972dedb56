//! Declares the fields, methods and constructors of a class.

use std::rc::Rc;

use super::{Access, Body, Field, Initialiser, Kind, Members, Method, World};
use crate::syntax::Syntax;
use crate::types::{ClassId, FieldId, LocalId, MethodId, Ty};
use crate::world::Scope;

impl World {
    pub(crate) fn members(&mut self, class: ClassId) -> Rc<Members> {
        if let Some(known) = &self[class].members {
            return known.clone();
        }
        let (mut members, syntax) = (Members::default(), self[class].syntax.clone());
        let components = syntax.field("parameters").filter(|_| self[class].kind == Kind::Record);
        for component in self.declare_parameters(components, &self.inside(class)) {
            let (name, ty, span) = (self[component].name.clone(), self.type_of(component), self[component].span);
            let field = Field {
                name,
                class,
                ty,
                access: Access::Private,
                is_static: false,
                is_final: true,
                position: 0,
                value: None,
                constant: None,
                span,
            };
            self.add_field(field, &mut members);
        }
        for declaration in self[class].declarations() {
            self.declare_member(class, &declaration, &mut members);
        }
        for declaration in self.generated_members(class, &members) {
            let method = self.declare_method(class, &declaration);
            self.add_unless_written(method, &mut members.methods);
        }
        if members.constructors.is_empty() || components.is_some() {
            let implicit = Method::new(&self[class].name, class, Ty::Void, Body::Implicit, syntax.span());
            let parameters = self.declare_parameters(components, &self.inside(class));
            let is_variadic = components.is_some_and(|list| list.child("spread_parameter").is_some());
            let implicit = self.add_method(Method { is_constructor: true, parameters, is_variadic, ..implicit });
            self.add_unless_written(implicit, &mut members.constructors);
        }
        self[class].members.insert(members.into()).clone()
    }

    /// An abstract method, as a member of the class of a stub: with its receiver, and with its type arguments.
    pub(crate) fn as_member(&mut self, class: ClassId, method: MethodId) -> MethodId {
        let mut copy = self[method].clone();
        if !copy.is_abstract() || copy.class == class {
            return method;
        }
        if let Some(&known) = self.adopted.get(&(class, method)) {
            return known;
        }
        let own = self.own_type(class);
        for parameter in &mut copy.parameters {
            let (name, span) = (self[*parameter].name.clone(), self[*parameter].span);
            let ty = self.member_type(&own, copy.class, &self.type_of(*parameter));
            *parameter = self.add_local(&name, &ty, span);
        }
        let result = self.member_type(&own, copy.class, &copy.result);
        let copy = self.add_method(Method { class, result, ..copy });
        *self.adopted.entry((class, method)).or_insert(copy)
    }

    /// Makes `method` the only member of the class of a lambda.
    pub(crate) fn set_only_member(&mut self, method: MethodId) {
        let class = self[method].class;
        self[class].members = Some(Members { methods: vec![method], ..Members::default() }.into());
    }

    fn add_unless_written(&mut self, method: MethodId, written: &mut Vec<MethodId>) {
        if !written.iter().any(|&other| self.same_signature(self[method].class, other, method)) {
            written.push(method);
        }
    }

    fn declare_member(&mut self, class: ClassId, declaration: &Syntax, members: &mut Members) {
        let in_interface = self[class].kind == Kind::Interface;
        let field = |name: &Syntax, ty, value| Field {
            name: name.name().into(),
            class,
            ty,
            access: access(declaration, in_interface),
            is_static: in_interface || declaration.has_modifier("static"),
            is_final: in_interface || declaration.has_modifier("final"),
            position: 0,
            value,
            constant: None,
            span: name.field("name").unwrap_or(name).span(),
        };
        match declaration.kind() {
            "field_declaration" | "constant_declaration" => {
                let Some(ty) = declaration.field("type") else { return };
                for declarator in declaration.fields("declarator") {
                    let ty = self.resolve_declared(ty, declarator, &self.inside(class));
                    let broken = declaration.check().is_err().then_some(declaration);
                    let value = self.defined_value(class, declarator.name(), declaration);
                    let value = value.or(broken.or(declarator.field("value")).cloned());
                    self.add_field(field(declarator, ty, value), members);
                }
            }
            "enum_constant" => {
                let constant = field(declaration, Ty::raw(class), Some(declaration.clone()));
                self.add_field(Field { access: Access::Public, is_static: true, is_final: true, ..constant }, members);
            }
            "method_declaration" => members.methods.push(self.declare_method(class, declaration)),
            "constructor_declaration" | "compact_constructor_declaration" => {
                members.constructors.push(self.declare_method(class, declaration));
            }
            "block" => members.initialisers.push(Initialiser::Block(declaration.clone())),
            "static_initializer" => {
                members.static_initialisers.extend(declaration.child("block").cloned().map(Initialiser::Block))
            }
            _ => {}
        }
    }

    /// What `define` gives a static final field of the user's.
    fn defined_value(&mut self, class: ClassId, name: &str, declaration: &Syntax) -> Option<Syntax> {
        let is_constant = self[class].kind == Kind::Interface
            || ["static", "final"].iter().all(|word| declaration.has_modifier(word));
        if !is_constant || self.is_library(class) {
            return None;
        }
        let qualified = format!("{}.{name}", self[class].name);
        let mut defines = self.input.define.iter().map(|define| define.split_once('=').unwrap_or((define, "true")));
        let text = defines.rfind(|(key, _)| [name, &qualified].contains(key))?.1.to_string();
        self.parse_expression("<define>", &text).map_err(|error| self.diagnostics.push(*error)).ok()
    }

    fn add_field(&mut self, field: Field, members: &mut Members) {
        let id = FieldId(self.fields.len());
        let previous = members.fields.iter().rfind(|&&other| self[other].is_static == field.is_static);
        if field.value.is_some() {
            if field.is_static { &mut members.static_initialisers } else { &mut members.initialisers }
                .push(Initialiser::Field(id));
        }
        self.fields.push(Field { position: previous.map_or(0, |&other| self[other].position + 1), ..field });
        members.fields.push(id);
    }

    fn declare_method(&mut self, class: ClassId, syntax: &Syntax) -> MethodId {
        let mut scope = self.inside(class);
        let type_parameters = self.declare_type_parameters(syntax, &mut scope);
        let is_compact = syntax.kind() == "compact_constructor_declaration";
        let list = if is_compact { &self[class].syntax } else { syntax }.field("parameters").cloned();
        let result = syntax.field("type").map_or(Ty::Void, |ty| self.resolve_declared(ty, syntax, &scope));
        let body = match syntax.field("body") {
            None if syntax.has_modifier("native") => Body::Native,
            None if syntax.check().is_ok() => Body::Abstract,
            _ => Body::Source(syntax.clone()),
        };
        let method = Method {
            type_parameters,
            parameters: self.declare_parameters(list.as_ref(), &scope),
            access: access(syntax, self[class].kind == Kind::Interface),
            is_static: syntax.has_modifier("static"),
            is_constructor: syntax.kind() != "method_declaration",
            is_variadic: list.is_some_and(|list| list.child("spread_parameter").is_some()),
            ..Method::new(syntax.name(), class, result, body, syntax.field("name").unwrap_or(syntax).span())
        };
        self.add_method(method)
    }

    pub(crate) fn declare_parameters(&mut self, list: Option<&Syntax>, scope: &Scope) -> Vec<LocalId> {
        let mut declare = |parameter: &Syntax| {
            let (declarator, ty) = match parameter.kind() {
                "formal_parameter" => (parameter, self.resolve_declared(parameter.field("type")?, parameter, scope)),
                "spread_parameter" => {
                    let ty = parameter.parts().find(|part| part.kind() != "modifiers")?;
                    (parameter.last().ok()?, self.resolve(ty, scope).array())
                }
                _ => return None,
            };
            Some(self.add_local(declarator.name(), &ty, parameter.span()))
        };
        list.into_iter().flat_map(Syntax::parts).filter_map(&mut declare).collect()
    }

    pub(crate) fn instance_fields(&mut self, class: ClassId) -> Vec<FieldId> {
        self.members(class).fields.iter().copied().filter(|&field| !self[field].is_static).collect()
    }

    pub(crate) fn enum_constants(&mut self, class: ClassId) -> Vec<FieldId> {
        self.members(class).fields.iter().copied().filter(|&field| self[field].is_enum_constant()).collect()
    }
}

fn access(declaration: &Syntax, in_interface: bool) -> Access {
    match () {
        () if declaration.has_modifier("private") => Access::Private,
        () if declaration.has_modifier("protected") => Access::Protected,
        () if in_interface || declaration.has_modifier("public") => Access::Public,
        () => Access::Package,
    }
}
