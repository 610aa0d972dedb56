//! Lifetimes and exceptions: the code that runs on the ways out of a scope.
//!
//! A clean-up is translated twice, as a handler and after the statements that it protects. A jump or return that
//! leaves those statements notes where it was going, goes to the second copy, and is taken up again after it.

use std::collections::HashSet;

use super::Rules;
use super::place::Place;
use crate::Diagnostic;
use crate::books::{ExpressionH, Ids, StatementH, VariableH};
use crate::gli::{Handler, Statement, Storage};
use crate::ir::{Code, Expr, Flag, LocalId, Mark, Stmt, StmtKind, Type, Variable, each_statement, rewrite};

/// How many variables of one scope may have a clean-up.
const MAX_CLEANUPS: usize = 500;

/// What is alive at the current point of a function.
#[derive(Default)]
pub(super) struct Lifetimes {
    /// The variables of the innermost scope, each with the position in the open block where its life starts.
    declared: Vec<(usize, Life)>,
    /// The temporaries of the innermost full expression.
    temporaries: Vec<Life>,
    /// The temporaries that will live as long as the variable being declared.
    extended: Vec<Life>,
    /// Whether the code in hand may not run, although the rest of its full expression does.
    uncertain: bool,
    /// Whether the variable being declared is a static.
    in_static: bool,
}

#[derive(Clone, Copy, Default)]
struct Life {
    local: Option<LocalId>,
    cleanup: Option<ExpressionH>,
    /// For a temporary with a clean-up, the boolean that says that it has been built.
    built: Option<LocalId>,
    /// Whether `built` is sure to be true if nothing throws.
    certain: bool,
    only_on_throw: bool,
}

impl Rules<'_, '_> {
    pub(super) fn scope(&mut self, rule: impl FnOnce(&mut Self)) {
        let outer = std::mem::take(&mut self.lifetimes.declared);
        rule(self);
        let declared = std::mem::replace(&mut self.lifetimes.declared, outer);
        let first = declared.first().map_or(0, |&(start, _)| start);
        if declared.iter().filter(|(_, life): &&(usize, Life)| life.cleanup.is_some()).count() > MAX_CLEANUPS {
            let message: String = format!("this scope has more clean-ups than the limit of {MAX_CLEANUPS}");
            let error: Diagnostic = Diagnostic::error("limit", self.code.span, message).with_help("split it");
            return self.code.out.insert(first, Stmt::new(StmtKind::Refuse(error.into()), self.code.span));
        }
        declared.iter().rev().for_each(|&(start, life)| self.end_life(start, life));
        self.release(first, declared.iter().map(|(_, life)| life));
    }

    pub(super) fn declare(
        &mut self,
        variable: VariableH,
        initialiser: Option<ExpressionH>,
        cleanup: Option<ExpressionH>,
    ) {
        let (Variable::Local(local), ty) = self.variable(variable) else {
            return self.declare_static(variable, initialiser);
        };
        let outer = std::mem::take(&mut self.lifetimes.extended);
        let (mut statements, ()) =
            self.apart(|rules| initialiser.into_iter().for_each(|effect| rules.full_effect(effect)));
        let extended = std::mem::replace(&mut self.lifetimes.extended, outer);
        self.unbuilt(&extended);
        let start = self.code.out.len();
        self.lifetimes.declared.extend(extended.into_iter().map(|life| (start, life)));
        self.blank(local, ty, &statements);
        self.code.out.append(&mut statements);
        self.lifetimes.declared.push((self.code.out.len(), Life { local: Some(local), cleanup, ..Life::default() }));
    }

    /// Forgets what a local held in an earlier round of a loop, unless its initialiser overwrites it anyway.
    fn blank(&mut self, local: LocalId, ty: Type, initialiser: &[Stmt]) {
        let overwritten = initialiser.iter().any(|statement| {
            matches!(&statement.kind, StmtKind::Assign { variable, path, .. } if *variable == Variable::Local(local) && path.is_empty())
        });
        if !overwritten {
            self.code.set(local, Expr::Blank(ty));
        }
    }

