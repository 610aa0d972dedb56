//! The state of lowering one function: its blocks, and where its locals are.

use std::collections::{HashMap, HashSet};

use scpp_core::Diagnostic;
use scpp_core::ir::{Expr, Function, FunctionId, LocalId, Mark, Type, Variable, Visit, walk_expression};
use scpp_core::source::Span;

use super::graph::{Block, Exit, Flow, Step};
use super::simplify::LONGEST;
use crate::tables::{Access, Spot, Tables};
use crate::term::{Register, Term};

/// Where a value is kept.
#[derive(Clone)]
pub(super) enum Place {
    Register(Register),
    Fixed(Spot),
    /// Behind a pointer, which may be bad.
    Behind(Term),
}

pub(super) struct Lowerer<'a, 't> {
    pub(super) tables: &'t mut Tables<'a>,
    pub(super) function: &'a Function,
    /// The receiver, if it is fixed.
    pub(super) this: Option<Spot>,
    pub(super) flow: Flow,
    /// The statement at hand.
    pub(super) span: Span,
    /// The innermost handler around it.
    pub(super) handler: Option<usize>,
    /// The block that gets the next step.
    pub(super) current: usize,
    /// For each local whose address is taken, the register that points to its cell. Others are in their registers.
    cells: Vec<Option<Register>>,
    flags: HashMap<Mark, usize>,
}

pub(super) fn function(tables: &mut Tables, id: FunctionId, this: Option<Spot>) -> Flow {
    let function = &tables.system.program[id];
    let names = function.locals.iter().map(|local| local.name.as_str());
    let receiver = function.receiver.filter(|_| this.is_none()).map(|_| Register::THIS);
    let parameters = (0..function.parameters).map(|index| register_of(LocalId(index)));
    let flow = Flow {
        function: id,
        blocks: vec![Block::new(Exit::Unwind)],
        registers: ["m", "this"].into_iter().chain(names).map(String::from).collect(),
        parameters: receiver.into_iter().chain(parameters).collect(),
        passes_blanks: false,
    };
    let (cells, flags) = (vec![None; function.locals.len()], HashMap::new());
    let mut lowerer =
        Lowerer { tables, function, this, flow, span: Span::NONE, handler: None, current: 0, cells, flags };
    lowerer.prologue();
    lowerer.statements(&function.body);
    lowerer.span = Span::NONE;
    match function.result {
        Type::Void => lowerer.leave(Exit::Return(Term::closed("VoidType"))),
        _ => lowerer.stop("Faulty(uninitialised)"),
    }
    lowerer.flow
}

/// The locals whose address is taken.
#[derive(Default)]
struct Addressed(HashSet<LocalId>);

impl Visit for Addressed {
    fn expression(&mut self, expression: &Expr) {
        if let Expr::Ref(Variable::Local(local)) = expression {
            self.0.insert(*local);
        }
        walk_expression(self, expression);
    }
}

/// A pointer without the checks of `ref_field`, whose faults a load finds by itself.
fn unchecked(pointer: Term) -> Term {
    match pointer {
        Term::Apply(function, operands) if function.name == "ref_field" => {
            Term::passing("Field", operands.into_iter().take(2).map(unchecked).collect::<Vec<_>>())
        }
        _ => pointer,
    }
}

fn register_of(local: LocalId) -> Register {
    Register(local.index() + 2)
}

impl Lowerer<'_, '_> {
    fn prologue(&mut self) {
        let mut addressed = Addressed::default();
        self.function.body.iter().for_each(|statement| addressed.statement(statement));
        for (index, local) in self.function.locals.iter().enumerate() {
            let (id, is_parameter) = (LocalId::from(index), index < self.function.parameters as usize);
            if addressed.0.contains(&id) {
                let cell = self.register(format!("{}_cell", local.name));
                self.cells[index] = Some(cell);
                self.set(cell, Term::uninitialised());
                if is_parameter {
                    self.step(Step::Open(cell, register_of(id).into()));
                }
            } else if !is_parameter {
                self.release(id);
            }
        }
    }

    pub(super) fn register(&mut self, hint: String) -> Register {
        self.flow.registers.push(hint);
        Register(self.flow.registers.len() - 1)
    }

    fn step(&mut self, step: Step) {
        if self.flow.blocks[self.current].steps.len() >= LONGEST {
            let next = self.block();
            self.go_on_in(next);
        }
        self.flow.blocks[self.current].steps.push((step, self.span));
    }

