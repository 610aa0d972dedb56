//! The type traits of g++.

use scpp_core::source::Span;

use crate::ast::{self, ClassKey, ExprKind, TypeOrExpr};
use crate::sema::Sema;
use crate::sema::convert::Init;
use crate::sema::declare::Special;
use crate::sema::entity::ClassId;
use crate::sema::fail::{Fail, Res, attempt, refuse};
use crate::sema::tree::Expr;
use crate::sema::types::{Kind, Ty};

const TRAITS: [&str; 26] = [
    "__has_layout",
    "__is_same",
    "__is_base_of",
    "__is_convertible",
    "__is_constructible",
    "__is_assignable",
    "__is_class",
    "__is_union",
    "__is_enum",
    "__is_empty",
    "__is_polymorphic",
    "__is_abstract",
    "__is_final",
    "__is_aggregate",
    "__is_pod",
    "__is_trivial",
    "__is_standard_layout",
    "__is_trivially_copyable",
    "__is_trivially_destructible",
    "__is_destructible",
    "__has_virtual_destructor",
    "__is_function",
    "__is_integral",
    "__is_floating_point",
    "__is_signed",
    "__builtin_offsetof",
];

pub(super) fn is_trait(name: &str) -> bool {
    TRAITS.contains(&name)
}

/// A name that was parsed as an expression, as a type.
pub(crate) fn as_type(expr: &ast::Expr) -> Option<ast::Type> {
    let kind = match &*expr.kind {
        ExprKind::Name(path) => ast::TypeKind::Named(path.clone()),
        ExprKind::Pack(pattern) => ast::TypeKind::Pack(as_type(pattern)?),
        _ => return None,
    };
    Some(ast::Type::new(kind, expr.span))
}

impl Sema {
    pub(super) fn type_trait(&mut self, name: ast::Ident, operands: &[TypeOrExpr], span: Span) -> Res<Expr> {
        let written = operands.iter().map(|operand| match operand {
            TypeOrExpr::Type(ty) | TypeOrExpr::Either(ty, _) => Some(TypeOrExpr::Type(ty.clone())),
            TypeOrExpr::Expr(expr) => as_type(&self.settled(expr)).map(TypeOrExpr::Type),
        });
        let written = written.collect::<Option<Vec<_>>>().filter(|_| name.name != "__builtin_offsetof");
        let Some(written) = written.filter(|_| is_trait(&name.name)) else {
            return refuse(span, format!("`{}`", name.name));
        };
        let types = self.written_arguments(&written)?;
        if types.iter().any(|&ty| self.is_dependent(ty)) {
            return Err(Fail::Dependent);
        }
        let holds = self.unevaluated(|sema| sema.substitute(|sema| sema.trait_holds(&name.name, &types, span)));
        Ok(Expr::truth(attempt(holds)?.unwrap_or(false), span))
    }

    /// `declval<T>()`
    fn declval(&mut self, ty: Ty, span: Span) -> Expr {
        let ty = if ty.is_void() { ty } else { self.rvalue_reference_to(ty) };
        self.placeholder(ty, span)
    }

