//! Runs a program from one action to the next, and notices when it never gets there.

use scpp_core::Diagnostic;
use scpp_core::ir::{FunctionId, Value};
use scpp_core::source::Span;

use super::Image;
use super::code::Op;
use super::labels::Labels;
use super::pack::{Packer, Phase};
use super::processor::{Exit, Processor};
use super::trap::Trap;
use super::word::Word;
use crate::lts::Cut;

/// About how many instructions run between two looks at a long computation.
const FUEL: i64 = 1 << 15;

/// The limits past which a run is refused.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub(crate) call_depth: usize,
    pub(crate) hidden_steps: u64,
}

/// Why a state has no successors in the model.
#[derive(Debug)]
pub(crate) enum Halt {
    Cut(Cut),
    Refused(Box<Diagnostic>),
}

/// Where hidden steps lead.
pub(super) enum Event {
    Returned(Word),
    /// An instruction that acts, chooses or halts.
    At(Op),
    Diverged,
}

/// One thread's means of running an [`Image`].
pub(crate) struct Machine<'a> {
    pub(super) image: &'a Image,
    pub(super) processor: Processor,
    pub(super) packer: Packer,
    pub(super) labels: Labels,
    /// For the number of a stub's call, the number of an action that stands for its object; otherwise 0.
    pub(super) objects: Vec<u32>,
    /// The hidden steps of the current run.
    steps: u64,
    /// Packs the state of a long computation, while `packer` keeps the state that the run began in.
    collector: Packer,
    is_interrupted: &'a (dyn Fn() -> bool + Sync),
}

impl<'a> Machine<'a> {
    pub(crate) fn new(image: &'a Image) -> Self {
        Self::interruptible(image, &|| false)
    }

    /// A machine that gives up a long computation when `is_interrupted` says so.
    pub(crate) fn interruptible(image: &'a Image, is_interrupted: &'a (dyn Fn() -> bool + Sync)) -> Self {
        Self {
            image,
            processor: Processor::new(&image.code, image.limits.call_depth),
            packer: Packer::default(),
            labels: Labels::default(),
            objects: Vec::new(),
            steps: 0,
            collector: Packer::default(),
            is_interrupted,
        }
    }

    /// For each of [`Image::statements`], whether this machine has reached it.
    pub(crate) fn visited(&self) -> &[bool] {
        &self.processor.visited
    }

    /// Goes back to the state that `packer` has open, and gives what was pending in it.
    #[inline]
    pub(super) fn restore(&mut self) -> [Word; 2] {
        (self.steps, self.processor.fuel, self.processor.last_visited) = (0, FUEL, None);
        self.packer.restore(&self.image.code, &mut self.processor)
    }

    /// Takes hidden steps.
    #[inline]
    pub(super) fn advance(&mut self) -> Result<Event, Trap> {
        let (program, code) = (&self.image.system.program, &self.image.code);
        let mut cycle = CycleFinder::default();
        loop {
            match self.processor.run(program, code, &mut self.labels)? {
                Exit::Returned(value) => return Ok(Event::Returned(value)),
                Exit::Tired if cycle.repeats(self.collect()?) => return Ok(Event::Diverged),
                Exit::Tired => {}
                Exit::Event => match code.ops[self.processor.next as usize - 1] {
                    Op::Throw if self.processor.unwind(code) => {}
                    Op::Throw => return Err(scpp_core::ir::Fault::Terminate.into()),
                    op => return Ok(Event::At(op)),
                },
            }
        }
    }

    /// Packs and unpacks the state, which frees its garbage, and gets ready to go on. Gives the packed state.
    #[cold]
    fn collect(&mut self) -> Result<Vec<u8>, Trap> {
        if (self.is_interrupted)() {
            return Err(Trap::Interrupted);
        }
        let (code, processor, mut state) = (&self.image.code, &mut self.processor, Vec::new());
        self.collector.pack(code, processor, Phase::Running, [0; 2], &mut state);
        self.collector.open(&state);
        self.collector.restore(code, processor);
        // Large states are looked at less often, so that looking takes a fixed share of the time.
        let allowance = FUEL + 8 * self.collector.opened_size() as i64;
        self.steps += (allowance - std::mem::replace(&mut processor.fuel, allowance)) as u64;
        if self.steps > self.image.limits.hidden_steps {
            return Err(Trap::HiddenSteps);
        }
        if let Op::Repeat { to, .. } = code.ops[processor.next as usize - 1] {
            processor.next = to;
        }
        Ok(state)
    }

    /// Calls a function that neither acts nor chooses on the open state. Gives `None` if it does not return.
    pub(super) fn query(&mut self, function: FunctionId) -> Result<Option<Word>, Trap> {
        self.restore();
        self.processor.enter(&self.image.code, function.0);
        Ok(if let Event::Returned(value) = self.advance()? { Some(value) } else { None })
    }

    /// The value of each of the system's watches in a packed state, where it has one.
    pub(crate) fn watches(&mut self, state: &[u8]) -> Vec<Option<Value>> {
        let (system, code) = (&self.image.system, &self.image.code);
        if !Phase::of(state).has_contents() {
            return vec![None; system.watches.len()];
        }
        self.labels.trim();
        self.packer.open(state);
        let mut value = |function| {
            let label = self.query(function).ok()??;
            Some(self.labels.reader(&system.program, code).value(label))
        };
        system.watches.iter().map(|watch| value(watch.function)).collect()
    }

    /// The statements in the user's code that are being run, the innermost first.
    pub(super) fn backtrace(&self) -> impl Iterator<Item = Span> {
        let positions =
            [self.processor.next].into_iter().chain(self.processor.frames.iter().rev().map(|frame| frame.next));
        let spans = positions.filter_map(|next| self.image.code.spans.get((next as usize).checked_sub(1)?).copied());
        spans.filter(|&span| self.image.system.sources.is_users(span))
    }
}

/// Brent's algorithm: compares each state with one that is replaced ever less often.
#[derive(Default)]
struct CycleFinder {
    kept: Vec<u8>,
    seen: u64,
}

impl CycleFinder {
    fn repeats(&mut self, state: Vec<u8>) -> bool {
        let repeats = state == self.kept;
        self.seen += 1;
        if self.seen.is_power_of_two() {
            self.kept = state;
        }
        repeats
    }
}
