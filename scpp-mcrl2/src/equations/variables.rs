//! The variables of one function's equations.
//!
//! The tools take time for each variable of a section in each of its equations. So registers with the same hint,
//! such as all temporaries, share their variables as far as each equation allows.

use std::collections::HashSet;

use indexmap::IndexMap;

use crate::names::Allocator;
use crate::term::Register;

pub(super) struct Variables<'f> {
    hints: &'f [String],
    pools: IndexMap<&'f str, Vec<String>>,
    scope: HashSet<String>,
}

/// What stands for a register until its equation is whole.
pub(super) fn placeholder(register: Register) -> String {
    if register == Register::MEMORY { "m".into() } else { format!("@{}@", register.0) }
}

/// The same for a new value of a register, in an equation that also has its old one.
pub(super) fn second_placeholder(register: Register) -> String {
    format!("@0{}@", register.0)
}

impl<'f> Variables<'f> {
    /// `hints` has one for each register.
    pub(super) fn new(hints: &'f [String]) -> Self {
        Self { hints, pools: IndexMap::new(), scope: ["k", "m", "v"].map(String::from).into() }
    }

    /// An equation with variables for its placeholders.
    pub(super) fn fill(&mut self, equation: &str, names: &mut Allocator) -> String {
        let (mut text, mut seen) = (String::new(), Vec::<(&str, &str)>::new());
        for (index, piece) in equation.split('@').enumerate() {
            let Some(hint) = piece.parse().ok().filter(|_| index % 2 == 1).map(|n: usize| &*self.hints[n]) else {
                text.push_str(piece);
                continue;
            };
            if !seen.contains(&(hint, piece)) {
                seen.push((hint, piece));
            }
            let rank = seen.iter().filter(|seen| seen.0 == hint).take_while(|seen| seen.1 != piece).count();
            let pool = self.pools.entry(hint).or_default();
            if rank == pool.len() {
                pool.push(names.variable(if hint.is_empty() { "t" } else { hint }, &mut self.scope));
            }
            text.push_str(&pool[rank]);
        }
        text
    }

    pub(super) fn declaration(&self) -> String {
        let values: String = self.pools.values().flatten().map(|name| format!("{name}, ")).collect();
        format!("var {values}v: Value; k: Stack; m: Memory;\n")
    }
}