    fn trait_holds(&mut self, name: &str, types: &[Ty], span: Span) -> Res<bool> {
        let Some((&first, rest)) = types.split_first() else { return Ok(false) };
        let class = self.as_class(first);
        let is_union = class.is_some_and(|class| self[class].key == ClassKey::Union);
        Ok(match (name, rest) {
            ("__has_layout", []) => self.has_layout(first),
            ("__is_same", &[other]) => first == other,
            ("__is_base_of", &[derived]) => class.is_some() && !is_union && self.is_related(derived, first)?,
            ("__is_convertible", &[to]) if first.is_void() || to.is_void() => first.is_void() && to.is_void(),
            ("__is_convertible", &[to]) => {
                let from = self.declval(first, span);
                let is_public = self.converts_publicly(first, to);
                is_public
                    && self.as_array(to).is_none()
                    && self.implicit_conversion(&from, to, true)?.is_some()
                    && self.convert(from, to).is_ok()
            }
            ("__is_constructible", _) => {
                let arguments = rest.iter().map(|&ty| self.declval(ty, span)).collect();
                let is_object = !first.is_void() && self.as_function(first).is_none();
                is_object
                    && self
                        .initial_value(first, Init::Direct(arguments), span)
                        .map(|_| !class.is_some_and(|own| self.is_abstract(own)))?
            }
            ("__is_assignable", &[from]) => {
                let (target, value) = (self.declval(first, span), self.declval(from, span));
                self.assignment(None, target, value, span).map(|_| true)?
            }
            ("__is_class", []) => class.is_some() && !is_union,
            ("__is_union", []) => is_union,
            ("__is_enum", []) => self.is_enum(first),
            ("__is_function", []) => self.as_function(first).is_some(),
            ("__is_integral", []) => matches!(self.kind(first), Kind::Int(_) | Kind::Bool),
            ("__is_floating_point", []) => self.is_float(first),
            ("__is_signed", []) => {
                self.is_float(first) || !self.is_enum(first) && self.width(first).is_some_and(|own| own.signed)
            }
            _ => match self.as_class(self.innermost(first)) {
                Some(class) => self.class_trait_holds(name, class, span)?,
                None if name == "__is_aggregate" => self.as_array(first).is_some(),
                None if name.ends_with("destructible") => !first.is_void() && self.as_function(first).is_none(),
                None => {
                    let plain = ["__is_pod", "__is_trivial", "__is_standard_layout", "__is_trivially_copyable"];
                    plain.contains(&name) && self.is_scalar(self.innermost(first))
                }
            },
        })
    }

    /// Whether a conversion to a base, if it is one, goes through public bases only.
    fn converts_publicly(&self, from: Ty, to: Ty) -> bool {
        let class = |ty: Ty| self.as_class(self.pointee(self.unreferenced(ty)).unwrap_or(self.unreferenced(ty)));
        class(from)
            .zip(class(to))
            .is_none_or(|(from, to)| !self.derives_from(from, to) || self.derives_publicly(from, to))
    }

    fn class_trait_holds(&mut self, name: &str, class: ClassId, span: Span) -> Res<bool> {
        self.require_complete(class, span)?;
        let ty = self.class_type(class);
        let destructor = self.special_member(ty, Special::Destructor, span)?;
        Ok(match name {
            "__is_empty" => {
                !self.is_dynamic(class)
                    && [class].into_iter().chain(self.all_bases(class)).all(|own| self[own].fields.is_empty())
            }
            "__is_polymorphic" => self[class].is_polymorphic,
            "__is_abstract" => self.is_abstract(class),
            "__is_final" => self[class].syntax.as_ref().is_some_and(|syntax| syntax.is_final),
            "__is_aggregate" => self.is_aggregate(class),
            "__is_standard_layout" => {
                let fields: Vec<_> = self[class].fields.iter().map(|field| field.access).collect();
                let holders = self.all_bases(class).into_iter().filter(|&base| !self[base].fields.is_empty()).count();
                !self.is_dynamic(class)
                    && fields.windows(2).all(|pair| pair[0] == pair[1])
                    && holders <= usize::from(fields.is_empty())
            }
            "__is_trivially_copyable" => {
                let mut all = self.passes_by_value(ty)?;
                for function in self.own_methods(class) {
                    let assigns = self.special_kind(function).is_some_and(Special::assigns);
                    all &= !assigns || self.is_deleted(function)? || self.is_trivial(function)?;
                }
                all
            }
            "__is_trivial" => {
                self.is_trivially(ty, Special::Default)?
                    && self.class_trait_holds("__is_trivially_copyable", class, span)?
            }
            "__is_pod" => {
                self.class_trait_holds("__is_trivial", class, span)?
                    && self.class_trait_holds("__is_standard_layout", class, span)?
            }
            "__is_trivially_destructible" => self.is_trivially(ty, Special::Destructor)?,
            "__is_destructible" => !destructor.map_or(Ok(true), |destructor| self.is_deleted(destructor))?,
            "__has_virtual_destructor" => destructor.is_some_and(|destructor| self[destructor].is_virtual),
            _ => false,
        })
    }
}
