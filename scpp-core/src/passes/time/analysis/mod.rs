//! Follows values through the program until nothing changes, and then once more to note what is done with time.

mod expressions;
mod guards;

use std::collections::{HashMap, HashSet};

use super::Uses;
use super::memory::{ELEMENT, Memory};
use super::value::{Abstract, Node, Numbers};
use crate::ir::{Expr, FunctionId, Program, Step, Stmt, StmtKind, Type, Value, Variable, each_statement};
use crate::source::Span;
use crate::system::{Domain, System};

/// Each call has a context of its own until there are this many; then a function has one for all further calls.
const MAX_CONTEXTS: usize = 20_000;
const MAX_ROUNDS: u32 = 400;

pub(super) struct Analysis<'a> {
    program: &'a Program,
    system: &'a System,
    clock: Variable,
    /// For each function, whether it only works on the characters of a string.
    handles_text: &'a [bool],
    /// The one place for the characters of all strings.
    text: Node,
    pub(super) memory: Memory,
    pub(super) statics: Vec<Node>,
    contexts: Vec<Context>,
    /// By the caller's context, the address of the call, and the callee.
    callees: HashMap<(usize, usize, FunctionId), usize>,
    /// The heap cell or temporary value of a statement or expression, by context and address.
    sites: HashMap<(usize, usize), Node>,
    /// The contexts of the running calls.
    stack: Vec<usize>,
    is_late: bool,
    settled: bool,
    /// The innermost statement of the user's.
    span: Span,
    is_users: &'a dyn Fn(Span) -> bool,
    /// Present in the last round.
    pub(super) uses: Option<Uses>,
    trail: Trail,
    /// What is known at this statement of the running call.
    guards: Vec<guards::Guard>,
    /// By context, address and side.
    growth: HashMap<(usize, usize, bool), guards::Growth>,
    /// The variables that each function takes the address of.
    addressed: HashMap<FunctionId, HashSet<Variable>>,
}

struct Context {
    function: FunctionId,
    locals: Vec<Node>,
    receiver: Node,
    result: Node,
    round: u32,
}

/// What has happened so far in this round, to tell the loops that wait.
#[derive(Default)]
struct Trail {
    readings: usize,
    /// The stored stamps behind each test on time.
    tests: Vec<Vec<Node>>,
    writes: Vec<Node>,
    /// The tests that decide on leaving, in the innermost loop.
    exits: Vec<Vec<Node>>,
}

impl<'a> Analysis<'a> {
    pub(super) fn run(
        program: &'a Program,
        system: &'a System,
        clock: Variable,
        handles_text: &'a [bool],
        is_users: &'a dyn Fn(Span) -> bool,
    ) -> Self {
        let mut memory = Memory::default();
        let statics = program.statics.iter().map(|_| memory.root(true)).collect();
        let text: Node = memory.root(true);
        memory.join(text, &Abstract::plain(Numbers::of([-128.0, 255.0]), true));
        let (contexts, callees, sites, stack, trail) = Default::default();
        let mut analysis = Self {
            program,
            system,
            clock,
            handles_text,
            text,
            memory,
            statics,
            contexts,
            callees,
            sites,
            stack,
            is_late: false,
            settled: false,
            span: Span::NONE,
            is_users,
            uses: None,
            trail,
            guards: Vec::new(),
            growth: HashMap::new(),
            addressed: HashMap::new(),
        };
        for (variable, node) in program.statics.iter().zip(analysis.statics.clone()) {
            analysis.fill(node, &variable.ty, variable.constant.as_ref());
        }
        for settled in [false, true] {
            analysis.settled = settled;
            while analysis.round() && analysis.memory.round < MAX_ROUNDS {}
        }
        analysis.uses = Some(Uses::default());
        if analysis.round() {
            analysis.lose("the flow of time values is too long to follow");
        }
        analysis
    }

    fn round(&mut self) -> bool {
        (self.memory.round, self.memory.changed, self.trail) = (self.memory.round + 1, false, Trail::default());
        let system = self.system;
        let drivers = system.operations.iter().map(|operation| (operation.driver, &operation.parameters[..]));
        for (function, domains) in
            [(system.start, &[][..])].into_iter().chain(drivers).chain(system.constraint.map(|id| (id, &[][..])))
        {
            self.is_late = function != system.start;
            let arguments = domains.iter().map(|domain| self.domain(domain)).collect();
            self.call(0, function, &Abstract::default(), arguments);
        }
        self.memory.changed
    }

