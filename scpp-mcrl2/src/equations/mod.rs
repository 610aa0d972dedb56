//! A function's flow as mCRL2 equations.
//!
//! Each equation takes the live registers, the stack `k` and memory `m`, does a few steps, and goes on in another
//! equation, until one gives a `State`. A value that can fail or is used twice is handed to a new equation, since
//! that is the rewriter's fast way to give it a name.

mod variables;

use std::collections::{BTreeMap, HashMap};
use std::fmt::Write;

use scpp_core::ir::FunctionId;
use scpp_core::source::Span;
use variables::{Variables, placeholder, second_placeholder};

use crate::flow::{Exit, Flow, Live, Resume, Step, Wait, Way};
use crate::label::list;
use crate::tables::{Instance, Symbols, Tables};
use crate::term::{Register, Term};
use crate::token::comment;

/// How many branches nest in one equation. The rewriter builds all of an equation to take one path through it.
const NESTING: usize = 3;

/// The longest text of a constant that is repeated wherever it is used.
const LONGEST_CONSTANT: usize = 60;

/// What the registers hold in the middle of an equation, if not the variables of their own names.
#[derive(Clone, Default)]
struct Known {
    /// Constants, which hold in later equations too.
    constants: BTreeMap<Register, String>,
    /// Other variables.
    copies: BTreeMap<Register, String>,
    /// Terms that are not evaluated yet, in order, and whether each can fail.
    pending: Vec<(Register, String, bool)>,
}

impl Known {
    fn is_pending(&self, register: Register) -> bool {
        self.pending.iter().any(|(pending, ..)| *pending == register)
    }

    fn value(&self, register: Register) -> String {
        let pending = self.pending.iter().find(|(pending, ..)| *pending == register).map(|(_, text, _)| text);
        let found = pending.or(self.constants.get(&register)).or(self.copies.get(&register));
        found.cloned().unwrap_or_else(|| placeholder(register))
    }

    fn text(&self, term: &Term) -> String {
        term.text(&mut |register| self.value(register))
    }

    /// The values of registers other than memory.
    fn values<'r>(&self, registers: impl IntoIterator<Item = &'r Register>) -> Vec<String> {
        registers.into_iter().filter(|&&r| r != Register::MEMORY).map(|&register| self.value(register)).collect()
    }

    /// A mapping, applied to some registers and the stack.
    fn call(&self, name: &str, registers: &[Register]) -> String {
        let memory = registers.contains(&Register::MEMORY).then(|| self.value(Register::MEMORY));
        apply(name, self.values(registers), "k", memory)
    }

    fn must_check(&self) -> bool {
        self.pending.iter().any(|&(.., fails)| fails)
    }
}

/// An equation whose right side is still to be written.
struct Job {
    left: String,
    block: usize,
    step: usize,
    /// Whether it jumps to the block, which others may do too.
    jumps: bool,
    known: Known,
    /// The registers to check first.
    checks: Vec<Register>,
}

struct Writer<'a, 't> {
    tables: &'t mut Tables<'a>,
    flow: &'t Flow,
    symbols: Symbols,
    live: Vec<Live>,
    entries: Vec<usize>,
    /// The mapping of each block that has one.
    joins: HashMap<usize, String>,
    variables: Variables<'t>,
    /// The names of the mappings, each with its number of values and whether it takes memory.
    mappings: Vec<(String, usize, bool)>,
    points: Vec<String>,
    jobs: Vec<Job>,
    /// The statements in the equation at hand.
    spans: Vec<Span>,
}

/// The section of one function.
pub(crate) fn function(tables: &mut Tables, instance: Instance, flow: &Flow) -> String {
    let (id, symbols) = (flow.function, tables.symbols(instance).clone());
    let mut writer = Writer {
        tables,
        flow,
        symbols,
        live: flow.liveness(),
        entries: flow.entries(),
        joins: HashMap::new(),
        variables: Variables::new(&flow.registers),
        mappings: Vec::new(),
        points: Vec::new(),
        jobs: Vec::new(),
        spans: Vec::new(),
    };
    let equations = writer.equations(id);
    writer.declarations(id) + &equations + "\n"
}

