//! The runs that leave a state: one for each thing that the user, a stub or a free choice can do there.

use scpp_core::ir::Value;
use scpp_core::source::Span;
use scpp_core::system::{Operation, OperationKind};
use scpp_core::{Action, Diagnostic};

use super::arithmetic::number;
use super::code::{Code, Op, Reg};
use super::machine::{Event, Halt, Machine};
use super::pack::Phase;
use super::runs::{Note, Runs};
use super::stubs::{self, combination, combinations};
use super::trap::Trap;
use super::word::{self, Word};
use crate::graph::TAU;
use crate::lts::Cut;

/// The most runs from one state, and the most bytes that they may take. Past either, the state is cut.
pub(crate) const MAX_BRANCHES: u64 = 1 << 20;
const MAX_BYTES: usize = 1 << 28;
/// After this many actions a run ends in a stored state, so that an endless one meets itself.
const MAX_RUN: usize = 64;
/// In place of a template, these tell the keys of other actions apart.
const OPERATION: u32 = u32::MAX;
const ANSWER: u32 = u32::MAX - 1;
/// Added to the number of an action in a state, so that the state's size does not depend on that number.
const FIXED_WIDTH: Word = 1 << 32;

impl Machine<'_> {
    /// Appends the runs that leave `state`, in a fixed order, or none if it fails.
    pub(crate) fn expand(&mut self, state: &[u8], runs: &mut Runs) -> Result<(), Halt> {
        let before = runs.len();
        self.labels.trim();
        self.branch(state, runs).inspect_err(|_| runs.truncate(before))
    }

    fn branch(&mut self, state: &[u8], runs: &mut Runs) -> Result<(), Halt> {
        let (phase, code) = (Phase::of(state), &self.image.code);
        if phase.has_contents() {
            self.packer.open(state);
        }
        match phase {
            Phase::Stable => self.operate(runs),
            Phase::Choosing => self.choose(runs),
            Phase::Running => {
                self.restore();
                self.finish(runs)
            }
            Phase::Start => {
                let mut zeroed = vec![Phase::Stable as u8];
                word::compress(&code.memory.words[code.memory.statics.clone()], &mut zeroed);
                self.packer.open(&zeroed);
                self.restore();
                self.processor.enter(code, self.image.system.start.0);
                self.finish(runs)
            }
            Phase::Diverging => {
                runs.actions.push(TAU);
                runs.notes.iter_mut().for_each(|notes| notes.push(Note { span: Span::NONE, variables: state.into() }));
                runs.bytes.push(phase as u8);
                runs.end();
                Ok(())
            }
            Phase::Ended | Phase::Blocked => Ok(()),
        }
    }

    fn operate(&mut self, runs: &mut Runs) -> Result<(), Halt> {
        let (system, code) = (&self.image.system, &self.image.code);
        if let Some(constraint) = system.constraint
            && self.query(constraint).map_err(|trap| self.refuse(trap))? == Some(0)
        {
            return Err(Halt::Cut(Cut::Constraint));
        }
        let mut branches = 0u64;
        for (index, operation) in system.operations.iter().enumerate() {
            let count = combinations(&operation.parameters);
            branches = branches.saturating_add(count);
            for number in within_limit(branches).map(|_| 0..count)? {
                self.restore();
                let choices = || combination(operation.parameters.iter(), number);
                if operation.kind != OperationKind::Load {
                    let labels = || choices().map(|choice| choice.label.clone()).collect();
                    let describe = |_: &_, _| first_action(&system.name, operation, labels());
                    let action = self.labels.action(OPERATION, &[index as Word, number], &self.image.actions, describe);
                    self.act(action, operation.span, runs);
                }
                self.processor.enter(code, operation.driver.0);
                let parameters = self.processor.registers[1..].iter_mut();
                choices().zip(parameters).for_each(|(choice, register)| *register = word::scalar(&choice.value));
                self.finish(runs)?;
            }
        }
        Ok(())
    }

    fn choose(&mut self, runs: &mut Runs) -> Result<(), Halt> {
        let [first, second] = self.restore();
        match self.image.code.ops[self.processor.next as usize - 1] {
            Op::Choose { dst, .. } => {
                for step in 0..within_limit(second.wrapping_sub(first).saturating_add(1))? {
                    self.restore();
                    self.processor.window()[usize::from(dst)] = first.wrapping_add(step);
                    self.act(TAU, Span::NONE, runs);
                    self.finish(runs)?;
                }
            }
            Op::Ask { stub, first: register, .. } => {
                let count = within_limit(stubs::answer_count(&self.image.system.stubs[stub as usize]))?;
                let answers = match self.image.system.stubs[stub as usize].custom {
                    Some(custom) => self.custom_answers(stub, custom, first as u32, count)?,
                    None => (0..count).map(|answer| (answer, None)).collect(),
                };
                for &(answer, process) in &answers {
                    self.restore();
                    process
                        .into_iter()
                        .for_each(|(address, state)| self.processor.memory.words[address] = state.into());
                    let action = self.answer(stub, first as u32, answer, register);
                    self.act(action, Span::NONE, runs);
                    self.finish(runs)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// The position of the process that `call` goes to, the address of its state, and its states after the call.
    fn custom_call(&self, custom: usize, call: &Action) -> (usize, usize, Vec<u32>) {
        let named = self.image.system.customs.iter().position(|custom| custom.object == object_of(call));
        let custom = named.unwrap_or(custom);
        let address = self.image.code.customs as usize + custom;
        (custom, address, self.image.processes[custom].after(&[self.processor.memory.words[address] as u32], call))
    }

    /// The answers that a custom process allows, each with the address and the value of the process's next state.
    fn custom_answers(&self, stub: u32, custom: usize, call: u32, count: u64) -> Result<Vec<Answer>, Halt> {
        let (stub, call) = (&self.image.system.stubs[stub as usize], self.image.actions.get(call));
        let (custom, address, states) = self.custom_call(custom, &call);
        let process = &self.image.processes[custom];
        let actions: Vec<_> =
            (0..count).map(|answer| stubs::answer_action(stub, object_of(&call).into(), answer)).collect();
        if let Some(stray) = process.stray_answer(&states, &actions) {
            let message = format!("the process answers `{call}` with `{stray}`, which is outside the stub's bounds");
            let diagnostic = Diagnostic::error("custom", self.image.system.customs[custom].span, message)
                .with_help("add that value to `[bounds]`, or that exception to the stub's `throws`");
            return Err(Halt::Refused(Box::new(diagnostic)));
        }
        let next =
            |(answer, action)| process.after(&states, action).into_iter().map(move |to| (answer, Some((address, to))));
        Ok((0..).zip(&actions).flat_map(next).collect())
    }

    /// Puts an answer in the registers from `first`, and gives its action. `call` is an action on the same object.
    fn answer(&mut self, number: u32, call: u32, answer: u64, first: Reg) -> u32 {
        let (stub, actions) = (&self.image.system.stubs[number as usize], &self.image.actions);
        let exception = stubs::exception(stub, answer);
        let registers = &mut self.processor.window()[first.into()..];
        registers[0] = exception.map_or(0, |exception| exception + 1);
        let choices = combination(stubs::domains(stub), answer);
        choices.zip(&mut registers[1..]).for_each(|(choice, register)| *register = word::scalar(&choice.value));
        if !stub.visible {
            return TAU;
        }
        let key = [Word::from(number) << 32 | Word::from(call), answer];
        self.labels.action(ANSWER, &key, actions, |_, _| {
            stubs::answer_action(stub, object_of(&actions.get(call)).into(), answer)
        })
    }

    /// The number of the action that a template and some registers make.
    #[inline]
    fn action(&mut self, template: u32, first: Reg, count: Reg) -> u32 {
        let (program, code) = (&self.image.system.program, &self.image.code);
        let holes = &self.processor.window()[first.into()..][..count.into()];
        self.labels.action(template, holes, &self.image.actions, |labels, key| labels.reader(program, code).action(key))
    }

    /// One action for all calls on the same object, so that a state need not remember the arguments.
    fn representative(&mut self, call: u32) -> u32 {
        if self.objects.len() <= call as usize {
            self.objects.resize(call as usize + 1, 0);
        }
        if self.objects[call as usize] == 0 {
            let object = object_of(&self.image.actions.get(call)).into();
            let action = Action::Call { object, method: String::new(), arguments: Vec::new() };
            self.objects[call as usize] = self.image.actions.number(action);
        }
        self.objects[call as usize]
    }

    /// Adds an action to the run in the making. It happens at `span`, or else where the user's code is.
    #[inline]
    fn act(&mut self, action: u32, span: Span, runs: &mut Runs) {
        runs.actions.push(action);
        if let Some(notes) = &mut runs.notes {
            notes.push(self.note(action, span));
        }
    }

    #[cold]
    fn note(&mut self, action: u32, span: Span) -> Note {
        let code: &Code = &self.image.code;
        let last: Option<Span> = self.processor.last_visited.map(|statement: u32| code.statements[statement as usize]);
        let running: Option<Span> = self.backtrace().find(|span: &Span| !code.declarations.contains(span));
        // The statement that ends a call is over by the time that this is shown.
        let is_over: bool = matches!(
            self.image.actions.get(action),
            Action::Return { .. } | Action::Throw { .. } | Action::Violation(_)
        );
        let here: Option<Span> = if is_over { last.or(running) } else { running.or(last) };
        let span: Span = span.or(here.or_else(|| self.backtrace().next()).unwrap_or_default());
        let mut variables: Vec<u8> = Vec::new();
        self.packer.pack(code, &self.processor, Phase::Stable, [0; 2], &mut variables);
        Note { span, variables: variables.into() }
    }

    /// Completes the run in the making.
    fn finish(&mut self, runs: &mut Runs) -> Result<(), Halt> {
        let (phase, pending) = match self.proceed(runs) {
            Ok(end) => end,
            Err(Trap::Fault(fault)) => {
                self.act(self.image.actions.number(Action::Fault(fault)), Span::NONE, runs);
                (Phase::Ended, [0; 2])
            }
            Err(trap) => return Err(self.refuse(trap)),
        };
        if runs.pending_actions() == 0 {
            self.act(TAU, Span::NONE, runs);
        }
        match phase {
            Phase::Choosing | Phase::Running if self.processor.holds_label(&self.image.code) => {
                return Err(self.refuse(Trap::LiveLabel));
            }
            _ if phase.has_contents() => {
                self.packer.pack(&self.image.code, &self.processor, phase, pending, &mut runs.bytes)
            }
            _ => runs.bytes.push(phase as u8),
        }
        runs.end();
        if runs.size() > MAX_BYTES { Err(Halt::Cut(Cut::Memory)) } else { Ok(()) }
    }

    /// Runs for as long as there is only one way to go.
    #[inline]
    fn proceed(&mut self, runs: &mut Runs) -> Result<(Phase, [Word; 2]), Trap> {
        // Stubs and choices with one outcome are hidden steps that `advance` cannot see repeat.
        let mut silent = 0;
        let phase = loop {
            match self.advance()? {
                Event::Returned(_) => break Phase::Stable,
                Event::Diverged => break Phase::Diverging,
                Event::At(Op::Emit { template, first, count }) => {
                    let action = self.action(template, first, count);
                    self.act(action, Span::NONE, runs);
                }
                Event::At(Op::Choose { dst, signed }) => {
                    let [low, high] = [0, 1].map(|at| self.processor.window()[usize::from(dst) + at]);
                    match number(low, signed).cmp(&number(high, signed)) {
                        std::cmp::Ordering::Less => return Ok((Phase::Choosing, [low, high])),
                        std::cmp::Ordering::Equal => silent += 1,
                        std::cmp::Ordering::Greater => break Phase::Ended,
                    }
                }
                Event::At(Op::Ask { stub, template, first, count }) => {
                    if let Some(end) = self.ask(stub, template, first, count, runs) {
                        return Ok(end);
                    }
                    silent += 1;
                }
                Event::At(_) => break Phase::Ended,
            }
            if runs.pending_actions().max(silent) >= MAX_RUN {
                break Phase::Running;
            }
        };
        Ok((phase, [0; 2]))
    }

    /// Calls a stub. Gives the end of the run, unless there is just one answer.
    fn ask(
        &mut self,
        number: u32,
        template: u32,
        first: Reg,
        count: Reg,
        runs: &mut Runs,
    ) -> Option<(Phase, [Word; 2])> {
        let stub = &self.image.system.stubs[number as usize];
        let mut call = if stub.visible || stub.custom.is_some() { self.action(template, first, count) } else { TAU };
        if let Some(custom) = stub.custom
            && self.custom_call(custom, &self.image.actions.get(call)).2.is_empty()
        {
            return Some((Phase::Blocked, [0; 2]));
        }
        if stub.visible {
            self.act(call, Span::NONE, runs);
        }
        if stub.visible && stub.custom.is_none() {
            call = self.representative(call);
        }
        if stub.custom.is_some() || stubs::answer_count(stub) != 1 {
            return Some((Phase::Choosing, [FIXED_WIDTH + Word::from(call), 0]));
        }
        let action = self.answer(number, call, 0, first);
        if stub.visible {
            self.act(action, Span::NONE, runs);
        }
        None
    }
}

/// The number of a stub's answer, and where a custom process keeps its state with the next value of that.
type Answer = (u64, Option<(usize, u32)>);

fn within_limit(branches: u64) -> Result<u64, Halt> {
    if branches > MAX_BRANCHES { Err(Halt::Cut(Cut::States)) } else { Ok(branches) }
}

fn object_of(call: &Action) -> &str {
    if let Action::Call { object, .. } = call { object } else { "" }
}

fn first_action(subject: &str, operation: &Operation, mut arguments: Vec<Value>) -> Action {
    let (object, name) = (subject.into(), operation.name.clone());
    let mut only = || arguments.pop().unwrap_or(Value::VoidType);
    match operation.kind {
        OperationKind::Store => Action::Store { object, field: name, value: only() },
        OperationKind::Tick => Action::Tick(only()),
        _ => Action::Call { object, method: name, arguments },
    }
}
