//! Statements as steps and exits.

use scpp_core::ir::{self, Ask, Emit, Expr, Label, LocalId, Stmt, StmtKind, Type, Value, Variable};

use super::graph::{Exit, Resume, Wait, Way};
use super::lower::{Lowerer, Place};
use crate::names::marked;
use crate::tables::Party;
use crate::term::{Register, Term};

impl Lowerer<'_, '_> {
    pub(super) fn statements(&mut self, statements: &[Stmt]) {
        for statement in statements {
            self.span = statement.span;
            self.statement(&statement.kind);
        }
    }

    fn statement(&mut self, statement: &StmtKind) {
        match statement {
            StmtKind::Return(value) => self.give_back(value.as_ref()),
            StmtKind::Assign { variable, path, value } => self.assign_part(*variable, path, value),
            StmtKind::Call { result, function, receiver, arguments } => {
                let spots: Option<Vec<_>> = arguments.iter().map(|argument| self.spot(argument)).collect();
                let callee = &self.tables.system.program[*function];
                if let (Some(result), None, Some(spots)) = (result, receiver, spots)
                    && let Some(constant) = super::fold::result(self.tables, callee, &spots)
                {
                    let constant = self.expression(constant);
                    return self.assign(*result, constant);
                }
                let callee = self.tables.instance(*function, receiver.as_ref().and_then(|pointer| self.spot(pointer)));
                let receiver = receiver.iter().filter(|_| matches!(self.tables.origin(callee), Some((_, None))));
                let arguments: Vec<_> = receiver.chain(arguments).collect();
                let arguments = arguments.into_iter().map(|argument| self.passed(argument)).collect();
                self.call(Wait::Call(callee, arguments), *result);
            }
            StmtKind::CallLambda { result, lambda, arguments } => {
                let arguments = [lambda].into_iter().chain(arguments).map(|argument| self.passed(argument)).collect();
                self.call(Wait::Invoke(arguments), *result);
            }
            StmtKind::Ite { condition, then, otherwise } => {
                let (no, end) = (self.block(), self.block());
                self.unless(condition, no);
                self.statements(then);
                self.end(Exit::Goto(end), no);
                self.statements(otherwise);
                self.go_on_in(end);
            }
            StmtKind::While { condition, body } => {
                let (head, end) = (self.block(), self.block());
                self.go_on_in(head);
                self.unless(condition, end);
                self.statements(body);
                self.end(Exit::Goto(head), end);
            }
            StmtKind::RefLoad { local, pointer } => {
                let place = self.target(pointer);
                let content = self.content(place);
                let value = self.read(content, &self.function[*local].ty);
                self.assign(*local, value);
            }
            StmtKind::RefAssign { pointer, value } => {
                let (place, value) = (self.target(pointer), self.expression(value));
                self.write(place, value);
            }
            StmtKind::Copy { to, from, .. } => {
                let (to, from) = (self.target(to), self.target(from));
                let content = self.content(from);
                self.write(to, content);
            }
            StmtKind::Jump(mark) => {
                let flag = self.flag(*mark);
                self.jump(Exit::Goto(flag));
            }
            StmtKind::Flag(mark) => {
                let flag = self.flag(*mark);
                self.go_on_in(flag);
            }
            StmtKind::Throw => {
                let catcher = self.catcher();
                self.jump(Exit::Goto(catcher));
            }
            StmtKind::Catch { body, handler } => {
                let (catcher, end) = (self.block(), self.block());
                let outer = self.handler.replace(catcher);
                self.statements(body);
                self.handler = outer;
                self.end(Exit::Goto(end), catcher);
                self.statements(handler);
                self.go_on_in(end);
            }
            StmtKind::Allocate { local, element, count } => self.allocate(*local, element, count),
            StmtKind::Resize { pointer, element, count } => self.resize(pointer, element, count),
            StmtKind::Free(pointer) => {
                let pointer = self.expression(pointer);
                self.set(Register::MEMORY, Term::failing("free", [pointer, Term::MEMORY]).strict_in(1));
            }
            StmtKind::Release(local) => self.release(*local),
            StmtKind::Choose { local, low, high } => {
                let event = Term::total("choice_between", [self.value(low), self.value(high)]);
                self.suspend(Wait::Event(event), Way::Answer, &[Some(*local)], None);
            }
            StmtKind::Emit(emit) => self.emit(emit),
            StmtKind::Ask(ask) => self.ask(ask),
            StmtKind::Fault(fault) => self.stop(format!("Faulty({fault})")),
            StmtKind::Halt => self.stop("Halt"),
            StmtKind::Refuse(reason) => {
                let number = self.tables.refusal((**reason).clone());
                self.stop(format!("Unmodelled({number})"));
            }
            _ => _ = self.unknown("statement"),
        }
    }

