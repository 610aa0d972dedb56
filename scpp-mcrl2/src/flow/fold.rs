//! Makes calls before the run, where they only ask which of some known places a known pointer names.
//!
//! That is how a composed system finds the name of an object, around each call between objects.

use scpp_core::ir::{BinaryOp, Expr, Function, Label, Stmt, StmtKind, Value, Variable};

use crate::tables::{Spot, Tables};

/// A function with pointers to spots for arguments.
struct Call<'a> {
    tables: &'a Tables<'a>,
    arguments: &'a [Spot],
}

/// The constant that a function returns for some arguments, if it does nothing else.
pub(super) fn result<'f>(tables: &Tables, function: &'f Function, arguments: &[Spot]) -> Option<&'f Expr> {
    Call { tables, arguments }.run(&function.body)?
}

impl Call<'_> {
    /// `Some(None)` if the block passes its end.
    fn run<'f>(&self, block: &'f [Stmt]) -> Option<Option<&'f Expr>> {
        for statement in block {
            let returned = match &statement.kind {
                StmtKind::Ite { condition, then, otherwise } => {
                    self.run(if self.truth(condition)? { then } else { otherwise })?
                }
                StmtKind::Return(Some(value)) if is_constant(value) => Some(value),
                _ => return None,
            };
            if returned.is_some() {
                return Some(returned);
            }
        }
        Some(None)
    }

    fn truth(&self, condition: &Expr) -> Option<bool> {
        let Expr::Binary(binary) = condition else { return None };
        let equal = self.pointer(&binary.left)? == self.pointer(&binary.right)?;
        (binary.op == BinaryOp::Equals).then_some(equal)
    }

    /// `Some(None)` for null.
    fn pointer(&self, pointer: &Expr) -> Option<Option<Spot>> {
        match pointer {
            Expr::Constant(Value::Null, _) => Some(None),
            Expr::Read(Variable::Local(parameter)) => self.arguments.get(parameter.index()).cloned().map(Some),
            Expr::Ref(Variable::Static(id)) => self.tables.spot(*id).map(Some),
            Expr::RefField(outer, record, field) => self.pointer(outer)??.field(*record, *field).map(Some),
            _ => None,
        }
    }
}

fn is_constant(expr: &Expr) -> bool {
    match expr {
        Expr::Label(label) => matches!(**label, Label::Constant(_)),
        _ => matches!(expr, Expr::Constant(..)),
    }
}