    fn declare_static(&mut self, variable: VariableH, initialiser: Option<ExpressionH>) {
        let declared = self.books.variable(variable);
        let (Storage::StaticLocal, Some(initialiser)) = (&declared.storage, initialiser) else { return };
        let (statements, ()) = self.apart(|rules| rules.static_initialiser(initialiser));
        let is_constant = |statement: &Stmt| match &statement.kind {
            StmtKind::Assign { variable: Variable::Static(_), path, value } if path.is_empty() => !value.any(&|part| {
                matches!(part, Expr::Read(_) | Expr::This | Expr::Ref(Variable::Local(_) | Variable::Global(_)))
            }),
            _ => false,
        };
        if statements.iter().all(is_constant) {
            let mut code = Code::new(format!("initialise {}", declared.name), Type::Void);
            code.out = statements;
            let function = self.books.program.add_function(code.finish());
            return self.books.initialisers.push((0, function));
        }
        let done = self.books.program.add_static(format!("{} is initialised", declared.name), Type::Bool);
        self.code.when(Expr::Read(done).negated(), |code| {
            code.out = statements;
            code.assign(done, Expr::truth(true));
        });
    }

    pub(super) fn static_initialiser(&mut self, initialiser: ExpressionH) {
        let outer = std::mem::replace(&mut self.lifetimes.in_static, true);
        self.full_effect(initialiser);
        self.lifetimes.in_static = outer;
    }

    pub(super) fn on_throw(&mut self, cleanup: ExpressionH) {
        let life = Life { cleanup: Some(cleanup), only_on_throw: true, ..Life::default() };
        self.lifetimes.declared.push((self.code.out.len(), life));
    }

    pub(super) fn temporary(
        &mut self,
        variable: VariableH,
        initialiser: Option<ExpressionH>,
        cleanup: Option<ExpressionH>,
        extended: bool,
    ) -> Option<Place> {
        if extended && self.lifetimes.in_static {
            let global = self.books.global(variable);
            self.variables.insert(variable, global);
        }
        let (place, ty) = self.variable(variable);
        let (mut statements, done) = self.apart(|rules| initialiser.map_or(Some(()), |effect| rules.effect(effect)));
        if let Variable::Local(local) = place {
            self.blank(local, ty.clone(), &statements);
        }
        self.code.out.append(&mut statements);
        done?;
        if let Variable::Local(local) = place {
            let built = cleanup.map(|_| self.code.hold(Expr::truth(true), Type::Bool));
            let life =
                Life { local: Some(local), cleanup, built, certain: !self.lifetimes.uncertain, only_on_throw: false };
            if extended { &mut self.lifetimes.extended } else { &mut self.lifetimes.temporaries }.push(life);
        }
        Some(Place::variable(place, ty))
    }

    /// What a statement in an expression declares lives as long as a temporary, so that the rest can use it.
    pub(super) fn statement_in_expression(&mut self, statement: StatementH) -> Option<()> {
        match self.books.language.statement(&statement).0 {
            Statement::Group(inner) => inner.into_iter().try_for_each(|inner| self.statement_in_expression(inner)),
            Statement::Declare { variable, initialiser, cleanup }
                if matches!(self.books.variable(variable).storage, Storage::Local) =>
            {
                self.temporary(variable, initialiser, cleanup, false).map(drop)
            }
            _ => {
                // It may jump past the temporaries to come.
                (self.effects, self.lifetimes.uncertain) = (self.effects + 1, true);
                self.scoped(statement);
                Some(())
            }
        }
    }

    /// Like [`Rules::apart`], for a part of an expression that may not run.
    pub(super) fn maybe<T>(&mut self, rule: impl FnOnce(&mut Self) -> T) -> (Vec<Stmt>, T) {
        let outer = std::mem::replace(&mut self.lifetimes.uncertain, true);
        let result = self.apart(rule);
        self.lifetimes.uncertain = outer;
        result
    }

    pub(super) fn full_effect(&mut self, expression: ExpressionH) {
        self.full(|rules| rules.effect(expression));
    }

    pub(super) fn full_value(&mut self, expression: ExpressionH) -> Option<(Expr, Type)> {
        self.full(|rules| {
            let (mut value, ty) = rules.value(expression)?;
            if !rules.lifetimes.temporaries.is_empty() && ty != Type::Void {
                rules.hold(&mut value);
            }
            Some((value, ty))
        })
    }