    /// Evaluates an expression now.
    fn value(&mut self, expr: &Expr) -> Term {
        let term = self.expression(expr);
        self.bind(term)
    }

    /// Evaluates an argument or a result.
    fn passed(&mut self, expr: &Expr) -> Term {
        let value = self.value(expr);
        self.flow.passes_blanks |= value == Term::uninitialised();
        value
    }

    fn give_back(&mut self, value: Option<&Expr>) {
        let value = value.map_or(Term::closed("VoidType"), |value| self.passed(value));
        // The value may read the memory that leaving changes.
        let result = self.register("result".into());
        self.set(result, value);
        self.leave(Exit::Return(result.into()));
    }

    /// Jumps to `no` if the condition is false.
    fn unless(&mut self, condition: &Expr, no: usize) {
        let yes = self.block();
        let exit = match condition {
            Expr::Constant(Value::Boolean(truth), _) => Exit::Goto(if *truth { yes } else { no }),
            Expr::Not(opposite) => Exit::Branch(self.expression(opposite), no, yes),
            _ => Exit::Branch(self.expression(condition), yes, no),
        };
        self.end(exit, yes);
    }

    fn assign_part(&mut self, variable: Variable, path: &[ir::Step], value: &Expr) {
        let place = self.place(variable);
        let mut ty = self.type_of(&Expr::Read(variable));
        // For each step: the functions that read and write the part, and what selects it.
        let mut steps = Vec::new();
        for step in path {
            ty = match (step, &ty) {
                (ir::Step::Field(field), Type::Record(record)) => {
                    steps.push(("member", "with_member", self.selector(*record, *field)));
                    self.tables.system.program[*record].fields[*field as usize].ty.clone()
                }
                (ir::Step::Index(index), Type::Array(element, _)) => {
                    steps.push(("at", "with_at", self.value(index)));
                    Type::clone(element)
                }
                _ => return drop(self.unknown("path")),
            };
        }
        let mut value = if steps.is_empty() { self.expression(value) } else { self.value(value) };
        for (depth, (_, write, key)) in steps.iter().enumerate().rev() {
            let part = |whole, (read, _, key): &(&str, &str, Term)| Term::failing(read, [whole, key.clone()]);
            let operands = [steps[..depth].iter().fold(self.content(place.clone()), part), key.clone(), value];
            value = Term::failing(write, operands).strict_in(0);
        }
        self.write(place, value);
    }

    fn allocate(&mut self, local: LocalId, element: &Type, count: &Expr) {
        let empty = Term::closed(format!("Parts({}, [])", self.tables.holds_pointers(element)));
        let content = Term::failing("resized", [empty, self.value(count), self.blank(element)]).strict_in(0);
        let (cell, pointer) = (Term::total("Heap", [Term::total("fresh", [Term::MEMORY])]), self.receiver_for(local));
        let content = self.bind(content);
        self.set(pointer, Term::total("Element", [cell, Term::closed(0)]));
        self.set(Register::MEMORY, Term::total("with_cell", [content, Term::MEMORY]));
        self.assign(local, pointer.into());
    }

    fn resize(&mut self, pointer: &Expr, element: &Type, count: &Expr) {
        let (pointer, count) = (self.value(pointer), self.value(count));
        let cell = Place::Behind(self.bind(Term::failing("cell_of", [pointer, Term::MEMORY])));
        let content = Term::failing("resized", [self.content(cell.clone()), count, self.blank(element)]).strict_in(0);
        self.write(cell, content);
    }

