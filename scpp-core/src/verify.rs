//! The verifier: what engines may take for granted about a program or a system.

use std::borrow::Cow;
use std::collections::HashSet;

use crate::Diagnostic;
use crate::ir::{
    BinaryOp, Emit, Expr, Function, FunctionId, Label, LocalId, Program, Step, Stmt, StmtKind, Type, Value, Variable,
    each_statement, rewrite,
};
use crate::source::Span;
use crate::system::{Domain, OperationKind, System};
use crate::text::Printer;

/// The most scalars that a variable may hold.
pub(crate) const MAX_SCALARS: u64 = 1 << 20;

/// What is wrong, if anything.
type Check<T = ()> = Result<T, String>;

fn ensure(holds: bool, complaint: impl FnOnce() -> String) -> Check {
    if holds { Ok(()) } else { Err(complaint()) }
}

fn complaint(span: Span, owner: &str, text: &str) -> Diagnostic {
    Diagnostic::error("ill-formed", span, format!("ill-formed SCPP in `{owner}`: {text}"))
        .with_help("this is a fault of the front end, not of the source code")
}

impl Program {
    /// Checks that all indices are in range, all types agree, no record holds itself, no variable has more than 2²⁰
    /// scalars and each jump has one flag. Gives one error for each offender.
    pub fn verify(&self) -> Vec<Diagnostic> {
        let mut verifier = Verifier { program: self, sizes: Cow::default() };
        let mut complaints = verifier.tables();
        if complaints.is_empty() {
            self.functions.iter().for_each(|function| verifier.function(function, &mut complaints));
        }
        complaints
    }

    /// Turns each ill-formed statement into a refusal, so that it costs only the runs that get to it.
    pub(crate) fn quarantine(&mut self) {
        let mut verifier = Verifier { program: self, sizes: Cow::default() };
        verifier.tables();
        let sizes = verifier.sizes.into_owned();
        for index in 0..self.functions.len() {
            let mut body = std::mem::take(&mut self.functions[index].body);
            let (verifier, function) =
                (Verifier { program: self, sizes: Cow::Borrowed(&sizes) }, &self.functions[index]);
            let check = |statement: &Stmt| Body { verifier: &verifier, function }.statement(&statement.kind);
            let mut is_sound: bool = true;
            each_statement(&body, &mut |statement: &Stmt| is_sound = is_sound && check(statement).is_ok());
            if is_sound {
                self.functions[index].body = body;
                continue;
            }
            rewrite(&mut body, &mut |mut statement, out| {
                if let Err(text) = check(&statement) {
                    let span = statement.span.or(function.span);
                    out.push(Stmt::new(StmtKind::Refuse(complaint(span, &function.name, &text).into()), span));
                    // The statements in it may hold flags.
                    return statement.kind.blocks_mut().into_iter().for_each(|inner| out.append(inner));
                }
                out.push(statement);
            });
            self.functions[index].body = body;
        }
    }
}

impl System {
    /// Like [`Program::verify`], and checks that drivers, stubs and domains fit their uses.
    pub fn verify(&self) -> Vec<Diagnostic> {
        let mut complaints = self.program.verify();
        if !complaints.is_empty() {
            return complaints;
        }
        let verifier = Verifier { program: &self.program, sizes: Cow::default() };
        let mut note =
            |span, owner: &str, check: Check| complaints.extend(check.err().map(|text| complaint(span, owner, &text)));
        note(Span::NONE, "start", verifier.entry(self.start, &[], &Type::Void));
        for operation in &self.operations {
            let single = matches!(operation.kind, OperationKind::Store | OperationKind::Tick);
            let fits = ensure(!single || operation.parameters.len() == 1, || "it needs one parameter".into());
            note(
                operation.span,
                &operation.name,
                fits.and(verifier.entry(operation.driver, &operation.parameters, &Type::Void)),
            );
        }
        self.watches
            .iter()
            .for_each(|watch| note(watch.span, &watch.name, verifier.entry(watch.function, &[], &Type::Label)));
        self.constraint.iter().for_each(|&id| note(Span::NONE, "constraint", verifier.entry(id, &[], &Type::Bool)));
        for function in &self.program.functions {
            each_statement(&function.body, &mut |statement| {
                let StmtKind::Ask(ask) = &statement.kind else { return };
                let fits = self.stubs.get(ask.stub.index()).is_some_and(|stub| {
                    let domains: Vec<_> = stub.result.iter().chain(&stub.outputs).collect();
                    domains.len() == ask.answers.len()
                        && domains
                            .iter()
                            .zip(&ask.answers)
                            .all(|(domain, &local)| verifier.fills(domain, &function[local].ty))
                        && (stub.throws.is_empty() || ask.thrown.is_some())
                        && stub.custom.is_none_or(|custom| custom < self.customs.len())
                });
                note(statement.span, &function.name, ensure(fits, || "`ask` does not fit its stub".into()));
            });
        }
        complaints
    }
}

