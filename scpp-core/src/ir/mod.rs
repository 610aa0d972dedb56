//! SCPP, the intermediate language.

mod value;

pub use value::{Fault, Value};
pub(crate) use value::{List, write_escaped};
