//! The Generic Language Interface over the typed tree.

mod functions;
mod types;

use scpp_core::Diagnostic;
use scpp_core::gli::{self, Indexer, Interpreter};
use scpp_core::source::{Sources, Span};

use super::Sema;
use super::declare::Special;
use super::entity::{Entity, FnId, Lazy, VarId};
use super::fail::{Res, invalid};
use super::object::Tag;
use super::tree::{Bare, Cxx, Do, Expr, Node, Op, Stmt};
use super::types::Ty;
use crate::ast::{self, Access, ExprKind};
use crate::parse::Reader;

/// A resolved program, as the core asks about it.
pub(crate) struct Program<'a, 'r> {
    sema: &'a mut Sema,
    /// For source text from the project. The evaluation of constants goes without.
    reader: Option<&'a mut Reader<'r>>,
    /// A function is run in place of a class.
    is_whole: bool,
}

impl<'a, 'r> Program<'a, 'r> {
    pub(crate) fn new(sema: &'a mut Sema, reader: Option<&'a mut Reader<'r>>, is_whole: bool) -> Self {
        Program { sema, reader, is_whole }
    }

    /// Writes the C++ for what composition has put around the subject.
    pub(crate) fn rigging(&mut self, rig: &gli::Rig<Cxx>, system: &scpp_core::system::System) -> super::Rigging {
        self.sema.rigging(rig, system)
    }

    /// Parses text from the project, and declares the built-in headers that it brings in.
    fn read<T>(&mut self, parse: impl FnOnce(&mut Reader<'r>, &mut Sources) -> Result<T, Diagnostic>) -> Res<T> {
        let Some(reader) = &mut self.reader else { return invalid(Span::NONE, "no text can be read here") };
        let parsed = parse(reader, &mut self.sema.sources)?;
        for top in reader.declarations(&mut self.sema.sources, "built-in headers", "") {
            self.sema.declare_top_level(&top.decl, None);
        }
        Ok(parsed)
    }

    /// The type that the user calls `name`. A class needs no namespace if only one has that name.
    fn type_named(&mut self, origin: &str, name: &str) -> Res<Ty> {
        let written = self.read(|reader, sources| reader.type_name(sources, origin, name))?;
        let sema = &mut *self.sema;
        let homes = written.head().map(|path| sema.homes_of(path)).unwrap_or_default();
        let scope = match (written.head().map(|path| sema.meaning(path)), &homes[..]) {
            (Some(ast::Meaning::Unknown), &[home]) => home,
            (Some(ast::Meaning::Unknown), _) => return Err(sema.no_such_class(name, &homes).into()),
            _ => sema.scope,
        };
        sema.within(scope, |sema| sema.concrete_type(&written))
    }

    fn snippet_function(&mut self, snippet: gli::Snippet<'_, Cxx>) -> Res<FnId> {
        let (class, text, result) = match snippet {
            gli::Snippet::Condition(class, text) => (class.ty(), text, Ty::BOOL),
            gli::Snippet::Effect(class, text) => (class.ty(), text, Ty::VOID),
            gli::Snippet::Throw(name) => {
                let ty = self.type_named("the thrown type", name)?;
                return self.sema.thrower(ty);
            }
            _ => return invalid(Span::NONE, "this kind of text cannot be read"),
        };
        let written = self.read(|reader, sources| reader.expression(sources, "the expression", text))?;
        let (signature, span) = (self.sema.plain_signature(result, &[]), written.span);
        let function = self.sema.without_inference(|sema| {
            sema.synthesise("expression", sema.as_class(class), signature, span, |sema, _, _| {
                let value = sema.expr(&written)?;
                let value = if result.is_void() { sema.discard(value) } else { sema.condition(value) }?;
                Ok(Stmt::new(Do::Return(Some(value)), span))
            })
        });
        self.sema.function_body(function).map(|_| function)
    }

    fn entry_function(&mut self, name: &str) -> Res<FnId> {
        let written = self.read(|reader, sources| reader.expression(sources, "the entry function", name))?;
        let ExprKind::Name(path) = &*written.kind else {
            return invalid(written.span, "this is not a function's name");
        };
        match self.sema.lookup_path(path, super::lookup::Want::Any)?[..] {
            [Entity::Function(function)] if self.sema[function].receiver().is_none() => Ok(function),
            _ => Err(match self.sema.broken.get(&super::lookup::symbol(&path.last().name)) {
                Some(fail) => fail.clone(),
                None => Diagnostic::error(
                    "unknown-name",
                    Span::NONE,
                    format!("there is not just one free function `{name}`"),
                )
                .with_help("name a function that the sources define, and that is not overloaded")
                .into(),
            }),
        }
    }
}

impl Indexer<Cxx> for Program<'_, '_> {
    fn sources(&self) -> &Sources {
        &self.sema.sources
    }

