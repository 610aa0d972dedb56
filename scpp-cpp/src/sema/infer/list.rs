//! Lists what has been inferred, for those who must declare it.

use crate::ast::Symbol;
use crate::sema::Sema;
use crate::sema::entity::{Entity, FnId, ScopeId};
use crate::sema::types::{Kind, Ty};

impl Sema {
    /// The inferred classes and enums, in the order of their making.
    pub(crate) fn inferred_types(&self) -> Vec<Ty> {
        let mut types: Vec<Ty> = self.inference.types.keys().copied().collect();
        types.sort_by_key(|ty| ty.number());
        types
    }

    /// The inferred type aliases, constants, variables and functions of a scope, by name. Overloads count once.
    pub(crate) fn inferred_names(&self, scope: ScopeId) -> Vec<(Symbol, Entity)> {
        let is_inferred = |name: Symbol, entity: &Entity| match *entity {
            Entity::Type(ty) => {
                !matches!(self.kind(ty), Kind::Class(_) | Kind::Enum(_))
                    && self.inference.evidence.contains_key(&format!("{}{name}", self.prefix(scope)))
            }
            Entity::Constant(term) => self.inference.constants.contains_key(&term),
            Entity::Variable(variable) => self.inference.variables.contains(&variable),
            _ => false,
        };
        let bound =
            self[scope].names.iter().flat_map(|(&name, all)| all.iter().map(move |one| (name, one.entity.clone())));
        let mut names: Vec<(Symbol, Entity)> = bound.filter(|(name, entity)| is_inferred(*name, entity)).collect();
        if self.inference.results.keys().any(|&(home, _)| home == scope) {
            let functions =
                self.all_functions().filter(|&own| self[own].home == scope && self.is_inferred_function(own));
            names.extend(functions.map(|function| (self[function].name, Entity::Function(function))));
        }
        names.sort_by_key(|(name, _)| name.as_str());
        names.dedup_by_key(|(name, _)| *name);
        names
    }

    pub(crate) fn is_inferred_function(&self, function: FnId) -> bool {
        let own = &self[function];
        own.declaration.is_none() && self.inference.results.contains_key(&(own.home, own.name))
    }

    /// The callees whose calls have no effect, as the code spells them: `LOG`, `log::info`, `Serial.print`.
    pub(crate) fn ignored_callees(&self) -> impl Iterator<Item = &str> {
        self.inference.ignored.iter().map(String::as_str)
    }

    /// Whether a function is no part of the model because its calls have no effect.
    pub(crate) fn is_always_ignored(&self, function: FnId) -> bool {
        let name: &str = &self[function].name;
        let is_named: bool = self.ignored_callees().any(|callee| callee.rsplit([':', '.']).next() == Some(name));
        is_named && !self.inference.asked.contains(&function)
    }
}
