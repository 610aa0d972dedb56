//! A builder for the body of one function.

use super::{BinaryOp, Expr, Flag, Function, FunctionId, LocalId, Mark, Program, Stmt, StmtKind, Type, Variable};
use crate::Diagnostic;
use crate::source::Span;

/// A function in the making. Statements are added to the innermost open block.
pub(crate) struct Code {
    pub(crate) function: Function,
    /// The innermost open block.
    pub(crate) out: Vec<Stmt>,
    /// The span of the statements to come.
    pub(crate) span: Span,
    marks: u32,
}

impl Code {
    pub(crate) fn new(name: impl Into<String>, result: Type) -> Self {
        Self::of(Function::new(name, result))
    }

    /// Starts the body of a function that has its signature.
    pub(crate) fn of(function: Function) -> Self {
        Self { span: function.span, function, out: Vec::new(), marks: 0 }
    }

    /// Adds a parameter. All must be added before any other local.
    pub(crate) fn parameter(&mut self, name: &str, ty: Type) -> Expr {
        self.function.parameters += 1;
        Expr::local(self.function.add_local(name, ty))
    }

    /// The receiver, if there is one, and all parameters: what is needed to pass the call on.
    pub(crate) fn own_arguments(&self) -> (Option<Expr>, Vec<Expr>) {
        (
            self.function.receiver.map(|_| Expr::This),
            (0..self.function.parameters).map(|n| Expr::local(LocalId(n))).collect(),
        )
    }

    pub(crate) fn temporary(&mut self, ty: Type) -> LocalId {
        self.function.add_local("", ty)
    }

    pub(crate) fn mark(&mut self, flag: Flag) -> Mark {
        self.marks += 1;
        Mark { flag, label: self.marks }
    }

    pub(crate) fn push(&mut self, kind: StmtKind) {
        // Most blocks have one statement, and a statement is large.
        self.out.reserve_exact(usize::from(self.out.is_empty()));
        self.out.push(Stmt::new(kind, self.span));
    }

    pub(crate) fn refuse(&mut self, mut diagnostic: Diagnostic) {
        diagnostic.span = diagnostic.span.or(self.span);
        self.push(StmtKind::Refuse(Box::new(diagnostic)));
    }

    pub(crate) fn assign(&mut self, variable: Variable, value: Expr) {
        self.push(StmtKind::Assign { variable, path: Vec::new(), value });
    }

    pub(crate) fn set(&mut self, local: LocalId, value: Expr) {
        self.assign(Variable::Local(local), value);
    }

    /// Puts a value in a new temporary.
    pub(crate) fn hold(&mut self, value: Expr, ty: Type) -> LocalId {
        let local = self.temporary(ty);
        self.set(local, value);
        local
    }

    /// Reads what a pointer names into a new temporary.
    pub(crate) fn load(&mut self, pointer: Expr, ty: Type) -> Expr {
        let local = self.temporary(ty);
        self.push(StmtKind::RefLoad { local, pointer });
        Expr::local(local)
    }

    pub(crate) fn store(&mut self, pointer: Expr, value: Expr) {
        self.push(StmtKind::RefAssign { pointer, value });
    }

    /// Makes a heap cell.
    pub(crate) fn allocate(&mut self, element: Type, count: Expr) -> Expr {
        let local = self.temporary(Type::Pointer);
        self.push(StmtKind::Allocate { local, element, count });
        Expr::local(local)
    }

    /// Calls a function of `program`, and gives its result.
    pub(crate) fn call(
        &mut self,
        program: &Program,
        function: FunctionId,
        receiver: Option<Expr>,
        arguments: Vec<Expr>,
    ) -> Option<Expr> {
        let ty = &program[function].result;
        let result = (*ty != Type::Void).then(|| self.temporary(ty.clone()));
        self.push(StmtKind::Call { result, function, receiver, arguments });
        result.map(Expr::local)
    }

    /// The statements that `build` adds, as a block of their own.
    pub(crate) fn block(&mut self, build: impl FnOnce(&mut Self)) -> Vec<Stmt> {
        let outer = std::mem::take(&mut self.out);
        build(self);
        std::mem::replace(&mut self.out, outer)
    }

    pub(crate) fn when(&mut self, condition: Expr, build: impl FnOnce(&mut Self)) {
        let then = self.block(build);
        self.push(StmtKind::Ite { condition, then, otherwise: Vec::new() });
    }

    /// Returns `value` if `condition` holds.
    pub(crate) fn return_if(&mut self, condition: Expr, value: Expr) {
        self.when(condition, |code| code.push(StmtKind::Return(Some(value))));
    }

    /// Adds a loop over `count` elements from `first`. `round` gets the pointer to one.
    pub(crate) fn each_element(&mut self, first: Expr, count: Expr, ty: Type, round: impl FnOnce(&mut Self, Expr)) {
        let index = self.hold(Expr::number(0, Type::I64), Type::I64);
        let with = |op, other| Expr::binary(op, Type::I64, Expr::local(index), other);
        let body = self.block(|code| {
            round(code, Expr::Offset(first.into(), Expr::local(index).into(), ty));
            code.set(index, with(BinaryOp::Plus, Expr::number(1, Type::I64)));
        });
        self.push(StmtKind::While { condition: with(BinaryOp::SmallerThan, count), body });
    }

    pub(crate) fn emit(&mut self, emit: super::Emit) {
        self.push(StmtKind::Emit(emit.into()));
    }

    pub(crate) fn finish(self) -> Function {
        Function { body: self.out, ..self.function }
    }
}

impl Expr {
    /// An `i32`.
    pub(crate) fn int(number: usize) -> Self {
        Self::number(number as i128, Type::I32)
    }

    /// Whether this `i32` is `number`.
    pub(crate) fn is(&self, number: usize) -> Self {
        Self::binary(BinaryOp::Equals, Type::I32, self.clone(), Self::int(number))
    }

    /// Whether two pointers are equal.
    pub(crate) fn points_like(&self, other: Expr) -> Self {
        Self::binary(BinaryOp::Equals, Type::Pointer, self.clone(), other)
    }

    pub(crate) fn negated(self) -> Self {
        match self {
            Self::Not(truth) => *truth,
            _ => Self::Not(self.into()),
        }
    }
}

impl Program {
    pub(crate) fn add_function(&mut self, function: Function) -> FunctionId {
        self.functions.push(function);
        FunctionId::from(self.functions.len() - 1)
    }

    /// Adds a static that starts as zero.
    pub(crate) fn add_static(&mut self, name: impl Into<String>, ty: Type) -> Variable {
        self.statics.push(super::Static { name: name.into(), ty, constant: None });
        Variable::Static((self.statics.len() - 1).into())
    }

    /// From a pointer to a `ty`, the pointer to the part that `fields` lead to, and its type.
    pub(crate) fn follow(&self, mut pointer: Expr, mut ty: Type, fields: &[u32]) -> Option<(Expr, Type)> {
        for &field in fields {
            let Type::Record(record) = ty else { return None };
            (pointer, ty) = (Expr::RefField(pointer.into(), record, field), self.type_of_field(record, field)?.clone());
        }
        Some((pointer, ty))
    }
}
