//! From types as they are written to interned types.

use std::rc::Rc;

use scpp_core::source::Span;

use super::{Kind, Signature, Ty};
use crate::ast::{self, Path, Symbol, TypeKind, TypeOrExpr};
use crate::sema::Sema;
use crate::sema::entity::{Entity, VarId, Variable};
use crate::sema::fail::{Fail, Res, invalid, limit};
use crate::sema::lookup::Want;
use crate::sema::scope::ScopeKind;

const MAX_PACKED_PARAMETERS: usize = 128;
/// Among unknown types, an overload may seem to call itself with one more argument each time.
const MAX_PACKED_IN_PARTIAL_CODE: usize = 32;

/// The parameters of a function, with packs expanded.
#[derive(Debug, Default)]
pub(crate) struct Parameters {
    pub types: Vec<Ty>,
    pub variables: Vec<VarId>,
    /// The position in the source of each.
    pub written: Vec<usize>,
}

impl Sema {
    /// In a pattern, what cannot be known yet becomes [`Ty::OPAQUE`].
    pub(crate) fn resolve_type(&mut self, ty: &ast::Type) -> Res<Ty> {
        match self.nested(ty.span, |sema| sema.resolve_unqualified(ty)) {
            Err(Fail::Dependent) => Ok(Ty::OPAQUE),
            resolved => Ok(self.qualified(resolved?, ty.cv.into())),
        }
    }

    /// A type that an expression needs, and that therefore cannot wait for template arguments.
    pub(crate) fn concrete_type(&mut self, ty: &ast::Type) -> Res<Ty> {
        let ty = self.resolve_type(ty)?;
        if self.is_dependent(ty) { Err(Fail::Dependent) } else { Ok(ty) }
    }

    fn resolve_unqualified(&mut self, ty: &ast::Type) -> Res<Ty> {
        let span = ty.span;
        Ok(match &*ty.kind {
            TypeKind::Builtin(builtin) => Ty::builtin(*builtin),
            TypeKind::Named(path) => self.named_type(path, Want::Type)?,
            TypeKind::ElaboratedClass(key, path) => self.elaborated_class(*key, path)?,
            TypeKind::ElaboratedEnum(path) => self.named_type(path, Want::Type)?,
            TypeKind::Class(class) => self.once(Rc::as_ptr(class).addr(), |sema| sema.declare_class(class))?,
            TypeKind::Enum(syntax) => self.once(Rc::as_ptr(syntax).addr(), |sema| sema.declare_enum(syntax))?,
            TypeKind::Auto => Ty::AUTO,
            TypeKind::DecltypeAuto => Ty::DECLTYPE_AUTO,
            TypeKind::Omitted => Ty::VOID,
            TypeKind::Decltype(expr) => self.decltype(expr)?,
            TypeKind::Typeof(operand) => {
                let ty = self.type_of_operand(operand)?;
                self.unreferenced(ty)
            }
            TypeKind::Pointer(inner) => match self.resolve_type(inner)? {
                inner if self.is_reference(inner) => return invalid(span, "a pointer to a reference"),
                inner => self.pointer_to(inner),
            },
            TypeKind::Reference(inner) | TypeKind::RvalueReference(inner) => match self.resolve_type(inner)? {
                inner if inner.is_void() => return invalid(span, "a reference to `void`"),
                inner if matches!(*ty.kind, TypeKind::Reference(_)) => self.reference_to(inner),
                inner => self.rvalue_reference_to(inner),
            },
            TypeKind::MemberPointer { class, pointee } => {
                let (class, pointee) = (self.named_type(class, Want::Type)?, self.resolve_type(pointee)?);
                if self.as_class(class).is_none() && !self.is_dependent(class) {
                    return invalid(span, format!("`{}` has no members", self.show(class)));
                }
                self.intern(Kind::MemberPointer(class.bare(), pointee))
            }
            TypeKind::Array(element, length) => self.array_type(element, length.as_ref())?,
            TypeKind::Function(function) => {
                let (signature, _) = self.in_new_scope(ScopeKind::Block, |sema| sema.resolve_signature(function))?;
                self.intern(Kind::Function(signature))
            }
            TypeKind::Pack(_) => return invalid(span, "a pack cannot be expanded here"),
        })
    }

    /// Defines a class or enum once for all the declarators that share it.
    fn once(&mut self, address: usize, define: impl FnOnce(&mut Self) -> Res<Ty>) -> Res<Ty> {
        if let Some(known) = self.definitions.get(&(address, self.scope)) {
            return known.clone();
        }
        let ty = define(self);
        self.definitions.insert((address, self.scope), ty.clone());
        ty
    }

    fn array_type(&mut self, element: &ast::Type, length: Option<&ast::Expr>) -> Res<Ty> {
        let span = element.span;
        let element = self.resolve_type(element)?;
        if element.is_void() || self.is_reference(element) || self.as_function(element).is_some() {
            return invalid(span, format!("an array of `{}`", self.show(element)));
        }
        let length = length.map(|length| self.constant_term(length)).transpose()?;
        if let Some(Kind::Value(_, length)) = length.map(|length| self.kind(length)) {
            return match u64::try_from(length) {
                Ok(length) if length > 0 || !self.mode.is_substituting => Ok(self.array_of(element, length)),
                _ => invalid(span, format!("an array of {length} elements")),
            };
        }
        Ok(self.intern(Kind::Array(element.bare(), length)).with(element.cv))
    }

