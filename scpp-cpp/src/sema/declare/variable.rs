//! Declaring fields and variables that are not local.

use scpp_core::source::Span;

use crate::ast::{Access, Declarator, Specifiers, Symbol};
use crate::sema::Sema;
use crate::sema::entity::{ClassId, Entity, Field, Function, Global, Lazy, ScopeId, Storage, VarId, Variable};
use crate::sema::fail::{Res, invalid};
use crate::sema::lookup::symbol;
use crate::sema::types::{Cv, Ty};

impl Sema {
    pub(super) fn declare_data(&mut self, specifiers: &Specifiers, declarator: &Declarator, access: Access) -> Res<()> {
        let name = declarator.name.as_ref().map(|path| symbol(&path.last().name)).unwrap_or_default();
        let span = declarator.name.as_ref().map_or(declarator.span, |path| path.span);
        let qualifier = declarator.name.as_ref().map(|path| self.qualifier(path)).transpose()?.flatten();
        let scope = match qualifier {
            Some(target) => self.reenter(target),
            None => self.scope,
        };
        let ty = self.within(scope, |sema| sema.declared_type(specifiers, declarator));
        let class = self.class_of_scope(self.scope);
        if let Some(signature) = ty.as_ref().ok().and_then(|&ty| self.as_function(ty)) {
            let mut function = Function::new(name, Ok(signature), self.scope, span);
            (function.class, function.is_static) = (class, specifiers.is_static && class.is_some());
            let function = self.add(function);
            self.bind_function(name, Entity::Function(function), access);
            return Ok(());
        }
        if let Some(class) = class.filter(|_| !specifiers.is_static) {
            return self.declare_field(class, Field::new(name, ty, access, span), specifiers, declarator);
        }
        let home = qualifier.or(class.map(|_| self.scope)).unwrap_or(self.namespace_around(self.scope));
        if let Some(owner) = self.class_of_scope(home) {
            self.complete(owner, span)?;
        }
        let only_declares = specifiers.is_extern || class.is_some() && !specifiers.is_inline;
        let defines = declarator.init.is_some() || !only_declares;
        let scope = self.within(scope, Self::snapshot);
        let ty = ty?;
        let known = self.own(home, name).into_iter().rev().find_map(|entity| match entity {
            Entity::Variable(known) if !defines || qualifier.is_some() || !self.is_defined(known) => Some(known),
            _ => None,
        });
        let variable = known.unwrap_or_else(|| {
            let variable = self.new_global(name, ty, home, span);
            let is_internal = specifiers.is_static || ty.is_const() && !specifiers.is_extern;
            self.bind_with_linkage(home, name, Entity::Variable(variable), is_internal);
            variable
        });
        if defines {
            self.define_global(variable, ty, specifiers, declarator, scope);
        }
        if home != self.scope && qualifier.is_none() {
            self.bind(self.scope, name, Entity::Variable(variable));
        }
        Ok(())
    }

    /// The type of a variable, which `constexpr` makes constant.
    pub(crate) fn declared_type(&mut self, specifiers: &Specifiers, declarator: &Declarator) -> Res<Ty> {
        let ty = self.concrete_type(&declarator.ty)?;
        Ok(if specifiers.is_constexpr { self.qualified(ty, Cv::CONST) } else { ty })
    }

    /// A global without a definition, whose name is not bound yet.
    pub(crate) fn new_global(&mut self, name: Symbol, ty: Ty, home: ScopeId, span: Span) -> VarId {
        let global =
            Global { home, scope: home, syntax: None, is_defined: false, is_constexpr: false, init: Lazy::Pending };
        self.add(Variable { name, ty, span, storage: Storage::Global(Box::new(global)), constant: None })
    }

    pub(crate) fn is_defined(&self, variable: VarId) -> bool {
        !matches!(&self[variable].storage, Storage::Global(global) if !global.is_defined)
    }

    /// The first initialiser stands, so an explicit specialisation wins over its template.
    pub(crate) fn define_global(
        &mut self,
        variable: VarId,
        ty: Ty,
        specifiers: &Specifiers,
        declarator: &Declarator,
        scope: ScopeId,
    ) {
        let lacks_length = matches!(self.as_array(self[variable].ty), Some((_, None)));
        let Storage::Global(global) = &mut self[variable].storage else { return };
        if global.syntax.is_some() {
            return;
        }
        (global.syntax, global.scope, global.init) = (declarator.init.clone(), scope, Lazy::Pending);
        global.is_constexpr = specifiers.is_constexpr;
        if !std::mem::replace(&mut global.is_defined, true) {
            self.globals.push(variable);
        }
        if lacks_length {
            self[variable].ty = ty;
        }
    }

    fn declare_field(&mut self, class: ClassId, field: Field, specifiers: &Specifiers, syntax: &Declarator) -> Res<()> {
        let mut field = Field {
            init: syntax.init.clone(),
            is_mutable: specifiers.is_mutable,
            is_raw: specifiers.attributes.iter().any(|attribute| attribute.name == "raw"),
            ..field
        };
        if let (Some(width), Ok(ty)) = (&syntax.bit_width, field.ty.clone()) {
            match self.bit_width(width, ty) {
                Ok(bits) => field.bits = Some(bits),
                Err(fail) => field.ty = Err(fail),
            }
        }
        if !field.name.is_empty() {
            self.bind(self.scope, field.name, Entity::Field(class, self[class].fields.len()));
        }
        self[class].fields.push(field);
        Ok(())
    }

    fn bit_width(&mut self, width: &crate::ast::Expr, ty: Ty) -> Res<u32> {
        self.used_as_number(ty, width.span);
        match (u32::try_from(self.constant_integer(width)?.1), self.width(ty)) {
            (Ok(bits), Some(whole)) => Ok(bits.min(whole.bits.max(8))),
            _ => invalid(width.span, "this is not the width of a bit-field"),
        }
    }
}
