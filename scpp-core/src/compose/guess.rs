//! Guesses a few values for a number or a string, from the constants that the code compares it with.

use std::collections::{HashMap, HashSet};

use indexmap::{IndexMap, IndexSet};

use super::site::Site;
use crate::ir::{BinaryOp, Expr, Program, StmtKind, Type, Value, Variable, each_statement};
use crate::passes::{Location, Locator};
use crate::report::Origin;

/// How many values a guess has at most, and how many locations are searched for them.
const MAX_VALUES: usize = 12;
const MAX_SEARCHED: usize = 64;

/// The functions that compare the texts that they are given.
const COMPARE_TEXTS: [&str; 12] = [
    "operator==",
    "operator!=",
    "compare",
    "equals",
    "equalsIgnoreCase",
    "starts_with",
    "startsWith",
    "ends_with",
    "endsWith",
    "strcmp",
    "strncmp",
    "strcasecmp",
];
/// The methods that make their receiver a copy of their argument, and those that give its contents.
const TAKE_CONTENTS: [&str; 4] = ["operator=", "basic_string", "basic_string_view", "String"];
const GIVE_CONTENTS: [&str; 2] = ["c_str", "data"];

/// Where numbers and texts go, and what they meet there. A pointer counts as what it points to.
#[derive(Default)]
pub(super) struct Uses {
    copied_to: Edges,
    copied_from: Edges,
    constants: HashMap<Location, Vec<f64>>,
    tests: HashMap<Location, Vec<(Test, Line, Source)>>,
    /// The texts that each is compared with.
    compared: HashMap<Location, Vec<Location>>,
}

type Edges = HashMap<Location, Vec<(Location, Line)>>;

#[derive(Clone, Copy, PartialEq)]
enum Test {
    Equals,
    /// `x < c`, or its opposite.
    Below,
    /// `x > c`, or its opposite.
    Above,
    /// `x & c`
    Mask,
}

#[derive(Clone, Copy)]
enum Source {
    Constant(f64),
    Location(Location, Line),
}

/// What has become of a number `x` on its way: `(x * times + plus) / over`, perhaps rounded to an integer.
#[derive(Clone, Copy, PartialEq)]
struct Line {
    times: f64,
    plus: f64,
    over: f64,
    rounds: bool,
}

impl Line {
    const SAME: Self = Self { times: 1.0, plus: 0.0, over: 1.0, rounds: false };

    /// The line of `x op constant`, or of `constant op x`.
    fn of(op: BinaryOp, constant: f64, is_left: bool, is_integer: bool) -> Option<Self> {
        let line: Self = match op {
            BinaryOp::Plus => Self { plus: constant, ..Self::SAME },
            BinaryOp::Minus if is_left => Self { plus: -constant, ..Self::SAME },
            BinaryOp::Minus => Self { times: -1.0, plus: constant, ..Self::SAME },
            BinaryOp::Multiply => Self { times: constant, ..Self::SAME },
            BinaryOp::Divide if is_left => Self { over: constant, rounds: is_integer, ..Self::SAME },
            BinaryOp::ShiftRight if is_left => Self { over: constant.exp2(), rounds: true, ..Self::SAME },
            _ => return None,
        };
        (line.times.is_normal() && line.over.is_normal() && line.plus.is_finite()).then_some(line)
    }

    fn then(self, next: Self) -> Self {
        Self {
            times: self.times * next.times,
            plus: self.plus * next.times + next.plus * self.over,
            over: self.over * next.over,
            rounds: self.rounds || next.rounds,
        }
    }

    fn at(self, x: f64) -> f64 {
        let y: f64 = (x * self.times + self.plus) / self.over;
        if self.rounds { y.trunc() } else { y }
    }

    /// The numbers that lead closest to `y`.
    fn back(self, y: f64, is_integer: bool) -> [f64; 2] {
        let x: f64 = (y * self.over - self.plus) / self.times;
        if is_integer { [x.floor(), x.ceil()] } else { [x; 2] }
    }
}

impl Uses {
    pub(super) fn new(program: &Program) -> Self {
        let mut uses: Self = Self::default();
        for locator in Locator::all(program) {
            each_statement(&locator.function().body, &mut |statement: &crate::ir::Stmt| {
                uses.statement(locator, &statement.kind);
                statement.each_expression(&mut |expr: &Expr| uses.expression(locator, expr));
            });
        }
        uses
    }

    fn copy(&mut self, to: Option<Location>, from: Option<Source>) {
        match (to, from) {
            (Some(to), Some(Source::Constant(constant))) => self.constants.entry(to).or_default().push(constant),
            (Some(to), Some(Source::Location(from, line))) => {
                self.copied_to.entry(from).or_default().push((to, line));
                self.copied_from.entry(to).or_default().extend((line == Line::SAME).then_some((from, line)));
            }
            _ => {}
        }
    }

