//! What a test, a `min` or a clamp says about a value.
//!
//! A number that grows up to a ceiling has a known bound. And an age that has passed a test which all merged ages fail
//! has its real value, so it is a plain number from there on.

use std::collections::HashSet;

use indexmap::IndexSet;

use super::super::NEVER;
use super::super::value::{Abstract, Node, Numbers, Timed};
use super::Analysis;
use crate::ir::{BinaryOp, Expr, Function, Stmt, StmtKind, Type, Value, Variable, each_statement};

/// How often a guarded number may grow before it is taken to reach its bound.
const PATIENCE: u32 = 2;

/// An expression is at most, or at least, some other value.
#[derive(Clone)]
pub(super) struct Guard {
    expr: Expr,
    is_upper: bool,
    bound: Abstract,
    /// Whether it only says that the expression is not 0, so that it holds only for what is never negative.
    excludes_zero: bool,
}

/// How far a guarded number has got towards its bound, and in how many moves since that bound last changed.
#[derive(Default)]
pub(super) struct Growth {
    end: f64,
    front: f64,
    moves: u32,
}

impl Analysis<'_> {
    /// Follows the statements of a block, with the guards that hold at each.
    pub(super) fn block(&mut self, block: &[Stmt]) {
        let mut position = 0;
        while let Some(statement) = block.get(position) {
            let next = block.get(position + 1).map(|next| &next.kind);
            if (self.is_users)(statement.span) {
                self.span = statement.span;
            }
            let is_loop = matches!(statement.kind, StmtKind::While { .. } | StmtKind::Catch { .. });
            self.guards.retain(|_| !is_loop);
            let done = self.clamp(statement, next).or_else(|| self.extreme(statement, next));
            position += done.unwrap_or_else(|| {
                self.statement(statement);
                1
            });
            self.outdate(statement);
            block[position - done.unwrap_or(1) + 1..position].iter().for_each(|skipped| self.outdate(skipped));
        }
    }

    /// Follows both ways from a test. What held on the only way that goes on, holds after it.
    pub(super) fn branches(&mut self, condition: &Expr, ways: [&[Stmt]; 2]) {
        let before = self.guards.clone();
        let mut after = Vec::new();
        for (block, holds) in ways.into_iter().zip([true, false]) {
            self.guards.clone_from(&before);
            self.assume(condition, holds);
            self.block(block);
            let leaves = |last: &Stmt| matches!(last.kind, StmtKind::Return(_) | StmtKind::Jump(_) | StmtKind::Throw);
            after.extend((!block.last().is_some_and(leaves)).then(|| std::mem::take(&mut self.guards)));
        }
        self.guards = after.pop().unwrap_or_default();
        for other in after {
            let same = |own: &Guard, other: &Guard| {
                (&own.expr, own.is_upper, &own.bound) == (&other.expr, other.is_upper, &other.bound)
            };
            self.guards.retain(|own| other.iter().any(|other| same(own, other)));
        }
    }

    /// The value of an expression, within the guards on it.
    pub(super) fn value(&mut self, expr: &Expr) -> Abstract {
        let mut value = self.unguarded(expr);
        for guard in self.guards.iter().filter(|guard| guard.expr == *expr).cloned().collect::<Vec<_>>() {
            if !guard.excludes_zero || (!value.is_timed() && value.plain.0.first().is_some_and(|&least| least >= 0.0)) {
                value = self.limit(expr, value, &self.type_of(expr), guard.is_upper, &guard.bound);
            }
        }
        value
    }

    fn assume(&mut self, condition: &Expr, holds: bool) {
        match condition {
            Expr::Not(inner) => self.assume(inner, !holds),
            Expr::And(left, right) if holds => [left, right].into_iter().for_each(|side| self.assume(side, true)),
            Expr::Or(left, right) if !holds => [left, right].into_iter().for_each(|side| self.assume(side, false)),
            Expr::Convert(Type::Bool, number) if holds => self.exclude_zero(number),
            Expr::Binary(test)
                if matches!(test.right, Expr::Constant(Value::Number(0), _))
                    && test.op == if holds { BinaryOp::NotEquals } else { BinaryOp::Equals } =>
            {
                self.exclude_zero(&test.left)
            }
            Expr::Binary(test) => {
                let Some(is_less) = is_less(test.op) else { return };
                let sides = [(&test.left, &test.right, is_less == holds), (&test.right, &test.left, is_less != holds)];
                for (own, other, is_upper) in sides.into_iter().filter(|side| !matches!(side.0, Expr::Constant(..))) {
                    let is_strict = matches!(test.op, BinaryOp::SmallerThan | BinaryOp::GreaterThan) == holds;
                    let gap = if is_strict && !is_upper && matches!(test.ty, Type::Int(_)) { 1.0 } else { 0.0 };
                    let mut bound = self.value(other);
                    bound.plain = bound.plain.with(&Numbers::of([gap]), |number, gap| number + gap);
                    self.guards.push(Guard { expr: self.bare(own).clone(), is_upper, bound, excludes_zero: false });
                }
            }
            _ => {}
        }
    }

    fn exclude_zero(&mut self, number: &Expr) {
        if matches!(self.type_of(number), Type::Int(_)) {
            let bound = Abstract::plain(Numbers::of([1.0]), false);
            self.guards.push(Guard { expr: self.bare(number).clone(), is_upper: false, bound, excludes_zero: true });
        }
    }

    /// Whether no stamp that can get to these places lies in the future.
    fn is_past(&self, places: &[Node]) -> bool {
        let mut found: IndexSet<Node> = places.iter().copied().collect();
        for next in 0.. {
            let Some(value) = found.get_index(next).map(|&place| &self.memory.places[place].value) else { break };
            let shifts = value.stamp.iter().flat_map(|stamp| &stamp.offsets.0);
            if shifts.chain(&value.plain.0).any(|&number| number != 0.0) {
                return false;
            }
            found.extend(&value.from);
        }
        true
    }

    /// An expression without the conversions that keep its value.
    fn bare<'e>(&self, expr: &'e Expr) -> &'e Expr {
        match expr {
            Expr::Convert(Type::Int(to), inner) if matches!(self.type_of(inner), Type::Int(from) if to.contains(from.min()) && to.contains(from.max())) => {
                self.bare(inner)
            }
            _ => expr,
        }
    }

    /// Drops the guards on what a statement may have changed. A test has done that for its own blocks.
    fn outdate(&mut self, statement: &Stmt) {
        if self.guards.is_empty() {
            return;
        }
        let (id, program) = (self.context().function, self.program);
        let (local, changes_memory) = match &statement.kind {
            StmtKind::Ite { .. } | StmtKind::Emit(_) => return,
            StmtKind::Assign { variable: Variable::Local(local), .. }
            | StmtKind::RefLoad { local, .. }
            | StmtKind::Release(local) => (Some(*local), false),
            StmtKind::Call { result, .. } => (*result, true),
            StmtKind::Assign { .. } | StmtKind::RefAssign { .. } | StmtKind::Copy { .. } => (None, true),
            _ => return self.guards.clear(),
        };
        let addressed = self.addressed.entry(id).or_insert_with(|| addressed(&program[id]));
        let changes = |part: &Expr| match *part {
            Expr::Read(variable @ Variable::Local(read)) => {
                Some(read) == local || (changes_memory && addressed.contains(&variable))
            }
            Expr::Read(_) => changes_memory,
            _ => false,
        };
        self.guards.retain(|guard| !guard.expr.any(&changes));
    }

    /// Follows the first of `x = v; if (x > k) x = j;`, whose `v` beyond `k` nothing else sees.
    fn clamp(&mut self, statement: &Stmt, next: Option<&StmtKind>) -> Option<usize> {
        let StmtKind::Assign { variable, path, value } = &statement.kind else { return None };
        let StmtKind::Ite { condition: Expr::Binary(test), then, otherwise } = next? else { return None };
        let [Stmt { kind: StmtKind::Assign { variable: again, path: rest, value: instead }, .. }] = &then[..] else {
            return None;
        };
        let (read, is_less) = (Expr::Read(*variable), is_less(test.op)?);
        let is_fixed = |expr: &Expr| !expr.any(&|part| *part == read);
        let is_clamp = again == variable && path.is_empty() && rest.is_empty() && otherwise.is_empty();
        if !is_clamp || *self.bare(&test.left) != read || !is_fixed(&test.right) || !is_fixed(instead) {
            return None;
        }
        let (ty, whole, bound) = (self.type_of(value), self.value(value), self.value(&test.right));
        self.compare(&whole, &bound);
        let (places, kept) = (self.variable(*variable), self.limit(value, whole, &ty, !is_less, &bound));
        self.store(&places, &kept, &ty);
        Some(1)
    }

    /// Follows a call of the library's `min`, `max` or `clamp` on references to numbers, with the load of its result.
    fn extreme(&mut self, statement: &Stmt, next: Option<&StmtKind>) -> Option<usize> {
        let StmtKind::Call { result: Some(result), function, receiver: None, arguments } = &statement.kind else {
            return None;
        };
        let (callee, caller) = (&self.program[*function], &self.program[self.context().function]);
        let is_upper: &[bool] = match (&*callee.name, arguments.len()) {
            ("min", 2) => &[true],
            ("max", 2) => &[false],
            ("clamp", 3) => &[false, true],
            _ => return None,
        };
        let (local, count) = match next {
            Some(StmtKind::RefLoad { local, pointer }) if *pointer == Expr::local(*result) => (*local, 2),
            _ => (*result, 1),
        };
        let ty = &caller[local].ty;
        let by_reference = arguments.iter().all(|argument| self.type_of(argument) == Type::Pointer);
        if (self.is_users)(callee.span) || !by_reference || !matches!(ty, Type::Int(_) | Type::Float(_)) {
            return None;
        }
        let values: Vec<_> = self.values(arguments).iter().map(|pointer| self.load(&pointer.targets, ty)).collect();
        let mut picked = values[0].clone();
        for (position, (other, &is_upper)) in (1..).zip(values[1..].iter().zip(is_upper)) {
            self.compare(&picked, other);
            let second = self.limit(&arguments[position], other.clone(), ty, is_upper, &picked);
            picked = self.limit(&arguments[position - 1], picked, ty, is_upper, other);
            picked.join(&second);
        }
        self.store(&[self.context().locals[local.index()]], &picked, ty);
        Some(count)
    }

    /// What is left of a value on one side of a bound. `site` tells the places in the code apart.
    fn limit(&mut self, site: &Expr, mut value: Abstract, ty: &Type, is_upper: bool, bound: &Abstract) -> Abstract {
        if value.stamp.is_some() || bound.is_timed() || !matches!(ty, Type::Int(_) | Type::Float(_)) {
            return value;
        }
        let (Some(&low), Some(&high)) = (bound.plain.0.first(), bound.plain.0.last()) else {
            // The bound has no value so far, and may still get one.
            return if self.settled { value } else { Abstract::default() };
        };
        // An unsigned number that is taken for negative has wrapped, so it is really a large one.
        let (end, is_unsigned) = (if is_upper { high } else { low }, matches!(ty, Type::Int(int) if !int.signed));
        let has_wrapped = value.plain.0.first().is_some_and(|&least| least < 0.0);
        if end.abs() >= NEVER || (is_unsigned && (low < 0.0 || (!is_upper && (has_wrapped || value.is_timed())))) {
            return value;
        } else if is_unsigned && has_wrapped {
            value.plain.join(&Numbers::of([0.0, end]));
        }
        let is_real = |age: &Timed| if is_upper { is_unsigned || !age.can_fall } else { !age.can_rise };
        if let Some(age) = value.age.take_if(|age| is_real(age)) {
            let reach = age.offsets.0.last().copied().filter(|_| self.is_past(&value.from)).unwrap_or(f64::INFINITY);
            let far = if is_upper { -reach } else { reach };
            value.plain.join(&Numbers::of([end, if is_unsigned { 0.0 } else { far }]));
            (value.from, value.is_late) = (Vec::new(), true);
        }
        let inside = |number: f64| if is_upper { number.min(end) } else { number.max(end) };
        value.plain = Numbers::of(value.plain.0.iter().map(|&number| inside(number)));
        let (Some(&least), Some(&greatest)) = (value.plain.0.first(), value.plain.0.last()) else { return value };
        let key = (self.stack[self.stack.len() - 1], std::ptr::from_ref(site).addr(), is_upper);
        let (growth, front) = (self.growth.entry(key).or_default(), if is_upper { greatest } else { least });
        let moves = if growth.end == end { growth.moves + u32::from(growth.front != front) } else { 0 };
        *growth = Growth { end, front, moves };
        if moves > PATIENCE {
            value.plain = Numbers::of([least, greatest, end]);
        }
        value
    }
}

/// For a test of order, whether it holds if the left side is the lower.
fn is_less(op: BinaryOp) -> Option<bool> {
    match op {
        BinaryOp::SmallerThan | BinaryOp::SmallerEqual => Some(true),
        BinaryOp::GreaterThan | BinaryOp::GreaterEqual => Some(false),
        _ => None,
    }
}

fn addressed(function: &Function) -> HashSet<Variable> {
    let mut found = HashSet::new();
    each_statement(&function.body, &mut |statement| {
        statement.each_expression(&mut |expr| {
            if let Expr::Ref(variable) = expr {
                found.insert(*variable);
            }
        });
    });
    found
}