    fn find_class(&mut self, name: &str) -> Result<Bare, Diagnostic> {
        let class = self.type_named("the class", name).and_then(|ty| self.sema.subject(ty, name));
        class.map(Bare::from).map_err(|fail| fail.diagnostic(Span::NONE))
    }

    fn ty(&mut self, ty: &Bare) -> gli::Type<Cxx> {
        self.sema.core_type(ty.ty()).unwrap_or_else(|fail| gli::Type::Refuse(fail.diagnostic(Span::NONE)))
    }

    fn variable(&mut self, variable: &VarId) -> gli::Variable<Cxx> {
        self.sema.core_variable(*variable)
    }

    fn function(&mut self, function: &FnId) -> gli::Function<Cxx> {
        self.sema.core_function(*function)
    }

    fn methods(&mut self, class: &Bare) -> Vec<gli::Method<Cxx>> {
        self.sema.as_class(class.ty()).map(|class| self.sema.core_methods(class)).unwrap_or_default()
    }

    fn constructors(&mut self, class: &Bare) -> Vec<FnId> {
        self.sema.as_class(class.ty()).and_then(|class| self.sema.core_constructors(class).ok()).unwrap_or_default()
    }

    fn classes(&mut self) -> Vec<Bare> {
        self.sema.users_classes().into_iter().map(|class| self.sema.class_type(class).into()).collect()
    }

    fn find_function(&mut self, name: &str) -> Result<FnId, Diagnostic> {
        self.entry_function(name).map_err(|fail| fail.diagnostic(Span::NONE))
    }

    fn eager_globals(&mut self) -> Vec<VarId> {
        if self.is_whole { self.sema.active_globals() } else { Vec::new() }
    }

    fn takes_ownership(&mut self, parameter: &VarId) -> bool {
        self.sema.takes_ownership(*parameter)
    }

    fn adder(&mut self, container: &Bare) -> Option<FnId> {
        let class = self.sema.as_class(container.ty()).filter(|&class| self.sema[class].is_library)?;
        self.sema.own_methods(class).into_iter().find(|&method| self.sema[method].name == "__add")
    }

    fn preparer(&mut self, class: &Bare) -> Option<FnId> {
        let class = self.sema.as_class(class.ty()).filter(|&class| self.sema.is_dynamic(class))?;
        Some(self.sema.preparer(class))
    }

    fn finisher(&mut self, class: &Bare) -> Option<FnId> {
        self.sema.as_class(class.ty()).and_then(|class: super::entity::ClassId| self.sema.sharer(class))
    }

    fn overrider(&mut self, tag: &Tag, method: &FnId) -> Option<FnId> {
        self.sema.overrider(tag, *method)
    }

