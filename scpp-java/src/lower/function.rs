//! Whole functions: methods, constructors, and those that the model adds.

use scpp_core::gli::{Expression, Statement};

use super::overload::Site;
use super::{Lower, Value};
use crate::code::{Expr, Function, Stmt, Type};
use crate::syntax::{Result, Syntax, unsupported};
use crate::types::{ClassId, INT, MethodId, OBJECT, Ty};
use crate::world::{Body, Kind, Method, World};

impl World {
    /// The body of a function, or `None` for a stub.
    pub(crate) fn lower(&mut self, function: &Function) -> Option<Stmt> {
        let (class, is_static) = match *function {
            Function::Method(method) if matches!(self[method].body, Body::Abstract | Body::Native) => return None,
            Function::Method(method) | Function::Whole(method) => (self[method].class, self[method].is_static),
            Function::Prepare(class) => (class, false),
            Function::Initialise(class) => (class, true),
            _ => (OBJECT, true),
        };
        let body = Lower::new(self, class, is_static).function(function);
        Some(body.unwrap_or_else(|error| Statement::Refuse(*error).into()))
    }

    /// A method of `class` for a condition or an effect that a project gives as text.
    pub(crate) fn snippet_method(&mut self, class: ClassId, text: &str, result: Ty) -> Result<MethodId> {
        let syntax = self.parse_expression("<expression>", text)?;
        let mut lower = Lower::new(self, class, false);
        (lower.result, lower.span) = (result.clone(), syntax.span());
        let body = lower.expression(&syntax).and_then(|value| lower.give(value))?;
        Ok(self.add_method(Method::new("expression", class, result, Body::Lowered(body), syntax.span())))
    }

    /// A static method that throws an exception of `class`, without running a constructor.
    pub(crate) fn thrower(&mut self, class: ClassId) -> Result<MethodId> {
        let (mut lower, mut effects) = (Lower::new(self, OBJECT, true), Vec::new());
        let pointer = lower.allocate(Type::Object(class), &mut effects);
        effects.push(Expr::call(Function::Prepare(class), Some(pointer.clone()), Vec::new()));
        let exception = Value::new(lower.world.close(pointer, class), Ty::raw(class)).after(effects);
        let body = Body::Lowered(lower.runtime("vague", vec![exception]).and_then(|exception| lower.throw(exception))?);
        Ok(self.add_method(Method {
            is_static: true,
            ..Method::new("throw", OBJECT, Ty::Void, body, self[class].syntax.span())
        }))
    }

    /// A call that gives the value of an expression without locals.
    pub(super) fn function_for(&mut self, value: Expr, ty: &Ty, class: ClassId) -> Expr {
        let method = Method::new(
            "constant",
            class,
            ty.clone(),
            Body::Lowered(Stmt::returning(value)),
            self[class].syntax.span(),
        );
        Expr::call(Function::Method(self.add_method(Method { is_static: true, ..method })), None, Vec::new())
    }

    /// The class that the receiver of a method points to. Only a stub is an object of just an interface.
    pub(crate) fn receiver_class(&self, method: MethodId) -> ClassId {
        let Method { class, .. } = self[method];
        if self[class].kind == Kind::Interface && !self[method].is_abstract() { OBJECT } else { class }
    }
}