    fn domain(&self, domain: &Domain) -> Abstract {
        Abstract::plain(Numbers::of(domain.choices.iter().filter_map(|choice| choice.value.as_real())), self.is_late)
    }

    fn lose(&mut self, why: &'static str) {
        if let Some(uses) = &mut self.uses {
            uses.lost.get_or_insert((self.span, why));
        }
    }

    fn context(&self) -> &Context {
        &self.contexts[self.stack[self.stack.len() - 1]]
    }

    fn type_of(&self, expr: &Expr) -> Type {
        self.program.type_of(&self.program[self.context().function], expr).unwrap_or(Type::Void)
    }

    /// Gives the result of a call.
    fn call(&mut self, site: usize, function: FunctionId, receiver: &Abstract, arguments: Vec<Abstract>) -> Abstract {
        let (callee, caller) = (&self.program[function], self.stack.last().copied().unwrap_or(usize::MAX));
        if self.handles_text[function.index()] {
            return self.text_call(&arguments, &callee.result);
        }
        let running = self.stack.iter().copied().find(|&context| self.contexts[context].function == function);
        let (own, shared) = ((caller, site, function), (usize::MAX, 1, function));
        let key = if self.contexts.len() < MAX_CONTEXTS || self.callees.contains_key(&own) { own } else { shared };
        let context = running.unwrap_or_else(|| {
            *self.callees.entry(key).or_insert_with(|| {
                let locals = callee.locals.iter().map(|_| self.memory.root(false)).collect();
                self.contexts.push(Context {
                    function,
                    locals,
                    receiver: self.memory.root(false),
                    result: self.memory.root(false),
                    round: 0,
                });
                self.contexts.len() - 1
            })
        });
        self.memory.join(self.contexts[context].receiver, &Abstract::pointing(receiver.targets.clone()));
        for (position, (argument, local)) in arguments.iter().zip(&callee.locals).enumerate() {
            self.store(&[self.contexts[context].locals[position]], argument, &local.ty);
        }
        let tests = self.trail.tests.len();
        if std::mem::replace(&mut self.contexts[context].round, self.memory.round) != self.memory.round {
            let (span, exits) = (self.span, std::mem::take(&mut self.trail.exits));
            self.stack.push(context);
            let guards = std::mem::take(&mut self.guards);
            self.block(&callee.body);
            self.guards = guards;
            self.stack.pop();
            (self.span, self.trail.exits) = (span, exits);
        }
        let mut result = self.load(&[self.contexts[context].result], &callee.result);
        if callee.result == Type::Bool && self.trail.tests.len() > tests {
            result.join(&Abstract {
                is_tested: true,
                from: Abstract::pointing(self.trail.tests[tests..].concat()).targets,
                ..Abstract::default()
            });
        }
        result
    }

    /// A method of a string is not followed: there are very many, and a time that gets into one is lost anyway.
    fn text_call(&mut self, arguments: &[Abstract], result: &Type) -> Abstract {
        if self.uses.is_some() {
            let given: Vec<Node> =
                arguments.iter().flat_map(|one: &Abstract| one.targets.iter().copied()).chain([self.text]).collect();
            let mut values = given.iter().map(|&place: &Node| &self.memory.places[place].value).chain(arguments);
            if values.any(Abstract::is_timed) {
                self.lose("a time gets into a string");
            }
        }
        match result {
            Type::Int(_) | Type::Float(_) => Abstract::plain(Numbers::unknown(), true),
            Type::Void | Type::Bool => Abstract::default(),
            _ => Abstract::pointing(vec![self.text]),
        }
    }

    /// The scalar at a place. A place without stamps is never moved, so its number is as good as new at each reading.
    fn read(&self, place: Node) -> Abstract {
        let mut value = self.memory.read(place);
        value.is_late |= self.is_late && self.settled && value.stamp.is_none() && !value.plain.is_empty();
        value
    }

