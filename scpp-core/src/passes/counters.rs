//! Stops each counter where the code can no longer tell its values apart.
//!
//! A *counter* is a wide integer that grows from its own value by small steps, and is otherwise only copied and compared
//! with numbers that have a known bound. Each copy then either has its real value, or is above all those bounds just
//! as the real value is. So every test comes out the same, until the real counter overflows.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::{Calls, Location, Locator, Wrappers};
use crate::ir::{
    BinaryOp, Expr, FunctionId, LocalId, Program, Stmt, StmtKind, Type, Value, Variable, each_statement, rewrite,
};
use crate::system::{Domain, System};

/// Narrower integers wrap in real runs.
const MIN_BITS: u8 = 32;
/// The greatest step or bound, which is far from an overflow.
const MAX_NUMBER: i128 = 1 << 16;
/// How many sources one bound may be computed from.
const FUEL: u32 = 2000;

/// The least and the greatest value.
type Range = (i128, i128);

/// Gives each counter, and the value at which it now stops.
pub(crate) fn saturate(program: &mut Program, system: &System, wrappers: &Wrappers) -> BTreeMap<Location, i128> {
    let flows: Flows<'_> = Flows::new(program, system, wrappers);
    let kept = flows.uses.keys().filter(|location| matches!(location, Location::Field(..) | Location::Static(_)));
    let caps: BTreeMap<Location, i128> = kept.filter_map(|&location| Some((location, flows.cap(location)?))).collect();
    for index in (0..program.functions.len()).filter(|_| !caps.is_empty()) {
        let mut body: Vec<Stmt> = std::mem::take(&mut program.functions[index].body);
        rewrite(&mut body, &mut |mut statement, out| {
            let locator: Locator<'_> = Locator { program, id: index.into() };
            let (target, value): (Option<Location>, &mut Expr) = match &mut statement.kind {
                StmtKind::Assign { variable, path, value } => (wrappers.target(locator, *variable, path), value),
                StmtKind::RefAssign { pointer, value } => (locator.pointee(pointer), value),
                _ => return out.push(statement),
            };
            let cap: Option<i128> = target.and_then(|target| caps.get(&target).copied());
            let is_fixed: bool = matches!(value, Expr::Constant(..) | Expr::Zero(_) | Expr::Blank(_));
            if let (Some(cap), Some(ty @ Type::Int(_)), false) =
                (cap, program.type_of(locator.function(), value), is_fixed)
            {
                let (local, cap): (LocalId, Expr) =
                    (program.functions[index].add_local("", ty.clone()), Expr::number(cap, ty.clone()));
                let set = |value: Expr| {
                    Stmt::new(
                        StmtKind::Assign { variable: Variable::Local(local), path: Vec::new(), value },
                        statement.span,
                    )
                };
                let condition: Expr = Expr::binary(BinaryOp::GreaterThan, ty, Expr::local(local), cap.clone());
                out.push(set(std::mem::replace(value, Expr::local(local))));
                out.push(Stmt::new(
                    StmtKind::Ite { condition, then: vec![set(cap)], otherwise: Vec::new() },
                    statement.span,
                ));
            }
            out.push(statement);
        });
        program.functions[index].body = body;
    }
    caps
}

/// Where a location gets a value from.
#[derive(Clone, Copy)]
enum Source<'a> {
    Expr(Locator<'a>, &'a Expr),
    Copy(Location),
    /// From outside, if the range is known.
    Input(Option<Range>),
}

/// What is done with a value.
#[derive(Clone, Copy)]
enum Use<'a> {
    /// It is put there, after it has grown or not.
    Flows(Location, bool),
    Compared(Locator<'a>, &'a Expr),
    /// This is added to it.
    Step(Locator<'a>, &'a Expr),
    Other,
}

struct Flows<'a> {
    program: &'a Program,
    wrappers: &'a Wrappers,
    sources: HashMap<Location, Vec<Source<'a>>>,
    uses: HashMap<Location, Vec<Use<'a>>>,
}

