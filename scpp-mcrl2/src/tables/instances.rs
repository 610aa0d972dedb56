//! The versions of functions that a specification holds.
//!
//! A method that is called on a [`Spot`] gets a version for that receiver, which reaches its fields in one step.

use scpp_core::ir::{FunctionId, Stmt};

use super::{Spot, Tables};

/// How many statements the second and later versions of methods may have together.
const BUDGET: usize = 400;

/// One version of a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Instance(pub(crate) usize);

/// The names that go with an instance.
#[derive(Clone)]
pub(crate) struct Symbols {
    /// The mapping that runs it.
    pub(crate) entry: String,
    /// The mapping that takes its result to the caller.
    pub(crate) exit: String,
    /// The constant of sort `Code`, if a lambda can hold it.
    pub(crate) code: Option<String>,
}

fn size(block: &[Stmt]) -> usize {
    block.iter().map(|statement| 1 + statement.kind.blocks().into_iter().map(|b| size(b)).sum::<usize>()).sum()
}

impl Tables<'_> {
    /// The version of a function for a receiver if that is worth its text, and otherwise the one for any.
    pub(crate) fn instance(&mut self, id: FunctionId, receiver: Option<Spot>) -> Instance {
        let function = &self.system.program[id];
        let is_library = self.system.sources.get(function.span.file).is_some_and(|file| file.is_built_in());
        let mut key = (id, receiver.filter(|_| !is_library));
        if key.1.is_some() && !self.instances.contains_key(&key) && self.instances.keys().any(|known| known.0 == id) {
            match self.repeated + size(&function.body) {
                repeated @ ..=BUDGET => self.repeated = repeated,
                _ => key.1 = None,
            }
        }
        Instance(self.instances.get_index_of(&key).unwrap_or_else(|| {
            let member = key.1.as_ref().filter(|spot| !spot.fields.is_empty());
            let suffix = member.and_then(|spot| self.words(spot).pop()).unwrap_or_default();
            let entry = self.names.global(&format!("{} {suffix}", function.name));
            let symbols = Symbols { exit: self.names.global(&format!("{entry}_return")), entry, code: None };
            self.instances.insert_full(key, symbols).0
        }))
    }

    /// The function of an instance, and its receiver if that is fixed.
    pub(crate) fn origin(&self, instance: Instance) -> Option<(FunctionId, Option<Spot>)> {
        self.instances.get_index(instance.0).map(|(key, _)| key.clone())
    }

    pub(crate) fn symbols(&self, instance: Instance) -> &Symbols {
        &self.instances[instance.0]
    }

    /// The names of the version of a function for any receiver.
    pub(crate) fn function(&mut self, id: FunctionId) -> &Symbols {
        let instance = self.instance(id, None);
        self.symbols(instance)
    }

    /// The constant that stands for a function in a lambda.
    pub(crate) fn code(&mut self, id: FunctionId) -> String {
        let instance = self.instance(id, None);
        let Symbols { entry, code, .. } = &mut self.instances[instance.0];
        code.get_or_insert_with(|| self.names.global(&format!("{entry}_code"))).clone()
    }
}
