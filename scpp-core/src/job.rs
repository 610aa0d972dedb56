//! How a project reaches a language, and the language the rules.

use crate::books::{Books, Numbered};
use crate::gli::{Input, Interpreter, Nodes, Rig};
use crate::ir::Value;
use crate::report::Report;
use crate::settings::Settings;
use crate::source::Span;
use crate::system::System;
use crate::{Diagnostic, Ending, Error, Machine, compose, rules};

/// Front ends and the rules recurse over the source. Their limits fit this stack, of which only the used part is real.
const STACK_SIZE: usize = 256 << 20;

/// A language, as projects and commands use it.
pub trait FrontEnd: Send + Sync {
    /// The endings of its source files, without the dot.
    fn extensions(&self) -> &[&str];

    /// Reads the sources of [`Job::input`], and ends with [`Job::run`]. It is called on a thread with a stack of
    /// 256 MiB.
    fn translate(&self, job: Job<'_>) -> Result<Outcome, Error>;
}

/// The work that waits for a language.
#[derive(Debug)]
pub struct Job<'a> {
    input: &'a Input,
    settings: &'a Settings,
    surveys: bool,
}

/// The result of a [`Job`].
#[derive(Debug)]
pub struct Outcome(Report);

impl Outcome {
    /// The system, unless there is no subject or an error.
    pub fn system(&self) -> Option<&System> {
        self.0.system.as_ref()
    }
}

impl<'a> Job<'a> {
    /// What to read.
    pub fn input(&self) -> &'a Input {
        self.input
    }

    /// Does the work, asking `language` for what it needs.
    pub fn run<N: Nodes>(self, language: &mut dyn Interpreter<N>) -> Result<Outcome, Error> {
        self.run_with_rig(language).map(|(outcome, _)| outcome)
    }

    /// Like [`Job::run`], for a front end that goes on to write tests.
    pub fn run_with_rig<N: Nodes>(self, language: &mut dyn Interpreter<N>) -> Result<(Outcome, Rig<N>), Error> {
        let mut language = Numbered::new(language);
        let (report, rig) = compose::compose(&mut language, self.settings, &*self.input.loader, self.surveys);
        Ok((Outcome(report), language.rig(rig)))
    }
}

/// Runs a front end on a large stack. If it panics, that is an error like any other.
pub(crate) fn run(
    front_end: &dyn FrontEnd,
    input: &Input,
    settings: &Settings,
    surveys: bool,
) -> Result<Report, Error> {
    let outcome = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().name("front end".into()).stack_size(STACK_SIZE);
        thread.spawn_scoped(scope, || front_end.translate(Job { input, settings, surveys })).map(|thread| thread.join())
    });
    let outcome = outcome.map_err(|why: std::io::Error| {
        let error: Diagnostic = Diagnostic::error("limit", Span::NONE, format!("the translation cannot start: {why}"));
        Error::new([error.with_help("it needs a thread, and 256 MiB of addresses for its stack")], &input.sources)
    })?;
    let failed = |panic: Box<dyn std::any::Any + Send>| {
        let text: Option<&str> =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        let message: String = format!("the translation failed: {}", text.unwrap_or("it panicked"));
        let help: &str = "this is a fault of scpp or the front end, not of the source code";
        Error::new([Diagnostic::error("internal", Span::NONE, message).with_help(help)], &input.sources)
    };
    outcome.map_err(failed)?.map(|Outcome(report)| report)
}

/// The value of an expression that needs no receiver, locals or stubs: a constant expression. Pointers in it mean
/// nothing afterwards. Call it on the thread of [`FrontEnd::translate`].
pub fn evaluate<N: Nodes>(language: &mut dyn Interpreter<N>, expression: &N::Expression) -> Result<Value, Diagnostic> {
    let span = language.expression(expression).1;
    let mut language = Numbered::new(language);
    let expression = language.e(expression.clone());
    let mut books = Books::new(&mut language);
    let function = rules::expression(&mut books, expression);
    let (function, start) = (books.program.add_function(function), rules::close(&mut books));
    books.program.quarantine();
    let mut machine = Machine::new(&books.program).on_large_stack();
    let ending = machine.call(start, None, Vec::new()).and_then(|ending| match ending {
        Ending::Return(_) => machine.call(function, None, Vec::new()),
        _ => Ok(ending),
    });
    let why = match ending.map_err(|error| Diagnostic { span: error.span.or(span), ..*error })? {
        Ending::Return(value) => return Ok(value),
        Ending::Fault(fault) => format!("it ends in `fault({fault})`"),
        Ending::Throw => "it throws".into(),
        Ending::Halt => "it ends the program".into(),
    };
    Err(Diagnostic::error("constant", span, format!("this constant has no value: {why}")))
}