impl<'a> Flows<'a> {
    fn new(program: &'a Program, system: &System, wrappers: &'a Wrappers) -> Self {
        let mut flows: Self = Self { program, wrappers, sources: HashMap::new(), uses: HashMap::new() };
        wrappers.insides().for_each(|inside| flows.lose(inside));
        program.statics.iter().filter(|fixed| fixed.constant.is_some()).for_each(|fixed| flows.lose_fields(&fixed.ty));
        let drivers = system.operations.iter().map(|operation| operation.driver);
        let live: Vec<bool> = Calls::new(program).below(drivers.chain([system.start]).chain(system.constraint));
        for operation in &system.operations {
            for (position, domain) in operation.parameters.iter().enumerate() {
                flows.feed(Location::Local(operation.driver, position.into()), Source::Input(range_of(domain)));
            }
        }
        for locator in Locator::all(program).filter(|locator| live[locator.id.index()]) {
            each_statement(&locator.function().body, &mut |statement| flows.statement(locator, system, statement));
        }
        flows
    }

    fn feed(&mut self, location: Location, source: Source<'a>) {
        self.sources.entry(location).or_default().push(source);
    }

    fn copy(&mut self, from: Location, to: Location) {
        self.feed(to, Source::Copy(from));
        self.uses.entry(from).or_default().push(Use::Flows(to, false));
    }

    /// Notes that unseen code may read and write it.
    fn lose(&mut self, location: Location) {
        self.feed(location, Source::Input(None));
        self.uses.entry(location).or_default().push(Use::Other);
    }

    fn put(&mut self, locator: Locator<'a>, target: Option<Location>, value: &'a Expr) {
        target.into_iter().for_each(|target| self.feed(target, Source::Expr(locator, value)));
        self.expr(locator, value, target.map_or(Use::Other, |target| Use::Flows(target, false)));
    }

    fn statement(&mut self, locator: Locator<'a>, system: &System, statement: &'a Stmt) {
        match &statement.kind {
            StmtKind::Assign { variable, path, value } => {
                for step in path {
                    if let crate::ir::Step::Index(index) = step {
                        self.expr(locator, index, Use::Other);
                        locator.target(*variable, path).into_iter().for_each(|element| self.lose(element));
                    }
                }
                self.put(locator, self.wrappers.target(locator, *variable, path), value);
            }
            StmtKind::RefAssign { pointer: Expr::RefField(whole, record, field), value } => {
                self.expr(locator, whole, Use::Other);
                self.put(locator, Some(Location::Field(*record, *field)), value);
            }
            StmtKind::RefLoad { local, pointer: Expr::RefField(whole, record, field) } => {
                self.expr(locator, whole, Use::Other);
                self.copy(Location::Field(*record, *field), locator.local(*local));
            }
            StmtKind::Return(Some(value)) => self.put(locator, Some(Location::Result(locator.id)), value),
            StmtKind::Call { result, function, receiver, arguments } => {
                receiver.iter().for_each(|receiver| self.expr(locator, receiver, Use::Other));
                for (position, argument) in arguments.iter().enumerate() {
                    self.put(locator, Some(Location::Local(*function, position.into())), argument);
                }
                result.iter().for_each(|&result| self.copy(Location::Result(*function), locator.local(result)));
            }
            StmtKind::Ite { condition, .. } | StmtKind::While { condition, .. } => {
                self.expr(locator, condition, Use::Other);
            }
            kind => {
                kind.operands(&mut |operand| self.opaque(locator, operand));
                match kind {
                    StmtKind::Ask(ask) => {
                        let stub = &system.stubs[ask.stub.index()];
                        for (&answer, domain) in ask.answers.iter().zip(stub.result.iter().chain(&stub.outputs)) {
                            self.feed(locator.local(answer), Source::Input(range_of(domain)));
                        }
                        ask.thrown.iter().for_each(|&thrown| self.lose(locator.local(thrown)));
                    }
                    StmtKind::RefLoad { local, .. }
                    | StmtKind::Choose { local, .. }
                    | StmtKind::CallLambda { result: Some(local), .. } => self.lose(locator.local(*local)),
                    _ => {}
                }
            }
        }
    }

