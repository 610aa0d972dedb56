//! From SCPP to [`Code`].

mod expression;
mod flow;
mod function;
mod label;
mod place;
mod statement;

use std::collections::HashSet;

use indexmap::IndexSet;
use scpp_core::Diagnostic;
use scpp_core::ir::{Function, LocalId, Program, Type, Value};
use scpp_core::source::Span;
use scpp_core::system::{Stub, System};

use super::code::{Code, Op, Routine};
use super::memory::{Kind, MAX_WORDS, Object};
use super::word::{self, MAX_LAMBDAS, MAX_OBJECT_SIZE, MAX_OBJECTS, Pointer};
use function::Builder;

/// What must be known of a whole program before a function is compiled. A first, discarded compilation finds it.
#[derive(Default)]
struct Facts {
    /// The locals whose address is taken, by function.
    pointed_to: HashSet<(u32, LocalId), foldhash::fast::FixedState>,
    /// Whether an argument or a result may be an uninitialised scalar.
    passes_blanks: bool,
    /// The records and arrays that are written as constants. They are laid out after the statics.
    literals: IndexSet<(Value, Type)>,
    lambdas: IndexSet<u32>,
}

/// Compiles the program of a system. With `visits`, each statement that the user wrote notes that it is reached.
pub(super) fn compile(system: &System, program: &Program, visits: bool) -> Result<Code, Diagnostic> {
    let mut facts = Facts::default();
    let mut pass = |is_final: bool| {
        let mut code = Code::default();
        lay_out(system, &facts, &mut code)?;
        if visits {
            code.declarations.extend(system.program.functions.iter().map(|function: &Function| function.span));
            code.declarations.extend(system.stubs.iter().map(|stub: &Stub| stub.span));
        }
        // Position 0 stands for "nothing runs".
        (code.ops, code.spans, code.stop_at) = (vec![Op::Halt], vec![Span::NONE], vec![0]);
        for (number, function) in (0..).zip(&program.functions) {
            let body = Builder::build(system, &mut code, &mut facts, number, function, visits)?;
            let routine = if is_final { flow::finish(body, &mut code) } else { Routine::default() };
            code.routines.push(routine);
        }
        Ok(code)
    };
    pass(false)?;
    let mut code = pass(true)?;
    if facts.lambdas.len() > MAX_LAMBDAS {
        return Err(too_large(format!("more than {MAX_LAMBDAS} functions are used as values")));
    }
    code.lambdas = facts.lambdas.into_iter().collect();
    Ok(code)
}

fn too_large(message: String) -> Diagnostic {
    Diagnostic::error("limit", Span::NONE, message).with_help("make it smaller with a `define`, or stub its class")
}

/// The pointer to the static with this number. Literals are numbered after the program's statics.
fn static_pointer(number: usize) -> Pointer {
    Pointer::to(2 + number)
}

/// Places the constants, the variable statics and the states of custom processes.
fn lay_out(system: &System, facts: &Facts, code: &mut Code) -> Result<(), Diagnostic> {
    let program: &Program = &system.program;
    let statics = program.statics.iter().map(|variable| (&variable.name[..], &variable.ty, variable.constant.as_ref()));
    let all: Vec<_> = statics.chain(facts.literals.iter().map(|(value, ty)| ("a constant", ty, Some(value)))).collect();
    let memory = &mut code.memory;
    memory.first_cell = 2 + all.len();
    memory.objects = vec![Object::DEAD; memory.first_cell];
    for constants in [true, false] {
        memory.statics.start = memory.words.len();
        for (number, &(name, ty, value)) in all.iter().enumerate().filter(|(_, entry)| entry.2.is_some() == constants) {
            let (base, shape) = (memory.words.len(), code.layout.shape(program, ty));
            let size = code.layout[shape].size;
            if size > MAX_OBJECT_SIZE || base > MAX_WORDS / 2 || number > MAX_OBJECTS / 2 {
                return Err(too_large(format!("`{name}` is too large: the limit is {MAX_OBJECT_SIZE} scalars")));
            }
            memory.objects[static_pointer(number).object()] =
                Object { base: base as u32, size, shape, kind: Kind::Variable };
            match value {
                Some(value) => word::flatten(value, &mut memory.words),
                None => {
                    let first = (base - memory.statics.start) as u32;
                    code.static_pointers.extend(code.layout[shape].pointers.iter().map(|offset| first + offset));
                }
            }
            memory.words.resize(base + size as usize, 0);
        }
    }
    code.customs = memory.words.len() as u32;
    memory.words.resize(memory.words.len() + system.customs.len(), 0);
    memory.statics.end = memory.words.len();
    Ok(())
}
