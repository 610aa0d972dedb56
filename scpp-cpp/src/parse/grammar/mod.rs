//! The grammar of C++98 to C++20, one function for each production.
//!
//! A rule that has many alternatives looks at the next token to pick one. Where a text has two readings, both are
//! kept: see [`crate::ast`].

mod classes;
mod declarations;
mod declarators;
mod expressions;
mod lambdas;
mod names;
mod primaries;
mod recovery;
mod specifiers;
mod statements;
mod templates;
mod undefined;

pub(super) use declarations::file_declaration;
pub(super) use declarators::type_id;
pub(super) use expressions::expression;
pub(super) use statements::function_body;

use crate::ast::Symbol;

/// Where a declaration stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Scope {
    Namespace,
    /// In the class of this name.
    Class(Option<Symbol>),
    Block,
    Parameter,
    /// A type without a declared name.
    Type,
}

impl Scope {
    /// Whether functions can be defined here.
    fn is_outer(self) -> bool {
        matches!(self, Scope::Namespace | Scope::Class(_))
    }
}
