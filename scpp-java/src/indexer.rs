//! Answers the core's questions.

use scpp_core::gli::{self, FunctionKind, Indexer, Interpreter, Pointer, PointerKind, Shape, Snippet, Storage};
use scpp_core::ir::Int;
use scpp_core::source::{Sources, Span};
use scpp_core::{Diagnostic, closest};

use crate::code::{Expr, Function, Jvm, Stmt, Type, Variable, View};
use crate::types::{BOOLEAN, CHAR, ClassId, MethodId, OBJECT, Ty};
use crate::world::{Access, Body, Kind, World, enumeration, primitive_type};

impl Indexer<Jvm> for World {
    fn sources(&self) -> &Sources {
        &self.sources
    }

    fn find_class(&mut self, name: &str) -> Result<Type, Diagnostic> {
        let class = self.class_named(name)?;
        if self[class].kind == Kind::Enum || self[class].is_inner {
            return Err(Diagnostic::unsupported(
                self[class].syntax.span(),
                "an enum or an inner class as an object of its own",
            ));
        }
        Ok(Type::Object(class))
    }

    fn ty(&mut self, ty: &Type) -> gli::Type<Jvm> {
        match ty {
            Type::Value(Ty::Void) | Type::AnyOf(_) => gli::Type::Void,
            Type::Value(Ty::Primitive(primitive)) => primitive_type(*primitive),
            Type::Value(reference) => gli::Type::Handle(
                self.views(reference).into_iter().map(|(view, is_default)| self.lens(view, is_default)).collect(),
            ),
            Type::Object(id) => {
                let mut class =
                    gli::Class::new(self[*id].name.clone(), self.object_layout(*id), self[*id].syntax.span());
                (class.qualified_name, class.is_abstract) = (Some(self.qualified_name(*id)), self[*id].is_abstract());
                class.shape = if self.is_object(*id) { Shape::Object } else { Shape::Opaque };
                gli::Type::Class(class)
            }
            Type::Array(element) => {
                let mut class =
                    gli::Class::new("array", Self::array_layout(&element.map_or(Ty::Null, Ty::Primitive)), Span::NONE);
                class.shape = Shape::Opaque;
                gli::Type::Class(class)
            }
            Type::View(view) => self.view_type(view),
            Type::Name(class) => enumeration(&self[*class].name, [self[*class].name.clone()]),
            Type::Text => gli::Type::Pointer(Pointer::new(Type::Value(CHAR), PointerKind::Text)),
            Type::Pointer(to) => gli::Type::Pointer(Pointer::new(Type::clone(to), PointerKind::Plain)),
            Type::Characters(length) => gli::Type::Array(Type::Value(CHAR), *length),
            Type::Unsigned(bits) => gli::Type::Int(Int { bits: *bits, signed: false }),
            Type::Tag => gli::Type::Tag,
        }
    }

    fn variable(&mut self, variable: &Variable) -> gli::Variable<Jvm> {
        let mut global = match *variable {
            Variable::Local(local) => {
                return gli::Variable::new(&self[local].name, self[local].ty.clone(), self[local].span);
            }
            Variable::Initialised(class) => {
                gli::Variable::new(format!("{} is initialised", self[class].name), Type::Value(BOOLEAN), Span::NONE)
            }
            // Without a place in the user's code, reading the constant of an enum is no action.
            Variable::Static(field) if self[field].is_enum_constant() => {
                gli::Variable::new(&self[field].name, Type::REFERENCE, Span::NONE)
            }
            Variable::Static(field) => {
                gli::Variable::new(&self[field].name, Type::from(&self[field].ty), self[field].span)
            }
        };
        global.storage = Storage::Global { initialiser: None, order: 0 };
        global
    }

