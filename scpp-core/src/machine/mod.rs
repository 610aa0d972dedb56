//! The reference interpreter: slow, plain, and independent of the engines. It runs one path at a time.

mod expression;
mod memory;
mod statement;

use crate::ir::{Fault, FunctionId, Place, Program, Type, Value};
use crate::source::Span;
use crate::system::{Operation, OperationKind, Stub, System};
use crate::{Action, Diagnostic};

/// How many statements one call may run, unless [`Machine::with_fuel`] says otherwise.
const FUEL: u64 = 10_000_000;
/// How deep calls and blocks may nest together. This fits a stack of 2 MiB.
const MAX_DEPTH: u32 = 600;

/// How a call ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// It returned this value.
    Return(Value),
    /// An exception left it.
    Throw,
    /// The run ended with a fault.
    Fault(Fault),
    /// The run ended on purpose.
    Halt,
}

/// A program with its memory, on which functions can be called. The program must verify.
///
/// ```
/// use scpp_core::{Ending, Machine, ir::{FunctionId, Program, Value}};
///
/// let program: Program = "fn half(n: i32) -> i32 { return n / 2; }".parse()?;
/// let ending = Machine::new(&program).call(FunctionId(0), None, vec![Value::Number(-7)]);
/// assert_eq!(ending, Ok(Ending::Return(Value::Number(-3))));
/// # Ok::<(), scpp_core::Error>(())
/// ```
pub struct Machine<'a> {
    program: &'a Program,
    system: Option<&'a System>,
    memory: memory::Memory,
    chooser: Box<dyn FnMut(usize) -> usize + 'a>,
    actions: Vec<Action>,
    frame: Frame,
    fuel: u64,
    steps: u64,
    depth: u32,
    max_depth: u32,
    span: Span,
}

/// The running call.
struct Frame {
    function: FunctionId,
    receiver: Value,
    /// The root of each local in the memory.
    roots: Vec<u32>,
}

/// Why a run cannot go on.
enum Stop {
    Fault(Fault),
    Halt,
    Error(Box<Diagnostic>),
}

type Run<T> = Result<T, Stop>;

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Self::Fault(fault)
    }
}

/// A value or place of another type than its use wants, which only a cast in the source can bring about.
fn confusion() -> Stop {
    Stop::Error(Diagnostic::unsupported(Span::NONE, "a value that is used as another type").into())
}

impl<'a> Machine<'a> {
    /// A machine whose statics are zero, and that takes the first of any choice.
    pub fn new(program: &'a Program) -> Self {
        Self {
            program,
            system: None,
            memory: memory::Memory::new(program),
            chooser: Box::new(|_| 0),
            actions: Vec::new(),
            frame: Frame { function: FunctionId(0), receiver: Value::Null, roots: Vec::new() },
            fuel: FUEL,
            steps: 0,
            depth: 0,
            max_depth: MAX_DEPTH,
            span: Span::NONE,
        }
    }

    /// A machine that also knows the stubs of a system. Begin with [`Machine::start`].
    pub fn for_system(system: &'a System) -> Self {
        Self { system: Some(system), ..Self::new(&system.program) }
    }

    /// Lets `chooser` pick among `n` ways on, where there are two or more. A stub first picks among returning and
    /// each of its exceptions, and then its result and each output.
    #[must_use]
    pub fn with_chooser(self, chooser: impl FnMut(usize) -> usize + 'a) -> Self {
        Self { chooser: Box::new(chooser), ..self }
    }

    /// Sets how many statements one call may run.
    #[must_use]
    pub fn with_fuel(self, fuel: u64) -> Self {
        Self { fuel, ..self }
    }

    /// For use on the large stack that front ends run on.
    pub(crate) fn on_large_stack(self) -> Self {
        Self { max_depth: MAX_DEPTH * 20, ..self }
    }

    /// Takes the visible actions so far.
    pub fn take_actions(&mut self) -> Vec<Action> {
        std::mem::take(&mut self.actions)
    }

    /// The pointer to a new zeroed value, to serve as a receiver or a reference.
    pub fn allocate(&mut self, ty: &Type) -> Value {
        let root = self.memory.add(Type::Array(ty.clone().into(), 1), Value::OrderedSet(vec![self.program.zero(ty)]));
        Value::HeapRef(Place { root, path: vec![0], past: false })
    }

    /// What a pointer names, if anything.
    pub fn load(&self, pointer: &Value) -> Option<&Value> {
        self.memory.get(pointer).ok()
    }

    /// Calls a function. It is an error if the run is refused, or uses up its fuel or its stack.
    pub fn call(
        &mut self,
        function: FunctionId,
        receiver: Option<Value>,
        arguments: Vec<Value>,
    ) -> Result<Ending, Box<Diagnostic>> {
        (self.steps, self.depth) = (0, 0);
        match self.invoke(function, receiver.unwrap_or(Value::Null), arguments) {
            Ok(Some(value)) => Ok(Ending::Return(value)),
            Ok(None) => Ok(Ending::Throw),
            Err(Stop::Halt) => Ok(Ending::Halt),
            Err(Stop::Fault(fault)) => {
                self.actions.push(Action::Fault(fault));
                Ok(Ending::Fault(fault))
            }
            Err(Stop::Error(mut error)) => {
                error.span = error.span.or(self.span);
                Err(error)
            }
        }
    }

    /// Builds the objects of the system.
    pub fn start(&mut self) -> Result<Ending, Box<Diagnostic>> {
        match self.system {
            Some(system) => self.drive(system.start, Vec::new()),
            None => Ok(Ending::Return(Value::VoidType)),
        }
    }

    /// Performs an operation of the system, with the choice at one position of each of its domains.
    pub fn perform(&mut self, operation: &Operation, positions: &[usize]) -> Result<Ending, Box<Diagnostic>> {
        let choices =
            operation.parameters.iter().zip(positions).filter_map(|(domain, &position)| domain.choices.get(position));
        let (mut labels, arguments): (Vec<_>, _) =
            choices.map(|choice| (choice.label.clone(), choice.value.clone())).unzip();
        let (object, name) =
            (self.system.map(|system| system.name.clone()).unwrap_or_default(), operation.name.clone());
        self.actions.extend(match operation.kind {
            OperationKind::Call => Some(Action::Call { object, method: name, arguments: labels }),
            OperationKind::Load => None,
            OperationKind::Store => labels.pop().map(|value| Action::Store { object, field: name, value }),
            OperationKind::Tick => labels.pop().map(Action::Tick),
        });
        self.drive(operation.driver, arguments)
    }

    fn drive(&mut self, driver: FunctionId, arguments: Vec<Value>) -> Result<Ending, Box<Diagnostic>> {
        let ending = self.call(driver, None, arguments)?;
        if ending != Ending::Throw {
            return Ok(ending);
        }
        self.actions.push(Action::Fault(Fault::Terminate));
        Ok(Ending::Fault(Fault::Terminate))
    }

    fn stub(&self, position: usize) -> Run<&'a Stub> {
        self.system.and_then(|system| system.stubs.get(position)).ok_or_else(|| limit("a stub needs a system".into()))
    }

    fn choose(&mut self, ways: usize) -> usize {
        if ways > 1 { (self.chooser)(ways) % ways } else { 0 }
    }
}

fn limit(message: String) -> Stop {
    Stop::Error(Diagnostic::error("limit", Span::NONE, message).into())
}
