//! The top interface: the user's calls on the subject.

use super::actions::{Announced, Callee};
use super::objects::Route;
use super::{Composer, Subject, fits};
use crate::Diagnostic;
use crate::books::{Ids, Signature};
use crate::gli::{FunctionKind, Method};
use crate::ir::{Code, Expr, FunctionId, LocalId, StmtKind, Type, Variable};
use crate::settings::{Read, Text};
use crate::source::Span;
use crate::system::{Domain, Operation, OperationKind};

impl Composer<'_> {
    /// Makes the subject and its operations. Gives the code that builds it.
    pub(super) fn class(&mut self) -> Read<Code> {
        let name = self.settings.class.clone().unwrap_or(Text { text: String::new(), span: Span::NONE });
        let class = self.find_class(&name)?;
        let (ty, span) = (self.books.ty(class), self.books.class(class).map_or(name.span, |class| class.span));
        if let Some(error) = self.books.refusal(&ty) {
            return Err(Diagnostic { span: error.span.or(span), ..error.clone() }.into());
        }
        self.system.name = self.class_name(Some(class));
        let subject = Subject { class, pointer: Expr::Ref(self.books.program.add_static(&self.system.name, ty)), span };
        self.subject = Some(subject.clone());
        self.name_object(&self.system.name.clone(), class, &Route::new(subject.pointer.clone()));
        self.add_properties(&subject)?;
        let (methods, fields) = (self.offered_methods(&subject)?, self.offered_fields(&subject)?);
        if methods.is_empty() && fields.is_empty() && self.settings.methods.is_none() && self.settings.fields.is_none()
        {
            let error = Diagnostic::error(
                "no-methods",
                span,
                format!("`{}` has no public method with a body", self.system.name),
            );
            return Err(error
                .with_help("add the source file that defines its methods, or name others in `methods`")
                .into());
        }
        for method in &methods {
            self.books.function(method.function);
        }
        let construction = self.construction(&subject)?;
        for method in &methods {
            self.add_call(&subject, method);
        }
        self.add_fields(fields)?;
        Ok(construction)
    }

    pub(super) fn find_class(&mut self, name: &Text) -> Read<crate::books::TypeH> {
        self.books
            .language
            .find_class(&name.text)
            .map_err(|error| Diagnostic { span: error.span.or(name.span), ..error }.into())
    }

    fn offered_methods(&mut self, subject: &Subject) -> Read<Vec<Method<Ids>>> {
        let methods = self.books.language.methods(&subject.class);
        let signatures: Vec<_> = methods.iter().map(|method| self.books.signature(method.function)).collect();
        let wanted = self.settings.methods.as_ref();
        for name in wanted.into_iter().flatten().chain(&self.settings.throws_terminate) {
            if !signatures.iter().any(|signature| names(name.text.trim_start_matches('!'), &signature.name)) {
                return Err(name.unknown("method", signatures.iter().map(|signature| &*signature.name)));
            }
        }
        let mut offered = Vec::new();
        for (method, signature) in methods.into_iter().zip(&signatures) {
            let named = wanted.is_some_and(|wanted| wanted.iter().any(|name| name.text == signature.name));
            let fitting =
                method.public && !signature.silent && wanted.is_none_or(|wanted| admits(wanted, &signature.name));
            if (named || fitting) && signature.defined {
                offered.push(method);
            } else if named || fitting {
                let note = Diagnostic::assumption(
                    "no-body",
                    signature.span,
                    format!("`{}` has no body, so the user never calls it", signature.name),
                );
                self.say(note.with_help("add the source file that defines it"));
            }
        }
        Ok(offered)
    }

    /// The classes by which `[bounds]` can name a member of the subject.
    pub(super) fn subject_names(&mut self, declared_in: Option<crate::books::TypeH>) -> Vec<String> {
        let mut names = vec![self.system.name.clone(), self.class_name(declared_in)];
        names.dedup();
        names
    }

    fn add_call(&mut self, subject: &Subject, method: &Method<Ids>) {
        let (signature, function) = (self.books.signature(method.function), self.books.function(method.function));
        let mut code = Code::new(format!("call {}", signature.name), Type::Void);
        code.span = signature.span;
        let owners = self.subject_names(signature.class);
        let sites = self.parameter_sites(&owners, &signature, Some(function));
        let samples: Vec<_> = sites.iter().map(|site| self.samples(site)).collect();
        let invocation = self.invocation(method.function, &samples);
        self.rig.methods.push(invocation);
        let inputs: Vec<_> =
            sites.iter().zip(&samples).map(|(site, samples)| code.parameter(&site.name, samples.carrier())).collect();
        let mut locals: Vec<LocalId> = self.result_slot(&mut code, &signature).into_iter().collect();
        for (samples, input) in samples.iter().zip(inputs) {
            locals.push(samples.build(&self.books.program, &mut code, input));
        }
        let call = Announced { signature: &signature, callee: Callee::Named(self.system.name.clone()), locals };
        let mut result = None;
        let body = code.block(|code| result = self.call_method(code, subject, method, &call.locals));
        let handler = code.block(|code| self.after_throw(code, &call));
        code.push(StmtKind::Catch { body, handler });
        self.emit_return(&mut code, &call, result.as_ref());
        self.check_between_calls(&mut code);
        let parameters = samples.iter().map(|samples| samples.domain()).collect();
        self.add_operation(OperationKind::Call, &signature.name, parameters, code);
    }

    /// A local that points to the place for the result, if the function wants one.
    pub(super) fn result_slot(&mut self, code: &mut Code, signature: &Signature) -> Option<LocalId> {
        let result = signature.result_slot.map(|_| code.temporary(self.books.ty(signature.result)))?;
        Some(code.hold(Expr::Ref(Variable::Local(result)), Type::Pointer))
    }

    pub(super) fn call_method(
        &mut self,
        code: &mut Code,
        subject: &Subject,
        method: &Method<Ids>,
        locals: &[LocalId],
    ) -> Option<Expr> {
        let (signature, function, ty) =
            (self.books.signature(method.function), self.books.function(method.function), self.books.ty(subject.class));
        let receiver = self.books.program.follow(subject.pointer.clone(), ty, &method.path).map(|(pointer, _)| pointer);
        let (arguments, is_static) =
            (locals.iter().copied().map(Expr::local).collect(), signature.kind == FunctionKind::Static);
        // A static method belongs to the global namespace, but the user's call of it shows only once.
        let running = self.running.filter(|_| is_static).map(|running| (running, Expr::int(self.global_namespace())));
        running.iter().for_each(|(running, global)| code.assign(*running, global.clone()));
        let result = code.call(&self.books.program, function, receiver.filter(|_| !is_static), arguments);
        running.iter().for_each(|(running, _)| code.assign(*running, Expr::int(0)));
        result
    }

    fn after_throw(&mut self, code: &mut Code, call: &Announced<'_>) {
        let (exceptions, disposer) = (self.books.exceptions(), self.books.disposer());
        self.running.iter().for_each(|&running| code.assign(running, Expr::int(0)));
        self.emit_throw(code, call);
        if self.settings.throws_terminate.iter().any(|name| names(&name.text, &call.signature.name)) {
            return code.push(StmtKind::Halt);
        }
        let exception = code.hold(Expr::Read(exceptions.thrown), exceptions.ty());
        code.assign(exceptions.thrown, Expr::Zero(exceptions.ty()));
        code.call(&self.books.program, disposer, None, vec![Expr::local(exception)]);
        self.check_between_calls(code);
        code.push(StmtKind::Return(None));
    }

    pub(super) fn add_operation(
        &mut self,
        kind: OperationKind,
        name: &str,
        parameters: Vec<Domain>,
        code: Code,
    ) -> FunctionId {
        let (span, driver) = (code.span, self.books.program.add_function(code.finish()));
        self.system.operations.push(Operation { kind, name: name.into(), parameters, driver, span });
        driver
    }
}

/// Whether `methods` lets a method in. `!name` leaves one out, and a list of only such entries starts from all.
fn admits(entries: &[Text], method: &str) -> bool {
    let (out, listed): (Vec<&Text>, Vec<&Text>) = entries.iter().partition(|entry: &&Text| entry.text.starts_with('!'));
    let is_listed: bool = listed.iter().any(|entry: &&Text| names(&entry.text, method));
    (is_listed || (listed.is_empty() && !out.is_empty()))
        && !out.iter().any(|entry: &&Text| names(&entry.text[1..], method))
}

/// Whether an entry of `methods` names a method. `operator*` is no pattern.
fn names(entry: &str, method: &str) -> bool {
    entry == method || (!entry.starts_with("operator*") && fits(entry, method))
}
