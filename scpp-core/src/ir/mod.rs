//! SCPP, the intermediate language: the paper's statements ([`Stmt`]), expressions ([`Expr`]) and values ([`Value`]).
//!
//! A [`Program`] is typed and sequential. Its values are trees, never bytes, and a pointer names a place in such a
//! tree. Expressions change nothing, though they may fault. `docs/scpp.md` has the semantics and the text form.

mod code;
mod expr;
mod program;
mod stmt;
mod types;
mod value;
mod visit;

pub(crate) use code::Code;
pub use expr::{Binary, BinaryOp, Expr, Label, Math, Variable};
pub use program::{
    Enum, EnumId, Field, Function, FunctionId, Local, LocalId, Program, Record, RecordId, Static, StaticId,
};
pub use stmt::{Ask, Emit, Flag, Mark, Step, Stmt, StmtKind, StubId};
pub use types::{Float, Int, Type};
pub use value::{Fault, Place, Value};
pub(crate) use value::{List, write_escaped};
pub use visit::{Visit, walk_expression, walk_statement};
pub(crate) use visit::{each_statement, each_statement_mut, rewrite};

/// Defines a typed index into a table.
macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
        pub struct $name(pub u32);

        impl $name {
            /// Its position in its table.
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl From<usize> for $name {
            fn from(index: usize) -> Self {
                Self(index as u32)
            }
        }
    };
}
pub(crate) use id;
