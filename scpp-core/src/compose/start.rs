//! The start of a run: globals, collaborators, the subject's constructor and the set-up calls.

use super::site::Site;
use super::{Composer, GLOBAL_NAMESPACE, Subject};
use crate::books::{FunctionH, Ids, Signature, TypeH};
use crate::gli::{self, Invocation, Part, Setup, Snippet};
use crate::ir::{Code, Expr, LocalId, StmtKind, Type};
use crate::settings::{Read, Text};
use crate::{Diagnostic, rules};

impl Composer<'_> {
    /// The code that builds the subject and sets it up.
    pub(super) fn construction(&mut self, subject: &Subject) -> Read<Code> {
        let mut code = Code::new("construct", Type::Void);
        code.span = subject.span;
        let constructor = match &self.settings.constructor {
            Some((names, span)) => Some(self.named_constructor(subject.class, names).map_err(|known| {
                let error = Diagnostic::error(
                    "project",
                    *span,
                    format!("no constructor of `{}` has these parameters", self.system.name),
                );
                error.with_help(format!("there are: {known}"))
            })?),
            None => self.constructor(subject.class),
        };
        let methods = self.books.language.methods(&subject.class);
        let mut setup = Vec::new();
        for text in &self.settings.setup {
            let method = methods.iter().find(|method| self.books.signature(method.function).name == text.text.trim());
            setup.push(match method {
                Some(method) => (self.books.function(method.function), Some(method)),
                None => {
                    (self.snippet(Snippet::Effect(&subject.class, text.text.trim_end_matches([';', ' '])), text)?, None)
                }
            });
        }
        let constructor = self.construct(&mut code, subject.class, subject.pointer.clone(), constructor);
        self.rig_object(&self.system.name.clone(), subject.class, Part::Subject, constructor);
        for ((function, method), text) in setup.into_iter().zip(&self.settings.setup) {
            if let Some(method) = method {
                let signature = self.books.signature(method.function);
                let owners = self.subject_names(signature.class);
                let (locals, call) = self.chosen_arguments(&mut code, &owners, method.function, &signature);
                self.rig.setup.push(Setup::Call(call));
                self.call_method(&mut code, subject, method, &locals);
            } else {
                self.rig.setup.push(Setup::Text(text.text.clone()));
                code.call(&self.books.program, function, Some(subject.pointer.clone()), Vec::new());
            }
        }
        self.begin_checks(&mut code);
        Ok(code)
    }

    /// Turns zeroed storage into an object.
    pub(super) fn construct(
        &mut self,
        code: &mut Code,
        class: TypeH,
        pointer: Expr,
        constructor: Option<FunctionH>,
    ) -> Option<Invocation<Ids>> {
        let Some(constructor) = constructor else {
            self.prepare(code, class, pointer.clone());
            self.finish_construction(code, class, pointer);
            return None;
        };
        let (signature, function, owners) =
            (self.books.signature(constructor), self.books.function(constructor), [self.class_name(Some(class))]);
        let (locals, call) = self.chosen_arguments(code, &owners, constructor, &signature);
        code.call(&self.books.program, function, Some(pointer.clone()), locals.into_iter().map(Expr::local).collect());
        self.finish_construction(code, class, pointer);
        Some(call)
    }

    fn finish_construction(&mut self, code: &mut Code, class: TypeH, pointer: Expr) {
        if let Some(finisher) = self.books.language.finisher(&class) {
            let function: crate::ir::FunctionId = self.books.function(finisher);
            code.call(&self.books.program, function, Some(pointer), Vec::new());
        }
    }

    /// Turns zeroed storage into an object without running the user's code.
    pub(super) fn prepare(&mut self, code: &mut Code, class: TypeH, pointer: Expr) {
        if let Some(preparer) = self.books.language.preparer(&class) {
            let function = self.books.function(preparer);
            code.call(&self.books.program, function, Some(pointer.clone()), Vec::new());
        }
        self.fill_references(code, class, &pointer);
    }

    /// Picks arguments within their bounds, in hidden steps. What has no bound gets one value.
    fn chosen_arguments(
        &mut self,
        code: &mut Code,
        owners: &[String],
        handle: FunctionH,
        signature: &Signature,
    ) -> (Vec<LocalId>, Invocation<Ids>) {
        let function = self.books.function(handle);
        self.translate();
        let mut locals: Vec<_> = self.result_slot(code, signature).into_iter().collect();
        let sites = self.parameter_sites(owners, signature, Some(function)).into_iter().enumerate();
        let samples: Vec<_> =
            sites.map(|(position, site)| self.samples(&Site { single: Some(position), ..site })).collect();
        locals.extend(samples.iter().map(|samples| samples.choose(&self.books.program, code)));
        (locals, self.invocation(handle, &samples))
    }

    fn parameter_names(&mut self, function: FunctionH) -> Vec<String> {
        let signature = self.books.signature(function);
        let name =
            |(position, parameter): (usize, &gli::Parameter<_>)| match &self.books.variable(parameter.variable).name {
                name if name.is_empty() => position.to_string(),
                name => name.clone(),
            };
        signature.parameters.iter().enumerate().map(name).collect()
    }

    /// The constructor with these parameters, or a list of those that there are.
    fn named_constructor(&mut self, class: TypeH, names: &[String]) -> Result<FunctionH, String> {
        let constructors = self.books.language.constructors(&class);
        let found = constructors.iter().copied().find(|&constructor| self.parameter_names(constructor) == names);
        found.ok_or_else(|| {
            constructors
                .into_iter()
                .map(|constructor| format!("{:?}", self.parameter_names(constructor)))
                .collect::<Vec<_>>()
                .join(", ")
        })
    }

    /// The constructor that most bounds speak of, then the one with most collaborators, then the shortest.
    pub(super) fn constructor(&mut self, class: TypeH) -> Option<FunctionH> {
        let (constructors, name) = (self.books.language.constructors(&class), self.class_name(Some(class)));
        let is_subject = self.subject.as_ref().is_some_and(|subject| subject.class == class);
        let chosen = constructors.iter().copied().min_by_key(|&constructor| {
            let (names, signature) = (self.parameter_names(constructor), self.books.signature(constructor));
            let is_bound = |part: &str| self.is_bound(&format!("{name}.{name}.{part}"));
            let bound = names
                .iter()
                .enumerate()
                .filter(|(position, own)| is_bound(own) || is_bound(&position.to_string()))
                .count();
            let types: Vec<_> =
                signature.parameters.iter().map(|parameter| self.books.variable(parameter.variable).ty).collect();
            let collaborates = types.into_iter().any(|ty| is_subject && self.takes_object(ty));
            (std::cmp::Reverse(bound), !signature.defined, !collaborates, names.len())
        })?;
        if constructors.len() > 1 && is_subject {
            let (names, span) = (self.parameter_names(chosen), self.books.signature(chosen).span);
            let note = Diagnostic::assumption(
                "constructor",
                span,
                format!("the subject is built by `{name}({})`", names.join(", ")),
            );
            self.say(note.with_help("choose another by its parameters: `constructor = [\"a\", \"b\"]`"));
        }
        Some(chosen)
    }

    /// The code that runs one free function.
    pub(super) fn entry(&mut self, name: &Text) -> Read<Code> {
        let found = self.books.language.find_function(&name.text);
        let handle = found.map_err(|error| Diagnostic { span: error.span.or(name.span), ..error })?;
        let (signature, function) = (self.books.signature(handle), self.books.function(handle));
        if !signature.defined {
            let error = Diagnostic::error("no-methods", signature.span, format!("`{}` has no body", signature.name));
            return Err(error.with_help("add the source file that defines it").into());
        }
        self.system.name = GLOBAL_NAMESPACE.into();
        self.global_namespace();
        let mut code = Code::new("run", Type::Void);
        code.span = signature.span;
        let arguments = if signature.name == "main" && signature.parameters.len() == 2 {
            self.command_line(&mut code, function)
        } else {
            self.chosen_arguments(&mut code, &[GLOBAL_NAMESPACE.into()], handle, &signature)
                .0
                .into_iter()
                .map(Expr::local)
                .collect()
        };
        code.call(&self.books.program, function, None, arguments);
        code.push(StmtKind::Halt);
        Ok(code)
    }

    /// `argc` and `argv` for a program with an empty name and no arguments.
    fn command_line(&mut self, code: &mut Code, main: crate::ir::FunctionId) -> Vec<Expr> {
        let character = Type::Int(crate::ir::Int { bits: 8, signed: self.settings.target.char_is_signed });
        let (name, list) = (code.allocate(character.clone(), Expr::int(1)), code.allocate(Type::Pointer, Expr::int(2)));
        code.store(name.clone(), Expr::Zero(character));
        code.store(list.clone(), name);
        code.store(Expr::Offset(list.clone().into(), Expr::int(1).into(), Type::Pointer), Expr::null());
        vec![Expr::number(1, self.books.program[main].locals[0].ty.clone()), list]
    }

    /// Makes the start function, which ends with `body`.
    pub(super) fn start(&mut self, body: Code) {
        let mut code = Code::new("start", Type::Void);
        // Calls among the initialisers of globals are no actions.
        self.running.iter().for_each(|&running| code.assign(running, Expr::number(-1, Type::I32)));
        rules::call_initialisers(&mut self.books, &mut code);
        self.running.iter().for_each(|&running| code.assign(running, Expr::int(0)));
        let body = self.books.program.add_function(body.finish());
        code.call(&self.books.program, body, None, Vec::new());
        self.system.start = self.books.program.add_function(code.finish());
    }
}
