//! Constants, and the initialisation of classes and objects.

use scpp_core::Diagnostic;
use scpp_core::gli::{Expression, Handler, Statement};

use super::create::Extras;
use super::overload::Site;
use super::{Lower, Value};
use crate::code::{Expr, Function, Stmt, Variable};
use crate::syntax::{Result, Syntax};
use crate::types::{ClassId, FieldId, Ty};
use crate::world::{Initialiser, Kind, World};

impl Lower<'_> {
    /// What stands for a field that is a constant.
    pub(super) fn constant_field(&mut self, field: FieldId) -> Option<Expr> {
        if let Some(known) = &self.world[field].constant {
            return known.clone();
        }
        self.world[field].constant = Some(None);
        let value = self.constant_value(field)?;
        let is_plain = matches!(value.0.0, Expression::Constant(..));
        let constant = if is_plain { value } else { Expr::call(Function::Constant(field), None, Vec::new()) };
        self.world[field].constant.insert(Some(constant)).clone()
    }

    pub(super) fn constant_value(&mut self, field: FieldId) -> Option<Expr> {
        let declared = self.world[field].clone();
        let acts = |node: &Syntax| {
            matches!(
                node.kind(),
                "method_invocation" | "object_creation_expression" | "enum_constant" | "switch_expression"
            )
        };
        let initialiser = declared.value.filter(|value| declared.is_final && !value.contains(&acts))?;
        if (declared.ty.is_reference() && declared.ty != self.world.string()) || self.world.depth >= World::MAX_DEPTH {
            return None;
        }
        self.world.depth += 1;
        let value = Lower::new(self.world, declared.class, true).assigned(&initialiser, &declared.ty);
        self.world.depth -= 1;
        value.ok().filter(|value| value.constant).map(|value| value.expr)
    }

    /// What stands for a final local with this value, if that makes it a constant.
    pub(super) fn as_constant(&mut self, value: &Value) -> Option<Expr> {
        let is_constant = value.constant && (!value.ty.is_reference() || value.ty == self.world.string());
        match value.expr.0.0 {
            _ if !is_constant => None,
            Expression::Constant(..) => Some(value.expr.clone()),
            _ => Some(self.world.function_for(value.expr.clone(), &value.ty, self.class)),
        }
    }

    /// Initialises a class, if it needs that and the code here can run before it has happened.
    pub(super) fn initialisation(&mut self, class: ClassId) -> Option<Expr> {
        let is_running =
            self.world[self.class].kind != Kind::Interface && self.world.chain(self.class).contains(&class);
        if is_running { None } else { self.ensure_initialised(class) }
    }

    pub(super) fn ensure_initialised(&mut self, class: ClassId) -> Option<Expr> {
        let needed = self.initialised_with(class).into_iter().any(|class| self.has_initialisers(class));
        needed.then(|| Expr::call(Function::Initialise(class), None, Vec::new()).only_if(begun(class).negated()))
    }

    /// The classes whose static initialisers run when this one is first used, in their order.
    fn initialised_with(&mut self, class: ClassId) -> Vec<ClassId> {
        if self.world[class].kind == Kind::Interface {
            return vec![class];
        }
        let mut classes: Vec<ClassId> = self.world.ancestry(class).all.iter().filter_map(Ty::class).collect();
        classes.retain(|&other| {
            let members = self.world.members(other);
            let has_default =
                members.methods.iter().any(|&id| !self.world[id].is_static && !self.world[id].is_abstract());
            other != class && (self.world[other].kind != Kind::Interface || has_default)
        });
        classes.push(class);
        classes
    }

    fn has_initialisers(&mut self, class: ClassId) -> bool {
        let members = self.world.members(class);
        members.static_initialisers.iter().any(
            |initialiser| !matches!(initialiser, Initialiser::Field(field) if self.constant_field(*field).is_some()),
        )
    }

    /// The body of [`Function::Initialise`].
    pub(super) fn class_initialiser(&mut self) -> Stmt {
        let (class, mut statements) = (self.class, vec![begun(self.class).assign(Expr::truth(true)).into()]);
        for other in self.initialised_with(class).into_iter().filter(|&other| other != class) {
            statements.extend(self.ensure_initialised(other).map(Stmt::from));
        }
        let members = self.world.members(class);
        statements.push(self.initialisers(&members.static_initialisers));
        let refusal = Diagnostic::unsupported(self.span, "an exception out of a static initialiser");
        Statement::Try(Stmt::block(statements), vec![Handler::new(None, None, Statement::Refuse(refusal).into())])
            .into()
    }

    pub(super) fn initialisers(&mut self, initialisers: &[Initialiser]) -> Stmt {
        let lower = |initialiser: &Initialiser| match initialiser {
            Initialiser::Block(block) => Some(self.statement(block)),
            Initialiser::Field(field) if self.world[*field].is_static && self.constant_field(*field).is_some() => None,
            Initialiser::Field(field) => self.world[*field]
                .value
                .clone()
                .map(|value| self.guarded(&value, |lower| lower.initialise_field(*field, &value))),
        };
        Stmt::block(initialisers.iter().filter_map(lower))
    }

    fn initialise_field(&mut self, field: FieldId, syntax: &Syntax) -> Result<Stmt> {
        let declared = self.world[field].clone();
        let value = if declared.is_enum_constant() {
            let site = Site::new(&declared.ty, self.arguments(syntax.field("arguments"))?);
            self.create(site, Extras { body: syntax.field("body"), outer: None, ordinal: Some(declared.position) })?
        } else {
            self.assigned(syntax, &declared.ty)?
        };
        let place = match declared.is_static {
            true => self.static_field(field).expr,
            false => self.this().map(|this| self.world.field_place(this.expr, field))?,
        };
        Ok(place.assign(value.expr).into())
    }
}

fn begun(class: ClassId) -> Expr {
    Expression::Variable(Variable::Initialised(class)).into()
}
