//! The virtual machine: compiled SCPP that runs from one packed state to the next.

mod arithmetic;
mod code;
mod compile;
mod expand;
mod labels;
mod layout;
mod machine;
mod memory;
mod pack;
mod processor;
mod refusal;
mod runs;
mod stubs;
mod trap;
mod word;

use std::sync::Arc;

use scpp_core::source::Span;
use scpp_core::system::System;
use scpp_core::{Diagnostic, Error};

pub(crate) use expand::MAX_BRANCHES;
pub(crate) use labels::Actions;
pub(crate) use machine::{Halt, Limits, Machine};
pub(crate) use pack::Phase;
pub(crate) use runs::{Note, Runs};
pub(crate) use stubs::{combinations, domains};

/// A compiled system, which any number of [`Machine`]s can share.
pub(crate) struct Image {
    pub(crate) system: Arc<System>,
    pub(crate) actions: Arc<Actions>,
    pub(crate) limits: Limits,
    code: code::Code,
    processes: Vec<stubs::Process>,
}

impl Image {
    /// With `visits`, machines know which statements they reach.
    pub(crate) fn new(system: &System, limits: Limits, visits: bool) -> Result<Self, Error> {
        let complaints = system.verify();
        if !complaints.is_empty() {
            return Err(Error::new(complaints, &system.sources));
        }
        Self::build(Arc::new(system.clone()), Arc::new(Actions::new()), limits, visits)
            .map_err(|diagnostic| Error::new([diagnostic], &system.sources))
    }

    /// The same system with visits. Packed states mean the same to both.
    pub(crate) fn with_visits(&self) -> Self {
        Self::build(self.system.clone(), self.actions.clone(), self.limits, true).expect("it was compiled before")
    }

    fn build(system: Arc<System>, actions: Arc<Actions>, limits: Limits, visits: bool) -> Result<Self, Diagnostic> {
        let code = compile::compile(&system, visits)?;
        let processes = system.customs.iter().map(|custom| stubs::Process::new(&system, custom));
        Ok(Self { processes: processes.collect::<Result<_, _>>()?, system, actions, limits, code })
    }

    /// The statements that [`Machine::visited`] counts.
    pub(crate) fn statements(&self) -> &[Span] {
        &self.code.statements
    }

    pub(crate) fn error(&self, diagnostic: Diagnostic) -> Error {
        Error::new([diagnostic], &self.system.sources)
    }
}
