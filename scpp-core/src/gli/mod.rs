//! The Generic Language Interface: how a language plugs in.
//!
//! A language names its own node types in [`Nodes`]. Its [`Indexer`] says what a type, variable or function is, and
//! its [`Interpreter`] says what one statement or expression is, leaving the children as its own nodes. The core asks
//! only for what the subject can reach, and it alone sequences side effects, makes temporaries, lowers loops, switches
//! and clean-ups, and makes stubs and labels. A [`FrontEnd`](crate::FrontEnd) reads the sources and hands both to a
//! [`Job`](crate::Job).
//!
//! `docs/front-end.md` walks through a whole language.

mod declaration;
mod input;
mod node;
mod rig;

use std::fmt::Debug;
use std::hash::Hash;

pub use declaration::{
    Class, Exception, Field, Function, FunctionKind, Method, Parameter, Pointer, PointerKind, Shape, Snippet, Storage,
    Type, Variable, View,
};
pub use input::{Input, Target};
pub use node::{Call, Expression, Handler, Loop, Modify, Statement};
pub use rig::{Answer, Invocation, Part, Rig, RigObject, RigStub, Setup};

use crate::Diagnostic;
use crate::source::{Sources, Span};

/// The node types of a language. Implement it on a unit struct. All nodes should be cheap to clone.
pub trait Nodes: Clone + Debug + 'static {
    /// A type. Handles of one class must be equal.
    type Type: Clone + Debug + Eq + Hash;
    /// A function, method, constructor or destructor.
    type Function: Clone + Debug + Eq + Hash;
    /// A parameter, local, temporary or global. Two declarations are two variables, whatever their names.
    type Variable: Clone + Debug + Eq + Hash;
    /// A dynamic type, for virtual calls and exceptions. A language with neither uses `()`.
    type Tag: Clone + Debug + Eq + Hash;
    /// A statement.
    type Statement: Clone + Debug;
    /// An expression.
    type Expression: Clone + Debug;
}

/// Answers questions about declarations: the paper's books.
///
/// A method is asked only when its answer is needed, and perhaps more than once.
pub trait Indexer<N: Nodes> {
    /// The files that spans point into.
    fn sources(&self) -> &Sources;

    /// The class that the user calls `name`, or an error that says why there is none.
    fn find_class(&mut self, name: &str) -> Result<N::Type, Diagnostic>;

    /// What a type is.
    fn ty(&mut self, ty: &N::Type) -> Type<N>;

    /// What a variable is.
    fn variable(&mut self, variable: &N::Variable) -> Variable<N>;

    /// What a function is, without its body.
    fn function(&mut self, function: &N::Function) -> Function<N>;

    /// The methods that can be called on an object of exactly this class, in the order of their declarations:
    /// private, static and inherited ones too, but not hidden or overridden ones, constructors or the destructor.
    fn methods(&mut self, class: &N::Type) -> Vec<Method<N>>;

    /// The constructors that can make a whole object of this class from nothing, so none that copy or move.
    /// With none, the object is just zeroed.
    fn constructors(&mut self, _class: &N::Type) -> Vec<N::Function> {
        Vec::new()
    }

    /// The classes that the user's sources define, for listing. Leave out templates.
    fn classes(&mut self) -> Vec<N::Type> {
        Vec::new()
    }

    /// The free function that the user calls `name`, to run in place of a class.
    fn find_function(&mut self, name: &str) -> Result<N::Function, Diagnostic> {
        Err(Diagnostic::error("unknown-name", Span::NONE, format!("there is no function `{name}`")))
    }

    /// The globals to initialise even if no translated function names them.
    fn eager_globals(&mut self) -> Vec<N::Variable> {
        Vec::new()
    }

    /// Whether the object that this parameter points to is the callee's to change and end, because it is a copy or
    /// because the bodies given so far free objects of its class. Each call from outside then gets a new one.
    fn takes_ownership(&mut self, _parameter: &N::Variable) -> bool {
        false
    }

    /// For a container that bounds cannot lay out by its shape, the silent method that adds an element to it. It takes
    /// a pointer to the element, and the container starts zeroed.
    fn adder(&mut self, _container: &N::Type) -> Option<N::Function> {
        None
    }

    /// A method without parameters that turns zeroed storage into an object of this class, which may be abstract,
    /// without running the user's code: it sets tags. It stands in for the constructors of a stub.
    fn preparer(&mut self, _class: &N::Type) -> Option<N::Function> {
        None
    }

    /// A method without parameters to run on the subject or a collaborator once it is built. It does what the code
    /// that makes such an object would do next, such as to give it an owner.
    fn finisher(&mut self, _class: &N::Type) -> Option<N::Function> {
        None
    }

    /// What a virtual call of `method` runs where the tag is `tag`. It takes the same receiver and arguments as
    /// `method`, so it may be a silent thunk. `None` if the two have nothing to do with each other.
    fn overrider(&mut self, _tag: &N::Tag, _method: &N::Function) -> Option<N::Function> {
        None
    }

    /// What an exception with this tag is; `None` if it is never thrown.
    fn exception(&mut self, _tag: &N::Tag) -> Option<Exception<N>> {
        None
    }

    /// If a handler of type `handler` takes an exception with this tag, the fields that lead from the thrown value
    /// to the part that the handler sees.
    fn catches(&mut self, _handler: &N::Type, _tag: &N::Tag) -> Option<Vec<u32>> {
        None
    }

    /// A silent function for a piece of source text from the project, such as an invariant.
    fn snippet(&mut self, _snippet: Snippet<'_, N>) -> Result<N::Function, Diagnostic> {
        Err(Diagnostic::error("unsupported", Span::NONE, "this language cannot read source text in a project"))
    }

    /// Whether a member object is always held by a pointer, as in Java. An object on the heap is then named after the
    /// [constant](Field::constant) field of a named object that points to it, directly or as an element of a
    /// [`Shape::Sequence`].
    fn members_are_references(&self) -> bool {
        false
    }

    /// Takes the notes, assumptions and warnings so far. An error here spoils the whole model, so put one that
    /// concerns a single function in its body, as a `Refuse`.
    fn take_diagnostics(&mut self) -> Vec<Diagnostic> {
        Vec::new()
    }
}

/// Says what one node of a function body is.
pub trait Interpreter<N: Nodes>: Indexer<N> {
    /// The body of a function, or `None` if it has none, which makes it a stub.
    fn body(&mut self, function: &N::Function) -> Option<N::Statement>;

    /// What a statement is, and where.
    fn statement(&mut self, statement: &N::Statement) -> (Statement<N>, Span);

    /// What an expression is, and where.
    fn expression(&mut self, expression: &N::Expression) -> (Expression<N>, Span);

    /// Whether the language leaves the order of operands open, but evaluates the right side of an assignment first,
    /// as C++ does. Otherwise all goes from left to right, as in Java.
    fn has_open_order(&self) -> bool {
        false
    }
}