    pub(super) fn set(&mut self, register: Register, term: Term) {
        self.step(Step::Set(register, term));
    }

    /// Evaluates a term now, and gives one for its value that cannot fail.
    pub(super) fn bind(&mut self, term: Term) -> Term {
        if !term.can_fail() {
            return term;
        }
        let temporary = self.register(String::new());
        self.set(temporary, term);
        temporary.into()
    }

    /// A new block, which is to be filled later.
    pub(super) fn block(&mut self) -> usize {
        self.flow.push(Block::new(Exit::Unwind))
    }

    /// Ends the current block, and makes `next` the current one.
    pub(super) fn end(&mut self, exit: Exit, next: usize) {
        let block = &mut self.flow.blocks[std::mem::replace(&mut self.current, next)];
        (block.exit, block.span) = (exit, self.span);
    }

    pub(super) fn go_on_in(&mut self, next: usize) {
        self.end(Exit::Goto(next), next);
    }

    /// Ends the current block. What follows is reached only through a flag.
    pub(super) fn jump(&mut self, exit: Exit) {
        let next = self.block();
        self.end(exit, next);
    }

    /// Ends the lives of the locals, and leaves the function.
    pub(super) fn leave(&mut self, exit: Exit) {
        for cell in self.cells.clone().into_iter().flatten() {
            self.step(Step::Close(cell));
        }
        self.jump(exit);
    }

    /// Ends the run for a reason of sort `Stop`.
    pub(super) fn stop(&mut self, reason: impl ToString) {
        self.jump(Exit::Stop(Term::total("stop", [Term::closed(reason)])));
    }

    /// The block in which an exception goes on from here.
    pub(super) fn catcher(&mut self) -> usize {
        self.handler.unwrap_or_else(|| {
            let catcher = self.block();
            let resumed = std::mem::replace(&mut self.current, catcher);
            self.leave(Exit::Unwind);
            self.current = resumed;
            catcher
        })
    }

    pub(super) fn flag(&mut self, mark: Mark) -> usize {
        *self.flags.entry(mark).or_insert_with(|| self.flow.push(Block::new(Exit::Unwind)))
    }

    pub(super) fn blank(&mut self, ty: &Type) -> Term {
        Term::closed(self.tables.filled(ty, false))
    }

    pub(super) fn local(&mut self, local: LocalId) -> Place {
        let Some(cell) = self.cells[local.index()] else { return Place::Register(register_of(local)) };
        let blank = self.blank(&self.function[local].ty);
        self.step(Step::Open(cell, blank));
        Place::Behind(cell.into())
    }

    pub(super) fn assign(&mut self, local: LocalId, value: Term) {
        let place = self.local(local);
        self.write(place, value);
    }

    pub(super) fn write(&mut self, place: Place, value: Term) {
        match place {
            Place::Register(register) if value == register.into() => {}
            Place::Register(register) => self.set(register, value),
            Place::Fixed(spot) => {
                let (setter, value) = (self.tables.accessor(&spot, Access::Set), self.bind(value));
                self.set(Register::MEMORY, Term::total(&setter, [value, Term::MEMORY]));
            }
            Place::Behind(pointer) => {
                self.set(Register::MEMORY, Term::failing("store", [pointer, value, Term::MEMORY]).strict_in(2));
            }
        }
    }

    /// What a place holds, initialised or not.
    pub(super) fn content(&mut self, place: Place) -> Term {
        match place {
            Place::Register(register) => register.into(),
            Place::Fixed(spot) => Term::total(&self.tables.accessor(&spot, Access::Get), [Term::MEMORY]),
            Place::Behind(pointer) => Term::failing("load", [unchecked(pointer), Term::MEMORY]),
        }
    }

    /// A register to receive the next value of a local in, and then to [`Self::assign`] from.
    pub(super) fn receiver_for(&mut self, local: LocalId) -> Register {
        match self.cells[local.index()] {
            None => register_of(local),
            Some(_) => self.register(self.function[local].name.clone()),
        }
    }

    pub(super) fn release(&mut self, local: LocalId) {
        match self.cells[local.index()] {
            Some(cell) => self.step(Step::Close(cell)),
            None => {
                let blank = self.blank(&self.function[local].ty);
                self.set(register_of(local), blank);
            }
        }
    }

    /// Reports something that a later version of SCPP has added.
    pub(super) fn unknown(&mut self, what: &str) -> Term {
        self.tables.errors.push(Diagnostic::unsupported(self.span, format!("this {what} in mCRL2")));
        Term::uninitialised()
    }
}
