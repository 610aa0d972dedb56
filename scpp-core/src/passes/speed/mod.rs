//! Makes a finished program quicker to run, and changes nothing that it does.

mod inline;
mod place;
mod receivers;

use crate::ir::{Function, Program};
use crate::system::System;

impl System {
    /// The program with less work in it, for an engine that runs it. The system must [verify](System::verify).
    ///
    /// Methods of one fixed object name its fields directly, and short functions are written out where they are called.
    /// Each function keeps its number, and each of the user's statements its span.
    #[must_use]
    pub fn optimised_program(&self) -> Program {
        let mut functions: Vec<Function> = self.program.functions.clone();
        receivers::fix(self, &mut functions);
        inline::inline(self, &mut functions);
        let Program { records, enums, statics, .. } = &self.program;
        Program { records: records.clone(), enums: enums.clone(), statics: statics.clone(), functions }
    }
}
