//! The value of a field in some state.

use std::fmt;

use scpp_core::ir::Value;
use serde::{Serialize, Serializer};

/// A field of the subject, or a global, with its value. It displays as `name = value`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Field {
    /// Its path from the subject, such as `act1.length`.
    pub name: String,
    /// Its value, which is serialised as it stands in a label.
    #[serde(serialize_with = "as_text")]
    pub value: Value,
}

fn as_text<S: Serializer>(value: &Value, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(value)
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {}", self.name, self.value)
    }
}
