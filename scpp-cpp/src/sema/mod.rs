//! Name and type resolution: from the syntax tree to a typed tree that the core can read.
//!
//! All state is in one [`Sema`], whose methods are spread over the modules by topic. Declarations are bound in order;
//! bodies, initialisers and instances are resolved when something asks for them.

mod body;
mod constant;
mod convert;
mod declare;
mod entity;
mod expr;
mod fail;
mod harness;
mod infer;
mod interface;
mod lookup;
mod object;
mod overload;
mod scope;
mod template;
#[cfg(test)]
mod tests;
mod tree;
mod types;

use std::collections::HashMap;

use scpp_core::Diagnostic;
use scpp_core::source::Sources;

use crate::ast::Symbol;
use entity::{ScopeId, Tables, VarId};
use fail::{Fail, Res};
use scope::{Position, Scope, ScopeKind};
use types::{Ty, Types};

pub(crate) use harness::Rigging;
pub(crate) use infer::Inference;
pub(crate) use interface::Program;

/// The widths that the compiler chooses.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Target {
    pub int_bits: u32,
    pub long_bits: u32,
    pub char_is_signed: bool,
}

/// What kind of context an expression or type stands in.
#[derive(Clone, Copy, Debug, Default)]
struct Mode {
    /// Ill-formed code only removes a candidate.
    is_substituting: bool,
    /// It is the operand of `sizeof`, `decltype` or the like.
    is_unevaluated: bool,
    /// It must be a constant expression.
    is_constant: bool,
}

/// What resolution has come across since the flag was cleared.
#[derive(Clone, Copy, Debug, Default)]
struct Seen {
    template_parameter: bool,
    this: bool,
    /// Something that may throw.
    throw: bool,
}

/// One program, as far as it has been resolved.
pub(crate) struct Sema {
    target: Target,
    sources: Sources,
    types: Types,
    tables: Tables,
    /// Where names are looked up and bound.
    scope: ScopeId,
    /// The declaration at namespace scope that is being read.
    position: Position,
    mode: Mode,
    seen: Seen,
    depth: u32,
    declarations: u32,
    instances: u32,
    /// The classes and enums that have been defined, by the address of their syntax.
    definitions: HashMap<(usize, ScopeId), Res<Ty>>,
    /// Names in declarations that failed, and so could not be bound.
    broken: HashMap<Symbol, Fail>,
    /// The defined globals, in order.
    globals: Vec<VarId>,
    specials: declare::Specials,
    helpers: object::Helpers,
    inference: Inference,
    diagnostics: Vec<Diagnostic>,
}

impl Sema {
    pub(crate) fn new(target: Target, sources: Sources, inference: Inference) -> Self {
        let mut sema = Sema {
            target,
            sources,
            types: Types::default(),
            tables: Tables::default(),
            scope: ScopeId::GLOBAL,
            position: Position::END,
            mode: Mode::default(),
            seen: Seen::default(),
            depth: 0,
            declarations: 0,
            instances: 0,
            definitions: HashMap::new(),
            broken: HashMap::new(),
            globals: Vec::new(),
            specials: declare::Specials::default(),
            helpers: object::Helpers::default(),
            inference,
            diagnostics: Vec::new(),
        };
        sema.add(Scope::new(ScopeKind::Namespace { name: None, is_inline: false }, None, Position::END));
        sema
    }

    fn in_mode<T>(&mut self, mode: Mode, run: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.mode, mode);
        let result = run(self);
        self.mode = outer;
        result
    }

    fn unevaluated<T>(&mut self, run: impl FnOnce(&mut Self) -> T) -> T {
        let throw = self.seen.throw;
        let result = self.in_mode(Mode { is_unevaluated: true, is_constant: false, ..self.mode }, run);
        self.seen.throw = throw;
        result
    }
}
