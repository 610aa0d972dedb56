//! Makes objects, and declares the classes inside a body.

use scpp_core::gli::Expression;

use super::overload::{Argument, Resolved, Site};
use super::{Lower, Receiver, Value};
use crate::code::{Expr, Function, Type};
use crate::syntax::{Result, Syntax, unknown_name, unsupported};
use crate::types::{ClassId, OBJECT, Ty};
use crate::world::{Body, Kind, Method};

/// What a `new` has beside its class and arguments.
#[derive(Default)]
pub(super) struct Extras<'a> {
    /// The body of an anonymous class.
    pub(super) body: Option<&'a Syntax>,
    /// What stands before `.new`.
    pub(super) outer: Option<Value>,
    /// The position of an enum constant.
    pub(super) ordinal: Option<usize>,
}

impl Lower<'_> {
    pub(super) fn creation(&mut self, syntax: &Syntax, target: Option<&Ty>) -> Result<Value> {
        let (mut effects, mut scope) = (Vec::new(), self.scope.clone());
        let mut extras = Extras { body: syntax.child("class_body"), ..Extras::default() };
        if syntax.child(".").is_some() {
            let outer = self.expression(syntax.first()?)?;
            let nested = self.world.supertypes(&outer.ty).into_iter().rev().filter_map(|ty| ty.class());
            scope.types.extend(
                nested.flat_map(|class| self.world[class].nested.clone()).map(|(name, class)| (name, Ty::raw(class))),
            );
            extras.outer = Some(self.non_null(outer, &mut effects)?);
        }
        let ty = self.world.resolve(syntax.get("type")?, &scope);
        let site = Site { target, ..Site::new(&ty, self.arguments(syntax.field("arguments"))?) };
        Ok(self.create(site, extras)?.after(effects))
    }

    pub(crate) fn new_object(&mut self, ty: &Ty, arguments: Vec<Value>) -> Result<Value> {
        self.create(Site::new(ty, arguments.into_iter().map(Argument::Value).collect()), Extras::default())
    }

    pub(super) fn create(&mut self, site: Site<'_>, extras: Extras<'_>) -> Result<Value> {
        let Some(mut class) = site.owner.class() else {
            return Err(unknown_name(
                self.span,
                format!("the class `{}` has no source", self.world.describe(site.owner)),
            ));
        };
        let mut call = self.resolve_constructor(class, site)?;
        if let Some(body) = extras.body {
            if extras.outer.is_some() {
                return unsupported(self.span, "an anonymous class after `.new`");
            }
            class = self.anonymous_class(body, &mut call);
        }
        if let Some(problem) = &self.world.ancestry(class).problem {
            return Err(problem.clone());
        }
        let mut effects: Vec<Expr> = self.initialisation(class).into_iter().collect();
        let pointer = self.allocate(Type::Object(class), &mut effects);
        let object = self.world.close(pointer.clone(), class);
        effects.extend(self.link(&object, class, extras.outer, 0)?);
        if let (Some(ordinal), Some(&field)) =
            (extras.ordinal, self.world.instance_fields(self.world.lang("Enum")).first())
        {
            effects.push(self.world.field_place(object.clone(), field).assign(Expr::int(ordinal)));
        }
        effects.push(Expr::call(Function::Whole(call.method), Some(pointer), call.arguments));
        Ok(Value::new(object, call.result).after(effects))
    }

    pub(super) fn resolve_constructor(&mut self, class: ClassId, site: Site<'_>) -> Result<Resolved> {
        let mut candidates = self.world.members(class).constructors.clone();
        candidates.retain(|&constructor| self.world.can_access(self.class, class, self.world[constructor].access));
        self.resolve_call(&candidates, site)
    }

    /// Adds the allocation of zeroed storage to `effects`, and gives the pointer to it.
    pub(crate) fn allocate(&mut self, storage: Type, effects: &mut Vec<Expr>) -> Expr {
        let pointer = self.temporary(storage.clone().pointer());
        effects.push(pointer.clone().assign(Expression::Allocate(storage.clone(), Expr::int(1)).into()));
        effects.push(pointer.clone().deref(storage.clone()).assign(Expression::Zero(storage).into()));
        pointer
    }

    /// Gives an object what `class` captures. Its outer instance is sought from `skip` classes further out than here.
    pub(super) fn link(
        &mut self,
        object: &Expr,
        class: ClassId,
        outer: Option<Value>,
        skip: usize,
    ) -> Result<Vec<Expr>> {
        let mut effects = Vec::new();
        if let (true, Some(wanted)) = (self.world[class].is_inner, self.world[class].scope.class) {
            let around = self
                .world
                .lexical_chain(self.class)
                .into_iter()
                .skip(skip)
                .find(|&around| self.world.inherits(around, wanted));
            let outer = match (outer, around) {
                (Some(outer), _) => outer,
                (None, Some(around)) => self.instance(around)?,
                (None, None) => return unsupported(self.span, "an inner object without an outer one"),
            };
            effects.push(self.world.outer_place(object.clone(), class).assign(outer.expr));
        }
        for (position, local) in self.world[class].captures.clone().into_iter().enumerate() {
            // A name may have been captured by chance, and have no value yet.
            if self.world[local].constant.is_none() {
                let (to, from) = (self.world.capture_place(object.clone(), class, position), self.local(local)?.expr);
                effects.push(Expression::Copy(to, from).into());
            }
        }
        Ok(effects)
    }

    /// Declares an anonymous class, and redirects `call` from the constructor of its supertype to its own.
    fn anonymous_class(&mut self, body: &Syntax, call: &mut Resolved) -> ClassId {
        let inherited = self.world[call.method].clone();
        let class = self.world.add_class(&self.world[inherited.class].name.clone(), Kind::Anonymous, body, &self.scope);
        self.world[class].base = Some(call.result.clone());
        self.capture(class, Some(inherited.class));
        let forward = match self.world[inherited.class].kind {
            Kind::Interface => {
                self.world.members(OBJECT).constructors.first().map_or(Body::Implicit, |&root| Body::Forward(root))
            }
            _ => Body::Forward(call.method),
        };
        call.method = self.world.add_method(Method { class, body: forward, span: body.span(), ..inherited });
        call.result = Ty::raw(class);
        class
    }

    pub(super) fn local_class(&mut self, declaration: &Syntax) {
        let Some(class) = self.world.declare_class(declaration, &self.scope) else { return };
        self.scope.types.push((declaration.name().into(), Ty::raw(class)));
        self.world[class].scope = self.scope.clone();
        self.capture(class, None);
    }

    /// Lets a class capture each local whose name it holds, and all that the local classes that it names capture.
    fn capture(&mut self, class: ClassId, base: Option<ClassId>) {
        let syntax = self.world[class].syntax.clone();
        let mentions = |name: &str| syntax.contains(&|node| node.kind().ends_with("identifier") && node.text() == name);
        let mut captures: Vec<_> =
            self.locals.iter().rev().copied().filter(|&local| mentions(&self.world[local].name)).collect();
        let named = self.scope.types.iter().filter(|(name, _)| mentions(name)).filter_map(|(_, ty)| ty.class());
        for local in named.chain(base).flat_map(|other| self.world[other].captures.clone()) {
            if !captures.contains(&local) {
                captures.push(local);
            }
        }
        let can_capture = matches!(self.world[class].kind, Kind::Class | Kind::Anonymous);
        captures.retain(|&local| can_capture || self.world[local].constant.is_some());
        self.world[class].captures = captures;
        self.world[class].is_inner = can_capture && self.receiver != Receiver::None;
    }
}