    fn function(&mut self, function: &Function) -> gli::Function<Jvm> {
        let (name, receiver, result) = match function {
            Function::Method(method) | Function::Whole(method) => return self.signature(*method),
            Function::Virtual(method) | Function::Bridge(method) => {
                let mut thunk = self.signature(*method);
                (thunk.class, thunk.defined, thunk.silent, thunk.span) =
                    (Some(Type::Object(OBJECT)), true, true, Span::NONE);
                return thunk;
            }
            Function::Prepare(class) => ("prepare".into(), Some(*class), Type::Value(Ty::Void)),
            Function::Initialise(class) => (format!("initialise {}", self[*class].name), None, Type::Value(Ty::Void)),
            Function::Constant(field) => (self[*field].name.clone(), None, Type::from(&self[*field].ty)),
            Function::Is(ty) => (format!("is {}", self.describe(ty)), Some(OBJECT), Type::Value(BOOLEAN)),
            Function::Answer(_) => ("answer".into(), Some(OBJECT), Type::Value(BOOLEAN)),
            Function::Holds(_) => ("holds".into(), Some(OBJECT), Type::Value(BOOLEAN)),
            Function::ClassOf(_) => ("class".into(), Some(OBJECT), Type::REFERENCE),
            Function::Applies(_) => ("applies".into(), None, Type::Value(BOOLEAN)),
            Function::Show(view) => ("show".into(), None, Type::View(view.clone())),
            Function::Build(_) => ("build".into(), None, Type::REFERENCE),
        };
        let mut signature = gli::Function::new(name, receiver.map(Type::Object), result, Span::NONE);
        signature
            .parameters
            .extend(self.only_parameter(function).map(|local| gli::Parameter::new(Variable::Local(local))));
        signature.silent = true;
        signature
    }

    fn methods(&mut self, class: &Type) -> Vec<gli::Method<Jvm>> {
        let Type::Object(class) = *class else { return Vec::new() };
        let is_offered = |world: &Self, id: MethodId| {
            let is_inherited = world[id].class == class || world[id].access != Access::Private;
            is_inherited && (world.sources.is_users(world[id].span) || world[id].is_abstract())
        };
        let (methods, chain) = (self.methods_where(&self.own_type(class), &is_offered), self.chain(class));
        let offer = |id: MethodId| {
            let receiver = self.receiver_class(id);
            let mut method = gli::Method::new(Function::Method(id));
            method.path = vec![0; chain.iter().take_while(|&&other| other != receiver).count()];
            method.public = self[id].access == Access::Public && !(self[id].is_static && self[id].name == "main");
            method
        };
        methods.into_iter().map(offer).collect()
    }

    fn constructors(&mut self, class: &Type) -> Vec<Function> {
        let Type::Object(class) = *class else { return Vec::new() };
        let mut constructors = self.members(class).constructors.clone();
        if constructors.iter().any(|&id| self[id].access != Access::Private) {
            constructors.retain(|&id| self[id].access != Access::Private);
        }
        constructors.into_iter().filter(|_| !self[class].is_inner).map(Function::Whole).collect()
    }

    fn classes(&mut self) -> Vec<Type> {
        self.users_classes()
            .into_iter()
            .filter(|&class| self[class].kind == Kind::Class && !self[class].is_inner)
            .map(Type::Object)
            .collect()
    }

    fn find_function(&mut self, name: &str) -> Result<Function, Diagnostic> {
        let (classes, method) = match name.rsplit_once('.') {
            Some((class, method)) => (vec![self.class_named(class)?], method),
            None => (self.users_classes(), name),
        };
        let mut found: Vec<MethodId> =
            classes.into_iter().flat_map(|class| self.members(class).methods.clone()).collect();
        found.retain(|&id| self[id].is_static && self[id].name == method);
        match found[..] {
            [id] => Ok(Function::Method(id)),
            _ => Err(Diagnostic::error(
                "unknown-name",
                Span::NONE,
                format!("there are {} static methods `{name}`, and not one", found.len()),
            )),
        }
    }

    fn preparer(&mut self, class: &Type) -> Option<Function> {
        if let Type::Object(class) = *class { Some(Function::Prepare(class)) } else { None }
    }

    fn overrider(&mut self, tag: &Ty, function: &Function) -> Option<Function> {
        match (function, tag) {
            (Function::Is(ty), _) => Some(Function::Answer(self.is_subtype(tag, ty))),
            (Function::Holds(_), Ty::Array(element)) if element.is_reference() => {
                Some(Function::Holds(Ty::clone(element)))
            }
            (Function::ClassOf(_), _) => Some(Function::ClassOf(tag.clone())),
            (&Function::Virtual(method), _) => {
                let found = self.implementation(tag.class().unwrap_or(OBJECT), method)?;
                let found = self.as_member(tag.class().unwrap_or(OBJECT), found);
                let [own, inherited] = [found, method]
                    .map(|id| self.parameter_types(id).iter().map(|ty| self.erasure(ty)).collect::<Vec<_>>());
                Some(if own == inherited { Function::Virtual(found) } else { Function::Bridge(found) })
            }
            _ => None,
        }
    }