    fn statement(&mut self, locator: Locator<'_>, kind: &StmtKind) {
        let of = |expr: &Expr| source(locator, expr);
        let place =
            |expr: &Expr| if let Some(Source::Location(location, _)) = of(expr) { Some(location) } else { None };
        match kind {
            StmtKind::Assign { variable, path, value } => self.copy(locator.target(*variable, path), of(value)),
            StmtKind::RefLoad { local, pointer } => self.copy(Some(locator.local(*local)), of(pointer)),
            StmtKind::RefAssign { pointer, value } => self.copy(locator.pointee(pointer), of(value)),
            StmtKind::Return(Some(value)) => self.copy(Some(Location::Result(locator.id)), of(value)),
            StmtKind::Call { result, function, receiver, arguments } => {
                let result: Option<Location> = result.map(|local: crate::ir::LocalId| locator.local(local));
                let name: &str = locator.program[*function].name.rsplit(['.', ':']).next().unwrap_or_default();
                let operands: Vec<Location> = receiver.iter().chain(arguments).filter_map(place).collect();
                match (receiver, &arguments[..]) {
                    _ if COMPARE_TEXTS.contains(&name) => {
                        operands
                            .iter()
                            .for_each(|&one: &Location| self.compared.entry(one).or_default().extend(&operands));
                    }
                    (Some(receiver), [only]) if TAKE_CONTENTS.contains(&name) => self.copy(place(receiver), of(only)),
                    (Some(receiver), []) if GIVE_CONTENTS.contains(&name) => self.copy(result, of(receiver)),
                    _ => {}
                }
                // In such a function all texts of the program meet.
                if COMPARE_TEXTS.contains(&name)
                    && operands.iter().any(|&one: &Location| text_at(locator.program, one).is_some())
                {
                    return;
                }
                self.copy(result, Some(Source::Location(Location::Result(*function), Line::SAME)));
                for (position, argument) in arguments.iter().enumerate() {
                    let parameter: Location = Location::Local(*function, position.into());
                    self.copy(Some(parameter), of(argument));
                    // What a stub writes to a reference comes back.
                    self.copy(
                        locator.pointee(argument).filter(|_| locator.program[*function].body.is_empty()),
                        Some(Source::Location(parameter, Line::SAME)),
                    );
                }
            }
            _ => {}
        }
    }

    fn expression(&mut self, locator: Locator<'_>, expr: &Expr) {
        let Expr::Binary(binary) = expr else { return };
        let tests: [Test; 2] = match binary.op {
            BinaryOp::Equals | BinaryOp::NotEquals => [Test::Equals; 2],
            BinaryOp::SmallerThan | BinaryOp::GreaterEqual => [Test::Below, Test::Above],
            BinaryOp::GreaterThan | BinaryOp::SmallerEqual => [Test::Above, Test::Below],
            BinaryOp::BitAnd => [Test::Mask; 2],
            _ => return,
        };
        let [left, right]: [Option<Source>; 2] = [&binary.left, &binary.right].map(|side: &Expr| source(locator, side));
        for (test, tested, other) in [(tests[0], left, right), (tests[1], right, left)] {
            if let (Some(Source::Location(tested, line)), Some(other), Type::Int(_) | Type::Float(_)) =
                (tested, other, &binary.ty)
            {
                self.tests.entry(tested).or_default().push((test, line, other));
            }
        }
    }

    /// The tests that a value meets after it is put at `start`, each with the way there and its constant.
    fn tests_from(&self, start: Location) -> Vec<(Test, Line, f64)> {
        let mut tests: Vec<(Test, Line, f64)> = Vec::new();
        for (location, way) in search(&self.copied_to, start) {
            for &(test, line, other) in self.tests.get(&location).into_iter().flatten() {
                let constants: Vec<f64> = match other {
                    Source::Constant(constant) => vec![constant],
                    Source::Location(other, own) => search(&self.copied_from, other)
                        .keys()
                        .filter_map(|from: &Location| self.constants.get(from))
                        .flatten()
                        .map(|&constant: &f64| own.at(constant))
                        .take(2)
                        .collect(),
                };
                let finite = constants.into_iter().filter(|constant: &f64| constant.is_finite());
                tests.extend(finite.map(|constant: f64| (test, way.then(line), constant)));
            }
        }
        tests
    }

    /// The literals that a text is compared with after it is put at `start`.
    pub(super) fn texts(&self, program: &Program, start: Location) -> Vec<String> {
        let reached: IndexMap<Location, Line> = search(&self.copied_to, start);
        let others = reached.keys().filter_map(|location: &Location| self.compared.get(location)).flatten();
        let origins = others
            .filter(|other: &&Location| !reached.contains_key(*other))
            .flat_map(|&other: &Location| search(&self.copied_from, other).into_keys());
        let texts: IndexSet<String> = origins.filter_map(|origin: Location| text_at(program, origin)).collect();
        texts.into_iter().take(MAX_VALUES).collect()
    }