    fn load(&self, places: &[Node], ty: &Type) -> Abstract {
        if !ty.is_scalar() {
            return Abstract::pointing(places.to_vec());
        }
        let mut value = Abstract::default();
        places.iter().for_each(|&place| _ = value.join(&self.read(place)));
        value
    }

    fn store(&mut self, places: &[Node], value: &Abstract, ty: &Type) {
        for &place in places {
            if !ty.is_scalar() {
                value.targets.iter().for_each(|&source| self.copy(place, source, ty));
                continue;
            }
            self.memory.join(place, value);
            if let (Some(uses), Some(stamp), true) = (&mut self.uses, &value.stamp, self.memory.places[place].lasts) {
                let offset = stamp.offsets.0.last().map_or(0.0, |offset| offset / stamp.scale);
                uses.copies.extend(value.from.iter().map(|&from| (from, place, offset, self.span)));
                uses.delays.push(offset);
                self.trail.writes.push(place);
                if !matches!(ty, Type::Int(_)) {
                    self.lose("a point in time is kept as a float");
                }
            }
            if value.is_lost && self.memory.places[place].lasts {
                self.lose("a number that is computed from the time is kept");
            }
        }
    }

    fn copy(&mut self, to: Node, from: Node, ty: &Type) {
        if ty.is_scalar() {
            return self.store(&[to], &self.read(from), ty);
        }
        for (step, part) in self.memory.places[from].children.clone() {
            let inner = match ty {
                Type::Array(element, _) => Some(&**element),
                Type::Record(record) => self.program.type_of_field(*record, step),
                _ => None,
            };
            if let Some(inner) = inner {
                let target = self.memory.child(to, step);
                self.copy(target, part, inner);
            }
        }
    }

    /// Puts a constant, or else zero, at a place.
    fn fill(&mut self, place: Node, ty: &Type, value: Option<&Value>) {
        let parts = if let Some(Value::Record(parts) | Value::OrderedSet(parts)) = value { &parts[..] } else { &[] };
        match ty {
            Type::Int(_) | Type::Float(_) => self
                .memory
                .join(place, &Abstract::plain(Numbers::of(value.map_or(Some(0.0), Value::as_real)), self.is_late)),
            Type::Array(element, _) => {
                let place = self.memory.child(place, ELEMENT);
                (0..parts.len().max(1)).for_each(|index| self.fill(place, element, parts.get(index)));
            }
            Type::Record(record) => {
                for (position, field) in self.program[*record].fields.iter().enumerate() {
                    let place = self.memory.child(place, position as u32);
                    self.fill(place, &field.ty, parts.get(position));
                }
            }
            _ => {}
        }
    }

    fn site<T>(&mut self, code: &T, lasts: bool) -> Node {
        let key = (self.stack[self.stack.len() - 1], std::ptr::from_ref(code).addr());
        *self.sites.entry(key).or_insert_with(|| self.memory.root(lasts))
    }

    fn children(&mut self, places: &[Node], step: u32) -> Vec<Node> {
        places.iter().map(|&place| self.memory.child(place, step)).collect()
    }

    fn variable(&mut self, variable: Variable) -> Vec<Node> {
        match variable {
            Variable::Local(local) => vec![self.context().locals[local.index()]],
            Variable::Static(id) => vec![self.statics[id.index()]],
            Variable::Global(field) => self.children(&self.memory.read(self.context().receiver).targets, field),
        }
    }

