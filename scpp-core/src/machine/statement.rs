//! The meaning of statements.

use super::expression::as_read;
use super::memory::changed;
use super::{Frame, Machine, Run, Stop, confusion, limit};
use crate::Action;
use crate::ir::{
    Ask, Emit, Expr, Fault, FunctionId, Label, LocalId, Mark, Place, Step, Stmt, StmtKind, Type, Value, Variable,
};
use crate::verify::MAX_SCALARS;

/// How a statement ended.
enum Flow {
    Next,
    /// Statements are skipped until the one with this flag.
    Jump(Mark),
    Return(Value),
    Throw,
}

impl Machine<'_> {
    /// The result of a call, or `None` if it throws.
    pub(super) fn invoke(&mut self, id: FunctionId, receiver: Value, arguments: Vec<Value>) -> Run<Option<Value>> {
        let program = self.program;
        let function = program
            .functions
            .get(id.index())
            .filter(|f| f.parameters as usize == arguments.len())
            .ok_or_else(confusion)?;
        let mut arguments = arguments.into_iter();
        let roots = function.locals.iter().map(|local| {
            self.memory.add(local.ty.clone(), arguments.next().unwrap_or_else(|| program.blank(&local.ty)))
        });
        let frame = Frame { function: id, receiver, roots: roots.collect() };
        let caller = std::mem::replace(&mut self.frame, frame);
        let flow = self.block(&function.body, None)?;
        std::mem::replace(&mut self.frame, caller).roots.into_iter().for_each(|root| self.memory.remove(root));
        match flow {
            Flow::Return(value) => Ok(Some(value)),
            Flow::Throw => Ok(None),
            _ if function.result == Type::Void => Ok(Some(Value::VoidType)),
            _ => Err(Fault::Uninitialised.into()),
        }
    }

    /// Runs a block from its start, or from a flag in it.
    fn block(&mut self, block: &[Stmt], mut from: Option<Mark>) -> Run<Flow> {
        self.depth += 1;
        if self.depth > self.max_depth {
            return Err(limit(format!("calls and blocks nest deeper than {} levels", self.max_depth)));
        }
        let mut next = 0;
        let flow = loop {
            if let Some(mark) = from {
                let Some(position) = block.iter().position(|statement| holds(statement, mark)) else {
                    break Flow::Jump(mark);
                };
                next = position;
            }
            let Some(statement) = block.get(next) else { break Flow::Next };
            match self.statement(statement, from.take())? {
                Flow::Next => next += 1,
                Flow::Jump(mark) => from = Some(mark),
                flow => break flow,
            }
        };
        self.depth -= 1;
        Ok(flow)
    }

    fn count_step(&mut self) -> Run<()> {
        self.steps += 1;
        if self.steps > self.fuel {
            Err(limit(format!("this call has not ended after {} steps", self.fuel)))
        } else {
            Ok(())
        }
    }

    fn statement(&mut self, statement: &Stmt, mut from: Option<Mark>) -> Run<Flow> {
        self.span = statement.span.or(self.span);
        self.count_step()?;
        let enters = |block: &[Stmt]| from.map(|mark| block.iter().any(|inner| holds(inner, mark)));
        match &statement.kind {
            StmtKind::Ite { condition, then, otherwise } => {
                let first = enters(then).map_or_else(|| self.truth(condition), Ok)?;
                self.block(if first { then } else { otherwise }, from)
            }
            StmtKind::While { condition, body } => {
                while from.is_some() || self.truth(condition)? {
                    match self.block(body, from.take())? {
                        Flow::Next => self.count_step()?,
                        flow => return Ok(flow),
                    }
                }
                Ok(Flow::Next)
            }
            StmtKind::Catch { body, handler } if enters(body) == Some(false) => self.block(handler, from),
            StmtKind::Catch { body, handler } => match self.block(body, from)? {
                Flow::Throw => self.block(handler, None),
                flow => Ok(flow),
            },
            StmtKind::Call { result, function, receiver, arguments } => {
                let receiver = receiver.as_ref().map_or(Ok(Value::Null), |pointer| self.evaluate(pointer))?;
                self.call_into(*result, *function, receiver, arguments)
            }
            StmtKind::CallLambda { result, lambda, arguments } => match self.evaluate(lambda)? {
                Value::LambdaType(function, environment) => self.call_into(*result, function, *environment, arguments),
                _ => Err(Fault::Null.into()),
            },
            StmtKind::Return(value) => {
                value.as_ref().map_or(Ok(Value::VoidType), |value| self.evaluate(value)).map(Flow::Return)
            }
            StmtKind::Jump(mark) => Ok(Flow::Jump(*mark)),
            StmtKind::Throw => Ok(Flow::Throw),
            simple => self.simple(simple).map(|()| Flow::Next),
        }
    }

    fn call_into(
        &mut self,
        result: Option<LocalId>,
        function: FunctionId,
        receiver: Value,
        arguments: &[Expr],
    ) -> Run<Flow> {
        let Some(value) = self.invoke(function, receiver, self.all(arguments)?)? else { return Ok(Flow::Throw) };
        result.map_or(Ok(()), |local| self.set(local, value)).map(|()| Flow::Next)
    }

    #[inline(never)] // Its large frame stays out of the recursion.
    fn simple(&mut self, kind: &StmtKind) -> Run<()> {
        let program = self.program;
        let function = &program[self.frame.function];
        match kind {
            StmtKind::Assign { variable, path, value } => {
                let steps = path.iter().map(|step| match step {
                    Step::Field(field) => Ok(*field),
                    Step::Index(index) => Ok(u32::try_from(self.number(index)?).unwrap_or(u32::MAX)),
                });
                let (steps, value) = (steps.collect::<Run<Vec<_>>>()?, self.evaluate(value)?);
                self.memory.set(&changed(self.pointer_to(*variable)?, |place| place.path.extend(steps)), value)
            }
            StmtKind::RefLoad { local, pointer } => {
                let (pointer, ty) = (self.typed(pointer, &function[*local].ty)?, &function[*local].ty);
                self.set(*local, as_read(self.memory.get(&pointer)?.clone(), ty)?)
            }
            StmtKind::RefAssign { pointer, value } => {
                self.memory.set(&self.typed(pointer, &self.type_of(value)?)?, self.evaluate(value)?)
            }
            StmtKind::Copy { to, from, ty } => {
                self.memory.set(&self.typed(to, ty)?, self.memory.get(&self.typed(from, ty)?)?.clone())
            }
            StmtKind::Allocate { local, element, count } => {
                let elements = vec![program.blank(element); self.count(count)?];
                let root = self.memory.add(Type::Array(element.clone().into(), 0), Value::OrderedSet(elements));
                self.set(*local, Value::HeapRef(Place { root, path: vec![0], past: false }))
            }
            StmtKind::Resize { pointer, element, count } => {
                let (pointer, count) = (self.evaluate(pointer)?, self.count(count)?);
                self.memory.cell(&pointer).map(|(_, elements)| elements.resize(count, program.blank(element)))
            }
            StmtKind::Free(pointer) => match self.evaluate(pointer)? {
                Value::Null => Ok(()),
                mut pointer => {
                    if let Value::HeapRef(place) = &mut pointer
                        && !place.past
                        && place.path.iter().all(|&position: &u32| position == 0)
                    {
                        place.path.truncate(1);
                    }
                    self.memory.cell(&pointer).map(|(root, _)| root).map(|root: u32| self.memory.remove(root))
                }
            },
            StmtKind::Release(local) => {
                let (ty, root) = (&function[*local].ty, &mut self.frame.roots[local.index()]);
                self.memory.remove(*root);
                *root = self.memory.add(ty.clone(), program.blank(ty));
                Ok(())
            }
            StmtKind::Choose { local, low, high } => {
                let (low, high) = (self.number(low)?, self.number(high)?);
                let ways =
                    if low > high { Err(Stop::Halt)? } else { usize::try_from(high - low + 1).unwrap_or(usize::MAX) };
                let chosen = low + self.choose(ways) as i128;
                self.set(*local, Value::Number(chosen))
            }
            StmtKind::Emit(emit) => self.emit(emit),
            StmtKind::Ask(ask) => self.ask(ask),
            StmtKind::Fault(fault) => Err((*fault).into()),
            StmtKind::Halt => Err(Stop::Halt),
            StmtKind::Refuse(diagnostic) => Err(Stop::Error(diagnostic.clone())),
            _ => Ok(()),
        }
    }

    /// A pointer that names a `ty`, or the other kind of byte.
    fn typed(&self, pointer: &Expr, ty: &Type) -> Run<Value> {
        let pointer = self.evaluate(pointer)?;
        match (self.memory.type_at(self.program, &pointer)?, ty) {
            (Type::Int(found), Type::Int(wanted)) if found.bits == wanted.bits => Ok(pointer),
            (found, wanted) if found == wanted => Ok(pointer),
            _ => Err(confusion()),
        }
    }

    fn count(&self, count: &Expr) -> Run<usize> {
        match usize::try_from(self.number(count)?) {
            Ok(count) if count as u64 > MAX_SCALARS => {
                Err(limit(format!("a heap cell has more than {MAX_SCALARS} elements")))
            }
            count => count.or(Err(Fault::OutOfBounds.into())),
        }
    }

    fn set(&mut self, local: LocalId, value: Value) -> Run<()> {
        self.memory.set(&self.pointer_to(Variable::Local(local))?, value)
    }

    fn name(&self, label: &Label) -> Run<String> {
        self.label(label).map(|name| name.to_string())
    }

    fn emit(&mut self, emit: &Emit) -> Run<()> {
        let action = match emit {
            Emit::Call { object, method, arguments } => {
                Action::Call { object: self.name(object)?, method: method.clone(), arguments: self.labels(arguments)? }
            }
            Emit::Return { object, method, value, outputs } => Action::Return {
                object: self.name(object)?,
                method: method.clone(),
                value: self.label(value)?,
                outputs: self.labels(outputs)?,
            },
            Emit::Throw { object, method, exception } => {
                Action::Throw { object: self.name(object)?, method: method.clone(), exception: self.name(exception)? }
            }
            Emit::Load { object, field, value } => {
                Action::Load { object: self.name(object)?, field: field.clone(), value: self.label(value)? }
            }
            Emit::Store { object, field, value } => {
                Action::Store { object: self.name(object)?, field: field.clone(), value: self.label(value)? }
            }
            Emit::Tick(step) => Action::Tick(step.clone()),
            Emit::Violation(property) => Action::Violation(*property),
        };
        self.actions.push(action);
        if matches!(emit, Emit::Violation(_)) { Err(Stop::Halt) } else { Ok(()) }
    }

    fn ask(&mut self, ask: &Ask) -> Run<()> {
        let stub = self.stub(ask.stub.index())?;
        let (object, method) = (self.name(&ask.object)?, stub.method.clone());
        let call =
            Action::Call { object: object.clone(), method: method.clone(), arguments: self.labels(&ask.arguments)? };
        let thrown = self.choose(stub.throws.len() + 1);
        ask.thrown.map_or(Ok(()), |local| self.set(local, Value::Number(thrown as i128)))?;
        let answer = if thrown > 0 {
            Action::Throw { object, method, exception: stub.throws[thrown - 1].clone() }
        } else {
            let mut outputs = Vec::new();
            for (domain, &local) in stub.result.iter().chain(&stub.outputs).zip(&ask.answers) {
                let choice = domain.choices.get(self.choose(domain.choices.len())).ok_or_else(confusion)?;
                self.set(local, choice.value.clone())?;
                outputs.push(choice.label.clone());
            }
            let value = if stub.result.is_some() && !outputs.is_empty() { outputs.remove(0) } else { Value::VoidType };
            Action::Return { object, method, value, outputs }
        };
        self.actions.extend([call, answer].into_iter().filter(|_| stub.visible));
        Ok(())
    }
}

/// Whether a statement is or holds the flag with `mark`.
fn holds(statement: &Stmt, mark: Mark) -> bool {
    matches!(statement.kind, StmtKind::Flag(own) if own == mark)
        || statement.kind.blocks().into_iter().flatten().any(|inner| holds(inner, mark))
}
