//! Overload resolution.

use std::cmp::Ordering;

use scpp_core::source::Span;

use super::Sema;
use super::convert::Conversion;
use super::declare::Special;
use super::entity::{Definition, Entity, FnId, Role};
use super::fail::{Res, attempt, invalid};
use super::tree::Expr;
use super::types::{Cv, Kind, Signature, Ty};
use crate::ast::RefQualifier;

/// What a call offers its candidates.
#[derive(Clone, Copy)]
pub(crate) struct Operands<'a> {
    pub explicit: Option<&'a [Ty]>,
    pub object: Option<&'a Expr>,
    pub arguments: &'a [Expr],
    /// Whether the arguments may go through constructors and conversion functions.
    pub user_conversions: bool,
    pub span: Span,
}

impl<'a> Operands<'a> {
    pub(crate) fn new(object: Option<&'a Expr>, arguments: &'a [Expr], span: Span) -> Self {
        Operands { explicit: None, object, arguments, user_conversions: true, span }
    }
}

/// A viable function.
#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    pub function: FnId,
    /// Those of the object, if the call has one, and of the arguments. A static function takes any object.
    pub conversions: Vec<Option<Conversion>>,
    /// From the result of a conversion function to the wanted type.
    pub after: Option<Conversion>,
    /// The number of arguments.
    count: usize,
}

impl Sema {
    /// The best function for a call, if any is viable.
    pub(crate) fn resolve_overloads(&mut self, entities: &[Entity], operands: Operands<'_>) -> Res<Option<FnId>> {
        let candidates = self.candidates(entities, operands)?;
        Ok(self.best_candidate(candidates, operands.span)?.map(|best| best.function))
    }

    pub(crate) fn candidates(&mut self, entities: &[Entity], operands: Operands<'_>) -> Res<Vec<Candidate>> {
        let mut all = Vec::new();
        for entity in entities {
            if let (Entity::Function(function), None) = (entity, operands.explicit) {
                all.extend(self.viable(*function, operands)?);
            }
        }
        // No template can beat a perfect match, and trying one may need the very class that is being copied.
        let is_perfect = |candidate: &Candidate| candidate.conversions.iter().flatten().all(Conversion::is_perfect);
        if all.iter().any(is_perfect) {
            return Ok(all);
        }
        for entity in entities {
            if let Entity::Template(template) = *entity
                && let Some(function) = self.deduce_call(template, operands)?
            {
                all.extend(self.viable(function, operands)?);
            }
        }
        Ok(all)
    }

    pub(crate) fn viable(&mut self, function: FnId, operands: Operands<'_>) -> Res<Option<Candidate>> {
        let count = operands.arguments.len();
        let signature = match self[function].signature.clone() {
            Ok(signature) => signature,
            Err(_) if self[function].declaration.as_ref().is_some_and(|(own, _)| !own.takes(count)) => return Ok(None),
            Err(fail) => return Err(fail.hardened()),
        };
        let params = self.list(signature.params);
        let has_default = |index| self[function].defaults.get(index).is_some_and(Option::is_some);
        if count > params.len() && !signature.variadic || !(count..params.len()).all(has_default) {
            return Ok(None);
        }
        if self[function].instance_of.is_some()
            && self[function].role == Role::Constructor
            && params.len() == 1
            && self.as_class(params[0]) == self[function].class
        {
            return Ok(None);
        }
        let mut conversions = Vec::new();
        match (operands.object, self[function].receiver()) {
            (Some(object), Some(_)) => match self.object_conversion(object, signature) {
                None => return Ok(None),
                conversion => conversions.push(conversion),
            },
            (Some(_), None) => conversions.push(None),
            (None, _) => {}
        }
        for (index, argument) in operands.arguments.iter().enumerate() {
            let conversion = match params.get(index) {
                Some(&param) => self.implicit_conversion(argument, param, operands.user_conversions)?,
                None => Some(Conversion::ellipsis()),
            };
            if conversion.is_none() {
                return Ok(None);
            }
            conversions.push(conversion);
        }
        let is_unusable_move = matches!(self[function].definition, Definition::Defaulted)
            && matches!(self.special_kind(function), Some(Special::Move | Special::MoveAssign))
            && self.is_deleted(function)?;
        let usable = !is_unusable_move && self.meets_constraint(function)?;
        Ok(usable.then_some(Candidate { function, conversions, after: None, count }))
    }

    fn object_conversion(&mut self, object: &Expr, signature: Signature) -> Option<Conversion> {
        let fits = match signature.ref_qualifier {
            Some(RefQualifier::Lvalue) => object.is_lvalue() || signature.cv == Cv::CONST,
            Some(RefQualifier::Rvalue) => !object.is_lvalue(),
            None => true,
        };
        let binds_rvalue = signature.ref_qualifier.map(|qualifier| qualifier == RefQualifier::Rvalue);
        (fits && signature.cv.contains(object.ty.cv)).then(|| Conversion::of_object(object, signature.cv, binds_rvalue))
    }