    fn full<T>(&mut self, rule: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (std::mem::take(&mut self.lifetimes.temporaries), std::mem::take(&mut self.lifetimes.uncertain));
        let (mut statements, result) = self.apart(rule);
        let temporaries = std::mem::replace(&mut self.lifetimes.temporaries, outer.0);
        self.lifetimes.uncertain = outer.1;
        self.unbuilt(&temporaries);
        let start = self.code.out.len();
        self.code.out.append(&mut statements);
        temporaries.iter().rev().for_each(|&life| self.end_life(start, life));
        self.release(start, temporaries.iter());
        result
    }

    fn unbuilt(&mut self, lives: &[Life]) {
        lives.iter().filter_map(|life| life.built).for_each(|built| self.code.set(built, Expr::truth(false)));
    }

    /// Protects the statements from `start` on by the clean-up of a variable.
    fn end_life(&mut self, start: usize, life: Life) {
        let Some(cleanup) = life.cleanup else { return };
        self.protect(start, !life.only_on_throw, &mut |rules, throwing| {
            let (then, ()) = rules.apart(|rules| {
                rules.full_effect(cleanup);
                if throwing {
                    rules.forbid_exceptions(0);
                }
            });
            match life.built.filter(|_| throwing || !life.certain) {
                Some(built) => {
                    rules.code.push(StmtKind::Ite { condition: Expr::local(built), then, otherwise: Vec::new() })
                }
                None => rules.code.out.extend(then),
            }
        });
    }

