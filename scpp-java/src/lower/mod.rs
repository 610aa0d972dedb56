//! Lowers bodies to the GLI: resolves names and overloads, and spells out conversions and run-time checks.
//!
//! An error costs the statement in which it stands, which becomes a refusal.

mod arrays;
mod attempt;
mod call;
mod convert;
mod create;
mod expression;
mod function;
mod intrinsic;
mod lambda;
mod literal;
mod operator;
mod overload;
mod pattern;
mod place;
mod statement;
mod statics;
mod switch;
mod view;

use std::collections::HashMap;

use scpp_core::source::Span;

use crate::code::{Expr, Stmt, Type};
use crate::syntax::{Result, Syntax, unsupported};
use crate::types::{ClassId, LocalId, Ty};
use crate::world::{Kind, Scope, World};

/// An expression with its static type.
#[derive(Clone)]
pub(crate) struct Value {
    pub(crate) expr: Expr,
    pub(crate) ty: Ty,
    /// Whether it is a constant expression.
    constant: bool,
    /// Whether it is never null, and is the same each time that it is evaluated.
    fixed: bool,
}

impl Value {
    pub(crate) fn new(expr: Expr, ty: Ty) -> Self {
        Self { expr, ty, constant: false, fixed: false }
    }

    fn constant(expr: Expr, ty: Ty) -> Self {
        Self { constant: true, ..Self::new(expr, ty) }
    }

    fn fixed(expr: Expr, ty: Ty) -> Self {
        Self { fixed: true, ..Self::new(expr, ty) }
    }

    /// This value, after some effects.
    fn after(self, effects: Vec<Expr>) -> Self {
        if effects.is_empty() {
            self
        } else {
            Self::new(Expr::sequence(effects.into_iter().chain([self.expr])), self.ty)
        }
    }
}

/// What `this` is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Receiver {
    None,
    This,
    /// In a lambda, a captured local.
    Captured(LocalId),
}

/// The state within one body.
pub(crate) struct Lower<'w> {
    pub(crate) world: &'w mut World,
    class: ClassId,
    scope: Scope,
    receiver: Receiver,
    /// The locals in scope, the innermost last.
    locals: Vec<LocalId>,
    /// Every use of a local so far, from which the captures of lambdas follow.
    used: Vec<LocalId>,
    /// The variables that patterns declare, by the place of their names.
    patterns: HashMap<Span, LocalId>,
    /// The type that `return` converts to.
    result: Ty,
    /// The types of what was returned, before that conversion.
    returned: Vec<Ty>,
    /// The `yield`s of the innermost switch expression: each a statement to fill in, and its value.
    yields: Vec<(Stmt, Value)>,
    /// What is expected of them.
    yield_target: Option<Ty>,
    /// What is being lowered, for errors that have no syntax at hand.
    span: Span,
}

impl<'w> Lower<'w> {
    pub(crate) fn new(world: &'w mut World, class: ClassId, is_static: bool) -> Self {
        Self {
            scope: world.inside(class),
            span: world[class].syntax.span(),
            world,
            class,
            receiver: if is_static { Receiver::None } else { Receiver::This },
            locals: Vec::new(),
            used: Vec::new(),
            patterns: HashMap::new(),
            result: Ty::Void,
            returned: Vec::new(),
            yields: Vec::new(),
            yield_target: None,
        }
    }

    /// Runs `lower`, and forgets what it declares.
    fn scoped<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let (locals, types) = (self.locals.len(), self.scope.types.len());
        let result = lower(self);
        self.locals.truncate(locals);
        self.scope.types.truncate(types);
        result
    }

    fn resolve(&mut self, ty: &Syntax) -> Ty {
        self.world.resolve(ty, &self.scope)
    }

    pub(crate) fn temporary(&mut self, ty: impl Into<Type>) -> Expr {
        self.world.add_local("", ty, Span::NONE).into()
    }

    /// Adds the evaluation of `value` to `effects`, and gives something that can be read many times.
    fn hold(&mut self, value: Value, effects: &mut Vec<Expr>) -> Value {
        if value.fixed || value.expr.literal().is_some() {
            return value;
        }
        let temporary = self.temporary(&value.ty);
        effects.push(temporary.clone().assign(value.expr));
        Value::new(temporary, value.ty)
    }

    fn this(&mut self) -> Result<Value> {
        let reference = match self.receiver {
            Receiver::None => return unsupported(self.span, "a use of an instance where there is none"),
            // A method of an interface takes the reference as it is.
            Receiver::This if self.world[self.class].kind == Kind::Interface => Expr::this(),
            Receiver::This => self.world.close(Expr::this(), self.class),
            Receiver::Captured(local) => self.use_local(local),
        };
        Ok(Value::fixed(reference, self.world.own_type(self.class)))
    }

    /// The instance of this class or of one around it.
    fn instance(&mut self, class: ClassId) -> Result<Value> {
        let mut reference = self.this()?.expr;
        for inner in self.world.lexical_chain(self.class).into_iter().take_while(|&inner| inner != class) {
            if !self.world[inner].is_inner {
                return unsupported(self.span, "a use of an enclosing instance where there is none");
            }
            reference = self.world.outer_place(reference, inner);
        }
        Ok(Value::fixed(reference, self.world.own_type(class)))
    }

    fn use_local(&mut self, local: LocalId) -> Expr {
        self.used.push(local);
        local.into()
    }

    /// Makes the type variables that mean nothing here unknown, such as those of the class around an inner one.
    fn visible(&self, ty: &Ty) -> Ty {
        let around = self.world.lexical_chain(self.class);
        ty.replace(&|variable| {
            let scopes = around.iter().map(|&class| &self.world[class].scope).chain([&self.scope]);
            let known = scopes.flat_map(|scope| &scope.types).any(|(_, ty)| *ty == Ty::Variable(variable));
            (!known).then_some(Ty::Unknown)
        })
    }

    fn in_library(&self) -> bool {
        self.world.is_library(self.class)
    }
}
