//! The text form of SCPP: `Display` and `FromStr` for [`Program`](crate::ir::Program) and
//! [`System`](crate::system::System). It keeps everything but spans, and of a refusal only the message.

mod lex;
mod names;
mod parse;
mod parse_code;
mod print;

use crate::ir::{BinaryOp, Flag};
use crate::system::OperationKind;

pub(crate) use print::Printer;

const OPERATORS: [(&str, BinaryOp); 16] = [
    ("+", BinaryOp::Plus),
    ("-", BinaryOp::Minus),
    ("*", BinaryOp::Multiply),
    ("/", BinaryOp::Divide),
    ("%", BinaryOp::Remainder),
    ("&", BinaryOp::BitAnd),
    ("|", BinaryOp::BitOr),
    ("^", BinaryOp::BitXor),
    ("<<", BinaryOp::ShiftLeft),
    (">>", BinaryOp::ShiftRight),
    ("==", BinaryOp::Equals),
    ("!=", BinaryOp::NotEquals),
    (">", BinaryOp::GreaterThan),
    (">=", BinaryOp::GreaterEqual),
    ("<", BinaryOp::SmallerThan),
    ("<=", BinaryOp::SmallerEqual),
];

const FLAGS: [(&str, Flag); 4] =
    [("continue", Flag::Continue), ("break", Flag::Break), ("case", Flag::Case), ("goto", Flag::Goto)];

const OPERATIONS: [(&str, OperationKind); 4] = [
    ("call", OperationKind::Call),
    ("load", OperationKind::Load),
    ("store", OperationKind::Store),
    ("tick", OperationKind::Tick),
];

/// The spelling of `item` in one of the tables above.
fn spelling<T: PartialEq>(table: &[(&'static str, T)], item: &T) -> &'static str {
    table.iter().find(|(_, other)| other == item).map_or("?", |(text, _)| text)
}
