//! Fields that no code names. A collaborator whose methods are stubs can have thousands of scalars in them.

use std::collections::HashSet;

use super::{Location, Locator};
use crate::ir::{Expr, FunctionId, Program, RecordId, Step, Stmt, StmtKind, Type, Variable, each_statement};

/// The fields that some code reads, writes or points to.
#[derive(Default)]
pub(crate) struct Mentions {
    fields: HashSet<(RecordId, u32)>,
    /// The records that are built from all of their parts.
    whole: HashSet<RecordId>,
}

impl Mentions {
    /// Looks at the functions that `counts`.
    pub(crate) fn new(program: &Program, counts: impl Fn(FunctionId) -> bool) -> Self {
        let mut mentions: Self = Self::default();
        for variable in program.statics.iter().filter(|variable: &&crate::ir::Static| variable.constant.is_some()) {
            mentions.constant(program, &variable.ty);
        }
        for locator in Locator::all(program).filter(|locator: &Locator<'_>| counts(locator.id)) {
            each_statement(&locator.function().body, &mut |statement: &Stmt| {
                if let StmtKind::Assign { variable, path, .. } = &statement.kind {
                    (0..=path.len()).for_each(|end: usize| mentions.path(locator, *variable, &path[..end]));
                }
                statement.each_expression(&mut |expr: &Expr| mentions.expression(locator, expr));
            });
        }
        mentions
    }

    fn path(&mut self, locator: Locator<'_>, variable: Variable, path: &[Step]) {
        if let Some(Location::Field(record, position)) = locator.target(variable, path) {
            self.fields.insert((record, position));
        }
    }

    fn expression(&mut self, locator: Locator<'_>, expr: &Expr) {
        match expr {
            Expr::Read(variable) | Expr::Ref(variable) => self.path(locator, *variable, &[]),
            Expr::Member(_, record, position)
            | Expr::RefField(_, record, position)
            | Expr::Enclosing(_, record, position) => {
                self.fields.insert((*record, *position));
            }
            Expr::InitList(Type::Record(record), _) => _ = self.whole.insert(*record),
            Expr::Constant(_, ty) => self.constant(locator.program, ty),
            _ => {}
        }
    }

    fn constant(&mut self, program: &Program, ty: &Type) {
        match ty {
            Type::Array(element, _) => self.constant(program, element),
            Type::Record(record) => {
                self.whole.insert(*record);
                program[*record].fields.iter().for_each(|field: &crate::ir::Field| self.constant(program, &field.ty));
            }
            _ => {}
        }
    }

    pub(crate) fn has(&self, record: RecordId, position: u32) -> bool {
        self.whole.contains(&record) || self.fields.contains(&(record, position))
    }

    /// Whether code names each field that an expression does.
    pub(crate) fn covers(&self, expr: &Expr) -> bool {
        !expr.any(&|part: &Expr| matches!(part, Expr::RefField(_, record, position) if !self.has(*record, *position)))
    }
}

/// Leaves one boolean in place of each array or record that no code names.
pub(crate) fn shrink(program: &mut Program) {
    let mentions: Mentions = Mentions::new(program, |_| true);
    for (index, record) in program.records.iter_mut().enumerate() {
        for (position, field) in (0..).zip(&mut record.fields) {
            if !field.ty.is_scalar() && !mentions.has(index.into(), position) {
                field.ty = Type::Bool;
            }
        }
    }
}