impl Writer<'_, '_> {
    fn equations(&mut self, id: FunctionId) -> String {
        let parameters: Vec<_> = self.flow.parameters.iter().copied().chain([Register::MEMORY]).collect();
        let entry = self.symbols.entry.clone();
        self.declare(&entry, &parameters, Job::at(0, 0));
        let (mut text, mut last_line) = (String::new(), String::new());
        while let Some(Job { left, block, step, jumps, known, checks }) = self.jobs.pop() {
            let older = self.jobs.len();
            let mut right = if jumps { self.go_to(block, known, 0) } else { self.body(block, step, known, 0) };
            self.jobs[older..].reverse();
            for &register in checks.iter().rev() {
                let check = if register == Register::MEMORY { "written" } else { "check" };
                right = format!("{check}({}, {right})", placeholder(register));
            }
            for line in std::mem::take(&mut self.spans).into_iter().filter_map(|span| self.source_line(span)) {
                if line != last_line {
                    let _ = writeln!(text, "    % {line}");
                    last_line = line;
                }
            }
            text += &self.variables.fill(&format!("    {left} = {right};\n"), &mut self.tables.names);
        }
        text + &self.variables.fill(&self.as_lambda(id), &mut self.tables.names)
    }

    /// The equations that call the function through a lambda.
    fn as_lambda(&self, id: FunctionId) -> String {
        let Symbols { entry, exit, code: Some(code) } = self.symbols.clone() else { return String::new() };
        let environment = placeholder(Register::THIS);
        let all: Vec<_> = self.flow.parameters.iter().map(|&parameter| placeholder(parameter)).collect();
        let arguments = list(all[usize::from(self.tables.system.program[id].receiver.is_some())..].to_vec());
        let call = apply(&entry, all, "Frame(in_lambda, [], k)", Some("m".into()));
        format!(
            "    invoke(Lambda({code}, {environment}), {arguments}, k, m) = {call};\n    \
             {exit}(Frame(in_lambda, [], k), v, m) = lambda_return(k, v, m);\n"
        )
    }

    fn declarations(&self, id: FunctionId) -> String {
        let (function, sources) = (&self.tables.system.program[id], &self.tables.system.sources);
        let place = place(sources, function.span).map(|place| format!(" ({place})")).unwrap_or_default();
        let mut text = format!("% {}{place}\n", comment(&function.name));
        if let Some(code) = &self.symbols.code {
            let _ = writeln!(text, "cons {code}: Code;");
        }
        if !self.points.is_empty() {
            let _ = writeln!(text, "cons {}: Point;", self.points.join(", "));
        }
        let _ = writeln!(text, "map {}: Stack # Value # Memory -> State;", self.symbols.exit);
        let mut by_sort = BTreeMap::<_, Vec<_>>::new();
        self.mappings
            .iter()
            .for_each(|(name, values, memory)| by_sort.entry((values, memory)).or_default().push(&**name));
        for ((values, memory), names) in by_sort {
            let (values, memory) = ("Value # ".repeat(*values), if *memory { " # Memory" } else { "" });
            let _ = writeln!(text, "    {}: {values}Stack{memory} -> State;", names.join(", "));
        }
        text + &self.variables.declaration() + "eqn\n"
    }

    /// A line of the user's source, after its place.
    fn source_line(&self, span: Span) -> Option<String> {
        const LONGEST: usize = 90;
        let sources = &self.tables.system.sources;
        let text = sources.get(span.file).filter(|_| sources.is_users(span))?.text();
        let (before, after) = text.split_at_checked(span.start as usize)?;
        let start = before.rfind('\n').map_or(0, |newline| newline + 1);
        let line = &text[start..before.len() + after.find('\n').unwrap_or(after.len())];
        Some(format!("{}: {}", place(sources, span)?, comment(&line.trim().chars().take(LONGEST).collect::<String>())))
    }

