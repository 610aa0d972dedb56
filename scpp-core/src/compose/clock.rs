//! The clock: which functions read it, and how it moves.

use super::bounds::constant;
use super::samples::{Recipe, Sample, Samples};
use super::site::Site;
use super::{Composer, GLOBAL_NAMESPACE, fits};
use crate::Diagnostic;
use crate::books::{Signature, TypeH};
use crate::gli::Shape;
use crate::ir::{
    BinaryOp, Code, Emit, Expr, FunctionId, RecordId, Stmt, StmtKind, Type, Value, Variable, each_statement_mut,
};
use crate::passes::time::Timing;
use crate::report;
use crate::source::Span;
use crate::system::OperationKind;

/// What a function without a body is taken for the clock by, in lower case and without underscores.
const CLOCK_NAMES: &str = "*millis *millisec* *micros *tickcount* *gettick* *uptime* *timestampms *timestampus *timems \
    *tickms *ticksms now* clock time *timergettime";

/// The same for a parameter through which the user hands in the time.
const PARAMETER_NAMES: &str =
    "now nowms nowus nowmillis nowtick* currenttime* curtime* currentmillis currentms timenow*";

#[derive(Default)]
pub(super) struct Clock {
    /// The time since the start, in the unit of the steps.
    now: Option<Variable>,
    reads: Vec<String>,
    /// Where the first reading is declared.
    span: Option<Span>,
}

