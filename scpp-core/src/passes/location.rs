//! Where values are kept, as analyses see it: all objects of a class share their fields, and an array is one place.

use crate::ir::{Expr, Function, FunctionId, LocalId, Program, RecordId, StaticId, Step, Type, Variable};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Location {
    Local(FunctionId, LocalId),
    Field(RecordId, u32),
    Static(StaticId),
    Result(FunctionId),
}

/// Finds the locations that the code of one function names.
#[derive(Clone, Copy)]
pub(crate) struct Locator<'a> {
    pub(crate) program: &'a Program,
    pub(crate) id: FunctionId,
}

impl<'a> Locator<'a> {
    pub(crate) fn all(program: &'a Program) -> impl Iterator<Item = Self> {
        (0..program.functions.len()).map(move |index| Self { program, id: index.into() })
    }

    pub(crate) fn function(self) -> &'a Function {
        &self.program[self.id]
    }

    pub(crate) fn local(self, local: LocalId) -> Location {
        Location::Local(self.id, local)
    }

    pub(crate) fn variable(self, variable: Variable) -> Option<Location> {
        match variable {
            Variable::Local(local) => Some(self.local(local)),
            Variable::Global(field) => Some(Location::Field(self.function().receiver?, field)),
            Variable::Static(id) => Some(Location::Static(id)),
        }
    }

    /// What an assignment writes.
    pub(crate) fn target(self, variable: Variable, path: &[Step]) -> Option<Location> {
        let (mut location, mut ty) =
            (self.variable(variable)?, self.program.type_of_variable(self.function(), variable)?);
        for step in path {
            (location, ty) = match (step, ty) {
                (Step::Field(field), Type::Record(record)) => {
                    (Location::Field(*record, *field), self.program.type_of_field(*record, *field)?)
                }
                (_, Type::Array(element, _)) => (location, &**element),
                _ => return None,
            };
        }
        Some(location)
    }

    /// What an expression reads, if it is a variable or a part of one.
    pub(crate) fn read(self, expr: &Expr) -> Option<Location> {
        match expr {
            Expr::Read(variable) => self.variable(*variable),
            Expr::Member(_, record, field) => Some(Location::Field(*record, *field)),
            Expr::At(array, _) => self.read(array),
            _ => None,
        }
    }

    /// What a pointer names, if the expression says so itself.
    pub(crate) fn pointee(self, pointer: &Expr) -> Option<Location> {
        match pointer {
            Expr::Ref(variable) => self.variable(*variable),
            Expr::RefField(_, record, field) => Some(Location::Field(*record, *field)),
            Expr::RefElement(array, _) => self.pointee(array),
            Expr::Offset(first, ..) if matches!(**first, Expr::RefElement(..)) => self.pointee(first),
            _ => None,
        }
    }
}
