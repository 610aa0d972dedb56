//! The books of the paper's appendix B: what is known of each type, variable and function, and what is still required.
//!
//! Entries are made on demand. Naming a function indexes its declaration and puts its body on a work list; translating
//! that body finds its requirements. So only what the subject can reach is ever asked of the language.

mod dynamic;
mod ids;
mod rig;
mod types;

use std::collections::{HashMap, VecDeque};
use std::rc::Rc;

use indexmap::IndexMap;

pub(crate) use dynamic::Dynamic;
pub(crate) use ids::{ExpressionH, FunctionH, Ids, Numbered, StatementH, TagH, TypeH, VariableH};

use crate::Diagnostic;
use crate::gli::{self, FunctionKind, Interpreter, Storage};
use crate::ir::{Expr, Function, FunctionId, Program, Static, Stmt, Type, Value, Variable};
use crate::source::Span;

pub(crate) type Signature = gli::Function<Ids>;

/// Something that translated code needs, and that the rules cannot supply by themselves.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Requirement {
    /// The body of a function: its translation, or a stub.
    Function(FunctionH, FunctionId),
    /// The first value of a global.
    Global(VariableH, Variable),
    /// The body of the function that gives the time.
    Clock(FunctionId),
    /// The body of a function that is called after each access of this kind, to show it.
    Access(Access, FunctionId),
}

/// A read or write of a variable that may belong to another object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Access {
    pub(crate) owner: Owner,
    pub(crate) is_store: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Owner {
    Global(VariableH),
    /// A field of the object that the function gets as its argument.
    Field(TypeH, u32),
}

/// Operands whose order the language leaves open: the code of each, and its value.
pub(crate) struct OpenOrder {
    pub(crate) span: Span,
    pub(crate) function: FunctionH,
    pub(crate) operands: Vec<(Vec<Stmt>, Expr)>,
}

/// The global book.
pub(crate) struct Books<'a> {
    pub(crate) language: &'a mut dyn Interpreter<Ids>,
    pub(crate) program: Program,
    pub(crate) requirements: VecDeque<Requirement>,
    pub(crate) functions: IndexMap<FunctionH, FunctionId>,
    pub(crate) globals: IndexMap<VariableH, Variable>,
    pub(crate) dynamic: Dynamic,
    pub(crate) open_orders: Vec<OpenOrder>,
    /// Functions that give statics their first values, each with its place in the order.
    pub(crate) initialisers: Vec<(u32, FunctionId)>,
    /// Present if reads and writes between objects show.
    pub(crate) accesses: Option<HashMap<Access, FunctionId>>,
    types: types::Types,
    signatures: HashMap<FunctionH, Rc<Signature>>,
    variables: HashMap<VariableH, Rc<gli::Variable<Ids>>>,
    literals: HashMap<(Value, Type), Variable>,
    clock: Option<FunctionId>,
}

impl<'a> Books<'a> {
    pub(crate) fn new(language: &'a mut dyn Interpreter<Ids>) -> Self {
        Self {
            language,
            program: Program::default(),
            requirements: VecDeque::new(),
            functions: IndexMap::new(),
            globals: IndexMap::new(),
            dynamic: Dynamic::default(),
            open_orders: Vec::new(),
            initialisers: Vec::new(),
            accesses: None,
            types: types::Types::default(),
            signatures: HashMap::new(),
            variables: HashMap::new(),
            literals: HashMap::new(),
            clock: None,
        }
    }

    pub(crate) fn signature(&mut self, function: FunctionH) -> Rc<Signature> {
        self.signatures.entry(function).or_insert_with(|| Rc::new(self.language.function(&function))).clone()
    }

    pub(crate) fn variable(&mut self, variable: VariableH) -> Rc<gli::Variable<Ids>> {
        self.variables.entry(variable).or_insert_with(|| Rc::new(self.language.variable(&variable))).clone()
    }

    /// The function of the program, whose body is required from now on.
    pub(crate) fn function(&mut self, function: FunctionH) -> FunctionId {
        if let Some(&id) = self.functions.get(&function) {
            return id;
        }
        let head = self.head(function);
        let id = self.program.add_function(head);
        self.functions.insert(function, id);
        self.requirements.push_back(Requirement::Function(function, id));
        id
    }

    /// A function with this signature and no body.
    pub(crate) fn head(&mut self, function: FunctionH) -> Function {
        let signature = self.signature(function);
        let owner = signature.class.and_then(|class| self.class(class));
        let name = owner.map_or_else(|| signature.name.clone(), |class| format!("{}.{}", class.name, signature.name));
        let result = if signature.result_slot.is_some() { Type::Void } else { self.ty(signature.result) };
        let mut head = Function { span: signature.span, ..Function::new(name, result) };
        if signature.kind != FunctionKind::Static {
            head.receiver = signature.class.and_then(|class| self.record(class));
        }
        for variable in parameters(&signature) {
            let variable = self.variable(variable);
            head.add_local(&variable.name, self.ty(variable.ty));
        }
        head.parameters = head.locals.len() as u32;
        head
    }

    /// The static for a variable that is no local.
    pub(crate) fn global(&mut self, handle: VariableH) -> Variable {
        if let Some(&variable) = self.globals.get(&handle) {
            return variable;
        }
        let declared = self.variable(handle);
        let ty = self.ty(declared.ty);
        let variable = match &declared.storage {
            Storage::Constant(value) => self.constant(&declared.name, value.clone(), ty),
            _ => self.program.add_static(&declared.name, ty),
        };
        self.globals.insert(handle, variable);
        self.requirements.push_back(Requirement::Global(handle, variable));
        variable
    }

    pub(crate) fn literal(&mut self, value: Value, ty: Type) -> Variable {
        let key = (value, ty);
        let known = self.literals.get(&key).copied();
        let variable = known.unwrap_or_else(|| self.constant("literal", key.0.clone(), key.1.clone()));
        *self.literals.entry(key).or_insert(variable)
    }

    fn constant(&mut self, name: &str, value: Value, ty: Type) -> Variable {
        self.program.statics.push(Static { name: name.into(), ty, constant: Some(value) });
        Variable::Static((self.program.statics.len() - 1).into())
    }

    pub(crate) fn clock(&mut self) -> FunctionId {
        *self.clock.get_or_insert_with(|| {
            let id = self.program.add_function(Function::new("clock", Type::I64));
            self.requirements.push_back(Requirement::Clock(id));
            id
        })
    }

    /// The function that shows an access, if accesses show.
    pub(crate) fn access(&mut self, access: Access) -> Option<FunctionId> {
        Some(*self.accesses.as_mut()?.entry(access).or_insert_with(|| {
            let id = self.program.add_function(Function::new("", Type::Void));
            self.requirements.push_back(Requirement::Access(access, id));
            id
        }))
    }

    /// The next requirement. Once there is none, dynamic types are settled, which may bring more.
    pub(crate) fn next_requirement(&mut self) -> Option<Requirement> {
        while self.requirements.is_empty() && self.settle_dynamic_types() {}
        self.requirements.pop_front()
    }
}

/// The variables that a call sets: the result slot, and then the parameters.
pub(crate) fn parameters(signature: &Signature) -> impl Iterator<Item = VariableH> + '_ {
    signature.result_slot.into_iter().chain(signature.parameters.iter().map(|parameter| parameter.variable))
}

/// The complaint about a node that breaks the rules of the GLI.
pub(crate) fn misuse(span: Span, what: &str) -> Diagnostic {
    Diagnostic::error("ill-formed", span, format!("ill-formed GLI node: {what}"))
        .with_help("this is a fault of the front end, not of the source code")
}