    fn statement(&mut self, statement: &Stmt) {
        let (function, site) = (&self.program[self.context().function], std::ptr::from_ref(statement).addr());
        let set = |this: &mut Self, local: Option<crate::ir::LocalId>, value: &Abstract| {
            local
                .into_iter()
                .for_each(|local| this.store(&[this.context().locals[local.index()]], value, &function[local].ty));
        };
        match &statement.kind {
            StmtKind::Return(Some(value)) => {
                let value = self.value(value);
                self.store(&[self.context().result], &value, &function.result);
            }
            StmtKind::Assign { variable, path, value } => {
                let mut places = self.variable(*variable);
                for step in path {
                    let step = match step {
                        Step::Field(field) => *field,
                        Step::Index(index) => self.index(index),
                    };
                    places = self.children(&places, step);
                }
                let (ty, value) = (self.type_of(value), self.value(value));
                self.store(&places, &value, &ty);
            }
            StmtKind::Call { result, function, receiver, arguments } => {
                let (receiver, arguments) =
                    (receiver.as_ref().map(|pointer| self.value(pointer)).unwrap_or_default(), self.values(arguments));
                let value = self.call(site, *function, &receiver, arguments);
                set(self, *result, &value);
            }
            StmtKind::CallLambda { result, lambda, arguments } => {
                let (lambda, arguments) = (self.value(lambda), self.values(arguments));
                for &callee in &lambda.functions {
                    let value = self.call(site, callee, &lambda, arguments.clone());
                    set(self, *result, &value);
                }
            }
            StmtKind::RefLoad { local, pointer } => {
                let places = self.value(pointer).targets;
                let value = self.load(&places, &function[*local].ty);
                set(self, Some(*local), &value);
            }
            StmtKind::RefAssign { pointer, value } => {
                let (places, ty, value) = (self.value(pointer).targets, self.type_of(value), self.value(value));
                self.store(&places, &value, &ty);
            }
            StmtKind::Copy { to, from, ty } => {
                let (to, from) = (self.value(to).targets, self.value(from).targets);
                self.store(&to, &self.load(&from, ty), ty);
            }
            StmtKind::Allocate { local, count, .. } => {
                let (cell, step) = (self.site(statement, true), self.index(count));
                let first = Abstract::pointing(self.children(&[cell], step));
                set(self, Some(*local), &first);
            }
            StmtKind::Resize { count, .. } => _ = self.index(count),
            StmtKind::Choose { local, low, high } => {
                for end in [low, high] {
                    let value = self.value(end);
                    set(
                        self,
                        Some(*local),
                        &Abstract { is_lost: value.is_timed(), ..Abstract::plain(value.plain, self.is_late) },
                    );
                }
            }
            StmtKind::Ask(ask) => {
                statement.kind.operands(&mut |shown| self.show(shown));
                let stub = &self.system.stubs[ask.stub.index()];
                for (domain, &local) in stub.result.iter().chain(&stub.outputs).zip(&ask.answers) {
                    let answers = self.domain(domain);
                    set(self, Some(local), &answers);
                }
            }
            StmtKind::Emit(_) => statement.kind.operands(&mut |shown| self.show(shown)),
            StmtKind::Ite { condition, then, otherwise } => {
                let outcome = self.value(condition);
                let mut leaves = false;
                [then, otherwise].into_iter().for_each(|block| {
                    each_statement(block, &mut |inner| {
                        leaves |= matches!(inner.kind, StmtKind::Jump(_) | StmtKind::Return(_) | StmtKind::Throw)
                    })
                });
                self.trail.exits.extend((leaves && outcome.is_tested).then_some(outcome.from));
                self.branches(condition, [then, otherwise]);
            }
            StmtKind::While { condition, body } => self.repeat(statement, condition, body),
            kind => {
                for inner in kind.blocks() {
                    self.guards.clear();
                    self.block(inner);
                }
            }
        }
    }

    /// A loop waits if it reads the clock, counts nothing, and can leave by a test whose stamps it does not change.
    fn repeat(&mut self, statement: &Stmt, condition: &Expr, body: &[Stmt]) {
        let (outer, readings, writes) =
            (std::mem::take(&mut self.trail.exits), self.trail.readings, self.trail.writes.len());
        let head = self.value(condition);
        self.trail.exits.extend(head.is_tested.then_some(head.from));
        self.block(body);
        let exits = std::mem::replace(&mut self.trail.exits, outer);
        let is_fixed =
            |stamp: &Node| !self.memory.places[*stamp].is_element && !self.trail.writes[writes..].contains(stamp);
        let counts = body.iter().any(|inner| {
            matches!(&inner.kind, StmtKind::Assign { variable, value, .. } if [condition, value].iter().all(|expr| expr.any(&|part| *part == Expr::Read(*variable))))
        });
        if self.trail.readings > readings && !counts && exits.iter().any(|stamps| stamps.iter().all(is_fixed)) {
            self.uses.iter_mut().for_each(|uses| uses.waits.push((std::ptr::from_ref(statement).addr(), self.span)));
        }
    }
}