    pub(crate) fn named_type(&mut self, path: &Path, want: Want) -> Res<Ty> {
        if let (true, Some(written)) = (path.last().name.to_string() == "__underlying_type", &path.last().args) {
            let ty = self.written_arguments(written)?.pop().unwrap_or(Ty::VOID);
            return match self.kind(ty) {
                Kind::Enum(id) => Ok(self[id].underlying),
                _ if self.is_dependent(ty) => Err(Fail::Dependent),
                _ => invalid(path.span, "this is not an enum"),
            };
        }
        let found = self.lookup_path(path, want)?;
        let entity = match found.first() {
            Some(entity) => entity.clone(),
            None => self.unknown_type(path)?,
        };
        match self.apply_arguments(entity, path.last())? {
            Entity::Type(ty) => Ok(ty),
            Entity::Template(template) if self[template].kind.is_type() => Ok(self.intern(Kind::Deduced(template))),
            _ => invalid(path.span, format!("`{path}` is not a type")),
        }
    }

    /// The type, or the type of the unevaluated expression.
    pub(crate) fn type_of_operand(&mut self, operand: &TypeOrExpr) -> Res<Ty> {
        match self.settle_operand(operand) {
            TypeOrExpr::Expr(expr) => Ok(self.unevaluated(|sema| sema.typed_expr(&expr))?.ty),
            TypeOrExpr::Type(ty) | TypeOrExpr::Either(ty, _) => self.concrete_type(&ty),
        }
    }

    /// Resolves a function type, and declares its parameters in the current scope.
    pub(crate) fn resolve_signature(&mut self, function: &ast::FunctionType) -> Res<(Signature, Parameters)> {
        let leading = if function.trailing_result { None } else { Some(self.resolve_type(&function.result)?) };
        let parameters = self.declare_parameters(&function.params)?;
        let result = leading.map_or_else(|| self.resolve_type(&function.result), Ok)?;
        if matches!(self.kind(result), Kind::Array(..) | Kind::Function(_)) {
            return invalid(function.result.span, format!("a function cannot return `{}`", self.show(result)));
        }
        let signature = Signature {
            result,
            params: self.intern_list(&parameters.types),
            variadic: function.variadic,
            cv: function.cv.into(),
            ref_qualifier: function.ref_qualifier,
        };
        Ok((signature, parameters))
    }

    /// Declares parameters as variables of the current scope.
    pub(crate) fn declare_parameters(&mut self, params: &[ast::Param]) -> Res<Parameters> {
        let mut all = Parameters::default();
        for (position, param) in params.iter().enumerate() {
            let (types, is_pack) = match &*param.ty.kind {
                TypeKind::Pack(pattern) => (self.expand_types(|sema| sema.parameter_type(pattern, position))?, true),
                _ => (vec![self.parameter_type(&param.ty, position)?], false),
            };
            let most: usize =
                if self.inference.is_enabled { MAX_PACKED_IN_PARTIAL_CODE } else { MAX_PACKED_PARAMETERS };
            if types.len() > most {
                return limit(param.span, "the number of parameters in this pack");
            }
            let name = param.name.map_or_else(Symbol::default, |name| name.name);
            let mut entities = Vec::new();
            for ty in types {
                if ty.is_void() && params.len() == 1 && param.name.is_none() && !self.mode.is_substituting {
                    continue;
                } else if ty.is_void() {
                    return invalid(param.span, "a parameter of type `void`");
                }
                let variable = self.add(Variable::local(name, ty, self.current_function(), param.span));
                all.types.push(ty.bare());
                all.variables.push(variable);
                all.written.push(position);
                entities.push(Entity::Variable(variable));
            }
            let entity = if is_pack { Some(Entity::Pack(entities.into())) } else { entities.pop() };
            if let (Some(entity), Some(_)) = (entity, param.name) {
                self.bind(self.scope, name, entity);
            }
        }
        Ok(all)
    }

    fn parameter_type(&mut self, ty: &ast::Type, position: usize) -> Res<Ty> {
        let mut resolved = match &*ty.kind {
            TypeKind::Array(element, _) => {
                let element = self.resolve_type(element)?;
                self.pointer_to(element)
            }
            _ => self.resolve_type(ty)?,
        };
        if self.has_auto(resolved) {
            let invented = ast::Ident { name: Self::invented_name(position), span: Span::NONE };
            let Some(Entity::Type(with)) = self.lookup_path(&invented.into(), Want::Type)?.pop() else {
                return invalid(ty.span, "the type of this parameter cannot be deduced");
            };
            resolved = self.replace_auto(resolved, with);
        }
        Ok(if matches!(self.kind(resolved), Kind::Array(..) | Kind::Function(_)) {
            self.decayed(resolved)
        } else {
            resolved
        })
    }

    /// The name of the template parameter that `auto` in the parameter at `position` stands for.
    pub(crate) fn invented_name(position: usize) -> Symbol {
        Symbol::from(&format!("auto {position}"))
    }
}