    fn exception(&mut self, tag: &Tag) -> Option<gli::Exception<Cxx>> {
        let (&Tag::Thrown(ty), sema) = (tag, &mut *self.sema) else { return None };
        let name = match sema.kind(ty) {
            super::types::Kind::Class(class) => sema[class].name.to_string(),
            super::types::Kind::Enum(id) => sema[id].name.to_string(),
            _ => sema.show(ty),
        };
        let mut exception = gli::Exception::new(name, sema.thrown_type(ty).into());
        if !sema.is_trivially(ty, Special::Destructor).unwrap_or(true) {
            exception.destructor = sema.special_member(ty, Special::Destructor, Span::NONE).ok().flatten();
        }
        Some(exception)
    }

    fn catches(&mut self, handler: &Bare, tag: &Tag) -> Option<Vec<u32>> {
        let &Tag::Thrown(thrown) = tag else { return None };
        self.sema.catches(handler.ty(), thrown)
    }

    fn snippet(&mut self, snippet: gli::Snippet<'_, Cxx>) -> Result<FnId, Diagnostic> {
        self.snippet_function(snippet).map_err(|fail| fail.diagnostic(Span::NONE))
    }

    fn take_diagnostics(&mut self) -> Vec<Diagnostic> {
        if self.reader.is_none() {
            return Vec::new();
        }
        let mut all = std::mem::take(&mut self.sema.diagnostics);
        all.extend(self.sema.take_assumptions());
        all
    }
}

impl Interpreter<Cxx> for Program<'_, '_> {
    fn body(&mut self, function: &FnId) -> Option<Stmt> {
        self.sema.note_asked(*function);
        self.sema.core_body(*function).unwrap_or_else(|fail| Some(Stmt::refusal(&fail, self.sema[*function].span)))
    }

    fn statement(&mut self, statement: &Stmt) -> (Do, Span) {
        (Do::clone(&statement.node), statement.span)
    }

    fn expression(&mut self, expression: &Expr) -> (Op, Span) {
        let span = expression.span;
        let op = match &*expression.node {
            Node::Done(op) => op.clone(),
            Node::Variant(union, index) => self.sema.checked_member(union, *index),
            _ => match self.sema.materialise(expression.clone()) {
                Ok(place) => Op::Sequence(vec![place]),
                Err(fail) => Op::Refuse(fail.diagnostic(span)),
            },
        };
        (op, span)
    }

    fn has_open_order(&self) -> bool {
        true
    }
}

impl Sema {
    /// Adds notes for the core to pass on.
    pub(crate) fn report(&mut self, diagnostics: impl IntoIterator<Item = Diagnostic>) {
        self.diagnostics.extend(diagnostics);
    }

    /// The named classes that the user's sources define, without templates and local ones.
    fn users_classes(&self) -> Vec<super::entity::ClassId> {
        let is_listed = |class: &_| {
            let own: &super::entity::Class = &self[*class];
            let is_outer = self
                .ancestors(own.home)
                .all(|scope| self[scope].is_namespace() || self.class_of_scope(scope).is_some());
            own.syntax.is_some() && !own.is_library && !own.name.is_empty() && own.instance_of.is_none() && is_outer
        };
        self.all_classes().filter(is_listed).filter(|&class| self.instance_around(self[class].home).is_none()).collect()
    }

    /// The namespaces and classes of the user in which the first name of a path is a class or its template.
    fn homes_of(&self, path: &ast::Path) -> Vec<super::entity::ScopeId> {
        let name = super::lookup::symbol(&path.segments[0].name);
        let is_users = |entity: &Entity| match *entity {
            Entity::Type(ty) => {
                self.as_class(ty).is_some_and(|class| !self[class].is_library && self[class].syntax.is_some())
            }
            Entity::Template(template) => self[template].kind.is_type() && self.sources.is_users(self[template].span),
            _ => matches!(entity, Entity::Namespace(_)),
        };
        let is_home = |scope: &_| match self.class_of_scope(*scope) {
            Some(class) => self[class].name != name && !self[class].is_library,
            None => self[*scope].is_namespace(),
        };
        self.all_scopes().filter(is_home).filter(|&scope| self.own(scope, name).iter().any(is_users)).collect()
    }

