//! Concepts and `requires`.

use std::collections::BTreeSet;
use std::rc::Rc;

use crate::ast::{self, BinaryOp, ExprKind, Path, Requirement, TemplateParamKind};
use crate::sema::Sema;
use crate::sema::entity::{Entity, FnId, TemplateId, TemplateKind};
use crate::sema::fail::{Fail, Res, attempt, invalid};
use crate::sema::lookup::Want;
use crate::sema::scope::ScopeKind;
use crate::sema::types::{Kind, Ty};

impl Sema {
    /// Whether a constraint holds. One that is ill-formed does not.
    pub(crate) fn is_satisfied(&mut self, constraint: &ast::Expr) -> Res<bool> {
        match &*self.settled(constraint).kind {
            ExprKind::Paren(inner) => self.is_satisfied(inner),
            ExprKind::Binary(BinaryOp::And, left, right) => Ok(self.is_satisfied(left)? && self.is_satisfied(right)?),
            ExprKind::Binary(BinaryOp::Or, left, right) => Ok(self.is_satisfied(left)? || self.is_satisfied(right)?),
            _ => Ok(attempt(self.substitute(|sema| sema.constant_truth(constraint)))?.unwrap_or(false)),
        }
    }

    /// Whether `concept<ty, ...>` holds.
    pub(super) fn satisfies(&mut self, ty: Ty, concept: &Path) -> Res<bool> {
        let Some(Entity::Template(template)) = self.lookup_path(concept, Want::Any)?.pop() else {
            return invalid(concept.span, format!("`{concept}` is not a concept")).map_err(Fail::hardened);
        };
        let mut arguments = vec![ty];
        arguments.extend(self.written_arguments(concept.last().args.as_deref().unwrap_or_default())?);
        let value = attempt(self.instantiate(template, &arguments, concept.span))?;
        Ok(matches!(value, Some(Entity::Constant(value)) if self.kind(value) == Kind::Value(Ty::BOOL, 1)))
    }

    /// Whether the trailing `requires` clause of a function holds.
    pub(crate) fn meets_constraint(&mut self, function: FnId) -> Res<bool> {
        let Some((syntax, scope)) = self[function].declaration.clone() else { return Ok(true) };
        let Some(constraint) = &syntax.declarator.constraint else { return Ok(true) };
        self.detached(scope, constraint.span, |sema| sema.is_satisfied(constraint))
    }

    /// The value of `requires (params) { requirements }`.
    pub(crate) fn requirements_hold(&mut self, params: &[ast::Param], requirements: &[Requirement]) -> Res<bool> {
        let check = |sema: &mut Self| {
            sema.declare_parameters(params)?;
            requirements.iter().try_fold(true, |holds, requirement| Ok(holds && sema.requirement_holds(requirement)?))
        };
        let holds = self.in_new_scope(ScopeKind::Block, |sema| sema.unevaluated(|sema| sema.substitute(check)));
        Ok(attempt(holds)?.unwrap_or(false))
    }

    fn requirement_holds(&mut self, requirement: &Requirement) -> Res<bool> {
        match requirement {
            Requirement::Type(ty) => self.concrete_type(ty).map(|_| true),
            Requirement::Nested(constraint) => self.is_satisfied(constraint),
            Requirement::Expr { expr, noexcept, concept } => {
                self.seen.throw = false;
                let value = self.typed_expr(expr)?;
                let (throws, ty) = (self.seen.throw, self.type_with_category(&value));
                Ok(!(*noexcept && throws)
                    && concept.as_ref().map_or(Ok(true), |concept| self.satisfies(ty, concept))?)
            }
        }
    }

    /// Whether the constraints of `own` imply those of `other`, and not the reverse.
    pub(super) fn is_more_constrained(&mut self, own: TemplateId, other: TemplateId) -> bool {
        let [mine, theirs] = [own, other].map(|template| self.conjuncts(template));
        mine.len() > theirs.len() && mine.is_superset(&theirs)
    }

    /// The atomic constraints that must all hold, by the address of their syntax.
    fn conjuncts(&mut self, template: TemplateId) -> BTreeSet<usize> {
        let head = self[template].head.clone();
        let trailing = self[template].kind.function().and_then(|syntax| syntax.declarator.constraint.clone());
        let concepts = head.params.iter().filter_map(|param| match &param.kind {
            TemplateParamKind::Type { concept: Some(path), .. } => {
                Some(ast::Expr::new(ExprKind::Name(path.clone()), path.span))
            }
            _ => None,
        });
        let written = concepts.chain(head.constraint.clone()).chain(trailing);
        let scope = self.bind_as_pattern(&head);
        let mut pending: Vec<_> = written.map(|constraint| (constraint, scope)).collect();
        let (mut atoms, mut opened) = (BTreeSet::new(), Vec::new());
        while let Some((constraint, scope)) = pending.pop() {
            match &*self.within(scope, |sema| sema.settled(&constraint)).kind {
                ExprKind::Paren(inner) => pending.push((inner.clone(), scope)),
                ExprKind::Binary(BinaryOp::And, left, right) => {
                    pending.extend([(left.clone(), scope), (right.clone(), scope)]);
                }
                ExprKind::Name(path)
                    if self.within(scope, |sema| sema.open_concept(path, &mut opened, &mut pending)) => {}
                _ => drop(atoms.insert(Rc::as_ptr(&constraint.kind).addr())),
            }
        }
        atoms
    }

    /// Adds the definition of the concept that `path` names, if it names one.
    fn open_concept(
        &mut self,
        path: &Path,
        opened: &mut Vec<TemplateId>,
        pending: &mut Vec<(ast::Expr, crate::sema::entity::ScopeId)>,
    ) -> bool {
        let Ok(Some(Entity::Template(concept))) = self.lookup_path(path, Want::Any).map(|mut found| found.pop()) else {
            return false;
        };
        let TemplateKind::Concept(definition) = self[concept].kind.clone() else { return false };
        if !opened.contains(&concept) {
            opened.push(concept);
            pending.push((definition, self.bind_as_pattern(&self[concept].head.clone())));
        }
        true
    }
}
