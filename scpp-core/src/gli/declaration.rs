//! What an indexer answers.

use super::Nodes;
use crate::Diagnostic;
use crate::ir::{Float, Int, Value};
use crate::source::Span;

/// A type.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Type<N: Nodes> {
    /// No value.
    Void,
    /// `true` or `false`.
    Bool,
    /// An integer or a character. A bit-field is an integer of its width.
    Int(Int),
    /// An IEEE float.
    Float(Float),
    /// An integer whose values have names.
    Enum {
        /// Its name.
        name: String,
        /// What it is at run time.
        int: Int,
        /// Bare names and numbers.
        enumerators: Vec<(String, i128)>,
    },
    /// A pointer or a reference.
    Pointer(Pointer<N>),
    /// A pointer that the core does not follow, such as a reference in a language where strings and lists are objects.
    /// It shows as `null`, or as the first of these views that applies.
    Handle(Vec<View<N>>),
    /// A function as a value, with a function that has its signature and need have no body.
    Lambda(N::Function),
    /// A fixed number of elements.
    Array(N::Type, u32),
    /// A class or struct.
    Class(Class<N>),
    /// The result of [`Expression::Tag`](super::Expression::Tag): a signed integer of 32 bits that is 0 for no type.
    /// Labels leave such fields out.
    Tag,
    /// A type that has no model. It holds nothing, and code that reads or writes it is refused.
    Refuse(Diagnostic),
}

/// A pointer type. All pointers behave alike; the rest says how labels show them and how bounds build them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pointer<N: Nodes> {
    /// What it points to.
    pub to: N::Type,
    /// How it is meant.
    pub kind: PointerKind,
    /// Whether a callee can give a value back through it.
    pub writable: bool,
}

impl<N: Nodes> Pointer<N> {
    /// A pointer that is not writable.
    pub fn new(to: N::Type, kind: PointerKind) -> Self {
        Self { to, kind, writable: false }
    }
}

/// How a pointer is meant. One to an object always shows as the object's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PointerKind {
    /// It shows as the one value that it points to, or `null`: a reference, or a value passed by hidden pointer.
    Reference,
    /// It shows as `null`, as the sequence from there to the end of its array, or as a single value if it is in none.
    Plain,
    /// It shows as `null`, or as the string up to the first 0.
    Text,
}

/// One way in which labels, bounds and the names of objects see a [`Type::Handle`]. Its functions are static and
/// silent, take one argument, and run none of the user's methods.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct View<N: Nodes> {
    /// What the handle is seen as.
    pub ty: N::Type,
    /// From a handle that is not null to whether this view applies.
    pub applies: N::Function,
    /// From such a handle to a value of `ty`.
    pub show: N::Function,
    /// From a value of `ty` to a handle. An item of a bound is read by the first view that has this and fits it.
    pub build: Option<N::Function>,
    /// Whether an input without a bound takes the values of `ty`.
    pub is_default: bool,
}

impl<N: Nodes> View<N> {
    /// A view for labels only.
    pub fn new(ty: N::Type, applies: N::Function, show: N::Function) -> Self {
        Self { ty, applies, show, build: None, is_default: false }
    }
}

/// A class.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Class<N: Nodes> {
    /// Its name without namespace or template arguments.
    pub name: String,
    /// Its whole name, if that is longer.
    pub qualified_name: Option<String>,
    /// Its bases and data members.
    pub fields: Vec<Field<N>>,
    /// Whether it is an object, or which kind of value.
    pub shape: Shape<N>,
    /// Whether it has a method that every object must override.
    pub is_abstract: bool,
    /// Where it is declared.
    pub span: Span,
}

impl<N: Nodes> Class<N> {
    /// A class of objects.
    pub fn new(name: impl Into<String>, fields: Vec<Field<N>>, span: Span) -> Self {
        Self { name: name.into(), qualified_name: None, fields, shape: Shape::Object, is_abstract: false, span }
    }
}

/// How a class shows in labels and is built from bounds. Hidden fields, tags and empty bases do not count.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Shape<N: Nodes> {
    /// It has an identity and a name, and calls on it are actions. All other shapes are values.
    Object,
    /// `{1, true}`: its fields.
    Fields,
    /// Its first field.
    Transparent,
    /// `[1, 2]`. Its first field points to a heap cell with exactly the elements, or is null.
    Sequence,
    /// `'go'`. Its first field points to a heap cell with the characters and a final 0, or is null.
    String,
    /// `'go'` or `[1, 2]`, as its first field is [`PointerKind::Text`] or not. Its second is the number of elements.
    View,
    /// `[1, 2]`. Its first field is null or points to the sentinel of a ring of nodes. A node's first field points to
    /// the next, its last is the element, and if it has three or more, its second points to the previous.
    Ring,
    /// Its second field if the first is true, and otherwise `null`.
    Optional,
    /// `{Stop, 1}`: the name of one of these alternatives, and then its value or the fields of that. Its first field is
    /// the position of the one that it holds. Its second is a record of two: room for the first alternative, and such a
    /// record for the rest.
    Variant(Vec<String>),
    /// Its first field, a pointer. The other fields may be zero.
    Pointer,
    /// Something to call, with a constructor whose one parameter is a [`Type::Lambda`].
    Callback(N::Function),
    /// It shows as its class's name, and is built by its constructor without parameters, or as zero.
    Opaque,
}

