//! Guesses a few values for a number, from the constants that the code compares it with.

use std::collections::{HashMap, HashSet};

use super::bounds::Site;
use crate::ir::{BinaryOp, Expr, Program, StmtKind, Type, Value, each_statement};
use crate::passes::{Location, Locator};
use crate::report::Origin;

/// How many values a guess has at most, and how many locations are searched for them.
const MAX_VALUES: usize = 12;
const MAX_SEARCHED: usize = 64;

/// Where numbers go, and what they meet there. A pointer counts as what it points to.
#[derive(Default)]
pub(super) struct Uses {
    copied_to: HashMap<Location, Vec<Location>>,
    copied_from: HashMap<Location, Vec<Location>>,
    constants: HashMap<Location, Vec<f64>>,
    tests: HashMap<Location, Vec<(Test, Source)>>,
}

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
    Location(Location),
}

impl Uses {
    pub(super) fn new(program: &Program) -> Self {
        let mut uses = Self::default();
        for locator in Locator::all(program) {
            each_statement(&locator.function().body, &mut |statement| {
                uses.statement(locator, &statement.kind);
                statement.each_expression(&mut |expr| uses.expression(locator, expr));
            });
        }
        uses
    }

    fn statement(&mut self, locator: Locator<'_>, kind: &StmtKind) {
        let mut copy = |to: Option<Location>, from: Option<Source>| match (to, from) {
            (Some(to), Some(Source::Constant(constant))) => self.constants.entry(to).or_default().push(constant),
            (Some(to), Some(Source::Location(from))) => {
                self.copied_to.entry(from).or_default().push(to);
                self.copied_from.entry(to).or_default().push(from);
            }
            _ => {}
        };
        match kind {
            StmtKind::Assign { variable, path, value } => copy(locator.target(*variable, path), source(locator, value)),
            StmtKind::RefLoad { local, pointer } => copy(Some(locator.local(*local)), source(locator, pointer)),
            StmtKind::RefAssign { pointer, value } => copy(locator.pointee(pointer), source(locator, value)),
            StmtKind::Return(Some(value)) => copy(Some(Location::Result(locator.id)), source(locator, value)),
            StmtKind::Call { result, function, arguments, .. } => {
                copy(result.map(|local| locator.local(local)), Some(Source::Location(Location::Result(*function))));
                for (position, argument) in arguments.iter().enumerate() {
                    let parameter = Location::Local(*function, position.into());
                    copy(Some(parameter), source(locator, argument));
                    // What a stub writes to a reference comes back.
                    copy(
                        locator.pointee(argument).filter(|_| locator.program[*function].body.is_empty()),
                        Some(Source::Location(parameter)),
                    );
                }
            }
            _ => {}
        }
    }

    fn expression(&mut self, locator: Locator<'_>, expr: &Expr) {
        let Expr::Binary(binary) = expr else { return };
        let tests = match binary.op {
            BinaryOp::Equals | BinaryOp::NotEquals => [Test::Equals; 2],
            BinaryOp::SmallerThan | BinaryOp::GreaterEqual => [Test::Below, Test::Above],
            BinaryOp::GreaterThan | BinaryOp::SmallerEqual => [Test::Above, Test::Below],
            BinaryOp::BitAnd => [Test::Mask; 2],
            _ => return,
        };
        let [left, right] = [&binary.left, &binary.right].map(|side| source(locator, side));
        for (test, tested, other) in [(tests[0], left, right), (tests[1], right, left)] {
            if let (Some(Source::Location(tested)), Some(other), Type::Int(_) | Type::Float(_)) =
                (tested, other, &binary.ty)
            {
                self.tests.entry(tested).or_default().push((test, other));
            }
        }
    }

    /// The tests that a value meets after it is put at `start`, each with its constant.
    fn tests_from(&self, start: Location) -> Vec<(Test, f64)> {
        let mut tests = Vec::new();
        for &(test, other) in
            search(&self.copied_to, start).iter().filter_map(|location| self.tests.get(location)).flatten()
        {
            let constants = match other {
                Source::Constant(constant) => vec![constant],
                Source::Location(other) => search(&self.copied_from, other)
                    .iter()
                    .filter_map(|from| self.constants.get(from))
                    .flatten()
                    .copied()
                    .take(2)
                    .collect(),
            };
            tests
                .extend(constants.into_iter().filter(|constant| constant.is_finite()).map(|constant| (test, constant)));
        }
        tests
    }