    fn exception(&mut self, tag: &Ty) -> Option<gli::Exception<Jvm>> {
        let class = tag.class().filter(|&class| self.is_throwable(class))?;
        Some(gli::Exception::new(&self[class].name, Type::Object(OBJECT)))
    }

    fn catches(&mut self, handler: &Type, tag: &Ty) -> Option<Vec<u32>> {
        let (Type::AnyOf(taken), Some(thrown)) = (handler, tag.class()) else { return None };
        taken.iter().any(|&class| self.inherits(thrown, class)).then(Vec::new)
    }

    fn snippet(&mut self, snippet: Snippet<'_, Jvm>) -> Result<Function, Diagnostic> {
        let method = match snippet {
            Snippet::Condition(&Type::Object(class), text) => self.snippet_method(class, text, BOOLEAN),
            Snippet::Effect(&Type::Object(class), text) => self.snippet_method(class, text, Ty::Void),
            Snippet::Throw(name) => match self.class_named(name)? {
                class if self.is_throwable(class) => self.thrower(class),
                _ => return Err(Diagnostic::error("project", Span::NONE, format!("`{name}` is no exception"))),
            },
            _ => return Err(Diagnostic::unsupported(Span::NONE, "this source text")),
        };
        method.map(Function::Method).map_err(|error| *error)
    }

    fn members_are_references(&self) -> bool {
        true
    }

    fn take_diagnostics(&mut self) -> Vec<Diagnostic> {
        std::mem::take(&mut self.diagnostics)
    }
}

impl Interpreter<Jvm> for World {
    fn body(&mut self, function: &Function) -> Option<Stmt> {
        self.lower(function)
    }

    fn statement(&mut self, statement: &Stmt) -> (gli::Statement<Jvm>, Span) {
        (statement.0.0.borrow().clone(), statement.0.1)
    }

    fn expression(&mut self, expression: &Expr) -> (gli::Expression<Jvm>, Span) {
        (expression.0.0.clone(), expression.0.1)
    }
}

impl World {
    fn signature(&mut self, id: MethodId) -> gli::Function<Jvm> {
        let method = &self[id];
        let mut function = gli::Function::new(
            &method.name,
            Some(Type::Object(self.receiver_class(id))),
            Type::from(&method.result),
            method.span,
        );
        function.parameters =
            method.parameters.iter().map(|&local| gli::Parameter::new(Variable::Local(local))).collect();
        function.defined = !matches!(method.body, Body::Abstract | Body::Native);
        function.silent =
            function.defined && (matches!(method.body, Body::Lowered(_)) || !self.sources.is_users(method.span));
        if method.is_constructor {
            function.kind = FunctionKind::Constructor;
        } else if method.is_static {
            (function.kind, function.class) = (FunctionKind::Static, Some(Type::Object(method.class)));
        }
        function
    }

    fn lens(&self, view: View, is_default: bool) -> gli::View<Jvm> {
        let mut lens =
            gli::View::new(Type::View(view.clone()), Function::Applies(view.clone()), Function::Show(view.clone()));
        // A name in a bound is an object of the declared type, unless a category says which.
        let can_build = is_default || !matches!(view, View::Object(_));
        (lens.build, lens.is_default) = (can_build.then_some(Function::Build(view)), is_default);
        lens
    }

    /// A class by its qualified name, or by the end of that. The user's come before the library's.
    fn class_named(&mut self, name: &str) -> Result<ClassId, Diagnostic> {
        let name = name.split('<').next().unwrap_or(name).trim();
        let fits = |&class: &ClassId| format!(".{}", self.qualified_name(class)).ends_with(&format!(".{name}"));
        let found: Vec<ClassId> = self.users_classes().into_iter().filter(fits).collect();
        let fallback = (0..self.classes.len()).map(ClassId).find(fits);
        if let [first, _, ..] = found[..]
            && self.qualified_class(name).is_none()
        {
            let error = Diagnostic::error("unknown-name", Span::NONE, format!("several classes are called `{name}`"));
            return Err(error.with_help(format!("give the whole name, such as `{}`", self.qualified_name(first))));
        }
        self.qualified_class(name).or(found.first().copied()).or(fallback).ok_or_else(|| {
            let error = Diagnostic::error("unknown-name", Span::NONE, format!("there is no class `{name}`"));
            match closest(name, self.users_classes().into_iter().map(|class| self[class].name.as_str())) {
                Some(near) => error.with_help(format!("did you mean `{near}`?")),
                None => error,
            }
        })
    }
}