    /// Waits, and goes on with values for some locals, of which `None` stands for one that is dropped.
    fn suspend(&mut self, wait: Wait, way: Way, locals: &[Option<LocalId>], otherwise: Option<Resume>) {
        let binds: Vec<_> = locals
            .iter()
            .map(|local| match local {
                Some(local) => self.receiver_for(*local),
                None => self.register("ignored".into()),
            })
            .collect();
        let target = self.block();
        let resumes = [Resume { way, binds: binds.clone(), target }].into_iter().chain(otherwise);
        self.end(Exit::Suspend(wait, resumes.collect()), target);
        for (local, register) in locals.iter().zip(binds) {
            if let Some(local) = local {
                self.assign(*local, register.into());
            }
        }
    }

    fn call(&mut self, wait: Wait, result: Option<LocalId>) {
        let thrown = Resume { way: Way::Unwind, binds: Vec::new(), target: self.catcher() };
        self.suspend(wait, Way::Return, &[result], Some(thrown));
    }

    /// Evaluates a label now.
    fn shown_value(&mut self, label: &Label) -> Term {
        let term = self.label(label);
        self.bind(term)
    }

    fn shown_values(&mut self, labels: &[Label]) -> Term {
        Term::list(labels.iter().map(|label| self.shown_value(label)).collect::<Vec<_>>())
    }

    /// The name of an object or exception, which `projection` takes from the label.
    fn name_in(&mut self, label: &Label, projection: &'static str) -> Term {
        match label {
            Label::Constant(Value::PType(name) | Value::EnumType(name)) => Term::closed(marked(name)),
            _ => Term::total(projection, [self.shown_value(label)]),
        }
    }

    /// Whether an action of this function on `object` answers the user.
    fn answers_user(&self, object: &Label) -> bool {
        let system = self.tables.system;
        let is_driver = system.operations.iter().any(|op| std::ptr::eq(&system.program[op.driver], self.function));
        is_driver && matches!(object, Label::Constant(Value::PType(name)) if *name == system.name)
    }

    fn emit(&mut self, emit: &Emit) {
        let member = |name| Term::closed(marked(name));
        let event = match emit {
            Emit::Call { object, method, arguments } => {
                Term::total("Call", [self.name_in(object, "owner"), member(method), self.shown_values(arguments)])
            }
            Emit::Return { object, method, value, outputs } => Term::total(
                if self.answers_user(object) { "Reply" } else { "Return" },
                [self.name_in(object, "owner"), member(method), self.shown_value(value), self.shown_values(outputs)],
            ),
            Emit::Throw { object, method, exception } => Term::total(
                if self.answers_user(object) { "Escape" } else { "Throw" },
                [self.name_in(object, "owner"), member(method), self.name_in(exception, "enumerator")],
            ),
            Emit::Load { object, field, value } => {
                Term::total("Load", [self.name_in(object, "owner"), member(field), self.shown_value(value)])
            }
            Emit::Store { object, field, value } => {
                Term::total("Store", [self.name_in(object, "owner"), member(field), self.shown_value(value)])
            }
            Emit::Tick(step) => Term::total("Tick", [Term::closed(self.tables.label(step, self.span))]),
            Emit::Violation(property) => {
                return self
                    .jump(Exit::Stop(Term::total("end_with", [Term::closed(format!("Violation({property})"))])));
            }
            _ => self.unknown("action"),
        };
        self.suspend(Wait::Event(event), Way::Proceed, &[], None);
    }

    fn ask(&mut self, ask: &Ask) {
        let stub = &self.tables.system.stubs[ask.stub.index()];
        let name = Term::closed(self.tables.stub(ask.stub));
        let (object, arguments) = (self.name_in(&ask.object, "owner"), self.shown_values(&ask.arguments));
        let event = match Party::of(stub) {
            Some(_) => Term::total("Ask", [name, object, arguments]),
            None => Term::total("Pick", [name]),
        };
        let void = stub.result.is_none().then_some(None);
        let answers: Vec<_> = void.into_iter().chain(ask.answers.iter().copied().map(Some)).collect();
        let Some(thrown) = ask.thrown else { return self.suspend(Wait::Event(event), Way::Answer, &answers, None) };
        let (number, raised, end) = (self.receiver_for(thrown), self.block(), self.block());
        let raise = Resume { way: Way::Raise, binds: vec![number], target: raised };
        self.suspend(Wait::Event(event), Way::Answer, &answers, Some(raise));
        self.assign(thrown, Term::closed("Number(0)"));
        self.end(Exit::Goto(end), raised);
        self.assign(thrown, number.into());
        self.go_on_in(end);
    }
}