    /// Values of type `ty` for an input: one for each way in which its tests can come out.
    pub(super) fn guess(&self, site: &Site, ty: &Type) -> (Vec<Value>, Origin) {
        let value = |real: f64| match ty {
            Type::Int(int) => Some(Value::Number(real.floor() as i128)).filter(|_| int.contains(real.floor() as i128)),
            Type::Float(float) => Some(Value::float(float.round(real + 0.0))),
            _ => None,
        };
        let mut known: Vec<Value> = site.known.iter().copied().filter_map(value).collect();
        known.sort();
        known.dedup();
        if !known.is_empty() {
            return (known, Origin::Complete);
        }
        let default: Option<Value> = site.default.as_ref().and_then(Value::as_real).and_then(value);
        if let (Some(position), 0) = (site.single, site.depth) {
            let origin: Origin = if default.is_some() { Origin::Guessed } else { Origin::Unknown };
            return (
                default.or_else(|| value(2.0 + position as f64)).or_else(|| value(0.0)).into_iter().collect(),
                origin,
            );
        }
        let tests: Vec<(Test, Line, f64)> =
            site.location.filter(|_| !site.is_size).map(|start: Location| self.tests_from(start)).unwrap_or_default();
        let mut candidates: Vec<f64> = vec![0.0];
        for &(test, line, constant) in &tests {
            let near: [f64; 2] = match test {
                Test::Below => [constant, constant - 1.0],
                Test::Above | Test::Equals => [constant, constant + 1.0],
                Test::Mask => [constant, (constant as i128 & -(constant as i128)) as f64],
            };
            candidates.extend(near.into_iter().flat_map(|near: f64| line.back(near, matches!(ty, Type::Int(_)))));
        }
        let outcome = |real: f64| {
            let passes = |&(test, line, constant): &(Test, Line, f64)| match test {
                Test::Equals => line.at(real) == constant,
                Test::Below => line.at(real) < constant,
                Test::Above => line.at(real) > constant,
                Test::Mask => line.at(real) as i128 & constant as i128 != 0,
            };
            tests.iter().map(passes).collect::<Vec<bool>>()
        };
        let mut outcomes: HashSet<Vec<bool>> = HashSet::new();
        let mut values: Vec<Value> = candidates
            .into_iter()
            .filter(|candidate: &f64| candidate.is_finite())
            .filter_map(value)
            .filter(|value: &Value| value.as_real().is_some_and(|real: f64| outcomes.insert(outcome(real))))
            .take(MAX_VALUES)
            .collect();
        let origin: Origin = if values.len() > 1 || default.is_some() { Origin::Guessed } else { Origin::Unknown };
        values.extend(default.filter(|default: &Value| !values.contains(default)));
        if values.len() < 2 {
            values.extend(value(if site.is_size { 2.0 } else { 1.0 }));
        }
        values.sort_by(|left: &Value, right: &Value| {
            left.as_real().partial_cmp(&right.as_real()).unwrap_or(std::cmp::Ordering::Equal)
        });
        values.truncate(if site.single.is_some() { 1 } else { usize::MAX });
        (values, origin)
    }
}

/// The nearest locations that `edges` lead to from `start`, each with the first way there.
fn search(edges: &Edges, start: Location) -> IndexMap<Location, Line> {
    let mut found: IndexMap<Location, Line> = IndexMap::from([(start, Line::SAME)]);
    for next in 0..MAX_SEARCHED {
        let Some((&location, &way)) = found.get_index(next) else { break };
        for &(other, line) in edges.get(&location).into_iter().flatten().take(MAX_SEARCHED) {
            found.entry(other).or_insert(way.then(line));
        }
    }
    found.truncate(MAX_SEARCHED);
    found
}

/// The text of a string literal.
fn text_at(program: &Program, location: Location) -> Option<String> {
    let Location::Static(id) = location else { return None };
    let Some(Value::OrderedSet(units)) = &program[id].constant else { return None };
    let (Value::Number(0), units) = units.split_last()? else { return None };
    let letter =
        |unit: &Value| if let &Value::Number(code @ 1..128) = unit { Some(char::from(code as u8)) } else { None };
    units.iter().map(letter).collect()
}

fn source(locator: Locator<'_>, expr: &Expr) -> Option<Source> {
    match expr {
        Expr::Constant(value, _) => value.as_real().map(Source::Constant),
        Expr::Convert(_, inner) => source(locator, inner),
        Expr::Offset(first, ..) if locator.pointee(expr).is_none() => source(locator, first),
        Expr::Read(Variable::Static(id)) if locator.program[*id].constant.is_some() => {
            locator.program[*id].constant.as_ref().and_then(Value::as_real).map(Source::Constant)
        }
        Expr::Binary(binary) => {
            let (location, way, constant, is_left): (Location, Line, f64, bool) =
                match (source(locator, &binary.left)?, source(locator, &binary.right)?) {
                    (Source::Location(location, way), Source::Constant(constant)) => (location, way, constant, true),
                    (Source::Constant(constant), Source::Location(location, way)) => (location, way, constant, false),
                    _ => return None,
                };
            // The bits that a mask keeps are tested as they are.
            let line: Line = match binary.op {
                BinaryOp::BitAnd => Line::SAME,
                op => Line::of(op, constant, is_left, matches!(binary.ty, Type::Int(_)))?,
            };
            Some(Source::Location(location, way.then(line)))
        }
        _ => locator.read(expr).or_else(|| locator.pointee(expr)).map(|at: Location| Source::Location(at, Line::SAME)),
    }
}