struct Verifier<'a> {
    program: &'a Program,
    /// The number of scalars of each record, once it is known.
    sizes: Cow<'a, [Option<u64>]>,
}

impl Verifier<'_> {
    fn tables(&mut self) -> Vec<Diagnostic> {
        let program = self.program;
        self.sizes = vec![None; program.records.len()].into();
        // Each round sizes the records whose fields are sized, so one that holds itself never is.
        for _ in 0..=program.records.len().min(1000) {
            let known = self.sizes.iter().flatten().count();
            for (index, record) in program.records.iter().enumerate().rev().chain(program.records.iter().enumerate()) {
                self.sizes.to_mut()[index] = record.fields.iter().map(|field| self.size(&field.ty).ok()).sum();
            }
            if known == self.sizes.iter().flatten().count() {
                break;
            }
        }
        let records = program
            .records
            .iter()
            .enumerate()
            .map(|(index, record)| (&record.name, self.size(&Type::Record(index.into())).map(drop)));
        let statics = program.statics.iter().map(|variable| {
            let constant = || variable.constant.as_ref().map_or(Ok(()), |value| self.constant(value, &variable.ty));
            (&variable.name, self.size(&variable.ty).and_then(|_| constant()))
        });
        records.chain(statics).filter_map(|(name, check)| Some(complaint(Span::NONE, name, &check.err()?))).collect()
    }

    fn size(&self, ty: &Type) -> Check<u64> {
        let size = match ty {
            Type::Record(record) => self
                .sizes
                .get(record.index())
                .copied()
                .flatten()
                .ok_or("a record is unknown, too large or holds itself")?,
            Type::Array(element, length) => self.size(element)?.max(1) * u64::from(*length),
            Type::Int(int) => {
                ensure((1..=64).contains(&int.bits), || "an integer has 1 to 64 bits".into()).map(|()| 1)?
            }
            _ => 1,
        };
        ensure(size <= MAX_SCALARS, || format!("a type has more than {MAX_SCALARS} scalars")).map(|()| size)
    }

    fn entry(&self, id: FunctionId, domains: &[Domain], result: &Type) -> Check {
        let fits = self.program.functions.get(id.index()).is_some_and(|function| {
            (function.receiver, function.parameters as usize, &function.result) == (None, domains.len(), result)
                && domains.iter().zip(&function.locals).all(|(domain, local)| self.fills(domain, &local.ty))
        });
        ensure(fits, || "its function has the wrong signature".into())
    }

    fn fills(&self, domain: &Domain, ty: &Type) -> bool {
        matches!(ty, Type::Bool | Type::Int(_) | Type::Float(_))
            && !domain.choices.is_empty()
            && domain
                .choices
                .iter()
                .all(|choice| choice.value != Value::Uninitialised && self.constant(&choice.value, ty).is_ok())
    }

    fn constant(&self, value: &Value, ty: &Type) -> Check {
        match (value, ty) {
            (Value::Number(number), Type::Int(int)) if int.contains(*number) => Ok(()),
            (Value::Boolean(_), Type::Bool) | (Value::Float(_), Type::Float(_)) | (Value::VoidType, Type::Void) => {
                Ok(())
            }
            (Value::Null, Type::Pointer | Type::Lambda) => Ok(()),
            (Value::Uninitialised, _) if ty.is_scalar() => Ok(()),
            (Value::OrderedSet(items), Type::Array(element, length)) if items.len() == *length as usize => {
                items.iter().try_for_each(|item| self.constant(item, element))
            }
            (Value::Record(parts), Type::Record(record)) if parts.len() == self.program[*record].fields.len() => parts
                .iter()
                .zip(&self.program[*record].fields)
                .try_for_each(|(part, field)| self.constant(part, &field.ty)),
            _ => Err(format!("the constant `{value}` is no `{}`", self.show(ty))),
        }
    }

    fn show(&self, ty: &Type) -> String {
        Printer::new(self.program).ty(ty)
    }

    fn function(&self, function: &Function, complaints: &mut Vec<Diagnostic>) {
        let types = function.locals.iter().map(|local| &local.ty).chain([&function.result]);
        let receiver = function.receiver.map(Type::Record);
        let signature =
            ensure(function.parameters as usize <= function.locals.len(), || "a parameter has no local".into())
                .and_then(|()| types.chain(&receiver).try_for_each(|ty| self.size(ty).map(drop)));
        if let Err(text) = signature {
            return complaints.push(complaint(function.span, &function.name, &text));
        }
        let (mut flags, mut jumps) = (HashSet::new(), Vec::new());
        let mut note = |statement: &Stmt, check: Check| {
            complaints
                .extend(check.err().map(|text| complaint(statement.span.or(function.span), &function.name, &text)));
        };
        each_statement(&function.body, &mut |statement| match &statement.kind {
            StmtKind::Flag(mark) => note(statement, ensure(flags.insert(*mark), || "two flags have one mark".into())),
            StmtKind::Jump(mark) => jumps.push((statement, mark)),
            kind => note(statement, Body { verifier: self, function }.statement(kind)),
        });
        jumps
            .into_iter()
            .for_each(|(jump, mark)| note(jump, ensure(flags.contains(mark), || "a jump has no flag".into())));
    }
}