    fn no_such_class(&self, name: &str, homes: &[super::entity::ScopeId]) -> Diagnostic {
        if let Some(fail) = self.broken.get(&name.into()) {
            return fail.diagnostic(Span::NONE);
        }
        let names: Vec<_> = self.users_classes().into_iter().map(|class| self.show(self.class_type(class))).collect();
        let list =
            |names: &[String]| names.iter().take(12).map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ");
        let help = match scpp_core::closest(name, names.iter().map(String::as_str)) {
            _ if homes.len() > 1 => {
                format!(
                    "say which: {}",
                    list(&homes.iter().map(|&home| format!("{}{name}", self.prefix(home))).collect::<Vec<_>>())
                )
            }
            Some(close) => format!("did you mean `{close}`?"),
            None if names.is_empty() => {
                "the sources define no class; a template needs its arguments, as in `Ring<int, 3>`".into()
            }
            None => format!("the sources define {}", list(&names)),
        };
        Diagnostic::error("unknown-class", Span::NONE, format!("there is no class `{name}`")).with_help(help)
    }

    /// Checks that the user has named a class.
    fn subject(&mut self, ty: Ty, name: &str) -> Res<Ty> {
        if let super::types::Kind::Deduced(template) = self.kind(ty) {
            let error = Diagnostic::error("unknown-class", self[template].span, format!("`{name}` is a template"));
            return match self.instantiate(template, &[], self[template].span) {
                Ok(Entity::Type(ty)) => self.subject(ty, name),
                _ => Err(error.with_help(format!("give its arguments, as in `{name}<int>`")).into()),
            };
        }
        let Some(class) = self.as_class(ty) else { return Err(self.no_such_class(name, &[]).into()) };
        self.complete(class, Span::NONE)?;
        if let (Lazy::Pending, Some(fail)) = (&self[class].state, self.broken.get(&self[class].name)) {
            return Err(fail.clone());
        }
        if self[class].is_unknown && self.own_methods(class).iter().any(|&own: &FnId| self[own].declaration.is_some()) {
            let message: String = format!("the sources define methods of `{name}`, but not the class");
            let error: Diagnostic = Diagnostic::error("unknown-class", self[class].span, message);
            return Err(error.with_help("add the folder of its header with `-I` or `include`").into());
        }
        self.helpers.objects.insert(class);
        Ok(ty)
    }

    /// A function that throws some value of a type, without running any constructor that needs arguments.
    fn thrower(&mut self, ty: Ty) -> Res<FnId> {
        let signature = self.plain_signature(Ty::VOID, &[]);
        let span = self.as_class(ty).map_or(Span::NONE, |class| self[class].span);
        let function = self.synthesise("throw", None, signature, span, |sema, _, _| {
            let value = match sema.as_class(ty) {
                Some(class) => {
                    sema.require_complete(class, span)?;
                    let text = sema.string_literal(std::iter::empty(), Ty::CHAR, span);
                    let made = sema.value_initialised(ty, span).or_else(|_| sema.construct(ty, vec![text], true, span));
                    made.unwrap_or_else(|_| {
                        Expr::build(ty, span, move |sema, place| {
                            let (zero, preparer) =
                                (sema.store(place.clone(), Expr::zero(ty, span))?, sema.preparer(class));
                            Ok(sema.call_on(preparer, place, Vec::new(), span).after(zero))
                        })
                    })
                }
                None => sema.value_initialised(ty, span)?,
            };
            Ok(sema.throw(Some(value), span)?.into())
        });
        self.function_body(function).map(|_| function)
    }

    fn is_public_in(&self, class: super::entity::ClassId, function: FnId) -> bool {
        self[class].methods.iter().any(|(own, access)| own.is(&Entity::Function(function)) && *access == Access::Public)
    }
}
