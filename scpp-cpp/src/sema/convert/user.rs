//! Conversions through constructors and conversion functions.

use scpp_core::source::Span;

use super::{Conversion, Form};
use crate::sema::Sema;
use crate::sema::declare::Special;
use crate::sema::entity::{ClassId, Entity, FnId, Role};
use crate::sema::fail::{Fail, Res, attempt, invalid};
use crate::sema::lookup::{CONSTRUCTOR, CONVERSION};
use crate::sema::overload::{Candidate, Operands};
use crate::sema::tree::Expr;
use crate::sema::types::{Cv, Kind, Ty};

impl Sema {
    /// The constructors of a class, with those that it inherits.
    pub(crate) fn constructors(&mut self, class: ClassId, span: Span) -> Res<Vec<Entity>> {
        let mut all = self.lookup_member(class, CONSTRUCTOR.into(), span)?;
        for base in self[class].inherits_constructors.clone() {
            let mut inherited = self.constructors(base, span)?;
            inherited.retain(|entity| match *entity {
                Entity::Function(own) => !matches!(self.special_kind(own), Some(Special::Copy | Special::Move)),
                _ => true,
            });
            all.extend(inherited);
        }
        all.retain(|entity| self.is_function(entity));
        Ok(all)
    }

    /// The conversion functions of a class and its bases.
    pub(crate) fn conversion_functions(&mut self, class: ClassId, span: Span) -> Res<Vec<Entity>> {
        self.complete(class, span)?;
        let mut all: Vec<Entity> = Vec::new();
        for holder in [class].into_iter().chain(self.all_bases(class)) {
            let mut own = self.own(self[holder].scope, CONVERSION.into());
            own.retain(|entity| {
                !all.iter().any(|nearer| match (nearer, entity) {
                    (Entity::Function(nearer), Entity::Function(function)) => self.overrides(*nearer, *function),
                    _ => nearer.is(entity),
                })
            });
            all.extend(own);
        }
        Ok(all)
    }

    pub(super) fn through_function(&mut self, from: &Expr, to: Ty) -> Res<Option<Conversion>> {
        if self.converts_by_assumption(from, to) {
            return Ok(Some(Conversion::user(None, to)));
        }
        let candidates = self.nested(from.span, |sema| sema.conversion_candidates(from, to, false))?;
        match self.best_candidate(candidates, from.span) {
            Err(Fail::Invalid(_)) => Ok(Some(Conversion::user(None, to))),
            best => Ok(best?.map(|best| {
                let after = best.after.unwrap_or(Conversion::user(None, to));
                Conversion { form: Form::User(Some(best.function)), is_perfect: false, ..after }
            })),
        }
    }

    /// The functions that turn `from` into a `to`, which may be a reference.
    fn conversion_candidates(&mut self, from: &Expr, to: Ty, explicit: bool) -> Res<Vec<Candidate>> {
        let (target, span) = (self.unreferenced(to), from.span);
        let mut all = Vec::new();
        let takes_temporaries = !matches!(self.kind(to), Kind::Reference(_)) || target.cv == Cv::CONST;
        if let Some(class) = self.as_class(target).filter(|_| takes_temporaries) {
            let constructors = self.constructors(class, span)?;
            let operands =
                Operands { user_conversions: false, ..Operands::new(None, std::slice::from_ref(from), span) };
            all = self.candidates(&constructors, operands)?;
            all.retain(|candidate| !self[candidate.function].is_explicit);
        }
        let Some(class) = self.as_class(from.ty) else { return Ok(all) };
        for entity in self.conversion_functions(class, span)? {
            let function = match entity {
                Entity::Function(function) => Some(function),
                Entity::Template(template) => self.deduce_conversion(template, to, span)?,
                _ => None,
            };
            let Some(function) = function else { continue };
            let Some(mut candidate) = self.viable(function, Operands::new(Some(from), &[], span))? else { continue };
            let result = self.signature(function)?.result;
            let is_exact = self.unreferenced(result).bare() == target.bare();
            candidate.after = self.implicit_conversion(&self.placeholder(result, span), to, false)?;
            if candidate.after.is_some() && (!self[function].is_explicit || explicit && is_exact) {
                all.push(candidate);
            }
        }
        Ok(all)
    }

    /// Calls the one function that converts `from` towards `to`, if there is one.
    pub(crate) fn convert_by_function(&mut self, from: &Expr, to: Ty, explicit: bool) -> Res<Option<Expr>> {
        let candidates = self.conversion_candidates(from, to, explicit)?;
        let Some(best) = self.best_candidate(candidates, from.span)? else { return Ok(None) };
        Ok(Some(match self[best.function].role {
            Role::Constructor => {
                self.call_constructor(self.unreferenced(to), best.function, vec![from.clone()], from.span)?
            }
            _ => self.call_function(best.function, Some(from.clone()), Vec::new(), true, from.span)?,
        }))
    }

    /// The declared results of the conversions that an object offers implicitly, without templates.
    pub(crate) fn offered_conversions(&mut self, from: &Expr) -> Res<Vec<(FnId, Ty)>> {
        let Some(class) = self.as_class(from.ty) else { return Ok(Vec::new()) };
        let mut all = Vec::new();
        for entity in self.conversion_functions(class, from.span)? {
            if let Entity::Function(function) = entity
                && !self[function].is_explicit
                && self.viable(function, Operands::new(Some(from), &[], from.span))?.is_some()
                && let Some(signature) = attempt(self.signature(function))?
            {
                all.push((function, signature.result));
            }
        }
        Ok(all)
    }

    /// Turns an object into the scalar that it converts to, for a built-in operator. `like` is the other operand.
    pub(crate) fn scalar_from(&mut self, from: Expr, like: Option<Ty>) -> Res<Expr> {
        let from = self.settle_like(from, like)?;
        if self.as_class(from.ty).is_none() {
            return Ok(from);
        }
        let mut offered: Vec<_> = self.offered_conversions(&from)?.into_iter().map(|(_, result)| result).collect();
        offered.retain(|&result| self.is_scalar(self.unreferenced(result)));
        let like = like.map(|like| self.decayed(like));
        let score = |result: &Ty| {
            let ty = self.unreferenced(*result).bare();
            let same_kind = like.is_some_and(|like| self.is_arithmetic(like) == self.is_arithmetic(ty));
            (Some(ty) == like, same_kind, ty != Ty::BOOL, !self.unreferenced(*result).is_const())
        };
        let Some(&wanted) = offered.iter().max_by_key(|result| score(result)) else {
            self.used_as_number(from.ty, from.span);
            return invalid(from.span, format!("no operator takes `{}` here", self.show(from.ty)));
        };
        self.convert(from, wanted)
    }
}