    fn fresh_name(&mut self) -> String {
        self.tables.names.global(&format!("{}_{}", self.symbols.entry, self.mappings.len() + self.points.len()))
    }

    fn declare(&mut self, name: &str, parameters: &[Register], job: Job) {
        let memory = parameters.contains(&Register::MEMORY);
        self.mappings.push((name.into(), parameters.len() - usize::from(memory), memory));
        let left = Known::default().call(name, parameters);
        self.jobs.push(Job { left, ..job });
    }

    /// Evaluates what is pending, by going on in a new equation.
    fn flush(&mut self, block: usize, step: usize, known: &Known) -> String {
        let checks: Vec<_> =
            known.pending.iter().filter(|(.., fails)| *fails).map(|(register, ..)| *register).collect();
        let mut needed = self.flow.blocks[block].live_at(step, &self.live);
        needed.extend(&checks);
        let parameters: Vec<_> = needed.into_iter().filter(|live| !known.constants.contains_key(live)).collect();
        let (name, constants) = (self.fresh_name(), known.constants.clone());
        let job = Job { checks, known: Known { constants, ..Known::default() }, ..Job::at(block, step) };
        self.declare(&name, &parameters, job);
        known.call(&name, &parameters)
    }

    /// The term for going on from a step of a block.
    fn body(&mut self, block: usize, start: usize, mut known: Known, nesting: usize) -> String {
        let flow = self.flow;
        for (index, (step, span)) in flow.blocks[block].steps.iter().enumerate().skip(start) {
            let Step::Set(register, term) = step else { continue };
            let mut waits = known.is_pending(*register);
            term.reads(&mut |read| waits |= known.is_pending(read));
            if waits {
                return self.flush(block, index, &known);
            }
            self.spans.push(*span);
            let (text, mut is_constant) = (known.text(term), !term.can_fail());
            term.reads(&mut |read| is_constant &= known.constants.contains_key(&read));
            known.constants.remove(register);
            known.copies.remove(register);
            match term {
                _ if is_constant && text.len() <= LONGEST_CONSTANT => _ = known.constants.insert(*register, text),
                Term::Register(_) => _ = known.copies.insert(*register, text),
                _ => known.pending.push((*register, text, term.can_fail())),
            }
        }
        let exit = &flow.blocks[block].exit;
        let (needs, branches) = (exit.needs(&self.live), matches!(exit, Exit::Branch(..)));
        let is_shared = |&(register, ..): &(Register, String, bool)| {
            let uses: usize = exit.terms().iter().map(|term| term.occurrences(register)).sum();
            uses + usize::from(needs.contains(&register)) * if branches { 2 } else { 1 } > 1
        };
        if known.must_check() || known.pending.iter().any(is_shared) || branches && nesting >= NESTING {
            return self.flush(block, flow.blocks[block].steps.len(), &known);
        }
        if !matches!(exit, Exit::Goto(_)) {
            self.spans.push(flow.blocks[block].span);
        }
        self.exit(exit, known, nesting)
    }