    /// Notes what an expression does with the values that it reads, if its own is used like this.
    fn expr(&mut self, locator: Locator<'a>, expr: &'a Expr, usage: Use<'a>) {
        let is_wide = |ty: &Type| matches!(ty, Type::Int(int) if int.bits >= MIN_BITS);
        match self.wrappers.around(expr) {
            Expr::Read(variable) => {
                locator.variable(*variable).into_iter().for_each(|read| self.uses.entry(read).or_default().push(usage));
            }
            Expr::Member(whole, record, field) => {
                self.uses.entry(Location::Field(*record, *field)).or_default().push(usage);
                self.expr(locator, whole, Use::Other);
            }
            Expr::Convert(ty, inner) if is_wide(ty) => self.expr(locator, inner, usage),
            Expr::Binary(binary) if binary.op.compares() => {
                self.expr(locator, &binary.left, Use::Compared(locator, &binary.right));
                self.expr(locator, &binary.right, Use::Compared(locator, &binary.left));
            }
            Expr::Binary(binary) if binary.op == BinaryOp::Plus && is_wide(&binary.ty) => {
                for (own, other) in [(&binary.left, &binary.right), (&binary.right, &binary.left)] {
                    let grown: Use<'a> = match usage {
                        Use::Flows(target, _) => Use::Flows(target, true),
                        _ => usage,
                    };
                    self.expr(locator, own, grown);
                    own.each(&mut |part| {
                        let read: Option<Location> = locator.read(part);
                        read.into_iter()
                            .for_each(|read| self.uses.entry(read).or_default().push(Use::Step(locator, other)));
                    });
                }
            }
            Expr::Not(inner) => self.expr(locator, inner, Use::Other),
            Expr::And(left, right) | Expr::Or(left, right) => {
                [left, right].into_iter().for_each(|side| self.expr(locator, side, Use::Other));
            }
            Expr::InitList(Type::Record(record), parts) => {
                (0..).zip(parts).for_each(|(at, part)| self.put(locator, Some(Location::Field(*record, at)), part));
            }
            other => self.opaque(locator, other),
        }
    }

    /// Notes that anything may be done with what an expression reads or points to.
    fn opaque(&mut self, locator: Locator<'_>, expr: &Expr) {
        expr.each(&mut |part| {
            locator.read(part).into_iter().for_each(|read| self.uses.entry(read).or_default().push(Use::Other));
            locator.pointee(part).into_iter().for_each(|place| self.lose(place));
            match part {
                Expr::InitLambda(function, _) => self.lose_signature(*function),
                Expr::InitList(ty, _) | Expr::Constant(_, ty) => self.lose_fields(ty),
                _ => {}
            }
        });
    }

    fn lose_signature(&mut self, function: FunctionId) {
        (0..self.program[function].parameters).for_each(|at| self.lose(Location::Local(function, LocalId(at))));
        self.lose(Location::Result(function));
    }

    fn lose_fields(&mut self, ty: &Type) {
        match ty {
            Type::Array(element, _) => self.lose_fields(element),
            Type::Record(record) => {
                for (position, field) in (0..).zip(&self.program[*record].fields) {
                    self.lose(Location::Field(*record, position));
                    self.lose_fields(&field.ty);
                }
            }
            _ => {}
        }
    }

    /// The value at which a location can stop, if it is a counter.
    fn cap(&self, counter: Location) -> Option<i128> {
        let mut seen: HashSet<(Location, bool)> = HashSet::new();
        let mut work: Vec<(Location, bool)> = vec![(counter, false)];
        let mut others: Vec<(Locator<'a>, &Expr)> = Vec::new();
        while let Some((location, has_grown)) = work.pop() {
            for &usage in self.uses.get(&location).into_iter().flatten() {
                match usage {
                    Use::Flows(to, grows) => {
                        work.extend(Some((to, has_grown || grows)).filter(|&next| seen.insert(next)))
                    }
                    Use::Compared(locator, other) => others.push((locator, other)),
                    Use::Step(locator, step) => {
                        let mut fuel: u32 = FUEL;
                        self.range(Source::Expr(locator, step), &mut fuel)
                            .filter(|&(low, high)| low >= 0 && high <= MAX_NUMBER)?;
                    }
                    Use::Other => return None,
                }
            }
        }
        seen.get(&(counter, true))?;
        if others.is_empty() {
            return None;
        }
        let copies: HashSet<Location> = seen.into_iter().map(|(location, _)| location).collect();
        let is_copy = |source: &Source<'_>| match *source {
            Source::Expr(locator, expr) => {
                expr.any(&|part| locator.read(part).is_some_and(|read| copies.contains(&read)))
            }
            Source::Copy(from) => copies.contains(&from),
            Source::Input(_) => false,
        };
        let starts = copies
            .iter()
            .filter_map(|copy| self.sources.get(copy))
            .flatten()
            .copied()
            .filter(|source| !is_copy(source));
        let mut cap: i128 = 1;
        for source in others.into_iter().map(|(locator, other)| Source::Expr(locator, other)).chain(starts) {
            let mut fuel: u32 = FUEL;
            cap = cap.max(self.range(source, &mut fuel).filter(|&(_, high)| high <= MAX_NUMBER)?.1 + 1);
        }
        Some(cap)
    }

    /// Bounds on what a source gives. A value that is computed from itself uses up the fuel, and has none.
    fn range(&self, source: Source<'a>, fuel: &mut u32) -> Option<Range> {
        *fuel = fuel.checked_sub(1)?;
        let (locator, expr): (Locator<'a>, &Expr) = match source {
            Source::Expr(locator, expr) => (locator, self.wrappers.around(expr)),
            Source::Copy(location) => return self.range_at(location, fuel),
            Source::Input(range) => return range,
        };
        let (range, ty): (Range, &Type) = match expr {
            Expr::Constant(Value::Number(number), _) => return Some((*number, *number)),
            Expr::Zero(_) | Expr::Blank(_) => return Some((0, 0)),
            Expr::Read(_) | Expr::Member(..) => return self.range_at(locator.read(expr)?, fuel),
            Expr::Convert(ty, inner) if self.program.type_of(locator.function(), inner) == Some(Type::Bool) => {
                ((0, 1), ty)
            }
            Expr::Convert(ty, inner) => (self.range(Source::Expr(locator, inner), fuel)?, ty),
            Expr::Binary(binary) => {
                let (a, b): Range = self.range(Source::Expr(locator, &binary.left), fuel)?;
                let (c, d): Range = self.range(Source::Expr(locator, &binary.right), fuel)?;
                let range: Range = match binary.op {
                    BinaryOp::Plus => (a + c, b + d),
                    BinaryOp::Minus => (a - d, b - c),
                    BinaryOp::Multiply if a >= 0 && c >= 0 => (a.checked_mul(c)?, b.checked_mul(d)?),
                    BinaryOp::Divide if a >= 0 && c >= 0 => (0, b),
                    _ => return None,
                };
                (range, &binary.ty)
            }
            _ => return None,
        };
        matches!(ty, Type::Int(int) if int.contains(range.0) && int.contains(range.1)).then_some(range)
    }

    /// Bounds on all that a location holds, following plain copies without recursion.
    fn range_at(&self, start: Location, fuel: &mut u32) -> Option<Range> {
        let (mut seen, mut work): (HashSet<Location>, Vec<Location>) = (HashSet::from([start]), vec![start]);
        let mut ranges: Vec<Range> = Vec::new();
        while let Some(location) = work.pop() {
            ranges.extend(match location {
                Location::Static(id) => match self.program[id].constant {
                    Some(Value::Number(number)) => Some((number, number)),
                    Some(_) => return None,
                    None => Some((0, 0)),
                },
                Location::Field(..) => Some((0, 0)),
                _ => None,
            });
            for &source in self.sources.get(&location).into_iter().flatten() {
                let from: Option<Location> = match source {
                    Source::Copy(from) => Some(from),
                    Source::Expr(locator, expr) => match self.wrappers.around(expr) {
                        read @ (Expr::Read(_) | Expr::Member(..)) => locator.read(read),
                        _ => None,
                    },
                    Source::Input(_) => None,
                };
                match from {
                    Some(from) => work.extend(Some(from).filter(|&from| seen.insert(from))),
                    None => ranges.push(self.range(source, fuel)?),
                }
            }
        }
        ranges.into_iter().reduce(|(a, b), (c, d)| (a.min(c), b.max(d)))
    }
}

fn range_of(domain: &Domain) -> Option<Range> {
    domain.choices.iter().try_fold((i128::MAX, i128::MIN), |(low, high), choice| match choice.value {
        Value::Number(number) => Some((low.min(number), high.max(number))),
        _ => None,
    })
}
