//! Says why a run has no model.

use scpp_core::Diagnostic;
use scpp_core::source::Span;

use super::machine::{Halt, Machine};
use super::memory::MAX_WORDS;
use super::trap::Trap;
use super::word::{BLANK, MAX_OBJECT_SIZE, MAX_OBJECTS};
use crate::lts::Cut;

/// How many of the calls that led to a refusal it points to.
const CALLERS: usize = 3;

impl Machine<'_> {
    #[cold]
    pub(super) fn refuse(&self, trap: Trap) -> Halt {
        let (limits, code) = (self.image.limits, &self.image.code);
        let function = code.stop_before(self.processor.next.max(2)).function;
        let function = &self.image.system.program.functions[function as usize];
        let span = self.backtrace().next().unwrap_or(function.span);
        let limit = |message: String, help: &str| Diagnostic::error("limit", span, message).with_help(help);
        let smaller = "make it smaller with a `define` or a bound, or stub its class";
        let mut diagnostic = match trap {
            Trap::Interrupted => return Halt::Cut(Cut::Cancelled),
            Trap::Refusal(refusal) => code.refusals[refusal as usize].clone(),
            Trap::CallDepth => limit(
                format!("calls of `{}` nest past the limit on call depth ({})", function.name, limits.call_depth),
                "look for an endless recursion, or narrow the bounds that drive it",
            ),
            Trap::HiddenSteps => limit(
                format!("one call takes more than the limit of {} hidden steps", limits.hidden_steps),
                "look for an endless loop or recursion, or narrow the bounds that drive it",
            ),
            Trap::ObjectSize => {
                limit(format!("a value is larger than the limit of {MAX_OBJECT_SIZE} scalars"), smaller)
            }
            Trap::HeapSize => limit(
                format!("one state holds more than the limit of {MAX_WORDS} scalars or {MAX_OBJECTS} cells"),
                smaller,
            ),
            Trap::PointerOrder => Diagnostic::unsupported(span, "the order of pointers into different objects"),
            Trap::ConstantWritten => Diagnostic::unsupported(span, "a write to a constant"),
            Trap::ReservedInteger => Diagnostic::unsupported(span, format!("the 64-bit integer {BLANK:#x}")),
            Trap::LiveLabel => Diagnostic::error(
                "ill-formed",
                span,
                format!("a label is live across an action in `{}`", function.name),
            ),
            Trap::Fault(fault) => {
                Diagnostic::error("constraint", span, format!("the constraint ends in fault({fault})"))
                    .with_help("guard it, so that it has a value in every stable state")
            }
        };
        if !self.image.system.sources.is_users(diagnostic.span) {
            diagnostic.span = self.backtrace().next().unwrap_or(diagnostic.span);
        }
        let mut shown: Vec<Span> = vec![diagnostic.span];
        for caller in self.backtrace() {
            let overlaps = |span: &Span| span.file == caller.file && span.start < caller.end && caller.start < span.end;
            if shown.len() <= CALLERS && !shown.iter().any(overlaps) {
                shown.push(caller);
                diagnostic = diagnostic.with_related(caller, "reached from here");
            }
        }
        Halt::Refused(Box::new(diagnostic))
    }
}
