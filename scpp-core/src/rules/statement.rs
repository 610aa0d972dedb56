//! T_S: statements.

use std::collections::HashMap;

use super::Rules;
use crate::books::{ExpressionH, Ids, StatementH};
use crate::gli::{Loop, Statement};
use crate::ir::{BinaryOp, Expr, Flag, Mark, Stmt, StmtKind, Type};

/// Where jumps can go.
#[derive(Default)]
pub(super) struct Targets {
    /// The loops, switches and named statements around the current one, outermost first.
    around: Vec<Target>,
    labels: HashMap<String, Mark>,
}

struct Target {
    kind: TargetKind,
    /// Shared by its `break` and `continue` flags.
    label: u32,
}

enum TargetKind {
    Loop,
    /// The range of each case so far, or `None` for the default.
    Switch(Vec<(Option<(i128, i128)>, Mark)>),
    Named(String),
}

impl Rules<'_, '_> {
    /// A statement as a scope of its own.
    pub(super) fn scoped(&mut self, statement: StatementH) {
        self.scope(|rules| rules.statement(statement));
    }

    /// A statement as a scope and a block of its own.
    pub(super) fn body(&mut self, statement: StatementH) -> Vec<Stmt> {
        self.apart(|rules| rules.scoped(statement)).0
    }

    fn statement(&mut self, statement: StatementH) {
        self.statements += 1;
        if self.statements > super::MAX_STATEMENTS {
            return;
        }
        let (node, span) = self.books.language.statement(&statement);
        self.within(span, |rules| rules.apply(node));
    }

    fn apply(&mut self, node: Statement<Ids>) -> Option<()> {
        match node {
            Statement::Expression(expression) => self.full_effect(expression),
            Statement::Block(inner) => self.scope(|rules| inner.into_iter().for_each(|inner| rules.statement(inner))),
            Statement::Group(inner) => inner.into_iter().for_each(|inner| self.statement(inner)),
            Statement::Declare { variable, initialiser, cleanup } => self.declare(variable, initialiser, cleanup),
            Statement::OnThrow(cleanup) => self.on_throw(cleanup),
            Statement::If(condition, then, otherwise) => {
                let (condition, then) = (self.condition(condition), self.body(then));
                let otherwise = otherwise.map(|inner| self.body(inner)).unwrap_or_default();
                self.code.push(StmtKind::Ite { condition, then, otherwise });
            }
            Statement::Loop(repeat) => self.repeat(&repeat),
            Statement::Switch(value, body) => self.switch(value, body),
            Statement::Case(low, high) => self.case(Some((low, high)))?,
            Statement::Default => self.case(None)?,
            Statement::Named(name, inner) => {
                let target = self.inside(TargetKind::Named(name), |rules, _| rules.scoped(inner));
                self.code.push(StmtKind::Flag(Mark { flag: Flag::Break, label: target.label }));
            }
            Statement::Break(name) => self.jump(Flag::Break, name.as_deref())?,
            Statement::Continue(name) => self.jump(Flag::Continue, name.as_deref())?,
            Statement::Label(name) => self.label(name, StmtKind::Flag),
            Statement::Goto(name) => self.label(name, StmtKind::Jump),
            Statement::Return(Some(value)) if self.code.function.result != Type::Void => {
                let (value, _) = self.full_value(value)?;
                self.code.push(StmtKind::Return(Some(value)));
            }
            Statement::Return(effect) => {
                effect.into_iter().for_each(|effect| self.full_effect(effect));
                self.code.push(StmtKind::Return(None));
            }
            Statement::Try(body, handlers) => self.attempt(body, &handlers),
            Statement::Finally(body, last) => self.finally(body, last),
            Statement::Refuse(diagnostic) => self.code.refuse(diagnostic),
        }
        Some(())
    }

    /// The code after a condition that never finishes is still translated, because it may hold labels.
    fn condition(&mut self, condition: ExpressionH) -> Expr {
        self.full_value(condition).map_or(Expr::truth(false), |(value, _)| value)
    }

    fn inside(&mut self, kind: TargetKind, rule: impl FnOnce(&mut Self, u32)) -> Target {
        let label = self.code.mark(Flag::Break).label;
        self.targets.around.push(Target { kind, label });
        rule(self, label);
        self.targets.around.pop().unwrap_or(Target { kind: TargetKind::Loop, label })
    }