impl Lower<'_> {
    fn function(&mut self, function: &Function) -> Result<Stmt> {
        let parameter = self.world.only_parameter(function).map_or_else(Expr::null, Expr::from);
        Ok(Stmt::returning(match function {
            Function::Method(method) => return self.method(*method),
            Function::Virtual(method) | Function::Bridge(method) => {
                let arguments = self.forwarded(*method, matches!(function, Function::Bridge(_)))?;
                self.call_directly(*method, Expr::this(), arguments)
            }
            Function::Whole(constructor) => {
                let class = self.class;
                if let Some(problem) = &self.world.ancestry(class).problem {
                    return Err(problem.clone());
                }
                let construct = Expr::call(
                    Function::Method(*constructor),
                    Some(Expr::this()),
                    self.forwarded(*constructor, false)?,
                );
                Expr::sequence(self.ensure_initialised(class).into_iter().chain([self.set_tag(), construct]))
            }
            Function::Prepare(_) => self.set_tag(),
            Function::Initialise(_) => return Ok(self.class_initialiser()),
            Function::Constant(field) => match self.constant_value(*field) {
                Some(value) => value,
                None => return unsupported(self.world[*field].span, "this constant"),
            },
            Function::Answer(Some(answer)) => Expr::truth(*answer),
            Function::Is(_) | Function::Answer(None) => {
                return unsupported(self.span, "a test of the type of an object whose supertypes have no source");
            }
            Function::Holds(element) if element.is_vague() => Expr::truth(true),
            Function::Holds(element) => parameter.clone().equals_null().or(self.has_type(parameter, element)?),
            Function::ClassOf(ty) => self.class_object(ty)?,
            Function::Applies(view) => self.applies(parameter, view)?,
            Function::Show(view) => self.show(parameter, view)?,
            Function::Build(view) => self.build(parameter, view)?,
        }))
    }

    fn set_tag(&mut self) -> Expr {
        self.world.close(Expr::this(), self.class).tag().assign(Expression::Tag(Ty::raw(self.class)).into())
    }

    /// The parameters of a method as arguments, cast to their types if `checks`.
    fn forwarded(&mut self, method: MethodId, checks: bool) -> Result<Vec<Expr>> {
        let parameters = self.world[method].parameters.clone();
        let forward = |local| match self.world.type_of(local) {
            ty if checks && ty.is_reference() && !ty.is_vague() => {
                Ok(self.cast(Value::new(local.into(), Ty::raw(OBJECT)), &ty)?.expr)
            }
            _ => Ok(local.into()),
        };
        parameters.into_iter().map(forward).collect()
    }

    fn class_object(&mut self, ty: &Ty) -> Result<Expr> {
        let Some(class) = ty.class().filter(|&class| self.world.has_real_name(class)) else {
            return unsupported(self.span, format!("the `Class` of `{}`", self.world.describe(ty)));
        };
        let is_named = !matches!(self.world[class].kind, Kind::Anonymous | Kind::Lambda);
        let simple = if is_named { self.world[class].name.clone() } else { String::new() };
        let name = self.world.binary_name(class);
        let mut arguments = vec![Value::new(Expr::int(class.0), INT), self.text(&simple)?];
        arguments.push(name.map_or(Ok(Value::new(Expr::null(), Ty::Null)), |name| self.text(&name))?);
        arguments.push(match self.world[class].kind {
            Kind::Enum => self.call_static(class, "values", Vec::new())?,
            _ => Value::new(Expr::null(), Ty::Null),
        });
        Ok(self.new_object(&Ty::raw(self.world.lang("Class")), arguments)?.expr)
    }

    fn method(&mut self, id: MethodId) -> Result<Stmt> {
        let method = self.world[id].clone();
        self.scope.types.extend(self.world.named(&method.type_parameters));
        (self.locals, self.result, self.span) = (method.parameters.clone(), method.result.clone(), method.span);
        let block = match &method.body {
            Body::Lowered(body) => return Ok(body.clone()),
            Body::Source(declaration) => Some(declaration.check().and_then(|()| declaration.get("body"))?),
            _ => None,
        };
        let mut statements = Vec::new();
        if method.is_static {
            statements.extend(self.ensure_initialised(self.class).map(Stmt::from));
        }
        let chained = block.and_then(|block| block.child("explicit_constructor_invocation"));
        if method.is_constructor {
            statements.push(self.prologue(&method, chained)?);
        }
        statements.extend(
            block.into_iter().flat_map(Syntax::parts).skip(chained.map_or(0, |_| 1)).map(|inner| self.statement(inner)),
        );
        // The implicit and the compact constructor of a record end by setting its fields.
        if method.is_constructor
            && self.world[self.class].kind == Kind::Record
            && block.is_none_or(|block| block.kind() == "block")
        {
            for (field, &parameter) in self.world.instance_fields(self.class).into_iter().zip(&method.parameters) {
                statements.push(
                    self.this().map(|this| self.world.field_place(this.expr, field))?.assign(parameter.into()).into(),
                );
            }
        }
        Ok(Stmt::block(statements))
    }

    /// What a constructor does before its own statements.
    fn prologue(&mut self, constructor: &Method, chained: Option<&Syntax>) -> Result<Stmt> {
        let (this, mut effects) = (self.this()?, Vec::new());
        let is_own = chained.and_then(|call| call.field("constructor")).is_some_and(|word| word.kind() == "this");
        let Some(class) = (if is_own { Some(self.class) } else { self.world.ancestry(self.class).superclass }) else {
            return Ok(Stmt::block([]));
        };
        if !is_own {
            let outer =
                chained.and_then(|call| call.field("object")).map(|outer| self.expression(outer)).transpose()?;
            let outer = outer.map(|outer| self.non_null(outer, &mut effects)).transpose()?;
            effects.extend(self.link(&this.expr, class, outer, 1)?);
        }
        let (next, arguments) = match constructor.body {
            Body::Forward(next) => (next, self.forwarded(next, false)?),
            _ => {
                let owner = self.world.view(&this.ty, class).unwrap_or(Ty::raw(class));
                let site = Site::new(&owner, self.arguments(chained.and_then(|call| call.field("arguments")))?);
                self.resolve_constructor(class, site).map(|call| (call.method, call.arguments))?
            }
        };
        effects.push(self.call_directly(next, this.expr, arguments));
        let members = self.world.members(self.class);
        let initialisers =
            Lower::new(self.world, self.class, false).initialisers(if is_own { &[] } else { &members.initialisers });
        Ok(Stmt::block([Expr::sequence(effects).into(), initialisers]))
    }
}
