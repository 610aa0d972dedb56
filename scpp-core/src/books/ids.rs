//! Turns any language into one whose nodes are numbers, so that the rules are compiled once.

use indexmap::IndexSet;

use crate::Diagnostic;
use crate::gli::{
    Call, Class, Exception, Expression, Field, Function, Handler, Indexer, Interpreter, Loop, Method, Modify, Nodes,
    Parameter, Pointer, Shape, Snippet, Statement, Storage, Type, Variable, View,
};
use crate::source::{Sources, Span};

/// The language whose nodes are numbers.
#[derive(Clone, Debug)]
pub(crate) struct Ids;

macro_rules! handles {
    ($($name:ident)*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub(crate) struct $name(pub(super) usize);
    )*};
}
handles!(TypeH FunctionH VariableH TagH StatementH ExpressionH);

impl Nodes for Ids {
    type Type = TypeH;
    type Function = FunctionH;
    type Variable = VariableH;
    type Tag = TagH;
    type Statement = StatementH;
    type Expression = ExpressionH;
}

/// Presents a language as [`Ids`].
pub(crate) struct Numbered<'a, N: Nodes> {
    language: &'a mut dyn Interpreter<N>,
    pub(super) types: IndexSet<N::Type>,
    pub(super) functions: IndexSet<N::Function>,
    pub(super) variables: IndexSet<N::Variable>,
    tags: IndexSet<N::Tag>,
    statements: Vec<N::Statement>,
    expressions: Vec<N::Expression>,
}

impl<'a, N: Nodes> Numbered<'a, N> {
    pub(crate) fn new(language: &'a mut dyn Interpreter<N>) -> Self {
        let (types, functions, variables, tags) = Default::default();
        Self { language, types, functions, variables, tags, statements: Vec::new(), expressions: Vec::new() }
    }

    // One letter for each kind of node keeps the tables below readable.

    pub(crate) fn t(&mut self, ty: N::Type) -> TypeH {
        TypeH(self.types.insert_full(ty).0)
    }

    pub(crate) fn f(&mut self, function: N::Function) -> FunctionH {
        FunctionH(self.functions.insert_full(function).0)
    }

    fn v(&mut self, variable: N::Variable) -> VariableH {
        VariableH(self.variables.insert_full(variable).0)
    }

    pub(crate) fn s(&mut self, statement: N::Statement) -> StatementH {
        self.statements.push(statement);
        StatementH(self.statements.len() - 1)
    }

    pub(crate) fn e(&mut self, expression: N::Expression) -> ExpressionH {
        self.expressions.push(expression);
        ExpressionH(self.expressions.len() - 1)
    }

    fn all<A, B>(&mut self, nodes: Vec<A>, number: fn(&mut Self, A) -> B) -> Vec<B> {
        nodes.into_iter().map(|node| number(self, node)).collect()
    }

    fn maybe(&mut self, expression: Option<N::Expression>) -> Option<ExpressionH> {
        expression.map(|expression| self.e(expression))
    }

    fn call(&mut self, Call { function, receiver, arguments }: Call<N>) -> Call<Ids> {
        Call::new(self.f(function), self.maybe(receiver), self.all(arguments, Self::e))
    }

    fn class(&mut self, Class { name, qualified_name, fields, shape, is_abstract, span }: Class<N>) -> Class<Ids> {
        let fields = self.all(fields, |this, Field { name, ty, public, constant, base, hidden, span }| Field {
            hidden,
            name,
            ty: this.t(ty),
            public,
            constant,
            base,
            span,
        });
        let shape = match shape {
            Shape::Object => Shape::Object,
            Shape::Fields => Shape::Fields,
            Shape::Transparent => Shape::Transparent,
            Shape::Sequence => Shape::Sequence,
            Shape::String => Shape::String,
            Shape::View => Shape::View,
            Shape::Ring => Shape::Ring,
            Shape::Optional => Shape::Optional,
            Shape::Variant(names) => Shape::Variant(names),
            Shape::Pointer => Shape::Pointer,
            Shape::Callback(constructor) => Shape::Callback(self.f(constructor)),
            Shape::Opaque => Shape::Opaque,
        };
        Class { name, qualified_name, fields, shape, is_abstract, span }
    }
}

