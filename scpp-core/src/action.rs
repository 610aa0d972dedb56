//! The actions of a model, and their plain labels.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::ir::{Fault, List, Value};

/// One step of a model. It displays as its plain label.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant's example names its fields")]
pub enum Action {
    /// The hidden action, `tau`.
    Tau,
    /// `call(object, method, [arguments])`
    Call { object: String, method: String, arguments: Vec<Value> },
    /// `return(object, method, value)`, with `, [outputs]` if the method writes to references.
    Return { object: String, method: String, value: Value, outputs: Vec<Value> },
    /// `throw(object, method, exception)`
    Throw { object: String, method: String, exception: String },
    /// `load(object, field, value)`
    Load { object: String, field: String, value: Value },
    /// `store(object, field, value)`
    Store { object: String, field: String, value: Value },
    /// `tick(step)`
    Tick(Value),
    /// `fault(kind)`, after which nothing happens.
    Fault(Fault),
    /// `violation(n)`: the system's property number `n` is false here. Nothing happens afterwards.
    Violation(u32),
}

impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Tau => f.write_str("tau"),
            Self::Call { object, method, arguments } => {
                write!(f, "call({object}, {}, [{}])", Name(method), List(arguments))
            }
            Self::Return { object, method, value, outputs } if outputs.is_empty() => {
                write!(f, "return({object}, {}, {value})", Name(method))
            }
            Self::Return { object, method, value, outputs } => {
                write!(f, "return({object}, {}, {value}, [{}])", Name(method), List(outputs))
            }
            Self::Throw { object, method, exception } => {
                write!(f, "throw({object}, {}, {})", Name(method), Name(exception))
            }
            Self::Load { object, field, value } => write!(f, "load({object}, {}, {value})", Name(field)),
            Self::Store { object, field, value } => write!(f, "store({object}, {}, {value})", Name(field)),
            Self::Tick(step) => write!(f, "tick({step})"),
            Self::Fault(fault) => write!(f, "fault({fault})"),
            Self::Violation(property) => write!(f, "violation({property})"),
        }
    }
}

/// A name such as `operator()`, with whatever is syntax in a label written as `\xNN`.
struct Name<'a>(&'a str);

impl fmt::Display for Name<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match u8::try_from(c) {
            Ok(byte) if byte.is_ascii() => crate::ir::write_escaped(f, byte),
            _ => write!(f, "{c}"),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn label_syntax_in_names_and_strings_is_escaped() {
        let arguments = vec![Value::StringType(b"a|\"b\", (c)".to_vec()), Value::float(2.0), Value::float(0.5)];
        let action = Action::Call { object: "locks[0]".into(), method: "operator()".into(), arguments };
        assert_eq!(action.to_string(), r"call(locks[0], operator\x28\x29, ['a\x7c\x22b\x22\x2c \x28c\x29', 2.0, 0.5])");
    }
}
