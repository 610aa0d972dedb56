//! The classes and methods of a project, with the problems of each.

use std::collections::HashSet;

use indexmap::IndexMap;

use super::Composer;
use crate::books::{FunctionH, Requirement, TypeH};
use crate::ir::{FunctionId, StmtKind, each_statement};
use crate::report::{Class, Method};
use crate::source::Span;
use crate::{Diagnostic, rules};

impl Composer<'_> {
    /// Lists the classes. If `thorough`, the methods that no run needs are translated too, to find their problems.
    pub(super) fn survey(&mut self, thorough: bool) {
        let mut classes = IndexMap::<Option<TypeH>, Vec<(FunctionH, bool)>>::new();
        classes.extend(self.subject.iter().map(|subject| (Some(subject.class), Vec::new())));
        classes.extend(self.objects.named.iter().map(|named| (named.class, Vec::new())));
        classes.extend(
            self.books
                .language
                .classes()
                .into_iter()
                .filter(|_| self.subject.is_none())
                .map(|class| (Some(class), Vec::new())),
        );
        for function in self.books.functions.keys().copied().collect::<Vec<_>>() {
            let signature = self.books.signature(function);
            if !signature.silent {
                classes.entry(signature.class).or_default().push((function, true));
            }
        }
        for (class, functions) in classes.iter_mut().filter(|_| thorough) {
            let methods = class.map(|class| self.books.language.methods(&class)).unwrap_or_default();
            let known: HashSet<_> = methods.iter().map(|method| method.function).collect();
            functions.retain(|(function, _)| !known.contains(function));
            functions.splice(..0, methods.into_iter().map(|method| (method.function, method.public)));
        }
        let bodies = self.translate_for_survey(classes.values().flatten().map(|&(function, _)| function).collect());
        for (class, functions) in classes {
            let declared = class.and_then(|class| self.books.class(class));
            let methods: Vec<_> =
                functions.into_iter().map(|(function, public)| self.method_report(function, public, &bodies)).collect();
            let (name, span) = (self.class_name(class), declared.as_ref().map_or(Span::NONE, |class| class.span));
            let qualified_name =
                declared.and_then(|class| class.qualified_name.clone()).unwrap_or_else(|| name.clone());
            let stubbed = class.map_or(methods.iter().all(|method| method.stub), |class| self.is_stub_class(class));
            self.report.classes.push(Class { name, qualified_name, stubbed, methods, span });
        }
    }

    /// Translates `wanted` and the silent functions that they call. Gives the refusals and callees of each.
    fn translate_for_survey(&mut self, wanted: HashSet<FunctionH>) -> Bodies {
        let mut wanted_in_order: Vec<_> = wanted.iter().copied().collect();
        wanted_in_order.sort_unstable();
        wanted_in_order.into_iter().for_each(|function| _ = self.books.function(function));
        while let Some(requirement) = self.books.requirements.pop_front() {
            let Requirement::Function(function, id) = requirement else { continue };
            let is_wanted = (wanted.contains(&function) || self.books.signature(function).silent)
                && self.books.functions.len() < super::MAX_FUNCTIONS;
            if let Some(body) =
                (is_wanted && !self.is_replaced(function)).then(|| self.books.language.body(&function)).flatten()
            {
                self.books.program.functions[id.index()] = rules::function(&mut self.books, function, body);
                self.translated.push((function, id));
            }
        }
        if self.translated.len() > self.quarantined {
            self.books.program.quarantine();
        }
        let mut bodies = Bodies::new();
        for &(function, id) in &self.translated {
            let (mut refusals, mut callees) = (Vec::new(), Vec::new());
            let (is_silent, body) = (self.books.signature(function).silent, &self.books.program[id].body);
            each_statement(body, &mut |statement| match &statement.kind {
                // A library refuses some cases on purpose, and a run will tell whether they arise.
                StmtKind::Refuse(error)
                    if self.books.language.sources().is_users(statement.span)
                        || body.iter().any(|top| std::ptr::eq(top, statement)) =>
                {
                    refusals.push(*error.clone())
                }
                StmtKind::Call { function, .. } => callees.push((*function, statement.span)),
                _ => statement.each_expression(&mut |expr| {
                    if let crate::ir::Expr::InitLambda(function, _) = expr {
                        callees.push((*function, statement.span));
                    }
                }),
            });
            bodies.insert(self.books.functions[&function], Body { is_silent, refusals, callees });
        }
        bodies
    }

    fn method_report(&mut self, function: FunctionH, public: bool, bodies: &Bodies) -> Method {
        let (signature, id) = (self.books.signature(function), self.books.function(function));
        let parameters =
            signature.parameters.iter().map(|parameter| self.books.variable(parameter.variable).name.clone()).collect();
        let (mut problems, mut seen, mut work) = (Vec::new(), HashSet::from([id]), vec![(id, Span::NONE)]);
        while let Some((next, call)) = work.pop() {
            let Some(body) = bodies.get(&next) else { continue };
            for mut problem in body.refusals.iter().cloned() {
                if !call.is_none() && !self.books.language.sources().is_users(problem.span) {
                    problem.span = call;
                }
                problems.extend(Some(problem).filter(|problem| !problems.contains(problem)));
            }
            let silent = body
                .callees
                .iter()
                .filter(|(callee, _)| bodies.get(callee).is_some_and(|body| body.is_silent) && seen.insert(*callee));
            work.extend(silent.map(|&(callee, span)| (callee, call.or(span))));
        }
        Method {
            name: signature.name.clone(),
            owner: self.class_name(signature.class),
            parameters,
            public,
            stub: !bodies.contains_key(&id),
            problems,
            span: signature.span,
        }
    }
}

type Bodies = std::collections::HashMap<FunctionId, Body>;

struct Body {
    is_silent: bool,
    refusals: Vec<Diagnostic>,
    callees: Vec<(FunctionId, Span)>,
}