impl<N: Nodes> Indexer<Ids> for Numbered<'_, N> {
    fn sources(&self) -> &Sources {
        self.language.sources()
    }

    fn find_class(&mut self, name: &str) -> Result<TypeH, Diagnostic> {
        self.language.find_class(name).map(|class| self.t(class))
    }

    fn ty(&mut self, ty: &TypeH) -> Type<Ids> {
        match self.language.ty(&self.types[ty.0]) {
            Type::Void => Type::Void,
            Type::Bool => Type::Bool,
            Type::Int(int) => Type::Int(int),
            Type::Float(float) => Type::Float(float),
            Type::Enum { name, int, enumerators } => Type::Enum { name, int, enumerators },
            Type::Pointer(Pointer { to, kind, writable }) => Type::Pointer(Pointer { to: self.t(to), kind, writable }),
            Type::Handle(views) => {
                Type::Handle(self.all(views, |this, View { ty, applies, show, build, is_default }| {
                    let build = build.map(|build| this.f(build));
                    View { ty: this.t(ty), applies: this.f(applies), show: this.f(show), build, is_default }
                }))
            }
            Type::Lambda(signature) => Type::Lambda(self.f(signature)),
            Type::Array(element, length) => Type::Array(self.t(element), length),
            Type::Class(class) => Type::Class(self.class(class)),
            Type::Tag => Type::Tag,
            Type::Refuse(diagnostic) => Type::Refuse(diagnostic),
        }
    }

    fn variable(&mut self, variable: &VariableH) -> Variable<Ids> {
        let Variable { name, ty, storage, span } = self.language.variable(&self.variables[variable.0]);
        let storage = match storage {
            Storage::Local => Storage::Local,
            Storage::StaticLocal => Storage::StaticLocal,
            Storage::Global { initialiser, order } => Storage::Global { initialiser: self.maybe(initialiser), order },
            Storage::Constant(value) => Storage::Constant(value),
            Storage::External => Storage::External,
        };
        Variable { name, ty: self.t(ty), storage, span }
    }

    fn function(&mut self, function: &FunctionH) -> Function<Ids> {
        let Function { name, kind, class, parameters, result, result_slot, defined, silent, no_throw, span } =
            self.language.function(&self.functions[function.0]);
        let parameters = self
            .all(parameters, |this, Parameter { variable, default }| Parameter { variable: this.v(variable), default });
        let (class, result, result_slot) =
            (class.map(|class| self.t(class)), self.t(result), result_slot.map(|slot| self.v(slot)));
        Function { name, kind, class, parameters, result, result_slot, defined, silent, no_throw, span }
    }

    fn methods(&mut self, class: &TypeH) -> Vec<Method<Ids>> {
        let methods = self.language.methods(&self.types[class.0]);
        self.all(methods, |this, Method { function, path, public }| Method { function: this.f(function), path, public })
    }

    fn constructors(&mut self, class: &TypeH) -> Vec<FunctionH> {
        let constructors = self.language.constructors(&self.types[class.0]);
        self.all(constructors, Self::f)
    }

    fn classes(&mut self) -> Vec<TypeH> {
        let classes = self.language.classes();
        self.all(classes, Self::t)
    }

    fn find_function(&mut self, name: &str) -> Result<FunctionH, Diagnostic> {
        self.language.find_function(name).map(|function| self.f(function))
    }

    fn eager_globals(&mut self) -> Vec<VariableH> {
        let globals = self.language.eager_globals();
        self.all(globals, Self::v)
    }

    fn takes_ownership(&mut self, parameter: &VariableH) -> bool {
        self.language.takes_ownership(&self.variables[parameter.0])
    }

    fn adder(&mut self, container: &TypeH) -> Option<FunctionH> {
        self.language.adder(&self.types[container.0]).map(|adder| self.f(adder))
    }

    fn preparer(&mut self, class: &TypeH) -> Option<FunctionH> {
        self.language.preparer(&self.types[class.0]).map(|function| self.f(function))
    }

    fn finisher(&mut self, class: &TypeH) -> Option<FunctionH> {
        self.language.finisher(&self.types[class.0]).map(|function| self.f(function))
    }

    fn overrider(&mut self, tag: &TagH, method: &FunctionH) -> Option<FunctionH> {
        self.language.overrider(&self.tags[tag.0], &self.functions[method.0]).map(|function| self.f(function))
    }

    fn exception(&mut self, tag: &TagH) -> Option<Exception<Ids>> {
        let Exception { name, ty, destructor } = self.language.exception(&self.tags[tag.0])?;
        Some(Exception { name, ty: self.t(ty), destructor: destructor.map(|function| self.f(function)) })
    }

    fn catches(&mut self, handler: &TypeH, tag: &TagH) -> Option<Vec<u32>> {
        self.language.catches(&self.types[handler.0], &self.tags[tag.0])
    }

    fn snippet(&mut self, snippet: Snippet<'_, Ids>) -> Result<FunctionH, Diagnostic> {
        let snippet = match snippet {
            Snippet::Condition(class, text) => Snippet::Condition(&self.types[class.0], text),
            Snippet::Effect(class, text) => Snippet::Effect(&self.types[class.0], text),
            Snippet::Throw(name) => Snippet::Throw(name),
        };
        self.language.snippet(snippet).map(|function| self.f(function))
    }

    fn members_are_references(&self) -> bool {
        self.language.members_are_references()
    }

    fn take_diagnostics(&mut self) -> Vec<Diagnostic> {
        self.language.take_diagnostics()
    }
}