    /// Values of type `ty` for an input: one for each way in which its tests can come out.
    pub(super) fn guess(&self, site: &Site, ty: &Type) -> (Vec<Value>, Origin) {
        let value = |real: f64| match ty {
            Type::Int(int) => Some(Value::Number(real.floor() as i128)).filter(|_| int.contains(real.floor() as i128)),
            Type::Float(float) => Some(Value::float(float.round(real))),
            _ => None,
        };
        let mut known: Vec<Value> = site.known.iter().copied().filter_map(value).collect();
        known.sort();
        known.dedup();
        if !known.is_empty() {
            return (known, Origin::Complete);
        }
        let default = site.default.as_ref().and_then(Value::as_real).and_then(value);
        if let (Some(position), 0) = (site.single, site.depth) {
            let origin = if default.is_some() { Origin::Guessed } else { Origin::Unknown };
            return (
                default.or_else(|| value(2.0 + position as f64)).or_else(|| value(0.0)).into_iter().collect(),
                origin,
            );
        }
        let tests =
            site.location.filter(|_| !site.is_size).map(|location| self.tests_from(location)).unwrap_or_default();
        let mut candidates = vec![0.0];
        for &(test, constant) in &tests {
            candidates.extend(match test {
                Test::Below => [constant, constant - 1.0],
                Test::Above | Test::Equals => [constant, constant + 1.0],
                Test::Mask => [constant, (constant as i128 & -(constant as i128)) as f64],
            });
        }
        let outcome = |real: f64| {
            let passes = |&(test, constant): &(Test, f64)| match test {
                Test::Equals => i128::from(real == constant),
                Test::Below => i128::from(real < constant),
                Test::Above => i128::from(real > constant),
                Test::Mask => i128::from(real as i128 & constant as i128 != 0),
            };
            tests.iter().map(passes).collect::<Vec<_>>()
        };
        let mut outcomes = HashSet::new();
        let mut values: Vec<Value> = candidates
            .into_iter()
            .filter_map(value)
            .filter(|value| value.as_real().is_some_and(|real| outcomes.insert(outcome(real))))
            .take(MAX_VALUES)
            .collect();
        let origin = if values.len() > 1 || default.is_some() { Origin::Guessed } else { Origin::Unknown };
        values.extend(default.filter(|default| !values.contains(default)));
        if values.len() < 2 {
            values.extend(value(if site.is_size { 2.0 } else { 1.0 }));
        }
        values.sort_by(|left, right| left.as_real().partial_cmp(&right.as_real()).unwrap_or(std::cmp::Ordering::Equal));
        values.truncate(if site.single.is_some() { 1 } else { usize::MAX });
        (values, origin)
    }
}

/// The nearest locations that `edges` lead to from `start`.
fn search(edges: &HashMap<Location, Vec<Location>>, start: Location) -> Vec<Location> {
    let mut found = indexmap::IndexSet::from([start]);
    for next in 0..MAX_SEARCHED {
        let Some(&location) = found.get_index(next) else { break };
        found.extend(edges.get(&location).into_iter().flatten().take(MAX_SEARCHED));
    }
    found.into_iter().take(MAX_SEARCHED).collect()
}

fn source(locator: Locator<'_>, expr: &Expr) -> Option<Source> {
    match expr {
        Expr::Constant(value, _) => value.as_real().map(Source::Constant),
        Expr::Convert(_, inner) => source(locator, inner),
        Expr::Offset(first, ..) if locator.pointee(expr).is_none() => source(locator, first),
        Expr::Read(crate::ir::Variable::Static(id)) if locator.program[*id].constant.is_some() => {
            locator.program[*id].constant.as_ref().and_then(Value::as_real).map(Source::Constant)
        }
        _ => locator.read(expr).or_else(|| locator.pointee(expr)).map(Source::Location),
    }
}