    /// Makes pointers to some locals dangle after the statements from `start` on, and after each jump out of them.
    fn release<'l>(&mut self, start: usize, lives: impl Iterator<Item = &'l Life>) {
        let locals = lives.filter_map(|life| life.local).filter(|local| self.addressed.contains(local));
        let releases: Vec<Stmt> = locals.map(|local| Stmt::new(StmtKind::Release(local), self.code.span)).collect();
        if releases.is_empty() {
            return;
        }
        let mut body = self.code.out.split_off(start);
        let own = flags(&body);
        rewrite(&mut body, &mut |statement, out| {
            if matches!(&statement.kind, StmtKind::Jump(mark) if !own.contains(mark)) {
                out.extend(releases.iter().cloned());
            }
            out.push(statement);
        });
        self.code.out.extend(body.into_iter().chain(releases));
    }

    pub(super) fn finally(&mut self, body: StatementH, last: StatementH) {
        let start = self.code.out.len();
        self.scoped(body);
        self.protect(start, true, &mut |rules, _| rules.scoped(last));
    }

    /// Runs `cleanup` when the statements from `start` on throw and, if `always`, on all other ways out of them.
    /// It is told which copy it is making.
    fn protect(&mut self, start: usize, always: bool, cleanup: &mut dyn FnMut(&mut Self, bool)) {
        let (mut body, exceptions) = (self.code.out.split_off(start), self.books.exceptions());
        let resume = always.then(|| self.reroute(&mut body));
        let (handler, ()) = self.apart(|rules| {
            // The clean-up may throw and catch exceptions of its own.
            let pending = rules.code.hold(Expr::Read(exceptions.thrown), exceptions.ty());
            rules.code.assign(exceptions.thrown, Expr::Zero(exceptions.ty()));
            cleanup(rules, true);
            rules.code.assign(exceptions.thrown, Expr::local(pending));
            rules.code.push(StmtKind::Throw);
        });
        self.code.push(StmtKind::Catch { body, handler });
        if let Some((mark, resume)) = resume {
            self.code.push(StmtKind::Flag(mark));
            cleanup(self, false);
            self.code.out.extend(resume);
        }
    }

    /// Sends every jump and return out of `body` to a new mark. Gives that, and the code that takes them up again.
    fn reroute(&mut self, body: &mut Vec<Stmt>) -> (Mark, Vec<Stmt>) {
        let (own, mark, code) = (flags(body), self.code.mark(Flag::Goto), &mut self.code);
        let (way, result) = (code.temporary(Type::I32), code.temporary(code.function.result.clone()));
        let mut exits = Vec::new();
        rewrite(body, &mut |statement, out| {
            let set = |local, value| {
                Stmt::new(
                    StmtKind::Assign { variable: Variable::Local(local), path: Vec::new(), value },
                    statement.span,
                )
            };
            let exit = match statement.kind {
                StmtKind::Return(Some(value)) => {
                    out.push(set(result, value));
                    StmtKind::Return(Some(Expr::local(result)))
                }
                StmtKind::Return(None) => StmtKind::Return(None),
                StmtKind::Jump(target) if !own.contains(&target) => StmtKind::Jump(target),
                _ => return out.push(statement),
            };
            if !exits.contains(&exit) {
                exits.push(exit.clone());
            }
            out.push(set(way, Expr::int(exits.iter().take_while(|other| **other != exit).count() + 1)));
            out.push(Stmt::new(StmtKind::Jump(mark), statement.span));
        });
        if !exits.is_empty() {
            body.extend(code.block(|code| code.set(way, Expr::int(0))));
        }
        let resume = code.block(|code| {
            for (number, exit) in (1..).zip(exits) {
                code.when(Expr::local(way).is(number), |code| code.push(exit));
            }
        });
        (mark, resume)
    }

    pub(super) fn attempt(&mut self, body: StatementH, handlers: &[Handler<Ids>]) {
        let (body, exceptions, end) = (self.body(body), self.books.exceptions(), self.code.mark(Flag::Goto));
        let thrown = Expr::Read(exceptions.thrown);
        let (handler, ()) = self.apart(|rules| {
            for handler in handlers {
                let catcher = handler.ty.map(|ty| rules.books.catcher(ty));
                let taken = catcher
                    .and_then(|catcher| rules.code.call(&rules.books.program, catcher, None, vec![thrown.clone()]));
                let pointer = taken.unwrap_or_else(|| exceptions.value(thrown.clone()));
                let condition = pointer.points_like(Expr::null()).negated();
                let (then, ()) = rules.apart(|rules| {
                    rules.handle(handler, pointer);
                    rules.code.push(StmtKind::Jump(end));
                });
                rules.code.push(StmtKind::Ite { condition, then, otherwise: Vec::new() });
            }
            rules.code.push(StmtKind::Throw);
        });
        self.code.push(StmtKind::Catch { body, handler });
        self.code.push(StmtKind::Flag(end));
    }

    /// Runs a handler. The exception is destroyed afterwards, unless it is thrown again or an outer handler has it.
    fn handle(&mut self, handler: &Handler<Ids>, pointer: Expr) {
        let (exceptions, disposer) = (self.books.exceptions(), self.books.disposer());
        if let Some(binding) = handler.binding {
            let (binding, _) = self.variable(binding);
            self.code.assign(binding, pointer);
        }
        let outer = Expr::local(self.code.hold(Expr::Read(exceptions.handled), exceptions.ty()));
        self.code.assign(exceptions.handled, Expr::Read(exceptions.thrown));
        self.code.assign(exceptions.thrown, Expr::Zero(exceptions.ty()));
        let leave = |rules: &mut Self| {
            let own = Expr::local(rules.code.hold(Expr::Read(exceptions.handled), exceptions.ty()));
            rules.code.assign(exceptions.handled, outer.clone());
            let same = |other| exceptions.value(own.clone()).points_like(exceptions.value(other));
            let lives_on = Expr::Or(same(outer.clone()).into(), same(Expr::Read(exceptions.thrown)).into());
            rules
                .code
                .when(lives_on.negated(), |code| drop(code.call(&rules.books.program, disposer, None, vec![own])));
        };
        let mut body = self.body(handler.body);
        let (mark, resume) = self.reroute(&mut body);
        let (mut handler, ()) = self.apart(leave);
        handler.push(Stmt::new(StmtKind::Throw, self.code.span));
        self.code.push(StmtKind::Catch { body, handler });
        self.code.push(StmtKind::Flag(mark));
        leave(self);
        self.code.out.extend(resume);
    }
}

fn flags(block: &[Stmt]) -> HashSet<Mark> {
    let mut marks = HashSet::new();
    each_statement(block, &mut |statement| {
        if let StmtKind::Flag(mark) = statement.kind {
            marks.insert(mark);
        }
    });
    marks
}