    fn exit(&mut self, exit: &Exit, known: Known, nesting: usize) -> String {
        let memory = known.value(Register::MEMORY);
        match exit {
            Exit::Goto(target) => self.go_to(*target, known, nesting + 1),
            Exit::Branch(condition, yes, no) => {
                let condition = known.text(condition);
                let yes = self.go_to(*yes, known.clone(), nesting + 1);
                format!("ite({condition}, {yes}, {})", self.go_to(*no, known, nesting + 1))
            }
            Exit::Return(value) => format!("{}(k, {}, {memory})", self.symbols.exit.clone(), known.text(value)),
            Exit::Unwind => format!("unwind(k, {memory})"),
            Exit::Stop(state) => known.text(state),
            Exit::Suspend(wait, resumes) => {
                let mut kept = exit.needs(&self.live);
                kept.retain(|register| !known.constants.contains_key(register));
                let point = self.fresh_name();
                let pattern = format!("Frame({point}, {}, k)", list(Known::default().values(&kept)));
                let frame = format!("Frame({point}, {}, k)", list(known.values(&kept)));
                self.points.push(point);
                resumes.iter().for_each(|resume| self.resume(wait, resume, &pattern, &kept, &known));
                let mut terms: Vec<_> = exit.terms().iter().map(|term| known.text(term)).collect();
                match wait {
                    Wait::Call(callee, _) => apply(&self.tables.symbols(*callee).entry, terms, &frame, Some(memory)),
                    Wait::Invoke(_) => format!("invoke({}, {}, {frame}, {memory})", terms.remove(0), list(terms)),
                    Wait::Event(_) => apply("State", terms, &frame, Some(memory)),
                    Wait::Pause => apply("Paused", terms, &frame, Some(memory)),
                }
            }
        }
    }

    /// Plans the equation for one way in which a frame goes on.
    fn resume(&mut self, wait: &Wait, resume: &Resume, frame: &str, kept: &Live, before: &Known) {
        let mut known = Known { constants: before.constants.clone(), ..Known::default() };
        let mut binds = Vec::new();
        for register in &resume.binds {
            known.constants.remove(register);
            // The frame may keep the old value, for another way.
            let variable = if kept.contains(register) { second_placeholder } else { placeholder }(*register);
            known.copies.insert(*register, variable.clone());
            binds.push(variable);
        }
        let left = match (resume.way, wait) {
            (Way::Return, Wait::Call(callee, _)) => {
                format!("{}({frame}, {}, m)", self.tables.symbols(*callee).exit, binds.concat())
            }
            (Way::Return, _) => format!("lambda_return({frame}, {}, m)", binds.concat()),
            (Way::Unwind, _) => format!("unwind({frame}, m)"),
            (Way::Proceed, _) => format!("resume({frame}, m)"),
            (Way::Answer, _) => format!("answered({frame}, {}, m)", list(binds)),
            (Way::Raise, _) => format!("raised({frame}, {}, m)", binds.concat()),
        };
        self.jobs.push(Job { left, known, jumps: true, ..Job::at(resume.target, 0) });
    }

    /// The term for jumping to a block: its body if nothing else leads there or it is trivial, or else a call.
    fn go_to(&mut self, block: usize, known: Known, nesting: usize) -> String {
        let target = &self.flow.blocks[block];
        let is_trivial = target.steps.is_empty() && target.exit.targets().is_empty();
        if is_trivial || self.entries[block] == 1 && nesting <= NESTING {
            return self.body(block, 0, known, nesting);
        }
        let parameters: Vec<_> = self.live[block].iter().copied().collect();
        let name = self.joins.get(&block).cloned().unwrap_or_else(|| {
            let name = self.fresh_name();
            self.declare(&name, &parameters, Job::at(block, 0));
            self.joins.insert(block, name.clone());
            name
        });
        known.call(&name, &parameters)
    }
}

impl Job {
    fn at(block: usize, step: usize) -> Self {
        Self { left: String::new(), block, step, jumps: false, known: Known::default(), checks: Vec::new() }
    }
}

/// A function of some values, a stack and perhaps memory.
pub(crate) fn apply(name: &str, values: Vec<String>, stack: &str, memory: Option<String>) -> String {
    format!("{name}({})", values.into_iter().chain([stack.into()]).chain(memory).collect::<Vec<_>>().join(", "))
}

/// The file name and line of a span. The rest of the path would differ between machines.
pub(crate) fn place(sources: &scpp_core::source::Sources, span: Span) -> Option<String> {
    let file = sources.get(span.file)?;
    Some(format!("{}:{}", comment(&file.path().file_name()?.to_string_lossy()), file.line(span.start as usize)))
}