impl Composer<'_> {
    fn now(&mut self) -> Variable {
        *self.clock.now.get_or_insert_with(|| self.books.program.add_static("now", Type::I64))
    }

    pub(super) fn library_clock(&mut self, id: FunctionId) {
        let mut code = Code::of(self.books.program[id].clone());
        code.push(StmtKind::Return(Some(Expr::Read(self.now()))));
        self.books.program.functions[id.index()] = code.finish();
    }

    /// The present time, as the value of an integer parameter.
    pub(super) fn present(&mut self, site: &Site) -> Sample {
        self.clock.span.get_or_insert(site.span);
        let time = Expr::Convert(self.books.ty(site.ty), Expr::Read(self.now()).into());
        Sample { label: Value::EnumType("now".into()), recipe: Recipe::Value(time) }
    }

    /// Whether a parameter looks as if it were given the present time.
    pub(super) fn wants_time(&mut self, site: &Site) -> bool {
        let plain = site.name.to_lowercase().replace('_', "");
        site.is_integer_parameter
            && matches!(self.books.ty(site.ty), Type::Int(int) if int.bits >= 32)
            && PARAMETER_NAMES.split_whitespace().any(|pattern| fits(pattern, &plain))
    }

    /// Whether the project says that this function tells the time.
    pub(super) fn is_named_clock(&mut self, signature: &Signature) -> bool {
        let whole = format!("{}.{}", self.class_name(signature.class), signature.name);
        let is_named = |name: &String| {
            fits(name, &signature.name)
                || fits(&name.replace("::", "."), &whole)
                || name.ends_with(&format!("::{}", signature.name))
        };
        self.settings.clock.reads.iter().flatten().any(|name| is_named(&name.text))
            && !self.has_bounded_result(signature)
    }

    fn has_bounded_result(&mut self, signature: &Signature) -> bool {
        [self.class_name(signature.class), GLOBAL_NAMESPACE.into()]
            .iter()
            .any(|owner| self.is_bound(&format!("{owner}.{}.return", signature.name)))
    }

    /// If a function tells the time, gives it that body.
    pub(super) fn read_clock(&mut self, code: &mut Code, signature: &Signature) -> bool {
        let (ty, plain) = (code.function.result.clone(), signature.name.to_lowercase().replace('_', ""));
        let is_guessed = self.settings.clock.reads.is_none()
            && matches!(ty, Type::Int(int) if int.bits >= 16)
            && signature.parameters.len() <= usize::from(plain == "time")
            && CLOCK_NAMES.split_whitespace().any(|pattern| fits(pattern, &plain))
            && !self.has_bounded_result(signature)
            && !self.settings.stubs.contains_key(&self.class_name(signature.class));
        if !is_guessed && !self.is_named_clock(signature) {
            return false;
        } else if !matches!(ty, Type::Int(_) | Type::Float(_)) {
            let error = Diagnostic::error(
                "clock",
                signature.span,
                format!("`{}` cannot tell the time, because its result is no number", signature.name),
            );
            self.say(error.with_help(
                "name the function that it gets the number from in `reads`, or write a fake that calls one",
            ));
        } else if is_guessed {
            let note = Diagnostic::assumption(
                "clock",
                signature.span,
                format!("`{}` is guessed to tell the time", signature.name),
            );
            self.say(note.with_help("say which functions do under `[clock]`: reads = [...]"));
        }
        code.push(StmtKind::Return(Some(Expr::Convert(ty, Expr::Read(self.now()).into()))));
        self.clock.reads.extend(Some(signature.name.clone()).filter(|name| !self.clock.reads.contains(name)));
        self.clock.span.get_or_insert(signature.span);
        true
    }

    /// Lets time pass, if the code reads it, and keeps the states finite where that is exact or allowed.
    pub(super) fn settle_time(&mut self) {
        let (Some(now), span) = (self.clock.now, self.clock.span.unwrap_or(Span::NONE)) else { return };
        let mut strings: Vec<RecordId> = (0..self.books.program.records.len()).map(RecordId::from).collect();
        strings.retain(|&record: &RecordId| {
            let class = self.books.owner(record).and_then(|owner: TypeH| self.books.class(owner));
            class.is_some_and(|class| matches!(class.shape, Shape::String))
        });
        let sources = self.books.language.sources();
        let mut timing = Timing::new(&self.books.program, &self.system, now, &strings, &|span| sources.is_users(span));
        let steps = self.settings.clock.steps.clone().unwrap_or_else(|| {
            let steps = timing.guess_steps();
            let note = Diagnostic::assumption("clock", span, format!("time is guessed to pass in steps of {steps:?}"));
            self.say(note.with_help(format!("say which under `[clock]`: steps = {steps:?}")));
            steps
        });
        self.report.clock = Some(report::Clock { reads: self.clock.reads.clone(), steps: steps.clone() });
        self.let_loops_wait(&timing, now, &steps);
        if self.settings.entry.is_some() {
            return;
        }
        let retime = self.retimer(&mut timing, now, steps.iter().copied().max().unwrap_or(1));
        let then_retime = |composer: &mut Self, code: &mut Code| {
            _ = retime.map(|retime| code.call(&composer.books.program, retime, None, Vec::new()))
        };
        let mut ends: Vec<_> = self.system.operations.iter().map(|operation| operation.driver).collect();
        ends.retain(|_| timing.compares_stamps || !timing.waits.is_empty());
        for id in ends.into_iter().chain([self.system.start]).filter(|_| retime.is_some()) {
            let (inner, mut code) = self.displace(id, "timed");
            code.call(&self.books.program, inner, None, code.own_arguments().1);
            then_retime(self, &mut code);
            self.books.program.functions[id.index()] = code.finish();
        }
        if !steps.is_empty() {
            let mut code = Code::new("tick", Type::Void);
            let step = code.parameter("step", Type::I64);
            code.assign(now, Expr::binary(BinaryOp::Plus, Type::I64, Expr::Read(now), step));
            then_retime(self, &mut code);
            self.check_between_calls(&mut code);
            let list = steps.iter().map(|&step| constant(Value::Number(step.into()), &Type::I64)).collect();
            let samples = Samples {
                key: "clock.steps".into(),
                ty: Type::I64,
                list,
                guessed: self.settings.clock.steps.is_none(),
            };
            self.add_operation(OperationKind::Tick, "tick", vec![samples.domain()], code);
        }
    }

    /// Ends each round of a loop that waits for the clock with a tick.
    fn let_loops_wait(&mut self, timing: &Timing, now: Variable, steps: &[u32]) {
        if timing.waits.is_empty() || steps.is_empty() {
            return;
        }
        let mut code = Code::new("wait", Type::Void);
        let local = code.temporary(Type::I32);
        match steps.len() {
            1 => code.set(local, Expr::int(0)),
            count => code.push(StmtKind::Choose { local, low: Expr::int(0), high: Expr::int(count - 1) }),
        }
        for (position, &step) in steps.iter().enumerate() {
            code.when(Expr::local(local).is(position), |code| {
                code.emit(Emit::Tick(Value::Number(step.into())));
                code.assign(
                    now,
                    Expr::binary(BinaryOp::Plus, Type::I64, Expr::Read(now), Expr::number(step.into(), Type::I64)),
                );
            });
        }
        let wait = self.books.program.add_function(code.finish());
        let mut spans = Vec::new();
        for (index, function) in self.books.program.functions.iter_mut().enumerate() {
            let mut loops = 0..;
            each_statement_mut(&mut function.body, &mut |statement| {
                if let StmtKind::While { body, .. } = &mut statement.kind
                    && loops.next().is_some_and(|position| timing.waits.contains(&(index.into(), position)))
                {
                    body.push(Stmt::new(
                        StmtKind::Call { result: None, function: wait, receiver: None, arguments: Vec::new() },
                        statement.span,
                    ));
                    spans.push(statement.span);
                }
            });
        }
        spans.into_iter().for_each(|span| {
            self.say(Diagnostic::assumption(
                "clock",
                span,
                "a loop waits for the clock, so each of its rounds takes a tick",
            ))
        });
    }
}
