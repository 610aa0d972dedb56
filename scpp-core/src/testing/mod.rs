//! The test kit, for whoever writes a front end or a rule.
//!
//! | to | use |
//! | --- | --- |
//! | get the SCPP of some source text, for a snapshot | [`translate`] |
//! | run translated methods | [`Fixture`] |
//! | apply the rules to one node, with no parser | [`Tree`], [`apply`] |
//! | see whether a language means what the GLI expects | [`conform`] |

mod conformance;
mod tree;

pub use conformance::{CASES, Case, conform};
pub use tree::{Node, Tree};

use crate::books::{Books, Numbered};
use crate::gli::{Interpreter, Nodes};
use crate::ir::{Fault, Program, Value};
use crate::source::{Memory, Span};
use crate::system::{OperationKind, System};
use crate::{Action, Diagnostic, Error, FrontEnd, Machine, Project, Show, passes, rules};

/// The SCPP of the functions in `source` that `class` reaches.
pub fn translate(front_end: &dyn FrontEnd, source: &str, class: &str) -> Result<String, Error> {
    Fixture::new(front_end, source, class).map(|fixture| fixture.print())
}

/// Applies the rules to one statement of a language. The first function of the result is that statement, and it
/// returns a `result`.
pub fn apply<N: Nodes>(language: &mut dyn Interpreter<N>, statement: &N::Statement, result: &N::Type) -> Program {
    let mut language = Numbered::new(language);
    let (statement, result) = (language.s(statement.clone()), language.t(result.clone()));
    let mut books = Books::new(&mut language);
    let result = books.ty(result);
    books.program.add_function(crate::ir::Function::new("statement", result.clone()));
    books.program.functions[0] = rules::statement(&mut books, statement, result);
    rules::close(&mut books);
    passes::tidy(&mut books.program, &passes::Wrappers::default());
    books.program.functions.iter_mut().for_each(passes::drop_unused_locals);
    books.program
}

/// A translated class, in the view `boundary` and with all its fields.
#[derive(Clone, Debug)]
pub struct Fixture {
    system: System,
}

impl Fixture {
    /// Translates `class` from the text of one source file.
    pub fn new(front_end: &dyn FrontEnd, source: &str, class: &str) -> Result<Self, Error> {
        Self::with_settings(front_end, source, class, "")
    }

    /// The same, with further lines of a project file.
    pub fn with_settings(front_end: &dyn FrontEnd, source: &str, class: &str, settings: &str) -> Result<Self, Error> {
        let path = format!("snippet.{}", front_end.extensions().first().unwrap_or(&"txt"));
        let project =
            Project::new().with_loader(Memory::default().with(&path, source)).with_source(path).with_class(class);
        let project = project.with_show(Show::Boundary).with_settings("slice = false")?.with_settings(settings)?;
        project.extract(front_end).map(|system| Self { system })
    }

    /// The whole system.
    pub fn system(&self) -> &System {
        &self.system
    }

    /// The SCPP of the functions that come from the source, without drivers, stubs and library code.
    pub fn print(&self) -> String {
        let System { program, operations, sources, .. } = &self.system;
        let printer = crate::text::Printer::new(program);
        let is_own = |&index: &usize| {
            let (function, mut asks) = (&program.functions[index], false);
            crate::ir::each_statement(&function.body, &mut |statement| {
                asks |= matches!(statement.kind, crate::ir::StmtKind::Ask(_))
            });
            sources.is_users(function.span)
                && !asks
                && operations.iter().all(|operation| operation.driver.index() != index)
        };
        (0..program.functions.len())
            .filter(is_own)
            .map(|index| printer.function(index.into()))
            .collect::<Vec<_>>()
            .join("\n")
    }

    /// Builds an object, whose stubs always give their first answer.
    pub fn start(&self) -> Result<Instance<'_>, Error> {
        self.start_with(|_| 0)
    }

    /// Builds an object, whose stubs answer as in [`Machine::with_chooser`].
    pub fn start_with<'a>(&'a self, chooser: impl FnMut(usize) -> usize + 'a) -> Result<Instance<'a>, Error> {
        let mut instance =
            Instance { system: &self.system, machine: Machine::for_system(&self.system).with_chooser(chooser) };
        instance.machine.start().map_err(|error| instance.error(*error))?;
        Ok(instance)
    }
}

/// An object of a [`Fixture`], which keeps its state from call to call.
pub struct Instance<'a> {
    system: &'a System,
    machine: Machine<'a>,
}

impl Instance<'_> {
    /// Calls a method. A number or boolean may be any; other arguments are labels from their bounds.
    pub fn call(&mut self, method: &str, arguments: &[Value]) -> Result<Run, Error> {
        let fitting = self.system.operations.iter().filter(|operation| {
            operation.kind == OperationKind::Call
                && operation.name == method
                && operation.parameters.len() == arguments.len()
        });
        let fitted = fitting.cloned().find_map(|mut operation| {
            for (domain, argument) in operation.parameters.iter_mut().zip(arguments) {
                let listed = domain.choices.iter().find(|choice| choice.label == *argument).cloned();
                let is_direct = domain.choices.iter().all(|choice| {
                    choice.label == choice.value
                        && std::mem::discriminant(&choice.value) == std::mem::discriminant(argument)
                });
                domain.choices = vec![listed.or(
                    is_direct.then(|| crate::system::Choice { label: argument.clone(), value: argument.clone() }),
                )?];
            }
            Some(operation)
        });
        let missing =
            || Diagnostic::error("unknown-name", Span::NONE, format!("no method `{method}` takes these arguments"));
        let operation = fitted.ok_or_else(|| self.error(missing()))?;
        self.machine.perform(&operation, &vec![0; arguments.len()]).map_err(|error| self.error(*error))?;
        Ok(Run { actions: self.machine.take_actions() })
    }

    fn error(&self, diagnostic: Diagnostic) -> Error {
        Error::new([diagnostic], &self.system.sources)
    }
}

/// What a call did.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Run {
    /// The actions since the last call, or since the start.
    pub actions: Vec<Action>,
}

impl Run {
    /// The label of the result, if it returned.
    pub fn value(&self) -> Option<&Value> {
        if let Action::Return { value, .. } = self.actions.last()? { Some(value) } else { None }
    }

    /// The name of the exception, if it threw.
    pub fn exception(&self) -> Option<&str> {
        if let Action::Throw { exception, .. } = self.actions.last()? { Some(exception) } else { None }
    }

    /// The fault, if it ended in one.
    pub fn fault(&self) -> Option<Fault> {
        if let Action::Fault(fault) = self.actions.last()? { Some(*fault) } else { None }
    }

    /// The plain labels of the actions.
    pub fn labels(&self) -> Vec<String> {
        self.actions.iter().map(Action::to_string).collect()
    }
}