    /// The continue flag comes before the step, and each loop has a label of its own.
    fn repeat(&mut self, repeat: &Loop<Ids>) {
        self.inside(TargetKind::Loop, |rules, label| {
            let end = Mark { flag: Flag::Break, label };
            let (mut test, mut condition) =
                rules.apart(|rules| repeat.condition.map_or(Expr::truth(true), |c| rules.condition(c)));
            if repeat.runs_once || !test.is_empty() {
                let stops = std::mem::replace(&mut condition, Expr::truth(true)).negated();
                test.extend(rules.code.block(|code| code.when(stops, |code| code.push(StmtKind::Jump(end)))));
            }
            let (round, ()) = rules.apart(|rules| {
                rules.scoped(repeat.body);
                rules.code.push(StmtKind::Flag(Mark { flag: Flag::Continue, label }));
                repeat.step.into_iter().for_each(|step| rules.full_effect(step));
            });
            let (mut body, rest) = if repeat.runs_once { (round, test) } else { (test, round) };
            body.extend(rest);
            rules.code.push(StmtKind::While { condition, body });
            rules.code.push(StmtKind::Flag(end));
        });
    }

    /// A row of tests that jump into the body, so cases fall through and the default may stand anywhere.
    fn switch(&mut self, value: ExpressionH, body: StatementH) {
        let (mut value, ty) = self.full_value(value).unwrap_or((Expr::int(0), Type::I32));
        self.hold(&mut value);
        let (body, target) =
            self.apart(|rules| rules.inside(TargetKind::Switch(Vec::new()), |rules, _| rules.scoped(body)));
        let (TargetKind::Switch(cases), Type::Int(int)) = (target.kind, &ty) else {
            return self.code.refuse(crate::books::misuse(self.code.span, "`Switch` on something that is no integer"));
        };
        let end = Mark { flag: Flag::Break, label: target.label };
        let compare =
            |op, number| Expr::binary(op, ty.clone(), value.clone(), Expr::number(int.wrap(number), ty.clone()));
        let mut otherwise = end;
        for (range, mark) in cases {
            let matches = match range {
                Some((low, high)) if low == high => compare(BinaryOp::Equals, low),
                Some((low, high)) => {
                    Expr::And(compare(BinaryOp::GreaterEqual, low).into(), compare(BinaryOp::SmallerEqual, high).into())
                }
                None => {
                    otherwise = mark;
                    continue;
                }
            };
            self.code.when(matches, |code| code.push(StmtKind::Jump(mark)));
        }
        self.code.push(StmtKind::Jump(otherwise));
        self.code.out.extend(body);
        self.code.push(StmtKind::Flag(end));
    }

    fn case(&mut self, range: Option<(i128, i128)>) -> Option<()> {
        let mark = self.code.mark(Flag::Case);
        for target in self.targets.around.iter_mut().rev() {
            if let TargetKind::Switch(cases) = &mut target.kind {
                cases.push((range, mark));
                self.code.push(StmtKind::Flag(mark));
                return Some(());
            }
        }
        self.misuse("`Case` or `Default` outside a switch")
    }

    fn jump(&mut self, flag: Flag, name: Option<&str>) -> Option<()> {
        let around = &self.targets.around;
        let is_loop = |target: &&Target| matches!(target.kind, TargetKind::Loop);
        let named =
            |name| around.iter().rposition(|target| matches!(&target.kind, TargetKind::Named(own) if own == name));
        let target = match (flag, name) {
            (Flag::Break, None) => around.iter().rfind(|target| !matches!(target.kind, TargetKind::Named(_))),
            (Flag::Break, Some(name)) => named(name).map(|position| &around[position]),
            (_, None) => around.iter().rfind(is_loop),
            (_, Some(name)) => named(name).and_then(|position| around[position..].iter().find(is_loop)),
        };
        match target {
            Some(&Target { label, .. }) => self.stop(StmtKind::Jump(Mark { flag, label })),
            None => self.misuse("`Break` or `Continue` with nowhere to go"),
        }
    }

    fn label(&mut self, name: String, statement: fn(Mark) -> StmtKind) {
        let mark = *self.targets.labels.entry(name).or_insert_with(|| self.code.mark(Flag::Goto));
        self.code.push(statement(mark));
    }
}
