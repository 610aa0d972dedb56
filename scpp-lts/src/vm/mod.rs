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

use scpp_core::ir::Program;
use scpp_core::source::Span;
use scpp_core::system::{Custom, System};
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
    /// What `code` was compiled from.
    program: Arc<Program>,
    code: code::Code,
    processes: Arc<[stubs::Process]>,
}

impl Image {
    /// With `visits`, machines know which statements they reach.
    pub(crate) fn new(system: &System, limits: Limits, visits: bool) -> Result<Self, Error> {
        let complaints = system.verify();
        if !complaints.is_empty() {
            return Err(Error::new(complaints, &system.sources));
        }
        let refuse = |diagnostic: Diagnostic| Error::new([diagnostic], &system.sources);
        let program: Arc<Program> = Arc::new(system.optimised_program());
        let code: code::Code = compile::compile(system, &program, visits).map_err(refuse)?;
        let processes = system.customs.iter().map(|custom: &Custom| stubs::Process::new(system, custom));
        let processes: Arc<[stubs::Process]> = processes.collect::<Result<_, _>>().map_err(refuse)?;
        Ok(Self {
            system: Arc::new(system.clone()),
            actions: Arc::new(Actions::new()),
            limits,
            program,
            code,
            processes,
        })
    }

    /// The same system with visits. Packed states mean the same to both.
    pub(crate) fn with_visits(&self) -> Self {
        Self {
            system: self.system.clone(),
            actions: self.actions.clone(),
            limits: self.limits,
            program: self.program.clone(),
            code: compile::compile(&self.system, &self.program, true).expect("it was compiled before"),
            processes: self.processes.clone(),
        }
    }

    /// The statements that [`Machine::visited`] counts.
    pub(crate) fn statements(&self) -> &[Span] {
        &self.code.statements
    }

    pub(crate) fn error(&self, diagnostic: Diagnostic) -> Error {
        Error::new([diagnostic], &self.system.sources)
    }
}