    /// The candidate that is better than all others. It is an error if there are some, but no such one.
    pub(crate) fn best_candidate(&mut self, mut candidates: Vec<Candidate>, span: Span) -> Res<Option<Candidate>> {
        let Some(mut best) = candidates.pop() else { return Ok(None) };
        for candidate in &mut candidates {
            if self.is_better(candidate, &best) {
                std::mem::swap(candidate, &mut best);
            }
        }
        match candidates.iter().find(|other| other.function != best.function && !self.is_better(&best, other)) {
            None => Ok(Some(best)),
            Some(other) => {
                let [first, second] = [&best, other].map(|candidate| self.describe(candidate.function));
                invalid(span, format!("this is ambiguous between `{first}` and `{second}`"))
            }
        }
    }

    /// A function with its parameter types.
    pub(crate) fn describe(&self, function: FnId) -> String {
        let params = self[function].signature.as_ref().map(|signature| self.show_all(&self.list(signature.params)));
        format!("{}{}({})", self.prefix(self[function].home), self.plain_name(function), params.unwrap_or_default())
    }

    /// The name of a function as the user knows it.
    pub(crate) fn plain_name(&self, function: FnId) -> String {
        let own = &self[function];
        match (own.role, own.class, &own.signature) {
            (Role::Constructor, Some(class), _) => self[class].name.to_string(),
            (Role::Destructor, Some(class), _) => format!("~{}", self[class].name),
            (Role::Conversion, _, Ok(signature)) => format!("operator {}", self.show(signature.result)),
            _ => own.name.to_string(),
        }
    }

    /// `Less` if the first conversions are better for some argument and worse for none; `None` if it goes both ways.
    pub(crate) fn compare_all(&self, own: &[Option<Conversion>], other: &[Option<Conversion>]) -> Option<Ordering> {
        let pairs = own.iter().zip(other).filter_map(|(own, other)| own.as_ref().zip(other.as_ref()));
        pairs.map(|(own, other)| self.compare_conversions(own, other)).try_fold(Ordering::Equal, |so_far, next| {
            (so_far == next || so_far.is_eq() || next.is_eq()).then_some(so_far.then(next))
        })
    }

    fn is_better(&mut self, own: &Candidate, other: &Candidate) -> bool {
        let after = || self.compare_all(&[own.after], &[other.after]).unwrap_or(Ordering::Equal);
        match self.compare_all(&own.conversions, &other.conversions).map(|order| order.then_with(after)) {
            Some(Ordering::Equal) => {}
            order => return order == Some(Ordering::Less),
        }
        let (mine, theirs) = (own.function, other.function);
        match (self[mine].instance_of, self[theirs].instance_of) {
            (None, Some(_)) => return true,
            (Some(_), None) => return false,
            (Some((first, _)), Some((second, _))) => {
                let count = (self[mine].role != Role::Conversion).then_some(own.count.min(other.count));
                if self.is_more_specialised(first, second, count) {
                    return true;
                } else if self.is_more_specialised(second, first, count) {
                    return false;
                }
            }
            (None, None) => {}
        }
        self.wins_as_equal(mine, theirs)
    }

    /// Between functions that take a call equally well: one hides a base's, a constrained one beats a plain one, and
    /// the user's beats ours, since a built-in header may declare more than the real one.
    fn wins_as_equal(&self, own: FnId, other: FnId) -> bool {
        let key = |function: FnId| {
            let syntax = self[function].declaration.as_ref().map(|(syntax, _)| syntax);
            let is_constrained = syntax.is_some_and(|syntax| syntax.declarator.constraint.is_some());
            (is_constrained, !self[function].is_implicit && self.sources.is_users(self[function].span))
        };
        match (self[own].class, self[other].class) {
            (Some(derived), Some(base)) if derived != base => self.derives_from(derived, base),
            (None, None) if key(own) == key(other) && !key(own).1 && self.overrides(own, other) => own < other,
            _ => key(own) > key(other),
        }
    }

    /// The function among `entities` that has exactly this type.
    pub(crate) fn function_of_type(
        &mut self,
        entities: &[Entity],
        explicit: Option<&[Ty]>,
        wanted: Signature,
    ) -> Res<Option<FnId>> {
        let mut best: Option<FnId> = None;
        for entity in entities {
            let function = match *entity {
                Entity::Function(function) if explicit.is_none() => Some(function),
                Entity::Template(template) => attempt(self.deduce_from_type(template, explicit, wanted))?.flatten(),
                _ => None,
            };
            let Some(function) = function else { continue };
            if attempt(self.signature(function))? != Some(wanted) {
                continue;
            }
            let wins = match (best.map(|best| self[best].instance_of), self[function].instance_of) {
                (None, _) | (Some(Some(_)), None) => true,
                (Some(Some((known, _))), Some((template, _))) => self.is_more_specialised(template, known, None),
                (Some(None), _) => false,
            };
            if wins {
                best = Some(function);
            }
        }
        Ok(best)
    }

    /// The signature that a pointer, reference or pointer to member of this type calls for.
    pub(crate) fn called_signature(&self, ty: Ty) -> Option<Signature> {
        match self.kind(self.unreferenced(ty)) {
            Kind::Function(signature) => Some(signature),
            Kind::Pointer(inner) | Kind::MemberPointer(_, inner) => self.as_function(inner),
            _ => None,
        }
    }
}
