//! Writes the C++ that puts around the compiled class what composition has put around its model.
//!
//! The text rests on `harness/support/rig.hpp`, and stands after the user's sources.

mod driver;
mod inferred;
mod names;
mod spell;
mod stubs;
mod values;

use std::collections::HashSet;

use indexmap::IndexSet;
use scpp_core::Diagnostic;
use scpp_core::gli::{Invocation, Rig};
use scpp_core::ir::Value;
use scpp_core::source::Span;
use scpp_core::system::System;

use super::Sema;
use super::entity::{ClassId, FnId};
use super::tree::Cxx;
use super::types::Ty;

/// The parts of a test program that depend on the class.
#[derive(Debug, Default)]
pub(crate) struct Rigging {
    /// What stands before the sources: the declarations that were inferred.
    pub before: String,
    /// What stands after them.
    pub after: String,
    /// Why the program may not build, or not pass.
    pub warnings: Vec<Diagnostic>,
}

/// The text so far, by where it goes.
struct Writer<'a> {
    sema: &'a mut Sema,
    rig: &'a Rig<Cxx>,
    system: &'a System,
    /// The types whose values show in labels.
    shown: IndexSet<Ty>,
    /// The declarations of the functions that give the objects.
    accessors: Vec<String>,
    /// The rooms of objects, and the ways to private members.
    objects: Vec<String>,
    /// Functions and globals that no source defines.
    definitions: Vec<String>,
    /// Statements for before any initialiser of the user's.
    preparations: Vec<String>,
    /// The classes of which the tests make or stub an object.
    involved: IndexSet<ClassId>,
    /// The abstract classes that have a subclass here.
    derived: IndexSet<ClassId>,
    /// The functions that have a definition here.
    defined: HashSet<FnId>,
    warnings: Vec<Diagnostic>,
}

impl Sema {
    /// Writes the rig of a system.
    pub(crate) fn rigging(&mut self, rig: &Rig<Cxx>, system: &System) -> Rigging {
        let mut writer: Writer<'_> = Writer {
            sema: self,
            rig,
            system,
            shown: IndexSet::new(),
            accessors: Vec::new(),
            objects: Vec::new(),
            definitions: Vec::new(),
            preparations: Vec::new(),
            involved: IndexSet::new(),
            derived: IndexSet::new(),
            defined: HashSet::new(),
            warnings: Vec::new(),
        };
        let before: String = writer.inferred_declarations();
        let construction: String = writer.construction();
        writer.name_objects();
        writer.offer_operations();
        writer.define_stubs();
        let (raise, subclasses): (String, String) = (writer.raise(), writer.subclasses());
        let values: String = writer.descriptions();
        let preparations: String = block("[[gnu::constructor(102)]] static void prepare()", &writer.preparations);
        let sections: [String; 4] = [
            in_test_namespace("How values show in labels.", &[values]),
            in_test_namespace("The objects.", &[writer.accessors.join("\n"), subclasses, writer.objects.join("\n")]),
            format!("// The stubs.\n{}\n", writer.definitions.join("\n")),
            in_test_namespace("The subject, and what its user does.", &[preparations, construction, raise]),
        ];
        Rigging { before, after: sections.join("\n"), warnings: writer.warnings }
    }
}

impl Writer<'_> {
    /// The value, or a warning that `what` is left out.
    fn or_warn<T>(&mut self, value: Option<T>, what: &str, span: Span) -> Option<T> {
        if value.is_none() {
            let message: String = format!("the tests leave out `{what}`, since they cannot name one of its types");
            let help: &str = "give the type a name, or leave the member out of `methods` and `fields`";
            self.warnings.push(Diagnostic::warning("tests", span, message).with_help(help));
        }
        value
    }

    /// The `Method` of `rig.hpp`.
    fn method(&self, call: &Invocation<Cxx>) -> String {
        let mask = |positions: &[usize]| -> u64 { positions.iter().filter(|&&at| at < 64).map(|at| 1 << at).sum() };
        let name: String = literal(&self.sema.plain_name(call.function));
        match (mask(&call.outputs), mask(&call.buffers)) {
            (0, 0) => format!("{{{name}}}"),
            (outputs, buffers) => format!("{{{name}, {outputs:#b}, {buffers:#b}}}"),
        }
    }

    /// The types of a function's parameters.
    fn parameters(&mut self, function: FnId) -> Vec<Ty> {
        self.sema.signature(function).map(|signature| self.sema.list(signature.params).to_vec()).unwrap_or_default()
    }

    /// Notes that a function's arguments and result show in labels.
    fn show_signature(&mut self, function: FnId) {
        let result: Option<Ty> = self.sema.signature(function).ok().map(|signature| signature.result);
        let parameters: Vec<Ty> = self.parameters(function);
        self.shown.extend(parameters.into_iter().chain(result));
    }
}

/// A C++ string literal.
fn literal(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

/// The labels of some values, as an initialiser.
fn labels(values: &[Value]) -> String {
    format!("{{{}}}", values.iter().map(|value| literal(&value.to_string())).collect::<Vec<String>>().join(", "))
}

/// `head { lines }`, indented.
fn block(head: &str, lines: &[String]) -> String {
    let indented = lines.iter().flat_map(|line| line.lines()).map(|line| format!("  {line}\n"));
    format!("{head} {{\n{}}}", indented.collect::<String>())
}

fn in_test_namespace(comment: &str, parts: &[String]) -> String {
    let parts: Vec<&str> = parts.iter().map(String::as_str).filter(|part| !part.is_empty()).collect();
    format!("// {comment}\nnamespace scpp_test {{\n{}\n}} // namespace scpp_test\n", parts.join("\n\n"))
}