/// A base class or data member.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Field<N: Nodes> {
    /// Its name.
    pub name: String,
    /// Its type.
    pub ty: N::Type,
    /// Whether the user can load and store it, or reach the fields of this base.
    pub public: bool,
    /// Whether it cannot be stored to.
    pub constant: bool,
    /// Whether it is a base class: a part of this object, and no member with a name.
    pub base: bool,
    /// Whether it is the front end's own, so that labels and bounds leave it out. It starts as zero.
    pub hidden: bool,
    /// Where it is declared.
    pub span: Span,
}

impl<N: Nodes> Field<N> {
    /// A private data member.
    pub fn new(name: impl Into<String>, ty: N::Type, span: Span) -> Self {
        Self { name: name.into(), ty, public: false, constant: false, base: false, hidden: false, span }
    }
}

/// A variable.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Variable<N: Nodes> {
    /// Its name; empty for a temporary.
    pub name: String,
    /// Its type.
    pub ty: N::Type,
    /// How long it lives.
    pub storage: Storage<N>,
    /// Where it is declared.
    pub span: Span,
}

impl<N: Nodes> Variable<N> {
    /// A parameter or local.
    pub fn new(name: impl Into<String>, ty: N::Type, span: Span) -> Self {
        Self { name: name.into(), ty, storage: Storage::Local, span }
    }
}

/// How long a variable lives. All but locals start as zero, and are never destroyed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Storage<N: Nodes> {
    /// For one call.
    Local,
    /// For the whole run. Its [`Statement::Declare`](super::Statement::Declare) initialises it the first time.
    StaticLocal,
    /// For the whole run, and initialised before the subject is built.
    Global {
        /// Evaluated for its effect.
        initialiser: Option<N::Expression>,
        /// Lower ones are initialised first.
        order: u32,
    },
    /// For the whole run, with this value, which holds no pointers.
    Constant(Value),
    /// It is declared, but defined elsewhere. An object is a collaborator; anything else takes a value from its bound.
    External,
}

/// The signature of a function.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Function<N: Nodes> {
    /// Its bare name. A constructor has that of its class.
    pub name: String,
    /// What kind of function it is.
    pub kind: FunctionKind,
    /// The class that declares it. Unless it is [`FunctionKind::Static`], calls give it a pointer to one as receiver.
    pub class: Option<N::Type>,
    /// Its parameters.
    pub parameters: Vec<Parameter<N>>,
    /// The type of its result.
    pub result: N::Type,
    /// If present, the function builds its result in place: this variable is a pointer to the place, calls pass it
    /// before all other arguments, and they have no value.
    pub result_slot: Option<N::Variable>,
    /// Whether [`Interpreter::body`](super::Interpreter::body) has something for it.
    pub defined: bool,
    /// Whether it is no function of the user's (a library function, thunk or lambda), so that a call is no action.
    pub silent: bool,
    /// Whether an exception that leaves it is `fault(terminate)`.
    pub no_throw: bool,
    /// Where it is declared.
    pub span: Span,
}

impl<N: Nodes> Function<N> {
    /// A method of `class` or, without one, a free function. It has a body.
    pub fn new(name: impl Into<String>, class: Option<N::Type>, result: N::Type, span: Span) -> Self {
        let kind = if class.is_some() { FunctionKind::Method } else { FunctionKind::Static };
        Self {
            name: name.into(),
            kind,
            class,
            parameters: Vec::new(),
            result,
            result_slot: None,
            defined: true,
            silent: false,
            no_throw: false,
            span,
        }
    }
}

/// What kind of function something is. Calls of constructors and destructors are never actions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FunctionKind {
    /// A free function or static method, without a receiver.
    Static,
    /// A method.
    Method,
    /// It turns the storage that its receiver points to into an object. Its body initialises bases and members.
    Constructor,
    /// It ends an object. Its body destroys members and bases.
    Destructor,
}

/// A parameter.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parameter<N: Nodes> {
    /// The variable that the body knows it as.
    pub variable: N::Variable,
    /// Its default value, if that is a known boolean, number or null. It serves as a bound; calls pass all arguments.
    pub default: Option<Value>,
}

impl<N: Nodes> Parameter<N> {
    /// A parameter without a default.
    pub fn new(variable: N::Variable) -> Self {
        Self { variable, default: None }
    }
}

/// A method, as a class offers it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Method<N: Nodes> {
    /// The function.
    pub function: N::Function,
    /// The fields that lead from the object to the base that is the receiver.
    pub path: Vec<u32>,
    /// Whether the user can call it.
    pub public: bool,
}

impl<N: Nodes> Method<N> {
    /// A public method of the class itself.
    pub fn new(function: N::Function) -> Self {
        Self { function, path: Vec::new(), public: true }
    }
}

/// A type that is thrown.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Exception<N: Nodes> {
    /// Its name in labels.
    pub name: String,
    /// The type of the thrown value.
    pub ty: N::Type,
    /// A method without parameters, called on the thrown value when the last handler is done with it.
    pub destructor: Option<N::Function>,
}

impl<N: Nodes> Exception<N> {
    /// An exception without a destructor.
    pub fn new(name: impl Into<String>, ty: N::Type) -> Self {
        Self { name: name.into(), ty, destructor: None }
    }
}

/// Source text from a project, of which a function without parameters is wanted.
#[derive(Debug)]
#[non_exhaustive]
pub enum Snippet<'a, N: Nodes> {
    /// A method of the class, with access to all its members, that returns the value of this condition.
    Condition(&'a N::Type, &'a str),
    /// A method of the class that evaluates this expression, such as `begin(4)`, and returns nothing.
    Effect(&'a N::Type, &'a str),
    /// A free function that throws some value of the type with this name.
    Throw(&'a str),
}
