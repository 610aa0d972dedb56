//! Conditions in the source language: invariants, `always` and the constraint.

use super::{Composer, Subject};
use crate::Diagnostic;
use crate::gli::Snippet;
use crate::ir::{BinaryOp, Code, Emit, Expr, FunctionId, StmtKind, Type, Variable, each_statement};
use crate::settings::{Read, Text};
use crate::system::Property;

#[derive(Default)]
pub(super) struct Checks {
    /// Checks all properties.
    between_calls: Option<FunctionId>,
    /// Checks those that always hold, once the static beside it says that the subject is built.
    always: Option<(FunctionId, Variable)>,
}

impl Composer<'_> {
    pub(super) fn add_properties(&mut self, subject: &Subject) -> Read<()> {
        let settings = self.settings;
        let (mut all, mut always) = (Code::new("check", Type::Void), Code::new("check always", Type::Void));
        let built = self.books.program.add_static("built", Type::Bool);
        if let Some(running) = self.running {
            let checking = Expr::binary(BinaryOp::SmallerThan, Type::I32, Expr::Read(running), Expr::int(0));
            always.when(Expr::Or(Expr::Read(built).negated().into(), checking.into()), |code| {
                code.push(StmtKind::Return(None))
            });
        }
        for (number, text) in (0..).zip(settings.invariants.iter().chain(&settings.always)) {
            let (condition, is_always) = (self.condition(subject, text)?, number as usize >= settings.invariants.len());
            for code in [&mut all, &mut always].into_iter().take(1 + usize::from(is_always)) {
                code.span = text.span;
                let holds = code.call(&self.books.program, condition, None, Vec::new()).unwrap_or(Expr::truth(true));
                code.when(holds.negated(), |code| code.emit(Emit::Violation(number)));
            }
            self.system.properties.push(Property { text: text.text.clone(), always: is_always });
        }
        self.checks.between_calls = (!all.out.is_empty()).then(|| self.books.program.add_function(all.finish()));
        self.checks.always =
            (!settings.always.is_empty()).then(|| (self.books.program.add_function(always.finish()), built));
        self.system.constraint = settings.constraint.as_ref().map(|text| self.condition(subject, text)).transpose()?;
        Ok(())
    }

    /// A function that gives the value of a condition. Its calls on objects are no actions.
    fn condition(&mut self, subject: &Subject, text: &Text) -> Read<FunctionId> {
        let function = self.snippet(Snippet::Condition(&subject.class, &text.text), text)?;
        let mut code = Code::new(&text.text, Type::Bool);
        let outer = self.running.map(|running| (running, code.hold(Expr::Read(running), Type::I32)));
        outer.iter().for_each(|&(running, _)| code.assign(running, Expr::number(-1, Type::I32)));
        let holds = code.call(&self.books.program, function, Some(subject.pointer.clone()), Vec::new());
        outer.iter().for_each(|&(running, outer)| code.assign(running, Expr::local(outer)));
        code.push(StmtKind::Return(holds));
        Ok(self.books.program.add_function(code.finish()))
    }

    /// Translates source text from the project. Unlike in a method, what has no model is an error at once.
    pub(super) fn snippet(&mut self, snippet: Snippet<'_, crate::books::Ids>, text: &Text) -> Read<FunctionId> {
        let located = |error: Diagnostic| Box::new(Diagnostic { span: error.span.or(text.span), ..error });
        let function = self.books.language.snippet(snippet).map_err(located)?;
        let function = self.books.function(function);
        self.translate();
        let mut refusal = None;
        each_statement(&self.books.program[function].body, &mut |statement| {
            if let StmtKind::Refuse(error) = &statement.kind {
                refusal.get_or_insert_with(|| error.clone());
            }
        });
        refusal.map_or(Ok(function), |error| Err(located(*error)))
    }

    pub(super) fn check_between_calls(&self, code: &mut Code) {
        self.checks
            .between_calls
            .iter()
            .for_each(|&check| drop(code.call(&self.books.program, check, None, Vec::new())));
    }

    pub(super) fn check_always(&self, code: &mut Code) {
        self.checks.always.iter().for_each(|&(check, _)| drop(code.call(&self.books.program, check, None, Vec::new())));
    }

    /// Makes the properties hold from here on.
    pub(super) fn begin_checks(&self, code: &mut Code) {
        self.checks.always.iter().for_each(|&(_, built)| code.assign(built, Expr::truth(true)));
        self.check_between_calls(code);
    }
}