/// Checks the code of one function.
struct Body<'a> {
    verifier: &'a Verifier<'a>,
    function: &'a Function,
}

impl Body<'_> {
    fn statement(&self, kind: &StmtKind) -> Check {
        let program = self.verifier.program;
        let pointer = |expr| self.expect(expr, &Type::Pointer, "a pointer operand");
        let sized = |ty| self.verifier.size(ty).map(drop);
        match kind {
            StmtKind::Return(None) => self.same(&Type::Void, &self.function.result, "the result of `return`"),
            StmtKind::Return(Some(value)) => self.expect(value, &self.function.result, "the result of `return`"),
            StmtKind::Assign { variable, path, value } => {
                let mut ty = self.variable(*variable)?;
                for step in path {
                    ty = match (step, ty) {
                        (Step::Field(field), Type::Record(record)) => {
                            program.type_of_field(*record, *field).ok_or("there is no such field")?
                        }
                        (Step::Index(index), Type::Array(element, _)) => self.integer(index).map(|()| element)?,
                        _ => return Err(format!("`assign` steps into a `{}`", self.verifier.show(ty))),
                    };
                }
                self.expect(value, ty, "the value of `assign`")
            }
            StmtKind::Call { result, function, receiver, arguments } => {
                let callee = program.functions.get(function.index()).ok_or("there is no such function")?;
                let what = |part: &str| format!("{part} of the call of `{}`", callee.name);
                ensure(receiver.is_some() == callee.receiver.is_some(), || {
                    what("the receiver") + " is missing or too much"
                })?;
                ensure(arguments.len() == callee.parameters as usize, || {
                    what("the number of arguments") + " is wrong"
                })?;
                receiver.iter().try_for_each(pointer)?;
                for (argument, parameter) in arguments.iter().zip(&callee.locals) {
                    self.expect(argument, &parameter.ty, "an argument")
                        .map_err(|text| what(&format!("{text}, for `{}`", parameter.name)))?;
                }
                result.map_or(Ok(()), |local| self.same(&callee.result, self.local(local)?, "the result of a call"))
            }
            StmtKind::CallLambda { result, lambda, arguments } => {
                result.map(|local| self.local(local)).transpose()?;
                arguments.iter().try_for_each(|argument| self.expr(argument).map(drop))?;
                self.expect(lambda, &Type::Lambda, "the callee of `call_lambda`")
            }
            StmtKind::Ite { condition, .. } | StmtKind::While { condition, .. } => {
                self.expect(condition, &Type::Bool, "a condition")
            }
            StmtKind::RefLoad { local, pointer: from } => self.local(*local).and(pointer(from)),
            StmtKind::RefAssign { pointer: to, value } => self.expr(value).and(pointer(to)),
            StmtKind::Copy { to, from, ty } => pointer(to).and(pointer(from)).and(sized(ty)),
            StmtKind::Allocate { local, element, count } => self
                .same(&Type::Pointer, self.local(*local)?, "the result of `allocate`")
                .and(self.integer(count))
                .and(sized(element)),
            StmtKind::Resize { pointer: cell, element, count } => {
                pointer(cell).and(self.integer(count)).and(sized(element))
            }
            StmtKind::Free(cell) => pointer(cell),
            StmtKind::Release(local) => self.local(*local).map(drop),
            StmtKind::Choose { local, low, high } => {
                self.integer(&Expr::local(*local))?;
                [low, high].into_iter().try_for_each(|end| self.expect(end, self.local(*local)?, "an end of `choose`"))
            }
            StmtKind::Emit(emit) => match &**emit {
                Emit::Call { object, arguments, .. } => self.labels([object].into_iter().chain(arguments)),
                Emit::Return { object, value, outputs, .. } => self.labels([object, value].into_iter().chain(outputs)),
                Emit::Throw { object, exception: value, .. }
                | Emit::Load { object, value, .. }
                | Emit::Store { object, value, .. } => self.labels([object, value]),
                Emit::Tick(_) | Emit::Violation(_) => Ok(()),
            },
            StmtKind::Ask(ask) => {
                ask.answers.iter().try_for_each(|&local| self.local(local).map(drop))?;
                ask.thrown.iter().try_for_each(|&local| self.integer(&Expr::local(local)))?;
                self.labels([&ask.object].into_iter().chain(&ask.arguments))
            }
            StmtKind::Jump(_) | StmtKind::Flag(_) | StmtKind::Throw | StmtKind::Catch { .. } => Ok(()),
            StmtKind::Fault(_) | StmtKind::Halt | StmtKind::Refuse(_) => Ok(()),
        }
    }

    fn labels<'l>(&self, labels: impl IntoIterator<Item = &'l Label>) -> Check {
        labels.into_iter().try_for_each(|label| match label {
            Label::Constant(_) => Ok(()),
            Label::Of(value) => match self.expr(value)? {
                Type::Bool | Type::Int(_) | Type::Float(_) | Type::Label => Ok(()),
                other => Err(format!("a label cannot show a `{}`", self.verifier.show(&other))),
            },
            Label::Enum(id, value) => {
                ensure(id.index() < self.verifier.program.enums.len(), || "there is no such enum".into())
                    .and(self.integer(value))
            }
            Label::Sequence(parts) | Label::Record(parts) => self.labels(parts.iter().collect::<Vec<_>>()),
            Label::Append(sequence, last) => self.labels(vec![&**sequence, last]),
            Label::Text(sequence) => self.labels(vec![&**sequence]),
        })
    }

    fn expr(&self, expr: &Expr) -> Check<Type> {
        let (verifier, program) = (self.verifier, self.verifier.program);
        let pointer = |expr| self.expect(expr, &Type::Pointer, "a pointer operand");
        let truth = |expr| self.expect(expr, &Type::Bool, "a logical operand");
        let field = |record, field| {
            program.type_of_field(record, field).map(drop).ok_or_else(|| String::from("there is no such field"))
        };
        let is_number = |ty: &Type| matches!(ty, Type::Bool | Type::Int(_) | Type::Float(_));
        match expr {
            Expr::Constant(value, ty) => verifier.size(ty).and_then(|_| verifier.constant(value, ty)),
            Expr::Zero(ty) | Expr::Blank(ty) => verifier.size(ty).map(drop),
            Expr::Read(variable) | Expr::Ref(variable) => self.variable(*variable).map(drop),
            Expr::At(array, index) => match self.expr(array)? {
                Type::Array(element, _) => return self.integer(index).map(|()| Type::clone(&element)),
                other => Err(format!("`at` indexes a `{}`", verifier.show(&other))),
            },
            Expr::Member(whole, record, index) => {
                field(*record, *index).and(self.expect(whole, &Type::Record(*record), "the record of a field"))
            }
            Expr::InitList(ty, parts) => match verifier.size(ty).map(|_| ty)? {
                Type::Array(element, length) if parts.len() == *length as usize => {
                    parts.iter().try_for_each(|part| self.expect(part, element, "an element"))
                }
                Type::Record(record) if parts.len() == program[*record].fields.len() => parts
                    .iter()
                    .zip(&program[*record].fields)
                    .try_for_each(|(part, field)| self.expect(part, &field.ty, "a field")),
                _ => Err(format!("`init_list` has the wrong parts for a `{}`", verifier.show(ty))),
            },
            Expr::Not(operand) => truth(operand),
            Expr::And(left, right) | Expr::Or(left, right) => truth(left).and(truth(right)),
            Expr::Binary(binary) => {
                use BinaryOp::*;
                let allowed = match (&binary.ty, binary.op) {
                    (Type::Int(_), _) | (Type::Float(_), Plus | Minus | Multiply | Divide) => true,
                    (Type::Float(_) | Type::Pointer, op) => op.compares(),
                    (ty, op) => {
                        matches!(ty, Type::Bool | Type::Lambda | Type::Label) && matches!(op, Equals | NotEquals)
                    }
                };
                ensure(allowed, || format!("`{:?}` does not take a `{}`", binary.op, verifier.show(&binary.ty)))?;
                self.expect(&binary.left, &binary.ty, "a left operand").and_then(|()| match binary.op {
                    ShiftLeft | ShiftRight => self.integer(&binary.right),
                    _ => self.expect(&binary.right, &binary.ty, "a right operand"),
                })
            }
            Expr::Convert(to, from) => {
                let from = verifier.size(to).and(self.expr(from))?;
                ensure(is_number(&from) && is_number(to), || {
                    format!("no `{}` converts to `{}`", verifier.show(&from), verifier.show(to))
                })
            }
            Expr::Math(math, float, operands) => {
                ensure(operands.len() == math.arity(), || {
                    format!("`{}` takes {} operands", math.name(), math.arity())
                })?;
                operands
                    .iter()
                    .try_for_each(|operand| self.expect(operand, &Type::Float(*float), "an operand of `math`"))
            }
            Expr::This => ensure(self.function.receiver.is_some(), || "there is no receiver".into()),
            Expr::RefField(to, record, index) | Expr::Enclosing(to, record, index) => {
                pointer(to).and(field(*record, *index))
            }
            Expr::RefElement(to, ty) => ensure(matches!(ty, Type::Array(..)), || "`ref_element` needs an array".into())
                .and(verifier.size(ty))
                .and(pointer(to)),
            Expr::Offset(to, count, ty) => verifier.size(ty).and(pointer(to)).and(self.integer(count)),
            Expr::Difference(left, right, ty) => verifier.size(ty).and(pointer(left)).and(pointer(right)),
            Expr::Length(to, ty) => verifier.size(ty).and(pointer(to)),
            Expr::InitLambda(function, environment) => {
                ensure(function.index() < program.functions.len(), || "there is no such function".into())
                    .and(pointer(environment))
            }
            Expr::Label(label) => self.labels(vec![&**label]),
        }?;
        program.type_of(self.function, expr).ok_or_else(|| "an expression has no type".into())
    }

    fn variable(&self, variable: Variable) -> Check<&Type> {
        self.verifier
            .program
            .type_of_variable(self.function, variable)
            .ok_or_else(|| format!("there is no variable {variable:?}"))
    }

    fn local(&self, local: LocalId) -> Check<&Type> {
        self.variable(Variable::Local(local))
    }

    fn integer(&self, expr: &Expr) -> Check {
        let ty = self.expr(expr)?;
        ensure(matches!(ty, Type::Int(_)), || format!("an index or count is a `{}`", self.verifier.show(&ty)))
    }

    fn expect(&self, expr: &Expr, wanted: &Type, what: &str) -> Check {
        self.same(&self.expr(expr)?, wanted, what)
    }

    fn same(&self, found: &Type, wanted: &Type, what: &str) -> Check {
        ensure(found == wanted, || {
            format!("{what} is a `{}`, not a `{}`", self.verifier.show(found), self.verifier.show(wanted))
        })
    }
}