impl<N: Nodes> Interpreter<Ids> for Numbered<'_, N> {
    fn body(&mut self, function: &FunctionH) -> Option<StatementH> {
        self.language.body(&self.functions[function.0]).map(|body| self.s(body))
    }

    fn statement(&mut self, statement: &StatementH) -> (Statement<Ids>, Span) {
        use Statement::*;
        let (statement, span) = self.language.statement(&self.statements[statement.0]);
        let statement = match statement {
            Expression(a) => Expression(self.e(a)),
            Block(inner) => Block(self.all(inner, Self::s)),
            Group(inner) => Group(self.all(inner, Self::s)),
            Declare { variable, initialiser, cleanup } => Declare {
                variable: self.v(variable),
                initialiser: self.maybe(initialiser),
                cleanup: self.maybe(cleanup),
            },
            OnThrow(a) => OnThrow(self.e(a)),
            If(condition, then, otherwise) => If(self.e(condition), self.s(then), otherwise.map(|inner| self.s(inner))),
            Loop(self::Loop { condition, runs_once, body, step }) => Loop(self::Loop {
                condition: self.maybe(condition),
                runs_once,
                body: self.s(body),
                step: self.maybe(step),
            }),
            Switch(value, body) => Switch(self.e(value), self.s(body)),
            Case(low, high) => Case(low, high),
            Default => Default,
            Named(name, inner) => Named(name, self.s(inner)),
            Break(name) => Break(name),
            Continue(name) => Continue(name),
            Label(name) => Label(name),
            Goto(name) => Goto(name),
            Return(value) => Return(self.maybe(value)),
            Try(body, handlers) => {
                let handlers = self.all(handlers, |this, Handler { ty, binding, body }| {
                    Handler::new(ty.map(|ty| this.t(ty)), binding.map(|variable| this.v(variable)), this.s(body))
                });
                Try(self.s(body), handlers)
            }
            Finally(body, last) => Finally(self.s(body), self.s(last)),
            Refuse(diagnostic) => Refuse(diagnostic),
        };
        (statement, span)
    }

    fn expression(&mut self, expression: &ExpressionH) -> (Expression<Ids>, Span) {
        use Expression::*;
        let (expression, span) = self.language.expression(&self.expressions[expression.0]);
        let expression = match expression {
            Constant(value, ty) => Constant(value, self.t(ty)),
            Zero(ty) => Zero(self.t(ty)),
            Blank(ty) => Blank(self.t(ty)),
            Literal(value, ty) => Literal(value, self.t(ty)),
            Aggregate(ty, parts) => Aggregate(self.t(ty), self.all(parts, Self::e)),
            Tag(tag) => Tag(TagH(self.tags.insert_full(tag).0)),
            This => This,
            Variable(variable) => Variable(self.v(variable)),
            OwnField(field) => OwnField(field),
            Field(a, field) => Field(self.e(a), field),
            Index(a, b) => Index(self.e(a), self.e(b)),
            Deref(a, ty) => Deref(self.e(a), self.t(ty)),
            AddressOf(a) => AddressOf(self.e(a)),
            Enclosing(a, ty, field) => Enclosing(self.e(a), self.t(ty), field),
            Offset(a, b, ty) => Offset(self.e(a), self.e(b), self.t(ty)),
            Difference(a, b, ty) => Difference(self.e(a), self.e(b), self.t(ty)),
            Length(a, ty) => Length(self.e(a), self.t(ty)),
            Not(a) => Not(self.e(a)),
            And(a, b) => And(self.e(a), self.e(b)),
            Or(a, b) => Or(self.e(a), self.e(b)),
            Binary(op, a, b) => Binary(op, self.e(a), self.e(b)),
            Wrapping(op, a, b) => Wrapping(op, self.e(a), self.e(b)),
            Math(math, operands) => Math(math, self.all(operands, Self::e)),
            Convert(a, ty) => Convert(self.e(a), self.t(ty)),
            Conditional(a, b, c) => Conditional(self.e(a), self.e(b), self.e(c)),
            Sequence(parts) => Sequence(self.all(parts, Self::e)),
            Statement(inner) => Statement(self.s(inner)),
            Assign(a, b) => Assign(self.e(a), self.e(b)),
            Modify(self::Modify { target, op, value, ty, wrapping, postfix }) => Modify(self::Modify {
                target: self.e(target),
                op,
                value: self.e(value),
                ty: self.t(ty),
                wrapping,
                postfix,
            }),
            IsInitialised(a) => IsInitialised(self.e(a)),
            Copy(a, b) => Copy(self.e(a), self.e(b)),
            Temporary { variable, initialiser, cleanup, extended } => Temporary {
                variable: self.v(variable),
                initialiser: self.e(initialiser),
                cleanup: self.maybe(cleanup),
                extended,
            },
            Call(call) => Call(self.call(call)),
            VirtualCall(call, path) => VirtualCall(self.call(call), path),
            Lambda(function, environment) => Lambda(self.f(function), self.maybe(environment)),
            CallLambda(a, arguments, ty) => CallLambda(self.e(a), self.all(arguments, Self::e), self.t(ty)),
            Allocate(ty, a) => Allocate(self.t(ty), self.e(a)),
            Resize(a, b, ty) => Resize(self.e(a), self.e(b), self.t(ty)),
            Free(a) => Free(self.e(a)),
            Throw(a, b) => Throw(self.e(a), self.e(b)),
            Rethrow => Rethrow,
            Fault(fault) => Fault(fault),
            Halt => Halt,
            Choose(a, b) => Choose(self.e(a), self.e(b)),
            Clock => Clock,
            Refuse(diagnostic) => Refuse(diagnostic),
        };
        (expression, span)
    }

    fn has_open_order(&self) -> bool {
        self.language.has_open_order()
    }
}
