//! A composed system: the translated objects, with a top interface above them and stubs below.
//!
//! A run calls [`System::start`] and is then in a *stable state*. From each stable state it can perform any
//! [`Operation`] with any combination of arguments, whose driver leads to the next stable state. Everything else that
//! is visible comes from the program's `Emit`, `Ask` and `Fault` statements and from faults in expressions, so an
//! engine needs to know nothing of objects, views, time or properties.

use serde::{Deserialize, Serialize};

use crate::Diagnostic;
use crate::ir::{FunctionId, Program, Value};
use crate::source::{Sources, Span};

/// All that an engine needs to make a model.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct System {
    /// The name of the subject.
    pub name: String,
    /// The code and the variables.
    pub program: Program,
    /// Builds the objects. It has no receiver, parameters or result.
    pub start: FunctionId,
    /// The top interface: what the user can do in a stable state.
    pub operations: Vec<Operation>,
    /// The bottom interface, indexed by [`StubId`](crate::ir::StubId).
    pub stubs: Vec<Stub>,
    /// The hand-written processes that answer for some stubs.
    pub customs: Vec<Custom>,
    /// The fields that describe a state to people.
    pub watches: Vec<Watch>,
    /// What [`Action::Violation`](crate::Action::Violation) counts.
    pub properties: Vec<Property>,
    /// Returns false in the stable states from which no operation starts, which makes the model partial. It is
    /// called like a [`Watch`].
    pub constraint: Option<FunctionId>,
    /// The objects that labels can name, each with its methods and fields, whether or not a run gets to them.
    pub objects: Vec<Object>,
    /// Assumptions, warnings and notes.
    pub diagnostics: Vec<Diagnostic>,
    /// The files that spans point into.
    #[serde(skip)]
    pub sources: Sources,
}

impl System {
    /// A system that runs `start` and then offers nothing.
    pub fn new(name: impl Into<String>, program: Program, start: FunctionId) -> Self {
        Self {
            name: name.into(),
            program,
            start,
            operations: Vec::new(),
            stubs: Vec::new(),
            customs: Vec::new(),
            watches: Vec::new(),
            properties: Vec::new(),
            constraint: None,
            objects: Vec::new(),
            diagnostics: Vec::new(),
            sources: Sources::default(),
        }
    }
}

/// Something that the user can do to the subject.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Operation {
    /// Which action it starts with.
    pub kind: OperationKind,
    /// The method or field.
    pub name: String,
    /// One for each parameter of the driver.
    pub parameters: Vec<Domain>,
    /// Runs after the first action, with the [`Choice::value`]s as arguments. It has no receiver or result.
    pub driver: FunctionId,
    /// Where the method or field is declared.
    pub span: Span,
}

/// The action that an [`Operation`] starts with. Its object is [`System::name`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum OperationKind {
    /// `call(object, name, [labels])`. The driver emits the `return` or `throw`.
    Call,
    /// None: the driver emits the `load` before any other action or choice, and nothing after it.
    Load,
    /// `store(object, name, label)`, with one parameter.
    Store,
    /// `tick(label)`, with one parameter.
    Tick,
}

/// The values that an input can take: a bound, spelt out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Domain {
    /// The key in `[bounds]` that sets it, such as `Actuator.move.delta`.
    pub key: String,
    /// Never empty, and no label twice.
    pub choices: Vec<Choice>,
    /// Whether the values are a guess, and neither given by the user nor all that the type has.
    pub guessed: bool,
}

/// One value of a [`Domain`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Choice {
    /// How it shows.
    pub label: Value,
    /// The boolean, integer or float that the program gets. For anything larger, the program builds it from a number.
    pub value: Value,
}

/// A method or function that answers anything within its bounds. See [`Ask`](crate::ir::Ask).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stub {
    /// Its class, or `GlobalNamespace`.
    pub class: String,
    /// Its name in labels.
    pub method: String,
    /// What it returns; `None` shows as `void`.
    pub result: Option<Domain>,
    /// What it writes to its reference parameters.
    pub outputs: Vec<Domain>,
    /// The names of the exceptions that it can throw.
    pub throws: Vec<String>,
    /// Whether its actions show.
    pub visible: bool,
    /// The position in [`System::customs`] of the process that picks the answer, from among those above.
    pub custom: Option<usize>,
    /// Where it is declared.
    pub span: Span,
}

/// A hand-written process that stands in for an object.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Custom {
    /// The name of the object, or `GlobalNamespace`.
    pub object: String,
    /// The text of the file that defines it.
    pub text: String,
    /// That file.
    pub span: Span,
}

/// A field, as people see it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Watch {
    /// Its path from the subject, such as `act1.length`, or the name of a global.
    pub name: String,
    /// Returns its label. It has no receiver or parameters, and neither acts nor chooses. Call it on a copy of a
    /// state. In the middle of a call it may fault, and then the field has no value to show.
    pub function: FunctionId,
    /// Where the field is declared.
    pub span: Span,
}

/// A condition that the program checks as it runs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Property {
    /// The condition, in the source language.
    pub text: String,
    /// Whether it is checked at every action between objects, and not only between the user's calls.
    pub always: bool,
}

/// An object that labels can name.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Object {
    /// Its name in labels.
    pub name: String,
    /// The name of its class.
    pub class: String,
    /// Whether its class is stubbed.
    pub stubbed: bool,
    /// The methods and fields that its labels can name.
    pub members: Vec<String>,
}
